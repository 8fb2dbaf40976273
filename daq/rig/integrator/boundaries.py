"""When a change happened. It is noticed some way after, and every channel then has a say in where it lay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from daq.rig.integrator.conditioning import Point, Quality
from daq.status import State
from estimators.arrays import Floats
from estimators.readings.records import SEGMENT_M

STEP_HALF_TURNS = 2.0
_REACH_S, _DIP_S, _LATEST_STATE_S = 2.0, 0.35, 1.0
LAGS_S = np.array([1e-3, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4])
_HINT, _DRAW, _RULED_OUT = 6.0, 20.0, 1e6  # in the costs' own unit, a squared standard deviation


class Boundary(NamedTuple):
    """It lies ``share`` of the way from the point ``after`` to the next."""

    after: int
    share: float = 0.5


def locate(
    points: Sequence[Point], quality: Quality, sign: int = 0, *, peak: bool = False, from_m: float | None = None
) -> Boundary:
    """The likeliest place of one change among the last points of a stroke.

    ``sign`` is the way that the load went, if known. With ``peak`` the rod went no deeper after it, and with
    ``from_m`` it began to go down from that depth.
    """
    first = max(len(points) - quality.count(_REACH_S, 12), 0)
    near = points[first:]
    if len(near) < 3:
        return Boundary(first, 0.0)
    t, depth, load, torque, turns, measured = np.array(
        [(p.t, p.depth_m, p.load_n, p.torque_nm, p.half_turns, not p.filled) for p in near]
    ).T
    moves = np.diff(turns) > 0
    cost = _load_cost(t, _without_dips(load, quality), measured, sign, quality)
    turning = measured if quality.tick else measured * np.append(moves[0], moves)
    by_torque = _step_cost(torque, turning) / (quality.torque_nm**2 + (0.3 + 0.06 * np.abs(torque).max()) ** 2)
    # The ground changes the torque too, so between two steps it only draws the boundary near.
    cost += (by_torque - by_torque.min()).clip(max=_DRAW if sign > 0 and from_m is None else None)
    cost += _state_cost(near)
    if from_m is not None and (rubbed := [each.t for each in near if each.state == State.FRICTION]):
        cost += _RULED_OUT * (t[1:] < rubbed[-1] - _LATEST_STATE_S)

    blur = 2 * quality.depth_m**2 + 0.001**2
    if peak:
        short = (depth.max() - quality.depth_m - depth).clip(0)
        cost += _least_in_holes(short**2 / blur * (1 + (short / 0.008) ** 2), measured)
    if from_m is not None:
        cost += _least_in_holes((depth - from_m).clip(0) ** 2 / blur, measured)
        lifted = (depth[1:] < from_m - 0.003 - 2 * quality.depth_m) * measured[1:] * (moves | bool(quality.tick))
        cost += np.cumsum(lifted[::-1])[::-1] * 60 * quality.pace_s  # turning while lifted is no load step
    whole = points[0].half_turns + STEP_HALF_TURNS
    if not quality.tick:  # a rig changes its work with the rod still, or after one full turn
        stops = ~moves | ~np.append(moves[1:], True) | ~np.append(True, moves[:-1])
        cost -= _HINT * (stops | ((turns[:-1] <= whole + 0.005) & (turns[1:] >= whole - 0.005)))

    i = int(cost.argmin())
    share = 0.5
    if moves[i] and turns[i] - 0.005 <= whole <= turns[i + 1] + 0.005 and not quality.tick:
        share = float(np.clip((whole - turns[i]) / (turns[i + 1] - turns[i]), 0, 1))
    elif not (measured[i] and measured[i + 1]):
        return _in_hole(points, first + i, quality, from_m is None)
    elif 0 < i < len(moves) - 1 and moves[i - 1] != moves[i + 1] and not quality.tick:
        share = float(moves[i - 1])  # the last of the turning, or the first, goes with the rest of it
    return Boundary(first + i, share)


def reaching(values: Sequence[float] | Floats, value: float) -> Boundary:
    """Where ``values``, one for each point, first reach ``value``."""
    i = next((i for i in range(len(values) - 1) if values[i + 1] >= value), len(values) - 2)
    rise = values[i + 1] - values[i]
    return Boundary(i, min(max(float((value - values[i]) / rise), 0.0), 1.0) if rise > 0 else 0.0)


def crossing(points: Sequence[Point], line_m: float) -> Boundary:
    """Where the rod passed a depth, or, if it began to turn just then, where it did so."""
    passed = reaching([point.depth_m for point in points], line_m)
    for i in range(max(passed.after - 3, 1), min(passed.after + 4, len(points) - 2)):
        before, still, moved, after = (point.half_turns for point in points[i - 1 : i + 3])
        if before == still < moved < after and abs(points[i].depth_m - line_m) < 0.01:
            return Boundary(i, 0.0)
    return passed


def _in_hole(points: Sequence[Point], i: int, quality: Quality, driving: bool) -> Boundary:
    """Unseen, it lay where the rod would have reached a segment's end, or else in the middle."""
    start, end = i, i + 1
    while start and points[start].filled:
        start -= 1
    while end < len(points) - 1 and points[end].filled:
        end += 1
    before, last = points[max(start - quality.count(0.8), 0)], points[start]
    moment = (last.t + points[end].t) / 2
    if driving and last.depth_m > before.depth_m:
        due = last.t + -last.depth_m % SEGMENT_M * (last.t - before.t) / (last.depth_m - before.depth_m)
        moment = due if due < points[end].t else moment
    return reaching([point.t for point in points], moment)


