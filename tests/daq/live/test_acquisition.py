import math
from dataclasses import replace

import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from daq.formats.reader import read
from daq.live.acquisition import Acquisition
from daq.live.feed import Link
from daq.live.replay import Replay
from daq.sounding import SoilSeen
from daq.store import Store
from estimators.arrays import take
from estimators.profile import Flag
from tests.support import EXAMPLES, LOG, TCP, begin, both_links, count, example, finish, simulator, stored, until


@pytest.mark.every(3)
@both_links
@pytest.mark.parametrize("log", [LOG, EXAMPLES / "dense-refusal.csv"], ids=lambda path: path.stem)
def test_log_to_simulator_to_store_to_export(sds, spawn, tmp_path, listen, log):
    port = spawn("sim", log, "--listen", listen, "--speed", 1500).stdout.readline().split()[-1]
    source = read(log)
    live = sds(
        "acquire", "--port", port, "--name", source.name, "--water-table", source.water_table_m, "--headless", "--json"
    )
    assert live.status == 0, live.err
    assert sds("export", source.name, "-o", tmp_path / "out.csv").status == 0
    width = 8 if log != LOG else 7  # that log has no times
    assert [row[:width] for row in read(tmp_path / "out.csv").records] == [row[:width] for row in source.records]
    for command, name in [
        ("assess", log),
        ("replay", log),
        ("assess", source.name),
        ("replay", source.name),
        ("assess", tmp_path / "out.csv"),
    ]:
        assert sds(command, name, "--json").json == live.json


@both_links
def test_only_reads_and_only_shows_what_is_on_disk(db, listen):
    seen = []
    with simulator(example(segments=4), listen, seconds=1) as sim:
        acquisition = begin(db, sim)
        acquisition.listener = lambda: seen.append((count(acquisition), len(stored(db).records) if stored(db) else 0))
        finish(acquisition)
    assert sim.server.functions_seen == {4}
    assert seen[-1] == (36, 36) and all(shown <= on_disk for shown, on_disk in seen)
    assert stored(db).synthetic and "timeout_s = 0.04" in stored(db).rig_profile


def test_the_gauges_are_offered_between_records(db):
    seen = []
    with simulator(example(segments=4), TCP, seconds=60) as sim:
        acquisition = begin(db, sim)
        acquisition._gauge_listener = lambda: seen.append(acquisition.snapshot)
        until(lambda: len({each.rig.depth_m for each in seen if each.rig}) >= 3)
        acquisition.stop()
        finish(acquisition)
    assert all(each.rig.records == len(each.result.sounding.records) for each in seen if each.rig)


def test_the_water_table_is_assumed_until_it_is_entered(db):
    with simulator(example(segments=12), TCP, seconds=60) as sim:
        acquisition = begin(db, sim)
        until(lambda: acquisition.snapshot.link == Link.LIVE)
        assert (acquisition.snapshot.result.water_table_m, acquisition.snapshot.result.water_table_assumed) == (
            1.0,
            True,
        )
        acquisition.set_water_table(0.4)
        acquisition.set_options(Options(amax_gal=350))
        until(
            lambda: (
                acquisition.snapshot.result.method.motion.amax_gal == 350
                and acquisition.snapshot.result.water_table_m == 0.4
            )
        )
        acquisition.stop()
        finish(acquisition)
    assert (stored(db).water_table_m, stored(db).water_table_assumed) == (0.4, False)
    assert ("amended", "water_table_m", "0.4", "1.0") in [event[:4] for event in stored(db).events]


def test_a_soil_seen_is_stored_while_running_and_after_the_end(db):
    soils = (SoilSeen(0, 1, "clay"), SoilSeen(1, 2, "silt"), SoilSeen(2, 3, "sand"))
    with simulator(example(segments=12), TCP, seconds=60) as sim:
        acquisition = begin(db, sim)
        until(lambda: acquisition.snapshot.link == Link.LIVE)
        acquisition.enter(soils[0])
        until(lambda: acquisition.snapshot.result.sounding.soils_seen)
        assert stored(db).soils_seen == soils[:1]
        acquisition.end("obstacle")
        finish(acquisition)
    with Store(db) as store:  # as sds edit would, while the screen is still open
        store.amend(stored(db), soils[1])
    acquisition.enter(soils[2])
    assert stored(db).soils_seen == acquisition.snapshot.result.sounding.soils_seen == soils


def test_a_change_made_as_the_loop_ends_is_stored(db, monkeypatch):
    close = Acquisition._close

    def close_then_enter(acquisition, store):
        close(acquisition, store)
        acquisition.enter(SoilSeen(0, 1, "peat"))

    monkeypatch.setattr(Acquisition, "_close", close_then_enter)
    with simulator(example(segments=2)) as sim:
        assert finish(begin(db, sim)).error is None
    assert stored(db).soils_seen == ((0, 1, "peat"),)


def test_the_open_segment_is_provisional_until_it_closes():
    whole = read(LOG)
    last = [i for i, record in enumerate(whole.records) if record.segment == 17]
    results = [evaluate(replace(whole, status="open", records=take(whole.records, slice(i + 1)))) for i in last]
    assert [bool(result.flagged(Flag.PROVISIONAL)[-1]) for result in results] == [True] * 7 + [False] * 2
    first = (math.pi * 16.14 * 2 + 250 * 0.00677) / 1000 * 250 / 6.77
    assert results[0].segments.e025sl_kj[-1] == pytest.approx(first) and results[0].assessment.fl[-1] > 0
    assert results[-1].assessment.fl[-1] == pytest.approx(0.79118, rel=1e-4)


def test_replay_steps_both_ways():
    replay = Replay(read(LOG))
    replay.seek(10)
    before = replay.snapshot.result.assessment.pl_10m_max
    replay.step_segment(1)
    assert replay.position == 18
    replay.step_segment(-1)
    assert replay.position == 9
    replay.seek(10)
    assert replay.snapshot.result.assessment.pl_10m_max == before
    replay.seek(10**6)
    assert replay.snapshot.result.status == "complete"
