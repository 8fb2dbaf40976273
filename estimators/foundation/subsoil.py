"""The ground as a foundation meets it: a stack of profiles on one grid of 25 cm cells. The rules are [ours]."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, per_profile
from estimators.foundation import bearing, constants
from estimators.liquefaction.stress import WATER_KN_M3
from estimators.profile import (
    CLAY_FC_PCT,
    DEFAULT_UNIT_WEIGHT_KN_M3,
    FINES_LIMIT_PCT,
    NO_MATERIAL,
    Flag,
    Profile,
    Trait,
)
from estimators.readings import boring, sws

CELL_M, DEEPEST_M = 0.25, 50.0
STONE_M = 0.5
"""A slice thinner than this is no stronger than the stronger of its neighbours: one stone is no stratum."""
FIRM_M = 2.0
_LEAST_SAND_N = 0.5
_LEAST_QU_SHARE = 0.44  # normally consolidated clay has c = 0.22 σ′ [unchecked]
_LEAST_QU_KPA_PER_M = _LEAST_QU_SHARE * (14.0 - WATER_KN_M3)


def behaviours(profile: Profile) -> tuple[Bools, Bools]:
    """Which slices may act as sand, and which as clay. Where it is both, each check takes the worse.

    That is soil of unknown kind, intermediate soil, and an SDS slice whose Fc and torque disagree.
    """
    has, fc = profile.has, profile.fc_pct
    named = has(Trait.INTERMEDIATE) & (has(Flag.FC_ASSUMED) | (fc > FINES_LIMIT_PCT))
    by_torque = np.where(profile.clay, has(Trait.SAND_LIKE), has(Trait.CLAY_LIKE)) | has(Flag.SOIL_DISAGREES)
    disagrees = by_torque & has(Trait.FC_ESTIMATED) & ~has(Trait.SEEN)
    both = named | disagrees | has(NO_MATERIAL) | ((fc > FINES_LIMIT_PCT) & (fc < CLAY_FC_PCT))
    return both | ~profile.clay, both | profile.clay


def _without_stones(profile: Profile, values: Floats) -> Floats:
    beside = np.zeros((*values.shape[:-1], values.shape[-1] + 2))
    beside[..., 1:-1] = np.where(np.isnan(values), 0, values)
    thin = profile.bottom_m - profile.top_m < STONE_M - 1e-6
    return np.where(thin, np.minimum(values, np.maximum(beside[..., :-2], beside[..., 2:])), values)


class Strengths(NamedTuple):
    """For each slice; NaN where it was not tested."""

    n: Floats
    wsw_kn: Floats
    nsw: Floats
    presumed: Bools
    """An untested layer of a boring under the footing, taken to be as weak as the weakest tested."""


def strengths(profile: Profile, wsw_kn: Floats, nsw: Floats, is_boring: Bools, footing_m: float) -> Strengths:
    """N, Wsw and Nsw for design. A boring's Wsw and Nsw come from its N, whatever is given for them."""
    sandy, clayey = behaviours(profile)
    n = np.where(sandy & clayey, profile.lowest_n, profile.n)
    n = np.where(np.isnan(n) & profile.has(Trait.PROVEN_ROCK), boring.ROCK_N, np.minimum(n, constants.N_HELD))
    tested = ~np.isnan(n := _without_stones(profile, n))
    n = np.where(is_boring, bearing.presumed(profile.top_m, profile.bottom_m, n, footing_m), n)
    as_sand, as_clay = sws.from_n(n, False), sws.from_n(n, True)
    converted = [
        np.minimum(np.where(sandy, s, np.inf), np.where(clayey, c, np.inf))
        for s, c in zip(as_sand, as_clay, strict=True)
    ]
    read = [_without_stones(profile, np.where(tested, each, np.nan)) for each in bearing.held(wsw_kn, nsw)]
    load, turns = bearing.held(*np.where(is_boring, converted, read))
    return Strengths(n, load, turns, ~tested & ~np.isnan(n))


class Tests(NamedTuple):
    """Measured constants of each slice, or NaN."""

    qu_kpa: Floats
    modulus_kpa: Floats
    unit_weight_kn_m3: Floats
    yield_kpa: Floats
    compression_ratio: Floats
    """Cc/(1 + e)."""


class Sounded(NamedTuple):
    """A stack of profiles, with what else is known of each slice and each point."""

    profile: Profile
    strengths: Strengths
    tests: Tests
    kind: np.ndarray
    """``sds``, ``sws`` or ``boring``: in a column, or for each slice."""
    fill_is_new: bool | Bools


