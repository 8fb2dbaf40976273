"""The piled raft: an elastic slab, pile elements and layered ground, each acting on the others.

All is linear and elastic, except that the ground may part from the slab, and each element of a pile may slip.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from estimators.arrays import Floats
from estimators.foundation import elastic, mindlin, slab
from estimators.foundation.elastic import Layers
from estimators.foundation.footprint import Cells, Footprint, grid_points, middles

_GAUSS_T, _GAUSS_W = np.polynomial.legendre.leggauss(48)
_T, _W = (_GAUSS_T + 1) / 2, _GAUSS_W / 2
_KEPT_BYTES = 64e6
_MOST_PIVOTS, _MOST_STEPS = 10, 100


class NoBalance(ArithmeticError):
    """The search for the elements that slip and the cells that lift did not end."""


class Resistance(NamedTuple):
    """What one pile can take before it slips."""

    tip_kn: float
    depth_m: Floats
    """Below the head."""
    friction_kn: Floats
    """Of the shaft from the head to each depth."""

    def bounds_kn(self, ends: Floats) -> Floats:
        """The least and the most force (rows) on each shaft element and on the base, which cannot pull."""
        shaft = np.maximum(np.diff(np.interp(ends, self.depth_m, self.friction_kn)), 0)
        return np.array([np.append(-shaft, 0), np.append(shaft, self.tip_kn)])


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
    slipping: tuple[int, ...] = ()
    """The piles that carry their whole capacity, or pull with their whole friction."""

    @property
    def pile_share(self) -> float:
        return float(self.pile_kn.sum() / (self.pile_kn.sum() + self.pressure_kpa @ self.cells.areas_m2))


def _stations(ground: Layers, ends: Floats) -> Floats:
    """Image strengths for the surface, each shaft element and the base."""
    return mindlin.images(ground, np.append(0.0, ends), np.concatenate([[0.0], ends[1:], ends[-1:]]))


def _rim(diameter_m: float) -> Floats:
    angles = np.arange(0.5, count := 4 if diameter_m < 0.25 else 8) * 2 * np.pi / count
    return diameter_m / 2 * np.column_stack([np.cos(angles), np.sin(angles)])


class _Twins(NamedTuple):
    """Sets of points that are mirror images, and so carry the same force. A set's total force is one unknown."""

    first: np.ndarray
    """One point of each set."""
    spread: Floats
    """Each point's share (rows) of each set's force."""

    @classmethod
    def of(cls, count: int, mirrors: list[np.ndarray]) -> "_Twins":
        lowest = np.arange(count)
        for mirror in mirrors:
            lowest = np.minimum(lowest, lowest[mirror])
        member = lowest[:, np.newaxis] == (first := np.unique(lowest))
        return cls(first, member / member.sum(axis=0))

    @property
    def sizes(self) -> Floats:
        return np.count_nonzero(self.spread, axis=0).astype(float)


def _mirror(points: Floats, plan: Footprint, axis: int) -> np.ndarray | None:
    """Which point is the image of each in a centre line of the plan; None unless each has its own."""
    images = points.copy()
    images[:, axis] = (plan.width_m, plan.length_m)[axis] - points[:, axis]
    rows, found = np.nonzero(np.all([np.abs(images[:, [i]] - points[:, i]) < 1e-9 for i in (0, 1)], axis=0))
    return found if np.array_equal(rows, np.arange(len(points))) else None


def _between_piles(positions: Floats, diameter_m: float, twins: _Twins) -> Floats:
    """The kernel from rim to rim, of shape (sets, sets, images). A pile's effect on itself is left out."""
    apart = np.maximum(np.linalg.norm(positions[twins.first, np.newaxis] - positions, axis=-1), diameter_m)
    distances, which = np.unique(apart.round(9), return_inverse=True)
    offsets = ((rim := _rim(diameter_m))[:, np.newaxis] - rim).reshape(-1, 2)
    table = np.zeros((len(distances), len(mindlin.IMAGES_M)))
    for x, y in offsets:
        table += mindlin.kernel(np.hypot(distances + x, y)) / len(offsets)
    kernels = table[which.reshape(apart.shape)]
    kernels[np.arange(len(apart)), twins.first] = 0
    return twins.spread.T @ kernels


def _pile_flexibility(piles: PileGroup, ends: Floats, images: Floats, between: Floats, sizes: Floats) -> Floats:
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

    blocks = np.tensordot(between, images, (2, 2))
    blocks[np.diag_indices(len(sizes))] += own / sizes[:, np.newaxis, np.newaxis]
    return blocks.swapaxes(1, 2).reshape(len(sizes) * len(z), -1)


def group_stiffness_kn_m(piles: PileGroup, ground: Layers, size_m: float = 0.5) -> float:
    """Load over settlement of piles alone, under a rigid cap that does not touch the ground."""
    ends, each = piles.element_ends(ground, size_m), _Twins.of(len(piles.positions), [])
    between = _between_piles(piles.positions, piles.diameter_m, each)
    flexibility = _pile_flexibility(piles, ends, _stations(ground, ends)[1:, 1:], between, each.sizes)
    return float(np.linalg.solve(flexibility, np.ones(len(flexibility))).sum())


