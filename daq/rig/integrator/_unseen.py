"""The work of a segment's load steps that may be missing from their records, through faults too brief to name."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import fmean

from daq.rig.integrator.boundaries import STEP_HALF_TURNS
from daq.rig.integrator.conditioning import Point, Quality, middle
from daq.rig.integrator.phases import _GOING_ON, Stroke

_SLACK_NM = 1.0  # more than a dead sensor's noise
_LARGEST_OFFSET_NM = 5.0  # a torque that has never been lower has not been seen at rest


class Unseen:
    """Half-turns in a hole at the segment's ends, between its steps, with no torque, or with no count."""

    def __init__(self) -> None:
        self._counted: float | None = None
        self._misplaced_j = self._most_nm = self._slack_turns = 0.0
        self._uncounted: list[tuple[float, float]] = []

    def add(self, step: Stroke, torque_nm: float, quality: Quality) -> None:
        points, before = step.points, self._counted
        between = 0.0 if before is None else max(points[0].half_turns - before - quality.tick, 0)
        edges = [points[:2]] * (before is None) + [points[-2:]] * (step.ended_by not in _GOING_ON)
        turns = math.inf if between > STEP_HALF_TURNS / 2 else between + sum(_in_hole(step, edge) for edge in edges)
        self._misplaced_j += math.pi * max(abs(torque_nm), _SLACK_NM) * turns
        self._counted, self._most_nm = points[-1].half_turns, max(self._most_nm, torque_nm)
        self._slack_turns += _slack_turns(points, quality)
        self._uncounted += _uncounted(points, quality)

    def energy_j(self, resting_nm: float) -> float:
        """The most that it can come to. ``resting_nm`` is the least torque of any stroke so far."""
        twisted_nm = _SLACK_NM + resting_nm * (resting_nm < _LARGEST_OFFSET_NM)
        uncounted = sum(torque_nm * turns for torque_nm, turns in self._uncounted if torque_nm > twisted_nm)
        return self._misplaced_j + math.pi * (max(self._most_nm - _SLACK_NM, 0) * self._slack_turns + uncounted)


def _slack_turns(points: Sequence[Point], quality: Quality) -> float:
    """The half-turns made with no torque, for longer than noise could hide it."""
    runs = [list(run) for slack, run in groupby(points, lambda point: abs(point.torque_nm) < _SLACK_NM) if slack]
    if not quality.tick:
        return sum(run[-1].half_turns - run[0].half_turns for run in runs if len(run) >= 4)
    # A coarse count at the end of a pause may belong to the turning beside it, but not one in the middle.
    turned = [run for run in runs if len(run) > 5 and run[-3].half_turns > run[2].half_turns]
    return sum(run[-1].t - run[0].t for run in turned) / quality.half_turn_s


def _uncounted(points: Sequence[Point], quality: Quality) -> Iterator[tuple[float, float]]:
    """The torque and the half-turns due in each stretch in which the rod advanced, and a count was overdue."""
    for _turns, standing in groupby(points, lambda point: point.half_turns):
        if len(run := list(standing)) < 6:
            continue
        torque_nm, seconds = middle([point.torque_nm for point in run]), run[-1].t - run[0].t
        if quality.tick:  # the rig may have paused between two counts
            seconds *= fmean(point.torque_nm > torque_nm / 2 for point in run)
        if seconds < 0.6 + 1.3 * quality.tick * quality.half_turn_s:
            continue
        first_m, last_m = (fmean(p.depth_m for p in half) for half in (run[: len(run) // 2], run[len(run) // 2 :]))
        if last_m - first_m > 0.0002 + 4 * quality.depth_m / math.sqrt(len(run)):  # or it was only wound up
            yield torque_nm, seconds / quality.half_turn_s


def _in_hole(stroke: Stroke, edge: Sequence[Point]) -> float:
    """Half of the half-turns in the hole that an edge of a stroke lies in, if it lies in one."""
    if not any(point.filled for point in edge):
        return 0.0
    hole = [
        point.half_turns
        for point in (*stroke.points, *stroke.after)
        if point.filled and abs(point.t - edge[0].t) < 1.25
    ]
    return (max(hole) - min(hole)) / 2