@dataclass(frozen=True, eq=False)
class Subsoil:
    """Fields have one row for each point and one column for each cell, down to ``fill_m``, which has no columns.

    Ground that was not tested counts as clay with N = 0. Below the hole the last cell's stiffness goes on.
    """

    known: Bools
    """Within the hole, or under its bedrock."""
    tested: Bools
    n: Floats
    wsw_kn: Floats
    nsw: Floats
    sandy: Bools
    qu_kpa: Floats
    """NaN unless it may act as clay."""
    organic: Bools
    unsound: Bools
    """Waste or a void, whose N says nothing of how it will settle."""
    firm: Bools
    """Of a bearing stratum: N ≥ 30 in sand or 20 in clay, and no liquefaction. [source]"""
    unsafe: Bools
    """It liquefies, or is saturated and was not measured."""
    modulus_kpa: Floats
    sigma_eff_kpa: Floats
    fill_kpa: Floats
    """The part of σ′ that new fill above the cell has added."""
    yield_kpa: Floats
    compression_ratio: Floats
    fill_m: Floats
    new_fill_m: Floats
    reached_m: Floats
    ends_firm: Bools
    """The hole ends in 2 m of firm ground, so what lies under it does not matter."""
    ends_stiff: Bools
    """It ends in 2 m with an N of 10, which may be taken to go on."""

    @property
    def edges_m(self) -> Floats:
        return np.arange(0, (self.n.shape[-1] + 0.5) * CELL_M, CELL_M)


def deepest_m(where: Bools) -> Floats:
    """The bottom of the deepest chosen cell in each row; 0 if there is none."""
    return (where * np.arange(CELL_M, (where.shape[-1] + 0.5) * CELL_M, CELL_M)).max(axis=-1, initial=0)


def _holders(profile: Profile, depth_m: Floats) -> Ints:
    """For each profile and depth, the flat index of the last slice with any thickness that begins above it."""
    rows, count = profile.top_m.shape
    offset = np.arange(rows)[:, np.newaxis] * (profile.bottom_m.max() + DEEPEST_M + 1)
    inside = np.minimum(depth_m, per_profile(profile.reached_m) - 1e-6)
    found = np.searchsorted((profile.top_m + offset).ravel(), inside + offset, side="right") - 1
    return np.maximum(found, np.arange(rows)[:, np.newaxis] * count)


def on_grid(ground: Sounded, liquefies: Bools, water_m: Floats, at_worst: bool, buoyant_below_m: Floats) -> Subsoil:
    """Each cell takes the slice at its middle, and is unsafe or organic if any slice that reaches into it is.

    ``water_m`` decides which unmeasured ground is saturated, and ``buoyant_below_m`` the effective stress. At worst,
    nothing is presumed of untested ground, a stuck sensor has measured nothing, and no soil is taken to be light.
    """
    profile, given, tests = ground.profile, ground.strengths, ground.tests
    reached_m = np.minimum(profile.reached_m, DEEPEST_M)
    z = (np.arange(max(int(np.ceil(reached_m.max() / CELL_M - 1e-6)), 1) + 1) + 0.5) * CELL_M
    at, on_bedrock = _holders(profile, z), per_profile(profile.on_bedrock) > 0
    in_hole = z - CELL_M / 2 < per_profile(reached_m) - 1e-6
    logged = (profile.top_m.take(at) <= z) & ((profile.bottom_m.take(at) >= z) | (z > per_profile(reached_m)))

    def touched(where: Bools) -> Bools:
        rows, slices = np.nonzero(where & (profile.bottom_m > profile.top_m))
        if not len(rows):
            return np.zeros_like(in_hole)
        steps = np.zeros((len(at), len(z) + 1), int)
        first, last = profile.top_m[rows, slices] / CELL_M + 1e-6, profile.bottom_m[rows, slices] / CELL_M - 1e-6
        np.add.at(steps, (rows, np.minimum(first.astype(int), len(z))), 1)
        np.add.at(steps, (rows, np.minimum(last.astype(int) + 1, len(z))), -1)
        return (steps.cumsum(axis=-1)[:, :-1] > 0) & in_hole

    doubted = (given.presumed | profile.has(Flag.SENSOR_STUCK)) & at_worst
    tested = logged & ~(np.isnan(given.n) | doubted).take(at)
    n, wsw, nsw = (np.where(tested, each.take(at), 0.0) for each in (given.n, given.wsw_kn, given.nsw))
    sandy, clayey = (each.take(at) | ~tested for each in behaviours(profile))
    by_n = np.maximum(constants.unconfined_strength_kpa(n), np.minimum(_LEAST_QU_KPA_PER_M * z, 12.5))
    by_sws = sws.unconfined_strength_kpa(wsw, nsw)
    qu = np.where(np.broadcast_to(ground.kind == "boring", profile.n.shape).take(at) | ~tested, by_n, by_sws)
    measured = Tests(*(np.where(logged, each.take(at), np.nan) for each in tests))
    qu = np.where(clayey, np.where(np.isnan(measured.qu_kpa), np.maximum(qu, 0.1), measured.qu_kpa), np.nan)
    modulus = np.fmin(100 * qu, np.where(sandy & tested, 1400 * np.maximum(n, _LEAST_SAND_N), np.nan))

    fill = touched(profile.has(Trait.FILL))
    weight = constants.unit_weights_kn_m3(n, ~sandy, fill)
    weight = (
        np.maximum(weight, DEFAULT_UNIT_WEIGHT_KN_M3)
        if at_worst
        else np.where(tested, weight, DEFAULT_UNIT_WEIGHT_KN_M3)
    )
    weight = np.where(np.isnan(measured.unit_weight_kn_m3), weight, measured.unit_weight_kn_m3)
    sigma = (weight.cumsum(axis=-1) - weight / 2) * CELL_M - WATER_KN_M3 * np.maximum(
        z - per_profile(buoyant_below_m), 0
    )
    fill_m = deepest_m(fill)
    new_fill_m = fill_m * ground.fill_is_new
    in_fill = z < per_profile(new_fill_m)

    unsafe = touched(liquefies) | (in_hole & ~logged & (z > per_profile(water_m)))
    firm = tested & ~unsafe & (n >= np.where(sandy, 30, 20))
    return Subsoil(
        known=in_hole | on_bedrock,
        tested=tested,
        n=n,
        wsw_kn=wsw,
        nsw=nsw,
        sandy=sandy,
        qu_kpa=qu,
        organic=touched(profile.has(Trait.ORGANIC)),
        unsound=touched(profile.has(Trait.UNSOUND)),
        firm=firm,
        unsafe=unsafe,
        modulus_kpa=np.where(np.isnan(measured.modulus_kpa), modulus, measured.modulus_kpa),
        sigma_eff_kpa=np.maximum(sigma, 0.1),
        fill_kpa=(weight * in_fill).sum(axis=-1, keepdims=True) * CELL_M * ~in_fill,
        yield_kpa=np.where(np.isnan(measured.yield_kpa), 1.5 * qu, measured.yield_kpa),
        compression_ratio=measured.compression_ratio,
        fill_m=fill_m,
        new_fill_m=new_fill_m,
        reached_m=reached_m,
        ends_firm=profile.on_bedrock | (reached_m - deepest_m(in_hole & ~firm) >= FIRM_M - 1e-6),
        ends_stiff=reached_m - deepest_m(in_hole & (n < 10)) >= FIRM_M - 1e-6,
    )


