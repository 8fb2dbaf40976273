"""The channels check each other. Ground that is passed while one of them is wrong is not measured."""

import math
from collections import deque
from collections.abc import Callable
from itertools import islice
from operator import attrgetter

from daq.rig.description import RigProfile
from daq.rig.integrator.conditioning import Point, Quality, _may_drive_unseen, middle
from daq.status import State

TORQUE_NM, NO_TORQUE_NM = 1.5, 0.3
"""A rod has at least the first while it turns in the ground, above the reading at rest; a dead sensor under the
second.
"""
NO_LOAD_N, LOAD_N = 25.0, 100.0
"""Half the lightest step of an SWS; and a load that a dead cell's noise does not reach."""
LASTS_S, LASTS_IN_PLACE_S = 1.0, 3.0
"""For how long the channels must disagree. A rod that does not advance may only be wound up, so it is given longer."""
_PAUSE_S = 4.0  # between two steps, a torque that was missing has no chance to show itself
_STOP_S, _RELEASE_N = 0.5, 300.0
_EBB, _OVERDUE_HALF_TURNS = 0.85, 1.3
_FRICTION_TURNS, _LIFTED_M, _GRINDING_NM = 3.0, 0.01, 10.0
FROZEN_S, LIVELY_N, _LIVELY_NM = 2.0, 3.0, 0.1


class _Stillness:
    """Whether a reading with a noise of at least ``lively`` has frozen. One that has stood at ``level`` or more before,
    and gone on, is only quiet: what passes for its noise is the rig's work.
    """

    def __init__(self, field: str, level: float, lively: float) -> None:
        self.frozen = False
        self._read, self._level, self._lively = attrgetter(field), level, lively
        self._changed_t, self._noisy, self._quiet = 0.0, False, False
        self.frozen_at: float | None = None

    def add(self, before: Point, point: Point, quality: Quality, failed: bool) -> None:
        was, value = self._read(before), self._read(point)
        if value != was or point.late or point.filled or point.fault:
            stood = point.t - self._changed_t > _STOP_S > point.t - before.t and was >= self._level
            self._quiet |= stood and not failed
            self._changed_t, self._noisy = point.t, not self._quiet and self._read(quality) >= self._lively
        if value:  # while the rod is lifted, nothing is read
            stands = value == self.frozen_at or (self._noisy and point.t - self._changed_t > FROZEN_S / 2)
            self.frozen_at = value if stands else None
        self.frozen = value == self.frozen_at


