"""From raw soundings of any kind to profiles."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from daq.options import Method
from daq.sounding import Sounding
from estimators import boring, energy, sds, sws
from estimators.arrays import Floats, concatenate, floats, take
from estimators.energy import Segments
from estimators.profile import CLAY_FC_PCT, Flag, Profile, Trait, flag_where
from estimators.records import SEGMENT_M, Phase


def build(soundings: Sequence[Sounding], method: Method) -> list[tuple[Profile, Segments | None]]:
    """Each sounding's profile, with its segments if it is an SDS. All the SDS records go through in one call."""
    batch = iter(_sds([sounding for sounding in soundings if sounding.kind == "sds"], method))
    built = [next(batch) if sounding.kind == "sds" else (_logged(sounding), None) for sounding in soundings]
    if (energy_pct := method.hammer_energy_pct) is None:
        return built
    return [
        (replace(profile, hammer_pct=np.full(len(profile), energy_pct, float)), segments) for profile, segments in built
    ]


def _sds(soundings: list[Sounding], method: Method) -> list[tuple[Profile, Segments]]:
    if not soundings:
        return []
    owner = np.repeat(np.arange(len(soundings)), [len(sounding.records) for sounding in soundings])
    records = concatenate([sounding.records for sounding in soundings])
    segments = energy.integrate(records, owner, rod_friction=method.rod_friction)[0]
    profile = sds.slices(segments, [sounding.start_depth_m for sounding in soundings], method.coefficients)
    edges = np.searchsorted(segments.sounding, np.arange(len(soundings) + 1)).tolist()
    built = []
    for sounding, start, stop in zip(soundings, edges, edges[1:], strict=False):
        own = take(segments, slice(start, stop))
        built.append((_adjusted(take(profile, slice(start, stop)), own, sounding), own))
    return built


def _adjusted(profile: Profile, segments: Segments, sounding: Sounding) -> Profile:
    """Apply what the records alone do not tell: gaps, the open segment and laboratory results."""
    if not (len(profile) and (sounding.gaps or sounding.lab_fines or sounding.status == "open")):
        return profile
    missed = np.zeros(len(profile), bool)
    for gap in sounding.gaps:
        missed |= (segments.segment >= gap.first_segment) & (segments.segment <= gap.last_segment)
    flags = np.where(missed, int(Flag.GAP), profile.flags)
    if (
        sounding.status == "open"
        and sounding.records.phase[-1] != Phase.FRICTION
        and segments.total_m[-1] < SEGMENT_M - 1e-4
    ):
        flags[-1] |= Flag.PROVISIONAL
    lab = _lab_fines(sounding, profile.top_m, profile.bottom_m)
    tested = ~np.isnan(lab)
    fc = np.where(tested, lab, np.where(missed, np.nan, profile.fc_pct))
    flags = np.where(tested, flags & ~int(Flag.SOIL_DISAGREES), flags) | flag_where(tested, Flag.FC_LAB)
    traits = np.where(tested, profile.traits & ~Trait.FC_ESTIMATED.value, profile.traits)
    n = np.where(missed, np.nan, profile.n)
    return replace(profile, n=n, fc_pct=fc, clay=fc >= CLAY_FC_PCT, flags=flags, traits=traits)


def _logged(sounding: Sounding) -> Profile:
    if sounding.kind == "sws":
        bottoms = floats([row.depth_m for row in sounding.increments])
        lab = _lab_fines(sounding, np.append(sounding.start_depth_m, bottoms)[:-1], bottoms).tolist()
        rows = [row if fc != fc else row._replace(fc_pct=fc) for row, fc in zip(sounding.increments, lab, strict=True)]
        return boring.slices(sws.layers(rows, sounding.start_depth_m))
    lab = _lab_fines(sounding, *floats([layer[:2] for layer in sounding.layers]).reshape(-1, 2).T).tolist()
    return boring.slices(
        [row if fc != fc else row._replace(fc_pct=fc) for row, fc in zip(sounding.layers, lab, strict=True)]
    )


def _lab_fines(sounding: Sounding, top_m: Floats, bottom_m: Floats) -> Floats:
    """The laboratory Fc of each slice, or NaN.

    A test counts where it covers half the slice, or half of it lies there.
    """
    fines = np.full(top_m.shape, np.nan)
    for test in sounding.lab_fines:
        shared = np.minimum(bottom_m, test.bottom_m) - np.maximum(top_m, test.top_m)
        fines[(shared > 0) & (shared >= np.minimum(bottom_m - top_m, test.bottom_m - test.top_m) / 2 - 1e-9)] = (
            test.fc_pct
        )
    return fines
