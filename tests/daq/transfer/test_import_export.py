import csv
import json
import shutil
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.formats.reader import read
from daq.sounding import Event, Gap, LabFines, Sounding
from daq.store import Store
from daq.transfer import exporting
from estimators.readings.boring import Layer
from estimators.readings.records import Records
from estimators.readings.sws import Increment
from tests.support import DATA, EXAMPLES, LOG, boring, example, save, stored

ANY_TEXT = st.text(st.characters(exclude_categories=["Cs"]), max_size=12) | st.sampled_from(
    ["=1+1", "a,=b", '"', " x ", "a|b", "\n#"]
)
NAME = st.text(st.characters(exclude_categories=["Cs", "Cc"]), min_size=1, max_size=12).map(str.strip).filter(bool)
SOIL = st.sampled_from(["", "砂", "=cmd|x", "'=a", "-", 'a,"b"', "@x", "#1"])
AMOUNT = st.floats(0, 100)
RAW = st.one_of(
    st.lists(
        st.tuples(
            st.integers(1, 3), st.floats(0, 9999), st.floats(-99, 99), AMOUNT, st.floats(-9, 999), st.none() | AMOUNT
        ),
        max_size=6,
    ).map(lambda rows: {"records": Records.of((2 * k, k, *row) for k, row in enumerate(rows, 1))}),
    st.lists(
        st.tuples(st.none() | AMOUNT, SOIL, st.none() | AMOUNT, st.none() | st.booleans()), min_size=1, max_size=4
    ).map(
        lambda rows: {
            "kind": "boring",
            "layers": tuple(
                Layer(i / 3, (i + 1) / 3, n, None, soil, fc, assess=use) for i, (n, soil, fc, use) in enumerate(rows)
            ),
        }
    ),
    st.lists(st.tuples(st.floats(0, 1), AMOUNT, SOIL), min_size=1, max_size=4).map(
        lambda rows: {"kind": "sws", "increments": tuple(Increment(i / 3, *row) for i, row in enumerate(rows, 1))}
    ),
)
HEADER = st.fixed_dictionaries(
    {
        "name": NAME,
        "lot": NAME,
        "operator": ANY_TEXT,
        "rig_profile": ANY_TEXT,
        "status": st.sampled_from(["open", "complete", "interrupted"]),
        "water_table_m": st.none() | AMOUNT,
        "water_table_assumed": st.booleans(),
        "latitude": st.floats(-90, 90),
        "extra": st.dictionaries(ANY_TEXT, ANY_TEXT, max_size=2),
        "events": st.lists(
            st.builds(Event, ANY_TEXT, ANY_TEXT, ANY_TEXT, ANY_TEXT, st.none() | AMOUNT, ANY_TEXT), max_size=2
        ).map(tuple),
        "gaps": st.just((Gap(1, 2, "x", 3),)),
        "lab_fines": st.just((LabFines(1.5, 2, 29.5),)),
    }
)


@pytest.mark.parametrize("suffix", exporting.SUFFIXES)
@given(HEADER, RAW)
def test_export_then_read_is_the_identity(tmp_path, suffix, header, raw):
    exporting.write_raw(sounding := Sounding(**header, **raw), tmp_path / f"out{suffix}")
    assert read(tmp_path / f"out{suffix}") == sounding


def test_a_folder_with_a_bad_file_twice(sds, db, tmp_path):
    folder = tmp_path / "in"
    shutil.copytree(DATA, folder / "sub", ignore=shutil.ignore_patterns("*.json", "*-strata.csv"))
    (folder / "bad.csv").write_text(LOG.read_text().replace("sds-synthetic", "bad").replace("31.18", "x"))
    (folder / "~$lock.xlsx").write_text("")
    first, second = sds("import", folder, "--lot", "L"), sds("import", folder, "--lot", "L")
    assert (first.status, first.out) == (
        1,
        "4 added, 0 updated, 0 already stored, 1 failed.\n",
    ) and "bad.csv, line 169" in first.err
    assert second.out == "0 added, 0 updated, 4 already stored, 1 failed.\n"
    assert stored(db, "bad") is None and stored(db, "L/sds-synthetic").records == read(LOG).records
    assert sds("import", folder / "bad.csv").refused("line 169")
    assert {each["lot"] for each in sds("import", folder / "sub", "--lot-from-folder", "--json").json} == {"sub"}


