"""One water table for the lot, from whichever holes were measured. The rules are [ours]."""

from collections.abc import Sequence
from typing import NamedTuple

from daq.assessment._logs import Log, Water
from daq.sounding import ASSUMED_WATER_TABLE_M

PRESUMED_M = ASSUMED_WATER_TABLE_M
"""Where no hole has a level, the water is presumed to stand no higher than this."""
AGREE_M = 1.0
"""Holes that differ by more are queried."""
_DRY_FURTHER_M = 0.5  # a dry hole speaks for a point that goes no more than this deeper


class Query(NamedTuple):
    """Two holes that disagree. The second may be dry to its depth."""

    shallow: str
    shallow_m: float
    deep: str
    deep_m: float
    dry: bool


def _measured(logs: Sequence[Log], dry: bool) -> list[int]:
    return [i for i, log in enumerate(logs) if not log.water.assumed and log.water.dry == dry]


def shared(logs: Sequence[Log], drops_m: Sequence[float], upland: bool) -> list[Water]:
    """The water at each point. The highest that was found governs; failing that, the deepest dry hole."""

    def level(i: int) -> tuple[float, str]:
        return logs[i].water.depth_m + drops_m[i], logs[i].sounding.name

    if wet := _measured(logs, dry=False):
        shallowest_m = min(logs[i].water.depth_m for i in wet)
        highest_m, name = min(map(level, wet))
        return [_found(log, highest_m - drop, name, shallowest_m) for log, drop in zip(logs, drops_m, strict=True)]
    dry_m, name = max(map(level, _measured(logs, dry=True)), default=(0.0, ""))
    sounded_m = max(log.depth_m + drop for log, drop in zip(logs, drops_m, strict=True))
    return [
        _not_found(log, dry_m - drop if name else 0.0, name, (sounded_m - drop) * upland)
        for log, drop in zip(logs, drops_m, strict=True)
    ]


def allowed(log: Log, water: Water, rejected: frozenset[str]) -> Water:
    """Where the engineer does not let one hole speak for another, a hole with no reading has its water assumed."""
    if log.water.assumed and water.found_at and ("dry_shared" if water.dry else "water_shared") in rejected:
        return log.water._replace(depth_m=min(log.water.depth_m, water.depth_m))
    return water


def _found(log: Log, by_level_m: float, name: str, shallowest_m: float) -> Water:
    """Water may follow a slope, so a hole with its own reading never gets one shallower than any hole showed."""
    own = not (log.water.assumed or log.water.dry)
    depth_m = round(max(by_level_m, shallowest_m * own), 6)
    return log.water if own and depth_m >= log.water.depth_m - 1e-6 else Water(depth_m, found_at=name)


def _not_found(log: Log, dry_m: float, name: str, presumed_m: float) -> Water:
    """Under a dry hole the level is still assumed. On a plateau or a hill it is presumed below all that was sounded."""
    if log.water.dry and dry_m <= log.depth_m + _DRY_FURTHER_M:
        return log.water
    if name and dry_m >= log.depth_m - _DRY_FURTHER_M and dry_m > PRESUMED_M:
        return Water(round(max(dry_m, log.depth_m), 6), dry=True, found_at=name)
    return Water(round(max(log.water.depth_m, dry_m, presumed_m), 6), assumed=True, highest_m=max(dry_m, 0.0))


def query(logs: Sequence[Log], drops_m: Sequence[float]) -> Query | None:
    """The two holes that disagree most, if they do so both by depth and by level."""
    wet = _measured(logs, dry=False)
    pairs = [
        (min(apart_m, apart_m + drops_m[j] - drops_m[i]), logs[i].sounding.name, logs[j].sounding.name, i, j)
        for i in wet
        for j in (*wet, *_measured(logs, dry=True))
        if (apart_m := logs[j].water.depth_m - logs[i].water.depth_m) > 0
    ]
    if not pairs or max(pairs)[0] <= AGREE_M + 1e-6:
        return None
    _apart, shallow, deep, i, j = max(pairs)
    return Query(shallow, logs[i].water.depth_m, deep, logs[j].water.depth_m, logs[j].water.dry)
