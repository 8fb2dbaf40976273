"""Laying text out in columns, where a Japanese character takes two cells."""

import re
from collections.abc import Container, Sequence

from rich.cells import cell_len, set_cell_size

from daq.words.quantities import _for_terminal

_LAST_BREAK = re.compile(r"(.*\S.*[ 、。])")


def pad(text: str, width: int, right: bool = False) -> str:
    """Fill ``text`` with spaces to ``width`` cells."""
    fill = " " * (width - (len(text) if text.isascii() else cell_len(text)))
    return fill + text if right else text + fill


def table(rows: Sequence[Sequence[str]], left: Container[int] = (0,), gap: str = "  ") -> list[str]:
    """Lines with the columns aligned: those in ``left`` to the left, and the rest to the right."""
    rows = [[_for_terminal(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    return [gap.join(pad(cell, widths[i], i not in left) for i, cell in enumerate(row)).rstrip() for row in rows]


def fit(text: str, width: int) -> str:
    """Text that is too wide loses whole words, and ends in "..." to say so. Only a lone word is ever cut."""
    if cell_len(text := text.rstrip() if cell_len(text) > width else text) <= width:
        return text
    head = set_cell_size(text, max(width - 3, 0)).rstrip()
    match = None if text[len(head)] in " 、。" else _LAST_BREAK.match(head)
    return (match[1].rstrip() if match else head) + "..."[:width]
