"""Opening the database, and saving and finding soundings in it."""

import itertools
import json
import os
import sqlite3
import uuid
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any, Self

from sqlite_utils import Database

from daq import locks
from daq.errors import SdsError, StoreError, os_cause
from daq.i18n import _
from daq.rig.status import Sample
from daq.sounding import Entry, Sounding, now
from daq.store import rows, schema


class Store:
    """A connection to one database, for use by one thread. Other connections can read while it writes.

    With ``create=False`` a missing file reads as empty and is not made. With ``read_only`` the file is never
    changed: one of an older version is upgraded in memory, as a write-protected one is. ``wait_s`` is how long to wait
    for another writer.
    """

    def __init__(self, path: Path | str, *, create: bool = True, read_only: bool = False, wait_s: float = 5.0) -> None:
        self.path = Path(path)
        with self._errors():
            self.db = Database(self._connect(create, read_only, wait_s), execute_plugins=False)
            try:
                self._upgrade()
                self._read_records = rows.record_reader(self.db)
                if not read_only:
                    with suppress(sqlite3.OperationalError):  # busy or write-protected; the rollback journal is as safe
                        self.db.conn.execute("PRAGMA journal_mode = WAL")
                # With FULL a commit returns only when it is on the disk. fullfsync makes that true on macOS.
                for pragma in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON"):
                    self.db.conn.execute(f"PRAGMA {pragma}")
            except BaseException:
                self.close()
                raise

    def _connect(self, create: bool, read_only: bool, wait_s: float) -> sqlite3.Connection:
        if self.path.exists():
            schema.inspect(self.path)
        elif create and not read_only:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        else:
            return sqlite3.connect(":memory:", isolation_level=None)
        if not read_only:
            return sqlite3.connect(self.path, timeout=wait_s, isolation_level=None)
        return sqlite3.connect(
            f"{self.path.resolve().as_uri()}?mode=ro", uri=True, timeout=wait_s, isolation_level=None
        )

    def _upgrade(self) -> None:
        """An older file that cannot be written is read from a copy in memory, which takes no changes either."""
        try:
            schema.migrate(self.db, self.path)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_READONLY:
                raise
            with closing(self.db.conn) as file:
                self.db = Database(sqlite3.connect(":memory:", isolation_level=None), execute_plugins=False)
                file.backup(self.db.conn)
            schema.migrate(self.db, self.path)
            self.db.conn.execute("PRAGMA query_only = ON")

    def close(self) -> None:
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                text = _("{file} is locked by another program; close that program.", file=self.path)
            elif code == sqlite3.SQLITE_FULL:
                text = _("The disk that holds {file} is full; free some space.", file=self.path)
            else:
                text = _(
                    "{file} cannot be used: {cause}. Check the disk and the path.",
                    file=self.path,
                    cause=os_cause(error),
                )
            raise StoreError(text) from error

    @contextmanager
    def transaction(self, write: bool = True) -> Iterator[None]:
        """All or nothing, on one consistent view. Transactions nest."""
        with self._errors():
            if self.db.conn.in_transaction:
                with self.db.atomic():
                    yield
            else:
                self.db.conn.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                with self.db.conn:
                    yield

    def claim(self, sounding: Sounding) -> AbstractContextManager[None]:
        """Be the only one to acquire or change this sounding."""
        return locks.claim(
            self.key(sounding),
            SdsError(_("{name} is being acquired by another sds; stop that one first.", name=sounding.label)),
        )

    def key(self, sounding: Sounding) -> str:
        """What :meth:`claim` holds."""
        return json.dumps([os.path.normcase(self.path.resolve()), sounding.lot, sounding.name])

    def lots(self) -> list[str]:
        """The lots' names, oldest first."""
        with self._errors():
            return [row["name"] for row in self.db.query("SELECT name FROM lots ORDER BY id")]

    def add_lot(self, name: str) -> int:
        """Make the lot if it is new, and return its row id."""
        with self.transaction():
            self.db.conn.execute("INSERT OR IGNORE INTO lots (name, created_at) VALUES (?, ?)", [name, now()])
            return self.db.conn.execute("SELECT id FROM lots WHERE name = ?", [name]).fetchone()[0]

    def save(self, sounding: Sounding, samples: Sequence[Sample] = ()) -> Sounding:
        """Store a new sounding, or bring the one with its uid up to date. Returns it with its uid, once it is on disk.

        The header is rewritten. Rows are only ever appended: those already stored stay as they are.
        """
        sounding = sounding if sounding.uid else replace(sounding, uid=uuid.uuid4().hex)
        connection = self.db.conn
        with self.transaction():
            row_id = self._row_id(sounding.uid)
            values = [self.add_lot(sounding.lot) if sounding.lot else None, *rows.header_values(sounding)]
            names, marks = ", ".join(["lot_id", *rows.COLUMNS]), ",".join("?" * len(values))
            try:
                (saved_id,) = connection.execute(
                    f"INSERT INTO soundings ({names}) VALUES ({marks}) RETURNING id"
                    if row_id is None
                    else f"UPDATE soundings SET ({names}) = ({marks}) WHERE id = {row_id} RETURNING id",
                    values,
                ).fetchall()[0]
            except sqlite3.IntegrityError:
                raise StoreError(
                    _("There is already a sounding named {name}; choose another name.", name=sounding.label)
                ) from None
            rows.append_new(self.db, saved_id, sounding, row_id is None)
            if samples:
                rows.append(self.db, "samples", saved_id, samples, rows.count(self.db, "samples", saved_id))
        return sounding

    def amend(self, sounding: Sounding, *tests: Entry, **changes: Any) -> Sounding:
        """Add laboratory results and soils seen to a stored sounding and correct its header, recording each change."""
        with self.claim(sounding), self.transaction():
            return self.save(reduce(Sounding.with_entry, tests, self.reload(sounding).amended(**changes)))

    def _row_id(self, uid: str) -> int | None:
        row = self.db.conn.execute("SELECT id FROM soundings WHERE uid = ?", [uid]).fetchone()
        return row[0] if row else None

    def _where(self, match: dict[str, Any]) -> tuple[str, list[Any]]:
        terms = []
        for name, value in match.items():
            if name != "lot" and name not in rows.COLUMNS:
                raise TypeError(f"a sounding has no field {name!r}")
            terms.append(f"s.{name} = ?" if name != "lot" else "l.name = ?" if value else "ifnull(l.name, '') = ?")
        return " AND ".join(terms) or "1", list(match.values())

    def headers(self, **match: Any) -> list[Sounding]:
        """Soundings whose header fields equal ``match``, without their rows."""
        with self._errors():
            return [Sounding(**fields) for fields in rows.headers(self.db, *self._where(match)).values()]

    def batches(self, size: int = 250, **match: Any) -> Iterator[list[Sounding]]:
        """Whole soundings whose header fields equal ``match``, lot by lot, ``size`` at a time."""
        with self._errors():
            ids = rows.matching(self.db, *self._where(match))
        for start in range(0, len(ids), size):
            with self.transaction(write=False):
                found = rows.headers(
                    self.db, "s.id IN (SELECT value FROM json_each(?))", [json.dumps(ids[start : start + size])]
                )
                batch = rows.soundings(self.db, found, self._read_records)
            yield batch

    def soundings(self, **match: Any) -> list[Sounding]:
        """Whole soundings whose header fields equal ``match``: ``store.soundings(lot="A")``."""
        return [sounding for batch in self.batches(**match) for sounding in batch]

    def reload(self, sounding: Sounding) -> Sounding:
        """The stored state of a sounding, whole."""
        return self.soundings(uid=sounding.uid)[0]

    def find(self, name: str, lot: str | None = None) -> Sounding | None:
        """The sounding called ``NAME`` or ``LOT/NAME``. Raises :class:`SdsError` if several lots have that name."""
        found = self.headers(name=name) if lot is None else self.headers(name=name, lot=lot)
        for cut in (i for i, character in enumerate(name) if character == "/" and not found):
            found = self.headers(lot=name[:cut], name=name[cut + 1 :])
        if len(found) > 1:
            labels = ", ".join(sounding.label if sounding.lot else f"/{sounding.name}" for sounding in found[:5])
            raise SdsError(
                _("Several lots have a sounding named {name}; give one of {labels}.", name=name, labels=labels)
            )
        return self.reload(found[0]) if found else None

    def free_name(self, lot: str, name: str) -> str:
        """``name``, or ``name (2)`` and so on if the lot already has it."""
        candidates = (f"{name[:190]} ({number})" if number > 1 else name for number in itertools.count(1))
        return next(candidate for candidate in candidates if not self.headers(lot=lot, name=candidate))

    def samples(self, sounding: Sounding) -> list[Sample]:
        """The polled values from which a live-register sounding's records were integrated."""
        query = f"SELECT {', '.join(Sample._fields)} FROM samples WHERE sounding_id = ? ORDER BY k"
        with self._errors():
            return list(map(Sample._make, self.db.conn.execute(query, [self._row_id(sounding.uid)])))
