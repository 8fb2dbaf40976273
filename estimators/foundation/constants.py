"""Design constants from N, as the Shimizu report derives them. [source]"""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, floats

N_HELD = 60.0


def design_n(values: ArrayLike, reduced: bool = False) -> float:
    """The mean with each N held at 60; if ``reduced``, less half the sample standard deviation (Karuizawa)."""
    held = np.minimum(floats(values), N_HELD)
    return max(float(held.mean() - (held.std(ddof=1) / 2 if reduced and held.size > 1 else 0)), 0.0)


def cohesion_kpa(n: ArrayLike) -> Floats:
    """c = 6 N, of clay."""
    return 6 * floats(n)


def unconfined_strength_kpa(n: ArrayLike) -> Floats:
    """qu = 12.5 N, of clay."""
    return 12.5 * floats(n)


def friction_angle_deg(n: ArrayLike) -> Floats:
    """φ = √(20 N) + 15°, of sand."""
    return np.sqrt(20 * floats(n)) + 15


def modulus_kpa(n: ArrayLike) -> Floats:
    """E = 700 N: the modulus of a borehole load test, for kh. Settlement has moduli of its own."""
    return 700 * floats(n)


def unit_weight_kn_m3(n: float, clay: bool, gravel: bool = False, fill: bool = False) -> float:
    """Tables 5.3 and 5.4. An N on a boundary takes the denser class, as table 5.1 does."""
    return float(unit_weights_kn_m3(floats(n), np.asarray(clay), np.asarray(fill)) + (gravel and not clay))


def unit_weights_kn_m3(n: Floats, clay: Bools, fill: Bools) -> Floats:
    """The same for arrays of sand and clay."""
    natural = np.where(
        clay, 14.0 + np.searchsorted((2, 4, 8, 15), n, "right"), 17.0 + np.searchsorted((10, 30), n, "right")
    )
    return np.where(fill, np.where(clay, 18.0, 19.0), natural)
