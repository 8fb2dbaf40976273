"""Soil, N, Fc and FL against one downward depth axis."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.style import Style

from daq.assessment.analysis import Result
from daq.words.i18n import _
from daq.words.phrases import fl_figure
from estimators.arrays import Floats
from estimators.profile import FINES_LIMIT_PCT, NO_MATERIAL, Flag
from estimators.verdict.montecarlo import Band
from tui.text.align import fit, pad
from tui.themes import Palette
from tui.widgets.drawing import Canvas, Drawing, Line

FL_SPAN = 2.0
_BOLD = Style(bold=True)
_ROOMY = 30  # lines that leave room for a legend
_EARLIER_TO_M = 15.0  # a deep boring must not squeeze the live profile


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
        return " * " if row in map(self._axis.row, _notes_m(result)) else "   ", self._palette.accent


def _notes_m(result: Result) -> list[float]:
    """The depths of the notes, as far as the profile has come."""
    noted = (each.depth_m for each in result.sounding.events if each.kind == "note")
    return [depth_m for depth_m in noted if depth_m is not None and depth_m <= result.depth_m + 0.25]


def _slices(result: Result) -> list[list[int]]:
    """All that is drawn of each slice, as bits, so that NaN equals NaN."""
    profile = result.profile
    drawn = (profile.top_m, profile.bottom_m, profile.n, profile.fc_pct, profile.clay, profile.flags, profile.traits)
    return np.column_stack([*drawn, result.assessment.fl, result.fl_worst, result.in_doubt]).view(np.int64).tolist()


def earlier_points(result: Result) -> list[Result]:
    """The other points of the lot in which a live result is judged."""
    return [each for each in vars(result).get("_earlier", ()) if len(each.profile)]


def n_span(results: Iterable[Result]) -> int:
    """The end of the N scale."""
    highest = max((float(np.nanmax(result.profile.n, initial=0)) for result in results), default=0)
    return next((span for span in (10, 20, 30) if highest <= span), 50)


def _scale(title: str, end: str, width: int, middle: tuple[float, str] | None = None) -> str:
    """Such as ``Fc  35     100``: a title, and the scale's marks where they fall."""
    text = title if middle is None else pad(title + " ", round(middle[0] * width)) + middle[1]
    return pad(text, width - len(end)) + end if len(text) + len(end) < width else pad(text, width)[:width]


