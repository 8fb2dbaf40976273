"""Synthetic soundings in which faults coincide, each held against what its simulated rig really did."""

from dataclasses import replace

import pytest

from benchmarks import mishaps
from estimators.readings.records import Records

# The seed of each, and the rate at which it is read if that is not the seed's own.
CASES = {
    "a stray first step": (40104, None),
    "a load cell that dies at refusal": (40213, None),
    "a segment's top in doubt": (50024, None),
    "a segment's top in doubt, again": (50410, None),
    "a dead counter at the surface": (50950, None),
    "a fall of two samples": (60379, None),
    "a spike on the end of a fall": (60760, None),
    "a spike on the end of a fall, again": (60899, None),
    "an overshoot with a dead counter": (60718, None),
    "a spike just before a rod change": (100905, 10),
    "spikes on both sides of a rod change": (100953, 10),
    "two spikes, one sample apart": (70308, None),
    "spikes on the last samples": (70683, None),
    "a fall that lands between samples": (101726, 10),
    "a depth at full scale just after the start": (102131, 10),
    "a counter that runs back as the head travels": (70695, None),
    "a dead counter and refusal after a rod change": (70400, None),
    "refusal just above a stray bottom": (101213, 10),
    "a rod that sinks into its change": (102373, 10),
    "a fall through the last rod": (102129, 10),
    "a dead load cell on hard ground": (100426, 10),
    "a fall of a whole rod under no load": (100273, 10),
    "a rod first seen sinking, on a sensor with an offset": (100145, 10),
    "a short last step after unloading": (102264, 10),
    "a short last step as the test ends": (102634, 10),
    "a small spike that passes for a lift": (102550, 10),
    "a spike as the head comes down to pull": (110763, None),
    "a fall through the last rod under a noisy load": (110281, None),
    "a short loss of torque in very hard ground": (110484, None),
    "three dips of the load in a row": (120126, 10),
    "a last step of a quarter of a second": (111404, None),
    "a small spike in hard ground": (120456, 10),
    "a torque that dies just before an unnumbered run-out": (120762, 10),
    "a drop under a load that lasts two samples": (120979, 10),
    "a depth at full scale into a rod change": (120883, 10),
    "a load cell that dies at refusal, with no torque": (121157, 10),
    "a lift while the depth is at full scale": (121207, 10),
    "a lift under a counter that runs back": (80643, None),
    "a run-out of half a turn as the test ends": (80402, None),
    "a load cell that dies late in a run-out": (80822, None),
    "a drop that sets off between the first samples": (91463, None),
    "a dip that hides the load of a fall": (91739, None),
    "a spike amid the last steps of a drop": (201123, None),
    "three dips as a row ends, at 20 Hz": (92949, None),
    "a drop under a load that is still rising": (201521, None),
    "a load cell that dies late in a row": (212415, 10),
    "a stone in the middle of a step": (121174, 10),
    "a short loss of torque across two steps": (201924, None),
    "a long dip in a rod that sinks by itself": (92288, None),
    "a spike on a segment's end, with no jitter": (121096, 10),
    "a rebound with no friction turn": (203062, None),
    "a small spike as a segment begins": (213070, 10),
    "a last step of two samples": (221180, 10),
    "a lift in the middle of a heavy step": (221054, 10),
    "a dip just before a drop": (220147, 10),
    "a fall that is over before its load shows": (220289, 10),
    "a rig that unloads between steps, in hard ground": (223126, 10),
    "a counter that is dead from the start, in soft ground": (222718, 10),
    "refusal under an overshoot": (223696, 10),
    "a spike just after a fall has landed": (230712, 10),
    "a spike that draws out a drop into the next load": (231245, 10),
    "a drop while the last load still ebbs": (230235, 10),
    "a spike while the rod has rebounded": (241887, 10),
    "a spike just before the depth goes to full scale": (242235, 10),
    "a depth that comes back after every channel has stood still": (243051, 10),
    "a counter that stops for a moment in hard ground": (241470, 10),
    "the same, across a pause": (241688, 10),
    "a counter that stops before the torque at rest is known": (242574, 10),
    "a refusal that begins under a dead load cell": (260183, 10),
    "a dip in a last run-out of a moment": (93850, None),
    "a last step that passes for the start of the friction turn": (93262, None),
    "refusal just under a line, on a rig that misses its lines": (222914, 10),
    "a last rod that sinks by itself under a dead load cell": (95995, None),
    "a fall, and a depth that fails, before the rod is seen at rest": (95622, None),
    "refusal just past a line, after a drop": (96422, None),
    "refusal takes the last millimetres of the segment above": (95290, None),
    "spikes just before the last row ends": (510293, None),
    "a spike on the first two samples, and then a fall": (95460, None),
    "a dip that hides a rising load throughout a fall": (520591, None),
    "a load cell that is dead while the first row sinks": (140303, None),
}


def assert_right(trial):
    outcome = mishaps.score(trial)
    assert outcome.depth_m == pytest.approx(outcome.true_depth_m, abs=0.02) and outcome.wrong == {}


@pytest.mark.every(4)
@pytest.mark.parametrize(("seed", "hz"), CASES.values(), ids=CASES)
def test_the_depth_is_right_and_what_is_wrong_is_in_a_gap(seed, hz):
    trial = mishaps.drawn(seed)
    assert_right(replace(trial, hz=hz or trial.hz))


@pytest.mark.parametrize(
    "seed", [402086, 402333], ids=["a small spike on the end of a step", "a new rod under a dead load cell"]
)
def test_the_same_in_five_segments(seed):
    trial = mishaps.drawn(seed)
    assert_right(replace(trial, hz=10, records=Records.of(each for each in trial.records if each.segment <= 5)))