def allowable_kpa(ground: Subsoil, depth_m: Floats) -> Floats:
    """qa at each depth (columns): the lower of the two formulas, on what is known of the 2 m under it."""
    edges, depths = ground.edges_m, depth_m[:, np.newaxis]
    share = np.maximum(np.minimum(edges[1:], depths + bearing.ZONE_M) - np.maximum(edges[:-1], depths), 0).T
    length = np.maximum(ground.known @ share, 1e-9)
    wsw, nsw = ((each * ground.known) @ share / length for each in (ground.wsw_kn, ground.nsw))
    return np.minimum(bearing.notification_1113_kpa(nsw), bearing.aij_kpa(wsw, nsw)).round(6)


def _pairs(ground: Subsoil, from_m: float, to_m: float) -> Bools:
    """Which pairs of cells, one above the other, are known and lie between two depths."""
    tops = ground.edges_m[:-2]
    return ground.known[:, 1:] & (tops > from_m - CELL_M / 2) & (tops + 2 * CELL_M < to_m + CELL_M / 2)


def weakest_kpa(ground: Subsoil, depth_m: float) -> Floats:
    """The qa of the weakest half metre in the 2 m under a depth, which a mean can hide; infinite if none is known."""
    cells = bearing.aij_kpa(ground.wsw_kn, ground.nsw)
    pairs = np.where(_pairs(ground, depth_m, depth_m + bearing.ZONE_M), (cells[:, 1:] + cells[:, :-1]) / 2, np.inf)
    return pairs.min(axis=-1, initial=np.inf).round(6)


def sinking_m(ground: Subsoil, depth_m: float) -> Floats:
    """Where half a metre under a footing first sinks as Notification 1113 describes; infinite if nowhere."""
    edges = ground.edges_m
    sinks = ground.known & np.logical_or.reduce(
        [
            bearing.sinks(
                edges[:-1], edges[1:], ground.wsw_kn, ground.nsw, depth_m + top_m, depth_m + bottom_m, load_kn
            )
            for top_m, bottom_m, load_kn in ((0, 2, 1.0), (2, 5, 0.5))
        ]
    )
    return np.where(sinks[:, 1:] & sinks[:, :-1], edges[:-2], np.inf).min(axis=-1, initial=np.inf)
