"""Any entry can be taken back, and nothing is deleted."""

import random
from dataclasses import replace

import pytest

from daq import _entries
from daq.assessment.analysis import evaluate
from daq.formats.reader import read
from daq.sounding import DRY, ENTRY_FIELDS, LabFines, LabTest, Remark, SoilSeen
from daq.store import Store
from daq.transfer import exporting
from tests.support import example, save, stored

ENTRIES = [SoilSeen(0, 1, "clay"), SoilSeen(0, 1, "sand"), Remark(0, 0.25, "ガリ"), LabTest(0, 1, 12)]
FIELDS = (*ENTRY_FIELDS, "water_table_m", "water_table_assumed")


def counted(sounding):
    return [getattr(_entries.standing(sounding), name) for name in FIELDS]


@pytest.mark.parametrize("seed", range(10))
def test_each_undo_gives_back_the_state_before_that_entry(seed):
    chance = random.Random(seed)
    sounding = replace(example(segments=4), water_table_assumed=True, soils_seen=(ENTRIES[0],))
    before = []
    for step in range(30):
        if before and chance.random() < 0.4:
            sounding = _entries.undone(sounding)
            assert counted(sounding) == before.pop()
            continue
        before.append(counted(sounding))
        entry = chance.choice([*ENTRIES, None])
        sounding = sounding.with_entry(entry) if entry else sounding.amended(water_table_m=step + 0.5)
        if entry is None and chance.random() < 0.5:
            before.append(counted(sounding))
            sounding = sounding.amended(water_table_m=DRY)


def test_it_holds_in_the_result_the_store_and_an_export(db, tmp_path):
    point = replace(example(segments=4), name="p1")
    save(db, point.with_entry(LabFines(0, 1, 80)).with_entry(LabTest(0, 1, 30)))
    with Store(db) as store:
        store.save(_entries.undone(stored(db)))
    exporting.write_raw(stored(db), tmp_path / "a.csv")
    for each in (stored(db), read(tmp_path / "a.csv")):
        assert each.lab_fines and not _entries.last(each)
        assert evaluate(each).profile.fc_pct.tolist() == evaluate(point).profile.fc_pct.tolist()
