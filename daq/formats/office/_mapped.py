"""The header of a form whose columns the user has named in a mapping, and of one that nobody has named yet."""

from itertools import islice
from typing import TYPE_CHECKING

from daq.formats.office import header, labels
from daq.formats.office.header import Header, is_numeric
from daq.formats.office.headings import Heading
from daq.formats.sheets import columns
from daq.formats.sheets.columns import squeeze

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

_NEVER_MAPPED = ("remark", "partial", "point", "derived")
_TALLEST_UNKNOWN = 3


def find(rows: list[list[str]], mapping: "Mapping") -> Header | None:
    """Where the headings are those of ``mapping.form``, with the mapping's meanings."""
    wanted = list(filter(None, map(squeeze, mapping.form)))
    for first in islice((i for i, row in enumerate(rows) if sum(map(bool, row)) > 1), header._MAX_ABOVE):
        if not any(cell and any(squeeze(cell) in name for name in wanted) for cell in rows[first]):
            continue
        for end in range(first + 1, min(first + header._MAX_HEIGHT, len(rows)) + 1):
            found, names = header._columns(rows[first:end])
            if list(filter(None, map(squeeze, names))) == wanted:
                found = [_meant(heading, name, mapping) for heading, name in zip(found, names, strict=True)]
                while end < min(first + header._MAX_HEIGHT, len(rows)) and header._continues(rows[end], found):
                    end += 1
                return Header(mapping.table, first, end, found, names)
    return None


def _meant(own: Heading, name: str, mapping: "Mapping") -> Heading:
    """A unit in the mapping beats one in the heading. A column that it leaves out is left out."""
    fields = [field for field, column in mapping.columns.items() if name and squeeze(column.name) == squeeze(name)]
    if not fields:
        return own._replace(guess="") if own.field in _NEVER_MAPPED else Heading("derived")
    field = (own.guess or own.field) if len(fields) > 1 and (own.guess or own.field) in fields else fields[0]
    units = [each for each in (own.unit, *columns.split_unit(name)[1]) if each and columns.factor(field, each, each)]
    unit = squeeze(mapping.columns[field].unit) or "".join(units[:1])
    return Heading(field, unit, own.role * (own.role in ("elevation", "weights", "measured")))


def unknown(rows: list[list[str]]) -> Header | None:
    """The rows of words just above the first two rows of numbers."""

    def numbers(i: int) -> bool:
        return (
            i < len(rows)
            and sum(cell[:1].isdigit() or is_numeric(cell) for cell in rows[i]) > 1
            and not labels.is_label(next(filter(None, rows[i])))
        )

    def heads(i: int) -> bool:
        cells = [cell for cell in rows[i] if cell]
        return len(cells) > 1 and not (labels.is_label(cells[0]) or cells[0].startswith("#") or numbers(i))

    end = first = next((i for i in range(min(len(rows), header._MAX_ABOVE)) if numbers(i) and numbers(i + 1)), 0)
    while first > max(end - _TALLEST_UNKNOWN, 0) and heads(first - 1):
        first -= 1
    return Header("", first, end, *header._columns(rows[first:end])) if first < end else None


def lacking(head: Header) -> str:
    """A field that such a table needs and no column holds; "" if there is none."""
    sws = ((*header.DEPTHS, "penetration"), ("load",), ("half_turns", "nsw"))
    needed = sws if head.kind == "sws" else (header.DEPTHS, ("n", "blows", "partial"))
    return next((like[0] for like in needed if not head.places(*like)), "")
