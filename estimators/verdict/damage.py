"""From a reading of the ground to the damage that a house would suffer, and how close that call is. [ours]"""

import math
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, _flat_order, per_profile
from estimators.liquefaction import dcy, mlit, pl
from estimators.liquefaction.indices import shallowest_m
from estimators.liquefaction.triggering import DEPTH_LIMIT_M
from estimators.verdict.worst import Reading

MARGIN = 0.2
"""A verdict that this much more or less shaking would change is a close call."""
ULTIMATE_GAL = 350.0
STRONGEST_GAL = 2000.0
"""No change is reported beyond this."""
_POSSIBLE_PL, _LIKELY_PL_20M, _LIKELY_PL_10M = pl.GRADE_LIMITS[1], pl.GRADE_LIMITS[2], pl.HEAVY_DAMAGE_PL_10M
_RANK_C = mlit.RANKS.index("C")


class Level(IntEnum):
    """Damage to a house from liquefaction."""

    UNLIKELY = 0
    POSSIBLE = 1
    LIKELY = 2


def levels(rank: Ints, pl_10m: Floats, pl_20m: Floats, liquefies: Bools, from_m: Floats) -> Ints:
    """The :class:`Level` of each profile.

    Likely is rank C, PL to 20 m over 15, or PL to 10 m over 20. Possible is either PL over 5, ground that liquefies
    ``from_m`` 5 m or less, or rank B where any ground ``liquefies``: soft clay alone can give a B.
    """
    likely = (rank == _RANK_C) | (pl_20m > _LIKELY_PL_20M) | (pl_10m > _LIKELY_PL_10M)
    possible = (np.maximum(pl_10m, pl_20m) > _POSSIBLE_PL) | (from_m <= mlit.THICK_CRUST_M) | ((rank > 0) & liquefies)
    return np.where(likely, Level.LIKELY.value, possible)


class Outlook(NamedTuple):
    """What one reading means for a house, at the design motion. A depth or motion that is never reached is inf."""

    level: int
    ranked_level: int
    """What the rank gives alone, whatever the design motion."""
    rank: int
    """The worse of the ranks by Dcy and by PL, at 200 gal."""
    pl_10m: float
    pl_20m: float
    pl_20m_ultimate: float
    """At 350 gal."""
    dcy_cm: float
    liquefies_to_m: float
    """0 if nothing does."""
    liquefies_from_m: float
    crust_m: float
    possible_gal: float
    """The shaking from which damage is possible; 0 if unmeasured ground makes it so at any."""
    likely_gal: float

    def level_at(self, amax_gal: float) -> Level:
        """The level at another design motion."""
        return Level(max(self._unranked_at(amax_gal), self.ranked_level))

    def _unranked_at(self, amax_gal: float) -> int:
        return 2 if amax_gal > self.likely_gal else int(amax_gal >= self.possible_gal)


_LARGEST = Outlook._fields.index("liquefies_from_m")  # the fields before this are worse when larger


def _dcy_terms_cm(reading: Reading) -> Floats:
    thickness = pl.thickness_above(reading.wet_top_m, reading.bottom_m, DEPTH_LIMIT_M)
    return reading.strain_pct * thickness * (reading.fl < 1)


def _pl(fl: Floats, weights: Floats, unknown: Floats) -> Floats:
    return (np.fmax(1 - fl, 0) * weights).sum(axis=-1) + unknown


class _Totals:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.liquefies = reading, reading.fl <= 1
        self.pl_10m = _pl(reading.fl, reading.weight_10m, reading.unknown_pl_10m)
        self.pl_20m = _pl(reading.fl, reading.weight_20m, reading.unknown_pl_20m)
        measured_from_m = shallowest_m(self.liquefies, reading.wet_top_m)
        self.from_m = np.minimum(measured_from_m, np.where(reading.unknown_m > 0, reading.known_to_m, np.inf))
        self.crust_m = np.minimum(np.minimum(self.from_m, reading.soft_from_m), reading.known_to_m)

    @property
    def dcy_cm(self) -> Floats:
        return _dcy_terms_cm(self.reading).sum(axis=-1) + dcy.MAX_STRAIN_PCT * self.reading.unknown_m

    @property
    def rank(self) -> Ints:
        open_ended = np.isinf(self.from_m) & (self.crust_m < self.reading.soft_from_m)
        return mlit.rank_index(self.crust_m, np.maximum(self.dcy_cm, self.pl_20m), open_ended)

    def level(self, ranked: "_Totals", rank: Ints) -> Ints:
        liquefies = np.isfinite(np.minimum(self.from_m, ranked.from_m))
        return levels(rank, self.pl_10m, self.pl_20m, liquefies, self.from_m)


