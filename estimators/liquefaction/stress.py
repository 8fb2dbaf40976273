"""Vertical stress in level ground."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Floats, floats, per_profile
from estimators.profile import DEFAULT_UNIT_WEIGHT_KN_M3, Profile

WATER_KN_M3 = 9.8


def total_kpa(profile: Profile, depth_m: Floats, unit_weight_kn_m3: ArrayLike = DEFAULT_UNIT_WEIGHT_KN_M3) -> Floats:
    """σ at one depth inside each slice. ``unit_weight_kn_m3`` stands for ground with no weight of its own."""
    default = per_profile(unit_weight_kn_m3)
    excess = np.where(np.isnan(profile.unit_weight_kn_m3), 0.0, profile.unit_weight_kn_m3 - default)
    down_to_bottom = np.cumsum(excess * (profile.bottom_m - profile.top_m), axis=-1)
    return default * depth_m + down_to_bottom - excess * (profile.bottom_m - depth_m)


def effective_kpa(sigma_v_kpa: ArrayLike, depth_m: ArrayLike, water_table_m: ArrayLike) -> Floats:
    """σ′ = σ − 9.8·(z − water table), with no suction above the water table."""
    return floats(sigma_v_kpa) - WATER_KN_M3 * np.maximum(floats(depth_m) - floats(water_table_m), 0)
