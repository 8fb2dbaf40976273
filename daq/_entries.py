"""Taking back what was entered. Nothing is deleted: an event names the entry, which then counts for nothing."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from daq.sounding import DRY, Event, Sounding

UNDONE, WITHDRAWN = "undone", "withdrawn"
_ROWS = {"soil_seen": "soils_seen", "remarked": "remarks", "lab_fines": "lab_fines", "lab_test": "lab_tests"}
_MARKS = ("note", "rise")
_TEXTS = ("name", "lot", "operator", "level_datum")
_NUMBERS = ("water_table_m", "start_depth_m", "ground_level_m", "x_m", "y_m", "latitude", "longitude")
_ONE_FORM_S = 0.05


def _key(event: Event) -> str:
    return json.dumps([event.kind, event.subject, event.text, event.at], ensure_ascii=False)


def _undone_places(sounding: Sounding) -> set[int]:
    """Each ``undone`` event takes the latest of those that it names."""
    wanted, places = Counter(each.text for each in sounding.events if each.kind == UNDONE), set()
    for place, event in reversed(list(enumerate(sounding.events))) if wanted else ():
        if wanted[key := _key(event)] > 0:
            wanted[key] -= 1
            places.add(place)
    return places


def last(sounding: Sounding) -> list[Event]:
    """The events of the latest entry that still stands: several, if one form made them."""
    gone = _undone_places(sounding)
    entered = [each for place, each in enumerate(sounding.events) if place not in gone and _is_entry(each)]
    found = entered[-1:]
    for earlier in reversed(entered[:-1]):
        kinds = {earlier.kind, found[0].kind}
        same_form = kinds == {"lab_fines", "lab_test"} or kinds == {"amended"}
        field = "water_table_m" if earlier.subject == "water_table_assumed" else earlier.subject
        again = any(each[:2] in (earlier[:2], (earlier.kind, field)) for each in found)
        if not same_form or again or _apart_s(earlier, found[0]) > _ONE_FORM_S:
            break
        found.insert(0, earlier)
    return found


def _is_entry(event: Event) -> bool:
    corrected = event.kind == "amended" and event.subject in (*_TEXTS, *_NUMBERS, "water_table_assumed")
    return corrected or event.kind in (*_ROWS, *_MARKS)


def _apart_s(one: Event, other: Event) -> float:
    with suppress(ValueError, TypeError):
        return abs((datetime.fromisoformat(other.at) - datetime.fromisoformat(one.at)).total_seconds())
    return float("inf")


def undone(sounding: Sounding) -> Sounding:
    """Without its :func:`last` entry. A corrected field goes back by another correction."""
    events = last(sounding)
    fields = {each.subject: _value(each.subject, each.old) for each in events if each.kind == "amended"}
    if "water_table_m" in fields:
        fields.setdefault("water_table_assumed", sounding.water_table_assumed)
    back = sounding.amended(**fields)
    for event in (*events, *back.events[len(sounding.events) :]):
        back = back.with_event(UNDONE, event.kind, _key(event))
    return back


def _value(field: str, text: str) -> Any:
    if field in _NUMBERS:
        return DRY if text == "dry" else float(text) if text else None
    return text if field in _TEXTS else text == "True"


def standing(sounding: Sounding) -> Sounding:
    """As it counts. The event of an entry that was undone stays only as one of the kind ``withdrawn``."""
    if not any(each.kind == UNDONE for each in sounding.events):
        return sounding
    gone, changes = _undone_places(sounding), {}
    for kind, field in _ROWS.items():
        fates: dict[tuple[str, ...], list[bool]] = {}
        for place, event in enumerate(sounding.events):
            if event.kind == kind:
                fates.setdefault(event[:3], []).append(place in gone)
        kept = []
        for row in reversed(getattr(sounding, field)):  # a file's own rows have no event, and come first
            own = fates.get(Sounding("").with_entry(row).events[0][:3])
            kept += [] if own and own.pop() else [row]
        changes[field] = tuple(reversed(kept))
    events = (
        each._replace(kind=WITHDRAWN, old=each.kind) if place in gone and each.kind != "amended" else each
        for place, each in enumerate(sounding.events)
        if each.kind != UNDONE or each.subject == "amended"
    )
    return replace(sounding, events=tuple(events), **changes)  # type: ignore[arg-type]
