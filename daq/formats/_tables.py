"""From the sheets of a file to its soundings."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from daq.disk import opening
from daq.errors import InputError
from daq.formats import _saved_mappings, _seen, mapped_log, sds_log
from daq.formats.sheets import delimited, layout, metadata
from daq.formats.sheets.delimited import Grid
from daq.formats.sheets.table import Columns, NoRows, _NotOurTest
from daq.sounding import Event, Sounding
from daq.words.i18n import _
from daq.words.quantities import DECIMAL, printable

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping


def from_text(content: str, path: Path, mapping: "Mapping | None") -> list[Sounding]:
    """Those of a CSV, a TSV or a raw log in JSON."""
    is_json = re.match(r'\s*(\[\s*)?\{\s*"', content)
    grid = _json_grid(content, path) if is_json else delimited.parse(content, path, mapping)
    return _soundings(grid, path, mapping)


def _soundings(grid: Grid, source: object, mapping: "Mapping | None") -> list[Sounding]:
    used = ""
    if not mapping and not _is_ours(grid.rows) and (saved := _saved_mappings.for_sheet(grid, source)):
        used, mapping = printable(saved[0].name), saved[1]
    try:
        tables = _tables(grid, source, mapping)
    except InputError:
        _seen.note_sheet(grid, source)
        raise
    found = []
    for table in tables:
        if isinstance(table, Sounding):
            return [table]
        sounding = None
        try:
            found.append(sounding := remarked(_from_table(table, grid, mapping), "mapping_used", used))
        finally:
            _seen.note_table(table, sounding)
    return found


def _is_ours(rows: list[list[str]]) -> bool:
    notes = takewhile(lambda row: not any(row) or row[0].startswith("#"), rows)
    return any(row and row[0].startswith("# digest:") for row in notes)


def remarked(sounding: Sounding, code: str, text: str | None) -> Sounding:
    return replace(sounding, events=(*sounding.events, Event("remark", code, text))) if text else sounding


def from_sheets(grids: dict[str, Grid], path: Path, mapping: "Mapping | None") -> list[tuple[str, Sounding]]:
    """The sheets that hold a table. A cover gives the lot; a summary or a form left empty is passed over."""
    from daq.formats import _sheet_choice

    grids = grids or {"": Grid([], [])}
    held = [
        name
        for name, grid in grids.items()
        if _has_header(grid, mapping) or (not mapping and _saved_mappings.for_sheet(grid, path))
    ]
    sheets = _sheet_choice.Sheets(grids, held)
    # With no header anywhere, the nearest miss gives the error.
    chosen = sheets.chosen() or [max(grids, key=lambda name: layout.find(grids[name].rows, mapping)[1].score)]
    found: list[tuple[str, Sounding]] = []
    refused: dict[str, InputError] = {}
    cover = sheets.cover(chosen)
    for name in chosen:
        source = f"{path} [{printable(name)}]" if len(chosen) > 1 else path
        try:
            found += [(name, each) for each in _soundings(grids[name]._replace(about=(name, *cover)), source, mapping)]
        except (NoRows, _NotOurTest) as error:
            refused[name] = error
        except InputError as error:
            raise _sheet_choice.with_unseen(error, grids[name]) from None
    foreign = [name for name, error in refused.items() if isinstance(error, _NotOurTest)]
    if not found:
        raise _sheet_choice.with_unseen(refused[name := (foreign or chosen)[-1]], grids[name])
    dry, lot = all(each.water_table_m is None for _name, each in found), sheets.lot(chosen)
    said = tuple(sheets.passed_over([name for name, _each in found], foreign, dry))
    return [(name, replace(each, lot=each.lot or lot, events=each.events + said)) for name, each in found]


def _has_header(grid: Grid, mapping: "Mapping | None") -> bool:
    from daq.formats.office import _mapped, _other_tables, header

    if mapping and _is_form(mapping):
        return bool(_mapped.find([[cell.strip() for cell in row] for row in grid.rows], mapping))
    if layout.find(grid.rows, mapping)[1].score[0] or mapping:
        return layout.find(grid.rows, mapping)[1].score[0]
    return bool(header.find(grid.rows) or ((turned := _other_tables.upright(grid)) and header.find(turned.rows)))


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


def _tables(grid: Grid, path: object, mapping: "Mapping | None") -> Sequence[Columns | Sounding]:
    """A sheet's tables. Mapped files, SDS logs and our own exports are plain; any other may be an office's form."""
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
    at, plain = layout.find(grid.rows, mapping)
    ours = any(row and row[0].startswith("# digest:") for row in grid.rows[:at])
    try:
        if mapping and _is_form(mapping):
            return _mapped_forms(grid, path, mapping)
        if mapping or (not plain.missing and (ours or plain.kind == "sds" or "pl_10m_term" in grid.rows[at])):
            return [Columns(grid, path, mapping)]
        from daq.formats.office import form

        return form.tables(grid, path) or [Columns(grid, path)]
    except NoRows as empty:  # our own export of a sounding that was stopped before its first record
        fields = metadata.read(empty.notes if ours else [], grid.delimiter, path, {})
        digest = fields.pop("digest", None)
        for kind in ("sds", "sws"):
            if digest == (sounding := Sounding(**{"name": "", "kind": kind, **fields})).digest():
                return [sounding]
        raise


def _is_form(mapping: "Mapping") -> bool:
    return bool(mapping.form) and mapping.table != "sds"


def _mapped_forms(grid: Grid, path: object, mapping: "Mapping") -> Sequence[Columns]:
    from daq.formats.office import form

    if not (found := form.tables(grid, path, mapping)):
        raise InputError(path, _("its headings are not those under form in the mapping; check both with sds inspect"))
    return found


def _from_table(table: Columns, grid: Grid, mapping: "Mapping | None") -> Sounding:
    from daq.formats import profile_table, sws_log
    from daq.formats.office.title import Title

    if "pl_10m_term" in table.header:  # it would pass for a profile, with its estimates taken as measurements
        raise InputError(table.source, _("this is not a raw log; export one with sds export --what raw"))
    title = Title(table.notes, grid.delimiter, table.source, mapping.metadata if mapping else {})
    fields = {"name": "", "kind": table.kind, **title.fields}
    digest = fields.pop("digest", None)
    table.ours = digest is not None
    if table.kind == "sws" and "start_depth_m" not in fields and not table.ours:
        fields["start_depth_m"] = sws_log.start(table)
    sounding, events = Sounding(**fields), list[Event]()
    start_m = sounding.start_depth_m
    if table.kind == "boring":
        layers = profile_table.read(table)
        sounding = replace(sounding, layers=layers, remarks=(*sounding.remarks, *profile_table.remarks(table, layers)))
        sounding = replace(sounding, lab_tests=(*profile_table._grain_sizes(table), *sounding.lab_tests))
        hole_m = layers[-1].bottom_m
    elif table.kind == "sws":
        increments, events = sws_log.read(table, start_m)
        remarks = (*sounding.remarks, *sws_log.remarks(table, increments, start_m))
        sounding, hole_m = replace(sounding, increments=increments, remarks=remarks), increments[-1].depth_m
        if table._alone:
            events += title.check_depth(hole_m)
    else:
        records = mapped_log.read(table, mapping, start_m) if mapping else sds_log.read(table)
        sounding, hole_m = replace(sounding, records=records), start_m + float(records.penetration_mm.sum()) / 1000
        events = [Event("remark", "phases_inferred")] * ("phase" not in table)
    if digest is not None and digest == sounding.digest():
        events = []  # our own export, unchanged: whatever the rig gave must come back, plausible or not
    elif table.kind == "sds":
        sds_log.check(table, sounding.records, sounding.gaps)
    if events := [*(Event("remark", *each) for each in grid.left_out), *table.events, *events]:
        sounding = replace(sounding, events=(*sounding.events, *events))
    return title.with_water(sounding, hole_m)
