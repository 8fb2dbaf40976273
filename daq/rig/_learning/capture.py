"""All that was read from a controller, and the file that keeps it. docs/commissioning.md gives the format."""

import json
import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from daq.disk import atomic, opening, toml_files
from daq.errors import InputError
from daq.rig.description import Modbus, Serial, Text
from daq.words.i18n import _
from estimators.arrays import Floats

SUFFIX, _FORMAT = ".capture", "sds-daq capture 1"
_MOST_CELLS = 20_000_000


class Place(NamedTuple):
    device: int
    table: str
    """``input``, ``holding``, or ``column`` for a line of text."""
    address: int

    def __str__(self) -> str:
        return f"{self.table}:{self.address}"

    def beside(self, offset: int) -> "Place":
        return self._replace(address=self.address + offset)


class Link(toml_files.Model):
    serial: Serial | None = None
    """None on TCP."""
    modbus: Modbus = Modbus()
    text: Text | None = None


class Answers(toml_files.Model):
    """What the owner says of the sounding that was watched."""

    test: str = "sds"
    depth_m: float | None = None
    peak_torque_nm: float | None = None
    half_turns: float | None = None


class _Head(toml_files.Model):
    format: str
    link: Link
    answers: Answers
    reads: dict[str, int]


@dataclass
class Capture:
    """Each row has a time in seconds, and the values that differ from the row before."""

    link: Link = field(default_factory=Link)
    answers: Answers = field(default_factory=Answers)
    rows: list[tuple[float, dict[Place, float]]] = field(default_factory=list)
    reads: Counter[Place] = field(default_factory=Counter)
    latest: dict[Place, float] = field(default_factory=dict)
    changing: set[Place] = field(default_factory=set)

    def add(self, time_s: float, values: dict[Place, float]) -> None:
        news = {place: value for place, value in values.items() if self.latest.get(place) != value}
        self.changing.update(place for place in news if place in self.latest)
        self.latest |= news
        self.reads.update(values.keys())
        self.rows.append((round(time_s, 4), news))

    def columns(self) -> tuple[Floats, dict[Place, Floats]]:
        """The times, and each changing value at each: NaN until it was first read."""
        rows = self.rows[:]  # it may be growing
        found = {place: np.full(len(rows), np.nan) for place in list(self.changing)}
        for i, (_time_s, news) in enumerate(rows):
            for place in news.keys() & found.keys():
                found[place][i] = news[place]
        held = np.arange(len(rows))
        filled = {place: each[np.maximum.accumulate(held * ~np.isnan(each))] for place, each in found.items()}
        return np.array([row[0] for row in rows]), filled

    def write(self, path: Path) -> None:
        reads = {_key(place): count for place, count in self.reads.items()}
        head = _Head(format=_FORMAT, link=self.link, answers=self.answers, reads=reads)
        rows = ([time_s, {_key(place): value for place, value in news.items()}] for time_s, news in self.rows)
        lines = [head.model_dump_json(exclude_defaults=True), *(json.dumps(row, separators=(",", ":")) for row in rows)]
        atomic.write_bytes(path, "\n".join(lines).encode())


def _key(place: Place) -> str:
    return f"{place.device}:{place}"


def _place(key: str) -> Place:
    device, table, address = key.split(":")
    if table not in ("input", "holding", "column") or not (0 <= int(address) < 65536 and 0 <= int(device) < 256):
        raise ValueError(key)
    return Place(int(device), table, int(address))


def _value(place: Place, value: Any) -> float:
    if not (abs(value) < 1e13 if place.table == "column" else value == int(value) and 0 <= value < 65536):
        raise ValueError(value)
    return float(value)


def read(path: Path) -> Capture:
    first, *lines = opening.read_bytes(path, 5 * opening.MAX_FILE_BYTES).splitlines() or [b""]
    number = 1
    try:
        head = _Head.model_validate_json(first.removeprefix(b"\xef\xbb\xbf"))
        if head.format != _FORMAT or head.answers.test not in ("sds", "sws"):
            raise ValueError(head.format)
        capture, before_s = Capture(head.link, head.answers), -math.inf
        for number, line in enumerate(lines, 2):  # noqa: B007 (the error names it)
            time_s, news = json.loads(line) if line.strip() else (before_s, {})
            if not before_s <= time_s < 1e10 or len(capture.changing) * len(capture.rows) > _MOST_CELLS:
                raise ValueError(time_s)
            if line.strip():
                capture.add(before_s := time_s, {(at := _place(key)): _value(at, value) for key, value in news.items()})
        capture.reads = Counter({_place(key): count for key, count in head.reads.items()})
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(path, _("this is not a whole capture from sds learn; copy it again"), number) from None
    return capture
