"""One Modbus request and its reply, over RTU or TCP."""

import logging
import random
import time
from typing import NamedTuple

from pymodbus import FramerType, ModbusException
from pymodbus.client.base import ModbusBaseSyncClient
from pymodbus.transport import CommParams, CommType

from daq.rig.description import RigProfile
from daq.rig.link.transport import TcpTransport, Transport

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # its faults reach the user as ours

USB_DELAY_S = 0.02  # an FTDI adapter holds bytes back for up to 16 ms
_SPARE_GAP_S = 0.0005  # the slave's timer is not ours


class Request(NamedTuple):
    table: str
    address: int
    registers: int

    @property
    def shape(self) -> tuple[str, int]:
        """All that an RTU reply tells of the request that it answers."""
        return self.table, self.registers


class Outcome(NamedTuple):
    """With neither ``registers`` nor an ``exception`` code, there was no usable reply."""

    registers: list[int] | None
    exception: int | None
    heard: bool
    """Whether anything came, other than an echo."""
    took_s: float


class Client(ModbusBaseSyncClient):
    """pymodbus's synchronous client on our transport.

    Its own serial and TCP clients hide why a port would not open, poll the port each millisecond, leave no silence
    before a frame, and can drop the start of a reply when skipping an echo.
    """

    def __init__(self, transport: Transport, profile: RigProfile) -> None:
        self._transport, self._profile, self.tcp = transport, profile, isinstance(transport, TcpTransport)
        self.echoed = False
        """Whether a request has ever come back."""
        self._frame, self._answered, self._heard = b"", False, False
        self._sent_at = self._took_s = self._wait_s = self._linger_s = 0.0
        parameters = CommParams(comm_type=CommType.SERIAL, timeout_connect=profile.modbus.timeout_s)
        super().__init__(FramerType.SOCKET if self.tcp else FramerType.RTU, 0, parameters, None, None, None)
        self.transaction.next_tid = random.randrange(60000)  # an earlier client may have used this connection

    def wire_s(self, request: Request) -> float:
        """How long the request and its reply take to cross the line."""
        return 0.0 if self.tcp else (13 + 2 * request.registers) * self._profile.serial.character_s

    def exchange(self, request: Request, wait_s: float, linger_s: float = 0.0) -> Outcome:
        """Ask once, and wait ``wait_s`` for the reply. It is void if a second like it comes within ``linger_s``."""
        self._wait_s, self._linger_s = wait_s, linger_s
        read = self.read_input_registers if request.table == "input" else self.read_holding_registers
        try:
            reply = read(request.address, count=request.registers, device_id=self._profile.modbus.device_id)
        except ModbusException:
            return Outcome(None, None, self._heard, self._took_s)
        if reply.isError():
            return Outcome(None, reply.exception_code, True, self._took_s)
        return Outcome(
            list(reply.registers) if len(reply.registers) == request.registers else None, None, True, self._took_s
        )

    def connect(self) -> bool:
        self._transport.open()
        return True

    def send(self, request: bytes, addr: tuple | None = None) -> int:
        self._frame, self._answered = request, False
        self._heard = self._transport.settle(self._profile.serial.frame_gap_s + _SPARE_GAP_S)
        self._transport.write(request)
        self._sent_at = time.perf_counter()
        return len(request)

    def recv(self, size: int | None) -> bytes:
        """Give pymodbus exactly one frame with the head that the request calls for, or nothing."""
        if self._answered:
            return b""
        self._answered = True
        heard, frames, wait_s = b"", list[bytes](), self._wait_s
        while True:
            overdue = time.perf_counter() - self._sent_at > wait_s  # seen before reading, in case we were held up
            data = self._transport.read()
            elapsed_s = time.perf_counter() - self._sent_at
            if data and (body := self._without_echo(heard := heard + data)):
                self._heard = True
                if not frames:
                    self._took_s = elapsed_s
                frames = self._frames(body)
                # Do not talk over a reply that is still arriving.
                wait_s = min(max(wait_s, elapsed_s + USB_DELAY_S), self._wait_s + self._profile.modbus.timeout_s)
            if overdue or (frames and elapsed_s >= self._linger_s):
                return frames[0] if len(frames) == 1 else b""

    def _without_echo(self, heard: bytes) -> bytes:
        echo, came_back = self._profile.serial.echo, heard.startswith(self._frame)
        self.echoed = self.echoed or came_back
        if self._frame.startswith(heard):
            return b""
        return heard[len(self._frame) :] if came_back or (echo and not self.tcp) else heard

    def _frames(self, body: bytes) -> list[bytes]:
        """The whole frames that could answer the request. pymodbus checks the CRC."""
        device, function, *_address, _high, count = self._frame[6:] if self.tcp else self._frame[:-2]
        heads = {bytes([device, function, 2 * count]): 3 + 2 * count, bytes([device, function | 0x80]): 3}
        if self.tcp:
            sizes = {self._frame[:4] + size.to_bytes(2) + head: size + 6 for head, size in heads.items()}
        else:
            sizes = {head: size + 2 for head, size in heads.items()}
        frames = []
        while found := [(body.find(head), size) for head, size in sizes.items() if head in body]:
            start, size = min(found)
            if len(body) < start + size:
                break
            frames.append(body[start : start + size])
            body = body[start + size :]
        return frames[:1] if self.tcp else frames
