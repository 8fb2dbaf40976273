"""Whole soundings by noisy and awkward rigs, against what each rig really did."""

import math
import os
from dataclasses import replace
from types import SimpleNamespace

import pytest

from benchmarks import noisy_rigs
from benchmarks.noisy_rigs import Trial, compare, play, score
from daq.assessment.analysis import evaluate
from daq.assessment.notices import notices
from daq.live.alerts import Limits, Watch
from daq.rig import description as profile
from daq.rig.driver import Progress
from daq.rig.integrator import Integrator, integrate
from daq.rig.sampled import SampledDriver
from daq.sounding import Sounding
from daq.status import Sample
from daq.store import Store
from estimators.profile import Flag
from estimators.readings.records import Records
from firmware_sim.machine import ground
from firmware_sim.machine.conduct import Habits
from tests.daq.rig.handling import spoilt
from tests.support import TCP, begin, both_links, count, example, finish, simulator, stored, until

SAND, SHORT = example(segments=5).records, example(segments=3).records
NOISE = [("load_noise", 25), ("torque_noise", 1), ("depth_jitter", 1), ("load_dip", 80), ("spikes", 0.002)]
ROWS = {
    "load noise": [("load_noise", 25)],
    "load dips": [("load_dip", 80)],
    "depth spikes": [("depth_spike", 100)],
    "depth jitter": [("depth_jitter", 1)],
    "depth at rest": [("depth_offset", 1.37)],
}
HABITS = {
    "pauses and ramps": Habits(pause_s=0.5, ramp_s=0.3, idle_s=2),
    "kgf": Habits(load_gain=0.981),
    "overshoot": Habits(overshoot_mm=20, bend=0.4),
    "no friction turn": Habits(friction=False),
    "load held": Habits(holds_load=True, lifts_first=True),
}


def made(*layers):
    rows = [ground.GroundLayer(**layer) for layer in layers]
    return ground.sound(ground.Ground(layers=rows)).records


def samples_of(trial):
    truth, readings = play(trial)
    return truth, [sample for reading in readings for sample in reading.samples]


def assert_good(outcome, within=0.03):
    assert outcome.right_depth and not outcome.gaps and max(outcome.errors) < within


@pytest.mark.every(3)
@pytest.mark.parametrize("layout", ["everything", "no state"])
@pytest.mark.parametrize("row", ROWS)
def test_each_fault_alone(row, layout):
    assert_good(score(Trial(SHORT, layout, faults=ROWS[row])), 0.02)


@pytest.mark.parametrize("habit", HABITS)
def test_each_habit_with_all_the_noise(habit):
    assert_good(score(Trial(SHORT, habits=HABITS[habit], faults=[*NOISE, ("load_lag", 0.2)])))


@pytest.mark.every(3)
@pytest.mark.parametrize("seed", range(0, len(noisy_rigs.LAYOUTS), 2))
def test_a_rig_drawn_at_random(seed):
    assert_good(score(noisy_rigs.drawn(seed)), 0.05)


@pytest.mark.every(3)
@pytest.mark.parametrize(
    "seed",
    [340, 708, 728, 834, 960, 95],
    ids=["spike in a rod change", "dip at the end", "overshoot", "two dips", "lag and dips", "refusal, off the line"],
)
def test_faults_that_coincide(seed):
    assert_good(score(noisy_rigs.drawn(seed)), 0.05)


def test_a_counter_of_whole_half_turns():
    assert_good(score(Trial(SAND, faults=[*NOISE, ("whole_turns", 1)])))


@pytest.mark.parametrize("seed", [48, 60, 61], ids=["a pause between counts", "a pause after one", "self-sinking"])
def test_a_whole_half_turn_that_is_not_yet_counted_is_no_failed_sensor(seed):
    trial = noisy_rigs.drawn(seed)
    _truth, readings = noisy_rigs.play(replace(trial, faults=[*trial.faults, ("whole_turns", 1)]))
    assert not any(each.gaps or each.alerts for each in readings)


def test_a_friction_turn_under_load_whose_lift_is_hidden_is_no_failed_torque():
    _truth, readings = play(noisy_rigs.drawn(400))
    assert not any(each.gaps or each.alerts for each in readings)


