import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from daq.sounding import Gap, LabFines
from daq.transfer.lookup import Lot
from screening import lots
from screening.site.house import ASSUMED, Reinforcement
from screening.words import verdict_data
from tests.support import EXAMPLES, boring, example, save

SAFE = boring((0, 20, 10, "clay", 90), name="safe")
LOOSE = boring((0, 2, 8, "clay", 90), (2, 4, 2, "sand", 5), (4, 20, 45, "sand", 5), name="loose")


def judge(*soundings, house=ASSUMED, **options):
    return next(lots.screen([Lot("lot", soundings)], Options(**options), house, trials=0))


def statuses(verdict):
    return {each.measure: each.status for each in verdict.countermeasures}


def test_a_lot_takes_the_worst_of_its_points():
    found = verdict_data.as_dict(judge(SAFE, LOOSE))
    alone = evaluate(LOOSE)
    assert (found["verdict"], found["rank"], found["governing_point"]) == ("likely", "C", "loose")
    assert found["spread"]["pl_10m"] == pytest.approx([0, alone.assessment.pl_10m])
    for row in found["motions"]:
        assert row["pl_20m"] == pytest.approx(evaluate(LOOSE, Options(amax_gal=row["amax_gal"])).assessment.pl_20m)
    assert [row["amax_gal"] for row in found["motions"]] == [150, 200, 350]
    fl = alone.assessment.fl[1]  # the loose slice has w·h = 8.5 × 2
    assert [row["amax_gal"] for row in found["crossings"][:3]] == pytest.approx(
        [200 * fl / (1 - pl / 17) for pl in (0, 5, 15)]
    )


def test_safe_ground_is_called_safe():
    found = verdict_data.as_dict(judge(SAFE))
    assert (found["verdict"], found["rank"], found["rank_worst"], found["crossings"][0]["amax_gal"]) == (
        "unlikely",
        "A",
        "A",
        None,
    )
    assert set(statuses(judge(SAFE)).values()) == {"suits", "not_needed"}


def test_a_point_with_no_rank_keeps_its_lot_from_a():
    verdict = judge(SAFE, boring((0, 3, 10, "clay", 90), name="short"))
    found = verdict_data.as_dict(verdict)
    assert (found["verdict"], found["rank"], found["rank_worst"]) == ("unlikely", None, "C")
    assert found["warning_codes"] == ["short"] and statuses(verdict)["raft"] == "suits"


def test_the_worst_case_puts_an_assumed_water_table_at_the_surface():
    dry = replace(LOOSE, water_table_m=8.0)
    assert judge(dry).level.name == "UNLIKELY"
    guessed = judge(replace(dry, water_table_assumed=True))
    assert (guessed.level.name, guessed.confirmed, guessed.rank, guessed.rank_worst) == ("LIKELY", False, "A", "C")
    missing = judge(replace(dry, water_table_m=None)).points[0].result
    assert (missing.water_table_m, missing.water_table_assumed) == (1, True)


@pytest.mark.parametrize(
    "point",
    [
        example("soft-clay"),
        replace(LOOSE, layers=(LOOSE.layers[0], LOOSE.layers[1]._replace(assess=False), LOOSE.layers[2])),
        boring((0, 2, 8, "clay", 90), (2, 6, 0.5, "fill (silt)", 40), (6, 20, 45, "sand", 5)),
        boring((0, 10, 8, "clay", 90), (10, 18, None, "sand", 5), (18, 20, 45, "sand", 5)),
    ],
    ids=["self-sinking", "left out", "untested fill", "gap below 10 m"],
)
def test_ground_in_doubt_leaves_verdict_and_countermeasures_open(point):
    verdict = judge(point)
    assert verdict.figures().pl_20m == 0 and (verdict.level.name, verdict.confirmed) == ("LIKELY", False)
    assert "suits" not in (statuses(verdict)["raft"], statuses(verdict)["grid_or_compaction"])


