"""What one stroke of the rig amounts to: its load, torque, turns and depths, and how well each is known."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from daq.rig.integrator.boundaries import LAGS_S, STEP_HALF_TURNS
from daq.rig.integrator.conditioning import Point, Quality
from estimators.arrays import Floats

_SPANS = (3, 5, 8, 12, 18, 27, 40, 60, 90, 135)
_FINEST_M, _SANK_M, _RISEN = 1e-5, 0.015, 0.7
_LARGEST_STEP_N = 250.0  # a load that lags is no further than this from what is read


class Estimate(NamedTuple):
    value: float
    variance: float

    def joined(self, other: "Estimate") -> "Estimate":
        """The two weighed together, or this one alone if they disagree."""
        both = self.variance + other.variance
        if (other.value - self.value) ** 2 > 3.5**2 * both or not both:
            return self
        gain = self.variance / both
        return Estimate(self.value + gain * (other.value - self.value), gain * other.variance)


def depth_at(edge: Point, inward: Sequence[Point], quality: Quality) -> Estimate:
    """The depth at a stroke's ``edge``, from its points in order away from there.

    A line is fitted against turns or time, over the longest span that agrees with every shorter one. The deepest
    reading would be biased by jitter, and a single one too noisy for ground in which a step gains a millimetre.
    """
    rows = [(p.depth_m, p.t - edge.t, p.half_turns - edge.half_turns) for p in inward[: _SPANS[-1]] if not p.filled]
    noise = quality.depth_m**2 + _FINEST_M**2
    if len(rows) < 3:
        return Estimate(edge.depth_m, noise + 0.003**2)
    table = np.array(rows).T
    depth, along = table[0] - table[0, 0], table[1 : 2 if quality.tick else 3]
    ends = np.array([*(span for span in _SPANS if span < len(rows)), len(rows)])
    y, x, xx, xy = (np.cumsum(each, axis=-1)[..., ends - 1] / ends for each in (depth, along, along**2, along * depth))
    spread = np.maximum(xx - x**2, 0) + 1e-9
    slope = (xy - x * y) / spread
    explained = slope**2 * spread * ends / noise
    explained[1:] += 2  # turns, unless time is clearly better: they also stand still in a pause
    pick = explained.argmax(axis=0), np.arange(len(ends))
    values, variances = (y - slope * x)[pick], (noise * (1 + x**2 / spread) / ends)[pick]

    best = 0
    for i in range(1, len(ends)):
        if ((values[:i] - values[i]) ** 2 > 3.0**2 * variances[:i]).any():
            best = max(best - 1, 0)  # the bend has already begun to pull on the last span that passed
            break
        best = i
    # The edge itself is known only to within the interval that it lies in.
    blur = (slope[0, best] * (1.0 if edge.filled else max(abs(along[0, 0]) * 2, quality.pace_s))) ** 2 / 6
    return Estimate(float(table[0, 0] + values[best]), float(variances[best] + blur))


class LoadFit:
    """Finds the load at which each stroke settles, and learns from them all how far the load lags."""

    def __init__(self, quality: Quality) -> None:
        self._quality = quality
        self._misfit = np.zeros(len(LAGS_S))
        self._earlier: deque[Estimate] = deque(maxlen=50)

    @property
    def _band_m(self) -> float:
        """A rod within this has not moved."""
        return 0.001 + 3 * self._quality.depth_m

    def settled(self, points: Sequence[Point], before_n: float) -> Estimate:
        """The load of a stroke that came from ``before_n``. Dips and overshoot are left out."""
        rows = [(p.t, p.load_n, p.half_turns, p.depth_m) for p in points[1:-1] if not p.filled]
        held_n = max((row[1] for row in rows), default=0.0) / 2
        stands_m = rows[-1][3] - self._band_m if rows else 0.0
        while len(rows) > 3 and rows[-1][1] < held_n and rows[-1][2] == rows[-2][2] and rows[-1][3] > stands_m:
            rows.pop()  # it neither turns nor sinks, and is let go
        t, load, turns, depth = np.array(rows or [(points[-1].t, points[-1].load_n, 0.0, 0.0)]).T
        noise_n = self._quality.load_n
        start_s = points[0].t
        if at_work := self._at_work(turns, depth):  # a pause at either end is no part of it
            first, end = at_work
            if first >= 2:
                start_s, before_n = t[first], float(np.median(load[first - 1 : first + 2]))
            t, load, turning = t[first:end], load[first:end], np.diff(turns, prepend=-np.inf)[first:end] > 0
            if turns[-1] - turns[0] > 1.5 and turning.mean() > 0.5:  # nor is one within it
                t, load = t[turning], load[turning]
        if not before_n and np.median(load[:3]) > _RISEN * np.median(load[len(t) // 2 :]):
            before_n = float(np.median(load[:3]))  # it came on above the bottom, where no load counts
        if load.min() == load.max():
            return Estimate(float(load[0]), 0.0)
        risen, gained = (1 - np.exp(-(t - start_s) / LAGS_S[:, None])).clip(0.05), load - before_n
        steps = np.median((gained / risen)[:, len(t) // 3 :], axis=1)
        offs = np.abs(gained - steps[:, None] * risen) / (noise_n + 3)
        self._misfit = 0.9 * self._misfit + (offs.clip(max=3) ** 2)[:, t > t[0] + 0.2].sum(axis=1)
        risen, step = risen[self._misfit.argmin()], float(steps[self._misfit.argmin()])

        used = late = t - t[0] >= min(0.25 * (t[-1] - t[0]), 0.5)
        for _ in range(2):
            off = gained - step * risen
            near = late & (np.abs(_smooth(off)) < 1.5 * noise_n + 8) & (np.abs(off) < 3 * noise_n + 8)
            if near.sum() > len(t) / 4:
                used = near
                step = float(gained[used] @ risen[used] / (risen[used] @ risen[used]))
        load_n = min(max(before_n + step, 0.0), float(load.max()) + _LARGEST_STEP_N)
        return self._pooled(Estimate(load_n, noise_n**2 / float(risen[used] @ risen[used])))

    def _at_work(self, turns: Floats, depth: Floats) -> tuple[int, int] | None:
        """The points from just before the rod turned or sank until it stopped."""
        if turns[-1] - turns[0] > 0.2:
            end = int(turns.argmax()) + 1 if turns[-1] - turns[0] > 1.5 else len(turns)
            return None if self._quality.tick else (int((turns > turns[0]).argmax()) - 1, end)
        band_m = self._band_m
        first, end = int((depth > depth[0] + band_m).argmax()) - 1, int((depth > depth.max() - band_m).argmax())
        return (min(first, end - 3), end) if depth.max() - depth[0] > _SANK_M and end >= 3 else None

    def _pooled(self, load: Estimate) -> Estimate:
        """A rig repeats its steps, so the earlier ones steady a noisy reading, as far as they have agreed."""
        alike = [each for each in self._earlier if abs(each.value - load.value) < 50 and each.variance]
        self._earlier.append(load)
        if len(alike) < 2:
            return load
        values, variances = np.array(alike).T
        weight = 1 / variances
        mean = float(weight @ values / weight.sum())
        scatter = max(float(weight @ (values - mean) ** 2 - (len(alike) - 1)), 0) / weight.sum()
        return load.joined(Estimate(mean, float(scatter + 1 / weight.sum()) + 2.0**2))


def turned(points: Sequence[Point], quality: Quality) -> Floats:
    """The half-turns made by each point. Between the counts of a coarse counter, the rod turns while it has torque."""
    counted = np.array([point.half_turns for point in points]) - points[0].half_turns
    if not quality.tick:
        return counted
    t, torque = np.array([(point.t, point.torque_nm) for point in points]).T
    period_s, smooth = quality.tick * quality.half_turn_s, _smooth(torque)
    ticks = t[1:][np.diff(counted) > 0]
    ticks = ticks[ticks > t[0] + 0.15]  # one at the very start closed the stroke before
    if len(ticks):
        level = float(np.median(smooth[(t > ticks[0] - period_s / 2) & (t <= ticks[-1])]))
        earliest, latest = ticks[0] - period_s - quality.pace_s, ticks[-1] + period_s
    else:
        level, earliest, latest = float(np.percentile(smooth, 85)), t[0], t[-1]
        if level < 0.3 + 1.5 * quality.torque_nm:
            return np.zeros(len(t))
    turning = (smooth > level / 2).astype(float)
    if level < 4 * quality.torque_nm + 0.05:  # too weak to follow from one point to the next
        strong = np.flatnonzero(turning)
        turning[strong[0] if len(strong) else 0 : strong[-1] + 1 if len(strong) else None] = 1
    seconds = np.diff(t.clip(earliest, latest)) * (turning[:-1] + turning[1:]) / 2
    made = np.append(0.0, np.cumsum(seconds)) / quality.half_turn_s
    if not len(ticks) and made[-1] > 1.3 * quality.tick:
        return np.zeros(len(t))  # it would have counted, so that torque was the rod's wind-up
    return made * STEP_HALF_TURNS / made[-1] if abs(made[-1] - STEP_HALF_TURNS) < 0.15 else made


def torque_of(points: Sequence[Point], made: Floats, quality: Quality) -> Estimate:
    """The mean torque over the turns ``made``, which keeps ΔE exact."""
    torque, weight = np.array([point.torque_nm for point in points]), np.diff(made)
    filled = np.array([point.filled for point in points])
    measured = ~filled
    if len(points) > 2:  # the edges lie between two samples, of which only one is this stroke's
        measured[[0, -1]] = False
    sure = (weight > 0) & ~(filled[:-1] | filled[1:])
    turning = measured & np.append(sure, True) & np.append(True, sure)
    if turning.any():  # in a hole, and where the rod starts or stops, the nearest turning stands in
        measured = turning
    if measured.any():
        places = np.arange(len(points))
        torque = np.interp(places, places[measured], torque[measured])
    if made[-1] <= 1e-9:
        mean = float(np.median(torque))
        return Estimate(mean if abs(mean) > quality.torque_nm else 0.0, 0.0)
    weight = weight / made[-1]
    mean = float(weight @ (torque[:-1] + torque[1:]) / 2)
    return Estimate(mean, quality.torque_nm**2 * float(weight @ weight))


def _smooth(values: Floats) -> Floats:
    padded = np.concatenate([values[:1], values, values[-1:]])
    return (padded[:-2] + padded[1:-1] + padded[2:]) / 3
