"""The ways in which one rig works the same test differently from another."""

import random
from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

from daq.live.timeline import LIFT_M, SINKING_MM_S
from daq.status import RigStatus, State
from estimators.readings.records import Phase, Record, Records
from firmware_sim.machine.controller import Controller

_STROKE_S = 0.25  # to lift the rod, or to lower it


@dataclass(frozen=True)
class Habits:
    idle_s: float = 0.0
    """At rest before the first step."""
    rpm: float = 25.0
    pause_s: float = 0.0
    """With the rod still, before each step."""
    ramp_s: float = 0.0
    """For the load to go from one step to the next, in a straight line."""
    load_gain: float = 1.0
    overshoot_mm: float = 0.0
    """The most by which a segment runs past its end; the least is a quarter of it."""
    friction: bool = True
    holds_load: bool = False
    """The load stays on through the friction turn."""
    lifts_first: bool = False
    """It lifts, turns and lowers one after the other, and not while turning."""
    bend: float = 0.0
    """From 0 to 1: how much faster than its mean a load step penetrates at first."""
    rod_change_s: float = 8.0


class _Move(NamedTuple):
    """A stretch of time. ``start`` has the load and torque that hold through it."""

    start_s: float
    seconds: float
    start: RigStatus
    sink_m: float
    half_turns: float
    load_before_n: float
    load_since_s: float


class HabitualController(Controller):
    """Works through ``records`` with ``habits``. Its own ``records`` are what it really did."""

    def __init__(self, records: Records, habits: Habits, seed: int = 0) -> None:
        super().__init__(Records.of(_as_worked(records, habits, random.Random(seed))))
        self._habits, self.duration_s = habits, 0.0
        self._moves: list[_Move] = []
        self._now = RigStatus(sounding_id=self.sounding_id, segment=1)
        self._load = (0.0, 0.0)
        self._move(State.IDLE, habits.idle_s, 0.0)
        for record in self.records:
            self._work(record)
        self._move(State.FINISHED, 0.0, 0.0)
        self._starts = [move.start_s for move in self._moves]

    def _work(self, record: Record) -> None:
        habits, turning_s = self._habits, record.half_turns * 30 / self._habits.rpm
        if record.phase == Phase.FRICTION:
            load_n, share = self._now.load_n * habits.holds_load, 0.0 if habits.lifts_first else 0.1
            self._now = self._now._replace(load_step=0)
            for part, sink_m in ((share, -LIFT_M), (1 - 2 * share, 0.0), (share, LIFT_M)):
                seconds = part * turning_s or _STROKE_S
                self._move(State.FRICTION, seconds, load_n, record.torque_nm, sink_m, part * record.half_turns)
            return
        if record.segment != self._now.segment:
            self._now = self._now._replace(segment=record.segment, load_step=0)
            if record.segment % 4 == 1:
                self._move(State.PAUSED, habits.rod_change_s, 0.0)
        self._now = self._now._replace(load_step=(self._now.load_step + 1) * (record.phase == Phase.LOAD))
        if record.phase == Phase.LOAD:
            self._move(State.LOAD, habits.pause_s, record.load_n)
        seconds = turning_s or record.penetration_mm / SINKING_MM_S
        sink_m = record.penetration_mm / 1000
        self._move(State(record.phase), seconds, record.load_n, record.torque_nm, sink_m, record.half_turns)

    def _move(
        self, state: State, seconds: float, load_n: float, torque_nm: float = 0, sink_m: float = 0, turns: float = 0
    ) -> None:
        if load_n != self._now.load_n:
            self._load = self._now.load_n, self.duration_s
        now = self._now._replace(state=state, load_n=load_n, torque_nm=torque_nm * (turns > 0))
        self._moves.append(_Move(self.duration_s, seconds, now, sink_m, turns, *self._load))
        self._now = now._replace(depth_m=now.depth_m + sink_m, half_turns=now.half_turns + turns)
        self.duration_s += seconds

    def status(self) -> RigStatus:
        habits, move = self._habits, self._moves[bisect_right(self._starts, self.time_s) - 1]
        start, part = move.start, min((self.time_s - move.start_s) / (move.seconds or 1), 1)
        ramp = min((self.time_s - move.load_since_s) / habits.ramp_s, 1) if habits.ramp_s else 1
        bend = habits.bend * (start.state == State.LOAD)
        return start._replace(
            depth_m=start.depth_m + move.sink_m * part * (1 + bend * (1 - part)),
            load_n=move.load_before_n + ramp * (start.load_n - move.load_before_n),
            half_turns=start.half_turns + move.half_turns * part,
            clock_ms=round(self.time_s * 1000),
        )


def _as_worked(records: Records, habits: Habits, chance: random.Random) -> list[Record]:
    """A segment that ends deeper leaves the next that much less to go."""
    worked, over_mm = [], 0.0
    for number in dict.fromkeys(records.segment.tolist()):
        own = [record for record in records if record.segment == number]
        driven = [record for record in own if record.phase != Phase.FRICTION]
        total_mm = sum(record.penetration_mm for record in driven)
        before_mm, over_mm = over_mm, chance.uniform(0.25, 1) * habits.overshoot_mm * (len(driven) < len(own))
        scale = max(total_mm + over_mm - before_mm, 0) / total_mm if total_mm > 200 else 1.0
        worked += [
            record._replace(
                load_n=round(record.load_n * habits.load_gain), penetration_mm=record.penetration_mm * scale
            )
            for record in (own if habits.friction else driven)
        ]
    return worked
