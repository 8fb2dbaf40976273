"""The SWS log table."""

import re

import numpy as np

from daq.formats import _common_sense, _own_figures, mapped_log, profile_table
from daq.formats.sds_log import self_sinking
from daq.formats.sheets.columns import KGF_N
from daq.formats.sheets.table import BLANKS, Columns, nullable
from daq.sounding import Event, Remark
from daq.words.i18n import N_
from daq.words.quantities import plain
from estimators.arrays import Bools, Floats
from estimators.readings.remarks import HARD, Meaning, meaning
from estimators.readings.sws import LOADS_KN, Increment

_USUAL_M = 0.25
_COUNTS = ("load", "half_turns", "nsw")
_AT_LEAST = re.compile(r"[>≧≥] ?([0-9]{1,4})|([0-9]{1,4}) ?(?:<|\+|以上|超)")


def start(table: Columns) -> float:
    """The depth at which the first row begins, as far as the table shows it."""
    top, depth = _depths(table, 0.0)
    begins = float(depth[0] - _penetrations(table)[0] if np.isnan(top[0]) else top[0])
    if table.skipped and np.isnan(begins):
        begins = table.skipped / next((per for per in (1, 100) if table.skipped / per < depth[0]), 1000)
    return round(begins, 6) if 0.02 < begins <= 100 else 0.0


def remarks(table: Columns, increments: tuple[Increment, ...], start_depth_m: float) -> list[Remark]:
    """Every remark of the sheet, over the increment that it stands beside."""
    edges = [start_depth_m, *(row.depth_m for row in increments)]
    return [Remark(edges[row], edges[row + 1], text) for row, texts in enumerate(_said(table)) for text in texts]


def _said(table: Columns) -> list[list[str]]:
    """Each row's remarks, with the words that stand in place of a count, and 掘削 in place of a soil."""
    worded = [[text if meaning(text) else "" for text in table.texts(field)] for field in _COUNTS]
    dug = [
        text
        if re.fullmatch(r"\w{2,4}", text) and meaning(text) & Meaning.DUG and "土" not in text and not table.ours
        else ""
        for text in table.texts("soil")
    ]
    return [list(dict.fromkeys(filter(None, row))) for row in zip(*table.remarks, *worded, dug, strict=True)]


def _depths(table: Columns, start_depth_m: float) -> tuple[Floats, Floats]:
    """Each row's top, NaN if it is not given, and its bottom."""
    field = "bottom" if "bottom" in table else "depth"
    if field not in table and "top" in table:
        top = table.numbers("top")
        last = _penetrations(table)[-1]
        return top, np.append(top[1:], top[-1] + (last if last > 0 else _USUAL_M)).round(6)
    if field not in table:
        lengths = table.numbers("penetration")
        total = np.cumsum(lengths if table.unit("penetration") else _penetrations(table))
        return np.full(len(total), np.nan), (start_depth_m + total).round(6)
    top, depth = table.ranges(field)
    table.refuse(np.isnan(depth), field, N_("the value is missing; fill it in"))
    if not (table.unit(field) or table.ours) and len(depth) > 2 and np.median(np.diff(depth)) == 25:
        table.remark("unit_taken", f"{table.name(field)}: cm")
        table._told[field] = "cm", ""
        return top / 100, depth / 100
    return (table.numbers("top", optional=True) if "top" in table else top), depth


def _penetrations(table: Columns) -> Floats:
    """In metres. With no unit, the one that brings the usual row nearest to 25 cm."""
    lengths = table.numbers("penetration", optional=True, special=lambda _text: np.nan)
    if table.unit("penetration") or not (lengths > 0).any():
        return lengths
    usual = np.median(lengths[lengths > 0])
    return lengths / (1000 if usual > 75 else 100 if usual > 2 else 1)


def _count(text: str) -> float | None:
    if match := _AT_LEAST.fullmatch(text):
        return float(match[1] or match[2])
    if meaning(text):
        number = re.fullmatch(r"([0-9]+\.?[0-9]*) ?\(?\D+|[^0-9打]+([0-9]+\.?[0-9]*)\)?", text)
        return float(number[1] or number[2]) if number else np.nan
    return self_sinking(text)


