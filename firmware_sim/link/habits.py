"""How real Modbus controllers differ from an easy-going one: what they refuse, whom they answer, and when."""

import math
import random
import time
from collections.abc import Iterable

from daq.errors import SdsError
from daq.rig.description import RigProfile
from daq.words.i18n import _
from firmware_sim.link.faults import HABITS, Fault
from firmware_sim.link.modbus_server import NO_PATH, NO_TARGET, Exchange, ModbusServer, Registers

_SLOW_S = 0.5
_TCP_ONLY = ("gateway", "no_path", "unit_255", "unit_0")


class Habits:
    """Those of ``faults`` that are in :data:`~firmware_sim.link.faults.HABITS`."""

    def __init__(self, faults: Iterable[Fault], profile: RigProfile, tcp: bool, seed: int) -> None:
        self._amounts = {name: amount for name, amount in faults if name in HABITS}
        self._profile, self._tcp, self._random = profile, tcp, random.Random(seed)
        self._sent_at = self._free_at = -math.inf
        self.ignored = 0
        """How many requests came too soon after a reply."""
        for name in self._amounts:
            if profile.kind == "text":
                raise SdsError(_("The fault {name} needs a Modbus profile; leave it out.", name=name))
            if name in _TCP_ONLY and not tcp:
                raise SdsError(_("The fault {name} needs TCP; use sds sim --listen tcp://HOST:PORT.", name=name))

    def server(self, registers: Registers) -> ModbusServer:
        """A server of ``registers`` with these habits."""
        habits, own = self._amounts, self._profile.modbus.device_id
        if "sparse" in habits and self._profile.channels:
            registers = self._only_channels(registers)
        if units := [unit for unit in (255, 0) if f"unit_{unit}" in habits]:
            return ModbusServer(registers, units[0], self._tcp, units)
        if "gateway" in habits or "no_path" in habits:
            return ModbusServer(registers, own, self._tcp, [own], self._gateway)
        return ModbusServer(registers, own, self._tcp)

    def _only_channels(self, registers: Registers) -> Registers:
        defined = {(c.table, (c.address or 0) + i) for c in self._profile.channels.values() for i in range(c.words)}
        return lambda table, address, count: (
            registers(table, address, count) if all((table, address + i) in defined for i in range(count)) else None
        )

    def _gateway(self, device: int) -> int | None:
        name, code = ("gateway", NO_TARGET) if "gateway" in self._amounts else ("no_path", NO_PATH)
        reached = device == self._profile.modbus.device_id and self._random.random() >= (self._amounts[name] or 0)
        return None if reached else code

    def hears(self) -> bool:
        """Whether a request that arrives now is seen as a frame of its own."""
        if "strict" not in self._amounts or self._tcp:
            return True
        too_soon = time.perf_counter() - self._sent_at < self._profile.serial.frame_gap_s
        self.ignored += too_soon
        return not too_soon

    def note_reply(self) -> None:
        """A reply is going out now."""
        self._sent_at = time.perf_counter()

    def delay_s(self, exchange: Exchange) -> float:
        """How long from now the whole reply has arrived. Requests are dealt with one after another."""
        serial, work_s, now = self._profile.serial, 0.0, time.perf_counter()
        if "slow" in self._amounts:
            work_s += _SLOW_S if (amount := self._amounts["slow"]) is None else amount
        if "wire" in self._amounts:
            work_s += (len(exchange.request) + len(exchange.reply)) * serial.character_s + serial.frame_gap_s
        self._free_at = max(self._free_at, now) + work_s
        return self._free_at - now
