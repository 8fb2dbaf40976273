"""Reading the data sheet of an SWS (データシート交換用データ, test code A1221)."""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from daq.errors import InputError
from daq.formats import xml_tree
from daq.formats.delivery import _place, _sheet_kinds, values
from daq.formats.delivery.values import Fault, Remarks, first
from daq.formats.office.title import Title
from daq.formats.sheets import metadata
from daq.formats.sheets.columns import KGF_N
from daq.sounding import Gap, Remark, Sounding
from daq.words import quantities
from daq.words.i18n import _
from estimators.readings.records import SEGMENT_M
from estimators.readings.remarks import HARD, Meaning, meaning
from estimators.readings.sws import HARD_NSW, LOADS_KN, Increment

CODE = "A1221"
# The format has no place for these, so each is a line of a row's 記事, or the last of コメント.
SOIL, FINES, MISSED, SYNTHETIC = "土質：", "細粒分含有率(%)：", "欠測", "合成データ（実在の地盤ではない）"
_CELLS = {
    "load": re.compile("荷重(?:_?Wsw)?|Wsw"),
    "turns": re.compile("半回転数(?:_?Na)?|Na"),
    "depth": re.compile("貫入深[さ度](?:_?D)?"),
    "length": re.compile("貫入量(?:_?L)?"),
    "nsw": re.compile("(?:貫入量)?1m(?:当た?り|あたり)の?半回転数(?:_?Nsw)?|Nsw"),
    "note": re.compile("記事"),
}
_SLACK_M, _LONGEST_M = 0.015, 4.9


class _Row(NamedTuple):
    """One 測定. A number that is not given is NaN."""

    element: Element
    load: float
    turns: float
    depth: float
    length: float
    nsw: float
    notes: list[str]


def read(text: str, path: Path) -> Sounding:
    """The SWS of a data sheet, checked against the sheet's own Nsw and 貫入量."""
    root = xml_tree.parse(text, path)
    code = quantities.plain(first(root, "試験コード")).upper()
    if not _sheet_kinds.is_sws(test := _sheet_kinds.test_named(root.tag)) or code not in ("", CODE):
        name = code[:20] if _sheet_kinds.is_sws(test) else test
        cause = _("this is the data sheet of another test ({test}); only an SWS's, A1221, is read", test=name)
        raise InputError(path, cause)
    try:
        return _sounding(root, path)
    except Fault as fault:
        raise InputError(path, fault.cause, int(fault.element.attrib["line"])) from None


def _sounding(root: Element, path: Path) -> Sounding:
    remarks = Remarks()
    rows = [row for element in root.iter("測定") if (row := _row(element, remarks))]
    if not rows:
        raise Fault(_("it has no <測定> with a reading; check that the file is whole"), root)
    rows = _in_our_units(rows, remarks)
    top_m = start_m = _start(rows[0], values.depth_m(first(root, "上端深度")))
    increments, said, gaps = [], list[Remark](), list[Gap]()
    for row in rows:
        increment, notes = _increment(row, top_m, remarks)
        increments.append(increment)
        said += [Remark(top_m, row.depth, note) for note in notes if note != MISSED]
        if MISSED in notes:
            above, below = (round((depth - start_m) / SEGMENT_M, 6) for depth in (top_m, row.depth))
            gaps.append(Gap(math.floor(above) + 1, math.ceil(below)))
        top_m = row.depth
    if (stated_m := values.depth_m(first(root, "下端深度"))) and abs(stated_m - top_m) > _SLACK_M:
        remarks.add("bottom_differs", stated_m)
    fields = _title(root, remarks)
    fields |= {"increments": tuple(increments), "remarks": tuple(said), "gaps": tuple(gaps)}
    sounding = Sounding(kind="sws", start_depth_m=start_m, events=remarks.events(), **fields)
    return Title([], ",", path, {}).with_water(sounding, top_m)


def _title(root: Element, remarks: Remarks) -> dict[str, Any]:
    fields: dict[str, Any] = {
        field: quantities.printable(first(root, tag))[:200].strip()
        for field, tag in (("name", "地点名"), ("lot", "調査件名"), ("operator", "試験者"))
    }
    if date := first(root, "試験開始年月日", "試験年月日", "試験終了年月日"):
        fields["started_at"] = metadata.parse_date(date) or ""
        if not fields["started_at"]:
            remarks.add("title_unread", date[:40])
    if values.number(level := first(root, "標高", "地盤高")) is not None:
        try:
            fields["ground_level_m"] = quantities.parse("ground_level_m", level)
        except ValueError:
            remarks.add("title_unread", level[:40])
    comment = " ".join(" ".join(each.text or "" for each in root.iter("コメント")).split())
    fields["synthetic"] = comment.endswith(SYNTHETIC)
    if comment := quantities.printable(comment.removesuffix(SYNTHETIC)).strip():
        fields["extra"] = {"コメント": comment}
        remarks.add("sheet_comment", comment)
    return fields | _place.position(root, remarks)


