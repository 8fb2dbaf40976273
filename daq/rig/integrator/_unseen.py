"""The work of a segment's load steps that may be missing from their records, through faults too brief to name."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import fmean

from daq.rig.integrator.boundaries import STEP_HALF_TURNS
from daq.rig.integrator.conditioning import HALF_TURN_S, Point, Quality, middle
from daq.rig.integrator.phases import _GOING_ON, Stroke

_SLACK_NM = 1.0  # more than a dead sensor's noise
_BLUR_S = 0.3  # in the time between two counts
_LARGEST_OFFSET_NM = 5.0  # a torque that has never been lower has not been seen at rest


class Unseen:
    """Half-turns in a hole at the segment's ends, between its steps, with no torque, or with no count."""

    def __init__(self) -> None:
        self._counted: float | None = None
        self._misplaced_j = self._most_nm = self._slack_turns = 0.0
        self._twisted_s, self._slack_s = 0.0, 0.0  # since the last count
        self._has_counted = False
        self._uncounted: list[tuple[float, float]] = []

    def add(self, step: Stroke, torque_nm: float, quality: Quality) -> None:
        points, before = step.points, self._counted
        between = 0.0 if before is None else max(points[0].half_turns - before - quality.tick, 0)
        edges = [points[:2]] * (before is None) + [points[-2:]] * (step.ended_by not in _GOING_ON)
        turns = math.inf if between > STEP_HALF_TURNS / 2 else between + sum(_in_hole(step, edge) for edge in edges)
        self._misplaced_j += math.pi * max(abs(torque_nm), _SLACK_NM) * turns
        self._counted, self._most_nm = points[-1].half_turns, max(self._most_nm, torque_nm)
        self._note_slack(points, quality)
        self._uncounted += _uncounted(points, quality)

    def energy_j(self, resting_nm: float) -> float:
        """The most that it can come to. ``resting_nm`` is the least torque of any stroke so far."""
        twisted_nm = _SLACK_NM + resting_nm * (resting_nm < _LARGEST_OFFSET_NM)
        uncounted = sum(torque_nm * turns for torque_nm, turns in self._uncounted if torque_nm > twisted_nm)
        return self._misplaced_j + math.pi * (max(self._most_nm - _SLACK_NM, 0) * self._slack_turns + uncounted)

    def _note_slack(self, points: Sequence[Point], quality: Quality) -> None:
        """The half-turns made with no torque, for longer than noise could hide it."""
        for slack, group in groupby(pairwise(points), lambda two: abs(two[1].torque_nm) < _SLACK_NM):
            run = list(group)
            slack = slack and len(run) >= 4 and abs(fmean(two[1].torque_nm for two in run)) < _SLACK_NM / 2
            if quality.tick:
                self._time_counts(run, slack, quality)
            elif slack:
                self._slack_turns += run[-1][1].half_turns - run[0][1].half_turns

    def _time_counts(self, run: Sequence[tuple[Point, Point]], slack: bool, quality: Quality) -> None:
        """On a coarse counter a dead torque looks like a pause, but leaves too little turning between two counts."""
        count_s = quality.tick * min(quality.half_turn_s, HALF_TURN_S)  # at first, pauses make the rod seem slow
        for before, after in run:
            self._slack_s += (after.t - before.t) * slack
            self._twisted_s += (after.t - before.t) * (not slack)
            if after.half_turns > before.half_turns:
                short_s = min(count_s - self._twisted_s, self._slack_s)
                if self._has_counted and short_s > _BLUR_S:  # at most that count, and the blur on either side
                    self._slack_turns += quality.tick + 2 * _BLUR_S / quality.half_turn_s
                self._twisted_s, self._slack_s, self._has_counted = 0.0, 0.0, True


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
