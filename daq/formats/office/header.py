"""Finding the header of an SWS sheet or a typed boring, which may take several rows."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from daq.formats.office import _qualifiers, headings, labels
from daq.formats.office._qualifiers import Sense
from daq.formats.office.headings import Heading
from daq.formats.sheets.columns import split_unit
from daq.words.quantities import plain
from estimators.readings.sws import LOADS_KN

DEPTHS = ("depth", "bottom", "top", "thickness")
COUNTS = ("load", "half_turns", "nsw", "n", "blows")
_NUMERIC = re.compile(r"(?:g\.?l\.?)?[-+±~〜 ]*[.,]?[0-9][-0-9.,~〜/ me+]*(?:cm|kn|kgf?|n)?")
_POINT = re.compile(
    r"(?:測点|地点)?(?:測点|地点|No|NO|Ｎｏ|P|B[VRr]?|S(?:WS)?)[-.． ]*[0-9０-９][-0-9０-９A-Z]{0,4}孔?"
    "|(?:測点|地点) ?[A-Z]"
)
_MAX_HEIGHT, _MAX_ABOVE = 6, 200


class Header(NamedTuple):
    """The rows from ``first`` up to ``end``, and what they say of each column."""

    kind: str
    first: int
    end: int
    headings: list[Heading]
    names: list[str]

    def places(self, *fields: str) -> list[int]:
        """The columns that hold any of these."""
        return [place for place, heading in enumerate(self.headings) if heading.field in fields]


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number, a range or a fraction, with or without a unit."""
    return bool(cell) and len(cell) < 80 and bool(_NUMERIC.fullmatch(plain(cell).lower()))


def find(rows: list[list[str]]) -> Header | None:
    """The first whole header among the first 200 rows that hold anything; failing that, the first by a guess."""
    filled = list(islice((i for i, row in enumerate(rows) if any(row) and not row[0].startswith("# ")), _MAX_ABOVE))
    return next(filter(None, (at(rows, first, guessing) for guessing in (False, True) for first in filled)), None)


def at(rows: list[list[str]], first: int, guessing: bool = False) -> Header | None:
    """The header that begins at this row, if one does."""
    cells = [cell for cell in rows[first] if cell]
    known = [headings.one(cell) for cell in cells if not labels.is_label(cell)]
    named = sum(bool(each.field or (guessing and each.guess)) for each in known)
    if len(cells) < 2 or named < 1 + (len(known) < len(cells)):
        return None
    if named < 3 and any(map(is_numeric, cells)):
        return None
    end = first + 1
    found, names = _columns(rows[first:end])
    while end < min(len(rows), first + _MAX_HEIGHT) and _continues(rows[end], found):
        end += 1
        found, names = _columns(rows[first:end])
    if first and _is_group_row(rows[first - 1]):
        found, names = _columns(rows[(first := first - 1) : end])
    head = Header("", first, end, found, names)
    return _of_kind(_with_guesses(head) if guessing else head)


def _is_group_row(row: list[str]) -> bool:
    """Whether a row has nothing but words such as 実測 and 補正後, for the headings under it."""
    read = [_qualifiers.read(cell) for cell in row if cell]
    return any(senses for senses, _rest in read) and not any(rest for _senses, rest in read) and not row[0]


def _with_guesses(head: Header) -> Header:
    """A guess counts where no column is sure to hold the like. An SWS's depth that is a start is its row's top."""
    likes = (DEPTHS, ("load",), ("half_turns", "nsw"), ("n", "blows", "partial"))
    sure = {field for like in likes if head.places(*like) for field in like}
    if any("load" in (each.field, each.guess) for each in head.headings):  # its N is worked out
        sure |= {"n", "blows"}
    found = [
        each._replace(field=each.guess) if each.guess and each.guess not in sure else each for each in head.headings
    ]
    if head.kind == "sws":
        found = [each._replace(field="top") if (each.field, each.role) == ("depth", "top") else each for each in found]
    return head._replace(headings=found)


