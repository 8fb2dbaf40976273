"""A logged sounding laid out in time, with the present values that lay between its records."""

import math
from bisect import bisect_right
from itertools import accumulate

from daq.status import RigStatus, State
from estimators.readings.records import Phase, Record, Records

HALF_TURN_S = 1.2  # 25 rpm
SINKING_MM_S = 100.0
LIFT_M = 0.01
_PAUSE_S = 5.0  # a record that took this much longer than its work began with a pause
_LONGEST_PAUSE_S = 120.0


def working_time_s(half_turns: float, penetration_mm: float) -> float:
    """How long a record's work takes at a usual pace."""
    return max(half_turns * HALF_TURN_S, penetration_mm / SINKING_MM_S, 0.05)


class Timeline:
    """Time 0 is the start of the first record. Logged times set the pace where there are any."""

    def __init__(self, records: Records) -> None:
        self.records: list[Record] = list(records)
        self.ends: list[float] = []
        self._starts: list[float] = []
        self._steps: list[int] = []
        before = None
        for record in self.records:
            work = took = working_time_s(record.half_turns, record.penetration_mm)
            if before and before.time_s is not None and record.time_s is not None and record.time_s > before.time_s:
                took = min(record.time_s - before.time_s, work + _LONGEST_PAUSE_S)
            self.ends.append(self.duration_s + took)
            self._starts.append(self.ends[-1] - (work if took > work + _PAUSE_S else took))
            self._steps.append(
                (self._steps[-1] if before and before.segment == record.segment else 0) + (record.phase == Phase.LOAD)
            )
            before = record
        self._depths = [0.0, *accumulate(r.penetration_mm / 1000 * (r.phase != Phase.FRICTION) for r in self.records)]
        self._turns = [0.0, *accumulate(r.half_turns for r in self.records)]
        first = self.records[0].time_s if self.records else None
        self._clock_s = 0.0 if first is None else max(first - self.ends[0], 0)

    @property
    def duration_s(self) -> float:
        return self.ends[-1] if self.ends else 0.0

    def completed(self, time_s: float) -> int:
        """How many records are finished at ``time_s``."""
        return bisect_right(self.ends, time_s)

    def status(self, time_s: float) -> RigStatus:
        """The present values at ``time_s``."""
        done = self.completed(time_s)
        clock_ms = round((self._clock_s + min(time_s, self.duration_s + 1e6)) * 1000)
        still = RigStatus(
            State.FINISHED, 0, 0, done, self._depths[done], half_turns=self._turns[done], clock_ms=clock_ms
        )
        if done == len(self.records):
            return still._replace(segment=self.records[-1].segment if done else 0)
        record, start = self.records[done], self._starts[done]
        if time_s < start - 1e-9:
            return still._replace(state=State.PAUSED if done else State.IDLE, segment=record.segment)
        part = (time_s - start) / (self.ends[done] - start)
        lifted = record.phase == Phase.FRICTION
        return still._replace(
            state=State(record.phase),
            depth_m=still.depth_m
            + (-LIFT_M * min(1, 10 * part, 10 - 10 * part) if lifted else part * record.penetration_mm / 1000),
            load_n=record.load_n,
            load_step=min(self._steps[done], 7) if record.phase == Phase.LOAD else 0,
            torque_nm=record.torque_nm
            * (1 + 0.06 * math.sin(4 * math.pi * part)),  # a ripple whose mean is the record's
            half_turns=still.half_turns + part * record.half_turns,
            segment=record.segment,
        )
