"""A sounding as it was recorded. Everything else is computed from this."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, NamedTuple

import numpy as np

from daq.words import quantities
from daq.words.i18n import _
from estimators.readings.boring import Layer
from estimators.readings.records import Records
from estimators.readings.soil import classify
from estimators.readings.sws import Increment

Kind = Literal["sds", "sws", "boring"]
Status = Literal["open", "complete", "interrupted"]
ASSUMED_WATER_TABLE_M = 1.0
DRY = quantities.DRY
"""As a water table: there was no water down to the bottom of the hole. It is infinity, and counts as measured."""
NO_RECORDS = Records.of()


class Gap(NamedTuple):
    """Segments of which some data was missed. They count as unmeasured, and are never filled in."""

    first_segment: int
    last_segment: int
    cause: str = ""
    lost_records: int = 0


class Event(NamedTuple):
    """Something that happened to a sounding: its start and end, a note, an alert, a correction or a reader's remark."""

    kind: str
    subject: str = ""
    text: str = ""
    old: str = ""
    """The value before a correction."""
    depth_m: float | None = None
    at: str = ""


class LabFines(NamedTuple):
    """A laboratory fines content, which replaces the estimate over its depth range."""

    top_m: float
    bottom_m: float
    fc_pct: float

    @classmethod
    def parse(cls, text: str) -> "LabFines":
        """Read ``TOP:BOTTOM:FC``. Raises ValueError."""
        top, bottom, fc = _three(text, "FC")
        return cls(*_depths(top, bottom), quantities.parse("fc_pct", fc))


class SoilSeen(NamedTuple):
    """The soil seen on the rod over a depth range, by a name that :func:`estimators.readings.soil.classify` knows."""

    top_m: float
    bottom_m: float
    soil: str

    @classmethod
    def parse(cls, text: str) -> "SoilSeen":
        """Read ``TOP:BOTTOM:SOIL``. Raises ValueError."""
        return cls.from_cells(_three(text, "SOIL"))

    @classmethod
    def from_cells(cls, cells: Sequence[str]) -> "SoilSeen":
        """Read one text for each field. Raises ValueError."""
        top, bottom, soil = cells
        depths = _depths(top, bottom)
        if classify(soil).group == "unknown":
            raise ValueError(
                _(
                    "{text!r} is not a known soil; write it like sand, silt, clay, gravel, loam, peat or シルト質砂",
                    text=soil[:40],
                )
            )
        return cls(*depths, quantities.clean_name(soil))


class LabTest(NamedTuple):
    """Laboratory results other than Fc over a depth range. None is not tested.

    Each field after the depths is named for its quantity in :data:`daq.words.quantities.LIMITS`.
    """

    top_m: float
    bottom_m: float
    plasticity_index: float | None = None
    """0 for a non-plastic soil."""
    clay_pct: float | None = None
    water_content_pct: float | None = None
    unit_weight_kn_m3: float | None = None
    void_ratio: float | None = None
    qu_kpa: float | None = None
    compression_index: float | None = None
    yield_kpa: float | None = None
    """The consolidation yield stress."""
    d50_mm: float | None = None
    """The median grain size."""

    @property
    def measured(self) -> dict[str, float]:
        """The results that it has, by field."""
        return {name: value for name, value in zip(self._fields[2:], self[2:], strict=True) if value is not None}

    @classmethod
    def parse(cls, text: str, name: str, metavar: str = "VALUE") -> "LabTest":
        """Read ``TOP:BOTTOM:VALUE``, where the value is that of the field ``name``. Raises ValueError."""
        top, bottom, value = _three(text, metavar)
        return cls(*_depths(top, bottom), **{name: quantities.parse(name, value)})

    @classmethod
    def from_cells(cls, cells: Sequence[str]) -> "LabTest":
        """Read one text for each field, blank where it was not tested. D50 may be left off. Raises ValueError."""
        cells = [*cells, ""] if len(cells) == len(cls._fields) - 1 else cells
        given = {name: text for name, text in zip(cls._fields[2:], cells[2:], strict=True) if text}
        test = cls(*_depths(*cells[:2]), **{name: quantities.parse(name, text) for name, text in given.items()})
        if not given:
            raise ValueError(_("write it as {form}", form=" | ".join(cls._fields)))
        return test


