"""A sounding outlives its database file, and a file that takes its place is left alone."""

import os
import re
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from daq.errors import StoreError
from daq.rig import description
from daq.sounding import Sounding
from daq.status import Sample
from daq.store import Store
from daq.store._guarded import GuardedStore
from estimators.arrays import take
from tests.support import begin, count, example, finish, save, simulator, stored, until
from tests.tui.driving import fill, sees
from tui.app import SdsApp
from tui.screens.acquire import AcquireScreen
from tui.screens.home import HomeScreen

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open database be moved")
SHORT = example(segments=2)
SAMPLES = [Sample(float(i), i / 100, 250.0, 1.0, 0.0) for i in range(30)]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    save(folder / "site" / "day.db", Sounding("earlier"))
    shutil.copy(folder / "site" / "day.db", folder / "backup.db")
    save(folder / "other.db", replace(SHORT, name="stranger"))
    return folder


@pytest.fixture
def db(files, tmp_path):
    """Outside the data folder. Beside its own folder lie a backup of it and another database."""
    return shutil.copytree(files, tmp_path, dirs_exist_ok=True) / "site" / "day.db"


def restore(db):
    with closing(sqlite3.connect(db.parent.parent / "backup.db")) as source, closing(sqlite3.connect(db)) as target:
        source.backup(target)


GONE = {
    "deleted": Path.unlink,
    "deleted with its log": lambda db: [path.unlink() for path in db.parent.iterdir()],
    "renamed": lambda db: db.rename(db.with_name("moved.db")),
    "folder deleted": lambda db: shutil.rmtree(db.parent),
    "folder moved": lambda db: db.parent.rename(db.parent.with_name("moved")),
}
REPLACED = {
    "by another": lambda db: (db.parent.parent / "other.db").replace(db),
    "by its backup": lambda db: (db.parent.parent / "backup.db").replace(db),
    "overwritten by another": lambda db: shutil.copyfile(db.parent.parent / "other.db", db),
    "overwritten by its backup": lambda db: shutil.copyfile(db.parent.parent / "backup.db", db),
    "overwritten by text": lambda db: db.write_text("notes\n" * 999),
    "emptied": lambda db: os.truncate(db, 0),
    "cut short": lambda db: os.truncate(db, 8192),
}
MISHAPS = GONE | REPLACED


def part(records):
    return replace(SHORT, name="p1", uid="u", records=take(SHORT.records, slice(records))).with_event("start")


def holds_all(path, sounding):
    with Store(path, read_only=True) as store:
        return store.find("p1") == sounding and store.samples(sounding) == SAMPLES


@pytest.mark.parametrize(
    ("mishap", "moment"),
    [
        *product(MISHAPS, ["during"]),
        *product(["renamed", "by its backup", "overwritten by another"], ["before", "unfolded", "after"]),
        ("cut short", "after"),
    ],
)
def test_each_mishap_and_moment(db, mishap, moment):
    guarded, whole, left = GuardedStore(db, None), part(99), []

    def strike(now):
        if now == moment:
            MISHAPS[mishap](db)
            left.append(db.read_bytes() if db.exists() else None)

    with guarded.opened(0.1) as store:
        strike("before")
        store.save(replace(whole, records=part(5).records), SAMPLES[:10])
        strike("during")
        if moment == "unfolded":  # between a commit and the look that follows it
            Store.save(store, replace(whole, records=part(7).records))
            store._unfolded = True
            strike(moment)
        store.save(whole, SAMPLES[10:])
    strike("after")
    with guarded.opened(0.1) as store:
        store.save(whole := whole.amended(water_table_m=2.5))
    assert guarded.moves == [("database_gone" if mishap in GONE else "database_replaced", guarded.path)]
    assert holds_all(guarded.path, whole)
    assert left == [db.read_bytes() if db.exists() else None]
    assert mishap in GONE or not any(log.stat().st_size for log in db.parent.glob("day.db-wal"))
    if mishap == "renamed":
        assert stored(db.with_name("moved.db"), "earlier")
        assert moment == "before" or stored(db.with_name("moved.db"))


def test_a_restore_through_sqlite_and_then_the_loss_of_the_new_file(db):
    with GuardedStore(db, None).opened(0.1) as store:
        whole = store.save(part(99), SAMPLES)
        restore(db)
        store.watch()
        store.path.unlink()
        store.watch()
    assert [loss for loss, _path in store.moves] == ["database_replaced", "database_gone"]
    assert holds_all(store.path, whole) and stored(db) is None and stored(db, "earlier")


def test_a_file_that_goes_while_it_is_being_opened_again_is_not_made_anew(db):
    with GuardedStore(db, None).opened(0.1) as store:
        whole = store.save(part(99), SAMPLES)
        GONE["folder moved"](db)
        store._reopen()
        store.watch()
    assert not db.parent.exists() and holds_all(store.path, whole)


