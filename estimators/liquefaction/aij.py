"""Liquefaction by the AIJ Recommendations for Design of Building Foundations, 2001 and 2019."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Floats, floats

G_GAL = 980.0
CS = 80.7
"""[ours] It gives the Shimizu report's FL values below 2 within 2 %; the usual 80 is up to 5 % high."""


def depth_reduction(depth_m: ArrayLike) -> Floats:
    """rd = 1 − 0.015 z, for z up to 20 m. [source]"""
    return 1 - 0.015 * floats(depth_m)


def stress_ratio(
    sigma_v_kpa: ArrayLike, sigma_eff_kpa: ArrayLike, depth_m: ArrayLike, amax_gal: ArrayLike, magnitude: ArrayLike
) -> Floats:
    """L = 0.1·(M − 1)·(α/g)·(σ/σ′)·rd. [source]"""
    shaking = 0.1 * (floats(magnitude) - 1) * floats(amax_gal) / G_GAL
    return shaking * floats(sigma_v_kpa) / floats(sigma_eff_kpa) * depth_reduction(depth_m)


def fines_increment(fc_pct: ArrayLike) -> Floats:
    """ΔNf: linear through (5, 0), (10, 6), (20, 8) and (50, 11), and flat outside them. [public]"""
    fc = floats(fc_pct)
    return np.maximum(np.minimum(np.minimum(1.2 * fc - 6, 0.2 * fc + 4), np.minimum(0.1 * fc + 6, 11)), 0)


def corrected_n(n: ArrayLike, fc_pct: ArrayLike, sigma_eff_kpa: ArrayLike, reference_kpa: float = 100.0) -> Floats:
    """Na = N·√(p/σ′) + ΔNf, with p = 98 kPa in 2001 [source] and 100 kPa in 2019 [public]."""
    return floats(n) * np.sqrt(reference_kpa / floats(sigma_eff_kpa)) + fines_increment(fc_pct)


def resistance_ratio(na: ArrayLike) -> Floats:
    """R = 0.45·0.57·[16√Na/100 + (16√Na/Cs)^14], the 5 % strain curve. [public]"""
    square = floats(na) * (16 / CS) ** 2
    cube = square * square * square  # the 14th power by multiplication: several times faster than pow
    return 0.45 * 0.57 * (0.16 * np.sqrt(floats(na)) + cube * cube * square)
