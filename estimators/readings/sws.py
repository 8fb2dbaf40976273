"""The Screw Weight Sounding (JIS A 1221), and the SWS equivalent of an SDS segment."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Floats, Ints, floats
from estimators.profile import CLAY_FC_PCT, Profile, Trait, flag_where
from estimators.readings import boring
from estimators.readings.boring import Layer
from estimators.readings.energy import segment_index
from estimators.readings.records import Phase, Records
from estimators.readings.soil import classify

HARD_NSW = 150.0
"""Where Notification 1113 stops counting half-turns. [public]"""
FULL_LOAD_N = 950.0
"""A recorded load from here up is the 1 kN step: 100 kgf is 981 N, and load cells scatter. [ours]"""
LOADS_KN = (0.05, 0.15, 0.25, 0.5, 0.75, 1.0)
"""The steps of the test. The rod is turned only under the last. [public]"""


class Increment(NamedTuple):
    """One row of an SWS log: the increment that ends at ``depth_m``."""

    depth_m: float
    wsw_kn: float
    half_turns: float
    soil: str = ""
    fc_pct: float | None = None


def nominal_kn(load_n: float) -> float:
    """The step that a measured load is nearest to."""
    return min(LOADS_KN, key=lambda step: abs(step * 1000 - load_n))


def n_value(wsw_kn: ArrayLike, nsw: ArrayLike, clay: ArrayLike) -> Floats:
    """N = 2 Wsw + 0.067 Nsw in sand and 3 Wsw + 0.050 Nsw in clay, with Nsw in half-turns per metre. [public]"""
    return np.where(clay, *_by_soil(floats(wsw_kn), floats(nsw)))


def _by_soil(wsw_kn: Floats, nsw: Floats) -> tuple[Floats, Floats]:
    """N in clay, and in sand."""
    return 3 * wsw_kn + 0.050 * nsw, 2 * wsw_kn + 0.067 * nsw


def from_n(n: ArrayLike, clay: ArrayLike) -> tuple[Floats, Floats]:
    """The Wsw and Nsw that would give ``n``: the formulas of :func:`n_value` run backward, for a boring. [ours]"""
    per_kn, per_turn = np.where(clay, 3.0, 2.0), np.where(clay, 0.050, 0.067)
    return np.minimum(floats(n) / per_kn, 1.0), np.maximum(floats(n) - per_kn, 0) / per_turn


def unconfined_strength_kpa(wsw_kn: ArrayLike, nsw: ArrayLike) -> Floats:
    """qu = 45 Wsw + 0.75 Nsw, of clay. [unchecked]"""
    return 45 * floats(wsw_kn) + 0.75 * floats(nsw)


def readings(increments: Sequence[Increment], start_depth_m: float = 0.0) -> tuple[Floats, Floats]:
    """Wsw in kN and Nsw in half-turns per metre, for each increment."""
    depths = floats([start_depth_m, *(row.depth_m for row in increments)])
    turns = floats([row.half_turns for row in increments])
    return floats([row.wsw_kn for row in increments]), turns / (depths[1:] - depths[:-1])


def layers(
    increments: Sequence[Increment], start_depth_m: float = 0.0, read: tuple[Floats, Floats] | None = None
) -> list[Layer]:
    """One slice for each increment. Where the soil is unknown it takes the lower of the two N formulas. [ours]

    ``read`` takes the place of the increments' own :func:`readings`.
    """
    clay, sand = _by_soil(*(read or readings(increments, start_depth_m)))
    by_group, lower = {"sand": sand.tolist(), "clay": clay.tolist()}, np.minimum(clay, sand).tolist()
    found, top = [], start_depth_m
    for i, row in enumerate(increments):
        group: str = classify(row.soil).group
        if row.fc_pct is not None:
            group = "clay" if row.fc_pct >= CLAY_FC_PCT else "sand"
        found.append(Layer(top, row.depth_m, by_group.get(group, lower)[i], None, row.soil, row.fc_pct))
        top = row.depth_m
    return found


def slices(logged: Sequence[Layer], wsw_kn: Floats, nsw: Floats) -> Profile:
    """Make a profile of the :func:`layers` of these :func:`readings`, with what an SWS leaves in doubt.

    Silt may behave as sand, and so have the other formula's N. In gravel the screw rides on stones, and from an Nsw of
    150 it hardly advances: there the formulas do not give N. [ours]
    """
    profile = boring.slices(logged)
    gravel = np.array([classify(layer.soil).gravel for layer in logged], bool)
    return replace(
        profile,
        least_n=np.minimum(*_by_soil(wsw_kn, nsw)),
        traits=profile.traits | flag_where(gravel | (nsw >= HARD_NSW), Trait.BEYOND_SWS),
    )


def equivalent(records: Records, sounding: Ints | None = None) -> tuple[Floats, Floats]:
    """Wsw and Nsw for each segment of an SDS, or of several if ``sounding`` gives each record's. [ours]

    Wsw is its last load. Nsw is the half-turns per metre at 1 kN, run-out included: 0 if it ended under a lighter
    load, and NaN if the rod turned at 1 kN without advancing.
    """
    owner, begins = segment_index(records, np.zeros(len(records), np.int64) if sounding is None else sounding)
    count = int(begins.sum())
    driving = np.flatnonzero(records.phase != Phase.FRICTION)
    last = driving[np.diff(owner[driving], append=-1) != 0]
    load = np.full(count, np.nan)
    load[owner[last]] = records.load_n[last]
    full = driving[records.load_n[driving] >= FULL_LOAD_N]
    turns = np.bincount(owner[full], records.half_turns[full], count)
    metres = np.bincount(owner[full], records.penetration_mm[full], count) / 1000
    nsw = np.where((load < FULL_LOAD_N) | (turns == 0), 0.0, turns / np.where(metres > 0, metres, np.nan))
    return load / 1000, np.where(np.isnan(load), np.nan, nsw)
