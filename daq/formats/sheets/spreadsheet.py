"""Rows as CSV or xlsx in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len

from daq.words.quantities import printable

Rows = Iterable[Sequence[Any]]


def csv_bytes(rows: Rows, preamble: Iterable[str] = (), delimiter: str = ",") -> bytes:
    """UTF-8 with a byte-order mark and CRLF, which Japanese Excel opens correctly.

    Text that Excel would run as a formula gets a leading apostrophe.
    """
    buffer = io.StringIO()
    buffer.writelines(f"{line}\r\n" for line in preamble)
    csv.writer(buffer, delimiter=delimiter).writerows([_csv_cell(value) for value in row] for row in rows)
    return buffer.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str) and re.match(r"\s*'*[=+@-]", value):
        return "'" + value
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def xlsx_bytes(sheets: Mapping[str, Sequence[Sequence[Any]]], preamble_rows: int = 0) -> bytes:
    """A workbook with a sheet for each table. On the first, the header follows ``preamble_rows`` other rows."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = openpyxl.Workbook(write_only=True), Font(bold=True)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.freeze_panes = None if preamble_rows else "A2"
        for i, column in enumerate(zip_longest(*rows[preamble_rows : preamble_rows + 50], fillvalue=""), 1):
            page.column_dimensions[get_column_letter(i)].width = min(
                max(cell_len(str(value)) for value in column) + 3, 60
            )
        for number, row in enumerate(rows):
            cells = []
            for value in row:
                # openpyxl would make a formula of "=...", and would cut a float to 16 digits.
                text = (
                    repr(float(value))
                    if isinstance(value, float)
                    else "\n".join(map(printable, value.split("\n")))
                    if isinstance(value, str)
                    else value
                )
                cells.append(cell := WriteOnlyCell(page, text))
                if isinstance(value, float | str):
                    cell.data_type = "n" if isinstance(value, float) else "s"
                if number == preamble_rows:
                    cell.font = bold
            page.append(cells)
        preamble_rows = 0
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
