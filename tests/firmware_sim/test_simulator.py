import re
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from pymodbus.client import ModbusTcpClient

from daq.assessment.analysis import evaluate
from daq.formats.reader import read
from daq.live.timeline import Timeline
from daq.status import State
from firmware_sim.link import endpoints
from firmware_sim.simulator import Simulator
from tests.support import EXAMPLES, LOG, both_links, example, needs_pty, simulator, until


@pytest.mark.skipif(not shutil.which("mbpoll"), reason="mbpoll is not installed")
@both_links
def test_mbpoll_reads_it(listen):
    with simulator(read(LOG), listen) as sim:
        link = (
            ["-m", "rtu", "-b", "115200", "-P", "none", sim.port]
            if listen == "pty"
            else ["-p", sim.port.rpartition(":")[2], "127.0.0.1"]
        )
        output = subprocess.check_output(
            ["mbpoll", "-1", "-0", "-o", "5", "-t", "3", "-r", "1000", "-c", "10", *link], text=True
        )
    assert re.findall(r"\]:\s+(\d+)", output) == ["0", "1", "1", "1", "1", "250", "1061", "200", "0", "1152"]


def test_it_answers_any_read_inside_the_map_and_no_write():
    with (
        simulator(example("deep")) as sim,
        ModbusTcpClient("127.0.0.1", port=int(sim.port.rpartition(":")[2])) as client,
    ):
        assert client.read_input_registers(0, count=6).registers == [1, 5, 0, 1, 0, 1620]
        assert client.read_input_registers(1001, count=125).registers[::12] == list(range(1025, 1036))
        assert client.read_input_registers(13277, count=11).registers[0] == 1024
        assert [client.read_input_registers(address, count=2).exception_code for address in (15, 999, 13287)] == [
            2,
            2,
            2,
        ]
        assert client.write_register(0, 1).exception_code == 1


def test_present_values_move_between_records():
    timeline = Timeline(example().records)
    early, late = timeline.status(0.6), timeline.status(1.8)
    assert (early.state, early.records, early.load_step, early.load_n, early.half_turns) == (State.LOAD, 0, 1, 250, 0.5)
    assert late.depth_m == pytest.approx(3 * early.depth_m) and late.records == 0
    assert {timeline.status(t).state for t in range(0, 1400)} == set(State) - {State.IDLE, State.FAULT}


def test_examples_are_what_they_say_and_seeded():
    sand, clay, dense = (
        evaluate(read(EXAMPLES / f"{name}.csv")) for name in ("reclaimed-sand", "soft-clay", "dense-refusal")
    )
    assert all(result.sounding.synthetic for result in (sand, clay, dense))
    assert sand.assessment.pl_10m > 5 and clay.assessment.pl_10m == 0 and clay.soils.count("clay") > 20
    assert dense.depth_m < 6 and dense.sounding.records.half_turns[-1] > 50
    assert example.__wrapped__().records == example().records != example(seed=1).records


@pytest.mark.parametrize("has_pty", [pytest.param(True, marks=needs_pty), False])
def test_demo(sds, db, monkeypatch, has_pty):
    monkeypatch.setattr(endpoints, "HAS_PTY", has_pty)
    (result,) = sds("demo", "--speed", "max", "--headless", "--json").json
    assert (result["status"], result["depth_m"], result["synthetic"], result["rank"]) == ("complete", 10, True, "C")
    assert not db.exists()


@pytest.mark.skipif(not shutil.which("socat"), reason="socat is not installed")
def test_it_listens_on_a_serial_device(sds, tmp_path):
    ends = [tmp_path / "rig", tmp_path / "laptop"]
    with subprocess.Popen(["socat", *[f"pty,raw,echo=0,link={end}" for end in ends]]) as cable:
        try:
            until(lambda: all(end.exists() for end in ends))
            with simulator(example(segments=2), str(ends[0])):
                assert sds("acquire", "--port", ends[1], "--json").json[0]["depth_m"] == 0.5
        finally:
            cable.kill()


@pytest.mark.parametrize(("speed", "gained_s"), [(1, 10), (50, 2)])
def test_only_a_rig_at_real_pace_makes_up_for_a_stall(monkeypatch, speed, gained_s):
    sim = Simulator(example(), speed=speed)
    with sim._resources:
        sim.started_at = sim._moved_at = 100.0
        monkeypatch.setattr("firmware_sim.simulator.time", SimpleNamespace(monotonic=lambda: 110.0))
        sim._advance()
    assert sim.controller.time_s == pytest.approx(gained_s)
