"""Fitting the SDS power laws and the dT/dW threshold to borings, and testing them on sites left out. [ours]"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # its parts load when first used, which spares every report a second

from estimators.arrays import Bools, Floats, Ints

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """A value and its 95 % confidence interval."""

    value: float
    low: float
    high: float


class PowerLaw(NamedTuple):
    """y = a·x^b."""

    a: Estimate
    b: Estimate
    left_out_ln: float
    """Root mean square of ln(predicted/measured), each site being predicted from the others."""


class Threshold(NamedTuple):
    value: Estimate
    left_out_wrong: float
    """The share of pairs put in the wrong class, each site being judged by the others' threshold."""


def _without_each(site: Ints, fit: Callable[[Bools], Floats]) -> tuple[Floats, Floats]:
    """For each pair, the parameters fitted without its site; and the jackknife's half-width of each parameter."""
    names, own = np.unique(site, return_inverse=True)
    fits, count = np.array([fit(site != name) for name in names]), len(names)
    return fits[own], scipy.stats.t.ppf((1 + CONFIDENCE) / 2, count - 1) * np.sqrt((count - 1) * fits.var(axis=0))


def power_law(x: Floats, y: Floats, site: Ints) -> PowerLaw:
    """Least squares on logarithms, for positive x and y from three sites or more.

    Pairs from one site are not independent, so each interval is the wider of the usual one and the jackknife's
    over sites. Raises ValueError if x does not vary once a site is left out.
    """
    ln_x, ln_y = np.log(x), np.log(y)

    def fit(use: Bools) -> Floats:
        found = scipy.stats.linregress(ln_x[use], ln_y[use])
        return np.array([found.intercept, found.slope])

    line = scipy.stats.linregress(ln_x, ln_y)
    others, jackknife = _without_each(site, fit)
    usual = scipy.stats.t.ppf((1 + CONFIDENCE) / 2, len(x) - 2) * np.array([line.intercept_stderr, line.stderr])
    half_a, half_b = np.maximum(usual, jackknife)
    sides = np.array([0, -1, 1])
    return PowerLaw(
        Estimate(*np.exp(np.clip(line.intercept + sides * half_a, -50, 50)).tolist()),
        Estimate(*(line.slope + sides * half_b).tolist()),
        float(np.sqrt(np.mean((others[:, 0] + others[:, 1] * ln_x - ln_y) ** 2))),
    )


def threshold(x: Floats, sand: Bools, site: Ints) -> Threshold:
    """The x at which a logistic regression gives even odds of sand. Raises ValueError unless sand has the higher x."""

    def fit(use: Bools) -> Floats:
        values, sign = x[use], np.where(sand[use], 1.0, -1.0)
        if np.ptp(sign) == 0 or np.ptp(values) == 0:
            raise ValueError("one class or one value only")
        scaled = (values - values.mean()) / values.std()

        def loss(p: Floats) -> float:  # the slight penalty keeps the slope finite where the classes do not overlap
            return -scipy.special.log_expit(sign * (p[0] + p[1] * scaled)).sum() + 1e-3 * p[1] ** 2

        offset, slope = scipy.optimize.minimize(loss, np.zeros(2)).x
        if slope <= 0:
            raise ValueError("sand does not have the higher values")
        return np.array([values.mean() - offset / slope * values.std()])

    value = float(fit(np.ones(len(x), bool))[0])
    others, halves = _without_each(site, fit)
    half = float(halves[0])
    return Threshold(Estimate(value, value - half, value + half), float(np.mean((x >= others[:, 0]) != sand)))
