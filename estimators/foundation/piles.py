"""Vertical capacity of one pile by AIJ 2001 and the Tokyo cement-milk formula, and kh. [source]"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, floats, per_profile
from estimators.depths import Ranges
from estimators.foundation import constants
from estimators.liquefaction.triggering import Assessment
from estimators.profile import NO_MATERIAL, Profile, Trait
from estimators.verdict.worst import Reading

KN_PER_TF = 9.80665
KPA_PER_KGF_CM2 = 98.0665
SAFETY_FACTOR = 3.0
UNDER_TIP_M = 2.0


class Formula(NamedTuple):
    """In kPa. The tip's N is the mean from ``diameters_above`` over the tip to one diameter under it."""

    diameters_above: float
    tip_per_n: float
    tip_cap: float
    sand_per_n: float
    sand_n_cap: float
    clay_per_cu: float
    cu_cap: float
    clay_tip_per_cu: float | None = 6.0
    """None where the tip formula is the same in any soil."""


FORMULAS = {
    # The source gives αp as 0.5 to 1 and LF as 0.7 to 1, but no rule to choose by: we take both lower ends. [ours]
    "driven": Formula(
        diameters_above=4,
        tip_per_n=300,
        tip_cap=18_000,
        sand_per_n=2.0,
        sand_n_cap=50,
        clay_per_cu=0.5 * 0.7,
        cu_cap=100,
    ),
    "bored": Formula(
        diameters_above=1, tip_per_n=200, tip_cap=12_000, sand_per_n=2.5, sand_n_cap=50, clay_per_cu=0.8, cu_cap=125
    ),
    "cast": Formula(
        diameters_above=1, tip_per_n=100, tip_cap=7_500, sand_per_n=3.3, sand_n_cap=50, clay_per_cu=1.0, cu_cap=100
    ),
    # 20 N with N ≤ 50, and N/5 and qu/2 each ≤ 5, all in tf/m².
    "cement-milk": Formula(
        diameters_above=4,
        tip_per_n=20 * KN_PER_TF,
        tip_cap=1000 * KN_PER_TF,
        sand_per_n=KN_PER_TF / 5,
        sand_n_cap=25,
        clay_per_cu=1.0,
        cu_cap=5 * KN_PER_TF,
        clay_tip_per_cu=None,
    ),
}


@dataclass(frozen=True, eq=False)
class Ground:
    """What a pile meets, slice by slice, in one profile or a stack of them."""

    top_m: Floats
    bottom_m: Floats
    n: Floats
    """Held at 60; 0 where the slice liquefies [ours], and NaN where it was not measured."""
    cu_kpa: Floats
    clay: Bools
    """Soil of unknown kind counts as clay, whose formulas give less. [ours]"""
    liquefies: Bools
    """Or is organic: neither carries anything."""
    unsafe_to_m: Floats
    """For each profile, the bottom of the deepest ground that liquefies, is organic, or is wet and was not measured."""

    @classmethod
    def of(
        cls, profile: Profile, result: Assessment | Reading, water_table_m: ArrayLike, cu_kpa: ArrayLike = np.nan
    ) -> "Ground":
        """Cu is 6 N wherever ``cu_kpa`` is NaN."""
        liquefies, n = (result.fl <= 1) | profile.has(Trait.ORGANIC), np.minimum(profile.n, constants.N_HELD)
        hole_above = profile.top_m > np.maximum(profile.above_m, per_profile(water_table_m)) + 1e-9
        unsafe = np.where(liquefies | result.unmeasured, profile.bottom_m, np.where(hole_above, profile.top_m, 0.0))
        return cls(
            top_m=profile.top_m,
            bottom_m=profile.bottom_m,
            n=np.where(liquefies, 0.0, n),
            cu_kpa=np.where(np.isnan(cu_kpa), constants.cohesion_kpa(n), cu_kpa),
            clay=profile.clay | ((profile.flags & NO_MATERIAL) != 0),
            liquefies=liquefies,
            unsafe_to_m=unsafe.max(axis=-1, initial=0.0),
        )


