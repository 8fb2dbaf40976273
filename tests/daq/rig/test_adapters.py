"""Serial adapters that move or are busy. The list of ports and what Windows raises are stubbed."""

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

from daq.disk import locks
from daq.rig import description as profile
from daq.rig.link import ports, transport
from daq.rig.link.transport import PortBusy, PortError
from tests.support import begin, count, example, finish, needs_pty, simulator, stored, until


def usb(device, serial_number=None, location=None, pid=0x6001):
    port = ListPortInfo(device, True)
    port.vid, port.pid, port.serial_number, port.location = 0x0403, pid, serial_number, location
    return port


@pytest.fixture
def present(monkeypatch):
    listed = []
    monkeypatch.setattr(ports.list_ports, "comports", lambda: list(listed))
    return listed


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ([usb("COM3", "A")], [usb("COM4", "B"), usb("COM7", "A")], "COM7"),
        ([usb("COM3", "A")], [usb("COM4", "B")], "COM3"),
        ([usb("COM3", "A")], [usb("COM3", "B")], None),
        ([usb("COM3", "A"), usb("COM4", "B")], [usb("COM3", "B"), usb("COM4", "A")], "COM4"),
        ([usb("COM3", None, "1-1")], [usb("COM7", None, "1-2")], "COM7"),
        ([usb("COM3", None, "1-1")], [usb("COM7", None, "1-1", pid=1)], "COM3"),
        ([usb("COM3", None, "1-1")], [usb("COM7", None, "1-2"), usb("COM8", None, "1-3")], "COM3"),
        ([usb("COM3", None, "1-1"), usb("COM4", None, "1-2")], [usb("COM4", None, "1-2")], "COM3"),
        (
            [usb("COM3", "0", "1-1"), usb("COM4", "0", "1-2")],
            [usb("COM4", "0", "1-2"), usb("COM7", "0", "1-1")],
            "COM7",
        ),
        ([usb("COM3"), usb("COM4")], [usb("COM4")], "COM3"),
        (
            [usb("COM3", "A", "1-1:x.1"), usb("COM4", "A", "1-1:x.0")],
            [usb("COM7", "A", "1-2:x.0"), usb("COM8", "A", "1-2:x.1")],
            "COM8",
        ),
    ],
)
def test_an_adapter_is_followed_and_never_mistaken(present, before, after, expected):
    present[:] = before
    adapter = ports.Adapter.at("com3")
    present[:] = after
    assert adapter.locate("COM3") == expected


@needs_pty
def test_a_sounding_goes_on_at_the_new_name_once_no_other_sds_has_it(db, present):
    log = example(segments=4)
    with simulator(log, "pty", seconds=1000) as old, simulator(log, "pty") as new:
        present[:] = [usb(old.port, "A")]
        old.controller.time_s = 30
        acquisition = begin(db, old)
        until(lambda: count(acquisition))
        with transport.claim(new.port):
            present[:] = [usb(new.port, "A")]
            old.stop()
            until(lambda: "another sds" in acquisition.snapshot.detail)
            assert new.started_at is None
        assert finish(acquisition).error is None
    assert (stored(db).records, stored(db).port) == (log.records, new.port)
    assert any(new.port in alert.message for alert in acquisition.snapshot.alerts)
    assert not locks.is_claimed(transport.port_key(new.port))


def windows(monkeypatch, text):
    def refuse(*_arguments, **_keywords):
        raise serial.SerialException(text)

    monkeypatch.setattr(serial, "Serial", refuse)
    return transport.connect("COM3", profile.Serial())


@pytest.mark.parametrize("cause", ["Access is denied.", "アクセスが拒否されました。"])
def test_a_busy_com_port_is_not_a_cable_fault(monkeypatch, sds, cause):
    windows(monkeypatch, f"could not open port 'COM3': PermissionError(13, '{cause}', None, 5)")
    monkeypatch.setattr(transport, "_JUST_CLOSED_S", 0)
    assert sds("acquire", "--port", "COM3").refused("COM3 is in use")


@pytest.mark.parametrize(
    "text",
    [
        "could not open port 'COM3': FileNotFoundError(2, 'It is gone.', None, 2)",
        "ClearCommError failed (PermissionError(13, 'It is gone.', None, 5))",
    ],
)
def test_a_com_port_that_has_gone_is_not_busy(monkeypatch, text):
    with pytest.raises(PortError, match=r"reached: It is gone\. Check the cable") as caught:
        windows(monkeypatch, text).open()
    assert not isinstance(caught.value, PortBusy)