class CrossChecks:
    """Holds points back while the channels disagree. If that lasts, they and all that follow have the channel in their
    ``fault``, until it comes back to life; and they are ``late`` wherever the rig gets on.
    """

    def __init__(self, profile: RigProfile, quality: Quality, working: Callable[[Point], bool], sds: bool) -> None:
        self.fault = ""
        self._quality, self._working, self._profile = quality, working, profile
        self._has_load, self._has_torque = "load" in profile.channels, "torque" in profile.channels
        self._needs_torque = sds and self._has_torque
        self._held: list[Point] = []
        self._recent: deque[Point] = deque(maxlen=200)
        self._counted_t, self._counts = -math.inf, deque[float](maxlen=5)
        self._uncounted_s, self._twisted_t = 0.0, -math.inf
        self._loaded_m, self._missed_m, self._resting_nm = 0.0, 0.0, math.inf
        self._load_n = self._torque_nm = 0.0
        self._out_of_range = self._slack = False
        self._load, self._torque = (
            _Stillness("load_n", LOAD_N, LIVELY_N),
            _Stillness("torque_nm", TORQUE_NM, _LIVELY_NM),
        )
        self._paused_s, self._unbroken = 0.0, False
        self._since_drop = self._since_release = 0  # points since the torque fell at once, and the load
        self._gripped = math.inf, 0.0

    @property
    def overdue(self) -> bool:
        """Whether the rod seems to have made over a half-turn since the last count. A coarse counter allows that."""
        return self._uncounted_s > _OVERDUE_HALF_TURNS * self._quality.half_turn_s

    def add(self, point: Point) -> list[Point]:
        """Take a point, and return those that are now ready."""
        before = self._recent[-1] if self._recent else point
        self._note(before, point)
        if self.fault:
            point.late |= self._gets_on(before, point)
            if point.fault or not (self._out_of_range or self._alive(before, point)):
                point.fault = self.fault
            else:
                point._mended, self.fault = self.fault, ""
            return [point]
        suspect = point.fault or self._suspect(point)
        paused = bool(self._held) and self._slack and self._torque_nm < TORQUE_NM and not suspect
        if not suspect and not (paused and point.t - self._held[0].t < _PAUSE_S and not point.late):
            return [*self.flush(), point]
        self._slack, self._paused_s = paused or suspect == "torque", self._paused_s + (point.t - before.t) * paused
        self._held.append(point)
        if paused or point.t - self._held[0].t - self._paused_s <= self._patience_s(point):
            return []
        if suspect == "turns" and not point.fault and point.state != State.RUNOUT and self._unwinds():
            return []
        held, self._held, self._paused_s = self._held, [], 0.0
        self.fault, self._out_of_range, self._missed_m = suspect, point.fault in ("load", "torque"), held[0].depth_m
        for earlier, each in zip([held[0], *held], held, strict=False):
            each.late |= self._gets_on(earlier, each)
            each.fault = suspect
        return held

    def deaden(self, point: Point) -> None:
        """Have a sensor that failed by freezing read 0, so that no earlier stage takes it for a rig at work."""
        if self.fault == "load" and point.load_n == self._load.frozen_at:
            point.load_n = 0.0
        if (self.fault == "torque" or not self._needs_torque) and point.torque_nm == self._torque.frozen_at:
            point.torque_nm = 0.0

    def flush(self) -> list[Point]:
        """What was held. A value that was out of range for so short a time is a hole that can be bridged."""
        held, self._held, self._paused_s = self._held, [], 0.0
        for point in held:
            point.fault, point.filled = "", point.filled or bool(point.fault)
        return held

    def _note(self, before: Point, point: Point) -> None:
        """Each mean is over as few points as its noise allows, and goes no further back than a drop."""
        quality = self._quality
        self._recent.append(point)
        self._since_release = 1 if before.load_n - point.load_n > _RELEASE_N else self._since_release + 1
        self._load_n = self._mean("load_n", min((quality.load_n / 8) ** 2, self._since_release))
        self._since_drop = 1 if before.torque_nm - point.torque_nm > _GRINDING_NM else self._since_drop + 1
        self._torque_nm = abs(self._mean("torque_nm", min((quality.torque_nm / NO_TORQUE_NM) ** 2, self._since_drop)))
        if self._torque_nm >= NO_TORQUE_NM + min(quality.torque_nm, 1) / 2:
            self._twisted_t = point.t
        if point.half_turns != before.half_turns:
            self._counted_t = point.t
            self._counts.append(min(point.half_turns - before.half_turns, 2.0))
        counted = point.half_turns != before.half_turns or point.late
        self._uncounted_s = 0.0 if counted else self._uncounted_s + (point.t - before.t) * self._should_turn(point)
        for reading in (self._load, self._torque):
            reading.add(before, point, quality, bool(self.fault))
        if self._load_n >= NO_LOAD_N or point.late or point is before:
            self._loaded_m = max(self._loaded_m, point.depth_m)
        # Only a rod that is pressed on what stopped it is driven on, turn after turn, at the same depth.
        torque_nm = self._gripped[1]
        driving = self._torque_nm >= max(torque_nm / 2, _GRINDING_NM) or point.state in (State.LOAD, State.RUNOUT)
        self._unbroken = (self._unbroken or self._load_n >= LOAD_N) and point.t - self._counted_t < _STOP_S
        driving |= self._unbroken and not self._has_torque and point.state is None
        if self._load_n >= LOAD_N:
            self._gripped = point.half_turns, self._torque_nm
        elif not driving or point.depth_m < self._loaded_m - self._gain_m:
            self._gripped = point.half_turns, torque_nm
        self._resting_nm = min(self._resting_nm, self._torque_nm)

    def _mean(self, field: str, count: float) -> float:
        values = list(map(attrgetter(field), islice(reversed(self._recent), max(round(count), 3))))
        return sum(values) / len(values)

    @property
    def _gain_m(self) -> float:
        """An advance that is not jitter."""
        return 0.003 + 4 * self._quality.depth_m

    @property
    def _twisted(self) -> bool:
        return self._has_torque and self._torque_nm > min(self._resting_nm, 2 * TORQUE_NM) + TORQUE_NM

    def _suspect(self, point: Point) -> str:
        quality = self._quality
        count = middle(self._counts or [2.0])  # until it is seen, it may be coarse
        due_s = 1.3 * count * quality.half_turn_s + 2 * quality.pace_s
        if self._uncounted_s > due_s and self._should_turn(point):
            return "turns"
        # After its friction turn the rod is set down with no load, on a bottom that the lift or a hole may have hidden.
        set_down_m = _LIFTED_M * (self._needs_torque and not self._twisted)
        unloaded = self._load_n < NO_LOAD_N and point.depth_m > self._loaded_m + set_down_m + self._gain_m
        grinding = point.half_turns > self._gripped[0] + _FRICTION_TURNS and point.t - self._counted_t <= due_s
        if self._has_load and (unloaded or self._load.frozen or grinding):
            return "load"
        runs_out = bool(self._held) and self._slack and _may_drive_unseen(self._profile, point)
        turning = point.t - self._counted_t <= due_s and (runs_out or (self._working(point) and self._load_n >= LOAD_N))
        turning &= point.depth_m > self._loaded_m - self._gain_m
        # The rod may have stopped since the last count of a coarse counter, so only a count with no torque tells.
        turning &= not quality.tick or self._counted_t > self._twisted_t + _STOP_S
        slack = self._twisted_t < point.t
        return "torque" if self._needs_torque and ((turning and slack) or self._torque.frozen) else ""

    def _should_turn(self, point: Point) -> bool:
        driving = self._working(point) or _may_drive_unseen(self._profile, point)
        return (self._twisted and driving and not self._torque.frozen) or point.state == State.RUNOUT

    def _patience_s(self, point: Point) -> float:
        if point.fault:
            return self._profile.max_gap_s
        first = self._held[0]
        advanced_m = first.depth_m + self._gain_m
        if point.depth_m < advanced_m:
            return LASTS_IN_PLACE_S
        # A friction turn under load has little torque, and ends with the rod set down again.
        in_place_s = next(each.t for each in self._held if each.depth_m >= advanced_m) - first.t if self._slack else 0.0
        return min(in_place_s + LASTS_S, LASTS_IN_PLACE_S)

    def _unwinds(self) -> bool:
        """Whether the torque has only ebbed while the points were held, as that of a wound-up rod does."""
        third = len(self._held) // 3
        parts = [self._held[i * third : (i + 1) * third] for i in range(3)]
        first, second, last = (middle([abs(each.torque_nm) for each in part] or [0.0]) for part in parts)
        return 0 < last < _EBB * second < _EBB**2 * first

    def _alive(self, before: Point, point: Point) -> bool:
        if self.fault == "turns":
            return point.half_turns > before.half_turns
        if self.fault == "torque":
            return self._torque_nm >= TORQUE_NM and bool(point.torque_nm) and not self._torque.frozen
        return self._load_n >= LOAD_N and point.load_n not in (before.load_n, 0)

    def _gets_on(self, before: Point, point: Point) -> bool:
        if point.depth_m > self._missed_m + self._gain_m:
            self._missed_m = point.depth_m
            return True
        working = self._working(point) or (self.fault == "load" and point.state is None)
        turns = (point.half_turns > before.half_turns and working) or point.fault == "turns"
        return turns or (self.fault == "turns" and self._should_turn(point))
