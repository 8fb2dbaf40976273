"""One foundation for a lot. The accepted answers are model-labelled."""

import csv
import math
import pickle
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from daq.sounding import DRY, Remark, SoilSeen
from estimators.foundation import members
from screening.foundation.recommendation import KINDS
from tests.screening.judging import codes, house, judged, screened
from tests.screening.sheets import (
    CLAY,
    CLAY_FILL,
    GRAVEL,
    LOAM,
    PEAT,
    SAND,
    SAND_FILL,
    four,
    placed,
    random_lot,
    sheet,
    weakened,
)  # fmt: skip
from tests.screening.test_awkward_lots import LOTS
from tests.support import EXAMPLES, boring

ORDINARY = [
    (folder / row["lot"], row["accept"].split())
    for folder in (LOTS.parent / "ordinary", LOTS.parent / "ordinary-2")
    for row in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines())
]
OLD, NEW = house(fill_age_years=30.0), house(fill_age_years=1.0)
FIRM = (10, 60, CLAY)


def advice(points, home=OLD):
    return screened(points, home)["recommended"]


@pytest.fixture
def recommended(sds):
    return lambda lot, *flags: sds("screen", LOTS / lot, "--json", "--no-bands", *flags).json[0]["recommended"]


@pytest.mark.parametrize(("folder", "accepted"), ORDINARY, ids=[Path(each[0]).name for each in ORDINARY])
def test_ordinary_lots(recommended, folder, accepted):
    found = recommended(folder)
    assert found["kind"] in accepted and found["design_qa_kpa"] >= 20
    assert found["reinforce"] == (found["kind"] not in ("strips", "raft")) == (found["tip_m"] is not None)


@pytest.mark.parametrize(
    ("lot", "kind", "tips_m", "condition"),
    [
        ("loam-8m", "strips", None, None),
        ("loam-9m", "strips", None, None),
        ("loam-975", "strips", None, None),
        ("hard-rock", "raft", None, "firm_at_footing"),
        ("gravel-2m", "raft", None, "firm_at_footing"),
        ("clay-on-gravel", "columns", (3, 4.05), None),
        ("clay-on-sand", "columns", (5.5, 8), None),
        ("same-four", "raft", None, None),
        ("kuroboku", "raft", None, "strip_topsoil"),
        ("new-fill", "columns", (4, 8), None),
        ("sinks-2-to-4", "columns", (4, 8), None),
        ("tip-in-mud", "columns", (6, 8), None),
        ("peat4", "pipes", (5.5, 10), "organic"),
        ("peat5", "pipes", (5, 12), "organic"),
        ("cutfill", "columns", (3, 8), "cut_and_fill"),
        ("softclay25", "pipes", None, "tips_not_found"),
        ("lens", "pipes", None, "tips_not_found"),
        ("newfill", "pipes", None, "lot_settles"),
        ("rock", "strips", None, None),
    ],
)
def test_screen_and_foundation_reach_one_conclusion(sds, recommended, lot, kind, tips_m, condition):
    found = recommended(lot)
    assert found["kind"] == kind and condition in [*codes(found["conditions"]), None]
    assert tips_m[0] < found["tip_m"] <= tips_m[1] if tips_m else found["tip_m"] is None
    points = sds("foundation", LOTS / lot, "--json").json
    assert all(each["recommended"][key] == found[key] for each in points for key in ("kind", "reasons", "conditions"))
    if kind == "raft":  # the appendix has the very figures that decided
        assert max(each["settlement"]["expected_mm"] for each in points) == pytest.approx(found["settlement_mm"])
        assert math.floor(min(each["qa_design_kpa"] for each in points)) == found["design_qa_kpa"]


def test_black_topsoil_is_no_peat_and_mild_liquefaction_gets_a_word(recommended):
    assert "organic" not in codes(recommended("kuroboku")["conditions"])
    assert "if the ground liquefies" in recommended("clay-on-sand")["text"]


