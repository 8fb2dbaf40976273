"""The operator's day, by key presses alone."""

import asyncio
import zipfile
from dataclasses import replace

import pytest
from textual import events

from daq.formats.reader import read
from daq.store import Store
from tests.support import EXAMPLES, TCP, begin, count, example, finish, save, simulator, stored, until
from tests.tui.driving import fill, matches_snapshot, sees, text_of
from tui import memory
from tui.app import SdsApp, screen_for
from tui.screens.home import HomeScreen
from tui.screens.point_forms import next_name


@pytest.fixture
def home_app(db):
    screens = []

    def make():
        screens.append(HomeScreen(db))
        return SdsApp(screens[-1])

    yield make
    for screen in screens:
        screen.finish()


async def test_two_points_from_nothing_to_a_usb_stick(db, home_app, tmp_path, monkeypatch):
    stick = tmp_path / "stick"
    stick.mkdir()
    monkeypatch.setattr("daq.transfer.backup.removable_drives", lambda: [str(stick)])
    monkeypatch.setattr("daq.rig.link.ports.find", list)
    with simulator(example(segments=12), TCP, seconds=3000) as sim:
        async with home_app().run_test() as pilot:
            await pilot.press("n")
            await fill(pilot, "山田邸")
            await sees(pilot, "COM3")
            await fill(pilot, sim.port)
            await sees(pilot, "Rig profile")
            await pilot.press("1")
            await sees(pilot, "Target depth")
            await fill(pilot, None, "Op", None, "0.25", "3.1", "2", "4")
            await pilot.press("f10")
            await sees(pilot, "LINK OK", "山田邸/1", "(assumed)")
            sim.controller.time_s = 100
            await sees(pilot, "Depth    1.")
            await pilot.press("8", "e", "3")
            await sees(pilot, "SAVED", "looks like a stone")
            await pilot.press("w")
            await fill(pilot, "GL-0.8m")
            await sees(pilot, "Water 0.80 m")

            await pilot.press("q", "n", "f10")
            await sees(pilot, "山田邸/2", "still shows 山田邸/1")
            sim.controller.restart()
            sim.speed = 1000
            await sees(pilot, "SAVED", "3.00 m")
            await pilot.press("q", "e")
            await fill(pilot, "1")
            await pilot.press("f10")
            await sees(pilot, "already")
            await pilot.press("up")
            await fill(pilot, "B", None, None, "1.4")
            await pilot.press("f10", "i")
            await sees(pilot, "Name changed from 2 to B", "changed from 1.0")
            await pilot.press("escape", "v")
            await sees(pilot, "soil and FL", "~1", "~B")
            await pilot.press("q", "enter")
            await sees(pilot, "REPLAY END", "山田邸/B")
            await pilot.press("q", "k")
            await sees(pilot, "Nothing looks wrong")
            await pilot.press("escape", "c", "1")
            await sees(pilot, "Soundings: 2;")
    first = stored(db, "1")
    assert (first.status, first.end_reason, first.operator, first.water_table_m, first.x_m, first.ground_level_m) == (
        "complete",
        "obstacle",
        "Op",
        0.8,
        2,
        3.1,
    )
    assert [(event.subject, 1 < event.depth_m < 1.25) for event in first.events if event.kind == "note"] == [
        ("gravel", True)
    ]
    assert (stored(db, "B").operator, memory.recall("port")) == ("Op", sim.port)
    (folder,) = stick.iterdir()
    assert sorted(path.name for path in folder.iterdir()) == ["01-山田邸_1.csv", "02-山田邸_B.csv", "soundings.db"]
    assert read(folder / "01-山田邸_1.csv") == first == stored(folder / "soundings.db", "1")


async def test_it_offers_to_resume(db, home_app):
    log = example(segments=4)
    with simulator(log, seconds=100) as sim:
        first = begin(db, sim)
        sim.controller.time_s = 30
        until(lambda: count(first))
        first.stop()
        finish(first)
        sim.speed = 1000
        async with home_app().run_test() as pilot:
            await sees(pilot, "left unfinished", "Resume p1")
            await pilot.press("enter")
            await sees(pilot, "SAVED")
    assert stored(db).records == log.records


async def test_a_dead_link_shows_as_stale_rings_and_recovers(db, monkeypatch):
    with simulator(example(segments=4), TCP, "unplug:0.1", seconds=5, outage_s=3) as sim:
        acquisition = begin(db, sim)
        app, bells = SdsApp(screen_for(acquisition)), []
        monkeypatch.setattr(app, "bell", lambda: bells.append(1))
        async with app.run_test() as pilot:
            await sees(pilot, "STALE", "NO SIGNAL", "Link lost")
            snapshot = acquisition.snapshot
            assert snapshot.is_stale(snapshot.heard_at + 0.8)  # and the screen looks five times a second
            assert "STALE" not in await sees(pilot, "LINK OK") and bells
            await sees(pilot, "SAVED")
    assert finish(acquisition).error is None


async def test_leaving_asks_first_and_keeps_the_records(db):
    with simulator(example(segments=4), seconds=1000) as sim:
        acquisition = begin(db, sim)
        async with SdsApp(screen_for(acquisition)).run_test() as pilot:
            await sees(pilot, "LINK OK")
            await pilot.press("q", "enter")
            assert not acquisition.wait(0.2)
            sim.controller.time_s = 50
            done = sim.controller.completed
            await pilot.press("q", "2")
            assert acquisition.wait(30)
    assert stored(db).status == "open" and len(stored(db).records) == done


