"""Soils seen, laboratory results and dry holes in the app."""

from dataclasses import replace

from daq.sounding import DRY, LabTest
from daq.words import i18n
from tests.support import begin, example, finish, save, simulator, stored
from tests.tui.driving import fill, sees
from tui.app import SdsApp, screen_for
from tui.screens.home import HomeScreen


async def test_the_soil_is_entered_while_running_and_after_the_end(db):
    i18n.set_language("ja")
    with simulator(example(segments=8), seconds=3000) as sim:
        acquisition = begin(db, sim)
        try:
            async with SdsApp(screen_for(acquisition)).run_test() as pilot:
                sim.controller.time_s = 100
                await sees(pilot, "y 試料", "1.0")
                await pilot.press("y")
                await sees(pilot, "2  シルト")
                await pilot.press("2")
                await fill(pilot, None, "0.5")
                await sees(pilot, "y 試料")
                acquisition.end("obstacle")
                finish(acquisition)
                await pilot.press("y", "6")
                await fill(pilot, None, "0.5")
                await sees(pilot, "! ")
                await fill(pilot, "1")
                await sees(pilot, "y 試料")
        finally:
            acquisition.stop()
    assert stored(db).soils_seen == ((0, 0.5, "silt"), (0.5, 1, "peat"))


async def test_a_stored_point_takes_a_soil_a_sample_and_a_dry_hole(db):
    save(db, replace(example(segments=8), name="p1", lot="A"))
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await sees(pilot, "y Sample", "f Lab")
        await pilot.press("y", "3")
        await fill(pilot, "1", "2")
        await sees(pilot, "f Lab")
        await pilot.press("f")
        await fill(pilot, "1", "2", None, None, None, None)
        await sees(pilot, "at least one result")
        await pilot.press("up", "up")
        await fill(pilot, "np", None, None)
        await sees(pilot, "f Lab")
        await pilot.press("f")
        await fill(pilot, "0", "1", "40", None, "12", "0.1")
        await sees(pilot, "f Lab")
        await pilot.press("e")
        await sees(pilot, "type dry")
        await fill(pilot, None, None, None, "dry")
        await pilot.press("f10")
        await sees(pilot, "f Lab")
        await pilot.press("e")
        await sees(pilot, "Correct this point")
        assert pilot.app.screen.query_one("#water_table_m").value == "dry"
    point = stored(db)
    assert (point.soils_seen, point.lab_fines, point.water_table_m) == (((1, 2, "clay"),), ((0, 1, 40),), DRY)
    assert point.lab_tests == (LabTest(1, 2, 0), LabTest(0, 1, None, 12, d50_mm=0.1))


async def test_the_list_undoes_a_correction_and_the_site(db, sds):
    save(db, replace(example(segments=8), name="p1", lot="A"))
    sds("edit", "A/p1", "--water-table", 0.3)
    sds("site", "A", "--landform", "台地")
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        for entry in ("2  p1: Water table, m down changed from 1.2 to 0.3", "1  Site: Landform"):
            await pilot.press("u")
            await sees(pilot, entry)
            await pilot.press(entry[0])
        await sees(pilot, "1.20")
        assert pilot.app.screen.site.landform is None
