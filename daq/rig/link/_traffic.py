"""What is on a line before we send anything: nothing, another master, or a controller that prints."""

import re
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from daq.rig.description import Serial
from daq.rig.link import transport
from daq.rig.link._frames import Conversation
from daq.rig.link.transport import LinkError, PortError
from daq.words.i18n import _

BAUD_RATES = (115200, 9600, 19200, 38400, 57600)
_LISTEN_S, _PATIENT_S = 1.2, 2.5  # a panel asks at least once a second
_ENOUGH, _STRAY_BYTES = 3, 8


class Traffic(NamedTuple):
    serial: Serial
    devices: list[int]
    """Those whose registers another master reads, the busiest first."""
    lines: list[bytes]
    """Or else some whole lines of text."""


def _listen(port: str, serial: Serial, patient: bool) -> tuple[Traffic | None, int]:
    """With the count of bytes heard."""
    talk, devices, heard, lines = Conversation(), Counter[int](), b"", list[bytes]()
    with closing(transport._tap(port, serial)) as line:
        line.open_patiently(_PATIENT_S * patient)
        began = time.monotonic()
        while time.monotonic() < began + _LISTEN_S * (1 + bool(talk.requests)) and len(lines) < 4 * _ENOUGH:
            heard += (data := line.read())
            devices.update(each.device for each in talk.hear(data))
            lines = re.findall(rb"(?<=[\r\n])[ -~\t]*[0-9][ -~\t]*(?=[\r\n])", heard[-4000:])
            if devices.total() >= 6 * _ENOUGH:
                break
    if talk.requests > 1 or devices:
        return Traffic(serial, [device for device, _count in devices.most_common()], []), len(heard)
    printed = len(lines) >= _ENOUGH and 2 * sum(map(len, lines)) > len(heard[-4000:])
    return Traffic(serial, [], lines) if printed else None, len(heard)


def overhear(port: str, first: Serial, trying: Callable[[str], object] = str) -> Traffic | None:
    """None if the line is quiet. At a wrong baud rate traffic still shows, as garbage, and then others are tried.

    Raises :class:`LinkError` if it is busy and cannot be made out: we must not talk over it.
    """
    settings = [(first.parity, first.baudrate)]
    if not transport.tcp_address(port):
        settings += [(parity, baud) for parity in ("N", "E", "O") for baud in (*BAUD_RATES, 4800)]
    quiet = 0
    for attempt, (parity, baud) in enumerate(dict.fromkeys(settings)):
        trying(_("Listening on {port}", port=f"{port} {baud} {parity}" if attempt else port))
        try:
            found, count = _listen(port, first.model_copy(update={"parity": parity, "baudrate": baud}), not attempt)
        except PortError:
            if not attempt:
                raise
            continue
        quiet += count < _STRAY_BYTES
        if found or (quiet and quiet >= attempt):
            return found
    raise LinkError(
        _(
            "Something is sending on {port}, and is neither Modbus RTU nor lines of text at any usual setting. Nothing "
            "was sent. Swap A and B, or unplug the other master.",
            port=port,
        )
    )
