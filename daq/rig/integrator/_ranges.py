"""A value that no rig could give is a missed sample, for however long it lasts."""

from collections import deque
from operator import attrgetter

from daq.rig.description import RigProfile
from daq.rig.integrator._depth_sensor import DepthSensor, between_s
from daq.rig.integrator.conditioning import Point, middle
from daq.status import Sample

FIELDS = {"depth": "depth_m", "load": "load_n", "torque": "torque_nm", "turns": "half_turns"}
_VALUES = attrgetter(*FIELDS.values())
_SHORTEST_S, _SLOWEST_REFRESH_S = 0.05, 0.5


class Ranges:
    """Names the channel in the ``fault`` of such a point, and gives it the last value that was believed. Once that is
    too old to bridge, a load or a torque reads 0, as a dead sensor does: it must not show that the rig still works.
    """

    def __init__(self, profile: RigProfile) -> None:
        self._limits = {name: profile._plausible(name) for name in FIELDS}
        self._depth = DepthSensor(profile)
        self._before: dict[str, float] = {}
        self._believed: dict[str, float] = {}
        self._believed_t, self._longest_s = dict.fromkeys(FIELDS, 0.0), profile.max_gap_s
        self._stuck: dict[str, float] = {}
        self._last = self._changed = Point(0, 0, 0, 0, 0)
        self._refreshes_s: deque[float] = deque(maxlen=25)

    def holds(self, sample: Sample, *names: str) -> bool:
        """Whether every channel, or each that is named, is in its range."""
        return all(self._limits[name].holds(getattr(sample, FIELDS[name])) for name in names or FIELDS)

    def check(self, point: Point, begun: bool) -> None:
        """Until the sounding has ``begun``, a sensor may be set to zero, and no rate is too high."""
        values = dict(zip(FIELDS, _VALUES(point), strict=True))
        seconds = self._age_s(point, values != self._before)
        for name, value in values.items():
            limits, before = self._limits[name], self._before.get(name, value)
            rate = (value - before) / seconds if begun else 0.0
            leaps = abs(rate) > limits.rate
            if name == "depth":
                sound = self._depth.holds(point, rate, leaps)
            else:
                sound = self._moves_on(name, value, before, leaps)
            if sound and limits.holds(value):
                self._believed[name], self._believed_t[name] = value, point.t
            else:
                dead = name in ("load", "torque") and point.t - self._believed_t[name] > self._longest_s
                point.fault = point.fault or name
                setattr(point, FIELDS[name], 0.0 if dead else self._believed.get(name, 0.0))
        self._before = values

    def _age_s(self, point: Point, changed: bool) -> float:
        """How old the values before ``point`` may be: a controller may refresh them less often than they are read.

        Values that stand for longer than two refreshes show only that the rig stands.
        """
        since_s, stood_s = between_s(self._last, point), between_s(self._changed, point)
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
