from statistics import fmean, stdev

import pytest

from firmware_sim import faults
from firmware_sim.sensors import Sensors


def test_load_noise_has_the_size_asked_for():
    sensors = Sensors(faults.parse(["load_noise:15,lost"]), seed=1)
    loads = [sensors.read({"load": 500.0})["load"] for _ in range(4000)]
    assert (fmean(loads), stdev(loads)) == pytest.approx((500, 15), rel=0.05)