class _Layout:
    """All that does not depend on the ground, and so serves every point of a lot.

    The contacts are the sets of cells and then the sets of pile heads.
    """

    def __init__(
        self, plan: Footprint, size_m: float, thickness_m: float, modulus_kpa: float, spots: bytes, diameter_m: float
    ) -> None:
        self.cells = cells = plan.cells(size_m)
        centres, positions = cells.centres, np.frombuffer(spots).reshape(-1, 2)
        on_cells, on_piles, mirrored = [], [], []
        for axis in (0, 1):
            one, other = _mirror(centres, plan, axis), _mirror(positions, plan, axis)
            mirrored.append(one is not None and other is not None)
            if one is not None and other is not None:
                on_cells.append(one)
                on_piles.append(other)
        self.cell_sets, self.pile_sets = _Twins.of(len(centres), on_cells), _Twins.of(len(positions), on_piles)
        count = len(self.cell_sets.first)
        self._by_set = np.argsort(self.cell_sets.spread.argmax(axis=1), kind="stable")

        self._centres = centres[self.cell_sets.first]
        small = 8 * count**2 * len(mindlin.IMAGES_M) < _KEPT_BYTES
        self._surface = list(self._potentials(self._centres)) if small else None
        if len(positions):
            rims = (positions[self.pile_sets.first, np.newaxis] + (rim := _rim(diameter_m))).reshape(-1, 2)
            self.under_cells = np.stack(
                [each.reshape(-1, len(rim), count).mean(axis=1) for each in self._potentials(rims)], axis=1
            )
            self.between_piles = _between_piles(positions, diameter_m, self.pile_sets)

        footing = slab.build(plan, size_m, thickness_m, modulus_kpa)
        at_cells = footing.at(centres)
        forces = at_cells.T @ self.cell_sets.spread
        if len(positions):
            forces = np.hstack([forces, footing.at(positions).T @ self.pile_sets.spread])
        # A symmetric footing cannot tilt across its mirror.
        free = footing.free_shapes()
        free = free[:, ~np.array([False, mirrored[1], mirrored[0], any(mirrored)])[: free.shape[1]]]
        shapes = np.hstack([footing.bent(forces), free])
        self.at_contacts = forces.T @ shapes
        """The slab's deflection for a unit force on each contact, and then in each free shape."""
        self.everywhere = (at_cells if plan.strip_m else footing.at(grid_points(cells.xs, cells.ys))) @ shapes

    def _potentials(self, points: Floats) -> Iterator[Floats]:
        """For each image, the kernel at each point from a unit force on each set of cells."""
        cells, sizes = self.cells, self.cell_sets.sizes
        starts = (sizes.cumsum() - sizes).astype(int)
        for depth in mindlin.IMAGES_M:
            each = elastic.cell_potential(points, depth, cells.xs, cells.ys)[:, cells.touching] / cells.areas_m2
            yield np.add.reduceat(each[:, self._by_set], starts, axis=1) / sizes

    def surface(self, strengths: Floats) -> Floats:
        """The ground's flexibility between sets of cells."""
        found = np.zeros((len(self._centres),) * 2)
        for strength, potential in zip(strengths, self._surface or self._potentials(self._centres), strict=True):
            found += strength * potential
        return found


_layout = lru_cache(maxsize=1)(_Layout)


def _within_bounds(matrix: Floats, target: Floats, least: Floats, most: Floats) -> Floats:
    """x such that each row of matrix·x = target holds, unless its x is at a bound and the row would take it further.

    Pivoting from the elastic answer is quick, but can go round in circles. Then it starts again from a close guess.
    """
    fixed = most - least < 1e-12
    if (x := _pivoted(matrix, target, least, most, fixed.astype(int))) is None:
        held, rest = fixed.astype(int), ~fixed
        held[rest] = _held_from_inside(
            matrix[rest][:, rest], (target - matrix[:, fixed] @ most[fixed])[rest], least[rest], most[rest]
        )
        if (x := _pivoted(matrix, target, least, most, held)) is None:
            raise NoBalance
    return x


def _pivoted(matrix: Floats, target: Floats, least: Floats, most: Floats, held: np.ndarray) -> Floats | None:
    """Hold every x that is out of bounds, free every one that is held needlessly, and solve again.

    ``held`` is −1 for an x at its least, 1 at its most, and else 0.
    """
    for _ in range(_MOST_PIVOTS):
        x, free = np.where(held > 0, most, np.where(held < 0, least, 0.0)), np.flatnonzero(held == 0)
        try:
            x[free] = np.linalg.solve(matrix[free][:, free], (target - matrix @ x)[free])
        except np.linalg.LinAlgError:
            break
        beyond, left = (x > most + 1e-9).astype(int) - (x < least - 1e-9), target - matrix @ x
        wrong = (beyond != 0) | (held * left < -1e-10) & (most - least >= 1e-12)
        if not wrong.any():
            return np.clip(x, least, most) if np.abs(left[free]).max(initial=0) < 1e-6 else None
        held = np.where(wrong, beyond, held)
    return None


