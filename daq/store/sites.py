"""A lot's site particulars, as an append-only list of entries. Of those on one subject, the latest holds."""

import sqlite3
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

TEXT_LIMITS = {"address": 300, "landform": 300, "fill_history": 2000, "retaining_walls": 2000}
MAX_PHOTOS = 24
PHOTO = "photo:"
"""With the image's digest, the subject of a photograph. Its value is the file's name."""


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

    @classmethod
    def of(cls, entries: Iterable[SiteEntry]) -> "Particulars":
        """From entries, oldest first."""
        held = {entry.subject: entry.value for entry in entries}
        photos = (Photo(name, key.removeprefix(PHOTO)) for key, name in held.items() if name and key.startswith(PHOTO))
        return cls._make([*map(held.get, FIELDS), tuple(photos)])


FIELDS = Particulars._fields[:-1]


def entries(connection: sqlite3.Connection, lot: str | None) -> dict[str, list[SiteEntry]]:
    """By lot, oldest first: for one lot, or with None for all that have any."""
    found: dict[str, list[SiteEntry]] = {}
    for name, *entry in connection.execute(
        "SELECT l.name, e.at, e.subject, e.value FROM site_entries e JOIN lots l ON l.id = e.lot_id"
        f" WHERE {'? IS NULL' if lot is None else 'l.name = ?'} ORDER BY e.at, e.subject, e.value",
        [lot],
    ):
        found.setdefault(name, []).append(SiteEntry(*entry))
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