def test_a_namesake_is_kept_beside_it_and_a_renamed_one_is_known(sds, db, tmp_path):
    (tmp_path / "other.csv").write_text(LOG.read_text().replace("31.18", "31.19"))
    assert "stored as sds-synthetic (2)" in sds("import", LOG, tmp_path / "other.csv").err
    sds("edit", "sds-synthetic", "--name", "new", "--water-table", 2)
    again = sds("import", LOG, tmp_path / "other.csv")
    assert (
        "2 already stored" in again.out and "another water table" in again.err and stored(db, "new").water_table_m == 2
    )


def test_laptops_merge(sds, db, tmp_path):
    one, two = tmp_path / "one.db", tmp_path / "two.db"
    (noon,) = save(one, replace(example(segments=5), name="1", lot="A", status="open", water_table_assumed=True))
    save(two, replace(example("soft-clay"), name="1", lot="A"))
    assert sds("import", one, two).out.startswith("2 added")
    (evening,) = save(
        one, replace(noon, records=example().records, status="complete").amended(water_table_m=0.7, name="east")
    )
    before = one.read_bytes()
    assert sds("import", one, two, db).out.startswith("0 added, 1 updated, 1 already")
    assert (
        stored(db, "A/east") == evening
        and stored(db, "A/1 (2)").records == example("soft-clay").records
        and one.read_bytes() == before
    )
    assert sds("import", one, two).out.startswith("0 added, 0 updated, 2 already")
    two.write_bytes(two.read_bytes()[:9000])
    assert sds("import", two).refused("two.db") and sds("import", tmp_path / "none.db").refused("none.db")


def test_a_database_goes_in_whole_or_not_at_all(sds, db, tmp_path):
    (busy,) = save(db, replace(example(segments=1), name="busy"))
    save(tmp_path / "other.db", example("soft-clay"), busy.amended(operator="x"))
    with Store(db) as store, store.claim(busy):
        assert sds("import", tmp_path / "other.db").refused("being acquired")
    assert stored(db, "soft-clay") is None


def test_results_for_excel_keep_text_as_text(sds, db, tmp_path):
    save(db, boring((0, 2, 3, "=砂", None), name="=HYPERLINK(1),=2"))
    for suffix in ("csv", "xlsx", "json"):
        assert sds("export", "=HYPERLINK(1),=2", "--results", "-o", tmp_path / f"r.{suffix}").status == 0
    data = (tmp_path / "r.csv").read_bytes()
    rows = list(csv.reader(data.decode("utf-8-sig").splitlines()))
    assert (
        data.startswith(b"\xef\xbb\xbf")
        and "'=砂" in rows[-1]
        and not any(cell.startswith("=") for row in rows for cell in row)
    )
    cells = [cell for page in openpyxl.load_workbook(tmp_path / "r.xlsx") for row in page for cell in row]
    assert "=砂" in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}
    assert json.loads((tmp_path / "r.json").read_bytes()) == sds("assess", "=HYPERLINK(1),=2", "--json").json
    assert all(sds("assess", tmp_path / f"r.{suffix}").refused("not a raw log") for suffix in ("csv", "xlsx", "json"))


@pytest.mark.parametrize("suffix", exporting.SUFFIXES)
def test_a_failed_write_leaves_the_old_file(sds, tmp_path, monkeypatch, suffix):
    def full(_handle):
        raise OSError(28, "No space left on device")

    (folder := tmp_path / "out").mkdir()
    (target := folder / f"old{suffix}").write_text("precious")
    monkeypatch.setattr("os.fsync", full)
    assert sds("export", LOG, "-o", target).refused("No space")
    assert target.read_text() == "precious" and list(folder.iterdir()) == [target]


def test_every_kind_goes_through_every_command(sds):
    for kind in ("sws", "profile"):
        path = EXAMPLES / f"template-{kind}.csv"
        assert sds("import", path).status == 0
        assert sds("replay", path, "--json").json == sds("assess", f"template-{kind}", "--json").json
    piece = sds("assess", "template-sws", "--json").json[0]["slices"][16]
    assert (piece["n"], piece["nsw"], piece["fc_pct"], piece["flags"]) == (3.608, 24, 10, ["fc_assumed"])
