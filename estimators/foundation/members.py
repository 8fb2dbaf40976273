"""What one column, pipe or pile carries with its tip at each edge of the grid: the lower of ground and member."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, per_profile
from estimators.foundation import piles
from estimators.foundation.piles import SAFETY_FACTOR, UNDER_TIP_M, Formula
from estimators.foundation.subsoil import CELL_M, FIRM_M, Subsoil, deepest_m

SOIL_CEMENT = Formula(
    diameters_above=1, tip_per_n=75, tip_cap=75 * 50, sand_per_n=10 / 3, sand_n_cap=30, clay_per_cu=1.0, cu_cap=100
)
"""A tip of 75 N or 6 c, and friction of 10 N/3 or c [unchecked]. The caps are [ours]."""
_WINGED = Formula(1, 150, 150 * 50, sand_per_n=0, sand_n_cap=0, clay_per_cu=0, cu_cap=0, clay_tip_per_cu=None)
"""150 N on the wing's whole area: one maker allows a 350 mm wing 50 kN at N = 10, which is 156 N [public]. Screwing it
in loosens the ground round the shaft [source], so no friction counts."""
FORMULAS = {**piles.FORMULAS, "soil-cement": SOIL_CEMENT, "winged": _WINGED}
STEEL_KPA, STEEL_MODULUS_KPA, CORROSION_M = 235e3, 2.05e8, 0.001
STEEL_SAFETY, BUCKLING_SAFETY = 1.5, 2.17
DRAG_SHARE, DRAG_SAFETY = 0.3, 1.2
"""Self-sinking ground that settles under new fill drags with 0.3 σ′, against the ultimate capacity over 1.2.
[unchecked]
"""
_SHORTEST_M, _DRAGGING_FILL_KPA, _END_BEARING_N = 2.0, 9.0, 15.0


class Member(NamedTuple):
    formula: str
    diameter_m: float
    longest_m: float
    load_kn: float
    strength_kpa: float = np.inf
    """The design strength of a solid section."""
    wall_m: float | None = None
    """Of a steel pipe."""
    end_bearing: bool = False
    """Its tip must stand in a bearing stratum."""


def pipe_strength_kn(diameter_m: float, wall_m: float, length_m: Floats, unsupported_m: Floats) -> Floats:
    """The lower of the section's allowable load and the Euler load over 2.17, after 1 mm of corrosion. [unchecked]

    The section's stress is 235/1.5 MPa, times 0.8 + 2.5 t/r for local buckling, less 1 % for each L/D over 100. The
    pipe buckles as if pinned over the ground that gives it no support.
    """
    outside, inside = diameter_m - 2 * CORROSION_M, diameter_m - 2 * wall_m
    local = min(0.8 + 2.5 * (wall_m - CORROSION_M) / (diameter_m / 2), 1)
    slender = 1 - np.maximum(length_m / diameter_m - 100, 0) / 100
    section = np.pi / 4 * (outside**2 - inside**2) * STEEL_KPA / STEEL_SAFETY * local * slender
    euler = np.pi**3 / 64 * (outside**4 - inside**4) * STEEL_MODULUS_KPA / np.maximum(unsupported_m, 0.01) ** 2
    return np.minimum(section, euler / BUCKLING_SAFETY)


class Carried(NamedTuple):
    """One row for each point, and one column for each depth of tip."""

    clear: Bools
    """The length is allowed, and the tip is a diameter or more under all ground that it must pass."""
    seen: Bools
    """The ground at the tip was measured."""
    ground_kn: Floats
    member_kn: Floats

    @property
    def allowable_kn(self) -> Floats:
        return np.minimum(self.ground_kn, self.member_kn)


def _down_to(values: Floats) -> Floats:
    """∫ dz from the surface to each edge."""
    total = np.zeros((len(values), values.shape[-1] + 1))
    np.cumsum(values * CELL_M, axis=-1, out=total[:, 1:])
    return total


def _least_near_tip(values: Floats, above: int, factors: Floats, beyond: float) -> Floats:
    """At each edge, the least of ``above`` cells over it and of the cells under it times their ``factors``."""
    padded = np.empty((len(values), above + values.shape[-1] + len(factors)))
    padded[:, :above], padded[:, above : -len(factors)], padded[:, -len(factors) :] = 0, values, beyond
    near = padded[:, _windows(above + len(factors), values.shape[-1] + 1)]
    near[:, above:] *= factors[:, np.newaxis]
    return near.min(axis=1)


@lru_cache(maxsize=256)
def _windows(length: int, count: int) -> Ints:
    return np.arange(length)[:, np.newaxis] + np.arange(count)


@lru_cache(maxsize=64)
def _spreading(diameter_m: float) -> tuple[int, Floats]:
    """The cells in a diameter, and how many times the tip's area its load has spread to at each cell under it."""
    cells = int(np.ceil(diameter_m / CELL_M - 1e-9))
    under_m = np.arange(max(round(UNDER_TIP_M / CELL_M), cells)) * CELL_M
    return cells, np.where(under_m < diameter_m, 1.0, (1 + under_m / diameter_m) ** 2)


def _barrier_m(ground: Subsoil) -> Floats:
    return np.maximum(deepest_m(ground.organic | ground.unsound), ground.new_fill_m)


def load_planes(ground: Subsoil, head_m: float) -> Ints:
    """For each point and tip, the edge at which the house is taken to stand.

    It is a third of the length above the tips [source], but under organic soil and new fill, which carry nothing, and
    at the tips themselves where they stand in an N of 15. [ours]
    """
    tips = ground.edges_m
    planes = np.maximum(tips - np.maximum(tips - head_m, 0) / 3, per_profile(_barrier_m(ground)))
    on_tips = _least_near_tip(ground.n * ~ground.unsafe, 1, np.ones(1), 0) >= _END_BEARING_N
    return (np.where(on_tips, tips, np.minimum(planes, tips)) / CELL_M + 1e-6).astype(int)


