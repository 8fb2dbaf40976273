"""Opening the database, and saving and finding soundings in it."""

import hashlib
import itertools
import json
import os
import sqlite3
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import Any, Self, TypeVar

from sqlite_utils import Database

from daq.disk import locks
from daq.errors import SdsError, StoreError, os_cause
from daq.sounding import Entry, Sounding, Source, now
from daq.status import Sample
from daq.store import _origins, location, rows, schema, sites, viewing
from daq.words.i18n import _

_T = TypeVar("_T")


class _Changed(StoreError):
    """A writer came during a read that held no lock."""


def _code(error: BaseException) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


class Store:
    """A connection to one database, for use by one thread. Other connections can read while it writes.

    With ``read_only`` neither the file nor its folder is ever changed: one of an older version is upgraded in a
    private copy, as a write-protected one is. Close it before this process opens the same file to write.

    With ``create=False`` a missing file reads as empty and is not made, and a file that nobody has open is left as it
    is until the first :meth:`transaction`. ``wait_s`` is how long to wait for another writer.
    """

    def __init__(self, path: Path | str, *, create: bool = True, read_only: bool = False, wait_s: float = 5.0) -> None:
        self.path, self._read_only, self._wait_s = Path(path), read_only, wait_s
        self._view: viewing.View | None = None
        with self._errors():
            if create and not read_only:
                self._open_to_write()
            elif self.path.exists():
                self._open_to_read()
            else:
                self._use(self._prepared(sqlite3.connect(":memory:", isolation_level=None)))

    def _use(self, connection: sqlite3.Connection, view: viewing.View | None = None) -> None:
        if hasattr(self, "db"):
            self.close()
        self.db, self._view = Database(connection, execute_plugins=False), view
        self._read_records = rows.record_reader(self.db)

    def _open_to_read(self) -> None:
        if not self._read_only and location.beside(self.path, "-shm").exists() and location.is_writable(self.path):
            try:  # as a writer, since only a writer that closes last folds the log into the file
                return self._open_to_write()
            except sqlite3.OperationalError as error:
                if _code(error) not in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN):
                    raise
        view = viewing.View(self.path, self._wait_s, share_index=not self._read_only)
        self._use(view.connection, view)

    def _open_to_write(self) -> None:
        if self.path.exists():
            schema.inspect(self.path)
        else:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._use(self._prepared(location.connect(self.path, wait_s=self._wait_s)))
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_READONLY:
                raise
            self._read_only = True  # an older file that cannot be upgraded where it is
            self._open_to_read()

    def _prepared(self, connection: sqlite3.Connection) -> sqlite3.Connection:
        try:
            schema.migrate(Database(connection, execute_plugins=False), self.path)
            with suppress(sqlite3.OperationalError):  # busy or write-protected; the rollback journal is as safe
                connection.execute(f"PRAGMA journal_mode = {'DELETE' if location.is_on_share(self.path) else 'WAL'}")
            # With FULL a commit returns only when it is on the disk. fullfsync makes that true on macOS.
            for pragma in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON"):
                connection.execute(f"PRAGMA {pragma}")
        except BaseException:
            connection.close()
            raise
        return connection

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
            code = _code(error)
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                text = _("{file} is locked by another program; close that program.", file=self.path)
            elif code == sqlite3.SQLITE_FULL:
                text = _("The disk that holds {file} is full; free some space.", file=self.path)
            elif code == sqlite3.SQLITE_READONLY or (
                code == sqlite3.SQLITE_CANTOPEN
                and os.access(self.path, os.R_OK)
                and not location.is_writable(self.path)
            ):
                text = _(
                    "{file} cannot be changed: {cause}. Copy it to a folder that you can write to.",
                    file=self.path,
                    cause=os_cause(error),
                )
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
                return
            if self._view and not self._read_only:
                self._open_to_write()
            with self._begun(write):
                yield

    def _outdated(self) -> bool:
        return self._view is not None and self._view.outdated

    @contextmanager
    def _begun(self, write: bool) -> Iterator[None]:
        if self._outdated():
            self._open_to_read()
        self.db.conn.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        try:
            with self.db.conn:
                yield
        except Exception:
            if not self._outdated():  # a file that changed underfoot can fail in any way
                raise
            raise _Changed(viewing.changing(self.path)) from None
        if self._outdated():
            raise _Changed(viewing.changing(self.path))

    def _read(self, query: Callable[[], _T]) -> _T:
        """What ``query`` gives on one consistent view. It is asked again if a writer came meanwhile."""
        with self._errors():
            if self.db.conn.in_transaction:
                return query()
            for _try in range(viewing.TRIES):
                with suppress(_Changed), self._begun(write=False):
                    return query()
            raise viewing.changing(self.path)

    def copy_into(self, target: sqlite3.Connection) -> None:
        """Replace what ``target`` holds with the whole database. SQLite's errors in writing it are passed on."""

        def copy() -> sqlite3.Error | None:
            schema.version(self.db.conn, self.path)  # takes the lock, for which the copy would wait for ever
            try:
                self.db.conn.backup(target)
            except sqlite3.Error as error:
                return error
            return None

        if error := self._read(copy):
            raise error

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
        return self._read(lambda: [name for (name,) in self.db.conn.execute("SELECT name FROM lots ORDER BY id")])

    def add_lot(self, name: str) -> int:
        """Make the lot if it is new, and return its row id."""
        with self.transaction():
            self.db.conn.execute("INSERT OR IGNORE INTO lots (name, created_at) VALUES (?, ?)", [name, now()])
            return self.db.conn.execute("SELECT id FROM lots WHERE name = ?", [name]).fetchone()[0]

    def site(self, lot: str) -> sites.Particulars:
        """A lot's site particulars; all blank if it has none."""
        return sites.Particulars.of(self.site_history(lot))

    def site_history(self, lot: str) -> list[sites.SiteEntry]:
        """Everything that was ever entered for a lot's site, oldest first."""
        return self._read(lambda: sites.entries(self.db.conn, lot)).get(lot, [])

    def all_sites(self) -> dict[str, sites.Particulars]:
        """The particulars of each lot that has any."""
        found = self._read(lambda: sites.entries(self.db.conn, None))
        return {lot: sites.Particulars.of(entries) for lot, entries in found.items()}

    def add_site_entries(self, lot: str, entries: Sequence[sites.SiteEntry]) -> None:
        """Append to a lot's history. :func:`daq.transfer.site_entry.change` checks values and makes the entries."""
        with self.transaction():
            lot_id = self.add_lot(lot)
            self.db.conn.executemany("INSERT INTO site_entries VALUES (?,?,?,?)", [(lot_id, *each) for each in entries])

    def add_image(self, data: bytes) -> str:
        """Keep a photograph or an issued report, once however many lots have it, and return its digest."""
        digest = hashlib.sha256(data).hexdigest()
        with self.transaction():
            self.db.conn.execute("INSERT OR IGNORE INTO images VALUES (?, ?)", [digest, data])
        return digest

    def image(self, digest: str) -> bytes:
        """That file, byte for byte."""
        row = self._read(lambda: self.db.conn.execute("SELECT data FROM images WHERE digest = ?", [digest]).fetchone())
        if row is None:
            raise StoreError(_("{file} has lost a photograph or a report; use a backup.", file=self.path))
        return row[0]

    def save(self, sounding: Sounding, samples: Sequence[Sample] = ()) -> Sounding:
        """Store a new sounding, or bring the one with its uid up to date. Returns it with its uid, once it is on disk.

        The header is rewritten. Rows are only ever appended: those already stored stay as they are.
        """
        sounding = sounding if sounding.uid else replace(sounding, uid=uuid.uuid4().hex)
        with self.transaction():
            row_id = self._row_id(sounding.uid)
            values = [self.add_lot(sounding.lot) if sounding.lot else None, *rows.header_values(sounding)]
            names, marks = ", ".join(["lot_id", *rows.COLUMNS]), ",".join("?" * len(values))
            try:
                (saved_id,) = self.db.conn.execute(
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
        found = self._read(lambda: rows.headers(self.db, *self._where(match)))
        return [Sounding(**fields) for fields in found.values()]

    def batches(self, size: int = 250, **match: Any) -> Iterator[list[Sounding]]:
        """Whole soundings whose header fields equal ``match``, lot by lot, ``size`` at a time."""
        ids = self._read(lambda: rows.matching(self.db, *self._where(match)))
        for start in range(0, len(ids), size):
            yield self._read(partial(self._whole, ids[start : start + size]))

    def _whole(self, ids: list[int]) -> list[Sounding]:
        found = rows.headers(self.db, "s.id IN (SELECT value FROM json_each(?))", [json.dumps(ids)])
        return rows.soundings(self.db, found, self._read_records)

    def soundings(self, **match: Any) -> list[Sounding]:
        """Whole soundings whose header fields equal ``match``: ``store.soundings(lot="A")``."""
        return [sounding for batch in self.batches(**match) for sounding in batch]

    def reload(self, sounding: Sounding) -> Sounding:
        """The stored state of a sounding, whole."""
        if found := self.soundings(uid=sounding.uid):
            return found[0]
        raise StoreError(
            _("{name} is no longer in {file}; was the file moved or replaced?", name=sounding.label, file=self.path)
        )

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
        where, parameters = self._where({"lot": lot})
        taken = self._read(lambda: rows._names_from(self.db, name[:190], where, parameters))
        return next(candidate for candidate in candidates if candidate not in taken)

    def _read_from(self, source: Source, is_alone: bool) -> list[str]:
        """As :func:`daq.store._origins.read_from`."""
        return self._read(lambda: _origins.read_from(self.db.conn, source, is_alone))

    def _unsourced(self) -> list[tuple[str, str, str, str, str]]:
        """As :func:`daq.store._origins.unsourced`."""
        return self._read(lambda: _origins.unsourced(self.db.conn))

    def samples(self, sounding: Sounding) -> list[Sample]:
        """The polled values from which a live-register sounding's records were integrated."""
        query = f"SELECT {', '.join(Sample._fields)} FROM samples WHERE sounding_id = ? ORDER BY k"
        return self._read(lambda: list(map(Sample._make, self.db.conn.execute(query, [self._row_id(sounding.uid)]))))
