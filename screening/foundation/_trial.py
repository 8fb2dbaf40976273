"""A check, and one kind of foundation put through its checks. The choice, the reasons and the report all read these."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from daq.assessment.analysis import Result
from estimators.arrays import Floats, Ints
from screening.foundation._bed import Bed
from screening.site.house import House
from screening.site.positions import _distances_m, distance_m

SHALLOW, DEEP = ("strips", "raft", "shallow_mixing"), ("columns", "pipes", "piles")
KINDS = (*SHALLOW, *DEEP)
"""From the lightest."""
WANTS_DATA = ("unexplained", "depth", "gap", "organic", "cement", "no_stratum", "unread")
"""Failures that more measurement could overturn."""
TILT_LEVELS, TILT_SPAN_M = (3 / 1000, 6 / 1000), 3.0
"""Where levels 2 and 3 begin, over 3 m or more: Notification 1653 of 2000. [public]"""


class Check(NamedTuple):
    """``value`` against ``limit``, at the lot's ``point``-th point, which is the worst."""

    name: str
    passes: bool
    value: float = math.nan
    limit: float = math.nan
    point: int = 0
    source: str = "ours"
    """How well the rule is known: one of the tags of docs/methods.md."""
    top_m: float = math.nan
    """Where the ground that it concerns begins, under that point."""
    bottom_m: float = math.nan


class Size(NamedTuple):
    """Of a column, a pipe or a pile."""

    formula: str
    diameter_m: float
    wing_m: float | None = None


class Trial(NamedTuple):
    """Its checks end at the first that fails. Sequences have one item for each point."""

    kind: str
    checks: Sequence[Check]
    qa_kpa: float = math.nan
    """What the ground, as reinforced if it is, allows at its weakest."""
    settlements_m: Sequence[float] = ()
    highest_m: float = math.nan
    """The greatest settlement, at the top of the range of mv."""
    tips_m: Sequence[float] = ()
    """The depth of the tips, or of the mixing, under the ground as it was sounded."""
    size: Size | None = None
    grid: tuple[int, int] | None = None
    """How many stand across the house, and along it."""
    allowable_kn: Sequence[float] = ()
    on_friction: bool = False
    in_place_of: Check | None = None
    """Where the tips must go below the holes, what fails with them in the ground that was sounded."""
    base_m: float = math.nan
    """Of a footing, or of the mixing under it, from the planned surface."""
    edges: Sequence[int] = ()
    """Those of the grid on which the tips stand."""
    protecting: bool = False

    @property
    def failure(self) -> Check | None:
        return None if self.checks[-1].passes else self.checks[-1]

    @property
    def tilt(self) -> float:
        return next((each.value / 1000 for each in self.checks if each.name == "tilt"), math.nan)

    @property
    def number(self) -> int | None:
        return self.grid and self.grid[0] * self.grid[1]


def tried(kind: str, checks: Iterable[Check], **figures: Any) -> Trial:
    """Run ``checks`` until one fails."""
    done = []
    for check in checks:
        done.append(check)
        if not check.passes:
            break
    return Trial(kind, done, **figures)


def span_m(one: Result, other: Result, house: House) -> float:
    """The distance over which two points tilt. Without positions, it is the house's shorter side."""
    apart = distance_m(one.sounding, other.sounding)
    return max(min(house.sides_m) if apart is None else apart, TILT_SPAN_M)


class Job(NamedTuple):
    """A house on its ground."""

    house: House
    bed: Bed
    spans: tuple[Ints, Ints, Floats]
    """Each pair of points, and the distance over which they tilt."""
    logged: Sequence[bool]
    """Whether a point's soil is known at the top, without which it tells nothing of fill."""
    by_name: Ints
    """The points in the order of their names, so that a tie falls the same way in whatever order they came."""

    @classmethod
    def of(cls, results: Sequence[Result], house: House, bed: Bed) -> "Job":
        order = sorted(range(len(results)), key=lambda i: results[i].sounding.name)
        by_name, places = np.array(order), np.arange(len(order))
        one, other = (by_name[each] for each in np.nonzero(places[:, None] < places))
        apart = _distances_m([each.sounding for each in results])[one, other]
        spans = np.maximum(np.where(np.isnan(apart), min(house.sides_m), apart), TILT_SPAN_M)
        return cls(house, bed, (one, other, spans), list(map(_is_logged, results)), by_name)

    def greatest(self, values: np.ndarray) -> int:
        """The point with the greatest of ``values``, which has one for each."""
        return int(self.by_name[values[self.by_name].argmax()])

    def at_most(self, name: str, values: Floats, limit: float, source: str = "ours") -> Check:
        point = self.greatest(values)
        return Check(name, bool(values[point] <= limit + 1e-9), float(values[point]), limit, point, source)

    def at_least(self, name: str, values: Floats, limit: float, source: str = "ours") -> Check:
        point = self.greatest(-values)
        return Check(name, bool(values[point] >= limit - 1e-9), float(values[point]), limit, point, source)

    def settlement(self, settles_m: Floats) -> Check:
        """An infinite one is of peat that only a test can tell."""
        check = self.at_most("settlement", 1000 * settles_m, self.house.limits.settlement_mm, "unchecked")
        return check._replace(name="organic") if math.isinf(check.value) else check

    def tilt(self, settles_m: Floats, on_friction: bool = False) -> Check:
        """The steepest slope between two points, each settling as the whole house would on its ground. [ours]

        On friction, one load step of the rod moves a point's figure by centimetres, and there is no firm ground to turn
        to. Unless the house has a limit of its own, level 2 is then allowed, and stated as a condition.
        """
        (one, other, spans), limit = self.spans, self.house.limits.tilt_per_1000
        if on_friction and "tilt_per_1000" not in self.house.limits.model_fields_set:
            limit = 1000 * TILT_LEVELS[1]
        slope, point = math.nan, 0
        if len(spans):
            with np.errstate(invalid="ignore"):
                slopes = 1000 * np.abs(settles_m[one] - settles_m[other]) / spans
            pair = 0 if np.isnan(slopes[0]) else np.fmax(slopes, -1).argmax()
            slope, point = float(slopes[pair]), int(max(other[pair], one[pair], key=settles_m.__getitem__))
        return Check("tilt", not slope >= limit, slope, limit, point, "public")

    def sounded(self, depths_m: Floats) -> list[float]:
        """Depths from the planned surface, as depths under each point."""
        return np.round(depths_m - self.bed.rise_m, 2).tolist()


def _is_logged(result: Result) -> bool:
    entered = result._log.lent or result.sounding
    rows = entered.layers or entered.increments
    return bool((rows and rows[0].soil) or any(seen.top_m < 1 for seen in entered.soils_seen))


def tilt_level(slope: float) -> int:
    """1 under 3/1000, 2 under 6/1000, and then 3."""
    return 1 + sum(round(slope, 9) >= limit for limit in TILT_LEVELS)
