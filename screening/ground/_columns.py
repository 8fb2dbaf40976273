"""The ground under each point, whole: its own slices, its neighbours' where it has none, and what is presumed below.

The rules are [ours].
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from daq.assessment._logs import Log
from estimators.arrays import Bools, Floats, Ints, concatenate, floats
from estimators.foundation.constants import N_HELD
from estimators.liquefaction.triggering import DEPTH_LIMIT_M
from estimators.profile import Flag, Profile, Trait, Use
from estimators.readings import sws
from screening.ground._layers import STEP, strengths
from screening.ground._stops import REFUSAL_N, End, Stop, last_metre

PLACED, UNMEASURED, FIRM = -3, -2, -1
"""In place of a point: fill still to be placed, a slice that none measured, and the ground presumed under refusal."""
PLACED_NSW = 20.0
"""Fill that is not yet there is presumed loose: sand that takes this many half-turns a metre."""
DIFFERS = 1.75
"""A point whose N + 2 is less than another's by this factor, where it stops or has a gap, takes no ground from it."""
_PRESUMED = Profile.of(
    top_m=[0, 0, 0],
    bottom_m=0,
    n=[float(sws.n_value(1, PLACED_NSW, False)), np.nan, REFUSAL_N],
    fc_pct=[0, np.nan, 0],
    use=[Use.FORCED_OUT, Use.BY_FINES, Use.FORCED_OUT],
    traits=[Trait.FILL, 0, 0],
)
_DEEPER_M = 0.5  # less is only the difference between the points' levels
_STEPS_M = (*range(1, 11), DEPTH_LIMIT_M)


class Column(NamedTuple):
    """Slices with no hole between them, from the surface to 20 m or more. Each is a copy of ``slice`` of ``point``."""

    point: Ints
    slice: Ints
    edges_m: Floats
    known_m: float
    """Below this it is presumed."""
    end: End
    """How the ground ends there: never :attr:`End.OBSTRUCTION`."""
    deepest: int
    """The point that reached it."""


_Piece = tuple[float, float, int, int]
"""A top, a bottom, a point and its slice."""


def _pieces(log: Log, point: int, shift_m: float = 0.0) -> list[_Piece]:
    """The slices that tell something. Clay and rock do even with no N."""
    profile = log.profile
    told = (profile.use == Use.ROCK.value) | (~np.isnan(profile.fc_pct) & (profile.clay | ~np.isnan(profile.n)))
    rows = np.flatnonzero(told & ~profile.has(Flag.SENSOR_STUCK) & (profile.bottom_m > profile.top_m))
    tops, bottoms = ((each[rows] + shift_m).tolist() for each in (profile.top_m, profile.bottom_m))
    return list(zip(tops, bottoms, [point] * len(rows), rows.tolist(), strict=True))


def _holes(pieces: list[_Piece], to_m: float) -> list[tuple[float, float]]:
    spans = zip([0.0, *(each[1] for each in pieces)], [*(each[0] for each in pieces), to_m], strict=True)
    return [(top, bottom) for top, bottom in spans if bottom > top + 1e-6]


def _stepped(top_m: float, bottom_m: float, point: int, row: int) -> list[_Piece]:
    """In slices of 1 m or less down to 10 m."""
    edges = [top_m, *(step for step in _STEPS_M if top_m + 1e-6 < step < bottom_m - 1e-6), bottom_m]
    return [(*span, point, row) for span in pairwise(edges) if bottom_m > top_m + 1e-6]


