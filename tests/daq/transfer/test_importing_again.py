"""A file is never stored twice, also when it is now read otherwise than when it was stored."""

from dataclasses import replace

import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from daq.formats.reader import read
from daq.sounding import Remark, Sounding
from daq.store import Store
from daq.transfer import importing
from estimators.readings.boring import Layer
from estimators.readings.sws import Increment
from tests.daq.formats.test_delivered_borings import delivery
from tests.support import stored

SHEET = "# ground_level_m: -0.35\ndepth_m,wsw_kn,half_turns,total\n0.25,1,4,4\n0.5,1,5,9\n0.75,1,4,13\n"
TODAY = [(0.25, 1, 4), (0.5, 1, 5), (0.75, 1, 4)]


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "p1.csv").write_text(SHEET)
    return path


def release_stored(db, sounding):
    """As releases 1.0 and 1.1 did: with no digest of the file."""
    with Store(db) as store:
        importing.add(store, replace(sounding, sources=()))
    return stored(db, sounding.label)


def sws(rows, name="p1", **header):
    return Sounding(name, "sws", increments=tuple(Increment(*row) for row in rows), **header)


def statuses(run):
    return [each["status"] for each in run.json]


@pytest.mark.parametrize(
    "earlier",
    [
        sws([(0.25, 1, 4), (0.5, 1, 9), (0.75, 1, 13)]),
        sws([*TODAY, (1, 1, 80)]),
        sws([(depth / 1000, *rest) for depth, *rest in TODAY]),
        sws([(*row, "○") for row in TODAY], "p1(T.P.+3.25m)"),
    ],
    ids=["another column", "a hidden row", "another unit", "another soil and name"],
)
def test_todays_reading_takes_the_place_of_an_earlier_releases(sds, db, sheet, earlier):
    before = release_stored(db, earlier)
    (outcome,) = sds("import", sheet, "--json").json
    assert outcome["status"] == "updated" and "now read otherwise" in outcome["message"]
    assert statuses(sds("import", sheet, "--json")) == ["duplicate"] and len(sds("list", "--json").json) == 1
    after = stored(db, earlier.name)
    assert [row[:3] for row in after.increments] == TODAY and after.as_integrated(0).increments == before.increments


@pytest.mark.parametrize(
    "other",
    [
        sws([(0.25, 1, 4), (0.5, 1, 6), (0.75, 1, 4)]),
        sws([(0.25, 0.5, 0), (0.5, 1, 5), (0.75, 1, 4)]),
        sws(TODAY[:2]),
        sws([*TODAY, (1, 1, 80)], ground_level_m=2),
        sws([(0.25, 1, 4), (0.5, 1, 9), (0.75, 1, 13)], lot="elsewhere"),
    ],
)
def test_a_namesake_from_an_earlier_release_is_left_alone(sds, db, sheet, other):
    before = release_stored(db, other)
    assert statuses(sds("import", sheet, "--json")) == ["added"] and stored(db, f"{other.lot}/p1") == before


def test_what_a_user_corrected_or_entered_stands(sds, db, sheet):
    old = release_stored(db, sws([*TODAY, (1, 1, 80)], ground_level_m=0.35, remarks=(Remark(0.25, 0.5, "打撃"),)))
    with Store(db) as store:
        store.amend(old, Remark(0, 0.25, "ジャリ"), name="east", lot="A", water_table_m=2.0)
    assert statuses(sds("import", sheet, "--json")) == ["updated"]
    after = stored(db, "A/east")
    assert (after.ground_level_m, after.water_table_m) == (-0.35, 2)
    assert [each["remarks"] for each in sds("assess", "east", "--json").json[0]["slices"]] == [["ジャリ"], [], []]
    sds("edit", "east", "--ground-level", 1)
    assert statuses(sds("import", sheet, "--json")) == ["duplicate"] and stored(db, "east").ground_level_m == 1


def test_a_corrected_mapping_reads_the_same_file_anew_and_reaches_another_laptop(sds, db, sheet, tmp_path):
    mapping = tmp_path / "m.toml"
    mapping.write_text('table = "sws"\n[columns]\ndepth = "depth_m"\nload = "wsw_kn"\nhalf_turns = "total"\n')
    office = ("--db", tmp_path / "office.db")
    assert sds("import", sheet, "--mapping", mapping).status == sds("import", db, *office).status == 0
    assert statuses(sds("import", sheet, "--json")) == statuses(sds("import", db, *office, "--json")) == ["updated"]
    assert [row.half_turns for each in stored(office[1]).integrations for row in each.increments] == [4, 9, 13, 4, 5, 4]


def test_a_file_keeps_its_lot_or_gets_its_first(sds, sheet):
    runs = [sds("import", sheet, *options, "--json").json[0] for options in ((), ("--lot", "A"), ())]
    assert [(each["status"], each["lot"]) for each in runs] == [("added", None), ("updated", "A"), ("duplicate", "A")]


def test_an_inclined_hole_that_release_1_0_took_for_vertical(sds, db, tmp_path):
    path = delivery(tmp_path / "job", layers=(("2", "砂"),), tests=(("1.15", 4, 30),), title="<角度>60</角度>")
    release_stored(db, replace(read(path), layers=(Layer(0, 2, 4, 1.3, "砂"),), events=()))
    assert statuses(sds("import", tmp_path / "job", "--json")) == ["updated"]
    assert evaluate(stored(db, "調査/B-1"), Options(water_table_m=1)).depth_m == 1


def test_a_boring_with_other_blows_is_another_boring(sds, db, tmp_path):
    path = delivery(tmp_path / "job", layers=(("2", "砂"),), tests=(("1.15", 4, 30),))
    release_stored(db, replace(read(path), layers=(Layer(0, 2, 2, 1.3, "砂"),)))
    assert statuses(sds("import", tmp_path / "job", "--json")) == ["added"]
