"""The published borings, and a synthetic log whose results were computed apart from this code."""

import json

import pytest

from tests.support import DATA, LOG

PUBLISHED = json.loads((DATA / "published.json").read_text())


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: f"{case['file']}-{case['amax_gal']}")
def test_published_fl_and_pl(sds, case):
    (result,) = sds("assess", DATA / case["file"], "--standard", "aij2001", "--amax", case["amax_gal"], "--json").json
    ours = {piece["depth_m"]: piece["fl"] for piece in result["slices"]}
    for depth, fl in case["fl"].items():
        assert ours[float(depth)] == pytest.approx(fl, rel=case["fl_tolerance"])
    if "pl_20m" in case:
        assert result["pl_20m"] == pytest.approx(case["pl_20m"], rel=0.05)


def test_synthetic_log(sds):
    expected = json.loads((DATA / "sds-synthetic.expected.json").read_text())
    (result,) = sds("assess", LOG, "--json").json
    for wanted, ours in zip([*expected.pop("slices"), expected], [*result["slices"], result], strict=True):
        for key, value in wanted.items():
            assert ours[key] == (pytest.approx(value, rel=0.002) if isinstance(value, int | float) else value), key


def test_arao_stresses_are_those_printed(sds):
    piece = sds("assess", DATA / "arao.csv", "--standard", "aij2001", "--json").json[0]["slices"][-1]
    assert (piece["sigma_v_kpa"], piece["sigma_eff_kpa"]) == pytest.approx((103.75, 93.95))
    assert piece["na"] == pytest.approx(17.4, abs=0.05)


@pytest.mark.parametrize("amax", [200, 350])
def test_beta_of_shimizu_table_5_8(sds, amax):
    (result,) = sds("assess", DATA / "shimizu-2.csv", "--standard", "aij2001", "--amax", amax, "--json").json
    beta = {piece["depth_m"]: piece["beta"] for piece in result["slices"]}
    assert [beta[depth] for depth in (8.3, 9.3, 13.3, 14.3)] == pytest.approx([0.09, 0.11, 1, 1], abs=0.05)
    assert beta[7.4] is None
