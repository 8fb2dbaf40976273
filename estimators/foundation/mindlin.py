"""Mindlin's solution, the settlement from a buried vertical load, for layered ground.

Mindlin's closed form holds in uniform ground. Applying it layer by layer (Steinbrenner) breaks reciprocity, and
under a stiff crust gives piles more than the whole load. So the same problem is solved here for the layers
themselves: after a Hankel transform it is one-dimensional, and is solved in depth for each wavenumber k. The result
is fitted by Σ a·exp(−k·d)/k, which in space is a sum of image sources, Σ a/√(ρ² + d²). In uniform ground it gives
the closed form back.
"""

from functools import cache

import numpy as np

from estimators.arrays import Floats
from estimators.foundation.elastic import Layers

IMAGES_M = np.geomspace(3e-4, 3e3, 36)
_WAVENUMBERS = np.geomspace(2e-4, 6e3, 72)  # past 1/(the nearest image), or the fit is loose close to a load
# Thicknesses times k: of one element, and of a slice that is as good as bottomless.
_THIN, _BOTTOMLESS = 0.1, 25.0

# A quadratic element of unit length: ∫N·N, ∫N·N′ and ∫N′·N′.
_NN = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
_ND = np.array([[-3, 4, -1], [-4, 0, 4], [1, -4, 3]]) / 6
_DD = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3


def images(ground: Layers, top_m: Floats, bottom_m: Floats) -> Floats:
    """Strengths of shape (stations, stations, images), for :func:`kernel`.

    A station is a depth, or a stretch over which load is spread and settlement averaged.
    """
    nodes = np.unique(np.concatenate([ground.top_m, top_m, bottom_m]).round(4))
    length, middle = np.append(np.diff(nodes), 0), np.append(nodes[1:] + nodes[:-1], np.inf) / 2
    shear = ground.modulus_kpa[np.searchsorted(ground.top_m, middle) - 1] / (2 + 2 * ground.poisson)
    thickness = np.outer(_WAVENUMBERS, length)
    thickness[:, -1] = _BOTTOMLESS
    slices = _slices(thickness, ground.poisson)

    shares = length[:, np.newaxis] * ((middle[:, np.newaxis] > top_m) & (middle[:, np.newaxis] < bottom_m))
    at_a_depth = np.flatnonzero(~shares.any(axis=0))
    shares /= np.maximum(shares.sum(axis=0), 1e-12)

    size = 2 * len(nodes)  # each node has a radial and then a vertical unknown; the last slice's foot is held
    stiffness, loads = (np.zeros((len(_WAVENUMBERS), size + 2, columns)) for columns in (size + 2, len(top_m)))
    for i in range(len(nodes)):
        faces = slice(2 * i, 2 * i + 4)
        stiffness[:, faces, faces] += shear[i] * slices[:, i, :4, :4]
        loads[:, faces] += slices[:, i, :4, 4:] / thickness[:, i, np.newaxis, np.newaxis] * shares[i]
    loads[:, 2 * np.abs(nodes[:, np.newaxis] - top_m[at_a_depth]).argmin(axis=0) + 1, at_a_depth] = 1
    spectrum = loads[:, :size].swapaxes(1, 2) @ np.linalg.solve(stiffness[:, :size, :size], loads[:, :size])
    spectrum -= shares.T * (slices[..., 4, 4] / thickness**2 / shear)[:, np.newaxis] @ shares
    return np.tensordot(spectrum, _fit(), (0, 1)) / (2 * np.pi)


def kernel(rho_m: Floats) -> Floats:
    """1/√(ρ² + d²), with the images along a new last axis. Times the strengths, it is metres for each kN."""
    return 1 / np.sqrt(rho_m[..., np.newaxis] ** 2 + IMAGES_M**2)


@cache
def _fit() -> Floats:
    return np.linalg.pinv(np.exp(-np.outer(_WAVENUMBERS, IMAGES_M)), rcond=1e-7)


def _element(nu: float) -> list[Floats]:
    """From the energy λ(kU + W′)² + 2μ(k²U² + W′²) + μ(U′ − kW)², for μ = 1."""
    lame = 2 * nu / (1 - 2 * nu)
    coupling = np.kron(lame * _ND - _ND.T, [[0, 1], [0, 0]])
    return [np.kron(_DD, np.diag([1, lame + 2])), coupling + coupling.T, np.kron(_NN, np.diag([lame + 2, 1]))]


def _slices(thickness: Floats, nu: float) -> Floats:
    """A 5 × 5 matrix for each uniform slice, for μ = k = 1: one thin element, doubled until it is as thick.

    The first four rows are the stiffness of its faces. The last is for a unit load on each unit of thickness: what
    reaches the faces, and minus the work that it does while they are held.
    """
    doublings = np.ceil(np.log2(np.maximum(thickness / _THIN, 1)))
    thin = (thickness / 2**doublings)[..., np.newaxis, np.newaxis]
    element = np.zeros((*thickness.shape, 7, 7))
    element[..., :6, :6] = sum(term * thin ** (power - 1) for power, term in enumerate(_element(nu)))
    element[..., 6, 1:6:2] = element[..., 1:6:2, 6] = thin[..., 0] * _NN.sum(axis=0)
    found = _without_middle(element)
    for done in range(int(doublings.max())):
        half = found[more := doublings > done]
        pair = np.zeros((len(half), 7, 7))
        upper = np.array([0, 1, 2, 3, 6])
        pair[:, upper[:, np.newaxis], upper] = half
        pair[:, 2:, 2:] += half
        found[more] = _without_middle(pair)
    return found


def _without_middle(matrix: Floats) -> Floats:
    """Condense the second of three nodes away."""
    kept = np.array([0, 1, 4, 5, 6])
    links, middle = matrix[..., kept, 2:4], matrix[..., 2:4, 2:4]
    determinant = middle[..., :1, :1] * middle[..., 1:, 1:] - middle[..., :1, 1:] ** 2
    inverse = middle[..., ::-1, ::-1] * np.array([[1, -1], [-1, 1]]) / determinant
    return matrix[..., kept[:, np.newaxis], kept] - links @ inverse @ links.swapaxes(-1, -2)
