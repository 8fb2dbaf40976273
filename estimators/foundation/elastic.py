"""Settlement and stress under loaded rectangles on elastic ground: Boussinesq, and Steinbrenner's rule for layers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from estimators.arrays import Floats

POISSON = 1 / 3
"""The value at which the source's Ec = (2/3)/mv holds."""


class Layers(NamedTuple):
    """Layers from depth 0 down. The last has no bottom."""

    top_m: Floats
    modulus_kpa: Floats
    poisson: float = POISSON

    def below(self, depth_m: float) -> "Layers":
        """The ground under ``depth_m``, with depths counted from there and equal neighbours joined."""
        first = max(int(np.searchsorted(self.top_m, depth_m + 1e-6)) - 1, 0)
        top, modulus = np.append(0.0, self.top_m[first + 1 :] - depth_m), self.modulus_kpa[first:]
        differs = np.diff(modulus, prepend=0) != 0
        return Layers(top[differs], modulus[differs], self.poisson)

    def compression_m(self, uniform: Callable[[float], Floats]) -> Floats:
        """Steinbrenner: each layer (the first axis) shortens as it would in uniform ground of its own modulus.

        ``uniform(z)`` is the displacement at depth z for E = 1.
        """
        at_tops = np.array([uniform(z) for z in self.top_m])
        return (-np.diff(at_tops, axis=0, append=0).T / self.modulus_kpa).T


def _over_cells(corner: Callable[[Floats, Floats], Floats], points: Floats, xs: Floats, ys: Floats) -> Floats:
    """Superpose the corner solution: shape (points, cells in x, cells in y)."""
    a, b = (xs - points[:, :1])[:, :, np.newaxis], (ys - points[:, 1:])[:, np.newaxis, :]
    return np.diff(np.diff(corner(a, b), axis=1), axis=2)


def _solid_angle(a: Floats, b: Floats, z: float) -> Floats:
    return np.arctan2(a * b, z * np.sqrt(a * a + b * b + z * z))


def cell_potential(points: Floats, z: float, xs: Floats, ys: Floats) -> Floats:
    """∫ dA/R over each cell of a grid on the surface, where R is the distance from depth z under each (x, y) point."""

    def corner(a: Floats, b: Floats) -> Floats:
        to_a, to_b = np.hypot(a, z) + 1e-12, np.hypot(b, z) + 1e-12
        return a * np.arcsinh(b / to_a) + b * np.arcsinh(a / to_b) - z * _solid_angle(a, b, z)

    return _over_cells(corner, points, xs, ys)


def cell_settlement(points: Floats, z: float, xs: Floats, ys: Floats, nu: float) -> Floats:
    """Displacement at depth z under each point, from unit pressure on each cell, for E = 1."""
    angle = _over_cells(lambda a, b: _solid_angle(a, b, z), points, xs, ys)
    return (1 + nu) / (2 * np.pi) * (2 * (1 - nu) * cell_potential(points, z, xs, ys) + z * angle)


def cell_stress(points: Floats, z: float, xs: Floats, ys: Floats) -> Floats:
    """Boussinesq's Δσ at depth z > 0 under each point, from unit pressure on each cell."""

    def corner(a: Floats, b: Floats) -> Floats:
        r = np.sqrt(a * a + b * b + z * z)
        return _solid_angle(a, b, z) + a * b * z / r * (1 / (a * a + z * z) + 1 / (b * b + z * z))

    return _over_cells(corner, points, xs, ys) / (2 * np.pi)
