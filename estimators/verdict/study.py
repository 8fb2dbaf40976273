"""A stack of profiles as measured, at worst and at best, and what would close the distance between them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, concatenate
from estimators.liquefaction import indices, mlit, pl, triggering
from estimators.liquefaction.indices import RANK_MOTION, Indices, Ranks
from estimators.liquefaction.standards import Motion
from estimators.liquefaction.triggering import Assessment
from estimators.profile import Profile
from estimators.verdict import damage, doubts, worst
from estimators.verdict.damage import Judgement
from estimators.verdict.doubts import Doubt
from estimators.verdict.worst import Conditions, Reading

SAMPLE_M, WHOLE_RUN_M = 1.0, 2.0
"""A sample is asked for over 1 m, or over all of a layer in doubt up to 2 m thick. [ours]"""
Kind = Literal[
    "fines_test", "plasticity_test", "grading_test", "cyclic_test", "boring", "review", "sounding", "water_level"
]
_SETTLED_BY: dict[int, Kind] = {
    Doubt.PLASTICITY_UNKNOWN: "plasticity_test",
    Doubt.FILL_UNCHECKED: "plasticity_test",
    Doubt.D50_UNKNOWN: "grading_test",
    Doubt.LOW_PLASTICITY: "cyclic_test",
    Doubt.UNPROVEN_ROCK: "boring",
    Doubt.BEYOND_SWS: "boring",
    Doubt.EXCLUDED: "review",
}


class Step(NamedTuple):
    """A measurement toward settling a verdict."""

    kind: Kind
    top_m: float | None = None
    bottom_m: float | None = None
    layer_top_m: float | None = None
    """The whole layer that a sample there stands for."""
    layer_bottom_m: float | None = None


class Readings(NamedTuple):
    """From the standard's own reading to the worst, with one more kind of doubt in each; and the best."""

    measured: Reading
    soil: Reading
    """With the doubts about the soil."""
    unmeasured: Reading
    """With unmeasured ground too."""
    worst: Reading
    """With any water level too."""
    best: Reading


class Study:
    """Each part is computed for the whole stack when it is first asked for.

    ``highest_water_m`` is as high as each water table could stand: 0 if it is assumed, and NaN if it is known.
    """

    def __init__(self, profile: Profile, water_m: Floats, highest_water_m: Floats, conditions: Conditions) -> None:
        self.profile, self.water_m, self.highest_water_m = profile, water_m, highest_water_m
        self.conditions = conditions
        self._assessed: dict[Motion, tuple[Assessment, Indices]] = {}
        self._as_measured: dict[Motion, Reading] = {}

    def at(self, motion: Motion) -> tuple[Assessment, Indices]:
        """The standard's own results."""
        if motion not in self._assessed:
            found = triggering.assess(self.profile, self.water_m, *self.conditions._replace(motion=motion))
            surface = indices.indices(self.profile, found, self.water_m, motion, self.conditions.standard)
            self._assessed[motion] = found, surface
        return self._assessed[motion]

    def _measured(self, motion: Motion) -> Reading:
        if motion not in self._as_measured:
            found, surface = self.at(motion)
            self._as_measured[motion] = worst.as_measured(self.profile, found, surface.strain_pct, self.water_m)
        return self._as_measured[motion]

    @cached_property
    def _severities(self) -> list[tuple[int, int, float]]:
        """The level, the rank and PL to 10 m as measured, which need no worst case."""
        return damage._severities(self._measured(self.conditions.motion), self._measured(RANK_MOTION))

    @cached_property
    def _assessed_at_worst(self) -> Bools:
        """The slices that a doubt about the soil brings in, whatever their fines."""
        return doubts._brought_in(self.profile, doubts.of_soil(self.profile))

    def _readings(self, motion: Motion) -> Readings:
        profile, water_m, highest_m = self.profile, self.water_m, self.highest_water_m
        conditions, measured = self.conditions._replace(motion=motion), self._measured(motion)
        soil = worst.with_soil_doubts(profile, measured, water_m, conditions)
        wettest = worst.with_any_water(profile, soil, highest_m, conditions)
        unmeasured = worst.with_unmeasured(profile, soil, water_m)
        return Readings(
            measured=measured,
            soil=soil,
            unmeasured=unmeasured,
            worst=unmeasured
            if wettest is soil
            else worst.with_unmeasured(profile, wettest, np.fmin(highest_m, water_m)),
            best=worst.at_best(profile, measured),
        )

    @cached_property
    def readings(self) -> Readings:
        """At the design motion."""
        return self._readings(self.conditions.motion)

    @cached_property
    def _ranked(self) -> Readings:
        return self.readings if self.conditions.motion == RANK_MOTION else self._readings(RANK_MOTION)

    @cached_property
    def judgements(self) -> list[Judgement]:
        """One for each profile."""
        design, ranked, gal = self.readings, self._ranked, self.conditions.motion.amax_gal
        both = concatenate([design.measured, design.worst])
        outlooks = damage.outlooks(
            both, both if ranked is design else concatenate([ranked.measured, ranked.worst]), gal
        )
        best = damage.level_of(design.best, ranked.best).tolist()
        return [Judgement(*each, gal) for each in zip(outlooks, outlooks[len(best) :], best, strict=False)]

    @cached_property
    def ranks(self) -> Ranks:
        found = indices.ranks(*self.at(RANK_MOTION), self.water_m)
        return replace(found, worst=np.array([each.worst.rank for each in self.judgements]))

    @cached_property
    def fl_worst(self) -> Floats:
        """NaN where a slice cannot liquefy, and 0 where it was not measured."""
        return np.where(self.readings.worst.unmeasured, 0.0, self.readings.worst.fl)

    @cached_property
    def doubt(self) -> Ints:
        """The :class:`Doubt` behind each ``fl_worst``; or, where the standard liquefies a slice, any that it does."""
        measured, best = self.readings.measured, self.readings.best
        return np.where((measured.fl <= 1) & (best.doubt != Doubt.NONE.value), best.doubt, self.readings.worst.doubt)

    @cached_property
    def _levels_between(self) -> list[list[int]]:
        design, ranked = self.readings, self._ranked
        return np.column_stack(
            [damage.level_of(design.soil, ranked.soil), damage.level_of(design.unmeasured, ranked.unmeasured)]
        ).tolist()

    def steps(self, row: int, known_level: int = 0) -> list[Step]:
        """What would settle one profile's verdict, in order; nothing if it is confirmed.

        ``known_level`` is what other points of the lot have measured. A doubt that cannot exceed it does not matter.
        """
        judgement, (soil, unmeasured) = self.judgements[row], self._levels_between[row]
        measured, found = max(judgement.measured.level, known_level), []
        if soil > measured:
            found.append(self._sample(row, "soil", "measured"))
        if judgement.worst.level > max(unmeasured, measured):
            found.append(Step("water_level"))
        if unmeasured > max(soil, measured):
            reading = self.readings.unmeasured
            found.append(Step("sounding", float(reading.known_to_m[row]), float(reading.unknown_to_m[row])))
        if not found and judgement.best_level < judgement.measured.level == measured:
            found.append(self._sample(row, "measured", "best"))
        return found

    def deepest_step(self, row: int) -> Step | None:
        """What would clear the deepest measured slice that liquefies only at worst, which a tip must otherwise pass."""
        worst = self.readings.worst
        doubted = np.flatnonzero((worst.fl[row] <= 1) & ~(self.readings.measured.fl[row] <= 1) & ~worst.unmeasured[row])
        if not len(doubted):
            return None
        run = doubted[doubted[-1] - doubted == np.arange(len(doubted))[::-1]]
        first, last = float(worst.wet_top_m[row, run[0]]), float(worst.bottom_m[row, run[-1]])
        doubt = int(worst.doubt[row, run[-1]])
        if doubt == Doubt.WATER_TABLE:
            return Step("water_level")
        return Step(_SETTLED_BY.get(doubt, "fines_test"), max(first, last - SAMPLE_M), last, first, last)

    def _sample(self, row: int, worse: str, better: str) -> Step:
        pairs = [(getattr(readings, worse), getattr(readings, better)) for readings in (self.readings, self._ranked)]
        return _where_they_differ(pairs, row, getattr(self.readings, "best" if better == "best" else worse).doubt)


