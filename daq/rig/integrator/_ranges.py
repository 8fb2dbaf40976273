"""A value that no rig could give is a missed sample, for however long it lasts."""

from collections import deque
from operator import attrgetter

from daq.rig.description import RigProfile
from daq.rig.integrator.conditioning import Point, middle
from daq.status import Sample

FIELDS = {"depth": "depth_m", "load": "load_n", "torque": "torque_nm", "turns": "half_turns"}
_VALUES = attrgetter(*FIELDS.values())
_SHORTEST_S, _SLOWEST_REFRESH_S = 0.05, 0.5
_UNSEEN_M_S = 0.3  # how fast the rod may have gone on, either way, while its depth was not believed
_SLACK_M, _ALIVE_M, _FALL_M = 0.05, 0.01, 1.5


class Ranges:
    """Names the channel in the ``fault`` of such a point, and gives it the last value that was believed."""

    def __init__(self, profile: RigProfile) -> None:
        self._limits = {name: profile._plausible(name) for name in FIELDS}
        self._rod_m = profile.rod_length_m or 0.0
        self._before: dict[str, float] = {}
        self._believed: dict[str, float] = {}
        self._stuck: dict[str, float] = {}
        self._last = self._changed = self._believed_at = Point(0, 0, 0, 0, 0)
        self._refreshes_s: deque[float] = deque(maxlen=25)
        self._strides_m: deque[float] = deque(maxlen=4)
        self._leapt = self._off = self._may_have_fallen = False
        self._landed_m = 0.0

    def holds(self, sample: Sample, *names: str) -> bool:
        """Whether every channel, or each that is named, is in its range."""
        return all(self._limits[name].holds(getattr(sample, FIELDS[name])) for name in names or FIELDS)

    def check(self, point: Point, begun: bool) -> None:
        """Until the sounding has ``begun``, a sensor may be set to zero, and no rate is too high."""
        values = dict(zip(FIELDS, _VALUES(point), strict=True))
        seconds = self._age_s(point, values != self._before)
        for name, value in values.items():
            limits, before = self._limits[name], self._before.get(name, value)
            leaps = begun and abs(value - before) > limits.rate * seconds
            sound = self._depth_holds(point, leaps) if name == "depth" else self._moves_on(name, value, before, leaps)
            if sound and limits.holds(value):
                self._believed[name] = value
            else:
                point.fault = point.fault or name
                setattr(point, FIELDS[name], self._believed.get(name, 0.0))
        if point.fault != "depth":
            self._believed_at = point
        self._before = values

    def _age_s(self, point: Point, changed: bool) -> float:
        """How old the values before ``point`` may be: a controller may refresh them less often than they are read.

        Values that stand for longer than two refreshes show only that the rig stands.
        """
        since_s, stood_s = _between(self._last, point), _between(self._changed, point)
        old_s = min(stood_s, 2 * middle(self._refreshes_s or [_SHORTEST_S])) if stood_s > since_s else 0.0
        if changed and stood_s < _SLOWEST_REFRESH_S:
            self._refreshes_s.append(stood_s)
        self._last, self._changed = point, point if changed else self._changed
        return max(since_s, old_s, _SHORTEST_S)

    def _moves_on(self, name: str, value: float, before: float, leaps: bool) -> bool:
        """A leap away from zero is not believed for as long as the channel sticks there."""
        if leaps and abs(value) > abs(before):
            self._stuck[name] = value
        elif self._stuck.get(name) != value:
            self._stuck.pop(name, None)
        return name not in self._stuck

    def _depth_holds(self, point: Point, leaps: bool) -> bool:
        """After a leap the depth is not believed, until another brings it to where the rod could be."""
        moved_m = point.depth_m - self._believed.get("depth", point.depth_m)
        if leaps:  # a controller may set its depth back for a new rod
            falls = max(self._strides_m, default=0.0) > _SLACK_M / 2
            self._may_have_fallen = falls or (self._off and not self._leapt)
            short_m = _SLACK_M + 3 * max(self._strides_m, default=0.0)
            self._leapt = self._off = not (self._rod_m and -_SLACK_M < moved_m + self._rod_m < short_m)
        elif self._off and (self._leapt or point.late):
            reach_m = (_FALL_M if self._may_have_fallen else _SLACK_M) + _UNSEEN_M_S * _between(
                self._believed_at, point
            )
            self._leapt, self._off = False, min(abs(moved_m), abs(moved_m + self._rod_m)) > reach_m
            self._landed_m = point.depth_m
        elif self._off and self._rod_m / 2 < -moved_m < self._rod_m + _SLACK_M:
            self._off = point.depth_m < self._landed_m + _ALIVE_M  # it was set back after all, and runs on from there
        self._strides_m.append(0.0 if self._off else moved_m)
        return not self._off


def _between(before: Point, after: Point) -> float:
    """In seconds. A point's ``t`` leaves out a long silence, and its ``time_s`` the pace of a fast simulator."""
    return max(after.t - before.t, abs(after.time_s - before.time_s))
