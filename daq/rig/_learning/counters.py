"""The values that only grow: turns, depth and the clock."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from daq.rig._learning.loads import Load
from daq.rig._learning.views import WORD, Fit, Unsure, View, despiked, roughness, snapped, the_one
from estimators.arrays import Floats
from estimators.readings.records import SEGMENT_M

_WRAPS = (100, 360, 720, 1000, 1024, 3600, 4096, 10_000, 32_768, 36_000, 60_000, 100_000, 1_000_000)
_TURN_UNITS = (1.0, 2.0, 1 / 180)
"""In half-turns: themselves, turns and degrees."""
_CLOCK_TICKS_S = (0.001, 0.01, 1.0, 1e-6)
SWS_RPM = 16.5, 31.5
"""JIS A 1221 allows an SWS up to 30 rpm. The range is under twofold, to tell turns from half-turns. [ours]"""
_FASTEST_RPM, _USUAL_RPM = 60.0, 25.0
_ALIKE, _SHORTEST_ROD_M = 0.02, 0.4


class Counter(NamedTuple):
    """``grown`` rises from 0 at the first load, and ``sign`` is the way that the view goes."""

    view: View
    sign: int
    grown: Floats
    wrap: float | None


def growing(views: Sequence[View], work: slice) -> Iterator[Counter]:
    """Those that never go back, but to wrap or, once, to be reset."""
    for view in views:
        steps = np.diff(view.count)
        if view.is_small or np.count_nonzero(moves := steps[work]) < 10:
            continue
        sign, wrap = 1 if np.median(moves[moves != 0]) > 0 else -1, None
        usual = float(np.percentile(np.abs(moves[moves != 0]), 90))
        if (falls := sign * steps < -5 * usual).any() and view.raw.min() >= 0:
            wrap = next((each for each in _WRAPS if 0 <= each - view.level.max() <= 4 * usual + 1), None)
        if wrap:
            steps = np.diff(despiked(np.unwrap(view.raw, period=wrap)))
        elif np.count_nonzero(falls[work.start + 5 : work.stop]) <= 1:
            steps = np.where(falls, 0, steps)
        ahead = sign * steps[work]
        leaps = view.type == "i32" and ahead.max() > max(WORD / 2, 100 * usual)  # its high word is something else
        if -ahead[ahead < 0].sum() < 0.05 * ahead.sum() and not leaps:
            grown = np.append(0, np.cumsum(sign * steps))
            yield Counter(view, sign, grown - grown[work.start], wrap)


def _stands(values: Floats, times_s: Floats) -> bool:
    """At the start, a value that was not yet being watched only seems to."""
    moved_s = times_s[np.flatnonzero(np.diff(values))]
    rests_s = np.diff(np.append(moved_s, times_s[-1]))
    return bool(moved_s[0] - times_s[0] > 3 or rests_s.max() > max(0.8, 4 * np.median(rests_s)))


def speed(values: Floats, times_s: Floats) -> tuple[float, float]:
    """Its usual rate a second while it moves, and the spread of that as a share."""
    moved = np.flatnonzero(np.diff(values) > 0) + 1
    apart = max(min(len(moved) // 8, 20), 1)
    rates = (values[moved[apart:]] - values[moved[:-apart]]) / np.maximum(
        times_s[moved[apart:]] - times_s[moved[:-apart]], 1e-4
    )
    low, usual, high = np.percentile(rates, [40, 60, 80])
    return float(usual), float((high - low) / usual)


def _ticks_as_a_clock(rate: float) -> bool:
    return snapped(rate, (1,), 0.012).usual


def _differ(one: Floats, other: Floats, work: slice) -> bool:
    """In shape, whatever their units."""
    a, b = ((each[work] - each[work][0]) / (np.ptp(each[work]) or 1) for each in (one, other))
    ticks = sum(float(np.median(steps[steps > 0])) for each in (a, b) if ((steps := np.diff(each)) > 0).any())
    return bool(np.percentile(np.abs(a - b), 98) > _ALIKE + ticks)


def _chosen_turns(fits: list[Fit], times_s: Floats, work: slice) -> Fit:
    """Hour meters and scan counters keep pace with a rod that turns steadily. They go on at rest, or tick as clocks."""

    def rank(fit: Fit) -> float:
        return (
            3 * _stands(fit.values, times_s)
            + fit.usual
            + (not _ticks_as_a_clock(speed(fit.values, times_s)[0] / abs(fit.scale)))
        )

    fits = [fit for fit in fits if fit.view.type != "i32" or not fit.view.unlikely] or fits
    ranks = {fit: rank(fit) for fit in fits}
    if any(_tick(fit) < 0.5 and ranks[fit] == 5 for fit in fits):
        fits = [fit for fit in fits if _tick(fit) < 0.5]
    fits = sorted(
        (fit for fit in fits if ranks[fit] not in (0, 1, 3)),
        key=lambda fit: (bool(fit.wrap), _tick(fit), -len(fit.view.places)),
    )
    return the_one("turns", fits, ranks.__getitem__, lambda a, b: _differ(a.values, b.values, work))


def _tick(fit: Fit) -> float:
    steps = np.diff(fit.values)
    return round(float(np.percentile(steps[steps > 0], 5)), 1)


def _turns(counter: Counter, per_count: float, usual: bool) -> Fit:
    return Fit(counter.view, counter.sign * per_count, counter.grown * per_count, usual, wrap=counter.wrap)


def sds_turns(counters: Sequence[Counter], load: Load, times_s: Floats) -> Fit:
    """Each load step of an SDS is one turn."""
    if len(load.climbs) < 3:
        raise Unsure("turns")
    samples, found = np.median([stop - start for start, stop in load.climbs]), []
    for counter in counters:
        counts = np.array([counter.grown[stop] - counter.grown[start] for start, stop in load.climbs])
        usual, tick = np.median(counts), float(not np.any(counter.grown % 1))
        whole = counts[np.abs(counts - usual) <= 0.35 * usual + tick]
        heavier = np.array([load.steps[start] for start, _stop in load.climbs])
        trend = abs(np.polyfit(heavier, counts, 1)[0]) if np.ptp(heavier) and usual < 20 * tick else 0.0
        if usual > 1.5 * tick and trend < 0.06 * usual and len(whole) >= 0.7 * len(counts):
            uneven = max(np.percentile(np.abs(counts - usual), 65) - tick, 0) / usual
            spare = 0.012 + 2 * whole.std() / usual / math.sqrt(len(whole))
            found.append((uneven, _turns(counter, *snapped(2 / whole.mean(), _TURN_UNITS, spare))))
    took_s = np.array([times_s[stop] - times_s[start] for start, stop in load.climbs])
    blur = np.percentile(np.abs(took_s / np.median(took_s) - 1), 65)  # the steps' edges are not seen sharply
    most = min(0.1 + 1 / samples, 1.5 * blur + 0.02)
    return _chosen_turns([fit for uneven, fit in found if uneven <= most], times_s, load.work)


def sws_turns(counters: Sequence[Counter], load: Load, times_s: Floats, half_turns: float | None) -> Fit:
    """It counts at one speed, and only under the full load. That speed gives its unit, unless the owner does."""
    fits, unknown, full = [], [], load.steps == load.steps.max()
    for counter in counters:
        made, (rate, spread) = np.diff(counter.grown, prepend=counter.grown[0]), speed(counter.grown, times_s)
        if spread > 0.12 or made[full].sum() < 0.9 * made[load.steps > 0].sum() or made[full].sum() <= 0:
            continue
        if half_turns:
            fits.append(_turns(counter, *snapped(half_turns / made[full].sum(), _TURN_UNITS, 0.05)))
            continue
        sizes = (unit * 10.0**power for unit in _TURN_UNITS for power in range(-3, 1))
        if size := next((each for each in sizes if SWS_RPM[0] <= 30 * rate * each <= SWS_RPM[1]), None):
            fits.append(_turns(counter, size, True))
        else:
            unknown.append(counter.view.place)
    if unknown and not fits:
        raise Unsure("turns", unknown, "turn_unit")
    if len(fits) > 1:  # in even ground the depth keeps pace too, but only a rod's turns have one speed throughout
        spreads = {fit: speed(fit.values, times_s)[1] for fit in fits}
        fits = [fit for fit in fits if spreads[fit] <= min(spreads.values()) + 0.03]
    found = _chosen_turns(fits, times_s, load.work)
    rivals = [
        fit for fit in fits if not half_turns and abs(fit.values[load.work][-1] / found.values[load.work][-1] - 1) > 0.1
    ]
    if rivals := [fit for fit in rivals if not fit.view.unlikely]:
        raise Unsure("turns", [found.view.place, *(fit.view.place for fit in rivals)], "turn_unit")
    return found


def _in_step(counter: Counter, times_s: Floats, work: slice) -> float:
    """Its counts a second, if it keeps time finely enough to stamp samples; else 0."""
    t, values = times_s[work], counter.grown[work]
    rate, start = np.polyfit(t - t[0], values, 1)
    off_s = np.percentile(np.abs((values - start) / rate - (t - t[0])), 95) if rate > 0 else math.inf
    fine = np.mean(np.diff(values) > 0) > 0.9 or (rate > 90 and not np.any(values % 1))
    return float(rate) if fine and off_s < max(0.1, 3 * np.median(np.diff(t))) else 0.0


def clocks(counters: Sequence[Counter], times_s: Floats, work: slice) -> tuple[Fit | None, list[Fit]]:
    """The one that keeps real time; and those that would be in ms, were the rig a simulator that runs fast."""
    real, fast = [], []
    for counter in (each for each in counters if not each.view.unlikely):
        rate, stands = _in_step(counter, times_s, work), _stands(counter.grown, times_s)
        whole = not np.any(counter.grown % 1)
        for tick_s in _CLOCK_TICKS_S:
            fit = Fit(counter.view, counter.sign * tick_s, counter.grown * tick_s, wrap=counter.wrap)
            real += [fit] * (abs(rate * tick_s - 1) < 0.01 and not stands)
            fast += [fit] * (tick_s == (0.001 if whole else 1.0) and 1.4 < rate * tick_s < 120)
    return min(real, key=lambda fit: (abs(fit.scale) > 0.001, -len(fit.view.places)), default=None), fast


def rpm(turns: Fit, times_s: Floats) -> float:
    return 30 * speed(turns.values, times_s)[0]


def rigs_time(turns: Fit, times_s: Floats, real: Fit | None, fast: Sequence[Fit]) -> tuple[Fit | None, Floats]:
    """The clock, and each sample's time. No rig turns at 60 rpm, so one that seems to is a simulator that runs fast."""
    if (seeming := rpm(turns, times_s)) > _FASTEST_RPM or (fast and not real and seeming > SWS_RPM[1] * 1.25):
        own = [fit for fit in fast if fit.view.place != turns.view.place and 15 < rpm(turns, fit.values) < 40]
        if clock := min(own, key=lambda fit: (_stands(fit.values, times_s), -len(fit.view.places)), default=None):
            return clock, clock.values
        return None, times_s * seeming / _USUAL_RPM
    return real, real.values if real else times_s


