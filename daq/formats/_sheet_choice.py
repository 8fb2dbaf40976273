"""Which sheets of a workbook hold soundings, and what is to be said of the others."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from daq.errors import InputError
from daq.formats.office import _samples, labels
from daq.formats.sheets.delimited import Grid
from daq.sounding import Event
from daq.words import _workbook_remarks
from daq.words.i18n import _
from daq.words.quantities import DECIMAL, printable

_SUMMARY = re.compile("表紙|目次|一覧|総括|まとめ|集計|概要|凡例|summary|cover|legend", re.IGNORECASE)


class Sheets(NamedTuple):
    grids: dict[str, Grid]
    held: list[str]
    """Those that have a table's header."""

    @property
    def samples(self) -> list[str]:
        return [name for name in self.held if _samples.is_sample(name, self.grids[name].rows)]

    def chosen(self) -> list[str]:
        """A sample or a summary is read only if there is nothing else."""
        samples = self.samples
        real = [name for name in self.held if name not in samples] or self.held
        return [name for name in real if not _SUMMARY.search(name)] or real

    def cover(self, chosen: Sequence[str]) -> list[str]:
        """The text of the sheets with no table."""
        covers = (grid for name, grid in self.grids.items() if name not in (*self.held, *chosen))
        return [cell for grid in covers if not _has_numbers(grid) for row in grid.rows[:30] for cell in row if cell]

    def lot(self, chosen: Sequence[str]) -> str:
        """As another sheet names it."""
        others = (grid for name, grid in self.grids.items() if name not in (*chosen, *self.samples))
        entries = (entry for grid in others for entry in labels.entries(list(enumerate(grid.rows[:60])), {}))
        return printable(next((entry.text for entry in entries if entry.field == "lot"), ""))[:200].strip()

    def passed_over(self, read: Sequence[str], foreign: Sequence[str], dry: bool) -> Iterator[Event]:
        """``foreign`` are of another test. ``dry`` says that no point has a water level."""
        idle, samples = {name: grid for name, grid in self.grids.items() if name not in read}, self.samples
        plain = {name: grid for name, grid in idle.items() if not (_SUMMARY.search(name) or name in samples)}
        wet = (
            name for name, grid in idle.items() if name not in self.held and name not in samples and _has_water(grid)
        )
        for code, names in (
            ("sheet_unused", [name for name, grid in plain.items() if name not in self.held and _has_numbers(grid)]),
            ("sheet_other_test", foreign),
            ("sheet_sample", [name for name in samples if name in idle]),
            ("sheet_water", list(wet) if dry else []),
        ):
            yield from [Event("remark", code, printable(", ".join(names)))] * bool(names)
        for name, grid in plain.items():
            hidden = (each for each in grid.left_out if each[0] != "sheet_hidden")
            yield from (Event("remark", code, f"{printable(name)}: {where}") for code, where in hidden)


def with_unseen(error: InputError, grid: Grid) -> InputError:
    """What was left out of a sheet may be the true cause."""
    said = [_(_workbook_remarks.TEXTS[code], text=where) for code, where in grid.left_out]
    return InputError(error.source, " ".join([f"{error.cause}.", *said]), error.line) if said else error


def _has_numbers(grid: Grid) -> bool:
    """Whether a sheet has rows enough of numbers to be a log."""
    return sum(sum(bool(DECIMAL.fullmatch(cell)) for cell in row) >= 2 for row in grid.rows[:200]) >= 8


def _has_water(grid: Grid) -> bool:
    return any("水位" in cell and labels.is_label(cell) for row in grid.rows[:60] for cell in row)
