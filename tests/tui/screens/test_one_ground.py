"""One SDS and two SWS from the simulator, with the water and a sample entered at the first alone."""

import math

from daq.rig import description
from firmware_sim.machine import logs
from firmware_sim.simulator import Simulator
from tests.support import TCP
from tests.tui.driving import fill, sees
from tui import memory
from tui.app import SdsApp
from tui.screens.home import HomeScreen


def rig(test, number):
    ground = logs.load("reclaimed-sand", number, test=test)
    return Simulator(ground, TCP, speed=math.inf, profile=description.load().profile, sounding_id=number)


async def test_the_later_points_use_them_and_agree_with_screen(sds, db):
    with rig("sds", 1) as sim:
        sds("acquire", "--port", sim.port, "--lot", "A", "--name", "P1", "--water-table", 1.4, "--headless")
    sds("edit", "A/P1", "--lab-fc", "5:6:17")
    with rig("sws", 2) as sim:
        (second,) = sds(
            "acquire", "--port", sim.port, "--lot", "A", "--name", "P2", "--test", "sws", "--headless", "--json"
        ).json
    assert (second["water_table_m"], second["water_table_assumed"]) == (1.4, False)
    assert {each["fc_pct"] for each in second["slices"] if 5 <= each["top_m"] < 6} == {17}

    with rig("sws", 3) as sim:
        memory.remember(port=sim.port, lot="A", test="sws")
        home = HomeScreen(db)
        try:
            async with SdsApp(home).run_test(size=(80, 24)) as pilot:
                await pilot.press("n")
                await sees(pilot, "2 SWS")
                await fill(pilot, *[None] * len(pilot.app.screen.query("Input")))
                live = await sees(pilot, "SAVED", "1.40 m (from P1)", "Liquefaction damage")
        finally:
            home.finish()
    (lot,) = sds("screen", "A", "--json", "--no-bands").json
    third = lot["points"][2]
    assert f" {third['verdict']}" in live and f"PL(10m) {third['pl_10m']:.1f}" in live
    assert "Measure the water level" not in live and lot["points"][1]["pl_10m"] == second["pl_10m"]
    assert [each["water_from"] for each in lot["points"]] == [None, "P1", "P1"]
