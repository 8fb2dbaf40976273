"""Allowable bearing of a shallow foundation from Wsw and Nsw. [public]"""

from typing import NamedTuple

import numpy as np

from estimators import depths
from estimators.arrays import Bools, Floats

NSW_HELD = 150.0
ZONE_M = 2.0
SINKING_CHECKS = ((0.0, 2.0, 1.0), (2.0, 5.0, 0.5))
"""From and to so far below the footing, ground must not sink under this load in kN."""
_LOAD_TOLERANCE = 1.05  # a recorded load scatters about its step


class Bearing(NamedTuple):
    """NaN throughout unless the 2 m below the footing were all measured."""

    wsw_kn: float
    nsw: float
    qa_long_kpa: float
    """Notification 1113: 30 + 0.6·Nsw."""
    qa_short_kpa: float
    qa_aij_kpa: float
    """AIJ small buildings, long term: 30·Wsw + 0.64·Nsw."""


def held(wsw_kn: Floats, nsw: Floats) -> tuple[Floats, Floats]:
    """Wsw held at 1 kN and Nsw at 150, which is also the Nsw of a rod that turned without advancing."""
    return np.minimum(wsw_kn, 1.0), np.where(np.isnan(wsw_kn), np.nan, np.fmin(nsw, NSW_HELD))


def notification_1113_kpa(nsw: Floats) -> Floats:
    """qa = 30 + 0.6·Nsw, long term."""
    return 30 + 0.6 * nsw


def aij_kpa(wsw_kn: Floats, nsw: Floats) -> Floats:
    """qa = 30·Wsw + 0.64·Nsw, long term."""
    return 30 * wsw_kn + 0.64 * nsw


def bearing(top_m: Floats, bottom_m: Floats, wsw_kn: Floats, nsw: Floats, footing_m: float) -> Bearing:
    """Both formulas, on the means over the 2 m below the footing."""
    load, turns = map(depths.Ranges(top_m, bottom_m, footing_m, footing_m + ZONE_M).mean, held(wsw_kn, nsw))
    long_term = notification_1113_kpa(turns)
    return Bearing(*(each.item() for each in (load, turns, long_term, 2 * long_term, aij_kpa(load, turns))))


def presumed(top_m: Floats, bottom_m: Floats, values: Floats, footing_m: float) -> Floats:
    """``values``, with the untested slices within 2 m of the footing as weak as the weakest that was tested there.

    Drillers dig the top metre by hand. Under half a metre of tested ground stands for no other. [ours]
    """
    inside = np.maximum(np.minimum(bottom_m, footing_m + ZONE_M) - np.maximum(top_m, footing_m), 0)
    tested = (inside > 1e-6) & ~np.isnan(values)
    weakest = np.where(tested, values, np.inf).min(axis=-1, initial=np.inf, keepdims=True)
    enough = (inside * tested).sum(axis=-1, keepdims=True) >= 0.5 - 1e-6
    return np.where(enough & (inside > 1e-6) & ~tested, weakest, values)


def sinks(
    top_m: Floats, bottom_m: Floats, wsw_kn: Floats, nsw: Floats, from_m: float, to_m: float, load_kn: float
) -> Bools:
    """The slices between two depths that sank under ``load_kn`` or less."""
    return (bottom_m > from_m + 1e-6) & (top_m < to_m - 1e-6) & (nsw == 0) & (wsw_kn <= load_kn * _LOAD_TOLERANCE)


def allowed_foundations(qa_long_kpa: float) -> list[str]:
    """Notification 1347: below 20 kPa piles; below 30 piles or a raft; otherwise strip footings too."""
    return ["piles", "raft", "strip"][: 1 + (round(qa_long_kpa, 6) >= 20) + (round(qa_long_kpa, 6) >= 30)]