def _crossings_gal(reading: Reading, depth: str, amax_gal: float, *limits: float) -> Floats:
    """For each limit, the shaking at which PL to ``10m`` or ``20m`` passes it."""
    left = np.array(limits)[:, np.newaxis] - getattr(reading, f"unknown_pl_{depth}")
    found = pl.crossing_gal(reading.fl, getattr(reading, f"weight_{depth}"), amax_gal, left[..., np.newaxis])
    return np.where(left < 0, 0.0, np.fmin(found, np.inf))


def _first_gal(reading: Reading, amax_gal: float, above_m: Floats | float = np.inf) -> Floats:
    """The shaking at which ground first liquefies at or above a depth."""
    first = amax_gal * shallowest_m((reading.wet_top_m <= per_profile(above_m)) & ~np.isnan(reading.fl), reading.fl)
    return np.where((reading.unknown_m > 0) & (reading.known_to_m <= above_m), 0.0, first)


def _rank_c_gal(ranked: Reading) -> Floats:
    """The shaking at which the crust becomes thin and Dcy or PL severe. Strains keep their values at 200 gal."""
    thin = np.minimum(ranked.soft_from_m, ranked.known_to_m) <= mlit.THIN_CRUST_M
    order = _flat_order(ranked.fl)
    fl, dcy_cm = ranked.fl.take(order), _dcy_terms_cm(ranked).take(order)
    left_cm = mlit.SEVERE - 1e-9 - dcy.MAX_STRAIN_PCT * ranked.unknown_m
    by_dcy = mlit.AMAX_GAL * shallowest_m((dcy_cm.cumsum(axis=-1) >= per_profile(left_cm)) & ~np.isnan(fl), fl)
    severe = np.minimum(
        np.where(left_cm < 0, 0.0, by_dcy), _crossings_gal(ranked, "20m", mlit.AMAX_GAL, mlit.SEVERE)[0]
    )
    return np.maximum(severe, np.where(thin, 0.0, _first_gal(ranked, mlit.AMAX_GAL, mlit.THIN_CRUST_M)))


def _onsets_gal(design: Reading, ranked: Reading, rank: Ints, ranked_level: Ints, amax_gal: float) -> list[Floats]:
    """The shaking from which damage is possible, and likely: :func:`levels`, solved for α.

    Stronger shaking leaves the rank as it is. Where the rank gives the level, its onset is the weaker shaking that
    would no longer give that rank.
    """
    by_10m = _crossings_gal(design, "10m", amax_gal, _POSSIBLE_PL, _LIKELY_PL_10M)
    possible, likely = np.minimum(by_10m, _crossings_gal(design, "20m", amax_gal, _POSSIBLE_PL, _LIKELY_PL_20M))
    if (rank == _RANK_C).any():
        likely = np.where(rank == _RANK_C, np.minimum(likely, _rank_c_gal(ranked)), likely)
    possible = np.minimum(possible, _first_gal(design, amax_gal, np.where(rank > 0, np.inf, mlit.THICK_CRUST_M)))
    possible = np.where(ranked_level > 0, np.minimum(possible, _first_gal(ranked, mlit.AMAX_GAL)), possible)
    return [np.minimum(possible, likely), likely]


def level_of(design: Reading, ranked: Reading) -> Ints:
    """The level of each profile, from its readings at the design motion and at the rank's."""
    at_200 = _Totals(ranked)
    return (at_200 if design is ranked else _Totals(design)).level(at_200, at_200.rank)


def _severities(design: Reading, ranked: Reading) -> list[tuple[int, int, float]]:
    """The level, the rank and PL to 10 m of each profile."""
    totals = _Totals(design)
    at_200 = totals if ranked is design else _Totals(ranked)
    rank = at_200.rank
    return list(zip(totals.level(at_200, rank).tolist(), rank.tolist(), totals.pl_10m.tolist(), strict=True))


