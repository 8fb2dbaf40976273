"""The lot and the house from above."""

import numpy as np
from reportlab.graphics.shapes import Drawing

from daq.assessment import tabulation
from daq.words import phrases
from daq.words.phrases import say
from screening import positions
from screening.lots import Verdict
from screening.report.drawings.axes import Axes, ticks
from screening.report.typography import (
    FAINT,
    NAVY,
    RED,
    TINT,
    WIDTH,
    shortened,
)


def plan(verdict: Verdict, height: float) -> tuple[Drawing | None, list[str]]:
    """The points from above, if any has a position; and the names of those that have none."""
    soundings = [point.result.sounding for point in verdict.points]
    places, from_house = positions.plan(soundings)
    unplaced = [each.name for each, place in zip(soundings, places, strict=True) if place is None]
    placed = [(place, point) for place, point in zip(places, verdict.points, strict=True) if place]
    if not placed:
        return None, unplaced
    house = verdict.house.sides_m if from_house and not verdict.house.assumed else None
    corners = np.array([place for place, _point in placed] + ([(0, 0), house] if house else []))
    size = np.array([WIDTH - 30, height - 18])
    half = max((np.ptp(corners, axis=0) * 1.3 / size).max(), 6 / size[1]) * size / 2
    (x0, y0), (x1, y1) = ((corners.min(axis=0) + corners.max(axis=0)) / 2 + side * half for side in (-1, 1))
    axes = Axes(drawing := Drawing(WIDTH, height), 28, 14, size[0], size[1], (x0, x1), (y0, y1))
    axes.frame(ticks(x0, x1, 14), ticks(y0, y1, 7))
    if house:
        axes.box(0, house[0], 0, house[1], TINT, NAVY)
    axes.text(x1, y1, "↑ N", -16, -10, size=9)
    axes.text(x0, y0, "m", 8, 7, colour=FAINT)
    for place, point in placed:
        axes.dot(*place, RED if point is verdict.governing else NAVY, point is verdict.governing, 3)
    kinds = [say(phrases.KINDS, point.result.sounding.kind) for _place, point in placed]
    axes.label(
        [
            (
                *place,
                f"{shortened(point.result.sounding.name, 7, 90)} ({kind}, "
                f"{tabulation.rank_range(point.result, point.worst_rank)})",
            )
            for (place, point), kind in zip(placed, kinds, strict=True)
        ],
        170,
    )
    return drawing, unplaced
