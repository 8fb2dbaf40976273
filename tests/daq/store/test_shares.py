"""Databases on shares and under awkward names. SQLite is real; the share is a stub."""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from daq.store import Store, location
from tests.support import example, save, stored

not_on_windows = pytest.mark.skipif(sys.platform == "win32", reason="the stub is for other systems")
PLACES = {
    r"\\nas\調査 2026\50%#1\s.db": True,
    r"\\?\UNC\nas\jobs\s.db": True,
    r"C:\山田邸\s.db": False,
    r"\\?\C:\jobs\s.db": False,
}


def journal_mode(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA journal_mode").fetchone()[0]


@not_on_windows
@pytest.mark.parametrize("name", PLACES)
def test_sqlite_opens_the_very_name_that_windows_resolves(tmp_path, monkeypatch, name):
    """Here a backslash is an ordinary character, so the name that SQLite asked for shows as a file's."""
    monkeypatch.chdir(tmp_path / "home")
    monkeypatch.setattr(location, "_resolved", lambda _mapped_drive: PureWindowsPath(name))
    Store("Z.db").close()
    assert list(Path().iterdir()) == [Path(name)]
    assert journal_mode(name) == ("delete" if PLACES[name] else "wal")


@pytest.mark.parametrize("name", ["a#b", "100%41", "山田邸 𠮷", pytest.param("a?mode=memory", marks=not_on_windows)])
def test_awkward_names_are_imported_and_backed_up(sds, db, tmp_path, name):
    (saved,) = save(path := tmp_path / name / f"{name}.db", example(segments=1))
    assert sds("import", path).status == sds("backup", path.parent, "--db", path).status == 0
    assert stored(db, saved.name) == stored(next(path.parent.glob("sds-*/soundings.db")), saved.name) == saved


@not_on_windows
def test_a_mounted_share_gets_no_write_ahead_log(sds, tmp_path, monkeypatch):
    save(path := tmp_path / "nas" / "s.db", example(segments=1))
    mounts = {"/": "ext4", str(path.parent.resolve()): "cifs"}
    parts = [SimpleNamespace(mountpoint=point, fstype=kind) for point, kind in mounts.items()]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: parts)
    save(path, example("soft-clay", 1))
    assert journal_mode(path) == "delete" and not location.is_on_share(tmp_path / "nas2" / "s.db")


def test_a_backup_needs_no_shared_memory_where_it_goes(sds, db, tmp_path, monkeypatch):
    save(db, example(segments=1))
    real = location.connect

    def connect(path, *arguments, **keywords):
        if path.suffix == ".part":
            Path(f"{path}-shm").mkdir(exist_ok=True)  # so that SQLite cannot make one
        return real(path, *arguments, **keywords)

    monkeypatch.setattr(location, "connect", connect)
    assert sds("backup", tmp_path).status == 0
    assert journal_mode(next(tmp_path.glob("sds-*/soundings.db"))) == "delete"
