"""The report's drawings. None relies on colour alone."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.words.i18n import _
from estimators.liquefaction import mlit, pl
from estimators.profile import FINES_LIMIT_PCT, NO_MATERIAL, Flag
from estimators.verdict.montecarlo import Band
from screening.document import SettlementMap
from screening.points import Point
from screening.report.drawings.axes import Axes, ticks
from screening.report.drawings.plans import plan
from screening.report.typography import (
    AMBER,
    BLUE,
    FAINT,
    INK,
    NAVY,
    RED,
    TINT,
    WIDTH,
    shortened,
)

__all__ = ["Axes", "bar", "depth_sheet", "plan", "rank_chart", "settlement_map", "ticks"]

_SAND, _CLAY, _ROCK, _BAND, _PALE_RED = map(colors.HexColor, ("#f3dfa2", "#b7cbd9", "#bdbdbd", "#fbd9a8", "#fbe4e1"))
_RANK_FILLS = dict(
    zip(mlit.RANKS, map(colors.HexColor, ("#e3f2e6", "#fdf7dc", "#fbecc8", "#fbecc8", "#f9d9d5")), strict=True)
)


def depth_sheet(result: Result, band: Band | None, height: float) -> Drawing:
    """Soil, N, Fc, FL and cumulative PL against depth."""
    drawing, profile, found = Drawing(WIDTH, height), result.profile, result.assessment
    depth = max(math.ceil(result.depth_m - 1e-6), 10)
    most_n = next((each for each in (10, 20, 30, 50) if np.nanmax(profile.n, initial=0) <= each), 60)
    most_pl = 10 * math.ceil(max(float(found.pl_10m), float(found.pl_20m), 19) / 10)
    scales = (
        (_("Soil"), 78, 1),
        ("N", 82, most_n),
        ("Fc %", 82, 100),
        ("FL", 98, 2),
        (_("Cumulative PL"), 78, most_pl),
    )
    tracks, left = [], 22.0
    for title, width, end in scales:
        tracks.append(track := Axes(drawing, left, 4, width, height - 30, (0, end), (depth, 0)))
        track.text(end / 2, 0, title, dy=18, size=8, colour=NAVY)
        left += width + 14
    soil, n, fc, fl, total = tracks
    soil.text(0, 0, "m", dx=-12, dy=18, colour=FAINT)
    fl.box(0, 1, 0, depth, _PALE_RED)
    spans = list(zip(profile.top_m.tolist(), profile.bottom_m.tolist(), strict=True))
    for (top, bottom), low, high in zip(spans, band.assessed_low, band.assessed_high, strict=True) if band else ():
        if low == low:
            fl.box(low, high, top, bottom, _BAND)
    _soil_column(soil, result)
    for top, bottom in [*result.unmeasured, *[(result.depth_m, depth)] * (result.depth_m < 10 - 1e-6)]:
        for track in tracks:
            track.box(*track.xs, top, bottom, TINT)
        if (bottom - top) / depth * soil.height > 7:
            soil.text(0.5, (top + bottom) / 2, _("not measured"), colour=FAINT)
    for track in tracks:
        track.frame(
            ticks(*track.xs, 5) if track is not soil else (),
            ticks(0, depth, 15) if track is not soil else (),
            True,
            False,
        )
    for metre in ticks(0, depth, 15):
        soil.text(0, metre, f"{metre:g}", dx=-4, anchor="end", size=6.5, colour=FAINT)

    assumed = result.flagged(Flag.FC_ASSUMED)
    for i, (top, bottom) in enumerate(spans):
        for track, value, solid in (
            (n, profile.n[i], True),
            (fc, profile.fc_pct[i], not assumed[i]),
            (fl, found.fl[i], found.fl[i] <= 1),
        ):
            if value == value:
                colour = RED if track is fl and solid else NAVY
                track.line([(value, top), (value, bottom)], colour, 0.7)
                track.dot(value, found.depth_m[i], colour, bool(solid))
        if result.in_doubt[i] and result.fl_worst[i] > 0 and not found.fl[i] <= 1:
            fl.line([(result.fl_worst[i], top), (result.fl_worst[i], bottom)], AMBER, 0.7)
            fl.dot(result.fl_worst[i], found.depth_m[i], AMBER)
    fc.line([(FINES_LIMIT_PCT, 0), (FINES_LIMIT_PCT, depth)], RED, 0.6, (3, 2))
    fl.line([(1, 0), (1, depth)], RED, 0.8)
    for terms, limit, dashes in ((found.pl_10m_terms, 10, None), (found.pl_20m_terms, 20, (3, 2))):
        sums = terms.cumsum()
        path = [
            (value, min(z, limit))
            for i in range(len(spans))
            for value, z in ((sums[i] - terms[i], found.wet_top_m[i]), (sums[i], spans[i][1]))
        ]
        total.line([(0, 0), *path], NAVY, 1.1, dashes)
    for limit_pl in pl.GRADE_LIMITS[1:]:
        total.line([(limit_pl, 0), (limit_pl, depth)], RED, 0.5, (1, 2))
    if (water := result.water_table_m) <= depth:
        for track in tracks:
            track.line(
                [(0, water), (0.22 if track is soil else track.xs[1], water)],
                BLUE,
                0.8,
                (4, 3) if result.water_table_assumed else None,
            )
        total.text(
            most_pl,
            water,
            f"▽ {tabulation.water_text(result)}",
            -2,
            5 if water > depth / 50 else -6,
            "end",
            colour=BLUE,
        )
    return drawing


def _soil_column(track: Axes, result: Result) -> None:
    """Sand is dotted and clay is ruled."""
    profile = result.profile
    runs: list[list[Any]] = []
    names, unknown = tabulation.columns(result, ["soil"])["soil"], result.flagged(NO_MATERIAL)
    for i, name in enumerate(names):
        fill = None if unknown[i] else _ROCK if np.isnan(profile.fc_pct[i]) else _CLAY if profile.clay[i] else _SAND
        joins = runs and runs[-1][2:] == [name, fill] and profile.top_m[i] <= runs[-1][1] + 1e-6
        runs.append([runs.pop()[0] if joins else profile.top_m[i], profile.bottom_m[i], name, fill])
    metres = track.ys[0] / track.height
    for top, bottom, name, fill in runs:
        track.box(0, 1, top, bottom, fill, FAINT)
        for z in np.arange(top + 2.5 * metres, bottom - metres, 4 * metres) if fill in (_SAND, _CLAY) else ():
            track.line([(0.03, z), (0.2, z)], FAINT, 0.5, (0.7, 2.5) if fill is _SAND else None)
        if bottom - top > 6.5 * metres:
            track.text(0.24, (top + bottom) / 2, shortened(name, 6.5, 0.74 * track.width), anchor="start", size=6.5)


def rank_chart(points: Sequence[Point], height: float) -> Drawing:
    """H1 against Dcy, over the ranks."""
    most = 5 * math.ceil(max(*(point.ranked.dcy_cm * 1.15 for point in points), 15) / 5)
    deepest = 8.0
    axes = Axes(
        drawing := Drawing(WIDTH, height), 28, 24, WIDTH - 34, height - 38, (-most / 40, most), (deepest + 0.3, -0.3)
    )
    thin, thick, severe = mlit.THIN_CRUST_M, mlit.THICK_CRUST_M, mlit.SEVERE
    areas = (
        (-most, most, thick, 9),
        (-most, severe, thin, thick),
        (severe, most, thin, thick),
        (-most, severe, -1, thin),
        (severe, most, -1, thin),
    )
    for rank, area in zip(mlit.RANKS, areas, strict=True):
        axes.box(*area, _RANK_FILLS[rank], FAINT)
        axes.text(area[1], area[2], rank, -4, -9, "end", 11, FAINT)
    axes.frame(ticks(0, most, 10), ticks(0, deepest, 8))
    axes.text(most / 2, 9, "Dcy cm", dy=-18, size=8)
    axes.text(-most, -1, "H1 m", dx=-8, dy=7, size=8)
    spots = [(p.ranked.dcy_cm, min(p.ranked.h1_m, deepest), p.result.sounding.name) for p in points]
    for (x, y, _name), point in zip(spots, points, strict=True):
        axes.dot(x, y, NAVY, not point.ranked_at_least, 2.6)
    axes.label(spots)
    return drawing


def settlement_map(found: SettlementMap, height: float = 235) -> Drawing:
    """Darker cells settle more. Circles are piles."""
    cells, values = found.cells, found.settlement_mm
    width_m, length_m = cells.xs[-1], cells.ys[-1]
    scale = min((WIDTH - 150) / width_m, (height - 22) / length_m)
    axes = Axes(
        drawing := Drawing(WIDTH, length_m * scale + 22),
        30,
        16,
        width_m * scale,
        length_m * scale,
        (0, width_m),
        (0, length_m),
    )
    low, span = values.min(), max(np.ptp(values), 1e-6)

    def shade(value: float) -> colors.Color:
        return colors.linearlyInterpolatedColor(TINT, BLUE, 0, 1, min(max((value - low) / span, 0), 1))

    axes.frame(ticks(0, width_m, 8), ticks(0, length_m, 8))
    for (i, j), value in zip(np.argwhere(cells.touching), values, strict=True):
        axes.box(cells.xs[i], cells.xs[i + 1], cells.ys[j], cells.ys[j + 1], shade(value), shade(value))
    for x, y in found.piles:
        axes.dot(x, y, INK, solid=False)
    key = Axes(drawing, axes.left + axes.width + 25, 16, 12, max(min(axes.height - 16, 120), 10), (0, 1), (0, 5))
    for step, value in enumerate(np.linspace(low, low + span, 5)):
        key.box(0, 1, step, step + 1, shade(value), FAINT)
        key.text(1, step + 0.5, f"{value:.1f}", dx=4, anchor="start")
    key.text(0, 5, _("Settlement mm"), dy=8, anchor="start")
    return drawing


def bar(share: float, width: float) -> Drawing:
    """One bar of the SWS sheet."""
    axes = Axes(drawing := Drawing(width, 8), 0, 0, width, 7, (0, 1), (0, 1))
    axes.box(0, 1, 0, 1, TINT)
    axes.box(0, share, 0, 1, NAVY)
    return drawing
