"""A scaled box to draw in."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reportlab.graphics import shapes
from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors

from screening.report.typography import (
    FAINT,
    FONT,
    INK,
    RULE,
    shortened,
    showable,
    width_of,
)


@dataclass(frozen=True)
class Axes:
    """A box on a drawing, with the values at its left and right, and at its bottom and top."""

    drawing: Drawing
    left: float
    bottom: float
    width: float
    height: float
    xs: tuple[float, float]
    ys: tuple[float, float]

    def at(self, x: float, y: float) -> tuple[float, float]:
        """A value off the scale is held at the edge."""
        across, up = (min(max((v - low) / (high - low), 0), 1) for v, (low, high) in ((x, self.xs), (y, self.ys)))
        return self.left + across * self.width, self.bottom + up * self.height

    def box(
        self, x0: float, x1: float, y0: float, y1: float, fill: colors.Color | None, edge: colors.Color | None = None
    ) -> None:
        (a, b), (c, d) = self.at(x0, y0), self.at(x1, y1)
        self.drawing.add(
            shapes.Rect(min(a, c), min(b, d), abs(c - a), abs(d - b), fillColor=fill, strokeColor=edge, strokeWidth=0.5)
        )

    def line(
        self,
        points: Iterable[tuple[float, float]],
        colour: colors.Color,
        width: float = 0.4,
        dashes: Sequence[float] | None = None,
    ) -> None:
        flat = [value for point in points for value in self.at(*point)]
        self.drawing.add(shapes.PolyLine(flat, strokeColor=colour, strokeWidth=width, strokeDashArray=dashes))

    def dot(self, x: float, y: float, colour: colors.Color, solid: bool = True, radius: float = 1.8) -> None:
        self.drawing.add(
            shapes.Circle(
                *self.at(x, y), radius, fillColor=colour if solid else colors.white, strokeColor=colour, strokeWidth=0.7
            )
        )

    def text(
        self,
        x: float,
        y: float,
        words: str,
        dx: float = 0,
        dy: float = 0,
        anchor: str = "middle",
        size: float = 7,
        colour: colors.Color = INK,
    ) -> None:
        across, up = self.at(x, y)
        self.drawing.add(
            shapes.String(
                across + dx,
                up + dy - size * 0.35,
                showable(words),
                fontName=FONT,
                fontSize=size,
                fillColor=colour,
                textAnchor=anchor,
            )
        )

    def frame(
        self, x_ticks: Iterable[float], y_ticks: Iterable[float], x_on_top: bool = False, y_labels: bool = True
    ) -> None:
        for x in x_ticks:
            self.line([(x, y) for y in self.ys], RULE, 0.25)
            self.text(x, self.ys[x_on_top], f"{x:g}", dy=6 if x_on_top else -7, size=6.5, colour=FAINT)
        for y in y_ticks:
            self.line([(x, y) for x in self.xs], RULE, 0.25)
            self.text(self.xs[0], y, f"{y:g}" * y_labels, dx=-4, anchor="end", size=6.5, colour=FAINT)
        self.box(*self.xs, *self.ys, None, FAINT)

    def label(self, spots: Sequence[tuple[float, float, str]], most: float = 110) -> None:
        """Name each spot, moving names that would overlap, with a line back to the spot."""
        taken: list[tuple[float, float, float]] = [(x - 3, x + 3, y) for x, y in (self.at(*spot[:2]) for spot in spots)]
        for x, y, name in spots:
            words, (across, up) = shortened(name, 7, most), self.at(x, y)
            wide = width_of(words, 7)
            tries = [(dx, dy * side) for dy in range(0, 90, 9) for side in (1, -1) for dx in (7, -7 - wide)]
            free = (
                (dx, dy)
                for dx, dy in tries
                if self.left < across + dx < self.left + self.width - wide
                and self.bottom + 3 < up + dy < self.bottom + self.height - 3
                and all(
                    across + dx > b or across + dx + wide < a or abs(up + dy - level) > 7.5 for a, b, level in taken
                )
            )
            dx, dy = next(free, tries[0])
            taken.append((across + dx - 2, across + dx + wide + 2, up + dy))
            if dy:
                self.drawing.add(
                    shapes.Line(across, up, across + math.copysign(6, dx), up + dy, strokeColor=FAINT, strokeWidth=0.3)
                )
            self.drawing.add(
                shapes.Rect(across + dx - 1, up + dy - 4, wide + 2, 8, fillColor=colors.white, strokeColor=None)
            )
            self.text(x, y, words, dx, dy, "start")


def ticks(low: float, high: float, most: int = 6) -> list[float]:
    """Round values within a range."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * each for each in (1, 2, 5, 10) if (high - low) / (power * each) <= most)
    return [round(i * step, 9) + 0.0 for i in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
