"""The profile table: a boring typed as slices, as layers by their bottoms, or as tests."""

import re
from bisect import bisect_right
from itertools import groupby, pairwise

import numpy as np

from daq.formats import _common_sense
from daq.formats.office import blows
from daq.formats.office.blows import n_from_blows
from daq.formats.sheets.metadata import YES_NO
from daq.formats.sheets.table import DITTOS, Columns, nullable
from daq.sounding import LabTest, Remark
from daq.words import quantities
from daq.words.i18n import N_
from estimators.arrays import Floats
from estimators.readings import spt
from estimators.readings.boring import Layer

__all__ = ["n_from_blows", "percentages", "read", "remarks", "soil_names"]

_FILLERS = re.compile(r"-?999+(?:\.[09]+)?|-99(?:\.[09]+)?")
_BACKWARD = N_("the depth goes backward here: this slice overlaps the one above; correct it")
_NEAR_SURFACE_M = 2.5
"""A first test down to here stands for the ground from the surface. [ours]"""


def percentages(table: Columns, field: str) -> Floats:
    """An optional column of 0 to 100 %."""
    values = table.numbers(
        field,
        optional=True,
        special=lambda text: float(text[:-1]) if re.fullmatch(r"[0-9]+\.?[0-9]* ?%", text) else None,
    )
    table.refuse((values < 0) | (values > 100), field, N_("{value} is not a percentage of 0 to 100; correct it"))
    if (values > 0).sum() >= 2 and np.nanmax(values) < 1 and not table.ours:
        table.refuse(values > 0, field, N_("values such as {value} look like fractions; give them in per cent"))
    return values


def soil_names(table: Columns) -> list[str]:
    """The soil column. A ditto mark repeats the name above, and the apostrophe that guards a formula is dropped.

    A sheet that names each soil once, where it begins, has it carried down with a warning.
    """
    names: list[str] = []
    for text in table.texts("soil"):
        ditto = names and text in DITTOS and not table.ours
        above = next((name for name in reversed(names[-50:]) if name), "") if ditto else ""
        names.append(above if ditto else text[1:] if table.guarded and re.match("'+[=+@-]", text) else text)
    written = [name for name in names if name]
    once = names[0] and 1 < len(written) < len(names) and all(a != b for a, b in pairwise(written))
    layered = table.kind == "boring" and ("bottom" in table or "thickness" in table)
    if once and not (
        table.ours or layered or table._roles.get("soil") == "ticked" or table.name("soil").lower() == "soil"
    ):
        table.remark("soil_carried_down", table.name("soil"))
        for row in range(1, len(names)):
            names[row] = names[row] or names[row - 1]
    return names


def read(table: Columns) -> tuple[Layer, ...]:
    """The slices, checked."""
    layers = _slices(table)
    _common_sense.boring(table, layers[-1].bottom_m)
    return layers


def _grain_sizes(table: Columns) -> list[LabTest]:
    """The D50 column, over the slices that each row's Fc would go to. A slice has no field for it."""
    if "d50" not in table:
        return []
    sizes, (low, high) = table.numbers("d50", optional=True), quantities.LIMITS["d50_mm"]
    table.refuse(
        (sizes < low) | (sizes > high),
        "d50",
        N_("{value} is not a grain size of 0.0001 to 300 mm; correct it or leave it blank"),
    )
    return [LabTest(each.top_m, each.bottom_m, d50_mm=each.fc_pct) for each in _slices(table, sizes) if each.fc_pct]


