"""The lot and the house from above."""

import numpy as np
from reportlab.graphics import shapes
from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors

from daq.words import phrases
from daq.words.phrases import say
from screening.foundation.recommendation import Recommendation
from screening.lots import Verdict
from screening.report.drawings.axes import Axes, ticks
from screening.report.typography import (
    FAINT,
    FONT,
    INK,
    NAVY,
    RED,
    RULE,
    TINT,
    WIDTH,
    shortened,
)
from screening.site import positions


def house_is_placed(verdict: Verdict) -> bool:
    """Whether the house is a real one, and the points were measured from its corner."""
    places, from_house = positions.plan([point.result.sounding for point in verdict.points])
    return from_house and any(places) and not verdict.house.assumed


def _members(axes: Axes, advice: Recommendation, colour: colors.Color) -> None:
    """The columns, pipes or piles, to scale unless they would be too small to see."""
    if (chosen := advice._choice.chosen) and chosen.size:
        radius = chosen.size.diameter_m / 2 * axes.width / (axes.xs[1] - axes.xs[0])
        for x, y in advice.layout().tolist():
            axes.dot(x, y, colour, radius < 2, max(radius, 1.2))


def _dimension(axes: Axes, along_x: bool, offset: float, words: str) -> None:
    """The dimension of one side, ``offset`` points under the house or to its right."""
    chain, length = shapes.Group(), axes.width if along_x else axes.height
    chain.add(shapes.Line(0, 0, length, 0, strokeColor=FAINT, strokeWidth=0.4))
    for x in (0, length):
        chain.add(shapes.Line(x, -2.5, x, 2.5, strokeColor=FAINT, strokeWidth=0.4))
    chain.add(shapes.String(length / 2, 2.5, words, fontName=FONT, fontSize=6.5, fillColor=INK, textAnchor="middle"))
    right = axes.left + axes.width + offset
    chain.transform = (1, 0, 0, 1, axes.left, axes.bottom - offset) if along_x else (0, 1, -1, 0, right, axes.bottom)
    axes.drawing.add(chain)


def layout(advice: Recommendation, height: float) -> Drawing:
    """The house alone with what is recommended under it, dimensioned in millimetres."""
    house = advice.house
    scale = min((WIDTH - 120) / house.width_m, (height - 58) / house.length_m)
    wide, tall = house.width_m * scale, house.length_m * scale
    drawing = Drawing(WIDTH, tall + 58)
    axes = Axes(drawing, (WIDTH - wide) / 2, 34, wide, tall, (0, house.width_m), (0, house.length_m))
    axes.box(*axes.xs, *axes.ys, None if advice.kind == "strips" else TINT, NAVY)
    if advice.kind == "strips":
        (xs, ys), half = house.plan_as("strip").strip_lines(), house.footing.strip_width_m / 2
        for x in xs:
            axes.box(x - half, x + half, *axes.ys, RULE)
        for y in ys:
            axes.box(*axes.xs, y - half, y + half, RULE)
    _members(axes, advice, NAVY)
    for i, side in enumerate(house.sides_m):
        if advice.grid:
            _dimension(axes, i == 0, 20, f"{advice.grid[i] - 1} @ {1000 * side / (advice.grid[i] - 1):.0f}")
        _dimension(axes, i == 0, 32 if advice.grid else 14, f"{1000 * side:.0f}")
    axes.text(0, house.length_m, "↑ N", -18, -6, size=9)
    return drawing


def plan(verdict: Verdict, height: float) -> tuple[Drawing | None, list[str]]:
    """The points from above, if any has a position; and the names of those that have none."""
    soundings = [point.result.sounding for point in verdict.points]
    places = positions.plan(soundings)[0]
    unplaced = [each.name for each, place in zip(soundings, places, strict=True) if place is None]
    placed = [(place, point) for place, point in zip(places, verdict.points, strict=True) if place]
    if not placed:
        return None, unplaced
    house = verdict.house.sides_m if house_is_placed(verdict) else None
    corners = np.array([place for place, _point in placed] + ([(0, 0), house] if house else []))
    size = np.array([WIDTH - 30, height - 18])
    half = max((np.ptp(corners, axis=0) * 1.3 / size).max(), 6 / size[1]) * size / 2
    (x0, y0), (x1, y1) = ((corners.min(axis=0) + corners.max(axis=0)) / 2 + side * half for side in (-1, 1))
    axes = Axes(drawing := Drawing(WIDTH, height), 28, 14, size[0], size[1], (x0, x1), (y0, y1))
    axes.frame(ticks(x0, x1, 14), ticks(y0, y1, 7))
    if house:
        axes.box(0, house[0], 0, house[1], TINT, NAVY)
        _members(axes, verdict.recommendation, RULE)
    axes.text(x1, y1, "↑ N", -16, -10, size=9)
    axes.text(x0, y0, "m", 8, 7, colour=FAINT)
    for place, _point in placed:
        axes.dot(*place, RED, True, 3)
    kinds = [say(phrases.KINDS, point.result.sounding.kind) for _place, point in placed]
    axes.label(
        [
            (
                *place,
                f"{shortened(point.result.sounding.name, 7, 90)} ({kind})",
            )
            for (place, point), kind in zip(placed, kinds, strict=True)
        ],
        170,
    )
    return drawing, unplaced
