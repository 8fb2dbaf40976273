"""Ground is measured once, on the way down. A rise of about a rod is a rod change, and any other is a lift."""

from collections import deque
from collections.abc import Callable
from itertools import pairwise
from math import remainder

from daq.rig.description import RigProfile
from daq.rig.integrator._cross_checks import _GRINDING_NM
from daq.rig.integrator.conditioning import Point, Quality, _may_drive_unseen, middle
from daq.status import State
from estimators.readings.records import SEGMENT_M

LIFT, ROD = "lift", "rod"
"""What the operator may say of a rise."""
NOTABLE_M = 0.1
"""No word settles a smaller rise, and none is asked for."""
ABOUT_A_ROD = 0.12
"""The share of its length by which a rise may differ from it."""
EMPTY_N = 200.0
"""An empty head weighs less."""
FRICTION_LIFT_M = 0.025
_RETRACTED_M, _REBOUND_M, _ON_LINE_M = 0.05, 0.03, 0.025
_ROD_CHANGE_S = 3.0  # none is made unseen in less
_FASTEST_M_S = 1.0  # a quicker rise is the sensor's
_FALLS_M_S = 0.7  # faster than a head is lowered
_JUST_NOW_S = 30.0
_STRAY_M, _STOPPED_S = 0.012, 1.2


