"""The first stage, for any kind of test: take out spikes, measure the noise, and put the samples on the rig's time."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from itertools import accumulate, islice, pairwise
from operator import attrgetter
from statistics import fmean

from daq.rig.description import RigProfile
from daq.rig.integrator._spin import Spin
from daq.status import _OFF_SCALE, Sample

HALF_TURN_S = 1.2  # 25 rpm
_AHEAD, _WARM_UP, _LONGEST_SPIKE = 5, 16, 4
_CHANNELS = _DEPTH, _LOAD, _TORQUE, _TURNS = 1, 2, 3, 4  # places in a Sample
_LEAST_SPIKE = {_DEPTH: 0.001, _LOAD: 30.0, _TORQUE: 1.0, _TURNS: 0.05}
_LOUDEST = {_DEPTH: 0.1, _LOAD: 2000.0, _TORQUE: 100.0}  # more is no noise, however often a loose contact gives it
_LIFT_M, _LEAP_M = 0.01, 0.05
_FALL_M_S, _FASTEST_M_S = 0.45, 5.0
"""No rig drives a rod as fast as the first, and no rod falls as fast as the second."""
_SIGMA_PER_MEDIAN = 1 / (0.6745 * 1.5**0.5)  # of a normal value's distance from the mean of two others


@dataclass(slots=True)
class Point:
    """A conditioned sample."""

    t: float
    """Seconds at the rig's own pace. It always rises, whatever the clock did."""
    depth_m: float
    load_n: float
    torque_nm: float
    half_turns: float
    state: int | None = None
    segment: int | None = None
    time_s: float = 0.0
    """As sampled."""
    index: int = 0
    """Which sample it came from."""
    late: bool = False
    """The silence before it was too long to bridge."""
    filled: bool = False
    """It stands in a short hole, and was not measured."""
    fault: str = ""
    """The channel that is not to be believed here."""
    falling: bool = False
    """The rod came here in a fall."""
    _mended: str = field(default="", init=False)
    """The channel that has come back to life here."""
    _returned: bool = field(default=False, init=False)
    """The depth is back at the end of the stroke: it had dropped out, and was not set back for a new rod."""

    def _copy(self) -> "Point":
        """Several times as fast as ``dataclasses.replace``, and it is done for every sample."""
        return Point(*_FIELDS_OF(self))

    def towards(self, other: "Point", share: float) -> "Point":
        """The point ``share`` of the way to ``other``: counters in proportion, and the rest from the nearer."""
        near = self if share <= 0.5 else other
        return Point(
            t=self.t + share * (other.t - self.t),
            depth_m=self.depth_m + share * (other.depth_m - self.depth_m),
            load_n=near.load_n,
            torque_nm=near.torque_nm,
            half_turns=self.half_turns + share * (other.half_turns - self.half_turns),
            state=near.state,
            segment=near.segment,
            time_s=self.time_s + share * (other.time_s - self.time_s),
            index=self.index,
            filled=self.filled or other.filled,
        )


_FIELDS_OF = attrgetter(*(each.name for each in fields(Point) if each.init))


@dataclass
class Quality:
    """What the recent samples show of the rig's signals. Noise is a standard deviation."""

    depth_m: float = 0.0
    load_n: float = 0.0
    torque_nm: float = 0.0
    pace_s: float = 0.05
    """From one sample to the next."""
    half_turn_s: float = HALF_TURN_S
    tick: float = 0.0
    """The half-turns in one count of a counter that moves less often than it is read; otherwise 0."""

    def count(self, seconds: float, least: int = 1) -> int:
        """How many samples that time holds."""
        return max(round(seconds / self.pace_s), least)


def _may_drive_unseen(profile: RigProfile, point: Point) -> bool:
    """With no load and no state, nothing shows a run-out: the step number may be 0 while the rod turns."""
    return point.state is None and "load" not in profile.channels


