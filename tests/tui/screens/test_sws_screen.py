"""An SWS in the app, by key presses alone."""

from dataclasses import replace

from daq import _entries
from daq.assessment.options import Options
from daq.rig import description as profile
from daq.sounding import Remark, SoilSeen, Sounding
from daq.store.sites import Particulars
from estimators.readings.sws import Increment
from firmware_sim.simulator import Simulator
from screening.verdict._live import InLot
from tests.screening.sheets import sheet
from tests.support import TCP, stored
from tests.tui.driving import fill, sees
from tui import memory, themes
from tui.app import SdsApp
from tui.screens.home import HomeScreen
from tui.widgets.sws_table import SwsTable

SHEET = Sounding("s", "sws", increments=(Increment(0.25, 1, 5), Increment(0.5, 0.75, 0), Increment(0.6, 1, 20)))
WORDS = "シャリ ジャリ ガリ ストン スルスル ユックリ ジンワリ 掘削 打撃 空転 粘性土"


async def test_an_sws_is_chosen_noted_and_replayed_in_japanese(db):
    with Simulator(SHEET, TCP, speed=0.001, profile=profile.load().profile) as sim:
        memory.remember(port=sim.port)
        home = HomeScreen(db)
        home.lot = "lot"
        ends = dict(
            zip((record.segment for record in sim.controller.records), sim.controller.timeline.ends, strict=True)
        )
        try:
            async with SdsApp(home).run_test(size=(80, 24)) as pilot:
                await pilot.press("j", "n")
                await sees(pilot, "2 SWS")
                await pilot.press("up")
                await fill(pilot, "2")
                await sees(pilot, "通信正常", "> 0.25", *WORDS.split())
                await pilot.press("3", "8")
                sim.controller.time_s = ends[2] + 0.1
                # In clay N = 3 Wsw + 0.05 Nsw, and qa = 30 Wsw + 0.64 Nsw.
                await sees(pilot, "0.25 1.00   20   4.0  43", "> 0.50 0.75    0   2.2  22", "(粘")
                await pilot.press("z")  # just after its increment closed
                sim.controller.time_s = ends[3]
                await sees(pilot, "> 0.60")
                await pilot.press("4", "d", "u", "u", "h")
                await sees(pilot, "打撃")
                home.acquisition.wait(30)
                await pilot.press("q", "enter")
                await sees(pilot, "再生", "0.60 1.00  200", "ジャリ", "ストン", "打撃")
        finally:
            home.finish()
    sounding = stored(db, "1")
    sounding = _entries.standing(sounding)
    assert sounding.increments == SHEET.increments and sounding.soils_seen == (SoilSeen(0, 0.25, "clay"),)
    assert [each.text for each in sounding.remarks] == ["ジャリ", "ストン", "打撃"]
    assert sounding.remarks[1] == Remark(0.25, 0.5, "ストン")


def test_only_the_row_that_was_keyed_has_its_soil_out_of_brackets():
    point = replace(sheet((1, 20, ""), water=1.0), controller_id=1, soils_seen=(SoilSeen(0.5, 0.75, "clay"),))
    table = SwsTable()
    table.shown = InLot([], Particulars())(point, Options()), None
    rows = ["".join(text for text, _style in line) for line in table.draw(60, 10, themes.palette(themes.NAMES[0]))]
    assert [row.split()[-1] for row in rows[1:]] == ["?", "(clay)", "clay", "(clay)"]
