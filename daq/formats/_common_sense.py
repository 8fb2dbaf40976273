"""What no real log looks like, however its columns are headed. The limits are [ours]."""

import numpy as np

from daq.formats.sheets.columns import KGF_N
from daq.formats.sheets.table import Columns
from daq.words.i18n import N_
from estimators.arrays import Floats
from estimators.readings.sws import LOADS_KN

CLAMP_KN = LOADS_KN[0]
"""The rod and the clamp, which a sheet may leave out of its loads."""
_LOAD_ERROR, _LEAST_ROW_M, _LEAST_BORING_M = 0.04, 0.015, 0.1
_SPT_M, _CLOSEST_SPT_M = 0.45, 0.24  # a whole drive; and under the 25 cm at which a converted N is listed
_MANY = 8
_TOO_SHALLOW = N_("{value} makes the hole only millimetres or centimetres deep; check the unit in the header")


def _on_steps(load_kn: Floats) -> float:
    """The share of the loads that are steps of the test, in kN or in 100 kgf."""
    steps = np.array([*LOADS_KN, *(step * KGF_N / 10 for step in LOADS_KN)])
    return float((np.abs(load_kn[:, np.newaxis] / steps - 1).min(axis=1) < _LOAD_ERROR).mean())


def loads(table: Columns, load_kn: Floats) -> Floats:
    """The loads, with the clamp if only that makes them the test's steps."""
    given = load_kn[~np.isnan(load_kn)]
    if table.ours or not (given > 0).any():
        return load_kn
    bare = table._roles.get("load") == "weights"
    if (bare or _on_steps(given[given > 0]) < 0.5) and _on_steps(given + CLAMP_KN) == 1:
        table.remark("clamp_added", table.name("load"))
        table._roles["load"] = "weights"
        return (load_kn + CLAMP_KN).round(9)
    if bare or (_on_steps(given[given > 0]) < 0.5 and len(given) >= _MANY):
        table.remark("odd_loads", table.name("load"))
    return load_kn


def sws(table: Columns, length_m: Floats, load_kn: Floats, half_turns: Floats, confirmed: bool) -> None:
    """``confirmed`` says that the sheet's own figures have checked the half-turns."""
    if table.ours:
        return
    table.refuse(np.full(len(length_m), length_m.max() < _LEAST_ROW_M), "depth", _TOO_SHALLOW)
    light, turned = (load_kn < 0.9) & (half_turns > 0), half_turns[half_turns > 0]
    if not (confirmed or table.mapping or "half_turns" not in table or table._roles.get("half_turns") == "cumulative"):
        rises = np.diff(half_turns)
        if (rises >= 0).all() and (rises > 0).sum() >= (2 if light.any() else _MANY - 1):
            text = N_(
                "the values never fall, so they look cumulative; head the column 半回転数(累計), or give --mapping"
            )
            table.refuse(light if light.any() else half_turns > 0, "half_turns", text)
        if len(turned) >= _MANY - 2 and len(set(turned.tolist())) > 2 and not (turned % 4).any():
            table.remark("like_nsw", table.name("half_turns"))
    if light.any():
        table.remark("turned_light", table._lines_of(light))


def boring(table: Columns, bottom_m: float) -> None:
    table.refuse(np.full(len(table.lines), bottom_m < _LEAST_BORING_M and not table.ours), "depth", _TOO_SHALLOW)


def tests(table: Columns, field: str, start_m: Floats) -> None:
    """``start_m`` is NaN in a row with no test."""
    rows = np.flatnonzero(~np.isnan(start_m))
    steps_m, close = np.diff(start_m[rows]), np.zeros(len(start_m), bool)
    close[rows[1:]] = steps_m < _SPT_M - 1e-6
    if table.ours or not close.any():
        return
    if np.median(steps_m) < (_SPT_M - 1e-6 if "blows" in table else _CLOSEST_SPT_M) and not table.mapping:
        text = N_("{value} is too close to the test above for an SPT, which drives 45 cm; a cone or a ram is not read")
        table.refuse(close, field, text)
    table.remark("close_tests", table._lines_of(close))
