"""Joining two states of one sounding, such as the noon and the evening copy of a laptop's database."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from daq.sounding import ENTRY_FIELDS, HEADER_FIELDS, Event, Sounding
from estimators.arrays import take


def same_origin(a: Sounding, b: Sounding) -> bool:
    """Whether the raw rows of one are the beginning of the other's."""
    shared = slice(min(len(a.records), len(b.records)))
    return (a.kind, a.layers, a.increments) == (b.kind, b.layers, b.increments) and take(a.records, shared) == take(
        b.records, shared
    )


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
    if (len(other.records), other.status != "open") > (len(stored.records), stored.status != "open"):
        changes |= {"records": other.records, "status": other.status, "end_reason": other.end_reason}
    changes |= {name: _joined(getattr(stored, name), getattr(other, name)) for name in ENTRY_FIELDS}
    return replace(
        stored,
        **changes,
        events=(*stored.events, *news),
        gaps=(*stored.gaps, *(gap for gap in other.gaps if gap not in stored.gaps)),
    )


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
