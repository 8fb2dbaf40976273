"""The simulator: a controller, its port and its faults, run in real time or faster."""

import heapq
import math
import random
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import count
from typing import Self

from daq.disk import locks
from daq.errors import SdsError
from daq.rig import description as profiles
from daq.rig.description import RigProfile
from daq.rig.link.transport import port_key, tcp_address
from daq.rig.reference_map import RING_RECORDS
from daq.sounding import Sounding
from daq.words.i18n import _
from firmware_sim.link import _panel, endpoints
from firmware_sim.link.faults import IN_TIME, Fault, Line
from firmware_sim.link.habits import Habits
from firmware_sim.link.modbus_server import Exchange
from firmware_sim.machine import conduct, logs
from firmware_sim.machine._mishaps import catalogue as _catalogue
from firmware_sim.machine._mishaps import rig as _unlucky
from firmware_sim.machine._stranger import Map, Stranger
from firmware_sim.machine.controller import Controller
from firmware_sim.machine.plc import Plc
from firmware_sim.machine.sensors import Sensors

_FASTEST_S = 3.0  # at full speed, a sounding with timed faults still takes this long, so that they can strike
_LEAP_S = 0.04  # a fast rig waits for a busy machine: a short stall, multiplied, would be a long outage


class Simulator:
    """Plays a sounding as the controller that ``profile`` describes. The rig starts at the first contact.

    As a context manager it runs on a thread; :meth:`serve` runs it on the caller's. ``outage_s`` is how long an
    unplug, a reboot or an alarm lasts.
    """

    def __init__(
        self,
        sounding: Sounding,
        listen: str = "tcp://127.0.0.1:0",
        *,
        speed: float = 1.0,
        profile: RigProfile | None = None,
        faults: Sequence[Fault] = (),
        seed: int = 0,
        sounding_id: int = 1,
        outage_s: float = 3.0,
    ) -> None:
        if not len(records := logs.records(sounding)):
            raise SdsError(
                _("{name} has no SDS records to play; give an SDS log or an SWS sheet.", name=sounding.label)
            )
        self.profile = profile or profiles.load().profile
        self.controller = Controller(records, sounding_id)
        if self.profile.kind != "reference" and _catalogue.drawn(faults, seed):
            habits = conduct.Habits(idle_s=1.0, rod_m=self.profile.rod_length_m or 1.0)
            self.controller = _unlucky.UnluckyController(records, habits, faults, sounding.kind, seed)
            self.controller.sounding_id = sounding_id
        duration = self.controller.duration_s
        chance = random.Random(seed)
        timed = [
            (chance.uniform(0.1, 0.8) if share is None else share, name) for name, share in faults if name in IN_TIME
        ]
        self._plan = deque(sorted(self._schedule(share * duration, name) for share, name in timed))
        if math.isinf(speed) and (timed or self.profile.kind != "reference"):
            speed = duration / _FASTEST_S if self.profile.kind == "reference" else 20.0
        self.speed, self._outage_s = speed, outage_s

        tcp, replugs = tcp_address(listen) is not None, any(name in ("unplug", "quiet") for _share, name in timed)
        self.habits = Habits(faults, self.profile, tcp, seed)
        self.endpoint = endpoints.listen(listen, self.profile.serial, replugs)
        self.port = self.endpoint.port
        self._resources = ExitStack()
        self._resources.callback(self.endpoint.close)
        if sounding.synthetic:  # the map has no place for this label, so acquisition on this machine looks here
            with suppress(SdsError):
                self._resources.enter_context(locks.claim(f"synthetic {port_key(self.port)}", SdsError()))
        self._plc: Plc | None = (
            None if self.profile.kind == "reference" else Plc(self.controller, self.profile, Sensors(faults, seed))
        )
        self.server = self.habits.server((self._plc or self.controller).read)
        self.line = Line(faults, seed, 1.25 * self.profile.modbus.timeout_s, tcp)
        self.started_at: float | None = None
        """``time.monotonic()`` when the rig started."""
        self._moved_at, self._silent_until, self._next_line_s = 0.0, 0.0, 0.0
        self._panel: _panel.Panel | None = None
        self._panel_due, self._talked_over = 0.0, b""
        self._later: list[tuple[float, int, Callable[[], None]]] = []
        self._order, self._stop = count(), threading.Event()
        self._thread = threading.Thread(target=self.serve, name="simulator", daemon=True)

    def _lay_out(self, drawn: Map, faults: Sequence[Fault], seed: int) -> None:
        """Be that unknown controller, whose profile this was given."""
        self._plc = Stranger(self.controller, drawn, Sensors(faults, seed), seed)
        self.server = self.habits.server(self._plc.read)

    def _add_panel(self, seed: int) -> None:
        """Be a line that has its master. The rig starts when someone listens, and whatever they send is lost."""
        self._panel = _panel.Panel(profiles._listening(self.profile), seed)

    def _ask_as_panel(self, panel: _panel.Panel) -> None:
        def answer(request: bytes) -> bytes:
            exchanges = self.server.handle(panel, request) if time.monotonic() >= self._silent_until else ()
            return b"".join(
                data for each in exchanges for _delay, data in self.line.carry(each) if data is not each.request
            )

        if self.endpoint.listened_to and (now := time.monotonic()) >= self._panel_due:
            self.started_at, self._panel_due = self.started_at or now + 0.2, now + _panel.ROUND_S / self.speed
            self.endpoint.send(panel.round(answer))

    def _schedule(self, time_s: float, name: str) -> tuple[float, str]:
        if name != "overrun":
            return time_s, name
        ends = self.controller.timeline.ends
        if len(ends) < RING_RECORDS + 40:
            raise SdsError(_("An overrun needs more than {count} records; try sds sim deep.", count=RING_RECORDS + 40))
        return time_s / ends[-1] * ends[-RING_RECORDS - 40], name

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        self._thread.join()

    def stop(self) -> None:
        self._stop.set()

    def serve(self) -> None:
        """Answer until :meth:`stop`."""
        with self._resources:
            while not self._stop.is_set():
                wait = min(self._later[0][0] - time.monotonic(), 0.02) if self._later else 0.02
                arrived = self.endpoint.receive(0.002 if self._panel else max(wait, 0))
                self._advance()
                if self._panel:
                    self._talked_over += b"".join(data for _peer, data in arrived)
                    self._ask_as_panel(self._panel)
                    continue
                if self.profile.kind == "text":
                    continue
                if not arrived and not self._later:
                    self.server.forget()
                for peer, data in (
                    arrived if arrived and time.monotonic() >= self._silent_until and self.habits.hears() else ()
                ):
                    for exchange in self.server.handle(peer, data):
                        self.started_at = self.started_at or self._moved_at
                        self._send(exchange, peer)

    def _send(self, exchange: Exchange, peer: object = None) -> None:
        work_s = self.habits.delay_s(exchange)
        for delay, data in self.line.carry(exchange):
            if data is exchange.request:  # an echo is the adapter's, and does not wait for the controller
                self.endpoint.send(data, peer)
            elif delay + work_s:
                self._after(delay + work_s, partial(self._reply, data, peer))
            else:
                self._reply(data, peer)

    def _reply(self, data: bytes, peer: object) -> None:
        self.habits.note_reply()
        self.endpoint.send(data, peer)

    def _after(self, delay_s: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._later, (time.monotonic() + delay_s, next(self._order), action))

    def _advance(self) -> None:
        now, controller = time.monotonic(), self.controller
        elapsed, self._moved_at = now - self._moved_at, now
        while self._later and self._later[0][0] <= now:
            heapq.heappop(self._later)[2]()
        if self.profile.kind == "text" and self.started_at is None and self.endpoint.listened_to:
            self.started_at = now + 0.2  # opening a serial port discards what has arrived so far
        if math.isinf(self.speed):
            controller.time_s = max(controller.time_s + elapsed * (self.started_at is not None), controller.duration_s)
        elif self.started_at is not None and now > self.started_at and not controller.fault_code:
            pace = self.speed if controller.time_s < controller.duration_s else 1.0
            target = controller.time_s + min(elapsed, now - self.started_at, _LEAP_S if pace > 1 else math.inf) * pace
            striking = bool(self._plan) and self._plan[0][0] <= target
            self._move_to(max(self._plan[0][0], controller.time_s) if striking else target)
            if striking:
                self._strike(self._plan.popleft()[1])
        elif controller.fault_code and self._plc and self.profile.kind == "text":
            self._send(Exchange(b"", self._plc.line(), b""))

    def _move_to(self, time_s: float) -> None:
        while self._plc and self.profile.kind == "text" and self._next_line_s <= time_s:
            self.controller.time_s = self._next_line_s
            self._next_line_s += 0.05
            if time.monotonic() >= self._silent_until:
                self._send(Exchange(b"", self._plc.line(), b""))
        self.controller.time_s = time_s

    def _strike(self, name: str) -> None:
        controller = self.controller
        if name in ("unplug", "quiet"):
            (self.endpoint.unplug if name == "unplug" else self.endpoint.abandon)()
            self._after(self._outage_s, self._replug)
        elif name == "lost_once":
            self.line.lose_next()
        elif name == "stuck":
            controller.stick()
        elif name == "alarm":
            controller.fault_code = 1
            self._after(self._outage_s, lambda: setattr(controller, "fault_code", 0))
        else:
            self._silent_until = time.monotonic() + self._outage_s
            if name == "restart":
                controller.restart()
                self._next_line_s = 0.0
            elif name == "overrun":  # as if the outage had lasted for more than a ring of records
                ends = controller.timeline.ends
                controller.time_s = self._next_line_s = ends[
                    min(controller.completed + RING_RECORDS + 20, len(ends) - 1)
                ]

    def _replug(self) -> None:
        self.endpoint.unplug()  # outages may overlap
        self.endpoint.plug()
