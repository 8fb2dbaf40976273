"""A recommendation in words, and for other programs."""

import math
from itertools import groupby
from typing import Any

from daq.words import verdict_words
from daq.words.i18n import N_, _
from daq.words.phrases import depth_ranges, listed
from estimators.foundation.settlement import BELOW_TIPS_M
from screening.choice.recommendation import BOUNDARY_M, KINDS, WANTS_DATA, Check, Outcome, Recommendation, tilt_level
from screening.choice.trying import DEEP

NAMES = {
    "strips": N_("Strip footings"),
    "raft": N_("Raft"),
    "shallow_mixing": N_("Shallow mixing"),
    "columns": N_("Soil-cement columns"),
    "pipes": N_("Small steel pipes"),
    "piles": N_("Piles"),
    "undetermined": N_("Not determined"),
}
_FAILURES = {
    "plan": N_("Strips would cover this small a plan."),
    "liquefaction": N_("At {point} the ground liquefies from {value:.2f} to {limit:.2f} m, too much for this."),
    "may_liquefy": N_("At {point} the ground may liquefy from {value:.2f} to {limit:.2f} m, too much for this."),
    "heavy": N_("A heavy or three-storey house on ground that liquefies needs piles."),
    "organic": N_("The organic soil at {point} settles by an amount that only a consolidation test can tell."),
    "cement": N_("Cement may not set in the organic soil at {point}, unless a mix test shows that it does."),
    "unsound": N_("There is waste or a void under the footing at {point}."),
    "bearing": N_("At {point} the ground allows {value:.1f} kPa, and this needs {limit:.1f}."),
    "soft_layer": N_("At {point} a soft layer under it allows only {value:.1f} kPa, and the house needs {limit:.1f}."),
    "sinking": N_("At {point} the ground from {value:.2f} m is soft enough for a rod to sink without turning."),
    "beyond": N_(
        "A tip at {limit:.2f} m works at the deeper points, and needs 2 m of known ground under it, but {point} ends "
        "at {value:.2f} m."
    ),
    "depth": N_("{point} ends at {value:.2f} m, which is too shallow to show that it works."),
    "gap": N_("Ground under the footing at {point} was not measured, and fails if it is soft."),
    "uneven_fill": N_(
        "New fill runs from {value:.2f} to {limit:.2f} m thick under the house, and may settle unevenly."
    ),
    "settlement": N_("At {point} the house settles about {value:.0f} mm, against a limit of {limit:.0f}."),
    "tilt": N_("The house tilts {value:.1f}/1000 toward {point}, against a limit of {limit:g}."),
    "reach": N_("At {point} a tip must be {value:.2f} m down or more, and these reach only {limit:.2f} m."),
    "member": N_(
        "At {point} the member itself can take only {value:.0f} kN of the {limit:.0f} needed, after any drag from new "
        "fill."
    ),
    "capacity": N_("At {point} the best tip in the ground sounded carries {value:.1f} kN of the {limit:.1f} needed."),
    "no_stratum": N_("No bearing stratum that serves every point was found, as at {point}."),
    "under_tips": N_("At {point} the ground under the tips allows {value:.0f} kPa, and the house needs {limit:.0f}."),
    "unread": N_("A file of this lot could not be read."),
}
_BY_STRENGTH = ("bearing", "soft_layer", "sinking", "settlement", "tilt", "capacity", "under_tips")
_BY_FILL = ("settlement", "tilt", "uneven_fill", "member", "capacity")
_CLOSEST_PIPES_M = 0.8
_TILTS = (N_("level 1, low"), N_("level 2, some"), N_("level 3, high"))


def name(kind: str) -> str:
    return _(NAMES[kind])


def tilt_text(slope: float) -> str:
    """Such as ``4.2/1000 (level 2, some)``: the level is the chance of a structural defect by Notification 1653."""
    return f"{1000 * slope:.1f}/1000 ({_(_TILTS[tilt_level(slope) - 1])})"


def _untested(advice: Recommendation, outcome: Outcome) -> str:
    """Where ground with no test, which counts as very soft, has a part in a failure; "" if nowhere."""
    ranges = advice.untested_m(outcome.point) if outcome.failure in _BY_STRENGTH else []
    return depth_ranges(ranges) if ranges else ""


