"""Reading a database changes nothing, wherever it is and however it was left."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from daq.errors import StoreError
from daq.store import Store, rows
from daq.transfer import backup
from tests.support import ROOT, example, save, stored
from tui.app import SdsApp
from tui.screens.home import HomeScreen

VERSION_1 = Path(__file__).parent / "data" / "version-1.db"
KINDS = ["backup", "wal mode", "log", "log and index", "empty log and index", "journal", "format 1", "format 1 and log"]
POINT = replace(example(segments=3), name="P1", lot="A")


def left_as(kind, tmp_path):
    """A database alone in its folder, with a sounding A/P1 that is in the log if there is one."""
    source, folder = tmp_path / "source" / "s.db", tmp_path / "media"
    source.parent.mkdir()
    if kind.startswith("format 1"):
        shutil.copyfile(VERSION_1, source)
    else:
        save(source, replace(POINT, name="before"))
    with closing(sqlite3.connect(source, isolation_level=None)) as writer:
        writer.execute(f"PRAGMA journal_mode = {'DELETE' if kind in ('backup', 'journal') else 'WAL'}")
        writer.execute("UPDATE lots SET name = 'A' WHERE id = (SELECT lot_id FROM soundings WHERE id = 1)")
        writer.execute("UPDATE soundings SET name = 'P1' WHERE id = 1")
        if kind == "journal":  # a change that never commits, and is large enough to reach the file
            writer.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE soundings SET name = 'torn';")
            writer.execute("CREATE TABLE filler AS SELECT zeroblob(500000)")
        if kind == "empty log and index":
            writer.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        if "log" not in kind and kind != "journal":
            writer.close()
        shutil.copytree(source.parent, folder, ignore=shutil.ignore_patterns("" if "index" in kind else "*-shm"))
    assert len(list(folder.iterdir())) == 1 + ("log" in kind) + ("index" in kind) + (kind == "journal")
    return folder / "s.db"


def state(folder):
    """The folder's own time shows a side file that came and went."""
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in (folder, *folder.iterdir())
    }


def commands(path, out):
    reading = [
        ["list"],
        ["assess", "A/P1"],
        ["screen", "A", "--no-bands"],
        ["screen", "--all"],
        ["report", "A", "--no-bands", "-o", out / "report.xlsx"],
        ["verify", out / "report.xlsx"],
        ["export", "A/P1", "-o", out / "log.csv"],
        ["replay", "A/P1", "--headless"],
        ["backup", out],
    ]
    return [[*map(str, words), "--db", str(path)] for words in reading] + [["import", str(path)]]


@pytest.mark.parametrize("kind", KINDS)
def test_commands_that_read_change_nothing(sds, db, tmp_path, kind):
    path = left_as(kind, tmp_path)
    before = state(path.parent)
    for words in commands(path, tmp_path):
        assert sds(*words).status == 0 and state(path.parent) == before, words
    assert stored(db, "A/P1") == stored(path if kind == "backup" else next(tmp_path.glob("sds-*/*.db")), "A/P1")
    assert kind.startswith("format 1") or stored(db, "A/P1").records == POINT.records


# Root may write anywhere, until it gives up the capability to. Exits with 77 if the folder can still be written to.
PROTECTED = """
import ctypes, json, os, sys
if sys.platform == "linux" and os.geteuid() == 0:
    ctypes.CDLL(None).capset((ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)())
folder, runs = json.loads(sys.argv[1])
try:
    os.mkdir(os.path.join(folder, "probe"))
    sys.exit(77)
except PermissionError:
    from tui import cli
for status, words in runs:
    assert cli.run(words) == status, words
"""


