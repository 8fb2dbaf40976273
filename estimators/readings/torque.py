"""Whether an SDS torque behaves as sand's or as clay's. No field data backs this, so it only raises doubt. [ours]

Sand resists by friction, so its torque grows with the load. Clay resists by cohesion, and its torque hardly does.
Weak sand has a small dT/dW too, but that is still most of its torque.
"""

import numpy as np

from estimators.arrays import Bools, Floats, Ints
from estimators.profile import Trait, flag_where
from estimators.readings.energy import Segments

SAND_SHARE = 0.6
"""Sand has at least this share of its torque growing with the load."""
_REACHES = (0, 1, 2, 4)  # segments above and below


def traits(segments: Segments, fine: Bools, dt_dw_threshold: float) -> Ints:
    """``CLAY_LIKE``, ``SAND_LIKE``, or neither where the scatter hides it. ``fine`` is each segment's class by Fc.

    Seven noisy steps seldom decide alone. An undecided segment is pooled with ever more of its neighbours, up to
    1 m either way, as long as they are of its own class.
    """
    layer = np.cumsum((np.diff(segments.sounding, prepend=-1) != 0) | np.diff(fine, prepend=False))
    known = ~np.isnan(segments.load_share)
    columns = np.array([known, *np.where(known, (segments.load_share, segments.load_share_margin**2), 0.0)], float)
    sums, reached = columns.copy(), 0
    side: Floats = np.zeros(len(layer))
    for reach in _REACHES:
        for shift in range(reached + 1, reach + 1):
            together = layer[shift:] == layer[:-shift]
            sums[:, shift:] += columns[:, :-shift] * together
            sums[:, :-shift] += columns[:, shift:] * together
        reached = reach
        count, share, variance = sums
        excess = share - SAND_SHARE * count
        side = np.where((side == 0) & known & (np.abs(excess) > np.sqrt(variance)), np.sign(excess), side)
    clay_like = (side < 0) & (segments.dt_dw < dt_dw_threshold)
    return flag_where(clay_like, Trait.CLAY_LIKE) | flag_where(side > 0, Trait.SAND_LIKE)
