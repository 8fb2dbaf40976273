"""Whether a sounding that was stored with no digest of its file is an earlier reading of a given one.

The earlier release's reading is not repeated. To take another hole for this one would hide its ground, so the stored
figures must all be accounted for.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import Enum, auto
from itertools import groupby, zip_longest
from pathlib import Path
from typing import NamedTuple

from daq.disk import encodings, opening
from daq.errors import SdsError
from daq.formats import foreign
from daq.formats.reader import Hints
from daq.formats.sheets import delimited
from daq.sounding import Sounding
from daq.words.quantities import plain

_N_DECIDED = {"refusal_in_words", "spt_empty", "spt_unreadable", "spt_totals", "spt_in_cm", "spt_in_mm", "refusal"}


class Likeness(Enum):
    SAME_ROWS = auto()
    SAME_READINGS = auto()
    EXPLAINED = auto()
    """The readings differ, and the file shows why."""


class _Reading(NamedTuple):
    depth_m: float
    value: float
    """Half-turns, or N."""
    beside: float | None
    """The load, or the fines."""


def _readings(sounding: Sounding) -> list[_Reading]:
    return [_Reading(row.depth_m, row.half_turns, row.wsw_kn) for row in sounding.increments] + [
        _Reading(row.depth_m or row.bottom_m, row.n, row.fc_pct) for row in sounding.layers if row.n is not None
    ]


def _strata(boring: Sounding) -> list[tuple[str, float]]:
    """Without what release 1.0 read otherwise: symbols, and where the last stratum ends."""
    runs = groupby(boring.layers, lambda layer: re.sub(r"(?:\([^()]*\))+$", "", layer.soil))
    return [(soil, next(run).top_m) for soil, run in runs if soil]


def of_delivered(stored: Sounding, boring: Sounding) -> Likeness | None:
    """Of two borings with one survey, name and position. Their N may differ only where we now warn of deciding it."""
    if stored.digest() == boring.digest():
        return Likeness.SAME_ROWS
    if [each.value for each in _readings(stored)] == [each.value for each in _readings(boring)]:
        return Likeness.SAME_READINGS if _strata(stored) == _strata(boring) else Likeness.EXPLAINED
    warned = {event.subject for event in boring.events} - {event.subject for event in stored.events}
    return Likeness.EXPLAINED if warned & _N_DECIDED else None


def of_sheet(stored: Sounding, sounding: Sounding, columns: Callable[[], list[list[float]]]) -> Likeness | None:
    """Of two namesakes. Some rows may have gone. In the rest, the stored counts are today's or another column's."""
    days = {each.started_at[:10] for each in (stored, sounding) if each.started_at}
    levels = {abs(each.ground_level_m) for each in (stored, sounding) if each.ground_level_m is not None}
    if len(days) > 1 or len(levels) > 1:
        return None
    if stored.digest() == sounding.digest():
        return Likeness.SAME_ROWS
    old, new = _readings(stored), _readings(sounding)
    by_depth = {each.depth_m: each for each in new}
    pairs = [(each, by_depth[each.depth_m]) for each in old if each.depth_m in by_depth]
    if len(old) == len(new):
        pairs = list(zip(old, new, strict=True))
    if not pairs or len(pairs) < max(len(new), len(old) / 2):
        return None
    if any(was.beside not in (None, now.beside) or (now.value and not was.value) for was, now in pairs):
        return None
    if all(was.value == now.value for was, now in pairs):
        return Likeness.SAME_READINGS
    # An N with many decimals was worked out from blows and a penetration, and stands nowhere in the file.
    typed = [(was.value, now.value) for was, now in pairs if was.value and round(was.value, 2) == was.value]
    counts = [was for was, _now in typed]
    if typed and (all(was == now for was, now in typed) or any(_holds(column, counts) for column in columns())):
        return Likeness.EXPLAINED
    return None


def _holds(column: Sequence[float], counts: Sequence[float]) -> bool:
    rest = iter(column)
    return all(count in rest for count in counts)


def columns(path: Path, hints: Hints, sheet: str) -> list[list[float]]:
    """The numbers in each column of a file's sheet."""
    rows: Sequence[Sequence[str]] = ()
    with suppress(SdsError):
        if foreign._is_workbook(data := opening.read_bytes(path)):
            from daq.formats.sheets import workbook

            rows = [row for grid in workbook.grids(data, path, sheet).values() for row in grid.rows]
        else:
            text = encodings.decode(
                data, path, hints.encoding or (hints.mapping and hints.mapping.encoding) or None
            ).text
            rows = delimited.parse(text, path, hints.mapping).rows
    numbers = ([re.match(r"\d{1,6}(?:\.\d+)?", plain(cell[:40]), re.ASCII) for cell in row] for row in rows)
    return [[float(match[0]) for match in column if match] for column in zip_longest(*numbers)]
