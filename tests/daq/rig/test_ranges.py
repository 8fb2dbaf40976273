import pytest

from daq.errors import SdsError
from daq.rig.integrator._ranges import Ranges
from daq.rig.integrator.conditioning import Point
from tests.daq.rig.handling import profile, samples, spoilt, turning

WORK = samples(turning(500, 20))


def missed(found, keys=""):
    stage, points = Ranges(profile(keys)), [Point(*each[:5], time_s=each.time_s) for each in found]
    for point in points:
        stage.check(point, True)
    return [(point.fault, point.t) for point in points if point.fault], points


@pytest.mark.parametrize(
    ("channel", "value"),
    [
        ("depth", {"depth_m": 32.767}),
        ("depth", {"depth_m": 6.5535}),
        ("depth", {"depth_m": -0.5}),
        ("load", {"load_n": 65535}),
        ("torque", {"torque_nm": -327.68}),
        ("torque", {"torque_nm": float("nan")}),
        ("turns", {"half_turns": 655.35}),
    ],
)
def test_a_value_that_no_rig_could_give_is_missed_for_as_long_as_it_lasts(channel, value):
    faults, points = missed(spoilt(WORK, 5, 20, **value))
    assert {fault for fault, _t in faults} == {channel} and faults[0][1] == 5 and 19.9 < faults[-1][1] < 20.1
    assert max(point.depth_m for point in points) == pytest.approx(0.5)


def test_a_profile_sets_its_own_limits_and_keeps_the_other_defaults():
    heavy = spoilt(spoilt(WORK, 5, 6, load_n=2500), 8, 9, load_n=-20000)
    assert [len(missed(heavy, keys)[0]) for keys in ("", "[plausible]\nload = { most = 3000 }")] == [40, 20]
    with pytest.raises(SdsError, match=r"plausible\.depth\.most"):
        profile("[plausible]\ndepth = { most = -40 }")


def test_the_depth_is_believed_again_although_the_rod_fell_meanwhile():
    faults, points = missed(
        spoilt(samples(turning(100, 2), (0.5, 500, 0, 0, 1000), turning(100, 2)), 4, 5, depth_m=32.767)
    )
    assert len(faults) == 21 and points[-1].depth_m == pytest.approx(1.2)


def test_a_controller_may_set_its_depth_back_by_a_rod():
    reset = samples(turning(1000, 10), (0.05, 0, 0, 0, -1000), turning(250, 5))
    assert not missed(reset, "rod_length_m = 1.0")[0] and missed(reset)[0]


def test_a_leap_is_no_slower_for_a_long_wait_before_it():
    found = samples(turning(500, 10), (30, 250, 0, 0, 0), turning(250, 5))
    faults, points = missed(spoilt(found, 40, 41, depth_m=6.5535))
    assert len(faults) == 21 and max(point.depth_m for point in points) == pytest.approx(0.75)


def test_a_fall_is_no_leap_on_a_controller_that_refreshes_seldom():
    found = samples(turning(250, 5), (3, 250, 0, 0, 0), (0.5, 250, 0, 0, 1250), turning(250, 5))
    assert not missed([found[i - i % 5]._replace(time_s=each.time_s) for i, each in enumerate(found)])[0]
