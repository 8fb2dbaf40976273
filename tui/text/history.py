"""A sounding's warnings and events as lines of text."""

from collections.abc import Sequence

from daq import _entries
from daq.assessment.analysis import Result
from daq.assessment.notices import notices
from daq.live import alerts
from daq.sounding import DRY, Event, Sounding
from daq.words import phrases, quantities
from daq.words.i18n import N_, _

FIELD_LABELS = {
    "name": N_("Name"),
    "lot": N_("Lot"),
    "operator": N_("Operator"),
    "water_table_m": N_("Water table, m down"),
    "start_depth_m": N_("Start depth, m"),
    "ground_level_m": N_("Ground level, m"),
    "x_m": N_("Position east, m"),
    "y_m": N_("Position north, m"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
}
LAB_LABELS = {
    "plasticity_index": N_("Plasticity index"),
    "clay_pct": N_("Clay content, %"),
    "d50_mm": N_("Grain size D50, mm"),
}
"""The results of a :class:`~daq.sounding.LabTest` that the app's form asks for."""
_RESULT_LABELS = LAB_LABELS | {
    "water_content_pct": N_("Water content, %"),
    "unit_weight_kn_m3": N_("Unit weight, kN/m3"),
    "void_ratio": N_("Void ratio"),
    "qu_kpa": N_("Unconfined strength, kPa"),
    "compression_index": N_("Compression index"),
    "yield_kpa": N_("Consolidation yield stress, kPa"),
}
_KINDS = {
    "start": N_("Started"),
    "resume": N_("Resumed"),
    "stop": N_("Left unfinished"),
    "end": N_("Ended"),
    "lab_fines": N_("Laboratory Fc"),
    "levelled": N_("Staff at the KBM, less staff here:"),
    "reread": N_("Read anew from"),
}


def describe(event: Event) -> str:
    """One event in words; "" for one that is of no interest to a person."""
    if event.kind == _entries.WITHDRAWN:
        return _("Undone: {entry}", entry=describe(event._replace(kind=event.old)))
    if event.kind == "note":
        return f"{phrases.say(phrases.NOTES, event.subject)} {event.text}"
    if event.kind == "alert" and event.subject in alerts.TEXTS:
        return alerts.Alert(event.subject, 0, event.text).message
    if event.kind == "amended" and event.subject in FIELD_LABELS:
        return _(
            "{field} changed from {old} to {new}",
            field=_(FIELD_LABELS[event.subject]),
            old=_value(event.subject, event.old),
            new=_value(event.subject, event.text),
        )
    if event.kind == "rise":
        return phrases.say(phrases._RISES, event.subject)
    if event.kind == "reintegrated":
        return _("Integrated again") + f" ({event.text})" * bool(event.text)
    if event.kind == "soil_seen":
        return f"{_('Soil seen')} {event.subject}: {phrases.say(phrases.SOILS, event.text)}"
    if event.kind == "remarked":
        return f"{_('Remark')} {event.subject}: {phrases.say(phrases.SWS_WORDS, event.text)}"
    if event.kind == "lab_test":
        results = (result.partition("=") for result in event.text.split())
        words = "; ".join(f"{phrases.say(_RESULT_LABELS, name)} = {value}" for name, _equals, value in results)
        return f"{_('Laboratory test')} {event.subject}: {words}"
    detail = phrases.say(phrases.END_REASONS, event.subject) if event.kind == "end" else event.text
    return f"{_(_KINDS[event.kind])} {detail}" if event.kind in _KINDS else ""


def entry(events: Sequence[Event]) -> str:
    """What one key or form entered."""
    changed = {each.subject: each.text for each in events if each.kind == "amended"}
    if changed.keys() == {"x_m", "y_m"}:
        return f"{_('Position')}: {changed['x_m'] or '-'} {changed['y_m'] or '-'}"
    if changed.keys() == {"water_table_assumed"}:  # it was found where it had been assumed
        return _("Measured water table")
    return "; ".join(filter(None, (describe(each).strip() for each in events)))


def _value(name: str, text: str) -> str:
    return _("dry") if quantities.from_word(name, text) == DRY else text or "-"


def events(sounding: Sounding) -> list[str]:
    """What happened, when and at what depth."""
    return [
        f"{event.at[:16].replace('T', ' ')} {'' if event.depth_m is None else f'{event.depth_m:.2f} m':>8}  {words}"
        for event in sounding.events
        if (words := describe(event))
    ]


def lines(result: Result) -> list[str]:
    """The warnings, then the events."""
    return [*([f"! {notice.text}" for notice in notices(result)] or [_("No warnings.")]), "", *events(result.sounding)]
