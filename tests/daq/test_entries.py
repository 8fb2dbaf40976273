"""Soils seen, laboratory results and dry holes: reading them, and keeping them."""

import sqlite3
from dataclasses import replace

import pytest

from daq import quantities
from daq.options import Options
from daq.sounding import DRY, LabFines, LabTest, SoilSeen
from daq.store import Store
from tests.support import example, save, stored

ENTRIES = (
    SoilSeen(0, 1.5, "ローム"),
    LabTest(1, 2, 0),
    LabFines(1, 2, 40),
    SoilSeen(1, 2, 'silt, "sand"'),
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
    assert LabTest.parse("1:2:12%", "clay_pct") == (1, 2, None, 12)
    for word in ("NP", "ｎｐ", "非塑性"):
        assert LabTest.parse(f"1:2:{word}", "plasticity_index") == (1, 2, 0, None)


@pytest.mark.parametrize("word", ["dry", "DRY", "ｄｒｙ", "なし", "無し", "無", "水位なし", "水位 無し"])
def test_the_words_for_a_dry_hole(word):
    assert Options(quantities.parse("water_table_m", word)).water_table(example()) == (DRY, False)
    with pytest.raises(ValueError, match="not a number"):
        quantities.parse("start_depth_m", word)


@pytest.mark.parametrize("text", ["inf", "1e999", "none"])
def test_nothing_else_is_a_dry_hole(text):
    with pytest.raises(ValueError, match=r"not a number|out of range"):
        quantities.parse("water_table_m", text)
