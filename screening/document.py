"""Text and tables with no layout yet, so that the terminal, the PDF and the workbook say the same thing."""

from collections.abc import Sequence
from typing import NamedTuple

from estimators.arrays import Floats
from estimators.foundation.footprint import Cells


class Heading(NamedTuple):
    text: str


class Caution(NamedTuple):
    """A paragraph that the reader must not miss."""

    text: str


class Table(NamedTuple):
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)
    """The columns that hold words; the others hold numbers."""
    titled: bool = True
    """Whether the first row is a header."""


class Bars(NamedTuple):
    """A table with bars after its columns."""

    table: Table
    titles: Sequence[str]
    lengths: Sequence[Sequence[float]]
    """For each row, each bar's share of its full length."""


class SettlementMap(NamedTuple):
    cells: Cells
    settlement_mm: Floats
    piles: Floats


Block = str | Heading | Caution | Table | Bars | SettlementMap


def facts(*rows: tuple[str, str]) -> Table:
    """Names beside their values."""
    return Table(rows, (0, 1), titled=False)


def _filled(table: Table) -> Table:
    """Without the columns in which no row has anything but a dash or a zero."""
    kept = [i for i in range(len(table.rows[0])) if not i or any(row[i].strip("-0. ") for row in table.rows[1:])]
    return Table([[row[i] for i in kept] for row in table.rows], [at for at, i in enumerate(kept) if i in table.left])
