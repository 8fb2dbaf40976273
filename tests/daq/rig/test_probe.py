"""What probe finds out about awkward controllers, and what it measures."""

import itertools

import numpy as np
import pytest
import serial

from benchmarks.faults import plc_at_9600
from daq.rig import description as profile
from daq.rig.probe import fitness, search
from daq.status import RigStatus
from firmware_sim.machine.controller import Controller
from tests.support import TCP, both_links, example, needs_pty, simulator

LIVE, SPARSE = profile.load("live"), plc_at_9600(10)


@pytest.fixture
def probe(sds, tmp_path, monkeypatch):
    """Probe a simulator at real pace, which is ``rig``, with the profile ``mine``."""
    monkeypatch.setattr(search, "PATIENT_S", 1.0)

    def run(listen, *faults, rig=LIVE, mine=None, at_s=5.0, seconds=0.3, flags=("--json",)):
        (tmp_path / "mine.toml").write_text(mine or rig.text)
        with simulator(example(), listen, *faults, seconds=example().records.time_s[-1], rig=rig) as sim:
            sim.controller.time_s = at_s
            return sds("probe", sim.port, "--profile", tmp_path / "mine.toml", "--seconds", seconds, *flags)

    return run


@both_links
def test_it_reads_round_refused_registers_and_blames_the_right_one(probe, listen):
    assert len(probe(listen, "sparse", "strict", rig=SPARSE).json["channels"]) == 5
    run = probe(listen, "sparse", rig=SPARSE, mine=SPARSE.text.replace("130", "131"), flags=())
    assert run.refused("turns: holding register 131-132", status=3) and "holding register 100 is" not in run.err


def test_a_port_with_no_settings_is_named_once(probe):
    assert probe(TCP, rig=profile.load("text"), flags=()).out.splitlines()[0].count("127.0.0.1") == 1


@pytest.mark.parametrize("unit", [255, 0])
def test_it_tries_the_unit_ids_of_tcp(probe, unit):
    assert probe(TCP, f"unit_{unit}").json["device_id"] == unit


@pytest.mark.parametrize(("fault", "says"), [("gateway", "behind it does not"), ("no_path", "no path")])
def test_it_understands_a_gateway(probe, fault, says):
    mine = LIVE.text.replace("[modbus]", "[modbus]\ndevice_id = 7")
    assert probe(TCP, fault, mine=mine).json["device_id"] == 1
    run = probe(TCP, f"{fault}:1", mine=mine, flags=())
    assert run.refused("gateway", says, "device 7", status=3) and "register" not in run.err


@both_links
def test_it_waits_for_a_slow_device_even_at_another_id(probe, listen, monkeypatch):
    monkeypatch.setattr("daq.rig.probe.trace._OVERTIME_S", 0)
    found = probe(listen, "slow:0.4", mine=LIVE.text.replace("[modbus]", "[modbus]\ndevice_id = 7")).json
    assert (found["device_id"], found["fit"]) == (255 if listen == TCP else 1, False)
    assert "Set timeout_s" in found["findings"][1] and "samples a second" in found["findings"][2]


@needs_pty
def test_it_reports_an_echo_and_the_lack_of_one(probe):
    found = probe("pty", "echo").json
    assert found["echo"] and "echo" in found["findings"][-1]
    found = probe("pty", mine=LIVE.text + "[serial]\necho = true\n").json
    assert not found["echo"] and not found["fit"] and "Remove echo" in found["findings"][0]


@pytest.mark.parametrize("name", ["live", "text"])
@pytest.mark.parametrize(("sigma", "fit"), [(20, True), (90, False)])
def test_it_judges_the_noise_of_a_moving_rig(probe, name, sigma, fit):
    found = probe(TCP, f"load_noise:{sigma}", rig=profile.load(name), seconds=1.5).json
    noise = {channel["channel"]: channel["noise"] for channel in found["channels"]}
    assert noise["load"] == pytest.approx(sigma, rel=0.5) and noise["depth"] < 1e-4 and noise["state"] is None
    assert (found["fit"], found["depth_at_rest_m"]) == (fit, None)
    assert fit or "load: its noise" in found["findings"][0]


