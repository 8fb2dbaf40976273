"""The lot's ground as the house meets it: on a grid of 25 cm cells, from the planned surface. The rules are [ours]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from daq.assessment.analysis import Result
from estimators.arrays import Bools, Floats, concatenate, floats, per_profile
from estimators.foundation import bearing, subsoil
from estimators.foundation.subsoil import CELL_M, Sounded, Strengths, Subsoil, Tests
from estimators.profile import Flag, Profile, Trait
from estimators.readings import sws
from estimators.readings.soil import classify
from screening.ground import _columns, _model, constants
from screening.ground._columns import PLACED_NSW, Stack
from screening.ground._model import Ground
from screening.ground._stops import REFUSAL_N, End
from screening.ground.constants import Stratum
from screening.site.house import House, Site
from screening.verdict import _reading
from screening.verdict._reading import Reading

OLD_FILL_YEARS = 10.0
"""Fill settles for 3 to 5 years, and sometimes 10 [public]. Fill of unknown age is taken to be new."""
LOOSE_NSW, HIDDEN_M = 40.0, 5.0
"""New fill is loose under this Nsw. Where no log shows it, it is taken to be the loose ground on top, to this depth."""
STRIPPED_M = 0.75
"""Topsoil and loose ground that end within this depth are stripped or compacted, and need no reinforcing."""
PLANNED_LIMIT_M = 10.0
"""A planned level further from a point's must be on another datum."""
_PLACED_KN_M3 = 19.0
_OTHER, _TOPSOIL, _LOAM, _ROCK = range(4)


@dataclass(frozen=True, eq=False)
class Bed:
    """One row for each point. All depths are from the planned surface, which is ``rise_m`` above the point."""

    cells: Subsoil
    """Nothing in it liquefies, and what lies under the holes is as presumed."""
    liquefies: Bools
    """In the most reading of the verdict."""
    topsoil: Bools
    presumed: Bools
    """Untested near the footing, and taken to be as weak as the weakest test there."""
    rise_m: Floats
    refusal_m: Floats
    """The edge on which a tip stands at refusal; NaN where the hole did not end so."""
    stripped_m: Floats

    @cached_property
    def stays(self) -> Bools:
        """The cells that are not stripped."""
        return self.cells.edges_m[1:] > per_profile(self.stripped_m) + 1e-6

    @cached_property
    def _sinks_under_kn(self) -> Floats:
        return np.where((self.cells.nsw == 0) & self.stays, self.cells.wsw_kn, np.inf)

    def sinks(self, load_kn: float = 1.0) -> Bools:
        """Where a rod sinks under that load without turning, or would by the N; and where nothing was measured."""
        return self._sinks_under_kn <= load_kn * bearing._LOAD_TOLERANCE

    def between(self, top_m: float, bottom_m: float) -> Bools:
        """The cells whose middles lie between two depths."""
        return _between(self.cells.n.shape[-1], top_m, bottom_m)


@lru_cache(maxsize=1024)
def _between(cells: int, top_m: float, bottom_m: float) -> Bools:
    middles = (np.arange(cells) + 0.5) * CELL_M
    return (middles >= top_m) & (middles < bottom_m)


class Layered(NamedTuple):
    """Layers that a caller gives for a point, in place of its own."""

    layers: Sequence[Stratum]
    reduced: bool = False
    """No N is then above its layer's design N."""


def fill_is_new(site: Site) -> bool:
    return site.fill_age_years is None or site.fill_age_years < OLD_FILL_YEARS


def fill_is_hidden(ground: Ground, site: Site) -> bool:
    """Whether the site is said to have new fill, which no log shows."""
    return ground.desk.fill_unplaced and site.fill_age_years is not None and fill_is_new(site)


def planned_rise_m(result: Result, site: Site) -> float | None:
    """How far the planned level is above a point; None if that cannot be told."""
    if site.planned_level_m is None or (level_m := result.sounding.ground_level_m) is None:
        return None
    return round(site.planned_level_m - level_m, 6) if abs(site.planned_level_m - level_m) <= PLANNED_LIMIT_M else None


def _rise_m(result: Result, site: Site) -> float:
    return site.planned_fill_m or 0.0 if (rise_m := planned_rise_m(result, site)) is None else rise_m


