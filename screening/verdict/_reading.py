"""The verdict that an engineer would take on a lot's ground, and the measurement that would settle an open one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from daq.assessment import _logs
from daq.assessment.analysis import Result
from estimators.arrays import Bools, concatenate, take
from estimators.liquefaction.indices import RANK_MOTION
from estimators.verdict import damage, study, worst
from estimators.verdict.damage import Judgement, Level, Outlook
from estimators.verdict.doubts import Doubt
from estimators.verdict.study import Step
from estimators.verdict.worst import Conditions
from screening.ground import _model
from screening.ground._model import Ground
from screening.site._landform import Desk
from screening.verdict import _doubts
from screening.verdict._doubts import Profiles

_MINOR_SHARE = 0.2  # a doubt that adds less than this share to PL is not asked about yet


class _Three(NamedTuple):
    """At one motion."""

    taken: worst.Reading
    most: worst.Reading
    least: worst.Reading


class _Place(NamedTuple):
    """Where a point's slices are: ``row`` of the profiles, and ``at`` of the readings at each motion."""

    profiles: Profiles
    row: int
    motions: tuple[_Three, _Three]
    at: int


@dataclass(frozen=True, eq=False)
class Reading:
    """In each judgement, ``measured`` is the taken reading, ``worst`` the most, and ``best_level`` the least."""

    ground: Ground
    points: Sequence[Judgement]
    places: Sequence[_Place]
    complete: bool = True
    """False if a file that could not be read may be a point of the lot."""

    @cached_property
    def lot(self) -> Judgement:
        found = Judgement.of_lot(self.points[i] for i in self.order)
        return found if self.complete else found._replace(worst=_at_least(found.worst, Level.LIKELY))

    @cached_property
    def order(self) -> list[int]:
        """The points, from the worst."""

        def severity(i: int) -> tuple[object, ...]:
            point, own = self.points[i], self.as_measured(i)
            return (-point.level, *(-each for each in own), -point.worst.pl_10m, self.ground.names[i])

        return sorted(range(len(self.points)), key=severity)

    def as_measured(self, point: int) -> tuple[int, int, float]:
        """The level, the rank and PL to 10 m that the standard gives a point's own slices."""
        batch, row = self.ground.results[point].place
        return batch._severities[row]

    def liquefies(self, point: int) -> Bools:
        """Which slices of the point's column do so in the most reading, at the design motion."""
        place = self.places[point]
        return place.motions[0].most.fl[place.at, : len(self.ground.columns[point].point)] <= 1

    @cached_property
    def steps(self) -> dict[int, list[Step]]:
        """By point, what would settle the lot's verdict. One water level serves all, as one sample serves a stratum."""
        found: dict[int, list[Step]] = {}
        asked: set[object] = set()
        deepest_first = sorted(
            self.order, key=lambda i: (-self.points[i].level, -round(self.ground.results[i].depth_m))
        )
        for i in deepest_first if not self.lot.confirmed else ():
            for step in self.steps_at(i) if self.points[i].level > self.lot.best_level else ():
                if (key := self._settles(i, step)) not in asked:
                    asked.add(key)
                    found.setdefault(i, []).append(step)
        return found

    def _settles(self, point: int, step: Step) -> object:
        """What a step would settle for the whole lot."""
        part = next(k for k, each in enumerate(self.ground.parts) if point in each.numbers)
        if step.kind in ("water_level", "sounding") or step.top_m is None or step.bottom_m is None:
            return part, step.kind
        column = self.ground.columns[point]
        at = int(np.searchsorted(column.edges_m, (step.top_m + step.bottom_m) / 2)) - 1
        source, row = int(column.point[at]), int(column.slice[at])
        return next((each for each in self.ground.strata if row in each.slices.get(source, ())), point)

    def steps_at(self, point: int) -> list[Step]:
        """What would settle one point's verdict, in order; nothing if it is decided."""
        if self.points[point].confirmed:
            return []
        profiles, row, motions, index = self.places[point]
        pairs, doubt = [(each.most, each.least) for each in motions], profiles.doubt[row]
        excess, missed = np.maximum(study._excess(pairs, index), 0), doubt == Doubt.UNMEASURED.value
        soil = ~missed & (doubt != Doubt.NONE.value)
        matters = (excess > 0) & (excess @ missed >= _MINOR_SHARE * excess.sum())
        found = [Step("water_level")] * (not profiles.water_known[row])
        if excess @ soil > _MINOR_SHARE * excess.sum():
            doubts = np.broadcast_to(doubt, motions[0].most.fl.shape)
            found.append(study._where_they_differ(pairs, index, doubts, soil))
        if (where := missed & matters).any():
            profile = profiles.taken
            found.append(Step("sounding", float(profile.top_m[row, where][0]), float(profile.bottom_m[row, where][-1])))
        return found