def outlooks(design: Reading, ranked: Reading, amax_gal: float) -> list[Outlook]:
    """One for each profile, from its readings at the design motion and at the rank's."""
    totals = _Totals(design)
    at_200 = totals if ranked is design else _Totals(ranked)
    rank = at_200.rank
    ranked_level = np.where(rank == _RANK_C, Level.LIKELY.value, (rank > 0) & np.isfinite(at_200.from_m))
    possible_gal, likely_gal = _onsets_gal(design, ranked, rank, ranked_level, amax_gal)
    deepest_m = np.where(totals.liquefies, design.bottom_m, 0.0).max(axis=-1, initial=0.0)
    columns = {
        "level": totals.level(at_200, rank),
        "ranked_level": ranked_level,
        "rank": rank,
        "pl_10m": totals.pl_10m,
        "pl_20m": totals.pl_20m,
        "pl_20m_ultimate": _pl(design.fl * amax_gal / ULTIMATE_GAL, design.weight_20m, design.unknown_pl_20m),
        "dcy_cm": totals.dcy_cm,
        "liquefies_to_m": np.maximum(deepest_m, design.unknown_to_m),
        "liquefies_from_m": totals.from_m,
        "crust_m": totals.crust_m,
        "possible_gal": possible_gal,
        "likely_gal": likely_gal,
    }
    return list(map(Outlook, *(columns[name].tolist() for name in Outlook._fields)))


def worst_of(each: Iterable[Outlook]) -> Outlook:
    """The least favourable of every figure."""
    columns = list(zip(*each, strict=True))
    return Outlook._make([*map(max, columns[:_LARGEST]), *map(min, columns[_LARGEST:])])


class Change(NamedTuple):
    """Past this shaking, upward or downward, the damage has another level."""

    amax_gal: float
    level: Level
    upward: bool
    by_rank: bool
    """The rank would have to follow the shaking down, which the design motion alone does not make it do."""
    at_worst: bool
    """It is the worst case that changes, and not the measured ground."""

    @property
    def rounded_gal(self) -> int:
        """The first whole number on the other side."""
        return math.ceil(self.amax_gal) if self.upward else math.floor(self.amax_gal)


class Judgement(NamedTuple):
    """The verdict on a point or a lot."""

    measured: Outlook
    """By the standard, on the ground that was measured."""
    worst: Outlook
    best_level: int
    """Without the ground that the test cannot show to liquefy."""
    amax_gal: float

    @classmethod
    def of_lot(cls, points: Iterable["Judgement"]) -> "Judgement":
        """A lot takes the worst of its points, and the design motion of the first."""
        measured, worst, best, amax_gal = zip(*points, strict=True)
        return cls(worst_of(measured), worst_of(worst), max(best), amax_gal[0])

    @property
    def level(self) -> Level:
        """It allows for all that was assumed or not measured, so missing data never lowers it."""
        return Level(self.worst.level)

    @property
    def confirmed(self) -> bool:
        """Whether every reading of the data gives the same level."""
        return self.worst.level == self.best_level

    @property
    def name(self) -> str:
        """``unlikely``, ``possible``, ``likely`` or ``undetermined``."""
        return self.level.name.lower() if self.confirmed else "undetermined"

    @property
    def close_call(self) -> bool:
        """Whether 20 % more or less shaking would change the level, as measured or at worst."""
        return (change := self.change) is not None and self._distance(change) <= MARGIN

    def _distance(self, change: Change) -> float:
        return round(abs(change.amax_gal / max(self.amax_gal, mlit.AMAX_GAL * change.by_rank) - 1), 9)

    @property
    def change(self) -> Change | None:
        """The nearest shaking at which a level changes; None if there is none."""
        found = []
        for each, at_worst in ((self.measured, False), (self.worst, True)):
            below, above = (0.0, each.possible_gal, each.likely_gal, math.inf)[each.level : each.level + 2]
            if above <= STRONGEST_GAL:
                found.append(Change(above, each.level_at(above * (1 + 1e-9)), True, False, at_worst))
            if below > 0:
                level = Level(each._unranked_at(below * (1 - 1e-9)))
                found.append(Change(below, level, False, each.ranked_level == each.level, at_worst))
        return min(found, key=self._distance, default=None)