def _readings(grounds: Sequence[Ground]) -> list[list[Floats]]:
    """N, Wsw and Nsw of each point's slices. All the SDS records go through in one call.

    An SDS turns from its first load, and so sinks where an SWS would not. In a stratum that an SWS also passed, it
    takes the SWS's mean readings.
    """
    results = [result for ground in grounds for result in ground.results]
    if waiting := [each for each in results if each.segments is not None and "sws" not in vars(each)]:
        records = [each.sounding.records for each in waiting]
        owner, cuts = (
            np.repeat(np.arange(len(records)), list(map(len, records))),
            np.cumsum([len(r.profile) for r in waiting]),
        )
        for result, *read in zip(
            waiting, *(np.split(each, cuts) for each in sws.equivalent(concatenate(records), owner)), strict=False
        ):
            vars(result)["sws"] = tuple(np.where(result.flagged(Flag.GAP), np.nan, each) for each in read)
    found = []
    for ground in grounds:
        kinds = [result.sounding.kind for result in ground.results]
        own = [[r.profile.n, *(r.sws or (r.profile.n, r.profile.n))] for r in ground.results]
        if "sds" in kinds and "sws" in kinds:
            own = [[each.copy() for each in point] for point in own]
            for stratum in ground.strata:
                sounded = [np.array(own[i])[:, rows] for i, rows in stratum.slices.items() if kinds[i] == "sws"]
                for i, rows in stratum.slices.items() if sounded else ():
                    for values, mean in zip(own[i], np.concatenate(sounded, axis=1).mean(axis=1), strict=True):
                        values[rows] = mean if kinds[i] == "sds" else values[rows]
        found += own
    return [list(each) for each in zip(*found, strict=True)]


def _tests(result: Result, house: House, given: Layered | None) -> Floats:
    """A row for each of :class:`Tests`, and one for the most that N may be. A test stands for its layer."""
    profile, entered = result.profile, result._log.lent or result.sounding
    found = np.full((len(Tests._fields) + 1, len(profile)), np.nan)
    found[Tests._fields.index("unit_weight_kn_m3")] = profile.unit_weight_kn_m3
    if given or house.measured or entered.lab_tests:
        layers = given.layers if given else constants.model(result, house.tests_at(result.sounding.name))
        for i, layer in enumerate(constants.at(layers, (profile.top_m + profile.bottom_m) / 2) if layers else ()):
            qu, modulus, weight = (
                getattr(layer, name) if name in layer.measured else np.nan
                for name in ("qu_kpa", "e_kpa", "unit_weight_kn_m3")
            )
            weight = weight if np.isnan(profile.unit_weight_kn_m3[i]) else profile.unit_weight_kn_m3[i]
            ratio, most_n = (
                layer.compression_index / (1 + layer.void_ratio),
                layer.n if given and given.reduced else np.nan,
            )
            found[:, i] = qu, modulus, weight, layer.yield_kpa, ratio, most_n
    return found


@lru_cache(maxsize=1024)
def _sort(name: str | None) -> int:
    soil = classify(name or "")
    return _TOPSOIL if soil.topsoil else _OTHER if soil.fill else {"loam": _LOAM, "rock": _ROCK}.get(soil.kind, _OTHER)


def _sorts(result: Result) -> np.ndarray:
    if result.segments is not None and not (result._log.lent or result.sounding).soils_seen:
        return np.zeros(len(result.profile), int)
    return np.array(list(map(_sort, result.soils)), int)


def _sounded(
    stack: Stack, grounds: Sequence[Ground], houses: Sequence[House], given: Sequence[Layered | None], sorts: np.ndarray
) -> Sounded:
    """``houses`` and ``given`` have one for each point. Sound rock with no N is as firm as refusal."""
    results, footing_m = [result for ground in grounds for result in ground.results], houses[0].footing.depth_m
    blows, wsw, nsw = _readings(grounds)
    n = np.where(stack.source < 0, stack.profile.n, stack.of(blows, np.nan))
    n = np.where(np.isnan(n) & (sorts == _ROCK) & ~stack.profile.has(Trait.PROVEN_ROCK), REFUSAL_N, n)
    profile: Profile = replace(
        stack.profile, n=n, least_n=np.where(n == stack.profile.n, stack.profile.least_n, np.nan)
    )
    boring = stack.of([np.full(len(each.profile), each.sounding.kind == "boring") for each in results], False)
    wsw_kn, turns = stack.of(wsw, (1.0, np.nan, 1.0)), stack.of(nsw, (PLACED_NSW, np.nan, bearing.NSW_HELD))
    read = subsoil.strengths(profile, wsw_kn, turns, boring, footing_m)
    near = [bearing.presumed(profile.top_m, profile.bottom_m, each, footing_m) for each in read[:3]]
    tests = np.concatenate([*map(_tests, results, houses, given), np.full((len(Tests._fields) + 1, 3), np.nan)], axis=1)
    *measured, most_n = tests[:, stack.source]
    strengths = Strengths(
        np.where(most_n < near[0], most_n, near[0]),
        near[1],
        near[2],
        read.presumed | (np.isnan(read.n) & ~np.isnan(near[0])),
    )
    new = np.array([fill_is_new(house.site) for house in houses])
    return Sounded(profile, strengths, Tests(*measured), np.where(boring, "boring", "sws"), new)


