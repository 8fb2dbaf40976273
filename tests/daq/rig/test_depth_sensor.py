"""A depth sensor that drops out, freezes or has a loose contact, on synthetic samples."""

import random

import pytest

from daq.rig.sws.sampled import SwsIntegrator
from daq.sounding import Sounding
from tests.daq.rig.handling import REST, moving, profile, samples, spoilt, turning

WORK = samples(turning(1500, 60))  # each row takes 10 half-turns and 12 s, and the first begins at 2 s


def sounded(found, keys=""):
    """The half-turns of each row, or None if it is in a gap; and the codes of the alerts."""
    integrator = SwsIntegrator(profile(keys), Sounding("", "sws"), found)
    integrator.close()
    missed = {k for gap in integrator.sheet.gaps for k in range(gap.first_segment, gap.last_segment + 1)}
    rows = [None if k in missed else row.half_turns for k, row in enumerate(integrator.sheet.increments, 1)]
    return rows, [code for code, _text in integrator._course.alerts]


def jittering(found):
    chance = random.Random(1)
    return [each._replace(depth_m=round(each.depth_m + chance.gauss(0, 0.0003), 5)) for each in found]


def frozen(found, from_s, to_s):
    return spoilt(found, from_s, to_s, depth_m=found[20 * from_s].depth_m)


def test_a_depth_that_drops_to_zero_is_believed_again_although_it_comes_back_more_slowly():
    found = [each for each in spoilt(WORK, 17, 20, depth_m=0.0) if not 19.99 < each.time_s < 20.09]
    assert sounded(found) == ([10, None, 10, 10, 10, 10], ["depth_sensor"])


def test_one_good_sample_does_not_make_the_stuck_value_good():
    found = spoilt(spoilt(WORK, 28, 30, depth_m=0.0), 30.05, 33, depth_m=0.0)
    assert sounded(found) == ([10, 10, None, 10, 10, 10], ["depth_sensor"])


@pytest.mark.parametrize("value_m", [32.767, 0.0])
def test_a_loose_contact_is_no_noise(value_m):
    chance = random.Random(2)
    found = [
        each._replace(depth_m=value_m) if 28 < each.time_s < 48 and chance.random() < 0.6 else each
        for each in jittering(WORK)
    ]
    rows, _alerts = sounded(found)
    assert rows[:2] == rows[4:] == [10, 10] and set(rows[2:4]) <= {10, None}


def test_a_quiet_depth_that_freezes_and_catches_up_costs_only_that_ground():
    assert sounded(frozen(WORK, 17, 35))[0] == [10, None, None, 10, 10, 10]


@pytest.mark.parametrize(("to_s", "rows"), [(23, [10, None, 10, 10, 10, 10]), (99, [10, None])])
def test_a_jittering_depth_that_freezes_is_no_hard_ground(to_s, rows):
    assert sounded(frozen(jittering(WORK), 17, to_s)) == (rows, ["depth_sensor"])


def test_a_depth_that_jitters_only_while_it_moves_may_stand_at_refusal():
    moving, hard = samples(turning(250, 10)), samples(turning(250, 10), turning(0, 55), REST)
    assert sounded([*moving[:40], *jittering(moving[40:]), *hard[len(moving) :]]) == ([10, 55], [])


@pytest.mark.parametrize("to_s", [51, 54])
def test_a_dropout_at_the_end_of_the_stroke_costs_no_later_rod(to_s):
    found = samples(turning(1000, 40), REST, moving(-1000), REST, turning(750, 30))
    rows, _alerts = sounded(spoilt(found, 50.5, to_s, depth_m=0.0), "rod_length_m = 1.0")
    assert rows[:3] == [10] * 3 and rows[5:] == [10] * 2 and set(rows[3:5]) <= {10, None}


def test_a_whole_rod_that_is_driven_with_no_depth_leaves_a_gap():
    found = samples(turning(1000, 40), REST, moving(-1000), REST, turning(990, 40), turning(0, 5))
    assert sounded(spoilt(found, 51, 108, depth_m=32.767), "rod_length_m = 1.0")[0][:5] == [10] * 4 + [None]


@pytest.mark.parametrize("keys", ["", "rod_length_m = 1.0"])
def test_a_dropout_too_shallow_to_be_a_leap_is_no_lift(keys):
    found = spoilt(samples(turning(750, 30)), 12, 20, depth_m=0.0)
    assert sounded(found, keys) == ([None, None, 10], ["depth_sensor"])


@pytest.mark.parametrize(("from_s", "to_s"), [(48.5, 49), (48.5, 51), (49.5, 50.5)])
def test_a_dropout_just_above_the_end_of_the_stroke_adds_no_rod(from_s, to_s):
    found = samples(turning(1000, 40), REST, moving(-1000), REST, turning(750, 30))
    rows, _alerts = sounded(spoilt(found, from_s, to_s, depth_m=0.0), "rod_length_m = 1.0")
    assert rows[:3] == [10] * 3 and rows[5:] == [10] * 2 and set(rows[3:5]) <= {10, None}


def test_a_depth_that_stays_at_zero_while_a_new_rod_sinks_is_believed_when_it_runs_on():
    found = samples(turning(1000, 40), REST, moving(-1000), REST, (8, 500, 0, 0, 500), turning(250, 10))
    rows, _alerts = sounded(spoilt(found, 58, 65, depth_m=0.0), "rod_length_m = 1.0")
    assert rows == [10] * 4 + [None, None, 10]


def test_a_head_that_reaches_the_top_while_its_depth_is_at_zero_is_followed_from_there():
    found = samples(turning(1000, 40), REST, moving(-1000), REST, turning(500, 20))
    rows, _alerts = sounded(spoilt(found, 55.5, 58, depth_m=0.0), "rod_length_m = 1.0")
    assert rows[:4] == [10] * 4 and rows[5:] == [10]


def test_a_head_that_is_found_on_its_way_up_and_goes_to_the_top_has_taken_a_rod():
    found = samples(turning(1000, 40), REST, moving(-1000), REST, turning(750, 30))
    rows, alerts = sounded(spoilt(found, 40, 54, depth_m=32.767), "rod_length_m = 1.0")
    assert rows[:4] == [10, 10, 10, None] and rows[5:] == [10, 10] and alerts == ["depth_sensor"]
