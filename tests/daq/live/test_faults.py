"""The rules of the link, under each fault. benchmarks/faults.py runs the same checks at length."""

import os
import signal
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from benchmarks import faults as trials
from daq.assessment.analysis import evaluate
from daq.assessment.notices import notices
from daq.errors import RigError, SdsError
from daq.formats.reader import read
from daq.live import acquisition as loop
from daq.live.acquisition import Acquisition
from daq.live.alerts import Limits
from daq.live.feed import Link
from daq.rig import description as profile
from daq.sounding import Sounding
from daq.store import Store
from tests.support import QUICK, TCP, begin, both_links, count, example, finish, simulator, stored, until

SHORT = example(segments=4)


def codes(acquisition):
    return [alert.code for alert in acquisition.snapshot.alerts]


@both_links
@pytest.mark.parametrize(
    "fault",
    [
        "lost:0.1",
        "corrupt:0.1",
        "cut:0.1",
        "late:0.1",
        "stale:0.15",
        "exception:0.1",
        "noise:0.2",
        "echo",
        "unplug:0.3",
        "reboot:0.3",
    ],
)
def test_each_fault_loses_nothing(db, listen, fault):
    for seconds in (0.6, 3, 15):  # a busy machine may get too few replies for a rare fault to strike
        with simulator(SHORT, listen, fault, seconds=seconds) as sim:
            assert finish(begin(db := db.with_name(f"{seconds}.db"), sim)).error is None
        assert stored(db).records == SHORT.records
        if all(sim.line.struck.values()):
            break
    assert all(sim.line.struck.values())


@pytest.mark.parametrize("seed", range(4))
def test_a_sample_of_fault_schedules(tmp_path, seed):
    tally = trials.schedule(tmp_path, seed)
    assert tally["records"] > 100 and [tally[key] for key in ("lost", "doubled", "changed", "unfinished")] == [0] * 4


def test_a_sample_of_kills(tmp_path):
    tally = trials.kills(tmp_path, 1, 3, seconds=6)
    assert tally["kills"] and [tally[key] for key in ("lost", "doubled", "changed", "damaged", "unfinished")] == [0] * 5


def wrong(tally):
    faults = (
        "lost",
        "doubled",
        "changed",
        "rows_lost",
        "rows_doubled",
        "rows_changed",
        "gaps",
        "damaged",
        "unfinished",
    )
    return {key: tally[key] for key in faults if tally[key]}


def test_an_sws_under_a_fault_schedule(tmp_path):
    tally = trials.schedule(tmp_path, 24, "sws")
    assert tally["restart"] and tally["rows"] >= 12 and not wrong(tally)


def test_an_sws_that_is_killed(tmp_path):
    tally = trials.kills(tmp_path, 2, 1, seconds=2, test="sws")
    assert tally["kills"] and tally["rows"] > 20 and not wrong(tally)


def test_the_benchmark_sees_a_wrong_sws_row():
    first, second, _third = rows = trials._sheet(0, 3).increments
    tally = trials._compare_rows([first, first, second._replace(half_turns=second.half_turns + 1)], rows)
    assert wrong(tally) == {"rows_lost": 1, "rows_doubled": 1, "rows_changed": 1}


def test_an_overrun_is_a_gap_and_is_never_filled(db, sds, tmp_path):
    deep = example("deep")
    with simulator(deep, TCP, "overrun:0.05", seconds=8) as sim:
        sim.speed = 200
        acquisition = begin(db, sim)
        until(lambda: sim.controller.completed > 1024)
        sim.speed = 0.01
        until(lambda: count(acquisition) > 1000)
        sim.speed = 5000
        finish(acquisition)
    got, truth = stored(db), list(deep.records)
    (gap,) = got.gaps
    lost = [record for record in truth if record.k not in set(got.records.k)]
    assert all(record == truth[record.k - 1] for record in got.records) and gap.lost_records == len(lost) >= 20
    assert gap.first_segment <= lost[0].segment and lost[-1].segment <= gap.last_segment and "gap" in codes(acquisition)
    result = evaluate(got)
    assert result.assessment.pl_10m_max > result.assessment.pl_10m and "gap" in [
        notice.code for notice in notices(result)
    ]
    sds("export", "p1", "-o", tmp_path / "gap.csv")
    assert read(tmp_path / "gap.csv") == got