def columns(
    logs: Sequence[Log], stops: Sequence[Stop], drops_m: Sequence[float], numbers: Sequence[int]
) -> list[Column]:
    """For points that share one ground. ``numbers`` are their places in the lot.

    The deepest point speaks for the others, the weakest of equals first; but not for one on its own firm stratum,
    or in much weaker ground.
    """
    ends_m = [log.depth_m + drop for log, drop in zip(logs, drops_m, strict=True)]
    keys = [(-log.depth_m // _DEEPER_M, np.fmax(log.profile.n, 0).sum(), log.sounding.name) for log in logs]
    order = sorted(range(len(logs)), key=keys.__getitem__)
    found, going_on = [], _going_on(logs, stops)

    def speaks(j: int, i: int, from_m: float) -> bool:
        blocked = stops[i].refused and from_m > logs[i].depth_m - _DEEPER_M
        return blocked or not _much_weaker(logs[i], logs[j], from_m, drops_m[i] - drops_m[j])

    for i, log in enumerate(logs):
        deeper = (
            j
            for j in order
            if ends_m[j] >= ends_m[i] + _DEEPER_M and j not in stops[i].stratum and speaks(j, i, log.depth_m)
        )
        last = i if stops[i].end == End.ROCK else next(deeper, i)
        known_m, pieces = round(ends_m[last] - drops_m[i], 6), _pieces(log, numbers[i])
        if last != i and stops[i].refused and pieces:  # what stopped it is not the ground
            pieces = pieces[:-1] if pieces[-1][1] - pieces[-1][0] < _DEEPER_M else pieces
        holes = _holes(pieces, known_m)
        for j in dict.fromkeys((last, *order)):
            if holes and j != i:
                theirs = _pieces(logs[j], numbers[j], drops_m[j] - drops_m[i])
                holes = [hole for hole in holes if speaks(j, i, min(hole[0], log.depth_m))]
                pieces = sorted(pieces + [cut for hole in holes for each in theirs if (cut := _within(each, *hole))])
                holes = _holes(pieces, known_m)
        pieces += [piece for hole in holes for piece in _stepped(*hole, UNMEASURED, 0)]
        end = End.UNEXPLAINED if stops[last].end == End.OBSTRUCTION else stops[last].end
        point, row = going_on.get(last) or (last, len(logs[last].profile) - 1)
        below = {End.FIRM: (FIRM, 0), End.UNEXPLAINED: (UNMEASURED, 0)}.get(end, (numbers[point], row))
        pieces += _stepped(known_m, max(DEPTH_LIMIT_M, known_m + 1), *below)
        _tops, bottoms, points, rows = zip(*sorted(pieces), strict=True)
        found.append(Column(np.array(points), np.array(rows), floats([0.0, *bottoms]), known_m, end, numbers[last]))
    return found


def _much_weaker(own: Log, other: Log, above_m: float, shift_m: float) -> bool:
    """Whether a point's metre above a depth is much weaker than the other's at that level."""

    def strength(log: Log, shift_m: float) -> float:
        profile = log.profile
        within = (profile.bottom_m > above_m - 1 + shift_m + 1e-6) & (profile.top_m < above_m + shift_m - 1e-6)
        values = strengths(profile)[within & ~np.isnan(profile.n)]
        return float(values.mean()) if len(values) else math.nan

    return above_m > 0 and strength(other, shift_m) - strength(own, 0) >= math.log(DIFFERS)


def _within(piece: _Piece, top_m: float, bottom_m: float) -> _Piece | None:
    top_m, bottom_m = max(piece[0], top_m), min(piece[1], bottom_m)
    return (top_m, bottom_m, piece[2], piece[3]) if bottom_m > top_m + 1e-6 else None


def _going_on(logs: Sequence[Log], stops: Sequence[Stop]) -> dict[int, tuple[int, int]]:
    """For each point whose ground is presumed to go on, the point and the slice that stand for it.

    That is the middle one, by strength, of its last metre. Points that end in like ground share the weakest of theirs,
    so that the scatter of one metre does not tilt the house.
    """
    own = {}
    for i, (log, stop) in enumerate(zip(logs, stops, strict=True)):
        if stop.end == End.GOES_ON:
            last = last_metre(log)
            row = int(last[np.argsort(log.profile.n[last], kind="stable")[(len(last) - 1) // 2]])
            if np.isnan(log.profile.n[-1]) and log.profile.clay[-1]:  # clay that was not tested may be very soft
                row = len(log.profile) - 1
            own[i] = (
                min(float(np.fmax(log.profile.n[row], 0)), N_HELD) + 2,
                log.sounding.name,
                bool(log.profile.clay[row]),
                i,
                row,
            )
    return {
        i: min(other for other in own.values() if other[2] == clay and other[0] * STEP > n)[3:]
        for i, (n, _name, clay, *_place) in own.items()
    }


def raised(column: Column, rise_m: float) -> Column:
    """With depths from a surface that much higher, or lower. Its first slice is then the fill, of any thickness."""
    return column._replace(
        point=np.concatenate([[PLACED], column.point]),
        slice=np.concatenate([[0], column.slice]),
        edges_m=np.concatenate([[0.0], np.maximum(column.edges_m + rise_m, 0)]),
        known_m=max(column.known_m + rise_m, 0.0),
    )


class Stack(NamedTuple):
    """Columns side by side, padded with slices of no thickness."""

    profile: Profile
    source: Ints
    """Of each slice, its place among the points' slices end to end; or negative, if it is of no point."""
    presumed: Bools

    def of(self, values: Sequence[np.ndarray], otherwise: object) -> np.ndarray:
        """Lay out a value for each slice of each point. A slice of no point takes the other, or one of three."""
        return np.concatenate([*values, np.full(3, otherwise)])[self.source]


def stacked(profiles: Sequence[Profile], each: Sequence[Column], firsts: Sequence[int]) -> Stack:
    """``firsts`` gives, for each column, the place in ``profiles`` of its lot's first point."""
    starts = np.cumsum([0, *map(len, profiles)])
    width = max(len(column.point) for column in each)
    source, edges = np.full((len(each), width), FIRM), np.empty((len(each), width + 1))
    for row, (column, first) in enumerate(zip(each, firsts, strict=True)):
        count = len(column.point)
        source[row, :count] = np.where(
            column.point < 0, column.point, starts[np.maximum(column.point, 0) + first] + column.slice
        )
        edges[row, : count + 1], edges[row, count:] = column.edges_m, column.edges_m[-1]
    whole = concatenate([*profiles, _PRESUMED])
    copied, top_m, bottom_m = Profile(*(values[source] for values in vars(whole).values())), edges[:, :-1], edges[:, 1:]
    moved = (np.abs(copied.top_m - top_m) > 1e-6) | (np.abs(copied.bottom_m - bottom_m) > 1e-6)
    presumed = top_m >= floats([[column.known_m] for column in each]) - 1e-6
    profile = replace(
        copied, top_m=top_m, bottom_m=bottom_m, depth_m=np.where(moved, (top_m + bottom_m) / 2, copied.depth_m)
    )
    return Stack(profile, source, presumed)


def borrowed(column: Column, own: int) -> list[tuple[float, float, int]]:
    """The depths, above where it is presumed, that another point or none measured; each with that point."""
    found: list[tuple[float, float, int]] = []
    for (top_m, bottom_m), point in zip(pairwise(column.edges_m.tolist()), column.point.tolist(), strict=True):
        if point != own and top_m < column.known_m - 1e-6:
            joined = found and found[-1][2] == point and math.isclose(found[-1][1], top_m)
            found.append((found.pop()[0] if joined else top_m, bottom_m, point))
    return found
