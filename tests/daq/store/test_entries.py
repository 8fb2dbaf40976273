"""Soils seen, laboratory results and dry holes: reading them, and keeping them."""

import sqlite3
from dataclasses import replace

import pytest

from daq import settings
from daq.assessment.options import Options
from daq.errors import InputError
from daq.formats.reader import read
from daq.sounding import DRY, LabFines, LabTest, SoilSeen
from daq.store import Store
from daq.transfer import backup, exporting, importing
from daq.words import quantities
from tests.support import example, save, stored

ENTRIES = (
    SoilSeen(0, 1.5, "ローム"),
    LabTest(1, 2, 0),
    LabFines(1, 2, 40),
    SoilSeen(1, 2, 'silt, sand ("wet")'),
    LabTest(2, 3, None, 12.5),
)


def entered(db):
    (sounding,) = save(db, replace(example(segments=12), water_table_m=1.0, water_table_assumed=True))
    with Store(db) as store:
        return store.amend(sounding, *ENTRIES, water_table_m=DRY)


def test_entries_are_stored_with_their_events_and_leave_the_digest(db):
    sounding = entered(db)
    assert stored(db, sounding.name) == sounding and sounding.digest() == example(segments=12).digest()
    assert (sounding.soils_seen, sounding.lab_tests) == ((ENTRIES[0], ENTRIES[3]), (ENTRIES[1], ENTRIES[4]))
    assert (sounding.water_table_m, sounding.water_table_assumed) == (DRY, False)
    assert sounding.events[0][:4] == ("amended", "water_table_m", "dry", "1.0")
    assert [event.kind for event in sounding.events[2:]] == [
        "soil_seen",
        "lab_test",
        "lab_fines",
        "soil_seen",
        "lab_test",
    ]


@pytest.mark.parametrize("table", ["soils_seen", "lab_tests"])
@pytest.mark.parametrize("statement", ["UPDATE {} SET top_m = 0", "DELETE FROM {}"])
def test_entries_are_append_only(db, table, statement):
    entered(db)
    with Store(db) as store, pytest.raises(sqlite3.IntegrityError, match="append-only"):
        store.db.conn.execute(statement.format(table))


def test_entries_are_read_as_people_type_them():
    assert SoilSeen.parse("０．５：150cm： ローム") == (0.5, 1.5, "ローム")
    assert LabTest.parse("1:2:12%", "clay_pct") == LabTest(1, 2, None, 12)
    for word in ("NP", "ｎｐ", "非塑性"):
        assert LabTest.parse(f"1:2:{word}", "plasticity_index") == LabTest(1, 2, 0)


@pytest.mark.parametrize("word", ["dry", "DRY", "ｄｒｙ", "なし", "無し", "無", "水位なし", "水位 無し"])
def test_the_words_for_a_dry_hole(word):
    assert Options(quantities.parse("water_table_m", word)).water_table(example()) == (DRY, False)
    with pytest.raises(ValueError, match="not a number"):
        quantities.parse("start_depth_m", word)


@pytest.mark.parametrize("text", ["inf", "1e999", "none"])
def test_nothing_else_is_a_dry_hole(text):
    with pytest.raises(ValueError, match=r"not a number|out of range"):
        quantities.parse("water_table_m", text)


def sheet(folder, *lines):
    path = folder / "p1.csv"
    path.write_text("\n".join([*lines, "depth_m,wsw_kn,half_turns", "0.25,1,4", "0.5,1,6"]), "utf-8")
    return path


def bring(db, *files, **keywords):
    with Store(db) as store:
        return [outcome.status for each in importing.import_files(store, files, **keywords) for outcome in each]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_entries_survive_export(db, tmp_path, suffix):
    sounding = entered(db)
    exporting.write_raw(sounding, path := tmp_path / f"out{suffix}")
    assert read(path) == sounding and bring(db, path) == ["duplicate"]


def test_a_dry_hole_is_written_in_words(db, tmp_path):
    exporting.write_raw(entered(db), path := tmp_path / "out.json")
    text = path.read_text("utf-8").lower()
    assert "# water_table_m: dry" in text and "inf" not in text


def test_entries_survive_backup(db, tmp_path):
    sounding = entered(db)
    folder = backup.copy_to(db, tmp_path).folder
    assert stored(folder / "soundings.db", sounding.name) == sounding == read(next(folder.glob("*.csv")))


@pytest.mark.parametrize("line", ["# water_table_m: {}", "地下水位(cm),{}", "孔内水位：{}"])
def test_dry_is_not_unmeasured(tmp_path, line):
    for word in ("Dry", "なし", "無し", "無", "水位なし", "水位無し"):
        assert read(sheet(tmp_path, line.format(word))).water_table_m == DRY
    for word in ("none", "不明", "未測定", "確認できず", ""):
        assert read(sheet(tmp_path, line.format(word))).water_table_m is None


def test_lines_typed_by_hand(tmp_path):
    lines = ["# water_table_m: dry", "# water_table_assumed: yes", "# 標高: なし", "# lab_test: 0 | 0.5 | 非塑性"]
    found = read(sheet(tmp_path, *lines))
    assert (found.water_table_assumed, found.ground_level_m, found.lab_tests) == (False, None, (LabTest(0, 0.5, 0),))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("# soil_seen: 0 | 1 | cheese", "not a known soil"),
        ("# soil_seen: 2 | 1 | sand", "below the top"),
        ("# lab_test: 0 | 1", "plasticity_index"),
        ("# lab_test: 0 | 1 | | 101", "out of range"),
    ],
)
def test_a_bad_line_is_refused(tmp_path, line, cause):
    with pytest.raises(InputError, match=cause):
        read(sheet(tmp_path, line))


def test_the_settings_cannot_say_dry():
    for value in ('"dry"', "inf"):
        settings.path().write_text(f"water_table_m = {value}")
        with pytest.raises(InputError, match="water_table_m: must be a number"):
            settings.options()


def test_merging_brings_the_entries_once(db, tmp_path):
    evening, office = entered(db), tmp_path / "office.db"
    save(office, replace(example(segments=12), uid=evening.uid, water_table_m=1.0, water_table_assumed=True))
    assert bring(office, db) + bring(office, db) == ["updated", "duplicate"]
    assert stored(office, evening.name) == evening


def test_merging_keeps_an_entry_that_undoes_another(db, tmp_path):
    sand, clay, office = SoilSeen(0, 1, "sand"), SoilSeen(0, 1, "clay"), tmp_path / "office.db"
    (noon,) = save(db, example(segments=4).with_entry(sand).with_entry(clay))
    bring(office, db)
    save(db, noon.with_entry(sand))
    assert bring(office, db) + bring(office, db) == ["updated", "duplicate"]
    assert stored(office, noon.name).soils_seen == (sand, clay, sand)


def test_import_takes_dry_as_measured(db, tmp_path):
    path = sheet(tmp_path, "# water_table_m: 1", "# water_table_assumed: yes")
    assert bring(db, path) + bring(db, path, water_table_m=DRY) == ["added", "updated"]
    assert bring(db, path) + bring(db, path, water_table_m=2.0) == ["duplicate", "duplicate"]
    assert (stored(db).water_table_m, stored(db).water_table_assumed) == (DRY, False)
