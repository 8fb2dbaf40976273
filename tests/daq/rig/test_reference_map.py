"""Exact bytes, worked out from the register table."""

import socket
import threading

import pytest

from daq.rig import reference_map
from daq.rig.link import transport
from daq.rig.link.modbus import ModbusLink
from daq.status import RigStatus, State
from estimators.readings.records import Record
from tests.support import QUICK

STATUS = [1, 2, 0, 7, 1, 2, 7, 41248, 1000, 0, 65386, 0, 1234, 20, 1, 0]
RECORD = [1, 1, 7, 20, 2, 1000, 3250, 835, 65535, 65531, 0, 1500]


def test_status_block():
    status = RigStatus(State.RUNOUT, 0, 7, 65538, 5.0, 1000, 0, -1.5, 12.34, 20, 65536)
    assert reference_map.decode_status(STATUS) == status and reference_map.encode_status(status) == STATUS


def test_record():
    record = Record(65537, 20, 2, 1000, 32.5, 8.35, -0.05, 1.5)
    assert reference_map.decode_records(RECORD) == [(7, record)] and reference_map.encode_record(record, 7) == RECORD
    assert [reference_map.record_address(k) for k in (1, 2, 1024, 1025)] == [1000, 1012, 13276, 1000]


class Wire(transport.Transport):
    """Gives its answer one byte at a time, as a slow line does."""

    def __init__(self, answer):
        super().__init__("wire")
        self.answer, self.sent = list(answer), b""

    def read(self):
        return bytes([self.answer.pop(0)]) if self.answer else b""

    def write(self, data):
        self.sent += data

    open = close = settle = lambda *_: None


REQUEST, REPLY = bytes.fromhex("01 04 0000 0001 31ca"), bytes.fromhex("01 04 02 0001 78f0")


@pytest.mark.parametrize("before", [b"", REQUEST, b"\x00\xff\x01"], ids=["clean", "echo", "noise"])
def test_rtu_request_and_reply(before):
    wire = Wire(before + REPLY)
    assert ModbusLink(wire, QUICK.profile).read(0, 1) == [1] and wire.sent == REQUEST


@pytest.mark.parametrize("answer", [b"", REQUEST, REPLY[:-1], REPLY[:-1] + b"\x00", bytes.fromhex("01 84 02 c2c1")])
def test_a_bad_reply_is_an_error(answer):
    with pytest.raises(transport.LinkError):
        ModbusLink(Wire(answer), QUICK.profile).read(0, 1)


def test_tcp_request_and_reply():
    heard = []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def answer():
            with server.accept()[0] as client:
                heard.append(client.recv(99))
                client.sendall(heard[0][:4] + bytes.fromhex("0007 01 03 04 4120 0000"))

        threading.Thread(target=answer, daemon=True).start()
        line = transport.connect(f"tcp://127.0.0.1:{server.getsockname()[1]}", QUICK.profile.serial)
        patient = QUICK.profile.model_copy(update={"modbus": QUICK.profile.modbus.model_copy(update={"timeout_s": 10})})
        assert ModbusLink(line, patient).read(100, 2, "holding") == [0x4120, 0]
        line.close()
    assert heard[0][2:] == bytes.fromhex("0000 0006 01 03 0064 0002")
