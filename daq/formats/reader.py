"""The one way in for files: SDS logs, SWS logs and profiles as CSV, TSV, xlsx or JSON, and a delivery's XML."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from daq.disk import encodings, opening
from daq.errors import InputError
from daq.formats import _tables, foreign
from daq.sounding import Sounding, Source
from daq.words.i18n import _
from daq.words.quantities import printable

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".json", ".zip")
DATABASE_SUFFIXES = (".db", ".sqlite", ".sqlite3")


@dataclass(frozen=True)
class Hints:
    """What the user tells us about a file that it does not tell itself."""

    mapping: "Mapping | None" = None
    encoding: str | None = None
    sheet: str | None = None


def read(path: Path | str, hints: Hints | None = None) -> Sounding:
    """Read one sounding; the content decides the format. Raises :class:`InputError` with file, line and cause."""
    found = _sourced(Path(path), hints or Hints())
    if len(sheets := dict.fromkeys(sheet for sheet, _sounding in found)) > 1:
        text = _(
            "several sheets hold a table; choose one of {choices} with --sheet, or take them all with sds import",
            choices=", ".join(sheets),
        )
        raise InputError(path, text)
    if len(found) > 1:
        raise InputError(path, _("it holds {count} points; take them all with sds import", count=len(found)))
    return found[0][1]


def read_all(path: Path | str, hints: Hints | None = None) -> list[Sounding]:
    """Read every sounding in a file. Several get unique names, and the title block's lot or else the file's name."""
    return [sounding for _sheet, sounding in _sourced(Path(path), hints or Hints())]


def _sourced(path: Path, hints: Hints) -> list[tuple[str, Sounding]]:
    """As :func:`_read`, with their names and their source."""
    data = opening.read_bytes(path)
    found, sha256, file = _read(path, hints, data), hashlib.sha256(data).hexdigest(), printable(path.name)
    return [
        (sheet, replace(each, sources=(Source(sha256, file, printable(sheet), each.name, each.digest()),)))
        for (sheet, _unnamed), each in zip(found, _named(found, path), strict=True)
    ]


def _named(found: list[tuple[str, Sounding]], path: Path) -> list[Sounding]:
    stem = printable(path.stem)[:200].strip() or "-"
    if len(found) == 1:
        return [sounding if sounding.name else replace(sounding, name=stem) for _sheet, sounding in found]
    lot = next((sounding.lot for _sheet, sounding in found if sounding.lot), stem)
    stated, taken, named = Counter(sounding.name for _sheet, sounding in found), set(), []
    for number, (sheet, sounding) in enumerate(found, 1):
        # A sheet that was copied may still have the first one's name in its title block.
        name = sounding.name if stated[sounding.name] == 1 else ""
        name = name or printable(sheet).strip() or sounding.name or str(number)
        while name in taken:
            name = f"{name[:180]} ({number})"
        taken.add(name)
        named.append(replace(sounding, name=name, lot=sounding.lot or lot))
    return named


def _read(path: Path, hints: Hints, data: bytes | None = None) -> list[tuple[str, Sounding]]:
    """Each sounding, with the name of its sheet."""
    mapping, data = hints.mapping, opening.read_bytes(path) if data is None else data
    foreign.refuse(data, path)
    if foreign._is_workbook(data):
        from daq.formats.sheets import workbook

        grids = workbook.grids(data, path, hints.sheet or (mapping.sheet if mapping else None))
        return _tables.from_sheets(grids, path, mapping)
    content, guess = encodings.decode(data, path, hints.encoding or (mapping.encoding if mapping else None))
    if re.match(r"\s*<[?!\w]", content) or (path.suffix.lower() == ".xml" and not content.strip("\0\x1a \r\n")):
        found = [_from_xml(content, path)]
    else:
        found = _tables.from_text(content, path, mapping)
    return [("", _tables.remarked(sounding, "encoding", guess)) for sounding in found]


def _from_xml(content: str, path: Path) -> Sounding:
    from daq.formats import boring_xml, xml_tree
    from daq.formats.delivery import _sheet_kinds

    if not _sheet_kinds.test_named(xml_tree._root_tag(content)):
        return boring_xml.read(content, path)
    from daq.formats.delivery import _data_sheet

    return _data_sheet.read(content, path)
