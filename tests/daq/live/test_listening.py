"""Listening on a pty to pymodbus's own client, as the rig's panel. The rig is the simulator."""

import os
import select
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from pymodbus import FramerType, ModbusException
from pymodbus.client import ModbusTcpClient

from benchmarks.noisy_rigs import energies
from daq.errors import RigError
from daq.rig import description, probe
from daq.rig.link.transport import tcp_address
from firmware_sim.link import endpoints
from firmware_sim.link.modbus_server import ModbusServer
from firmware_sim.machine.controller import Controller
from firmware_sim.machine.plc import Plc
from tests.support import begin, example, finish, needs_pty, stored, until

pytestmark = needs_pty
LIVE = description.load("live")
LISTEN = description.parse(LIVE.text.replace("[modbus]", "[modbus]\nlisten = true"))
LOG = example(segments=2)


@contextmanager
def tapped(blocks=((1, 7), (8, 8)), pause_s=0.002, step_s=0.05):
    """A master and a slave, whose every byte also reaches a pty. Gives that port, and what is written to it."""
    rig, wire, tap, stop = (
        Controller(LOG.records),
        endpoints.Tcp("127.0.0.1", 0),
        endpoints.Pty(False),
        threading.Event(),
    )
    slave, written = ModbusServer(Plc(rig, LIVE.profile).read, 1, tcp=False), []

    def serve():
        while not stop.is_set():
            for peer, data in wire.receive(0.01):
                written.extend(data for _peer, data in tap.receive(0))
                for exchange in slave.handle(peer, data):
                    wire.send(exchange.reply, peer)
                    tap.send(exchange.request + exchange.reply)

    def poll():
        with ModbusTcpClient("127.0.0.1", port=tcp_address(wire.port)[1], framer=FramerType.RTU, timeout=0.2) as panel:
            while not stop.wait(pause_s):
                with suppress(ModbusException):
                    for address, count in blocks:
                        panel.read_input_registers(address, count=count)
                    panel.write_register(3, 7)
                rig.time_s += step_s * tap.listened_to

    threads = [threading.Thread(target=each) for each in (serve, poll)]
    for each in threads:
        each.start()
    try:
        yield tap.port, written
    finally:
        stop.set()
        for each in threads:
            each.join()
        wire.close()
        tap.close()


@contextmanager
def in_step():
    """The same slave, to be polled. Its time passes by requests, so a busy machine misses nothing."""
    rig, wire, stop = Controller(LOG.records), endpoints.Tcp("127.0.0.1", 0), threading.Event()
    slave = ModbusServer(Plc(rig, LIVE.profile).read, 1, tcp=True)

    def serve():
        while not stop.is_set():
            for peer, data in wire.receive(0.01):
                for exchange in slave.handle(peer, data):
                    wire.send(exchange.reply, peer)
                    rig.time_s += 0.06

    (thread := threading.Thread(target=serve)).start()
    try:
        yield wire.port
    finally:
        stop.set()
        thread.join()
        wire.close()


class At:
    def __init__(self, port):
        self.port = port


def test_it_gives_the_records_that_polling_gives_and_writes_nothing(db):
    with tapped() as (port, written):
        assert finish(begin(db, At(port), "heard", LISTEN)).error is None
    with in_step() as port:
        finish(begin(db, At(port), "polled", LIVE))
    heard, polled = (stored(db, name).records for name in ("heard", "polled"))
    assert written == []
    assert [(r.segment, r.phase) for r in heard] == [(r.segment, r.phase) for r in polled]
    assert energies(polled) == pytest.approx(energies(LOG.records), rel=0.02)
    # So fast a panel has no pause between its rounds, and a sample may take its two blocks from different ones.
    assert energies(heard) == pytest.approx(energies(LOG.records), rel=0.04)


def test_the_witness_would_see_a_byte():
    with tapped() as (port, written), Path(port).open("r+b", buffering=0) as line:
        select.select([line], [], [], 10)
        os.write(line.fileno(), b"x")
        until(lambda: written)
    assert b"x" in b"".join(written)


def test_a_channel_that_the_panel_leaves_out_is_named(db):
    with tapped([(1, 9), (11, 5)]) as (port, _written):
        error = finish(begin(db, At(port), rig=LISTEN, connect_s=0.1)).error
    assert isinstance(error, RigError) and "does not ask for torque," in str(error)


def test_a_slow_panel_rings_and_probe_listens_in_place_of_asking(db):
    with tapped(pause_s=0.15) as (port, written):
        acquisition = begin(db, At(port), rig=LISTEN)
        (alert,) = until(lambda: [each for each in acquisition.snapshot.alerts if each.code == "asked_seldom"])
        acquisition.stop()
        finish(acquisition)
        report = probe.probe(port, description.load().profile, 0.3)
    assert "torque" in alert.message and written == []
    assert report.as_dict()["listen"] and not report.fit
    assert all(words in " ".join(report.findings) for words in ("listen = true", "panel asks too seldom"))
