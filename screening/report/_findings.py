"""The body of a report in words and tables: the outline, the findings, the discussion and the one-page summary."""

import math
import re
from collections.abc import Iterator

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.words import phrases, verdict_words
from daq.words.i18n import _
from daq.words.phrases import depth_ranges, figure, listed, say
from screening import _deciding
from screening.document import Block, Caution, Heading, Table, _filled, facts
from screening.foundation import _footings, shallow
from screening.foundation._trial import SHALLOW
from screening.foundation.shallow import Shallow
from screening.ground import _model, _outline
from screening.lots import Verdict
from screening.report import content, lot_text
from screening.report.content import Report
from screening.words import (
    _brief,
    _choice_text,
    _discussion,
    _ground_text,
    _review_text,
    _strata_text,
    _warnings,
    verdict_text,
)

_IN_SHEETS = {
    "apparatus": re.compile("試験(?:機|装置)|使用機|機種|貫入装置|apparatus|machine", re.IGNORECASE),
    "screw_point": re.compile("スクリュー?ポイント|[摩磨]耗|screw.?point", re.IGNORECASE),
}


def equipment(verdict: Verdict, results: list[Result]) -> list[tuple[str, str]]:
    """The apparatus and the screw point's wear: as entered for the lot, or else as the sheets' own titles say."""
    found = []
    for (field, pattern), label in zip(_IN_SHEETS.items(), (_("Apparatus"), _("Screw point's wear")), strict=True):
        own = (text for each in results for key, text in each.sounding.extra.items() if pattern.search(key))
        found.append(
            (label, getattr(verdict.house.site, field) or listed(list(dict.fromkeys(own)))[:300] or _("not recorded"))
        )
    return found


def _tests(report: Report) -> str:
    kinds = [each.sounding.kind for each in report.results]
    names = {
        "sws": _("Screw Weight Sounding (JIS A 1221)"),
        "sds": _("Screw Driving Sounding (SDS)"),
        "boring": _("Boring with SPT"),
    }
    return listed(
        [_("{test}: {count}", test=name, count=kinds.count(kind)) for kind, name in names.items() if kind in kinds]
    )


def outline(report: Report) -> Iterator[Block]:
    """The purpose, the tests, and each point."""
    verdict, results = report.verdict, report.results
    kinds, house = {each.sounding.kind for each in results}, verdict.house
    yield facts(
        (_("Purpose"), _("To choose the foundation of a house, and to assess liquefaction.")),
        (
            _("The house"),
            f"{verdict_text.house_text(house)}; " + _("footing {depth:.2f} m down", depth=house.footing.depth_m),
        ),
        (_("Tests and points"), _tests(report)),
        *(equipment(verdict, results) if kinds - {"boring"} else ()),
    )
    if "sws" in kinds:
        yield _(
            "In an SWS, a rod with a screw point is loaded in steps up to 1 kN. If it sinks, the load is recorded as "
            "Wsw, and the ground is called self-sinking. If not, it is turned, and the half-turns for each metre are "
            "Nsw. Soils are estimated from the sound and feel of the rod."
        )
    if "sds" in kinds:
        yield _(
            "In an SDS, the rod is turned once under each of seven loads from 0.25 to 1 kN, for every 25 cm. N and the "
            "fines content are estimated from its torque, load and penetration."
        )
    rows = [[_("Point"), _("Kind"), _("Ground level, m"), _("Depth m"), _("End of the hole"), _("Water in the hole")]]
    for result, stop in zip(results, verdict._choice.ground.stops, strict=True):
        own = result.sounding
        level = "-" if own.ground_level_m is None else f"{own.level_datum} {own.ground_level_m:+.2f}".strip()
        rows.append(
            [
                own.name,
                say(phrases.KINDS, own.kind),
                level,
                figure(result.depth_m),
                _(_ground_text._ENDS[stop.end]),
                own_water(result),
            ]
        )
    yield _filled(Table(rows, (0, 1, 4, 5)))


def own_water(result: Result) -> str:
    """As measured in this hole."""
    water = _model.alone(result).water
    return _("not measured") if water.assumed else _("no water") if water.dry else f"{water.depth_m:.2f} m"


def site(verdict: Verdict) -> list[Block]:
    """Nothing, if nothing is known of it."""
    rows = {row[0]: row[1] for row in (*lot_text.site(verdict.house.site).rows, *_ground_text.desk_study(verdict))}
    return [facts(*rows.items())] * bool(rows)


