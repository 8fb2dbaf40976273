"""Which points stand on one piece of ground, and at what levels. The rules are [ours]."""

from collections.abc import Sequence

import numpy as np

from daq.sounding import Sounding
from screening.site.positions import _distances_m

STEP_LIMIT_M = 3.0
"""Points whose levels differ by more are not under one footing, so their levels are not used."""
APART_M = 30.0
"""A point this far from all the others, as along a road, shares nothing with them."""


def levels_m(soundings: Sequence[Sounding]) -> list[float] | None:
    """The points' ground levels, if all have one on the same datum and they can be under one house."""
    levels = [level for each in soundings if (level := each.ground_level_m) is not None]
    datums = {each.level_datum for each in soundings} - {""}
    usable = levels and len(levels) == len(soundings) and len(datums) <= 1
    return levels if usable and max(levels) - min(levels) <= STEP_LIMIT_M else None


def drops_m(soundings: Sequence[Sounding]) -> list[float]:
    """How far each point lies under the highest; 0 where the levels cannot be used."""
    levels = levels_m(soundings) or [0.0] * len(soundings)
    return [round(max(levels) - level, 6) for level in levels]


def groups(soundings: Sequence[Sounding]) -> list[list[int]]:
    """The positions of the points that share one ground. A point with no position is taken to be near the others."""
    apart = np.triu(_distances_m(soundings) > APART_M)
    near, left, found = ~(apart | apart.T), np.ones(len(soundings), bool), []
    while left.any():
        group = [int(left.argmax())]
        left[group[0]] = False
        for point in group:  # which grows
            group += (joining := np.flatnonzero(near[point] & left)).tolist()
            left[joining] = False
            if not left.any():
                break
        found.append(sorted(group))
    return found