def _slices(table: Columns, in_place_of_fc: Floats | None = None) -> tuple[Layer, ...]:
    if not table.ours:
        for field in ("n", "blows", "fc", "clay", "plasticity_index", "unit_weight", "d50"):
            if lines := table.blank(field, _FILLERS):
                table.remark("filler", f"{table.name(field)}: {', '.join(map(str, lines[:5]))}")
    n, driven = blows.read(table)
    rows = _rows(table, n)
    if in_place_of_fc is not None:
        rows = [row._replace(fc_pct=value) for row, value in zip(rows, nullable(in_place_of_fc), strict=True)]
    (above, bottom), (start, end) = table.ranges("bottom"), table.ranges("depth")
    top, thickness = table.numbers("top", optional=True), table.numbers("thickness", optional=True)
    top = np.where(np.isnan(top), above, top)
    ranged, depth = ~np.isnan(start), np.where(np.isnan(start), end, start)
    if "bottom" not in table:
        if "top" in table and "thickness" in table:
            bottom = (top + thickness).round(6)
        elif "top" in table and "depth" not in table:
            table.refuse(~_is_test_depth(top), "top", N_("the layers have no bottoms; add a column bottom_m"))
            return _from_tests(table, rows, top, top + driven)
        elif ranged.any():
            top, bottom, depth = start, end, np.full(len(n), np.nan)
        elif "thickness" in table and "depth" in table and _adds_up(depth, thickness):
            bottom, depth = depth, np.full(len(n), np.nan)
        elif "thickness" in table:
            bottom = np.where(np.isnan(thickness), np.nan, np.nancumsum(thickness).round(6))
        elif _are_tests(table, depth):
            return _from_tests(table, rows, *_drives(table, depth, depth + driven))
        else:
            table.remark("depth_as_bottom", table.name("depth"))
            bottom, depth = depth, np.full(len(n), np.nan)
    elif "blows" in table and not ("top" in table or "depth" in table) and _is_test_depth(bottom - driven).all():
        return _from_tests(table, rows, (bottom - driven).round(6), bottom)
    elif "thickness" in table and "top" not in table and not _adds_up(bottom, thickness):
        table.remark("thickness_differs", table.name("thickness"))

    tested = ~np.isnan(depth)
    shared = np.isnan(bottom).any() or (np.diff(bottom) == 0).any()
    if tested.any() and (shared or ranged.any() or np.isnan(top).all()):
        return _from_both(table, rows, top, bottom, _drives(table, depth, np.where(ranged, end, depth + driven)))
    table.refuse(np.isnan(bottom), "bottom", N_("the value is missing; fill it in"))
    if np.isnan(top).all():
        top = np.append(0, bottom[:-1])
    table.refuse(np.isnan(top), "top", N_("the value is missing; fill it in"))
    _check(table, top, bottom)
    table.refuse(
        (depth < top) | (depth > bottom), "depth", N_("{value} lies outside its slice; correct it or leave it blank")
    )
    apart = top[1:] - bottom[:-1] > 0.01
    if not (table.ours or tested.any()) and np.median(bottom - top) < 0.46 and 2 * apart.sum() > len(apart) > 0:
        return _from_tests(table, rows, top, bottom)
    return tuple(
        row._replace(top_m=a, bottom_m=b, depth_m=at)
        for row, a, b, at in zip(rows, top.tolist(), bottom.tolist(), nullable(depth), strict=True)
    )


def remarks(table: Columns, layers: tuple[Layer, ...]) -> list[Remark]:
    """Each row's remarks, over the slice that the row ends in or was tested in."""
    if not table.remarks:
        return []
    depth = table.ranges("bottom")[1] - 1e-6
    depth = np.where(np.isnan(depth), table.ranges("depth")[1] - 1e-6, depth)
    tops, found = [layer.top_m for layer in layers], []
    for row, texts in enumerate(zip(*table.remarks, strict=True)):
        at = row if len(layers) == len(depth) else max(bisect_right(tops, depth[row]) - 1, 0)
        found += [Remark(layers[at].top_m, layers[at].bottom_m, text) for text in texts if text]
    return found


def _rows(table: Columns, n: Floats) -> list[Layer]:
    """What each row says, apart from its depths."""
    weight = table.numbers("unit_weight", optional=True)
    plasticity = table.numbers(
        "plasticity_index",
        optional=True,
        special=lambda text: 0.0 if text.upper() in ("NP", "N.P.", "非塑性") else None,
    )
    table.refuse(
        (weight < 10) | (weight > 30),
        "unit_weight",
        N_("{value} is not a total unit weight of 10 to 30 kN/m³; check the value and the unit"),
    )
    table.refuse(plasticity < 0, "plasticity_index", N_("{value} must not be negative; correct it"))
    choices: dict[str, bool | None] = {"yes": True, "no": False, "": None, **YES_NO}
    return list(
        map(
            Layer,
            [0.0] * len(n),
            [0.0] * len(n),
            nullable(n),
            [None] * len(n),
            soil_names(table),
            nullable(percentages(table, "fc")),
            nullable(weight),
            nullable(percentages(table, "clay")),
            nullable(plasticity),
            table.words("fill", choices),
            table.words("assess", choices),
        )
    )


def _check(table: Columns, top: Floats, bottom: Floats) -> None:
    """Rows of NaN are passed over."""
    upper, lower = (field if field in table else "depth" for field in ("top", "bottom"))
    table.refuse(top < 0, upper, N_("{value} is above the ground; give depths below it as positive numbers"))
    table.refuse(bottom <= top, lower, N_("{value} is not below the top of the slice; correct one of them"))
    table.refuse(top < np.fmax.accumulate(np.append(0, bottom[:-1])) - 1e-9, upper, _BACKWARD)
    table.refuse(
        (bottom > 2000) | ((bottom - top > 20) & (bottom > 150) & (top < 20)),
        lower,
        N_("{value} is too deep for metres; write the unit in the header, as depth(cm)"),
    )


def _adds_up(bottom: Floats, thickness: Floats) -> bool:
    both = ~np.isnan(bottom + thickness)
    return bool(both.any() and (np.abs(np.diff(bottom[both], prepend=0) - thickness[both]) < 0.02).all())