def _spliced(values: Floats, work: slice) -> tuple[Floats, list[float]]:
    """With each rise of the head that it went down from again put back, and those rises."""
    values, rises, start = values.copy(), list[float](), work.start + 5
    span = np.ptp(values[start:])
    while len(rises) < 4 and (under := np.maximum.accumulate(values[start:]) - values[start:] > 0.35 * span).any():
        fallen = start + int(under.argmax())
        peak = start + int(values[start:fallen].argmax())
        again = values[fallen:] - np.minimum.accumulate(values[fallen:]) > 0.08 * span
        if not again[: max(work.stop - fallen, 0)].any():
            break
        start = fallen + int(values[fallen : fallen + int(again.argmax())].argmin())
        rises.append(float(values[peak] - values[start]))
        values[start:] += rises[-1]
        values[peak:start] = values[peak]
    return values, rises


def _as_depth(view: View, sign: int, load: Load, depth_m: float, sds: bool) -> Fit | None:
    work = load.work
    values, rises = _spliced(sign * view.count, work)
    first, deepest = values[work.start : work.start + 5].min(), values[work.start + 5 :].max()
    ahead = np.maximum.accumulate(values[work.start + 5 : work.stop]) - first
    if (travel := deepest - first) <= 0 or np.percentile(
        ahead + first - values[work.start + 5 : work.stop], 95
    ) > 0.04 * travel:
        return None
    jumps = np.diff(ahead) / travel
    if jumps[jumps > 0.04].sum() > 0.5 or np.count_nonzero(jumps) < 40:  # a segment's number or target moves at once
        return None
    begun = bool(work.start > 2 or load.steps[0] == 1)
    scales = [depth_m / travel] * begun + ([depth_m / deepest] if deepest >= travel else [])
    apart = np.diff([values[max(at - 2, work.start) : at + 3].min() for at in load.restarts]) if sds else np.array([])
    scales += [SEGMENT_M / np.percentile(apart, 25)] if len(apart) > 1 and apart.min() > 0 else []
    by_cycle = [
        SEGMENT_M * (apart * each / SEGMENT_M).round().sum() / apart.sum() for each in scales[:1] if len(apart) > 1
    ]
    for found in sorted((snapped(each, (1,), 0.03) for each in (*scales, *by_cycle)), key=lambda each: not each.usual):
        segments, reached_m = apart * found.value / SEGMENT_M, travel * found.value
        on_lines = (np.abs(segments - segments.round()) < 0.2).all() and (segments < 0.5).sum() <= len(apart) / 3
        whole = begun and abs(reached_m - depth_m) < 0.04 * depth_m
        even = len(apart) < 2 or abs(segments.sum() - segments.round().sum()) < 0.08 + 0.04 * found.usual * len(apart)
        rod_m = _rod_m(min(rises) * found.value) if rises else None
        told = whole or found.usual or (len(apart) > 1 and reached_m < depth_m + 0.03)
        if on_lines and even and told and (rod_m is None or _SHORTEST_ROD_M <= min(rises) * found.value <= 3):
            by_rod = rod_m and not found.usual and abs(rod_m / min(rises) / found.value - 1) < 0.01
            scale = rod_m / min(rises) if rod_m and by_rod else found.value  # finer than a depth read to 1 cm
            zero = first if whole and abs(first) * scale > 0.03 else 0
            return Fit(view, sign * scale, (values - zero) * scale, found.usual, sign * zero, rod_m=rod_m)
    return None


