"""A document as lines of text."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from rich.cells import cell_len

from daq.words.i18n import _
from daq.words.quantities import _for_terminal
from screening.document import Bars, Block, Caution, Heading, SettlementMap, Table
from tui.text import align

_BAR = 15
# These can be two cells wide on a Japanese console, or missing from its code page.
_GAP = re.compile(r"(?<![0-9]) | (?!(?:m|mm|cm|kPa)(?![A-Za-z0-9]))")  # a number keeps its unit
# Japanese breaks anywhere but before a stop, or within a name or a number.
_PIECES = re.compile(r"[!-~]{1,20}(?: (?:mm|cm|m|kPa))?|.")
_PLAIN = str.maketrans({
    "σ": "Sv", "Δ": "d", "γ": "gamma", "φ": "phi", "β": "beta", "ω": "omega", "τ": "t", "ν": "nu", "π": "pi*",
    "√": "sqrt", "·": "*", "²": "^2", "≦": "<=",
})  # fmt: skip


def lines(blocks: Iterable[Block], width: int = 100) -> Iterator[str]:
    """Paragraphs, and the last column of a table with no header, are wrapped to ``width``."""
    spaced = True
    for block in blocks:
        if not spaced and not isinstance(block, str | Caution):
            yield ""
        if isinstance(block, Heading):
            yield from (title := _wrapped(block.text, width))
            yield "-" * max(map(cell_len, title))
        elif isinstance(block, Caution):
            yield from _wrapped(block.text, width, "! ")
        elif isinstance(block, str):
            yield from _wrapped(block, width)
        else:
            yield from _table(
                block if isinstance(block, Table) else _bars(block) if isinstance(block, Bars) else _map(block), width
            )
            yield ""
        spaced = not isinstance(block, str | Caution)


def _wrapped(text: str, width: int, first: str = "") -> list[str]:
    room, found = max(width - cell_len(first), 24), [""]
    for word in _GAP.split(_for_terminal(text).translate(_PLAIN)):
        pieces = [word] if word.isascii() else _PIECES.findall(word)
        for i, piece in enumerate(pieces):
            joined = found[-1] + " " * (i == 0 and bool(found[-1])) + piece
            if cell_len(joined) > room - 2 and found[-1] and piece not in "、。）」":
                found.append(piece)
            else:
                found[-1] = joined
    return [(" " * cell_len(first) if i else first) + line for i, line in enumerate(found)]


def _table(table: Table, width: int) -> list[str]:
    rows = [[cell.translate(_PLAIN) for cell in row] for row in table.rows]
    if table.titled:
        tight = [[cell if cell.isascii() else cell.replace(" ", "") for cell in rows[0]], *rows[1:]]
        layouts = [align.table(rows, table.left), align.table(tight, table.left, " ")]
        return layouts[max(map(cell_len, layouts[0])) > width]
    starts = align.table([[*row[:-1], "|"] for row in rows], range(len(rows[0])))
    return [line for start, row in zip(starts, rows, strict=True) for line in _wrapped(row[-1], width, start[:-1])]


def _bars(bars: Bars) -> Table:
    titles, *rows = bars.table.rows
    drawn = [["|" + "#" * int(np.ceil(share * _BAR)) for share in shares] for shares in bars.lengths]
    left = (*bars.table.left, *range(len(titles), len(titles) + len(bars.titles)))
    return Table([[*titles, *bars.titles], *([*row, *more] for row, more in zip(rows, drawn, strict=True))], left)


def _map(found: SettlementMap) -> Table:
    """North is up. A dot is off the footing."""
    cells = found.cells
    values = np.full(cells.touching.shape, np.nan)
    values[cells.touching] = found.settlement_mm
    xs, ys = (np.linspace(0, lines[-1], 9) for lines in (cells.xs, cells.ys))
    across, along = (
        np.searchsorted(lines, at).clip(1, len(lines) - 1) - 1 for lines, at in ((cells.xs, xs), (cells.ys, ys))
    )
    rows = [
        [f"y={y:.1f}", *(f"{values[i, j]:.1f}".replace("nan", ".") for i in across)]
        for y, j in zip(ys, along, strict=True)
    ]
    return Table([[_("Settlement mm"), *(f"x={x:.1f}" for x in xs)], *reversed(rows)])
