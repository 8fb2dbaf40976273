from dataclasses import replace

import pytest

from daq.formats.reader import read
from daq.live.alerts import Alert
from daq.live.replay import Replay
from daq.sounding import Gap
from screening.verdict import _live
from tests.support import DATA, EXAMPLES, LOG, TCP, begin, example, finish, save, simulator
from tests.tui.driving import fill, matches_snapshot, sees, text_of
from tui.app import SdsApp, screen_for


def replaying(sounding, position):
    feed = Replay(sounding)
    feed.seek(position)
    return SdsApp(screen_for(feed))


@pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids=str)
@pytest.mark.parametrize("language", ["en", "ja"])
async def test_snapshot(size, language):
    app = replaying(read(EXAMPLES / "reclaimed-sand.csv"), 230)
    async with app.run_test(size=size) as pilot:
        await pilot.press(*["j"] * (language == "ja"))
        await pilot.pause()
        assert matches_snapshot(app, f"replay-{language}-{size[0]}x{size[1]}")


async def test_replay_keys():
    app = replaying(read(LOG), 0)
    async with app.run_test() as pilot:
        for keys, shown in [
            (["right"] * 3, "3/168"),
            (["left"], "2/168"),
            (["pagedown"] * 2, "18/168"),
            (["end"], "END"),
            (["home", "space"], "x1 "),
            (["plus"] * 2, "x4 "),
            (["minus"], "x2 "),
            (["space"], "PAUSED"),
        ]:
            await pilot.press(*keys)
            await sees(pilot, shown)
        await pilot.press("end", "t", "t", "up", "up")
        assert "4.25-4.50" in (text := await sees(pilot, "E.25SL")) and "4.75-5.00" not in text
        await pilot.press("q")
    assert app.return_code == 0


async def test_water_and_motion_recompute_everything(sds):
    expected = sds("assess", LOG, "--water-table", 3.1, "--amax", 350, "--standard", "jra2017", "--json").json[0]
    async with replaying(read(LOG), 168).run_test() as pilot:
        assert not {"worst", "band", "Dcy"} & set((await sees(pilot, "PL(10m) 2.4")).split())
        await pilot.press("t")
        await sees(pilot, "PL(10m) 2.4", "at worst", "band", "Dcy")
        await pilot.press("W")
        await fill(pilot, "abc")
        await sees(pilot, "not a number")
        await fill(pilot, "3.1")
        await pilot.press("m")
        await fill(pilot, "350", None)
        await pilot.press("c", "3")
        await sees(pilot, f"PL(10m) {expected['pl_10m']:.1f}", "Water 3.10 m", "350 gal", "JRA 2017")


async def test_users_text_stays_text_and_what_is_unknown_shows():
    odd = replace(example(), name="[b]x[/] [@click=app.quit]", gaps=(Gap(9, 12),), water_table_assumed=True).with_event(
        "note", "text", "[/red]\x1b[2J"
    )
    async with replaying(odd, 999).run_test() as pilot:
        await sees(pilot, odd.name, "xxxx", "WL?", "(assumed)")
        await pilot.press("i")
        await sees(pilot, odd.name, "[/red] [2J", "gap in the data at 2.00-3.00 m")


@pytest.mark.parametrize("size", [(20, 6), (60, 16), (100, 30), (250, 70)], ids=str)
@pytest.mark.parametrize("sounding", [example("deep"), read(DATA / "shimizu-2.csv")], ids=["45m", "boring"])
async def test_any_size_and_any_kind(size, sounding):
    async with replaying(sounding, 0).run_test(size=size) as pilot:
        await pilot.press("end", "s")
        assert "REPLAY END" in text_of(pilot.app) or size[0] < 60


async def test_a_sounding_arrives(db):
    with simulator(example(segments=16), TCP, seconds=2) as sim:
        acquisition = begin(db, sim)
        async with SdsApp(screen_for(acquisition)).run_test() as pilot:
            await sees(pilot, "SAVED", "FINISHED", "4.00 m", "SYNTHETIC", "Measure the water level,")
        assert finish(acquisition).error is None


async def test_the_verdict_and_the_gauges_follow_a_record_with_no_further_news(db, monkeypatch):
    monkeypatch.setattr("tui.screens.sounding._TICK_S", 600)
    with simulator(example(), TCP, seconds=6000) as sim:
        feed = begin(db, sim)
        try:
            async with SdsApp(screen_for(feed)).run_test() as pilot:
                sim.controller.time_s = sim.controller.timeline.ends[3]
                await sees(pilot, "unlikely so far")
                sim.controller.time_s = sim.controller.timeline.ends[250]
                await sees(pilot, " likely\n", "Depth    7.")
        finally:
            feed.stop()
            finish(feed)


async def test_the_earlier_points_stand_behind_with_where_they_stopped(db):
    save(db, replace(example("dense-refusal"), name="P1", lot="A"))
    feed = Replay(replace(example(), name="P2", lot="A"))
    _live.follow(feed, db)
    feed.seek(60)
    async with SdsApp(screen_for(feed)).run_test() as pilot:
        lines = (await sees(pilot, "Earlier: P1(5.8m)")).splitlines()
    (stop,) = (i for i, line in enumerate(lines) if "<P1" in line)
    assert lines[stop].startswith("  6") and all(line[12:20].strip(" ⡀") for line in lines[stop - 6 : stop])


async def test_word_that_the_grade_is_settled_hides_no_alarm_and_contradicts_no_instruction(db):
    with simulator(example(segments=4), seconds=600) as sim:
        feed = begin(db, sim)
        try:
            async with SdsApp(screen_for(feed)).run_test() as pilot:
                await sees(pilot, "LINK OK")
                feed._publish(alerts=(Alert("refusal", 0.1), Alert("grade_settled", 0.1)))
                assert "Going deeper" not in await sees(pilot, "0.10 m Refusal")
        finally:
            feed.stop()
            feed.wait(10)
