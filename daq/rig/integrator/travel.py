"""The second stage, for any kind of test: depth below the surface and half-turns from the start, without holes."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

from daq.rig.description import RigProfile
from daq.rig.integrator import origin
from daq.rig.integrator.conditioning import Point, Quality, middle
from estimators.readings.records import SEGMENT_M

_RETRACTED_M = 0.05
_LEAP_M, _LEAP_HALF_TURNS = 0.2, 2.5
_RESET_HALF_TURNS = 1.5


class Travel:
    """Takes off the depth at rest, follows rod changes and counter resets, and fills short holes.

    A point comes out ``late`` if the rig worked unseen before it. ``working`` says whether it works at a point.
    """

    def __init__(self, profile: RigProfile, quality: Quality, working: Callable[[Point], bool]) -> None:
        self.origin: origin.Origin | None = None
        self.deepest_m = 0.0
        """Below the surface, and smoothed. Jitter makes it about one standard deviation too deep."""
        self.half_turns = self.zero_m = 0.0
        """``zero_m`` is what the sensor would read at the surface, with the rods now on."""
        self._profile, self._quality, self._working = profile, quality, working
        self._held: list[Point] = []
        self._recent: deque[float] = deque(maxlen=5)
        self._head: list[Point] = []  # as sampled, while the head is up for another rod
        self._counter = self._peak_m = self._stride_m = 0.0
        self._last: Point | None = None

    def add(self, point: Point) -> list[Point]:
        """Take a point on the sensors' scales, and return those that are now ready."""
        if self.origin:
            return self._follow(point)
        self._held = [*self._held[-self._quality.count(3.0, 10) :], point]
        begins = origin.work_begins(self._held, self._working, self._quality)
        return [] if begins is None else self._begin(begins)

    def flush(self) -> list[Point]:
        """The points of a sounding that ends before its start was certain."""
        at_work = [i for i, point in enumerate(self._held) if self._working(point)]
        return self._begin(at_work[0]) if len(at_work) >= 3 else []

    def _begin(self, begins: int) -> list[Point]:
        held, self._held, quality = self._held, [], self._quality
        self.origin = found = origin.find(held, begins, quality, self._profile)
        start, first = held[begins], max(begins - quality.count(0.6), 0)
        held = [
            point
            for point in held[first:begins]
            if abs(point.depth_m - start.depth_m) < 0.06 and 0 <= start.half_turns - point.half_turns < 1.1
        ] + held[begins:]
        self.zero_m, self._counter = found.zero_m, held[0].half_turns - found.missed_half_turns
        missed_s = found.missed_half_turns * quality.half_turn_s
        if missed_s:
            self._last = replace(held[0], t=held[0].t - missed_s, depth_m=0.0, half_turns=0.0, late=False)
        points = [self._last] if self._last else []
        held[0].late = found.under_way or missed_s > 1.25
        return points + [each for point in held for each in self._follow(point)]

    def _follow(self, point: Point) -> list[Point]:
        last, quality, deepest_m = self._last, self._quality, self.deepest_m
        if point.half_turns < self._counter - _RESET_HALF_TURNS:
            self._counter = point.half_turns
        turns = max(point.half_turns - self._counter, 0)
        self._counter, self.half_turns = self._counter + turns, self.half_turns + turns
        point.depth_m = self._with_rods(point) if self._profile.rod_length_m else point.depth_m - self.zero_m
        point.half_turns, self._last = self.half_turns, point

        if last and point.late:
            sank = point.depth_m - max(deepest_m, last.depth_m) > 0.001 + 4 * quality.depth_m
            point.late = sank or (turns > 0.05 and (self._working(last) or self._working(point)))
        elif last:
            point.late = point.depth_m - max(deepest_m, last.depth_m) > _LEAP_M or turns > _LEAP_HALF_TURNS
        if point.late:
            self._recent.clear()
        self._recent.append(point.depth_m)
        self.deepest_m = max(deepest_m, middle(self._recent))
        if (
            not self._head
            and (peak_m := min(point.depth_m - 2 * quality.depth_m, self.deepest_m + 0.025)) > self._peak_m
        ):
            self._peak_m, self._stride_m = peak_m, min(peak_m - self._peak_m, 0.01)  # smoothing would clip a peak

        if not last or point.late or point.t - last.t < max(2.5 * quality.pace_s, 0.16):
            return [point]
        count = quality.count(point.t - last.t)
        filled = [last.towards(point, i / count) for i in range(1, count)]
        for each in filled:
            each.filled = True
        return [*filled, point]

    def _with_rods(self, point: Point) -> float:
        """The depth from a sensor that follows the head. It stays at the bottom while the head is up."""
        rod, quality = self._profile.rod_length_m or 0.0, self._quality
        depth_m = point.depth_m - self.zero_m
        if point.late and self._last:  # unseen, the head can only have gone up by whole rods
            rods = max(-((depth_m - self.deepest_m + _RETRACTED_M) // rod), 0)
            if point.segment:
                rods = max(rods, round(((point.segment - 0.5) * SEGMENT_M - depth_m) / rod))
            if self._working(point) or depth_m + rods * rod < self.deepest_m + _RETRACTED_M or not rods:
                self.zero_m, self._head = self.zero_m - rods * rod, []
                return depth_m + rods * rod
            if abs((depth_m + rods * rod + 0.025) % SEGMENT_M - 0.025) < 0.025 and not self._head:
                self.zero_m -= rods * rod  # at rest at a segment's end, further down
                return depth_m + rods * rod
        if not self._head and depth_m > self.deepest_m - _RETRACTED_M:
            return depth_m

        self._head = head = [*self._head[-quality.count(1.5, 8) :], replace(point)]
        low_m = min(
            middle([each.depth_m for each in head[max(i - 4, 0) : i + 1]])
            for i in range(min(4, len(head) - 1), len(head))
        )
        raised_m = self._peak_m + self.zero_m - low_m
        rods_m = round(raised_m / rod) * rod
        exact = abs(raised_m - rods_m) < 0.003 + 4 * quality.depth_m + self._stride_m + 0.025 * (len(head) < 8)
        raised_m = rods_m if exact else raised_m  # a whole rod is known exactly, so no error adds up
        rising = point.depth_m < head[max(len(head) - 5, 0)].depth_m - 0.002 - 4 * quality.depth_m
        moves = point.half_turns > head[-3:][0].half_turns or point.depth_m > low_m + 0.002 + 5 * quality.depth_m
        if len(head) < 5 or rising or not (moves and all(map(self._working, head[-3:]))):
            return min(depth_m + raised_m, self._peak_m + 0.025) if exact else self._peak_m
        self.zero_m, self._head = self.zero_m - raised_m, []
        return depth_m + raised_m