def _shallow(verdict: Verdict) -> list[Shallow]:
    return [shallow.check(each.result, verdict.house.footing.depth_m, False) for each in verdict.points]


def _bearing(verdict: Verdict) -> Iterator[Block]:
    ground, footing_m = verdict._choice.ground, verdict.house.footing.depth_m
    rows = [
        [
            _("Point"),
            _("Mean Wsw kN"),
            _("Mean Nsw"),
            _("qa 1113"),
            _("qa AIJ"),
            _("Self-sinking, m"),
            _("In all, m"),
            _("Least load kN"),
        ]
    ]
    for i, own in enumerate(_shallow(verdict)):
        sinks, found = _outline.self_sinking(ground, i), own.bearing
        rows.append([
            ground.names[i] + "*" * (ground.results[i].sounding.kind != "sws"),
            figure(found.wsw_kn), *(figure(each, 1) for each in (found.nsw, found.qa_long_kpa, found.qa_aij_kpa)),
            depth_ranges([row[:2] for row in sinks], 99).removesuffix(" m") if sinks else "-",
            figure(sum(row[1] - row[0] for row in sinks) or None), figure(min((row[2] for row in sinks), default=None)),
        ])  # fmt: skip
    if len((table := _filled(Table(rows, (0, 5)))).rows[0]) > 1:
        yield Heading(_("Bearing and self-sinking"))
        yield table
        yield _brief.joined([
            _(
                "Means are over the 2 m under the footing, {top:.2f}-{bottom:.2f} m, with each Nsw "
                "held at 150. qa is in kPa, "
                "long term, before any reinforcing: 30 + 0.6 Nsw by Notification 1113, and 30 Wsw + "
                "0.64 Nsw by the AIJ "
                "formula. Neither allows for settlement.",
                top=footing_m, bottom=footing_m + 2,
            ),
            _("The design value is from the ground model, which gives no credit for a single strong row.")
            * (verdict._choice.kind in SHALLOW),
            _("* marks readings converted from another test.") * any(row[0].endswith("*") for row in rows),
        ])  # fmt: skip


def is_assessed(result: Result) -> bool:
    return not all(map(math.isnan, result.assessment.fl.tolist())) or result.judgement.worst.liquefies_to_m > 0


def _liquefaction(verdict: Verdict) -> Iterator[Block]:
    yield Heading(_("Liquefaction"))
    motion = "; ".join(dict.fromkeys(tabulation.motion_text(each.result) for each in verdict.points))
    yield _brief.joined(
        [_("Liquefaction was assessed for {motion}.", motion=motion), verdict_words.sentence(verdict.reading)]
    )
    if not any(each.figures.h2_m for each in verdict.points):
        yield _("None of the ground that was measured liquefies, so PL and Dcy are 0 at every point.")
    else:
        rows = [[_("Point"), _("Water m"), _("FL of 1 or less, m"), "PL(10m)", "PL(20m)", "Dcy cm", "H1 m", _("Rank")]]
        for point in verdict.points:
            result, figures = point.result, point.figures
            rows.append([
                result.sounding.name, tabulation.water_text(result, False).replace(" m", ""),
                depth_ranges(spans, 99).removesuffix(" m") if (spans := _liquefying(result)) else "-",
                *(figure(each, 1) for each in (figures.pl_10m, figures.pl_20m, figures.dcy_cm)),
                ">" * bool(result.indices.h1_at_least) + figure(figures.h1_m), result.rank or "-",
            ])  # fmt: skip
        yield Table(rows, (0, 2, 7))
        yield _(
            "Ground liquefies where its safety factor FL is 1 or less. PL is the index of its severity, Dcy the "
            "displacement of the surface, and H1 the crust over it, or over clay with an N of 2 or "
            "less. Ranks run from A, where marked "
            "damage is unlikely, "
            "through B1 to B3, to C."
        )
    yield from filter(
        None,
        [
            _brief.joined(
                [verdict_words.closeness(verdict.reading), *_warnings.of_the_lot(verdict).get("band_disagrees", ())]
            )
        ],
    )


