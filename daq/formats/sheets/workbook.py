"""From an xlsx workbook to rows of cells."""

import io
import re
import warnings
import zipfile
from contextlib import closing
from datetime import date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import openpyxl
from openpyxl.utils import column_index_from_string

from daq.disk import opening
from daq.errors import InputError, SdsError
from daq.formats.sheets import layout
from daq.formats.sheets.delimited import Grid
from daq.words.i18n import _

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

_MAX_PARTS = 1000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,2})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')


def parse(data: bytes, path: Path, mapping: "Mapping | None", sheet: str | None) -> Grid:
    """The sheet named, or the only visible one that holds a table with a plain header."""
    found = grids(data, path, sheet)
    scores = {name: layout.find(grid.rows, mapping)[1].score for name, grid in found.items()}
    if len(whole := [name for name, score in scores.items() if score[0]]) > 1:
        raise InputError(
            path, _("several sheets hold a table; choose one of {choices} with --sheet", choices=", ".join(whole))
        )
    return found[max(scores, key=scores.__getitem__)] if found else Grid([], [])


def grids(data: bytes, path: Path, sheet: str | None) -> dict[str, Grid]:
    """The sheet named, or all the visible ones, by name. Formulas give their saved values."""
    try:
        _inspect(data, path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about features that a reader of values has no use for
            with closing(
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            ) as book:
                if sheet is not None and sheet not in book.sheetnames:
                    raise InputError(
                        path,
                        _(
                            "there is no sheet {name!r}; give one of {choices}",
                            name=sheet,
                            choices=", ".join(book.sheetnames),
                        ),
                    )
                budget = [opening.MAX_CELLS]
                chosen = (
                    [book[sheet]]
                    if sheet is not None
                    else [page for page in book.worksheets if page.sheet_state == "visible"]
                )
                return {page.title: _grid(page, path, budget) for page in chosen}
    except SdsError:
        raise
    except Exception:  # zipfile, zlib, the XML parser and openpyxl each fail in their own ways
        raise InputError(
            path, _("this workbook is damaged or protected; open it in Excel and save it again as .xlsx or CSV")
        ) from None


def _inspect(data: bytes, path: Path) -> None:
    """Hold the packed XML to the limits before any parser sees it. zipfile never unpacks more than a part declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > opening.MAX_UNPACKED_BYTES:
            raise InputError(
                path,
                _(
                    "it unpacks to more than the limit of {mb} MB; save the one sheet as CSV",
                    mb=opening.MAX_UNPACKED_BYTES >> 20,
                ),
            )
        elements = 0
        for part in parts:
            text = archive.read(part)
            if not text[:200].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<") or part.filename.endswith(
                (".vml", ".svg")
            ):
                continue
            elements += text.count(b"<") - text.count(b"</")
            if elements > 3 * opening.MAX_CELLS or text.count(b"<row ") + text.count(b"<row>") > opening.MAX_ROWS:
                raise opening.too_large(path)
            if b"<!DOCTYPE" in text or _depth(text) > opening.MAX_XML_DEPTH:
                raise opening.too_deep(path)


def _depth(xml: bytes) -> int:
    codes = np.frombuffer(xml, np.uint8)
    opens, following = codes[:-1] == ord("<"), codes[1:]
    ends = (opens & (following == ord("/"))) | ((codes[:-1] == ord("/")) & (following == ord(">")))
    starts = opens & (following != ord("/")) & (following != ord("?")) & (following != ord("!"))
    return int(np.cumsum(np.where(starts[starts | ends], np.int8(1), np.int8(-1)), dtype=np.int32).max(initial=0))


def _grid(page: Any, path: Path, budget: list[int]) -> Grid:
    page.reset_dimensions()  # the stated ones are often wrong
    rows: list[list[str]] = []
    for cells in page.iter_rows():
        budget[0] -= len(cells) + 1
        if (
            len(rows) >= opening.MAX_ROWS
            or budget[0] < 0
            or any(cell.value is not None for cell in cells[opening.MAX_COLUMNS :])
        ):
            raise opening.too_large(path)
        rows.append([_text(cell) for cell in cells[: opening.MAX_COLUMNS]])
    with page._get_source() as part:  # a read-only sheet does not give its merged cells
        merged = tuple(
            (int(first) - 1, int(last) - 1, column_index_from_string(column.decode()) - 1)
            for column, first, last in _MERGED.findall(part.read())
            if first != last
        )
    return Grid(rows, list(range(1, len(rows) + 1)), guarded=False, merged=merged)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, date):
        return value.isoformat()
    if (
        isinstance(value, int | float)
        and "%" in cell.number_format
        and '"' not in cell.number_format
        and "\\%" not in cell.number_format
    ):
        return f"{value * 100:.12g}%"
    return "" if value is None else str(value)


def unpacked(data: bytes, path: Path) -> bytes:
    """All the parts of a workbook, end to end, within the limits. Empty if it is damaged."""
    try:
        _inspect(data, path)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return b"".join(map(archive.read, archive.infolist()))
    except SdsError:
        raise
    except Exception:  # as in parse
        return b""
