"""A lot's site particulars: entered, kept, copied and joined."""

import sqlite3
from contextlib import closing

import pytest

from daq.store import Store
from daq.store.sites import Particulars, SiteEntry
from daq.transfer import site_entry
from tests.support import LOG, filled_lot, photograph, save

ODD = "[b]千葉県'); DROP TABLE lots;--"


@pytest.fixture(autouse=True)
def lot(db):
    save(db, filled_lot("A"))


def test_particulars_are_set_shown_cleared_and_never_erased(sds, db):
    assert sds("site", "A", "--address", ODD, "--fill-age", "１２年", "--landform", "007").status == 0
    assert ODD in sds("site", "A").out
    found = sds("site", "A", "--address", "", "--fill-age", "0", "--landform", "007", "--json").json
    assert (found["address"], found["fill_age_years"], found["landform"]) == (None, 0, "007")
    assert [each["value"] for each in found["history"]] == [ODD, "007", 12, None, 0]
    assert ODD in sds("site", "A", "--history").out
    with closing(sqlite3.connect(db)) as connection, pytest.raises(sqlite3.IntegrityError, match="append-only"):
        connection.execute("DELETE FROM site_entries")


def test_bad_input_is_refused_and_changes_nothing(sds, db, tmp_path):
    good = photograph(tmp_path / "good.jpg")
    (tmp_path / "text.jpg").write_text("not an image")
    (tmp_path / "cut.jpg").write_bytes(good.read_bytes()[:-12])
    for name, cause in (("missing.jpg", "cannot be read"), ("text.jpg", "JPEG or PNG"), ("cut.jpg", "JPEG or PNG")):
        assert sds("site", "A", "--address", "x", "--photo", good, "--photo", tmp_path / name).refused(name, cause)
    assert sds("site", "B", "--address", "x").refused("not a stored lot")
    assert sds("site", "A", "--fill-age", "-1").refused("--fill-age", "0 to 1000")
    assert sds("site", "A", "--address", "x" * 301).refused("--address", "300")
    assert sds("site", "A", "--address", "x", "--remove-photo", 1).refused("no photograph 1")
    with Store(db) as store:
        assert (store.lots(), store.site("A")) == (["A"], Particulars())


def test_a_lot_takes_24_photographs(sds, tmp_path):
    for i in range(24):
        photograph(tmp_path / "card" / f"{i:02}.png", i)
    assert len(sds("site", "A", "--photo", tmp_path / "card", "--json").json["photos"]) == 24
    more = photograph(tmp_path / "more.png", 99)
    assert sds("site", "A", "--photo", more).refused("at most 24")
    found = sds("site", "A", "--photo", more, "--remove-photo", 1, "--json").json["photos"]
    assert found == [*(f"{i:02}.png" for i in range(1, 24)), "more.png"]


def test_photographs_reach_the_office_by_a_backup_without_their_files(sds, tmp_path):
    files = [photograph(tmp_path / folder / "北側.png", shade) for folder, shade in (("a", 1), ("b", 2))]
    images, office = [path.read_bytes() for path in files], ("--db", tmp_path / "office.db")
    field = sds("site", "A", "--address", ODD, "--photo", files[0], "--photo", files[1], "--json").json
    for path in files:
        path.unlink()
    assert sds("backup", tmp_path).status == 0
    (copy,) = tmp_path.glob("sds-*/soundings.db")
    assert "2 added" in sds("import", copy, *office).out and "2 already stored" in sds("import", copy, *office).out
    assert sds("site", "A", "--json", "--save-photos", tmp_path / "out", *office).json == field
    assert [(tmp_path / "out" / name).read_bytes() for name in ("北側.png", "北側-2.png")] == images


def test_a_clash_keeps_both_and_comes_out_the_same_either_way(sds, db, tmp_path):
    other = tmp_path / "other.db"
    sds("site", "A", "--landform", "terrace")
    sds("import", db, "--db", other)
    sds("site", "A", "--address", "first", "--retaining-walls", "none", "--photo", photograph(tmp_path / "1.png", 1))
    second = photograph(tmp_path / "2.png", 2)
    with Store(other) as store:  # from a laptop whose clock runs fast
        store.add_site_entries("A", [SiteEntry("2999-01-01T00:00:00.000000+00:00", "address", "second")])
    sds("site", "A", "--landform", "marsh", "--photo", second, "--db", other)
    assert "differ on the site of A (Address)" in sds("import", other).err
    assert sds("import", db, "--db", other).err == ""
    found = sds("site", "A", "--json").json
    assert found == sds("site", "A", "--json", "--db", other).json
    assert [found[key] for key in ("address", "landform", "retaining_walls")] == ["second", "marsh", "none"]
    assert found["photos"] == ["1.png", "2.png"] and "first" in sds("site", "A", "--history").out
    assert sds("site", "A", "--address", "third", "--json").json["address"] == "third"


def test_the_desk_study_and_the_earthworks_are_kept_and_merged(sds, db, tmp_path):
    given = ("--hazard-map", "極めて高い", "--past-liquefaction", "なし", "--planned-level", "-0.35")
    sds("site", "A", *given, "--planned-fill", "80 cm", "--wall-height", "2", "--wall-distance", "0")
    office = ("--db", tmp_path / "office.db")
    sds("import", db, *office)
    found = sds("site", "A", "--json", *office).json
    assert [found[name] for name in Particulars._fields[6:12]] == ["very_high", False, -0.35, 0.8, 2, 0]
    assert found["past_liquefaction"] is found["history"][1]["value"] is False
    assert "very high" in sds("site", "A").out
    assert "(removed)" in sds("site", "A", "--past-liquefaction", "", "--history").out
    assert sds("site", "A", "--hazard-map", "やや高い").refused("--hazard-map", "very high, high, low")
    assert sds("site", "A", "--past-liquefaction", "maybe").refused("yes or no")
    assert sds("site", "A", "--planned-fill", "11").refused("0 to 10")


@pytest.mark.parametrize(
    ("grade", "wordings"),
    [
        ("very_high", ["Very High", "very-high", "非常に高い", "液状化の可能性が極めて高い"]),
        ("high", ["ＨＩＧＨ", "high risk", "危険度 大", "液状化の可能性が高い"]),
        ("low", ["very low", "低い", "液状化危険度はかなり低い"]),
        ("none", ["none", "no risk", "可能性なし"]),
    ],
)
def test_a_maps_grade_is_read_as_maps_word_it(grade, wordings):
    assert {site_entry.parse("hazard_map", text) for text in wordings} == {grade}


def test_a_heic_photograph_in_a_folder_is_named(sds, tmp_path):
    sds("import", LOG, "--lot", "A")
    photograph(tmp_path / "card" / "a.jpg")
    (tmp_path / "card" / "b.HEIC").write_bytes(b"ftypheic")
    run = sds("site", "A", "--photo", tmp_path / "card", "--json")
    assert run.json["photos"] == ["a.jpg"] and "not JPEG or PNG" in run.err and "b.HEIC" in run.err


def test_a_backup_takes_the_reports_of_its_lots_and_no_other_document(sds, home, tmp_path):
    sds("import", LOG, "--lot", "A:1")
    for name in ("A_1 2026-04-01.pdf", "A_1 2026-04-01-2.pdf", "tax 2026-04-01.pdf"):
        (home / name).write_text(name)
    assert "Reports copied: 2." in sds("backup", tmp_path).out
    assert [path.read_text() for path in sorted(tmp_path.glob("sds-*/reports/*"))] == [
        "A_1 2026-04-01-2.pdf",
        "A_1 2026-04-01.pdf",
    ]
