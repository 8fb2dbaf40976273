"""Soundings to and from database rows. Table and column names here are ours; users' text is always a parameter."""

import json
import struct
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np
from sqlite_utils import Database

from daq.sounding import ENTRY_FIELDS, HEADER_FIELDS, Event, Gap, Sounding, Source
from estimators.arrays import take
from estimators.readings.boring import Layer
from estimators.readings.records import Record, Records
from estimators.readings.sws import Increment

COLUMNS = tuple(name for name in HEADER_FIELDS if name != "lot")
_ROW_TYPES: dict[str, Any] = {
    "increments": Increment,
    "layers": Layer,
    "gaps": Gap,
    "events": Event,
    **ENTRY_FIELDS,
    "sources": Source,
}
_IDS = "(SELECT value FROM json_each(?))"


def header_values(sounding: Sounding) -> list[Any]:
    """The values for :data:`COLUMNS`."""
    return [json.dumps(sounding.extra) if name == "extra" else getattr(sounding, name) for name in COLUMNS]


def count(db: Database, table: str, sounding_id: int) -> int:
    """The highest k that a sounding has in ``table``."""
    return db.conn.execute(f"SELECT ifnull(max(k), 0) FROM {table} WHERE sounding_id = ?", [sounding_id]).fetchone()[0]


def append(db: Database, table: str, sounding_id: int, rows: Sequence[tuple], after: int) -> None:
    """Add rows, numbered on from ``after``."""
    if rows:
        numbered = ((sounding_id, k, *row) for k, row in enumerate(rows, after + 1))
        db.conn.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * (len(rows[0]) + 2))})", numbered)


def append_new(db: Database, sounding_id: int, sounding: Sounding, is_new: bool) -> None:
    """Add those rows of ``sounding`` that come after the stored ones."""
    if sounding.sources:
        sounding = replace(sounding, sources=_all_sources(db, sounding_id, sounding))
    if sounding.superseded:
        stored = count(db, "integrations", sounding_id)
        later = [tuple(json.dumps(list(table)) for table in each) for each in sounding.integrations[1 + stored :]]
        append(db, "integrations", sounding_id, later, stored)
        sounding = sounding.as_integrated(0)
    records = sounding.records
    if not is_new:
        records = take(records, records.k > count(db, "records", sounding_id))
    columns = [column.tolist() for column in vars(records).values()]  # SQLite stores a NaN time as NULL
    db.conn.executemany("INSERT INTO records VALUES (?,?,?,?,?,?,?,?,?)", zip(repeat(sounding_id), *columns))
    for table in _ROW_TYPES:
        if rows := getattr(sounding, table):
            stored = 0 if is_new else count(db, table, sounding_id)
            append(db, table, sounding_id, rows[stored:], stored)


def _all_sources(db: Database, sounding_id: int, sounding: Sounding) -> tuple[Source, ...]:
    """The stored ones, then the new. A file is no source of rows that a program has put in place of its own."""
    query = f"SELECT {', '.join(Source._fields)} FROM sources WHERE sounding_id = ? ORDER BY k"
    stored, digests = map(Source._make, db.conn.execute(query, [sounding_id])), sounding._digests()
    return tuple(dict.fromkeys([*stored, *(each for each in sounding.sources if each.digest in digests)]))


def _select(db: Database, columns: str, where: str, parameters: Sequence[Any]) -> Iterable[Any]:
    tables = "soundings s LEFT JOIN lots l ON l.id = s.lot_id"
    return db.conn.execute(f"SELECT {columns} FROM {tables} WHERE {where} ORDER BY s.lot_id, s.id", parameters)


def matching(db: Database, where: str, parameters: Sequence[Any]) -> list[int]:
    """Row ids, lot by lot in the order stored."""
    return [row_id for (row_id,) in _select(db, "s.id", where, parameters)]


