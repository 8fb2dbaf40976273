"""Whether the depth has leapt, dropped out or frozen, and when it is believed again."""

from collections import deque
from typing import NamedTuple

from daq.rig.description import RigProfile
from daq.rig.integrator._cross_checks import LOAD_N
from daq.rig.integrator.conditioning import Point

_UNSEEN_M_S = 0.3  # how fast the rod may have gone on, either way, while its depth was not believed
_SLACK_M, _ALIVE_M, _FALL_M = 0.05, 0.01, 1.5
_SUDDEN_M, _AT_ONCE_S = 0.08, 0.3  # from one sample to the next
_LIFT_M_S, _NEARLY = 1.5, 0.75  # no rod rises so fast, though a controller may set back that share of a rod or more
_REVERSALS, _STANDS = 20, 4  # a reading jitters if it has turned back so often, and never stood for so many samples
_FROZEN_S, _FROZEN_HALF_TURNS = 0.8, 2.0


class _Seen(NamedTuple):
    t: float = 0.0
    time_s: float = 0.0
    depth_m: float = 0.0
    half_turns: float = 0.0


def between_s(before: Point | _Seen, after: Point) -> float:
    """A point's ``t`` leaves out a long silence, and its ``time_s`` the pace of a fast simulator."""
    return max(after.t - before.t, abs(after.time_s - before.time_s))


class _Standstill:
    """A reading that does not change while the rig works. Only if it used to jitter can that be told from refusal."""

    def __init__(self) -> None:
        self.since = _Seen()
        self._samples = self._reversals = 0
        self._step_m, self._quiet = 0.0, False

    def turned(self, seen: _Seen) -> bool:
        return self._samples >= _STANDS and seen.half_turns - self.since.half_turns >= _FROZEN_HALF_TURNS

    def frozen(self, seen: _Seen, load_n: float) -> bool:
        pressed = self._samples >= 2 * _STANDS and load_n >= LOAD_N and seen.t - self.since.t > _FROZEN_S
        return (pressed or self.turned(seen)) and self._reversals >= _REVERSALS and not self._quiet

    def add(self, seen: _Seen, believed: bool) -> None:
        if not (step_m := seen.depth_m - self.since.depth_m):
            self._samples += 1
            return
        self._quiet |= believed and self._samples >= _STANDS
        self._reversals += step_m * self._step_m < 0
        self.since, self._samples, self._step_m = seen, 0, step_m


class DepthSensor:
    """After a leap the depth is believed again when a sudden step brings it to where the rod could be. So it is when
    it runs on from where it landed, if it may be true there. A stuck reading never runs on.
    """

    def __init__(self, profile: RigProfile) -> None:
        self._rod_m, self._possible = profile.rod_length_m or 0.0, profile._plausible("depth").holds
        self._last = self._believed = _Seen()
        self._standstill = _Standstill()
        self._strides_m: deque[float] = deque(maxlen=4)
        self._off = self._frozen = self._stepped = self._may_have_fallen = self._may_run_on = False
        self._stuck_m: float | None = None
        self._set_back_m: tuple[float, float] | None = None  # from where and to where, until it runs on

    def holds(self, point: Point, speed_m_s: float, leaps: bool) -> bool:
        """``speed_m_s`` is how fast it came down to here, and it ``leaps`` if no rig is so fast."""
        last, seen = self._last, _Seen(point.t, point.time_s, point.depth_m, point.half_turns)
        moved_m, stride_m = seen.depth_m - self._believed.depth_m, max(self._strides_m, default=0.0)
        sudden = not abs(seen.depth_m - last.depth_m) <= (0.0 if self._frozen else _SUDDEN_M)
        drops_out = sudden and -speed_m_s > _LIFT_M_S and stride_m < _SLACK_M / 2 and not self._nearly_a_rod(moved_m)
        if sudden and self._set_back_m and abs(seen.depth_m - self._set_back_m[0]) < 2 * _SLACK_M:
            self._off, point.late, point._returned = False, True, True
        elif leaps and self._rod_m and -_SLACK_M < moved_m + self._rod_m < _SLACK_M + 3 * stride_m:
            self._off = self._frozen = False  # a controller may set its depth back for a new rod
        elif self._off and (leaps or (sudden and not self._stepped)):
            self._may_have_fallen |= not self._stepped
            self._stepped, self._frozen = True, False  # it may have landed on a spike, so the next point is judged
        elif self._off:
            self._off = not self._comes_back(point, moved_m)
        elif leaps or drops_out:
            self._off, self._stepped, self._stuck_m = True, True, None
            self._may_have_fallen = stride_m > _SLACK_M / 2 or not self._possible(last.depth_m)
            self._may_run_on = not leaps or self._may_be_true(point)
        elif seen.depth_m == self._believed.depth_m == last.depth_m and self._standstill.frozen(seen, point.load_n):
            self._off, self._frozen, self._stepped, self._stuck_m = True, True, False, None
            self._believed, self._may_run_on = self._standstill.since, False
        self._last = seen
        self._standstill.add(seen, not self._off and self._possible(last.depth_m))
        self._strides_m.append(0.0 if self._off else moved_m)
        if not self._off and self._possible(seen.depth_m):
            self._believe(seen)
        return not self._off

    def _may_be_true(self, point: Point) -> bool:
        """Whether the leap to here may have ended a freeze or a dropout, or be to zero, where the head will soon be."""
        was_dead = self._standstill.turned(self._last) or not self._last.depth_m
        caught_up = was_dead and self._reaches(point, self._standstill.since, _SLACK_M)
        return caught_up or (bool(self._rod_m) and not point.depth_m)

    def _believe(self, seen: _Seen) -> None:
        """A dropout at the end of the stroke looks like a setting back, so that is remembered until it runs on."""
        before, self._believed = self._believed, seen
        if self._nearly_a_rod(seen.depth_m - before.depth_m) and seen.t - before.t < _AT_ONCE_S:
            self._set_back_m = before.depth_m, seen.depth_m
        elif self._set_back_m and abs(seen.depth_m - self._set_back_m[1]) > _ALIVE_M:
            self._set_back_m = None

    def _comes_back(self, point: Point, moved_m: float) -> bool:
        stepped, self._stepped = self._stepped, False
        moved_on = self._stuck_m is None or not abs(point.depth_m - self._stuck_m) < _ALIVE_M
        if stepped:
            self._stuck_m = point.depth_m
            return moved_on and self._reaches(point, self._believed, _FALL_M if self._may_have_fallen else _SLACK_M)
        set_back = self._rod_m / 2 < -moved_m < self._rod_m + _SLACK_M
        arrives = self._set_back_m is not None and abs(moved_m) < _SLACK_M  # the head has now risen in earnest
        return moved_on and not self._frozen and (set_back or arrives or self._may_run_on)

    def _nearly_a_rod(self, moved_m: float) -> bool:
        return 0 < _NEARLY * self._rod_m < -moved_m

    def _reaches(self, point: Point, known: _Seen, slack_m: float) -> bool:
        """Whether the rod could have come here from where it was ``known`` to be, with a rod added or not."""
        moved_m = point.depth_m - known.depth_m
        return min(abs(moved_m), abs(moved_m + self._rod_m)) <= slack_m + _UNSEEN_M_S * between_s(known, point)
