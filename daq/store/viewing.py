"""Reading a database without changing a byte of it or of its folder.

SQLite's own read-only mode is not enough: for a file in WAL mode it makes or rewrites the side files, and fails where
it cannot. So the way in depends on what lies beside the file.

=========================  ===============================================================================
Rollback mode              The read-only mode, with its locks
WAL mode, with no log      Nobody has it open. It is read with no locks, and watched in case a writer comes
A log and its index        A writer may be live. The read-only mode, with the index read-only too
A log or a journal alone   Left by a crash or a copy by hand. A temporary copy is recovered, and read
=========================  ===============================================================================
"""

import shutil
import sqlite3
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from sqlite_utils import Database

from daq.disk import patience
from daq.errors import StoreError
from daq.store import location, schema
from daq.words.i18n import _

TRIES = 5
_SETTLE_S = 0.02  # longer than a tick of the clock that stamps files
_Stamp = tuple[int, int, int] | None


def _stamp(path: Path) -> _Stamp:
    with suppress(FileNotFoundError):
        found = path.stat()
        return found.st_size, found.st_mtime_ns, found.st_ino
    return None


def _stamps(path: Path) -> list[_Stamp]:
    return [_stamp(location.beside(path, suffix)) for suffix in ("", "-wal", "-shm", "-journal")]


def changing(path: Path) -> StoreError:
    """The error for a file that would not keep still."""
    return StoreError(_("{file} was changed by another program while it was being read; try again.", file=path))


class View:
    """A connection that takes no changes, to the file as it is now and in the present format.

    Connections in one process share the log's index, so one that may soon write must give ``share_index``.
    """

    def __init__(self, path: Path, wait_s: float, share_index: bool = False) -> None:
        self._path, self._wait_s = path, wait_s
        self._query = "mode=ro" if share_index else "mode=ro&readonly_shm=1"
        for _try in range(TRIES):
            self._seen, self._watched = _stamps(path), True
            try:
                self.connection = self._up_to_date(self._open())
                return
            except (sqlite3.Error, OSError, StoreError) as error:
                code = getattr(error, "sqlite_errorcode", 0) & 0xFF
                if code == sqlite3.SQLITE_BUSY or _stamps(path) == self._seen:
                    if code == sqlite3.SQLITE_NOTADB:
                        raise schema.foreign(path) from None
                    raise
        raise changing(path)

    @property
    def outdated(self) -> bool:
        """Whether a writer has come that SQLite knows nothing of. What was read since then cannot be trusted."""
        return self._watched and _stamps(self._path) != self._seen

    def _open(self) -> sqlite3.Connection:
        file, log, index, journal = self._seen
        if log and index and not location.is_on_share(self._path):
            return self._locking(self._query)
        if log and log[0]:
            return self._recovered()
        if journal or not (log or self._is_in_wal_mode()):
            return self._locking("mode=ro")
        if file and abs(time.time() - file[1] / 1e9) < _SETTLE_S:
            time.sleep(_SETTLE_S)  # or the next write could leave the same stamp
        return location.connect(self._path, "immutable=1")

    def _is_in_wal_mode(self) -> bool:
        """Without locks SQLite refuses such a file. Reading its header ourselves would drop this process's locks."""
        try:
            with closing(location.connect(self._path, "mode=ro&nolock=1")) as connection:
                connection.execute("PRAGMA user_version")
        except sqlite3.DatabaseError as error:
            return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_CANTOPEN
        return False

    def _locking(self, query: str) -> sqlite3.Connection:
        connection = location.connect(self._path, query, self._wait_s)
        try:
            connection.execute("PRAGMA user_version")
        except sqlite3.DatabaseError as error:
            connection.close()
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_NOTADB):
                raise
            return self._recovered()
        self._watched = False
        return connection

    def _recovered(self) -> sqlite3.Connection:
        time.sleep(_SETTLE_S)  # a writer that is just opening or closing leaves the same files for an instant
        if self.outdated:
            raise changing(self._path)
        with tempfile.TemporaryDirectory(prefix="sds-", ignore_cleanup_errors=True) as folder:
            for suffix in ("", "-wal", "-journal"):
                if (source := location.beside(self._path, suffix)).exists():
                    _copy(source, Path(folder, f"copy{suffix}"))
            if self.outdated:
                raise changing(self._path)
            with closing(location.connect(Path(folder, "copy"))) as copy:
                return _private_copy(copy)

    def _up_to_date(self, connection: sqlite3.Connection) -> sqlite3.Connection:
        try:
            if schema.version(connection, self._path) < len(schema.STEPS):
                with closing(connection):
                    connection = _private_copy(connection)
                schema.migrate(Database(connection, execute_plugins=False), self._path)
            connection.execute("PRAGMA query_only = ON")
        except BaseException:
            connection.close()
            raise
        return connection


def _copy(source: Path, target: Path) -> None:
    patience.retry(lambda: shutil.copyfile(source, target))


def _private_copy(connection: sqlite3.Connection) -> sqlite3.Connection:
    """In memory while it is small, and beyond that in a temporary file that SQLite removes."""
    copy = sqlite3.connect("", isolation_level=None)
    try:
        connection.backup(copy)
    except BaseException:
        copy.close()
        raise
    return copy