def _loads(table: Columns) -> Floats:
    """With no unit, loads are in kN unless all are the test's steps in kgf or in N."""
    load = table.numbers("load", optional=True, special=_count)
    given = load[load > 0]
    if not (table.unit("load") or table.ours) and len(given) and given.min() > 1.5:
        for unit, step, kn in (("kgf", 100, KGF_N / 1000), ("N", 1000, 0.001)):
            if np.isin((given / step).round(2), (*LOADS_KN, 0.98, 0.74, 0.49)).all():
                table.remark("unit_taken", f"{table.name('load')}: {unit}")
                table._told["load"] = unit.lower(), ""
                return (load * kn).round(9)
    return load


def read(table: Columns, start_depth_m: float) -> tuple[tuple[Increment, ...], list[Event]]:
    """The increments, checked, and remarks on them."""
    (top, depth), load, said = _depths(table, start_depth_m), _common_sense.loads(table, _loads(table)), _said(table)

    def noted(meant: Meaning) -> Bools:
        return np.array([any(meaning(text) & meant for text in texts) for texts in said])

    uncounted = noted(HARD | Meaning.DUG)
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

    counted, rate = (table.numbers(field, optional=True, special=_count) for field in ("half_turns", "nsw"))
    if "half_turns" in table:
        counted = as_typed = mapped_log.increments(table, "half_turns", counted)
        worked = table._worked | {"nsw": (table.name("nsw"), rate)}
        counted = _own_figures.half_turns(table, counted, _own_figures.Rows(load, length, ~uncounted), worked)
        _own_figures.check_totals(table, as_typed, length)
    else:
        _own_figures.half_turns(table, rate * length, _own_figures.Rows(load, length, ~uncounted), table._worked)
    field = "half_turns" if "half_turns" in table else "nsw"
    turns = np.where(np.isnan(counted), (rate * length).round(9), counted)
    # Under less than 1 kN the rod is never turned, so a blank there can only mean none.
    dashed = np.array([bool(text) and plain(text) in BLANKS for text in table.texts(field)])
    turns = np.where(np.isnan(turns) & ((load < 0.95) | uncounted | dashed | noted(Meaning.SINKING)), 0.0, turns)
    load = np.where(np.isnan(load) & noted(Meaning.DUG), 0.0, load)
    load = np.where(np.isnan(load) & (uncounted | (turns > 0)), 1.0, load)
    table.refuse(np.isnan(load), "load", N_("the value is missing; fill it in"))
    table.refuse(np.isnan(turns), field, N_("the value is missing; write 0 or 自沈 if the rod sank without turning"))
    table.refuse(turns < 0, field, N_("{value} must not be negative; correct it"))
    _common_sense.sws(table, length, load, turns, confirmed=bool(table._worked) or bool((rate > 0).any()))
    # Sheets often hold Nsw at a ceiling, and round it.
    wrong = (np.abs(rate - turns / length) > 1 + 0.1 * rate) & ~((rate >= 150) & (turns / length > rate))
    table.refuse(
        wrong & ~uncounted,
        "nsw",
        N_("{value} does not agree with the half-turns over this depth; look for a missing row"),
    )

    long = (length > max(_USUAL_M, np.median(length)) + 0.01) & ((turns > 0) | (np.arange(len(turns)) == 0))
    stated = np.where(np.isnan(top), _penetrations(table), depth - top)
    differs = (np.abs(stated - length) > 0.015) & ~(np.abs(stated - depth) < 0.015)  # some sheets add it up
    long &= ~uncounted & ~differs & ~(np.abs(stated - length) <= 0.015)
    events = [
        Event("remark", code, table._lines_of(rows))
        for code, rows in (("long_increment", long), ("penetration_differs", differs))
        if rows.any()
    ]
    fines = nullable(profile_table.percentages(table, "fc"))
    return tuple(
        map(Increment, depth.tolist(), load.tolist(), turns.tolist(), profile_table.soil_names(table), fines)
    ), events