@both_links
def test_a_new_sounding_interrupts_and_never_mixes(db, listen):
    with simulator(SHORT, listen, seconds=20) as sim:
        first = begin(db, sim)
        sim.controller.time_s = 30
        until(lambda: count(first) > 5)
        sim.controller.restart()
        assert isinstance(finish(first).error, RigError)
        sim.speed = 1000
        finish(begin(db, sim, "p2"))
    assert (stored(db).status, stored(db).end_reason) == ("interrupted", "new_sounding")
    assert (
        list(stored(db).records) == list(SHORT.records)[: len(stored(db).records)]
        and stored(db, "p2").records == SHORT.records
    )


def test_a_stored_sounding_is_waited_out(db):
    with simulator(SHORT) as sim:
        finish(begin(db, sim))
        second = begin(db, sim, "p2")
        until(lambda: "p1" in second.snapshot.detail)
        assert second.snapshot.link == Link.WAITING and stored(db, "p2") is None
        sim.controller.restart()
        finish(second)
    assert stored(db, "p2").controller_id == 2


def test_the_same_id_with_other_records_is_another_sounding(db):
    with simulator(SHORT, seconds=20) as sim:
        first = begin(db, sim)
        sim.controller.time_s = 30
        until(lambda: count(first) > 5)
        first.stop()
        finish(first)
    before = stored(db).records
    with simulator(example(segments=4, seed=1)) as sim:
        assert isinstance(finish(begin(db, sim)).error, RigError)
        finish(begin(db, sim, "p2"))
    assert stored(db).records == before and stored(db).status == "interrupted" and stored(db, "p2").status == "complete"


def test_a_finished_name_is_never_reused(db):
    with simulator(SHORT) as sim:
        finish(begin(db, sim))
        before = stored(db)
        assert finish(begin(db, sim)).error is None
        sim.controller.restart()
        assert "already" in str(finish(begin(db, sim)).error)
    assert stored(db) == before


def test_the_clock_wraps(db):
    late = replace(SHORT, records=replace(SHORT.records, time_s=(SHORT.records.time_s + 2**32 / 1000 - 40).round(3)))
    with simulator(late) as sim:
        finish(begin(db, sim))
    assert stored(db).records == late.records


def test_gain_and_zero(db):
    rig = profile.parse(QUICK.text + "[sensors.torque]\ngain = 2.0\nzero = 1.0\n")
    with simulator(SHORT) as sim:
        finish(begin(db, sim, rig=rig))
    assert stored(db).records.torque_nm == pytest.approx((SHORT.records.torque_nm - 1) * 2)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_keeps_every_record_and_the_same_command_resumes(db, spawn, sds):
    with simulator(SHORT, seconds=1000) as sim:
        process = spawn("acquire", "--port", sim.port)
        until(lambda: sim.started_at)
        sim.controller.time_s = 50
        done = sim.controller.completed
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 3 and "resume" in process.stderr.read()
        assert sds("list", "--json").json[0]["records"] >= done
        sim.speed = 1000
        assert sds("acquire", "--port", sim.port).status == 0
    assert [(row["records"], row["status"]) for row in sds("list", "--json").json] == [(36, "complete")]


def test_ctrl_c_just_as_the_acquisition_starts_stops_it(sds, monkeypatch):
    start = Acquisition.start
    monkeypatch.setattr(Acquisition, "start", lambda self: (start(self), signal.raise_signal(signal.SIGINT))[0])
    with simulator(SHORT, seconds=1000) as sim:
        run = sds("acquire", "--port", sim.port)
    assert run.status == 3 and "did not finish" in run.err