def test_no_load_step_begins_while_the_state_long_says_friction():
    trial = noisy_rigs.drawn(10026)
    trial = replace(trial, faults=[*trial.faults, ("whole_turns", 1)])
    truth, samples = samples_of(replace(trial, records=Records.of(r for r in trial.records if r.segment <= 2)))
    records, gaps = integrate(samples, trial.profile)
    assert [record[:3] for record in records] == [record[:3] for record in truth] and not gaps


def test_a_friction_turn_under_a_load_that_still_ebbs_is_no_load_step():
    truth, samples = samples_of(trial := Trial(SHORT, "state", faults=[("load_lag", 0.28)], hz=50))
    assert [record[:3] for record in integrate(samples, trial.profile)[0]] == [record[:3] for record in truth]


@pytest.mark.parametrize(("seed", "hole_every_s"), [(78, 20), (10036, math.inf)], ids=["by a hole", "by the lift"])
def test_a_rod_that_is_set_down_on_a_hidden_bottom_is_no_failed_load_cell(seed, hole_every_s):
    _truth, readings = play(replace(noisy_rigs.drawn(seed), hole_every_s=hole_every_s))
    assert not any(each.gaps or each.alerts for each in readings)


def test_an_overshoot_that_leaves_the_depth_within_2_cm_adds_no_record():
    truth, samples = samples_of(trial := noisy_rigs.drawn(983))
    records, _gaps = integrate(samples, trial.profile)
    assert [record[:3] for record in records] == [record[:3] for record in truth]
    reached_m = sum(record.penetration_mm for record in truth) / 1000
    assert evaluate(replace(example(), records=Records.of(records))).depth_m == pytest.approx(reached_m, abs=0.02)


@pytest.mark.parametrize(
    ("from_s", "to_s", "cause"),
    [(4, 10, "torque_sensor"), (12.85, 14.35, "unresolved"), (13, 14.6, "unresolved"), (14, 15.6, "unresolved")],
)
def test_a_dead_torque_is_noticed_on_a_counter_of_whole_half_turns(from_s, to_s, cause):
    _truth, samples = samples_of(trial := Trial(example(segments=2).records, faults=[("whole_turns", 1)]))
    dead = [each._replace(torque_nm=0) if from_s < each.time_s < to_s else each for each in samples]
    assert [gap[:3] for gap in integrate(dead, trial.profile)[1]] == [(1, 1, cause)]


@pytest.mark.parametrize(
    ("field", "channel"), [("depth_m", "depth"), ("load_n", "load"), ("torque_nm", "torque"), ("half_turns", "turns")]
)
def test_a_sample_that_is_no_number_is_a_failed_sensor(field, channel):
    _truth, found = samples_of(trial := Trial(example(segments=2).records))
    records, gaps = integrate(spoilt(found, 4, 9, **{field: math.nan}), trial.profile)
    assert [gap[:3] for gap in gaps] == [(1, 1, f"{channel}_sensor")] and records[-1].segment == 2


def test_a_dip_past_20_cm_invents_no_segment():
    truth, samples = samples_of(trial := Trial(SAND))
    dipped = [s._replace(load_n=max(s.load_n - 80, 0)) if 0.21 < s.depth_m % 0.25 < 0.213 else s for s in samples]
    records, gaps = integrate(dipped, trial.profile)
    assert [record[:3] for record in records] == [record[:3] for record in truth] and not gaps


@pytest.mark.parametrize("friction", [True, False])
def test_sinking_through_several_segments(friction):
    firm, peat = {"torque_nm": 8, "mm_per_turn": 90}, {"torque_nm": 3, "mm_per_turn": 150, "sinks_under_n": 250}
    records = made({"bottom_m": 0.25, **firm}, {"bottom_m": 1.25, **peat}, {"bottom_m": 1.5, **firm})
    assert_good(score(Trial(records, habits=Habits(friction=friction, rod_change_s=0), faults=NOISE)), 0.06)


