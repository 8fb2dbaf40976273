"""Bytes to and from a serial port or a TCP socket."""

import errno
import os
import re
import socket
import threading
import time
from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import serial

from daq.disk import locks
from daq.errors import RigError, SdsError, os_cause
from daq.rig.description import Serial
from daq.rig.link.ports import Adapter
from daq.words.i18n import _

_SERIAL_WAIT_S, _TCP_WAIT_S = 0.005, 0.02
_SILENCE_S = 2.0
_JUST_CLOSED_S = 2.5
# On Windows, pyserial's error has no errno: it ends with the repr of the system's error, in the user's language.
_WINDOWS_ERROR = re.compile(r"""Error\(\d+, ['"](?P<cause>.*?)[.。]?['"], None, (?P<number>\d+)\)+$""")
_WINDOWS_BUSY = (5, 32, 170)  # access denied, sharing violation, resource in use


class LinkError(RigError):
    """One exchange with the controller failed. Trying again may work."""


class PortError(LinkError):
    """The port cannot be opened, or has gone."""


class PortBusy(PortError):
    """Another program has the port."""

    exit_status = 2

    def __init__(self, port: str) -> None:
        super().__init__(_("{port} is in use by another sds or another program; stop that one first.", port=port))


def claim(port: str) -> AbstractContextManager[None]:
    """Be the only sds on a port."""
    return locks.claim(port_key(port), PortBusy(port))


def tcp_address(port: str) -> tuple[str, int] | None:
    """The host and number of ``tcp://HOST:PORT``; None for a serial port."""
    if "://" not in port:
        return None
    with suppress(ValueError):
        parts = urlsplit(port)
        if parts.scheme == "tcp" and parts.hostname and parts.hostname.encode("idna"):
            return parts.hostname, 502 if parts.port is None else parts.port
    raise SdsError(_("{port} is not a port; write COM3, a device path or tcp://HOST:PORT.", port=port))


def port_key(port: str) -> str:
    """What to claim for a port.

    A link is not followed, since its target changes at a replug; opening is exclusive too.
    """
    if address := tcp_address(port):
        return f"port {address[0].replace('localhost', '127.0.0.1')} {address[1]}"
    return "port " + (
        port.upper().removeprefix("\\\\.\\") if os.name == "nt" else os.path.normpath(Path(port).absolute())
    )


