"""Lifts, rod changes, pulling, failed sensors and refusal, on samples written out by hand."""

import math
import random
from dataclasses import replace

import pytest

from benchmarks import mishaps
from daq.rig.integrator import Integrator, integrate
from daq.rig.sws import sampled
from daq.sounding import Gap, Sounding
from daq.status import State
from estimators.arrays import take
from tests.daq.rig.handling import REST, moving, profile, samples, spoilt, turning

HEAD = profile("rod_length_m = 1.0")
METRE = turning(1000, 20)


def sheet(found, rig=HEAD, said=()):
    """``said`` has the operator's words, each after so many seconds."""
    integrator, sounding = sampled.SwsIntegrator(rig, Sounding("", "sws")), Sounding("", "sws")
    for sample in found:
        integrator.add(sample)
        for word in (word for time_s, word in said if time_s == sample.time_s):
            sounding = sounding.with_event("rise", word, str(integrator._course.settle(word)[0]))
    integrator.close()
    return [row[:3] for row in integrator.sheet.increments], integrator.sheet.gaps, integrator._course.alerts, sounding


def rows(count, half_turns=5):
    return [(i / 4, 1.0, half_turns) for i in range(1, count + 1)]


@pytest.mark.parametrize("rig", [HEAD, profile()])
@pytest.mark.parametrize("mm", [10, 100, 350, 550])
def test_a_lift_and_driving_again_add_nothing(rig, mm):
    found = samples(turning(600, 12), moving(-mm), REST, turning(mm, 3), turning(400, 8))
    assert sheet(found, rig)[:2] == (rows(4), [])


def test_turns_made_unseen_before_a_lift_are_not_lost_in_silence():
    found = samples(turning(100, 2), turning(0, 5), moving(-50), REST, turning(50, 1), turning(400, 8))
    found, gaps, *_ = sheet([each for each in found if not 4.3 < each.time_s < 13.8])
    assert [gap[:2] for gap in gaps] == [(1, 1)] and found[1] == (0.5, 1, 5)


def test_the_bell_rings_if_the_rig_begins_with_no_depth():
    found = spoilt(samples(METRE), 1, 12, depth_m=32.767)
    found, gaps, alerts, _ = sheet(found)
    assert found[2:] == rows(4)[2:] and [gap[:3] for gap in gaps] == [(1, 2, "depth_sensor")]
    assert alerts == [("depth_sensor", "")]


def noisy_start(noise_n=8):
    """The rod goes down 25 cm with no load to be seen, from 4 s to 5.25 s, and is then turned 50 cm."""
    chance = random.Random(1)
    found = samples(REST, moving(250), REST, turning(500, 10))
    return [each._replace(load_n=round(each.load_n + chance.gauss(0, noise_n))) for each in found]


def test_a_first_row_that_sinks_while_a_noisy_load_cell_stands_still_is_a_gap():
    found, gaps, alerts, _ = sheet(spoilt(noisy_start(), 2, 7, load_n=0))
    assert found[-1] == rows(3)[-1] and [(gap[0], gap[2]) for gap in gaps] == [(1, "load_sensor")]
    assert alerts == [("load_sensor", "")]


@pytest.mark.parametrize(
    "found",
    [noisy_start(), noisy_start(0.3), spoilt(noisy_start(), 0, 7, load_n=0)],
    ids=["noisy", "quiet", "reading 0 until it is loaded"],
)
def test_a_head_that_is_lowered_before_the_start_passes_no_ground(found):
    assert sheet(found)[:3] == (rows(2), [], [])


def test_a_rod_change_is_no_lift_and_a_rebound_before_it_is_no_ground():
    found = samples(METRE, moving(-12), moving(-1000), REST, moving(12, 250), METRE)
    assert sheet(found)[:3] == (rows(8), [], [])


