"""The columns of one sounding, against a downward depth axis."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from rich.style import Style

from daq.assessment.analysis import Result
from daq.words.phrases import fl_figure
from estimators.arrays import Floats
from estimators.profile import NO_MATERIAL, Flag
from tui.themes import Palette
from tui.widgets.drawing import Canvas

FL_SPAN = 2.0
_BOLD = Style(bold=True)


class Axis(NamedTuple):
    """Depth to rows and dots."""

    rows: int
    rows_per_m: float

    @classmethod
    def fit(cls, depth_m: float, rows: int) -> "Axis":
        """At least 10 m, with a whole number of rows to the metre where that wastes little."""
        span = max(10, math.ceil(depth_m - 1e-6))
        exact = max(rows, 1) / span
        per_m = math.floor(exact) if math.floor(exact) > 0.8 * exact else exact
        return cls(math.ceil(span * per_m - 1e-9), per_m)

    def dots(self, top_m: float, bottom_m: float) -> range:
        first = min(round(top_m * self.rows_per_m * 4), self.rows * 4 - 1)
        return range(first, max(round(bottom_m * self.rows_per_m * 4), first + 1))

    def row(self, depth_m: float) -> int:
        """The row that ends at or below ``depth_m``."""
        return max(math.ceil(depth_m * self.rows_per_m - 1e-6) - 1, 0)

    def labels(self) -> dict[int, int]:
        """Row → the whole metre at its foot."""
        step = next((s for s in (1, 2, 5, 10, 20, 50, 100) if s * self.rows_per_m >= 1.5), 200)
        return {self.row(metre): metre for metre in range(step, int(self.rows / self.rows_per_m + 1e-6) + 1, step)}


class Tracks:
    """One sounding's columns on an axis, or ``only`` some rows of them."""

    def __init__(self, result: Result, axis: Axis, palette: Palette, only: range | None = None) -> None:
        self._result, self._axis, self._palette, self._only = result, axis, palette, only
        profile = result.profile
        above = int(np.searchsorted(profile.bottom_m, (only.start - 1) / axis.rows_per_m)) if only else 0
        self._dots = {i: axis.dots(profile.top_m.item(i), profile.bottom_m.item(i)) for i in range(above, len(profile))}
        self._in_row: dict[int, list[int]] = {}
        for i, dots in self._dots.items():
            for row in range(dots[0] // 4, dots[-1] // 4 + 1):
                self._in_row.setdefault(row, []).append(i)
        self._holes = {
            row for span in result.unmeasured for row in range(axis.dots(*span)[0] // 4, axis.dots(*span)[-1] // 4 + 1)
        }
        self._open = result.flagged(Flag.PROVISIONAL)
        self._unknown, self._no_fines = profile.has(NO_MATERIAL).tolist(), np.isnan(profile.fc_pct).tolist()

    def soil(self, row: int, width: int) -> tuple[str, Style]:
        """A row's pattern. Where it holds several slices, the unmeasured shows before the unknown and sand, and sand
        before clay.
        """
        slices, palette = self._in_row.get(row, []), self._palette
        if row in self._holes:
            return "x" * width, palette.warn
        if any(self._unknown[i] for i in slices):
            return "?" * width, palette.warn
        if not slices:
            return " " * width, palette.text
        if all(self._no_fines[i] for i in slices):
            return "#" * width, palette.solid(palette.faint)
        clay = all(self._result.profile.clay[i] for i in slices)
        return ("=" if clay else ":") * width, palette.solid(palette.clay if clay else palette.sand)

    def lowest_fl(self, row: int) -> tuple[str, Style]:
        return self.fl_of(self._in_row.get(row, []))

    def fl_of(self, slices: list[int]) -> tuple[str, Style]:
        """Six cells: the slices' lowest FL, then ``!`` if it liquefies, or ``?`` while it is provisional.

        Ground that liquefies only at worst has that FL in brackets.
        """
        result = self._result
        found = [(fl, i) for i in slices if (fl := float(result.assessment.fl[i])) == fl]
        doubted = [float(result.fl_worst[i]) for i in slices if result.in_doubt[i] and result.fl_worst[i] > 0]
        if doubted and not any(fl <= 1 and not result.in_doubt[i] for fl, i in found):
            return f"({fl_figure(min(doubted)):>4})", self._palette.warn + _BOLD
        if not found:
            return " " * 6, self._palette.text
        fl, i = min(found)
        mark = "?" if self._open[i] else "!" if fl <= 1 else " "
        return f" {fl_figure(fl):>4}{mark}", self._palette.bad + _BOLD if fl <= 1 else self._palette.faint

    def bars(
        self,
        values: Floats,
        span: float,
        columns: int,
        style: Style,
        mark: float | None = None,
        assumed: Flag | None = None,
    ) -> Canvas:
        """A bar for each slice; an assumed value is drawn hollow."""
        canvas = Canvas(columns, self._axis.rows, self._only)
        hollow = self._open | self._result.flagged(assumed or Flag(0))
        for i, dots in self._dots.items():
            if (value := values.item(i)) == value:
                end = max(round(min(value / span, 1) * canvas.width), 1)
                canvas.fill([*range(0, end, 4), end - 1] if hollow[i] else range(end), dots, style)
        if mark is not None:
            canvas.fill([round(mark / span * canvas.width)], canvas.ys[::2], self._palette.faint, behind=True)
        return self._ruled(canvas)

    def fl(self, columns: int, band: tuple[Floats, Floats] | None = None) -> Canvas:
        """FL as a bar from 1: solid to the left where it liquefies, and a thin mark to the right where it does not.

        Ground in doubt has a hatched bar to its FL at worst. The band is a dot at each of its ends.
        """
        canvas, palette = Canvas(columns, self._axis.rows, self._only), self._palette
        one = columns // 2 * 2

        def x(fl: float) -> int:
            return min(round(fl * one), canvas.width - 1)

        result = self._result
        for i, dots in self._dots.items():
            if result.in_doubt[i] and (worst := result.fl_worst.item(i)) > 0:
                canvas.fill(range(min(x(worst), one - 1) // 2 * 2, one, 2), dots, palette.warn)
        values = np.where(result.in_doubt & (result.assessment.fl <= 1), np.nan, result.assessment.fl).tolist()
        assessed = [(values[i], dots) for i, dots in self._dots.items() if values[i] == values[i]]
        for fl, dots in sorted(assessed, key=lambda pair: -pair[0]):
            canvas.fill(
                range(min(x(fl), one - 1), one) if fl <= 1 else [x(fl)], dots, palette.bad if fl <= 1 else palette.good
            )
        canvas.fill([one], canvas.ys, palette.text, behind=True)
        for i, (low, high) in enumerate(zip(*band, strict=True)) if band else ():  # it may lag by a segment
            if low == low and (dots := self._dots.get(i, range(0))):
                canvas.fill([x(fl) for fl in (low, high) if fl < FL_SPAN], dots[:1], palette.faint, behind=True)
        return self._ruled(canvas)

    def _ruled(self, canvas: Canvas) -> Canvas:
        water = self._axis.dots(self._result.water_table_m, 0)[0]
        if self._result.water_table_m <= self._axis.rows / self._axis.rows_per_m:
            canvas.fill(range(canvas.width), [max(water - 1, 0)], self._palette.water, behind=True)
        canvas.fill(
            range(0, canvas.width, 4), [4 * row + 3 for row in self._axis.labels()], self._palette.grid, behind=True
        )
        return canvas

    def margin(self, row: int) -> tuple[str, Style]:
        """Three cells: ``WL`` at the water table, with ``?`` if it is assumed; ``*`` at an operator's note."""
        result = self._result
        if row == self._axis.row(result.water_table_m):
            return "WL?" if result.water_table_assumed else "WL ", self._palette.water + _BOLD
        return " * " if row in map(self._axis.row, notes_m(result)) else "   ", self._palette.accent


def notes_m(result: Result) -> list[float]:
    """The depths of the notes, as far as the profile has come."""
    noted = (each.depth_m for each in result.sounding.events if each.kind == "note")
    return [depth_m for depth_m in noted if depth_m is not None and depth_m <= result.depth_m + 0.25]


def n_span(results: Iterable[Result]) -> int:
    """The end of the N scale."""
    highest = max((float(np.nanmax(result.profile.n, initial=0)) for result in results), default=0)
    return next((span for span in (10, 20, 30) if highest <= span), 50)
