"""A lot's verdict in words and tables."""

from collections.abc import Iterator
from itertools import chain

from daq.assessment import bands, tabulation
from daq.words import phrases, verdict_words
from daq.words.i18n import N_, _
from daq.words.phrases import figure, say
from estimators.liquefaction import pl
from screening import _deciding
from screening.document import Block, Caution, Heading, Table, facts
from screening.foundation._trial import KINDS
from screening.lots import Verdict
from screening.points import CROSSINGS, MOTIONS_GAL
from screening.site.house import House
from screening.words import _brief, _choice_text, _condition_text, _ground_text, _measures, _review_text, _warnings

LEVELS = verdict_words.LEVELS
explanation, next_measurement = _brief.explanation, _brief.next_measurement
RANK_MEANINGS = {
    "A": N_("marked damage is unlikely"),
    "B": N_("the chance of marked damage is fairly low"),
    "C": N_("the chance of marked damage is high"),
}


def headline(verdict: Verdict) -> str:
    """The verdict, the shaking at which it changes, and the result at 350 gal."""
    return verdict_words.headline(verdict.reading)


def rank_text(verdict: Verdict) -> str:
    """Such as ``B3 by Dcy, C by PL, C at worst``."""
    return _(
        "{dcy} by Dcy, {pl} by PL, {worst} at worst",
        dcy=verdict.rank or "?",
        pl=verdict.rank_by_pl or "?",
        worst=verdict.rank_worst,
    )


def house_text(house: House) -> str:
    """Such as ``6 x 10 m, 20 kPa (assumed)``."""
    text = f"{house.name} {house.width_m:g} x {house.length_m:g} m, {house.pressure_kpa:g} kPa".strip()
    return _("{depth} (assumed)", depth=text) if house.assumed else text


def warnings(verdict: Verdict) -> list[str]:
    """All that was assumed or not measured. Points that share a warning are named together."""
    of_ground = _condition_text.warnings(verdict._choice, verdict._conditions).values()
    return [*chain(*_warnings.of_the_lot(verdict).values()), *of_ground, *_warnings.of_the_points(verdict)]


def _for_the_reader(verdict: Verdict) -> list[str]:
    """The same, less those that the presumptions, the next measurement and the conditions already say."""
    return [
        *chain(*_warnings.of_the_lot(verdict).values()),
        *_warnings.of_the_points(verdict, _warnings.OF_THE_WORST_CASE),
    ]


def _presumed(verdict: Verdict) -> Iterator[Block]:
    if texts := _review_text.presumptions(verdict):
        yield Heading(_("What is presumed"))
        yield from (f"- {text}" for _code, text in texts)


def crust_remark(verdict: Verdict) -> str:
    """What the crust over liquefying ground is worth; "" if nothing liquefies."""
    crusts = [point.figures.h1_m for point in verdict.points if point.figures.h2_m > 0]
    if not crusts:
        return ""
    return _(
        "The crust over the liquefying ground is {crust:.2f} m at its "
        "thinnest. At 200 gal, 2 m or more is taken to keep "
        "the effect at the surface small, yet houses on a 3.5 m crust have tilted by over 10 cm.",
        crust=min(crusts),
    )


