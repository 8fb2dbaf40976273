"""The serial adapters on this machine."""

import os
from contextlib import suppress
from typing import NamedTuple, Self

from serial.tools import list_ports


class Port(NamedTuple):
    port: str
    description: str
    serial_number: str | None


def find() -> list[Port]:
    """USB adapters first."""
    found = sorted(list_ports.comports(), key=lambda port: (port.vid is None, port))
    return [
        Port(
            port.device,
            " ".join(dict.fromkeys(filter(None, [port.description.replace("n/a", ""), port.manufacturer]))),
            port.serial_number,
        )
        for port in found
    ]


class _Usb(NamedTuple):
    device: str
    model: tuple[int, int | None]
    serial_number: str | None
    location: str | None

    def resembles(self, other: "_Usb") -> bool:
        """The sockets of a multi-port adapter share a serial number, and differ in how their location ends."""
        ends = {each.location.rpartition(".")[2] for each in (self, other) if each.location and ":" in each.location}
        return (self.model, self.serial_number) == (other.model, other.serial_number) and len(ends) < 2


def _usb_ports() -> list[_Usb]:
    with suppress(OSError, TypeError, ValueError):  # pyserial trips over an adapter that goes while it is listed
        return [
            _Usb(port.device, (port.vid, port.pid), port.serial_number or None, port.location)
            for port in list_ports.comports()
            if port.vid is not None
        ]
    return []


def _is_named(usb: _Usb, port: str) -> bool:
    return usb.device.upper() in (port.upper().removeprefix("\\\\.\\"), os.path.realpath(port).upper())


class Adapter:
    """One USB adapter, whatever name the system gives it.

    It is known by its VID:PID and serial number. Cheap adapters have no serial number, or all the same one, so once
    a look-alike has been seen beside it, it is known only in its own USB socket.
    """

    def __init__(self, usb: _Usb, present: list[_Usb]) -> None:
        self._usb = usb
        self._has_twin = sum(map(usb.resembles, present)) > 1

    @classmethod
    def at(cls, port: str) -> Self | None:
        """The adapter that has this name now; None if the port is not on USB."""
        present = _usb_ports()
        return next((cls(usb, present) for usb in present if _is_named(usb, port)), None)

    def locate(self, port: str) -> str | None:
        """Its name now: ``port`` unless it is seen elsewhere, and None if another adapter has taken that name."""
        present = _usb_ports()
        alike = list(filter(self._usb.resembles, present))
        self._has_twin = self._has_twin or len(alike) > 1
        if self._has_twin and self._usb.location:
            alike = [usb for usb in alike if usb.location == self._usb.location]
        elif self._has_twin:
            alike = [usb for usb in alike if _is_named(usb, port)]
        if len(alike) != 1:
            return None if any(_is_named(usb, port) for usb in present) else port
        self._usb = alike[0]
        return port if _is_named(self._usb, port) else self._usb.device
