"""The verdict that an engineer would take. The right answers are model-labelled."""

import random
from dataclasses import replace

import pytest

from daq.sounding import DRY, Gap, LabFines, SoilSeen
from tests.screening.judging import codes, house, judged, screened
from tests.screening.sheets import (
    CLAY,
    CLAY_FILL,
    GRAVEL,
    SAND,
    SAND_FILL,
    four,
    placed,
    random_lot,
    sheet,
    weakened,
)  # fmt: skip
from tests.screening.test_awkward_lots import LOTS
from tests.support import boring, example, save

LOOSE = (1, 30, CLAY), (6, 12, SAND), (10, 60, CLAY)


@pytest.mark.parametrize(
    ("lot", "flags", "verdict", "presumed", "step"),
    [
        ("one-water-level", (), "unlikely", "water_shared", None),
        ("loam-8m", (), "unlikely", "ground_below", None),
        ("loam-9m", (), "unlikely", "ground_below", None),
        ("loam-975", (), "unlikely", "ground_below", None),
        ("hard-rock", (), "unlikely", "firm_below_refusal", None),
        ("gravel-2m", (), "unlikely", "firm_below_refusal", None),
        ("clay-on-gravel", (), "unlikely", "clay_by_name", None),
        ("clay-on-sand", (), "possible", "fines_by_name", None),
        ("reclaimed-as-clay", (), "undetermined", "ground_below", "fines_test"),
        ("silt70", (), "undetermined", None, "plasticity_test"),
        ("silt70", ("--standard", "jra2017"), "undetermined", None, "plasticity_test"),
        ("silt85", (), "unlikely", "plasticity", None),
        ("gravel", ("--standard", "jra2017"), "undetermined", None, "grading_test"),
    ],
)
def test_the_sample_lots(sds, lot, flags, verdict, presumed, step):
    (found,) = sds("screen", LOTS / lot, "--json", "--no-bands", *flags).json
    assert (found["verdict"], (found["next_measurement"] or {}).get("kind")) == (verdict, step)
    assert presumed in [*codes(found["presumptions"]), None] and found["basis"] == (
        "presumed" if presumed else "measured"
    )
    assert all(each["text"] for each in found["presumptions"])


def test_the_worst_case_stays_as_detail_and_the_reader_is_told_how_deep(sds):
    (found,) = sds("screen", LOTS / "hard-rock", "--json").json
    assert (found["verdict"], found["verdict_worst"], found["known_m"]) == ("unlikely", "likely", 1.05)
    assert {(each["end_reason"], each["end"]) for each in found["points"]} == {("refusal", "firm_stratum")}
    assert "hammered" not in found["warning_codes"]
    assert "known to 1.05 m down" in " ".join(sds("screen", LOTS / "hard-rock").out.split())


def test_loose_wet_sand_is_likely_as_measured():
    found = screened(four(*LOOSE, water=1.0))
    assert (found["verdict"], found["basis"], found["presumptions"]) == ("likely", "measured", [])


@pytest.mark.parametrize(
    ("points", "steps"),
    [
        (four(*LOOSE), ["water_level"]),
        (four((10, 12, ""), water=1.0), ["fines_test"]),
        (four((1, 30, CLAY), (5, 12, CLAY_FILL), (10, 60, CLAY), water=1.0), ["plasticity_test"]),
        (four((3.5, 30, CLAY), water=1.0), ["sounding"]),
        (four((1.25, 30, CLAY), (1.5, 400, GRAVEL), water=1.0, refusal=True), ["sounding"]),
        ([replace(sheet((10, 30, CLAY), water=1.0), gaps=(Gap(9, 16),))], ["sounding"]),
    ],
    ids=["no water", "no soil", "fine fill", "short", "shallow refusal", "gap"],
)
def test_an_open_verdict_names_one_measurement_for_the_whole_lot(points, steps):
    verdict = judged(points)
    assert verdict.name == "undetermined" and [s.kind for each in verdict.to_settle.values() for s in each] == steps
    assert screened(points)["headline"].startswith("Not determined")


def test_what_no_measurement_could_change_is_decided():
    assert screened(four((0.75, 30, SAND_FILL), (10, 30, CLAY)))["verdict"] == "unlikely"
    holed = replace(sheet((10, 30, CLAY), water=1.0), gaps=(Gap(9, 16),))
    found = screened(placed(holed, sheet((10, 30, CLAY)), sheet((0.75, 200, GRAVEL), refusal=True)))
    assert found["verdict"] == "unlikely" and "deeper_point" in codes(found["presumptions"])
    assert "obstruction" in codes(found["recommended"]["conditions"])


def test_the_ground_under_a_short_point_adds_to_its_own():
    top, deep = (
        sheet((2.5, 30, CLAY), (3.25, 12, SAND), (5, 60, CLAY), water=2.0),
        sheet((6, 60, CLAY), (7, 8, SAND), (10, 60, CLAY), water=2.0),
    )
    assert [judged(points).name for points in ([top], [deep], placed(top, deep))] == ["possible", "unlikely", "likely"]


