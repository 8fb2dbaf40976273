"""From raw soundings of any kind to profiles."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from daq.assessment import sws_sheet
from daq.assessment.options import Method
from daq.sounding import Entry, Sounding
from estimators.arrays import concatenate, take
from estimators.profile import Flag, Profile, Use, flag_where
from estimators.readings import boring, energy, sds, sws
from estimators.readings.boring import Layer
from estimators.readings.energy import Segments
from estimators.readings.records import SEGMENT_M, Phase
from estimators.readings.soil import classify

_STUB_M = 0.2
_ENTERED = ("soil", "fc_pct", "plasticity_index", "clay_pct")


def build(soundings: Sequence[Sounding], method: Method) -> list[tuple[Profile, Segments | None]]:
    """Each sounding's profile, with its segments if it is an SDS. All the SDS records go through in one call."""
    batch = iter(_sds([sounding for sounding in soundings if sounding.kind == "sds"], method))
    built: list[tuple[Profile, Segments | None]] = [
        next(batch) if sounding.kind == "sds" else (_logged(sounding), None) for sounding in soundings
    ]
    built = [(_graded(profile, each), segments) for each, (profile, segments) in zip(soundings, built, strict=True)]
    if (energy_pct := method.hammer_energy_pct) is None:
        return built
    return [
        (replace(profile, hammer_pct=np.full(len(profile), energy_pct, float)), segments) for profile, segments in built
    ]


def _graded(profile: Profile, sounding: Sounding) -> Profile:
    """The profile with the laboratory's D50, which counts for the slices that any other entry would."""
    if not (tests := [test for test in sounding.lab_tests if test.d50_mm is not None]):
        return profile
    sizes, spans = profile.d50_mm.copy(), list(zip(profile.top_m.tolist(), profile.bottom_m.tolist(), strict=True))
    for test in tests:
        sizes[np.array([sws_sheet.covers(test, *span) for span in spans], bool)] = test.d50_mm
    return replace(profile, d50_mm=sizes)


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
        built.append((_adjusted(_with_stub(take(profile, slice(start, stop)), sounding), own, sounding), own))
    return built


def _with_stub(profile: Profile, sounding: Sounding) -> Profile:
    """A segment that the operator broke off had only the light loads, under which clay reads as sand. [ours]"""
    if sounding.end_reason != "target_depth" or len(profile) < 2 or profile.has(Flag.NO_PENETRATION)[-1]:
        return profile
    if profile.bottom_m[-1] - profile.top_m[-1] >= _STUB_M or np.isnan(profile.fc_pct[-2:]).any():
        return profile
    above = np.minimum(np.arange(len(profile)), len(profile) - 2)
    flags = np.append(profile.flags[:-1], profile.flags[-1] & ~Flag.SOIL_DISAGREES.value)
    soil = {name: getattr(profile, name)[above] for name in ("fc_pct", "clay", "traits")}
    return replace(profile, flags=flags, **soil)


def _adjusted(profile: Profile, segments: Segments, sounding: Sounding) -> Profile:
    """Apply what the records alone do not tell: gaps, the open segment, and what was entered for a depth range."""
    if not (len(profile) and (sounding.gaps or _has_entries(sounding) or sounding.status == "open")):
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
    profile = replace(
        profile,
        n=np.where(missed, np.nan, profile.n),
        fc_pct=np.where(missed, np.nan, profile.fc_pct),
        clay=profile.clay & ~missed,
        flags=flags,
        traits=np.where(missed, 0, profile.traits),
    )
    if not _has_entries(sounding):
        return profile
    blank = list(map(Layer, profile.top_m.tolist(), profile.bottom_m.tolist()))
    return sds.with_log(profile, with_entries(sounding, blank))


def _logged(sounding: Sounding) -> Profile:
    if sounding.kind != "sws":
        return boring.slices(with_entries(sounding, sounding.layers))
    rows, start_m = sounding.increments, sounding.start_depth_m
    marks, named = sws_sheet._marks(sounding)
    read = sws_sheet.readings(sounding, marks)
    layers = sws.layers(rows, start_m, read)
    if _has_entries(sounding):  # the soil picks the formula for N
        layers = with_entries(sounding, layers)
        known = [row._replace(soil=own.soil, fc_pct=own.fc_pct) for row, own in zip(rows, layers, strict=True)]
        layers = [own._replace(n=new.n) for own, new in zip(layers, sws.layers(known, start_m, read), strict=True)]
        carried = sws_sheet.carried_soils(sounding, sws_sheet.spans(sounding))
        marks |= flag_where([bool(soil) for soil in carried], Flag.SOIL_CARRIED)
    profile = sws.slices(layers, *read)
    if named.any():
        profile = replace(profile, traits=profile.traits | named)
    if not marks.any():
        return profile
    unmeasured = np.isnan(read[0])
    return replace(
        profile,
        fc_pct=np.where(unmeasured, np.nan, profile.fc_pct),
        clay=profile.clay & ~unmeasured,
        use=np.where(unmeasured, Use.BY_FINES.value, profile.use),
        flags=np.where(unmeasured, 0, profile.flags) | marks,
        traits=np.where(unmeasured, 0, profile.traits),
    )


def _has_entries(sounding: Sounding) -> bool:
    return bool(sounding.lab_fines or sounding.soils_seen or sounding.lab_tests)


def with_entries(sounding: Sounding, layers: Sequence[Layer]) -> list[Layer]:
    """The layers with the soils seen and the laboratory results that were entered for their depths.

    An entry counts where it covers half the layer, or half of it lies there. Made ground stays fill whatever soil
    is seen in it.
    """
    carried = sws_sheet.carried_soils(sounding, [(layer.top_m, layer.bottom_m) for layer in layers])
    found = [layer._replace(soil=soil) if soil else layer for layer, soil in zip(layers, carried, strict=True)]
    entries: tuple[Entry, ...] = (*sounding.soils_seen, *sounding.lab_fines, *sounding.lab_tests)
    for entry in entries:
        values = {name: value for name, value in entry._asdict().items() if name in _ENTERED and value is not None}
        for i, layer in enumerate(found):
            if sws_sheet.covers(entry, layer.top_m, layer.bottom_m):
                made = "soil" in values and layer.fill is None and classify(layer.soil).fill
                found[i] = layer._replace(**values, fill=made or layer.fill)
    return found