def _at_least(outlook: Outlook, level: Level) -> Outlook:
    """The same with a level that no strength of shaking lessens."""
    return outlook._replace(
        level=max(outlook.level, level.value),
        ranked_level=max(outlook.ranked_level, level.value),
        possible_gal=0.0,
        likely_gal=0.0 if level == Level.LIKELY else outlook.likely_gal,
    )


def _three(profiles: Profiles, rows: list[int], conditions: Conditions) -> _Three:
    whole = len(rows) == len(profiles.water_m)
    taken, most, least = (each if whole else take(each, rows) for each in profiles[1:4])
    waters_m = np.concatenate([profiles.water_m[rows], profiles.highest_water_m[rows]])
    both = worst._read(concatenate([taken, most]), waters_m, conditions)
    read, doubted = take(both, slice(len(rows))), take(both, slice(len(rows), None))
    return _Three(
        read,
        worst._worse(read, doubted, Doubt.NONE.value),
        replace(read, fl=np.where(least.use == taken.use, read.fl, np.nan)),
    )


def read(grounds: Sequence[Ground], complete: Sequence[bool] = ()) -> list[Reading]:
    """For each lot. Each of its results gets its own point's verdict."""
    profiles = _doubts.profiles(grounds)
    methods = [result.method for ground in grounds for result in ground.results]
    desks = [ground.desk for ground in grounds for _result in ground.results]
    found: dict[int, tuple[Judgement, _Place]] = {}
    for rows in _logs.batches(methods):
        method, gal = methods[rows[0]], methods[rows[0]].motion.amax_gal
        conditions = Conditions(method.motion, method.standard, method.unit_weight_kn_m3)
        design = _three(profiles, rows, conditions)
        ranked = (
            design if method.motion == RANK_MOTION else _three(profiles, rows, conditions._replace(motion=RANK_MOTION))
        )
        motions = design, ranked
        least = damage.level_of(design.least, ranked.least) * profiles.water_known[rows]
        both = [concatenate([each.taken, each.most]) for each in motions[: 1 + (ranked is not design)]]
        outlooks = damage.outlooks(both[0], both[-1], gal)
        each = zip(rows, outlooks, outlooks[len(rows) :], least.tolist(), strict=False)
        for index, (row, taken, most, level) in enumerate(each):
            if desks[row].liquefied_before:  # ground that has liquefied does so again
                most = _at_least(most, Level.POSSIBLE)
                if "past_liquefaction" not in desks[row].rejected:
                    taken, level = _at_least(taken, Level.POSSIBLE), max(level, 1)
            found[row] = Judgement(taken, most, level, gal), _Place(profiles, row, motions, index)
    ordered = (found[row] for row in range(len(methods)))
    readings = []
    for ground, whole in zip(grounds, complete or [True] * len(grounds), strict=True):
        points, places = zip(*islice(ordered, len(ground.results)), strict=True)
        readings.append(reading := Reading(ground, points, places, whole))
        for i, result in enumerate(ground.results):
            vars(result).update(verdict=points[i], _steps=partial(reading.steps_at, i), _in_lot=(reading, i))
    return readings


def of_point(result: Result, desk: Desk) -> tuple[Reading, int]:
    """The reading that a result came from, and its place there. One that came from none stands alone."""
    return vars(result._judged or result).get("_in_lot") or (read([_model.of_results([result], desk)])[0], 0)


def each_alone(results: Sequence[Result]) -> list[Result]:
    """Each keeps its own figures, and takes the verdict that it would have as a lot of one point."""
    readings = read(_model.of_each([[each] for each in results], Desk())) if results else []
    for result, reading in zip(results, readings, strict=True):
        vars(result).update(verdict=reading.points[0], _steps=partial(reading.steps_at, 0))
    return list(results)
