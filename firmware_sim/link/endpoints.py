"""The controller's end of the cable: a pseudo-terminal, a serial device or a TCP socket."""

import os
import select
import socket
import sys
import tempfile
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path

from daq.errors import SdsError, os_cause
from daq.rig.description import Serial
from daq.rig.link.transport import PortError, SerialTransport, tcp_address
from daq.words.i18n import _

HAS_PTY = hasattr(os, "openpty")


class Endpoint(ABC):
    port: str
    """What to give to ``sds acquire --port``."""
    listened_to = True
    """False while it is known that nobody is at the other end."""

    @abstractmethod
    def receive(self, timeout_s: float) -> list[tuple[object, bytes]]:
        """What has arrived, with who sent it."""

    @abstractmethod
    def send(self, data: bytes, peer: object = None) -> None:
        """Send to one peer, or to all. What cannot be delivered is lost, as on a wire."""

    @abstractmethod
    def plug(self) -> None:
        """Come back under the same name."""

    @abstractmethod
    def unplug(self) -> None:
        """Vanish, as an adapter does that is pulled out."""

    def abandon(self) -> None:
        """Vanish, but leave whoever has the port open with no error and no data, for ever."""
        self.unplug()

    def close(self) -> None:
        self.unplug()


class Pty(Endpoint):
    """A pseudo-terminal gets a new number each time, so one that will be unplugged is reached through a link."""

    def __init__(self, replugs: bool) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="sds-sim-") if replugs else None
        self._master: int | None = None
        self._abandoned: list[int] = []
        self.listened_to = False
        self.plug()

    def plug(self) -> None:
        if sys.platform != "win32":  # listen() refuses a pty there
            import tty

            self._master, slave = os.openpty()
            tty.setraw(slave)
            os.set_blocking(self._master, False)
            self.port = os.ttyname(slave)
            os.close(slave)
        if self._folder:
            link = Path(self._folder.name, "rig")
            link.symlink_to(self.port)
            self.port = str(link)

    def unplug(self) -> None:
        if self._master is not None:
            if self._folder:
                Path(self.port).unlink()
            os.close(self._master)
            self._master = None

    def abandon(self) -> None:
        if self._master is not None:
            self._abandoned.append(os.dup(self._master))
        self.unplug()

    def close(self) -> None:
        self.unplug()
        while self._abandoned:
            os.close(self._abandoned.pop())
        if self._folder:
            self._folder.cleanup()

    def receive(self, timeout_s: float) -> list[tuple[object, bytes]]:
        if self._master is not None:
            with suppress(OSError):  # reading fails while nobody has the other end open
                data = os.read(self._master, 4096) if select.select([self._master], [], [], timeout_s)[0] else None
                if data != b"":
                    self.listened_to = True
                    return [(None, data)] if data else []
        self.listened_to = False
        time.sleep(min(timeout_s, 0.005))
        return []

    def send(self, data: bytes, peer: object = None) -> None:
        if self._master is not None and self.listened_to:
            with suppress(OSError):
                os.write(self._master, data)


class Device(Endpoint):
    def __init__(self, port: str, settings: Serial) -> None:
        self.port, self._line, self._plugged = port, SerialTransport(port, settings), True
        self._line.open()

    def plug(self) -> None:
        self._plugged = True

    def unplug(self) -> None:
        self._plugged = False
        self._line.close()

    def receive(self, timeout_s: float) -> list[tuple[object, bytes]]:
        with suppress(PortError):
            if self._plugged:
                return [(None, data)] if (data := self._line.read()) else []
        time.sleep(timeout_s)
        return []

    def send(self, data: bytes, peer: object = None) -> None:
        with suppress(PortError):
            if self._plugged:
                self._line.write(data)


class Tcp(Endpoint):
    def __init__(self, host: str, number: int) -> None:
        self._clients: list[socket.socket] = []
        self._abandoned: list[socket.socket] = []
        self.connections = 0
        """How many it has accepted."""
        # The socket stays bound while unplugged, so that no other program can take the number.
        self._server = socket.create_server((host, number), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        self._plugged, self.listened_to = True, False
        self.port = f"tcp://{f'[{host}]' if ':' in host else host}:{self._server.getsockname()[1]}"

    def plug(self) -> None:
        self._plugged = True

    def unplug(self) -> None:
        self._plugged = False
        while self._clients:
            self._clients.pop().close()

    def abandon(self) -> None:
        self._abandoned += self._clients
        self._clients, self._plugged = [], False

    def close(self) -> None:
        self._clients += self._abandoned
        self.unplug()
        self._server.close()

    def receive(self, timeout_s: float) -> list[tuple[object, bytes]]:
        arrived: list[tuple[object, bytes]] = []
        for ready in select.select([self._server, *self._clients], [], [], timeout_s)[0]:
            data = b""
            with suppress(OSError):
                if ready is self._server:
                    self._accept()
                    continue
                data = ready.recv(4096)
            if data:
                arrived.append((ready, data))
            elif ready is not self._server:
                self._clients.remove(ready)
                ready.close()
        self.listened_to = bool(self._clients)
        return arrived

    def _accept(self) -> None:
        client = self._server.accept()[0]
        if self._plugged and len(self._clients) < 32:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.setblocking(False)
            self._clients.append(client)
            self.connections += 1
        else:
            client.close()

    def send(self, data: bytes, peer: object = None) -> None:
        for client in self._clients:
            if peer is None or peer is client:
                with suppress(OSError):
                    client.send(data)


def listen(where: str, settings: Serial, replugs: bool = False) -> Endpoint:
    """Open ``pty``, ``tcp://HOST:PORT`` (port 0 picks a free one) or a serial device."""
    if where == "pty" and not HAS_PTY:
        raise SdsError(_("This system has no pty; use --listen tcp://127.0.0.1:5020."))
    try:
        if where == "pty":
            return Pty(replugs)
        address = tcp_address(where)
        return Tcp(*address) if address else Device(where, settings)
    except OSError as error:
        raise PortError(
            _("Cannot listen on {port}: {cause}. Choose another with --listen.", port=where, cause=os_cause(error))
        ) from None