def _row(element: Element, remarks: Remarks) -> _Row | None:
    """None for a row left empty, or one that only marks the surface."""
    numbers: dict[str, float] = {}
    notes: list[str] = []
    for cell in element.iter():
        if cell is element or not (text := (cell.text or "").strip()):
            continue
        tag = quantities.plain(cell.tag).removeprefix("測定_")
        field = next((name for name, tags in _CELLS.items() if tags.fullmatch(tag)), None)
        if field is None:
            remarks._add_once("tag_unused", cell.tag[:40])
        elif field == "note" or (field in ("load", "turns", "nsw") and meaning(text) and not re.search(r"\d", text)):
            notes += filter(None, (quantities.printable(line).strip() for line in text.splitlines()))
        elif field in numbers:
            raise Fault(f"{cell.tag}: " + _("it is given twice with different values; remove one"), cell)
        elif quantities.plain(text).strip("-"):
            value = float(plain) if quantities.DECIMAL.fullmatch(plain := quantities.plain(text)) else math.nan
            if not 0 <= value <= 1e6:
                cause = _("{text!r} is not a number of 0 or more; correct it", text=text[:40])
                raise Fault(f"{cell.tag}: {cause}", cell)
            numbers[field] = value + 0.0
    if not notes and not any(value for field, value in numbers.items() if field != "load"):
        return None
    if not numbers.get("depth"):
        raise Fault("貫入深さ: " + _("the value is missing; fill it in"), element)
    load, turns, depth, length, nsw = (numbers.get(field, math.nan) for field in _Row._fields[1:-1])
    return _Row(element, load, turns, depth, length, nsw, list(dict.fromkeys(notes)))


def _in_our_units(rows: list[_Row], remarks: Remarks) -> list[_Row]:
    """The format has kN, m and cm. Another unit is taken only where the sheet's own figures prove it."""
    steps = [row.depth - above for row, above in zip(rows, [0.0, *(row.depth for row in rows)], strict=False)]
    if all(abs(step - row.length) < 1e-6 for row, step in list(zip(rows, steps, strict=True))[len(rows) > 1 :]):
        if max(steps) > _LONGEST_M:
            remarks.add("unit_proved", "貫入深さ: cm")
            rows = [row._replace(depth=row.depth / 100) for row in rows]
        else:
            remarks.add("unit_proved", "貫入量: m")
            rows = [row._replace(length=row.length * 100) for row in rows]
    loads = {row.load for row in rows if row.load > 0}
    for unit, full, kn in (("kgf", 100, KGF_N / 1000), ("N", 1000, 0.001)):
        if loads and min(loads) > 1.5 and {round(load / full, 2) for load in loads} <= {*LOADS_KN, 0.98, 0.74, 0.49}:
            remarks.add("unit_proved", f"荷重: {unit}")
            return [row._replace(load=round(row.load * kn, 9)) for row in rows]
    return rows


def _start(row: _Row, stated_m: float | None) -> float:
    """Where the first row begins: by its 貫入量, or else by the title's 上端深度."""
    begins_m = row.depth - row.length / 100
    if stated_m is not None and stated_m < row.depth and not abs(stated_m - begins_m) > _SLACK_M:
        begins_m = stated_m
    else:
        begins_m = round(begins_m, 6) if begins_m > _SLACK_M else 0.0
    return begins_m if begins_m <= quantities.LIMITS["start_depth_m"][1] else 0.0


def _increment(row: _Row, top_m: float, remarks: Remarks) -> tuple[Increment, list[str]]:
    """A row, checked, and what is left of its 記事."""

    def refuse(is_wrong: object, tag: str, cause: str) -> None:
        if is_wrong:
            raise Fault(f"{tag}: {cause}", row.element)

    length_m, meant = row.depth - top_m, Meaning(0)
    soil, fines, notes = "", None, []
    for note in row.notes:
        with suppress(ValueError):
            if note.startswith(FINES):
                fines = quantities.parse("fc_pct", note.removeprefix(FINES))
                continue
        if note.startswith(SOIL):
            soil = note.removeprefix(SOIL).strip()
        else:
            notes.append(note)
            meant |= meaning(note)
    uncounted = bool(meant & (HARD | Meaning.DUG)) or MISSED in notes
    backward = _("the depth goes backward here, or stands still; each row must end below the one before")
    refuse(length_m <= 1e-6, "貫入深さ", backward)
    far = _("{value:g} is far below the row before; give the depth in m", value=row.depth)
    refuse(length_m > _LONGEST_M, "貫入深さ", far)
    refuse(row.load > 1.5, "荷重", _("{value:g} is over the 1 kN of an SWS; give the load in kN", value=row.load))

    load, turns = row.load, round(row.nsw * length_m, 9) if math.isnan(row.turns) else row.turns
    if math.isnan(turns) and (load < 0.95 or uncounted or meant & Meaning.SINKING):
        turns = 0.0
    if math.isnan(load) and (uncounted or turns > 0):
        load = 0.0 if meant & Meaning.DUG else 1.0
    refuse(math.isnan(load), "荷重", _("the value is missing; fill it in"))
    refuse(math.isnan(turns), "半回転数", _("the value is missing; write 0 or 自沈 if the rod sank without turning"))
    rate = turns / length_m
    refuse(
        abs(row.nsw - rate) > 1 + 0.1 * row.nsw and not (rate > row.nsw >= HARD_NSW or uncounted),  # held at a ceiling
        "Nsw",
        _("{value} does not agree with the half-turns over this depth; look for a missing row", value=f"{row.nsw:g}"),
    )
    if abs(row.length / 100 - length_m) > _SLACK_M:
        remarks.add("penetration_differs", row.element.attrib["line"])
    elif math.isnan(row.length) and math.isnan(row.nsw) and length_m > SEGMENT_M + _SLACK_M and not uncounted:
        remarks.add("long_increment", row.element.attrib["line"])
    return Increment(row.depth, load, turns, soil, fines), notes
