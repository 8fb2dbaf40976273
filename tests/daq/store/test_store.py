import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from daq.errors import SdsError, StoreError
from daq.formats.reader import read
from daq.sounding import Gap, LabFines
from daq.store import Store, schema
from tests.support import DATA, LOG, example, save, stored


def sql(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements][-1]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_everything_comes_back(db):
    odd = "'); DROP TABLE records; --"
    rich = replace(example(), name=odd, lot=odd, gaps=(Gap(3, 4, "ring_overrun", 9),), extra={"a": "b"}, latitude=35.6)
    saved = save(
        db,
        read(LOG),
        read(DATA / "shimizu-2.csv"),
        rich.with_event("note", "text", odd).with_lab_fines(LabFines(1, 2, 30)),
    )
    with Store(db) as store:
        assert store.soundings() == saved


def test_a_commit_is_durable(db):
    with Store(db) as store:
        assert [
            store.db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("journal_mode", "synchronous", "foreign_keys")
        ] == ["wal", 2, 1]


def test_saving_again_appends_and_never_rewrites(db):
    (first,) = save(db, example(segments=2))
    save(db, replace(example(segments=5, seed=1), uid=first.uid))
    found = list(stored(db, first.name).records)
    assert found[:18] == list(first.records) and len(found) == 45


@pytest.mark.parametrize("statement", ["UPDATE records SET load_n = 1", "DELETE FROM records", "DELETE FROM events"])
def test_rows_are_append_only(db, statement):
    save(db, example().with_event("start"))
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        sql(db, statement)


@pytest.mark.parametrize("kind", ["newer", "foreign", "foreign-wal", "text"])
def test_a_file_that_is_not_for_us_is_left_untouched(db, kind):
    if kind == "newer":
        save(db, example())
        sql(db, "PRAGMA user_version = 99")
    elif kind == "text":
        db.write_text("shopping list\n" * 100)
    else:
        sql(db, f"PRAGMA journal_mode = {'WAL' if 'wal' in kind else 'DELETE'}", "CREATE TABLE records (song)")
    before = files(db.parent)
    with pytest.raises(StoreError, match="newer" if kind == "newer" else "not an sds-daq"):
        Store(db)
    assert files(db.parent) == before


def test_a_migration_is_all_or_nothing(db, monkeypatch):
    saved = save(db, example())
    released = list(schema.STEPS)

    def add_table(database):
        database.execute("CREATE TABLE later (x)")

    monkeypatch.setattr(schema, "STEPS", [*released, add_table, lambda database: database.execute("NOT SQL")])
    with pytest.raises(StoreError):
        Store(db)
    assert sql(db, "PRAGMA user_version") == [(len(released),)] and not sql(db, "PRAGMA table_info(later)")

    monkeypatch.setattr(schema, "STEPS", [*released, add_table])
    with Store(db, read_only=True) as store:
        assert store.soundings() == saved and sql(db, "PRAGMA user_version") == [(len(released),)]
    with Store(db) as store:
        assert store.soundings() == saved and sql(db, "PRAGMA user_version") == [(len(released) + 1,)]


def test_names_belong_to_their_lot(db):
    save(db, *[replace(example(segments=1), name="1", lot=lot) for lot in ("A", "B/2")])
    with Store(db) as store:
        assert store.find("B/2/1").lot == "B/2" and store.find("1", "A").lot == "A" and store.find("2") is None
        with pytest.raises(SdsError, match="A/1, B/2/1"):
            store.find("1")
        with pytest.raises(StoreError, match="already"):
            store.save(replace(example(), name="1", lot="A"))


def test_reading_makes_no_file(db):
    assert stored(db) is None and not db.exists()
