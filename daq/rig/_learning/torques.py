"""The torque: there while the rod turns under load, gone at rest, and different from one ground to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from daq.formats.sheets.columns import KGF_N
from daq.rig._learning.loads import Load
from daq.rig._learning.views import Fit, Unsure, View, despiked, snapped, the_one
from estimators.arrays import Bools, Floats

_ALIKE, _SPARE, _RIPPLE = 0.04, 0.02, 0.1
_LIFTS = (2.2, 1.8, 1.4, 0.8)  # of a window's highest mean, in its standard errors; fitted on simulated rigs
_FRICTION_NM, _MOST_ERROR = 10.0, 0.03


@dataclass(frozen=True, eq=False)
class Torque(Fit):
    error: float = 0.0
    """Of its peak, as a share."""


def rate(values: Floats, times_s: Floats, reach_s: float = 0.7) -> Floats:
    """Over long enough for a counter of whole half-turns to move."""
    before, after = (np.interp(times_s + offset, times_s, values) for offset in (-reach_s, reach_s))
    return (after - before) / (2 * reach_s)


def _out_of_proportion(one: Floats, other: Floats) -> float:
    return float(
        np.percentile(np.abs(one - other * (one @ other) / (other @ other or 1)), 85) / np.sqrt(np.mean(one**2))
    )


def _peak(values: Floats, noise: float, widths: Sequence[int]) -> tuple[float, float]:
    """The highest true value, and its error. A step may be short, and noise lifts the top of a short window."""
    level = despiked(values)
    values, found = np.where(np.abs(values - level) > 4 * noise, level, values), []
    for width, lift in zip(widths, _LIFTS, strict=True):
        means, error = (
            np.convolve(despiked(values, 3) if width < 9 else values, np.ones(width) / width, "valid"),
            noise / np.sqrt(width),
        )
        found.append((float(means.max() - lift * error), error))
    return max(found)


def _as_torque(view: View, load: Load, moving: Bools, still: Bools, width: int, peak_nm: float) -> Torque | None:
    turning, lifted = moving & (load.steps > 0), moving & (load.steps == 0) & (not load.by_number)
    zero = float(np.median(view.level[still])) if still.sum() > 4 else 0.0
    sign, smooth = 1 if np.median(view.level[turning]) > zero else -1, despiked(view.level, width)
    low, usual, high = np.percentile(sign * (smooth - zero)[turning], [5, 50, 100])
    zero *= abs(zero) > 0.04 * high
    values, sharp = sign * (smooth - zero), sign * (view.level - zero)
    if usual <= 0 or low < -0.05 * high or high < 1.1 * low or abs(zero) > 8 * high:  # a speed has one level
        return None
    noise = float(np.median(np.abs(np.diff(view.raw))[turning[1:]]))
    rests = still.sum() <= 4 or np.percentile(np.abs(values[still]), 85 if zero else 60) < 0.25 * usual
    rising = abs(np.mean(np.sign(values[width:] - values[:-width])[turning[width:]])) > 0.65
    counts = rising and low < 0.12 * high and noise < 0.02 * high  # a sum within a segment is smooth, and begins at 0
    held = (
        view.liveliness < 0.3
        and np.percentile((np.maximum.accumulate(values * turning) - values)[turning], 98) < 0.02 * high
    )
    if noise > 0.6 * usual or not rests or counts or held or len(np.unique(view.raw)) < 8:
        return None
    if np.abs(sharp).max() > 4 * (high + noise + abs(zero)):  # a sign bit, read as a large number
        return None
    # The rig's display may show a step's mean, or the ripple and the noise on it.
    step = int(np.median([stop - start for start, stop in load.climbs]))
    peak, error = _peak(sign * (view.raw - zero), noise, [max(step * share // 10, 3) for share in (1, 2, 4, 8)])
    ripple = min(max(peak / despiked(sharp, step // 2 * 2 + 1).max() - 1, 0), _RIPPLE)
    blur, noisy = _SPARE + 1.5 * error / peak, float(np.minimum(sign * (view.raw - zero), peak + 4 * noise).max())
    scales = [
        snapped(peak_nm / peak, (1,), blur, blur - _SPARE / 2 + ripple),
        snapped(peak_nm / peak, (KGF_N,), blur, blur + ripple),
        snapped(peak_nm / noisy, (1, KGF_N), _SPARE, _SPARE + 1.5 * noise / noisy),
    ]
    found = next((each for each in scales if each.usual), scales[0])
    # A motor draws current even when the rod is lifted, and turns against nothing but its friction.
    idling = float(np.median(values[lifted])) if lifted.sum() > 10 else 0.0
    if idling * found.value > _FRICTION_NM or (not found.usual and idling > 0.2 * usual + 2 * error):
        return None
    return Torque(
        view, sign * found.value, values * found.value, found.usual, zero, error=(error + ripple * peak / 3) / peak
    )


def torque(views: Sequence[View], load: Load, turns: Fit, depth: Fit, times_s: Floats, peak_nm: float) -> Fit:
    speeds = rate(turns.values, times_s)
    pace_s = float(np.median(np.diff(times_s[load.work]))) or 0.02
    any_load = speeds > 0.9 * np.percentile(speeds[speeds > 0], 60)
    turning, still = any_load & (load.steps > 0), speeds == 0
    width, sinking = max(round(0.6 / pace_s), 1) * 2 + 1, rate(depth.values, times_s)[turning]
    fits = []
    for view in (each for each in views if not each.is_small):
        fit = _as_torque(view, load, any_load, still, width, peak_nm)
        if fit and all(
            _out_of_proportion(fit.values[turning], other) > _ALIKE for other in (load.values[turning], sinking)
        ):
            fits.append(fit)

    def is_peak_hold(fit: Fit) -> bool:
        return any(
            fit.view.liveliness < other.view.liveliness / 2
            and np.percentile((fit.values - other.values)[load.work], 5) > -0.03 * peak_nm
            for other in fits
            if other.usual and fit.usual and _apart(fit, other)
        )

    def is_current(fit: Fit) -> bool:
        """A motor draws some with no torque, and more with more."""
        for other in (each for each in fits if not each.zero and each.usual >= fit.usual and each is not fit):
            x, y = other.values[any_load], fit.values[any_load]
            if np.corrcoef(x, y)[0, 1] > 0.95 and y.mean() - x.mean() * y.std() / x.std() > 0.04 * y.mean():
                return True
        return False

    def _apart(one: Fit, other: Fit) -> bool:
        noise_nm = float(np.median(np.abs(np.diff(one.view.raw)))) * abs(one.scale) / np.sqrt(width)
        return (
            _out_of_proportion(one.values[turning], other.values[turning])
            > _ALIKE + 3 * noise_nm / one.values[turning].mean()
        )

    fits = sorted(
        (fit for fit in fits if not (is_peak_hold(fit) or is_current(fit))),
        key=lambda fit: (-round(fit.view.liveliness, 1), -len(fit.view.places), abs(fit.scale)),
    )

    def rank(fit: Fit) -> float:
        """Of two that fit, the one that only follows the load, or the depth within a segment, is the copy."""
        follows = max(np.corrcoef(fit.values[turning], each[turning])[0, 1] for each in (load.values, within))
        return 2 * fit.usual + 4 * (not fit.zero) + (follows < 0.95)

    begun = np.array([0, *load.restarts])
    within = depth.values - depth.values[begun[np.searchsorted(begun, np.arange(len(times_s)), "right") - 1]]
    found = the_one("torque", fits, rank, _apart)
    # The peak may have passed unseen: before the watch began, or in a step too short to tell from noise.
    unseen = load.steps[0] > 1 or snapped(found.scale, (1, KGF_N), _RIPPLE + _SPARE, 0).usual
    if not found.usual and (found.error > _MOST_ERROR or unseen):
        raise Unsure("torque", [found.view.place], "torque_unit")
    return found