def _names_from(db: Database, start: str, where: str, parameters: Sequence[Any]) -> set[str]:
    """The names that begin with ``start``."""
    within = [*parameters, start, start + "\U0010ffff"]
    return {name for (name,) in _select(db, "s.name", f"{where} AND s.name BETWEEN ? AND ?", within)}


def headers(db: Database, where: str, parameters: Sequence[Any]) -> dict[int, dict[str, Any]]:
    """Header fields by row id, in the same order."""
    columns = ", ".join(["s.id", "ifnull(l.name, '')", *(f"s.{name}" for name in COLUMNS)])
    found = {}
    for row_id, lot, *values in _select(db, columns, where, parameters):
        fields = dict(zip(COLUMNS, values, strict=True), lot=lot)
        fields["extra"] = json.loads(fields["extra"]) if fields["extra"] != "{}" else {}
        fields["synthetic"], fields["water_table_assumed"] = (
            bool(fields["synthetic"]),
            bool(fields["water_table_assumed"]),
        )
        found[row_id] = fields
    return found


def soundings(
    db: Database, found: dict[int, dict[str, Any]], read_records: Callable[[list[int]], dict[int, Records]]
) -> list[Sounding]:
    """Complete the given headers with their rows, reading each table once."""
    ids = [json.dumps(list(found))]
    for table, row_type in _ROW_TYPES.items():
        rows: dict[int, list[Any]] = {}
        for row_id, _k, *values in db.conn.execute(
            f"SELECT * FROM {table} WHERE sounding_id IN {_IDS} ORDER BY 1, 2", ids
        ):
            if table == "layers":
                values[-2:] = [None if value is None else bool(value) for value in values[-2:]]
            rows.setdefault(row_id, []).append(row_type(*values))
        for row_id, own in rows.items():
            found[row_id][table] = tuple(own)

    for row_id, records in read_records(list(found)).items():
        found[row_id]["records"] = records
    later = db.conn.execute(f"SELECT * FROM integrations WHERE sounding_id IN {_IDS} ORDER BY 1, 2", ids)
    for row_id, _k, records_json, gaps_json, increments_json, layers_json in later:
        found[row_id] |= {
            "superseded": Sounding(**found[row_id]).integrations,
            "records": Records.of(json.loads(records_json)),
            "gaps": tuple(map(Gap._make, json.loads(gaps_json))),
            "increments": tuple(map(Increment._make, json.loads(increments_json))),
            "layers": tuple(map(Layer._make, json.loads(layers_json))),
        }
    return [Sounding(**fields) for fields in found.values()]


def record_reader(db: Database) -> Callable[[list[int]], dict[int, Records]]:
    """A function that gives the records of the soundings with the given row ids.

    SQLite hands each record to a function of ours that packs it. That is a third faster than fetching rows.
    """
    block, pack = bytearray(), struct.Struct("4q5d").pack
    extend = block.extend

    def keep(owner: int, k: int, segment: int, phase: int, w: float, t: float, n: float, s: float, at: float) -> None:
        extend(pack(owner, k, segment, phase, w, t, n, s, at))

    db.conn.create_function("keep_record", 9, keep)
    query = (  # times are never negative
        f"SELECT count(keep_record(sounding_id, {', '.join(Record._fields[:-1])}, ifnull(time_s, -1.0)))"
        f" FROM records WHERE sounding_id IN {_IDS}"
    )

    def read(ids: list[int]) -> dict[int, Records]:
        block.clear()
        db.conn.execute(query, [json.dumps(ids)]).fetchall()
        table = np.frombuffer(bytes(block), ",".join(["i8"] * 4 + ["f8"] * 5))
        order = np.argsort(table["f0"] << 32 | table["f1"], kind="stable")  # SQL promises none
        owner, *columns = (table[name][order] for name in table.dtype.names or ())
        columns[-1][columns[-1] < 0] = np.nan
        records = Records(*columns)
        spans = zip(ids, *(np.searchsorted(owner, ids, side).tolist() for side in ("left", "right")), strict=True)
        return {row_id: take(records, slice(start, stop)) for row_id, start, stop in spans if stop > start}

    return read
