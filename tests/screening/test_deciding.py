"""An engineer's acts, through the commands and on real databases. The lots are synthetic."""

import shutil
from dataclasses import replace

import pytest

from daq.store import Store
from tests.screening.sheets import CLAY, SAND, four
from tests.support import EXAMPLES, ROOT, save

MARSH = "marsh-refusal-7m"
"""Clay that sinks to about 5.6 m, on sand and gravel, with refusal near 7 m."""


@pytest.fixture
def marsh(sds):
    assert sds("import", ROOT / "tests/screening/ordinary" / MARSH).status == 0
    return lambda *options: sds("decide", MARSH, "--by", "山田", *options)


def screened(sds, *options, lot=MARSH):
    return sds("screen", lot, "--json", "--no-bands", *options).json[0]


def test_with_no_kind_ours_is_accepted(sds, marsh):
    assert screened(sds)["decision"] is None and "No engineer has decided" in sds("decide", MARSH).out
    assert "Decided by 山田" in marsh().out
    found = screened(sds)
    assert {key: found["decision"][key] for key in ("kind", "tip_m", "by", "current", "overrules", "fails")} == {
        "kind": "columns",
        "tip_m": found["recommended"]["tip_m"],
        "by": "山田",
        "current": True,
        "overrules": False,
        "fails": [],
    }


@pytest.mark.parametrize(
    ("choice", "fails"),
    [
        ("raft", ["sinking"]),
        ("strips", ["sinking", "liquefaction"]),
        ("pipes", []),
        ("columns --tip 6.5", []),
        ("columns --tip 3", ["too_short"]),
        ("columns --tip 9", ["beyond_reach"]),
        ("pipes --tip 12", ["past_hole"]),
        ("shallow_mixing --tip 2", ["sinking"]),
    ],
)
def test_any_choice_stands_with_the_check_that_it_fails(sds, marsh, choice, fails):
    kind, *tip = choice.split()
    run = marsh("--kind", kind, *tip, "--reason", "as agreed")
    found = screened(sds)
    assert (found["decision"]["kind"], found["recommended"]["kind"]) == (kind, "columns")
    assert [each["code"] for each in found["decision"]["fails"]] == fails
    assert not tip or found["decision"]["tip_m"] == float(tip[1])
    assert "as agreed" in " ".join(run.out.split()) and run.out.count("fails a check") == len(fails)
    assert "Foundation decided" in sds("check", MARSH).out


def test_a_mistake_records_nothing(sds, marsh):
    assert marsh("--kind", "raft").refused("give the reason")
    assert marsh("--kind", "raft", "--tip", 3, "--reason", "x").refused("no tips")
    assert marsh("--stratum", "2:peat", "--reject", "landform").refused("does not presume landform", "clay_by_name")
    assert marsh("--stratum", "9:peat").refused("1 to 4") and marsh("--stratum", "1:cheese").refused("not a known soil")
    assert sds("decide", MARSH, "--kind", "raft").refused("--by") and sds("decide", "x", "--by", "a").refused("import")
    assert sds("decide", MARSH, "--json").json["history"] == [] and "peat" not in sds("decide", MARSH).out


@pytest.mark.parametrize(
    ("command", "changed"),
    [
        (("edit", f"{MARSH}/No2", "--water-table", 0.5), "data"),
        (("edit", f"{MARSH}/No2", "--lab-fc", "6:6.5:12"), "data"),
        (("site", MARSH, "--planned-fill", 0.1), "data"),
        (("import", EXAMPLES / "lot" / "P4.csv", "--lot", MARSH), "data"),
        (("decide", MARSH, "--by", "a", "--reject", "fines_by_name"), "presumptions"),
        (("decide", MARSH, "--by", "a", "--accept", "fines_by_name"), None),
        (("edit", f"{MARSH}/No2", "--operator", "someone"), None),
    ],
)
def test_a_decision_holds_until_the_lot_changes(sds, marsh, command, changed):
    marsh()
    assert sds(*command).status == 0
    decision = screened(sds)["decision"]
    assert (decision["current"], decision["changed"]) == (not changed, changed)


