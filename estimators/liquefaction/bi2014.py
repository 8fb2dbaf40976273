"""Liquefaction from the SPT by Boulanger and Idriss (2014), report UCD/CGM-14/01. [public]"""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Floats, floats
from estimators.liquefaction.aij import G_GAL

ATMOSPHERE_KPA = 101.325
STICK_UP_M = 1.5
"""The rod above the ground. [ours]"""
MAX_CRR = 2.0
_ROD_LENGTHS_M, _ROD_FACTORS = (3.0, 4.0, 6.0, 10.0), (0.75, 0.80, 0.85, 0.95, 1.0)
_PASSES = 12


def rod_factor(depth_m: ArrayLike) -> Floats:
    """CR: 0.75 for a rod under 3 m, 0.80 under 4 m, 0.85 under 6 m, 0.95 under 10 m, and then 1."""
    return np.take(_ROD_FACTORS, np.searchsorted(_ROD_LENGTHS_M, floats(depth_m) + STICK_UP_M, side="right"))


def fines_increment(fc_pct: ArrayLike) -> Floats:
    """Δ(N1)60 = exp(1.63 + 9.7/(Fc + 0.01) − (15.7/(Fc + 0.01))²)."""
    fines = floats(fc_pct) + 0.01
    return np.exp(1.63 + 9.7 / fines - (15.7 / fines) ** 2)


def overburden_factor(n1_60cs: ArrayLike, sigma_eff_kpa: ArrayLike) -> Floats:
    """CN = (Pa/σ′)^m, at most 1.7, with m = 0.784 − 0.0768·√(N1)60cs and (N1)60cs held at 46."""
    exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(n1_60cs, 46))
    return np.minimum((ATMOSPHERE_KPA / floats(sigma_eff_kpa)) ** exponent, 1.7)


def corrected_n(n60: ArrayLike, fc_pct: ArrayLike, sigma_eff_kpa: ArrayLike) -> Floats:
    """(N1)60cs = CN·N60 + Δ(N1)60. CN depends on the result, so it is found by repetition."""
    increment = fines_increment(fc_pct)
    clean = floats(n60) + increment
    for _ in range(_PASSES):
        clean = overburden_factor(clean, sigma_eff_kpa) * floats(n60) + increment
    return clean


def depth_reduction(depth_m: ArrayLike, magnitude: ArrayLike) -> Floats:
    """rd = exp(α + β·M), with α = −1.012 − 1.126·sin(z/11.73 + 5.133) and β = 0.106 + 0.118·sin(z/11.28 + 5.142)."""
    z = np.minimum(floats(depth_m), 34)
    alpha, beta = -1.012 - 1.126 * np.sin(z / 11.73 + 5.133), 0.106 + 0.118 * np.sin(z / 11.28 + 5.142)
    return np.exp(alpha + beta * floats(magnitude))


def stress_ratio(
    sigma_v_kpa: ArrayLike, sigma_eff_kpa: ArrayLike, depth_m: ArrayLike, amax_gal: ArrayLike, magnitude: ArrayLike
) -> Floats:
    """CSR = 0.65·(α/g)·(σ/σ′)·rd."""
    shaking = 0.65 * floats(amax_gal) / G_GAL
    return shaking * floats(sigma_v_kpa) / floats(sigma_eff_kpa) * depth_reduction(depth_m, magnitude)


def reference_resistance(n1_60cs: ArrayLike) -> Floats:
    """CRR at M 7.5 and 1 atm = exp(N/14.1 + (N/126)² − (N/23.6)³ + (N/25.4)⁴ − 2.8), held at 2."""
    n = np.minimum(floats(n1_60cs), 46)
    return np.minimum(np.exp(n / 14.1 + (n / 126) ** 2 - (n / 23.6) ** 3 + (n / 25.4) ** 4 - 2.8), MAX_CRR)


def magnitude_factor(n1_60cs: ArrayLike, magnitude: ArrayLike) -> Floats:
    """MSF = 1 + (MSFmax − 1)·(8.64·exp(−M/4) − 1.325), with MSFmax = 1.09 + (N/31.5)², at most 2.2."""
    most = np.minimum(1.09 + (floats(n1_60cs) / 31.5) ** 2, 2.2)
    return 1 + (most - 1) * (8.64 * np.exp(-floats(magnitude) / 4) - 1.325)


def stress_factor(n1_60cs: ArrayLike, sigma_eff_kpa: ArrayLike) -> Floats:
    """Kσ = 1 − Cσ·ln(σ′/Pa), at most 1.1, with Cσ = 1/(18.9 − 2.55·√N), at most 0.3."""
    slope = 1 / np.maximum(18.9 - 2.55 * np.sqrt(floats(n1_60cs)), 1 / 0.3)
    return np.minimum(1 - slope * np.log(floats(sigma_eff_kpa) / ATMOSPHERE_KPA), 1.1)


def resistance_ratio(n1_60cs: ArrayLike, sigma_eff_kpa: ArrayLike, magnitude: ArrayLike) -> Floats:
    """CRR = CRR(7.5, 1 atm)·MSF·Kσ."""
    return reference_resistance(n1_60cs) * magnitude_factor(n1_60cs, magnitude) * stress_factor(n1_60cs, sigma_eff_kpa)