class _Carrying:
    """The ground under a head at ``head_m``. What does not depend on a member's size is worked out once.

    There is no tip or friction in or above organic soil or new fill, and no friction in or above ground that liquefies
    [source] or drags.
    """

    def __init__(self, ground: Subsoil, head_m: float, refusal_m: Floats | None = None) -> None:
        self.ground, self.head_m, self.tips_m = ground, head_m, ground.edges_m
        self.useless, self.barrier_m = ground.unsafe | ground.organic, _barrier_m(ground)
        self.cu_kpa = np.where(ground.tested, ground.qu_kpa / 2, 0.0)
        self.stands = np.abs(self.tips_m - per_profile(np.nan if refusal_m is None else refusal_m)) < 1e-6
        settles = (
            ground.known
            & (ground.fill_kpa >= _DRAGGING_FILL_KPA)
            & (ground.organic | ((ground.yield_kpa < ground.sigma_eff_kpa) & (ground.nsw == 0)))
        )
        drags = self.tips_m[1:] <= per_profile(deepest_m(settles)) + 1e-6
        self.slips = ground.unsafe | drags | (self.tips_m[1:] <= per_profile(self.barrier_m) + 1e-6)
        self.drag_kn_m = DRAG_SHARE * _down_to(ground.sigma_eff_kpa * drags)
        self._by_rule: dict[str, tuple[Floats, Floats]] = {}

    def _resistance(self, formula: str) -> tuple[Floats, Floats]:
        """Each cell's pressure on a tip, and the friction down to each edge on a metre of perimeter."""
        if formula not in self._by_rule:
            ground, rule = self.ground, FORMULAS[formula]
            tip_kpa = rule.tip_per_n * ground.n
            if rule.clay_tip_per_cu:
                tip_kpa = np.fmin(np.where(ground.sandy, tip_kpa, np.nan), rule.clay_tip_per_cu * self.cu_kpa)
            tip_kpa = np.where(ground.known, np.minimum(tip_kpa, rule.tip_cap) * ~self.useless, rule.tip_cap)
            by_sand = np.where(ground.sandy, rule.sand_per_n * np.minimum(ground.n, rule.sand_n_cap), np.nan)
            friction_kpa = np.fmin(by_sand, rule.clay_per_cu * np.minimum(self.cu_kpa, rule.cu_cap))
            shaft = _down_to(friction_kpa * np.minimum(np.maximum((self.tips_m[1:] - self.head_m) / CELL_M, 0), 1))
            shaft[:, 1:] -= np.maximum.accumulate(shaft[:, 1:] * self.slips, axis=-1)
            self._by_rule[formula] = tip_kpa, shaft
        return self._by_rule[formula]

    def tip_kpa(self, member: Member) -> Floats:
        """The tip takes the weakest ground within a diameter above and below it, and any within 2 m under it onto
        which its load spreads at 1 in 2 [ours]. On refusal it takes nothing from the ground above it.
        """
        ground, cap = self.ground, FORMULAS[member.formula].tip_cap
        tip_kpa, (cells, spread) = self._resistance(member.formula)[0], _spreading(member.diameter_m)
        pressure = _least_near_tip(tip_kpa, cells, spread, cap)
        if self.stands.any():
            pressure = np.where(self.stands, _least_near_tip(tip_kpa, 0, spread, cap), pressure)
        if member.end_bearing:
            firm = (ground.firm | (~ground.known & (per_profile(ground.ends_firm) > 0))).astype(float)
            pressure *= _least_near_tip(firm, cells, np.ones(round(FIRM_M / CELL_M)), 1.0)
        return pressure

    def ground_kn(self, member: Member) -> Floats:
        pressure, shaft, perimeter_m = (
            self.tip_kpa(member),
            self._resistance(member.formula)[1],
            np.pi * member.diameter_m,
        )
        ultimate = pressure * (np.pi * member.diameter_m**2 / 4) + shaft * perimeter_m * (pressure > 0)
        return np.maximum(
            np.minimum(ultimate / SAFETY_FACTOR, ultimate / DRAG_SAFETY - self.drag_kn_m * perimeter_m), 0
        )

    @cached_property
    def _unsupported_m(self) -> Floats:
        return _down_to((self.useless | ~self.ground.tested).astype(float))

    def member_kn(self, member: Member) -> Floats:
        own: Floats | float = member.strength_kpa / SAFETY_FACTOR * np.pi * member.diameter_m**2 / 4
        if member.wall_m:
            own = pipe_strength_kn(member.diameter_m, member.wall_m, self.tips_m - self.head_m, self._unsupported_m)
        return np.maximum(np.minimum(own, 1.5 * own - self.drag_kn_m * (np.pi * member.diameter_m)), 0)


def carried(
    ground: Subsoil, member: Member, head_m: float, must_pass_m: Floats, *, refusal_m: Floats | None = None
) -> Carried:
    """``must_pass_m`` is the liquefying ground that each tip must be under. A tip at ``refusal_m`` can go no further
    in.
    """
    carrying, tips, diameter = _Carrying(ground, head_m, refusal_m), ground.edges_m, member.diameter_m
    embedded = tips >= per_profile(np.maximum(carrying.barrier_m, must_pass_m)) + diameter - 1e-6
    return Carried(
        clear=embedded & (tips - head_m >= _SHORTEST_M - 1e-6) & (tips - head_m <= member.longest_m + 1e-6),
        seen=tips + diameter <= per_profile(ground.reached_m) + 1e-6,
        ground_kn=carrying.ground_kn(member),
        member_kn=carrying.member_kn(member),
    )