class Remark(NamedTuple):
    """What was heard, felt or done over a depth range, as written. See :mod:`estimators.readings.remarks`."""

    top_m: float
    bottom_m: float
    text: str

    @classmethod
    def from_cells(cls, cells: Sequence[str]) -> "Remark":
        """Read one text for each field. Raises ValueError."""
        top, bottom, text = cells
        depths = _depths(top, bottom)
        if not text:
            raise ValueError(_("write it as {form}", form=" | ".join(cls._fields)))
        return cls(*depths, text)


Entry = LabFines | SoilSeen | LabTest | Remark
"""What a user can enter for a depth range."""


def _three(text: str, last: str) -> list[str]:
    if len(parts := re.split("[:：]", text)) != 3:
        raise ValueError(_("write it as {form}", form=f"TOP:BOTTOM:{last}"))
    return parts


def _depths(top: str, bottom: str) -> tuple[float, float]:
    top_m, bottom_m = quantities.parse("depth_m", top), quantities.parse("depth_m", bottom)
    if top_m >= bottom_m:
        raise ValueError(_("the bottom must be below the top"))
    return top_m, bottom_m


class Source(NamedTuple):
    """A file that a sounding was read from."""

    sha256: str
    """Of the file's own bytes."""
    file: str
    """Its name, with no folder."""
    sheet: str
    point: str
    """The name that the sounding was read with."""
    digest: str
    """That of the raw rows that were read."""


class Integration(NamedTuple):
    """The rows that one integration of a sounding's samples gave, or one reading of its file."""

    records: Records
    gaps: tuple[Gap, ...]
    increments: tuple[Increment, ...] = ()
    layers: tuple[Layer, ...] = ()


