"""The second stage, for any kind of test: depth below the surface and half-turns from the start, without holes."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

from daq.rig.description import RigProfile
from daq.rig.integrator import origin
from daq.rig.integrator._rises import Rises
from daq.rig.integrator.conditioning import Point, Quality, _may_drive_unseen
from daq.status import State

_LEAP_M, _LEAP_HALF_TURNS = 0.2, 2.5
_RESET_HALF_TURNS, _SPRING_HALF_TURNS = 1.5, 0.5
_NEW_GROUND_M = 0.015


class Travel:
    """Takes off the depth at rest, follows lifts, rod changes and counter resets, and fills short holes.

    A point comes out ``late`` if the rig worked unseen before it. ``working`` says whether it works at a point.
    """

    def __init__(self, profile: RigProfile, quality: Quality, working: Callable[[Point], bool]) -> None:
        self.origin: origin.Origin | None = None
        self.half_turns = 0.0
        self._profile, self._quality, self._working = profile, quality, working
        self._rises = Rises(profile, quality, working)
        self._held: list[Point] = []
        self._waited: deque[Point] = deque(maxlen=origin._UNLOADED_LEAD)
        self._counter = self._reading = self._backward = self._backward_from_m = 0.0
        self._last: Point | None = None

    @property
    def deepest_m(self) -> float:
        """Below the surface, and smoothed."""
        return self._rises.deepest_m

    @property
    def zero_m(self) -> float:
        """What the sensor would read at the surface, with the rods now on."""
        return self._rises.zero_m

    def add(self, point: Point) -> list[Point]:
        """Take a point on the sensors' scales, and return those that are now ready."""
        if self.origin:
            return self._follow(point)
        if point._mended and self._held:  # the work began unseen, from where the rod last stood
            return [*self._begin(len(self._held) - 1), *self._follow(point)]
        self._held = [*self._held[-self._quality.count(3.0, 10) :], point]
        begins = origin.work_begins(self._held, self._working, self._quality)
        self._waited.append(point)
        began_unloaded = origin._screws_in if begins is None else origin._sank_unweighed
        if point.state is None and "load" in self._profile.channels and began_unloaded(self._waited):
            self._held = list(self._waited)
            begins = origin._first_moved(self._held, self._quality)
        return [] if begins is None else self._begin(begins)

    def flush(self) -> list[Point]:
        """The points of a sounding that ends before its start was certain."""
        at_work = [i for i, point in enumerate(self._held) if self._working(point)]
        return self._begin(at_work[0]) if len(at_work) >= 3 else []

    def _begin(self, begins: int) -> list[Point]:
        held, self._held, quality = self._held, [], self._quality
        self._waited.clear()
        self.origin = found = origin.find(held, begins, quality, self._profile)
        start, first = held[begins], max(begins - quality.count(0.6), 0)
        held = [
            point
            for point in held[first:begins]
            if abs(point.depth_m - start.depth_m) < 0.06 and 0 <= start.half_turns - point.half_turns < 1.1
        ] + held[begins:]
        self._rises.zero_m, self._counter = found.zero_m, held[0].half_turns - found.missed_half_turns
        missed_s = found.missed_half_turns * quality.half_turn_s
        if missed_s:
            self._last = replace(held[0], t=held[0].t - missed_s, depth_m=0.0, half_turns=0.0, late=False)
        points = [self._last] if self._last else []
        held[0].late = found.under_way or missed_s > 1.25
        return points + [each for point in held for each in self._follow(point)]

    def _follow(self, point: Point) -> list[Point]:
        last, quality, rises, deepest_m = self._last, self._quality, self._rises, self.deepest_m
        if last and last.falling and self._holed(last, point):
            point.late = True  # a fall cannot be followed through a hole
        silent, working = last and point.late, last and (self._working(last) or self._working(point))
        counted = point.half_turns - self._reading  # if it is found lifted, that may have been only at the end
        point.depth_m, turns = rises.depth_m(point), self._turns(point)
        if rises.lifted:  # to the later stages, the rig rests
            point.load_n, point.torque_nm, point.state = 0.0, 0.0, None if point.state is None else State.PAUSED
        self.half_turns += turns
        point.half_turns, self._last = self.half_turns, point
        point.falling &= point.depth_m > deepest_m + _NEW_GROUND_M

        sank_m = point.depth_m - max(deepest_m, last.depth_m) if last else 0.0
        if silent and not point._returned:
            point.late = sank_m > 0.001 + 4 * quality.depth_m or (
                max(turns, counted * rises.lifted) > 0.05 and bool(working)
            )
        elif last:
            point.late |= sank_m > _LEAP_M or turns > _LEAP_HALF_TURNS
        rises.deepen(point)

        if not last or point.late or not self._holed(last, point):
            return [point]
        count = quality.count(point.t - last.t)
        filled = [last.towards(point, i / count) for i in range(1, count)]
        for each in filled:
            each.filled = True
        return [*filled, point]

    def _holed(self, last: Point, point: Point) -> bool:
        return point.t - last.t >= max(2.5 * self._quality.pace_s, 0.16)

    def _turns(self, point: Point) -> float:
        """Those made in the ground since the last point. A rod that springs back is not counted twice."""
        back, self._reading = self._reading - point.half_turns, point.half_turns
        driving = (self._working(point) or _may_drive_unseen(self._profile, point)) and not self._rises.up
        self._backward = self._backward + back if driving and 0 <= back < _LEAP_HALF_TURNS else 0.0
        self._backward_from_m = self._backward_from_m if self._backward else point.depth_m
        advances = point.depth_m > self._backward_from_m + _NEW_GROUND_M
        if self._backward > (_SPRING_HALF_TURNS if advances else _RESET_HALF_TURNS):
            point.fault = point.fault or "turns"
            point.late |= advances
        if point.half_turns < self._counter - _RESET_HALF_TURNS or self._rises.lifted:
            self._counter = point.half_turns
        turns = max(point.half_turns - self._counter, 0)
        self._counter += turns
        return turns
