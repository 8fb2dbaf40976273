import math
from itertools import combinations, groupby, pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from daq.errors import SdsError
from daq.rig import description
from daq.sounding import Sounding
from daq.status import State
from estimators.readings.sws import Increment
from firmware_sim.link import faults
from firmware_sim.machine import logs
from firmware_sim.machine._mishaps.catalogue import SIZES
from firmware_sim.machine._mishaps.rig import UnluckyController
from firmware_sim.machine.conduct import Habits
from firmware_sim.machine.plc import Plc
from firmware_sim.simulator import Simulator
from tests.support import TCP, example

LIVE = description.load("live").profile
HEAD = LIVE.model_copy(update={"rod_length_m": 1.0})
ROWS = [(1, 6), (0.5, 0), (1, 4), (1, 5), (0.75, 0), (1, 3), (0.25, 0), (1, 8)]
SOUNDINGS = {
    "sds": example("soft-clay", 8),
    "sws": Sounding("p", "sws", increments=tuple(Increment(k / 4, *row) for k, row in enumerate(ROWS, 1))),
}
either_kind = pytest.mark.parametrize("kind", SOUNDINGS)


def rig(spec, kind="sds", seed=1):
    return UnluckyController(logs.records(SOUNDINGS[kind]), Habits(), faults.parse(spec.split()), kind, seed)


def watch(spec, kind="sds", profile=LIVE, seed=1):
    """Each channel at 20 Hz, in our units."""
    controller, rows = rig(spec, kind, seed), []
    plc = Plc(controller, profile)
    for time_s in np.arange(0, controller.duration_s + 0.1, 0.05).tolist():
        controller.time_s = time_s
        rows.append(plc.raw())
    channels = {name: np.array([row[name] for row in rows]) * profile.per_count(name) for name in rows[0]}
    return SimpleNamespace(rig=controller, **channels)


def ground(controller):
    """Penetration and half-turns in each segment."""
    by_segment = groupby(controller.measured, lambda move: move.segment)
    return np.array([np.sum([(move.sink_m, move.half_turns) for move in moves], 0) for _, moves in by_segment])


def risen(seen):
    return np.maximum.accumulate(seen.depth) - seen.depth


@either_kind
@pytest.mark.parametrize("name", ["lift", "lift_turning"])
def test_a_lift_goes_up_and_is_driven_back(kind, name):
    seen = watch(f"{name}:40", kind)
    back = (risen(seen)[1:] > 0.02) & (np.diff(seen.depth) > 0)
    assert risen(seen).max() == pytest.approx(0.4, abs=0.005)
    assert seen.load[1:][back].min() > 0
    assert (np.diff(seen.turns)[back].sum() > 1) == (name == "lift_turning")
    assert seen.depth[-1] == pytest.approx(2)


def test_a_lift_stays_within_the_stroke_of_the_head():
    assert min(watch("lift:60", "sws", HEAD, seed).depth.min() for seed in range(5)) > -1e-6


@either_kind
def test_pulling_takes_the_rods_out_and_the_head_comes_down_empty(kind):
    tip, head = watch("pull", kind), watch("pull", kind, HEAD)
    after = head.clock > rig("", kind).duration_s + 0.1
    down = after[1:] & (np.diff(head.depth) > 0) & (head.state[1:] != State.FINISHED)
    assert (tip.depth.max(), tip.depth[-1]) == pytest.approx((2, 0), abs=1e-6)
    assert np.diff(head.depth)[down].sum() == pytest.approx(2, abs=0.03)
    assert 20 <= np.median(head.load[1:][down]) <= 70
    assert np.ptp(head.turns[after]) == 0


def test_the_head_takes_its_time_to_go_up():
    rises = -np.diff(watch("head_travel:4", "sws", HEAD).depth)
    assert (rises.max(), rises[rises > 0].sum()) == pytest.approx((1 / 80, 1))
    assert risen(watch("head_travel:4", "sws")).max() < 1e-9


@pytest.mark.parametrize(("name", "value"), [("torque", 327.67), ("load", 65535), ("depth", 32.767)])
def test_a_sensor_reads_full_scale_for_as_long_as_asked(name, value):
    seen = watch(f"{name}_full_scale:3")
    times = seen.clock[np.isclose(getattr(seen, name), value)]
    assert (times[0], len(times) / 20) == pytest.approx((seen.rig.happened[0].from_s, 3), abs=0.06)


@either_kind
@pytest.mark.parametrize(("name", "sign"), [("counter_dies", 0), ("counter_backward", -1)])
def test_a_counter_stops_or_runs_backward_and_then_counts_on(kind, name, sign):
    seen, true = watch(f"{name}:5", kind), np.diff(watch("", kind).turns)
    [event], counted = seen.rig.happened, np.diff(seen.turns)
    during = (seen.clock[:-1] > event.from_s) & (seen.clock[1:] < event.to_s)
    after = seen.clock[:-1] > event.to_s
    assert true[during].sum() > 0
    assert counted[during] == pytest.approx(sign * true[during], abs=1e-9)
    assert counted[after] == pytest.approx(true[after], abs=1e-9)


