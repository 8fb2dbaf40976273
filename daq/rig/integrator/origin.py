"""Where the ground is on the depth sensor's scale, for any kind of test."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, takewhile
from statistics import median, mode
from typing import NamedTuple

from daq.rig.description import RigProfile
from daq.rig.integrator._cross_checks import LIVELY_N
from daq.rig.integrator.conditioning import Point, Quality, middle
from daq.status import Sample, State
from estimators.readings.records import SEGMENT_M

_LEAD_S = 0.3  # the rod may move this long before a lagging load or state says so
_JUST_BEGUN_M, _JUST_BEGUN_HALF_TURNS = 0.03, 2.0
_SET_OFF_M = 0.01  # a fall sets off between two samples, so its first step may look slow
_SLOWEST_HZ = 0.2  # half-turns a second: a counter that is slower has stopped
_UNLOADED_LEAD = 6000  # samples: two minutes at the fastest rate
_THIRD, _GAIN_M, _MOVING = 20, 0.002, ("depth_m", "half_turns")


class Origin(NamedTuple):
    """``zero_m`` is what the sensor reads at the surface."""

    zero_m: float
    under_way: bool = False
    """The sounding was joined below the surface."""
    missed_half_turns: float = 0.0
    """Of the first step, before the first sample."""
    certain: bool = True
    """False where whole rods may have gone down unseen."""


def find(points: Sequence[Point], begins: int, quality: Quality, profile: RigProfile) -> Origin:
    """The origin, from the first points of a sounding. ``begins`` is the first of them at which the rig works."""
    work, rod = points[begins:], profile.rod_length_m
    rest = _rest(points[: max(begins - quality.count(_LEAD_S), 0)], work[0], quality)
    depth_m = median(point.depth_m for point in rest) if rest else work[0].depth_m
    turns, segment = work[0].half_turns, sorted(point.segment or 1 for point in work)[len(work) // 2]

    if work[-1].falling and turns <= _JUST_BEGUN_HALF_TURNS and (work[0].segment or 1) == 1:
        if not rest:  # the first point at work may have set off already
            depth_m = min(depth_m, median(point.depth_m for point in points[max(begins - 2, 0) : begins + 1]))
        return Origin(depth_m if abs(depth_m) > _JUST_BEGUN_M else 0.0)
    if segment > 1:
        rods = round(((segment - 0.5) * SEGMENT_M - depth_m) / rod) if rod else 0
        return Origin(-rods * (rod or 0), under_way=True)
    if turns > _JUST_BEGUN_HALF_TURNS and not (rest and _idle(rest, depth_m, profile)):
        certain = not rod or work[0].segment is not None
        if abs(depth_m) > _JUST_BEGUN_M:
            return Origin(0.0 if depth_m > 0 else depth_m, under_way=True, certain=certain)
        return Origin(depth_m if rest else 0.0, certain=certain)
    if rest:
        return Origin(depth_m if abs(depth_m) > 0.7 * quality.depth_m else 0.0)

    first, last = points[0], points[-1]
    missed = max(first.half_turns, 0.0) if turns <= _JUST_BEGUN_HALF_TURNS else 0.0
    turned = last.half_turns - first.half_turns
    if turned > _SLOWEST_HZ * (last.t - first.t) and not quality.tick:  # follow the step back to its start
        slope = max(last.depth_m - first.depth_m, 0) / turned
        zero_m = median(point.depth_m - slope * (point.half_turns - first.half_turns + missed) for point in points)
        return Origin(zero_m if abs(zero_m) > 0.002 + 2 * quality.depth_m else 0.0, missed_half_turns=missed)
    usual_m = median(point.depth_m for point in points)  # if the rod stands, the first sample has no more say
    stands = abs(last.depth_m - usual_m) < 4 * quality.depth_m + 2e-4 and abs(first.depth_m - usual_m) < _SET_OFF_M
    zero_m = usual_m if stands else first.depth_m
    return Origin(zero_m if abs(zero_m) > _JUST_BEGUN_M else 0.0, missed_half_turns=missed)


def work_begins(points: Sequence[Point], working: Callable[[Point], bool], quality: Quality) -> int | None:
    """Where the rig began to work, once the newest points have shown it for long enough to be sure."""
    count = quality.count(0.5, 5)
    fallen = len(points) > 2 and points[-1].falling and points[-2].falling
    if fallen and (any(map(working, points[-3:])) or (points[-3].falling and points[-1].state is None)):
        first = len(points) - 2
        while first and (points[first].falling or points[first].depth_m > points[first - 1].depth_m + _SET_OFF_M):
            first -= 1
        return first
    if len(points) < count or not working(points[-count]) or sum(map(working, points[-count:])) <= count // 2:
        return None
    return len(points) - count


def _screws_in(seen: Sequence[Point] | Sequence[Sample]) -> bool:
    """Whether the rod turns its way down. With no state and a dead load cell, nothing else shows that work began."""
    if len(seen) < 3 * _THIRD:
        return False
    thirds = [[seen[-i] for i in range(back, back - _THIRD, -1)] for back in (3 * _THIRD, 2 * _THIRD, _THIRD)]
    depths_m, turns = ([middle([getattr(each, name) for each in part]) for part in thirds] for name in _MOVING)
    return turns[0] < turns[1] < turns[2] and depths_m[0] + _GAIN_M < depths_m[1] < depths_m[2] - _GAIN_M


def _sank_unweighed(waited: Iterable[Point] | Iterable[Sample]) -> bool:
    """Whether a load that was noisy from the first stood still while the rod went down from rest.

    The cell was dead then. A head that is only lowered leaves its noise as it was.
    """
    seen: list[Point | Sample] = list(waited)
    parts = [seen[i : i + _THIRD] for i in range(0, len(seen) - _THIRD + 1, _THIRD)]
    noisy = list(takewhile(lambda part: not _load_stands(part), parts))
    dead = list(takewhile(_load_stands, parts[len(noisy) :]))
    if not (noisy and dead):
        return False
    noise_n = middle([abs(after.load_n - before.load_n) for part in noisy for before, after in pairwise(part)])
    depths_m = [middle([each.depth_m for each in part]) for part in (*noisy, dead[-1])]
    return noise_n >= LIVELY_N and depths_m[-1] > max(depths_m[:-1]) + _JUST_BEGUN_M


def _load_stands(part: Sequence[Point | Sample]) -> bool:
    """But for a spike."""
    loads_n = [each.load_n for each in part]
    return loads_n.count(mode(loads_n)) >= len(part) - 2


def _first_moved(points: Sequence[Point], quality: Quality) -> int:
    """The last point at which the rod was as high as it has been, and had not turned. It may do either first."""
    depths_m = [middle([each.depth_m for each in points[i : i + 5]]) for i in range(len(points))]
    highest_m = min(depths_m) + _GAIN_M + 4 * quality.depth_m
    high = [i for i, depth_m in enumerate(depths_m) if depth_m <= highest_m]
    return max(i for i in high if points[i].half_turns <= points[high[0]].half_turns)


def _rest(points: Sequence[Point], first_at_work: Point, quality: Quality) -> Sequence[Point]:
    """The last stretch in which the rod stood still, if the work began from there."""
    if len(points) < 3:
        return ()
    depth_m, turns = median(point.depth_m for point in points[-5:]), points[-1].half_turns
    if abs(first_at_work.depth_m - depth_m) > 2 * _JUST_BEGUN_M > abs(first_at_work.depth_m):
        return ()  # the sensor was zeroed as the work began
    still = [p for p in points if abs(p.depth_m - depth_m) <= 4 * quality.depth_m + 2e-4 and p.half_turns == turns]
    return still if len(still) >= 3 else ()


def _idle(rest: Sequence[Point], depth_m: float, profile: RigProfile) -> bool:
    """Whether a rig whose counter has run was at rest before a sounding, and not between two of its segments."""
    if rest[-1].segment is not None:
        return True
    if rest[-1].state is not None and {State.IDLE, State.PAUSED} <= set(profile.state_codes().values()):
        return rest[-1].state in (State.IDLE, State.FINISHED)
    return depth_m < SEGMENT_M / 2 or 0.025 < depth_m % SEGMENT_M < SEGMENT_M - 0.015
