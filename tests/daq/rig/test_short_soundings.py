"""Synthetic soundings so short that two mishaps meet each other, or the start or the end of the test."""

from dataclasses import replace

import pytest

from benchmarks import mishaps
from estimators.readings.records import Records

# The seed of each, its number of segments, and its mishaps.
CASES = {
    "a spike just before the torque goes to full scale": (603394, 5, "rebound", "torque_full_scale"),
    "a spike just before a fall from the surface": (603734, 3, "torque_dies", "fall"),
    "a depth that fails as the work begins": (604712, 3, "fall", "depth_full_scale"),
    "the same, in an SWS": (612343, 3, "fall", "depth_full_scale"),
    "a load that fails as the work begins": (604354, 5, "load_full_scale", "drop"),
    "the same, with a state": (612832, 3, "load_full_scale", "fall"),
    "a depth that fails for a second in a fall": (620473, 3, "fall", "depth_full_scale"),
    "a soft last row under a new rod, with rebound": (610539, 5, "load_wobble", "rebound"),
    "the same, with a dead load cell": (614715, 5, "torque_full_scale", "load_dies"),
    "a lift just above the end of soft ground": (605415, 3, "rebound", "lift_turning"),
    "a refusal that creeps on just before the rods are pulled": (611483, 5, "refusal_between", "pull"),
    "refusal on a line as the counter comes back": (614854, 3, "refusal_past_line", "counter_dies"),
    "a counter that comes back amid a refusal": (600561, 3, "refusal_past_line", "counter_dies"),
    "a last step that is counted with the next segment, above a refusal": (615656, 5, "refusal_between", "lift"),
    "a counter that dies after its first counts": (601055, 3, "drop", "counter_dies"),
    "a noisy load cell that dies for two seconds": (615833, 5, "unloading", "load_dies"),
    "a heavier step on the line, before any first load is known": (610488, 3, "fall", "load_full_scale"),
    "steps out of time with the turns after a lift": (603710, 3, "refusal_between", "lift_turning"),
    "refusal just after a rebound": (603024, 5, "refusal_on_line", "rebound"),
    "a lift in mid-step under a load that lags": (640550, 3, "refusal_between", "lift"),
    "a pause with no load inside a step": (605344, 3, "unloading", "drop"),
    "a depth that comes back on a spike": (640431, 5, "refusal_on_line", "depth_full_scale"),
    "a lift just above the line, and then refusal": (651516, 4, "lift_turning", "refusal_past_line"),
    "a small spike on the very first sample": (661544, 3, "refusal_past_line", "torque_dies"),
    "a rod that sinks onto a stone at the line": (660190, 3, "torque_full_scale", "refusal_past_line"),
    "a spike on a fall that ends the test": (601261, 3, "counter_backward", "drop"),
    "a drop among the first seven samples": (710070, 2, "drop"),
    "a friction turn under load, after a drop": (710866, 2, "drop"),
    "a drop that overshoots the last line": (711590, 2, "drop", "pull"),
    "a last few centimetres after a lift, under a load that lags": (711994, 1, "lift"),
    "a drop that sets off slowly from the surface": (712089, 2, "drop"),
    "a lift a centimetre above the end, under a noisy load": (731272, 2, "lift_turning"),
}


def scored(seed, segments, *names):
    trial = mishaps.drawn(seed, eventful=False)
    records = Records.of(each for each in trial.records if each.segment <= segments)
    if {"refusal_on_line", "refusal_past_line"} & set(names):
        trial = replace(trial, habits=replace(trial.habits, overshoot_mm=0.0))
    return mishaps.score(replace(trial, records=records, events=[(name, None) for name in names]))


@pytest.mark.parametrize("seed", [700016, 700042], ids=["after its friction turn", "with none"])
def test_a_drop_from_a_line_leaves_the_segment_above_measured(seed):
    outcome = scored(seed, 2, "drop")
    assert outcome.right and outcome.untouched == [1] and outcome.lost == []


def test_a_rig_that_sets_off_with_a_failed_depth_sensor_rings_and_measures_nothing():
    trial = mishaps.drawn(0, eventful=False)
    records = Records.of(each for each in trial.records if each.segment == 1)
    _rig, readings, sounding = mishaps.play(replace(trial, records=records, events=[("depth_full_scale", 3600)]))
    assert [alert for each in readings for alert in each.alerts] == [("depth_sensor", "")]
    assert not len(sounding.records)


@pytest.mark.every(3)
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_depth_is_right_and_what_is_wrong_is_in_a_gap(case):
    outcome = scored(*case)
    assert outcome.depth_m == pytest.approx(outcome.true_depth_m, abs=0.02) and outcome.wrong == {}
