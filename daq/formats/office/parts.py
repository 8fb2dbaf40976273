"""Cutting a sheet into one table for each point, and its rows into data and the notes around them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from daq.formats.office import _mapped, _samples, _ticks, header, headings, labels
from daq.formats.office.header import COUNTS, DEPTHS, Header, is_numeric
from daq.formats.sheets import metadata
from daq.formats.sheets.delimited import Grid
from daq.formats.sheets.table import DITTOS
from daq.words.quantities import DECIMAL, plain
from estimators.readings.remarks import meaning

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

Row = tuple[int, list[str]]
_FOOTER = re.compile(
    r"[※*注(]|備考|凡例|特記|(?:計|(?:合計|小計|平均|最大|最小|total|average|mean)[^0-9]{0,8})$|以下余白|以上$"
)


@dataclass
class Part:
    """One table with the rows around it."""

    head: Header
    notes: list[Row]
    body: list[Row] = field(default_factory=list)
    stray: list[int] = field(default_factory=list)
    """Lines within the table that are neither data nor title."""
    alone: bool = True
    """Its totals, and the depth in its title, are of no other table."""


def split(grid: Grid, mapping: "Mapping | None" = None) -> Iterator[Part]:
    """The tables of a sheet, whether they stand under or beside each other or share their columns."""
    rows = [[cell.strip() for cell in row] for row in grid.rows]
    if head := _mapped.find(rows, mapping) if mapping else header.find(rows):
        _fill_merged(rows, head, grid.merged)
        _ticks.fill_loads(rows, head)
        for part in _parts(rows, grid.lines, head):
            for panel in _panels(part, rows):
                yield from _by_point(panel)


def _fill_merged(rows: list[list[str]], head: Header, merged: tuple[tuple[int, int, int], ...]) -> None:
    """A cell merged down the table holds for each of its rows that has a depth or a count."""
    places, keys = set(head.places("soil", "remark", "load", "fc", "point", "unit_weight")), head.places(*DEPTHS)
    done: dict[int, int] = {}
    for first, last, place in sorted(merged):
        if place in places and max(head.end, done.get(place, 0)) <= first < len(rows) and place < len(rows[first]):
            done[place] = last
            for row in rows[first + 1 : last + 1]:
                if any(is_numeric(cell_at(row, key)) for key in keys):
                    row += [""] * (place + 1 - len(row))
                    row[place] = rows[first][place]


def cell_at(row: list[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _parts(rows: list[list[str]], lines: list[int], head: Header) -> Iterator[Part]:
    part = Part(head, list(zip(lines[: head.first], rows[: head.first], strict=True)))
    pending: list[Row] = []
    index, again, tries, in_another = head.end, None, 0, False
    while index < len(rows):
        row, line = rows[index], lines[index]
        index += 1
        if not any(row):
            continue
        if part.body and not pending and _join_penetrations(part.body[-1][1], row, part.head):
            continue
        after_footer = any(_is_footer(each) for _line, each in pending[:3])
        if not in_another and _is_data(row, again or part.head, after_footer):
            if again and _is_new_point(part, again, row):
                cut = _title_start(pending)
                part.notes += pending[:cut]
                yield part
                part = Part(again, pending[cut:])
            elif again:
                part.notes += pending
            else:
                _take_strays(part, pending)
            part.body.append((line, row))
            pending, again = [], None
        elif rows[index - 1 : (end := index - 1 + head.end - head.first)] == rows[head.first : head.end]:
            index, again, in_another = end, head, False
        elif (tries := tries + 1) < 2000 and (found := header.at(rows, index - 1)):
            index, again, in_another = found.end, found, False
        else:
            pending.append((line, row))
            in_another |= bool(part.body) and _heads_another(row)
    part.notes += pending[: _title_start(pending)] if again else pending
    yield part


def _join_penetrations(upper: list[str], lower: list[str], head: Header) -> bool:
    """A drive may take two rows: its blows, and under them its penetration, with no depth or that of its end."""
    places = [at for at in head.places("blows", "n", "partial") if DECIMAL.fullmatch(plain(cell_at(lower, at)))]
    said = [cell for cell in lower if headings.one(cell).field == "penetration"]
    if head.kind != "boring" or not places or any("/" in cell_at(upper, at) for at in places):
        return False
    if not (said or any(re.search("貫入量|penetration", head.names[at]) for at in places)):
        return False
    start, end = (plain(cell_at(row, head.places(*DEPTHS)[-1])) for row in (upper, lower))
    if end and not (said and end == start):
        sunk = float(plain(lower[places[-1]]))
        known = DECIMAL.fullmatch(start) and DECIMAL.fullmatch(end)
        if not known or all(abs(float(end) - float(start) - sunk / per_m) > 0.011 for per_m in (100, 1000)):
            return False
    for at in places:
        if cell_at(upper, at):
            upper[at] += f"/{lower[at]}{headings.one(said[0]).unit if said else ''}"
    return True


def _heads_another(row: list[str]) -> bool:
    """Whether a row is the header of a table that is no log, such as one of layers or of laboratory results."""
    cells = [cell for cell in row if cell]
    found = [headings.one(cell) for cell in cells if not (labels.is_label(cell) or is_numeric(cell))]
    deep = any((each.field or each.guess) in DEPTHS for each in found)
    return deep and len(found) == len(cells) and sum(bool(each.field) for each in found) > 1


def _is_footer(row: list[str]) -> bool:
    return bool(_FOOTER.match("".join(plain(next(filter(None, row))).lower().split())))


def _is_data(row: list[str], head: Header, after_footer: bool) -> bool:
    if metadata.keyed(row, ",") and not re.fullmatch(r"#[0-9A-Z/!?]*", row[0]):
        return False
    first = next(place for place, cell in enumerate(row) if cell)
    worded = first in head.places("soil", "remark", "point") and not labels.is_label(row[first].rstrip("0123456789"))
    free = not (worded or first in head.places("point") or is_numeric(row[first]) or _samples.says_so(row[first]))
    if free and (labels.is_label(row[first]) or (_is_footer(row) and not meaning(row[first]))):
        return False
    depths, counts = (sum(is_numeric(cell_at(row, at)) for at in head.places(*fields)) for fields in (DEPTHS, COUNTS))
    if after_footer:
        return depths + counts > 1
    # A count with no depth is data too, so that it is refused and not lost.
    return bool(depths) or (bool(counts) and not header.is_scale_row(row, head))


def _is_new_point(part: Part, again: Header, row: list[str]) -> bool:
    """Whether the depth starts afresh under a repeated header. If not, that is only a new page."""
    kinds = [[heading for heading in each.headings if heading.field] for each in (again, part.head)]
    if not part.body or kinds[0] != kinds[1] or again.places(*DEPTHS) != part.head.places(*DEPTHS):
        return True
    for place in again.places("depth", "bottom", "top"):
        last, now = (re.search(r"[0-9]+\.?[0-9]*", plain(cell_at(each, place))) for each in (part.body[-1][1], row))
        if last and now:
            return float(now[0]) <= float(last[0])
    return False


def _title_start(between: list[Row]) -> int:
    """Where, in the rows between two tables, the footer of one gives way to the title of the next."""
    for index, (_line, row) in enumerate(between):
        if any(entry.field in ("name", "lot") for entry in labels.entries([(0, row)], {})):
            return index
    return 0


def _take_strays(part: Part, rows: list[Row]) -> None:
    """Rows with no depth among the data. A remark there belongs to the row above."""
    places = part.head.places("remark")
    for line, row in rows:
        filled = [place for place, cell in enumerate(row) if cell]
        if part.body and set(filled) <= set(places):
            above = part.body[-1][1]
            above += [""] * (len(row) - len(above))
            for place in filled:
                above[place] = f"{above[place]} {row[place]}".strip()[:1000]
        else:
            part.notes.append((line, row))
            if not (row[0].startswith("#") or any(map(labels.is_label, row)) or header.is_scale_row(row, part.head)):
                part.stray.append(line)


def _by_point(part: Part) -> Iterator[Part]:
    """A table with a column of points' names holds a sounding for each."""
    if not (places := part.head.places("point")):
        yield part
        return
    groups: dict[str, list[Row]] = {}
    name = ""
    for line, row in part.body:
        name = cell if (cell := cell_at(row, places[0])) and cell not in DITTOS else name
        groups.setdefault(name, []).append((line, row))
    if len(groups) == len(part.body):  # the rows are only numbered
        yield part
        return
    for name, body in groups.items():
        yield Part(part.head, [(-1, ["name", name]), *part.notes], body, part.stray, alone=False)