def test_the_example_lot_gets_a_whole_answer(recommended):
    found = recommended(EXAMPLES / "lot")
    assert found["kind"] == found["against_liquefaction"]["kind"] == "columns" and found["count"] == 24


@pytest.mark.parametrize(
    ("runs", "home", "kind", "condition"),
    [
        ([(0.75, 0.5, CLAY)], OLD, "raft", "strip_topsoil"),
        ([(1.25, 0.5, CLAY)], OLD, "shallow_mixing", None),
        ([(1, 40, CLAY), (1.5, 1.0, CLAY)], OLD, "raft", "sinking_under_raft"),
        ([(3, 40, CLAY), (3.75, 0.75, CLAY)], OLD, "strips", None),
        ([(3, 40, CLAY), (3.5, 0.5, CLAY)], OLD, "columns", None),
        ([(3, 40, CLAY), (4, 0.75, CLAY)], OLD, "columns", None),
        ([(3, 40, CLAY), (3.5, 12, PEAT)], OLD, "columns", "mix_test"),
        ([(1, 40, CLAY), (3, 0.5, PEAT)], OLD, "pipes", "organic"),
        ([(2, 60, "廃棄物")], OLD, "columns", "waste_or_void"),
        ([(3, 24, SAND_FILL)], OLD, "raft", None),
        ([(3, 24, SAND_FILL)], NEW, "columns", None),
        ([(3, 24, SAND_FILL)], house(), "columns", "fill_age_matters"),
        ([(3, 12, CLAY)], NEW, "columns", "fill_not_logged"),
        ([(0.5, 12, CLAY_FILL), (3, 12, CLAY)], NEW, "raft", None),
        ([(3, 80, SAND_FILL)], NEW, "raft", None),
        ([(1.5, 24, "黒ボク")], OLD, "raft", "thick_topsoil"),
    ],
)
def test_what_is_reinforced_and_what_is_only_a_condition(runs, home, kind, condition):
    found = advice(four(*runs, FIRM, water=DRY), home)
    assert found["kind"] == kind and condition in [*codes(found["conditions"]), None]


@pytest.mark.parametrize(
    ("remark", "kind"), [("空洞", "columns"), ("空洞なし", "strips"), ("腐植土 付着", "shallow_mixing")]
)
def test_a_remark_tells_what_the_soil_column_hides(remark, kind):
    assert advice([replace(sheet(FIRM, water=DRY), remarks=(Remark(1.5, 2, remark),))])["kind"] == kind


def test_points_that_differ_much_are_reinforced():
    cut, weak = sheet((10, 120, CLAY), water=DRY), sheet((2, 8, CLAY), (10, 120, CLAY))
    assert [advice(placed(*points))["reinforce"] for points in ([weak] * 2, [cut] * 2, [cut, weak])] == [0, 0, 1]
    filled = sheet((2.5, 80, CLAY_FILL), (10, 120, CLAY))
    assert [advice(placed(cut, filled), home)["reinforce"] for home in (OLD, NEW)] == [False, True]


def to_gravel(depth_m, **keys):
    return sheet((depth_m, 0.5, CLAY), (depth_m + 0.25, 400, GRAVEL), refusal=True, water=1.0, **keys)


def test_tips_go_to_firm_ground_each_at_its_own_depth_and_may_stand_on_refusal():
    near, far = (advice(placed(*map(to_gravel, depths))) for depths in ((4, 5.5, 7), (9, 10.5, 12)))
    assert (near["kind"], near["tips_m"]) == ("columns", [4.25, 5.75, 7.25])
    assert (far["kind"], far["tips_m"], far["wing_m"]) == ("pipes", [9.25, 10.75, 12.25], 0.3)
    assert {"on_refusal", "tips_differ", "wing_approval"} <= set(codes(far["conditions"]))


