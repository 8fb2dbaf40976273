import math

import numpy as np
import pytest

from estimators.foundation import mindlin, raft, settlement, slab
from estimators.foundation.elastic import Layers
from estimators.foundation.footprint import Footprint, grid_points
from tests.estimators import closed_forms


def ground(*layers, nu=1 / 3):
    return Layers(*np.array(layers, float).T, nu)


UNIFORM, HOUSE = ground((0, 5000)), Footprint(6, 10)
CRUST = ground((0, 8000), (1, 800), (4, 2000), (6.5, 30000), (9, 5000))


@pytest.mark.parametrize("nu", [0.2, 1 / 3, 0.45])
def test_uniform_ground_gives_mindlins_closed_form(nu):
    depths = np.array([0, 0.5, 3, 8.0])
    images = mindlin.images(ground((0, 5000), (2, 5000), nu=nu), depths, depths)
    for rho in (0.1, 1.0, 12.0):
        expected = [[closed_forms.mindlin(rho, z, c, 5000, nu) for c in depths] for z in depths]
        np.testing.assert_allclose(images @ mindlin.kernel(np.array(rho)), expected, rtol=0.005)


def test_a_thin_layer_on_rock_shortens_as_in_an_oedometer():
    found = raft.solve(
        Footprint(20, 20), 4000, ground((0, 1000), (0.5, 1e9)), thickness_m=0.01, modulus_kpa=1e4, size_m=2
    )
    assert np.median(found.settlement_m) == pytest.approx(10 * 0.5 / (1.5 * 1000), rel=0.03)


def test_a_flexible_rectangle_agrees_with_the_closed_form():
    expected = [4 * closed_forms.corner(3, 5, 20, 5000, 1 / 3), closed_forms.corner(6, 10, 20, 5000, 1 / 3)]
    found = raft.solve(HOUSE, 1200, UNIFORM, thickness_m=0.01, modulus_kpa=1e4)
    assert [found.most_m, found.least_m] == pytest.approx(expected, rel=0.03)
    assert settlement.elastic_m(HOUSE, 1200, UNIFORM)[0] == pytest.approx(expected)


def test_a_rigid_square_settles_evenly_by_0_87():
    found = raft.solve(Footprint(6, 6), 720, UNIFORM, thickness_m=3)
    assert [found.most_m, found.least_m] == pytest.approx([0.87 * 20 * 6 * (8 / 9) / 5000] * 2, rel=0.015)


def test_boussinesq_stress_agrees_with_newmarks_factors():
    """Under a corner the factor is 0.1752 for m = n = 1, and 0.0840 for m = n = 0.5."""
    found = settlement.added_stress_kpa(Footprint(4, 4), 16, [2.0, 4.0])
    assert [found[0, 0], found[1, 0], found[1, 1]] == pytest.approx([4 * 0.1752, 4 * 0.0840, 0.1752], rel=1e-3)


def test_steinbrenner_over_a_rigid_base():
    """For a square with H/B = 1, F1 = 0.142 and F2 = 0.083."""
    found = settlement.elastic_m(Footprint(4, 4), 16, ground((0, 1000), (4, 1e12), nu=0.3)).sum(axis=0)
    assert found[1] == pytest.approx(4 / 1000 * (0.91 * 0.142 + 0.52 * 0.083), rel=0.005)


def test_the_plate_bends_as_a_simply_supported_square_does():
    """Under a central load the deflection is 0.0116·P·a²/D."""
    plate, edge = slab.build(Footprint(4, 4), 0.5, 0.1, 2e7), np.linspace(0, 4, 41)
    held = plate.at(np.vstack([grid_points(edge, edge[[0, -1]]), grid_points(edge[[0, -1]], edge)])).toarray()
    centre = plate.at(np.array([[2.0, 2.0]])).toarray()[0]
    deflection = centre @ np.linalg.solve(plate.stiffness + 1e10 * held.T @ held, centre)
    assert deflection == pytest.approx(0.0116 * 16 / (2e7 * 0.1**3 / 12 / 0.96), rel=0.01)