def key_facts(verdict: Verdict) -> Table:
    """The figures behind the verdict."""
    governing, figures, spread = verdict.governing.result, verdict.figures(), verdict.spread()
    worst = verdict.judgement.worst
    known = [rank for rank in (verdict.rank, verdict.rank_by_pl) if rank]
    meaning = (
        f" ({max(known)}: {_(RANK_MEANINGS[max(known)[0]])})"
        if known and verdict.reading.confirmed and (max(known) != "A" or not verdict.reading.level)
        else ""
    )
    depths = sorted(point.result.depth_m for point in verdict.points)
    rows = [
        (_("Rank at 200 gal"), rank_text(verdict) + meaning),
        (_("Governing point"), governing.sounding.name),
        (_("Design motion"), "; ".join(dict.fromkeys(tabulation.motion_text(p.result) for p in verdict.points))),
        (
            _("PL to 10 m"),
            _(
                "{pl:.1f} ({grade}), at worst {most:.1f}",
                pl=figures.pl_10m, grade=tabulation.pl_grade(figures.pl_10m), most=worst.pl_10m,
            ),
        ),
        (
            _("PL to 20 m"),
            _("{pl:.1f} on the measured ground, at worst {most:.1f}", pl=figures.pl_20m, most=worst.pl_20m),
        ),
        (
            _("Spread of the points"),
            "PL {:.1f}-{:.1f}, Dcy {:.1f}-{:.1f} cm, "
            "H1 {:.2f}-{:.2f} m".format(*spread["pl_10m"], *spread["dcy_cm"], *spread["h1_m"]),
        ),
        (
            _("Depth reached"),
            _("{depth} m; the rank is meant for "
            "borings to 20 m", depth="-".join(dict.fromkeys(map(figure, (depths[0], depths[-1]))))),
        ),
    ]  # fmt: skip
    if verdict.trials:
        rows.append(
            (
                _("Chance of each rank"),
                f"{bands.chances_text(verdict.trial_ranks())} ({_('by Dcy, on the measured ground')})",
            )
        )
    return facts(*rows)


def how_sure(verdict: Verdict) -> list[str]:
    """What would settle the verdict, and the governing point's band."""
    return [*filter(None, [next_measurement(verdict)]), *_band(verdict)]


def _band(verdict: Verdict) -> list[str]:
    lines = []
    if verdict.trials:
        trials, judgement = verdict.uncertainty[verdict.governing], verdict.reading
        narrowing = trials.advice() if judgement.confirmed and not verdict.governing.result.to_settle else ""
        lines.append(f"{_('Point')} {trials.result.sounding.name}: {trials.text()} {narrowing}".strip())
        if judgement.confirmed and not bands.worse_share(judgement, verdict.trial_levels):  # that is among the warnings
            lines += filter(None, [bands.disagreement(judgement, verdict.trial_levels)])
    return lines


def points_table(verdict: Verdict) -> Table:
    """One row for each point."""
    rows = [
        [
            _("Point"),
            _("Kind"),
            _("Depth m"),
            _("Water m"),
            "PL(10m)",
            _("at worst"),
            "PL(20m)",
            "Dcy cm",
            "H1 m",
            "H2 m",
            _("Rank"),
        ]
    ]
    for point in verdict.points:
        result, figures = point.result, point.figures
        rows.append([
            result.sounding.name,
            say(phrases.KINDS, result.sounding.kind),
            figure(result.depth_m),
            ">" * result.dry + figure(result.water_table_m) + "?" * result.water_table_assumed,
            *(figure(value, 1) for value in (figures.pl_10m, result.judgement.worst.pl_10m, *figures[2:4])),
            ">" * bool(result.indices.h1_at_least) + figure(figures.h1_m),
            figure(figures.h2_m),
            tabulation.rank_range(result, point.worst_rank),
        ])  # fmt: skip
    return Table(rows, (0, 1, 10))


def points_key() -> str:
    """The marks in :func:`points_table`."""
    return _(
        "? marks an assumed water table or no rank, and > a dry hole or a crust not seen to end. A rank such as B3-C "
        "is B3 by Dcy and C at worst. 'At worst' is a bound, with every doubt and all unmeasured "
        "ground taken to liquefy."
    )


def motions(verdict: Verdict) -> Iterator[Block]:
    """The indices at the three design motions, and where each grade begins."""
    rows = [["gal", "PL(10m)", "PL(20m)", "Dcy cm", "H1 m", "H2 m", _("Grade of PL(20m)")]]
    for gal in MOTIONS_GAL:
        found = verdict.figures(gal)
        cells = [*(figure(value, 1) for value in (found.pl_10m, *found[2:4])), figure(found.h1_m), figure(found.h2_m)]
        rows.append([f"{gal:g}", *cells, tabulation.pl_grade(found.pl_20m)])
    yield Table(rows, (6,))
    crossed = dict(zip(CROSSINGS, verdict.crossings_gal(), strict=True))
    limits = (*pl.GRADE_LIMITS, pl.HEAVY_DAMAGE_PL_10M)
    names = [*(say(phrases.PL_GRADES, grade) for grade in pl.GRADES[1:]), _("heavy damage")]
    rows = [[_("Begins at, gal"), *(f"{name} (>{limit:g})" for name, limit in zip(names, limits, strict=True))]]
    for index, title in (("pl_10m", "PL(10m)"), ("pl_20m", "PL(20m)")):
        rows.append([title, *(_gal(crossed[index, limit]) if (index, limit) in crossed else "-" for limit in limits)])
    yield Table(rows)


