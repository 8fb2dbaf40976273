from dataclasses import replace

import numpy as np
import pytest

from daq.assessment.options import Options
from daq.errors import SdsError
from daq.transfer.lookup import Lot
from estimators.readings import fitting
from screening.calibration import fit as calibration
from screening.calibration import pairing
from tests.screening.sites import FC_LAW, N_LAW, site
from tests.support import EXAMPLES, LOG, save

TRUTH = dict(zip(("n_a", "n_b", "fc_a", "fc_b"), (*N_LAW, *FC_LAW), strict=True))


def fit(lots, **keywords):
    return calibration.calibrate(pairing.pairs(lots, Options())[0], "test", **keywords)


def with_boring(lot, **changes):
    return Lot(lot.name, [lot.soundings[0], replace(lot.soundings[1], **changes)])


def test_exact_pairs_give_the_coefficients_back():
    found = fit([site(i) for i in range(3)]).coefficients
    assert {name: getattr(found, name) for name in TRUTH} == pytest.approx(TRUTH) and found.synthetic


def test_noisy_pairs_give_the_coefficients_and_the_scatter():
    found = fit([site(i, 0.2) for i in range(12)])
    values = found.fits["n"].values | found.fits["fc"].values
    assert {name: each.value for name, each in values.items()} == pytest.approx(TRUTH, rel=0.1)
    assert (found.coefficients.n_sigma_ln, found.coefficients.fc_sigma_ln) == pytest.approx((0.2, 0.2), abs=0.04)
    assert found.fits["n"].left_out_error < found.fits["n"].published_error


def test_intervals_hold_the_truth_nineteen_times_in_twenty():
    random, sites, held = np.random.default_rng(0), np.arange(40) % 5, 0
    for _ in range(100):
        x = np.exp(random.normal(0, 1, 40))
        found = fitting.power_law(
            x, 3 * x**0.6 * np.exp(random.normal(0, 0.2, 40) + random.normal(0, 0.2, 5)[sites]), sites
        )
        held += np.array([found.a.low < 3 < found.a.high, found.b.low < 0.6 < found.b.high])
    assert held.min() >= 90


def test_a_bias_between_sites_shows_in_the_left_out_error_and_the_interval():
    x, sites = np.tile([1.0, 2, 4, 8], 3), np.repeat([0, 1, 2], 4)
    found = fitting.power_law(x, x * np.exp(np.array([-0.3, 0, 0.3])[sites]), sites)
    assert found.left_out_ln == pytest.approx(0.45 * (2 / 3) ** 0.5)
    assert np.log(found.a.high) == pytest.approx(4.303 * 0.3 / 3**0.5, rel=1e-3)


def test_the_threshold_is_recovered():
    random = np.random.default_rng(0)
    x = random.uniform(0, 30, 400)
    found = fitting.threshold(x, x + random.normal(0, 2, 400) > 14, np.arange(400) % 8)
    assert found.value.low < 14 < found.value.high < found.value.low + 3 and found.left_out_wrong < 0.1


@pytest.mark.parametrize("lots", [[], [site(0), site(1)], [site(i, depth_m=4) for i in range(3)]])
def test_too_little_data_is_refused(lots):
    with pytest.raises(SdsError, match="too little data"):
        fit(lots)


def test_borings_unrelated_to_the_soundings_are_refused():
    with pytest.raises(SdsError, match="no clear trend"):
        fit([with_boring(site(i), layers=site(i + 50).soundings[1].layers) for i in range(3)])


def test_assumed_fines_are_never_fitted():
    lots = [site(i) for i in range(3)]
    named = [
        with_boring(lot, layers=tuple(row._replace(fc_pct=None, soil="sand") for row in lot.soundings[1].layers))
        for lot in lots
    ]
    found = fit(named, fc_from="dt_dw")
    assert list(found.fits) == ["n"] and "Fc is not fitted" in found.warnings[0]
    assert (found.coefficients.fc_a, found.coefficients.fc_from, found.coefficients.fc_sigma_ln) == (
        86.13,
        "et_ew",
        None,
    )


def test_pairing_by_distance_and_ground_level():
    found, remarks = pairing.pairs([with_boring(site(0), x_m=11.0), with_boring(site(1), x_m=None)], Options())
    assert {pair.site for pair in found} == {"site-1"} and "left out" in remarks[0] and "not known" in remarks[1]
    sds, boring = site(0).soundings
    level = pairing.pairs([site(0)], Options())[0]
    lower = pairing.pairs(
        [Lot("a", [replace(sds, ground_level_m=3.0), replace(boring, ground_level_m=2.0)])], Options()
    )[0]
    assert [pair.e025sl for pair in lower] == pytest.approx([pair.e025sl for pair in level[1:]])


def test_a_named_set_serves_every_command(sds, db):
    save(db, *(each for i in range(4) for each in site(i, 0.1).soundings))
    made = sds("calibrate", "--name", "local", "--json").json
    assert sds("calibrate", "--name", "local").refused("--replace")
    assert "Published" in sds("calibrate", "--name", "local", "--replace").out
    (result,) = sds("assess", LOG, "--coefficients", "local", "--json").json
    first = result["slices"][0]
    assert first["n"] == pytest.approx(made["n_a"] * first["e025sl_kj"] ** made["n_b"])
    assert "synthetic_coefficients" in result["warning_codes"]
    for command in ("screen", "foundation"):
        assert sds(command, LOG, "--coefficients", "local", "--json").json[0]["coefficients"] == "local"


def test_four_combinations(sds, tmp_path):
    (other := tmp_path / "old.toml").write_text(
        'n_from = "e025"\nn_a = 5.0\nn_b = 0.5\nfc_from = "dt_dw"\nfc_a = 90.0\nfc_b = -0.5'
    )
    found = sds("compare", LOG, "--against", other, "--json").json
    assert [(each["n_set"], each["fc_set"]) for each in found] == [
        (n, fc) for n in ("published", "old") for fc in ("published", "old")
    ]
    first = found[0]["slices"][0]
    ns, fcs = (first["n"], 5 * first["e025_kj"] ** 0.5), (first["fc_pct"], 90 / first["dt_dw"] ** 0.5)
    assert [each["slices"][0][key] for each in found for key in ("n", "fc_pct")] == pytest.approx(
        [v for n in ns for fc in fcs for v in (n, fc)]
    )
    assert "FL BA" in sds("compare", LOG, "--against", EXAMPLES / "coefficients-synthetic.toml").out
    assert sds("calibrate", EXAMPLES / "calibration", "-o", other).refused("--replace")
    other.write_text("")
    assert sds("assess", LOG, "--coefficients", other).refused("old.toml", "n_a")
    assert sds("compare", LOG).refused("--against") and sds("compare", EXAMPLES / "template-sws.csv").refused(
        "not an SDS"
    )