def _is_test_depth(depth: Floats) -> np.ndarray:
    """Drives begin 15 cm past a half metre, and their middles are at 30."""
    return np.isin(np.round(depth * 100) % 50, (15, 30))


def _are_tests(table: Columns, depth: Floats) -> bool:
    """Whether a lone column of depths gives tests, and not the bottoms of layers."""
    steps = np.diff(depth).round(2)
    even = len(steps) > 0 and 3 * (steps == np.median(steps)).sum() >= 2 * len(steps) and np.median(steps) <= 1
    named = re.search("試験|貫入|測定|計算|検討|評価|中[心央]|test", table.name("depth").lower())
    return bool(named or even or 2 * _is_test_depth(depth).sum() >= len(depth))


def _drives(table: Columns, depth: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Where each drive begins and ends. A depth is its beginning, unless it is named as, or looks like, its middle."""
    given = depth[~np.isnan(depth)]
    if re.search("中[心央]|計算|検討|評価", table.name("depth")) or (np.round(given * 100) % 50 == 30).all():
        half = np.minimum((end - depth) / 2, depth)
        return depth - half, depth + half
    return depth, end


def _tests(table: Columns, rows: list[Layer], start: Floats, end: Floats) -> list[tuple[spt.Drive, Layer]]:
    field = next(name for name in ("depth", "top", "bottom") if name in table)
    middle = ((start + end) / 2).round(7)
    table.refuse(np.isnan(start) & [row.n is not None for row in rows], field, N_("the value is missing; fill it in"))
    table.refuse(start < 0, field, N_("{value} is above the ground; give depths below it as positive numbers"))
    table.refuse(middle <= np.fmax.accumulate(np.append(-1, middle[:-1])) + 1e-4, field, _BACKWARD)
    table.refuse(
        (start > 2000) | (np.nanmin(start) >= 100),
        field,
        N_("{value} is too deep for metres; write the unit in the header, as depth(cm)"),
    )
    _common_sense.tests(table, field, np.where([row.n is None for row in rows], np.nan, start))
    return [
        (spt.Drive(at, round(max(to, at + 0.01), 7), np.nan if row.n is None else row.n), row)
        for at, to, row in zip(middle.tolist(), end.tolist(), rows, strict=True)
        if at == at
    ]


def _from_tests(table: Columns, rows: list[Layer], start: Floats, end: Floats) -> tuple[Layer, ...]:
    """Tests with no log of layers: the soil changes halfway between two of them."""
    tests = _tests(table, rows, start, end)
    first, last = tests[0][0], tests[-1][0]
    top = 0.0 if first.depth_m <= _NEAR_SURFACE_M else round(first.depth_m - 0.5, 7)
    return tuple(
        row._replace(top_m=part.top_m, bottom_m=part.bottom_m, depth_m=part.depth_m)
        for part, (_drive, row) in zip(
            spt.slices([Layer(top, last.end_m)], [drive for drive, _row in tests]), tests, strict=True
        )
    )


def _from_both(
    table: Columns, rows: list[Layer], top: Floats, bottom: Floats, drives: tuple[Floats, Floats]
) -> tuple[Layer, ...]:
    """Layers and tests side by side, each with its own depths."""
    tests = [test for test in _tests(table, rows, *drives) if test[1].n is not None]
    table.refuse(bottom < np.fmax.accumulate(np.append(0, bottom[:-1])), "bottom", _BACKWARD)
    table.refuse(
        (bottom <= 0) | (bottom > 2000), "bottom", N_("{value} is not below the top of the slice; correct one of them")
    )
    strata: list[Layer] = []
    before = -1
    for end, group in groupby(np.flatnonzero(~np.isnan(bottom)).tolist(), bottom.tolist().__getitem__):
        own = list(group)
        row, above = rows[own[0]], strata[-1].bottom_m if strata else 0.0
        # The name stands on the row of the bottom, or on an earlier row of the layer.
        soil = row.soil or next((each.soil for each in rows[before + 1 : own[-1] + 1] if each.soil), "")
        begin = float(top[own[0]]) if above < top[own[0]] < end else above
        whole = row if row.n is None else Layer(0, 0, fill=row.fill, assess=row.assess)
        strata.append(whole._replace(top_m=begin, bottom_m=end, soil=soil))
        before = own[-1]
    by_depth = {drive.depth_m: row for drive, row in tests}
    found = []
    for part in spt.slices(strata, [drive for drive, _row in tests]):
        results = by_depth[part.depth_m]._asdict() if part.depth_m in by_depth else {}
        found.append(part._replace(**{k: results[k] for k in Layer._fields[5:] if results.get(k) is not None}))
    table.refuse(np.array([not found]), "bottom", N_("the value is missing; fill it in"))
    return tuple(found)
