"""The piled raft: an elastic slab, pile elements and layered ground, each acting on the others.

All is linear and elastic, except that the ground may part from the slab.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import interpolate, linalg

from estimators.arrays import Floats
from estimators.foundation import elastic, mindlin, slab
from estimators.foundation.elastic import Layers
from estimators.foundation.footprint import Cells, Footprint, grid_points, middles

_GAUSS_T, _GAUSS_W = np.polynomial.legendre.leggauss(48)
_T, _W = (_GAUSS_T + 1) / 2, _GAUSS_W / 2


class PileGroup(NamedTuple):
    """Equal piles, from the underside of the footing down."""

    positions: Floats
    diameter_m: float
    length_m: float
    axial_kn: float
    """EA."""

    def element_ends(self, ground: Layers, size_m: float) -> Floats:
        """Shaft elements crowd toward the tip, and end at each change of layer."""
        ends = self.length_m * np.sin(np.linspace(0, np.pi / 2, int(min(max(self.length_m, 5), 8) / size_m) + 1))
        changes = ground.top_m[(ground.top_m > 0.02) & (ground.top_m < self.length_m - 0.02)]
        clear = np.abs(ends[1:-1, np.newaxis] - changes).min(axis=1, initial=np.inf) > (ends[2:] - ends[:-2]) / 8
        return np.unique(np.concatenate([ends[[0, -1]], ends[1:-1][clear], changes]))


@dataclass(frozen=True, eq=False)
class Solution:
    cells: Cells
    pressure_kpa: Floats
    """Under each cell that touches the ground."""
    pile_kn: Floats
    settlement_m: Floats
    """Of each cell that touches the ground, at its centre."""
    most_m: float
    least_m: float

    @property
    def pile_share(self) -> float:
        return float(self.pile_kn.sum() / (self.pile_kn.sum() + self.pressure_kpa @ self.cells.areas_m2))


def _stations(ground: Layers, ends: Floats) -> Floats:
    """Image strengths for the surface, each shaft element and the base."""
    return mindlin.images(ground, np.append(0.0, ends), np.concatenate([[0.0], ends[1:], ends[-1:]]))


def _rim(piles: PileGroup) -> Floats:
    angles = np.arange(0.5, count := 4 if piles.diameter_m < 0.25 else 8) * 2 * np.pi / count
    return piles.diameter_m / 2 * np.column_stack([np.cos(angles), np.sin(angles)])


def _pile_flexibility(piles: PileGroup, ends: Floats, images: Floats) -> Floats:
    """How far a pile's head settles with each element, for a unit force on each: the ground's give plus the pile's."""
    # Within one pile, by how often each distance occurs between two rings, a ring and a disc, or two discs.
    angle, weight = np.pi / 2 * _T**3, 3 * _T**2 * _W
    x, rest = np.sin(angle), np.pi / 2 - angle
    odds = np.array([x**0, x * rest * np.cos(angle), x * (rest - x * np.cos(angle)) * np.cos(angle)]) * weight
    kernels = odds / odds.sum(axis=1, keepdims=True) @ mindlin.kernel(piles.diameter_m * x)
    is_base = (np.arange(len(ends)) == len(ends) - 1).astype(int)
    own = (images * kernels[is_base[:, np.newaxis] + is_base]).sum(axis=-1)
    z = np.append(middles(ends), ends[-1])
    own += (np.minimum.outer(z, z) - np.diag(np.diff(ends, append=ends[-1])) / 6) / piles.axial_kn

    apart = np.maximum(np.linalg.norm(piles.positions[:, np.newaxis] - piles.positions, axis=-1), piles.diameter_m)
    distances, rim = np.geomspace(piles.diameter_m, 2 * apart.max(), 80), _rim(piles)
    offsets = (rim[:, np.newaxis] - rim).reshape(-1, 2)
    table = mindlin.kernel(np.hypot(distances[:, np.newaxis] + offsets[:, 0], offsets[:, 1])).mean(axis=1)
    blocks = interpolate.CubicSpline(np.log(distances), np.tensordot(table, images, (1, 2)))(np.log(apart))
    blocks[np.diag_indices(len(apart))] = own
    return blocks.swapaxes(1, 2).reshape(len(apart) * len(z), -1)