@pytest.mark.parametrize("ramp_s", [0.2, 0.3, 0.4])
def test_a_rod_that_sinks_as_a_heavy_load_eases_to_a_light_one_has_the_light_one(ramp_s):
    firm, peat = {"torque_nm": 8, "mm_per_turn": 35}, {"torque_nm": 3, "mm_per_turn": 150, "sinks_under_n": 250}
    records = made({"bottom_m": 0.25, **firm}, {"bottom_m": 0.75, **peat})
    habits = Habits(friction=False, ramp_s=ramp_s, pause_s=0.4)
    assert_good(score(Trial(records, habits=habits, faults=[("load_noise", 20)], hz=30)))


@pytest.mark.parametrize(("jitter_mm", "gaps"), [(0, 0), (1, 1)])
def test_ground_too_dense_for_the_depth_sensor_is_a_gap(jitter_mm, gaps):
    records = made(
        {"bottom_m": 0.25, "torque_nm": 20, "mm_per_turn": 40}, {"bottom_m": 1, "torque_nm": 90, "mm_per_turn": 0.7}
    )
    outcome = score(Trial(records, faults=[("depth_jitter", jitter_mm)]))
    assert outcome.right_depth and outcome.gaps == gaps and max(outcome.errors) < 0.03


@pytest.mark.parametrize("layout", ["everything", "no state"])
def test_a_lost_reply_costs_nothing_wherever_it_falls(layout):
    truth, samples = samples_of(trial := Trial(example(segments=2).records, layout))
    for start in range(30, len(samples) - 30, 122):
        assert_good(compare(truth, *integrate(samples[:start] + samples[start + 16 :], trial.profile)))


def test_an_outage_in_a_run_out_with_no_step_number_spoils_only_its_segment():
    truth, samples = samples_of(trial := Trial(example(segments=2).records, "no state, step number"))
    cut = [sample for sample in samples if not truth[6].time_s + 0.5 < sample.time_s < truth[6].time_s + 3]
    outcome = compare(truth, *integrate(cut, trial.profile))
    assert outcome.right_depth and outcome.gaps == 1 and max(outcome.errors) < 0.02


def test_joining_under_way_is_a_gap_and_moves_no_ground():
    truth, readings = play(Trial(SAND), from_s=example(segments=2).records.time_s[-1] + 5)
    gaps = [gap for reading in readings for gap in reading.gaps]
    outcome = compare(truth, [record for reading in readings for record in reading.records], gaps)
    assert [gap[:2] for gap in gaps] == [(1, 3)] and outcome.right_depth and max(outcome.errors) < 0.02


