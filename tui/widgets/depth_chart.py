"""The live profile: soil, N, Fc and FL, with the lot's earlier points behind."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.style import Style

from daq.assessment.analysis import Result
from daq.words.i18n import _
from estimators.profile import FINES_LIMIT_PCT, Flag
from estimators.verdict.montecarlo import Band
from tui.text.align import fit, pad
from tui.themes import Palette
from tui.widgets.drawing import Canvas, Drawing, Line
from tui.widgets.tracks import Axis, Tracks, n_span, notes_m

_BOLD = Style(bold=True)
_ROOMY = 30  # lines that leave room for a legend
_EARLIER_TO_M = 15.0  # a deep boring must not squeeze the live profile


def _slices(result: Result) -> list[list[int]]:
    """All that is drawn of each slice, as bits, so that NaN equals NaN."""
    profile = result.profile
    drawn = (profile.top_m, profile.bottom_m, profile.n, profile.fc_pct, profile.clay, profile.flags, profile.traits)
    return np.column_stack([*drawn, result.assessment.fl, result.fl_worst, result.in_doubt]).view(np.int64).tolist()


def earlier_points(result: Result) -> list[Result]:
    """The other points of the lot in which a live result is judged."""
    return [each for each in vars(result).get("_earlier", ()) if len(each.profile)]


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
            (behind, water, result.sounding.status, result.unmeasured, notes_m(result)),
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
