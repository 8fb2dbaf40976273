import numpy as np
import pytest

from estimators.profile import Trait
from estimators.readings import energy, sds
from estimators.readings.records import Records

LOADS = (250, 380, 500, 630, 750, 880, 1000)


def ground(*layers, noise=0.0, seed=0, friction=0.0):
    """From (segments, torque at no load, dT/dW) tuples, in weak ground."""
    random, rows = np.random.default_rng(seed), []
    for segment, (base, slope) in enumerate([each for count, *each in layers for _ in range(count)], 1):
        for load in LOADS:
            torque = (base + slope * load / 1000 + friction) * np.exp(random.normal(0, noise))
            rows.append((len(rows) + 1, segment, 1, load, torque, 2, load / 20, None))
        rows.append((len(rows) + 1, segment, 3, 0, friction, 2, 0, None))
    segments = energy.integrate(Records.of(rows))[0]
    return segments, sds.slices(segments)


def test_weak_sand_has_a_small_slope_and_a_large_share():
    segments, profile = ground((1, 1, 3), (1, 6, 3), friction=2.5)
    assert segments.dt_dw == pytest.approx([3, 3]) and segments.load_share == pytest.approx([3 / 4, 3 / 9])
    assert list(profile.has(Trait.SAND_LIKE)) == [True, False] and list(profile.has(Trait.CLAY_LIKE)) == [False, True]


@pytest.mark.parametrize("seed", range(5))
def test_noisy_clay_is_recognised_and_noisy_sand_is_not_taken_for_it(seed):
    assert ground((40, 2.6, 1.4), noise=0.08, seed=seed)[1].has(Trait.CLAY_LIKE).mean() >= 0.95
    assert ground((40, 1, 3), noise=0.08, seed=seed)[1].has(Trait.CLAY_LIKE).mean() <= 0.05


def test_two_steps_decide_nothing():
    rows = [(1, 1, 1, 250, 4, 2, 100, None), (2, 1, 1, 380, 4.1, 2, 150, None)]
    assert not sds.slices(energy.integrate(Records.of(rows))[0]).has(Trait.CLAY_LIKE | Trait.SAND_LIKE).any()