def test_records_come_out_soon_and_the_same_from_the_stored_samples():
    trial = Trial(SAND, faults=NOISE)
    _truth, readings = play(trial)
    samples = [sample for reading in readings for sample in reading.samples]
    assert integrate(samples, trial.profile) == ([record for each in readings for record in each.records], [])
    delays = sorted(each.samples[-1].time_s - r.time_s for each in readings[:-1] for r in each.records)
    assert delays[len(delays) // 2] < 0.8 and delays[-1] < 1.5  # in the rig's simulated time


def test_noise_rings_no_alert():
    watch, trial = Watch(Limits(1.3, 70)), Trial(SAND, faults=[*NOISE, ("spikes", 0.004), ("depth_offset", 1.37)])
    running = [reading for reading in play(trial)[1] if reading.samples]
    assert not [alert for reading in running for alert in watch.rig(reading.status, reading.records)]


def resumed(trial, samples, stop, records):
    """The records after resuming with ``records`` stored from the first ``stop`` samples."""
    integrator = Integrator.resumed(trial.profile, samples[:stop], Sounding("", records=Records.of(records)))
    for sample in samples[stop:]:
        integrator.add(sample)
    integrator.close()
    return [*records, *integrator.records], integrator.gaps


def test_resuming_neither_loses_nor_doubles_a_record():
    truth, samples = samples_of(trial := Trial(example(segments=2).records, faults=NOISE))
    whole = integrate(samples, trial.profile)
    for stop in range(20, len(samples), 262):
        first = Integrator(trial.profile)
        for sample in samples[:stop]:
            first.add(sample)
        assert resumed(trial, samples, stop, first.records) == whole
        first.close()  # as when the operator ends it in mid-step
        assert_good(compare(truth, *resumed(trial, samples, stop, first.records)))


@pytest.mark.parametrize("shift", [0, 5])
def test_resuming_after_an_integrator_that_decided_at_once(shift):
    """Release 1.0 stored each record at its last sample, and put the ground too deep if the depth had an offset."""
    truth, samples = samples_of(trial := Trial(example(segments=2).records))
    for kept in (1, 7, 8, 9, 12):
        old = [record._replace(segment=record.segment + shift) for record in truth[:kept]]
        stop = next(i for i, sample in enumerate(samples) if sample.time_s > old[-1].time_s) + 1
        records, _gaps = resumed(trial, samples, stop, old)
        assert [record[:3] for record in records] == [(r.k, r.segment + shift, r.phase) for r in truth]


def test_a_fast_controller_on_the_wall_clock():
    truth, samples = samples_of(trial := Trial(SAND, faults=NOISE))
    channels = {name: channel for name, channel in trial.profile.channels.items() if name != "clock"}
    hurried = [Sample(1.8e9 + sample.time_s / 10, *sample[1:]) for sample in samples]
    assert_good(compare(truth, *integrate(hurried, trial.profile.model_copy(update={"channels": channels}))))


@both_links
def test_every_fault_at_once_over_a_real_link(db, listen):
    log, rig = example(segments=3), profile.parse(profile.load("text").text.replace("state = { column = 2 }", ""))
    specs = "load_noise", "load_dip", "depth_spike", "depth_jitter", "depth_offset", "load_lag"
    with simulator(log, listen, *specs, seconds=2, rig=rig) as sim:
        if listen == "pty":  # so fast a rig would overflow the pty while a busy disk holds up the reader
            os.set_blocking(sim.endpoint._master, True)
        acquisition = begin(db, sim, rig=rig)
        until(lambda: count(acquisition) >= len(log.records))
        acquisition.end("target_depth")
        finish(acquisition)
    got = stored(db)
    assert_good(compare(list(log.records), list(got.records), got.gaps))
    assert any(notice.code == "depth_zero" and "1.37" in notice.text for notice in notices(evaluate(got)))
    with Store(db) as store:
        samples = store.samples(got)
    assert samples[0].depth_m > 1.2 and integrate(samples, rig.profile)[0] == list(got.records)


def test_noisy_registers_over_modbus(db):
    log, rig = example(segments=2), profile.load("live")
    with simulator(log, TCP, "load_noise", "depth_jitter", "depth_offset", seconds=4, rig=rig) as sim:
        assert finish(begin(db, sim, rig=rig)).error is None
    got = stored(db)
    outcome = compare(list(log.records), list(got.records), got.gaps)
    assert outcome.gaps or outcome.right_depth  # on a busy machine the fast simulator can outrun the polling
    assert got.status == "complete" and max(outcome.errors, default=0) < 0.1


def test_the_next_sounding_starts_although_the_depth_reads_an_offset():
    ended = Sounding("p1").with_event("remark", "depth_zero", "1.37").with_event("end", "obstacle", "operator")
    for depth_mm, progress in ((1375, Progress.RUNNING), (2375, Progress.WAITING)):
        lines = [
            {"clock": 50 * i, "state": 1, "depth": depth_mm, "load": 250, "torque": 9, "turns": 0} for i in range(4)
        ]
        source = SimpleNamespace(read=lines.copy)
        driver = SampledDriver(source, profile.load("text").profile, Sounding(""), [], lambda _id: [ended])
        assert driver.poll().progress == progress


def test_a_noisy_torque_that_sticks_leaves_its_ground_unmeasured(db):
    rig = profile.load("text")
    with simulator(example(segments=3), TCP, "stuck:0.2", "torque_noise", "load_noise", seconds=1, rig=rig) as sim:
        finish(begin(db, sim, rig=rig))
    gaps = stored(db).gaps
    assert {gap.cause for gap in gaps} == {"torque_sensor"} and gaps[0].first_segment <= 2 < gaps[-1].last_segment


def test_a_stuck_load_cell_is_noticed():
    _truth, samples = samples_of(trial := Trial(example(segments=2).records, "state"))
    records, _gaps = integrate([sample._replace(load_n=500) for sample in samples], trial.profile)
    assert evaluate(replace(example(), records=Records.of(records))).flagged(Flag.SENSOR_STUCK).all()
