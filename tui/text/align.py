"""Laying text out in columns, where a Japanese character takes two cells."""

from collections.abc import Container, Sequence

from rich.cells import cell_len

from daq.words.quantities import _for_terminal


def pad(text: str, width: int, right: bool = False) -> str:
    """Fill ``text`` with spaces to ``width`` cells."""
    fill = " " * (width - (len(text) if text.isascii() else cell_len(text)))
    return fill + text if right else text + fill


def table(rows: Sequence[Sequence[str]], left: Container[int] = (0,), gap: str = "  ") -> list[str]:
    """Lines with the columns aligned: those in ``left`` to the left, and the rest to the right."""
    rows = [[_for_terminal(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    return [gap.join(pad(cell, widths[i], i not in left) for i, cell in enumerate(row)).rstrip() for row in rows]
