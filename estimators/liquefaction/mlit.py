"""The rank of a housing lot by MLIT's 2013 guideline."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Ints, floats

RANKS = ("A", "B1", "B2", "B3", "C")
NO_RANK = -1
AMAX_GAL = 200.0
MAGNITUDE = 7.5
THIN_CRUST_M = 3.0
THICK_CRUST_M = 5.0
SEVERE = 5.0
"""The boundary in Dcy (cm), and in PL to 20 m."""


def rank_index(h1_m: ArrayLike, severity: ArrayLike, at_least: ArrayLike = False) -> Ints:
    """Index into :data:`RANKS` from H1 and either Dcy in cm or PL to 20 m, at 200 gal and M 7.5.

    A is H1 over 5 m. Over 3 m it is B1, or B2 from a severity of 5; up to 3 m it is B3, or C from 5. Where the
    crust was not seen to end (``at_least``), nothing liquefies and H1 is 5 m or less, it is :data:`NO_RANK`. [ours]
    """
    crust, amount = floats(h1_m).round(9), floats(severity).round(9)
    index = np.where(crust > THICK_CRUST_M, 0, np.where(crust > THIN_CRUST_M, 1, 3) + (amount >= SEVERE))
    return np.where(np.asarray(at_least, bool) & (crust <= THICK_CRUST_M) & (amount == 0), NO_RANK, index)


def rank_name(index: ArrayLike) -> str | None:
    """The rank's name, or None for :data:`NO_RANK`."""
    position = np.asarray(index).item()
    return None if position == NO_RANK else RANKS[position]
