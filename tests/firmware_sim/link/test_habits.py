"""The simulator's strict habits, seen by clients other than our own."""

import pytest
import serial
from pymodbus.client import ModbusTcpClient

from benchmarks.faults import plc_at_9600
from daq.rig import description as profile
from tests.support import TCP, example, needs_pty, simulator

VERSION = bytes.fromhex("01 04 0000 0001 31CA")


def client(sim):
    return ModbusTcpClient("127.0.0.1", port=int(sim.port.rpartition(":")[2]), retries=0)


def test_sparse_refuses_the_registers_between_channels():
    with simulator(example(), TCP, "sparse", rig=plc_at_9600(10)) as sim, client(sim) as master:
        codes = [master.read_holding_registers(at, count=n).exception_code for at, n in [(100, 2), (100, 3), (105, 1)]]
    assert codes == [0, 2, 2]


@pytest.mark.parametrize(
    ("fault", "codes"), [("gateway", [0, 11]), ("gateway:1", [11, 11]), ("no_path", [0, 10]), ("no_path:1", [10, 10])]
)
def test_a_gateway_answers_for_a_device_that_does_not(fault, codes):
    with simulator(example(), TCP, fault) as sim, client(sim) as master:
        assert [master.read_input_registers(0, device_id=unit).exception_code for unit in (1, 9)] == codes


@needs_pty
def test_strict_ignores_a_request_that_follows_a_reply_at_once():
    rig = profile.parse('kind = "reference"\n[serial]\nbaudrate = 300\n')  # 3.5 characters are 128 ms
    with simulator(example(), "pty", "strict", rig=rig) as sim, serial.Serial(sim.port, timeout=0.5) as line:
        replies = [line.write(VERSION) and line.read(7)[:5] for _request in range(3)]
    assert replies == [b"\1\4\2\0\1", b"", b"\1\4\2\0\1"] and sim.habits.ignored == 1


def test_a_habit_that_cannot_apply_is_refused(sds):
    assert sds("sim", "--listen", "pty", "--fault", "gateway").refused("gateway", "TCP")
    assert sds("sim", "--listen", TCP, "--profile", "text", "--fault", "slow").refused("slow", "Modbus")
