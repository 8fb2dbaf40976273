"""From an xlsx, xls or ods workbook to the rows of cells that a person sees."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from daq.errors import InputError, SdsError
from daq.formats.sheets import layout
from daq.formats.sheets._books import package
from daq.formats.sheets._books.limits import SHEETS, Budget
from daq.formats.sheets._books.page import Sheet, listed
from daq.formats.sheets.delimited import Grid
from daq.words.i18n import _
from daq.words.quantities import printable

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping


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
    """The sheet named, or all the visible ones, by name. What is not seen is blanked, and named in ``left_out``."""
    budget, sheets = Budget(path), list[Sheet]()
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that a reader of values has no use for
            for each in _sheets(data, budget):
                budget.spend(SHEETS)
                sheets.append(each)
            chosen = [each for each in sheets if (each.visible if sheet is None else each.name == sheet)]
            found = {each.name: each.read().grid() for each in chosen}
            if len(found) < len(chosen):
                raise ValueError("two sheets have one name")
    except SdsError:
        raise
    except Exception:  # zipfile, zlib, the XML parser, openpyxl and xlrd each fail in their own ways
        raise InputError(
            path, _("this workbook is damaged; open it in Excel and save it again as .xlsx or CSV")
        ) from None
    if sheet is not None and not found:
        choices = ", ".join(each.name for each in sheets)
        raise InputError(path, _("there is no sheet {name!r}; give one of {choices}", name=sheet, choices=choices))
    if sheet is None and (hidden := listed(printable(each.name[:40]) for each in sheets if not each.visible)):
        return {
            name: grid._replace(left_out=(*grid.left_out, ("sheet_hidden", hidden))) for name, grid in found.items()
        }
    return found


def _sheets(data: bytes, budget: Budget) -> Iterator[Sheet]:
    """Each format's library is loaded only for its own files."""
    if not data.startswith(b"PK"):
        from daq.formats.sheets._books import xls

        return xls.sheets(data, budget)
    if "content.xml" in (parts := package.unpack(data, budget)):
        from daq.formats.sheets._books import ods

        return ods.sheets(parts, budget)
    from daq.formats.sheets._books import xlsx

    return xlsx.sheets(parts, budget)


def unpacked(data: bytes, path: Path) -> bytes:
    """All the XML of a workbook, end to end, within the limits. Empty if it is damaged."""
    try:
        return b"".join(package.unpack(data, Budget(path)).values())
    except SdsError:
        raise
    except Exception:  # as in grids
        return b""
