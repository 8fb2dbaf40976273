"""Characters that reorder a line are stored as they came, and never shown."""

from daq.formats.reader import read
from tests.support import boring, save, stored
from tests.tui.driving import sees
from tui.app import SdsApp
from tui.screens.home import HomeScreen

CONTROLS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
POINT = boring((0, 3, 4, f"od{CONTROLS}d", None), name=f"P{CONTROLS}Q", lot=f"L{CONTROLS}M")


def test_commands_and_errors(sds, db, tmp_path):
    save(db, POINT)
    missing = sds("assess", tmp_path / f"a{CONTROLS}b.csv")
    assert missing.refused("ab.csv")
    for command in (["list"], ["assess", POINT.name], ["screen", POINT.lot, "--no-bands"], [f"--P{CONTROLS}Q"]):
        done = sds(*command)
        assert "P" in done.out + done.err and not set(CONTROLS) & set(done.out + done.err)
    assert "PQ" in sds("assess", POINT.name).out
    assert sds("assess", POINT.name, "--json").json[0]["name"] == POINT.name


def test_stored_and_exported_text_keeps_them(sds, db, tmp_path):
    save(db, POINT)
    for name in ("p.csv", "p.xlsx"):
        sds("export", POINT.name, "-o", tmp_path / name)
        assert read(tmp_path / name).digest() == stored(db, POINT.name).digest() == POINT.digest()


async def test_the_app(db):
    save(db, POINT)
    home = HomeScreen(db)
    try:
        async with SdsApp(home).run_test(size=(120, 24)) as pilot:
            listed = await sees(pilot, "PQ")
            await pilot.press("down", "enter")
            opened = await sees(pilot, "PQ", "PL")
    finally:
        home.finish()
    assert not set(CONTROLS) & set(listed + opened)
