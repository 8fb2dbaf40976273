"""Whether a rig's samples are frequent enough and quiet enough to sound with."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from daq.rig.description import RigProfile
from daq.words.i18n import _

LEAST_RATE_HZ = 10.0
MOST_NOISE = {"load": 25.0, "torque": 1.0, "depth": 0.001}
"""Standard deviations, in N, N·m and m."""
_RATE_TOLERANCE = 0.9
_FEWEST = 5
_MEDIAN_TO_SIGMA = 1.4826  # for the absolute values of a normal variable
_STILL_M, _STILL_HALF_TURNS = 0.001, 0.05


def noise(times_s: Sequence[float], values: Sequence[float]) -> float | None:
    """The standard deviation of a channel's noise; None if there are too few values to tell.

    Each value is compared with the straight line through its neighbours, which takes out steady movement. The few
    that stand far off it are steps or spikes, and are left out.
    """
    t, y = np.asarray(times_s, float), np.asarray(values, float)
    if len(y) < _FEWEST or not np.isfinite(y).all():
        return None
    share = (t[1:-1] - t[:-2]) / (t[2:] - t[:-2]) if (np.diff(t) > 0).all() else 0.5
    off = np.abs(y[:-2] + share * (y[2:] - y[:-2]) - y[1:-1]) / np.sqrt(1 + share**2 + (1 - share) ** 2)
    return float(np.sqrt(np.mean(off[off <= 4 * _MEDIAN_TO_SIGMA * np.median(off)] ** 2)))


def depth_at_rest(depths_m: Sequence[float], half_turns: Sequence[float]) -> float | None:
    """What the depth reads; None if the rod is sinking or turning."""
    still = _is_still(depths_m, _STILL_M) and _is_still(half_turns, _STILL_HALF_TURNS)
    return float(np.median(depths_m)) if still else None


def _is_still(values: Sequence[float], least: float) -> bool:
    if len(values) < 2 or not np.isfinite(values).all():
        return False
    thirds = np.array_split(np.asarray(values), min(3, len(values)))
    scatter = (noise(range(len(values)), values) or 0) / math.sqrt(len(thirds[-1]))
    return bool(np.ptp([np.median(third) for third in thirds]) <= least + 6 * scatter)


def too_noisy(name: str, sigma: float | None, samples: int) -> Iterator[str]:
    """The remedy, if the noise is over its limit by more than an estimate from so few samples could be."""
    if sigma is None or sigma <= MOST_NOISE.get(name, math.inf) * (1 + 0.05 + 2.5 / math.sqrt(samples)):
        return
    factor, unit = {"load": (1, "N"), "torque": (1, "Nm"), "depth": (1000, "mm")}[name]
    yield _(
        "{name}: its noise is {noise:.3g} {unit}, and at most {most:g} {unit} will do. Check the sensor's mounting, "
        "shield and ground, or filter it in the controller.",
        name=name,
        noise=sigma * factor,
        most=MOST_NOISE[name] * factor,
        unit=unit,
    )


def too_slow(rate_hz: float, profile: RigProfile, requests: int, repeats: bool) -> Iterator[str]:
    """The remedy, if samples come too seldom. ``repeats`` is whether many were only the one before, read again."""
    if rate_hz >= LEAST_RATE_HZ * _RATE_TOLERANCE:
        return
    if profile.kind == "text" or repeats:
        remedy = _("Have the controller give new values more often.")
    elif profile.modbus.listen:
        remedy = _("The panel asks too seldom. Have it ask more often, or show a page with fewer values.")
    elif profile.modbus.poll_hz < LEAST_RATE_HZ:
        remedy = _("Set poll_hz = 20 under [modbus].")
    elif requests > 1:
        remedy = _(
            "Each takes {requests} requests: put the values in adjacent registers, or raise the baud rate.",
            requests=requests,
        )
    else:
        remedy = _("Raise the baud rate, or shorten the controller's reply delay.")
    yield _(
        "There are {rate:.1f} samples a second, and about {least:g} are needed. {remedy}",
        rate=rate_hz,
        least=LEAST_RATE_HZ,
        remedy=remedy,
    )
