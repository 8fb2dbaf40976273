"""Finite elements for a footing: a thin plate, or a grid of beams. Both are products of cubic beam elements."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from estimators.arrays import Floats
from estimators.foundation.footprint import Footprint, middles

CONCRETE_POISSON = 0.2
# Hermite's cubics on 0..1, as coefficients of 1, t, t², t³: the value and the slope at each end.
_CUBICS = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float).T


def _shapes(nodes: Floats, x: Floats, derivative: int = 0) -> Floats:
    """Each unknown's shape at each x. The unknowns are the deflection and the slope of each node in turn."""
    element = np.clip(np.searchsorted(nodes, x) - 1, 0, len(nodes) - 2)
    length = np.diff(nodes)[element]
    polynomial = np.polynomial.polynomial
    local = (
        polynomial.polyval((x - nodes[element]) / length, polynomial.polyder(_CUBICS, derivative)) / length**derivative
    )
    local[1::2] *= length
    found = np.zeros((len(x), 2 * len(nodes)))
    found[np.arange(len(x)), 2 * element + np.arange(4)[:, np.newaxis]] = local
    return found


def _products(nodes: Floats, first: int, second: int) -> Floats:
    """∫ (a derivative of shape i)·(a derivative of shape j) dx."""
    t, weight = np.polynomial.legendre.leggauss(4)
    x = (middles(nodes)[:, np.newaxis] + np.outer(np.diff(nodes), t) / 2).ravel()
    return _shapes(nodes, x, first).T * np.outer(np.diff(nodes), weight / 2).ravel() @ _shapes(nodes, x, second)


class Slab(NamedTuple):
    plan: Footprint
    nodes_x: Floats
    nodes_y: Floats
    stiffness: Floats
    used: np.ndarray
    """The unknowns that some element has."""

    def at(self, points: Floats) -> sparse.csr_array:
        """The matrix that gives the deflection at each (x, y). On strips, a point moves to the nearest centre line."""
        points = points.copy()
        if self.plan.strip_m:
            nearest = np.column_stack(
                [
                    lines[np.abs(points[:, [i]] - lines).argmin(axis=1)]
                    for i, lines in enumerate(self.plan.strip_lines())
                ]
            )
            rows, axis = np.arange(len(points)), np.abs(points - nearest).argmin(axis=1)
            points[rows, axis] = nearest[rows, axis]
        x, y = _shapes(self.nodes_x, points[:, 0]), _shapes(self.nodes_y, points[:, 1])
        return sparse.csr_array((x[:, :, np.newaxis] * y[:, np.newaxis, :]).reshape(len(points), -1)[:, self.used])

    def free_shapes(self) -> Floats:
        """The shapes that need no force, as columns: 1, y and x from the centre, and for strips the twist x·y."""
        x, y = (
            np.column_stack([np.kron(nodes**0, [1, 0]), np.column_stack([nodes - nodes.mean(), nodes**0]).ravel()])
            for nodes in (self.nodes_x, self.nodes_y)
        )
        return np.kron(x, y)[self.used, : 4 if self.plan.strip_m else 3]

    def bent(self, forces: Floats) -> Floats:
        """The shape under each column of forces, on a prop at one corner for each free shape.

        Forces that balance put nothing on the props.
        """
        width = linalg.bandwidth(self.stiffness)[0]
        bands = np.array([np.pad(self.stiffness.diagonal(-i), (0, i)) for i in range(width + 1)])
        row, last = 2 * len(self.nodes_y), 2 * len(self.nodes_x) - 2
        corners = [0, row - 2, last * row, last * row + row - 2]
        bands[0, np.searchsorted(self.used, corners[: self.free_shapes().shape[1]])] *= 2
        return linalg.solveh_banded(bands, forces, lower=True, check_finite=False)


def build(plan: Footprint, size_m: float, thickness_m: float, modulus_kpa: float) -> Slab:
    """A raft is a conforming Kirchhoff plate.

    Strips are beams of solid section that share deflections but no torsion.
    """
    cells, per_width = plan.cells(size_m), modulus_kpa * thickness_m**3 / 12
    if plan.strip_m:
        xs, ys = middles(cells.xs), middles(cells.ys)
        on_x, on_y = (_shapes(nodes, lines).round(9) for nodes, lines in zip((xs, ys), plan.strip_lines(), strict=True))
        terms = [(plan.strip_m, _products(xs, 2, 2), on_y.T @ on_y), (plan.strip_m, on_x.T @ on_x, _products(ys, 2, 2))]
    else:
        xs, ys, nu = cells.xs, cells.ys, CONCRETE_POISSON
        energy = ((1, 2, 2, 0, 0), (1, 0, 0, 2, 2), (nu, 2, 0, 0, 2), (nu, 0, 2, 2, 0), (2 - 2 * nu, 1, 1, 1, 1))
        terms = [(factor / (1 - nu**2), _products(xs, a, b), _products(ys, c, d)) for factor, a, b, c, d in energy]
    whole = sparse.csr_array(
        sum(factor * per_width * sparse.kron(sparse.csr_array(x), sparse.csr_array(y), "csr") for factor, x, y in terms)
    )
    used = np.flatnonzero(whole.diagonal() > 0)
    return Slab(plan, xs, ys, whole[used][:, used].toarray(), used)
