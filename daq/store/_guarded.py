"""A store for one growing sounding, which outlives the loss of its file.

SQLite goes on writing to a file that has been deleted, moved or replaced, and reports success. Worse, it finds its
write-ahead log by name, so a log that is left behind is played into whatever file takes that name. Hence:

- The file is looked at before and after each write, and in between.
- The log is folded into the file soon after each write. A moved file is then whole, and an empty log harms nobody.
- What was saved is kept in memory too, so that it can all be saved again in a new file.
"""

import os
import secrets
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Literal, NamedTuple, Self

from daq.disk import folders
from daq.errors import StoreError
from daq.sounding import Sounding
from daq.status import Sample
from daq.store import location, schema, viewing
from daq.store.store import Store, _code
from daq.words.i18n import _

Loss = Literal["database_gone", "database_replaced"]
_GROWING = ("records", "increments", "events", "samples")
_WRECKED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)  # the last is a missing table


class _Stamp(NamedTuple):
    identity: tuple[int, int]
    size: int
    modified_ns: int


def _stamp(path: Path) -> _Stamp | None:
    with suppress(FileNotFoundError, NotADirectoryError):
        found = path.stat()
        return _Stamp((found.st_dev, found.st_ino), found.st_size, found.st_mtime_ns)
    return None


class _Contents(NamedTuple):
    """Enough to tell one database from another, and from an earlier state of itself. Neither part ever shrinks."""

    uids: frozenset[str] = frozenset()
    """Of the newest soundings."""
    counts: tuple[int, ...] = (0,) * len(_GROWING)
    """Of our own sounding's rows."""

    @classmethod
    def of(cls, store: Store, uid: str) -> "_Contents":
        newest = store.db.conn.execute("SELECT uid FROM soundings ORDER BY id DESC LIMIT 8")
        return cls(frozenset(each for (each,) in newest), _counts(store.db.conn, uid))

    def are_in(self, connection: sqlite3.Connection, uid: str) -> bool:
        return all(
            connection.execute("SELECT 1 FROM soundings WHERE uid = ?", [each]).fetchall() for each in self.uids
        ) and all(found >= ours for found, ours in zip(_counts(connection, uid), self.counts, strict=True))


def _counts(connection: sqlite3.Connection, uid: str) -> tuple[int, ...]:
    own = "sounding_id = (SELECT id FROM soundings WHERE uid = :uid)"
    each = ", ".join(f"(SELECT ifnull(max(k), 0) FROM {table} WHERE {own})" for table in _GROWING)
    return connection.execute(f"SELECT {each}", {"uid": uid}).fetchall()[0]