def _rod_m(rise_m: float) -> float:
    usual_m = round(rise_m * 4) / 4
    return usual_m if abs(usual_m - rise_m) < 0.07 else round(rise_m, 2)


def _rises(fit: Fit, work: slice) -> bool:
    """A count or a sum never goes back, as a rod does when it is lifted, and as its sensor does by its noise."""
    values = fit.values[work][5:]
    return bool((np.maximum.accumulate(values) - values).max() > 0.004 or np.mean(np.diff(values) < 0) > 0.01)


def depth(views: Sequence[View], load: Load, turns: Fit, times_s: Floats, depth_m: float, sds: bool) -> Fit:
    """It grows under load, at no one speed; and in an SDS by 25 cm from one first step to the next."""
    fits, work = [], load.work
    for view in (each for each in views if not each.is_small and not set(each.places) & set(turns.view.places)):
        for fit in filter(None, (_as_depth(view, sign, load, depth_m, sds) for sign in (1, -1))):
            sunk = [fit.values[stop] - fit.values[start] for start, stop in load.climbs]
            told = np.std(sunk) > 0.2 * np.mean(sunk) if sds else fit.usual
            if told or _rises(fit, work) or all(_differ(fit.values, other, work) for other in (turns.values, times_s)):
                fits.append(fit)

    def rank(fit: Fit) -> float:
        return 2 * fit.usual + 3 * _rises(fit, work) + (not fit.rod_m)

    coarse = {fit: roughness(fit.values[work]) for fit in fits}
    fits.sort(key=lambda fit: (round(math.log(coarse[fit] + 1e-6) * 2), -len(fit.view.places)))
    found = the_one("depth", fits, rank, lambda a, b: _differ(a.values, b.values, work))
    if sds and not (found.usual or _rises(found, work)):  # a sum of energy would do as well
        raise Unsure("depth")
    for fit in fits:  # the encoder's own counts may be much finer than a copy for the display
        if coarse[fit] < coarse[found] / 2 and not fit.view.unlikely and not _differ(fit.values, found.values, work):
            gain = float(np.ptp(found.values[work]) / np.ptp(fit.values[work]))
            return replace(fit, scale=float(f"{fit.scale * gain:.4g}"), values=fit.values * gain)
    return found
