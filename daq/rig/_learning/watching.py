"""Making a capture on a port: by asking, by listening to the rig's panel, or from lines of text."""

import re
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, suppress

from daq.errors import RigError
from daq.rig import description
from daq.rig._learning.capture import Capture, Link, Place
from daq.rig._learning.survey import Survey
from daq.rig.description import Channel, Modbus, Serial, Text
from daq.rig.link import _traffic, lines, transport
from daq.rig.link._frames import Conversation
from daq.rig.link.modbus import ModbusLink, NoReply
from daq.rig.link.transport import LinkError, Transport
from daq.rig.probe import search
from daq.words.i18n import _

REQUESTS_HZ, SWEEPS_HZ = 80, 40
_GIVE_UP_S, _MOST_ROWS = 15.0, 60_000


class Watch:
    """Fills :attr:`capture` on a thread of its own, until :meth:`stop`. :attr:`error` is why it ended sooner."""

    def __init__(self, port: str, ranges: range | None) -> None:
        self.capture, self.doing = Capture(), ""
        self.error: BaseException | None = None
        self.ready_at: float | None = None
        """``time.monotonic()`` when all that can be read was being watched."""
        self._port, self._ranges, self._stop = port, ranges, threading.Event()
        self._thread = threading.Thread(target=self._run, name="learning", daemon=True)
        self._thread.start()

    def stop(self) -> Capture:
        self._stop.set()
        self._thread.join()
        return self.capture

    def has_ended(self, wait_s: float = 0.0) -> bool:
        self._thread.join(wait_s)
        return not self._thread.is_alive()

    def _trying(self, text: str) -> None:
        if self._stop.is_set():
            raise RigError(_("Stopped."))
        self.doing = text

    def _run(self) -> None:
        try:
            with transport.claim(self._port), ExitStack() as resources:
                step, heard_at = self._connect(resources), time.monotonic()
                while not self._stop.is_set() and len(self.capture.rows) < _MOST_ROWS:
                    rows = len(self.capture.rows)
                    try:
                        step()
                    except LinkError:
                        if time.monotonic() > heard_at + _GIVE_UP_S:
                            raise
                        time.sleep(0.05)
                    heard_at = time.monotonic() if len(self.capture.rows) > rows else heard_at
        except BaseException as error:  # handed to whoever waits
            self.error = error

    def _connect(self, resources: ExitStack) -> Callable[[], None]:
        tcp = transport.tcp_address(self._port) is not None
        if not (heard := _traffic.overhear(self._port, Serial(), self._trying)):
            return self._asking(resources, tcp)
        text = _layout(heard.lines) if heard.lines else None
        self.capture.link = Link(serial=None if tcp else heard.serial, modbus=Modbus(listen=not text), text=text)
        resources.callback((line := transport._tap(self._port, heard.serial)).close)
        self.ready_at = time.monotonic()
        self.doing = _("The controller prints lines of text.") if text else _("Listening to the rig's panel.")
        return _Printed(line, self.capture, text).step if text else _Overheard(line, self.capture).step

    def _asking(self, resources: ExitStack, tcp: bool) -> Callable[[], None]:
        found = self._search(resources)
        self.capture.link = Link(
            serial=None if tcp else found.profile.serial, modbus=Modbus(device_id=found.profile.modbus.device_id)
        )
        link, due = ModbusLink(found.line, found.profile, tries=2), [0.0, 0.0]

        def wait(which: int, hz: float) -> None:
            time.sleep(max(due[which] - time.perf_counter(), 0))
            due[which] = time.perf_counter() + 1 / hz

        def read(address: int, count: int, table: str) -> list[int]:
            wait(0, REQUESTS_HZ)
            return link.read(address, count, table)

        survey = Survey(read, self.capture, self._ranges, time.perf_counter)

        def step() -> None:
            wait(1, SWEEPS_HZ)
            survey.sweep()
            self.doing = _("Looking for registers: {share:.0%}", share=survey.scanned) * (survey.scanned < 1)
            if survey.scanned == 1 and not self.capture.latest:
                raise RigError(_("The controller answers, but no register could be read. Give another range."))
            self.ready_at = self.ready_at or (time.monotonic() if survey.scanned == 1 else None)

        return step

    def _search(self, resources: ExitStack) -> search.Found:
        """A refusal is an answer too. A controller that is silent to one table may answer to the other."""

        def at(table: str) -> search.Found:
            first = Channel.model_validate({"table": table, "address": self._ranges.start if self._ranges else 0})
            asked = description.load().profile.model_copy(update={"channels": {"depth": first}})
            return search.Search(self._port, asked, self._trying).run(resources)

        with suppress(NoReply):
            return at("holding")
        resources.close()
        return at("input")


class _Overheard:
    """A row ends when the panel begins to ask for the same again."""

    def __init__(self, line: Transport, capture: Capture) -> None:
        self._line, self._capture, self._talk = line, capture, Conversation()
        self._values: dict[Place, float] = {}
        self._at = 0.0

    def step(self) -> None:
        for device, table, address, words in self._talk.hear(self._line.read()):
            values = {Place(device, table, at): float(word) for at, word in enumerate(words, address)}
            if values and values.keys() <= self._values.keys():
                self._capture.add(self._at, self._values)
                self._values = {}
            self._values |= values
            self._at = time.perf_counter()


def _number(cell: bytes) -> float | None:
    with suppress(ValueError):
        return value if abs(value := float(cell)) < 1e13 else None
    return None


def _layout(heard: list[bytes]) -> Text:
    """The settings under which the most cells are numbers. Of several kinds of line, the commonest is taken."""

    def numbers(text: Text) -> int:
        return sum(_number(cell) is not None for line in heard for cell in lines.split(line, text) or ())

    prefix = Counter(re.match(rb"[^-+.0-9]*", line.strip())[0] for line in heard).most_common(1)[0][0]  # type: ignore[index]
    tried = [
        Text(delimiter=delimiter, prefix=prefix.decode(), checksum=checksum)
        for checksum in ("xor", "sum", "none")
        for delimiter in ",;\t |"
    ]
    if numbers(best := max(tried, key=numbers)) < 2 * len(heard):
        raise RigError(
            _(
                "These lines are not numbers between delimiters, which a profile needs: {line!r}",
                line=heard[-1][:100].decode(),
            )
        )
    return best


class _Printed:
    def __init__(self, line: Transport, capture: Capture, text: Text) -> None:
        self._line, self._capture, self._text = line, capture, text
        self._rest: bytes | None = None

    def step(self) -> None:
        *whole, rest = re.split(rb"[\r\n]+", (self._rest or b"") + self._line.read())
        if self._rest is not None or whole:
            whole, self._rest = whole[self._rest is None :], rest[-4096:]
        for line in whole:
            cells = enumerate(map(_number, (lines.split(line, self._text) or [])[:256]), 1)
            if values := {Place(0, "column", column): value for column, value in cells if value is not None}:
                self._capture.add(time.perf_counter(), values)
