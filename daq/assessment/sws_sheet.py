"""An SWS's increments as its remarks, its gaps and the soils seen make them read."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import or_

import numpy as np

from daq.sounding import Entry, SoilSeen, Sounding
from estimators.arrays import Floats, Ints
from estimators.profile import Flag
from estimators.readings import sws
from estimators.readings.records import SEGMENT_M
from estimators.readings.remarks import HARD, Meaning, ground_named, meaning

UNMEASURED = Flag.GAP | Flag.DUG
_Span = tuple[float, float]


def covers(entry: Entry, top_m: float, bottom_m: float) -> bool:
    """An entry counts where it covers half the slice, or half of it lies there."""
    shared = min(bottom_m, entry.bottom_m) - max(top_m, entry.top_m)
    return shared > 0 and shared >= min(bottom_m - top_m, entry.bottom_m - entry.top_m) / 2 - 1e-9


def spans(sounding: Sounding) -> list[_Span]:
    """The top and the bottom of each increment."""
    depths = [row.depth_m for row in sounding.increments]
    return list(zip([sounding.start_depth_m, *depths], depths, strict=False))


def remarks(sounding: Sounding, slices: Sequence[_Span]) -> list[list[str]]:
    """The texts that stand for each slice, each once, in the order entered."""
    found: list[list[str]] = [[] for _span in slices]
    tops, bottoms = [span[0] for span in slices], [span[1] for span in slices]
    for remark in sounding.remarks:
        withdrawn = meaning(remark.text) == Meaning.WITHDRAWN
        for i in range(bisect_right(bottoms, remark.top_m), bisect_left(tops, remark.bottom_m)):
            if not covers(remark, tops[i], bottoms[i]):
                continue
            if withdrawn:
                found[i].clear()
            elif remark.text not in found[i]:
                found[i].append(remark.text)
    return found


@lru_cache(maxsize=1024)
def _meant(texts: tuple[str, ...]) -> tuple[int, int]:
    """The flag and the traits."""
    meant = reduce(or_, map(meaning, texts), Meaning(0))
    flag = Flag.DUG.value if meant & Meaning.DUG else Flag.HAMMERED.value * bool(meant & HARD)
    return flag, reduce(or_, map(int, map(ground_named, texts)), 0)


def flags(sounding: Sounding) -> Ints:
    """For each increment: whether it was missed, dug, or hammered or spinning. The first that holds counts."""
    return _marks(sounding)[0]


def traits(sounding: Sounding) -> Ints:
    """For each increment, the peat, fill, waste or void that its remarks speak of."""
    return _marks(sounding)[1]


def _marks(sounding: Sounding) -> tuple[Ints, Ints]:
    """The :func:`flags` and the :func:`traits`."""
    found, named = np.zeros((2, len(sounding.increments)), np.int64)
    if not (sounding.gaps or sounding.remarks):
        return found, named
    slices, start_m = spans(sounding), sounding.start_depth_m
    missed = [
        (start_m + (g.first_segment - 1) * SEGMENT_M, start_m + g.last_segment * SEGMENT_M) for g in sounding.gaps
    ]
    for i, ((top_m, bottom_m), texts) in enumerate(zip(slices, remarks(sounding, slices), strict=True)):
        if texts:
            found[i], named[i] = _meant(tuple(texts))
        if missed and any(min(bottom_m, end_m) - max(top_m, begin_m) > 1e-6 for begin_m, end_m in missed):
            found[i] = Flag.GAP
    return found, named


def readings(sounding: Sounding, marks: Ints) -> tuple[Floats, Floats]:
    """Wsw and Nsw, given the :func:`flags`: NaN if unmeasured, and hard ground if hammered or spinning. [ours]"""
    wsw, nsw = sws.readings(sounding.increments, sounding.start_depth_m)
    if not (marks & (UNMEASURED.value | Flag.HAMMERED.value)).any():
        return wsw, nsw
    hard, unmeasured = (marks & Flag.HAMMERED.value) != 0, (marks & UNMEASURED.value) != 0
    wsw, nsw = np.where(hard, 1.0, wsw), np.where(hard, np.maximum(nsw, sws.HARD_NSW), nsw)
    return np.where(unmeasured, np.nan, wsw), np.where(unmeasured, np.nan, nsw)


def carried_soils(sounding: Sounding, slices: Sequence[_Span]) -> list[str]:
    """For each slice whose soil was not noted, the one that is assumed; otherwise "".

    At the rig a soil is noted for one increment, and holds until another is. A longer range says where it ends.
    """
    found, held = [""] * len(slices), ""
    if sounding.kind != "sws" or sounding.controller_id is None or not sounding.soils_seen:
        return found
    logged = [row.soil for row in sounding.increments]
    for i, span in enumerate(slices):
        seen: list[SoilSeen] = [entry for entry in sounding.soils_seen if covers(entry, *span)]
        if any(logged[i : i + 1]):
            held = ""
        elif not seen:
            found[i] = held
        if keyed := [entry.soil for entry in seen if entry.bottom_m - entry.top_m <= SEGMENT_M + 1e-6]:
            held = keyed[-1]
    return found
