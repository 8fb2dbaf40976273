"""The one way in for files: SDS logs, SWS logs and profiles as CSV, TSV, xlsx or JSON, and boring exchange XML."""

import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from daq.disk import encodings, opening
from daq.errors import InputError
from daq.formats import mapped_log, profile_table, sds_log, sws_log
from daq.formats.sheets import delimited, metadata
from daq.formats.sheets.delimited import Grid
from daq.formats.sheets.table import Columns, NoRows
from daq.sounding import Event, Sounding
from daq.words.i18n import _
from daq.words.quantities import DECIMAL, printable

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xml", ".json")
DATABASE_SUFFIXES = (".db", ".sqlite", ".sqlite3")


@dataclass(frozen=True)
class Hints:
    """What the user tells us about a file that it does not tell itself."""

    mapping: "Mapping | None" = None
    encoding: str | None = None
    sheet: str | None = None


def read(path: Path | str, hints: Hints | None = None) -> Sounding:
    """Read one sounding; the content decides the format. Raises :class:`InputError` with file, line and cause."""
    path, hints = Path(path), hints or Hints()
    mapping, data = hints.mapping, opening.read_bytes(path)
    if data.startswith(b"SQLite format 3"):
        raise InputError(path, _("this is a database; give it with --db, or name it .db and import it"))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(path, _("this is an old or password-protected workbook; save it as plain .xlsx or CSV"))
    if data.startswith(b"PK\x03\x04"):
        from daq.formats.sheets import workbook

        sounding = _from_grid(
            workbook.parse(data, path, mapping, hints.sheet or (mapping.sheet if mapping else None)), path, mapping
        )
    else:
        content, guess = encodings.decode(data, path, hints.encoding or (mapping.encoding if mapping else None))
        if re.match(r"\s*<[?!\w]", content):
            from daq.formats import boring_xml

            sounding = boring_xml.read(content, path)
        else:
            is_json = re.match(r'\s*(\[\s*)?\{\s*"', content)
            sounding = _from_grid(
                _json_grid(content, path) if is_json else delimited.parse(content, path, mapping), path, mapping
            )
        if guess:
            sounding = replace(sounding, events=(*sounding.events, Event("remark", "encoding", guess)))
    return sounding if sounding.name else replace(sounding, name=printable(path.stem)[:200].strip() or "-")


def read_all(path: Path | str, hints: Hints | None = None) -> list[Sounding]:
    """Read every sounding in a file."""
    return [read(path, hints)]


def _json_grid(content: str, path: Path) -> Grid:
    try:
        found = json.loads(content)
        rows = [*([line] for line in found["header"]), found["columns"], *found["rows"]]
        if len(rows) > opening.MAX_ROWS or max(map(len, rows)) > opening.MAX_COLUMNS:
            raise opening.too_large(path)
        cells = [["" if cell is None else str(cell).encode().decode() for cell in row] for row in rows]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(path, _("this is not a raw log; export one with sds export --what raw")) from None
    return Grid(cells, list(range(1, len(cells) + 1)), guarded=False)


def _from_grid(grid: Grid, path: Path, mapping: "Mapping | None") -> Sounding:
    if mapping and mapping.header:
        at = next(
            (
                i
                for i, row in enumerate(grid.rows)
                if sum(bool(DECIMAL.fullmatch(c.strip().replace(",", "."))) for c in row) >= 3
            ),
            0,
        )
        grid = grid._replace(
            rows=[*grid.rows[:at], mapping.header, *grid.rows[at:]], lines=[*grid.lines[:at], at + 1, *grid.lines[at:]]
        )
    try:
        table = Columns(grid, path, mapping)
    except NoRows as empty:  # our own export of a sounding that was stopped before its first record
        fields = metadata.read(empty.notes, grid.delimiter, path, {})
        digest = fields.pop("digest", None)
        for kind in ("sds", "sws"):
            if digest == (sounding := Sounding(**{"name": "", "kind": kind, **fields})).digest():
                return sounding
        raise
    if "pl_10m_term" in table.header:  # it would pass for a profile, with its estimates taken as measurements
        raise InputError(path, _("this is not a raw log; export one with sds export --what raw"))
    fields = metadata.read(table.notes, grid.delimiter, path, mapping.metadata if mapping else {})
    digest = fields.pop("digest", None)
    table.ours = digest is not None
    sounding = Sounding(**{"name": "", "kind": table.kind, **fields})
    if table.kind == "boring":
        return replace(sounding, layers=profile_table.read(table))
    if table.kind == "sws":
        increments, remarks = sws_log.read(table, sounding.start_depth_m)
        sounding = replace(sounding, increments=increments)
    else:
        sounding = replace(
            sounding,
            records=mapped_log.read(table, mapping, sounding.start_depth_m) if mapping else sds_log.read(table),
        )
        remarks = [Event("remark", "phases_inferred")] * ("phase" not in table)
    if digest is not None and digest == sounding.digest():
        return sounding  # our own export, unchanged: whatever the rig gave must come back, plausible or not
    if table.kind == "sds":
        sds_log.check(table, sounding.records, sounding.gaps)
    return replace(sounding, events=(*sounding.events, *remarks))