def _excess(pairs: Sequence[tuple[Reading, Reading]], row: int) -> Floats:
    """How much more each slice adds to PL in the first reading of each pair than in the second."""
    return sum(  # type: ignore[return-value]
        sign * np.fmax(1 + 1e-3 - reading.fl[row], 0) * (reading.weight_10m[row] + reading.weight_20m[row] + 1e-3)
        for pair in pairs
        for sign, reading in zip((1, -1), pair, strict=True)
    )


def _where_they_differ(
    pairs: Sequence[tuple[Reading, Reading]], row: int, named: Ints, among: Bools | bool = True
) -> Step:
    """The layer that adds most to PL in the worse reading, and the metre of it that does. There is a pair of a worse
    and a better reading for each motion, the design motion first.
    """
    reading = pairs[0][0]
    top_m, bottom_m = reading.wet_top_m[row], reading.bottom_m[row]
    stuck = reading.unmeasured[row] * (reading.doubt[row] != 0) * pl.weight_integral(top_m, bottom_m, 20)
    excess = (_excess(pairs, row) + stuck) * among
    if not (excess > 1e-9).any():  # only the crust is in doubt: clay with no N may be soft
        return Step("sounding", float(reading.soft_from_m[row]), float(reading.soft_from_m[row]) + SAMPLE_M)
    excess *= 1 + (top_m <= mlit.THIN_CRUST_M)  # there, one metre can decide the rank
    layer = np.cumsum(excess <= 1e-9)
    inside = np.flatnonzero((layer == np.bincount(layer, excess).argmax()) & (excess > 1e-9))
    first, last = float(top_m[inside[0]]), float(bottom_m[inside[-1]])
    top, bottom = first, last
    if last - first > WHOLE_RUN_M + 1e-6:
        starts = np.minimum(top_m[inside], last - SAMPLE_M)
        shared = np.minimum(bottom_m[inside], starts[:, None] + SAMPLE_M) - np.maximum(top_m[inside], starts[:, None])
        top = float(starts[(shared.clip(0) @ (excess[inside] / (bottom_m - top_m)[inside])).round(6).argmax()])
        bottom = top + SAMPLE_M
    doubt = named[row, inside[excess[inside].argmax()]]
    return Step(_SETTLED_BY.get(int(doubt), "fines_test"), top, bottom, first, last)
