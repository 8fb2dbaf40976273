"""What a lot still needs of the rig that is on it. The live screen and the checklist both ask here. [ours]"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from daq.assessment.options import Options
from daq.sounding import Sounding
from daq.store.sites import Particulars
from daq.transfer.lookup import Lot
from estimators.foundation.settlement import BELOW_FOOTING_M, BELOW_TIPS_M
from estimators.readings.records import SEGMENT_M
from estimators.verdict.study import Step
from screening import lots
from screening._notes import Note, note
from screening.foundation._choice import Choice
from screening.ground import _strata
from screening.ground._columns import _DEEPER_M
from screening.ground._stops import OPEN_ENOUGH_M, REFUSAL_N, End, last_metre
from screening.lots import Verdict
from screening.site.positions import distance_m

LEAST_POINTS = 4
"""The corners, as housing insurers ask [unchecked]. The centre is usual too."""
RETRY_M = 2.0
"""A point this near to one that met a stone is its second try."""
SAMPLES = ("fines_test", "plasticity_test", "grading_test")
FIRM_GROUND = math.inf
_RODS_M = 15.0  # deeper ground is for a boring
_SHORT_M = 0.26  # a last increment that is missing is no reason to sound again


def wanted_m(choice: Choice, point: int, advancing: bool = False) -> float:
    """How deep a point that has not met refusal must go. One that is ``advancing`` has not, however hard the ground.

    One point of the lot goes to 10 m or to refusal, except on a plateau. Each passes the 5 m under the footing, and the
    2 m under its own tips; as far down as the lot's deepest point went. One whose ground no other can speak for, or in
    which the verdict is open, goes to 10 m too. A rod at work also tries the depth at which others may have met a
    stone: if it stops there too, that is a stratum.
    """
    ground, chosen = choice.ground, choice.chosen
    column, steps = ground.columns[point], choice.reading.steps.get(point, ())
    open_ended = chosen and chosen.in_place_of and OPEN_ENOUGH_M - _SHORT_M <= column.known_m < _RODS_M
    if open_ended and (advancing or column.deepest == point):
        return FIRM_GROUND
    goes_on = column.end == End.GOES_ON or (
        advancing and column.known_m == max(each.known_m for each in ground.columns)
    )
    if (
        (goes_on and not _deep_enough_beside(choice, point) and not ground.desk.upland)
        or column.end == End.UNEXPLAINED
        or any(step.kind == "sounding" for step in steps)
    ):
        return OPEN_ENOUGH_M
    under_footing_m = choice.house.footing.depth_m + BELOW_FOOTING_M - float(choice.bed.rise_m[point])
    under_tips_m = chosen.tips_m[point] + BELOW_TIPS_M if chosen and chosen.grid else 0.0
    below_m = max(under_footing_m, under_tips_m)
    if column.deepest != point or column.known_m >= OPEN_ENOUGH_M:
        below_m = min(below_m, column.known_m)
    stones_m = (each.depth_m for i, each in enumerate(choice.results) if i != point and met_stone(choice, i))
    return max(below_m, max(stones_m, default=0.0) + SEGMENT_M) if advancing else below_m


def _deep_enough_beside(choice: Choice, point: int) -> bool:
    """Whether a point that ends about where this one's ground does is at 10 m, or is another that met firm ground."""
    known_m = choice.ground.columns[point].known_m
    return any(
        each.known_m >= OPEN_ENOUGH_M - _SHORT_M
        or (each.end in (End.FIRM, End.ROCK) and each.deepest != point and each.known_m >= known_m - _SHORT_M)
        for each in choice.ground.columns
        if each.known_m <= known_m + _DEEPER_M
    )


def _advancing(choice: Choice, point: int) -> bool:
    """Of a rod at work. Hard ground does not stop it, unless its last metre is all hard, and is a stratum."""
    result = choice.results[point]
    if result.end_reason in ("refusal", "obstacle"):
        return False
    hard = (result.profile.n[last_metre(result._log)] >= REFUSAL_N).all()
    return not (hard and choice.ground.stops[point].end in (End.FIRM, End.ROCK))


def is_short(choice: Choice, point: int) -> bool:
    return not choice.ground.stops[point].refused and choice.results[point].depth_m < wanted_m(choice, point) - _SHORT_M


def met_stone(choice: Choice, point: int) -> bool:
    stop = choice.ground.stops[point]
    return stop.refused and stop.end in (End.OBSTRUCTION, End.UNEXPLAINED)


