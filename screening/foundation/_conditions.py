"""What must be checked or done on site. A doubt becomes one of these, and never stops the choice. The rules are
[ours].
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from estimators.arrays import Floats
from estimators.foundation import bearing, subsoil
from estimators.foundation.settlement import BELOW_FOOTING_M
from estimators.foundation.subsoil import CELL_M
from screening._notes import Note, note, where
from screening.foundation import _bed, _weak_ground
from screening.foundation._choice import Choice
from screening.foundation._tips import EMBEDDED_M
from screening.foundation._trial import DEEP, KINDS, Trial
from screening.ground._stops import OPEN_ENOUGH_M, End
from screening.site import house as houses

BOUNDARY_M = 1.0
"""Fill, or a level, that differs by this between points is worth a condition."""
REPOSE_DEG = 30.0
"""The angle of repose that authorities usually take. [public]"""
_HARD_N = 50.0
_BY_FILL = ("loose_fill", "pressed", "new_fill", "settlement", "tilt", "uneven_fill", "capacity")


def conditions(choice: Choice) -> list[Note]:
    """The gravest first."""
    chosen = choice.chosen
    return [
        *_survey(choice),
        *(_supports(choice, chosen) if chosen and chosen.kind in DEEP else ()),
        *_ground(choice),
        *(_footing(choice, chosen) if chosen else ()),
        *_fill(choice),
        *_site(choice),
    ]


def _survey(choice: Choice) -> Iterator[Note]:
    ground = choice.ground
    if not choice.reading.complete:
        yield note("unread_file")
    short = [i for i, column in enumerate(ground.columns) if column.end == End.UNEXPLAINED]
    yield from where("refusal_unexplained", (i in short and stop.refused for i, stop in enumerate(ground.stops)))
    if ended := [i for i in short if not ground.stops[i].refused]:
        asked = [i for i in ended if any(step.kind == "sounding" for step in choice.reading.steps.get(i, ()))]
        yield note("sound_deeper", asked or ended, depth=OPEN_ENOUGH_M)  # as the verdict asks
    yield from where(
        "obstruction", (i not in short and stop.end == End.OBSTRUCTION for i, stop in enumerate(ground.stops))
    )
    if not short and (not choice.chosen or "firm_below_refusal" in ground.desk.rejected):
        yield note("bore")


def _supports(choice: Choice, chosen: Trial) -> Iterator[Note]:
    house, cells = choice.house, choice.bed.cells
    if not chosen.size:
        yield note("tips_not_found" if chosen.in_place_of else "to_be_sized", depth=choice.ground.known_m)
        return
    if chosen.on_friction and math.isfinite(max(chosen.settlements_m)):
        yield note("friction", depth=choice.ground.known_m, most=1000 * max(chosen.settlements_m))
    if 1000 * chosen.tilt >= house.limits.tilt_per_1000:
        yield note("tilt", tilt=1000 * chosen.tilt, limit=house.limits.tilt_per_1000)
    tips_m = np.array(chosen.tips_m) + choice.bed.rise_m
    presumed = "firm_below_refusal" not in choice.ground.desk.rejected
    own = [presumed and stop.end in (End.FIRM, End.ROCK) for stop in choice.ground.stops]
    yield from where("on_refusal", (np.abs(tips_m - choice.bed.refusal_m) < CELL_M / 2) & own)
    yield note("confirm_tips" if max(chosen.tips_m) - min(chosen.tips_m) < 2 * CELL_M else "tips_differ")
    above = cells.edges_m[1:] <= tips_m[:, np.newaxis] - max(chosen.size.diameter_m, EMBEDDED_M) - 1e-6
    stopped = [
        stop.refused and result.depth_m < tip - CELL_M
        for stop, result, tip in zip(choice.ground.stops, choice.results, chosen.tips_m, strict=True)
    ]
    yield from where(
        "hard_above_tips", (((cells.n >= _HARD_N) & above).any(axis=-1) | stopped) & (chosen.kind != "piles")
    )
    if chosen.size.wing_m:
        yield note("wing_approval")
    if choice.ground.levels_m is None and len({each.sounding.ground_level_m for each in choice.results}) > 1:
        yield note("levels_unused")


def deepest_m(choice: Choice, cells: np.ndarray) -> Floats:
    """The bottom of the chosen cells under each point as it was sounded, as far as the ground is known; else 0."""
    found = np.minimum(subsoil.deepest_m(cells), choice.bed.cells.reached_m)
    return np.where(found > 0, np.maximum(found - choice.bed.rise_m, 0), 0.0)


def untested_m(choice: Choice, point: int) -> list[tuple[float, float]]:
    """Each cell of a point's hole, under the footing, that has no N."""
    bed = choice.bed
    within = bed.between(choice.house.footing.depth_m, bed.cells.reached_m[point])
    tops = np.flatnonzero((~bed.cells.tested[point] | bed.presumed[point]) & within) * CELL_M - bed.rise_m[point]
    return [(top, top + CELL_M) for top in tops.tolist()]


