import math
from itertools import groupby
from statistics import fmean, stdev

import pytest

from firmware_sim.link import faults
from firmware_sim.machine.sensors import Sensors


def test_load_noise_has_the_size_asked_for():
    sensors = Sensors(faults.parse(["load_noise:15,lost"]), seed=1)
    loads = [sensors.read({"load": 500.0})["load"] for _ in range(4000)]
    assert (fmean(loads), stdev(loads)) == pytest.approx((500, 15), rel=0.05)


def readings(spec, name, seed=1, count=4000):
    """At 20 Hz, with the load put on after the first."""
    sensors = Sensors(faults.parse([spec]), seed)
    true = {"depth": 1.0, "torque": 5.0}
    return [
        sensors.read(true | {"clock": i / 20, "load": 500.0 * bool(i), "turns": i / 24, "state": i})[name]
        for i in range(count)
    ]


@pytest.mark.parametrize(("spec", "name", "sigma"), [("torque_noise", "torque", 1), ("depth_jitter:2", "depth", 0.002)])
def test_other_noise_has_the_size_asked_for(spec, name, sigma):
    assert stdev(readings(spec, name)) == pytest.approx(sigma, rel=0.05)


def test_the_load_lags_overshoots_and_dips():
    assert readings("load_lag:0.3", "load")[7] == pytest.approx(500 * (1 - math.exp(-0.325 / 0.3)))
    assert max(readings("load_overshoot:0.1", "load")) == pytest.approx(550)
    assert set(readings("load_dip", "load")[1:]) == {500, 420}


def test_spikes_have_either_sign_and_last_one_or_two_readings():
    depths = readings("depth_spike", "depth", count=20000)
    assert set(depths) == {0.9, 1.0, 1.1}
    assert {len(list(run)) for depth, run in groupby(depths) if depth != 1} == {1, 2}


def test_offset_skew_and_a_coarse_counter():
    assert readings("depth_offset", "depth")[0] == 2.37
    assert readings("state_skew", "state")[:5] == [0, 0, 0, 1, 2]
    assert readings("whole_turns", "turns")[23:25] == [0, 1]


def test_the_seed_decides():
    assert readings("spikes", "torque") == readings("spikes", "torque") != readings("spikes", "torque", seed=2)
