"""Deciding and issuing in the app."""

from pypdf import PdfReader

from tests.support import ROOT
from tests.tui.driving import sees
from tui.app import SdsApp
from tui.screens.home import HomeScreen

LOT = "marsh-refusal-7m"


async def test_correct_reject_overrule_discuss_and_issue(sds, db, home):
    sds("import", ROOT / "tests/screening/ordinary" / LOT)
    async with SdsApp(HomeScreen(db)).run_test() as pilot:

        async def step(*keys, shows):
            await pilot.press(*keys)
            await sees(pilot, shows)

        await step("d", shows="needs reinforcing")
        await step("enter", "6", shows="No engineer has decided")
        await step("escape", "d", "enter", "4", "2", *"[b]", "enter", *"peat", "f10", shows="small steel pipes")
        await step("enter", "5", "1", "2", "f10", shows="Up, Down")
        await step("enter", "2", "2", "f10", shows="not the recommended")
        await step("x", "f10", shows="Foundation decided: raft")
        await step("enter", "3", "z", "escape", shows="not saved")
        await step("f10", shows="Saved: Discussion")
        await step("d", "enter", "6", shows="as issue 1")
        await step("escape", "d", "enter", "8", "1", shows="Wrote")
    found = sds("decide", LOT, "--json").json
    assert [each["what"] for each in found["history"]] == ["stratum", "presumption", "decision", "discussion", "issued"]
    assert (found["decision"]["by"], found["decision"]["current"], found["discussion"][0]) == ("[b]", True, "z")
    one, other = home.rglob("*.pdf")
    assert one.read_bytes() == other.read_bytes() and "DRAFT" not in PdfReader(one).pages[0].extract_text()


async def test_accepting_says_so_and_leads_on_to_issuing(sds, db):
    sds("import", ROOT / "tests/screening/ordinary/loam-10m")
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("d", "enter")
        await sees(pilot, "a draft until you decide")
        await pilot.press("1", "A", "f10")
        await sees(pilot, "Decided by A: Raft.", "Issue the report")
