"""What a lot still needs of the rig. The lots are synthetic, and their answers model-labelled."""

from dataclasses import replace

import pytest

from daq.assessment.options import Options
from daq.sounding import SoilSeen
from daq.store.sites import Particulars
from daq.transfer import lookup
from daq.transfer.lookup import Lot
from screening import _visit, lots
from screening.words import _visit_text
from tests.screening.sheets import CLAY, SAND, placed, sheet
from tests.support import EXAMPLES, ROOT

FIRM = sheet((10, 40, CLAY))
STONE = replace(sheet((1.5, 40, CLAY)), end_reason="refusal")


def told(own, *others, running=True, site=None):
    own, *others = placed(own, *others)
    verdict = _visit.as_if_ended(own, others, site or Particulars(), Options())
    return _visit_text.instruction(_visit.instruction(verdict, 0, running))


def still_open(*points):
    (verdict,) = lots.screen([Lot("A", points)], trials=0)
    return {each.code: each.text for each in _visit_text.checklist(verdict, Particulars()) if not each.done}


def test_the_first_point_goes_to_ten_metres_and_a_like_one_past_the_five_under_the_footing():
    assert told(sheet((6, 40, CLAY))) == "Go on to 10 m."
    assert told(sheet((3, 40, CLAY)), FIRM) == "Go on to 5.25 m."
    assert "verdict and foundation are settled" in told(sheet((5.25, 40, CLAY)), FIRM)


@pytest.mark.parametrize("depth_m", [9.25, 9.5, 9.75])
def test_going_deeper_than_was_asked_never_calls_for_another_hole(depth_m):
    assert "may stop" in told(sheet((depth_m, 40, CLAY)), FIRM)
    assert "depth" not in still_open(*placed(sheet((depth_m, 40, CLAY)), FIRM))


def test_a_point_in_much_weaker_ground_is_not_spoken_for():
    assert told(sheet((2, 40, CLAY), (5.25, 0.5, CLAY)), FIRM) == "Go on to 10 m."


def test_a_point_goes_two_metres_past_its_tips():
    soft = ((5, 0.5, CLAY), (10, 60, CLAY))
    assert told(sheet(soft[0], (6, 60, CLAY)), sheet(*soft)) == "Go on to 7.5 m."


def test_on_a_plateau_no_point_need_reach_ten_metres():
    assert told(sheet((5.25, 40, CLAY)), site=Particulars(landform="台地")).startswith("You may stop")


@pytest.mark.parametrize("others", [(), (FIRM,)])
def test_a_shallow_refusal_looks_like_a_stone(others):
    assert "1 m inward" in told(STONE, *others)


@pytest.mark.parametrize("others", [(), (FIRM,)])
def test_a_rod_that_advances_through_a_hard_seam_has_met_neither_a_stone_nor_firm_ground(others):
    assert told(sheet((3.5, 40, SAND), (3.75, 400, SAND)), *others).startswith("Go on to")


def test_a_metre_of_hard_ground_is_firm():
    assert told(sheet((3.5, 40, SAND), (4.5, 400, SAND))) == "You may stop. This is firm ground."


@pytest.mark.parametrize("depth_m", [5.25, 5.5, 5.75, 6])
def test_leave_to_stop_stands_down_to_where_another_point_met_firm_ground(depth_m):
    other = replace(sheet((5.5, 60, CLAY), (5.75, 400, SAND)), end_reason="refusal")
    assert told(sheet((depth_m, 60, CLAY)), other).startswith("You may stop")


def test_a_rod_at_work_is_sent_on_to_the_firm_ground_that_the_lot_lacks():
    assert "Go on to firm ground" in told(sheet((6, 0.25, CLAY)), sheet((10, 0.25, CLAY)))


def test_a_rod_is_not_stopped_just_above_the_level_at_which_it_would_prove_a_stratum():
    refused = replace(sheet((5.5, 60, CLAY), (5.75, 400, SAND)), end_reason="refusal")
    others = refused, refused, sheet((10, 60, CLAY))
    assert "obstruction" in still_open(*placed(sheet((5.5, 60, CLAY)), *others))
    assert told(sheet((5.5, 60, CLAY)), *others) == "Go on to 6 m."
    assert "obstruction" not in still_open(*placed(refused, *others))


def test_a_stone_is_open_until_it_is_tried_again():
    points = placed(STONE, FIRM, FIRM, FIRM, FIRM)
    assert "1 m inward" in still_open(*points)["obstruction"]
    again = replace(FIRM, name="again", x_m=points[0].x_m + 1, y_m=points[0].y_m)
    assert "obstruction" not in still_open(*points, again)
    assert "obstruction" in still_open(*points, replace(again, increments=again.increments[:5], status="open"))


def test_a_sample_is_asked_for_until_its_soil_is_entered():
    (verdict,) = lots.screen(
        lookup.lots([str(ROOT / "tests/screening/ordinary/silt-plain-firm")], ROOT / "none.db"), trials=0
    )
    ((point, step, taken),) = _visit.samples(verdict._choice)
    points = list(verdict.lot.soundings)
    assert not taken and "6.25-7.25 m" in still_open(*points)["sample"]
    points[point] = points[point].with_entry(SoilSeen(step.top_m, step.bottom_m, "silt"))
    assert "sample" not in still_open(*points)


def test_a_lot_with_no_points_has_nothing_ticked():
    items = _visit_text.checklist(None, Particulars())
    assert [(each.number, each.done) for each in items] == [(1, False), (2, False), (8, False), (9, False)]


def test_the_command(sds):
    (lot,) = sds("check", EXAMPLES / "lot", "--json").json
    codes = ["points", "water", "positions", "levels", "depth", "obstruction", "sample", "site", "house"]
    assert [each["code"] for each in lot["items"]] == codes and all(each["text"] for each in lot["items"])
    assert "[ ] Sound the four corners and the centre (1 so far)." in sds("check", EXAMPLES / "soft-clay.csv").out
    assert sds("check", "nothing").refused("nothing")