def test_what_loses_nothing_is_no_alarm(db):
    whole = part(99)
    with GuardedStore(db, None).opened(0.1) as store, closing(sqlite3.connect(db, isolation_level=None)) as other:
        steps = [
            lambda: os.utime(db, (1, 1)),
            lambda: save(db, Sounding("from another sds")),
            lambda: other.executescript("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)"),
            lambda: other.executescript("BEGIN; SELECT * FROM soundings"),
            lambda: os.utime(db, (2, 2)),
            other.close,
            lambda: Path(f"{db}-wal").unlink(),
            lambda: Path(f"{db}-shm").unlink(),
        ]
        for i, step in enumerate(steps):
            step()
            store.save(replace(whole, records=part(i).records), SAMPLES[i : i + 1])
        store.save(whole, SAMPLES[len(steps) :])
    assert store.moves == [] and holds_all(db, whole) and stored(db, "from another sds")


def test_a_file_that_is_touched_before_a_record_is_folded_into_it_cannot_be_trusted_and_nothing_is_lost(db):
    with GuardedStore(db, None).opened(0.1) as store:
        whole = store.save(part(99), SAMPLES)
        os.utime(db, (1, 1))
        store.watch()
    assert store.moves == [("database_replaced", store.path)]
    assert holds_all(store.path, whole) and stored(db, "earlier")


def test_with_nowhere_to_go_it_alarms_and_then_catches_up(db, monkeypatch):
    with simulator(SHORT, seconds=100) as sim:
        acquisition = begin(db, sim)
        until(lambda: acquisition.snapshot.result.sounding.uid)
        with monkeypatch.context() as patch:
            patch.setattr(Path, "touch", lambda *_path, **_how: (db / "no" / "room").mkdir())
            db.unlink()
            sim.speed = 1000
            until(lambda: "no other file" in acquisition.snapshot.alarm and acquisition.snapshot.rig.records > 9)
            assert count(acquisition) == 0 and not acquisition.wait(0)
        assert finish(acquisition).error is None and not acquisition.snapshot.alarm
    assert stored(acquisition._store.path).records == SHORT.records  # in whichever folder it tried next


def test_a_correction_to_a_sounding_that_is_gone_is_refused_in_words(db):
    with Store(db) as store, pytest.raises(StoreError, match="no longer in"):
        store.amend(part(1), water_table_m=2.0)


def test_a_resumed_sounding_keeps_its_samples_and_profile(db, sds, tmp_path):
    rig = description.load("live")
    with simulator(SHORT, rig=rig, seconds=1.5) as sim:
        first = begin(db, sim, rig=rig)
        until(lambda: count(first))
        first.stop()
        finish(first)
        with Store(db) as store:
            before = store.samples(store.find("p1"))
        second = begin(db, sim, rig=None)
        shutil.rmtree(db.parent)
        until(lambda: second._whereabouts() and second.snapshot.rig, 5)
        second.end("obstacle")
        finish(second)
    assert sds("import", second._store.path, "--db", tmp_path / "new.db").status == 0
    with Store(tmp_path / "new.db") as store:
        back = store.find("p1")
        assert back == second.snapshot.result.sounding and back.rig_profile == rig.text
        assert before and store.samples(back)[: len(before)] == before != store.samples(back)


def test_headless_rings_survives_a_kill_and_tells_the_truth(db, sds, spawn):
    with simulator(SHORT, seconds=1000) as sim:
        command = ("acquire", "--port", sim.port, "--name", "p1", "--db", db, "--headless")
        process = spawn(*command)
        until(lambda: stored(db))
        db.unlink()
        rescued = next(line for line in process.stderr if "Now saved in" in line).split("saved in ")[1].strip()
        assert process.stderr.read(1) == "\a"
        sim.controller.time_s = SHORT.records.time_s[4]
        until(lambda: len(stored(rescued).records) >= 5)
        process.kill()
        process.wait()
        assert sds("import", rescued, "--db", db).status == 0 and len(stored(db).records) >= 5

        def replace_and_finish(*arguments):
            patch.undo()
            REPLACED["by another"](db)
            sim.speed = 1000
            return GuardedStore.save(*arguments)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(GuardedStore, "save", replace_and_finish)
            run = sds(*command)
    last = re.search('sds import "(.*)"$', run.err.splitlines()[-1])[1]
    assert run.status == 1 and stored(db) is None and sds("import", last, "--db", db).status == 0
    assert stored(db).records == SHORT.records and stored(db).status == "complete" and stored(db, "stranger")


async def test_the_app_rings_after_the_end_and_keeps_the_water_level(db):
    with simulator(SHORT) as sim:
        acquisition = finish(begin(db, sim))
    app, rung = SdsApp(home := HomeScreen(db)), []
    app.bell = lambda: rung.append(True)
    async with app.run_test() as pilot:
        home.acquisition = acquisition
        await app.push_screen(AcquireScreen(acquisition))
        await sees(pilot, "Measure the water level")
        rung.clear()
        db.unlink()
        await sees(pilot, "Database deleted or moved", "rescued-")
        assert rung
        acquisition._store.path.unlink()
        await pilot.press("w")
        await fill(pilot, "0.4")
        await sees(pilot, "Water 0.40 m")
        await app.pop_screen()
        await sees(pilot, "The database was lost", "Bring it back")
    (rescued,) = db.parent.glob("rescued-*.db")
    assert stored(rescued).water_table_m == 0.4 and stored(rescued).records == SHORT.records and not db.exists()
