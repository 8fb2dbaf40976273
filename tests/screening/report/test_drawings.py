from dataclasses import replace

import pytest
from reportlab.graphics import shapes

from daq.transfer.lookup import Lot
from screening import lots
from screening.report import typography
from screening.report.drawings import _joining, plans, section
from screening.site import house
from tests.support import boring

LOOSE = boring((0, 1, 8, "fill (sand)", 10), (1, 4, 2, "sand", 5), (4, 14, 50, "gravel", 0), water=1.5)
HOUSE = house.House(
    width_m=6,
    length_m=9,
    pressure_kpa=20,
    site=house.Site(fill_age_years=30),
    reinforcement=house.Reinforcement(column_diameter_m=0.6),
)


def judged(*soundings, home=HOUSE):
    typography.glyphs()
    return next(lots.screen([Lot("lot", list(soundings))], house=home, trials=0))


def of_kind(group, kind):
    for each in group.contents:
        yield from of_kind(each, kind) if isinstance(each, shapes.Group) else [each] * isinstance(each, kind)


def words(drawing):
    return [each.text for each in of_kind(drawing, shapes.String)]


def test_the_section_parts_what_liquefies_from_what_may():
    short = boring((0, 2, 3, "peat", None), (2, 3, 2, "sand", 5), (3, 6, 50, "sand", 5), water=2.5)
    (result,) = judged(short).recommendation.results
    assert section.soil_spans(result) == {"organic": [(0, 2)], "sand": [(2, 6)]}
    assert section.liquefying(result) == ([(2.5, 3)], [])
    (result,) = judged(
        boring((0, 3, 2, "sand", 5), (3, 6, 2, "silt", None), (6, 9, 50, "sand", 5))
    ).recommendation.results
    assert section.liquefying(result) == ([(1, 3)], [(3, 6)])


def test_the_section_stands_on_levels_and_marks_assumed_water():
    points = [replace(LOOSE, name="a", ground_level_m=11.0), replace(LOOSE, ground_level_m=10.0, water_table_m=None)]
    advice = judged(*points).recommendation
    assert {"+10", "water level", "1.50", "0.50", f"{advice.tip_m(0):.2f}"} <= set(words(section.section(advice, 300)))
    assert {"assumed", "water level (assumed)"} <= set(words(section.section(judged(points[1]).recommendation, 300)))


@pytest.mark.parametrize("count", [1, 12, 40])
def test_the_section_keeps_to_its_box(count):
    advice = judged(*(replace(LOOSE, name="長" * 60 + str(i)) for i in range(count))).recommendation
    drawing = section.section(advice, 200)
    left, bottom, right, top = drawing.getBounds()
    assert left >= 0 and bottom >= 0 and right <= typography.WIDTH and top <= 200
    assert sum("長" in each for each in words(drawing)) == count


def test_the_layout_is_dimensioned():
    drawing = plans.layout(judged(LOOSE).recommendation, 220)  # 6 x 9 m at 2 m or less
    assert len(list(of_kind(drawing, shapes.Circle))) == 4 * 6
    assert {"6000", "9000", "3 @ 2000", "5 @ 1800"} <= set(words(drawing))


def test_the_house_is_among_the_points_only_if_they_were_measured_from_it():
    local, mapped = replace(LOOSE, x_m=0.0, y_m=0.0), replace(LOOSE, latitude=35.0, longitude=139.0)
    for verdict, circles in ((judged(local), 25), (judged(mapped), 1), (judged(local, home=house.ASSUMED), 1)):
        assert len(list(of_kind(plans.plan(verdict, 200)[0], shapes.Circle))) == circles


def test_a_stratum_that_one_point_lacks_thins_out():
    left = [_joining.Band(0, 0, -1), _joining.Band(1, -1, -3), _joining.Band(2, -3, -5)]
    assert list(_joining.between(left, [_joining.Band(0, 0, -2), _joining.Band(2, -2, -5)])) == [
        (0, [(0, 0), (1, 0), (1, -2), (0, -1)]),
        (1, [(0, -1), (1, -2), (1, -2), (0, -3)]),
        (2, [(0, -3), (1, -2), (1, -5), (0, -5)]),
    ]


def test_a_stratum_under_a_short_hole_is_not_drawn_rising_to_its_end():
    deep, short = [_joining.Band(0, 0, -7), _joining.Band(1, -7, -10)], [_joining.Band(0, 0, -6)]
    assert list(_joining.between(deep, short))[1] == (1, [(0, -7), (0.5, -7), (0.5, -10), (0, -10)])
    assert list(_joining.between(short, deep))[1] == (1, [(1, -7), (0.5, -7), (0.5, -10), (1, -10)])
