"""Raw SDS records: one for each finished load step, run-out or friction turn."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from estimators.arrays import Floats, Ints

SEGMENT_M = 0.25


class Phase(IntEnum):
    LOAD = 1
    RUNOUT = 2
    FRICTION = 3


class Record(NamedTuple):
    """One record. ``k`` and ``segment`` count from 1; half-turns and penetration are increments."""

    k: int
    segment: int
    phase: int
    load_n: float
    torque_nm: float
    half_turns: float
    penetration_mm: float
    time_s: float | None = None


@dataclass(frozen=True, eq=False)
class Records:
    """Records in order, as columns with the fields of :class:`Record`. A missing time is NaN."""

    k: Ints
    segment: Ints
    phase: Ints
    load_n: Floats
    torque_nm: Floats
    half_turns: Floats
    penetration_mm: Floats
    time_s: Floats

    @classmethod
    def of(cls, rows: Iterable[tuple] = ()) -> "Records":
        """Build the columns from :class:`Record` rows."""
        table = np.array(list(rows), dtype=np.float64).reshape(-1, len(Record._fields)).T
        return cls(*table[:3].astype(np.int64), *table[3:])

    def __len__(self) -> int:
        return len(self.k)

    def __iter__(self) -> Iterator[Record]:
        *columns, times = [column.tolist() for column in vars(self).values()]
        return map(Record._make, zip(*columns, [None if t != t else t for t in times], strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Records) and list(self) == list(other)
