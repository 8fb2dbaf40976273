"""The ground of one lot, built once. The verdict, the foundation, the app and the report all read it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from daq.assessment._logs import Log
from daq.assessment.analysis import Result, _assessed
from estimators.arrays import Bools
from estimators.profile import Trait
from screening.ground import _columns, _levels, _loans, _stops, _strata, _water
from screening.ground._columns import Column, Stack
from screening.ground._loans import Loan
from screening.ground._stops import Stop
from screening.ground._strata import Stratum
from screening.site._landform import Desk


class _Part(NamedTuple):
    """Points that share one ground, as nearly always all of a lot's do."""

    numbers: list[int]
    drops_m: list[float]
    strata: list[Stratum] | None
    """None until they are needed."""
    loans: list[Loan]


@dataclass(frozen=True, eq=False)
class Ground:
    """Each list has one item for each point."""

    alone: Sequence[Log]
    """As each was sounded."""
    desk: Desk
    results: Sequence[Result]
    """With the lot's water, and all that is known of each stratum."""
    stops: Sequence[Stop]
    columns: Sequence[Column]
    by_ear: Sequence[Bools]
    parts: Sequence[_Part]

    @cached_property
    def names(self) -> list[str]:
        return [log.sounding.name for log in self.alone]

    @cached_property
    def called(self) -> list[str]:
        """For a sentence, in which a bare number would read as a figure."""
        return [f"No.{name}" if name.isdecimal() else name for name in self.names]

    @cached_property
    def levels_m(self) -> list[float] | None:
        return _levels.levels_m([log.sounding for log in self.alone])

    @cached_property
    def _traced(self) -> tuple[list[Stratum], list[Loan]]:
        """Those of all the parts, with the lot's own numbers for points and strata."""
        strata: list[Stratum] = []
        loans: list[Loan] = []
        for numbers, drops_m, traced, lent in self.parts:
            logs = [self.alone[i] for i in numbers]
            for loan in lent:
                source = None if loan.source is None else numbers[loan.source]
                points = tuple(numbers[i] for i in loan.points)
                loans.append(loan._replace(stratum=loan.stratum + len(strata), source=source, points=points))
            for each in traced or _strata.trace(logs, list(map(_strata.as_logged, logs)), drops_m):
                strata.append(replace(each, slices={numbers[i]: rows for i, rows in sorted(each.slices.items())}))
        return strata, loans

    @property
    def strata(self) -> list[Stratum]:
        return self._traced[0]

    @property
    def loans(self) -> list[Loan]:
        return self._traced[1] if any(part.loans for part in self.parts) else []

    @cached_property
    def water_queries(self) -> list[_water.Query]:
        found = (_water.query([self.alone[i] for i in part.numbers], part.drops_m) for part in self.parts)
        return list(filter(None, found))

    @property
    def known_m(self) -> float:
        """How deep the ground is known under every point."""
        return min(column.known_m for column in self.columns)


def alone(result: Result) -> Log:
    """A point as it was sounded, whether or not ``result`` comes from a ground model."""
    return vars(result).get("_alone") or result._log


def build(lots: Sequence[tuple[Sequence[Log], Desk]]) -> list[Ground]:
    """The ground of each lot. All their points are assessed in one batch."""
    drafts = [_draft(*lot) for lot in lots]
    results = iter(_assessed([log for logs, _ground in drafts for log in logs]))
    grounds = [replace(ground, results=list(islice(results, len(logs)))) for logs, ground in drafts]
    for ground in grounds:
        for result, log in zip(ground.results, ground.alone, strict=True):
            vars(result)["_alone"] = log
    return grounds


def of_results(results: Sequence[Result], desk: Desk) -> Ground:
    return of_each([results], desk)[0]


def of_each(lots: Sequence[Sequence[Result]], desk: Desk) -> list[Ground]:
    """As :func:`build`, from results already to hand."""
    grounds = build([(list(map(alone, results)), desk) for results in lots])
    for ground, results in zip(grounds, lots, strict=True):
        for new, old in zip(ground.results, results, strict=True):
            vars(new)["_identity"] = old._identity
    return grounds


def _draft(given: Sequence[Log], desk: Desk) -> tuple[list[Log], Ground]:
    """The logs to assess, and the ground less its results."""
    if desk.made_up and not any(log.profile.has(Trait.FILL).any() for log in given):
        desk = desk._replace(fill_unplaced=True)
    points: dict[int, tuple[Log, Stop, Column, Bools]] = {}
    parts = []
    for numbers in _levels.groups([log.sounding for log in given]):
        logs = [given[i] for i in numbers]
        drops_m = _levels.drops_m([log.sounding for log in logs])
        if _loans.has_any_to_lend(logs, desk):
            logged = list(map(_strata.as_logged, logs))
            strata = _strata.trace(logs, logged, drops_m)
            logs, loans, by_ear = _loans.lend(logs, logged, strata, drops_m, desk)
            parts.append(_Part(numbers, drops_m, strata, loans))
        else:
            by_ear = list(map(_loans.by_ear_alone, logs))
            parts.append(_Part(numbers, drops_m, None, []))
        waters = _water.shared(logs, drops_m, desk.upland)
        logs = [
            log._replace(water=_water.allowed(log, water, desk.rejected))
            for log, water in zip(logs, waters, strict=True)
        ]
        stops, columns = [], []
        apart = "deeper_point" in desk.rejected
        for own in [slice(i, i + 1) for i in range(len(logs))] if apart else [slice(None)]:
            stops += _stops.stops(logs[own], drops_m[own], desk)
            columns += _columns.columns(logs[own], stops[own], drops_m[own], numbers[own])
        points.update(zip(numbers, zip(logs, stops, columns, by_ear, strict=True), strict=True))
    logs, stops, columns, by_ear = map(list, zip(*(points[i] for i in range(len(given))), strict=True))
    return logs, Ground(given, desk, (), stops, columns, by_ear, parts)


def stacked(grounds: Sequence[Ground], columns: Sequence[Column] = ()) -> Stack:
    """The columns of all these lots, a row for each point; or others made of the same slices."""
    firsts: list[int] = []
    for ground in grounds:
        firsts += [len(firsts)] * len(ground.results)
    profiles = [result.profile for ground in grounds for result in ground.results]
    return _columns.stacked(profiles, columns or [column for ground in grounds for column in ground.columns], firsts)