def test_a_deep_boring_finds_the_tips_for_short_soundings():
    deep = boring((0, 14, 1, "clay", 90), (14, 20, 50, "gravel", 0))
    found = advice(placed(deep, sheet((10, 0.5, CLAY))))
    assert (found["kind"], found["tips_m"]) == ("pipes", [14.5, 14.5])


def test_friction_columns_state_their_settlement_and_one_is_repeated_by_hand():
    found = advice(
        four((10, 1.0, CLAY), water=1.0), house(keys={"reinforcement": {"column_diameter_m": 0.6, "spacing_m": 1.5}})
    )
    c_kpa, length_m = 45 / 2, found["tip_m"] - 0.25
    assert (found["kind"], found["count"]) == ("columns", 6 * 8) and length_m >= 5
    assert found["allowable_kn"] == pytest.approx(
        min((6 * c_kpa * 0.09 + c_kpa * length_m * 0.6) * math.pi / 3, 200 * 0.09 * math.pi)
    )
    assert f"settle {found['settlement_mm']:.0f} mm" in found["conditions"][0]["text"]
    assert found["design_qa_kpa"] == math.floor(48 * found["allowable_kn"] / 7.28 / 9.1)


def test_a_winged_pipe_by_hand_and_against_its_makers_table():
    keys = {"reinforcement": {"pipe_diameter_m": 0.1398, "spacing_m": 2.0}}
    found = advice([boring((0, 6, 1, "peat", None), (6, 11, 10, "sand", 5), water=DRY)], house(keys=keys))
    assert found["wing_m"] == 0.35 and found["allowable_kn"] == pytest.approx(150 * 10 * math.pi * 0.175**2 / 3)
    assert found["allowable_kn"] == pytest.approx(50, rel=0.05)


def test_a_pipe_by_hand():
    area, inertia = math.pi / 4 * (0.138**2 - 0.131**2), math.pi / 64 * (0.138**4 - 0.131**4)
    found = members.pipe_strength_kn(0.14, 0.0045, np.array([7, 16.8, 10]), np.array([0, 0, 8]))
    section = area * 235e3 / 1.5 * (0.8 + 2.5 * 3.5 / 70)
    assert found == pytest.approx([section, 0.8 * section, math.pi**2 * 2.05e8 * inertia / 64 / 2.17])


def test_members_stand_under_the_corners_and_the_edges_and_carry_the_house():
    found = judged([to_gravel(4)]).recommendation
    spots = {tuple(each) for each in found.layout().round(2).tolist()}
    assert len(spots) == 30 and {(0, 0), (7.28, 0), (7.28, 9.1), (0, 9.1), (3.64, 0), (0, 1.82)} <= spots
    assert 30 * found.chosen.worst.allowable_kn >= 20 * 7.28 * 9.1


@pytest.mark.parametrize(
    ("loose_m", "below", "water", "answer"),
    [
        ((1, 1), 60, 1.0, ("strips", "strips", None)),
        ((3, 3.5), 60, 1.0, ("raft", "strips", "raft")),
        ((3.5, 7), 60, 1.0, ("raft", "strips", "columns")),
        ((0.5, 2.5), 60, 0.5, ("raft", "raft", "shallow_mixing")),
        ((1, 6), 60, 1.0, ("columns", "raft", "columns")),
        ((1, 6), 60, None, ("raft", "raft", "columns")),
        ((1, 10), 60, 1.0, ("raft", "raft", None)),
    ],
    ids=["unlikely", "mild", "possible", "shallow", "likely", "in doubt", "no measure"],
)
def test_the_two_questions_are_kept_apart(loose_m, below, water, answer):
    found = advice(four((loose_m[0], 60, CLAY), (loose_m[1], 12, SAND), (10, below, CLAY), water=water))
    against = found["against_liquefaction"]
    assert (found["kind"], found["static"]["kind"], against and against["kind"]) == answer
    assert ("will not stop" in found["text"]) == (loose_m[1] > 1 and answer[0] != answer[2])
    assert not against or against["kind"] == "raft" or against["tip_m"] >= loose_m[1]


