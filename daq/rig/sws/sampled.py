"""Increments from present values, on the stages that it shares with an SDS."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from daq.rig.description import RigProfile
from daq.rig.integrator import _course, origin
from daq.rig.integrator._course import Course
from daq.rig.integrator.conditioning import _FALL_M_S, Point, middle
from daq.rig.integrator.origin import Origin
from daq.rig.sws import cutting
from daq.rig.sws.sheet import FULL_N, Sheet
from daq.sounding import Gap, Sounding
from daq.status import Sample, State
from estimators.readings.records import SEGMENT_M, Phase
from estimators.readings.sws import LOADS_KN, Increment, nominal_kn

LOADED_N = 30.0  # under the first step
_SINKING_M = 0.01
_OVERSHOOT_M = 0.022  # a rod that stops so little past a line has measured nothing more
_SETTLED_S = 1.0  # of points after a boundary, before it is cut
_CREEP_S, _CREEP_M_S = 15.0, 0.015
"""A rig would usually be turning a rod that is so slow for so long."""
_FIRST_LOAD_S = 1.0  # the first step is as small as a load cell's noise, so it is looked for over this long


class SwsIntegrator:
    """Feed it samples in order, and take what gathers in ``sheet``: only what ``stored`` lacks.

    ``history`` is the samples that ``stored`` was made from.
    """

    def __init__(self, profile: RigProfile, stored: Sounding, history: Sequence[Sample] = ()) -> None:
        self.sheet = Sheet(stored)
        self.depth_m = self.half_turns = self.deepest_m = 0.0
        """``deepest_m`` is on the sensor's own scale."""
        self._course = Course(profile, self._working, sds=False)
        self._course.rises.words = _course.words(stored)
        self._quality, self._travel = self._course.quality, self._course.travel
        self._stepped = "load" not in profile.channels
        tells = "state" in profile.channels and State.RUNOUT in profile.state_codes().values()
        self._sees_turning = tells or "torque" in profile.channels
        self._uncounted: Point | None = None  # since when the full load has been on, with no count
        self._early: deque[Point] = deque()
        self._first_m: float | None = None
        self._loaded: set[int] = set()  # the indices of early points
        self._points: list[Point] = []
        self._recent: deque[Point] = deque(maxlen=cutting.SMOOTHED)
        self._trail: deque[tuple[float, float, float]] = deque()  # time, depth and half-turns of the last second
        self._counter, self._closed = 0.0, False
        for sample in history:
            self.add(sample)

    @property
    def origin(self) -> Origin | None:
        """Where the surface is, once the work has begun."""
        return self._travel.origin

    @property
    def k(self) -> int:
        return self.sheet.closed

    @property
    def segment(self) -> int:
        return self.sheet.closed + 1

    @property
    def phase(self) -> Phase | None:
        if 2 * sum(map(self._working, self._recent)) <= len(self._recent):
            return None
        return Phase.RUNOUT if self.half_turns - self._trail[0][2] > cutting.STILL_HALF_TURNS else Phase.LOAD

    @property
    def load_step(self) -> int:
        return LOADS_KN.index(nominal_kn(middle([point.load_n for point in self._recent] or [0.0]))) + 1

    def add(self, sample: Sample) -> None:
        """Take the next sample. An increment follows its end by about a second and a half."""
        self._first_m = sample.depth_m if self._first_m is None else self._first_m
        self._pass_on(self._course.condition(sample), self._quality.count(_FIRST_LOAD_S))

    def close(self) -> None:
        """Finish the last increment, to the centimetre."""
        self._pass_on(self._course.flush(), 0)
        self._follow(self._course.close())
        if self._closed or not self._points:
            return
        self._closed, points, top_m = True, self._points, self.sheet.closed * SEGMENT_M
        knee = cutting._stall(points, self._quality)
        self._points = points if knee is None else points[: knee + 1]
        end_m = max(cutting.deepest_m(self._points), top_m)
        end_m = round(end_m - end_m % SEGMENT_M * (end_m % SEGMENT_M <= _OVERSHOOT_M), 2)
        # The rig worked with no depth, and no row is left to show that.
        blind = _cause(points[1:] or points) == "depth_sensor" and end_m == round(top_m, 2)
        while (left_m := round(end_m - self.sheet.closed * SEGMENT_M, 2)) > 0:
            self._cut(min(left_m, SEGMENT_M), last=left_m <= SEGMENT_M)
        late = [each for each in points[1:] if each.late and each.depth_m > end_m - _SINKING_M]
        if knee is not None:
            rest, advance_m = points[knee:], cutting.deepest_m(points) - end_m
            half_turns = cutting.cut(rest, end_m + advance_m, self._counter, self._quality, last=True).half_turns
            unloaded = half_turns + 2 < 0.9 * (rest[-1].half_turns - rest[0].half_turns)  # or the load cell failed
            missed = late if len(late) > self._quality.count(_SETTLED_S) else []  # it may have begun unseen
            self.sheet._refuse(end_m, advance_m, half_turns, _cause([*missed, *rest]) or "unresolved" * unloaded)
        elif blind or len(late) > self._quality.count(_course.REFUSING_S):
            self.sheet._refuse(end_m, 0.0, 0.0, _cause(late or points))  # the rig worked on there with a failed sensor

    def _working(self, point: Point) -> bool:
        if point.state is not None:
            return point.state in (State.LOAD, State.RUNOUT)
        return point.load_n >= LOADED_N if self.origin else point.index in self._loaded

    def _pass_on(self, points: Iterable[Point], ahead: int) -> None:
        """Until the work has begun, a point waits for those ``ahead`` to show whether the load is on."""
        self._early.extend(points)
        while len(self._early) > (0 if self.origin else ahead):
            if not self.origin and fmean(point.load_n for point in self._early) >= LOADED_N:
                self._loaded.add(self._early[0].index)
            if self._early[0].index == 0 and self._was_just_sinking():
                self._early[0].depth_m = 0.0
            self._follow(self._course.add(self._early.popleft()))

    def _was_just_sinking(self) -> bool:
        """Whether the rod was first seen sinking through its first increment. Its depth then was no depth at rest."""
        first, first_m = self._early[0], self._first_m or 0.0
        sank_m = middle([point.depth_m for point in self._early]) - first_m
        unturned = self._early[-1].half_turns == first.half_turns
        reach_m = min(origin._JUST_BEGUN_M + _FALL_M_S * first.time_s, SEGMENT_M)  # since the controller's clock began
        return self._working(first) and unturned and -_SINKING_M < first_m < reach_m and sank_m > _SINKING_M

    def _follow(self, points: Iterable[Point]) -> None:
        for point in points:
            if self._stepped and not point.load_n and point.state in (None, State.RUNOUT):
                turning = self._recent and point.half_turns > self._recent[0].half_turns
                point.load_n = 1000.0 if turning or point.state else 0.0  # turning has no step number
            self._points.append(point)
            self._recent.append(point)
            self.depth_m = max(self.depth_m, middle([each.depth_m for each in self._recent]))
            self.half_turns, self.deepest_m = point.half_turns, self._travel.deepest_m + self._travel.zero_m
            self._trail.append((point.t, self.depth_m, point.half_turns))
            while len(self._trail) > 1 and self._trail[1][0] <= point.t - _SETTLED_S:
                self._trail.popleft()
            if not self._sees_turning:
                self._watch_counter(point)
            while self._has_left((self.sheet.closed + 1) * SEGMENT_M):
                if cutting._stall(self._points, self._quality) is not None:
                    break  # those turns may be a refusal's
                self._cut(SEGMENT_M)

    def _watch_counter(self, point: Point) -> None:
        """Nothing tells a dead counter from a rod that sinks slowly, so the rows stand, and the operator is asked."""
        first, loaded = self._uncounted, max(each.load_n for each in self._recent) >= FULL_N
        if first is None or not loaded or point.half_turns != first.half_turns or point.late:
            first = self._uncounted = point
        seconds, sank_m = point.t - first.t, self.depth_m - first.depth_m
        creeps = seconds > _CREEP_S and _OVERSHOOT_M < sank_m < _CREEP_M_S * seconds
        self._course.ring("uncounted", creeps)
        if creeps:
            self.sheet._remark("uncounted", first.depth_m)

    def _has_left(self, bottom_m: float) -> bool:
        """Whether the rod came to that depth a while ago, and has either gone on or stopped turning."""
        band, (_t, was_m, turns) = cutting.band_m(self._quality), self._trail[0]
        if was_m < bottom_m - band or len(self._trail) < 3:
            return False
        if self.depth_m >= bottom_m + band:
            return True
        since = self._points[
            -self._quality.count(2 * max(_SETTLED_S, self._quality.tick * self._quality.half_turn_s)) :
        ]
        return self.half_turns - min(turns, since[0].half_turns) < cutting.STILL_HALF_TURNS

    def _cut(self, length_m: float, last: bool = False) -> None:
        points, bottom_m = self._points, self.sheet.closed * SEGMENT_M + length_m
        found = cutting.cut(points, bottom_m, self._counter, self._quality, last)
        # A counter that has never counted may be dead, and a row cannot wait to find out.
        uncounted = not self.half_turns and self._course._checks.overdue and found.load_n >= FULL_N
        doubt = "turns_sensor" if uncounted else "unresolved" * (math.isnan(found.load_n) and not found.half_turns)
        if cause := _cause(points[: found.end + 1]) or doubt:
            self.sheet.miss(cause, length_m)
        else:
            self.sheet.write(found.load_n, found.half_turns, found.light_half_turns, length_m)
        self._points, self._counter = points[found.end :], found.counter
        self._points[0].late &= found.beyond


def _cause(points: Iterable[Point]) -> str:
    """Why some of these were missed; "" if none was."""
    return next((_course.cause(point) for point in points if point.late), "")


def integrate(
    samples: Iterable[Sample], profile: RigProfile, start_depth_m: float = 0.0
) -> tuple[list[Increment], list[Gap]]:
    """The increments and gaps of a whole SWS."""
    return _integrate(samples, profile, Sounding("", "sws", start_depth_m=start_depth_m))


def _integrate(samples: Iterable[Sample], profile: RigProfile, sounding: Sounding) -> tuple[list[Increment], list[Gap]]:
    """The same, from a sounding's start depth and with what the operator said of each rise."""
    integrator = SwsIntegrator(profile, replace(sounding, increments=()), list(samples))
    integrator.close()
    return integrator.sheet.increments, integrator.sheet.gaps
