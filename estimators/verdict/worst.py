"""The one worst case: for each slice, the worst of every reading that the data allow. [ours]

No single "worse" profile would do. Soft clay ends the crust where dense sand would not, and a higher water table
strengthens dense sand on paper while it weakens loose sand. So each slice takes its lowest FL, its largest strain
and its weakest crust, whichever reading each comes from.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, per_profile, take
from estimators.liquefaction import indices, pl, triggering
from estimators.liquefaction.standards import Motion
from estimators.liquefaction.triggering import DEPTH_LIMIT_M, Assessment, Factors
from estimators.profile import Flag, Profile, Trait
from estimators.verdict import doubts
from estimators.verdict.doubts import Doubt

_LEVELS, _LEVELS_UNDER_Z = np.linspace(0, 1, 7), np.array([0.001, 0.5, 0.999])


class Conditions(NamedTuple):
    """What an assessment needs besides the ground and the water."""

    motion: Motion
    standard: str
    unit_weight_kn_m3: float


@dataclass(frozen=True, eq=False)
class Reading:
    """One reading of a stack of profiles under one motion. The fields down to ``doubt`` are for each slice."""

    fl: Floats
    """NaN where it cannot liquefy, or counts as unmeasured ground."""
    strain_pct: Floats
    wet_top_m: Floats
    bottom_m: Floats
    weight_10m: Floats
    """w·h, so that the slice adds (1 − FL) times this to PL."""
    weight_20m: Floats
    unmeasured: Bools
    doubt: Ints
    """What makes it differ from the standard's own."""
    soft_from_m: Floats
    """Where soft clay ends the crust; infinite if none does."""
    known_to_m: Floats
    """Where the measured ground first ends; infinite on bedrock."""
    unknown_m: Floats
    """The thickness of unmeasured saturated ground that is taken to liquefy fully."""
    unknown_pl_10m: Floats
    unknown_pl_20m: Floats
    unknown_to_m: Floats
    """The bottom of the deepest such ground; 0 if there is none."""


def as_measured(profile: Profile, found: Assessment | Factors, strain_pct: Floats, water_m: Floats) -> Reading:
    """The standard's own reading, which says nothing of unmeasured ground."""
    weights = (pl.terms(found.fl * 0, found.depth_m, found.wet_top_m, profile.bottom_m, z) for z in (10, DEPTH_LIMIT_M))
    end_m, nothing = np.where(profile.on_bedrock, np.inf, profile.reached_m), np.zeros(len(water_m))
    return Reading(
        fl=np.where(profile.bottom_m > profile.top_m, found.fl, np.nan),
        strain_pct=strain_pct,
        wet_top_m=found.wet_top_m,
        bottom_m=profile.bottom_m,
        weight_10m=next(weights),
        weight_20m=next(weights),
        unmeasured=found.unmeasured,
        doubt=np.zeros(found.fl.shape, np.int8),
        soft_from_m=indices.shallowest_m(indices.soft_clay(profile, found), found.wet_top_m),
        known_to_m=np.minimum(indices.first_hole_m(profile, found, water_m), end_m),
        unknown_m=nothing,
        unknown_pl_10m=nothing,
        unknown_pl_20m=nothing,
        unknown_to_m=nothing,
    )


def _read(profile: Profile, water_m: Floats, conditions: Conditions) -> Reading:
    found = triggering.factors(profile, np.zeros_like(profile.n) + per_profile(water_m), *conditions)
    return as_measured(profile, found, indices.strain_pct(profile, found, *conditions[:2]), water_m)


def _worse(one: Reading, other: Reading, doubt: Ints | int) -> Reading:
    """The worse of two readings in every respect. ``doubt`` is named where the other has the lower FL."""
    lower = (np.fmin(other.fl, np.inf) < np.fmin(one.fl, np.inf) * (1 - 1e-9)) & ~one.unmeasured
    unmeasured = one.unmeasured | other.unmeasured
    return replace(
        one,
        fl=np.where(unmeasured, np.nan, np.fmin(one.fl, other.fl)),
        strain_pct=np.maximum(one.strain_pct, other.strain_pct) * ~unmeasured,
        wet_top_m=np.minimum(one.wet_top_m, other.wet_top_m),
        weight_10m=np.maximum(one.weight_10m, other.weight_10m),
        weight_20m=np.maximum(one.weight_20m, other.weight_20m),
        unmeasured=unmeasured,
        doubt=np.where((lower | (unmeasured & ~one.unmeasured)) & ~_liquefies_in_doubt(one), doubt, one.doubt),
        soft_from_m=np.minimum(one.soft_from_m, other.soft_from_m),
        known_to_m=np.minimum(one.known_to_m, other.known_to_m),
    )


def _liquefies_in_doubt(reading: Reading) -> Bools:
    return (reading.doubt != Doubt.NONE.value) & (reading.fl <= 1)


def _doubted(profile: Profile, soil_doubts: Ints, water_m: Floats, conditions: Conditions) -> Reading:
    """The soil at its worst, at one water level. Where Fc or N was not measured, the ground may be soft clay."""
    reading = _read(doubts.at_worst(profile, soil_doubts), water_m, conditions)
    clay = profile.clay | profile.has(Flag.FC_ASSUMED) | profile.has(Trait.FC_ESTIMATED)
    clay |= soil_doubts == Doubt.UNPROVEN_ROCK.value
    weak = ~(profile.lowest_n > indices.SOFT_CLAY_N) | profile.has(Flag.SENSOR_STUCK)
    soft = clay & weak & (profile.bottom_m > reading.wet_top_m + 1e-9)
    return replace(reading, soft_from_m=indices.shallowest_m(soft, reading.wet_top_m))