class _Frame(NamedTuple):
    """All but the slices. While it stays the same, so do the rows above the first slice that changes."""

    axis: Axis
    span: int
    soil_width: int
    widths: tuple[int, int, int]
    """Of N, Fc and FL."""
    band: bytes
    marks: tuple[object, ...]

    @classmethod
    def of(cls, shown: tuple[Result, Band | None], width: int, height: int) -> "_Frame":
        result, band = shown
        earlier, soil_width = earlier_points(result), 6 if width >= 70 else 4
        deepest_m = min(max((each.depth_m for each in earlier), default=0.0), _EARLIER_TO_M)
        free = max(width - 16 - soil_width, 9)
        side = free * 3 // 10
        behind = [(each.depth_m, each.profile.n.tobytes(), each.assessment.fl.tobytes()) for each in earlier]
        water = result.water_table_m, result.water_table_assumed
        return cls(
            Axis.fit(max(result.depth_m, deepest_m), height - 1 - 3 * (height >= _ROOMY)),
            n_span([result, *earlier]),
            soil_width,
            (side, side, (free - 2 * side) // 2 * 2),
            b"+" + band.assessed_low.tobytes() + band.assessed_high.tobytes() if band else b"",
            (behind, water, result.sounding.status, result.unmeasured, _notes_m(result)),
        )


class DepthChart(Drawing):
    """Shows ``(result, band)``, where the band is each slice's low and high FL, or None."""

    _frame: _Frame | None = None
    _slices: Sequence[list[int]] = ()
    _depth_m = 0.0

    def draw_changes(self, width: int, height: int, palette: Palette) -> dict[int, Line] | None:
        result, before = self.shown[0], self._slices
        if (
            (frame := _Frame.of(self.shown, width, height)) != self._frame
            or not before
            or result.depth_m < self._depth_m
        ):
            return None
        self._slices, self._depth_m = _slices(result), result.depth_m
        first = next(
            (i for i, (old, new) in enumerate(zip(before, self._slices, strict=False)) if old != new), len(before) - 1
        )
        top_m = result.profile.bottom_m.item(first - 1) if first else 0.0
        rows = range(frame.axis.row(top_m), min(frame.axis.row(result.depth_m) + 2, frame.axis.rows))
        return {row + 1: line for row, line in zip(rows, self._rows(frame, rows, palette), strict=True)}

    def _rows(self, frame: _Frame, rows: range, palette: Palette) -> Iterator[Line]:
        (result, band), axis, (n_width, fc_width, fl_width) = self.shown, frame.axis, frame.widths
        tracks = Tracks(result, axis, palette, rows)
        n = tracks.bars(result.profile.n, frame.span, n_width, palette.accent)
        fc = tracks.bars(result.profile.fc_pct, 100, fc_width, palette.fines, FINES_LIMIT_PCT, Flag.FC_ASSUMED)
        fl = tracks.fl(fl_width, band and (band.assessed_low, band.assessed_high))
        stops = self._behind(earlier_points(result), axis, (n, frame.span), fl, palette)
        labels, gap = axis.labels(), (" ", palette.text)
        tip = axis.row(result.depth_m) if result.sounding.status == "open" else -1
        for row in rows:
            yield [
                (f"{labels.get(row, ''):>3}", palette.faint),
                (">" if row == tip else " ", palette.warn + _BOLD),
                tracks.margin(row),
                tracks.soil(row, frame.soil_width),
                gap, *n.line(row), gap, *fc.line(row), gap, *fl.line(row),
                figure if (figure := tracks.lowest_fl(row))[0].strip() else (fit(stops.get(row, ""), 6), palette.faint),
            ]  # fmt: skip

    def _behind(
        self, earlier: list[Result], axis: Axis, n: tuple[Canvas, int], fl: Canvas, palette: Palette
    ) -> dict[int, str]:
        """Dot the earlier points' N and FL behind, with a line where each stopped. Returns those rows' labels."""
        stops: dict[int, list[str]] = {}
        (n_canvas, span), style = n, palette.grid
        for each in earlier:
            profile = each.profile
            ys = ((profile.top_m + profile.bottom_m) * (2 * axis.rows_per_m)).astype(int)
            n_canvas.dot_behind(np.minimum(profile.n / span * n_canvas.width, n_canvas.width - 1), ys, style)
            fl.dot_behind(each.assessment.fl * (fl.width // 4 * 2), ys, style)
            n_canvas.fill(range(n_canvas.width), axis.dots(each.depth_m - 1e-3, 0)[:1], style, behind=True)
            stops.setdefault(axis.row(each.depth_m), []).append(each.sounding.name)
        return {row: f"<{names[0]}" + "+" * (len(names) > 1) for row, names in stops.items()}

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        self._frame, self._slices = (frame := _Frame.of(self.shown, width, height)), _slices(self.shown[0])
        self._depth_m, (n_width, fc_width, fl_width) = self.shown[0].depth_m, frame.widths
        yield [
            ("  m    " + pad(_("Soil"), frame.soil_width + 1), palette.text + _BOLD),
            (_scale("N", str(frame.span), n_width) + " ", palette.accent + _BOLD),
            (_scale("Fc%", "100", fc_width, (0.35, "35") if fc_width >= 14 else None) + " ", palette.fines + _BOLD),
            (_scale("FL", "2", fl_width, (0.5, "1")), palette.text + _BOLD),
        ]
        yield from self._rows(frame, range(frame.axis.rows), palette)
        if height >= _ROOMY:
            yield from _legend(width, bool(frame.band), palette)


def _legend(width: int, band: bool, palette: Palette) -> list[Line]:
    """Three lines, filled from the last. The marks of FL begin a line of their own if there is room."""
    soils = [
        (":::", palette.solid(palette.sand), _("sand")),
        ("===", palette.solid(palette.clay), _("clay")),
        ("xxx", palette.warn, _("not measured")),
        ("???", palette.warn, _("soil unknown")),
        ("WL", palette.water + _BOLD, _("water table")),
    ]
    marks = [
        ("!", palette.bad + _BOLD, _("liquefies (FL to 1)")),
        ("( )", palette.warn + _BOLD, _("in doubt: FL at worst")),
        *[("⠂ ⠂", palette.faint, _("10-90 % band"))] * band,
    ]
    lines: list[Line] = []
    for mark, style, words in (*soils, *marks):
        used = sum(cell_len(text) for text, _style in lines[-1]) if lines else width
        if used + cell_len(f"{mark} {words}") > width or (mark == "!" and len(lines) == 1):
            lines.append([(" ", palette.text)])
        lines[-1] += [(mark, style), (f" {words}  ", palette.faint)]
    return [*([] for _line in range(3 - len(lines))), *lines]
