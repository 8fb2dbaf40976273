"""The stages that an SDS and an SWS share: from samples to the points at which new ground is measured."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from daq import _entries
from daq.rig.description import RigProfile
from daq.rig.integrator import _rises
from daq.rig.integrator._cross_checks import LOAD_N, CrossChecks
from daq.rig.integrator._pulling import Pulling
from daq.rig.integrator._ranges import Ranges
from daq.rig.integrator.conditioning import Conditioner, Point, _may_drive_unseen
from daq.rig.integrator.travel import Travel
from daq.sounding import Sounding
from daq.status import Sample

EVENT = "rise"
"""The operator's word on a rise is kept as such an event, with the number of a sample as its text."""
REFUSING_S = 10.0
"""A rig that works for so long with a failed sensor and no advance has met refusal."""
_REBOUND_M = 0.004
_BEGUN_BLIND = 3  # samples at work; a spike has at most two
_DOUBTFUL_M = 0.2, 0.4  # a lift that may have been a rod change: with a sensor on the head, and with none declared


def words(sounding: Sounding) -> list[tuple[int, str]]:
    events = _entries.standing(sounding).events
    return [(int(each.text), each.subject) for each in events if each.kind == EVENT and each.text.isdecimal()]


def cause(point: Point) -> str:
    """Of the gap before a late point."""
    failed = point.fault or point._mended
    return f"{failed}_sensor" if failed else "unresolved" if point.falling else "missed_samples"


class Course:
    """Take the conditioner's points through :meth:`add`, and what the operator should hear of from ``alerts``."""

    def __init__(self, profile: RigProfile, working: Callable[[Point], bool], sds: bool) -> None:
        self.alerts: list[tuple[str, str]] = []
        """Keys of :data:`daq.live.alerts.TEXTS`, with their texts."""
        self.conditioner = Conditioner(profile)
        self.quality = quality = self.conditioner.quality
        self.travel = Travel(profile, quality, lambda point: working(point) or self._checks.fault == "load")
        self.rises = self.travel._rises
        self.rises.least_m = _rises.FRICTION_LIFT_M if sds else _REBOUND_M
        self.pulled_m = 0.0
        """Once closed: the descent that was taken for the pulling of the rods."""
        self.last: Point | None = None
        """The last point that was given out."""
        self.count = 0
        """Of the samples."""
        self._profile, self.ranges = profile, Ranges(profile)
        self.pulling, self._checks = (
            Pulling(profile, quality, self.rises, sds),
            CrossChecks(profile, quality, working, sds),
        )
        self._lost_t: float | None = None
        self._blind = self._worked_blind = False
        self._driven_blind = 0
        self._ringing: set[str] = set()

    @property
    def depth_m(self) -> float:
        """The deepest that is not in doubt."""
        return self.rises.deepest_m - self.pulling.held_m - self.pulled_m

    def condition(self, sample: Sample) -> list[Point]:
        """The points that are now ready for :meth:`add`."""
        self.count += 1
        return self._in_range(self.conditioner.add(sample))

    def flush(self) -> list[Point]:
        return self._in_range(self.conditioner.flush())

    def _in_range(self, points: Iterable[Point]) -> list[Point]:
        """Nothing can be made of a point with no depth."""
        found = []
        for point in points:
            self.ranges.check(point, self.travel.origin is not None)
            if point.fault == "depth":
                self._lost_t = point.t if self._lost_t is None else self._lost_t
                self._blind |= point.late or point.t - self._lost_t > self._profile.max_gap_s
                self._worked_blind |= self.travel._working(point) or _may_drive_unseen(self._profile, point)
                self._driven_blind += self.travel._working(point) or (point.state is None and point.load_n >= LOAD_N)
            else:
                if not self.travel.origin:  # then it matters only if the work began unseen, however briefly
                    self._blind = self._driven_blind >= _BEGUN_BLIND
                self._worked_blind, self._driven_blind = False, 0
                point._mended = "depth" if self._blind or point._returned else ""
                point.late, self._lost_t, self._blind = point.late or self._blind, None, False
                found.append(point)
            self.ring("depth_sensor", self._blind)
        return found

    def add(self, point: Point) -> list[Point]:
        self._checks.deaden(point)
        found = self._checked(self.travel.add(point))
        fault, height_m = self._checks.fault, self.rises.redriven_m
        if fault or self._ringing:
            for name in ("load", "torque", "turns"):
                self.ring(f"{name}_sensor", fault == name)
        doubtful = height_m >= _DOUBTFUL_M[not self._profile.rod_length_m] and not self.rises.said
        self.ring("lifted", doubtful, f"{100 * height_m:.0f}")
        self.ring("pulling", self.pulling.held_m >= _DOUBTFUL_M[1])
        return found

    def close(self) -> list[Point]:
        """The last points."""
        found = [*self._checked(self.travel.flush()), *self._checks.flush()]
        self.pulled_m += self.pulling.drop()
        self.last = found[-1] if found else self.last
        if self._worked_blind and self.last:  # however briefly, since nothing follows to bridge it
            self.ring("depth_sensor", True)
            found.append(replace(self.last, late=True, fault="depth"))
        return found

    def _checked(self, points: Iterable[Point]) -> list[Point]:
        found = [each for point in points for sure in self.pulling.add(point) for each in self._checks.add(sure)]
        self.last = found[-1] if found else self.last
        return found

    def ring(self, code: str, holds: bool, text: str = "") -> None:
        """Add an alert, if its condition has just begun to hold."""
        if holds and code not in self._ringing:
            self.alerts.append((code, text))
        (self._ringing.add if holds else self._ringing.discard)(code)

    def settle(self, word: str) -> tuple[int, float, bool]:
        """Take the operator's word on the rise under way, or one just made, or else the next.

        Returns the sample and the depth that it is for, and whether records were already made the other way.
        """
        rises, index = self.rises, self.rises.in_question()
        past = index is not None and not rises.up
        too_late = past and rises.added != (word == _rises.ROD)
        rises.words.append((self.count if index is None else index, word))
        return rises.words[-1][0], rises.rose_at_m if past else rises.deepest_m, too_late
