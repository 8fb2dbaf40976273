"""An SWS sheet's own Nsw, 換算N値, qa and totals, held against what we read. The margins are [ours]."""

from typing import NamedTuple

import numpy as np

from daq.formats import mapped_log
from daq.formats.sheets.table import Columns
from daq.words.i18n import _
from estimators.arrays import Bools, Floats
from estimators.readings import sws

MARGINS = {"nsw": 0.1, "n": 0.15, "qu": 0.15, "qa": 0.3}
"""Beyond the usual formulas, in the order in which the columns are trusted. qa is often a mean of several rows."""
_TOLD = {"turns_per_metre": ("", "per_metre"), "turns_whole": ("turns", ""), "turns_cumulative": ("", "cumulative")}
_LEAST_ROWS, _MOST_QA_KPA = 3, 100.0


class Rows(NamedTuple):
    load_kn: Floats
    length_m: Floats
    counts: Bools
    """Not hammered or dug."""


def _usual(figure: str, rows: Rows, half_turns: Floats) -> tuple[Floats, Floats]:
    """The least and the most that the usual formulas give. Sheets often hold Nsw at 150."""
    wsw, nsw = rows.load_kn, half_turns / rows.length_m
    held = np.minimum(nsw, sws.HARD_NSW)
    if figure == "nsw":
        return held, nsw
    if figure == "n":
        return np.minimum(*sws._by_soil(wsw, held)), np.maximum(*sws._by_soil(wsw, nsw))
    if figure == "qu":
        return sws.unconfined_strength_kpa(wsw, held), sws.unconfined_strength_kpa(wsw, nsw)
    return np.minimum(30 * wsw**2 + 0.6 * held, _MOST_QA_KPA), 38 * wsw + 0.8 * nsw


def _sides(figure: str, stated: Floats, rows: Rows, half_turns: Floats) -> Floats:
    """1 where the sheet's figure is above ours, -1 where it is below, and else 0. It may be cut to a whole number."""
    least, most = _usual(figure, rows, half_turns)
    cut = 1.0 if figure != "n" or (stated == stated.round())[~np.isnan(stated)].all() else 0.3
    above, below = stated > most * (1 + MARGINS[figure]) + cut, stated < least * (1 - MARGINS[figure]) - cut
    return (above.astype(float) - below) * rows.counts


def half_turns(table: Columns, counted: Floats, rows: Rows, worked: dict[str, tuple[str, Floats]]) -> Floats:
    """``counted``; or what it must mean, if the sheet's figures bear out another reading and not this one.

    Where they bear out none, the sheet is refused if it has the ground weaker than we would, and else warned of.
    """
    if not (figure := next((each for each in MARGINS if each in worked and (worked[each][1] > 0).any()), "")):
        return counted
    name, stated = worked[figure]
    turned = (counted > 0) & ~np.isnan(stated + rows.load_kn) & rows.counts
    off = _sides(figure, stated, rows, counted)
    wrong = np.count_nonzero(off[turned])
    may_differ = "half_turns" in table and not table.mapping
    others = {
        "turns_per_metre": (counted * rows.length_m).round(9),
        "turns_whole": 2 * counted,
        "turns_cumulative": mapped_log._steps(counted),
    }
    for code, other in others.items() if may_differ and wrong >= max(2, turned.sum() / 4) else ():
        if not (other < 0).any() and np.count_nonzero(_sides(figure, stated, rows, other)[turned]) <= turned.sum() / 10:
            table.remark(code, f"{table.name('half_turns')} / {name}")
            table._told["half_turns"] = _TOLD[code]
            return other
    most = wrong >= _LEAST_ROWS and abs(off[turned].sum()) > turned.sum() / 2
    if most and figure == "n" and off[turned].sum() < 0 and not table.mapping:
        row = int(np.flatnonzero(turned & (off < 0))[0])
        text = _(
            "the sheet has {theirs:g} where its readings give {ours:.1f} or more, and so in most "
            "rows; check the reading "
            "with sds inspect, and if it is right, give the mapping that -o writes",
            theirs=stated[row],
            ours=_usual(figure, rows, counted)[0][row],
        )
        raise table._error_in(row, name, text)
    if most or (figure == "n" and off.any()):
        table.remark("figures_differ", f"{name}: {table._lines_of(off != 0)}")
    return counted


def check_totals(table: Columns, half_turns: Floats, length_m: Floats) -> None:
    """Each page may have its own total, or the total so far."""
    for field, ours in (
        ("half_turns", (np.nansum(half_turns),)),
        ("penetration", length_m.sum() * np.array([1, 100, 1000])),
    ):
        stated = table._totals.get(field, [])
        if stated and not any(abs(each - own) <= 0.005 * own for each in (sum(stated), stated[-1]) for own in ours):
            table.remark("total_differs", f"{table.name(field)}: {stated[-1]:g}")
