import math

import numpy as np
import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.notices import notices
from daq.assessment.options import Options
from estimators.liquefaction.triggering import assess
from estimators.readings import boring as borings
from estimators.readings.boring import Layer
from tests.support import boring


def fl_by_hand(n, energy, fc, z, water, amax_g, magnitude, rod):
    sigma, effective = 18 * z, 18 * z - 9.8 * (z - water)
    clean = 10
    for _ in range(200):
        cn = min((101.325 / effective) ** (0.784 - 0.0768 * math.sqrt(min(clean, 46))), 1.7)
        clean = cn * n * energy / 60 * rod + math.exp(1.63 + 9.7 / (fc + 0.01) - (15.7 / (fc + 0.01)) ** 2)
    rd = math.exp(
        -1.012 - 1.126 * math.sin(z / 11.73 + 5.133) + magnitude * (0.106 + 0.118 * math.sin(z / 11.28 + 5.142))
    )
    crr = math.exp(clean / 14.1 + (clean / 126) ** 2 - (clean / 23.6) ** 3 + (clean / 25.4) ** 4 - 2.8)
    msf = 1 + (min(1.09 + (clean / 31.5) ** 2, 2.2) - 1) * (8.64 * math.exp(-magnitude / 4) - 1.325)
    k_sigma = min(1 - min(1 / (18.9 - 2.55 * math.sqrt(clean)), 0.3) * math.log(effective / 101.325), 1.1)
    return crr * msf * k_sigma / (0.65 * amax_g * sigma / effective * rd)


@pytest.mark.parametrize(
    ("n", "energy", "fc", "z", "magnitude", "rod"),
    [(4, 78, 5, 1.25, 7.5, 0.75), (12, 60, 30, 3.5, 6.5, 0.85), (20, 45, 60, 7, 8.2, 0.95), (25, 70, 0, 18, 7, 1)],
)
def test_fl_with_a_stated_hammer(n, energy, fc, z, magnitude, rod):
    options = Options(standard="bi2014", hammer_energy_pct=energy, amax_gal=294, magnitude=magnitude)
    result = evaluate(boring((z - 0.25, z + 0.25, n, "", fc)), options)
    assert result.assessment.fl[0] == pytest.approx(fl_by_hand(n, energy, fc, z, 1, 0.3, magnitude, rod), 1e-4)
    assert "hammer_assumed" not in [notice.code for notice in notices(result)]


def test_an_unstated_hammer_is_japanese_and_says_so(sds, tmp_path):
    (path := tmp_path / "b.csv").write_text("# water_table_m: 1\ntop_m,bottom_m,n,fc_pct\n0,10,8,10\n")

    def run(*flags):
        return sds("assess", path, "--json", *flags).json[0]

    assumed, stated = run("--standard", "bi2014"), run("--standard", "bi2014", "--hammer-energy", "78")
    assert assumed["slices"] == stated["slices"] and "hammer_assumed" in assumed["warning_codes"]
    assert run("--hammer-energy", "45") == run()


def test_fine_soil_is_assessed_unless_it_is_shown_to_be_plastic():
    soils = [
        ("", 90, None),
        ("clay", 45, None),
        ("clay", 90, 6),
        ("silt", 60, 7),
        ("clay", 90, None),
        ("silt", None, None),
    ]
    layers = [Layer(i, i + 1, 3, soil=soil, fc_pct=fc, plasticity_index=ip) for i, (soil, fc, ip) in enumerate(soils)]
    assert list(np.isnan(assess(borings.slices(layers), 0, standard="bi2014").fl)) == [False] * 3 + [True] * 3
