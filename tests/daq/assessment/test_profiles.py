"""What the user enters for a depth range, in the calculation."""

from dataclasses import replace

import numpy as np
import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from daq.sounding import LabFines, LabTest, SoilSeen, Sounding
from estimators.arrays import take
from estimators.readings.sws import Increment
from tests.support import boring, example


def test_sand_seen_on_the_rod_is_assessed_whatever_the_formula_says():
    before = evaluate(example("soft-clay"))
    after = evaluate(example("soft-clay").with_entry(SoilSeen(4, 5, "sand")))
    seen = (before.profile.top_m >= 4) & (before.profile.top_m < 5)
    assert np.isnan(before.assessment.fl[seen]).all() and (after.assessment.fl[seen] < 1).all()
    assert after.soils[16:20] == ["sand"] * 4 and list(after.profile.fc_pct[seen]) == [10] * 4
    assert after.profile.fc_pct[~seen] == pytest.approx(before.profile.fc_pct[~seen])


def test_a_laboratory_fc_beats_the_soil_seen():
    sounding = example().with_entry(LabFines(4, 5, 22)).with_entry(SoilSeen(4, 6, "clay"))
    assert list(evaluate(sounding).profile.fc_pct[16:24]) == [22] * 4 + [90] * 4


def test_the_soil_seen_picks_the_formula_of_an_sws():
    rows = (Increment(0.25, 1, 25), Increment(0.5, 1, 25))
    sounding = Sounding("s", "sws", water_table_m=0, increments=rows).with_entry(SoilSeen(0.25, 0.5, "砂"))
    assert evaluate(sounding).profile.n == pytest.approx([3 + 5, 2 + 6.7])


def test_a_plasticity_index_entered_later_counts_as_a_logged_one():
    silt = boring((1, 2, 3, "silt", 60))
    logged = replace(silt, layers=(silt.layers[0]._replace(plasticity_index=9),))
    plain, entered, typed = (
        evaluate(each, Options(standard="jra2017")).assessment.fl[0]
        for each in (silt, silt.with_entry(LabTest(1.2, 1.5, 9)), logged)
    )
    assert np.isnan(plain) and entered == typed


@pytest.mark.parametrize("reason", ["target_depth", "refusal", ""])
def test_a_segment_that_is_broken_off_takes_the_soil_above(reason):
    whole = example("soft-clay", 33)
    cut = take(whole.records, slice(int((whole.records.segment < 33).sum()) + 3))
    fc_pct = evaluate(replace(whole, records=cut, end_reason=reason)).profile.fc_pct
    assert fc_pct[-2] > 50 and (fc_pct[-1] == fc_pct[-2] if reason == "target_depth" else fc_pct[-1] < 50)
