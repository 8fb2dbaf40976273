"""Finding a table's header among title rows, and which column holds what."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from daq.errors import InputError
from daq.formats.sheets import columns
from daq.formats.sheets.columns import TABLES
from daq.words.i18n import _
from daq.words.quantities import printable

Row = Sequence[str]
CANONICAL = {
    "sds": "segment, phase, load_n, torque_nm, half_turns, penetration_mm",
    "boring": "top_m, bottom_m, n",
    "sws": "depth_m, wsw_kn, half_turns",
}


@dataclass(frozen=True)
class Layout:
    """What a row would mean as a header: the kind of table, and each field's places and units."""

    kind: str
    found: dict[str, list[tuple[int, str]]]
    missing: list[str]

    @property
    def score(self) -> tuple[bool, int]:
        return not self.missing, len(self.found)


class Described(Protocol):
    """A table whose columns the user has named, as in a mapping file."""

    def match(self, row: Row) -> Layout:
        """Read one row as its header."""


def match(row: Row, mapping: Described | None) -> Layout:
    """Read one row as a header."""
    return mapping.match(row) if mapping else _match(tuple(cell if len(cell) < 100 else "" for cell in row))


@lru_cache(maxsize=64)  # a header is met once for the delimiter, once for the kind and once for the table
def _match(row: tuple[str, ...]) -> Layout:
    found: dict[str, list[tuple[int, str]]] = {}
    for position, cell in enumerate(row):
        if cell and (known := columns.recognise(cell)):
            found.setdefault(known[0], []).append((position, known[1]))
    layouts = []
    for kind, table in TABLES.items():
        missing = [field for field in table.required if field not in found]
        if kind == "sws" and "nsw" in found and "half_turns" in missing:
            missing.remove("half_turns")
        if kind == "sws" and "torque" in found:  # an SDS log with depths is no SWS log, whatever else it has
            continue
        units = table.units
        layouts.append(Layout(kind, {field: places for field, places in found.items() if field in units}, missing))
    return max(layouts, key=lambda layout: layout.score)


def find(rows: Iterable[Row], mapping: Described | None) -> tuple[int, Layout]:
    """The first row that is a whole header, or else the nearest miss. Only the first 200 plain rows are tried."""
    best, tried = (0, Layout("sds", {}, list(TABLES["sds"].required))), 0
    for index, row in enumerate(rows):
        if len(row) < 2 or not any(row) or (row[0].startswith("#") and ":" in row[0]):
            continue
        layout = match(row, mapping)
        if layout.score > best[1].score:
            best = index, layout
        if not layout.missing or (tried := tried + 1) >= 200:
            break
    return best


def require(layout: Layout, source: object, line: int | None, mapping: Described | None, header: Row = ()) -> None:
    """Raise the error for a header that is absent, incomplete or ambiguous."""
    if layout.missing and mapping:
        raise InputError(
            source,
            _("the column {names} of the mapping is not in the file; check both", names=", ".join(layout.missing)),
            line,
        )
    if layout.missing and len(layout.found) < 2:
        tables = "; ".join(f"[{names}]" for names in CANONICAL.values())
        raise InputError(
            source, _("no header row was found; it needs one of these sets of columns: {tables}", tables=tables)
        )
    if layout.missing:
        names = dict(zip(TABLES[layout.kind].required, CANONICAL[layout.kind].split(", "), strict=True))
        missing = ", ".join(names[field] for field in layout.missing)
        text = _("the header lacks the column {names}; add it, or give --mapping", names=missing)
        if unknown := [cell for cell in header if cell.strip() and not columns.recognise(cell)]:
            text += " " + _("(not understood: {names})", names=printable(", ".join(unknown)[:200]))
        raise InputError(source, text, line)
    for field, places in layout.found.items():
        if len(places) > 1:
            text = _(
                "columns {a} and {b} both hold {field}; remove or rename one",
                a=places[0][0] + 1,
                b=places[1][0] + 1,
                field=field,
            )
            raise InputError(source, text, line)
