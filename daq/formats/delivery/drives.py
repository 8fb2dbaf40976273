"""The standard penetration tests of a boring."""

import math
import re
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from daq.formats.delivery import values
from daq.formats.delivery.values import Fault, Remarks, number
from daq.formats.profile_table import n_from_blows
from daq.formats.sds_log import self_sinking
from daq.words import quantities
from daq.words.i18n import _
from estimators.readings.spt import Drive

_REFUSAL = re.compile(
    r"(?:貫入|打撃|打込み?|打ち込み)(?:不能|不可|困難|せず|しない|できず|できない|出来ず|な[しく]|無[しく])"
    r"|^不能|反[発撥]|バウン[ドス]|[跳は]ね返|入らず|(?i:refus)|>=?50|50(?:回?以上|<|\+)"
)
_FULL_BLOWS, _MAX_BLOWS, _MAX_DRIVE_CM = 50.0, 1000.0, 200.0
_START, _BLOWS, _DRIVE, _NOTE = (f"標準貫入試験_{name}" for name in ("開始深度", "合計打撃回数", "合計貫入量", "備考"))
_PART = re.compile(r"標準貫入試験_\d+_\d+_?(打撃回数|貫入量)")


class _Record(NamedTuple):
    element: Element
    start_m: float | None
    blows: float | None
    drive: float | None
    """In the file's unit."""
    part_blows: float
    part_drive: float


def read(core: Element, per_cm: float, remarks: Remarks) -> list[Drive]:
    """The tests in order, by their lengths along the hole. ``per_cm`` is 10 where the DTD takes millimetres."""
    records = [_record(element) for element in core.findall("標準貫入試験")]
    full = [each for each in records if each.blows and each.blows < _FULL_BLOWS and each.drive]
    all_in_other_unit = 2 * sum(_in_other_unit(each, per_cm) for each in full) > len(full)
    tests: dict[float, Drive] = {}
    unreadable = []
    for record in records:
        if (start := record.start_m) is None:
            if record.blows:
                remarks.add("spt_skipped", "?")
            continue
        other_unit = all_in_other_unit or _in_other_unit(record, per_cm)
        if other_unit:
            remarks.add("spt_in_cm" if per_cm > 1 else "spt_in_mm", start)
        if (found := _result(record, 10 / per_cm if other_unit else per_cm, remarks)) is None:
            remarks.add("spt_skipped", start)
            continue
        n, drive_cm = found
        if math.isnan(n):
            remarks.add("spt_unreadable", start)
            unreadable.append(record)
        test = Drive(round(start + drive_cm / 200, 6), round(start + drive_cm / 100, 6), n)
        if other := tests.get(test.depth_m):
            remarks.add("spt_skipped", start)
            test = test if test.n < other.n or math.isnan(other.n) else other
        tests[test.depth_m] = test
    if len(unreadable) == len(records) and records and math.isnan(unreadable[0].blows or 0):
        text = (unreadable[0].element.findtext(_BLOWS) or "").strip()[:40]
        cause = _("{text!r} is not a number from {low:g} to {high:g}; correct it", text=text, low=0, high=_MAX_BLOWS)
        raise Fault(f"{_BLOWS}: {cause}", unreadable[0].element)
    if not tests:
        remarks.add("no_spt")
    return sorted(tests.values())


@lru_cache(maxsize=64)
def _part_tags(tags: tuple[str, ...]) -> tuple[list[str], ...]:
    """The tags of the blows, and of the penetrations, of a test's parts."""
    parts = [match for tag in tags if (match := _PART.fullmatch(tag))]
    return tuple([match[0] for match in parts if match[1] == kind] for kind in ("打撃回数", "貫入量"))


def _record(element: Element) -> _Record:
    cells = {child.tag: child.text for child in element}
    blow_tags, drive_tags = _part_tags(tuple(cells))
    part_blows = part_drive = 0.0
    for tag in blow_tags:
        if (value := number(cells[tag])) and value > 0:
            part_blows += value
    for tag in drive_tags:
        if (value := number(cells[tag])) and value > 0:
            part_drive += value
    blows, drive = number(cells.get(_BLOWS)), number(cells.get(_DRIVE))
    return _Record(
        element,
        values.depth_m(cells.get(_START)),
        None if blows == -1 else blows,
        None if drive == -1 else drive,
        part_blows,
        part_drive,
    )


def _in_other_unit(record: _Record, per_cm: float) -> bool:
    """A test stops short only at 50 blows or more, and no blow drives the sampler 2 m."""
    blows, drive = record.blows or 0, record.drive or 0
    return 0 < blows < _FULL_BLOWS and 0 < drive <= 50 if per_cm > 1 else _MAX_DRIVE_CM < drive <= 600


def _result(record: _Record, per_cm: float, remarks: Remarks) -> tuple[float, float] | None:
    """N and the penetration in cm. N is NaN if it cannot be told, and there is no result if no test was made."""
    element, start, blows, drive, part_blows, part_drive = record
    blows = part_blows if blows is None and part_blows else blows
    drive = part_drive if drive is None and part_drive else drive
    if not (blows and blows > 0 and drive and drive > 0):
        words = quantities.plain(" ".join((element.findtext(tag) or "").strip() for tag in (_BLOWS, _DRIVE, _NOTE)))
        counted = blows if blows and 0 < blows <= _MAX_BLOWS else 0.0
        moved = bool(drive and drive > 0 and blows == 0)
        if not counted and self_sinking(words) is not None:
            blows, drive = 0.0, drive if drive and drive > 0 else 0.0
        elif not moved and (counted >= _FULL_BLOWS or _REFUSAL.search(words)) and not part_drive:
            remarks.add("refusal" if counted >= _FULL_BLOWS else "refusal_in_words", start)
            return max(counted, _FULL_BLOWS), 0.0
        elif blows is None and not drive:
            return None
        elif blows is not None and blows >= 0 and not drive and (drive == 0 or not blows) and not part_drive:
            remarks.add("refusal" if blows else "spt_empty", start)
            drive = 0.0
    if blows is None or drive is None or not (0 <= blows <= _MAX_BLOWS and 0 <= drive <= _MAX_DRIVE_CM * per_cm):
        return math.nan, 30.0
    n = n_from_blows(blows, drive / per_cm)
    if (part_blows and part_blows != blows) or (part_drive and abs(part_drive - drive) > 0.05 * per_cm):
        remarks.add("spt_totals", start)
        n = min(n, n_from_blows(part_blows or blows, (part_drive or drive) / per_cm))
    return n, drive / per_cm
