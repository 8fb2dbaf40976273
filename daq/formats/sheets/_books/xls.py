"""The sheets of an Excel 97 to 2003 workbook, read by xlrd."""

import io
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd

from daq.formats.sheets._books import biff, compound
from daq.formats.sheets._books.limits import Budget
from daq.formats.sheets._books.number_formats import BUILT_IN
from daq.formats.sheets._books.page import CHARACTER_PT, UNCALCULATED, Page, Run, Sheet, Style

_EPOCHS = (datetime(1899, 12, 30), datetime(1904, 1, 1))


def sheets(data: bytes, budget: Budget) -> Iterator[Sheet]:
    """Each worksheet, in order."""
    stream = bytearray(compound.workbook_stream(data))
    extras = biff.scan(stream, budget)
    book = xlrd.open_workbook(
        file_contents=bytes(stream), logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    styles = [_style(book, each) for each in book.xf_list]
    for index, name in enumerate(book.sheet_names()):
        own = extras[book._sh_abs_posn[index]]
        yield Sheet(name, not book._sheet_visibility[index], partial(_page, book, index, styles, own, budget))


def _style(book: Any, style: Any) -> Style:
    code = getattr(book.format_map.get(style.format_key), "format_str", None) or BUILT_IN.get(style.format_key, "")
    return Style(code, _is_struck(book, style.font_index))


def _is_struck(book: Any, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _page(book: Any, index: int, styles: list[Style], extras: biff.Extras, budget: Budget) -> Page:
    sheet, page = book.sheet_by_index(index), Page(budget, _EPOCHS[book.datemode])
    page.heights.usual = (sheet.default_row_height or 0) / 20 or page.heights.usual
    for row, each in sorted(sheet.rowinfo_map.items()):
        page.heights.set(row, 1, 0 if each.hidden else each.height / 20)
    for column, each in sorted(sheet.colinfo_map.items()):
        page.widths.set(column, 1, 0 if each.hidden else each.width / 256 * CHARACTER_PT)
    unworked = set() if extras.worked else {each[:2] for each in extras.unworked}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind != xlrd.XL_CELL_EMPTY:
                value = UNCALCULATED if (row, column) in unworked else _value(book, sheet, row, column)
                page.put(row, column, value, styles[sheet.cell_xf_index(row, column)])
    for top, bottom, left, right in extras.merged:
        page.merge(top, left, bottom - top + 1, right - left + 1)
    for box in extras.boxes:
        column, across, row, down, _right, _right_part, last, last_down = box.anchor
        middle_pt = (page.span(row, last) + (down * page.heights[row] + last_down * page.heights[last]) / 256) / 2
        page.box(row, middle_pt, column, across / 1024 * page.widths[column], box.ticked, box.label)
    book.unload_sheet(index)
    return page


def _value(book: Any, sheet: Any, row: int, column: int) -> object:
    kind, value = sheet.cell_type(row, column), sheet.cell_value(row, column)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#N/A")
    if fonts := sheet.rich_text_runlist_map.get((row, column)):
        marks = [(0, None), *((start, _is_struck(book, font)) for start, font in fonts), (len(value), None)]
        return [Run(value[start:end], struck) for (start, struck), (end, _next) in pairwise(marks)]
    return value
