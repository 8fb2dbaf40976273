"""One sheet as its file describes it, and the grid that a person sees of it."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from daq.disk import opening
from daq.formats.sheets._books import number_formats
from daq.formats.sheets._books.limits import BOXES, CELLS, CHARACTERS, MERGES, ROWS, Budget
from daq.formats.sheets.delimited import Grid
from daq.words.quantities import printable

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula with no saved value. It reads as Excel's own errors do, and never as a blank or a number."""
CHARACTER_PT = 5.25
"""Excel gives widths in characters of the usual font."""
_MARKS = {True: "☑", False: "☐"}
_UNSEEN_PT = 1.5
_BOX_PT = 6.0
"""From the left edge of a control to the middle of its box."""
_UNNAMED_BOX = re.compile(r"(?:check ?box|option ?button|チェック ?(?:ボックス)?|オプション ?(?:ボタン)?) ?\d*", re.I)
_MAX_PLACES = 12
Place = tuple[int, int]


class Style(NamedTuple):
    """What a cell's style does to what is seen."""

    code: str = ""
    struck: bool = False


class Run(NamedTuple):
    """A stretch of a cell's text in one font. ``struck`` is None where the cell's own style holds."""

    text: str
    struck: bool | None = None


class Sheet(NamedTuple):
    """A sheet that is read only if it is wanted."""

    name: str
    visible: bool
    read: Callable[[], "Page"]


class Sizes:
    """The heights of rows or the widths of columns, in points; 0 where they are hidden. They are set in order."""

    def __init__(self, usual: float) -> None:
        self.usual = usual
        self._firsts: list[int] = []
        self._runs: list[tuple[int, float]] = []

    def set(self, first: int, count: int, size: float) -> None:
        at = bisect_right(self._firsts, first)
        self._firsts.insert(at, first)
        self._runs.insert(at, (first + count, size))

    def __getitem__(self, index: int) -> float:
        at = bisect_right(self._firsts, index) - 1
        return self._runs[at][1] if at >= 0 and index < self._runs[at][0] else self.usual

    def hidden(self, count: int) -> frozenset[int]:
        """Those of the first ``count`` that are too thin to show anything."""
        return frozenset(index for index in range(count) if self[index] < _UNSEEN_PT)