def _held_from_inside(matrix: Floats, target: Floats, least: Floats, most: Floats) -> np.ndarray:
    """Which bounds hold, by an interior point method: at each bound, room × slip is brought down to 0 together."""
    low, high = np.flatnonzero(np.isfinite(least)), np.flatnonzero(np.isfinite(most))
    which, side = np.append(low, high), np.repeat([-1, 1], [len(low), len(high)])
    x = np.zeros(len(target))
    x[low] = least[low] + np.minimum((most - least)[low] / 2, np.abs(target).max() / len(low))
    room = side * (np.append(least[low], most[high]) - x[which])
    slip, step = np.ones(len(which)), 0.0
    for _ in range(_MOST_STEPS):
        if (mean := room @ slip / len(which)) < 1e-16:
            break
        aim = mean * max((1 - step) ** 2 / 2, 0.03) / room
        try:
            move = np.linalg.solve(
                matrix + np.diag(np.bincount(which, slip / room, len(x))),
                target - matrix @ x - np.bincount(which, side * aim, len(x)),
            )
        except np.linalg.LinAlgError:
            break
        more_room = -side * move[which]
        more_slip = aim - slip - slip / room * more_room
        step = 0.99 / max(-(more_room / room).min(), -(more_slip / slip).min(), 0.99)
        x, room, slip = x + step * move, room + step * more_room, slip + step * more_slip
    return np.bincount(which, side * (slip > room * matrix.diagonal()[which]), len(x)).astype(int)


def solve(
    plan: Footprint, load_kn: float, ground: Layers, piles: PileGroup | None = None, *,
    thickness_m: float = 0.25, modulus_kpa: float = 2.1e7, size_m: float = 0.5, resistance: Resistance | None = None,
) -> Solution:  # fmt: skip
    """Settlement under a load spread evenly over the footing. ``ground`` begins at the footing's underside.

    Without a ``resistance`` the piles never slip.
    """
    spots, diameter = (np.asarray(piles.positions, float).tobytes(), piles.diameter_m) if piles else (b"", 0.0)
    layout = _layout(
        plan._replace(bays=(plan.bays[0], plan.bays[1])), size_m, thickness_m, modulus_kpa, spots, diameter
    )
    cells, sizes = plan.cells(size_m), layout.pile_sets.sizes
    count, contacts = len(layout.cell_sets.first), len(layout.at_contacts)

    ends = piles.element_ends(ground, size_m) if piles else np.zeros(1)
    images = _stations(ground, ends)
    contact_of = np.append(np.arange(count), count + np.repeat(np.arange(len(sizes)), len(ends)))
    bending, free = layout.at_contacts[contact_of, :contacts], layout.at_contacts[contact_of, contacts:]

    # The unknowns are the force on each set of cells and of pile elements, and how much there is of each free shape.
    # The rows say that the ground settles as the slab does, and that the forces balance the load.
    matrix = np.block([[bending[:, contact_of], -free], [free.T, np.zeros((free.shape[1],) * 2)]])
    matrix[:count, :count] += layout.surface(images[0, 0])
    least, most = np.full(len(matrix), -np.inf), np.full(len(matrix), np.inf)
    least[:count], elements = 0, slice(count, len(contact_of))
    if piles:
        under = (images[0, 1:] @ layout.under_cells).reshape(-1, count)
        matrix[elements, :count] += under
        matrix[:count, elements] += under.T
        matrix[elements, elements] += _pile_flexibility(piles, ends, images[1:, 1:], layout.between_piles, sizes)
        if resistance:
            least[elements], most[elements] = np.kron(sizes, resistance.bounds_kn(ends))
    loads = load_kn * cells.areas_m2[layout.cell_sets.first] * layout.cell_sets.sizes / cells.areas_m2.sum()
    found = _within_bounds(matrix, np.append(bending[:, :count] @ loads, loads @ free[:count]), least, most)

    forces = np.bincount(contact_of, found[: len(contact_of)])
    weights = np.append(np.pad(loads, (0, len(sizes))) - forces, found[len(contact_of) :])
    everywhere = layout.everywhere @ weights
    room = np.abs(np.array([least[elements], most[elements]]) - found[elements]).reshape(2, len(sizes), len(ends))
    return Solution(
        cells,
        layout.cell_sets.spread @ forces[:count] / cells.areas_m2,
        layout.pile_sets.spread @ forces[count:],
        (layout.cell_sets.spread > 0) @ (layout.at_contacts[:count] @ weights),
        float(everywhere.max()),
        float(everywhere.min()),
        tuple(np.flatnonzero(layout.pile_sets.spread @ (room.sum(axis=2).min(axis=0) < 1e-9)).tolist()),
    )
