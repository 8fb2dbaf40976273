"""The SWS log table."""

import numpy as np

from daq.formats import mapped_log, profile_table
from daq.formats.sds_log import self_sinking
from daq.formats.sheets.table import Columns, nullable
from daq.sounding import Event
from daq.words.i18n import N_
from estimators.readings.sws import Increment

_USUAL_M = 0.25


def read(table: Columns, start_depth_m: float) -> tuple[tuple[Increment, ...], list[Event]]:
    """The increments, checked, and remarks on them."""
    depth, load = table.numbers("depth"), table.numbers("load")
    length = np.diff(depth, prepend=start_depth_m)
    table.refuse(
        length <= 1e-6,
        "depth",
        N_("the depth goes backward here, or stands still; each row must end below the one before"),
    )
    table.refuse(
        length > 4.9,
        "depth",
        N_("{value} is far below the row before; write the unit in the header, as depth(cm), or give start_depth_m"),
    )
    table.refuse(
        load > 1.5,
        "load",
        N_("{value} is over the 1 kN of an SWS; write the unit in the header, as Wsw(N) or Wsw(kgf)"),
    )
    table.refuse(load < 0, "load", N_("{value} must not be negative; correct it"))

    counted, rate = (table.numbers(field, optional=True, special=self_sinking) for field in ("half_turns", "nsw"))
    if "half_turns" in table:
        counted = mapped_log.increments(table, "half_turns", counted)
    field = "half_turns" if "half_turns" in table else "nsw"
    turns = np.where(np.isnan(counted), (rate * length).round(9), counted)
    # Under less than 1 kN the rod is never turned, so a blank there can only mean none.
    turns = np.where(np.isnan(turns) & (load < 0.95), 0.0, turns)
    table.refuse(np.isnan(turns), field, N_("the value is missing; write 0 or 自沈 if the rod sank without turning"))
    table.refuse(turns < 0, field, N_("{value} must not be negative; correct it"))
    # Sheets often hold Nsw at a ceiling, and round it.
    wrong = (np.abs(rate - turns / length) > 1 + 0.1 * rate) & ~((rate >= 150) & (turns / length > rate))
    table.refuse(wrong, "nsw", N_("{value} does not agree with the half-turns over this depth; look for a missing row"))

    long = (length > max(_USUAL_M, np.median(length)) + 0.01) & ((turns > 0) | (np.arange(len(turns)) == 0))
    remarks = [
        Event("remark", "long_increment", ", ".join(str(table.lines[row]) for row in np.flatnonzero(long)[:5]))
    ] * bool(long.any())
    fines = nullable(profile_table.percentages(table, "fc"))
    return tuple(
        map(Increment, depth.tolist(), load.tolist(), turns.tolist(), profile_table.soil_names(table), fines)
    ), remarks
