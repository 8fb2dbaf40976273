"""What liquefaction means at the surface: Dcy, H1, H2 and the rank, for one profile or many."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, Ints, floats, per_profile
from estimators.liquefaction import dcy, mlit, pl
from estimators.liquefaction.standards import DEFAULT_STANDARD, STANDARDS, Motion
from estimators.liquefaction.triggering import DEPTH_LIMIT_M, Assessment, Factors, Reason
from estimators.profile import Profile

SOFT_CLAY_N = 2.0
RANK_MOTION = Motion(mlit.AMAX_GAL, mlit.MAGNITUDE)
"""The rank is defined at this motion, whatever the user's."""


@dataclass(frozen=True, eq=False)
class Indices:
    """``strain_pct`` has one value for each slice, and the rest one for each profile."""

    strain_pct: Floats
    """γcy; 0 where the slice does not liquefy."""
    dcy_cm: Floats
    h1_m: Floats
    h1_at_least: Bools
    """The crust runs into unmeasured ground, so it may be thicker."""
    h2_m: Floats
    unmeasured_m: Floats
    """Saturated ground above 10 m, or above bedrock, that has not been measured."""
    all_crust: Bools = np.False_  # type: ignore[assignment]
    """The crust runs unbroken into bedrock, so it counts as endless."""


@dataclass(frozen=True, eq=False)
class Ranks:
    """Indexes into :data:`estimators.liquefaction.mlit.RANKS`."""

    by_dcy: Ints
    by_pl: Ints
    worst: Ints
    """In a result, the rank of the worst case. :func:`ranks` sees no doubts, and allows for unmeasured ground alone."""


def chart_axes(profile: Profile, result: Assessment | Factors, motion: Motion, standard: str) -> tuple[Floats, Floats]:
    """The Na and L with which to enter the AIJ charts of γcy and β.

    Another standard's Na and L are on other scales, so the charts are entered with those of AIJ 2019. [ours]
    """
    if standard.startswith("aij"):
        return result.na, result.csr
    sigma_eff = np.where(result.reason == Reason.ASSESSED.value, result.sigma_eff_kpa, np.nan)
    return STANDARDS[DEFAULT_STANDARD](
        profile.japanese_n, profile.fc_pct, result.sigma_v_kpa, sigma_eff, result.depth_m, motion
    )[:2]


def strain_pct(profile: Profile, result: Assessment | Factors, motion: Motion, standard: str) -> Floats:
    """γcy of each slice; 0 where it does not liquefy."""
    na, csr = chart_axes(profile, result, motion, standard)
    liquefies = result.fl < 1
    strain = np.zeros_like(result.fl)
    if liquefies.any():
        strain[liquefies] = dcy.strain_pct(na[liquefies], csr[liquefies])
    return strain


def soft_clay(profile: Profile, result: Assessment | Factors) -> Bools:
    """Saturated clay that ends the crust though it does not liquefy."""
    wet = (result.reason != Reason.ABOVE_WATER_TABLE.value) & (profile.bottom_m > profile.top_m)
    return wet & profile.clay & (profile.n <= SOFT_CLAY_N) & np.isnan(result.fl)


def shallowest_m(where: Bools, depth_m: Floats) -> Floats:
    """The least depth among the chosen slices of each profile; infinite if there are none."""
    return np.minimum.reduce(np.where(where, depth_m, np.inf), axis=-1, initial=np.inf)


def first_hole_m(profile: Profile, result: Assessment | Factors, water_table_m: ArrayLike) -> Floats:
    """Where saturated ground that was not measured begins, above the depth reached; infinite if there is none."""
    hole_top = np.maximum(profile.above_m, per_profile(water_table_m))
    between = shallowest_m(profile.top_m > hole_top + 1e-9, hole_top)
    return np.minimum(between, shallowest_m(result.unmeasured, result.wet_top_m))


def crust(profile: Profile, result: Assessment, water_table_m: ArrayLike) -> tuple[Floats, Bools]:
    """H1, and whether it is only a lower bound.

    The crust is dry ground, slices with FL > 1, and unassessed ground other than clay with N ≤ 2. Saturated
    ground that was not measured is never counted as crust. [ours]
    """
    liquefies = (result.fl <= 1) & (profile.bottom_m > profile.top_m)
    ends = shallowest_m(liquefies | soft_clay(profile, result), result.wet_top_m)
    known_to = np.minimum(first_hole_m(profile, result, water_table_m), profile.reached_m)
    return np.minimum(ends, known_to), known_to < ends


def indices(
    profile: Profile, result: Assessment, water_table_m: ArrayLike, motion: Motion, standard: str = DEFAULT_STANDARD
) -> Indices:
    """Dcy = Σ γcy·h over FL < 1; H2 = Σ h over FL ≤ 1; and H1. h is saturated thickness above 20 m.

    ``result`` must be the assessment of ``profile`` with the same water table, motion and standard.
    """
    thickness = pl.thickness_above(result.wet_top_m, profile.bottom_m, DEPTH_LIMIT_M)
    strain = strain_pct(profile, result, motion, standard)
    h1, at_least = crust(profile, result, water_table_m)
    known = (pl.thickness_above(result.wet_top_m, profile.bottom_m, 10.0) * ~result.unmeasured).sum(axis=-1)
    return Indices(
        strain_pct=strain,
        dcy_cm=(strain * thickness).sum(axis=-1),
        h1_m=h1,
        h1_at_least=at_least,
        h2_m=((result.fl <= 1) * thickness).sum(axis=-1),
        unmeasured_m=np.maximum(profile.needed_m - floats(water_table_m) - known, 0).round(9),
        all_crust=at_least & profile.on_bedrock & (h1 >= profile.reached_m),
    )


def ranks(result: Assessment, found: Indices, water_table_m: ArrayLike) -> Ranks:
    """The MLIT rank by Dcy and by PL. Give it the assessment and indices at 200 gal and M 7.5."""
    h1_m = np.where(found.all_crust, np.inf, found.h1_m)
    crust_m = np.maximum(h1_m, water_table_m)
    most_dcy = found.dcy_cm + dcy.MAX_STRAIN_PCT * found.unmeasured_m
    most_pl = result.pl_20m + pl.weight(water_table_m, DEPTH_LIMIT_M) * found.unmeasured_m
    open_ended = found.h1_at_least & (found.h2_m == 0)
    return Ranks(
        mlit.rank_index(h1_m, found.dcy_cm, open_ended),
        mlit.rank_index(h1_m, result.pl_20m, open_ended),
        mlit.rank_index(crust_m, np.maximum(most_dcy, most_pl)),
    )
