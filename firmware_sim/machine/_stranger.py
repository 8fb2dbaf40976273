"""A controller whose map nobody knows, drawn from a seed: odd types and units, holes, and values that mislead."""

import math
import random
import struct
from collections.abc import Callable
from typing import Any

from daq.formats.sheets.columns import KGF_N
from daq.rig.description import FORMATS, RigProfile
from daq.rig.link import lines
from daq.rig.reference_map import to_registers
from daq.status import RigStatus, State
from firmware_sim.machine.controller import Controller
from firmware_sim.machine.plc import Plc
from firmware_sim.machine.sensors import Sensors

# For each channel its unit, the most that it must hold, and the worths of a count that makers use.
_CHANNELS: dict[str, tuple[str, float, tuple[float, ...]]] = {
    "depth": ("mm", 12_000, (1, 0.1, 0.01, 0.001)),
    "load": ("N", 2500, (1, 1, 0.1, 10, KGF_N / 10, KGF_N / 100)),
    "torque": ("Nm", 250, (0.1, 0.01, 0.01, 0.001, KGF_N / 100)),
    "turns": ("half_turns", 0, (0.1, 0.01, 0.01, 0.02, 0.2, 1 / 180)),
    "clock": ("ms", 0, (1, 1, 10)),
}
_IN_FLOATS = {"depth": (1, 1000, 10), "load": (1, 1000, KGF_N), "torque": (1, KGF_N), "turns": (1, 2), "clock": (1000,)}
_STATES = ("idle", "load", "runout", "friction", "paused", "finished", "fault")
Decoy = Callable[["Stranger", RigStatus, dict[str, float]], float]


def _turning(status: RigStatus) -> bool:
    return status.torque_nm > 0 or status.state == State.RUNOUT


# From the rig's true state, and its sensors' readings in the units above.
_DECOYS: dict[str, Decoy] = {
    "set load": lambda s, now, seen: s.held("set load", round(now.load_n, -1), now.load_n > 240),
    "target depth": lambda s, now, seen: 250 * now.segment,
    "segment": lambda s, now, seen: now.segment,
    "depth in cm": lambda s, now, seen: seen["depth"] / 10,
    "depth in the segment": lambda s, now, seen: (now.depth_m - 0.25 * max(now.segment - 1, 0)) * 1000,
    "load in kgf": lambda s, now, seen: seen.get("load", now.load_n) / KGF_N,
    "torque in kgf cm": lambda s, now, seen: seen.get("torque", 0) / KGF_N * 100,
    "highest torque": lambda s, now, seen: s.held(
        "peak", 10 * now.torque_nm, 10 * now.torque_nm > s.memory.get("peak", 0)
    ),
    "motor current": lambda s, now, seen: (210 + 13.7 * now.torque_nm + s.chance.gauss(0, 6)) * _turning(now),
    "rpm": lambda s, now, seen: (250 + s.chance.gauss(0, 2)) * _turning(now),
    "motor's encoder": lambda s, now, seen: now.half_turns * 3731,
    "turns in its life": lambda s, now, seen: 51_200 + now.half_turns / 2,
    "scans": lambda s, now, seen: now.clock_ms / 7.3,
    "seconds": lambda s, now, seen: 1234 + now.clock_ms // 1000,
    "running time": lambda s, now, seen: s.summed("running", now, 10 * (State.IDLE < now.state < State.PAUSED)),
    "energy": lambda s, now, seen: s.summed("energy", now, 2.6 * now.torque_nm),
    "watchdog": lambda s, now, seen: now.clock_ms // 500 % 2,
    "relays": lambda s, now, seen: 256 + _turning(now) + 2 * (now.load_n > 0),
    "temperature": lambda s, now, seen: 412 + now.clock_ms / 20_000 + s.chance.gauss(0, 0.6),
    "supply": lambda s, now, seen: 2400 - 0.8 * now.torque_nm + s.chance.gauss(0, 4),
}


def _channel(name: str, chance: random.Random, floats: bool, odd: bool) -> dict[str, Any]:
    """With ``odd``, a count may be a converter's or an encoder's own."""
    if name not in _CHANNELS:
        return {"type": "u16"}
    unit, most, scales = _CHANNELS[name]
    scale = chance.choice(_IN_FLOATS[name] if floats else scales)
    scale *= chance.uniform(0.35, 0.8) if odd and not floats and name != "clock" and chance.random() < 0.15 else 1
    scale *= -1 if name != "clock" and chance.random() < 0.15 else 1
    wide = most / abs(scale) > 32_767 or chance.random() < 0.4
    signed = scale < 0 or name in ("torque", "depth") or chance.random() < 0.5
    return {"type": "f32" if floats else f"{'ui'[signed]}{32 if wide else 16}", "scale": scale, "unit": unit}


