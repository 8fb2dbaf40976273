"""A table's columns as numbers in our units, with errors that name the line."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from daq.errors import InputError
from daq.formats.sheets import columns, layout
from daq.formats.sheets.delimited import Grid
from daq.sounding import Event
from daq.words.i18n import _
from daq.words.quantities import DECIMAL, plain, printable
from estimators.arrays import Bools, Floats

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

V = TypeVar("V")
BLANKS = ("", "-", "--", "---", "/", "─")
DITTOS = ("〃", "同上", "″", "々", "同", "↓", "”", "′′", "''", '"', "仝")
_RANGE = re.compile(r"(.*[0-9m]) ?[~〜-] ?(-?[0-9].*)")
_WITH_UNIT = re.compile(r"(?:g\.?l\.? ?-? ?)?([0-9]+\.?[0-9]*) ?([a-z]*|回)")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ",."}
_OTHER = {",": ".", ".": ","}


class NoRows(InputError):
    """A header with nothing under it."""

    notes: list[tuple[int, list[str]]]


class _NotOurTest(InputError):
    """A table of something that we do not assess. Other sheets of its workbook can still be read."""


class Columns:
    """The body of a table. ``notes`` holds the rows that are not data, with their lines."""

    def __init__(self, grid: Grid, source: object, mapping: "Mapping | None" = None) -> None:
        self._begin(grid, source, mapping)
        at, found = layout.find(grid.rows, mapping)
        layout.require(found, source, grid.lines[at] if grid.lines else None, mapping, next(iter(grid.rows[at:]), []))
        self.kind, self.header, self._header_line = found.kind, grid.rows[at], grid.lines[at]
        self._places = {field: places[0][0] for field, places in found.found.items()}
        self._units = {field: places[0][1] for field, places in found.found.items()}
        self.notes = list(zip(grid.lines[:at], grid.rows[:at], strict=True))
        self.lines: list[int] = []
        body: list[list[str]] = []
        width = len(self.header)
        for line, row in zip(grid.lines[at + 1 :], grid.rows[at + 1 :], strict=True):
            if body and len(row) == width and row[0].isdecimal() and row != self.header:  # nearly every row of a log
                body.append(row)
                self.lines.append(line)
                continue
            if not (row and row[0].strip()) and not "".join(row).strip():
                continue
            if row[0].startswith("#") and not self._is_data(row):
                self.notes.append((line, row))
            elif row != self.header and (body or not self._take_units(row, line)):
                body.append(row if len(row) == width else self._fitted(row, line))
                self.lines.append(line)
        if not body:
            empty = NoRows(
                source, _("there are no rows under the header; check that the file is whole"), self._header_line
            )
            empty.notes = self.notes
            raise empty
        cells = list(zip(*body, strict=True))
        self._columns: Sequence[Sequence[str]] = cells
        self._cells: dict[str, Sequence[str]] = {field: cells[place] for field, place in self._places.items()}
        for place, name in enumerate(self.header) if width > len(self._places) and not mapping else ():
            if place not in self._places.values() and any(cells[place]) and columns.squeeze(name) not in ("no", "番号"):
                self.remark("column_unused", name.strip() or f"#{place + 1}")

    def _begin(self, grid: Grid, source: object, mapping: "Mapping | None") -> None:
        self.source, self.mapping, self._delimiter = source, mapping, grid.delimiter
        self.guarded = grid.guarded
        self.ours = False
        """Set for our own export, whose units are beyond doubt."""
        self.events: list[Event] = []
        """What had to be decided or passed over."""
        self.remarks: list[list[str]] = []
        """The columns of remarks."""
        self.skipped = 0.0
        """The last preprinted depth above the first reading, in the column's unit."""
        self.partials: list[list[str]] = []
        """The columns of blows for each 10 cm."""
        self._partials_in_mm = False
        self._roles: dict[str, str] = {}
        """By field, as :class:`daq.formats.office.headings.Heading` has them."""
        self._worked: dict[str, tuple[str, Floats]] = {}
        """The name and the values of each column that the sheet worked out for itself."""
        self._alone = True
        self._other_uses: dict[int, str] = {}
        """By place, of the columns that hold no field."""
        self._told: dict[str, tuple[str, str]] = {}
        """By field, a unit or a role that was told from the values."""
        self._totals: dict[str, list[float]] = {}

    def remark(self, code: str, text: str) -> None:
        """Warn once, in the words of :mod:`daq.words.sheet_remarks`."""
        if (event := Event("remark", code, printable(text[:300]))) not in self.events:
            self.events.append(event)

    def unit(self, field: str) -> str:
        """The unit that the header or the mapping states; "" if none does."""
        return self._units.get(field, "")

    def _unit_as_read(self, field: str) -> tuple[str, str]:
        """With the column's role."""
        unit, role = self._told.get(field, ("", ""))
        role = role or "cumulative" * bool(self._cumulative(field)) or self._roles.get(field, "")
        if role == "per_metre":
            return "/m", role
        usual = "" if field == "penetration" and self.kind != "sds" else self._wanted(field)
        return (unit or self.unit(field) or usual) * bool(columns.FIELDS[field][0]), role

    def _cumulative(self, field: str) -> str | None:
        """``sounding`` or ``segment``, if the column is a running total."""
        if self.mapping and field in self.mapping.columns:
            return self.mapping.columns[field].cumulative
        return "sounding" if self._roles.get(field) == "cumulative" else None

    def blank(self, field: str, filler: re.Pattern[str]) -> list[int]:
        """Empty the cells that hold a filler, and return their lines."""
        rows = {row for row, text in enumerate(self.texts(field)) if text and filler.fullmatch(plain(text))}
        if rows:
            self._cells[field] = ["" if row in rows else cell for row, cell in enumerate(self._cells[field])]
        return [self.lines[row] for row in sorted(rows)]

    def ranges(self, field: str) -> tuple[Floats, Floats]:
        """Depths such as ``1.15~1.45``; a single depth has a top of NaN. A column wholly below zero counts from GL."""
        if field not in self:
            return self.numbers(field), self.numbers(field)
        cells = self._cells[field]
        found = [_RANGE.fullmatch(plain(cell[:100])) for cell in cells]
        try:
            self._cells[field] = [match[1] if match else "" for match in found]
            top = self.numbers(field, optional=True)
            self._cells[field] = [match[2] if match else cell for match, cell in zip(found, cells, strict=True)]
            bottom = self.numbers(field, optional=True)
        finally:
            self._cells[field] = cells
        return (np.abs(top), np.abs(bottom)) if (bottom < 0).sum() > 1 and not (bottom > 0).any() else (top, bottom)

    def __contains__(self, field: str) -> bool:
        return field in self._cells

    def _is_data(self, row: list[str]) -> bool:
        """A row that begins with # is data if that is a sample number such as #3, or an Excel error such as #N/A."""
        if 0 in self._places.values():
            return bool(re.fullmatch(r"#(?:[A-Z/0]+[!?]?|#+)", row[0]))
        return sum(bool(DECIMAL.fullmatch(cell.strip())) for cell in row) >= 2

    def _fitted(self, row: list[str], line: int) -> list[str]:
        width = len(self.header)
        if "".join(row[width:]).strip():
            text = _("the row has more cells than the header; if a comma is part of a value, put the value in quotes")
            raise InputError(self.source, text, line)
        return (row + [""] * width)[:width]

    def _take_units(self, row: list[str], line: int) -> bool:
        """Use the row under the header if it holds units."""
        cells = {field: row[place] for field, place in self._places.items() if place < len(row)}
        units = {field: columns.squeeze(cell) for field, cell in cells.items() if columns.FIELDS[field][0]}
        if any(DECIMAL.fullmatch(plain(cell).replace(",", ".")) for cell in cells.values()) or not any(
            unit in columns.UNITS[columns.FIELDS[field][0] or ""] for field, unit in units.items()
        ):
            return False
        for field, unit in units.items():
            if (
                unit
                and self._units[field]
                and columns.factor(field, unit, unit)
                and self._scale(field, unit) != self._scale(field)
            ):
                text = _(
                    "{column} has one unit in its header and {unit!r} in the units row; correct one",
                    column=self.name(field),
                    unit=cells[field],
                )
                raise InputError(self.source, text, line)
            self._units[field] = self._units[field] or unit
        return True

    def name(self, field: str) -> str:
        """The field's header as the file has it."""
        return self.header[self._places[field]].strip() if field in self._places else field

    def error(self, row: int, field: str, cause: str) -> InputError:
        """An error at a row of the body."""
        return self._error_in(row, self.name(field), cause)

    def _error_in(self, row: int, column: str, cause: str) -> InputError:
        return InputError(self.source, f"{column}: {cause}", self.lines[row])

    def _lines_of(self, rows: Bools) -> str:
        """The first few."""
        return ", ".join(str(self.lines[row]) for row in np.flatnonzero(rows)[:5])

    def refuse(self, wrong: Bools, field: str, cause: str) -> None:
        """Raise at the first row where ``wrong`` holds. ``cause`` is translated here, and may use ``{value}``."""
        if wrong.any():
            row = int(wrong.argmax())
            raise self.error(row, field, _(cause, value=self._cells[field][row].strip()[:40] if field in self else ""))

    def texts(self, field: str) -> list[str]:
        """A column as text; blank if the table lacks it."""
        return [cell.strip() for cell in self._cells[field]] if field in self else [""] * len(self.lines)

    def words(self, field: str, meanings: dict[str, V]) -> list[V]:
        """A column of words from a fixed list, whose keys are squeezed."""
        cells = self._cells.get(field) or [""] * len(self.lines)
        found = {}
        for cell in dict.fromkeys(cells):
            if (word := columns.squeeze(cell)) not in meanings:
                choices = ", ".join([word for word in meanings if word][:3])
                raise self.error(
                    cells.index(cell),
                    field,
                    _("{text!r} is not understood; give one of {choices}", text=cell[:40], choices=choices),
                )
            found[cell] = meanings[word]
        return [found[cell] for cell in cells]

    def numbers(
        self, field: str, *, optional: bool = False, special: Callable[[str], float | None] | None = None
    ) -> Floats:
        """A column in our unit. Blanks are NaN if ``optional``. ``special`` reads cells that are not plain numbers."""
        if field not in self:
            return np.full(len(self.lines), np.nan)
        values = self._plain(field)
        if values is None:
            values = np.array([self._number(field, row, optional, special) for row in range(len(self.lines))])
        scale = self._scale(field)
        # Rounded so that 0.38 kN is exactly the 380 N that a file in newtons would give.
        return values if scale == 1 else np.round(values * scale, 9)

    def _wanted(self, field: str) -> str:
        return columns.TABLES[self.kind].units.get(field, "blows" if field == "blows" else "m")

    def _scale(self, field: str, unit: str | None = None) -> float:
        unit = self._units[field] if unit is None else unit
        scale = columns.factor(field, unit, self._wanted(field))
        if scale is None:
            choices = ", ".join(list(columns.UNITS[columns.FIELDS[field][0] or ""])[:3])
            text = _(
                "{column} has the unknown unit {unit!r}; use one of {choices}",
                column=self.name(field),
                unit=unit,
                choices=choices,
            )
            raise InputError(self.source, text, self._header_line)
        return scale * (self.mapping.columns[field].scale if self.mapping and field in self.mapping.columns else 1)

    def _plain(self, field: str) -> Floats | None:
        """The fast path, for a column of nothing but plain decimals."""
        cells = self._cells[field]
        if "_" in "".join(cells) or self._decimal_mark == ",":
            return None
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None
        return values if np.abs(values).max() < 1e15 else None

    def _number(self, field: str, row: int, optional: bool, special: Callable[[str], float | None] | None) -> float:
        text = plain(self._cells[field][row])
        if text in BLANKS and optional:
            return np.nan
        if not text:
            raise self.error(row, field, _("the value is missing; fill it in"))
        mark = self._decimal_mark
        if mark is None and _GROUPED[","].fullmatch(text):
            raise self.error(
                row, field, _("{text!r} may hold a decimal comma or a thousands comma; write it without one", text=text)
            )
        whole, point, fraction = text.partition(mark or ".")
        if _GROUPED[_OTHER[mark or "."]].fullmatch(whole) or re.fullmatch(r"[0-9]{1,3}(?: [0-9]{3})+", whole):
            whole = re.sub("[., ]", "", whole)
        number = whole + ("." if point else "") + fraction
        if DECIMAL.fullmatch(number) and abs(float(number)) < 1e15:
            return float(number)
        if special and (value := special(number)) is not None:
            return value
        match = _WITH_UNIT.fullmatch(number.lower()) if len(number) < 15 and self._scale(field) else None
        if match and (scale := columns.factor(field, match[2] or self._units[field], self._wanted(field))):
            return round(float(match[1]) * scale / self._scale(field), 9)
        raise self.error(row, field, _("{text!r} is not a number; write it like 1.5", text=text[:40]))

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The table's decimal mark, as shown by cells that allow only one reading; None if no cell shows it."""
        if self.mapping and self.mapping.decimal:
            return self.mapping.decimal
        numeric = [cells for field, cells in self._cells.items() if columns.FIELDS[field][0]]
        if not any("," in (joined := "".join(cells)) or "，" in joined for cells in numeric):
            return "."
        votes = {",": 0, ".": 0}
        for text in (plain(cell) for cells in numeric for cell in cells):
            if (last := re.search(r"[.,](?=[0-9]+$)", text)) and not _GROUPED[last[0]].fullmatch(text):
                votes[last[0]] += 1
        if any(votes.values()):
            return max(votes, key=votes.__getitem__)
        return "." if self._delimiter == "," else None


def nullable(values: Floats) -> list[float | None]:
    """A column with None for NaN."""
    return [None if value != value else value for value in values.tolist()]
