"""The tables in an office's form, apart from its title block, footer, graphs and preprinted rows."""

import math
import re
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from daq.errors import InputError
from daq.formats.office import (
    _footnotes,
    _mapped,
    _other_tables,
    _other_tests,
    _preprinted,
    _qualifiers,
    _samples,
    _ticks,
)
from daq.formats.office.header import Header, _with_guesses
from daq.formats.office.headings import Heading
from daq.formats.office.parts import Part, cell_at, split
from daq.formats.office.title import Title
from daq.formats.sheets import columns
from daq.formats.sheets.delimited import Grid
from daq.formats.sheets.table import DITTOS, Columns, NoRows, _NotOurTest
from daq.words.i18n import _
from daq.words.quantities import DECIMAL, plain
from estimators.arrays import floats
from estimators.readings.soil import classify

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping

_MAX_POINTS = 500
_USED = {kind: {*columns.TABLES[kind].units, *more} for kind, more in columns._IN_A_FORM.items()}
_TOTAL = re.compile("[合総]?計|total")
_DRAWN = re.compile(r"[\W_]*|[|lI]+|#[A-Z/0]+[!?]?")


def tables(grid: Grid, source: object, mapping: "Mapping | None" = None) -> list["Form"]:
    """The SWS or boring tables of a sheet: one, or one for each point where they follow each other."""
    parts = list(islice(split(grid, mapping), _MAX_POINTS + 1))
    if not parts and (turned := _other_tables.upright(grid)):
        parts = list(islice(split(grid := turned, mapping), _MAX_POINTS + 1))
    if not parts:
        cells = [cell for row in (*grid.rows[:60], *grid.rows[60:][-20:]) for cell in row if cell]
        _other_tests.check(cells, grid.about, source)
        if not mapping:
            _refuse_unknown(grid, source)
        return []
    if len(parts) > _MAX_POINTS:
        raise InputError(source, _("it holds more than the limit of {count} points; split the file", count=_MAX_POINTS))
    if mapping and (field := _mapped.lacking(parts[0].head)):
        text = _("the mapping names no column of this form as {field}; add one under [columns]", field=field)
        raise InputError(source, text, grid.lines[parts[0].head.first])
    forms = [Form(_other_tables.tidied(part), grid, source, mapping) for part in parts]
    if not (filled := [form for form in forms if form.lines]):
        text = _("there are no rows under the header; check that the file is whole")
        empty = NoRows(source, text, grid.lines[parts[0].head.first])
        empty.notes = parts[0].notes
        raise empty
    return filled


def _refuse_unknown(grid: Grid, source: object) -> None:
    """Where some headings are known, the cause is likely to be the others."""
    head = _mapped.unknown([[cell.strip() for cell in row] for row in grid.rows[:400]])
    if not head or head.places("torque", "phase") or not any(each.field for each in head.headings):
        return
    if names := [name for name, each in zip(head.names, head.headings, strict=True) if name and not each.field]:
        text = _(
            "the heading {names} is not understood, and the others do not make an SWS or a boring; rename it, or "
            "say what it holds in a mapping, which sds inspect -o begins",
            names=", ".join(names)[:200],
        )
        raise InputError(source, text, grid.lines[head.first])