class Rises:
    """Gives each point its depth below the surface, which stays at the bottom while the rod or the head is up."""

    def __init__(self, profile: RigProfile, quality: Quality, working: Callable[[Point], bool]) -> None:
        self.zero_m = self.deepest_m = 0.0
        """``zero_m`` is what the sensor would read at the surface, with the rods now on."""
        self.least_m = FRICTION_LIFT_M
        """A smaller rise is left to the later stages."""
        self.words: list[tuple[int, str]] = []
        """The operator's, each for the first rise that begins at or after a sample."""
        self.lifted = False
        """Whether what the rig does at the last point is done above the bottom, and so measures nothing."""
        self.began = self._began_before = -1
        """The sample at which the last notable rise began."""
        self.redriven_m = 0.0
        """The height of the present lift, once the rod is being driven from there."""
        self.rose_at_m, self.added = 0.0, False
        """Of the last notable rise: its depth, and whether it ended as a rod change."""
        self._rod_m, self._quality, self._working = profile.rod_length_m or 0.0, quality, working
        self._profile = profile
        self._recent: deque[float] = deque(maxlen=5)
        self._up: list[Point] = []  # the latest of this rise, as sampled
        self._peak_m = self._stride_m = self._highest_m = self._ended_t = 0.0
        self._first, self._sudden, self._fast_steps = 0, False, 0
        self._found_up = False  # the rise began unseen, and so may have begun deeper than is known
        self._last: Point | None = None

    @property
    def up(self) -> bool:
        return bool(self._up)

    @property
    def far_up(self) -> bool:
        """By more than a rebound."""
        return self.up and self.began == self._first

    @property
    def falls(self) -> bool:
        """Whether the rod has fallen for more samples than a spike lasts."""
        return self._fast_steps >= 3

    @property
    def said(self) -> str:
        """The operator's last word on the last notable rise."""
        return next((word for index, word in reversed(self.words) if self._began_before < index <= self.began), "")

    def in_question(self) -> int | None:
        """The sample at which the rise under way began, or one that ended just now."""
        if self._up:
            return self._first
        return self.began if self._last and self.began >= 0 and self._last.t - self._ended_t < _JUST_NOW_S else None

    def ends_a_segment(self, depth_m: float) -> bool:
        """Whether a head that stands there is on a 25 cm line short of its stroke. An empty one goes on to the end."""
        short = self._rod_m and abs(remainder(depth_m, self._rod_m)) > NOTABLE_M
        return bool(short) and abs(remainder(depth_m, SEGMENT_M)) < _ON_LINE_M

    def depth_m(self, point: Point) -> float:
        """``point`` is on the sensor's scale, and may be made ``late``."""
        last, self._last, self.lifted = self._last, point._copy(), False
        if point._returned and not self._up:
            self.zero_m += self._rod_m
        depth_m, noise_m = point.depth_m - self.zero_m, self._quality.depth_m
        fast = last and point.depth_m - last.depth_m > _FALLS_M_S * (point.t - last.t)
        self._fast_steps = self._fast_steps + 1 if fast else 0
        at_the_top = self._at_the_top(depth_m)  # as a controller sets it back
        unseen = last and point.late and self._rod_m and (at_the_top or abs(point.time_s - last.time_s) > _ROD_CHANGE_S)
        if last and not at_the_top and not point.segment and abs(point.time_s - last.time_s) < _JUST_NOW_S:
            unseen = unseen and not _RETRACTED_M < self.deepest_m - depth_m < self._rod_m / 2  # a lift is likelier
        if unseen and not self.redriven_m and (rods := self._rods_unseen(point, depth_m)) is not None:
            return self._come_down(point, rods * self._rod_m)
        if self._up and depth_m >= self.deepest_m - 0.0005 - 2 * noise_m:
            point.late |= self._sudden  # the bottom itself may be false
            return self._come_down(point, 0.0)
        if not self._up:
            least_m = NOTABLE_M if point.state == State.FRICTION else self.least_m + 4 * noise_m
            if last is None or depth_m > self.deepest_m - least_m:
                return depth_m
            self._first, self._highest_m, self._found_up = point.index, point.depth_m, point.late
            fastest_m = max(_RETRACTED_M, _FASTEST_M_S * (point.t - last.t))
            self._sudden = not point.late and last.depth_m - point.depth_m > fastest_m
            moved_m = point.depth_m + self._rod_m - last.depth_m  # on to the end of the stroke, between two samples
            if self._sudden and self._rod_m and (last.falling or point.falling or moved_m < _REBOUND_M):
                self._peak_m = self.deepest_m = max(depth_m + self._rod_m, self._peak_m)
        return self._while_up(point, depth_m)

    def deepen(self, point: Point) -> None:
        """Take the point once it has its depth below the surface. Jitter makes the deepest about one σ too deep."""
        if point.late:
            self._recent.clear()
        self._recent.append(point.depth_m)
        if self._up:
            return
        self.deepest_m = max(self.deepest_m, middle(self._recent))
        if (peak_m := point.depth_m - 2 * self._quality.depth_m) <= self._peak_m:
            return
        pace_m = middle([max(after - before, 0) for before, after in pairwise(self._recent)] or [0.0])
        if (peak_m := min(peak_m, self.deepest_m + min(0.003 + 4 * pace_m, 0.025))) > self._peak_m:
            self._peak_m, self._stride_m = peak_m, min(peak_m - self._peak_m, 0.01)  # smoothing would clip a peak

    def _at_the_top(self, depth_m: float) -> bool:
        """Of the head's stroke."""
        return bool(self._rod_m) and abs(remainder(depth_m, self._rod_m)) < _REBOUND_M

    def _come_down(self, point: Point, added_m: float) -> float:
        if self.far_up:
            self._ended_t, self.added = point.t, bool(added_m)
        self.zero_m, self._up, self.redriven_m = self.zero_m - added_m, [], 0.0
        return point.depth_m - self.zero_m

    def _rods_unseen(self, point: Point, depth_m: float) -> float | None:
        """In a silence, the head can only have gone up by whole rods. None if it may be on its way up."""
        rod = self._rod_m
        rods = max(-((depth_m - self.deepest_m + _RETRACTED_M) // rod), 0)
        if point.segment:
            rods = max(rods, round(((point.segment - 0.5) * SEGMENT_M - depth_m) / rod))
        depth_m += rods * rod
        at_an_end = abs((depth_m + 0.025) % SEGMENT_M - 0.025) < 0.025 and not self._up
        return (
            rods if self._working(point) or depth_m < self.deepest_m + _RETRACTED_M or not rods or at_an_end else None
        )

    def _while_up(self, point: Point, depth_m: float) -> float:
        quality = self._quality
        self._up = up = [*self._up[-quality.count(1.5, 8) :], point._copy()]
        spans = (up[max(i - 4, 0) : i + 1] for i in range(min(4, len(up) - 1), len(up)))
        top_m = min(middle([each.depth_m for each in span]) for span in spans)
        self._highest_m = min(self._highest_m, top_m)
        raised_m = self._peak_m + self.zero_m - top_m
        if raised_m > self.redriven_m + NOTABLE_M:  # it was on its way up after all
            self.redriven_m = 0.0
        if raised_m >= NOTABLE_M and self.began != self._first:
            self._began_before, self.began, self.rose_at_m = self.began, self._first, self.deepest_m

        rising = point.depth_m < up[max(len(up) - 5, 0)].depth_m - 0.002 - 4 * quality.depth_m
        turning = point.half_turns != up[-3:][0].half_turns or point.torque_nm > _GRINDING_NM  # the counter may be dead
        moves = len(up) >= 5 and not rising and (turning or point.depth_m > top_m + 0.002 + 5 * quality.depth_m)
        driven = moves and (all(map(self._working, up[-3:])) or (turning and _may_drive_unseen(self._profile, point)))
        driven |= self.falls
        # It turns its way down with no load: the load cell may be dead.
        screwed = moves and turning and point.depth_m > self._highest_m + NOTABLE_M
        stopped = point.t - up[0].t > _STOPPED_S and abs(point.depth_m - up[0].depth_m) < 0.001 + 3 * quality.depth_m
        screwed |= stopped and self.ends_a_segment(point.depth_m - self._highest_m)  # or it sinks to a line
        screwed &= point.state is None  # a state would have said so
        screwed &= abs(raised_m - self._rod_m) > _REBOUND_M  # or the head only went higher to take the new rod
        from_m = self.redriven_m or (self._peak_m + self.zero_m - self._highest_m if screwed else raised_m)
        if turning and stopped and all(map(self._working, up)) and raised_m < _STRAY_M:
            self._peak_m = self.deepest_m = depth_m  # the bottom was a stray reading
            self._recent.clear()
            return self._come_down(point, 0.0)
        short = self._rod_m / 2 < from_m < (1 - ABOUT_A_ROD) * self._rod_m
        if short and self._found_up and self._at_the_top(top_m - self.zero_m):
            from_m, point.late = self._rod_m, point.late or driven
        if (added_m := self._added_m(from_m)) is None:
            self.lifted, self.redriven_m = True, self.redriven_m or raised_m * driven
            return self._peak_m
        if not (driven or screwed):
            return min(depth_m + added_m, self._peak_m + 0.025 * (point.load_n >= EMPTY_N))
        point.late |= bool(self.redriven_m) or not driven  # it was taken for a lift until now
        if len(up) > 4 and not any(map(self._working, up[:-3])):  # or it was already screwing in, with no load seen
            sank_m, turned = up[-4].depth_m - top_m, up[-4].half_turns - up[0].half_turns
            point.late |= turned > 0.5 and sank_m > 0.003 + 4 * quality.depth_m
        return self._come_down(point, added_m)

    def _added_m(self, raised_m: float) -> float | None:
        """The length of rod that a rise makes room for; None if it is a lift. A whole rod is known exactly, so that no
        error adds up.
        """
        said, rod = self.said if self.began == self._first else "", self._rod_m
        whole_m = max(round(raised_m / rod), 1) * rod if rod else 0.0
        about_m = rod / 2 if self._sudden else ABOUT_A_ROD * rod  # only a controller sets the depth back so far at once
        if said == LIFT or (said != ROD and abs(raised_m - whole_m) >= about_m):
            return None
        short_m = 0.003 + 4 * self._quality.depth_m + self._stride_m + 0.025 * (len(self._up) < 8)
        exact = bool(rod) and (-short_m < raised_m - whole_m < _REBOUND_M or (self._sudden and said != ROD))
        return whole_m if exact else raised_m