def test_write_protected_media(tmp_path):
    runs, folders = [], []
    for number, kind in enumerate(KINDS):
        (out := tmp_path / str(number)).mkdir()
        path = left_as(kind, out)
        runs += [(0, words) for words in commands(path, out)]
        runs.append((2, ["edit", "A/P1", "--operator", "x", "--db", str(path)]))
        for each in path.parent.iterdir():
            each.chmod(0o444)
        path.parent.chmod(0o555)
        folders.append(path.parent)
    before = list(map(state, folders))
    try:
        done = subprocess.run(
            [sys.executable, "-X", "utf8", "-c", PROTECTED, json.dumps([str(folders[0]), runs])],
            capture_output=True,
            encoding="utf-8",
            cwd=ROOT,
        )
    finally:
        for folder in folders:
            folder.chmod(0o755)
    if done.returncode == 77:
        pytest.skip("a folder cannot be write-protected here")
    assert done.returncode == 0, done.stderr[-2000:]
    assert list(map(state, folders)) == before
    assert done.stderr.count("Copy it to a folder that you can write to") == len(KINDS), done.stderr


@pytest.mark.parametrize("kind", ["backup", "wal mode", "log", "format 1"])
async def test_the_app_leaves_a_file_alone_until_something_is_changed(tmp_path, kind):
    path = left_as(kind, tmp_path)
    before = state(path.parent)
    async with SdsApp(home := HomeScreen(path)).run_test() as pilot:
        home.lot = "A"
        home.reload()
        await pilot.press("i", "escape")
        assert home.results and state(path.parent) == before
    with Store(path, create=False) as store:
        store.amend(store.find("A/P1"), operator="Sato")
    assert stored(path, "A/P1").operator == "Sato" and list(path.parent.iterdir()) == [path]


def test_a_live_writer_in_another_process_is_followed(db):
    script = (
        "import sys; from daq.store import Store\n"
        "with Store(sys.argv[1]) as store:\n"
        "    for line in sys.stdin: store.add_lot(line.strip()); print(flush=True)"
    )
    save(db, POINT)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    with Store(db, read_only=True) as early:
        assert early.lots() == ["A"]
        with subprocess.Popen([sys.executable, "-c", script, db], **pipes) as writer:
            for count, name in enumerate("BCD", 2):
                print(name, file=writer.stdin, flush=True)
                writer.stdout.readline()
                with Store(db, read_only=True) as late:
                    assert early.lots() == late.lots() == list("ABCD"[:count])
        assert early.lots() == list("ABCD")


def test_a_read_is_repeated_if_a_writer_comes_and_goes_meanwhile(db, monkeypatch):
    (first,) = save(db, POINT)
    whole, real = replace(first, records=example().records, operator="Sato"), rows.soundings

    def interrupted(*arguments):
        monkeypatch.setattr(rows, "soundings", real)
        save(db, whole)
        return real(*arguments)

    monkeypatch.setattr(rows, "soundings", interrupted)
    with Store(db, read_only=True) as store:
        assert store.soundings() == [whole]


def test_an_import_takes_nothing_from_a_file_that_changed_under_it(sds, db, tmp_path, monkeypatch):
    save(other := tmp_path / "other.db", POINT)
    with monkeypatch.context() as patch:
        patch.setattr(Store, "samples", lambda *_: save(other, replace(POINT, name="P2")) and [])
        assert sds("import", other).refused("try again")
    assert stored(db, "P1") is None and sds("import", other).out.startswith("2 added")


@pytest.mark.parametrize("content", [b"shopping list\n" * 100, None])
def test_a_file_that_is_not_for_us_is_refused_untouched(sds, db, content):
    if content:
        db.write_bytes(content)
    else:
        with closing(sqlite3.connect(db)) as other:
            other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE songs (title)")
    before = state(db.parent)
    assert sds("list").refused("not an sds-daq") and state(db.parent) == before


def test_a_locked_file_is_said_to_be_locked(db, tmp_path):
    save(db, POINT)
    copy = backup.copy_to(db, tmp_path).folder / "soundings.db"
    with closing(sqlite3.connect(copy, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(StoreError, match="locked"):
            Store(copy, read_only=True, wait_s=0.01)
