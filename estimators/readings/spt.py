"""Standard penetration tests laid over a log of strata, as slices. [ours]"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from estimators.readings.boring import Layer

_JUST_UNDER_M = 0.5


class Drive(NamedTuple):
    """One test."""

    depth_m: float
    """The middle of the drive."""
    end_m: float
    n: float
    """NaN if it could not be read; its slice is then unmeasured."""


def slices(strata: Sequence[Layer], drives: Sequence[Drive]) -> Iterator[Layer]:
    """A test reaches halfway to the next in its stratum, or to the stratum's boundary. Both are in order of depth.

    Drillers end a log at the depth drilled and then make a last test, so the last stratum goes on through a test that
    starts within 0.5 m of its bottom. Below that the soil is unknown.
    """
    logged = strata[-1].bottom_m if strata else 0.0
    last = [d for d in drives if d.depth_m >= logged and 2 * d.depth_m - d.end_m <= logged + _JUST_UNDER_M + 1e-9]
    if strata and last:
        logged = max(last[-1].end_m, last[-1].depth_m + 0.01)
        strata = [*strata[:-1], strata[-1]._replace(bottom_m=logged)]
    if drives and drives[-1].depth_m >= logged:
        strata = [*strata, Layer(logged, max(drives[-1].end_m, drives[-1].depth_m + 0.01))]
    depths = [drive.depth_m for drive in drives]
    for layer in strata:
        own = drives[bisect_left(depths, layer.top_m) : bisect_left(depths, layer.bottom_m)]
        if not own:
            yield layer
            continue
        edges = [layer.top_m, *(round((a.depth_m + b.depth_m) / 2, 7) for a, b in pairwise(own)), layer.bottom_m]
        logged_as = layer[4:]
        for (depth, _end, n), top, bottom in zip(own, edges, edges[1:], strict=False):
            yield (
                Layer(top, bottom, None, None, *logged_as)
                if math.isnan(n)
                else Layer(top, bottom, n, depth, *logged_as)
            )