def test_a_heavy_house_on_ground_that_liquefies_needs_piles(recommended):
    assert [recommended("embed", *flags)["kind"] for flags in ([], ["--house", LOTS / "heavy.toml"])] == [
        "columns",
        "piles",
    ]


def test_a_survey_that_supports_no_choice_names_what_to_sound_and_suggests_no_walls():
    found = screened(four((0.5, 30, CLAY), (4.5, 12, SAND), water=0.5))
    assert (found["verdict"], found["recommended"]["kind"]) == ("likely", "undetermined")
    assert "Sound P1, P2, P3, P4 on to 10.00 m" in found["recommended"]["conditions"][0]["text"]
    assert "suits" not in [each["status"] for each in found["countermeasures"]]


def test_planned_fill_and_cut_move_the_footing():
    points = four((1.25, 0.5, CLAY), FIRM, water=DRY, ground_level_m=10.0)
    cut, level, wrong = (advice(points, house(planned_level_m=each)) for each in (8.75, 10.0, 35.0))
    assert [each["kind"] for each in (cut, level, wrong)] == ["strips", "shallow_mixing", "shallow_mixing"]
    assert "planned_cut" in codes(cut["conditions"]) and "planned_level_unused" in codes(wrong["conditions"])
    raised = advice(points, house(planned_fill_m=1.5))
    assert raised == advice(points, house(planned_level_m=11.5)) and "planned_fill" in codes(raised["conditions"])
    assert raised["kind"] == "columns" and 1.25 < raised["tip_m"] < 4


@pytest.mark.parametrize(
    ("site", "code"),
    [
        ({"wall_height_m": 2.0, "wall_distance_m": 3.4}, "retaining_wall"),  # 2 / tan 30° = 3.46
        ({"wall_height_m": 2.0, "wall_distance_m": 3.5, "retaining_walls": "南側"}, None),
        ({"retaining_walls": "南側に 2 m"}, "retaining_wall_unplaced"),
        ({"retaining_walls": "なし"}, None),
    ],
)
def test_a_retaining_wall_within_its_angle_of_repose_is_a_condition(site, code):
    assert codes(advice(four(FIRM, water=DRY), house(**site))["conditions"]) == [code] * bool(code)


def test_an_sds_settles_as_its_sws_neighbours_do(sds):
    points = sds("foundation", LOTS.parent / "ordinary" / "sds-loam", "--json").json
    *sounded, screwed = [each["settlement"]["expected_mm"] for each in points]
    assert points[-1]["kind"] == "sds" and min(sounded) - 1 < screwed < max(sounded) + 1


def weight(points, home):
    """Of the static foundation. Friction is for worse ground than any tip on firm ground, whatever its kind."""
    static = judged(points, home)._choice.static
    return (
        len(KINDS) + bool(static.in_place_of) if static.on_friction or static.in_place_of else KINDS.index(static.kind)
    )


@pytest.mark.parametrize("seed", range(30))
def test_weaker_ground_or_a_heavier_house_never_gives_a_lighter_foundation(seed):
    points, top, age = random_lot(seed), random.Random(seed).randrange(9), float(seed % 2 * 30)
    before = weight(points, home := house(fill_age_years=age))
    assert weight(weakened(points, top, top + 4, 0.5), home) >= before
    assert weight(points, house(32.0, fill_age_years=age)) >= before


@pytest.mark.parametrize("seed", range(30))
def test_sounding_deeper_into_like_ground_changes_nothing_and_identical_points_never_tilt(seed):
    points = random_lot(seed, scatter=0)

    def to(depth_m):
        more = [[each.increments[-1]._replace(depth_m=i / 4) for i in range(41, 4 * depth_m + 1)] for each in points]
        return advice(
            [replace(each, increments=(*each.increments, *rows)) for each, rows in zip(points, more, strict=True)]
        )

    short, deep = to(10), to(13)
    assert short["static"]["kind"] == deep["static"]["kind"] and short["tilt_per_1000"] in (0, None)
    assert short["static"]["tip_m"] in (deep["static"]["tip_m"], None)


