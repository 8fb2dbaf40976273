"""The section through the points: strata, strength, self-sinking and liquefying ground, water, and the tips."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from reportlab.graphics import shapes
from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors

from daq.assessment.analysis import Result
from daq.words.i18n import N_, _
from estimators.profile import NO_MATERIAL, Trait
from estimators.readings.soil import classify
from screening.foundation.recommendation import Recommendation
from screening.ground import _outline
from screening.report.drawings import _joining
from screening.report.drawings.axes import Axes, ticks
from screening.report.typography import AMBER, BLUE, FAINT, FONT, INK, RED, RULE, WIDTH, shortened, width_of
from screening.site._landform import Desk
from screening.verdict import _reading
from screening.words import _strata_text

_Span = tuple[float, float]
_Mark = Callable[[Axes, float, float, float, float], None]
"""Draws between a left, a right, a top and a bottom."""
_PALE_RED = colors.HexColor("#f4b6b0")
_FIRM, _SINKING = colors.HexColor("#6284ad"), colors.HexColor("#e0701c")
_FULL_N, _NAMES_WIDE = 20.0, 88.0
_LEFT, _KEY_ROW, _KEY_SIZE = 30.0, 11.0, 6.8
_USUAL_DEPTH_M = 20.0


class _Soil(NamedTuple):
    name: str
    colour: str
    dashes: tuple[float, ...] | None = None
    weight: float = 0.0
    """Of its ruling; 0 for none."""


_SOILS = {
    "fill": _Soil(N_("fill"), "#e2d3c1", (5, 2), 1.0),
    "gravel": _Soil(N_("gravel"), "#e8c66f", (1.6, 2.6), 1.6),
    "sand": _Soil(N_("sand"), "#f3dfa2", (0.6, 2.4), 0.6),
    "intermediate": _Soil(N_("intermediate soil"), "#d5dfb8", (4, 1.5, 0.6, 1.5), 0.4),
    "clay": _Soil(N_("clay or silt"), "#b7cbd9", None, 0.3),
    "loam": _Soil(N_("loam"), "#dcb08c", (2, 2), 0.4),
    "organic": _Soil(N_("organic soil"), "#8a7560", None, 1.3),
    "rock": _Soil(N_("rock"), "#9c9c9c"),
    "unknown": _Soil(N_("soil unknown or not measured"), "#ffffff"),
}


def _joined(spans: Iterable[_Span]) -> list[_Span]:
    found: list[_Span] = []
    for top, bottom in sorted(span for span in spans if span[1] > span[0] + 1e-6):
        if found and top <= found[-1][1] + 1e-6:
            found[-1] = (found[-1][0], max(bottom, found[-1][1]))
        else:
            found.append((top, bottom))
    return found


def _kind(name: str, fill: bool = False) -> str:
    soil = classify(name)
    kind = "gravel" if soil.gravel else soil.kind if soil.kind in _SOILS else soil.group
    return "fill" if kind != "organic" and (soil.fill or fill) else kind


def soil_spans(result: Result) -> dict[str, list[_Span]]:
    """The depths that each kind of soil takes up."""
    profile, found = result.profile, dict[str, list[_Span]]()
    for i, name in enumerate(result.soils):
        kind = _kind(name or "", bool(profile.traits[i] & Trait.FILL))
        found.setdefault(kind, []).append((float(profile.top_m[i]), float(profile.bottom_m[i])))
    return {kind: _joined(spans) for kind, spans in found.items()}


def liquefying(result: Result) -> tuple[list[_Span], list[_Span]]:
    """The depths that liquefy as measured, and those that the verdict finds only may."""
    profile, (reading, point) = result.profile, _reading.of_point(result, Desk())
    wet_m, bottoms = np.clip(result.water_table_m, profile.top_m, profile.bottom_m).tolist(), profile.bottom_m.tolist()
    shown = np.flatnonzero(
        (result.assessment.fl <= 1) & (not result.water_table_assumed) & ~result.flagged(NO_MATERIAL)
    )
    measured, edges_m = _joined((wet_m[i], bottoms[i]) for i in shown), reading.ground.columns[point].edges_m.tolist()
    water_m, doubted = reading.points[point].worst.liquefies_from_m, []
    for i in np.flatnonzero(reading.liquefies(point)):
        if not any(top < edges_m[i + 1] <= bottom + 1e-6 for top, bottom in measured):
            doubted.append((max(edges_m[i], water_m), edges_m[i + 1]))
    return measured, _joined(doubted)


def _soil(kind: str, axes: Axes, left: float, right: float, top: float, bottom: float) -> None:
    soil = _SOILS[kind]
    axes.box(left, right, top, bottom, colors.HexColor(soil.colour), FAINT)
    (x0, high), (x1, low) = axes.at(left, top), axes.at(right, bottom)
    for y in np.arange(high - 2, low + 0.8, -3.5).tolist() if soil.weight else ():
        axes.drawing.add(
            shapes.Line(x0 + 1, y, x1 - 1, y, strokeColor=FAINT, strokeWidth=soil.weight, strokeDashArray=soil.dashes)
        )


def _liquefies(axes: Axes, left: float, right: float, top: float, bottom: float) -> None:
    axes.box(left, right, top, bottom, _PALE_RED, RED)


def _at_worst(axes: Axes, left: float, right: float, top: float, bottom: float) -> None:
    (x0, high), (x1, low) = axes.at(left, top), axes.at(right, bottom)
    for start in np.arange(x0 - (high - low), x1, 4.5).tolist():  # lines at 45 degrees, cut to the box
        a, b = max(start, x0), min(start + high - low, x1)
        axes.drawing.add(shapes.Line(a, low + a - start, b, low + b - start, strokeColor=AMBER, strokeWidth=0.35))
    axes.box(left, right, top, bottom, None, AMBER)


def _level(colour: colors.Color, weight: float, dashes: tuple[float, ...] | None = None) -> _Mark:
    def draw(axes: Axes, left: float, right: float, top: float, bottom: float) -> None:
        axes.line([(left, (top + bottom) / 2), (right, (top + bottom) / 2)], colour, weight, dashes)

    return draw


_WATER, _ASSUMED_WATER, _TIP = _level(BLUE, 1.2), _level(BLUE, 1.2, (3, 2)), _level(INK, 2.2)


def _key(drawing: Drawing, marks: dict[str, _Mark]) -> float:
    """Draw the key along the bottom, and return its height."""
    places, x, row = [], _LEFT, 0
    for words in marks:
        if x + (wide := 28 + width_of(words, _KEY_SIZE)) > WIDTH + 8:
            x, row = _LEFT, row + 1
        places.append((x, row))
        x += wide
    for (words, mark), (x, line) in zip(marks.items(), places, strict=True):
        swatch = Axes(drawing, x, (row - line) * _KEY_ROW + 2, 15, 7.5, (0, 1), (0, 1))
        mark(swatch, 0, 1, 1, 0)
        swatch.text(1, 0.5, words, 3, anchor="start", size=_KEY_SIZE)
    return (row + 1) * _KEY_ROW + 6


def _bar(colour: colors.Color) -> _Mark:
    return lambda axes, left, right, top, bottom: axes.box(left, right, top, bottom, colour)


def _marks(advice: Recommendation, wet: list[tuple[list[_Span], list[_Span]]]) -> dict[str, _Mark]:
    """What the key must explain."""
    waters, ground = {result.water_table_assumed for result in advice.results if not result.dry}, advice._choice.ground
    tip = _("bottom of the mixing") if advice.kind == "shallow_mixing" else _("tips")
    marks = (
        (_("N, from 0 to 20"), _bar(_FIRM), True),
        (_("self-sinking"), _bar(_SINKING), any(_outline.self_sinking(ground, i) for i in range(len(wet)))),
        (_("water level"), _WATER, False in waters),
        (_("water level (assumed)"), _ASSUMED_WATER, True in waters),
        (_("liquefies as measured"), _liquefies, any(each[0] for each in wet)),
        (_("may liquefy"), _at_worst, any(each[1] for each in wet)),
        (tip, _TIP, advice.tip_m(0) is not None),
    )
    return {words: mark for words, mark, shown in marks if shown}


def _names(axes: Axes, names: list[str], upright: bool) -> None:
    slot = axes.width / len(names)
    for i in range(0, len(names), math.ceil(6.5 / slot)):
        x, y = axes.at(i + 0.5, axes.ys[1])
        if upright:
            axes.text(i + 0.5, axes.ys[1], shortened(names[i], 7.5, slot - 4), dy=7, size=7.5)
        else:
            words = shapes.String(0, 0, shortened(names[i], 6, 42), fontName=FONT, fontSize=6, fillColor=INK)
            axes.drawing.add(shapes.Group(words, transform=(0, 1, -1, 0, x + 2, y + 3)))


def _strata(axes: Axes, advice: Recommendation, grounds: list[float], posts: list[float]) -> None:
    """Joined from point to point, and named on the right by their numbers in the table of strata."""
    strata = _outline.outline(advice._choice.ground)
    runs = sorted((run[:3], number) for number, each in enumerate(strata) for run in each.runs)
    bands = [
        [_joining.Band(k, level - run[1], level - run[2]) for run, k in runs if run[0] == i]
        for i, level in enumerate(grounds)
    ]
    kinds = [_kind(each.name) for each in strata]
    for (x0, left), (x1, right) in pairwise(
        [(0.0, bands[0]), *zip(posts, bands, strict=True), (axes.xs[1], bands[-1])]
    ):
        for number, corners in _joining.between(left, right):
            pale = 0.3 + 0.35 * (kinds[:number].count(kinds[number]) % 2)
            fill = colors.linearlyInterpolatedColor(
                colors.HexColor(_SOILS[kinds[number]].colour), colors.white, 0, 1, pale
            )
            placed = [(x0 + share * (x1 - x0), level) for share, level in corners]
            axes.drawing.add(
                shapes.Polygon(
                    [v for each in placed for v in axes.at(*each)], fillColor=fill, strokeColor=fill, strokeWidth=0.2
                )
            )
            for edge in (placed[:2], placed[2:]):
                axes.line(edge, FAINT, 0.35)
    last = {band.stratum: (i, (band.top + band.bottom) / 2) for i, own in enumerate(bands) for band in reversed(own)}
    y = math.inf
    for left_to_name, (number, (point, level)) in enumerate(
        sorted(last.items(), key=lambda each: -each[1][1]), -len(last)
    ):
        x, y = axes.left + axes.width, max(min(axes.at(0, level)[1], y - 8), axes.bottom - 8 * (left_to_name + 1))
        if y <= axes.bottom + axes.height:
            words = shortened(f"{number + 1} {_strata_text.name(strata[number])}", 6.8, _NAMES_WIDE - 5)
            axes.drawing.add(shapes.String(x + 4, y - 2.4, words, fontName=FONT, fontSize=6.8, fillColor=INK))
        if point < len(posts) - 1:
            axes.text(posts[point] + 0.62, level, str(number + 1), size=6.5, colour=FAINT)


def _strength(axes: Axes, advice: Recommendation, point: int, post: float, level: float) -> None:
    """Bars to the right of the hole."""
    profile = advice.results[point].profile
    sinking = {row[0] for row in _outline.self_sinking(advice._choice.ground, point)}
    for top, bottom, n in zip(profile.top_m.tolist(), profile.bottom_m.tolist(), profile.n.tolist(), strict=True):
        if not math.isnan(n):
            right = post + 0.02 + 0.5 * min(n / _FULL_N, 1)
            _bar(_SINKING if top in sinking else _FIRM)(axes, post, right, level - top, level - bottom)


def section(advice: Recommendation, height: float) -> Drawing:
    """The points side by side, evenly spaced. They stand at their levels where the recommendation uses levels."""
    results, drawing = advice.results, Drawing(WIDTH, height)
    count, names = len(results), [result.sounding.name for result in results]
    grounds, tips = advice.levels_m or [0.0] * count, [advice.tip_m(i) for i in range(count)]
    wet, posts = list(map(liquefying, results)), [i + 0.3 for i in range(count)]
    foot = _key(drawing, _marks(advice, wet))

    limit_m = max(_USUAL_DEPTH_M, *((tip or 0) + 3 for tip in tips))
    depths = [
        min(max(r.depth_m, r.verdict.worst.liquefies_to_m, tip or 0, 3), limit_m)
        for r, tip in zip(results, tips, strict=True)
    ]
    low, high = min(ground - depth for ground, depth in zip(grounds, depths, strict=True)), max(grounds)
    margin, slot = (high - low) / 40, (WIDTH - _LEFT - _NAMES_WIDE) / count
    widest = max(width_of(name, 7.5) for name in names)
    upright = slot > min(widest + 4, 55)
    head = 15 if upright else min(widest, 42) + 6
    axes = Axes(drawing, _LEFT, foot, slot * count, height - foot - head, (0, count), (low - margin, high + margin))
    for level in ticks(low, high, 12):
        axes.line([(0, level), (count, level)], RULE, 0.25)
        label = f"{level:+g}" if advice.levels_m and level else f"{abs(level):g}"
        axes.text(0, level, label, dx=-3, anchor="end", size=6.5, colour=FAINT)
    _strata(axes, advice, list(grounds), posts)
    axes.box(*axes.xs, *axes.ys, None, RULE)
    axes.text(0, axes.ys[1], "m", -3, 7, "end", colour=FAINT)
    _names(axes, names, upright)

    strip = min(0.08, 6 / slot)
    for i, (result, ground, tip, post) in enumerate(zip(results, grounds, tips, posts, strict=True)):
        for mark, spans in zip((_liquefies, _at_worst), wet[i], strict=True):
            for top, bottom in spans:
                mark(axes, post - 2.6 * strip, post - strip, ground - top, ground - bottom)
        for kind, spans in [("unknown", [(0.0, result.depth_m)]), *soil_spans(result).items()]:
            for top, bottom in spans:
                _soil(kind, axes, post - strip, post, ground - top, ground - bottom)
        _strength(axes, advice, i, post, ground)
        notes = []
        if not result.dry and (water := ground - result.water_table_m) >= low:
            (_ASSUMED_WATER if result.water_table_assumed else _WATER)(axes, i, i + 1, water, water)
            notes.append((water, _("assumed") if result.water_table_assumed else f"{result.water_table_m:.2f}", BLUE))
        elif result.dry:
            notes.append((ground - 2.5 * margin, _("no water"), BLUE))
        if tip is not None:
            _TIP(axes, i + 0.04, i + 0.96, ground - tip, ground - tip)
            notes.append((ground - tip, f"{tip:.2f}", INK))
        if result.depth_m > limit_m:
            notes.append((low + 2 * margin, f"↓{result.depth_m:.1f}", FAINT))
        for level, words, colour in notes if slot > 55 else ():
            x, y = axes.at(i + 0.96, level)
            wide = width_of(words, 6) + 2
            drawing.add(shapes.Rect(x - wide, y + 1.5, wide, 7, fillColor=colors.white, strokeColor=None))
            axes.text(i + 0.96, level, words, -1, 5, "end", 6, colour)
    return drawing


def caption(advice: Recommendation) -> str:
    """What the section's scales are."""
    scale = _("The scale is depth below each point.")
    if advice.levels_m:
        datum = next((each.sounding.level_datum for each in advice.results if each.sounding.level_datum), "")
        scale = _("The scale is level{datum}; figures by a column are depths.", datum=f" ({datum})" * bool(datum))
    return scale + " " + _("The points are evenly spaced, and the strata between them are inferred.")
