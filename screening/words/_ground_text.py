"""The lot's ground model, and what the verdict presumes of it, in words and for other programs."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from daq.assessment import tabulation
from daq.words import phrases, verdict_words
from daq.words.i18n import N_, _
from daq.words.phrases import depth_ranges, listed, say
from screening._notes import Note
from screening.document import Block, facts
from screening.ground import _columns
from screening.ground._layers import THINNEST_M
from screening.ground._loans import Loan, Told
from screening.ground._model import Ground
from screening.ground._stops import End
from screening.ground._strata import Stratum
from screening.lots import Verdict
from screening.site._landform import Grade
from screening.words import _strata_text

_PRESUMPTIONS = {
    "water_shared": N_(
        "The water found {depth:.2f} m down at {source} is taken to stand at the same level at {points}."
    ),
    "dry_shared": N_("{source} was dry to {depth:.2f} m, and {points} are taken to be so too."),
    "water_not_measured": N_("The water level was not measured, and is taken to be no higher than {depth:.2f} m down."),
    "sample_shared": N_("Laboratory results from {sources} stand for the whole of their strata, at {points}."),
    "soil_shared": N_("The soil noted at {sources} stands for the same strata at {points}."),
    "deeper_point": N_("What {points} did not reach or measure is taken to be as at {sources}."),
    "past_liquefaction": N_(
        "The lot has liquefied before, so it is taken that it may again, whatever the soundings show."
    ),
    "landform": N_("Natural ground on a plateau or a hill is taken not to liquefy, unless it is measured to."),
    "fines_by_name": N_("The fines of the wet sand are taken from its name, and were not tested."),
    "fines_estimated": N_("The fines at {points} are estimated from the SDS, and were not tested."),
    "clay_by_name": N_("The wet ground that was logged as clay is taken to be clay, which does not liquefy."),
    "plasticity": N_(
        "The wet silt with 80 % of fines or more is presumed to be plastic. Its plasticity was not tested, and "
        "one such sample in four can liquefy."
    ),
    "rock": N_("What was logged as rock at {points} is taken to be rock, though no N of 50 proves it."),
    "sws_in_gravel": N_("The gravel or hard ground is read by the formula for sand. Only a boring gives its true N."),
    "firm_below_refusal": N_(
        "The holes end on a firm stratum at {depths} m, which is presumed to go on. In about one real boring "
        "in six, something under such a layer can liquefy."
    ),
    "ground_below": N_(
        "The ground under {depths} m is presumed to go on as it ends, and to add no liquefaction from below 10 m."
    ),
}
_GRADES = {Grade.NONE: N_("none"), Grade.LOW: N_("low"), Grade.HIGH: N_("high"), Grade.VERY_HIGH: N_("very high")}
_ENDS = {
    End.ROCK: N_("in rock"),
    End.FIRM: N_("on a firm stratum"),
    End.GOES_ON: N_("no refusal"),
    End.OBSTRUCTION: N_("obstruction"),
    End.UNEXPLAINED: N_("unexplained stop"),
}
_TOLD = {
    Told.BY_TORQUE: N_("{soil} by the torque at {source}"),
    Told.BY_EAR: N_("{soil} by ear at {source}"),
    Told.SEEN: N_("{soil} seen at {source}"),
}
_SYMBOLS = {
    "fc_pct": "Fc {:g} %",
    "plasticity_index": "Ip {:g}",
    "water_content_pct": "w {:g} %",
    "unit_weight_kn_m3": "γ {:g} kN/m3",
    "void_ratio": "e {:g}",
    "qu_kpa": "qu {:g} kPa",
    "compression_index": "Cc {:g}",
    "yield_kpa": "pc {:g} kPa",
    "d50_mm": "D50 {:g} mm",
}


def presumption(ground: Ground, note: Note) -> str:
    values = note.values | {
        "points": listed([ground.called[i] for i in note.points]),
        "sources": listed(note.values.get("sources", [])),
        "depths": _strata_text.span(*note.values.get("depths", [0.0])),
    }
    return _(_PRESUMPTIONS[note.code], **values)


def how_deep(ground: Ground) -> str:
    """How deep the ground is known, for a reader who is no engineer."""
    depths = _strata_text.span(*(column.known_m for column in ground.columns))
    spans = (each for i, column in enumerate(ground.columns) for each in _columns.borrowed(column, i))
    if gaps := sorted({(top, bottom) for top, bottom, point in spans if point < 0 and bottom - top > THINNEST_M}):
        return _("The ground is known to {depths} m down, except at {gaps}.", depths=depths, gaps=depth_ranges(gaps))
    if all(column.end == End.ROCK for column in ground.columns):
        return _("The ground is known down to rock, at {depths} m.", depths=depths)
    return _("The ground is known to {depths} m down, and no deeper.", depths=depths)


def _loan(ground: Ground, loan: Loan) -> str:
    if loan.source is None:
        return _("clay by its torque and the landform")
    source = f"{ground.called[loan.source]} ({depth_ranges([(loan.top_m, loan.bottom_m)])})"
    if loan.quantity == "soil":
        return _(_TOLD[loan.told], soil=say(phrases.SOILS, loan.value), source=source)
    value = (
        _("clay content {value:g} %", value=loan.value)
        if loan.quantity == "clay_pct"
        else _SYMBOLS[loan.quantity].format(loan.value)
    )
    return _("{value} measured at {source}", value=value, source=source)


def _ranges(ground: Ground, stratum: Stratum) -> dict[int, list[tuple[float, float]]]:
    found: dict[int, list[tuple[float, float]]] = {}
    for point, rows in stratum.slices.items():
        profile, own = ground.results[point].profile, found.setdefault(point, [])
        for top, bottom in sorted(zip(profile.top_m[rows].tolist(), profile.bottom_m[rows].tolist(), strict=True)):
            own.append((own.pop()[0] if own and top <= own[-1][1] + 1e-6 else top, bottom))
    return found


def _mean_n(ground: Ground, stratum: Stratum) -> float:
    return fmean(n for point, rows in stratum.slices.items() for n in ground.results[point].profile.n[rows].tolist())


def strata(ground: Ground) -> Iterator[Block]:
    """The table of them, and what each point has lent to the others."""
    yield from _strata_text.table(ground)
    if evidence := "; ".join(dict.fromkeys(_loan(ground, each) for each in ground.loans)):
        yield _("Taken for the whole of its stratum: {evidence}.", evidence=evidence)


def desk_study(verdict: Verdict) -> list[tuple[str, str]]:
    """What is known of the lot before any sounding."""
    site, desk, rows = verdict.house.site, verdict._choice.ground.desk, []
    if site.landform:
        grade = desk.landform.grade
        words = _("not recognised") if grade is None else _("liability to liquefy: {grade}", grade=_(_GRADES[grade]))
        rows.append((_("Landform"), f"{' '.join(site.landform.split())} ({words})"))
    if desk.hazard_map is not None:
        rows.append((_("Hazard map"), _(_GRADES[desk.hazard_map])))
    if site.past_liquefaction is not None:
        rows.append((_("Past liquefaction"), _("yes") if site.past_liquefaction else _("no")))
    if verdict._nearby:
        each = (
            f"{one.boring.label} {one.distance_m:.0f} m: {verdict_words.brief(one.verdict)}" for one in verdict._nearby
        )
        rows.append((_("Borings nearby"), "; ".join(each)))
    return rows


def _alike(ground: Ground, words: Sequence[str]) -> str:
    """Points that share a text are named together, and not at all if all do."""
    shared: dict[str, list[str]] = {}
    for name, text in zip(ground.names, words, strict=True):
        shared.setdefault(text, []).append(name)
    return words[0] if len(shared) == 1 else "; ".join(f"{listed(names)}: {text}" for text, names in shared.items())


def blocks(verdict: Verdict) -> Iterator[Block]:
    """The desk study, the water, how each hole ended, and the strata."""
    ground = verdict._choice.ground
    found_at = sorted({result._log.water.found_at for result in ground.results} - {""})
    water = _alike(ground, [tabulation.water_text(result, source=False) for result in ground.results])
    yield facts(
        *desk_study(verdict),
        (_("Water"), water + f" ({_('measured at {points}', points=listed(found_at))})" * bool(found_at)),
        (_("End of the holes"), _alike(ground, [_(_ENDS[stop.end]) for stop in ground.stops])),
    )
    yield from strata(ground)


def fields(verdict: Verdict) -> dict[str, Any]:
    """The model for JSON."""
    ground, desk = verdict._choice.ground, verdict._choice.ground.desk
    return {
        "landform_grade": None if desk.landform.grade is None else desk.landform.grade.name.lower(),
        "hazard_map": verdict.house.site.hazard_map,
        "past_liquefaction": verdict.house.site.past_liquefaction,
        "nearby": [
            {
                "name": one.boring.name,
                "lot": one.boring.lot or None,
                "distance_m": one.distance_m,
                "verdict": one.verdict.name,
            }
            for one in verdict._nearby
        ],
        "strata": [
            {
                "soil": stratum.soil.kind or None,
                "name": stratum.name or None,
                "fill": stratum.soil.fill,
                "n": _mean_n(ground, stratum),
                "layers": [
                    {"point": ground.names[i], "top_m": top, "bottom_m": bottom}
                    for i, own in _ranges(ground, stratum).items()
                    for top, bottom in own
                ],
                "evidence": [_loan_fields(ground, each) for each in ground.loans if each.stratum == number],
            }
            for number, stratum in enumerate(ground.strata)
        ],
    }


def _loan_fields(ground: Ground, loan: Loan) -> dict[str, Any]:
    return {
        "quantity": loan.quantity,
        "value": loan.value,
        "from": None if loan.source is None else ground.names[loan.source],
        "used_at": [ground.names[i] for i in loan.points],
        "text": _loan(ground, loan),
    }


def point_fields(ground: Ground, point: int) -> dict[str, Any]:
    """What the model says of one point."""
    result, column = ground.results[point], ground.columns[point]
    return {
        "water_from": result._log.water.found_at or None,
        "end_reason": result.end_reason or None,
        "end": ground.stops[point].end.value,
        "known_m": column.known_m,
        "borrowed": [
            {"top_m": top, "bottom_m": bottom, "from": ground.names[source]}
            for top, bottom, source in _columns.borrowed(column, point)
            if source >= 0
        ],
    }