class Map:
    """``profile`` is what a correct profile would be. ``lacking`` names channels that the controller does not show."""

    def __init__(self, seed: int, test: str = "sds", text: bool = False, lacking: tuple[str, ...] = ()) -> None:
        chance = random.Random(f"map {seed}")
        floats, low_first, self.holes = chance.random() < 0.3, chance.random() < 0.5, chance.random() < 0.6
        names = ["depth", "load", "turns", *["torque"] * (test == "sds")]
        names += [name for name in ("state", "load_step", "clock") if chance.random() < 0.65]
        fields = {name: _channel(name, chance, floats, test == "sds") for name in names}
        for name in chance.sample(sorted(_DECOYS), chance.randint(4, 10)):
            fields[name] = {"type": chance.choice(["i16", "i16", "i32", "f32" if floats else "u16"])}
        constants = [
            chance.choice([0, 0, 1, 25, 100, 250, 1000, 10_000, 17_000]) for _each in range(chance.randint(2, 12))
        ]
        order: list[Any] = [*fields, *constants]
        chance.shuffle(order)
        tables = chance.choice([["input"], ["holding"], ["holding"], ["input", "holding"]])
        ahead = {table: chance.choice([0, 0, 1, 40, 100, 300]) for table in tables}
        self.fixed: dict[tuple[str, int], int] = {}
        jumps = chance.sample(range(len(order)), chance.randint(0, 3))
        for i, item in enumerate(order):
            table = tables[i * len(tables) // len(order)]
            address = ahead[table] + (chance.randint(1, 40) if i in jumps else 0)
            if isinstance(item, int):
                self.fixed[table, address] = item
            else:
                fields[item] |= {"column": i + 1} if text else {"table": table, "address": address}
                fields[item] |= {"word_order": "low_first" if low_first else "high_first"}
            ahead[table] = address + 1 + (not isinstance(item, int) and fields[item]["type"].endswith("32"))
        codes = chance.choice(
            [range(7), range(1, 8), range(0, 70, 10), [2**i for i in range(7)], chance.sample(range(99), 7)]
        )
        self.decoys = {name: keys for name, keys in fields.items() if name in _DECOYS}
        self.lacking, self.columns = lacking, len(order)
        self.profile = RigProfile.model_validate(
            {
                "kind": "text" if text else "live",
                "modbus": {"device_id": chance.choice([1, 1, 2, 5])},
                "text": {
                    "delimiter": chance.choice(",;\t"),
                    "prefix": chance.choice(["", "$D,"]),
                    "checksum": chance.choice(["none", "xor"]),
                },
                "channels": {name: keys for name, keys in fields.items() if name not in _DECOYS},
                "states": {name: [code] for name, code in zip(_STATES, codes, strict=True)},
            }
            | ({"rod_length_m": 1.0} if chance.random() < 0.15 else {})
        )


def _words(value: float, kind: str, order: str) -> list[int]:
    words = 1 if kind.endswith("16") else 2
    data = (
        struct.pack(">f", value)
        if kind == "f32"
        else struct.pack(f">{FORMATS[kind].upper()}", round(value) % 65536**words)
    )
    return to_registers(data)[:: 1 if order == "high_first" else -1]


class Stranger(Plc):
    def __init__(self, controller: Controller, drawn: Map, sensors: Sensors, seed: int) -> None:
        super().__init__(controller, drawn.profile, sensors)
        self.chance: random.Random = random.Random(seed)
        self.memory: dict[str, float] = {}
        self._map = drawn
        channels = {name: channel.model_dump() for name, channel in drawn.profile.channels.items()}
        self._fields = {name: keys for name, keys in (channels | drawn.decoys).items() if name not in drawn.lacking}
        self._defined = set(drawn.fixed) | {
            (keys.get("table"), (keys.get("address") or 0) + i)
            for keys in self._fields.values()
            for i in range(1 + keys["type"].endswith("32"))
        }

    def held(self, name: str, value: float, renew: bool) -> float:
        self.memory[name] = value if renew else self.memory.get(name, 0.0)
        return self.memory[name]

    def summed(self, name: str, now: RigStatus, rate: float) -> float:
        elapsed_ms = now.clock_ms - self.memory.get(f"{name} at", now.clock_ms)
        self.memory[f"{name} at"] = now.clock_ms
        return self.held(name, self.memory.get(name, 0.0) + rate * elapsed_ms / 1000, True)

    def _values(self) -> dict[str, float]:
        raw, now = self.raw(), self._controller.status()
        seen: dict[str, float] = {name: value * self._profile.channels[name].scale for name, value in raw.items()}
        unsigned = {name: max(value, 0) for name, value in raw.items() if self._profile.channels[name].type[0] == "u"}
        return {**raw, **unsigned, **{name: _DECOYS[name](self, now, seen) for name in self._map.decoys}}  # type: ignore[dict-item]

    def read(self, table: str, address: int, count: int) -> list[int] | None:
        """With holes, only what is defined; without, anything up to 499 in a table that is in use."""
        wanted = [(table, at) for at in range(address, address + count)]
        open_table = not self._map.holes and address + count <= 500 and any(each[0] == table for each in self._defined)
        if not (open_table or self._defined.issuperset(wanted)):
            return None
        values, registers = self._values(), dict(self._map.fixed)
        for name, keys in self._fields.items():
            if keys["table"] == table and address - 2 < keys["address"] < address + count:
                words = _words(values[name], keys["type"], keys["word_order"])
                registers |= {(table, at): word for at, word in enumerate(words, keys["address"])}
        return [registers.get(place, 0) for place in wanted]

    def line(self) -> bytes:
        values, cells = self._values(), ["0"] * self._map.columns
        for name, keys in self._fields.items():
            cells[keys["column"] - 1] = (
                f"{values[name]:.4f}" if keys["type"] == "f32" else str(math.floor(values[name] + 0.5))
            )
        return lines.compose(cells, self._profile.text)
