"""The liquefaction index PL."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Floats, Ints, _flat_order, floats

GRADES = ("very_low", "low", "high", "very_high")
GRADE_LIMITS = (0.0, 5.0, 15.0)
HEAVY_DAMAGE_PL_10M = 20.0


def weight(depth_m: ArrayLike, limit_m: float) -> Floats:
    """w(z), a triangle of area 100: 10 − 0.5 z to 20 m [source], or 20 − 2 z to 10 m [unchecked]."""
    return 200 / limit_m**2 * np.maximum(limit_m - floats(depth_m), 0)


def weight_integral(top_m: ArrayLike, bottom_m: ArrayLike, limit_m: float) -> Floats:
    """∫ w dz from top to bottom: the PL of that ground if its FL were 0."""
    upper = np.minimum(top_m, limit_m)
    lower = np.minimum(np.maximum(bottom_m, upper), limit_m)
    return weight((upper + lower) / 2, limit_m) * (lower - upper)


def thickness_above(top_m: ArrayLike, bottom_m: ArrayLike, limit_m: float) -> Floats:
    """The part of each slice that lies above ``limit_m``."""
    return np.maximum(np.minimum(bottom_m, limit_m) - floats(top_m), 0)


def terms(fl: Floats, depth_m: Floats, wet_top_m: Floats, bottom_m: Floats, limit_m: float) -> Floats:
    """Each slice's max(0, 1 − FL)·w(z)·h, where h is saturated thickness above the limit; 0 with no FL. [source]

    Where a slice crosses the limit with over 1 m above it, w is taken no deeper than the middle of that part:
    at its own z the weight could be 0, and hide it. [ours]
    """
    thickness = thickness_above(wet_top_m, bottom_m, limit_m)
    if (thick := (thickness > 1) & (bottom_m > limit_m)).any():
        depth_m = np.where(thick, np.minimum(depth_m, limit_m - thickness / 2), depth_m)
    return np.fmax(1 - fl, 0) * weight(depth_m, limit_m) * thickness


def grade_index(pl: ArrayLike) -> Ints:
    """Index into :data:`GRADES`: 0 very low; to 5 low; to 15 high; above that very high. [source, for PL to 20 m]"""
    return np.searchsorted(GRADE_LIMITS, floats(pl), side="left")


def grade(pl: float) -> str:
    """The name of one PL's grade."""
    return GRADES[int(grade_index(pl))]


def crossing_gal(fl: Floats, weights: Floats, amax_gal: float, limit: Floats | float) -> Floats:
    """The acceleration above which PL exceeds ``limit``; NaN if no acceleration brings it there.

    ``fl`` is at ``amax_gal``, and ``weights`` is each slice's w(z)·h. FL falls as 1/α, so with the k weakest slices
    liquefied PL = Σw − Σ(w·FL)·amax/α. PL is the largest of these over k, and first crosses at their least root.
    Several limits, along axes before those of ``fl``, share the work.
    """
    counted = ~np.isnan(fl) & (weights > 0)
    order = _flat_order(np.where(counted, fl, np.inf))
    weight_sum, fl_sum = (np.where(counted, each, 0.0).take(order).cumsum(axis=-1) for each in (weights, weights * fl))
    roots = amax_gal * fl_sum / np.where(weight_sum > limit, weight_sum - limit, np.nan)
    return np.fmin.reduce(roots, axis=-1, initial=np.nan)