def _gal(gal: float | None) -> str:
    return _("not reached") if gal is None else ">2000" if gal > 2000 else str(int(gal))


def measures(verdict: Verdict) -> Iterator[Block]:
    """Each countermeasure with its reason."""
    choice = verdict._choice.overrules or verdict._choice
    rows = [
        (say(_measures.NAMES, each.measure), say(_measures.STATUSES, each.status), each.reason)
        for each in _measures.listed(choice)
    ]
    strips = choice.trial(KINDS[0], True)
    status = say(_measures.STATUSES, _measures.status(choice, strips))
    yield Table(
        [(_choice_text.name(strips.kind), status, _choice_text.reason(choice, strips)), *rows], (0, 1, 2), titled=False
    )


def suitable(verdict: Verdict) -> str:
    """The foundation for the lot, and what it does about liquefaction."""
    return " ".join(
        filter(None, [_choice_text.conclusion(verdict._choice), _choice_text.on_liquefaction(verdict._choice)])
    )


def blocks(verdict: Verdict) -> Iterator[Block]:
    """The short answer, and then all that lies behind it."""
    yield from _brief.blocks(verdict)
    ours = verdict._choice.overrules or verdict._choice
    yield Heading(_("Foundation"))
    yield from _choice_text.blocks(ours, ())
    yield _("For flat ground with no lateral spreading. House: {house}.", house=house_text(verdict.house))
    yield from _presumed(verdict)
    yield Heading(_("Ground model"))
    yield from _ground_text.blocks(verdict)
    yield from _review_text.corrections(verdict.lot.site)
    yield Heading(_("The lot in figures"))
    yield key_facts(verdict)
    yield from filter(None, [verdict_words.closeness(verdict.reading), *_band(verdict), crust_remark(verdict)])
    yield from map(
        Caution, _warnings.of_the_lot(verdict).get("band_disagrees", ()) if verdict.name != "unlikely" else ()
    )
    yield points_table(verdict)
    yield points_key()
    yield Heading(_("By strength of shaking"))
    yield from motions(verdict)
    if ours.at_risk and ours.chosen:
        yield Heading(_("Measures against liquefaction"))
        yield from measures(verdict)


def overview(verdict: Verdict) -> list[str]:
    """One row of a table of lots, under :func:`overview_titles`."""
    figures = verdict.figures()
    return [
        verdict.lot.name,
        verdict_words.brief(verdict.reading),
        "-".join(dict.fromkeys((verdict.rank or "?", verdict.rank_worst))),
        str(len(verdict.points)),
        *(figure(value, 1) for value in (figures.pl_10m, verdict.judgement.worst.pl_10m, figures.dcy_cm)),
        verdict.governing.result.sounding.name,
        _choice_text.name(_deciding.standing(verdict).final._choice.kind),
        ", ".join(
            [_("SYNTHETIC")] * verdict.synthetic
            + [_("decided")] * bool(_deciding.standing(verdict).current)
            + [_("close call")] * (verdict.reading.confirmed and verdict.reading.close_call)
            + [_("{count} warnings", count=len(found)) for found in [_for_the_reader(verdict)] if found]
        ),
    ]


def overview_titles() -> list[str]:
    return [
        _("Lot"),
        _("Damage"),
        _("Rank"),
        _("Points"),
        "PL(10m)",
        _("at worst"),
        "Dcy cm",
        _("Governing point"),
        _("Foundation"),
        _("Notes"),
    ]
