"""The lot's strata as a reader is shown them: with every correction, and without thin seams. [ours]"""

from collections import Counter
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from estimators.readings.soil import classify
from screening.ground import _strata
from screening.ground._layers import THINNEST_M
from screening.ground._model import Ground


class Run(NamedTuple):
    """A stratum at one point."""

    point: int
    top_m: float
    bottom_m: float
    rows: list[int]


class Shown(NamedTuple):
    name: str
    """As logged, seen or corrected; else its kind. Blank if nothing tells."""
    runs: list[Run]
    n: float
    """The mean of its slices."""

    @property
    def points(self) -> list[int]:
        return sorted({run.point for run in self.runs})

    def span_m(self, point: int) -> tuple[float, float]:
        own = [run for run in self.runs if run.point == point]
        return own[0].top_m, own[-1].bottom_m

    @property
    def mean_span_m(self) -> tuple[float, float]:
        tops, bottoms = zip(*map(self.span_m, self.points), strict=True)
        return fmean(tops), fmean(bottoms)


def outline(ground: Ground) -> list[Shown]:
    """From the top down. A stratum that is under half a metre everywhere goes with the one above, unless it is the
    first or the last of a hole, or organic.
    """
    found = []
    for numbers, drops_m, *_traced in ground.parts:
        results = [ground.results[i] for i in numbers]
        logs, names = [each._log for each in results], [[name or "" for name in each.soils] for each in results]
        strata = _strata.trace(
            logs, [_strata.Logged(r.profile, own) for r, own in zip(results, names, strict=True)], drops_m
        )
        member = [each.tolist() for each in _strata.membership(strata, logs)]
        spans = [
            list(zip(each.profile.top_m.tolist(), each.profile.bottom_m.tolist(), strict=True)) for each in results
        ]
        kept = {
            number
            for own, edges in zip(member, spans, strict=True)
            for number, rows in _grouped(own)
            if edges[rows[-1]][1] - edges[rows[0]][0] >= THINNEST_M - 1e-6
            or rows[0] == 0
            or rows[-1] == len(own) - 1
            or strata[number].soil.kind == "organic"
        } | {_strata.NONE}
        runs: dict[int, list[Run]] = {}
        for k, (own, edges) in enumerate(zip(member, spans, strict=True)):
            for i in range(1, len(own)):
                own[i] = own[i] if own[i] in kept or own[i - 1] == _strata.NONE else own[i - 1]
            for number, rows in _grouped(own):
                runs.setdefault(number, []).append(Run(k, edges[rows[0]][0], edges[rows[-1]][1], rows))
        runs.pop(_strata.NONE, None)
        for own_runs in runs.values():
            slices = [(run.point, i) for run in own_runs for i in run.rows]
            told = Counter(names[k][i] for k, i in slices if classify(names[k][i]).kind != "unknown")
            n = fmean(float(results[k].profile.n[i]) for k, i in slices)
            placed = [run._replace(point=numbers[run.point]) for run in own_runs]
            found.append(Shown(max(sorted(told), key=told.__getitem__, default=""), placed, n))
    return sorted(found, key=lambda each: (sum(each.mean_span_m), each.n))


def _grouped(values: list[int]) -> list[tuple[int, list[int]]]:
    return [(value, list(rows)) for value, rows in groupby(range(len(values)), values.__getitem__)]


def self_sinking(ground: Ground, point: int) -> list[tuple[float, float, float]]:
    """The top, the bottom and the load of each row in which an SWS sank without turning."""
    result = ground.results[point]
    if result.sounding.kind != "sws" or not result.sws:
        return []
    rows = zip(
        result.profile.top_m.tolist(),
        result.profile.bottom_m.tolist(),
        *(each.tolist() for each in result.sws),
        strict=True,
    )
    return [(top_m, bottom_m, wsw_kn) for top_m, bottom_m, wsw_kn, nsw in rows if nsw == 0]