@dataclass(frozen=True)
class Sounding:
    """One point: what is known about it, and its raw rows (``records``, ``increments`` or ``layers``, by kind)."""

    name: str
    kind: Kind = "sds"
    lot: str = ""
    uid: str = ""
    """Stays the same through renaming, export and merging."""
    status: Status = "complete"
    end_reason: str = ""
    synthetic: bool = False
    started_at: str = ""
    operator: str = ""
    water_table_m: float | None = None
    """None if it was not measured, and :data:`DRY` if the hole had no water."""
    water_table_assumed: bool = False
    start_depth_m: float = 0.0
    ground_level_m: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    x_m: float | None = None
    """East of the house's south-west corner."""
    y_m: float | None = None
    amax_gal: float | None = None
    magnitude: float | None = None
    standard: str | None = None
    unit_weight_kn_m3: float | None = None
    port: str = ""
    controller_id: int | None = None
    rig_profile: str = ""
    """The TOML text of the profile it was acquired with."""
    extra: dict[str, str] = field(default_factory=dict)
    """Header lines that we have no field for."""
    records: Records = field(default_factory=lambda: NO_RECORDS)
    increments: tuple[Increment, ...] = ()
    layers: tuple[Layer, ...] = ()
    gaps: tuple[Gap, ...] = ()
    events: tuple[Event, ...] = ()
    lab_fines: tuple[LabFines, ...] = ()
    soils_seen: tuple[SoilSeen, ...] = ()
    lab_tests: tuple[LabTest, ...] = ()
    remarks: tuple[Remark, ...] = ()
    level_datum: str = ""
    """What ``ground_level_m`` is measured from, such as ``KBM`` or ``T.P.``; blank if it was not said."""
    superseded: tuple[Integration, ...] = ()
    """What it had before its samples were integrated again or its file was read anew, the original first."""
    sources: tuple[Source, ...] = field(default=(), compare=False, repr=False)
    """Where it was read from is no part of what it is: an export reads back equal, with itself as its source."""

    @property
    def label(self) -> str:
        """``LOT/NAME``, or the name alone outside a lot."""
        return f"{self.lot}/{self.name}" if self.lot else self.name

    @property
    def integrations(self) -> tuple[Integration, ...]:
        """From the original to the one in use."""
        return (*self.superseded, Integration(self.records, self.gaps, self.increments, self.layers))

    def as_integrated(self, index: int) -> "Sounding":
        """Return it as it was after one of its :attr:`integrations`; 0 is the original."""
        return replace(self, **self.integrations[index]._asdict(), superseded=self.integrations[:index])

    def _digests(self) -> list[str]:
        """One for each of :attr:`integrations`."""
        return [*(self.as_integrated(index).digest() for index in range(len(self.superseded))), self.digest()]

    def with_event(
        self, kind: str, subject: str = "", text: str = "", old: str = "", depth_m: float | None = None
    ) -> "Sounding":
        """Return a copy with one more event, timed now."""
        return replace(self, events=(*self.events, Event(kind, subject, text, old, depth_m, now())))

    def amended(self, **changes: Any) -> "Sounding":
        """Return a copy with fields corrected, and an event for each change. A water table given here is measured."""
        if changes.get("water_table_m") is not None:
            changes.setdefault("water_table_assumed", False)
        sounding = self
        for name, value in changes.items():
            if (old := getattr(self, name)) != value:
                sounding = sounding.with_event("amended", name, quantities.written(value), quantities.written(old))
        return replace(sounding, **changes)

    def with_lab_fines(self, test: LabFines) -> "Sounding":
        """Return a copy with one more laboratory result. Where results overlap, the later one counts."""
        noted = self.with_event("lab_fines", text=f"{test.top_m:g}-{test.bottom_m:g} m: {test.fc_pct:g} %")
        return replace(noted, lab_fines=(*self.lab_fines, test))

    def with_entry(self, entry: Entry) -> "Sounding":
        """Return a copy with one more entry of any kind, and its event. Where ranges overlap, the later one counts."""
        if isinstance(entry, LabFines):
            return self.with_lab_fines(entry)
        depths = f"{entry.top_m:g}-{entry.bottom_m:g} m"
        if isinstance(entry, SoilSeen):
            return replace(self.with_event("soil_seen", depths, entry.soil), soils_seen=(*self.soils_seen, entry))
        if isinstance(entry, Remark):
            return replace(self.with_event("remarked", depths, entry.text), remarks=(*self.remarks, entry))
        results = " ".join(f"{name}={value:g}" for name, value in entry.measured.items())
        return replace(self.with_event("lab_test", depths, results), lab_tests=(*self.lab_tests, entry))

    def digest(self) -> str:
        """SHA-256 of the raw rows and gaps, the same in every format. docs/formats.md gives the method."""
        packed, numbers = b"", (int, float)
        if len(self.records):
            table = np.column_stack(list(vars(self.records).values())).astype("<f8")
            table[:, -1] = np.nan_to_num(table[:, -1], nan=-1.0)
            packed = (table + 0.0).tobytes()
        rows = [[float(v) + 0.0 if isinstance(v, numbers) else v for v in row] for row in self.increments + self.layers]
        rest = json.dumps([self.kind, rows, [gap[:2] for gap in self.gaps]], separators=(",", ":"))
        return hashlib.sha256(packed + rest.encode()).hexdigest()


ENTRY_FIELDS: dict[str, type[Entry]] = {
    "lab_fines": LabFines,
    "soils_seen": SoilSeen,
    "lab_tests": LabTest,
    "remarks": Remark,
}
ROW_FIELDS = ("records", "increments", "layers", "gaps", "events", *ENTRY_FIELDS, "superseded", "sources")
HEADER_FIELDS = tuple(name for name in Sounding.__dataclass_fields__ if name not in ROW_FIELDS)


def now() -> str:
    """The local time with its offset, in ISO 8601."""
    return datetime.now().astimezone().isoformat(timespec="milliseconds")