def test_a_strip_bends_as_a_beam_does():
    """Held at the corners and loaded at the middle of one side: P·L³/(48·EI)."""
    plan = Footprint(6.6, 4.6, 0.6, (1, 1))
    grid = slab.build(plan, 0.5, 0.3, 2e7)
    held, load = grid.at(grid_points(*plan.strip_lines())).toarray(), grid.at(np.array([[3.3, 0.2]])).toarray()[0]
    deflection = load @ np.linalg.solve(grid.stiffness + 1e11 * held.T @ held, load)
    assert deflection == pytest.approx(6**3 / (48 * 2e7 * 0.6 * 0.3**3 / 12), rel=0.002)
    assert plan.cells(0.5).areas_m2.sum() == pytest.approx(6.6 * 4.6 - 5.4 * 3.4)


@pytest.mark.parametrize(
    ("length", "diameter", "modulus"), [(10, 0.5, 2e7), (25, 0.5, 5e6), (7, 0.05, 4e7), (5, 0.6, 1e6)]
)
def test_one_pile_agrees_with_randolph_and_wroth(length, diameter, modulus):
    pile = raft.PileGroup(np.zeros((1, 2)), diameter, length, modulus * math.pi * diameter**2 / 4)
    expected = closed_forms.randolph_wroth(length, diameter, modulus, 5000, 0.3)
    assert raft.group_stiffness_kn_m(pile, ground((0, 5000), nu=0.3)) == pytest.approx(expected, rel=0.15)


def test_any_load_on_a_thin_pile_in_a_crust_over_mud_does_positive_work():
    layers = ground((0, 12000), (1.2, 30000), (3.5, 600), (10, 100), (15, 3000))
    top = np.arange(12.0)
    round_the_shaft = mindlin.kernel(0.07 * np.sin(np.pi / 2 * np.linspace(0, 1, 2001)[1:])).mean(axis=0)
    assert np.linalg.eigvalsh(mindlin.images(layers, top, top + 1) @ round_the_shaft).min() > 0


def test_a_pile_on_rock_is_a_column():
    pile = raft.PileGroup(np.zeros((1, 2)), 0.3, 6, 1e6)
    assert raft.group_stiffness_kn_m(pile, ground((0, 10), (6, 1e9))) == pytest.approx(1e6 / 6, rel=0.01)


@pytest.mark.parametrize(("strip", "diameter"), [(None, 0.05), (None, 0.6), (0.6, 0.05)])
def test_reactions_balance_and_halving_the_mesh_changes_little(strip, diameter):
    plan = Footprint(4, 6, strip, (1, 1))
    spots = grid_points(np.array([0.3, 3.7]), np.linspace(0.3, 5.7, 4))
    piles = raft.PileGroup(spots, diameter, 7, 7e4 if diameter < 0.1 else 3e5)
    coarse, fine = (raft.solve(plan, 480, CRUST, piles, size_m=size) for size in (0.5, 0.25))
    forces = np.append(coarse.pressure_kpa * coarse.cells.areas_m2, coarse.pile_kn)
    assert forces.sum() == pytest.approx(480) and coarse.pressure_kpa.min() > -1e-6
    assert forces @ np.vstack([coarse.cells.centres, spots]) == pytest.approx([480 * 2, 480 * 3])
    assert (coarse.most_m, coarse.pile_share) == pytest.approx((fine.most_m, fine.pile_share), rel=0.02)
    assert 0 < coarse.pile_share < 1 and coarse.most_m < raft.solve(plan, 480, CRUST).most_m


def test_piles_on_one_side_tilt_the_raft_toward_the_other():
    piles = raft.PileGroup(np.array([[0.5, 1.0], [0.5, 3.0]]), 0.3, 7, 1e6)
    found = raft.solve(Footprint(4, 4), 320, CRUST, piles, size_m=1)
    assert found.cells.centres[found.settlement_m.argmax(), 0] > 3.5