class GuardedStore(Store):
    """When its file is lost, it goes on in a new one, and :attr:`path` changes. It is closed outside :meth:`opened`.

    ``stored`` is the sounding, if it is being resumed.
    """

    def __init__(self, path: Path, stored: Sounding | None) -> None:
        super().__init__(path)
        self.moves: list[tuple[Loss, Path]] = []
        """Each loss, and the file that took over. One is added only when the sounding is on disk there."""
        self._sounding = stored
        self._loss: Loss | None = None
        with self, self._errors():
            self._samples = self.samples(stored) if stored else []
            self._settle_in()
            self._closed_as = _stamp(self._file)

    def close(self) -> None:
        super().close()
        del self.db  # the next thread to open it may not touch this one's connection, even to close it

    @property
    def _uid(self) -> str:
        return self._sounding.uid if self._sounding else ""

    @contextmanager
    def opened(self, wait_s: float) -> Iterator[Self]:
        """For use by one thread. If the file was lost while it was closed, the next :meth:`watch` or write moves on."""
        self._wait_s = wait_s
        with self._errors():
            self._loss = self._loss or self._lost_while_closed() or self._take_again()
            if self._loss:
                self._use_no_file()
        try:
            yield self
        finally:
            self._look()  # closing writes too
            with suppress(OSError):
                self._closed_as = None if self._loss else _stamp(self._file)
            self.close()

    @property
    def disturbed(self) -> bool:
        """While closed: whether the file has changed at all, so that it is worth opening to :meth:`watch`."""
        with suppress(OSError):
            return self._closed_as is None or _stamp(self.path) != self._closed_as
        return True

    def watch(self) -> None:
        """Move on if the file is lost. Raises :class:`StoreError` if there is nowhere to go."""
        self._look()
        if self._loss:
            self._move(self._loss)

    def save(self, sounding: Sounding, samples: Sequence[Sample] = ()) -> Sounding:
        """It is on the disk on return, and may be shown. Then call :meth:`watch`, to look again and fold the log."""
        self.watch()
        try:
            self._sounding = saved = super().save(sounding, samples)
        except StoreError:
            self._look()
            if not self._loss:
                raise
            self.watch()
            self._sounding = saved = super().save(sounding, samples)
        self._samples += samples
        self._unfolded = True
        with suppress(sqlite3.Error):  # the samples are taken now, and must not be offered twice
            self._contents = _Contents.of(self, self._uid)
        return saved

    def samples(self, sounding: Sounding) -> list[Sample]:
        return list(self._samples) if self._loss else super().samples(sounding)

    def reload(self, sounding: Sounding) -> Sounding:
        self._sounding = found = super().reload(sounding)
        if _counts(self.db.conn, found.uid)[-1] != len(self._samples):
            self._samples = self.samples(found)
        return found

    def _take_file(self) -> None:
        self._read_only = False
        self._open_to_write()
        try:
            self._settle_in()
        except BaseException:
            self.close()
            raise

    def _take_again(self) -> Loss | None:
        """It may have been lost since the last look, so no file is made and none is taken on trust."""
        if self._read_only:
            self._take_file()
            return None
        try:
            with ExitStack() as undo:
                connection = undo.enter_context(closing(location.connect(self.path, "mode=rw", self._wait_s)))
                if not self._contents.are_in(connection, self._uid):
                    return "database_replaced"
                self._use(self._prepared(connection))
                undo.callback(self.close)
                self._settle_in()
                undo.pop_all()
        except sqlite3.Error as error:
            if not _stamp(self.path):
                return "database_gone"
            if _code(error) not in _WRECKED:
                raise
            return "database_replaced"
        return None

    def _settle_in(self) -> None:
        """Take the file as it is now for ours."""
        self._file, self._log, self._index = (location.beside(self.path, suffix) for suffix in ("", "-wal", "-shm"))
        self._seen, self._version = _stamp(self._file), self._pragma("data_version")
        self._contents, self._sides = _Contents.of(self, self._uid), self._side_files()
        self._unfolded = False
        self._shared = self._log_size() > 0  # whether the file alone may be behind, or be changed by another sds

    def _pragma(self, name: str) -> int:
        return self.db.conn.execute(f"PRAGMA {name}").fetchall()[0][0]

    def _side_files(self) -> list[tuple[int, int] | None]:
        return [found and found.identity for found in map(_stamp, (self._log, self._index))]

    def _log_size(self) -> int:
        return found.size if (found := _stamp(self._log)) else 0

    def _lost_while_closed(self) -> Loss | None:
        if not (now := _stamp(self.path)):
            return "database_gone"
        if now == self._closed_as:
            return None
        try:
            with closing(viewing.View(self.path, self._wait_s, share_index=True).connection) as connection:
                return None if self._contents.are_in(connection, self._uid) else "database_replaced"
        except sqlite3.Error as error:
            if _code(error) not in _WRECKED:
                raise
        except StoreError:
            if _stamp(self.path) != now:  # busy, and perhaps still ours
                raise
        return "database_replaced"

    def _look(self) -> None:
        """Fold the log into the file if that is still ours, and let go of it if not."""
        if self._loss:
            return
        with suppress(OSError, sqlite3.Error, StoreError):  # no verdict: a write that fails raises its own alarm
            self._loss = self._verdict()
            if not self._loss and self._log_size() and not self._contents.are_in(self.db.conn, self._uid):
                self._loss, self._sides = "database_replaced", [None, None]  # restored through SQLite: not our log
            if not self._loss and (self._unfolded or self._log_size()):
                self._fold()
                self._loss = self._verdict(folded=True)
            if not self._loss and self._side_files() != self._sides and not self._unfolded:
                self._reopen()  # or other programs would not see what we write
        if self._loss:
            self._let_go()

    def _verdict(self, folded: bool = False) -> Loss | None:
        if not (now := _stamp(self.path)):
            return "database_gone"
        if not self._seen or now.identity != self._seen.identity:
            return "database_replaced"
        if now == self._seen:
            return None
        try:
            version = self._pragma("data_version")
            shared = self._shared or version != self._version
            # With no log, our own commit has changed the file.
            expected = shared or folded or (self._unfolded and not self._sides[0])
            if not (self._holds_all(self.db.conn, False) if shared else self._file_holds_all(not expected)):
                return "database_replaced"
        except sqlite3.Error as error:
            if _code(error) not in _WRECKED:
                raise
            return "database_replaced"
        except StoreError:
            return "database_replaced"
        self._seen = now
        if not self._log_size():
            self._version, self._shared = version, False
        if not expected and not self._unfolded:
            self._reopen()  # only touched, or else an equal copy whose pages need not lie where ours did
        return self._loss

    def _file_holds_all(self, thorough: bool) -> bool:
        """Read the file alone: through our own connection, its cache and the log would hide what has happened."""
        with closing(location.connect(self._file, "mode=ro&immutable=1")) as connection:
            try:
                if self._holds_all(connection, thorough):
                    return True
            except sqlite3.DatabaseError:
                if self._pragma("data_version") == self._version:
                    raise
            if self._pragma("data_version") != self._version:
                raise OSError  # another sds wrote during a read that held no lock
            return False

    def _holds_all(self, connection: sqlite3.Connection, thorough: bool) -> bool:
        connection.execute("PRAGMA shrink_memory")
        if schema.version(connection, self.path) != len(schema.STEPS):
            return False
        if thorough:  # nobody has written, so there can be nothing new either
            newest = connection.execute("SELECT uid FROM soundings ORDER BY id DESC LIMIT 1").fetchall()
            if any(uid not in self._contents.uids for (uid,) in newest):
                return False
            if connection.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
                return False
        return self._contents.are_in(connection, self._uid)

    def _checkpoint(self) -> tuple[bool, int]:
        """Whether the log is now empty, and if not, how much of it is in the file. It does not wait for readers."""
        self.db.conn.execute("PRAGMA busy_timeout = 0")
        try:
            busy, _frames, folded = self.db.conn.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()[0]
        finally:
            self.db.conn.execute(f"PRAGMA busy_timeout = {round(self._wait_s * 1000)}")
        return not busy, folded

    def _fold(self) -> None:
        contents, was_shared, self._shared = _Contents.of(self, self._uid), self._shared, True  # it may fail part way
        emptied, folded = self._checkpoint()
        self._shared = was_shared or (not emptied and folded != 0)
        if emptied:
            self._contents, self._unfolded = contents, False

    def _reopen(self) -> None:
        self.close()
        self._loss, self._sides = "database_replaced", [None, None]  # unless it opens
        self._loss = self._take_again()

    def _let_go(self) -> None:
        """Close the lost file so that nothing of ours can reach one that has taken its place."""
        with suppress(OSError):
            now, emptied = _stamp(self._file), False
            overwritten = now and self._seen and now.identity == self._seen.identity
            if self._unfolded and not overwritten:
                with suppress(sqlite3.Error):  # through our open handles, so into our own file, wherever that is now
                    emptied = self._checkpoint()[0]
            if self._sides[0] and self._side_files()[0] == self._sides[0] and self._log_size():
                aside = self._log.with_name(f"{self._log.name}.{secrets.token_hex(4)}.old")
                if overwritten:
                    if self._shared or not self._unfolded:  # it has another program's commits
                        with suppress(OSError):
                            shutil.copyfile(self._log, aside)
                    os.truncate(self._log, 0)  # or closing would fold it in
                elif self._unfolded and not emptied:  # a reader holds it, and it may have other soundings' commits
                    self._log.rename(aside)
        self._use_no_file()

    def _use_no_file(self) -> None:
        self._use(self._prepared(sqlite3.connect(":memory:", isolation_level=None)))

    def _move(self, loss: Loss) -> None:
        lost = self.path
        for folder in (lost.parent, folders.data_folder(), Path.home(), Path(tempfile.gettempdir())):
            path = folder.absolute() / f"rescued-{secrets.token_hex(4)}.db"
            try:
                path.touch(exist_ok=False)  # a folder that was taken away is not made again
            except OSError:
                continue
            try:
                self.path = path
                self._take_file()
                if self._sounding:
                    super().save(self._sounding, self._samples)
                self._checkpoint()
                self._settle_in()
            except (OSError, sqlite3.Error, StoreError):
                self.path = lost
                self._use_no_file()
                for suffix in ("-wal", "-shm", "-journal", ""):
                    with suppress(OSError):
                        location.beside(path, suffix).unlink()
            else:
                self._loss = None
                self.moves.append((loss, path))
                return
        raise StoreError(
            _("{file} was deleted, moved or replaced, and no other file can be written; free some space.", file=lost)
        )