def _ground(choice: Choice) -> Iterator[Note]:
    cells = choice.bed.cells
    for code, found in (("organic", cells.organic), ("waste_or_void", cells.unsound)):
        if found.any():
            yield from where(code, depths := deepest_m(choice, found), depth=float(depths.max()))
    if choice.chosen and (~cells.tested | choice.bed.presumed).any():
        reach_m = max(choice.house.footing.depth_m + BELOW_FOOTING_M, *choice.chosen.tips_m, 0)
        spans = [[each for each in untested_m(choice, i) if each[0] < reach_m] for i in range(len(choice.results))]
        yield from where("untested", spans, ranges=sorted({each for own in spans for each in own}))


def _footing(choice: Choice, chosen: Trial) -> Iterator[Note]:
    bed, footing_m = choice.bed, choice.house.footing.depth_m
    if chosen.kind in ("strips", "raft"):
        yield from where("strip_topsoil", bed.stripped_m > footing_m, depth=float((bed.stripped_m - bed.rise_m).max()))
        thick = bed.topsoil & bed.stays & bed.between(_bed.STRIPPED_M, footing_m + bearing.ZONE_M)
        yield from where("thick_topsoil", depths := deepest_m(choice, thick), depth=float(depths.max()))
        if not (chosen.failure or (sinking := _weak_ground.any_sinking(choice.job, footing_m)).passes):
            yield note("sinking_under_raft", [sinking.point], depth=sinking.top_m)
        near = [each.known_m for each in choice.ground.columns if each.end == End.FIRM]
        if near and min(near) < footing_m + bearing.ZONE_M:
            yield note("firm_at_footing", depth=min(near))
    elif chosen.kind == "shallow_mixing":
        wet = [
            not r.water_table_assumed and not r.dry and r.water_table_m < tip
            for r, tip in zip(choice.results, chosen.tips_m, strict=True)
        ]
        yield from where("water_in_mixing", wet)
    if chosen.kind in ("shallow_mixing", "columns") and chosen.tips_m:
        mixed = bed.cells.edges_m[:-1] < (np.array(chosen.tips_m) + bed.rise_m)[:, np.newaxis]
        if ((bed.cells.organic | bed.topsoil) & mixed & bed.between(footing_m, math.inf)).any():
            yield note("mix_test")
    if choice.house.limits.settlement_mm < 1000 * chosen.highest_m < math.inf:
        yield note("settlement_range", most=1000 * chosen.highest_m)


def fills_m(choice: Choice) -> list[float]:
    """The thickness of fill at each point whose soil was logged or seen: a point without tells nothing of it."""
    bed = choice.bed
    fills = np.maximum(np.minimum(bed.cells.fill_m, bed.cells.reached_m) - np.maximum(bed.rise_m, 0), 0).tolist()
    return [fill for fill, logged in zip(fills, choice.job.logged, strict=True) if fill or logged] or [0.0]


def _fill(choice: Choice) -> Iterator[Note]:
    site, bed, fills = choice.house.site, choice.bed, fills_m(choice)
    if max(fills) - min(fills) >= BOUNDARY_M - 1e-6:
        yield note("cut_and_fill", least=min(fills), most=max(fills))
    if max(fills) >= BOUNDARY_M and site.fill_age_years is None:
        passed_over = KINDS[: KINDS.index(choice.static.kind)] if choice.static else ()
        matters = any(choice.trial(kind).checks[-1].name in _BY_FILL for kind in passed_over[1:])
        yield note("fill_age_matters" if matters else "fill_age_assumed", most=max(fills))
    if (
        _bed.fill_is_hidden(choice.ground, site)
        and deepest_m(choice, loose := _weak_ground.loose_new_fill(choice.job)).any()
    ):
        yield note("fill_not_logged", depth=float(deepest_m(choice, loose).max()))
    pressed = _weak_ground.pressed(choice.job, _weak_ground.PRESSING_KPA / 2) & bed.between(0, choice.ground.known_m)
    if pressed.sum(axis=-1).max() * CELL_M >= BOUNDARY_M:
        yield note("lot_settles")
    if bed.rise_m.max() >= CELL_M:
        yield note("planned_fill", most=float(bed.rise_m.max()))
    if bed.rise_m.min() <= -2 * CELL_M:
        yield note("planned_cut", most=float(-bed.rise_m.min()))
    if site.planned_level_m is not None:
        yield from where("planned_level_unused", (_bed.planned_rise_m(each, site) is None for each in choice.results))


def step_m(choice: Choice) -> float:
    """The greatest difference between levels on one datum."""
    by_datum = defaultdict(list)
    for result in choice.results:
        if (level := result.sounding.ground_level_m) is not None:
            by_datum[result.sounding.level_datum].append(level)
    return max((max(levels) - min(levels) for levels in by_datum.values()), default=0.0)


def _site(choice: Choice) -> Iterator[Note]:
    site = choice.house.site
    if site.wall_height_m is not None and site.wall_distance_m is not None:
        below_m = site.wall_height_m - site.wall_distance_m * math.tan(math.radians(REPOSE_DEG))
        if below_m > 0:
            yield note("retaining_wall", height=site.wall_height_m, distance=site.wall_distance_m, depth=below_m)
    elif (
        site.wall_height_m
        or houses._speaks_of_any(site.retaining_walls)
        or any(word in site.landform.lower() for word in ("擁壁", "retaining"))
    ):
        yield note("retaining_wall_unplaced")
    if (step := step_m(choice)) >= BOUNDARY_M:
        yield note("uneven_ground", step=step)
