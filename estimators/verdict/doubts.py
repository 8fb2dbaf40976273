"""What the data leave open about each slice, and the least favourable ground that they still allow. [ours]"""

from dataclasses import replace
from enum import IntEnum

import numpy as np

from estimators.arrays import Bools, Ints
from estimators.liquefaction import jra
from estimators.profile import CLAY_FC_PCT, FINES_LIMIT_PCT, Flag, Profile, Trait, Use, flag_where

PLASTIC_FC_PCT = 80.0
"""From this measured Fc, soil with no plasticity test is taken as plastic: three real samples of silt in four are."""


class Doubt(IntEnum):
    """Why a slice may be other than the standard reads it. docs/screening.md gives the meaning of each."""

    NONE = 0
    FC_ASSUMED = 1
    FC_ESTIMATED = 2
    SELF_SINKING = 3
    UNPROVEN_ROCK = 4
    LOW_PLASTICITY = 5
    PLASTICITY_UNKNOWN = 6
    FILL_UNCHECKED = 7
    EXCLUDED = 8
    SENSOR_STUCK = 9
    UNMEASURED = 10
    WATER_TABLE = 11
    BEYOND_SWS = 12
    MAY_BE_CLAY = 13
    D50_UNKNOWN = -1
    """Under JRA alone, so :func:`of_soil` never gives it. Codes from ``BEYOND_SWS`` up are doubts for the better."""


_MAY_BE_CLEAN = (Doubt.FC_ASSUMED, Doubt.FC_ESTIMATED, Doubt.SELF_SINKING, Doubt.UNPROVEN_ROCK)
_IS_CLEAN = np.array([doubt in _MAY_BE_CLEAN for doubt in Doubt])


def _last_that_holds(shape: tuple[int, ...], *rules: tuple[Doubt, Bools]) -> Ints:
    found = np.zeros(shape, np.int8)
    for doubt, holds in rules:
        np.copyto(found, doubt.value, where=holds)
    return found


def _shown_plastic(profile: Profile) -> Bools:
    """Fine soil that the evidence shows to be clay, which cannot liquefy."""
    has, fc = profile.has, profile.fc_pct
    measured = ~has(Flag.FC_ASSUMED) & ~has(Trait.FC_ESTIMATED)
    by_torque = has(Trait.CLAY_LIKE) & ~has(Trait.SEEN)
    untested = ((fc > CLAY_FC_PCT) & (has(Trait.NAMED_CLAY) | by_torque)) | (measured & (fc >= PLASTIC_FC_PCT))
    plastic = has(Trait.PLASTIC) | (untested & ~has(Trait.FILL | Trait.LOW_PLASTICITY))
    return (fc > FINES_LIMIT_PCT) & plastic & ~has(Trait.LITTLE_CLAY)


def of_soil(profile: Profile) -> Ints:
    """Each slice's :class:`Doubt` for the worse, wet or dry."""
    has = profile.has
    suspect = ~_shown_plastic(profile) & (profile.bottom_m > profile.top_m)
    left_out = profile.use == Use.FORCED_OUT.value
    fine = suspect & (profile.fc_pct > FINES_LIMIT_PCT) & ~left_out
    sandy = suspect & (profile.fc_pct <= FINES_LIMIT_PCT)
    unseen = suspect & has(Trait.FC_ESTIMATED) & ~(fine & has(Trait.SEEN))
    return _last_that_holds(
        np.broadcast_shapes(profile.n.shape, profile.fc_pct.shape),
        (Doubt.PLASTICITY_UNKNOWN, fine),
        (Doubt.FILL_UNCHECKED, fine & has(Trait.FILL)),
        (Doubt.LOW_PLASTICITY, fine & has(Trait.LOW_PLASTICITY | Trait.LITTLE_CLAY)),
        (Doubt.FC_ASSUMED, sandy & has(Flag.FC_ASSUMED)),
        (Doubt.EXCLUDED, sandy & left_out),
        (Doubt.FC_ESTIMATED, unseen),
        (Doubt.SELF_SINKING, unseen & has(Flag.SELF_SINKING)),
        (Doubt.UNPROVEN_ROCK, (profile.use == Use.ROCK.value) & ~has(Trait.PROVEN_ROCK)),
        (Doubt.SENSOR_STUCK, has(Flag.SENSOR_STUCK)),
    )


def _brought_in(profile: Profile, doubts: Ints) -> Bools:
    """The slices that the worst case assesses whatever their fines."""
    suspect = profile.has(Flag.FC_ASSUMED) | profile.has(Trait.FC_ESTIMATED) | ~_shown_plastic(profile)
    return (doubts != Doubt.NONE.value) & suspect & (profile.use != Use.FORCED_IN.value)


def at_worst(profile: Profile, doubts: Ints) -> Profile:
    """The profile with each of its ``doubts`` settled for the worse.

    Sand whose Fc was not measured is clean. Silt that is known only by name has the least fines that silt can, and
    fine soil is assessed. What a stuck sensor read was not measured.

    JRA's factor for fines grows without limit and would clear any silt, so doubted soil is marked to have it held.
    Gravel with no D50 is as coarse as JRA assesses, whatever the ``doubts``. Neither changes another standard's FL.
    """
    has, doubted = profile.has, doubts != Doubt.NONE.value
    guessed = doubted & (has(Flag.FC_ASSUMED) | has(Trait.FC_ESTIMATED))
    clean = _IS_CLEAN[doubts] | (guessed & (profile.fc_pct <= FINES_LIMIT_PCT))
    stuck = doubts == Doubt.SENSOR_STUCK.value
    return replace(
        profile,
        n=np.where(stuck, np.nan, np.where(doubted, profile.lowest_n, profile.n)),
        fc_pct=np.where(clean, 0.0, np.where(guessed, FINES_LIMIT_PCT, profile.fc_pct)),
        use=np.where(_brought_in(profile, doubts), Use.LOW_PLASTICITY_FILL.value, profile.use),
        traits=profile.traits | flag_where(doubted & (profile.fc_pct > FINES_LIMIT_PCT), Trait.FINES_IN_DOUBT),
        d50_mm=np.where(profile.ungraded_gravel, jra.COARSEST_D50_MM, profile.d50_mm),
    )


def for_the_better(profile: Profile) -> Ints:
    """Each slice's :class:`Doubt` that it liquefies at all, where the standard says that it does."""
    return _last_that_holds(
        profile.n.shape,
        (Doubt.BEYOND_SWS, profile.has(Trait.BEYOND_SWS)),
        (Doubt.MAY_BE_CLAY, profile.has(Trait.FC_ESTIMATED) & profile.has(Trait.CLAY_LIKE) & ~profile.has(Trait.SEEN)),
    )