def test_it_is_for_one_house_and_one_set_of_options(sds, marsh):
    marsh("--amax", 350)
    assert screened(sds, "--amax", 350)["decision"]["current"] and screened(sds)["decision"]["changed"] == "options"
    assert screened(sds, "--amax", 350, "--house", EXAMPLES / "house.toml")["decision"]["current"] is False


def test_a_corrected_stratum_changes_the_foundation(sds, marsh):
    run = marsh("--stratum", "2:peat", "--reason", "hand auger")
    assert "peat" in run.out and screened(sds)["recommended"]["kind"] == "pipes"  # cement is not trusted in peat
    assert "corrected to peat" in sds("screen", MARSH, "--full", "--no-bands").out


@pytest.mark.parametrize("code", ["clay_by_name", "ground_below", "water_shared"])
def test_a_rejected_presumption_reopens_a_clear_lot_and_can_be_accepted_again(sds, db, code):
    runs = ((4, 12, SAND), (10, 60, CLAY)) if code == "water_shared" else ((10, 8, CLAY),)
    save(db, *(replace(each, lot="A") for each in four(*runs, water=4.5 if code == "water_shared" else 1.0)))
    assert screened(sds, lot="A")["verdict"] == "unlikely"
    assert "rejected by a" in " ".join(sds("decide", "A", "--by", "a", "--reject", code).out.split())
    found = screened(sds, lot="A")
    assert found["verdict"] == "undetermined" and found["next_measurement"]
    assert code not in [each["code"] for each in found["presumptions"]]
    sds("decide", "A", "--by", "a", "--accept", code)
    assert screened(sds, lot="A")["verdict"] == "unlikely"


def test_the_discussion_starts_from_ours_and_is_flagged_once_it_is_old(sds, marsh, tmp_path):
    file = tmp_path / "d.txt"
    assert sds("decide", MARSH, "--save-discussion", file, "--lang", "ja").status == 0
    text = file.read_text("utf-8-sig")
    assert "自沈" in text and sds("decide", MARSH, "--save-discussion", file).refused("exists")
    file.write_bytes(f"{text}\n<b>追記</b>".encode("cp932"))
    assert marsh("--discussion", file).err == ""
    assert sds("decide", MARSH, "--json").json["discussion"].endswith("\n\n<b>追記</b>")
    assert "written before" in marsh("--kind", "pipes", "--reason", "x").err


def test_it_all_survives_backup_and_merging(sds, marsh, db, tmp_path):
    office = shutil.copy(db, tmp_path / "office.db")
    sds("decide", MARSH, "--by", "佐藤", "--db", office)
    marsh("--stratum", "1:fill (sand)")
    marsh("--kind", "pipes", "--reason", "no spoil")
    assert sds("report", MARSH, "-o", tmp_path / "a.xlsx", "--issue", "--no-bands", "--no-appendix").status == 0
    (stick := tmp_path / "usb").mkdir()
    sds("backup", stick)
    assert "The later holds" in sds("import", *stick.rglob("*.db"), "--db", office).err
    found = sds("decide", MARSH, "--json", "--db", office).json
    assert [each["what"] for each in found["history"]] == ["decision", "stratum", "decision", "issued"]
    assert (found["decision"]["by"], found["decision"]["current"]) == ("山田", True)
    assert sds("report", MARSH, "--issued", 1, "-o", tmp_path / "b.xlsx", "--db", office).status == 0
    assert (tmp_path / "b.xlsx").read_bytes() == (tmp_path / "a.xlsx").read_bytes()
    assert all("review" not in each["subject"] for each in sds("site", MARSH, "--json").json["history"])
    with Store(office) as store:
        assert len(store.soundings()) == 5