class Page:
    """Filled by a format's reader. Rows and columns count from 0."""

    def __init__(self, budget: Budget, epoch: datetime = datetime(1899, 12, 30)) -> None:
        self.heights, self.widths = Sizes(15.0), Sizes(48.0)
        self.notes: dict[str, str] = {}
        """What the reader met and could not read, by its code."""
        self._budget, self._epoch = budget, epoch
        self._rows: list[list[str]] = []
        self._merges: list[tuple[int, int, int, int]] = []
        self._boxes: dict[Place, list[tuple[bool, str]]] = defaultdict(list)
        self._lost: dict[Place, str] = {}

    def put(self, row: int, column: int, value: object, style: Style, down: int = 1, across: int = 1) -> None:
        """Set a cell, or a block of like cells, to a number, a truth value, a date, a text or a list of runs."""
        text, lost = self._seen(value, style)
        if not (text or lost):
            return
        self._reach(row, column + across, down)
        self._budget.spend(CHARACTERS, len(text) * down * across)
        for each in range(row, row + down):
            self._rows[each][column : column + across] = [text] * across
        if lost:
            self._budget.spend(CELLS, 10 * down * across)  # to be named takes more room than to be read
            self._lost |= {(row + i, column + j): lost for i in range(down) for j in range(across)}

    def _seen(self, value: object, style: Style) -> tuple[str, str]:
        """The text, and the code of the remark if anything is left out."""
        if value == UNCALCULATED and not style.struck:
            return UNCALCULATED, "formula_unsaved"
        if isinstance(value, bool):
            shown = number_formats.text(_MARKS[value], style.code)
        elif isinstance(value, int | float):
            shown = number_formats.number(value, style.code, self._epoch)
        else:
            runs = value if isinstance(value, list) else [Run(number_formats.moment(value))]
            kept = "".join(run.text for run in runs if not (style.struck if run.struck is None else run.struck))
            shown = number_formats.text(kept, style.code)
            if "".join(run.text for run in runs).split() != kept.split():
                return shown.strip(), "cell_struck"
            return shown, "cell_unseen" * bool(kept.strip() and not shown)
        return ("", "cell_struck") if style.struck else (shown, "cell_unseen" * (not shown))

    def _reach(self, row: int, width: int, down: int = 1) -> None:
        if width > opening.MAX_COLUMNS or row < 0:
            raise opening.too_large(self._budget.path)
        if (more := row + down - len(self._rows)) > 0:
            self._budget.spend(ROWS, more)
            self._rows += [[] for _row in range(more)]
        for each in self._rows[row : row + down]:
            self._budget.spend(CELLS, max(width - len(each), 1))
            each += [""] * (width - len(each))

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        """Join a block of cells."""
        self._budget.spend(MERGES)
        self._merges.append((row, column, down, across))

    def box(self, row: int, down_pt: float, column: int, across_pt: float, ticked: bool, label: str) -> None:
        """A tick box that floats over the cells, with the middle of its left edge so far from a cell's corner."""
        self._budget.spend(BOXES)
        place = self._walk(self.heights, row, down_pt), self._walk(self.widths, column, across_pt + _BOX_PT)
        self._budget.spend(CHARACTERS, len(label))
        self._boxes[place].append((ticked, "" if _UNNAMED_BOX.fullmatch(label := " ".join(label.split())) else label))

    def span(self, first: int, end: int) -> float:
        """The height of these rows."""
        self._budget.spend(CELLS, 10 * max(end - first, 0))
        return sum(self.heights[row] for row in range(first, end))

    def _walk(self, sizes: Sizes, index: int, distance: float) -> int:
        if sizes[index] < _UNSEEN_PT and distance <= _BOX_PT:  # it has shrunk to nothing with its row or column
            return index
        while distance >= sizes[index]:
            self._budget.spend(CELLS, 10)
            distance, index = distance - sizes[index], index + 1
        return index

    def grid(self) -> Grid:
        """What is seen, with all else blanked and named. The page is used up."""
        for row, column in self._boxes:
            self._reach(row, column + 1)
        rows = self._rows
        width = max(map(len, rows), default=0)
        self._budget.spend(CELLS, sum(width - len(row) for row in rows if row))
        for cells in filter(None, rows):
            cells += [""] * (width - len(cells))
        hidden_rows, hidden_columns = self.heights.hidden(len(rows)), self.widths.hidden(width)
        merged = tuple(self._join(width, hidden_rows, hidden_columns))
        for (row, column), boxes in self._boxes.items():
            rows[row][column] = _with_boxes(rows[row][column], boxes)
        said = {"row_hidden": listed(_lines(row for row in sorted(hidden_rows) if "".join(rows[row]).strip()))}
        for row in hidden_rows:
            rows[row] = []
        said["column_hidden"] = listed(filter(None, [self._blank_column(each) for each in sorted(hidden_columns)]))
        said |= self._losses(hidden_rows, hidden_columns) | self.notes
        left_out = tuple((code, where) for code, where in said.items() if where)
        return Grid(rows, list(range(1, len(rows) + 1)), guarded=False, merged=merged, left_out=left_out)

    def _join(
        self, width: int, hidden_rows: frozenset[int], hidden_columns: frozenset[int]
    ) -> Iterator[tuple[int, int, int]]:
        """A merged block shows its first cell's text, even if that cell is hidden, and covers the others."""
        blocks = [
            (range(row, min(row + down, len(self._rows))), range(column, min(column + across, width)))
            for row, column, down, across in self._merges
        ]
        self._budget.check(CELLS, sum(len(down) * (len(across) + 10) for down, across in blocks if across))
        for down, across in blocks:
            if not (down and across):
                continue
            text = "".join(self._rows[down[0]][across[0] : across[0] + 1])
            top = next((row for row in down if row not in hidden_rows), down[0])
            left = next((column for column in across if column not in hidden_columns), across[0])
            for row in filter(self._rows.__getitem__, down):
                cells = self._rows[row]
                if covered := [column for column in across if cells[column].strip() not in ("", text.strip())]:
                    self._lost[row, covered[0]] = "cell_unseen"
                cells[across.start : across.stop] = [""] * len(across)
            if text:
                self._reach(top, width)
                self._rows[top][left] = text
            if top < down[-1]:
                yield top, down[-1], left

    def _blank_column(self, column: int) -> str:
        """Returns its letter and the first text that it held, which is mostly its heading; "" if it was empty."""
        first = ""
        for cells in filter(None, self._rows):
            first, cells[column] = first or printable(cells[column].strip()[:20]), ""
        return first and f"{_letters(column)} ({first})"

    def _losses(self, hidden_rows: frozenset[int], hidden_columns: frozenset[int]) -> dict[str, str]:
        places: dict[str, list[Place]] = defaultdict(list)
        for (row, column), code in sorted(self._lost.items()):
            if row not in hidden_rows and column not in hidden_columns:
                places[code].append((row, column))
        struck = {row: None for row, _column in places["cell_struck"]}
        struck = {row: None for row in struck if not "".join(self._rows[row]).strip()}
        places["cell_struck"] = [place for place in places["cell_struck"] if place[0] not in struck]
        named = {code: listed(f"{_letters(column)}{row + 1}" for row, column in each) for code, each in places.items()}
        return {"row_struck": listed(_lines(struck)), **named}


def _with_boxes(text: str, boxes: list[tuple[bool, str]]) -> str:
    """A box with no label of its own is labelled by the cell. The label of an empty box says nothing."""
    own = "" if text in _MARKS.values() else text.strip()
    if not any(label for _ticked, label in boxes):
        return "".join(_MARKS[ticked] for ticked, _label in boxes) + own
    return " ".join(filter(None, [*(_MARKS[True] + label for ticked, label in boxes if ticked), own])) or _MARKS[False]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _lines(rows: Iterable[int]) -> Iterator[str]:
    for _key, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        lines = [row + 1 for _count, row in run]
        yield f"{lines[0]}-{lines[-1]}" if len(lines) > 1 else str(lines[0])


def listed(names: Iterable[str]) -> str:
    """The first few, for a remark."""
    first = [name for name, _count in zip(names, range(_MAX_PLACES + 1), strict=False)]
    return ", ".join([*first[:_MAX_PLACES], *["..."] * (len(first) > _MAX_PLACES)])
