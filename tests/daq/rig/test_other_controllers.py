import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import live_registers
from daq.assessment.analysis import evaluate
from daq.errors import InputError
from daq.rig import description as profile
from daq.rig.integrator import Integrator
from daq.rig.link import lines, ports
from daq.status import Sample
from daq.store import Store
from estimators.profile import Flag
from firmware_sim.machine.controller import Controller
from firmware_sim.machine.plc import Plc
from tests.support import EXAMPLES, TCP, begin, both_links, count, example, finish, needs_pty, simulator, stored, until

PLC = EXAMPLES / "plc-float32.toml"
LAYOUTS = live_registers.layouts()


@pytest.mark.every(3)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_live_registers_give_the_true_energy_across_rod_changes(layout):
    errors, tally = live_registers.run(example(segments=6), LAYOUTS[layout], 1)
    assert len(errors) == 6 and errors.max() < 0.02 and not tally["gaps"]


@pytest.mark.every(2)
@pytest.mark.parametrize("layout", ["live", "no state, head sensor"])
def test_every_missed_stretch_is_flagged(layout):
    errors, tally = live_registers.run(example("soft-clay", 18), LAYOUTS[layout], 2, outages=4)
    assert tally["stretches"] >= 2 and not tally["unflagged"] and errors.max() < 0.04


def test_counters_wrap():
    live = LAYOUTS["live"]
    narrow = {"depth": {"type": "u16"}, "turns": {"wrap": 1000.0}, "clock": {"type": "u16"}}
    channels = live.channels | {name: live.channels[name].model_copy(update=change) for name, change in narrow.items()}
    errors, tally = live_registers.run(example(segments=4), live.model_copy(update={"channels": channels}), 1)
    assert errors.max() < 0.02 and not tally["gaps"]


def test_sinking_through_segments_with_nothing_to_mark_them():
    integrator = Integrator(LAYOUTS["no state"])
    for i in range(181):
        integrator.add(Sample(i / 20, i * 0.005, 250, 0, 0))
    integrator.close()
    assert [(record.segment, record.penetration_mm) for record in integrator.records][:2] == [(1, 250), (2, 250)]
    assert sum(record.penetration_mm for record in integrator.records) == pytest.approx(900)


@both_links
@pytest.mark.parametrize("name", ["live", "text", PLC], ids=["live", "text", "plc"])
def test_each_kind_over_a_real_link(db, listen, name):
    log, rig = example(segments=2), profile.load(name)
    with simulator(log, listen, seconds=3, rig=rig) as sim:
        assert finish(begin(db, sim, rig=rig)).error is None
    got = stored(db)
    ours, truth = evaluate(got), evaluate(log)
    whole = ~ours.flagged(Flag.GAP)  # on a busy machine the fast simulator can outrun the polling, and that must show
    assert ours.segments.e025sl_kj[whole] == pytest.approx(truth.segments.e025sl_kj[whole], rel=0.1)
    assert (got.status, got.rig_profile, len(whole)) == ("complete", rig.text, 2)
    with Store(db) as store:
        assert len(store.samples(got)) > 100


@pytest.mark.parametrize("name", ["text", PLC], ids=["text", "plc"])
def test_a_sensor_that_gives_no_number_is_named_and_ends_nothing(db, monkeypatch, name):
    rig, raw = profile.load(name), Plc.raw
    with simulator(example(segments=2), TCP, seconds=2, rig=rig) as sim:
        failed = {"torque": np.nan}
        monkeypatch.setattr(Plc, "raw", lambda plc: raw(plc) | (failed if sim.controller.time_s > 10 else {}))
        assert finish(begin(db, sim, rig=rig)).error is None
    got = stored(db)
    assert got.status == "complete" and "torque_sensor" in {event.subject for event in got.events}
    assert evaluate(got).depth_m == pytest.approx(0.5, abs=0.02) and evaluate(got).flagged(Flag.GAP)[-1]


def test_text_lines_survive_a_bad_cable_and_a_resume(db, sds, tmp_path):
    log, rig = example(segments=8), profile.load("text")
    with simulator(log, TCP, "corrupt", "cut", "noise", "lost", seconds=3, rig=rig) as sim:
        first = begin(db, sim, rig=rig)
        until(lambda: count(first) > 10)
        first.stop()
        finish(first)
        resume_at = sim.controller.time_s + 10
        until(lambda: sim.controller.time_s > resume_at)
        finish(begin(db, sim, rig=None))
    ours = evaluate(stored(db))
    whole = ~ours.flagged(Flag.GAP)
    assert ours.depth_m == pytest.approx(2, abs=0.01) and len(stored(db).gaps) == 1 and 0 < whole.sum() < 8
    assert ours.segments.e025sl_kj[whole] == pytest.approx(
        evaluate(log).segments.e025sl_kj[ours.segments.segment[whole] - 1], rel=0.02
    )
    assert (np.diff(stored(db).records.k) == 1).all()
    assert sds("export", "p1", "--what", "samples", "-o", tmp_path / "s.csv").status == 0


