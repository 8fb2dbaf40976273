"""A house.toml in a lot's folder is that lot's house and site."""

import shutil

import pytest

from daq.store import Store
from daq.store.sites import Particulars
from daq.transfer import lookup
from tests.daq.transfer.test_deliveries import SAMPLE
from tests.support import photograph

PLAN = "width_m = 7\nlength_m = 9\npressure_kpa = 15\n"
HOUSE = PLAN + '[site]\nlandform = "旧河道"\nfill_age_years = 3\npast_liquefaction = false\nphotos = ["p/north.png"]\n'


@pytest.fixture
def folder(tmp_path):
    photograph(tmp_path / "A" / "p" / "north.png")
    for n in (1, 2):
        (tmp_path / "A" / f"{n}.csv").write_text(f"# water_table_m: 1\ntop_m,bottom_m,n,soil\n0,10,{n},sand\n")
    (tmp_path / "A" / "house.toml").write_bytes(HOUSE.replace("\n", "\r\n").encode("cp932"))
    return tmp_path / "A"


def test_a_folder_or_one_of_its_files_has_the_house_file(folder, db):
    for name in (folder, folder / "1.csv"):
        assert [lot.house_file for lot in lookup.lots([str(name)], db)] == [folder / "house.toml"]
    (folder / "house.toml").unlink()
    assert lookup.lots([str(folder)], db)[0].house_file is None


def test_it_is_stored_once_shown_and_merged(folder, db, sds, tmp_path):
    first = sds("import", folder)
    assert "3 added" in first.out and "house and site of A" in first.err and "Warning" not in first.err
    (lot,) = lookup.lots(["A"], db)
    assert (len(lot.soundings), lot.site.house, lot.site.landform) == (2, HOUSE, "旧河道")
    assert lot.site.past_liquefaction is False and [photo.name for photo in lot.site.photos] == ["north.png"]
    assert "length_m = 9" in sds("site", "A").out and "length_m = 9" in sds("site", "A", "--history").out
    edited = sds("site", "A", "--fill-age", 20, "--remove-photo", 1, "--json").json
    assert "3 already stored" in sds("import", folder).out
    sds("import", db, "--db", tmp_path / "office.db")
    assert sds("site", "A", "--json").json == edited == sds("site", "A", "--json", "--db", tmp_path / "office.db").json


def test_a_changed_file_withdraws_its_own_values_but_not_the_users(folder, sds, db, tmp_path):
    sds("import", folder)
    sds("site", "A", "--landform", "台地")
    (folder / "house.toml").write_text(PLAN + "[site]\nwall_height_m = 2\n")
    assert "1 updated" in sds("import", folder).out
    found = sds("site", "A", "--json").json
    assert [found[key] for key in ("landform", "fill_age_years", "wall_height_m")] == ["台地", None, 2]
    (folder / "house.toml").write_text(PLAN)
    sds("import", folder, "--db", tmp_path / "other.db")
    assert "differ on the site of A (The house)" in sds("import", tmp_path / "other.db").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("width_m = ", "not valid TOML"),
        ("site = 1", "site: must be a table"),
        ("[site]\nplanned_fill_m = 12", "site.planned_fill_m: 12 is out of range"),
        ("[site]\naddress = [1]", "site.address: must be text"),
        ('[site]\nphotos = "a.png"', "site.photos: must be a list"),
        ('[site]\naddress = "x"\nphotos = ["gone.png"]', "gone.png"),
    ],
)
def test_a_bad_file_fails_alone_and_whole(folder, sds, db, text, cause):
    (folder / "house.toml").write_text(text)
    done = sds("import", folder)
    assert done.status == 1 and "2 added" in done.out and "house.toml" in done.err and cause in done.err
    with Store(db) as store:
        assert store.site("A") == Particulars()


def test_points_stored_outside_any_lot_join_it_when_their_folder_is_imported(folder, sds):
    sds("import", folder / "1.csv")
    assert [row["lot"] for row in sds("list", "--json").json] == [None]
    sds("import", folder)
    assert "3 already stored" in sds("import", folder).out
    assert [row["lot"] for row in sds("list", "--json").json] == ["A", "A"]


def test_a_lot_takes_one_house(folder, sds):
    other = shutil.copytree(folder, folder.with_name("B"))
    (other / "house.toml").write_text(PLAN)
    done = sds("import", other, folder, "--lot", "X")
    assert done.status == 1 and "remove one" in done.err and sds("site", "X", "--json").json["house"] == HOUSE


def test_a_delivery_has_it_at_its_top(tmp_path, sds, db):
    job = shutil.copytree(SAMPLE, tmp_path / "job")
    (job / "house.toml").write_text(PLAN)
    (lot,) = lookup.lots([str(job)], db)
    sds("import", job)
    assert lot.house_file == job / "house.toml" and sds("site", lot.name, "--json").json["house"] == PLAN
