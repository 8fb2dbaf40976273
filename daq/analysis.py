"""The one calculation that live acquisition, replay and batch work share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from daq import profiles
from daq.options import Method, Options
from daq.sounding import Sounding
from estimators import beta, indices, liquefaction, mlit, sws
from estimators.arrays import Bools, Floats, T
from estimators.boring import Layer
from estimators.energy import Segments
from estimators.indices import Indices, Ranks
from estimators.liquefaction import Assessment, Reason
from estimators.profile import Flag, Profile, stack

_UNUSABLE = Flag.GAP | Flag.IMPLAUSIBLE
_CHUNK = 500  # soundings are padded to the longest in their chunk


@dataclass(frozen=True, eq=False)
class Result:
    """A sounding with everything computed from it. Arrays have one value for each slice."""

    sounding: Sounding
    method: Method
    water_table_m: float
    water_table_assumed: bool
    profile: Profile
    segments: Segments | None
    assessment: Assessment
    indices: Indices
    ranks: Ranks
    """At 200 gal and M 7.5, whatever the method's motion."""

    @cached_property
    def depth_m(self) -> float:
        """The depth reached."""
        return float(self.profile.bottom_m[-1]) if len(self.profile) else self.sounding.start_depth_m

    @property
    def status(self) -> str:
        """``complete``, or ``interrupted`` for any sounding that has not been seen to finish."""
        return "complete" if self.sounding.status == "complete" else "interrupted"

    @property
    def rank(self) -> str | None:
        """The MLIT rank by Dcy."""
        return mlit.rank_name(self.ranks.by_dcy)

    @cached_property
    def beta(self) -> Floats:
        """The factor on horizontal subgrade reaction."""
        na, _ = indices.chart_axes(self.profile, self.assessment, self.method.motion, self.method.standard)
        return beta.beta(na, self.assessment.depth_m, self.assessment.fl)

    @cached_property
    def soils(self) -> list[str | None]:
        """The soil as it was logged or seen, or ``sand`` or ``clay`` by Fc."""
        logged = self.sounding.layers or self.sounding.increments
        names = [row.soil for row in logged] or [""] * len(self.profile)
        if self.sounding.soils_seen:
            spans = zip(self.profile.top_m.tolist(), self.profile.bottom_m.tolist(), names, strict=True)
            layers = [Layer(top, bottom, soil=name) for top, bottom, name in spans]
            names = [layer.soil for layer in profiles.with_entries(self.sounding, layers)]
        unknown = np.isnan(self.profile.fc_pct) | self.flagged(Flag.FC_ASSUMED)
        return [
            name or (None if blank else "clay" if clay else "sand")
            for name, blank, clay in zip(names, unknown, self.profile.clay, strict=True)
        ]

    @cached_property
    def sws(self) -> tuple[Floats, Floats] | None:
        """Wsw in kN and Nsw: as logged for an SWS, the equivalent for an SDS, and None for a boring."""
        if self.sounding.kind == "sws":
            return sws.readings(self.sounding.increments, self.sounding.start_depth_m)
        if self.sounding.kind == "boring":
            return None
        wsw, nsw = sws.equivalent(self.sounding.records)
        missed = self.flagged(Flag.GAP)
        return np.where(missed, np.nan, wsw), np.where(missed, np.nan, nsw)

    @cached_property
    def unmeasured(self) -> list[tuple[float, float]]:
        """Depth ranges above the depth reached for which there is no usable measurement."""
        profile = self.profile
        known = ~(self.assessment.unmeasured | self.flagged(_UNUSABLE))
        tops, bottoms = [0.0, *profile.bottom_m[known].tolist()], [*profile.top_m[known].tolist(), self.depth_m]
        return [(top, bottom) for top, bottom in zip(tops, bottoms, strict=True) if bottom > top + 1e-6]

    def flagged(self, flags: Flag) -> Bools:
        """Which slices have any of ``flags``."""
        return (self.profile.flags & int(flags)) != 0

    def reason(self, index: int) -> str | None:
        """Why a slice has no FL, or None if it has one."""
        reason = Reason(int(self.assessment.reason[index]))
        return None if reason == Reason.ASSESSED else reason.name.lower()


def evaluate(sounding: Sounding, options: Options | None = None) -> Result:
    """Assess one sounding. Raises :class:`~daq.errors.SdsError` if no water table is known."""
    return evaluate_many([sounding], options)[0]


def evaluate_many(soundings: Sequence[Sounding], options: Options | None = None) -> list[Result]:
    """Assess soundings of any kinds in batches. Results come in the order given."""
    options = options or Options()
    groups: dict[Method, list[int]] = {}
    for position, sounding in enumerate(soundings):
        groups.setdefault(options.method(sounding), []).append(position)
    results: dict[int, Result] = {}
    for method, positions in groups.items():
        for start in range(0, len(positions), _CHUNK):
            chunk = positions[start : start + _CHUNK]
            results.update(zip(chunk, _batch([soundings[i] for i in chunk], method, options), strict=True))
    return [results[position] for position in range(len(soundings))]


def _batch(soundings: list[Sounding], method: Method, options: Options) -> list[Result]:
    waters = [options.water_table(sounding) for sounding in soundings]
    built = profiles.build(soundings, method)
    stacked, water = stack([profile for profile, _ in built]), np.array([depth for depth, _ in waters], float)
    by_motion = {}
    for motion in {method.motion, indices.RANK_MOTION}:
        assessment = liquefaction.assess(stacked, water, motion, method.standard, method.unit_weight_kn_m3)
        by_motion[motion] = assessment, indices.indices(stacked, assessment, water, motion, method.standard)
    tables = (*by_motion[method.motion], indices.ranks(*by_motion[indices.RANK_MOTION], water))
    return [
        Result(
            sounding,
            method,
            *waters[i],
            profile,
            segments,
            _row(tables[0], i, len(profile)),
            _row(tables[1], i, len(profile)),
            _row(tables[2], i, 0),
        )
        for i, (sounding, (profile, segments)) in enumerate(zip(soundings, built, strict=True))
    ]


def _row(table: T, index: int, slices: int) -> T:
    """One sounding's part of a batch's table, without the padding."""
    return type(table)(
        *[column[index, :slices] if column.ndim == 2 else column[index] for column in vars(table).values()]
    )
