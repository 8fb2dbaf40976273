"""The sheets of an OpenDocument spreadsheet. Repeated rows and cells are counted before they are laid out."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from xml.etree.ElementTree import Element

from daq.formats.sheets._books import limits, package
from daq.formats.sheets._books.limits import Budget
from daq.formats.sheets._books.ods_styles import Styles, attributes, local, points
from daq.formats.sheets._books.page import UNCALCULATED, Page, Run, Sheet
from daq.words.quantities import DECIMAL

_OFFICE, _TABLE, _TEXT, _FORM, _DRAW = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "form", "drawing")
)
_STYLES, _SHEET, _ROW, _COLUMN = f"{_OFFICE}automatic-styles", *(f"{_TABLE}table{s}" for s in ("", "-row", "-column"))
_BOXES = (f"{_FORM}checkbox", f"{_FORM}radio")
_SHAPES = f"{_TABLE}shapes"
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def sheets(parts: dict[str, bytes], budget: Budget) -> Iterator[Sheet]:
    """Each sheet, in order. They share one part, so all are read."""
    if b"encryption-data" in parts.get("meta-inf/manifest.xml", b""):
        raise limits.protected(budget.path)
    styles, xml = Styles(), parts["content.xml"]
    budget.check(limits.ROWS, xml.count(b"table-row") // 2)
    budget.spend(limits.ITEMS, package.elements(xml[: max(xml.find(b"office:body"), 0)]))
    for each in package.tree(parts.get("styles.xml", b""), budget).iterfind(f"{_OFFICE}styles"):
        styles.add(each)
    table = _Table(styles, budget)
    for element in package.stream(xml, (_STYLES, _SHEET, _COLUMN, _SHAPES, *_BOXES), _ROW, budget):
        if element.tag == _STYLES:
            budget.spend(limits.ITEMS, 3 * len(element))
            styles.add(element)
        elif element.tag == _SHEET:
            found = attributes(element)
            visible = styles.get("table", found.get("style-name", ""), "display") != "false"
            yield Sheet(found.get("name", ""), visible, partial(_Table.finish, table))
            table = _Table(styles, budget)
        else:
            table.take(element)


def _count(found: dict[str, str], key: str) -> int:
    return max(int(found.get(key, 1)), 1)


class _Table:
    """One sheet, as its columns and rows come."""

    def __init__(self, styles: Styles, budget: Budget) -> None:
        self._styles, self._budget, self._page = styles, budget, Page(budget)
        self._row = 0
        self._column_ends, self._column_styles = [0], [""]
        self._boxes: dict[str, dict[str, str]] = {}
        self._controls: list[tuple[int, int, dict[str, str]]] = []

    def take(self, element: Element) -> None:
        found = attributes(element)
        if element.tag == _ROW:
            down = _count(found, "number-rows-repeated")
            self._page.heights.set(self._row, down, self._size(found, "row", "height", self._page.heights.usual))
            self._cells(element, found.get("default-cell-style-name", ""), down)
            self._row += down
        elif element.tag == _COLUMN:
            self._budget.spend(limits.ITEMS, 3)
            first, across = self._column_ends[-1], _count(found, "number-columns-repeated")
            self._page.widths.set(first, across, self._size(found, "column", "width", self._page.widths.usual))
            self._column_ends.append(first + across)
            self._column_styles.insert(-1, found.get("default-cell-style-name", ""))
        elif element.tag == _SHAPES:
            self._note_controls(element, 0, 0)
        else:
            self._boxes[found.get("id", "")] = found

    def finish(self) -> Page:
        for row, column, found in self._controls:
            if box := self._boxes.get(found.get("control", "")):
                x, y, height = (points(found.get(key, "0pt")) for key in ("x", "y", "height"))
                ticked = box.get("current-state") == "checked" or box.get("current-selected") == "true"
                self._page.box(row, y + height / 2, column, x, ticked, box.get("label", ""))
        return self._page

    def _size(self, found: dict[str, str], kind: str, side: str, usual: float) -> float:
        if found.get("visibility", "visible") != "visible":
            return 0
        size = self._styles.get(f"table-{kind}", found.get("style-name", ""), f"{kind}-{side}")
        return points(size) if size else usual

    def _note_controls(self, holder: Element, row: int, column: int) -> None:
        self._controls += [(row, column, attributes(each)) for each in holder.iter(f"{_DRAW}control")]

    def _cells(self, row: Element, row_style: str, down: int) -> None:
        column = 0
        for cell in row:
            found = attributes(cell)
            across = _count(found, "number-columns-repeated")
            spans = _count(found, "number-rows-spanned"), _count(found, "number-columns-spanned")
            if spans != (1, 1):
                self._page.merge(self._row, column, *spans)
            if len(cell) or "value-type" in found or "formula" in found:
                self._note_controls(cell, self._row, column)
                self._put(cell, found, found.get("style-name") or row_style, range(column, column + across), down)
            column += across

    def _put(self, cell: Element, found: dict[str, str], name: str, columns: range, down: int) -> None:
        """A cell with no style takes its column's, so one that is repeated may have several."""
        runs = [
            run for each in cell if each.tag in (f"{_TEXT}p", f"{_TEXT}h") for run in (Run("\n"), *self._runs(each))
        ]
        column = columns.start
        while column < columns.stop:
            at = bisect_right(self._column_ends, column)
            end = min([columns.stop, *self._column_ends[at : at + 1]])
            style = self._styles.cell(name or self._column_styles[at - 1])
            value = _value(found, runs[1:], bool(runs), bool(style.code))
            self._page.put(self._row, column, value, style, down, end - column)
            self._budget.spend(limits.ELEMENTS, len(runs))
            column = end

    def _runs(self, element: Element, struck: bool | None = None) -> Iterator[Run]:
        own = self._styles.struck("text", element.get(f"{_TEXT}style-name", ""))
        struck = struck if own is None else own
        yield Run(element.text or "", struck)
        for child in element:
            if (tag := local(child.tag)) in _SPACES:
                yield Run(_SPACES[tag], struck)
            elif tag not in ("ruby-text", "annotation"):
                yield from self._runs(child, struck)
            yield Run(child.tail or "", struck)


def _value(found: dict[str, str], runs: list[Run], written: bool, formatted: bool) -> object:
    """The text of a number is rounded, so its value is taken, unless the text alone says how it is shown."""
    kind, text = found.get("value-type"), "".join(run.text for run in runs).strip()
    if kind == "boolean" or (kind == "float" and text in ("TRUE", "FALSE")):
        return found.get("boolean-value", text).lower() == "true"
    if kind in ("float", "percentage", "currency") and "value" in found and not text.startswith(("#", "Err:")):
        rounded = not text or DECIMAL.fullmatch(text.replace(",", ""))
        return float(found["value"]) if formatted or rounded else runs
    if kind == "date" and "date-value" in found:
        return datetime.fromisoformat(found["date-value"])
    if "formula" in found and not written and "string-value" not in found:
        return UNCALCULATED
    bare = found.get("string-value", text)  # given where a format adds to the text or hides it
    return bare if bare and bare != text else runs