def group_stiffness_kn_m(piles: PileGroup, ground: Layers, size_m: float = 0.5) -> float:
    """Load over settlement of piles alone, under a rigid cap that does not touch the ground."""
    ends = piles.element_ends(ground, size_m)
    flexibility = _pile_flexibility(piles, ends, _stations(ground, ends)[1:, 1:])
    return float(linalg.solve(flexibility, np.ones(len(flexibility))).sum())


def _gaps(bonded_kn: Floats, per_gap: Floats) -> Floats:
    """The ground cannot pull on the slab: open a gap under each cell that would be in tension."""
    opened, gaps = np.zeros(len(bonded_kn), bool), np.zeros(len(bonded_kn))
    for attempt in range(200):
        wrong = np.where(opened, gaps < 0, bonded_kn + per_gap @ gaps < -1e-9)
        if not wrong.any():
            break
        opened ^= wrong if attempt < 30 else wrong & (wrong.cumsum() == 1)  # one at a time cannot cycle
        gaps[:] = 0
        gaps[opened] = linalg.solve(per_gap[np.ix_(opened, opened)], -bonded_kn[opened])
    return gaps


def solve(
    plan: Footprint, load_kn: float, ground: Layers, piles: PileGroup | None = None, *,
    thickness_m: float = 0.25, modulus_kpa: float = 2.1e7, size_m: float = 0.5,
) -> Solution:  # fmt: skip
    """Settlement under a load spread evenly over the footing. ``ground`` begins at the footing's underside."""
    cells = plan.cells(size_m)
    areas, contacts = cells.areas_m2, cells.centres

    ends = piles.element_ends(ground, size_m) if piles else np.zeros(1)
    images = _stations(ground, ends)

    def from_cells(points: Floats, strengths: Floats) -> Floats:  # (points, stations, cells), for a unit force on each
        found = np.zeros((len(points), len(strengths), len(areas)))
        for depth, strength in zip(mindlin.IMAGES_M, strengths.T, strict=True):
            potential = elastic.cell_potential(points, depth, cells.xs, cells.ys)[:, cells.touching] / areas
            found += potential[:, np.newaxis] * strength[:, np.newaxis]
        return found

    flexibility, contact_of = from_cells(contacts, images[0, :1])[:, 0], np.arange(len(areas))
    if piles:
        between = np.mean([from_cells(piles.positions + offset, images[0, 1:]) for offset in _rim(piles)], axis=0)
        between = between.reshape(-1, len(areas))
        flexibility = np.block([[flexibility, between.T], [between, _pile_flexibility(piles, ends, images[1:, 1:])]])
        contact_of = np.append(contact_of, len(areas) + np.repeat(np.arange(len(piles.positions)), len(ends)))
        contacts = np.vstack([contacts, piles.positions])

    # The forces on cells and pile heads for a unit settlement of each: the ground as the slab feels it.
    gather = np.eye(len(contacts))[contact_of]
    support = gather.T @ linalg.lu_solve(linalg.lu_factor(flexibility, overwrite_a=True), gather)
    footing = slab.build(plan, size_m, thickness_m, modulus_kpa)
    at_contacts = footing.at(contacts)
    loads = np.pad(load_kn * areas / areas.sum(), (0, len(contacts) - len(areas)))
    system = footing.stiffness + at_contacts.T @ support @ at_contacts
    # The slab's shape under the load (the first column), and for a unit gap under each cell.
    count = len(areas)
    shapes = linalg.lu_solve(
        linalg.lu_factor(system, overwrite_a=True), at_contacts.T @ np.column_stack([loads, -support[:, :count]])
    )
    reactions = support @ (at_contacts @ shapes)
    reactions[:, 1:] += support[:, :count]
    weights = np.append(1.0, _gaps(reactions[:count, 0], reactions[:count, 1:]))
    shape, forces = shapes @ weights, reactions @ weights
    settlement = at_contacts @ shape
    everywhere = settlement if plan.strip_m else footing.at(grid_points(cells.xs, cells.ys)) @ shape
    return Solution(
        cells,
        forces[:count] / areas,
        forces[count:],
        settlement[:count],
        float(everywhere.max()),
        float(everywhere.min()),
    )