@pytest.mark.parametrize("mm", [50, 110, 200])
def test_a_head_that_goes_higher_to_take_the_new_rod_adds_no_ground(mm):
    found = samples(METRE, moving(-1000 - mm), REST, moving(mm), REST, METRE)
    assert sheet(found)[:3] == (rows(8), [], [])


def test_very_soft_ground_under_a_new_rod_is_kept_once_the_rig_drives_again():
    soft = (METRE, moving(-1000), REST, moving(1000, 150), REST, moving(-1000), REST)
    assert [row[1] for row in sheet(samples(*soft, METRE))[0]] == [1] * 4 + [0.15] * 4 + [1] * 4
    assert sheet(samples(*soft, moving(1000, 150)))[:3] == (rows(4), [], [("pulling", "")])


@pytest.mark.parametrize(("mm", "count"), [(250, 1), (750, 3), (600, 0)])
def test_very_soft_ground_at_the_end_is_kept_if_the_rod_stops_on_a_line_short_of_its_stroke(mm, count):
    found = sheet(samples(METRE, moving(-1000), REST, moving(mm, 50), REST))[0]
    assert found == rows(4) + [(1 + i / 4, 0.05, 0) for i in range(1, count + 1)]


@pytest.mark.parametrize("down", [[moving(500, 50)], [moving(400, 50), (2, 50, 0, 0, 0), moving(600, 50)]])
def test_an_empty_head_may_stop_anywhere_if_the_state_says_that_the_rig_is_paused(down):
    found = samples(METRE, moving(-1000), REST, *down, (3, 50, 0, 0, 0))
    told = [each._replace(state=State.RUNOUT if each.load_n == 1000 else State.PAUSED) for each in found]
    assert sheet(told)[:2] == (rows(4), [])


def test_a_head_that_is_well_on_its_way_down_before_it_looks_loaded_adds_no_depth():
    found = samples(turning(250, 5), turning(750, 15), moving(-1000), REST, (0.6, 90, 0, 0, 60), moving(940, 110))
    integrator = Integrator(HEAD)
    for sample in found:
        integrator.add(sample)
    integrator.close()
    assert integrator._course.depth_m == pytest.approx(1, abs=0.01) and integrator.records[-1].segment == 4


def test_the_operator_settles_a_short_rod_and_reintegration_mends_the_ground_before_the_key():
    found = samples(METRE, moving(-500), REST, turning(500, 10))
    assert sheet(found)[:3] == (rows(4), [], [("lifted", "50")])
    live, gaps, _alerts, sounding = sheet(found, said=[(34, "rod")])
    assert live[5] == (1.5, 1, 5) and [gap[:2] for gap in gaps] == [(5, 5)]
    assert [row[:3] for row in sampled._integrate(found, HEAD, sounding)[0]] == rows(6)


@pytest.mark.parametrize("time_s", [20, 29, 32])
def test_the_operator_settles_a_lift_of_a_whole_rod_before_or_during_it(time_s):
    found = samples(METRE, moving(-1000), REST, turning(1000, 4), REST, moving(-1000), REST, METRE)
    assert len(sheet(found)[0]) == 12 and sheet(found, said=[(time_s, "lift")])[:2] == (rows(8), [])


@pytest.mark.parametrize(
    ("sensor", "value"),
    [("load", {"load_n": 0}), ("load", {"load_n": 65535}), ("turns", {"half_turns": 5.4}), ("depth", {"depth_m": 9.9})],
)
def test_a_failed_sensor_is_named_and_costs_only_its_own_ground(sensor, value):
    found, gaps, alerts, _sounding = sheet(spoilt(samples(METRE), 8.5, 12.5, **value))
    assert alerts == [(f"{sensor}_sensor", "")] and gaps == [Gap(2, 2, f"{sensor}_sensor")]
    assert found == [rows(4)[0], (0.5, 0, 0), *rows(4)[2:]]