@pytest.mark.every(2)
@both_links
def test_a_second_acquisition_is_refused_and_reading_works(db, spawn, listen):
    with simulator(SHORT, listen, seconds=100) as sim, simulator(SHORT) as other:
        first = begin(db, sim)
        try:
            sim.controller.time_s = 30
            until(lambda: count(first))
            rivals = [
                spawn("acquire", "--port", sim.port, "--name", "p2"),
                spawn("acquire", "--port", other.port, "--name", "p1"),
                spawn("edit", "p1", "--name", "x"),
            ]
            assert [(rival.wait(30), "another sds" in rival.stderr.read()) for rival in rivals] == [(2, True)] * 3
            assert "unfinished" in spawn("list").communicate()[0]
        finally:
            first.stop()
        finish(first)


def test_a_locked_database_raises_an_alarm_then_catches_up(db):
    with simulator(SHORT, seconds=100) as sim:
        acquisition = begin(db, sim)
        until(lambda: stored(db))
        with closing(sqlite3.connect(db, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            shown, sim.speed = count(acquisition), 1000
            until(lambda: "locked" in acquisition.snapshot.alarm and acquisition.snapshot.rig.records == 36)
            assert count(acquisition) == shown and "storage" in codes(acquisition) and not acquisition.wait(0.3)
        assert finish(acquisition).error is None and not acquisition.snapshot.alarm
    assert stored(db).records == SHORT.records and stored(db).status == "complete"


@pytest.fixture
def full_disk(monkeypatch):
    """SQLite's page limit gives the very error that a full disk does."""
    disk, real = {"full": True}, Store.save

    def save(store, *arguments):
        store.db.conn.execute(f"PRAGMA max_page_count = {1 if disk['full'] else 10**6}")
        return real(store, *arguments)

    monkeypatch.setattr(Store, "save", save)
    return disk


def test_a_full_disk_raises_an_alarm_then_catches_up(db, full_disk):
    with simulator(example()) as sim:
        acquisition = begin(db, sim)
        until(lambda: "full" in acquisition.snapshot.alarm)
        full_disk["full"] = False
        finish(acquisition)
    assert stored(db).records == example().records


def test_quitting_on_a_full_disk_rescues_the_records(db, full_disk, monkeypatch):
    monkeypatch.setattr(loop, "_CLOSING_S", 1.0)
    with simulator(example()) as sim:
        acquisition = begin(db, sim)
        until(lambda: acquisition.snapshot.alarm)
        acquisition.stop()
        finish(acquisition)
    (rescued,) = db.parent.glob("rescued-*.csv")
    assert rescued.name in str(acquisition.error) and read(rescued).records == example().records


@pytest.mark.parametrize(
    ("log", "fault", "limits", "expected"),
    [
        (example("dense-refusal"), (), Limits(5, 85), {"target_depth", "torque_limit", "refusal"}),
        (example("soft-clay", 20), (), Limits(), {"free_fall"}),
        (example(segments=36), (), Limits(), {"grade_settled"}),
        (SHORT, ("stuck:0.2",), Limits(), {"sensor_stuck"}),
        (SHORT, ("alarm:0.5",), Limits(), {"controller_fault"}),
        (SHORT, (), Limits(), set()),
    ],
)
def test_alerts(db, log, fault, limits, expected):
    with simulator(log, TCP, *fault, seconds=1.2, outage_s=0.5) as sim:
        acquisition = finish(begin(db, sim, limits=limits))
    assert set(codes(acquisition)) - ({"grade_settled"} - expected) == expected
    assert expected <= {event.subject for event in stored(db).events if event.kind == "alert"}


def test_headless_gives_up_and_leaves_it_resumable(db):
    with simulator(SHORT, seconds=100) as sim:
        acquisition = begin(db, sim, give_up_s=0.5)
        until(lambda: stored(db))
    assert isinstance(finish(acquisition).error, RigError) and stored(db).status == "open"


def test_an_imported_name_cannot_be_resumed(db):
    with Store(db) as store:
        store.save(replace(SHORT, name="p1"))
    with simulator(SHORT) as sim, pytest.raises(SdsError, match="already"):
        Acquisition(db, sim.port, Sounding("p1")).start()