def test_it_reports_the_depth_at_rest_and_a_low_rate(probe):
    run = probe(TCP, mine=LIVE.text.replace("poll_hz = 20", "poll_hz = 7"), at_s=1e5, flags=())
    assert all(text in run.out for text in ("Depth at rest: 10.000 m", "Set poll_hz = 20", "NOT fit"))


def test_a_rig_at_rest_is_not_called_fit(probe):
    out = probe(TCP, at_s=1e5, seconds=0.1, flags=()).out
    assert "did not move, so direction and sign were not checked" in out and "--wait" in out and "is fit" not in out


def test_it_waits_for_the_rig_to_move(probe, monkeypatch):
    status, reads = Controller.status, itertools.count()

    def resting_at_first(self):
        return status(self) if next(reads) > 14 else RigStatus(clock_ms=status(self).clock_ms)

    monkeypatch.setattr(Controller, "status", resting_at_first)
    monkeypatch.setattr("daq.rig.probe.trace._LONGER_S", 0.1)
    found = probe(TCP, seconds=0.1, flags=("--json", "--wait", 20)).json
    assert (found["fit"], found["moved"], found["unchecked"], found["findings"]) == (True, True, [], [])


@pytest.mark.parametrize(
    ("turns", "says"),
    [('11, type = "u32", scale = -0.01', "Set scale = 0.01 for turns"), ('4, type = "u32"', "stands still")],
)
def test_it_watches_on_until_a_wrong_counter_is_caught(probe, monkeypatch, turns, says):
    for name, seconds in {"WATCH_S": 0.1, "trace._LONGER_S": 0.1, "_direction._TICK_S": 0.7}.items():
        monkeypatch.setattr(f"daq.rig.probe.{name}", seconds)
    run = probe(TCP, mine=LIVE.text.replace('11, type = "u32", scale = 0.01', turns), seconds=0.1, flags=())
    assert run.status == 0 and "NOT fit" in run.out and says in run.out


def test_noise_is_told_from_steps_ramps_and_spikes():
    chance = np.random.default_rng(1)
    times = np.cumsum(chance.uniform(0.03, 0.07, 2000))
    clean = 500 * (times // 2.4 % 2) + 300 * times + 900 * (chance.random(2000) < 0.01)
    assert fitness.noise(times, clean) < 1e-6
    assert fitness.noise(times, clean + chance.normal(0, 25, 2000)) == pytest.approx(25, rel=0.1)
    assert fitness.noise(times[:3], clean[:3]) is None


@pytest.mark.parametrize(("sigma", "least", "most"), [(25, 0, 0.01), (50, 0.97, 1)])
def test_a_rig_at_the_limit_passes_and_one_at_twice_it_fails(sigma, least, most):
    watches = np.random.default_rng(2).normal(0, sigma, (1000, 60))
    failed = [bool(list(fitness.too_noisy("load", fitness.noise(range(60), each), 60))) for each in watches]
    assert least <= np.mean(failed) <= most


def test_jitter_is_not_movement():
    jitter = np.random.default_rng(3).normal(0, 0.001, 60)
    assert fitness.depth_at_rest(1.37 + jitter, [0] * 60) == pytest.approx(1.37, abs=0.001)
    assert fitness.depth_at_rest(1.37 + jitter + np.linspace(0, 0.01, 60), [0] * 60) is None
    assert fitness.depth_at_rest(1.37 + jitter, np.linspace(0, 2, 60)) is None


@needs_pty
def test_probe_waits_for_a_port_that_was_just_closed(monkeypatch, sds):
    refusals, real = [5] * 6, serial.Serial

    def reluctant(*arguments, **keywords):
        if refusals:
            raise serial.SerialException(
                f"could not open port 'COM3': PermissionError(13, 'No', None, {refusals.pop()})"
            )
        return real(*arguments, **keywords)

    monkeypatch.setattr(serial, "Serial", reluctant)
    with simulator(example(), "pty") as sim:
        assert sds("probe", sim.port, "--seconds", 0.1).status == 0
