"""What the reader made of each table, kept while someone is looking."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from daq.formats.sheets.delimited import Grid
from daq.formats.sheets.table import Columns
from daq.sounding import Sounding

_EXAMPLES = 3


class Column(NamedTuple):
    place: int
    heading: str
    meaning: str
    """A field, ``remark``, ``partial``, ``point``, ``check`` or ``derived``; "" if it was not used."""
    unit: str
    stated: bool
    """The unit is the sheet's own or the mapping's, and not just the usual one."""
    role: str
    examples: list[str]


@dataclass
class Seen:
    """One table; or a sheet of which none could be made."""

    source: str
    kind: str
    line: int
    columns: list[Column]
    lines: list[int] = field(default_factory=list)
    table: Columns | None = None
    sounding: Sounding | None = None


_watched: ContextVar[list[Seen] | None] = ContextVar("watched", default=None)


@contextmanager
def watching() -> Iterator[list[Seen]]:
    """The tables that are read meanwhile, in this thread."""
    seen: list[Seen] = []
    token = _watched.set(seen)
    try:
        yield seen
    finally:
        _watched.reset(token)


def note_table(table: Columns, sounding: Sounding | None) -> None:
    if (seen := _watched.get()) is None:
        return
    used, found = {place: name for name, place in table._places.items()}, []
    for place, heading in enumerate(table.header):
        name, cells = used.get(place, ""), table._columns[place] if place < len(table._columns) else ()
        unit, role = table._unit_as_read(name) if name else ("", "")
        meaning = "nsw" if role == "per_metre" else name or table._other_uses.get(place, "")
        if heading.strip() or any(cells):
            examples = [cell.strip() for cell in cells if cell.strip()][:_EXAMPLES]
            found.append(Column(place, heading.strip(), meaning, unit, bool(table.unit(name)), role, examples))
    seen.append(Seen(str(table.source), table.kind, table._header_line, found, table.lines, table, sounding))


def note_sheet(grid: Grid, source: object) -> None:
    """As far as the headings of a sheet that was refused can be made out."""
    if (seen := _watched.get()) is None:
        return
    from daq.formats.office import _mapped, header, parts

    rows = [[cell.strip() for cell in row] for row in grid.rows[:400]]
    if head := header.find(rows) or _mapped.unknown(rows):
        found = [
            Column(
                at,
                name,
                each.field,
                each.unit,
                bool(each.unit),
                each.role,
                [parts.cell_at(row, at) for row in rows[head.end : head.end + _EXAMPLES]],
            )
            for at, (name, each) in enumerate(zip(head.names, head.headings, strict=True))
            if name
        ]
        seen.append(Seen(str(source), head.kind, grid.lines[head.first], found))
