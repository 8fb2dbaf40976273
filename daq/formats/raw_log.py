"""A sounding's raw rows as a table that reads back with nothing lost."""

from typing import Any

import numpy as np

from daq.sounding import Sounding
from estimators.readings.boring import Layer
from estimators.readings.records import Phase, Record
from estimators.readings.sws import Increment

_PROFILE_ORDER = ("top_m", "bottom_m", "depth_m", "soil", "n", *Layer._fields[5:])


def table(sounding: Sounding) -> list[list[Any]]:
    """The header row and the data rows."""
    if sounding.kind == "sws":
        return [list(Increment._fields), *map(list, sounding.increments)]
    if sounding.kind == "boring":
        cells = [[getattr(layer, name) for name in _PROFILE_ORDER] for layer in sounding.layers]
        return [
            list(_PROFILE_ORDER),
            *[[("yes" if v else "no") if isinstance(v, bool) else v for v in row] for row in cells],
        ]
    records = sounding.records
    timed = not np.isnan(records.time_s).all()
    numbered = bool(len(records)) and records.k[-1] != len(records)  # only a gap makes the numbers worth a column
    rows: list[list[Any]] = [[*Record._fields[1:-1], *["time_s"] * timed, *["record"] * int(numbered)]]
    for k, segment, phase, *values, time_s in records:
        rows.append([segment, Phase(phase).name.lower(), *values, *[time_s] * timed, *[k] * int(numbered)])
    return rows