def test_a_fines_test_settles_self_sinking():
    assert judge(example("soft-clay").with_lab_fines(LabFines(0, 10, 90))).confirmed


def test_clay_with_no_n_may_be_soft():
    found = verdict_data.as_dict(judge(boring((0, 10, None, "clay", 90))))
    assert (found["rank"], found["rank_worst"], found["warning_codes"]) == ("A", "B3", ["clay_without_n"])


def test_a_water_table_below_the_hole_is_questioned():
    found = verdict_data.as_dict(judge(replace(example(), water_table_m=12.0), example()))
    assert found["warning_codes"] == ["uneven_water"]
    assert "water_below_hole" in verdict_data.as_dict(judge(replace(example(), water_table_m=12.0)))["warning_codes"]


def test_a_thick_slice_across_the_depth_limit_counts_its_upper_part():
    found = evaluate(boring((0, 5.5, 5, "clay", 80), (5.5, 35, 2, "sand", 5))).assessment
    assert [found.pl_10m, found.pl_20m] == pytest.approx((1 - found.fl[1]) * np.array([4.5 * 4.5, 14.5 * 3.625]))


def test_columns_do_not_stand_on_a_lens_over_peat():
    lens = boring((0, 4, 3, "sand", 5), (4, 4.9, 25, "sand", 5), (4.9, 12, 0, "peat", 90))
    assert statuses(judge(lens))["columns"] != "suits"


def test_nothing_suits_on_no_evidence():
    heavy = ASSUMED.model_copy(update={"storeys": 3})
    assert "suits" not in statuses(judge(boring((0, 2, 9, "clay", 90)), house=heavy)).values()


@st.composite
def borings(draw):
    layers = draw(st.lists(st.tuples(st.integers(0, 25), st.sampled_from([0, 10, 30, 80])), min_size=10, max_size=10))
    rows = [(i, i + 1, n, "clay" if fc > 35 else "fine sand", fc) for i, (n, fc) in enumerate(layers)]
    return boring(*rows, water=draw(st.integers(0, 12)) / 2)


@given(borings(), st.integers(0, 9), st.sampled_from([150.0, 200.0, 350.0]))
def test_knowing_less_never_makes_a_lot_safer(whole, cut, amax):
    layers, full = whole.layers, judge(whole, amax_gal=amax)
    for less in (
        replace(whole, layers=layers[: cut + 1]),
        replace(whole, layers=layers[:cut] + layers[cut + 1 :]),
        replace(whole, layers=tuple(layer._replace(fc_pct=None) for layer in layers)),
        replace(whole, water_table_assumed=True),
    ):
        verdict = judge(less, amax_gal=amax)
        assert verdict.level >= full.level and verdict.rank_worst >= full.rank_worst
        assert judge(whole, less, amax_gal=amax).level >= full.level


def test_interruptions_and_gaps_show_in_the_verdict():
    found = verdict_data.as_dict(judge(replace(example(), status="interrupted", gaps=(Gap(9, 28),))))
    assert {"interrupted", "gap"} <= set(found["warning_codes"]) and found["verdict_worst"] == "likely"
    assert all(each["status"] != "suits" for each in found["countermeasures"][:2])


@pytest.mark.parametrize(
    ("top", "bottom", "suits"),
    [
        (2, 2.5, ["raft", "shallow_mixing", "columns", "steel_pipes"]),
        (1, 3, ["shallow_mixing", "columns", "steel_pipes"]),
        (2, 7.25, ["columns", "steel_pipes"]),
        (2, 7.5, ["steel_pipes"]),
        (2, 20, ["grid_or_compaction"]),
    ],
)
def test_countermeasures_by_the_depth_of_the_loose_sand(top, bottom, suits):
    rows = [(0, top, 8, "clay", 90), (top, bottom, 2, "sand", 5), (bottom, 20, 50, "sand", 5)]
    verdict = judge(boring(*rows[: 2 + (bottom < 20)]))
    assert [name for name, status in statuses(verdict).items() if status == "suits"] == suits
    assert all(each.reason and (each.tip_m or 99) >= bottom for each in verdict.countermeasures)