def test_a_restart_interrupts_a_controller_with_no_id(db):
    rig = profile.load("text")
    with simulator(example(segments=8), TCP, "restart:0.6", seconds=1.5, rig=rig) as sim:
        finish(begin(db, sim, rig=rig))
    assert stored(db).end_reason == "new_sounding"


def test_checksums():
    settings = profile.Text(prefix="$A,", checksum="xor")
    assert lines.compose(["1", "2"], settings) == b"$A,1,2*42\r\n"  # 41 ^ 2C ^ 31 ^ 2C ^ 32
    assert lines.split(b"\xff$A,1,2*42", settings) == [b"1", b"2"] and lines.split(b"$A,1,3*42", settings) is None
    assert lines.compose(["1", "2"], profile.Text(checksum="sum")) == b"1,2*8F\r\n"


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("baudrate", "baud", "serial.baud"),
        ('parity = "N"', 'parity = "none"', "serial.parity"),
        ("device_id = 2", "device_id = 256", "modbus.device_id"),
        ('"f32"', '"float"', "channels.torque.type"),
        ('"kN"', '"mm"', "channels.load.unit"),
        ("address = 102", "address = 101", "channels.load.address"),
        ("address = 104, ", "", "channels.depth.address"),
        ("turns = {", "# turns = {", "channels.turns"),
        ("turns = {", "turn = {", "channels.turn"),
        ("gain = 1.02", "gain = nan", "sensors.torque.gain"),
        ("gain = 1.02", "gain = 0", "sensors.torque"),
        ("[10]", "[0]", "states"),
        ("[serial]", "[serial", "TOML"),
    ],
)
def test_a_wrong_profile_names_the_key(old, new, key):
    with pytest.raises(InputError, match=f"plc.toml: .*{key}"):
        profile.parse(PLC.read_text().replace(old, new, 1), "plc.toml")


def probed(sds, tmp_path, listen=TCP, old="", new="", name=PLC):
    """Probe the simulator with a profile that is wrong in one way."""
    rig = profile.load(name)
    (tmp_path / "mine.toml").write_text(rig.text.replace(old, new))
    with simulator(replace(example(), synthetic=False), listen, seconds=2000, rig=rig) as sim:
        sim.controller.time_s = 5
        return sds("probe", "--port", sim.port, "--profile", tmp_path / "mine.toml", "--seconds", 0.3)


@pytest.mark.parametrize("name", ["reference", "text", PLC], ids=["reference", "text", "plc"])
def test_probe_shows_raw_and_scaled(sds, tmp_path, name):
    run = probed(sds, tmp_path, name=name)
    assert run.status == 0 and "Nothing looks wrong" in run.out
    assert re.search(r"(?m)^load .* (250|380|500) +N", run.out)


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("low_first", "high_first", 'word_order = "low_first"'),
        ('"kN"', '"N"', "looks like kN"),
        ('"Nm"', '"kNm"', "not plausible"),
        ("device_id = 2", "device_id = 7", "answers at device_id = 2"),
        ("load = [10]", "load = [11]", "code 10"),
        ("gain = 1.02", "gain = -1.0", "negative"),
        ("address = 100", "address = 99", "count from 0"),
    ],
)
def test_probe_says_what_looks_wrong(sds, tmp_path, old, new, says):
    run = probed(sds, tmp_path, TCP, old, new)
    assert says in run.out + run.err


def test_probe_does_not_blame_the_word_order_for_a_float_that_is_plausible_swapped(sds, tmp_path, monkeypatch):
    status = Controller.status  # swapped, this torque reads 0.0007
    monkeypatch.setattr(Controller, "status", lambda self: status(self)._replace(torque_nm=26.395991775512695))
    assert "not plausible" in probed(sds, tmp_path, TCP, '"Nm"', '"kNm"').out


def test_probe_shows_a_line_that_does_not_match(sds, tmp_path):
    assert probed(sds, tmp_path, TCP, '"xor"', '"sum"\ndelimiter = ";"', "text").refused("$SDS,", status=3)


@needs_pty
def test_probe_finds_the_baud_rate(sds, monkeypatch):
    import termios

    with simulator(example(), "pty") as sim:  # a pty passes any rate, so this controller checks the rate itself
        send = sim.endpoint.send
        monkeypatch.setattr(
            sim.endpoint,
            "send",
            lambda *reply: termios.tcgetattr(sim.endpoint._master)[5] == termios.B9600 and send(*reply),
        )
        assert sds("probe", sim.port, "--seconds", 0.1, "--json").json["baudrate"] == 9600


def test_probe_with_no_reply(sds):
    with simulator(example(), TCP, "lost:1") as sim:
        assert sds("probe", sim.port).refused("No reply", "swap A and B", status=3)


def test_ports_lists_usb_adapters_first(sds, monkeypatch):
    from serial.tools.list_ports_common import ListPortInfo

    onboard, usb = ListPortInfo("COM1", True), ListPortInfo("COM7", True)
    usb.vid, usb.description, usb.manufacturer = 0x0403, "USB Serial Port", "FTDI"
    monkeypatch.setattr(ports.list_ports, "comports", lambda: [onboard, usb])
    assert sds("ports").out.splitlines() == ["COM7  USB Serial Port FTDI", "COM1"]