@pytest.mark.parametrize(("name", "hiss"), [("load", 50), ("torque", 1.5)])
def test_a_dead_sensor_reads_nothing_and_then_recovers(name, hiss):
    seen, true = watch(f"{name}_dies:10"), getattr(watch(""), name)
    [event], read = seen.rig.happened, getattr(seen, name)
    during = (seen.clock >= event.from_s) & (seen.clock < event.to_s)
    assert abs(read[during]).max() < hiss < true[during].max()
    assert read[~during] == pytest.approx(true[~during])
    assert event.segments == tuple(np.unique(seen.segment[during]))


def test_the_seed_decides_place_and_length_and_some_failures_last():
    events = [rig("load_dies", seed=seed).happened[0] for seed in range(12)]
    assert {math.isinf(event.to_s) for event in events} == {True, False}
    assert len({event.segments[0] for event in events}) > 3
    assert rig("load_dies", seed=3).happened == [events[3]]


@either_kind
@pytest.mark.parametrize(("spec", "past_m"), [("on_line", 0), ("past_line:4", 0.004), ("between:120", 0.12)])
def test_a_refusal_turns_under_the_full_load_without_advance(kind, spec, past_m):
    seen = watch(f"refusal_{spec}", kind)
    last = (seen.turns > seen.turns[-1] - 50) & (seen.state != State.FINISHED)
    assert seen.depth[-1] == pytest.approx((seen.segment[-1] - 1) / 4 + past_m, abs=1e-6)
    assert np.ptp(seen.depth[last]) <= 0.005
    assert set(seen.load[last]) == {1000}


@either_kind
@pytest.mark.parametrize(("name", "counts"), [("drop", [1]), ("fall", [2, 3, 4])])
def test_the_rod_runs_away_at_the_speed_asked_for(kind, name, counts):
    seen = watch(f"{name}:1.5", kind)
    assert np.diff(seen.depth).max() * 20 == pytest.approx(1.5)
    assert len(seen.rig.happened[0].segments) in counts
    assert ground(seen.rig)[:, 0] == pytest.approx([0.25] * 8)


def test_the_rod_rebounds_while_the_load_is_off():
    seen = watch("rebound:8", "sws")
    assert risen(seen).max() == pytest.approx(0.008)
    assert sum(high for high, _ in groupby(risen(seen) > 0.007)) == 8
    assert np.median(seen.load[risen(seen) > 0.007]) == 0


@either_kind
def test_the_load_comes_off_between_steps(kind):
    loads = [load for load, _ in groupby(watch("unloading", kind).load)]
    assert [pair for pair in pairwise(loads) if 0 < pair[0] < pair[1]] == []
    assert len(set(loads)) > 5


def test_the_load_wobbles_once_in_each_turn():
    seen, true = watch("load_wobble:0.06", "sws"), watch("", "sws")
    first = (true.state == State.RUNOUT) & (true.segment == 1)
    assert (seen.load[first].min(), seen.load[first].max()) == pytest.approx((940, 1060), abs=1)
    assert np.sum(np.diff(seen.load[first] > 1000)) == pytest.approx(6, abs=1)


@either_kind
def test_any_two_go_together_and_only_the_ground_changes_what_is_measured(kind):
    plain = ground(rig("", kind))
    for seed, pair in enumerate(combinations(SIZES, 2)):
        found = ground(rig(" ".join(pair), kind, seed))
        if pair[0].startswith(("refusal", "fall", "drop")):
            assert found[:-1, 0] == pytest.approx(plain[: len(found) - 1, 0]), pair
        else:
            assert found == pytest.approx(plain), pair


def test_all_has_none_of_them_and_an_amount_has_a_limit():
    assert SIZES.keys().isdisjoint(name for name, _ in faults.parse(["all"]))
    with pytest.raises(SdsError, match="is not a fault"):
        faults.parse(["lift:500"])


def test_the_simulator_has_them_with_a_live_profile_and_still_alarms():
    with Simulator(SOUNDINGS["sws"], TCP, profile=LIVE, faults=faults.parse(["pull"]), sounding_id=7) as sim:
        controller = sim.controller
    controller.time_s = controller.duration_s
    assert (controller.status().depth_m, controller.status().sounding_id) == pytest.approx((0, 7))
    controller.fault_code = 1
    assert controller.status().state == State.FAULT


@pytest.mark.parametrize("mm", [40, 70, 100])
def test_an_sds_that_meets_refusal_within_a_load_step_finishes_that_turn(mm):
    moves = watch(f"refusal_between:{mm}", "sds").rig.measured
    steps = [move for move in moves if move.segment == moves[-1].segment and move.state == State.LOAD]
    assert sum(move.half_turns for move in steps) == pytest.approx(7 * 2)