def test_a_depth_that_fails_just_before_the_end_is_named():
    found, gaps, alerts, _sounding = sheet(spoilt(samples(METRE), 25.2, 99, depth_m=32.767))
    assert (found[:3], gaps, alerts) == (rows(3), [Gap(4, 4, "depth_sensor")], [("depth_sensor", "")])


@pytest.mark.parametrize(("after", "gaps"), [((REST, REST), []), ((REST, METRE), [Gap(5, 5, "depth_sensor")])])
def test_a_depth_that_fails_for_good_on_a_line_is_a_gap_if_the_rig_works_on(after, gaps):
    found = sheet(spoilt(samples(METRE, REST, *after), 29, 99, depth_m=32.767))
    assert found[0][:4] == rows(4) and found[1] == gaps


@pytest.mark.parametrize(
    ("seconds", "without", "asked"), [(60, "torque", True), (20, "torque", False), (60, "", False)]
)
def test_a_slow_advance_with_no_count_is_queried_where_nothing_shows_turning(seconds, without, asked):
    found = samples(turning(250, 5), (seconds, 1000, 0, 0, 500))
    integrator = sampled.SwsIntegrator(profile(without=without), Sounding("", "sws"), found)
    integrator.close()
    assert [row[1:3] for row in integrator.sheet.increments] == [(1, 5), (1, 0), (1, 0)]
    assert integrator._course.alerts == [("uncounted", "")] * asked
    assert integrator.sheet.remarks == [("uncounted", "0.25")] * asked


def test_a_noisy_load_that_freezes_is_named():
    noisy = [each._replace(load_n=each.load_n + 7 * (i * i % 5)) for i, each in enumerate(samples(METRE))]
    assert sheet(noisy)[2] == [] and sheet(spoilt(noisy, 10, 99, load_n=1000))[2] == [("load_sensor", "")]


def test_a_frozen_load_does_not_come_back_to_life_with_a_lift():
    found = samples(turning(600, 12), moving(-100), REST, turning(100, 3), turning(400, 8))
    noisy = [each._replace(load_n=each.load_n + 7 * (i * i % 5)) for i, each in enumerate(found)]
    assert [gap[:3] for gap in sheet(spoilt(noisy, 4, 99, load_n=1000))[1]] == [(1, 4, "load_sensor")]


def test_a_noisy_torque_that_freezes_within_a_segment_costs_that_segment():
    steps, chance = [(2.4, load_n, load_n / 25, 2, 62.5) for load_n in (250, 380, 500, 630)] * 3, random.Random(1)
    noisy = [each._replace(torque_nm=round(each.torque_nm + chance.gauss(0, 0.3), 2)) for each in samples(*steps)]
    assert integrate(noisy, profile())[1] == []
    assert integrate(spoilt(noisy, 13, 19, torque_nm=10.1), profile())[1] == [Gap(2, 2, "torque_sensor")]


def test_a_quiet_load_that_swings_with_each_turn_is_not_frozen_once_it_stands():
    found = samples((1, 500, 0, 0, 0), turning(250, 20), (6, 1000, 0, 0, 250))
    swinging = [each._replace(load_n=each.load_n + 60 * math.sin(2 * math.pi * each.half_turns)) for each in found]
    assert sheet(swinging)[:3] == ([(0.25, 1, 20), (0.5, 1, 0)], [], [])


def test_a_rod_that_unwinds_as_it_sinks_has_no_dead_counter():
    found = samples(turning(250, 5), (6, 1000, 0, 0, 250), turning(250, 5))
    ebbing = [each._replace(torque_nm=each.torque_nm or 20 * math.exp((8 - each.time_s) / 1.5)) for each in found[40:]]
    assert sheet(found[:40] + ebbing)[:3] == ([(0.25, 1, 5), (0.5, 1, 0), (0.75, 1, 5)], [], [])


def test_a_sensor_that_fails_while_the_rig_rests_costs_nothing():
    found = spoilt(samples(turning(500, 10), (6, 0, 0, 0, 0), turning(500, 10)), 15, 19, torque_nm=327.67)
    assert sheet(found)[:3] == (rows(4), [], [("torque_sensor", "")])


