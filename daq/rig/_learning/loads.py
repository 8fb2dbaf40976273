"""The load: the value that climbs the test's own steps. They give its scale, and mark out the sounding."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from daq.formats.sheets.columns import KGF_N
from daq.rig._learning.views import Fit, View, snapped
from estimators.arrays import Floats, Ints
from estimators.readings.sws import LOADS_KN

STEPS_N = {"sds": (250.0, 380.0, 500.0, 630.0, 750.0, 880.0, 1000.0), "sws": tuple(1000 * each for each in LOADS_KN)}
_ON_STEP_N, _OFF_STEP_N, _FLAT_N = 40.0, 15.0, 35.0
_SHORTEST_S = 0.5


class Run(NamedTuple):
    """Samples under one step, numbered from 1; 0 is no load."""

    step: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Load(Fit):
    runs: Sequence[Run] = field(default_factory=list)
    by_number: bool = False
    """The view is the step's number, and no load."""

    @cached_property
    def steps(self) -> Ints:
        found = np.zeros(len(self.values), int)
        for run in self.runs:
            found[run.start : run.stop] = run.step
        return found

    @cached_property
    def work(self) -> slice:
        """From the first load to the last."""
        loaded = np.flatnonzero(self.steps)
        return slice(int(loaded[0]), int(loaded[-1]) + 1)

    @property
    def climbs(self) -> list[tuple[int, int]]:
        """From the start of a step to that of the next, where it is one heavier."""
        return [(a.start, b.start) for a, b in pairwise(self.runs) if a.step and b.step == a.step + 1]

    @property
    def restarts(self) -> list[int]:
        """Where a segment's first step begins."""
        return [run.start for run in self.runs if run.step == 1 and run.start]


def _runs(steps: Ints, shortest: int) -> list[Run]:
    """A dip or a ramp is too short to be a step, and goes with the run before it."""
    edges = [0, *(np.flatnonzero(np.diff(steps)) + 1).tolist(), len(steps)]
    runs: list[Run] = []
    for start, stop in pairwise(edges):
        if runs and (stop - start < shortest or runs[-1].step == steps[start]):
            runs[-1] = runs[-1]._replace(stop=stop)
        else:
            runs.append(Run(int(steps[start]), start, stop))
    return runs


def _on_step(load: Load, test: str) -> tuple[bool, int, float]:
    """Half the true scale also puts some steps on steps, but fewer."""
    wanted = np.array([0, *STEPS_N[test]])[load.steps]
    return not load.zero, len({run.step for run in load.runs}), -float(np.mean(np.abs(load.values - wanted)))


def _in_order(runs: Sequence[Run], test: str) -> bool:
    """An SDS takes each step in turn, again for each segment. An SWS may leave some out."""
    steps = [run.step for run in runs]
    if test == "sws":
        return len(set(steps) - {0}) > 1 and max(steps) == len(STEPS_N[test])
    loaded = [step for step in steps if step]
    orderly = sum(b in (a + 1, 1) for a, b in pairwise(loaded))
    return len(set(loaded)) > 2 and loaded.count(1) > 1 and orderly >= 0.85 * (len(loaded) - 1)


def _plateau(values: Floats, percentile: float) -> float:
    edge = np.percentile(values, percentile, method="nearest")
    return float(np.median(values[np.abs(values - edge) <= 0.06 * np.ptp(np.percentile(values, [0.5, 99.5]))]))


def _readings(view: View, test: str) -> Iterator[tuple[float, float]]:
    """Each zero and scale that would make its highest plateau a step."""
    for sign in (1, -1):
        low, top = (sign * _plateau(sign * view.level, percentile) for percentile in (0.5, 99.5))
        for zero in dict.fromkeys((0.0, low * (abs(low) > 0.04 * abs(top - low)))) if low != top else ():
            if sign * (top - zero) > 0:
                yield from ((zero, step_n / (top - zero)) for step_n in STEPS_N[test][-1 if test == "sws" else 2 :])


def _as_load(view: View, test: str, zero: float, scale: float, shortest: int) -> Load | None:
    levels = np.array([0, *STEPS_N[test]])
    values = (view.level - zero) * scale
    steps = np.searchsorted((levels[1:] + levels[:-1]) / 2, values)
    if np.mean(np.abs(values - levels[steps]) < _ON_STEP_N) < 0.7 or not _in_order(
        runs := _runs(steps, shortest), test
    ):
        return None
    loaded = [run for run in runs if run.step]
    low, middle, high = np.array(
        [
            np.percentile(values[run.start : run.stop][steps[run.start : run.stop] == run.step], [25, 50, 75])
            for run in loaded
        ]
    ).T
    wanted = levels[[run.step for run in loaded]]
    gain = float(wanted @ middle / (middle @ middle))
    if np.percentile(np.abs(middle * gain - wanted), 75) > _OFF_STEP_N or np.median(high - low) > _FLAT_N:
        return None
    found = snapped(scale * gain, (1, KGF_N), 0.05)
    return Load(view, found.value, (view.level - zero) * found.value, found.usual, zero, runs=runs)


def _fitting(view: View, test: str, shortest: int) -> list[Load]:
    if not view.is_small:
        return [fit for reading in _readings(view, test) if (fit := _as_load(view, test, *reading, shortest))]
    runs = _runs(steps := view.level.clip(0, len(STEPS_N[test])).astype(int), shortest)
    return [Load(view, 1.0, np.array([0, *STEPS_N[test]])[steps], runs=runs, by_number=True)] * _in_order(runs, test)


def candidates(views: Sequence[View], test: str, pace_s: float) -> list[Load]:
    """The best first: a load before a step's number, and a reading before a set-point."""
    found = []
    for view in views:
        own: list[Load] = []
        for shortest in dict.fromkeys((max(round(_SHORTEST_S / pace_s), 3), 3)):  # a simulator may run fast
            if not any(each.zero == 0 for each in own):
                own += _fitting(view, test, shortest)
        own.sort(key=lambda each: _on_step(each, test), reverse=True)
        found += own[: 1 + (test == "sws")]  # an SWS's steps look much the same upside down
    found = [each for each in found if each.usual or not each.view.unlikely]
    most = max((len(each.climbs) for each in found), default=0) * (test == "sds")  # a depth too climbs, but once
    return sorted((each for each in found if 2 * len(each.climbs) >= most), key=_doubt)


def _doubt(load: Load) -> tuple[object, ...]:
    levels = np.array([np.median(load.values[run.start : run.stop]) for run in load.runs])
    off_n = load.values - np.repeat(levels, [run.stop - run.start for run in load.runs])
    unloaded = round(float(np.mean(load.steps == 0)) * 25)
    sharp = float(np.mean(np.abs(off_n) < _ON_STEP_N))
    return (
        load.view.unlikely,
        load.by_number,
        bool(load.zero),
        not load.usual and load.view.type == "i32",
        load.view.liveliness < 0.1,
        -unloaded,
        load.view.type != "f32" and abs(load.scale) > 2,
        -round(sharp, 2),
        abs(load.scale),
    )