def _least_in_holes(cost: Floats, measured: Floats) -> Floats:
    """For each interval, the cost of the point before it. A hole may hide as good a place as either of its ends."""
    places = np.arange(len(cost))
    before = np.maximum.accumulate(np.where(measured, places, 0))
    after = np.minimum.accumulate(np.where(measured, places, len(cost) - 1)[::-1])[::-1]
    return np.minimum(cost[before], cost[after])[:-1].clip(max=5000)


def _without_dips(load: Floats, quality: Quality) -> Floats:
    """Every valley too narrow to be a step, filled in."""
    half = quality.count(_DIP_S / 2, 2)
    window = np.arange(2 * half + 1)
    highest = load[np.clip(np.arange(-2 * half, len(load))[:, None] + window, 0, len(load) - 1)].max(axis=1)
    return highest[np.arange(len(load))[:, None] + window].min(axis=1)


def _load_cost(t: Floats, load: Floats, weight: Floats, sign: int, quality: Quality) -> Floats:
    """For each interval, the misfit of a load that set off there for a new level, with whichever lag fits best."""
    since = (t - (t[:-1, None] + t[1:, None]) / 2).clip(0)
    shape = 1 - np.exp(-since / LAGS_S[:, None, None])
    total = max(weight.sum(), 1)
    shape -= (shape @ weight)[..., None] / total
    change = shape @ (weight * load)
    explained = (change * sign >= 0) * change**2 / (shape**2 @ weight + 1e-9)
    return -explained.max(axis=0) / (quality.load_n + 10) ** 2


def _step_cost(values: Floats, weight: Floats) -> Floats:
    """For each interval, the misfit of one mean before it and another after."""
    count, total = np.cumsum(weight), np.cumsum(weight * values)
    after = (total[-1] - total[:-1]) ** 2 / np.maximum(count[-1] - count[:-1], 1)
    return -(total[:-1] ** 2 / np.maximum(count[:-1], 1) + after)


def _state_cost(points: Sequence[Point]) -> Floats:
    """The state may be a sample or two out of step, so it only draws the boundary near."""
    edges = [i for i in range(len(points) - 1) if points[i].state != points[i + 1].state]
    if not edges:
        return np.zeros(len(points) - 1)
    away = np.abs(np.arange(len(points) - 1)[:, None] - edges).min(axis=1)
    return np.minimum(away + 2.0 * (away - 2).clip(0) ** 2, 30)
