"""Mindlin's solution, the settlement from a buried vertical load, for layered ground.

Mindlin's closed form holds in uniform ground. Applying it layer by layer (Steinbrenner) breaks reciprocity, and
under a stiff crust gives piles more than the whole load. So the same problem is solved here for the layers
themselves: after a Hankel transform it is one-dimensional, and is solved in depth for each wavenumber k. The result
is fitted by Σ a·exp(−k·d)/k, which in space is a sum of image sources, Σ a/√(ρ² + d²). In uniform ground it gives
the closed form back.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy import linalg

from estimators.arrays import Floats
from estimators.foundation.elastic import Layers

IMAGES_M = np.geomspace(3e-4, 3e3, 36)
_WAVENUMBERS = np.geomspace(2e-4, 2e3, 72)
_FINEST_M, _DEEPEST_M = 5e-4, 1e5

# A quadratic element of unit length: ∫N·N, ∫N·N′ and ∫N′·N′.
_NN = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
_ND = np.array([[-3, 4, -1], [-4, 0, 4], [1, -4, 3]]) / 6
_DD = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3


def images(ground: Layers, top_m: Floats, bottom_m: Floats) -> Floats:
    """Strengths of shape (stations, stations, images), for :func:`kernel`.

    A station is a depth, or a stretch over which load is spread and settlement averaged.
    """
    nodes = _mesh(np.concatenate([ground.top_m, top_m, bottom_m]))
    length, middle = np.diff(nodes), (nodes[1:] + nodes[:-1]) / 2
    first = 4 * np.arange(len(length))  # each node has a radial and then a vertical unknown; the deepest is held

    loads = np.zeros((4 * len(length) + 2, len(top_m)))
    for station, (top, bottom) in enumerate(zip(top_m, bottom_m, strict=True)):
        if (inside := (middle > top) & (middle < bottom)).any():
            for node, share in enumerate(_NN.sum(axis=0)):
                loads[first + 2 * node + 1, station] += share * length * inside / length[inside].sum()
        else:
            loads[4 * np.abs(nodes - top).argmin() + 1, station] = 1
    loads = loads[:-2]

    shear = ground.modulus_kpa[np.searchsorted(ground.top_m, middle) - 1] / (2 + 2 * ground.poisson)
    bands = np.zeros((3, 6, len(loads) + 2))  # the stiffness, as terms in k⁰, k¹ and k²
    for power, element in enumerate(_element(ground.poisson)):
        for row, column in zip(*np.tril_indices(6), strict=True):
            bands[power, row - column, first + column] += element[row, column] * shear * length ** (power - 1.0)
    spectrum = [
        k * loads.T @ linalg.solveh_banded((bands[0] + k * bands[1] + k * k * bands[2])[:, :-2], loads, lower=True)
        for k in _WAVENUMBERS
    ]
    return np.tensordot(spectrum, _fit(), (0, 1)) / (2 * np.pi)


def kernel(rho_m: Floats) -> Floats:
    """1/√(ρ² + d²), with the images along a new last axis. Times the strengths, it is metres for each kN."""
    return 1 / np.hypot(rho_m[..., np.newaxis], IMAGES_M)


@cache
def _fit() -> Floats:
    return np.linalg.pinv(np.exp(-np.outer(_WAVENUMBERS, IMAGES_M)), rcond=1e-7)


def _element(nu: float) -> list[Floats]:
    """From the energy λ(kU + W′)² + 2μ(k²U² + W′²) + μ(U′ − kW)², for μ = 1."""
    lame = 2 * nu / (1 - 2 * nu)
    coupling = np.kron(lame * _ND - _ND.T, [[0, 1], [0, 0]])
    return [np.kron(_DD, np.diag([1, lame + 2])), coupling + coupling.T, np.kron(_NN, np.diag([lame + 2, 1]))]


def _mesh(depths_m: Floats) -> Floats:
    """Nodes at each depth given, with elements that grow longer away from them."""
    marks = np.unique(np.append(depths_m.round(4), _DEEPEST_M))
    steps = _FINEST_M * 1.7 ** np.arange(36)
    nodes = [marks]
    for top, bottom in pairwise(marks):
        near = steps[steps < (bottom - top) / 2.2]
        nodes += [top + near, bottom - near * (bottom < _DEEPEST_M)]
    return np.unique(np.concatenate(nodes))