async def test_target_depth_as_the_reason_is_questioned_far_above_it(db):
    with simulator(example(segments=4), seconds=1000) as sim:
        acquisition = begin(db, sim)
        async with SdsApp(screen_for(acquisition)).run_test() as pilot:
            await sees(pilot, "LINK OK")
            await pilot.press("e", "1")
            await sees(pilot, "the target is 10 m")
            await pilot.press("2")
            await sees(pilot, "SAVED")
    assert stored(db).end_reason == "target_depth"


async def test_a_wrong_port_keeps_the_form(db, home_app, tmp_path):
    with Store(db) as store:
        store.add_lot("A")
    memory.remember(port=str(tmp_path / "gone"))
    async with home_app().run_test() as pilot:
        await pilot.press("n", "f10")
        await sees(pilot, "Target depth", "gone")


@pytest.mark.parametrize("language", ["en", "ja"])
async def test_home_help_and_theme(db, home_app, language):
    names = ("reclaimed-sand", "soft-clay", "dense-refusal")
    save(
        db,
        *[
            replace(example(name), name=f"P{i}", lot="[b]Lot", water_table_assumed=i == 2)
            for i, name in enumerate(names, 1)
        ],
    )
    async with home_app().run_test() as pilot:
        await pilot.press(*["j"] * (language == "ja"), "down", "s")
        await pilot.pause()
        assert matches_snapshot(pilot.app, f"home-{language}") and pilot.app.theme == memory.recall("theme") == "sun"
        await pilot.press("v")
        await pilot.pause()
        assert matches_snapshot(pilot.app, f"compare-{language}")
        for keys in (["f1"], ["escape", "q", "question_mark"], ["escape", "enter", "f1"]):
            await pilot.press(*keys)
            assert {"en": "Help", "ja": "ヘルプ"}[language] in text_of(pilot.app)


async def test_the_lots_verdict_and_its_report_with_one_key(db, home_app, home):
    save(db, replace(example(), lot="[b]A/1"))
    async with home_app().run_test() as pilot:
        await sees(pilot, "Liquefaction damage is likely.")
        await pilot.press("d")
        await sees(pilot, "[b]A/1 (SYNTHETIC)", "Recommended foundation")
        for _ in range(2):
            await pilot.press("escape", "r")
            await sees(pilot, "Wrote")
    assert [path.read_bytes()[:5] for path in home.glob("*A_1*.pdf")] == [b"%PDF-"] * 2


async def test_import_a_laboratory_result_and_export(db, home_app, tmp_path):
    async with home_app().run_test() as pilot:
        await pilot.press("o")
        await fill(pilot, str(EXAMPLES / "lot" / "P1.csv"), None, None)
        await sees(pilot, "1 added")
        await pilot.press("escape", "f")
        await fill(pilot, "2", "3", "60", None, None, None)
        await pilot.press("x")
        await fill(pilot, str(tmp_path / "out.csv"))
        await sees(pilot, "Wrote")
    assert read(tmp_path / "out.csv").lab_fines == ((2, 3, 60),)


async def test_a_burst_of_keys_reaches_the_right_fields(db, home_app):
    save(db, replace(example(), lot="A"))
    async with home_app().run_test() as pilot:
        await pilot.press("f")
        for key in ("2", "enter", "3", "enter", "6", "0", "enter", "enter", "enter", "enter"):
            pilot.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await sees(pilot, "Next point", "Liquefaction damage")
        await asyncio.to_thread(until, lambda: stored(db, "reclaimed-sand").lab_fines)
    assert stored(db, "reclaimed-sand").lab_fines == ((2, 3, 60),)


def test_next_name():
    assert [next_name(names) for names in ([], ["P-07"], ["2", "1"], ["east"])] == ["1", "P-08", "3", "2"]


def test_edit_and_backup_commands(db, sds, tmp_path):
    save(db, example())
    assert (
        "changed from 1.2 to 2.0"
        in sds("edit", "reclaimed-sand", "--water-table", 2, "--name", "a:b", "--move-to", "L").out
    )
    assert sds("backup", tmp_path / "nowhere").refused("not a folder")
    assert [sds("backup", tmp_path).status for _ in range(2)] == [0, 0]
    assert [read(path).water_table_m for path in tmp_path.glob("sds-*/01-L_a_b.csv")] == [2, 2]


async def test_a_doubtful_sheet_is_shown_before_it_is_imported(db, home_app, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "深度,荷重,Na,[b]含水比\n0.25,1,4,30\n")
        archive.writestr("memo.doc", "")
    async with home_app().run_test() as pilot:
        for key in ("escape", "enter"):
            assert not db.exists() or not stored(db)
            await pilot.press("o")
            await fill(pilot, str(tmp_path / "a.zip"), None, None)
            await sees(pilot, "Check how this is read", "[b]含水比", "NOT USED")
            await pilot.press(key)
        await sees(pilot, "1 added", "Passed over")


async def test_text_typed_into_a_menu_chooses_no_item(db, home_app):
    memory.remember(port="COM9")
    async with home_app().run_test() as pilot:
        await pilot.press("p", *"tcp://127.0.0.1:5020", "enter")
        await sees(pilot, "Rig profile")
        await pilot.press("1")
        await sees(pilot, "tcp://127.0.0.1:5020 reference")
