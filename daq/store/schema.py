"""The database's tables, and the steps that bring an older file up to date."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from sqlite_utils import Database

from daq.errors import StoreError
from daq.store import location
from daq.words.i18n import _

APPLICATION_ID = 0x53445351  # "SDSQ"

_ROW_TABLES_V1 = {
    "records": "segment INTEGER NOT NULL, phase INTEGER NOT NULL, load_n REAL NOT NULL, torque_nm REAL NOT NULL,"
    " half_turns REAL NOT NULL, penetration_mm REAL NOT NULL, time_s REAL",
    "samples": "time_s REAL NOT NULL, depth_m REAL NOT NULL, load_n REAL NOT NULL, torque_nm REAL NOT NULL,"
    " half_turns REAL NOT NULL, state INTEGER, segment INTEGER",
    "increments": (
        "depth_m REAL NOT NULL, wsw_kn REAL NOT NULL, half_turns REAL NOT NULL, soil TEXT NOT NULL, fc_pct REAL"
    ),
    "layers": "top_m REAL NOT NULL, bottom_m REAL NOT NULL, n REAL, depth_m REAL, soil TEXT NOT NULL, fc_pct REAL,"
    " unit_weight_kn_m3 REAL, clay_pct REAL, plasticity_index REAL, fill INTEGER, assess INTEGER",
    "gaps": (
        "first_segment INTEGER NOT NULL, last_segment INTEGER NOT NULL, "
        "cause TEXT NOT NULL, lost_records INTEGER NOT NULL"
    ),
    "events": (
        "kind TEXT NOT NULL, subject TEXT NOT NULL, text TEXT NOT NULL, old "
        "TEXT NOT NULL, depth_m REAL, at TEXT NOT NULL"
    ),
    "lab_fines": "top_m REAL NOT NULL, bottom_m REAL NOT NULL, fc_pct REAL NOT NULL",
}
# A table is named for its field of Sounding, and its columns are those of its row type, in order.
_ROW_TABLES_V2 = {
    "integrations": "records TEXT NOT NULL, gaps TEXT NOT NULL, increments TEXT NOT NULL",  # after the first, as JSON
    "soils_seen": "top_m REAL NOT NULL, bottom_m REAL NOT NULL, soil TEXT NOT NULL",
    "lab_tests": "top_m REAL NOT NULL, bottom_m REAL NOT NULL, plasticity_index REAL, clay_pct REAL,"
    " water_content_pct REAL, unit_weight_kn_m3 REAL, void_ratio REAL, qu_kpa REAL, compression_index REAL,"
    " yield_kpa REAL",
    "remarks": "top_m REAL NOT NULL, bottom_m REAL NOT NULL, text TEXT NOT NULL",
}


def _version_1(db: Database) -> None:
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute("CREATE TABLE lots (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, created_at TEXT NOT NULL)")
    db.execute(
        """CREATE TABLE soundings (
            id INTEGER PRIMARY KEY, lot_id INTEGER REFERENCES lots (id), name TEXT NOT NULL, kind TEXT NOT NULL,
            uid TEXT NOT NULL UNIQUE, status TEXT NOT NULL, end_reason TEXT NOT NULL, synthetic INTEGER NOT NULL,
            started_at TEXT NOT NULL, operator TEXT NOT NULL, water_table_m REAL, water_table_assumed INTEGER NOT NULL,
            start_depth_m REAL NOT NULL, ground_level_m REAL, latitude REAL, longitude REAL, x_m REAL, y_m REAL,
            amax_gal REAL, magnitude REAL, standard TEXT, unit_weight_kn_m3 REAL, port TEXT NOT NULL,
            controller_id INTEGER, rig_profile TEXT NOT NULL, extra TEXT NOT NULL)"""
    )
    db.execute("CREATE UNIQUE INDEX soundings_name ON soundings (name, ifnull(lot_id, 0))")
    db.execute("CREATE INDEX soundings_lot ON soundings (lot_id)")
    _add_row_tables(db, _ROW_TABLES_V1)


def _version_2(db: Database) -> None:
    """From this version on, ``soundings.water_table_m`` is infinite for a dry hole."""
    db.execute("ALTER TABLE soundings ADD COLUMN level_datum TEXT NOT NULL DEFAULT ''")
    _add_row_tables(db, _ROW_TABLES_V2)
    db.execute(  # value has no type: it is text, a number, or NULL for one taken away
        "CREATE TABLE site_entries"
        " (lot_id INTEGER NOT NULL REFERENCES lots (id), at TEXT NOT NULL, subject TEXT NOT NULL, value)"
    )
    db.execute("CREATE INDEX site_entries_lot ON site_entries (lot_id)")
    db.execute("CREATE TABLE images (digest TEXT PRIMARY KEY NOT NULL, data BLOB NOT NULL)")
    for table in ("site_entries", "images"):
        _keep_append_only(db, table)


def _version_3(db: Database) -> None:
    db.execute("ALTER TABLE lab_tests ADD COLUMN d50_mm REAL")
    db.execute("ALTER TABLE integrations ADD COLUMN layers TEXT NOT NULL DEFAULT '[]'")
    columns = "sha256 TEXT NOT NULL, file TEXT NOT NULL, sheet TEXT NOT NULL, point TEXT NOT NULL, digest TEXT NOT NULL"
    _add_row_tables(db, {"sources": columns})
    db.execute("CREATE INDEX sources_file ON sources (sha256, sheet)")


def _add_row_tables(db: Database, tables: dict[str, str]) -> None:
    for table, columns in tables.items():
        db.execute(
            f"CREATE TABLE {table} (sounding_id INTEGER NOT NULL REFERENCES soundings (id), k INTEGER NOT NULL,"
            f" {columns}, PRIMARY KEY (sounding_id, k)) WITHOUT ROWID"
        )
        _keep_append_only(db, table)


def _keep_append_only(db: Database, table: str) -> None:
    for action in ("UPDATE", "DELETE"):
        db.execute(
            f"CREATE TRIGGER {table}_no_{action.lower()} BEFORE {action} ON {table}"
            f" BEGIN SELECT RAISE(ABORT, '{table} are append-only'); END"
        )


# Step n takes a file from version n − 1 to n. A released step never changes: add another, and a file of the old
# version to tests/daq/store/data.
STEPS: list[Callable[[Database], None]] = [_version_1, _version_2, _version_3]


def version(connection: sqlite3.Connection, path: Path) -> int:
    """The schema version, 0 for an empty file. Refuses a file of another program or of a newer version."""
    owner, found = (connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version"))
    if owner != APPLICATION_ID and (owner or found or connection.execute("SELECT 1 FROM sqlite_master").fetchone()):
        raise foreign(path)
    if found > len(STEPS):
        raise StoreError(
            _(
                "{file} was written by a newer sds-daq (format {found}) and was left untouched; update sds-daq.",
                file=path,
                found=found,
            )
        )
    return found


def foreign(path: Path) -> StoreError:
    """The error for a file that is not ours."""
    return StoreError(_("{file} is not an sds-daq database and was left untouched; name another with --db.", file=path))


def inspect(path: Path) -> None:
    """Refuse a foreign or newer file before opening it in a way that could write to it, or beside it."""
    # The first makes no side files; the second sees the write-ahead log.
    for mode in ("immutable=1", "mode=ro") if location.beside(path, "-wal").exists() else ("immutable=1",):
        try:
            with closing(location.connect(path, mode, 0.2)) as connection:
                version(connection, path)
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
                raise foreign(path) from None
            # Busy, or waiting for crash recovery: the real connection checks again.


def migrate(db: Database, path: Path) -> None:
    """Apply the missing steps, all or none."""
    if version(db.conn, path) == len(STEPS):
        return
    db.conn.execute("BEGIN IMMEDIATE")
    with db.conn:
        for step in STEPS[version(db.conn, path) :]:  # asked again under the lock: another process may have been first
            step(db)
        db.execute(f"PRAGMA user_version = {len(STEPS)}")