def with_soil_doubts(profile: Profile, measured: Reading, water_m: Floats, conditions: Conditions) -> Reading:
    """The worse of the ``measured`` reading and that with every doubt about the soil settled for the worse."""
    soil_doubts = doubts.of_soil(profile)
    named = np.where(profile.ungraded_gravel & (soil_doubts == 0), np.int8(Doubt.D50_UNKNOWN), soil_doubts)
    return _worse(measured, _doubted(profile, soil_doubts, water_m, conditions), named)


def with_any_water(profile: Profile, reading: Reading, highest_m: Floats, conditions: Conditions) -> Reading:
    """The worse of ``reading`` and those with the water at any level from ``highest_m`` down; NaN where it is known."""
    if not len(rows := np.flatnonzero(~np.isnan(highest_m))):
        return reading
    open_ = take(profile, rows)
    soil_doubts = doubts.of_soil(open_)
    wettest = _doubted(open_, soil_doubts, highest_m[rows], conditions)
    fl, strain = _over_levels(doubts.at_worst(open_, soil_doubts), per_profile(highest_m[rows]), conditions)
    wettest = replace(wettest, fl=np.fmin(wettest.fl, fl), strain_pct=np.maximum(wettest.strain_pct, strain))
    worse = _worse(take(reading, rows), wettest, Doubt.WATER_TABLE.value)
    whole = replace(reading, **{name: column.copy() for name, column in vars(reading).items()})
    for name, column in vars(worse).items():
        getattr(whole, name)[rows] = column
    return whole


def _over_levels(profile: Profile, highest_m: Floats, conditions: Conditions) -> tuple[Floats, Floats]:
    """Each slice's lowest FL and largest strain, over the water levels that wet it.

    With the water above z, FL has one minimum, which a grid and a finer grid around its best point find. With the
    water under z, z moves to the middle of what is left wet.
    """
    lowest, strain = np.full(profile.n.shape, np.nan), np.zeros(profile.n.shape)

    def sweep(shallow_m: Floats, deep_m: Floats, shares: Floats) -> Floats:
        levels = np.maximum(shallow_m + shares[:, np.newaxis, np.newaxis] * (deep_m - shallow_m), highest_m)
        found = triggering.factors(profile, levels, *conditions)
        np.fmin(lowest, np.fmin.reduce(found.fl), out=lowest)
        np.maximum(strain, indices.strain_pct(profile, found, *conditions[:2]).max(axis=0), out=strain)
        return np.take_along_axis(levels, np.fmin(found.fl, np.inf).argmin(axis=0)[np.newaxis], 0)[0]

    z = profile.depth_m
    best, step = sweep(highest_m, z, _LEVELS), np.abs(z - highest_m) * _LEVELS[1]
    sweep(best - step, np.minimum(best + step, z), _LEVELS[1:-1])
    sweep(z, profile.bottom_m, _LEVELS_UNDER_Z)
    return np.where(profile.bottom_m > profile.top_m, lowest, np.nan), strain


def with_unmeasured(profile: Profile, reading: Reading, water_m: Floats) -> Reading:
    """``reading`` with unmeasured saturated ground liquefied: all of it above 10 m, and any gap above 20 m."""
    foot_m = np.clip(profile.reached_m, profile.needed_m, DEPTH_LIMIT_M)

    def unknown(amount: Callable[..., Floats], limit_m: float) -> Floats:
        seen = amount(reading.wet_top_m, profile.bottom_m, limit_m) * ~reading.unmeasured
        return np.maximum(amount(water_m, foot_m, limit_m) - seen.sum(axis=-1), 0).round(9)

    gap_above = (profile.top_m > np.maximum(profile.above_m, per_profile(water_m)) + 1e-9) & (
        profile.above_m < DEPTH_LIMIT_M
    )
    ends_m = np.where(reading.unmeasured, profile.bottom_m, np.where(gap_above, profile.top_m, 0.0))
    short = foot_m > np.maximum(profile.reached_m, water_m) + 1e-9
    return replace(
        reading,
        doubt=np.where(reading.unmeasured & (reading.doubt == 0), Doubt.UNMEASURED.value, reading.doubt),
        known_to_m=np.maximum(reading.known_to_m, water_m),
        unknown_m=unknown(pl.thickness_above, DEPTH_LIMIT_M),
        unknown_pl_10m=unknown(pl.weight_integral, 10.0),
        unknown_pl_20m=unknown(pl.weight_integral, DEPTH_LIMIT_M),
        unknown_to_m=np.where(short, foot_m, ends_m.max(axis=-1, initial=0.0)),
    )


def at_best(profile: Profile, measured: Reading) -> Reading:
    """The ``measured`` reading without the slices that the test cannot show to liquefy."""
    doubt = doubts.for_the_better(profile)
    return replace(measured, fl=np.where(doubt != Doubt.NONE.value, np.nan, measured.fl), doubt=doubt)
