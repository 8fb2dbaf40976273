"""The link against controllers that hold it to the Modbus specifications."""

import os
import select
import socket
import struct
import threading
import time
from contextlib import closing, contextmanager, suppress

import numpy as np
import pytest
from pymodbus.framer import FramerRTU

from benchmarks.faults import plc_at_9600
from daq.errors import SdsError
from daq.rig import description as profile
from daq.rig.link import transport
from daq.rig.link.channels import Lines, Registers
from daq.rig.link.lines import compose
from daq.rig.link.modbus import ModbusLink, NoReply, Refused
from daq.rig.link.transport import LinkError
from daq.store import Store
from tests.support import TCP, begin, both_links, example, finish, needs_pty, simulator, stored, until

SHORT = example(segments=2)


def rig_at(more="", **addresses):
    """32-bit channels at these addresses."""
    units = {"torque": "Nm", "load": "N", "depth": "mm", "turns": "turns"}
    channels = [
        f'{name} = {{ address = {at}, type = "u32", unit = "{units[name]}" }}' for name, at in addresses.items()
    ]
    return profile.parse("\n".join(['kind = "live"', more, "[channels]", *channels])).profile


APART = {"torque": 100, "load": 110, "depth": 120, "turns": 130}
OWN_ADDRESSES = {name: [at, at + 1] for name, at in APART.items()}


@contextmanager
def slave(rig, behave):
    """An RTU slave apart from the simulator, each of whose registers holds its own address.

    ``behave(number, address, count, send)`` answers with ``send()``, or ``send(exception)``.
    """
    master, other = os.openpty()
    asked, stop = [], threading.Event()

    def serve():
        while not stop.is_set():
            if select.select([master], [], [], 0.01)[0]:
                device, function, address, count = struct.unpack(">BBHH2x", os.read(master, 8))
                data = struct.pack(f">BBB{count}H", device, function, 2 * count, *range(address, address + count))

                def send(exception=0, data=data):
                    frame = bytes([data[0], data[1] | 0x80, exception]) if exception else data
                    os.write(master, frame + FramerRTU.compute_CRC(frame).to_bytes(2))

                asked.append((address, count))
                behave(len(asked), address, count, send)

    thread = threading.Thread(target=serve)
    with closing(transport.connect(os.ttyname(other), rig.serial)) as line:
        line.open()
        thread.start()
        try:
            yield Registers(ModbusLink(line, rig), rig), asked
        finally:
            stop.set()
            thread.join()
            os.close(master)
            os.close(other)


def samples(db):
    with Store(db) as store:
        return store.samples(stored(db)) if stored(db) else []


PATIENT = "[modbus]\ntimeout_s = 5"


@both_links
def test_a_plc_that_refuses_the_registers_between_its_values(db, listen):
    rig = plc_at_9600(10)
    with simulator(SHORT, listen, "sparse", "strict", seconds=20, rig=rig) as sim:
        acquisition = begin(db, sim, rig=rig)
        until(lambda: len(samples(db)) > 20)
        acquisition.stop()
        assert finish(acquisition).error is None
    assert {sample.load_n for sample in samples(db)} <= set(SHORT.records.load_n) and samples(db)[-1].depth_m > 0


@needs_pty
@pytest.mark.parametrize(
    ("refuses", "code", "blocks"),
    [
        (lambda at, count: at <= 115 < at + count, 2, {(100, 12), (120, 12)}),
        (lambda at, count: at <= 125 < at + count, 2, {(100, 22), (130, 2)}),
        (lambda at, count: count > 11, 3, {(100, 2), (110, 2), (120, 2), (130, 2)}),
    ],
)
def test_a_block_is_split_only_where_it_must_be_and_only_once(refuses, code, blocks):
    with slave(rig_at(PATIENT, **APART), lambda _n, at, n, send: send(code * refuses(at, n))) as (registers, asked):
        assert registers.words() == OWN_ADDRESSES
        asked.clear()
        assert registers.words() == OWN_ADDRESSES and set(asked) - {(100, 1)} >= blocks
        assert registers.requests == len(blocks) and not any(refuses(*request) for request in asked)


@needs_pty
@pytest.mark.parametrize(("code", "times"), [*((2, times) for times in range(1, 8)), (4, 7), (5, 7), (6, 7), (11, 7)])
def test_a_passing_refusal_leaves_no_split(code, times):
    with slave(rig_at(PATIENT, **APART), lambda n, _at, _count, send: send(code * (n <= times))) as (registers, asked):
        for _poll in range(4):
            with suppress(Refused):
                registers.words()
        assert registers.words() == OWN_ADDRESSES and registers.requests == 1
        assert code == 2 or set(asked) == {(100, 32)}


@needs_pty
@pytest.mark.parametrize("in_order", [True, False], ids=["in order", "overtaken"])
def test_a_late_reply_is_never_taken_for_another_block(in_order):
    rig = rig_at(torque=100, load=200, depth=300, turns=400)  # four replies that look alike
    held, good = [], 0

    def behave(number, _address, _count, send):
        if in_order:
            time.sleep(0.12 * (number % 23 in (9, 10, 11)))
        elif number % 23 == 9:
            return held.append(send)
        elif held and number % 23 == 12:
            held.pop()()
        return send()

    with slave(rig, behave) as (registers, asked):
        while len(asked) < 100:
            with suppress(LinkError):
                assert [words[0] for words in registers.words().values()] == [100, 200, 300, 400]
                good += 1
    assert good