@pytest.mark.parametrize(("soil", "water", "consolidates"), [(CLAY, 1.0, True), (CLAY, DRY, False), (LOAM, 1.0, False)])
def test_only_wet_clay_consolidates(soil, water, consolidates):
    choice = judged(four((10, 4, soil), water=water), house(40.0))._choice
    assert np.isfinite(choice.bed.cells.yield_kpa[0, 8:]).all() == consolidates


def test_no_footing_floats_over_soft_clay_that_new_fill_is_still_pressing_down():
    points = four((2, 16, CLAY), (7, 1.0, CLAY), (10, 100, CLAY), water=1.0)
    assert [advice(points, house(planned_fill_m=each))["kind"] for each in (0, 1.5)] == ["raft", "pipes"]


def test_friction_columns_settle_no_more_than_the_raft_would():
    choice = judged(four((10, 0.75, CLAY), water=1.0), OLD).recommendation
    assert choice.kind == "columns" and choice.chosen.measured.settlements_m[0] < 0.1


@pytest.mark.parametrize("loose_to_m", [4, 8])
def test_where_only_unsounded_ground_stands_in_the_way_of_a_measure_it_is_named_with_the_depth_to_sound(loose_to_m):
    text = advice(four((0.75, 60, CLAY), (loose_to_m, 12, SAND), (8, 150, SAND), water=0.75))["text"]
    assert ("Sound one point on to 10 m" in text and "columns under a raft" in text) == (loose_to_m == 4)
    assert ("grid walls" in text) == (loose_to_m == 8)


@pytest.mark.parametrize(("foot", "water"), [((10, 160, SAND), 0.8), ((7.5, 140, SAND), None)])
def test_where_the_holes_end_in_ground_that_may_liquefy_the_depth_and_the_next_step_are_named(foot, water):
    text = advice(four((3.5, 10, SAND), foot, water=water))["text"]
    assert "may liquefy down to 10.00 m" in text and "deeper sounding or a boring" in text


def test_a_doubt_that_a_sample_would_settle_does_not_call_for_a_boring():
    keyed = {"controller_id": 1, "soils_seen": (SoilSeen(0.75, 1, "clay"),)}
    text = advice(four((10, 20, ""), water=1.0, **keyed))["text"]
    assert "settle what is in doubt" in text and "boring" not in text


def test_nothing_is_said_to_cure_past_liquefaction_that_no_sounding_shows():
    found = advice(four((10, 180, SAND), water=1.0), house(past_liquefaction=True))
    assert (found["kind"], found["against_liquefaction"]) == ("raft", None) and "will not stop" in found["text"]


def test_the_bearing_stratum_itself_is_no_hard_ground_above_the_tips():
    found = advice([boring((0, 8, 2, "clay", 95), (8, 12, 50, "gravel", 5))])
    assert found["tip_m"] == 8.5 and "hard_above_tips" not in codes(found["conditions"])


def test_the_verdict_and_the_foundation_ask_for_the_same_deeper_sounding():
    found = screened(four((3, 32, CLAY), water=1.0))
    assert found["recommended"]["conditions"][0]["text"] == "Sound P1 on to 10.00 m or more, or to refusal."


def test_a_verdict_can_go_to_another_process():
    verdict = judged(four((4, 0.5, CLAY), FIRM, water=1.0))
    tip_m, copy = verdict.recommendation.tip_m(0), pickle.loads(pickle.dumps(verdict))
    assert (copy.recommendation.tip_m(0), copy.name, copy.points[0].figures) == (
        tip_m,
        "unlikely",
        verdict.points[0].figures,
    )