def _tried_again(choice: Choice, point: int) -> list[int]:
    """The points beside it that met refusal, or went further."""
    own = choice.results[point]
    apart = [distance_m(own.sounding, each.sounding) for each in choice.results]
    beside = (i for i, each in enumerate(apart) if i != point and each is not None and each <= RETRY_M)
    return [i for i in beside if choice.ground.stops[i].refused or choice.results[i].depth_m > own.depth_m]


def samples(choice: Choice) -> Iterator[tuple[int, Step, bool]]:
    """Each sample that would settle the verdict, and whether its soil has been seen, so that it is taken."""
    for point, steps in choice.reading.steps.items():
        for step in (each for each in steps if each.kind in SAMPLES):
            top_m, bottom_m = step.layer_top_m or 0.0, step.layer_bottom_m or 0.0
            taken = any(
                min(seen.bottom_m, bottom_m) > max(seen.top_m, top_m) and not _strata.heard(log.sounding, seen)
                for log in choice.ground.alone
                for seen in log.sounding.soils_seen
            )
            yield point, step, taken


def instruction(verdict: Verdict, point: int, running: bool) -> Note:
    """The one thing to do now at a point."""
    choice = verdict._choice
    advancing = running and _advancing(choice, point)
    if met_stone(choice, point) and not advancing:
        return note("stone")
    depth_m, refused = wanted_m(choice, point, advancing), choice.ground.stops[point].refused and not advancing
    if running and not refused and choice.results[point].depth_m < depth_m - 0.01:
        return note("to_firm_ground") if depth_m == FIRM_GROUND else note("go_on", depth=depth_m)
    if running:
        return note("firm" if refused else "settled" if verdict.reading.confirmed and choice.chosen else "deep_enough")
    if choice.results[point].water_table_assumed:
        return note("water")
    if is_short(choice, point) and depth_m != FIRM_GROUND:
        return note("too_shallow", depth=depth_m)
    wanted = sorted(samples(choice), key=lambda each: (each[2], each[0] != point))
    return note("send_sample" if wanted[0][2] else "sample", step=wanted[0][1]) if wanted else note("done")


def as_if_ended(sounding: Sounding, others: Sequence[Sounding], site: Particulars, options: Options) -> Verdict:
    """The lot with this point, its first, stopped where it now is."""
    own = replace(sounding, status="complete") if len(sounding.records) or sounding.increments else sounding
    lot = Lot(sounding.lot, [own, *others], site=site)
    return next(lots.screen([lot], options, trials=0))


def checklist(verdict: Verdict | None, site: Particulars) -> list[tuple[Note, bool]]:
    """Each item, with whether it is done. Its points are those that it is open for.

    A lot with no points yet lacks the items that check them.
    """
    house = verdict.house if verdict else None
    landform = house.site.landform if house else site.landform
    desk = [(note("site"), bool(landform)), (note("house"), not house.assumed if house else bool(site.house))]
    if verdict is None:
        return [(note("points", count=0), False), (note("water"), False), *desk]
    choice = verdict._choice
    soundings, numbers = [each.sounding for each in choice.results], range(len(choice.results))
    stones = [i for i in numbers if met_stone(choice, i)]
    unfinished = [i for i in numbers if soundings[i].status == "open"]
    short = [i for i in numbers if is_short(choice, i) and all(is_short(choice, k) for k in _tried_again(choice, i))]
    own = [i for i in short if wanted_m(choice, i) < OPEN_ENOUGH_M]  # one deep point may speak for the rest
    short = unfinished or own or sorted(short, key=lambda i: (wanted_m(choice, i), soundings[i].name))[:1]
    wanted = list(samples(choice))
    untaken = [each for each in wanted if not each[2]]
    open_for = {
        "water": [i for i in numbers if choice.results[i].water_table_assumed],
        "positions": [i for i, each in enumerate(soundings) if distance_m(each, each) is None],
        "levels": [i for i, each in enumerate(soundings) if each.ground_level_m is None],
        "depth": short,
        "obstruction": [i for i in stones if not _tried_again(choice, i)],
        "sample": [each[0] for each in untaken[:1]],
    }
    values: dict[str, dict[str, Any]] = {
        "depth": {"depth": wanted_m(choice, short[0]), "unfinished": bool(unfinished)} if short else {},
        "sample": {"step": (untaken or wanted)[0][1]} if wanted else {},
    }
    count = len(soundings) - len(stones)
    items = [(note(code, points, **values.get(code, {})), not points) for code, points in open_for.items()]
    return [(note("points", count=count), count >= LEAST_POINTS), *items, *desk]