@needs_pty
@pytest.mark.parametrize("baud", [9600, 115200])
def test_a_slave_that_needs_silence_before_each_frame(db, baud):
    rig = profile.parse(f'kind = "reference"\n[serial]\nbaudrate = {baud}\n')
    with simulator(SHORT, "pty", "strict", rig=rig) as sim:
        finish(begin(db, sim, rig=rig))
    assert stored(db).records == SHORT.records and not sim.habits.ignored


@pytest.mark.parametrize(
    ("keys", "ms"), [({"baudrate": 9600}, 4.01), ({"baudrate": 19200}, 2.005), ({"baudrate": 38400}, 1.75)]
)
def test_the_length_of_that_silence(keys, ms):
    assert profile.Serial(**keys).frame_gap_s * 1000 == pytest.approx(ms, abs=0.001)


@needs_pty
@pytest.mark.parametrize("apart", [2, 10], ids=["one block", "split"])
def test_one_lost_reply_at_9600_baud_does_not_cost_the_time_out(db, apart):
    rig = profile.parse(plc_at_9600(apart).text + "[modbus]\ntimeout_s = 10\n")
    real_pace = SHORT.records.time_s[-1]
    with simulator(SHORT, "pty", "wire", "strict", "sparse", "lost_once:0.02", seconds=real_pace, rig=rig) as sim:
        acquisition = begin(db, sim, rig=rig)
        until(lambda: sim.line.struck)
        before = len(samples(db))
        until(lambda: len(samples(db)) > before + 3)
        acquisition.stop()
        finish(acquisition)
    assert sim.line.struck == {"lost_once": 1} and np.diff([sample.time_s for sample in samples(db)]).max() < 10


@both_links
def test_a_port_that_goes_quiet_is_reopened(db, listen):
    with simulator(SHORT, listen, "quiet:0.3", seconds=0.6) as sim:
        assert finish(begin(db, sim)).error is None
    assert stored(db).records == SHORT.records


@both_links
def test_a_text_rig_that_reboots_and_leaves_the_link_half_open(db, listen):
    rig = profile.load("text")
    with simulator(SHORT, listen, "quiet:0.5", seconds=1, rig=rig) as sim:
        assert finish(begin(db, sim, rig=rig)).error is None
    assert samples(db)[-1].depth_m == pytest.approx(0.5)


def test_no_line_is_lost_to_reopening_while_a_text_rig_idles(monkeypatch):
    text = profile.load("text").profile
    rig = text.model_copy(update={"text": profile.Text(timeout_s=0.4)})  # nothing marks the start of a line
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        closing(transport.connect(f"tcp://127.0.0.1:{server.getsockname()[1]}", rig.serial)) as line,
    ):
        lines = Lines(line, rig)
        for silence_s in (-1, 60):  # reopen once
            monkeypatch.setattr(transport, "_SILENCE_S", silence_s)
            with pytest.raises(NoReply):
                lines.read()
        with server.accept()[0], server.accept()[0] as second:
            second.sendall(b"1234,1,5,250,9,2\r\n")
            assert lines.read()[0]["clock"] == 1234


@pytest.mark.parametrize("first", [b"0,9,2*4F\r\n", b"\n", b""], ids=["mid-line", "at its end", "between lines"])
def test_joining_a_text_rig_is_no_damage_but_a_later_bad_line_is(first):
    rig = profile.load("text").profile
    good = compose(["1234", "1", "5", "250", "9", "2"], rig.text)
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        closing(transport.connect(f"tcp://127.0.0.1:{server.getsockname()[1]}", rig.serial)) as line,
    ):
        line.open()
        lines = Lines(line, rig)
        with server.accept()[0] as controller:
            controller.sendall(first + good)
            assert (len(lines.read()), lines.dropped) == (1, 0)
            controller.sendall(good[9:] + good)
            assert (len(lines.read()), lines.dropped) == (1, 1)


@both_links
def test_a_controller_slower_than_the_default_time_out_is_waited_for(listen):
    rig = profile.load()
    with (
        simulator(SHORT, listen, "slow:0.4", rig=rig) as sim,
        closing(transport.connect(sim.port, rig.profile.serial)) as line,
    ):
        link = ModbusLink(line, rig.profile)
        assert [link.read(address, 1) for address in (0, 1, 0)] == [[1], [5], [1]]
        assert listen != TCP or sim.endpoint.connections == 1


@pytest.mark.parametrize("fault", ["exception:0.3", "gateway:0.3", "lost:0.1"])
def test_the_tcp_connection_is_kept(db, fault):
    with simulator(SHORT, TCP, fault, seconds=0.5) as sim:
        finish(begin(db, sim))
    assert stored(db).records == SHORT.records and sim.endpoint.connections == 1


def test_exceptions_are_not_silence(monkeypatch):
    monkeypatch.setattr(transport, "_SILENCE_S", 0)
    rig = profile.load()
    with simulator(SHORT, TCP, "gateway:1") as sim, closing(transport.connect(sim.port, rig.profile.serial)) as line:
        link, end = ModbusLink(line, rig.profile), time.monotonic() + 0.6
        while time.monotonic() < end:
            with pytest.raises(Refused, match="0B"):
                link.read(0, 1)
    assert sim.endpoint.connections == 1


def test_device_id_0_is_for_tcp(db):
    rig = profile.parse('kind = "reference"\n[modbus]\ndevice_id = 0\n')
    with simulator(SHORT, TCP, "unit_0") as sim:
        finish(begin(db, sim, rig=rig))
        assert stored(db).records == SHORT.records
        sim.port = str(db.with_name("serial"))
        with pytest.raises(SdsError, match="broadcast"):
            begin(db, sim, "p2", rig=rig)
