"""FL and PL of one profile, or of many soundings or trials in one call."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, Ints, floats, per_profile
from estimators.liquefaction import jra, pl, stress
from estimators.liquefaction.standards import DEFAULT_STANDARD, STANDARDS, Motion
from estimators.profile import CLAY_FC_PCT, DEFAULT_UNIT_WEIGHT_KN_M3, FINES_LIMIT_PCT, Flag, Profile, Trait, Use

DEPTH_LIMIT_M = 20.0
DEFAULT_MOTION = Motion()


class Reason(IntEnum):
    """Why a slice has no FL."""

    ASSESSED = 0
    ABOVE_WATER_TABLE = 1
    EXCLUDED = 2
    ROCK = 3
    BELOW_20M = 4
    FINES = 5
    UNMEASURED = 6


@dataclass(frozen=True, eq=False)
class Assessment:
    """Every step from stress to PL. Slices lie along the last axis; the totals have no such axis."""

    depth_m: Floats
    """z: the profile's, or the middle of the saturated part where an assessed slice's z is dry. [ours]"""
    wet_top_m: Floats
    """Where the slice's saturated part begins; its bottom if it is dry."""
    sigma_v_kpa: Floats
    sigma_eff_kpa: Floats
    reason: Ints
    na: Floats
    csr: Floats
    """L."""
    crr: Floats
    """R."""
    fl: Floats
    pl_10m_terms: Floats
    pl_20m_terms: Floats
    pl_10m: Floats
    pl_20m: Floats
    pl_10m_max: Floats
    """``pl_10m`` plus the full weight of all unmeasured saturated ground above 10 m. [ours]"""

    @property
    def unmeasured(self) -> Bools:
        """Saturated slices that could liquefy for all we know."""
        return self.reason == int(Reason.UNMEASURED)  # numpy is slow to convert an enum


def _too_fine(profile: Profile, standard: str) -> Bools:
    """Where the standard leaves a soil out for its fines.

    JRA takes in any soil with Ip ≤ 15, and Boulanger–Idriss any with Ip under 7. [public] The latter has no limit on
    Fc, so where Ip was not measured it takes in Fc under 50, and a measured Fc of any soil not logged as clay. [ours]
    """
    fine = (profile.fc_pct > FINES_LIMIT_PCT) & (profile.use == Use.BY_FINES.value)
    if standard == "jra2017":
        return fine & ~profile.has(Trait.LOW_PLASTICITY)
    if standard == "bi2014":
        clay = profile.has(Flag.FC_ASSUMED) | profile.has(Trait.FC_ESTIMATED | Trait.NAMED_CLAY | Trait.CLAY_LIKE)
        tested = profile.has(Trait.LOW_PLASTICITY | Trait.PLASTIC)
        return fine & np.where(tested, ~profile.has(Trait.NON_PLASTIC), clay & (profile.fc_pct >= CLAY_FC_PCT))
    return fine


def reasons(profile: Profile, wet: Bools, standard: str = DEFAULT_STANDARD) -> Ints:
    """Decide which slices are assessed: saturated, starting above 20 m, and Fc ≤ 35 or low-plasticity fill. [source]

    Forcing a slice in overrides its fines and its depth. It cannot make dry ground liquefy.
    """
    reason = np.zeros_like(wet, np.int8, shape=np.broadcast(wet, profile.n, profile.fc_pct).shape)
    for why, condition in (  # a later rule overrides an earlier one
        (Reason.UNMEASURED, np.isnan(profile.n) | np.isnan(profile.fc_pct)),
        (Reason.FINES, _too_fine(profile, standard)),
        (
            Reason.BELOW_20M,
            (profile.top_m >= DEPTH_LIMIT_M) & ((profile.use != Use.FORCED_IN.value) | (profile.depth_m > 60)),
        ),
        (Reason.ROCK, profile.use == Use.ROCK.value),
        (Reason.EXCLUDED, profile.use == Use.FORCED_OUT.value),
        (Reason.ABOVE_WATER_TABLE, ~wet),
    ):
        np.copyto(reason, int(why), where=condition)
    return reason


