"""``sds learn`` on real links, against the simulator run fast."""

import math

import pytest

from benchmarks.noisy_rigs import energies
from daq.rig import description
from daq.rig._learning.watching import Watch
from firmware_sim.machine._stranger import Map
from firmware_sim.simulator import Simulator
from tests.support import TCP, begin, example, finish, needs_pty, stored, until

LOG = example(segments=4)
FIGURES = ("--depth", 1, "--peak-torque", LOG.records.torque_nm.max(), "--headless")
LIVE = description.load("live").profile


def watch_to_the_end(monkeypatch, sim):
    """However long a busy machine takes over it."""
    rig, has_ended = sim.controller, Watch.has_ended
    monkeypatch.setattr(Watch, "has_ended", lambda *given: has_ended(*given) or rig.time_s > rig.duration_s + 1)
    monkeypatch.setattr("tui.cli._learn._LOOK_EVERY_S", math.inf)


def test_it_learns_over_tcp_by_reading_alone_and_again_from_the_capture(sds, db, tmp_path, monkeypatch):
    with Simulator(LOG, TCP, speed=12, profile=LIVE) as sim:
        watch_to_the_end(monkeypatch, sim)
        run = sds("learn", sim.port, "-o", tmp_path / "a.toml", *FIGURES, "--range", "0:19")
        assert run.status == 0 and "E0.25SL" in run.out and sim.server.functions_seen <= {3, 4}
    with Simulator(other := example("soft-clay", 2), TCP, speed=10, profile=LIVE) as sim:
        acquisition = begin(db, sim, rig=description.load(tmp_path / "a.toml"))
        until(lambda: sim.controller.time_s > sim.controller.duration_s + 0.5)
        acquisition.end("target_depth")  # a busy machine may have blurred the code of a finished rig
        assert finish(acquisition).error is None
    assert energies(stored(db).records) == pytest.approx(energies(other.records), rel=0.05)

    assert (
        sds("learn", tmp_path / "a.capture", "-o", tmp_path / "b.toml", "--json").json["channels"]["torque"]
        == "input:10"
    )
    assert (tmp_path / "a.toml").read_text() == (tmp_path / "b.toml").read_text()
    run = sds("learn", tmp_path / "a.capture", "-o", tmp_path / "c.toml", "--skip", "input:10", "--json")
    assert (run.status, run.json["doubt"]["channel"], (tmp_path / "c.toml").exists()) == (1, "torque", False)


@needs_pty
def test_it_listens_where_a_panel_is_master(sds, tmp_path, monkeypatch):
    drawn = Map(3)
    sim = Simulator(LOG, "pty", speed=16, profile=drawn.profile)
    sim._lay_out(drawn, [], 0)
    sim._add_panel(0)
    watch_to_the_end(monkeypatch, sim)
    with sim:
        assert sds("learn", sim.port, "-o", tmp_path / "a.toml", *FIGURES, "--seconds", 100).status == 0
    learned = description.load(tmp_path / "a.toml").profile
    assert learned.modbus.listen and learned.modbus.device_id == drawn.profile.modbus.device_id
    assert learned.per_count("torque") == pytest.approx(drawn.profile.per_count("torque"), rel=0.03)
    assert sim._talked_over == b""


def test_what_is_lacking_or_would_be_lost_is_refused_first(sds, tmp_path):
    (own := tmp_path / "own.toml").write_text('kind = "live"')
    assert sds("learn", tmp_path / "no-port", "-o", own, *FIGURES).refused("may hold your corrections")
    assert sds("learn", tmp_path / "no-port", "-o", tmp_path / "a.toml", "--depth", 1).refused("--peak-torque")