def beds(readings: Sequence[Reading], houses: Sequence[House], given: Sequence[Layered | None] = ()) -> list[Bed]:
    """For lots whose houses have their footings at one depth. ``given`` has one item for each point, if any."""
    grounds = [reading.ground for reading in readings]
    points = [
        (reading, i, house) for reading, house in zip(readings, houses, strict=True) for i in range(len(reading.points))
    ]
    results, columns = zip(
        *((each.ground.results[i], each.ground.columns[i]) for each, i, _house in points), strict=True
    )
    rise_m = floats([_rise_m(result, point[2].site) for result, point in zip(results, points, strict=True)])
    columns = tuple(map(_columns.raised, columns, rise_m.tolist()))
    stack = _model.stacked(grounds, columns)
    sorts, liquefies = stack.of(list(map(_sorts, results)), _OTHER), np.zeros(stack.source.shape, bool)
    for row, (reading, i, _house) in enumerate(points):
        liquefies[row, 1 : len(columns[row].point)] = reading.liquefies(i)
    sounded = _sounded(stack, grounds, [point[2] for point in points], given or [None] * len(points), sorts)

    # Under a dry hole, or where a plateau is presumed dry, it stays dry.
    dry = [r.dry or (r.water_table_assumed and r.water_table_m >= r.depth_m - 1e-6) for r in results]
    water_m = np.where(dry, np.inf, np.maximum(floats([result.water_table_m for result in results]) + rise_m, 0))
    cells = subsoil.on_grid(sounded, liquefies, water_m, False, water_m)
    z = cells.edges_m[1:] - CELL_M / 2
    at = subsoil._holders(sounded.profile, z)
    topsoil, loam = sorts.take(at) == _TOPSOIL, (sorts.take(at) == _LOAM) & (cells.nsw > 0)

    top = round(STRIPPED_M / CELL_M)
    poor = ((cells.nsw == 0) & cells.tested) | cells.organic
    stripped_m = subsoil.deepest_m((poor | topsoil)[:, :top]) * ~poor[:, top]
    soft = (z > per_profile(water_m)) & ~loam  # only clay under water consolidates [public], and natural loam does not
    tested = ~np.isnan(sounded.tests.yield_kpa.take(at)) | ~np.isnan(cells.compression_ratio)
    placed_m = np.where(cells.new_fill_m > 0, 0.0, np.maximum(rise_m, 0))  # on old fill, only this much is new
    hidden = np.array([fill_is_hidden(reading.ground, house.site) for reading, _i, house in points])
    loose = np.logical_and.accumulate((cells.nsw < LOOSE_NSW) & (z < per_profile(rise_m) + HIDDEN_M), axis=-1)
    new_fill_m = np.maximum(cells.new_fill_m + placed_m, subsoil.deepest_m(loose) * hidden)
    known_m = floats([column.known_m for column in columns])
    stands = np.array([column.end in (End.FIRM, End.ROCK) for column in columns])
    whole = Bed(
        cells=replace(
            cells,
            unsafe=cells.unsafe & False,
            firm=cells.tested & (cells.n >= np.where(cells.sandy, 30, 20)),
            organic=cells.organic & (z > per_profile(stripped_m)),
            yield_kpa=np.where(soft | tested | cells.organic, cells.yield_kpa, np.nan),
            fill_kpa=cells.fill_kpa + _PLACED_KN_M3 * per_profile(placed_m) * (z > per_profile(placed_m)),
            new_fill_m=new_fill_m,
            reached_m=np.minimum(known_m, subsoil.DEEPEST_M),
            ends_firm=stands,
            ends_stiff=np.array([column.end == End.GOES_ON for column in columns]),
        ),
        liquefies=cells.unsafe,
        topsoil=topsoil,
        presumed=sounded.strengths.presumed.take(at),
        rise_m=rise_m,
        refusal_m=np.where(stands, np.floor(known_m / CELL_M + 1e-6) * CELL_M, np.nan),
        stripped_m=stripped_m,
    )
    found, first = [], 0
    for ground in grounds:
        rows = slice(first, first := first + len(ground.results))
        width = math.ceil(min(max(column.edges_m[-1] for column in columns[rows]), subsoil.DEEPEST_M) / CELL_M - 1e-6)
        found.append(part(whole, rows, width))
    return found


def of_point(result: Result, house: House, given: Layered) -> Bed:
    """One point of its lot, or alone if it has none, with other layers than its own and from its own surface."""
    reading, point = _reading.of_point(result, house.site._desk)
    as_sounded = house.site.model_copy(update={"planned_level_m": None, "planned_fill_m": None})
    each = [given if i == point else None for i in range(len(reading.points))]
    return part(beds([reading], [house.model_copy(update={"site": as_sounded})], each)[0], slice(point, point + 1))


def part(bed: Bed, rows: slice, width: int | None = None) -> Bed:
    """Some of its points, down to a number of cells."""

    def cut(values: np.ndarray) -> np.ndarray:
        return values[rows, :width] if values.ndim == 2 else values[rows]

    cells = Subsoil(*map(cut, vars(bed.cells).values()))
    return Bed(cells, *(cut(getattr(bed, name)) for name in list(Bed.__dataclass_fields__)[1:]))
