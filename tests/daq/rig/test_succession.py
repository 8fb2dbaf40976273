"""A controller with no sounding id has begun another sounding only if more than its depth says so."""

import pytest

from daq.rig.driver import Progress
from daq.rig.sampled import SampledDriver
from daq.sounding import Sounding
from tests.daq.rig.handling import REST, moving, profile, samples, spoilt, turning

HOLE, OUT = turning(1500, 15), moving(-1500)


class Given:
    def __init__(self, found):
        self.left = found[::-1]

    def read(self):
        return [dict(zip(("clock", "depth", "load", "torque", "turns"), self.left.pop(), strict=False))]


def later(found, from_s, **by):
    def moved(sample):
        return sample._replace(**{name: getattr(sample, name) + value for name, value in by.items()})

    return [moved(each) if each.time_s >= from_s else each for each in found]


@pytest.mark.parametrize(
    ("found", "new"),
    [
        (samples(HOLE, moving(-900), REST, turning(900, 20)), False),
        (samples(HOLE, (9, 0, -5, -8, -900), REST, turning(900, 4)), False),
        (samples(HOLE, OUT, REST, turning(1500, 6)), False),
        (spoilt(samples(HOLE, turning(500, 30)), 20, 50, depth_m=0.0), False),
        (samples(HOLE, OUT, REST, turning(500, 20)), True),
        (later(samples(HOLE, OUT, REST, turning(100, 2)), 28, half_turns=-15), True),
        (later(samples(HOLE, OUT, REST, turning(100, 2)), 28, time_s=-28), True),
        (later(samples(HOLE, moving(-900), REST, turning(100, 2)), 25, time_s=600), True),
    ],
    ids=["lift", "unscrewed", "out and back", "dead depth", "new ground", "counter", "clock", "long silence"],
)
def test_a_rise_in_depth_alone_ends_nothing(found, new):
    source = Given(found)
    driver, progress = SampledDriver(source, profile(), Sounding("", "sws"), [], lambda _id: []), None
    while source.left and progress != Progress.REPLACED:
        progress = driver.poll().progress
    assert (progress == Progress.REPLACED) == new


def followed(found):
    source = Given(found)
    driver = SampledDriver(source, profile(), Sounding("", "sws"), [], lambda _id: [])
    readings = [*(driver.poll() for _ in found), driver.finish()]
    return [
        [each for reading in readings for each in getattr(reading, name)] for name in ("increments", "gaps", "alerts")
    ]


def test_a_load_cell_that_is_dead_from_the_start_rings_and_the_depth_is_still_followed():
    found = later(samples(moving(250, 500), REST, turning(500, 20)), 0, depth_m=0.7)
    rows, gaps, alerts = followed(spoilt(found, 0, 99, load_n=0))
    assert rows[-1].depth_m == 0.75 and alerts == [("load_sensor", "")]
    assert {k for gap in gaps for k in range(gap.first_segment, gap.last_segment + 1)} == {1, 2, 3}


def test_a_rod_that_turns_in_the_air_begins_nothing():
    assert followed(spoilt(samples(turning(0, 20)), 0, 99, load_n=0)) == [[], [], []]


def test_a_torque_at_full_scale_does_not_keep_the_sounding_from_beginning():
    rows, _gaps, alerts = followed(spoilt(samples(turning(500, 20)), 0, 99, torque_nm=3276.7))
    assert rows[-1].depth_m == 0.5 and alerts == [("torque_sensor", "")]
