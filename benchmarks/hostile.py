"""How soon hostile files are refused, each by a process with 1 GB: ``python -m benchmarks.hostile``. Linux only."""

import io
import os
import random
import resource
import struct
import subprocess
import time
import zipfile
from collections.abc import Iterator

from PIL import Image

from benchmarks.common import SDS, scratch
from tests.daq.formats import books
from tests.daq.formats.books import Sheet, ods_of, ods_table, xls

_CAP_BYTES = 1 << 30
_SHEET, _ONE = "xl/worksheets/sheet1.xml", Sheet([["a"]])
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


def _loose(item: str, count: int) -> str:
    """Many items, with enough noise among them to pass for a real part by how it packs."""
    noise, each = random.Random(0), max(4000 // len(item), 1)
    return "".join(f"{item * each}<?n {noise.randbytes(50).hex()}?>" for _ in range(count // each))


def _xlsx(part: str, before: str, added: str) -> bytes:
    return books.edited(books.xlsx(_ONE), part, before, added + before, zipfile.ZIP_DEFLATED)


def _with_strings(strings: str, rows: str = "") -> bytes:
    link = '<Relationship Id="s" Type="x/sharedStrings" Target="s.xml"/>'
    parts = books.parts(_xlsx("xl/_rels/workbook.xml.rels", "</Relationships>", link))
    parts |= {"xl/s.xml": f"<sst {_MAIN}>{strings}</sst>", _SHEET: parts[_SHEET].replace("</row>", f"</row>{rows}")}
    return books.packed(parts, zipfile.ZIP_DEFLATED)


def _repeated(rows: int, columns: int, text: str = "1", sheets: int = 1) -> bytes:
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>'
    return ods_of(ods_table(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>') * sheets)


def _record(code: int, data: bytes) -> bytes:
    return struct.pack("<HH", code, len(data)) + data


def _workbooks() -> Iterator[tuple[str, bytes]]:
    yield "styles, packed tight.xlsx", _xlsx("xl/styles.xml", "</cellXfs>", "<xf/>" * 8_000_000)
    yield "styles.xlsx", _xlsx("xl/styles.xml", "</cellXfs>", _loose("<xf/>", 2_400_000))
    yield "shared strings.xlsx", _with_strings(_loose("<si><t>a</t></si>", 1_200_000))
    yield "runs in one string.xlsx", _with_strings(f"<si>{_loose('<r><t>a</t></r>', 140_000)}</si>", _row(1))
    yield "one string in every cell.xlsx", _with_strings(f"<si><t>{'a' * 900_000}</t></si>", _row(200) * 100)
    yield "merged cells.xlsx", _xlsx(_SHEET, "</worksheet>", _loose('<mergeCell ref="A1:XFD99999"/>', 1_500_000))
    yield "column widths.xlsx", _xlsx(_SHEET, "<sheetData>", _loose('<col min="1" max="16384"/>', 2_000_000))
    yield "cells in one row.xlsx", _xlsx(_SHEET, "</row>", _loose("<c/>", 2_400_000))
    yield "cells.xlsx", _xlsx(_SHEET, "</sheetData>", _loose(f"<row>{'<c/>' * 250}</row>", 30_000))
    yield "sheets.xlsx", _xlsx("xl/workbook.xml", "</sheets>", _loose('<sheet name="a" r:id="rId1"/>', 20_000))
    yield "attributes.xlsx", _xlsx(_SHEET, "</row>", f"<c {' '.join(f'a{i}={str()!r}' for i in range(3_000_000))}/>")
    bomb = bytearray(books.packed({_SHEET: " " * 1_200_000_000}, zipfile.ZIP_DEFLATED))
    struct.pack_into("<I", bomb, bomb.rindex(b"PK\1\2") + 24, 1000)
    yield "1.2 GB said to be 1 kB.xlsx", bytes(bomb)
    yield "parts.xlsx", books.packed({f"xl/{i}": "" for i in range(200_000)})
    yield "repeated rows.ods", _repeated(10**9, 1)
    yield "repeated columns.ods", _repeated(1, 10**9)
    yield "repeated both.ods", _repeated(99_999, 255)
    yield "repeated text.ods", _repeated(1000, 200, "x" * 30_000)
    yield "repeated sheets.ods", _repeated(100, 255, sheets=900)
    yield "styles.ods", ods_of("", _loose("<style:style/>", 1_000_000))
    yield "styles.xls", xls(_ONE, records=_record(0xE0, bytes(20)) * 700_000)
    yield "records.xls", xls(_ONE, records=_record(0x99, b"") * 4_000_000)
    yield "merged cells.xls", xls(_ONE, records=_record(0xE5, bytes(8002)) * 2000)
    yield "cells.xls", xls(_ONE, records=b"".join(_numbers(row, 0, 256) for row in range(12_500)))
    yield "far cells.xls", xls(_ONE, records=b"".join(_numbers(row, 255, 1) for row in range(65_536)))


def _row(cells: int) -> str:
    return "<row>" + '<c t="s"><v>0</v></c>' * cells + "</row>"


def _numbers(row: int, first: int, count: int) -> bytes:
    return _record(
        0xBD, struct.pack("<2H", row, first) + b"\x0f\0\6\0\0\0" * count + struct.pack("<H", first + count - 1)
    )


def _files() -> Iterator[tuple[str, bytes]]:
    yield "dotted key.toml", b"a." * 30_000 + b"a = 1"
    yield "dotted table.toml", b"[" + b'"a".' * 200_000 + b"a]"
    yield "keys.toml", b"".join(b"k%d.b.c.d = 1\n" % i for i in range(50_000))
    yield "unknown keys.toml", b"".join(b"k%d = 1\n" % i for i in range(29_000))
    yield "nested.toml", b"a = " + b"[" * 20_000
    yield "long number.toml", b"storeys = 0x" + b"f" * 1_000_000
    yield from _workbooks()
    for name, side, options in (("9400 px.png", 9400, {}), ("9400 px progressive.jpg", 9400, {"progressive": True})):
        Image.new("RGB", (side, side)).save(buffer := io.BytesIO(), "JPEG" if options else "PNG", **options)
        yield name, buffer.getvalue()


def _capped() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_CAP_BYTES, _CAP_BYTES))


def main() -> None:
    with scratch() as folder:
        subprocess.run([*SDS, "import", "examples/lot"], check=True, capture_output=True)
        commands = {
            ".toml": ["foundation", "example-lot", "--house"],
            ".png": ["site", "example-lot", "--photo"],
            ".jpg": ["site", "example-lot", "--photo"],
        }
        print("| File | kB | Wall s | Processor s | Exit | Error |\n|---|---|---|---|---|---|")
        for name, data in [("empty.xlsx", b"PK\3\4"), *_files()]:
            (path := folder / name).write_bytes(data)
            command, started, before = commands.get(path.suffix, ["assess"]), time.perf_counter(), os.times()
            done = subprocess.run([*SDS, *command, path], capture_output=True, text=True, preexec_fn=_capped)
            wall_s, used_s = time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])
            error = done.stderr.strip().rpartition("\n")[2].rpartition(name)[2].strip(":, ")[:70]
            print(f"| {name} | {len(data) // 1000} | {wall_s:.2f} | {used_s:.2f} | {done.returncode} | {error} |")


if __name__ == "__main__":
    main()
