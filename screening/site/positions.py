"""Where points lie relative to each other."""

import math
from collections.abc import Sequence

import numpy as np

from daq.sounding import Sounding
from estimators.arrays import Floats

_METRES_PER_DEGREE = 111_195.0  # on a sphere of the earth's mean radius; within 0.4 % across Japan


def _local(sounding: Sounding) -> tuple[float, float] | None:
    return None if sounding.x_m is None or sounding.y_m is None else (sounding.x_m, sounding.y_m)


def _from(origin: Sounding, sounding: Sounding) -> tuple[float, float] | None:
    if origin.latitude is None or origin.longitude is None or sounding.latitude is None or sounding.longitude is None:
        return None
    east = (sounding.longitude - origin.longitude) * math.cos(math.radians(origin.latitude))
    return east * _METRES_PER_DEGREE, (sounding.latitude - origin.latitude) * _METRES_PER_DEGREE


def distance_m(one: Sounding, other: Sounding) -> float | None:
    """Between two points of one lot; None unless both have the same kind of position."""
    if (here := _local(one)) and (there := _local(other)):
        return math.dist(here, there)
    return math.hypot(*offset) if (offset := _from(one, other)) else None


def _distances_m(soundings: Sequence[Sounding]) -> Floats:
    """:func:`distance_m` from each point, by rows, to each other; NaN for None."""
    x, y, north, east = np.array([(s.x_m, s.y_m, s.latitude, s.longitude) for s in soundings], float).reshape(-1, 4).T
    local = np.hypot(x - x[:, None], y - y[:, None])
    mapped = np.hypot((east - east[:, None]) * np.cos(np.radians(north))[:, None], north - north[:, None])
    return np.where(np.isnan(local), mapped * _METRES_PER_DEGREE, local)


def plan(soundings: Sequence[Sounding]) -> tuple[list[tuple[float, float] | None], bool]:
    """Metres east and north of each point, or None; and whether they are measured from the house's corner."""
    local = list(map(_local, soundings))
    origin = next((each for each in soundings if _from(each, each)), None)
    mapped = [_from(origin, each) if origin else None for each in soundings]
    return (local, True) if local.count(None) <= mapped.count(None) else (mapped, False)