class Transport(ABC):
    """Opens itself when used, and closes itself on failure, so that the next use reconnects."""

    def __init__(self, port: str) -> None:
        self.port = port
        """Its present name, which changes if a USB adapter returns under another."""
        self._alive_at = time.monotonic()
        self._mute = False

    @abstractmethod
    def open(self) -> None:
        """Open the port if it is not open. Raises :class:`PortError`."""

    def open_patiently(self, wait_s: float = 0.6) -> None:
        """Windows, and a PLC that takes one connection, refuse a port for a moment after it was closed."""
        began = time.monotonic()
        while True:
            try:
                return self.open()
            except PortError as error:
                if time.monotonic() - began > max(wait_s, _JUST_CLOSED_S * isinstance(error, PortBusy)):
                    raise
            time.sleep(0.15)

    @abstractmethod
    def close(self) -> None:
        """Close the port if it is open, and give it up."""

    def _drop(self) -> None:
        """Close the port, for the next use to open it again."""
        self.close()

    def note_life(self) -> None:
        """The controller has just been heard."""
        self._alive_at = time.monotonic()

    def drop_if_silent(self, timeout_s: float) -> bool:
        """Have the port reopened if the controller is long overdue, and return whether it will be.

        A replugged adapter and a connection to a rig that has rebooted can both stay quiet for ever, with no error.
        """
        if silent := time.monotonic() - self._alive_at > timeout_s + _SILENCE_S:
            self._drop()
        return silent

    @abstractmethod
    def read(self) -> bytes:
        """What has arrived, waiting a few milliseconds for it."""

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Send ``data``."""

    @abstractmethod
    def settle(self, quiet_s: float) -> bool:
        """Wait until the line has been quiet for ``quiet_s``, and return whether anything had to be discarded."""

    def _failed(self, error: BaseException) -> PortError:
        self._drop()
        if getattr(error, "errno", None) in (errno.EAGAIN, errno.EBUSY):
            return PortBusy(self.port)
        if windows := _WINDOWS_ERROR.search(str(error)):
            # Access is also denied to a port that was open when its adapter was pulled out.
            if int(windows["number"]) in _WINDOWS_BUSY and str(error).startswith("could not open port"):
                return PortBusy(self.port)
            return self._unreachable(windows["cause"])
        return self._unreachable(
            os.strerror(error.errno) if isinstance(error, serial.SerialException) and error.errno else os_cause(error)
        )

    def _unreachable(self, cause: str) -> PortError:
        return PortError(
            _(
                "{port} cannot be reached: {cause}. Check the cable and the port's name (sds ports lists them).",
                port=self.port,
                cause=cause,
            )
        )


class SerialTransport(Transport):
    def __init__(self, port: str, settings: Serial) -> None:
        super().__init__(port)
        self._settings = settings
        self._line: serial.Serial | None = None
        self._given, self._claims = port, ExitStack()
        self._adapter: Adapter | None = None
        self._identified = False
        self._busy_at = 0.0  # by perf_counter, since the monotonic clock of Windows ticks every 16 ms

    def open(self) -> None:
        self._opened()

    def _opened(self) -> serial.Serial:
        if self._line is None:
            self._follow_adapter()
            try:
                self._line = (_mute_port if self._mute else serial.Serial)(
                    self.port,
                    **self._settings.model_dump(exclude={"echo"}),
                    timeout=_SERIAL_WAIT_S,
                    write_timeout=1,
                    exclusive=True,
                )
            except Exception as error:  # pyserial lets termios and ctypes errors through
                raise self._failed(error) from None
            if not self._identified:
                self._adapter, self._identified = Adapter.at(self.port), True
            self._busy_at = time.perf_counter()
            self.note_life()
        return self._line

    def _follow_adapter(self) -> None:
        port = self._adapter.locate(self.port) if self._adapter else self.port
        if port is None:
            raise self._unreachable(_("another adapter has taken its name"))
        if port != self.port:
            claims = ExitStack()
            if port_key(port) != port_key(self._given):  # that one is our caller's to claim
                claims.enter_context(claim(port))
            self._claims.close()
            self.port, self._claims = port, claims

    def close(self) -> None:
        self._drop()
        self._claims.close()

    def _drop(self) -> None:
        if line := self._line:
            self._line = None
            # Some USB drivers hang in close() after an unplug.
            closer = threading.Thread(target=_close_quietly, args=[line], daemon=True)
            closer.start()
            closer.join(1)

    def read(self) -> bytes:
        line = self._opened()
        try:
            if data := line.read(1):
                data += line.read(line.in_waiting)
                self._busy_at = time.perf_counter()
            return data
        except Exception as error:
            raise self._failed(error) from None

    def write(self, data: bytes) -> None:
        line = self._opened()
        try:
            line.reset_input_buffer()
            line.write(data)
        except Exception as error:
            raise self._failed(error) from None
        self._busy_at = time.perf_counter() + len(data) * self._settings.character_s

    def settle(self, quiet_s: float) -> bool:
        line, discarded = self._opened(), False
        give_up_at = time.perf_counter() + quiet_s + 256 * self._settings.character_s  # the longest frame
        while time.perf_counter() < give_up_at:
            if (left_s := self._busy_at + quiet_s - time.perf_counter()) > 0:
                time.sleep(left_s)
            try:
                if not line.in_waiting:
                    break
            except Exception as error:
                raise self._failed(error) from None
            discarded = bool(self.read()) or discarded
        return discarded


def _mute_port(port: str, **settings: Any) -> serial.Serial:
    """With RTS off, since it switches on the transmitter of some RS-485 adapters."""
    line = serial.Serial(None, **settings)
    line.port, line.rts = port, False
    line.open()
    return line


def _close_quietly(line: serial.Serial) -> None:
    with suppress(Exception):
        line.close()


class TcpTransport(Transport):
    def __init__(self, port: str, address: tuple[str, int]) -> None:
        super().__init__(port)
        self._address = address
        self._socket: socket.socket | None = None

    def open(self) -> None:
        self._opened()

    def _opened(self) -> socket.socket:
        if self._socket is None:
            try:
                self._socket = socket.create_connection(self._address, timeout=1)
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._socket.settimeout(_TCP_WAIT_S)
            except OSError as error:
                raise self._failed(error) from None
            self.note_life()
        return self._socket

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None

    def read(self) -> bytes:
        connection = self._opened()
        try:
            if data := connection.recv(4096):
                return data
            raise ConnectionResetError(_("the other end closed the connection"))
        except TimeoutError:
            return b""
        except OSError as error:
            raise self._failed(error) from None

    def write(self, data: bytes) -> None:
        try:
            self._opened().sendall(data)
        except OSError as error:
            raise self._failed(error) from None

    def settle(self, quiet_s: float) -> bool:
        return False  # there is no line to share, and each reply names its request


def connect(port: str, settings: Serial) -> Transport:
    """The transport for a port's name, not yet open."""
    address = tcp_address(port)
    return TcpTransport(port, address) if address else SerialTransport(port, settings)


def _tap(port: str, settings: Serial) -> Transport:
    """As :func:`connect`, for a line that is another master's."""
    line = connect(port, settings)
    line._mute = True
    return line
