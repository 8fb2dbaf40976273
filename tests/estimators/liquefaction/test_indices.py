import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from estimators.liquefaction import dcy, indices, jra, mlit, pl
from estimators.liquefaction import triggering as liquefaction
from estimators.liquefaction.standards import Motion
from estimators.profile import Profile
from estimators.readings import boring as borings
from estimators.readings.boring import Layer
from tests.support import boring


@pytest.mark.parametrize(
    ("h1", "severity", "rank"),
    [
        (5.001, 50, "A"), (5.0, 4.999, "B1"), (5.0, 5.0, "B2"), (3.001, 4.999, "B1"), (3.001, 5.0, "B2"),
        (3.0, 4.999, "B3"), (3.0, 5.0, "C"), (0.0, 0.0, "B3"), (0.1 * 30, 0.1 * 50, "C"),
    ],
)  # fmt: skip
def test_each_rank_boundary(h1, severity, rank):
    assert mlit.rank_name(mlit.rank_index(h1, severity)) == rank


@pytest.mark.parametrize(
    ("crust", "loose", "rank"),
    [(3, 0.6, "B3"), (3, 0.625, "C"), (3.01, 0.6, "B1"), (5, 0.625, "B2"), (5.01, 3, "A")],
)
def test_rank_boundaries_on_whole_borings(crust, loose, rank):
    """Clean sand with N = 1 strains 8 %, so 0.625 m of it gives a Dcy of exactly 5 cm."""
    end = crust + loose
    point = boring((0, crust, 8, "clay", 90), (crust, end, 1, "sand", 0), (end, 20, 8, "clay", 90))
    for amax in (100, 200, 350):  # the rank keeps its own motion
        assert evaluate(point, Options(amax_gal=amax)).rank == rank
    found = evaluate(point).indices
    assert (found.h1_m, found.h2_m, found.dcy_cm) == pytest.approx((crust, loose, 8 * loose))


@pytest.mark.parametrize(("depth", "rank"), [(5, None), (5.25, "A")])
def test_all_crust_has_no_rank_down_to_five_metres(depth, rank):
    result = evaluate(boring((0, depth, 8, "clay", 90)))
    assert (result.rank, result.indices.h1_m, result.indices.h1_at_least) == (rank, depth, True)


@pytest.mark.parametrize(("n", "h1"), [(2, 1.0), (2.1, 10.0)])
def test_soft_saturated_clay_is_no_crust(n, h1):
    assert evaluate(boring((0, 10, n, "clay", 90))).indices.h1_m == h1


def test_strain_steps_at_the_boundaries_of_the_chart():
    na = [6.49, 6.5, 9.99, 10, 13.84, 13.85, 16.59, 16.6]
    assert dcy.strain_pct(na, 0.2).tolist() == [8, 4, 4, 2, 2, 1, 1, 0.5]
    assert dcy.strain_pct([10.52, 10.53], 0.25).tolist() == [4, 2]
    assert [dcy.grade(cm) for cm in (0, 5, 5.01, 20, 40.1)] == ["none", "slight", "small", "medium", "very_large"]


@pytest.mark.parametrize(("fc", "na", "kind"), [(5, 14.073, 1), (25, 22.344, 1), (5, 14.073, 2)])
def test_jra_by_hand(fc, na, kind):
    """z = 5 m, water at 1 m: σ = 90, σ′ = 50.8, L = 0.33444 and N1 = 14.073."""
    rl = 0.0882 * (na / 1.7) ** 0.5 + 1.6e-6 * (na - 14) ** 4.5
    expected = rl * (3.3 * rl + 0.67 if kind == 2 else 1) / 0.33444
    found = liquefaction.assess(Profile.of(4, 6, 10, fc), 1.0, Motion(motion_type=kind), "jra2017")
    assert found.fl[0] == pytest.approx(expected, rel=1e-3)
    assert jra.triaxial_strength(5) == pytest.approx(0.17046, rel=1e-3)


@given(
    st.lists(st.floats(0.5, 30), min_size=1, max_size=12),
    st.sampled_from([0, 5, 15]),
    st.sampled_from(["aij2019", "jra2017"]),
)
def test_pl_crosses_its_limit_at_the_acceleration_found(blows, limit, standard):
    top = np.arange(len(blows), dtype=float)
    profile = Profile.of(top, top + 1, blows, 10)
    found = liquefaction.assess(profile, 0.0, standard=standard)
    gal = float(pl.crossing_gal(found.fl, 10 - 0.5 * (top + 0.5), 200, limit))

    def at(amax):
        return liquefaction.assess(profile, 0.0, Motion(amax), standard).pl_20m

    assert at(1e12) <= limit if np.isnan(gal) else at(gal * 0.999) <= limit < at(gal * 1.001)


@pytest.mark.parametrize(
    ("below", "rank", "most"),
    [
        ([("泥岩", 60), ("泥岩", 50)], "A", 0),
        ([("泥岩", 60), ("泥岩", None)], "A", 0),
        ([("粘土", 60), ("泥岩", 60)], None, 36),
        ([("泥岩", 60), ("泥岩", 30)], None, 36),
        ([("泥岩", None), ("泥岩", None)], None, 36),
    ],
    ids=["proven", "cored", "a boulder", "weak", "untested"],
)
def test_a_hole_that_ends_in_proven_rock_needs_no_more_depth(below, rank, most):
    profile = borings.slices(
        [Layer(0, 2, 6, soil="粘土"), *(Layer(i, i + 1, n, soil=soil) for i, (soil, n) in enumerate(below, 2))]
    )
    found = liquefaction.assess(profile, 1.0)
    ranks = indices.ranks(found, indices.indices(profile, found, 1.0, indices.RANK_MOTION), 1.0)
    assert (mlit.rank_name(ranks.by_dcy), found.pl_10m_max) == (rank, pytest.approx(most))  # ∫(20 − 2z) from 4 m
