"""A lot's site particulars in the app."""

from pathlib import Path

import pytest

from daq.store import Store
from daq.transfer import site_entry
from daq.words import i18n
from screening import report
from tests.support import filled_lot, photograph, save
from tests.tui.driving import fill, matches_snapshot, sees
from tui.app import SdsApp
from tui.screens.home import HomeScreen
from tui.text import site_text


async def test_the_site_changes_the_foundation_and_reaches_the_report(db, sds, tmp_path, monkeypatch):
    save(db, filled_lot("A"))
    image, reported = photograph(tmp_path / "north.jpg"), []
    monkeypatch.setattr(report, "write", lambda verdict, *_rest: reported.append(verdict.house.site) or [])
    async with SdsApp(home := HomeScreen(db)).run_test() as pilot:
        await sees(pilot, "a Site")
        before = home.verdict.recommendation.kind
        await pilot.press("a")
        await fill(pilot, "[b]1", None, None, "30", *[None] * 9, "x")
        await sees(pilot, "! x: it cannot be read", "[b]1")
        pilot.app.screen.query_one("#add").value = f'"{image}"'
        await pilot.press("f10")
        await sees(pilot, "Saved: Site.")
        after = home.verdict.recommendation.kind
        await pilot.press("r")
        await sees(pilot, "Wrote")
    assert before != after == sds("foundation", "A", "--json").json[0]["recommended"]["kind"]
    (site,) = reported
    assert (site.address, site.fill_age_years, Path(*site.photos).read_bytes()) == ("[b]1", 30, image.read_bytes())


async def test_a_full_form_fits_the_screen_and_removes_photographs(db, tmp_path):
    i18n.set_language("ja")
    names = ["[b]北側の擁壁", *(f"IMG_20260101_{i:04}" for i in range(2, 25))]
    with Store(db) as store:
        photos = [photograph(tmp_path / f"{name}.png", i) for i, name in enumerate(names)]
        site_entry.change(store, "A", {"address": "[b]模擬市1-2", "fill_age_years": 12}, photos)
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("a", "up", "9", "9", "enter")
        await sees(pilot, "写真 99 はありません", "外す写真の番号")
        await pilot.wait_for_scheduled_animations()
        assert matches_snapshot(pilot.app, "site-ja")
        await fill(pilot, "1 3")
        await sees(pilot, "a 敷地")
    with Store(db) as store:
        site = store.site("A")
    assert [Path(photo.name).stem for photo in site.photos] == [names[1], *names[3:]]
    assert (site.address, site.fill_age_years) == ("[b]模擬市1-2", 12)


@pytest.mark.parametrize("language", i18n.LANGUAGES)
@pytest.mark.parametrize("grade", ["very_high", "high", "low", "none"])
def test_the_form_reads_back_what_it_shows(language, grade):
    i18n.set_language(language)
    for field, value in (("hazard_map", grade), ("past_liquefaction", grade == "high"), ("planned_level_m", 1234.567)):
        assert site_entry.parse(field, site_text.shown(field, value)) == value


async def test_a_refused_field_scrolls_into_sight(db, tmp_path):
    with Store(db) as store:
        site_entry.change(store, "A", {}, [photograph(tmp_path / f"{i}.png", i) for i in range(24)])
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("a")
        await fill(pilot, None, None, None, "x", None, "high", "no", "-0.2", "0.5", "2", "3", *[None] * 4)
        await sees(pilot, "! Age of fill, years: 'x' is not", "Age of fill, years      x", "F10: done")
        await fill(pilot, "3")
        await pilot.press("f10")
        await sees(pilot, "a Site")
    with Store(db) as store:
        assert store.site("A")[6:12] == ("high", False, -0.2, 0.5, 2, 3)