def _failure(advice: Recommendation, kind: str, outcome: Outcome, at_worst: bool = False) -> str:
    code = "no_stratum" if (kind, outcome.failure) == ("piles", "capacity") else outcome.failure
    code = "organic" if math.isinf(outcome.value) and code == "settlement" else code
    code = "may_liquefy" if at_worst and code == "liquefaction" else code
    words = _(
        _FAILURES[code], point=advice.results[outcome.point].sounding.name, value=outcome.value, limit=outcome.limit
    )
    if untested := _untested(advice, outcome):
        words += " " + _("The untested ground at {at} counts as very soft.", at=untested)
    return words


def _depths(outcome: Outcome) -> str:
    return "-".join(dict.fromkeys(f"{depth:.2f}" for depth in (min(outcome.tips_m), max(outcome.tips_m))))


def _passing(advice: Recommendation, check: Check) -> str:
    found, words = check.worst, []
    if check.kind in DEEP:
        words.append(
            _(
                "One {diameter:g} m across carries {load:.0f} kN with its tip at {tip} m.",
                diameter=advice.batch.members[DEEP.index(check.kind)].diameter_m,
                load=found.allowable_kn,
                tip=_depths(found),
            )
        )
    if check.kind == "pipes":
        words.append(
            _(
                "Length/diameter is {ratio:.0f}; it passes for buckling, but check the head's sideways movement.",
                ratio=(max(found.tips_m) - advice.house.footing.depth_m) / advice.house.reinforcement.pipe_diameter_m,
            )
        )
    words.append(
        _("The house is expected to settle {most:.0f} mm where it settles most.", most=1000 * max(found.settlements_m))
    )
    if not math.isnan(found.tilt):
        words.append(_("Tilt: {tilt}.", tilt=tilt_text(found.tilt)))
    return " ".join(words)


def reason(advice: Recommendation, check: Check) -> str:
    """Why one kind passes or fails."""
    if check.measured.failure:
        return _failure(advice, check.kind, check.measured)
    if check.worst.failure:
        return _("It passes as measured, but not at worst.") + " " + _failure(advice, check.kind, check.worst, True)
    return _passing(advice, check)


def conclusion(advice: Recommendation) -> str:
    """The recommendation in one sentence."""
    if (chosen := advice.chosen) is None:
        return _("Foundation: not determined. No kind is shown to be safe on these data.")
    if chosen.kind == "shallow_mixing":
        return _("Recommended foundation: a raft on shallow mixing, down to {tip} m.", tip=_depths(chosen.worst))
    if (grid := advice.grid) is None:
        return _("Recommended foundation: {kind}.", kind=name(chosen.kind).lower())
    tip = _("tips {depth} m down", depth=_depths(chosen.worst))
    if (level := advice.tip_level_m) is not None:
        datum = next((each.sounding.level_datum for each in advice.results if each.sounding.level_datum), _("level"))
        tip += f" ({datum} {level:+.2f} m)"
    return _(
        "Recommended foundation: {kind} under a raft, {count} of them ({across} x {along}), {tip}.",
        kind=name(chosen.kind).lower(),
        count=grid[0] * grid[1],
        across=grid[0],
        along=grid[1],
        tip=tip,
    )


_TO_MEASURE = {
    "unread": N_("Correct the file that could not be read."),
    "depth": N_("Sound deeper at {point}, or bore there if the rod will go no further."),
    "gap": N_("Test the ground under the footing at {point}."),
    "organic": N_("Have a consolidation test made on the organic soil at {point}."),
}


def _for_lack_of_data(advice: Recommendation, outcomes: list[Outcome]) -> list[str]:
    by_code = {outcome.failure: advice.results[outcome.point].sounding.name for outcome in outcomes[::-1]}
    return [_(words, point=by_code[code]) for code, words in _TO_MEASURE.items() if code in by_code][:1]


def _to_confirm(advice: Recommendation, simpler: Check) -> list[str]:
    """The doubt that stops it, at the point where it does; failing that, any that keeps the verdict open."""
    failing = advice.results[simpler.worst.point]
    if simpler.worst.failure in ("settlement", "tilt") and not failing.water_table_assumed:
        return [_("Have the soft ground at {point} tested for consolidation and density.", point=failing.sounding.name)]
    if simpler.worst.failure not in ("gap", "unread"):
        study, row = failing.place
        deepest = study.deepest_step(row)
        in_the_way = [deepest] if deepest and simpler.kind in DEEP and simpler.worst.failure != "depth" else []
        choices = [(failing, in_the_way or failing.steps()), *((result, result.steps()) for result in advice.results)]
        for result, steps in choices:
            if steps:
                return [f"{_('Point')} {result.sounding.name}: {verdict_words.steps(steps)}"]
    return _for_lack_of_data(advice, [simpler.worst]) or [
        _("Measure what was assumed: the water level, and the fines and density of the soil.")
    ]