def _panels(part: Part, rows: list[list[str]]) -> Iterator[Part]:
    """Tables side by side: one log that goes on at the top, or a point each, perhaps with one column of depths."""
    head, sws = part.head, part.head.kind == "sws"
    keys = head.places("load") if sws else head.places("n") or head.places("blows")
    counts = (head.places("half_turns") or head.places("nsw")) if sws else keys
    depths = head.places("depth") or head.places("bottom")
    step, shared = keys[1] - keys[0] if len(keys) > 1 else 0, len(depths) == 1
    alike = [keys, counts, *[depths] * (not shared)]
    if not step or any(not each or each != [each[0] + step * i for i in range(len(keys))] for each in alike):
        yield part
        return
    first = min(each[0] for each in alike)
    while first and head.headings[first - 1].field and head.names[first - 1] == cell_at(head.names, first - 1 + step):
        first -= 1
    lefts, panels = range(first, first + step * len(keys), step), []
    for left in lefts:
        places = [*range(first), *range(left, min(left + step, len(head.names)))]
        own = head._replace(headings=[head.headings[at] for at in places], names=[head.names[at] for at in places])
        body = [(line, [cell_at(row, at) for at in places]) for line, row in part.body]
        body = [(line, row) for line, row in body if any(row[first:])]
        above = (cell for row in rows[max(head.first - 1, 0) : head.end] for cell in row[left : left + step])
        if any(is_numeric(cell) for _line, row in body for cell in row[first:]):
            notes = [(line, _over(row, lefts, left)) for line, row in part.notes]
            panels.append((next(filter(header._POINT.fullmatch, above), ""), Part(own, notes, body, part.stray)))
    # A graph's columns repeat the headings too, but with no half-turns, and with no name or depths of their own.
    drawn = not head.places("half_turns") if sws else not all(name for name, _each in panels)
    if (shared and (depths[0] > first or drawn)) or not panels:
        yield part
    elif not shared and all(not _is_new_point(a, b.head, b.body[0][1]) for (_, a), (_, b) in pairwise(panels)):
        body = [row for _name, each in panels for row in each.body]
        yield Part(panels[0][1].head, part.notes, body, part.stray, alone=False)
    else:
        for name, each in panels:
            yield Part(each.head, [(-1, ["name", name]), *each.notes], each.body, each.stray, alone=False)


def _over(row: list[str], lefts: range, left: int) -> list[str]:
    """What a row of the title says of one panel, if it says the like of each; else the whole row."""
    spans = [row[each : each + lefts.step] for each in lefts]
    found = [{labels.field_of(re.split("[:：]", cell)[0]) for cell in span if cell} - {None} for span in spans]
    labelled = all(found) and all(each == found[0] for each in found)
    listed = not any(found) and any(map(labels.is_label, row[: lefts.start])) and sum(map(any, spans)) > 1
    return [*row[: lefts.start], *row[left : left + lefts.step]] if labelled or listed else row
