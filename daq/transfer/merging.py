"""Joining two states of one sounding, such as the noon and the evening copy of a laptop's database."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from daq.sounding import ENTRY_FIELDS, HEADER_FIELDS, Event, Integration, Sounding
from estimators.arrays import take


def same_origin(a: Sounding, b: Sounding) -> bool:
    """Whether the raw rows of one are the beginning of the other's, in any of their integrations."""

    def begins(one: Integration, other: Integration) -> bool:
        shared = slice(min(len(one.records), len(other.records)))
        rows = min(len(one.increments), len(other.increments)) if a.controller_id is not None else None
        same_records = take(one.records, shared) == take(other.records, shared)
        return same_records and one.increments[:rows] == other.increments[:rows] and one.layers == other.layers

    return a.kind == b.kind and any(begins(ours, theirs) for ours in a.integrations for theirs in b.integrations)


def merged(stored: Sounding, other: Sounding) -> Sounding:
    """All the rows and events of both. Each header field takes its latest correction."""
    known = set(stored.events)
    news = [event for event in other.events if event not in known]
    changes: dict[str, Any] = {}
    for event in news:
        ours = [_when(own) for own in stored.events if (own.kind, own.subject) == ("amended", event.subject)]
        if (
            event.kind == "amended"
            and event.subject in set(HEADER_FIELDS) - {"uid", "kind"}
            and all(_when(event) > own for own in ours)
        ):
            changes[event.subject] = getattr(other, event.subject)
    unmeasured = stored.water_table_m is None or (stored.water_table_assumed and not other.water_table_assumed)
    if other.water_table_m is not None and (unmeasured or "water_table_m" in changes):
        changes |= {"water_table_m": other.water_table_m, "water_table_assumed": other.water_table_assumed}
    changes |= {name: _joined(getattr(stored, name), getattr(other, name)) for name in ENTRY_FIELDS}
    changes["sources"] = tuple(dict.fromkeys(stored.sources + other.sources))
    return replace(stored, **changes | _raw_rows(stored, other), events=(*stored.events, *news))


def _raw_rows(stored: Sounding, other: Sounding) -> dict[str, Any]:
    """The longer of the two originals, and then every later integration that either has."""
    ours, theirs = stored.as_integrated(0), other.as_integrated(0)
    changes: dict[str, Any] = {}
    if same_origin(ours, theirs):  # a file holds only the integration in use, which need not be the original
        if _progress(theirs) > _progress(ours):
            changes = {name: getattr(theirs, name) for name in ("records", "increments", "status", "end_reason")}
        ours = replace(ours, **changes, gaps=(*ours.gaps, *(gap for gap in theirs.gaps if gap not in ours.gaps)))
    known = [*ours.integrations, *stored.integrations[1:]]
    *superseded, current = known + [each for each in other.integrations[1:] if each not in known[1:]]
    return changes | current._asdict() | {"superseded": tuple(superseded)}


def _progress(sounding: Sounding) -> tuple[int, bool]:
    return len(sounding.records) + len(sounding.increments), sounding.status != "open"


def _joined(ours: tuple[Any, ...], theirs: tuple[Any, ...]) -> tuple[Any, ...]:
    """Repeats are counted, since an entry that was made again, to undo the one between, must come last."""
    unmatched, joined = Counter(ours), list(ours)
    for entry in theirs:
        unmatched[entry] -= 1
        if unmatched[entry] < 0:
            joined.append(entry)
    return tuple(joined)


def _when(event: Event) -> datetime:
    try:
        return datetime.fromisoformat(event.at).astimezone(UTC)
    except (ValueError, OverflowError, OSError):
        return datetime.min.replace(tzinfo=UTC)
