"""A head that comes down empty, to pull the next rod, adds no ground."""

from collections import deque

from daq.rig.description import RigProfile
from daq.rig.integrator._cross_checks import _GRINDING_NM, NO_LOAD_N
from daq.rig.integrator._rises import EMPTY_N, NOTABLE_M, ROD, Rises
from daq.rig.integrator.conditioning import Point, Quality, middle
from daq.status import State

_TURNED_HALF_TURNS, _STILL_S, _GAINED_M = 0.5, 1.0, 0.01
_REFUSED_HALF_TURNS, _ADVANCE_M = 30.0, 0.05  # at the top of its stroke, the head need not rise to pull


class Pulling:
    """After a rise or a refusal, points wait until the rig says that it is sounding. One that cannot say shows it: it
    loads or turns the rod, lets it fall, stops at a segment's end, or stops and goes on. What still waits at the end
    was the pulling of the rods.
    """

    def __init__(self, profile: RigProfile, quality: Quality, rises: Rises, sds: bool) -> None:
        self._quality, self._rises = quality, rises
        self._empty_n = EMPTY_N * (2 if sds else 1)  # an SDS soon turns under its first load, and so shows itself
        self._rod_m = profile.rod_length_m or 0.0
        self._tells = State.PAUSED in profile.state_codes().values()
        self._waiting: list[Point] = []
        self._shown = self._began = -1  # the rises that are settled, and seen
        self._from_m, self._stopped_m = 0.0, float("inf")
        self._marks = deque([Point(0, 0, 0, 0, 0)])  # each centimetre of the last few
        self._sure_m = 0.0

    @property
    def held_m(self) -> float:
        """The descent that is in doubt."""
        return max(self._rises.deepest_m - self._sure_m, 0.0) if self._waiting else 0.0

    def refused(self, point: Point) -> bool:
        """Whether the last few centimetres before ``point`` took as many turns as a refusal does."""
        return point.half_turns - self._marks[0].half_turns >= _REFUSED_HALF_TURNS

    def add(self, point: Point) -> list[Point]:
        rises = self._rises
        idle = rises.up and not self._waiting and point.load_n < EMPTY_N
        if not self._rod_m or (rises.began == self._shown and not self.refused(point)) or idle:
            return self._sure([point])
        if rises.began != self._began or not self._waiting:
            self._began, self._from_m, self._stopped_m = rises.began, point.depth_m, float("inf")
        self._waiting.append(point)
        if rises.far_up or not ((rises.said == ROD and rises.began != self._shown) or self._sounds()):
            return []
        self._shown, waiting, self._waiting = rises.began, self._waiting, []
        return self._sure(waiting)

    def _sure(self, points: list[Point]) -> list[Point]:
        self._sure_m = self._rises.deepest_m
        if points[-1].depth_m > self._marks[-1].depth_m + _GAINED_M:
            self._marks.append(points[-1])
            while self._marks[0].depth_m < points[-1].depth_m - _ADVANCE_M:
                self._marks.popleft()
        return points

    def drop(self) -> float:
        """Give up what waits, and return its length."""
        held_m, self._waiting = self.held_m, []
        return held_m

    def _sounds(self) -> bool:
        quality, point = self._quality, self._waiting[-1]
        if self._tells and point.state is not None:
            return point.state in (State.LOAD, State.RUNOUT, State.FRICTION)
        count = quality.count(_STILL_S, 5)
        recent, few = self._waiting[-count:], self._waiting[-5:]
        watched = len(recent) == count or point.load_n < NO_LOAD_N  # with no load, it had to stand to come this far
        still = watched and point.depth_m - recent[0].depth_m < 0.002 + 4 * quality.depth_m
        if still and point.depth_m > self._from_m + NOTABLE_M:
            self._stopped_m = min(self._stopped_m, point.depth_m)
        short = self.held_m > _GAINED_M and abs(self.held_m - self._rod_m) > NOTABLE_M
        return (
            (still and short and self._rises.ends_a_segment(point.depth_m))
            or point.depth_m > self._stopped_m + NOTABLE_M
            or (len(few) == 5 and middle([each.load_n for each in few]) >= self._empty_n + 2 * quality.load_n)
            or point.half_turns - recent[0].half_turns >= _TURNED_HALF_TURNS
            or (len(few) == 5 and middle([each.torque_nm for each in few]) > _GRINDING_NM)
            or (point.fault == "turns" and point.late)  # it runs backward as the rod advances
            or self._rises.falls
        )