@pytest.mark.parametrize(
    ("soft_mm", "hard_mm", "last"),
    [
        (250, 0, [(0.5, 0.5, 0), (0.51, 1, 60)]),
        (150, 3, [(0.4, 0.5, 0), (0.41, 1, 60)]),
        (240, 30, [(0.49, 0.5, 0), (0.52, 1, 60)]),
    ],
)
def test_refusal_has_its_own_short_row_wherever_it_falls(soft_mm, hard_mm, last):
    found = samples(
        turning(250, 5), (1.5, 500, 0, 0, 0), (3, 500, 0, 0, soft_mm), (1.5, 1000, 0, 0, 0), turning(hard_mm, 60)
    )
    assert sheet(found)[:2] == ([*rows(1), *last], [])


def test_a_stone_that_is_passed_stays_in_its_row():
    found = samples(turning(100, 2), turning(2, 30), turning(398, 8))
    assert sheet(found)[0] == [(0.25, 1, 35), (0.5, 1, 5)]


@pytest.mark.every(3)
@pytest.mark.parametrize("seed", [17, 54, 118, 153, 185, 228, 1083, 1307, 1326])
def test_a_noisy_rig_with_mishaps(seed):
    assert mishaps.score(replace(mishaps.drawn(seed), hz=10)).right


def test_a_head_as_heavy_as_the_first_step_of_an_sds_adds_no_ground():
    steps = [(2.4, load_n, 10, 2, 125) for load_n in (250, 380)] * 4
    records, _gaps = integrate(samples(*steps, REST, moving(-1000), REST, moving(1000, 250), REST), HEAD)
    assert records[-1].segment == 4


def test_a_fall_under_a_new_rod_is_no_empty_head():
    assert len(sheet(samples(METRE, moving(-1000), REST, (1.5, 150, 0, 0, 0), (0.7, 150, 0, 0, 1000), REST))[0]) == 8


def test_the_steps_after_a_drop_are_not_taken_for_a_lift():
    trial = mishaps.drawn(1030)
    records = take(trial.records, trial.records.segment <= 2)
    outcome = mishaps.score(replace(trial, records=records, events=trial.events[:1]))
    assert outcome.right and not outcome.lost


@pytest.mark.parametrize("mm", [0, 3])
def test_the_turns_on_a_hard_layer_do_not_make_the_soft_segment_above_it_firm(mm):
    steps = [(2.4, load_n, 30, 2, mm) for load_n in (250, 380, 500)]
    records, _gaps = integrate(samples((2.5, 250, 0, 0, 250), *steps), profile())
    assert sum(record.half_turns for record in records if record.segment == 1) < 0.1


def test_a_counter_that_runs_back_for_a_moment_while_the_rod_advances_costs_that_row():
    found = samples(turning(250, 5), turning(200, 4), (1.2, 1000, 20, -1, 50), turning(250, 5))
    assert [gap[:2] for gap in sheet(found)[1]] == [(2, 2)]


