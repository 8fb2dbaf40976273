import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.liquefaction import aij, pl
from estimators.liquefaction.standards import Motion
from estimators.liquefaction.triggering import Reason, assess
from estimators.profile import Profile, flag_names, stack
from estimators.readings import boring
from estimators.readings.boring import Layer


def fl_by_hand(n, fc, z, water, amax=200, p=100):
    sigma, effective = 18 * z, 18 * z - 9.8 * (z - water)
    root = 16 * math.sqrt(n * math.sqrt(p / effective) + np.interp(fc, [5, 10, 20, 50], [0, 6, 8, 11]))
    return 0.45 * 0.57 * (root / 100 + (root / 80.7) ** 14) / (0.65 * amax / 980 * sigma / effective * (1 - 0.015 * z))


def test_fines_increment():
    assert aij.fines_increment([0, 5, 7.5, 10, 15, 20, 35, 50, 90]) == pytest.approx([0, 0, 3, 6, 7, 8, 9.5, 11, 11])


@given(
    st.floats(0, 30),
    st.floats(0, 35),
    st.floats(2, 19),
    st.floats(0, 1.5),
    st.sampled_from([("aij2019", 100), ("aij2001", 98)]),
)
def test_fl_and_pl_agree_with_scalar_arithmetic(n, fc, z, water, edition):
    result = assess(Profile.of(z - 0.5, z + 0.5, n, fc), water, Motion(300), edition[0])
    fl = fl_by_hand(n, fc, z, water, 300, edition[1])
    assert result.fl[0] == pytest.approx(fl, abs=1e-6)
    assert result.pl_20m == pytest.approx(max(0, 1 - fl) * (10 - z / 2), abs=1e-6)
    assert result.pl_10m == pytest.approx(max(0, 1 - fl) * max(20 - 2 * z, 0) * min(max(10.5 - z, 0), 1), abs=1e-6)


def test_a_slice_that_the_water_table_cuts():
    result = assess(Profile.of(0, 2, 2, 10), 1.5)
    assert result.depth_m[0] == 1.75
    assert result.pl_20m == pytest.approx(max(1 - fl_by_hand(2, 10, 1.75, 1.5), 0) * 9.125 * 0.5)


def test_each_reason():
    layers = [
        Layer(0, 1, 3, fc_pct=5),
        Layer(1, 2, 3, fc_pct=35),
        Layer(2, 3, 3, fc_pct=35.1),
        Layer(3, 4, 3, fc_pct=60, fill=True, clay_pct=10),
        Layer(4, 5, 3, fc_pct=60, soil="盛土", plasticity_index=15),
        Layer(5, 6, 3, fc_pct=60, fill=True, clay_pct=11, plasticity_index=16),
        Layer(6, 7, 3, fc_pct=60, clay_pct=5),
        Layer(7, 8, 3, fc_pct=60, assess=True),
        Layer(8, 9, 3, fc_pct=5, assess=False),
        Layer(9, 10, soil="sand"),
        Layer(10, 11, soil="泥岩"),
        Layer(20, 21, 3, fc_pct=5),
    ]
    result = assess(boring.slices(layers), 1.0)
    assert [Reason(code).name for code in result.reason] == [
        "ABOVE_WATER_TABLE",
        "ASSESSED",
        "FINES",
        "ASSESSED",
        "ASSESSED",
        "FINES",
        "FINES",
        "ASSESSED",
        "EXCLUDED",
        "UNMEASURED",
        "ROCK",
        "BELOW_20M",
    ]
    assert (np.isnan(result.fl) == (result.reason != 0)).all()


def test_assumed_fines_never_hide_a_sand_or_an_unknown_soil():
    profile = boring.slices(
        [
            Layer(1, 2, 1, soil="シルト質細砂"),
            Layer(2, 3, 1, soil="mystery"),
            Layer(3, 4, 1),
            Layer(4, 5, 1, soil="埋土(シルト)"),
        ]
    )
    assert list(profile.fc_pct) == [35, 0, 0, 75]
    assert [flag_names(flags) for flags in profile.flags[1::2]] == [
        ["fc_assumed", "soil_unknown"],
        ["fc_assumed", "fill_unchecked"],
    ]
    assert (assess(profile, 0).fl[:3] < 1).all()


def test_upper_bound_counts_all_that_was_not_measured():
    result = assess(Profile.of([2, 3, 5], [3, 4, 6], [30, np.nan, 30], 5), 1.0)
    # ∫(20 − 2z) over 1-2, 3-5 and 6-10 m
    assert (result.pl_10m, result.pl_10m_max) == pytest.approx((0, 17 + 24 + 16))
    assert assess(Profile.of([], [], [], []), 0).pl_10m_max == 100


@given(st.lists(st.tuples(st.floats(0, 20), st.floats(0, 100)), min_size=1, max_size=45), st.floats(0, 6))
def test_stopping_short_never_lowers_the_upper_bound(ground, water):
    n, fc = np.array(ground).T
    tops = np.arange(len(n)) * 0.25
    parts = [Profile.of(tops[:i], tops[:i] + 0.25, n[:i], fc[:i]) for i in range(len(n) + 1)]
    batch = assess(stack(parts), water)
    # One slice of slack, where the water table cuts it: its z then need not be the middle of its wet part.
    assert (batch.pl_10m_max >= batch.pl_10m[-1] - 0.04).all()
    assert batch.pl_10m_max == pytest.approx([assess(part, water).pl_10m_max for part in parts])


def test_trials_share_their_depths():
    profile = Profile.of([1, 2], [2, 3], [[2, 4], [6, 8], [1, 1]], 10)
    result = assess(profile, [0.0, 0.5, 1.0])
    assert result.fl[1] == pytest.approx([fl_by_hand(6, 10, 1.5, 0.5), fl_by_hand(8, 10, 2.5, 0.5)])
    assert result.pl_10m.shape == (3,)


def test_grades():
    assert [pl.grade(value) for value in (0, 0.01, 5, 5.01, 15, 15.01)] == [
        "very_low",
        "low",
        "low",
        "high",
        "high",
        "very_high",
    ]


@pytest.mark.parametrize(
    "call",
    [
        lambda: assess(Profile.of(0, 1, 1, 1), math.nan),
        lambda: assess(Profile.of(0, 1, 1, 1), -1),
        lambda: assess(Profile.of(0, 1, 1, 1), 0, standard="x"),
        lambda: assess(Profile.of(0, 1, 1, 1), 0, unit_weight_kn_m3=9),
        lambda: Profile.of([0, 0.5], [1, 2], 1, 1),
        lambda: Profile.of(0, 1, -1, 1),
        lambda: Motion(0),
    ],
)
def test_nonsense_is_refused(call):
    with pytest.raises(ValueError):
        call()


def test_jra_assesses_low_plasticity_silt_whether_or_not_it_is_fill():
    silt = boring.slices(
        [
            Layer(i, i + 1, 3, soil="砂質シルト", fc_pct=40, plasticity_index=ip)
            for i, ip in enumerate([5, 15, 16, None])
        ]
    )
    assert list(np.isnan(assess(silt, 0, standard="jra2017").fl)) == [False, False, True, True]
    assert np.isnan(assess(silt, 0).fl).all()
