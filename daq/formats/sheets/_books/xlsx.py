"""The sheets of an xlsx workbook, transitional or Strict.

openpyxl decodes the cells and their text. It is given them one by one, since its own loader makes an object of every
style, and in its streaming mode drops what is hidden, merged or struck out.
"""

import posixpath
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from daq.formats.sheets._books import package, vml
from daq.formats.sheets._books.limits import BOXES, ITEMS, MERGES, STYLES, Budget
from daq.formats.sheets._books.number_formats import BUILT_IN
from daq.formats.sheets._books.page import CHARACTER_PT, UNCALCULATED, Page, Run, Sheet, Style

_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS.encode(),
}
_ROW, _COLUMN, _MERGE, _DEFAULTS, _CONTROL, _CELL, _FORMULA, _VALUE = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "mergeCell", "sheetFormatPr", "control", "c", "f", "v")
)
_LINK = f"{{{REL_NS}}}id"
_BOXES = ("CheckBox", "Radio")
_TRUE = ("1", "true")


def sheets(parts: dict[str, bytes], budget: Budget) -> Iterator[Sheet]:
    """Each worksheet, in order."""
    book = _Book(parts, budget)
    for sheet in book.root.iterfind("{*}sheets/{*}sheet"):
        kind, part = book.links.get(sheet.get(_LINK, ""), ("", ""))
        if kind == "worksheet":
            yield Sheet(sheet.attrib["name"], sheet.get("state", "visible") == "visible", partial(book.page, part))


class _Strings:
    """The shared strings, each decoded when it is first used."""

    def __init__(self, table: Element, budget: Budget) -> None:
        self._budget = budget
        self._items, self._decoded = table.findall("{*}si"), dict[int, list[Run]]()

    def __getitem__(self, index: int) -> list[Run]:
        if index not in self._decoded:
            self._budget.check(STYLES, len(self._items[index]))
            self._decoded[index] = _runs(CellRichText.from_tree(self._items[index]))
        return self._decoded[index]


def _runs(text: Iterable[Any]) -> list[Run]:
    """A run with a font of its own takes nothing from the cell's."""
    return [Run(each) if isinstance(each, str) else Run(each.text or "", bool(each.font.strike)) for each in text]


class _Book:
    def __init__(self, parts: dict[str, bytes], budget: Budget) -> None:
        self._parts, self._budget = parts, budget
        name = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        self.root, self.links = package.tree(self._xml(name), budget), self._links(name)
        kinds = dict(self.links.values())
        self._strings, self._styles = (
            _Strings(self._tree(kinds.get("sharedStrings", "")), budget),
            self._read_styles(kinds),
        )
        self._epoch = MAC_EPOCH if self._has("workbookPr", "date1904") else WINDOWS_EPOCH

    def _has(self, tag: str, attribute: str) -> bool:
        return any(each.get(attribute) in _TRUE for each in self.root.iterfind(f"{{*}}{tag}"))

    def _xml(self, name: str) -> bytes:
        xml = self._parts[name]
        for strict, usual in _STRICT.items():
            xml = xml.replace(strict, usual, 100)
        return xml

    def _tree(self, name: str) -> Element:
        return package.tree(self._xml(name) if name in self._parts else b"", self._budget)

    def _links(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by its id."""
        folder, file = posixpath.split(name)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/").lower(),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{file}.rels"))
        }

    def _read_styles(self, kinds: dict[str, str]) -> dict[int, Style]:
        root = self._tree(kinds.get("styles", ""))
        own = root.iterfind("{*}numFmts/{*}numFmt")
        codes = BUILT_IN | {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in own}
        struck = {
            place
            for place, font in enumerate(root.iterfind("{*}fonts/*"))
            if any(each.tag.endswith("}strike") and each.get("val", "1") in _TRUE for each in font.iter())
        }
        return {
            place: Style(codes.get(int(each.get("numFmtId", 0)), ""), int(each.get("fontId", 0)) in struck)
            for place, each in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        }

    def page(self, name: str) -> Page:
        page, xml = Page(self._budget, self._epoch), self._xml(name)
        self._budget.check(MERGES, xml.count(b"mergeCell "))
        self._budget.check(ITEMS, xml.count(b"<col "))
        parser = WorkSheetParser(None, self._strings, data_only=True, rich_text=True)
        formulas: list[tuple[int, int, object, Style]] = []
        controls: list[str] = []
        for element in package.stream(xml, (_COLUMN, _MERGE, _DEFAULTS, _CONTROL), _ROW, self._budget):
            if element.tag == _ROW:
                formulas += self._row(element, parser, page)
            elif element.tag == _CONTROL:
                self._budget.spend(BOXES)
                controls.append(element.get(_LINK, ""))
            else:
                self._lay_out(element, page)
        # A program that cannot calculate may save 0 for every formula, and ask Excel to work them out on opening.
        unworked = self._has("calcPr", "fullCalcOnLoad") and all(each[2] in (0, UNCALCULATED) for each in formulas)
        for row, column, value, style in formulas:
            page.put(row, column, UNCALCULATED if unworked else value, style)
        self._add_controls(self._links(name), controls, page)
        return page

    def _add_controls(self, links: dict[str, tuple[str, str]], controls: list[str], page: Page) -> None:
        properties = [self._tree(links[each][1]) for each in dict.fromkeys(controls) if each in links]
        states = [each.get("checked") == "Checked" for each in properties if each.get("objectType") in _BOXES]
        for kind, part in dict.fromkeys(links.values()):
            if kind == "vmlDrawing":
                vml.add_boxes(self._parts.get(part, b""), states, page, self._budget)
            elif kind == "control":
                page.notes["control_unread"] = "ActiveX"

    def _lay_out(self, element: Element, page: Page) -> None:
        if element.tag == _MERGE:
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top:
                page.merge(top - 1, left - 1, bottom - top + 1, right - left + 1)
        elif element.tag == _DEFAULTS:
            page.heights.usual = float(element.get("defaultRowHeight", 0)) or page.heights.usual
            page.widths.usual = float(element.get("defaultColWidth", 0)) * CHARACTER_PT or page.widths.usual
        else:
            self._budget.spend(ITEMS, 3)
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            width = float(element.attrib["width"]) * CHARACTER_PT if "width" in element.attrib else page.widths.usual
            page.widths.set(first - 1, last - first + 1, 0 if element.get("hidden") in _TRUE else width)

    def _row(self, row: Element, parser: WorkSheetParser, page: Page) -> Iterator[tuple[int, int, object, Style]]:
        """Put the row's cells on the page, but for its formulas, which are returned."""
        parser.row_counter, parser.col_counter = int(float(row.get("r", parser.row_counter + 1))), 0
        if (hidden := row.get("hidden") in _TRUE) or "ht" in row.attrib:
            page.heights.set(parser.row_counter - 1, 1, 0 if hidden else float(row.attrib["ht"]))
        for element in row.iterfind(_CELL):
            if not len(element) and "r" not in element.attrib:
                parser.col_counter += 1
                continue
            cell = parser.parse_cell(element)
            value, style = cell["value"], self._styles.get(cell["style_id"] or 0, Style())
            if isinstance(value, CellRichText | tuple):
                value = _runs(value)
            if element.find(_FORMULA) is not None:
                if value is None:
                    value = "" if element.get("t") == "str" and element.find(_VALUE) is not None else UNCALCULATED
                yield cell["row"] - 1, cell["column"] - 1, value, style
            elif value is not None:
                page.put(cell["row"] - 1, cell["column"] - 1, value, style)
