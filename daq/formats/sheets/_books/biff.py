"""One pass over the records of an xls workbook, before xlrd's: for the limits, and for what xlrd does not give."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from struct import iter_unpack, unpack_from

from daq.formats.sheets._books import limits
from daq.formats.sheets._books.limits import Budget

_BOF, _EOF, _CONTINUE, _SHEET, _PASSWORD, _STRINGS = 0x809, 0x0A, 0x3C, 0x85, 0x2F, 0xFC
_FORMULA, _NUMBERS, _COLUMNS, _MERGED, _DRAWING, _OBJECT, _CAPTION = 0x06, 0xBD, 0x7D, 0xE5, 0xEC, 0x5D, 0x1B6
_CELLS = {_FORMULA, _NUMBERS, 0x203, 0x204, 0x205, 0x27E, 0xD6, 0xFD}
_STYLES = (0xE0, 0x31, 0x41E)
# Names, links, notes, empty cells and conditional formats: xlrd would spend time on them, and fails on some.
_NOT_FOR_XLRD = {_MERGED, _DRAWING, _OBJECT, _CAPTION, 0x18, 0x17, 0x23, 0x1AE, 0x1B8, 0x800, 0x1C, 0x201, 0xBE}
_NOT_FOR_XLRD |= {0x1B0, 0x1B1, 0x15F, 0x1A, 0x1B, 0x293}
_ANCHOR = b"\x10\xf0\x12\x00\x00\x00"
_CHECK_BOX, _OPTION_BUTTON = 0x0B, 0x0C
_BOX_STATES = (0x0A, 0x12)  # Excel writes both, and LibreOffice the first
_EMPTY_TEXT, _SHARED = b"\x17\x00", b"\x01"


@dataclass
class Box:
    """Its anchor is the column, the 1024ths of it, the row and the 256ths of it, for each of two corners."""

    anchor: tuple[int, ...]
    ticked: bool
    label: str = ""


@dataclass
class Extras:
    """Of one sheet."""

    merged: list[tuple[int, ...]] = field(default_factory=list)
    widths: dict[int, int] = field(default_factory=dict)
    boxes: list[Box] = field(default_factory=list)
    unworked: list[tuple[int, ...]] = field(default_factory=list)
    """The row, column and style of each formula that has nothing for a result, as a program leaves it."""
    worked: bool = False
    """Some formula has a result, so the sheet was calculated."""


def scan(stream: bytearray, budget: Budget) -> dict[int, Extras]:
    """Each sheet's extras, by where it begins. Records that xlrd need not see are blotted out of ``stream``."""
    found: dict[int, Extras] = {}
    starts, cells, depth, extras = list[int](), 0, 0, Extras()
    drawing, box = b"", None
    for at, code, data, more in _records(stream, budget):
        if code in _NOT_FOR_XLRD:
            stream[at : at + 2] = b"\xff\x7f"
        if code in _CELLS:  # xlrd fills each row up to its last cell
            row, column = unpack_from("<2H", data)
            count = len(data) // 6 - 1 if code == _NUMBERS else 1
            cells += max(column + count - extras.widths.get(row, 0), count)
            extras.widths[row] = column + count
            budget.check(limits.CELLS, cells)
        if code == _BOF:
            extras, depth = extras if depth else found.setdefault(at, Extras()), depth + 1
        elif code == _EOF:
            depth = max(depth - 1, 0)
        elif code == _PASSWORD:
            raise limits.protected(budget.path)
        elif code == _SHEET:
            starts += unpack_from("<i", data)
            budget.check(limits.SHEETS, len(starts))
        elif code in _STYLES:
            budget.spend(limits.STYLES)
        elif code == _STRINGS:
            budget.spend(limits.ITEMS, max(unpack_from("<I", data, 4)[0], sum(map(len, more)) // 16))
        elif code == _COLUMNS:
            budget.spend(limits.ITEMS, 1 + abs(data[2] - data[0]) // 16)
        elif code == _MERGED:
            extras.merged += iter_unpack("<4H", data[2:])
            budget.check(limits.MERGES, len(extras.merged))
        elif code == _FORMULA:
            _note_formula(data, extras)
        elif code == _DRAWING:
            drawing = b"".join((drawing[-100:], data, *more))
        elif code == _OBJECT:
            if box := _box(data, drawing):
                extras.boxes.append(box)
            drawing = b"".join(more)  # past a certain size, the drawing goes on in continuations of other records
        elif code == _CAPTION:
            if box and more and unpack_from("<H", data, 10)[0]:
                box.label = more[0][1:].decode("utf-16-le" if more[0][0] & 1 else "latin-1", "replace")
            drawing, box = b"".join(more[2:]), None
    if len(found.keys() & starts) != len(starts):
        raise ValueError("sheets overlap")
    return found


def _records(stream: bytearray, budget: Budget) -> Iterator[tuple[int, int, bytes, list[bytes]]]:
    """Where each begins, its code, its data and its continuations."""
    whole, at, count = bytes(stream), 0, 0
    last: tuple[int, int, bytes, list[bytes]] | None = None
    end = len(whole.rstrip(b"\0")) + 3  # the stream is padded
    while at + 4 <= min(end, len(whole)):
        code, size = unpack_from("<HH", whole, at)
        data = whole[at + 4 : at + 4 + size]
        if code == _CONTINUE and last:
            last[3].append(data)
        else:
            if last:
                yield last
            last = at, code, data, []
        at, count = at + 4 + size, count + 1
        if not count % 1000:
            budget.spend(limits.ITEMS, 1000)
    if last:
        yield last


def _note_formula(data: bytes, extras: Extras) -> None:
    result, asks_to_be_worked, tokens = data[6:14], data[14] & 3, data[22:]
    if result[0] == 3 and result.endswith(b"\xff\xff"):  # an empty text, which is a result if the formula holds one
        if _EMPTY_TEXT not in tokens and not tokens.startswith(_SHARED):
            extras.unworked.append(unpack_from("<3H", data))
    elif asks_to_be_worked and not any(result):
        extras.unworked.append(unpack_from("<3H", data))
    else:
        extras.worked = True


def _box(data: bytes, drawing: bytes) -> Box | None:
    anchor = drawing.rfind(_ANCHOR)
    if anchor < 0 or data[:2] != b"\x15\0" or data[4] not in (_CHECK_BOX, _OPTION_BUTTON):
        return None
    at, ticked = 0, False
    for _part in range(10):
        if at + 4 < len(data):
            kind, size = unpack_from("<HH", data, at)
            at, ticked = at + 4 + size, data[at + 4] == 1 if kind in _BOX_STATES else ticked
    return Box(unpack_from("<8H", drawing, anchor + len(_ANCHOR) + 2), ticked)