def _liquefying(result: Result) -> list[tuple[float, float]]:
    rows = zip(
        result.profile.top_m.tolist(), result.profile.bottom_m.tolist(), result.assessment.fl.tolist(), strict=True
    )
    return [(max(top_m, result.water_table_m), bottom_m) for top_m, bottom_m, fl in rows if fl <= 1]


def findings(verdict: Verdict) -> Iterator[Block]:
    yield Heading(_("Strata"))
    yield from _ground_text.strata(verdict._choice.ground)
    yield from _review_text.corrections(verdict.lot.site)
    yield from _bearing(verdict)
    yield from _liquefaction(verdict)
    yield from map(Caution, _warnings.of_the_points(verdict, _warnings.OF_THE_WORST_CASE))


def discussion(verdict: Verdict) -> Iterator[Block]:
    yield from filter(None, _discussion.text(verdict).split("\n"))
    if own := _deciding.discussion(verdict):
        yield _("Written by {name} on {day}.", name=own.by, day=_review_text.day(own))


def presumed_and_limits(verdict: Verdict) -> Iterator[Block]:
    if texts := _review_text.presumptions(verdict):
        yield Heading(_("What is presumed"))
        yield from (f"- {text}" for _code, text in texts)
    yield Heading(_("Limits"))
    yield _brief.joined(list(content._limits(verdict)))


def _sinks(own: list[Shallow], zone: int) -> str:
    found = [each.sinking[zone].sinks for each in own]
    return _("yes") if any(found) else _("no") if False in found else _("not known")


def application(report: Report) -> Iterator[Block]:
    """The ground and the foundation on one page, for a building application."""
    verdict, choice = report.verdict, report.verdict._choice
    chosen, house, ground = choice.chosen, verdict.house, choice.ground
    own = [
        each for each, result in zip(_shallow(verdict), report.results, strict=True) if result.sounding.kind == "sws"
    ]
    known = [each.bearing.qa_long_kpa for each in own if not math.isnan(each.bearing.qa_long_kpa)]
    yield from report.particulars()
    yield Heading(_("Ground"))
    rows = [
        (_("Tests and points"), _tests(report)),
        (_("Depth reached"), f"{_strata_text.span(*(each.depth_m for each in report.results))} m"),
        (_("Landform"), " ".join(house.site.landform.split())),
        (_("Strata"), _strata_text.sequence(ground)),
        (_("Water level"), _discussion.water(choice)),
        (
            _("Least qa by Notification 1113"),
            _("{qa:.1f} kPa, long term, before any reinforcing", qa=min(known)) if known else "",
        ),
        (_("Sinks under 1 kN or less, to 2 m under the footing"), _sinks(own, 0) if own else ""),
        (_("Sinks under 0.5 kN or less, 2 to 5 m under it"), _sinks(own, 1) if own else ""),
        (_("Liquefaction"), _brief.joined([verdict_words.sentence(verdict.reading), _ground_text.how_deep(ground)])),
    ]
    yield facts(*(row for row in rows if row[1]))
    yield Heading(_("Foundation"))
    rows = [(_("The house"), verdict_text.house_text(house)), *_brief.answer(choice)]
    if chosen and choice.design_qa_kpa is not None:
        strips = chosen.kind == "strips"
        pressure_kpa, least_kpa = (
            house.strip_pressure_kpa if strips else house.pressure_kpa,
            _footings.LEAST_QA_KPA["strips" if strips else "raft"],
        )
        rows.append((_("Pressure under the footing"), f"{pressure_kpa:.1f} kPa"))
        if not chosen.size:
            rows.append(
                (
                    _("Notification 1347"),
                    _(
                        "{kind}: {least:g} kPa or more is needed",
                        kind=_choice_text.name("strips" if strips else "raft"),
                        least=least_kpa,
                    ),
                )
            )
    if chosen and chosen.settlements_m and math.isfinite(most_m := max(chosen.settlements_m)):
        rows.append(
            (
                _("Expected settlement"),
                _(
                    "{most:.0f} mm, against a limit of {limit:g} mm",
                    most=1000 * most_m,
                    limit=house.limits.settlement_mm,
                ),
            )
        )
    rows += [(_("Liquefaction"), words) for words in [_choice_text.on_liquefaction(choice)] if words]
    yield facts(*rows)
    if conditions := _brief.conditions(verdict):
        yield Heading(_("Conditions"))
        yield from map(Caution, conditions)
    yield Heading(_("Decision"))
    yield from _review_text.decided(verdict)