@dataclass(frozen=True, eq=False)
class Capacity:
    """One entry for each tip depth. The tip's figures are NaN where the ground around it was not measured."""

    tip_n: Floats
    tip_cu_kpa: Floats
    """NaN unless the clay formula applies: there is clay within one diameter under the tip."""
    tip_kpa: Floats
    """0 where ground within one diameter under the tip liquefies. [ours]"""
    sand_m: Floats
    sand_kpa: Floats
    clay_m: Floats
    clay_kpa: Floats
    tip_kn: Floats
    friction_kn: Floats
    allowable_kn: Floats
    """Long term: a third of the ultimate."""


def capacity(ground: Ground, kind: str, diameter_m: float, tip_m: ArrayLike, head_m: float = 0.0) -> Capacity:
    """The capacity of a closed-ended pile at each tip depth. No friction counts in or above unsafe ground."""
    formula, tip = FORMULAS[kind], np.atleast_1d(floats(tip_m))
    over = np.maximum(tip - formula.diameters_above * diameter_m, head_m)
    start = np.maximum(per_profile(ground.unsafe_to_m), head_m)
    around, under, shaft = (
        Ranges(ground.top_m, ground.bottom_m, *ends)
        for ends in ((over, tip + diameter_m), (tip, tip + diameter_m), (start, tip))
    )

    def part(ranges: Ranges, where: Bools, values: Floats) -> tuple[Floats, Floats]:
        length = ranges.total(where & ~np.isnan(values))
        return length, ranges.total(where * values) / np.where(length > 1e-6, length, np.nan)

    tip_n = around.mean(ground.n)
    tip_cu = part(under, ground.clay & (formula.clay_tip_per_cu is not None), ground.cu_kpa)[1]
    pressure = np.where(np.isnan(tip_cu + tip_n), formula.tip_per_n * tip_n, (formula.clay_tip_per_cu or 0) * tip_cu)
    pressure = np.minimum(pressure, formula.tip_cap) * (under.total(ground.liquefies) < 1e-6)

    sand_m, sand_n = part(shaft, ~ground.clay, ground.n)
    clay_m, clay_cu = part(shaft, ground.clay, ground.cu_kpa)
    sand_kpa = formula.sand_per_n * np.minimum(np.nan_to_num(sand_n), formula.sand_n_cap)
    clay_kpa = formula.clay_per_cu * np.minimum(np.nan_to_num(clay_cu), formula.cu_cap)
    tip_kn = pressure * np.pi * diameter_m**2 / 4
    friction_kn = (sand_kpa * sand_m + clay_kpa * clay_m) * np.pi * diameter_m
    allowable = (tip_kn + friction_kn) / SAFETY_FACTOR
    return Capacity(
        tip_n=tip_n,
        tip_cu_kpa=tip_cu,
        tip_kpa=pressure,
        sand_m=sand_m,
        sand_kpa=sand_kpa,
        clay_m=clay_m,
        clay_kpa=clay_kpa,
        tip_kn=tip_kn,
        friction_kn=friction_kn,
        allowable_kn=allowable,
    )


def shortest_tip_m(ground: Ground, kind: str, diameter_m: float, load_kn: float, head_m: float = 0.0) -> Floats:
    """For each profile, the shallowest tip, in steps of 25 cm, under all unsafe ground that carries the load; or NaN.

    A pile is at least 2 m long. So that a thin lens does not pass, it must carry the load with its tip anywhere in
    the measured ground of the next 2 m too. [ours]
    """
    first = np.ceil(np.maximum(ground.unsafe_to_m, head_m + 2) * 4 - 1e-6) / 4
    reach_m = float((ground.bottom_m.max(axis=-1, initial=0.0) - first).max())
    tips = per_profile(first) + np.arange(max(int(min(reach_m, 100) * 4), 0) + 1) / 4
    allowable = capacity(ground, kind, diameter_m, tips, head_m).allowable_kn
    works, fails = allowable >= load_kn, allowable < load_kn
    for steps in range(1, int(UNDER_TIP_M * 4) + 1):
        works[..., :-steps] &= ~fails[..., steps:]
    return np.fmin.reduce(np.where(works, tips, np.nan), axis=-1)


def kh_kgf_cm3(modulus_kpa: ArrayLike, diameter_m: float) -> Floats:
    """kh = 0.8·E·D^(−3/4), with E in kgf/cm² and D in cm. One kgf/cm³ is 9,807 kN/m³."""
    return 0.8 * floats(modulus_kpa) / KPA_PER_KGF_CM2 * (100 * diameter_m) ** -0.75
