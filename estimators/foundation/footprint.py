"""The plan of a raft or of strip footings, as cells of a grid."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats


def subdivided(lines: Floats, most_m: float) -> Floats:
    """``lines``, with more spaced evenly between them so that none are over ``most_m`` apart."""
    parts = [
        np.linspace(a, b, max(int(np.ceil((b - a) / most_m - 1e-9)), 1), endpoint=False) for a, b in pairwise(lines)
    ]
    return np.concatenate([*parts, lines[-1:]])


def graded(length_m: float, count: int) -> Floats:
    """Lines from 0 to ``length_m`` that crowd toward both ends, where pressure changes fastest."""
    return length_m * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def middles(lines: Floats) -> Floats:
    return (lines[1:] + lines[:-1]) / 2


def grid_points(xs: Floats, ys: Floats) -> Floats:
    """Every (x, y), with y changing fastest."""
    return np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)


class Cells(NamedTuple):
    """Grid lines, and which cells between them touch the ground."""

    xs: Floats
    ys: Floats
    touching: Bools

    @property
    def centres(self) -> Floats:
        return grid_points(middles(self.xs), middles(self.ys))[self.touching.ravel()]

    @property
    def areas_m2(self) -> Floats:
        return np.outer(np.diff(self.xs), np.diff(self.ys))[self.touching]


class Footprint(NamedTuple):
    """A raft, or with ``strip_m`` strips of that width round the edge and between equal bays."""

    width_m: float
    length_m: float
    strip_m: float | None = None
    bays: tuple[int, int] = (2, 2)

    def strip_lines(self) -> tuple[Floats, Floats]:
        """The centre lines of the strips, as x and as y."""
        half = (self.strip_m or 0) / 2
        return np.linspace(half, self.width_m - half, self.bays[0] + 1), np.linspace(
            half, self.length_m - half, self.bays[1] + 1
        )

    def cells(self, size_m: float | None = None) -> Cells:
        """Cells of about ``size_m``, or as few as will do. A strip is one cell wide."""
        if not self.strip_m:
            xs, ys = (graded(side, 2 * max(round(side / size_m / 2), 2) if size_m else 1) for side in self[:2])
            return Cells(xs, ys, np.ones((len(xs) - 1, len(ys) - 1), bool))
        axes, half = [], self.strip_m / 2
        for lines in self.strip_lines():
            bays = [subdivided(np.array([a + half, b - half]), size_m or np.inf) for a, b in pairwise(lines)]
            edges = np.concatenate([[0.0], *bays, lines[-1:] + half])
            axes.append((edges, np.abs(middles(edges)[:, np.newaxis] - lines).min(axis=1) < half))
        (xs, on_x), (ys, on_y) = axes
        return Cells(xs, ys, on_x[:, np.newaxis] | on_y)

    def probes(self) -> Floats:
        """Where a flexible footing settles most and least: a raft's centre and corner, or the middles of strips."""
        return self.cells().centres if self.strip_m else np.array([[self.width_m / 2, self.length_m / 2], [0, 0]])
