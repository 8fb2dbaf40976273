import hashlib
from dataclasses import replace

from daq.formats.reader import read
from daq.transfer import exporting
from estimators.readings.boring import Layer
from tests.support import EXAMPLES, boring, save, stored

SHEET = EXAMPLES / "template-sws.csv"


def test_a_sounding_keeps_its_files_own_digest_through_the_store_and_another_laptop(sds, db, tmp_path):
    sds("import", SHEET, "--db", tmp_path / "other.db")
    sds("import", tmp_path / "other.db")
    sds("edit", "template-sws", "--name", "p1")
    (source,) = stored(db).sources
    assert source[:2] == (hashlib.sha256(SHEET.read_bytes()).hexdigest(), "template-sws.csv")
    exporting.write_raw(stored(db), tmp_path / "out.csv")
    assert read(tmp_path / "out.csv") == stored(db)


def test_rows_that_a_program_changed_are_not_the_files(db):
    sounding = read(SHEET)
    save(db, replace(sounding, name="p1", increments=sounding.increments[:3]))
    assert stored(db).sources == ()


def test_a_boring_keeps_its_earlier_layers(db):
    (first,) = save(db, boring((0, 2, 3, "砂", None), name="p1"))
    (second,) = save(db, replace(first, layers=(Layer(0, 1, 5, fill=True),), superseded=first.integrations))
    assert stored(db) == second and stored(db).as_integrated(0) == first
