"""From CSV or TSV text to rows of cells."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from daq.disk import opening
from daq.errors import InputError
from daq.formats.sheets import layout
from daq.words.i18n import _

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping


class Grid(NamedTuple):
    """Rows of text, and the line on which each begins."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ","
    guarded: bool = True
    """Whether an apostrophe may stand before text that looks like a formula."""
    merged: tuple[tuple[int, int, int], ...] = ()
    """Cells merged downward: the first row, the last row and the column, from 0."""
    left_out: tuple[tuple[str, str], ...] = ()
    """What a person does not see in the sheet, and was blanked: a code of :mod:`daq.words.sheet_remarks`, and where."""
    about: tuple[str, ...] = ()
    """The sheet's name, and the text of its workbook's cover."""


def parse(text: str, path: Path, mapping: "Mapping | None" = None) -> Grid:
    """Split text at the delimiter that gives it a header: a comma, a tab, a semicolon or a bar."""
    text = text.replace("\r\r\n", "\n").rstrip("\x1a")
    if max(text.count("\n"), text.count("\r")) > opening.MAX_ROWS:
        raise opening.too_large(path)
    scores = {}
    for delimiter in [mapping.delimiter] if mapping and mapping.delimiter else ",\t;|":
        if text.count(delimiter) > opening.MAX_CELLS:
            raise opening.too_large(path)
        scores[delimiter] = layout.find(_lenient(text, delimiter), mapping)[1].score
        if scores[delimiter][0]:
            break
    else:
        delimiter = max(scores, key=lambda mark: (scores[mark], text.count(mark)))

    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=True)
    rows, lines, line = [], [], 1
    try:
        for row in reader:
            rows.append(row)
            lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            path, _("a quotation mark is not closed, or a cell is far too long; correct the line"), line
        ) from None
    if max(map(len, rows), default=0) > opening.MAX_COLUMNS:
        raise opening.too_large(path)
    return Grid(rows, lines, delimiter)


def _lenient(text: str, delimiter: str) -> Iterator[list[str]]:
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True):
            yield row[: opening.MAX_COLUMNS]
    except csv.Error:
        return
