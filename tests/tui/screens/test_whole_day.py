"""The operator's guide from its first step to its last, by key presses. The rig is the simulator."""

import pytest
from textual import events

from daq.rig import description
from daq.words import i18n
from daq.words.i18n import _
from firmware_sim.simulator import Simulator
from tests.screening.sheets import CLAY, sheet
from tests.support import TCP, example, simulator, stored
from tests.tui.driving import fill, sees
from tui.app import SdsApp
from tui.screens.home import HomeScreen

SWS = sheet((10, 60, CLAY))


@pytest.mark.every(2)
@pytest.mark.parametrize("language", ["ja", "en"])
async def test_one_sds_and_four_sws_leave_nothing_open(db, sds, home, tmp_path, monkeypatch, language):
    i18n.set_language(language)
    (stick := tmp_path / "stick").mkdir()
    monkeypatch.setattr("daq.transfer.backup.removable_drives", lambda: [str(stick)])
    monkeypatch.setattr("daq.rig.link.ports.find", list)
    with (
        simulator(example("reclaimed-sand"), TCP) as first,
        Simulator(SWS, TCP, speed=float("inf"), profile=description.load().profile) as second,
    ):
        async with SdsApp(screen := HomeScreen(db)).run_test() as pilot:
            await pilot.press("l", "A", "enter", "8", "5", "9")
            await fill(pilot, "6", "9", None, None, None)
            for number, sim in enumerate((first, *[second] * 4)):
                if number < 2:
                    await pilot.press("p")
                    await sees(pilot, _("Port"))
                    pilot.app.post_message(events.Paste(sim.port))
                    await pilot.press("enter")
                    await sees(pilot, _("Rig profile"))
                    await pilot.press("1")
                await pilot.press("n")
                await sees(pilot, "2 SWS")
                if number == 1:
                    await pilot.press("up", "2")
                await pilot.press("f10")
                await sees(pilot, _("SAVED"), f"A/{number + 1}")
                if number == 0:
                    await pilot.press("w", "1", "enter")
                sim.controller.restart()
                await pilot.press("q")
            await pilot.press("3")
            await fill(pilot, *"51234")
            await pilot.press("4")
            await fill(pilot, "1.5", "1.4", "1.4", "1.3", "1.4", "1.5")
            await sees(pilot, "4 [x]")
            await sees(
                pilot, _("Nothing is open. The rig may leave."), _("Liquefaction needs a measure of its own: press d.")
            )
            await pilot.press("r")
            await sees(pilot, ".pdf")
            await pilot.press("escape", "c", "1")
            await sees(pilot, _("Eject the stick before you pull it out."))
        screen.finish()
    (checked,) = sds("check", "A", "--json", "--db", next(stick.glob("*/soundings.db"))).json
    assert [each["done"] for each in checked["items"]] == [True] * 9
    assert len(list(stick.glob("*/reports/A *.pdf"))) == 1
    last = stored(db, "5")
    assert (stored(db, "1").kind, last.kind, last.x_m, last.y_m, last.ground_level_m) == ("sds", "sws", 0, 9, 0)
