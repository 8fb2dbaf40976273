"""A sounding that was integrated again keeps every earlier set of records."""

import sqlite3
from contextlib import closing
from dataclasses import replace

from daq.sounding import Gap
from tests.support import example, save, stored


def again(sounding, gain):
    records = replace(sounding.records, torque_nm=sounding.records.torque_nm * gain)
    return replace(sounding, records=records, gaps=(Gap(2, 2, "unresolved"),), superseded=sounding.integrations)


def test_each_integration_is_stored_and_the_original_rows_stay(db):
    (first,) = save(db, example(segments=4))
    save(db, again(first, 2))
    save(db, third := again(again(first, 2), 0.5))
    assert stored(db, first.name) == third and third.as_integrated(0) == first
    with closing(sqlite3.connect(db)) as connection:
        torques = [value for (value,) in connection.execute("SELECT torque_nm FROM records ORDER BY k")]
    assert torques == first.records.torque_nm.tolist()


def test_copies_from_before_and_after_merge_either_way(sds, tmp_path):
    (first,) = save(tmp_path / "old.db", example(segments=4))
    save(tmp_path / "new.db", second := again(first, 2))
    sds("export", first.name, "-o", tmp_path / "new.csv", "--db", tmp_path / "new.db")
    for source, target in (("old.db", "new.db"), ("new.csv", "new.db"), ("new.db", "old.db")):
        assert sds("import", tmp_path / source, "--db", tmp_path / target).out.startswith("0 added")
        assert stored(tmp_path / target, first.name).integrations == second.integrations


def test_an_older_report_still_finds_its_records(sds, db, tmp_path):
    (first,) = save(db, example(segments=4))
    sds("report", first.name, "-o", tmp_path / "r.xlsx", "--trials", 0)
    save(db, again(first, 2))
    assert "before it was integrated again" in sds("verify", tmp_path / "r.xlsx").out
