"""Where an increment ends among its points, and what it took to get there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from daq.rig.integrator.conditioning import Point, Quality
from daq.rig.sws.sheet import FULL_N, UNLOADED_N
from daq.status import State
from estimators.arrays import Floats

SMOOTHED = 9  # points in a running median
STILL_HALF_TURNS = 0.02
_LOAD_WINDOW_S = 1.5  # five times the longest dip
_LOOK_S = 0.6  # beyond a dip, or the lag of a load cell
_RESTING = (State.IDLE, State.PAUSED, State.FRICTION)


class Cut(NamedTuple):
    end: int
    """The last point of the increment, and the first of the next."""
    load_n: float
    half_turns: int
    light_half_turns: float
    counter: float
    """The half-turns from the start that are now accounted for."""
    beyond: bool
    """That point already lies well inside the next increment."""


def band_m(quality: Quality) -> float:
    """A rod that stops or begins to turn this near to a boundary is taken to be at it."""
    return 0.002 + 1.5 * quality.depth_m


def deepest_m(points: Sequence[Point]) -> float:
    """How far the rod went."""
    return float(_smooth(np.array([point.depth_m for point in points])).max())


def cut(points: Sequence[Point], bottom_m: float, counter: float, quality: Quality, last: bool = False) -> Cut:
    """Measure from the first point down to ``bottom_m``. With ``last``, every turn that is left belongs to it."""
    depth = np.array([point.depth_m for point in points])
    turns = np.maximum([point.half_turns for point in points], counter)
    reach, band, end = np.maximum.accumulate(_smooth(depth)), band_m(quality), len(points) - 1
    near = int(np.searchsorted(reach, min(bottom_m, reach[-1]) - band))
    past = min(int(np.searchsorted(reach, bottom_m + band)), end)

    tick_s = quality.tick * quality.half_turn_s
    inside = np.arange(near, past + 1)
    still = turns[inside] - turns[np.maximum(inside - quality.count(max(0.5, 1.3 * tick_s)), 0)] < STILL_HALF_TURNS
    if last:
        index, reading = end, turns[end]
    elif still.any():  # sunk or stopped there, so no count hangs on the exact depth
        index = int(inside[still.argmax()])
        reading = turns[index]
    else:  # jitter puts as many points too early as too late
        index = near + int((depth[near:past] < bottom_m).sum())
        before = max(index - 1, 0)
        reading = np.interp(bottom_m, reach[[before, index]], turns[[before, index]])
    if tick_s:  # a coarse counter is rounded to its nearest count
        reading = turns[min(index + quality.count(tick_s / 2), end)]

    steps, load = np.diff(np.minimum(turns, reading), prepend=counter), _turning_load_n(points, quality)
    light = float(steps[(load >= UNLOADED_N) & (load < FULL_N)].sum())
    full = round(float(steps[load >= FULL_N].sum()))
    measured = [point.load_n for point in points[: max(near, 2) + 1] if not point.filled] or [points[near].load_n]
    load_n = float(np.quantile(measured[-quality.count(_LOAD_WINDOW_S, 5) :], 0.55))  # a load dips, but does not surge
    return Cut(index, load_n, full, light, float(reading), bool(reach[index] > bottom_m + band))


def _turning_load_n(points: Sequence[Point], quality: Quality) -> Floats:
    """The load under which a turn at each point was made."""
    load = _smooth(np.array([0.0 if point.state in _RESTING else point.load_n for point in points]))
    here, look = np.arange(len(points)), quality.count(_LOOK_S)
    return np.max([load[np.clip(here + shift, 0, len(points) - 1)] for shift in (-look, 0, look)], axis=0)


def _smooth(values: Floats) -> Floats:
    return np.median(sliding_window_view(np.pad(values, SMOOTHED // 2, "edge"), SMOOTHED), axis=1)
