"""The liquefaction standards behind one interface."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from estimators.arrays import Floats
from estimators.liquefaction import aij, bi2014, jra
from estimators.profile import JAPANESE_HAMMER_PCT


@dataclass(frozen=True)
class Motion:
    """A design earthquake. ``motion_type`` is 1 (plate boundary) or 2 (inland), and matters to JRA alone."""

    amax_gal: float = 200.0
    magnitude: float = 7.5
    motion_type: int = 1

    def __post_init__(self) -> None:
        if not (self.amax_gal > 0 and self.magnitude > 1 and self.motion_type in (1, 2)):
            raise ValueError("amax_gal must be above 0, magnitude above 1, and motion_type 1 or 2")


Standard = Callable[[Floats, Floats, Floats, Floats, Floats, Motion], tuple[Floats, Floats, Floats]]
"""(N, Fc, σ, σ′, z, motion) → (Na, L, R), where N is that of a Japanese hammer."""


def _aij(
    reference_kpa: float, n: Floats, fc: Floats, sigma: Floats, sigma_eff: Floats, z: Floats, motion: Motion
) -> tuple[Floats, Floats, Floats]:
    na = aij.corrected_n(n, fc, sigma_eff, reference_kpa)
    return na, aij.stress_ratio(sigma, sigma_eff, z, motion.amax_gal, motion.magnitude), aij.resistance_ratio(na)


def _jra(
    n: Floats, fc: Floats, sigma: Floats, sigma_eff: Floats, z: Floats, motion: Motion
) -> tuple[Floats, Floats, Floats]:
    na = jra.corrected_n(n, fc, sigma_eff)
    rl = jra.triaxial_strength(na)
    return na, jra.stress_ratio(sigma, sigma_eff, z, motion.amax_gal), jra.motion_factor(rl, motion.motion_type) * rl


def _bi2014(
    n: Floats, fc: Floats, sigma: Floats, sigma_eff: Floats, z: Floats, motion: Motion
) -> tuple[Floats, Floats, Floats]:
    n1_60cs = bi2014.corrected_n(n * JAPANESE_HAMMER_PCT / 60 * bi2014.rod_factor(z), fc, sigma_eff)
    csr = bi2014.stress_ratio(sigma, sigma_eff, z, motion.amax_gal, motion.magnitude)
    return n1_60cs, csr, bi2014.resistance_ratio(n1_60cs, sigma_eff, motion.magnitude)


DEFAULT_STANDARD = "aij2019"
STANDARDS: dict[str, Standard] = {
    "aij2019": partial(_aij, 100.0),
    "aij2001": partial(_aij, 98.0),
    "jra2017": _jra,
    "bi2014": _bi2014,
}


def shaking_ratio(standard: str, one: Motion, other: Motion) -> float | None:
    """L under ``one`` motion over L under the ``other``; None if R differs between them too."""
    if standard.startswith("aij"):
        return one.amax_gal * (one.magnitude - 1) / (other.amax_gal * (other.magnitude - 1))
    alike = one.motion_type == other.motion_type if standard == "jra2017" else one.magnitude == other.magnitude
    return one.amax_gal / other.amax_gal if alike else None
