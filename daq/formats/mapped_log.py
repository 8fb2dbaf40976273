"""An SDS log in a maker's own layout: cumulative values, depth in place of segment, no phase column."""

from typing import TYPE_CHECKING

import numpy as np

from daq.formats import sds_log
from daq.formats.sheets.columns import squeeze
from daq.formats.sheets.table import Columns
from daq.words.i18n import N_, _
from estimators.arrays import Bools, Floats, Ints
from estimators.readings.records import Phase, Records
from estimators.readings.sws import FULL_LOAD_N

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

_FULL_MM, _NEARLY_FULL_MM, _LIFT_MM = 249.5, 200.0, 20.0
_UNLOADED_N, _NEW_STEP_N = 100.0, 60.0


def increments(table: Columns, field: str, values: Floats, segment: Ints | None = None) -> Floats:
    """Undo a running total, if the heading or the mapping says that ``field`` is one."""
    if not (cumulative := table._cumulative(field)):
        return values
    steps = _steps(values)
    return (
        np.where(np.diff(segment, prepend=0) != 0, values, steps)
        if cumulative == "segment" and segment is not None
        else steps
    )


def _steps(totals: Floats) -> Floats:
    """A blank stays one, and adds nothing."""
    steps, given = totals.copy(), ~np.isnan(totals)
    steps[given] = np.diff(totals[given], prepend=0).round(9)
    return steps


def read(table: Columns, mapping: "Mapping", start_depth_m: float) -> Records:
    """The records, with whatever the file lacks worked out from what it has."""
    load = table.numbers("load")
    segment = sds_log.whole_numbers(table, "segment", sds_log.MAX_SEGMENT) if "segment" in table else None
    meanings = sds_log.PHASES | {squeeze(word): sds_log.PHASES[phase] for word, phase in mapping.phases.items()}
    phase = np.array(table.words("phase", meanings)) if "phase" in table else None

    if "penetration" not in table:
        sink = _from_total(table, "depth", (table.numbers("depth") - start_depth_m) * 1000)
    elif mapping.columns["penetration"].cumulative == "sounding":
        sink = _from_total(table, "penetration", table.numbers("penetration"))
    else:
        sink = increments(table, "penetration", table.numbers("penetration"), segment)
    friction = (load < _UNLOADED_N) & (sink <= 0.5) & (sink >= -_LIFT_MM) if phase is None else phase == Phase.FRICTION
    sink = np.where(friction, 0.0, sink)
    if segment is None and load.max() > 110:  # lighter loads are in the wrong unit, which the later check reports
        segment = _segments(table, load, sink, friction)
    segment = np.ones(len(load), np.int64) if segment is None else segment
    if phase is None:  # the run-out is whatever follows the first record at full load
        full = load >= FULL_LOAD_N
        again = np.append(False, full[1:] & full[:-1] & (np.diff(segment) == 0))
        phase = np.where(friction, int(Phase.FRICTION), np.where(again, int(Phase.RUNOUT), int(Phase.LOAD)))
    turns = increments(table, "half_turns", table.numbers("half_turns", special=sds_log.self_sinking), segment)
    return sds_log.assemble(table, segment, phase, turns, sink)


def _from_total(table: Columns, field: str, total_mm: Floats) -> Floats:
    """Increments of the deepest point so far, so that the friction lift counts neither up nor down."""
    deepest = np.maximum.accumulate(np.maximum(total_mm, 0))
    table.refuse(
        total_mm < deepest - _LIFT_MM,
        field,
        N_("the depth goes backward here; sort the rows, and keep one sounding in a file"),
    )
    return np.diff(deepest, prepend=0).round(6)


def _segments(table: Columns, load: Floats, sink: Floats, friction: Bools) -> Ints:
    """A segment ends at 25 cm, and the load must start again there. Where the two disagree, rows are missing."""
    numbers, number, so_far, before = [], 1, 0.0, 0.0
    for row, (weight, step, lifted) in enumerate(zip(load.tolist(), sink.tolist(), friction.tolist(), strict=True)):
        if not lifted:
            lighter, heavier = weight < before - _NEW_STEP_N, weight > before + _NEW_STEP_N
            if (so_far >= _FULL_MM and heavier) or (lighter and so_far < _NEARLY_FULL_MM) or (row == 0 and step > 300):
                text = _(
                    "the load steps do not fit 25 cm segments here; look for missing "
                    "rows, and check the unit and start_depth_m"
                )
                raise table.error(row, "depth" if "depth" in table else "penetration", text)
            if so_far >= _FULL_MM or lighter or (so_far >= _NEARLY_FULL_MM and friction[row - 1]):
                number, so_far = number + 1, 0.0
            so_far, before = so_far + step, weight
        numbers.append(number)
    return np.array(numbers)
