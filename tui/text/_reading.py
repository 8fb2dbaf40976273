"""How a file was read, in words. The command and the app show the same."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from daq.assessment.notices import REMARKS
from daq.formats import _inspection
from daq.formats._inspection import Inspection
from daq.formats._seen import Column, Seen
from daq.sounding import DRY, Sounding
from daq.words.i18n import N_, _
from screening.document import Block, Caution, Heading, Table, facts

_MEANINGS = {
    "depth": N_("depth"),
    "top": N_("depth of the top"),
    "bottom": N_("depth of the bottom"),
    "thickness": N_("thickness"),
    "penetration": N_("penetration"),
    "load": N_("load"),
    "half_turns": N_("turns in the row"),
    "nsw": N_("half-turns per metre"),
    "n": N_("measured N"),
    "blows": N_("blows"),
    "partial": N_("blows for 10 cm"),
    "soil": N_("soil"),
    "fc": N_("fines content"),
    "remark": N_("remark"),
    "point": N_("point's name"),
    "check": N_("checks our reading"),
    "derived": N_("not needed"),
    "": N_("NOT USED"),
}
_ROLES = {"cumulative": N_("turns, as a running total"), "elevation": N_("elevation"), "weights": N_("weights alone")}
_KINDS = {"sds": "SDS", "sws": "SWS", "boring": N_("boring")}
_TITLE = (
    "name",
    "lot",
    "started_at",
    "operator",
    "ground_level_m",
    "level_datum",
    "water_table_m",
    "water_table_assumed",
    "start_depth_m",
    "latitude",
    "longitude",
)
_FIRST_ROWS = 4


def warnings(sounding: Sounding) -> list[dict[str, str]]:
    """What the reader had to decide or leave out."""
    remarks = (each for each in sounding.events if each.kind == "remark" and each.subject in REMARKS)
    return [{"code": each.subject, "text": _(REMARKS[each.subject], text=each.text)} for each in remarks]


def _pairs(found: Inspection) -> Iterator[tuple[Seen | None, Sounding | None]]:
    return zip_longest(found.tables[-1:] if found.error else found.tables, found.soundings)


def as_dict(found: Inspection) -> dict[str, Any]:
    def column(each: Column) -> dict[str, Any]:
        return {
            "column": each.place + 1,
            "heading": each.heading,
            "meaning": each.meaning or None,
            "unit": _inspection.unit(each) or None,
            "unit_stated": each.stated,
            "role": each.role or None,
        }

    tables = [
        {
            "kind": sounding.kind if sounding else (seen and seen.kind) or None,
            "header_line": seen and seen.line,
            "lines": seen.lines if seen else [],
            "columns": list(map(column, seen.columns)) if seen else [],
            "title": sounding
            and {name: "dry" if (value := getattr(sounding, name)) == DRY else value for name in _TITLE},
            "kept_as_text": sounding and dict(sounding.extra),
            "warnings": warnings(sounding) if sounding else [],
        }
        for seen, sounding in _pairs(found)
    ]
    return {"file": str(found.path), "error": found.error and str(found.error), "tables": tables}


def blocks(found: Inspection) -> Iterator[Block]:
    """The columns are shown once for points that have the same."""
    shown: list[tuple[object, ...]] = []
    for seen, sounding in _pairs(found):
        kind = sounding.kind if sounding else seen.kind if seen else ""
        yield Heading(", ".join(filter(None, (seen.source if seen else str(found.path), _(_KINDS.get(kind, "?"))))))
        yield from (Caution(each["text"]) for each in (warnings(sounding) if sounding else ()))
        if seen and shown != (shown := [each[:-1] for each in seen.columns]):
            titles = ("", _("Heading"), _("Read as"), _("Unit"), _("First values"))
            yield Table([titles, *map(_column, seen.columns)], (1, 2, 3, 4))
        if sounding:
            yield facts(*_title(sounding, seen))
            yield from _first_rows(sounding)


def _column(column: Column) -> tuple[str, ...]:
    meaning = _ROLES.get(column.role if column.meaning != "partial" else "") or _MEANINGS.get(column.meaning)
    unit = _inspection.unit(column)
    return (
        str(column.place + 1),
        column.heading,
        _(meaning) if meaning else column.meaning,
        f"({unit})" if unit and not column.stated else unit,
        " ".join(each[:8] for each in column.examples),
    )


def _title(sounding: Sounding, seen: Seen | None) -> Iterator[tuple[str, str]]:
    water_m, level_m = sounding.water_table_m, sounding.ground_level_m
    water = _("not given") if water_m is None else _("dry") if water_m == DRY else f"GL-{water_m:.2f} m"
    yield _("Point"), sounding.label
    yield _("Water"), water + f" ({_('assumed')})" * sounding.water_table_assumed
    yield _("Ground level"), _("not given") if level_m is None else f"{sounding.level_datum}{level_m:+.2f} m"
    stated = {
        _("Date"): sounding.started_at,
        _("Operator"): sounding.operator,
        _("Position"): sounding.latitude is not None and f"{sounding.latitude}, {sounding.longitude}",
        _("Start depth"): sounding.start_depth_m and f"{sounding.start_depth_m:.2f} m",
        _("Lines read"): seen and seen.lines and f"{min(seen.lines)}-{max(seen.lines)} ({len(seen.lines)})",
        _("Kept as text"): "; ".join(f"{label}: {text}" for label, text in sounding.extra.items()),
    }
    yield from ((label, str(value)) for label, value in stated.items() if value)


def _first_rows(sounding: Sounding) -> Iterator[Block]:
    if sounding.increments:
        rows = [(f"{r.depth_m:.2f}", f"{r.wsw_kn:.2f}", f"{r.half_turns:g}", r.soil) for r in sounding.increments]
        yield Table([(_("Depth") + " m", "Wsw kN", "Na", _("Soil")), *rows[:_FIRST_ROWS]], (3,))
    elif sounding.layers:
        slices = [
            (f"{each.top_m:.2f}-{each.bottom_m:.2f}", "-" if each.n is None else f"{each.n:.3g}", each.soil)
            for each in sounding.layers
        ]
        yield Table([(_("Depth") + " m", "N", _("Soil")), *slices[:_FIRST_ROWS]], (2,))