def middle(values: Sequence[float] | deque[float]) -> float:
    """The median, or the upper of the two."""
    return sorted(values)[len(values) // 2]


class Conditioner:
    """Gives each sample back as a :class:`Point` five samples later, when those have shown whether it was a spike."""

    def __init__(self, profile: RigProfile) -> None:
        self.quality = Quality()
        self._clocked, self._printed = "clock" in profile.channels, profile.kind == "text"
        self._longest_s, self._rod_m = profile.max_gap_s, profile.rod_length_m or 0.0
        names = "depth", "load", "torque", "turns"
        self._possible = {at: profile._plausible(name).holds for at, name in zip(_CHANNELS, names, strict=True)}
        whole = profile.kind == "live" and profile.channels["depth"].type != "f32"
        self._rounding_m = abs(profile.per_count("depth")) / 12**0.5 if whole else 0.0
        self._waiting: deque[tuple[int, Sample]] = deque()
        self._raw: deque[Sample] = deque(maxlen=5)
        self._clean: deque[list[float]] = deque(maxlen=8)
        self._scatter = {channel: deque[float](maxlen=200) for channel in (_DEPTH, _LOAD, _TORQUE)}
        self._limits = dict(_LEAST_SPIKE)
        self._replaced = dict.fromkeys(_CHANNELS, 0)
        self._intervals: deque[float] = deque(maxlen=48)
        self._spin = Spin()
        self._speed, self._index, self._t = 1.0, -1, 0.0
        self._last_s: float | None = None
        self._late = self._fell = False

    def add(self, sample: Sample) -> list[Point]:
        """Take a sample, and return the points that are now ready."""
        self._index += 1
        if math.isnan(sample.depth_m + sample.load_n + sample.torque_nm + sample.half_turns):
            sample = Sample._make(_OFF_SCALE if value and math.isnan(value) else value for value in sample)
        points = []
        if self._raw:
            interval = sample.time_s - self._raw[-1].time_s
            if abs(interval) * self._speed > self._longest_s:
                points, self._late = self.flush(), True
            elif self._clocked and (interval < 0 or sample == self._raw[-1]):
                return []  # a stale reply, or the same scan read again
            else:
                self._intervals.append(max(interval, 0))
        self._raw.append(sample)
        self._waiting.append((self._index, sample))
        if not self._clean:
            if len(self._waiting) < _WARM_UP:
                return points
            self._begin()
        else:
            self._note_scatter(self._raw[0], self._raw[len(self._raw) // 2], sample)
            if self._index % 16 == 0:
                self._measure()
        while len(self._waiting) > _AHEAD:
            points.append(self._next())
        return points

    def flush(self) -> list[Point]:
        """The points still held back, for when no sample will follow them soon."""
        if self._waiting and not self._clean:
            self._begin()
        points = [self._next() for _ in range(len(self._waiting))]
        self._clean.clear()
        return points

    def _begin(self) -> None:
        """The first samples have none before them, so the trend of those that follow stands in."""
        samples = [sample for _index, sample in self._waiting]
        for three in zip(samples, samples[1:], samples[2:], strict=False):
            self._note_scatter(*three)
        self._measure()
        samples = [sample for sample in samples if self._possible[_DEPTH](sample.depth_m)] or samples
        columns = [[sample[channel] or 0.0 for sample in samples[:7]] for channel in range(_TURNS + 1)]
        slopes = [middle([b - a for a, b in pairwise(column)] or [0.0]) for column in columns]
        starts = [middle([v - i * s for i, v in enumerate(column)]) for column, s in zip(columns, slopes, strict=True)]
        depths_m, fast_m = columns[_DEPTH], _FALL_M_S * self.quality.pace_s / 2
        steps_m = [after - before for before, after in pairwise(depths_m)]
        falls = [i for i, two in enumerate(pairwise(steps_m)) if min(two) > fast_m]
        if falls:  # a fall is no trend, so go by where it set off; or by the first sample, if none between is a spike
            first = falls[0] if any(abs(step_m) > fast_m for step_m in steps_m[: falls[0]]) else 0
            starts[_DEPTH], slopes[_DEPTH] = depths_m[first], 0.0 if first else steps_m[0]
        for back in (4, 3, 2, 1):
            self._clean.append([start - back * slope for start, slope in zip(starts, slopes, strict=True)])

    def _note_scatter(self, before: Sample, sample: Sample, after: Sample) -> None:
        share = _share(before.time_s, sample.time_s, after.time_s) if self._clocked or not self._printed else 0.5
        for channel, scatter in self._scatter.items():
            off = abs(sample[channel] - before[channel] - share * (after[channel] - before[channel]))  # type: ignore[operator]
            if off < _LOUDEST[channel]:
                scatter.append(off)

    def _measure(self) -> None:
        quality = self.quality
        noise = {c: middle(scatter) * _SIGMA_PER_MEDIAN if scatter else 0.0 for c, scatter in self._scatter.items()}
        noise[_DEPTH] = max(noise[_DEPTH], self._rounding_m)
        quality.depth_m, quality.load_n, quality.torque_nm = noise.values()
        self._limits |= {channel: _LEAST_SPIKE[channel] + 4 * sigma for channel, sigma in noise.items()}
        interval = fmean(self._intervals) if self._intervals else quality.pace_s
        if self._intervals and (self._clocked or not self._printed):  # holes are no part of the pace
            usual = 3 * middle(self._intervals)
            interval = fmean([each for each in self._intervals if each <= usual]) or interval
        half_turn_s = self._spin.half_turn_s()
        if not self._clocked:  # a controller that runs fast gives itself away by how fast it turns
            speed = HALF_TURN_S / half_turn_s if half_turn_s else 0.03 / max(interval, 1e-4)
            self._speed = speed if speed > 1.8 else 1.0
        quality.pace_s = max(interval * self._speed, 0.002)
        quality.half_turn_s = half_turn_s * self._speed if half_turn_s else HALF_TURN_S

    def _next(self) -> Point:
        index, sample = self._waiting.popleft()
        ahead = self._ahead(sample)
        values: list[float] = list(sample[: _TURNS + 1])  # type: ignore[arg-type]
        before = self._clean[-1]
        if (falls := self._falls(sample, ahead)) or self._fell:
            values[_DEPTH] = self._fallen_m(sample.depth_m, ahead)
        for channel, limit in self._limits.items():
            raw = values[channel]
            falls |= channel == _LOAD and values[_DEPTH] - before[_DEPTH] > _LEAP_M and not self._late
            if falls and channel in (_DEPTH, _LOAD):  # a fall can be as short as a spike, and so can its load
                self._replaced[channel] = 0
                continue
            if abs(raw - before[channel]) > limit and self._replaced[channel] < _LONGEST_SPIKE:
                values[channel] = self._despiked(channel, values, limit, ahead)
            self._replaced[channel] = 0 if values[channel] == raw else self._replaced[channel] + 1
        self._clean.append(values)
        late, self._late = self._late, False
        self._spin.add(sample.time_s, values[_TURNS], late)
        self.quality.tick = self._spin.tick

        pace_s = self.quality.pace_s
        interval = pace_s if self._last_s is None or late else (sample.time_s - self._last_s) * self._speed
        if self._printed and not self._clocked and interval < 0.5:  # lines arrive in bursts
            interval = pace_s
        self._t, self._last_s = self._t + max(interval, 0.05 * pace_s), sample.time_s
        depth, load, torque, turns = values[1:]
        step_m, fell = depth - before[_DEPTH], self._fell
        self._fell = step_m > _FALL_M_S * interval and falls
        return Point(
            t=self._t,
            depth_m=depth,
            load_n=load,
            torque_nm=torque,
            half_turns=turns,
            state=sample.state,
            segment=sample.segment,
            time_s=sample.time_s,
            index=index,
            late=late,
            falling=self._fell or (fell and step_m > _LIFT_M and not late),  # it lands within the next interval
        )

    def _ahead(self, sample: Sample) -> list[Sample]:
        """The samples that follow. Where the controller sets its depth back for a new rod, they and those before are
        put on this sample's scale, so that a spike or a fall shows there as it does anywhere else.
        """
        ahead = [each for _index, each in islice(self._waiting, _AHEAD)]
        depths_m, rod_m = [self._clean[-1][_DEPTH], sample.depth_m, *(each.depth_m for each in ahead)], self._rod_m
        if not rod_m or max(depths_m) - min(depths_m) < rod_m / 2:
            return ahead
        rods = list(accumulate(round((before - after) / rod_m) for before, after in pairwise(depths_m)))
        if rods[-2:] != [1, 1]:
            return ahead
        first = next((i + 1 for i in reversed(range(len(rods))) if rods[i] != 1), 0)
        if first:
            return [each._replace(depth_m=each.depth_m + rod_m * (i >= first)) for i, each in enumerate(ahead, 1)]
        for values in self._clean:
            values[_DEPTH] -= rod_m
        return ahead

    def _falls(self, sample: Sample, ahead: Sequence[Sample]) -> bool:
        """Whether the rod is falling: three steps down in a row, or two after which it stays."""
        if sample.depth_m - self._clean[-1][_DEPTH] < _FALL_M_S * self.quality.pace_s / 2:
            return False
        around = [*list(self._clean)[-3:], sample, *ahead[:3]]
        steps_m = [after[_DEPTH] - before[_DEPTH] for before, after in pairwise(around)]  # type: ignore[operator]
        least_m, most_m = (speed * self.quality.pace_s for speed in (_FALL_M_S / 2, _FASTEST_M_S))
        down = [max(least_m, self._limits[_DEPTH]) < step_m < most_m for step_m in steps_m]
        if not down[2]:
            return False
        first = next((i + 1 for i in (1, 0) if not down[i]), 0)
        end = next((i for i in range(3, len(down)) if not down[i]), len(down))
        stays = end - first == 2 and end < len(down) - 1 and all(abs(step_m) < _LIFT_M for step_m in steps_m[end:])
        return end - first >= 3 or stays

    def _fallen_m(self, depth_m: float, ahead: Sequence[Sample]) -> float:
        """A spike can ride on the end of a fall. The rod then seems to come straight back."""
        later_m = [each.depth_m for each in ahead[min(2, len(ahead) - 2) :]]
        if len(later_m) > 1 and _LIFT_M < depth_m - max(later_m) < (self._rod_m or 1.0) / 2:
            return max(self._clean[-1][_DEPTH], middle(later_m))
        return depth_m

    def _despiked(self, channel: int, values: list[float], limit: float, later: Sequence[Sample]) -> float:
        """A spike stands out the same way from the value before it and from most of those after it.

        Two spikes close together outvote those, so it is enough that the signal twice comes back to where it was.
        """
        value, (oldest, *_, third, second, before) = values[channel], (each[channel] for each in self._clean)
        drift = min(before - second, second - third, key=abs) if channel in (_DEPTH, _TURNS) else 0.0
        sign = 1 if value > before else -1
        if channel == _DEPTH and sign > 0 and before - oldest > limit:
            limit += min((before - oldest) / 3, _LIFT_M)  # a moving rod that is then lifted leaves a real peak
        if abs(value - before) <= limit + 2 * max(sign * drift, 0):
            return value
        if channel == _DEPTH and later and not self._possible[_DEPTH](before):  # it may come back on a spike
            beyond_m = value - middle([each.depth_m for each in later])
            return before if limit + _LIFT_M < beyond_m < (self._rod_m or 1.0) / 2 else value
        ahead: list[tuple[float, float]] = [(each.time_s, each[channel]) for each in later]  # type: ignore[misc]
        if (possible := self._possible[channel])(value):  # a failed sensor bears nothing out
            ahead = [each for each in ahead if possible(each[1])]
        if len(ahead) < 2:  # the very last samples have nothing to bear them out
            return min(before + drift, max(before, value)) if self._last_s is not None and not self._late else value
        margin = max(limit, 0.3 * abs(value - before))
        clear = [(time_s, after) for time_s, after in ahead if sign * (value - after) > margin]
        creep = min(abs(drift), _LIFT_M) if channel == _DEPTH else abs(drift)  # a fall may have ended
        back = [
            each
            for i, each in enumerate(ahead)
            if each in clear and abs(each[1] - before) <= limit + 2 * (i + 2) * creep
        ]
        if 2 * len(clear) <= len(ahead) and not (len(back) >= min(2, len(ahead) - 1) and back[0] in ahead[:2]):
            return value
        if not back:
            return before + drift
        time_s, after = back[0]
        return before + _share(self._clean[-1][0], values[0], time_s) * (after - before)


def _share(before_s: float, time_s: float, after_s: float) -> float:
    return (time_s - before_s) / (after_s - before_s) if before_s < time_s < after_s else 0.5