def _of_kind(head: Header) -> Header | None:
    fields = {heading.field for heading in head.headings}
    if "torque" in fields and "nsw" not in fields:  # an SDS log with depths is no SWS log
        return None
    if "load" in fields and fields & {"half_turns", "nsw"} and fields & {"depth", "bottom", "top", "penetration"}:
        return head._replace(kind="sws")
    # Beside an N, the symbols Na and W are the corrected N and the water content.
    symbols = {at for at in head.places("load", "half_turns") if split_unit(head.names[at])[0] in ("na", "w")}
    sounded = set(head.places("load", "half_turns", "nsw")) - symbols
    if not sounded and fields & {"n", "blows", "partial"} and fields & set(DEPTHS):
        found = [Heading("derived") if at in symbols else each for at, each in enumerate(head.headings)]
        return head._replace(kind="boring", headings=found)
    return None


def _continues(row: list[str], found: list[Heading]) -> bool:
    """Whether a row is more of the header: names, units, or the scale of a graph."""
    if row and row[0].startswith("#") and ":" in row[0]:
        return False
    firsts: dict[str, int] = {}
    for place, heading in enumerate(found[: len(row)]):
        firsts.setdefault(heading.field, place)
    numeric = {field: place for field, place in firsts.items() if is_numeric(row[place])}
    if any(
        (heading.guess or heading.field) in DEPTHS and is_numeric(cell)
        for heading, cell in zip(found, row, strict=False)
    ):
        return False
    return all(_is_scale(row, place) for field, place in numeric.items() if field in (*COUNTS, "penetration"))


def _is_scale(row: list[str], place: int) -> bool:
    marks = [float(mark) for mark in re.findall(r"[0-9]+(?:\.[0-9]+)?", plain(" ".join(row[place : place + 4])))][:4]
    steps = {round(b - a, 6) for a, b in pairwise(marks)}
    of_loads = any({round(mark / per_kn, 2) for mark in marks} <= set(LOADS_KN) for per_kn in (1, 100, 1000))
    return len(marks) > 2 and (len(steps) == 1 or (of_loads and len(marks) > 3)) and min(steps) > 0


def _columns(rows: list[list[str]]) -> tuple[list[Heading], list[str]]:
    found, names, parent = list[Heading](), list[str](), ""
    for place in range(max(map(len, rows))):
        stack = [row[place] if place < len(row) else "" for row in rows]
        cells = [cell for cell in dict.fromkeys(stack) if cell.strip("-") and not _is_mark(cell)]
        cells = [cell for cell in cells if not _POINT.fullmatch(cell)]
        parent = "" if _POINT.fullmatch(stack[0]) else stack[0] or parent
        heading = headings.read(cells, "" if stack[0] else parent)
        if not cells and any(map(is_numeric, stack)):
            heading = Heading("partial" if headings.one(parent).field == "partial" else "derived")
        if (
            not cells
            and not heading.field
            and [each.field for each in found[-3:]].count("partial") in (1, 2)
            and headings.one(parent).field == "partial"
        ):
            heading = found[-1]
        if heading.field == "partial" and Sense.CUMULATIVE in _qualifiers.read(" ".join([parent, *cells]))[0]:
            heading = heading._replace(role="cumulative")
        if not cells and not stack[0] and found and any(map(_POINT.fullmatch, stack)):  # one heading over each point
            heading, cells = found[-1], [names[-1]]
        if heading.field in DEPTHS and not heading.unit and headings.one(parent).field in DEPTHS:
            heading = heading._replace(unit=headings.one(parent).unit)
        found.append(heading)
        tested = not stack[0] and "貫入試験" in parent and heading.field in DEPTHS
        names.append(" ".join(" ".join([parent] * tested + cells).split()))
    return found, names


def _is_mark(cell: str) -> bool:
    """A number on a graph's scale."""
    return is_numeric(cell) and headings.one(cell).field != "partial" and plain(cell).lower() != "1m"


def is_scale_row(row: list[str], head: Header) -> bool:
    """Whether a row with no depth holds nothing but the scales of graphs."""
    places = [place for place, cell in enumerate(row) if cell]
    own = {found[0] for field in ("load", "half_turns") if (found := head.places(field))}
    return places[0] not in own and _is_scale(row, places[0])
