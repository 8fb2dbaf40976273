"""An input method's keys and text. The Windows console is a stub, under Textual's own driver code."""

import ctypes
import importlib.util
import string
import sys
import threading
from types import SimpleNamespace

import pytest
from textual import events
from textual._xterm_parser import XTermParser
from textual.screen import Screen
from textual.widgets import Input

from daq.assessment.options import Options
from daq.live.replay import Replay
from daq.words import quantities
from tests.support import example, save
from tests.tui.driving import sees
from tui import app
from tui.app import SdsApp
from tui.keyboard import ime, windows_console
from tui.screens import dialogs
from tui.screens.home import HomeScreen
from tui.screens.replay import ReplayScreen

SHIFT, NUM_LOCK, CAPS_LOCK = 0x10, 0x20, 0x80


class Console:
    """kernel32, giving one list of (character, virtual key, state, down) for each read."""

    def __init__(self):
        self.reads, self.emptied = [], threading.Event()
        self.GetStdHandle = lambda _which: 1

    def WaitForMultipleObjects(self, *_arguments):
        if self.reads:
            return 0
        self.emptied.set()
        return 0x102

    def ReadConsoleInputW(self, _console, records, room, count):
        keys, rest = self.reads[0][:room], self.reads[0][room:]
        self.reads[:1] = [rest] if rest else []
        for record, (character, virtual_key, state, down) in zip(records._obj, keys, strict=False):
            record.EventType, key = 1, record.Event.KeyEvent
            key.uChar.UnicodeChar, key.wVirtualKeyCode = character, virtual_key
            key.dwControlKeyState, key.bKeyDown = state, down
        count._obj.value = len(keys)
        return 1


@pytest.fixture
def console(monkeypatch):
    """A function from the console's reads to the events that the driver makes of them."""
    stub, spec = Console(), importlib.util.find_spec("textual.drivers.win32")
    driver = importlib.util.module_from_spec(spec)
    with monkeypatch.context() as loading:
        loading.setattr(ctypes, "WinDLL", lambda *_name, **_options: stub, raising=False)
        loading.setitem(sys.modules, "msvcrt", SimpleNamespace())
        spec.loader.exec_module(driver)
    monkeypatch.setitem(sys.modules, spec.name, driver)

    def read(*reads):
        stub.reads, found = list(reads), []
        stub.emptied.clear()
        log = SimpleNamespace(error=lambda _title, error: found.append(error))
        driver.EventMonitor(None, SimpleNamespace(log=log), stub.emptied, found.append).run()
        return found

    return read


def committed(text, state=0):
    """Each UTF-16 unit goes down and up, with no virtual key."""
    data = text.encode("utf-16-le", "surrogatepass")
    units = [chr(int.from_bytes(data[i : i + 2], "little")) for i in range(0, len(data), 2)]
    return [(unit, 0, state, down) for unit in units for down in (True, False)]


def text(found):
    return "".join(event.character for event in found)


def test_textual_still_has_the_faults_that_we_work_round(console):
    """If this fails, its driver has changed: read it again, and mend or remove tui.keyboard.windows_console."""
    assert text(console(committed("山田邸"))) == "山田邸"
    assert console(committed("山田邸", NUM_LOCK)) == []
    assert [type(found) for found in console(committed("𠮷")[:2], committed("𠮷")[2:])] == [UnicodeDecodeError]


@pytest.mark.parametrize("state", [0, SHIFT, NUM_LOCK, CAPS_LOCK, SHIFT | NUM_LOCK | CAPS_LOCK])
def test_text_passes_wherever_a_read_ends(console, state):
    windows_console.keep_ime_text()
    keys = committed("山田邸𠮷A-1", state)
    for cut in range(1, len(keys)):
        assert text(console(keys[:cut], keys[cut:])) == "山田邸𠮷A-1"


def test_a_full_buffer_and_half_a_character_do_no_harm(console):
    windows_console.keep_ime_text()
    long = "a" + "𠮷" * 1200
    assert text(console([key for key in committed(long, NUM_LOCK) if key[3]])) == long
    assert text(console(committed("\ud842山\udfb7田"))) == "山田"


def test_other_keys_are_as_they_were(console):
    keys = [("\0", 0, SHIFT, True), ("Q", 0x51, SHIFT, True), *committed("\x1b[A"), ("\r", 0x0D, NUM_LOCK, True)]
    before = [event.key for event in console(keys)]
    windows_console.keep_ime_text()
    assert [event.key for event in console(keys)] == before == ["Q", "up", "enter"]


async def test_on_windows_a_field_gets_the_text_as_typed(console, monkeypatch):
    monkeypatch.setattr(app, "sys", SimpleNamespace(platform="win32"))
    typed = "山田邸\u3000𠮷田あいうえおｑ？４ー\ue000"
    async with SdsApp(dialogs.Form("Lot", [dialogs.Field("lot", "Lot")])).run_test() as pilot:
        await pilot.pause()
        for event in console(committed(typed, NUM_LOCK)):
            pilot.app.post_message(event)
        await pilot.press("x")
        assert pilot.app.screen.query_one(Input).value == typed + "x"


def test_a_name_may_hold_the_wide_space():
    assert quantities.clean_name("𠮷田\u3000太郎").split() == ["𠮷田", "太郎"]


def test_each_wide_key_becomes_the_key_that_textual_would_send():
    plain = string.ascii_letters + string.digits + string.punctuation
    wide = "".join(chr(ord(character) - ord("A") + ord("Ａ")) for character in plain)
    for given, meant in zip(wide + "\u3000あいうえおんー。、・", plain + " aiueon-.,/", strict=True):
        (key,), (expected,) = XTermParser().feed(given), XTermParser().feed(meant)
        found = ime.as_meant(key, None)
        assert (found.key, found.character) == (expected.key, expected.character)
    other = events.Key("山", "山")
    assert ime.as_meant(other, None) is other


async def test_shortcuts_work_on_screens_pages_and_menus(db):
    save(db, example(segments=2))
    async with SdsApp(home := HomeScreen(db)).run_test() as pilot:
        for opens, closes in ("？？", "いｑ", "ＩＱ"):
            await pilot.press(opens)
            assert isinstance(pilot.app.screen, dialogs.Page)
            await pilot.press(closes)
            assert pilot.app.screen is home
        chosen = []
        await pilot.app.push_screen(dialogs.Menu("Which", zip("abcd", "abcd", strict=True)), chosen.append)
        await pilot.press("４")
        assert chosen == ["d"]
        await pilot.press("お")
        await sees(pilot, "File or folder")


async def test_the_wide_space_pauses_a_replay():
    feed = Replay(example(), Options(), 1.0)
    async with SdsApp(ReplayScreen(feed)).run_test() as pilot:
        before = feed.paused
        await pilot.press("\u3000")
        assert feed.paused != before


async def test_a_new_screen_needs_nothing_of_its_own():
    class Later(Screen):
        BINDINGS = (("a", "app.quit"),)

    async with SdsApp(Later()).run_test() as pilot:
        await pilot.press("あ")
        assert pilot.app.return_code == 0