def test_a_heavy_house_gets_piles_and_columns_must_carry_their_load():
    heavy = ASSUMED.model_copy(
        update={"storeys": 3, "pressure_kpa": 60.0, "reinforcement": Reinforcement(spacing_m=3.0)}
    )
    assert statuses(judge(LOOSE, house=heavy)).items() >= {"piles": "suits", "columns": "no"}.items()


def test_a_batch_gives_what_each_lot_gives_alone():
    many = [
        Lot(str(i), [each])
        for i, each in enumerate([example(), SAFE, example(segments=7), replace(example(), amax_gal=350.0), LOOSE])
    ]
    together = list(map(verdict_data.as_dict, lots.screen(many, trials=0)))
    assert together == [verdict_data.as_dict(next(lots.screen([lot], trials=0))) for lot in many]


def test_the_command_on_a_mixed_lot(sds):
    short, run = sds("screen", EXAMPLES / "lot").out, sds("screen", EXAMPLES / "lot", "--full")
    assert "needs reinforcing" in short.split("\n")[0] and "sensitivity band" not in short
    assert run.out.startswith(short[: short.index("Presumed:" if "Presumed:" in short else "--full")])
    assert run.status == 0 and all(
        word in run.out for word in ("SYNTHETIC", "likely", "sensitivity band", "3.5 m crust", "Small steel pipes")
    )
    (found,) = sds("screen", EXAMPLES / "lot", "--json").json
    assert [point["kind"] for point in found["points"]] == ["sds", "sds", "sds", "sws", "boring"]
    assert sum(found["rank_chances"].values()) == pytest.approx(1) and "fc_assumed" in found["warning_codes"]
    low, _, high = found["points"][0]["band"]["pl_10m"]
    assert low < found["points"][0]["pl_10m"] < high
    assert sds("import", EXAMPLES / "lot").status == 0
    assert (
        sds("screen", "example-lot", "--json").json
        == sds("screen", "--all", "--trials", 2000, "--json").json
        == [found]
    )


def test_an_unreadable_file_leaves_its_lot_undetermined(sds, tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "good.csv").write_text("# water_table_m: 1\ntop_m,bottom_m,n,fc_pct\n0,20,10,90\n")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    (tmp_path / "a" / "bad.csv").write_text("top_m,bottom_m,n\n0,x,1\n")
    run = sds("screen", tmp_path / "a", tmp_path / "b", "--json")
    assert run.status == 1 and "bad.csv, line 2" in run.err
    assert [(lot["lot"], lot["verdict"], lot["rank"]) for lot in run.json] == [
        ("a", "undetermined", None),
        ("b", "unlikely", "A"),
    ]


def test_many_lots_as_a_table_csv_and_geojson(sds, db, tmp_path):
    save(db, *(replace(LOOSE, lot=f"=lot {i}", latitude=35.5, longitude=140.0 + i) for i in range(6)), SAFE)
    assert len(sds("screen", "--all").out.splitlines()) == 8
    for name in ("lots.csv", "lots.geojson", "lots.xlsx"):
        assert sds("screen", "--all", "-o", tmp_path / name).status == 0
    rows = list(csv.DictReader((tmp_path / "lots.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["lot"], row["rank"]) for row in rows[:2]] == [("safe", "A"), ("'=lot 0", "C")]
    assert np.isclose(float(rows[1]["pl_20m_at_200"]), evaluate(LOOSE).assessment.pl_20m)
    features = json.loads((tmp_path / "lots.geojson").read_text("utf-8"))["features"]
    assert [each["geometry"] for each in features[:2]] == [None, {"type": "Point", "coordinates": [140, 35.5]}]


def test_mistakes(sds):
    assert sds("screen").refused("--all") and sds("screen", "--all").refused("no soundings")
    assert sds("screen", "nowhere").refused("nowhere", "sds list") and sds("screen", "--all", "-o", "x.pdf").refused(
        ".geojson"
    )