def _fill_in_the_way(advice: Recommendation) -> bool:
    """Whether fill that is only assumed to be new has a part in a simpler kind's failure."""
    simpler = advice.checks[: advice.checks.index(advice.chosen)] if advice.chosen else advice.checks
    return advice.house.site.fill_age_years is None and any(
        check.measured.failure in _BY_FILL
        and advice.batch.ground.fill_m[advice.rows[check.measured.point]] >= BOUNDARY_M
        for check in simpler
    )


def to_measure(advice: Recommendation) -> str:
    """What would decide the foundation, or allow a simpler one; "" if nothing would."""
    age = _("Find out the age of the fill, and enter it with the site: old fill may allow a simpler foundation.")
    return " ".join(filter(None, [age * _fill_in_the_way(advice), _in_the_ground(advice)]))


def _in_the_ground(advice: Recommendation) -> str:
    if simpler := advice.as_measured:
        opening = _("As measured, this would do: {kind}. To confirm it:", kind=name(simpler.kind).lower())
        return " ".join([opening, *_to_confirm(advice, simpler)])
    if advice.chosen:
        simpler_ones = [check.measured for check in advice.checks[: advice.checks.index(advice.chosen)]]
        words = _for_lack_of_data(advice, [each for each in simpler_ones if each.failure in ("gap", "organic")])
        return " ".join([*words, _("A simpler foundation may then do.")]) if words else ""
    shallow = [check.measured for check in advice.checks if check.kind not in DEEP]
    too_short = any(outcome.failure == "depth" for outcome in shallow)
    if not too_short and (beyond := next((each for each in advice.checks if each.measured.failure == "beyond"), None)):
        return _(
            "{kind} with tips at {depth:.2f} m would do if the ground is alike under the whole house. To confirm it, "
            "test {point} and any other short point to {needed:.2f} m, by boring if the rod will go no further.",
            needed=beyond.measured.limit + BELOW_TIPS_M,
            kind=name(beyond.kind),
            depth=beyond.measured.limit,
            point=advice.results[beyond.measured.point].sounding.name,
        )
    words = _for_lack_of_data(advice, [*shallow, *(check.worst for check in advice.checks if not advice.complete)])
    if not too_short and advice.complete:
        words += [_("Bore deeper, with SPTs, until a bearing stratum is proven for 2 m or more."), *_closer(advice)]
    return " ".join(words)


def _closer(advice: Recommendation) -> list[str]:
    """The spacing at which pipes that carry too little would carry enough, if they can be set that close."""
    pipes = advice.checks[KINDS.index("pipes")].worst
    spacing_m = (
        math.floor(10 * math.sqrt(pipes.value / advice.house.pressure_kpa)) / 10 if pipes.failure == "capacity" else 0
    )
    if spacing_m < _CLOSEST_PIPES_M:
        return []
    return [
        _(
            "Or try pipes at {spacing:g} m centres: set spacing_m under [reinforcement] in the house file.",
            spacing=spacing_m,
        )
    ]


def reasons(advice: Recommendation) -> list[str]:
    """Why each simpler kind fails, why the chosen one passes, and what to measure."""
    last = advice.checks.index(advice.chosen) if advice.chosen else len(advice.checks)
    alike = groupby(advice.checks[: last + 1], lambda check: reason(advice, check))
    found = [f"{listed([name(check.kind) for check in checks])}: {words}" for words, checks in alike]
    return [*found, *filter(None, [to_measure(advice)])]


def wants_data(outcome: Outcome, kind: str) -> bool:
    """Whether more measurement could overturn a failure. A pipe or a pile might find its tip deeper down."""
    return outcome.failure in WANTS_DATA or (
        kind in DEEP[1:] and outcome.failure in ("capacity", "under_tips", "settlement")
    )


def fields(advice: Recommendation, point: int | None = None) -> dict[str, Any]:
    """For JSON: at one point, or with the deepest tip of the lot."""
    tips, grid = [advice.tip_m(i) for i in (range(len(advice.results)) if point is None else [point])], advice.grid
    return {
        "kind": advice.kind,
        "tip_m": max(filter(None, tips), default=None),
        "tip_level_m": advice.tip_level_m,
        "count": grid and grid[0] * grid[1],
        "grid": grid,
        "kind_as_measured": advice.as_measured.kind if advice.as_measured else advice.kind,
        "text": conclusion(advice),
        "reasons": reasons(advice),
    }
