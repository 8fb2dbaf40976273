"""Answering Modbus requests. pymodbus frames them; its own servers give no way to damage or delay a reply."""

import logging
import struct
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU

from daq.rig.reference_map import to_bytes

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, BUSY = 1, 2, 3, 6
NO_PATH, NO_TARGET = 0x0A, 0x0B
Registers = Callable[[str, int, int], list[int] | None]


class Exchange(NamedTuple):
    request: bytes
    reply: bytes
    busy: bytes
    """The exception frame that would turn this request away."""


class ModbusServer:
    """Serves reads from ``registers`` and refuses every other function.

    It answers to ``units``: by default its own id, and 255 on TCP. ``gateway`` gives the exception code, if any,
    with which a gateway answers in place of a unit.
    """

    def __init__(
        self,
        registers: Registers,
        device_id: int,
        tcp: bool,
        units: Collection[int] = (),
        gateway: Callable[[int], int | None] = lambda _unit: None,
    ) -> None:
        self._registers, self._gateway = registers, gateway
        self._units = units or {device_id, 255 if tcp else device_id}
        self._framer = (FramerSocket if tcp else FramerRTU)(DecodePDU(True))
        self._unfinished: dict[object, bytes] = {}
        self.functions_seen: set[int] = set()

    def forget(self) -> None:
        """Drop half-received requests, as a controller does when the line goes quiet."""
        self._unfinished.clear()

    def handle(self, peer: object, data: bytes) -> Iterator[Exchange]:
        """Answer each whole request among the bytes received so far."""
        data = self._unfinished.pop(peer, b"") + data
        while data:
            used, device, transaction, pdu = self._framer.decode(data)
            if not used:
                self._unfinished[peer] = data[-300:]
                return
            request, data = data[:used], data[used:]
            if pdu and ((code := self._gateway(device)) or device in self._units):
                self.functions_seen.add(pdu[0])
                answer = bytes([pdu[0] | 0x80, code]) if code else self._answer(pdu)
                busy = bytes([pdu[0] | 0x80, BUSY])
                yield Exchange(request, *(self._framer.encode(body, device, transaction) for body in (answer, busy)))

    def _answer(self, pdu: bytes) -> bytes:
        function = pdu[0]
        if function not in (3, 4):
            return bytes([function | 0x80, ILLEGAL_FUNCTION])
        address, count = struct.unpack(">HH", pdu[1:]) if len(pdu) == 5 else (0, 0)
        if not 1 <= count <= 125:
            return bytes([function | 0x80, ILLEGAL_VALUE])
        registers = self._registers("input" if function == 4 else "holding", address, count)
        return (
            bytes([function | 0x80, ILLEGAL_ADDRESS])
            if registers is None
            else bytes([function, 2 * count]) + to_bytes(registers)
        )