class Form(Columns):
    """The body of one table in a form."""

    def __init__(self, part: Part, grid: Grid, source: object, mapping: "Mapping | None" = None) -> None:
        head = part.head = part.head if mapping else _with_guesses(_footnotes.applied(part.head, part.notes))
        self._begin(grid, source, mapping)
        self.kind, self.header, self.notes = head.kind, head.names, part.notes
        self._header_line = grid.lines[head.first]
        around = [*grid.about, *(_ticks.chosen(cell) for _line, row in part.notes[:200] for cell in row if cell)]
        if head.kind == "boring" and (other := _other_tests.check(head.names, around, source)):
            self.remark("other_test", other)
        if _samples.is_sample("".join(grid.about[:1]), grid.rows[: head.first]):
            self.remark("is_sample", "".join(grid.about[:1]))
        if shown := [line for line, row in part.body if any(map(_samples.says_so, row))]:
            self.remark("row_sample", ", ".join(map(str, shown[:5])))
            part.body = [(line, row) for line, row in part.body if line not in shown]
        body, self.skipped = _preprinted.filled(part)
        self.lines = [line for line, _row in body]
        width = max([len(head.names), *(len(row) for _line, row in body)])
        if grid.guarded:
            for line, row in body:
                self._fitted(row, line)
        cells = [[_ticks.chosen(cell_at(row, place)) for _line, row in body] for place in range(width)]
        ticked, soils = _ticks.soils(head.names, cells)
        if ticked:
            cells[ticked[0]] = soils
            found = [Heading("derived") if at in ticked else each for at, each in enumerate(head.headings)]
            head = head._replace(
                headings=[*found[: ticked[0]], Heading("soil", role="ticked"), *found[ticked[0] + 1 :]]
            )
        self._places = self._choose(head, cells)
        self._units = {name: head.headings[place].unit for name, place in self._places.items()}
        self._roles = {name: head.headings[place].role for name, place in self._places.items()}
        self._say_unread(head)
        self._cells = {name: cells[place] for name, place in self._places.items()}
        for name in self._cells.keys() - {"soil"}:
            self._cells[name] = _repeated(cells[self._places[name]])
        self.partials = [cells[place] for place in head.places("partial")]
        self._roles["partial"] = next((head.headings[place].role for place in head.places("partial")), "")
        self._partials_in_mm = any(head.headings[place].unit == "mm" for place in head.places("partial"))
        self.remarks = [
            _ticks.remarks(head.names[place], _repeated(cells[place]))
            for place in head.places("remark", *["blows"] * (head.kind == "sws"))
        ]
        self._take_own_figures(part, head, cells)
        self._join_range(head, cells)
        self._from_elevations()
        self._name_unused(head, cells)
        self._columns, checks = cells, [name for name, _values in self._worked.values()]
        for place in head.places("remark", "partial", "point", "derived", *["n"] * (head.kind == "sws")):
            self._other_uses[place] = "check" if head.names[place] in checks else head.headings[place].field
        self._other_uses |= dict.fromkeys(ticked, "soil")
        if lines := _other_tables.unread_lines(part.notes):
            self.remark("table_unused", f"{lines[0]}-{lines[-1]}")
        if part.stray:
            self.remark("row_unused", ", ".join(map(str, part.stray[:5])))

    def _choose(self, head: Header, cells: list[list[str]]) -> dict[str, int]:
        """A column for each field. A graph may repeat a heading, and a boring has depths of layers and of tests."""
        chosen = {}
        for name in sorted(_USED[head.kind], key=lambda name: (name == "depth", name)):
            places = head.places(name)
            filled = [place for place in places if not all(map(_DRAWN.fullmatch, cells[place]))]
            if head.kind == "sws" and len(filled) > 1:  # a depth scale is written on few rows
                most = max(sum(map(bool, cells[place])) for place in filled)
                filled = [place for place in filled if 2 * sum(map(bool, cells[place])) > most]
            if not filled and (name != "nsw" or not head.places("half_turns")):
                filled = places[:1]
            filled = [place for place in filled if head.headings[place].role == "measured"] or filled
            filled = [place for place in filled if head.headings[place].role != "cumulative"] or filled
            differing = [place for place in filled[1:] if cells[place] != cells[filled[0]]]
            if differing and name == "depth" and head.kind == "boring" and "bottom" not in chosen:
                pair = sorted(
                    [filled[0], differing.pop(0)], key=lambda at: bool(re.search("試験|貫入|測定", head.names[at]))
                )
                chosen["bottom"], filled = pair[0], pair[1:]
            if differing and name in ("depth", "top", "bottom", "half_turns", "load", "n", "blows"):
                text = _(
                    "columns {a} and {b} both hold {field}, as far as their headings are understood; rename one, or "
                    "say which in a mapping, which sds inspect -o begins",
                    a=f"{filled[0] + 1} ({head.names[filled[0]]})",
                    b=f"{differing[0] + 1} ({head.names[differing[0]]})",
                    field=name,
                )
                raise InputError(self.source, text, self._header_line)
            if filled:
                chosen[name] = filled[0]
        if "soil" not in chosen or not any(cells[chosen["soil"]]):
            for place, title in enumerate(head.names):  # the names may be written in the drawn column
                words = [cell for cell in cells[place] if cell] if re.search("土|柱状|層名", title) else []
                if 2 * sum(classify(word).group != "unknown" for word in words) > len(words):
                    return chosen | {"soil": place}
        return chosen

    def _say_unread(self, head: Header) -> None:
        """Words that were not understood. If they are sure to change the numbers, these cannot be used."""
        if self._roles.get("n") == "n":
            text = _(
                "{column} is a corrected or converted N, not the one measured; give the blows, or an SWS's Wsw and Na",
                column=self.name("n"),
            )
            raise _NotOurTest(self.source, text, self._header_line)
        for name, place in self._places.items():
            if (words := head.headings[place].unread) and _qualifiers.ARITHMETIC.search(words):
                text = _(
                    "{column}: {words!r} changes what the numbers mean, and is not understood; say how in a mapping, "
                    "which sds inspect -o begins",
                    column=self.name(name),
                    words=words,
                )
                raise InputError(self.source, text, self._header_line)
            if words:
                self.remark("heading_unread", f"{self.name(name)}: {words}")

    def _take_own_figures(self, part: Part, head: Header, cells: list[list[str]]) -> None:
        for place in reversed(head.places("derived", *["n"] * (head.kind == "sws"))):
            _field, unit, role, *_rest = head.headings[place]
            figure = "n" if place in head.places("n") else role
            if figure in ("n", "qa", "qu") and ((values := floats(list(map(_number, cells[place])))) > 0).any():
                self._worked[figure] = head.names[place], values * (columns.KGF_N if unit.startswith("t") else 1)
        self._alone = part.alone
        for _line, row in part.notes if part.alone else ():
            if _TOTAL.fullmatch(columns.squeeze(next(filter(None, row), ""))):
                for name in self._places.keys() & {"half_turns", "penetration"}:
                    if (total := _number(cell_at(row, self._places[name]))) > 0:
                        self._totals.setdefault(name, []).append(total)

    def _from_elevations(self) -> None:
        for name in [name for name, role in self._roles.items() if role == "elevation"]:
            level_m = Title(self.notes, self._delimiter, self.source, {}).fields.get("ground_level_m")
            if level_m is None:
                text = _(
                    "{column} holds elevations, and the title has no ground level; add 孔口標高, or a column of depths",
                    column=self.name(name),
                )
                raise InputError(self.source, text, self._header_line)
            depths_m = (level_m - self.numbers(name, optional=True)).tolist()
            self._cells[name], self._units[name] = ["" if each != each else f"{each:.4f}" for each in depths_m], "m"
            self.remark("from_elevations", self.name(name))

    def _join_range(self, head: Header, cells: list[list[str]]) -> None:
        """One heading may span a range typed as ``1.15``, ``~`` and ``1.45``."""
        for name in self._places.keys() & {"depth", "bottom"}:
            place = self._places[name]
            marks = {plain(cell) for cell in cells[place + 1]} - {""} if place + 2 < len(cells) else set()
            if marks in ({"~"}, {"〜"}, {"-"}) and not cell_at(head.names, place + 2):
                self._cells[name] = [f"{a}~{b}".strip("~") for a, b in zip(cells[place], cells[place + 2], strict=True)]
                cells[place + 2] = []

    def _name_unused(self, head: Header, cells: list[list[str]]) -> None:
        quiet = {"derived", "remark", "partial", "point", "record", *["n", "blows", "thickness"] * (head.kind == "sws")}
        names, drawing = [], False
        for place, column in enumerate(cells):
            name, held = cell_at(head.names, place), head.headings[place].field if place < len(head.headings) else ""
            used = place in self._places.values()
            if held == "depth" and head.kind == "sws":
                held = "derived"
            if name or held:
                drawing = not used and (held == "derived" or held in self._places)
            copy = held in self._places and column == cells[self._places[held]]
            if not (used or copy or held in quiet or (drawing and not name) or _is_drawn(name, column)):
                names.append(name or f"#{place + 1}")
        if names:
            self.remark("column_unused", ", ".join(names))


def _number(cell: str) -> float:
    return float(text) if DECIMAL.fullmatch(text := plain(cell)) and abs(float(text)) < 1e9 else math.nan


def _is_drawn(name: str, column: list[str]) -> bool:
    """Nothing but marks; in a column for the water level, a mark is a reading."""
    return not any(column) if "水位" in name else all(map(_DRAWN.fullmatch, column))


def _repeated(cells: list[str]) -> list[str]:
    found = list(cells)
    for above, index in pairwise(range(len(found))):
        if found[index] in DITTOS:
            found[index] = found[above]
    return found
