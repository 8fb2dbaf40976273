"""What a controller says of the present moment."""

from enum import IntEnum
from typing import NamedTuple

_OFF_SCALE = 1e13
"""What a sensor that gives no number is taken to read."""


class State(IntEnum):
    """The three working states have the values of :class:`estimators.readings.records.Phase`."""

    IDLE = 0
    LOAD = 1
    RUNOUT = 2
    FRICTION = 3
    PAUSED = 4
    FINISHED = 5
    FAULT = 6


class RigStatus(NamedTuple):
    """Present values. Depth and half-turns count from the start of the sounding."""

    state: State = State.IDLE
    fault_code: int = 0
    sounding_id: int = 0
    records: int = 0
    depth_m: float = 0.0
    load_n: float = 0.0
    load_step: int = 0
    torque_nm: float = 0.0
    half_turns: float = 0.0
    segment: int = 0
    clock_ms: int = 0


class Sample(NamedTuple):
    """One reading from a controller that keeps no records, scaled and with its counters unwrapped."""

    time_s: float
    depth_m: float
    load_n: float
    torque_nm: float
    half_turns: float
    state: int | None = None
    segment: int | None = None
