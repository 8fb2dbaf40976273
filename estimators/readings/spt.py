"""Standard penetration tests laid over a log of strata, as slices. [ours]"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from estimators.readings.boring import Layer


class Drive(NamedTuple):
    """One test."""

    depth_m: float
    """The middle of the drive."""
    end_m: float
    n: float


def slices(strata: Sequence[Layer], drives: Sequence[Drive]) -> Iterator[Layer]:
    """A test reaches halfway to the next in its stratum, or to the stratum's boundary. Both are in order of depth.

    Below the last stratum the soil is unknown.
    """
    logged = strata[-1].bottom_m if strata else 0.0
    if drives and drives[-1].depth_m >= logged:
        strata = [*strata, Layer(logged, max(drives[-1].end_m, drives[-1].depth_m + 0.01))]
    depths = [drive.depth_m for drive in drives]
    for layer in strata:
        own = drives[bisect_left(depths, layer.top_m) : bisect_left(depths, layer.bottom_m)]
        if not own:
            yield layer
            continue
        edges = [layer.top_m, *(round((a.depth_m + b.depth_m) / 2, 7) for a, b in pairwise(own)), layer.bottom_m]
        for drive, (top, bottom) in zip(own, pairwise(edges), strict=True):
            yield layer._replace(top_m=top, bottom_m=bottom, n=drive.n, depth_m=drive.depth_m)