def test_the_sample_that_is_asked_for_at_one_point_settles_them_all():
    points = placed(*[replace(example("soft-clay", seed=seed), water_table_m=1.0) for seed in range(3)])
    for _round in range(3):
        for point, (step, *_rest) in list(judged(points).to_settle.items())[:1]:
            at = points.index(point.result.sounding)
            points[at] = points[at].with_entry(LabFines(step.top_m, step.bottom_m, 90))
    found = screened(points)
    assert found["verdict"] == "unlikely" and "sample_shared" in codes(found["presumptions"])


@pytest.mark.parametrize(
    ("runs", "water", "site", "verdict"),
    [
        (LOOSE, None, {"landform": "ローム台地"}, "unlikely"),
        (LOOSE, 1.0, {"landform": "ローム台地"}, "likely"),
        (((5, 12, SAND_FILL), (10, 60, CLAY)), None, {"landform": "ローム台地"}, "undetermined"),
        (LOOSE, None, {"landform": "丘陵地(盛土)"}, "undetermined"),
        (LOOSE, None, {"landform": "台地", "hazard_map": "high"}, "undetermined"),
        (LOOSE, None, {"hazard_map": "none"}, "undetermined"),
        (((3.5, 30, CLAY),), DRY, {"landform": "plateau"}, "unlikely"),
        (((10, 24, CLAY),), 1.0, {"landform": "自然堤防"}, "unlikely"),
        (((10, 24, CLAY),), 1.0, {"hazard_map": "very_high"}, "undetermined"),
        (((10, 200, CLAY),), 1.0, {"past_liquefaction": True}, "possible"),
    ],
)
def test_the_desk_study(runs, water, site, verdict):
    assert judged(four(*runs, water=water), house(**site)).name == verdict


def test_a_boring_nearby_warns_but_never_clears(sds, db):
    here, loose, clay = {"latitude": 35.0, "longitude": 139.0}, (0, 10, 2, "sand", 5), (0, 20, 9, "clay", 90)
    near, far = here | {"latitude": 35.002}, here | {"latitude": 35.004}  # 222 and 445 m north
    save(db, sheet((10, 30, CLAY), water=1.0, lot="clay", **here), sheet(*LOOSE, lot="sand", **here))
    save(
        db,
        boring(loose, name="B1", lot="x", **near),
        boring(clay, name="B2", lot="y", **near),
        boring(loose, name="B3", lot="z", **far),
    )
    clear, doubted = sds("screen", "clay", "sand", "--json", "--no-bands").json
    assert sorted((each["name"], round(each["distance_m"]), each["verdict"]) for each in clear["ground"]["nearby"]) == [
        ("B1", 222, "likely"), ("B2", 222, "unlikely"),
    ]  # fmt: skip
    assert (clear["verdict"], doubted["verdict"]) == ("unlikely", "undetermined")
    assert "nearby_boring" in clear["warning_codes"] and "x/B1 222 m: likely" in sds("screen", "clay", "--full").out


def test_the_band_of_named_clay_agrees_with_its_verdict(sds):
    (found,) = sds("screen", LOTS / "same-four", "--json").json
    assert found["points"][0]["band"]["pl_10m"] == [0, 0, 0] and "band_disagrees" not in found["warning_codes"]


@pytest.mark.parametrize("seed", range(30))
def test_weaker_ground_higher_water_or_stronger_shaking_never_looks_safer(seed):
    points, draw = random_lot(seed), random.Random(seed)
    level, top = judged(points).reading.level, draw.randrange(9)
    wetter = replace(points[0], water_table_m=max(min(points[0].water_table_m, 10) - draw.choice([0.5, 2]), 0))
    assert judged(weakened(points, top, top + 4, 0.5)).reading.level >= level
    assert judged([wetter, *points[1:]]).reading.level >= level
    assert judged(points, amax_gal=300.0).reading.level >= level
    assert judged([replace(each, water_table_m=None) for each in points]).name in ("unlikely", "undetermined")


def unordered(value):
    """With every list, and the names in every sentence, in one order."""
    if isinstance(value, dict):
        return {key: unordered(each) for key, each in value.items()}
    if isinstance(value, list):
        return sorted(map(unordered, value), key=repr)
    return sorted(value) if isinstance(value, str) else value


@pytest.mark.parametrize("seed", range(15))
def test_the_order_of_the_points_changes_nothing(seed):
    points = random_lot(seed)
    points[1] = replace(points[1], increments=points[1].increments[:20]).with_entry(LabFines(3, 4, 20))
    one, other = (screened(each) for each in (points, random.Random(seed).sample(points[::-1], 4)))
    for found in (one, other):
        del found["warnings"]
    assert unordered(one) == unordered(other)


@pytest.mark.parametrize(("keyed_m", "confirmed"), [([1], False), ([1, 3, 5, 7, 9], True)])
def test_clay_keyed_at_the_rig_is_trusted_for_two_metres(keyed_m, confirmed):
    keys = tuple(SoilSeen(each - 0.25, each, "clay") for each in keyed_m)
    point = replace(sheet((10, 20, ""), water=1.0), controller_id=1, soils_seen=keys)
    reading = judged([point])._choice.reading
    assert (reading.lot.confirmed, reading.lot.best_level) == (confirmed, 0)
    assert [step.top_m >= 3 for step in reading.steps.get(0, ())] == [True] * (not confirmed)
    sampled = point.with_entry(SoilSeen(4, 5, "clay"))
    assert judged([sampled]).reading.confirmed
