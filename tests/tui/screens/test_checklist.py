"""Before the rig leaves: the checklist and its forms. The ground is synthetic."""

from dataclasses import replace

import pytest

from daq.live.acquisition import Acquisition
from daq.sounding import DRY, Sounding
from daq.store import Store
from daq.transfer import _house_file
from daq.words import i18n
from firmware_sim.simulator import Simulator
from screening.site import _landform
from screening.verdict import _live
from tests.screening.sheets import CLAY, sheet
from tests.support import EXAMPLES, TCP, save, stored
from tests.tui.driving import fill, sees
from tui import memory
from tui.app import SdsApp
from tui.screens._home import _lot_forms
from tui.screens.acquire_sws import acquiring
from tui.screens.home import HomeScreen


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_each_landform_in_the_list_has_its_grade(language):
    i18n.set_language(language)
    found = [_landform.landform(i18n._(name)) for name in _lot_forms.LANDFORMS]
    assert [each.grade for each in found] == [0, 0, 1, 2, 2, 2, 2, 3, 3, 2, 1, 2, 0]
    assert [each.filled for each in found] == [False] * 12 + [True]


async def test_slips_are_refused_and_a_stone_is_sounded_again_inward(db):
    stone = replace(sheet((1.5, 40, CLAY)), end_reason="refusal")
    save(db, replace(sheet((10, 40, CLAY)), name="1", lot="A"), replace(stone, name="2", lot="A"))
    memory.remember(port="COM9")
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await sees(pilot, "6 [ ] 2 may have met a stone")
        await pilot.press("6")
        await fill(pilot, "6", "8", "3", None, None)
        await sees(pilot, "Ask the designer")
        await fill(pilot, "30")
        await sees(pilot, "The house is 6 by 8 m")
        await fill(pilot, "3", "3")
        await sees(pilot, "1 and 2 have one position")
        await fill(pilot, "1")
        await sees(pilot, "Next point")
        await pilot.press("escape")
        await sees(pilot, "3 [x] positions")
        await pilot.press("4")
        await fill(pilot, "1.5", None, "1380")
        await sees(pilot, "give a number from 0 to 7")
        await fill(pilot, "1.38")
        await sees(pilot, "Take the level of 1.")
        await pilot.press("6")
        await sees(pilot, "Next point")
        assert [pilot.app.screen.query_one(box).value for box in ("#x_m", "#y_m")] == ["0.6", "0.8"]
    assert (stored(db, "2").ground_level_m, stored(db, "2").level_datum) == (0.12, "KBM")


async def test_the_form_keeps_the_rest_of_a_house_file_and_outlasts_its_import(db, sds):
    save(db, replace(sheet((10, 40, CLAY)), name="1", lot="A"))
    with Store(db) as store:
        _house_file.keep(store, "A", EXAMPLES / "house.toml")
    async with SdsApp(home := HomeScreen(db)).run_test() as pilot:
        await pilot.press("9")
        await fill(pilot, "7", None, None, None, None)
        await sees(pilot, "Saved: The house")
    assert (home.house.width_m, home.house.length_m, len(home.house.pile_positions())) == (7, 10, 60)
    with Store(db) as store:
        assert not _house_file.keep(store, "A", EXAMPLES / "house.toml")


@pytest.mark.parametrize(("again", "depth_m"), [("1.5", 1.5), ("dry", DRY), (None, 15)])
async def test_water_below_the_bottom_of_the_hole_is_queried(db, again, depth_m):
    save(db, replace(sheet((6, 40, CLAY)), name="1", lot="A"))
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("w")
        await fill(pilot, "15")
        await sees(pilot, "The hole is only 6.00 m deep")
        await fill(pilot, again)
        await sees(pilot, "Saved: 1")
    assert stored(db, "1").water_table_m == depth_m


async def test_the_positions_form_starts_at_the_point_that_lacks_one(db):
    firm = replace(sheet((10, 40, CLAY)), lot="A")
    save(db, replace(firm, name="1", x_m=0.0, y_m=0.0), replace(firm, name="2"))
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("3")
        await fill(pilot, "6", "8", None, None, None)
        await sees(pilot, "The house is 6 by 8 m")
        await pilot.press("3", "f10")
        await sees(pilot, "3 [x] positions")
    assert [(stored(db, name).x_m, stored(db, name).y_m) for name in "12"] == [(0, 0), (6, 8)]


async def test_an_address_without_its_scheme_is_taken_for_tcp(db, monkeypatch):
    monkeypatch.setattr("daq.rig.link.ports.find", list)
    memory.remember(port="COM9")
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("p")
        await sees(pilot, "begin with tcp://")
        await pilot.press("2")
        await fill(pilot, "plc:502")
        await pilot.press("1")
        await sees(pilot, "tcp://plc:502 reference")


async def test_each_entry_that_can_be_undone_is_named_whole(db):
    firm = replace(sheet((10, 40, CLAY)), lot="A", water_table_m=1.0, water_table_assumed=True)
    save(db, replace(firm, name="1").amended(water_table_m=1.0), replace(firm, name="2").amended(x_m=14.0, y_m=8.0))
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("u")
        await sees(pilot, "1: Measured water table", "2: Position: 14.0 8.0")


async def test_undoing_steps_back_through_the_site_and_says_so(db):
    save(db, replace(sheet((10, 40, CLAY)), name="1", lot="A"))
    async with SdsApp(home := HomeScreen(db)).run_test() as pilot:
        await pilot.press("8", "1", "8", "3", "9")
        await fill(pilot, "6", "8", None, None, None)
        await sees(pilot, "Saved: The house")
        for said, landform in (("The house", "Alluvial fan"), ("Landform", "Plateau or terrace"), ("Landform", None)):
            await pilot.press("u", "1")
            await sees(pilot, f"Undone: Site: {said}")
            assert (home.site.landform, home.site.house) == (landform, None)
        await pilot.press("u")
        await sees(pilot, "nothing to undo")


async def test_a_stop_that_the_screen_allows_is_not_queried(db):
    save(db, replace(sheet((10, 40, CLAY), water=3.0), name="1", lot="A"))
    with Simulator(sheet((10, 40, CLAY)), TCP, speed=0.001) as sim:
        sim.controller.time_s = 0.6 * sim.controller.duration_s
        feed = Acquisition(db, sim.port, Sounding("2", "sws", lot="A"))
        _live.follow(feed, db)
        try:
            async with SdsApp(acquiring(feed.start())).run_test() as pilot:
                await sees(pilot, "You may stop")
                await pilot.press("e", "1")
                await sees(pilot, "SAVED")
        finally:
            feed.stop()
    assert stored(db, "2").end_reason == "target_depth"


async def test_a_point_that_is_to_find_firm_ground_is_given_a_deeper_target(db):
    save(db, replace(sheet((10, 0.25, CLAY), water=1.0), name="1", lot="A"))
    memory.remember(port="COM9")
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await sees(pilot, "5 [ ] Sound one point on to firm ground")
        await pilot.press("5")
        await sees(pilot, "Next point")
        assert pilot.app.screen.query_one("#target_depth_m").value == "15"
