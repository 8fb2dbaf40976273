"""Where an increment ends among its points, and what it took to get there."""

import math
from collections.abc import Sequence
from statistics import fmean, median, median_low
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from daq.rig.integrator._cross_checks import NO_LOAD_N
from daq.rig.integrator.boundaries import _DIP_S
from daq.rig.integrator.conditioning import Point, Quality
from daq.rig.sws.sheet import _STALLED_PER_M, FULL_N, UNLOADED_N, _stalled
from daq.status import State
from estimators.arrays import Floats
from estimators.readings.sws import LOADS_KN, nominal_kn

SMOOTHED = 9  # points in a running median
STILL_HALF_TURNS = 0.02
_LOAD_WINDOW_S = 1.5  # five times the longest dip
_LAST_M = 0.02  # of an increment: here the load may be coming off already, or the rod making up for a rebound
_DROP_M, _SETTLES_S = 0.05, 0.8  # a rod drops if it gains the first before a load cell has had the second to settle
_RISEN = 0.3  # the share of a new step that the slowest load cell shows within a drop
_LOOK_S = 0.6  # beyond a dip, or the lag of a load cell
_RESTING = (State.IDLE, State.PAUSED, State.FRICTION)


class Cut(NamedTuple):
    end: int
    """The last point of the increment, and the first of the next."""
    load_n: float
    """NaN if it cannot be told."""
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
    reach = _smooth(np.array([point.depth_m for point in points]))
    still = len(reach) > SMOOTHED and reach[-SMOOTHED // 2] - reach[-SMOOTHED] < _LAST_M / 10
    return float(reach[: -2 if still else None].max())  # the last two samples may be a spike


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
    load_n = _sinking_load_n(points, reach, min(bottom_m, reach[-1]), quality)
    return Cut(index, load_n, full, light, float(reading), bool(reach[index] > bottom_m + band))


def _sinking_load_n(points: Sequence[Point], reach: Floats, end_m: float, quality: Quality) -> float:
    """The load under which the rod came near ``end_m``: since it last began to sink, and for 1.5 s at most."""
    near = int(np.searchsorted(reach, end_m - min(_LAST_M, (end_m - reach[0]) / 2)))
    near = min(max(near - (reach[near] > end_m - band_m(quality)), 1), len(points) - 1)
    first = max(near - quality.count(_LOAD_WINDOW_S, 5) + 1, 0)
    if reach[near] - reach[first] > _DROP_M:
        first += int(np.searchsorted(reach[first : near + 1], reach[first] + 2 * band_m(quality)))

    def loads(start: int, stop: int) -> list[float]:
        return [point.load_n for point in points[max(start, 0) : stop] if not point.filled]

    during, settles = loads(first, near + 1) or [points[near].load_n], quality.count(_SETTLES_S)
    if near - first >= settles or reach[near] - reach[0] <= _DROP_M:
        during = during[-max(len(during) - settles // 2, 5) :]
        load_n = float(np.quantile(during, 0.7)) if median(during) >= NO_LOAD_N else math.nan
    else:
        before, after = loads(first - settles, first - 1), loads(near + 1, first + settles + 2)
        load_n = _dropping_load_n(before, during, after, quality)
    # A load dips, but does not surge: it is in doubt if it was seen a step higher.
    seen_kn = nominal_kn(max(during) - 10 - 3 * quality.load_n)
    return load_n if math.isnan(load_n) or nominal_kn(load_n) >= seen_kn else math.nan


def _dropping_load_n(before: list[float], during: list[float], after: list[float], quality: Quality) -> float:
    """A drop may be over before the load cell settles. The load is taken if it stood at a step throughout; or if it
    settled just after at the step that was on before, or the next. Otherwise it is NaN.
    """
    step_n = 1000 * nominal_kn(median(during))
    ends = min(len(during) // 2, 2) or 1
    off_n = abs(median(during) - step_n) + abs(fmean(during[-ends:]) - fmean(during[:ends])) + quality.load_n
    # So few samples of a heavier load would have been taken out as a spike.
    seen = len(during) > 3 or (len(during) > 1 and bool(before) and 1000 * nominal_kn(median(before)) != step_n)
    if seen and off_n < 10 + 0.06 * step_n:
        return step_n
    was, then = (LOADS_KN.index(nominal_kn(median(each[len(each) // 2 :] or [0]))) for each in (before, after))
    was_n, noise_n = median(before[len(before) // 2 :] or [0]), 2 * quality.load_n
    rise_n = fmean(during[-2:]) - max(was_n, 1000 * LOADS_KN[was])
    dip_n = was_n - fmean(sorted(during)[:2])  # a dip could hide a rise
    swell_n = fmean(sorted(during + after[: quality.count(_DIP_S, 3)])[-2:]) - was_n  # so could a slow load cell
    gap_n = 1000 * (LOADS_KN[min(was + 1, len(LOADS_KN) - 1)] - LOADS_KN[was]) or math.inf
    ebb_n = median(before[: len(before) // 2] or [0]) - was_n  # it was still on its way down
    stayed = then == was and max(dip_n, swell_n, ebb_n) < noise_n + 15 and rise_n < _RISEN * gap_n - noise_n
    rose = then == was + 1 and rise_n > max(noise_n + 15, _RISEN * gap_n) and median_low(during) > was_n
    then_n = 1000 * LOADS_KN[then]
    settled = after and abs(median(after[len(after) // 2 :]) - then_n) < 0.15 * then_n + quality.load_n
    return then_n if before and settled and median(before) >= NO_LOAD_N and (stayed or rose) else math.nan


def _stall(points: Sequence[Point], quality: Quality) -> int | None:
    """The point from which the rod has only turned against refusal, if it has.

    That is where the half-turns still to come most outweigh the advance, at half the rate of a refusal.
    """
    reach = np.maximum.accumulate(_smooth(np.array([point.depth_m for point in points])))
    turns, advance_m = points[-1].half_turns - np.array([point.half_turns for point in points]), reach[-1] - reach
    knee = int((turns - _STALLED_PER_M / 2 * advance_m).argmax())
    return knee if _stalled(float(turns[knee]), float(advance_m[knee]) - 2 * quality.depth_m) else None


def _turning_load_n(points: Sequence[Point], quality: Quality) -> Floats:
    """The load under which a turn at each point was made."""
    load = _smooth(np.array([0.0 if point.state in _RESTING else point.load_n for point in points]))
    here, look = np.arange(len(points)), quality.count(_LOOK_S)
    return np.max([load[np.clip(here + shift, 0, len(points) - 1)] for shift in (-look, 0, look)], axis=0)


def _smooth(values: Floats) -> Floats:
    return np.median(sliding_window_view(np.pad(values, SMOOTHED // 2, "edge"), SMOOTHED), axis=1)
