"""Small workbooks, written from one description in each format."""

import io
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from daq.formats.sheets import workbook


@dataclass
class Cell:
    value: object
    code: str = "General"
    struck: bool = False


@dataclass
class Corrected:
    """A struck-out text with another after it."""

    old: str
    new: str


@dataclass
class Sheet:
    """Rows and columns count from 0. A text that begins with = is a formula that was never calculated."""

    rows: list
    name: str = "S"
    hidden: bool = False
    hidden_rows: tuple = ()
    flat_rows: tuple = ()
    hidden_columns: tuple = ()
    merged: list = field(default_factory=list)
    """Top, bottom, left and right."""

    def cells(self):
        for row, values in enumerate(self.rows):
            for column, value in enumerate(values):
                if value is not None:
                    yield row, column, value if isinstance(value, Cell) else Cell(value)


def grids(data, sheet=None):
    return workbook.grids(data, Path("book"), sheet)


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def packed(texts, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def edited(data, name, old, new, method=zipfile.ZIP_STORED):
    texts = parts(data)
    assert old in texts[name]
    return packed(texts | {name: texts[name].replace(old, new)}, method)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        page.sheet_state = "hidden" if sheet.hidden else "visible"
        for row, column, cell in sheet.cells():
            if isinstance(value := cell.value, Corrected):
                value = CellRichText(TextBlock(InlineFont(strike=True), value.old), value.new)
            made = page.cell(row + 1, column + 1, value)
            made.number_format, made.font = cell.code, Font(strike=cell.struck)
        for row in sheet.hidden_rows:
            page.row_dimensions[row + 1].hidden = True
        for row in sheet.flat_rows:
            page.row_dimensions[row + 1].height = 0.05  # openpyxl does not write 0
        for column in sheet.hidden_columns:
            page.column_dimensions[get_column_letter(column + 1)].hidden = True
        for top, bottom, left, right in sheet.merged:  # merge_cells would empty the covered cells
            page.merged_cells.add(f"{get_column_letter(left + 1)}{top + 1}:{get_column_letter(right + 1)}{bottom + 1}")
    return saved(book)


def strict(*sheets):
    usual, own = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
    return packed(
        {
            name: text.replace(f"{usual}/spreadsheetml/2006/", f"{own}/spreadsheetml/").replace(
                f"{usual}/officeDocument/2006/", f"{own}/officeDocument/"
            )
            for name, text in parts(xlsx(*sheets)).items()
        }
    )


def xls(*sheets, records=b""):
    """``records`` are added to the last sheet."""
    book, struck = xlwt.Workbook(), xlwt.easyfont("struck_out on")
    for sheet in sheets:
        page = book.add_sheet(sheet.name)
        page.visibility = int(sheet.hidden)
        for row, column, cell in sheet.cells():
            style, value = xlwt.easyxf("font: struck_out on" * cell.struck, cell.code), cell.value
            if isinstance(value, Corrected):
                page.write_rich_text(row, column, [(value.old, struck), (value.new, xlwt.Font())], style)
            else:
                page.write(row, column, xlwt.Formula(value[1:]) if str(value)[0] == "=" else value, style)
        for row in sheet.hidden_rows:
            page.row(row).hidden = True
        for row in sheet.flat_rows:
            page.row(row).height = 0
        for column in sheet.hidden_columns:
            page.col(column).hidden = True
        page.merged_ranges.extend(sheet.merged)
    whole = page.get_biff_data()
    page.get_biff_data = lambda: whole[:-4] + records + whole[-4:]
    return saved(book)


_SPACES = {"office": "office", "table": "table", "text": "text", "style": "style", "number": "datastyle"}
_SPACES |= {"form": "form", "draw": "drawing", "svg": "svg-compatible"}
_STRUCK = '<style:text-properties style:text-line-through-style="solid"/>'
_STYLES = (
    f'<style:style style:name="base" style:family="table-cell">{_STRUCK}</style:style>'
    '<style:style style:name="struck" style:family="table-cell" style:parent-style-name="base"/>'
    f'<style:style style:name="old" style:family="text">{_STRUCK}</style:style>'
    '<style:style style:name="flat" style:family="table-row">'
    '<style:table-row-properties style:row-height="0cm"/></style:style>'
    '<style:style style:name="hidden" style:family="table">'
    '<style:table-properties table:display="false"/></style:style>'
)


def ods_of(tables, styles="", kind="spreadsheet"):
    spaces = " ".join(f'xmlns:{a}="urn:oasis:names:tc:opendocument:xmlns:{b}:1.0"' for a, b in _SPACES.items())
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{_STYLES}{styles}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    )
    return packed({"mimetype": f"application/vnd.oasis.opendocument.{kind}", "content.xml": content})


def ods_table(inside):
    return f'<table:table table:name="S">{inside}</table:table>'


def _ods_cell(value, more):
    cell = value if isinstance(value, Cell) else Cell(value)
    value, text = cell.value, cell.value
    more += ' table:style-name="struck"' * cell.struck
    if value is None:
        return f"<table:table-cell{more}/>"
    if isinstance(value, Corrected):
        text = f'<text:span text:style-name="old">{value.old}</text:span>{value.new}'
    elif isinstance(value, bool):
        more += f' office:value-type="boolean" office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, int | float):
        more, text = f'{more} office:value-type="float" office:value="{value}"', f"{value:.1f}"
    elif value[0] == "=":
        return f'<table:table-cell table:formula="of:{value}"/>'
    note = "<office:annotation><text:p>a note</text:p></office:annotation>"
    return f"<table:table-cell{more}>{note}<text:p>{text}</text:p></table:table-cell>"


def ods(*sheets):
    """With the empty rows and cells that LibreOffice repeats to the edge of the sheet."""
    tables, rest = [], '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    for sheet in sheets:
        tables.append(f'<table:table table:name="{sheet.name}"' + ' table:style-name="hidden"' * sheet.hidden + ">")
        for column in range(10):
            tables += ["<table:table-column", ' table:visibility="collapse"' * (column in sheet.hidden_columns), "/>"]
        spans = {
            (top, left): f' table:number-rows-spanned="{bottom - top + 1}"'
            f' table:number-columns-spanned="{right - left + 1}"'
            for top, bottom, left, right in sheet.merged
        }
        for row, values in enumerate(sheet.rows):
            tables += ["<table:table-row", ' table:visibility="filter"' * (row in sheet.hidden_rows)]
            tables += [' table:style-name="flat"' * (row in sheet.flat_rows), ">"]
            tables += [*(_ods_cell(value, spans.get((row, at), "")) for at, value in enumerate(values)), rest]
        tables.append(f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table>')
    return ods_of("".join(tables))


WRITERS = (xlsx, strict, xls, ods)
