import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.arrays import concatenate
from estimators.profile import flag_names
from estimators.readings import energy, sds
from estimators.readings.records import Records

LOAD, RUNOUT, FRICTION = 1, 2, 3


def records(*rows):
    """From (segment, phase, W, T, half-turns, mm)."""
    return Records.of((k, *row, None) for k, row in enumerate(rows, 1))


def one(*rows, **keywords):
    segments = energy.integrate(records(*[(1, *row) for row in rows]), **keywords)[0]
    profile = sds.slices(segments)
    return segments, profile, set(flag_names(profile.flags[0]))


def test_energy_by_hand():
    segments, profile, flags = one(
        (LOAD, 250, 10, 2, 40), (LOAD, 500, 15, 2, 60), (RUNOUT, 1000, 99, 30, 150), (FRICTION, 0, 1, 2, 0)
    )
    # ET = 2π(10 + 15) = 157.08 J; EW = 10 + 30 J; E = 197.08·250/100 J; the run-out plays no part.
    assert (segments.et_kj[0], segments.ew_kj[0], segments.e025sl_kj[0]) == pytest.approx(
        (0.15708, 0.04, 0.4927), rel=1e-4
    )
    assert segments.e025_kj[0] == pytest.approx(0.19708 * 2.5 ** (math.log(197.08 / 72.832) / math.log(2.5)), rel=1e-4)
    assert (segments.dt_dw[0], profile.n[0], profile.fc_pct[0]) == pytest.approx((20, 1.9, 37.91), rel=1e-3)
    assert energy.delta_e_j(10, 2, 250, 0.04) == pytest.approx(72.832, rel=1e-5)
    assert flags == set()


def test_overshoot_scales_down_and_both_extrapolations_agree():
    segments, profile, _ = one((LOAD, 250, 4, 2, 100), (LOAD, 500, 5, 2, 200))
    assert segments.e025sl_kj[0] == segments.e025_kj[0] == pytest.approx((18 * math.pi + 125) / 1000 * 250 / 300)
    assert profile.bottom_m[0] == 0.25


def test_one_step_has_no_line():
    segments, profile, _ = one((LOAD, 250, 4, 2, 100))
    assert np.isnan([segments.e025_kj[0], segments.dt_dw[0]]).all()
    assert profile.bottom_m[0] == pytest.approx(0.1)


def test_steps_that_do_not_advance_give_no_log_line():
    assert np.isnan(one((LOAD, 250, 4, 2, 0), (LOAD, 380, 5, 2, 30), (LOAD, 500, 6, 2, 0))[0].e025_kj[0])


def test_no_penetration():
    segments, profile, flags = one((LOAD, 250, 40, 2, 0), (LOAD, 1000, 80, 2, 0))
    assert np.isnan([segments.e025sl_kj[0], segments.e025_kj[0]]).all()
    assert (profile.n[0], profile.fc_pct[0], flags) == (50, 0, {"no_penetration"})


def test_n_is_capped():
    _, profile, flags = one((LOAD, 250, 60, 2, 0.5), (LOAD, 1000, 90, 2, 0.5))
    assert (profile.n[0], flags) == (50, {"n_capped"})


def test_self_sinking():
    _, profile, flags = one((LOAD, 250, 0, 0, 250))
    assert (profile.n[0], profile.fc_pct[0], flags) == (pytest.approx(3.01 * 0.0625**0.65), 100, {"self_sinking"})


def test_fines_are_held_at_100():
    assert one((LOAD, 250, 0.1, 0.5, 250))[1].fc_pct[0] == 100


def test_second_opinion_and_friction_flags():
    assert one((LOAD, 250, 20, 2, 10), (LOAD, 500, 21, 2, 10), (FRICTION, 0, 11, 2, 0))[2] == {
        "soil_disagrees",
        "high_friction",
    }
    assert one((LOAD, 250, 20, 2, 10), (LOAD, 500, 22.5, 2, 10), (FRICTION, 0, 10, 2, 0))[2] == set()


def test_reversed_torque_never_reads_as_clay():
    for rod_friction in (False, True):
        _, profile, flags = one((LOAD, 250, -20, 2, 10), (LOAD, 500, -25, 2, 10), rod_friction=rod_friction)
        assert "implausible" in flags and np.isnan([profile.n[0], profile.fc_pct[0]]).all()


def test_stuck_torque_is_flagged():
    assert "sensor_stuck" in one(*[(LOAD, load, 12.5, 2, 20) for load in range(250, 1001, 125)])[2]


def test_rod_friction_by_hand():
    rows = (LOAD, 500, 10, 2, 59.69), (FRICTION, 0, 2, 2, 0)  # Δs = π·r·Δn, so θ is 45°
    segments = one(*rows, rod_friction=True)[0]
    assert segments.et_kj[0] == pytest.approx(2 * math.pi * (10 - 1.41421) / 1000, rel=1e-4)
    assert segments.ew_kj[0] == pytest.approx((500 - 148.865) * 0.05969 / 1000, rel=1e-4)
    floored = one(rows[0], (FRICTION, 0, 50, 2, 0), rod_friction=True)[0]
    assert floored.et_kj[0] == floored.ew_kj[0] == 0
    assert "no_friction" in one(rows[0], rod_friction=True)[2]


def test_only_the_last_segment_is_short():
    segments = energy.integrate(
        records((1, LOAD, 250, 4, 2, 100), (2, LOAD, 250, 4, 2, 30), (2, RUNOUT, 1000, 4, 2, 40))
    )[0]
    profile = sds.slices(segments, 1.0)
    assert [*profile.top_m, *profile.bottom_m] == pytest.approx([1, 1.25, 1.25, 1.32])


STEP = st.tuples(st.integers(250, 1000), st.integers(1, 90), st.integers(1, 4), st.integers(1, 30))
SOUNDING = st.lists(st.lists(STEP, min_size=2, max_size=7, unique_by=lambda step: step[0]), min_size=1, max_size=4)


@given(st.lists(SOUNDING, min_size=1, max_size=4))
def test_a_batch_agrees_with_plain_loops(soundings):
    each = [
        records(*[(i, LOAD, *step) for i, steps in enumerate(sounding, 1) for step in steps]) for sounding in soundings
    ]
    batch = energy.integrate(concatenate(each), np.repeat(range(len(each)), [len(part) for part in each]))[0]
    for i, steps in enumerate(steps for sounding in soundings for steps in sounding):
        sums_e = np.cumsum([(math.pi * t * n + w * mm / 1000) / 1000 for w, t, n, mm in steps])
        sums_s = np.cumsum([mm / 1000 for *_, mm in steps])
        slope, intercept = statistics.linear_regression(np.log(sums_s), np.log(sums_e))
        assert batch.e025sl_kj[i] == pytest.approx(sums_e[-1] * 0.25 / sums_s[-1])
        assert batch.e025_kj[i] == pytest.approx(math.exp(intercept + slope * math.log(0.25)))
        assert batch.dt_dw[i] == pytest.approx(
            statistics.linear_regression([s[0] / 1000 for s in steps], [s[1] for s in steps]).slope, abs=1e-6
        )