class Factors(NamedTuple):
    """The steps from stress to FL, as :class:`Assessment` describes them."""

    depth_m: Floats
    wet_top_m: Floats
    sigma_v_kpa: Floats
    sigma_eff_kpa: Floats
    reason: Ints
    na: Floats
    csr: Floats
    crr: Floats
    fl: Floats

    @property
    def unmeasured(self) -> Bools:
        return self.reason == Reason.UNMEASURED.value


def _n_and_fines(profile: Profile, standard: str) -> tuple[Floats, Floats]:
    """The N and Fc with which to enter a standard's formula for sand."""
    n, fc = profile.japanese_n, profile.fc_pct
    if standard != "jra2017":
        return n, fc
    fc = np.where(profile.has(Trait.FINES_IN_DOUBT), np.minimum(fc, FINES_LIMIT_PCT), fc)
    gravel = profile.d50_mm >= jra.GRAVEL_D50_MM  # with no fines Na is N1, so the factor can go on N
    return np.where(gravel, n * jra.gravel_factor(profile.d50_mm), n), np.where(gravel, 0.0, fc)


def factors(profile: Profile, level_m: Floats, motion: Motion, standard: str, unit_weight_kn_m3: ArrayLike) -> Factors:
    """FL = R/L, with a water level for each slice."""
    bottom = profile.bottom_m
    wet_top = np.minimum(np.maximum(profile.top_m, level_m), bottom)
    reason = reasons(profile, bottom > level_m + 1e-9, standard)
    assessed = reason == Reason.ASSESSED.value
    z = np.where(
        assessed & ((profile.depth_m < level_m) | (profile.depth_m <= 0)), (wet_top + bottom) / 2, profile.depth_m
    )
    sigma = stress.total_kpa(profile, z, unit_weight_kn_m3)
    sigma_eff = stress.effective_kpa(sigma, z, level_m)

    # NaN in σ′ carries through Na, L, R and FL, so a slice that is not assessed has none of them.
    judged_stress = np.where(assessed, sigma_eff, np.nan)
    na, csr, crr = STANDARDS[standard](*_n_and_fines(profile, standard), sigma, judged_stress, z, motion)
    return Factors(
        depth_m=z,
        wet_top_m=wet_top,
        sigma_v_kpa=sigma,
        sigma_eff_kpa=sigma_eff,
        reason=reason,
        na=na,
        csr=csr,
        crr=crr,
        fl=crr / csr,
    )


def assess(
    profile: Profile,
    water_table_m: ArrayLike,
    motion: Motion = DEFAULT_MOTION,
    standard: str = DEFAULT_STANDARD,
    unit_weight_kn_m3: ArrayLike = DEFAULT_UNIT_WEIGHT_KN_M3,
) -> Assessment:
    """Assess a profile. The water table and the default unit weight are scalars, or one value for each profile.

    Raises ValueError for an unknown standard, a water table that is missing or above ground, or soil that floats.
    """
    if standard not in STANDARDS:
        raise ValueError(f"standard must be one of {', '.join(STANDARDS)}")
    water = per_profile(water_table_m)
    if not (water >= 0).all():
        raise ValueError("water_table_m must be a depth of 0 or more")
    if not np.all(floats(unit_weight_kn_m3) > stress.WATER_KN_M3) or np.any(
        profile.unit_weight_kn_m3 <= stress.WATER_KN_M3
    ):
        raise ValueError("a unit weight must be above that of water, 9.8 kN/m³")

    level = np.zeros_like(profile.n) + water  # in the memory order of N, which every later array then shares
    found = factors(profile, level, motion, standard, unit_weight_kn_m3)
    fl, z, wet_top, bottom = found.fl, found.depth_m, found.wet_top_m, profile.bottom_m
    terms_10, terms_20 = (pl.terms(fl, z, wet_top, bottom, limit) for limit in (10.0, DEPTH_LIMIT_M))
    pl_10m = terms_10.sum(axis=-1)
    known = (pl.weight_integral(wet_top, bottom, 10.0) * ~found.unmeasured).sum(axis=-1)
    unknown = pl.weight_integral(water[..., 0], profile.needed_m, 10.0) - known
    return Assessment(
        **found._asdict(),
        pl_10m_terms=terms_10,
        pl_20m_terms=terms_20,
        pl_10m=pl_10m,
        pl_20m=terms_20.sum(axis=-1),
        pl_10m_max=pl_10m + np.where(unknown > 1e-9, unknown, 0.0),
    )