@pytest.mark.parametrize("hz", [20, 10])
def test_a_fall_to_the_end_of_the_stroke_is_neither_a_spike_nor_ground_under_the_next_load(hz):
    found = samples(turning(500, 10), (2, 150, 0, 0, 0), (0.25, 150, 0, 0, 500), REST, turning(250, 5))
    fallen_s = 2 + 12 + 2 + 0.2  # the controller sets the depth back as the rod arrives
    found = [each._replace(depth_m=each.depth_m - (each.time_s > fallen_s - 0.01)) for each in found][:: 20 // hz]
    rows_found, gaps, _alerts, _sounding = sheet(found)
    missed = {k for gap in gaps for k in range(gap.first_segment, gap.last_segment + 1)}
    assert rows_found[:2] == rows(2) and rows_found[4:] == [(1.25, 1, 5)]
    assert all(k in missed or rows_found[k - 1][1:] == (0.15, 0) for k in (3, 4))


@pytest.mark.parametrize("seed", [10186, 10367])
def test_a_fall_at_the_very_start_or_under_a_lagging_load_is_right_or_a_gap(seed):
    trial = mishaps.drawn(seed)
    assert mishaps.score(replace(trial, events=[each for each in trial.events if each[0] in ("fall", "drop")])).right


def test_a_head_that_comes_down_to_pull_straight_after_a_refusal_adds_no_ground():
    found = samples(METRE, moving(-1000), REST, turning(30, 2), turning(0, 55), REST, moving(970, 50), REST)
    assert sheet(found)[0][-1][0] == pytest.approx(1.04, abs=0.011)


def test_a_spike_in_a_fall_does_not_end_the_sounding():
    outcome = mishaps.score(replace(trial := mishaps.drawn(30163), events=trial.events[1:]))
    assert outcome.right and outcome.happened[0].name == "fall"


def test_a_refusal_on_the_line_with_a_dead_counter_is_a_row_that_was_not_measured():
    found, gaps, _alerts, _sounding = sheet(spoilt(samples(turning(500, 10), turning(0, 30)), 11, 99, half_turns=7.5))
    assert found[-1] == (0.51, 0, 0) and gaps[-1].last_segment == 3


def test_a_torque_that_dies_just_before_a_pause_costs_that_segment():
    steps = [move for load_n in (250, 380) * 2 for move in ((2.4, load_n, 10, 2, 125), (1.5, load_n, 0, 0, 0))]
    gaps = integrate(spoilt(samples(*steps), 7.5, 99, torque_nm=0), profile())[1]
    assert gaps[0].first_segment == 1


@pytest.mark.parametrize("value", [{"load_n": 65535}, {"load_n": 1000}, {"torque_nm": 327.67}, {"half_turns": 655.35}])
def test_a_sensor_that_has_failed_for_good_makes_no_ground_of_the_pulling(value):
    found = samples(METRE, REST, moving(-1000), REST, moving(1000, 50), REST)
    noisy = [each._replace(load_n=each.load_n + 3 * (i * i % 5)) for i, each in enumerate(found)]
    found, gaps, *_ = sheet(spoilt(noisy, 10, 99, **value))
    assert found[-1][0] == pytest.approx(1, abs=0.011) and gaps[0].first_segment == 2


def test_an_empty_head_that_first_looks_loaded_as_it_passes_a_line_has_not_stopped_there():
    down = (1.1, 90, 0, 0, 220), (3.9, 110, 0, 0, 780)
    found = samples(turning(250, 5), turning(750, 15), moving(-1000), REST, *down, REST)
    assert integrate(found, HEAD)[0][-1].segment == 4


def test_a_first_row_of_few_turns_is_a_gap_if_the_counter_is_dead_from_the_start():
    found = samples(turning(250, 2), (2, 250, 0, 0, 0), (3, 250, 0, 0, 250), turning(250, 10))
    rows_found, gaps, *_ = sheet(spoilt(found, 0, 99, half_turns=0))
    assert rows_found[1] == (0.5, 0.25, 0) and gaps == [Gap(1, 1, "turns_sensor"), Gap(3, 3, "turns_sensor")]
    assert sheet([each._replace(half_turns=each.half_turns // 1) for each in found])[1] == []


def test_a_rod_that_is_found_in_its_friction_turn_is_lowered_with_no_alarm():
    friction = (0.25, 0, 0, 0, -10), (2.4, 0, 2, 2, 0), (0.25, 0, 0, 0, 10)
    found = samples((2.4, 250, 10, 2, 125), (2.4, 380, 10, 2, 125), *friction, (8, 0, 0, 0, 0), (2.4, 250, 10, 2, 250))
    assert integrate([each for each in found if not 5 < each.time_s < 8], profile())[1] == [Gap(1, 1, "missed_samples")]
