"""A small workbook that stands for a huge one is refused. benchmarks/hostile.py has the times."""

import struct
import zipfile

import pytest

from daq.errors import InputError
from daq.formats.sheets._books import limits
from tests.daq.formats import books
from tests.daq.formats.books import Sheet, edited, grids, ods_of, ods_table, xls, xlsx

SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
ONE = Sheet([["a"]])


def in_sheet(old, new):
    return edited(xlsx(ONE), SHEET, old, new + old)


def repeated(rows, columns, text="1"):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>'
    return ods_of(ods_table(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'))


def record(code, data):
    return struct.pack("<HH", code, len(data)) + data


CASES = {
    "packed styles": (
        lambda: edited(xlsx(ONE), STYLES, "</cellXfs>", "<xf/>" * 600_000 + "</cellXfs>", zipfile.ZIP_DEFLATED),
        "100 times its size",
    ),
    "styles": (lambda: edited(xlsx(ONE), STYLES, "</cellXfs>", "<xf/>" * 300_001 + "</cellXfs>"), "300,000 styles"),
    "elements": (lambda: in_sheet("</row>", "<c/>" * 2_500_000), "2,500,000 XML"),
    "xls far cells": (
        lambda: xls(ONE, records=b"".join(record(0x27E, struct.pack("<3HI", i, 255, 15, 2)) for i in range(4000))),
        "1,000,000 cells",
    ),
    "merges": (lambda: in_sheet("</worksheet>", '<mergeCell ref="A1:A2"/>' * 100_001), "100,000 merged"),
    "merges that overlap": (
        lambda: xlsx(Sheet([[1], *[[]] * 20_000, [2]], merged=[(0, 20_000 + i, 0, 5) for i in range(30)])),
        "1,000,000 cells",
    ),
    "far row": (lambda: in_sheet("</sheetData>", '<row r="999999"><c r="A999999"><v>1</v></c></row>'), "100,000 rows"),
    "far column": (lambda: in_sheet("</row>", '<c r="XFD1"><v>1</v></c>'), "256 columns"),
    "long tag": (lambda: in_sheet("</worksheet>", f'<a b="{"c" * 1_300_000}"/>'), "1 MB"),
    "entity": (lambda: in_sheet("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]>'), "document type"),
    "entity in UTF-16": (
        lambda: books.packed(books.parts(xlsx(ONE)) | {STYLES: "<!DOCTYPE a><a/>".encode("utf-16")}),
        "document type",
    ),
    "bzip2": (lambda: books.packed(books.parts(xlsx(ONE)), zipfile.ZIP_BZIP2), "damaged"),
    "repeated rows": (lambda: repeated(10**9, 1), "limit"),
    "repeated columns": (lambda: repeated(1, 10**9), "256 columns"),
    "repeated text": (lambda: repeated(1000, 200, "x" * 30_000), "characters"),
    "xls styles": (lambda: xls(ONE, records=record(0xE0, bytes(20)) * 10_001), "10,000 styles"),
    "xls strings": (lambda: xls(ONE, records=record(0xFC, struct.pack("<2I", 1, 10**9))), "300,000 styles, strings"),
    "xls merges": (lambda: xls(ONE, records=record(0xE5, bytes(8002)) * 101), "100,000 merged"),
}


@pytest.mark.parametrize("name", CASES)
def test_past_a_limit(name):
    make, words = CASES[name]
    with pytest.raises(InputError, match=words):
        grids(make())


@pytest.mark.parametrize("write", books.WRITERS)
def test_a_limit_holds_for_all_the_sheets_together(write, monkeypatch):
    monkeypatch.setitem(limits._MOST, limits.ROWS, 5)
    data = write(Sheet([[1]] * 3, "A"), Sheet([[1]] * 3, "B"))
    with pytest.raises(InputError, match="limit of 5 rows"):
        grids(data)


def test_a_compound_file_whose_directory_runs_in_a_circle():
    data = xls(ONE)
    links = data.index("Workbook".encode("utf-16-le")) + 68
    with pytest.raises(InputError, match="damaged"):
        grids(data[:links] + struct.pack("<2i", 1, 1) + data[links + 8 :])
