"""Tables in another shape: on their side, upside down, or with their layers apart; and numbers outside any."""

import re
from itertools import groupby, pairwise, zip_longest

from daq.formats.office import header, headings, labels
from daq.formats.office.header import DEPTHS, is_numeric
from daq.formats.office.headings import Heading
from daq.formats.office.parts import Part, Row, cell_at
from daq.formats.sheets.delimited import Grid
from daq.words.quantities import plain

_LEAST_ROWS = 3


def upright(grid: Grid) -> Grid | None:
    """The sheet with its first run of rows that each begin with a heading turned into columns; None if it has none."""

    def lies(row: list[str]) -> bool:
        cells = [cell for cell in row if cell.strip()]
        return bool(cells and (headings.one(cells[0]).field or len(cells) > 2 * _LEAST_ROWS)) and not (
            is_numeric(cells[0]) or (len(cells) < 2 * _LEAST_ROWS and labels.is_label(cells[0]))
        )

    for is_table, run in groupby(range(min(len(grid.rows), 200)), lambda i: lies(grid.rows[i])):
        first, *_rest, last = (numbers := list(run)) * 2
        if is_table and sum(sum(map(is_numeric, grid.rows[i])) >= _LEAST_ROWS for i in numbers) >= 2:
            turned = [list(row) for row in zip_longest(*grid.rows[first : last + 1], fillvalue="")]
            return grid._replace(
                rows=[*grid.rows[:first], [], *turned, [], *grid.rows[last + 1 :]],
                lines=[*grid.lines[:first], *[grid.lines[first]] * (len(turned) + 2), *grid.lines[last + 1 :]],
                merged=(),
                guarded=False,
            )
    return None


def tidied(part: Part) -> Part:
    """From the top down, with its title's values out of its columns and its layers beside its tests."""
    head, notes, body = part.head, list(part.notes), part.body
    found = list(head.headings)
    for place, name in enumerate(head.names):
        values = {cell_at(row, place) for _line, row in body} - {""}
        if labels.field_of(name) and found[place].field in ("", "derived") and len(values) == 1 < len(body):
            notes.append((-2 - 2 * place, [name, *values]))
            found[place] = Heading("derived")
    for place in head.places("depth")[:1]:
        depths = [re.search(r"[0-9]+\.?[0-9]*", plain(cell_at(row, place))) for _line, row in body]
        falling = all(a and b and float(a[0]) > float(b[0]) for a, b in pairwise(depths))
        body = body[::-1] if falling and len(body) > 2 and found[place].role != "elevation" else body
    return _with_layers(Part(head._replace(headings=found), notes, body, part.stray, part.alone))


def _with_layers(part: Part) -> Part:
    """A boring whose tests name no soil takes a table of layers among its notes, as if that stood beside them."""
    head = part.head
    if head.kind != "boring" or head.places("soil", "bottom", "top", "thickness"):
        return part
    for at, (_line, row) in enumerate(part.notes[:200]):
        found, names = header._columns([row]) if row else ([], [])
        fields = [each.field for each in found]
        bottom = next((fields.index(name) for name in ("bottom", "depth") if name in fields), None)
        if bottom is None or "soil" not in fields:
            continue
        layers = _numbered(part.notes[at + 1 :], bottom)
        width, own = len(head.names), (bottom, fields.index("soil"))
        added = [(line, [""] * width + [cell_at(each, place) for place in own]) for line, each in layers]
        head = head._replace(
            headings=[*head.headings, found[bottom]._replace(field="bottom"), found[own[1]]],
            names=[*head.names, *(names[place] for place in own)],
        )
        notes = [*part.notes[:at], *part.notes[at + 1 + len(layers) :]]
        return Part(head, notes, [*added, *part.body], part.stray, part.alone) if layers else part
    return part


def _numbered(rows: list[Row], place: int) -> list[Row]:
    return rows[: next((i for i, (_line, row) in enumerate(rows) if not is_numeric(cell_at(row, place))), len(rows))]


def unread_lines(notes: list[Row]) -> list[int]:
    """Those of the notes that are rows of numbers under a heading for depths."""
    for at, (_line, row) in enumerate(notes[:500]):
        for place, cell in enumerate(row if sum(map(bool, row)) > 1 else ()):
            deep = not labels.is_label(cell) and (headings.one(cell).field or headings.one(cell).guess) in DEPTHS
            if deep and len(found := _numbered(notes[at + 1 :], place)) > 1:
                return [line for line, _row in found]
    return []
