"""A lot's site particulars, as an append-only list of entries. Of those on one subject, the latest holds."""

import sqlite3
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

TEXT_LIMITS = {
    "address": 300,
    "landform": 300,
    "fill_history": 2000,
    "retaining_walls": 2000,
    "apparatus": 300,
    "screw_point": 300,
}
MAX_PHOTOS = 24
PHOTO = "photo:"
"""With the image's digest, the subject of a photograph. Its value is the file's name."""
_REVIEW, _ISSUED = "review:", "review:issued:"
"""These begin the subjects of an engineer's acts. The second is followed by the digest of a stored report."""
HAZARD_GRADES = ("very_high", "high", "low", "none")


class SiteEntry(NamedTuple):
    at: str
    """In UTC and of one width, so that entries sort by it."""
    subject: str
    value: Any
    """None takes the earlier value away."""


class Photo(NamedTuple):
    name: str
    digest: str
    """The SHA-256 of the image."""
    path: str = ""
    """Where it has been written out, if it has."""


class Particulars(NamedTuple):
    """What is known of a lot besides its soundings."""

    address: str | None = None
    landform: str | None = None
    fill_history: str | None = None
    fill_age_years: float | None = None
    retaining_walls: str | None = None
    photos: tuple[Photo, ...] = ()
    hazard_map: str | None = None
    """The grade on the municipal liquefaction map: one of :data:`HAZARD_GRADES`."""
    past_liquefaction: bool | None = None
    planned_level_m: float | None = None
    """The planned ground level, on the points' datum."""
    planned_fill_m: float | None = None
    """Fill that is still to be placed."""
    wall_height_m: float | None = None
    """Of the nearest retaining wall."""
    wall_distance_m: float | None = None
    """From the house to the foot of that wall."""
    house: str | None = None
    """The TOML text of the house file that was imported. Its ``[site]`` went into the other fields, which hold."""
    apparatus: str | None = None
    """The rig that the lot was sounded with."""
    screw_point: str | None = None
    """Its wear, as it was checked."""
    review: tuple[SiteEntry, ...] = ()
    """Every act of an engineer on the lot, oldest first."""

    @classmethod
    def of(cls, entries: Iterable[SiteEntry]) -> "Particulars":
        """From entries, oldest first."""
        entries = list(entries)
        held = {entry.subject: entry.value for entry in entries}
        photos = (Photo(name, key.removeprefix(PHOTO)) for key, name in held.items() if name and key.startswith(PHOTO))
        held |= {"photos": tuple(photos), "review": tuple(each for each in entries if each.subject.startswith(_REVIEW))}
        return cls._make(map(held.get, cls._fields))


FIELDS = tuple(name for name in Particulars._fields if name not in ("photos", "house", "review"))
"""Those that a user types."""


def entries(connection: sqlite3.Connection, lot: str | None) -> dict[str, list[SiteEntry]]:
    """By lot, oldest first: for one lot, or with None for all that have any."""
    found: dict[str, list[SiteEntry]] = {}
    for name, at, subject, value in connection.execute(
        "SELECT l.name, e.at, e.subject, e.value FROM site_entries e JOIN lots l ON l.id = e.lot_id"
        f" WHERE {'? IS NULL' if lot is None else 'l.name = ?'} ORDER BY e.at, e.subject, e.value",
        [lot],
    ):
        is_flag = subject == "past_liquefaction" and value is not None  # SQLite keeps it as 0 or 1
        found.setdefault(name, []).append(SiteEntry(at, subject, bool(value) if is_flag else value))
    return found


def following(earlier: list[SiteEntry], changes: Mapping[str, Any]) -> list[SiteEntry]:
    """An entry for each real change. They follow ``earlier`` even if the clock that stamped those ran fast."""
    held, tick = {entry.subject: entry.value for entry in earlier}, timedelta(microseconds=1)
    start = max([datetime.now(UTC), *(datetime.fromisoformat(entry.at) + tick for entry in earlier[-1:])])
    return [
        SiteEntry((start + i * tick).isoformat(timespec="microseconds"), subject, value)
        for i, (subject, value) in enumerate(changes.items())
        if value != held.get(subject)
    ]
