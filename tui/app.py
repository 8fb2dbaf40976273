"""The Textual app."""

import gc
import sys
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import ClassVar

import textual.screen
from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.screen import Screen
from textual.scrollbar import ScrollBarRender

from daq.live.acquisition import Acquisition
from daq.live.feed import Feed
from daq.live.replay import Replay
from daq.words.i18n import _
from tui import memory, themes
from tui.keyboard import _terminal, ime, windows_console
from tui.screens.acquire_sws import acquiring
from tui.screens.replay import ReplayScreen
from tui.text import _progress, printing
from tui.widgets import _plain_order

_PAINT_S = 0.001  # Textual would hold a change back for up to a sixtieth of a second. Nothing here is animated.
ScrollBarRender.VERTICAL_BARS = ScrollBarRender.HORIZONTAL_BARS = [" "] * 8  # see tui.widgets on block characters


class SdsApp(App[None]):
    """Opens on ``first``. Whoever starts an acquisition stops it and waits for it, however the app ends."""

    CSS_PATH = "app.tcss"
    TITLE = "sds-daq"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c,ctrl+q", "quit", priority=True)]

    def __init__(self, first: Screen) -> None:
        super().__init__()
        if sys.platform == "win32":
            windows_console.keep_ime_text()
        else:
            _terminal.take_any_bytes()
            _terminal.never_suspend()
        textual.screen.UPDATE_PERIOD = _PAINT_S  # type: ignore[misc]
        self._first = first
        self.animation_level = "none"
        for name in themes.NAMES:
            self.register_theme(themes.theme(name))
        self.theme = remembered if (remembered := memory.recall("theme")) in themes.NAMES else themes.NAMES[0]

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Every line passes here before the terminal sees it."""
        return [*super().get_line_filters(), _plain_order.FILTER]

    async def on_event(self, event: events.Event) -> None:
        """Every key passes here before any screen sees it."""
        if isinstance(event, events.Key) and not event.is_forwarded:
            event = ime.as_meant(event, self.focused)
        await super().on_event(event)

    def on_mount(self) -> None:
        self.push_screen(self._first)
        if not self.is_headless:
            sys.setswitchinterval(0.0005)  # numpy lets go of the lock often, and by default waits 5 ms to have it back
            gc.freeze()  # the libraries' objects live for ever; scanning them would pause the screen for 50 ms
            gc.set_threshold(20_000)  # a sounding screen collects by itself, just after it has painted


def screen_for(feed: Feed) -> Screen:
    """The screen that suits a feed."""
    return ReplayScreen(feed) if isinstance(feed, Replay) else acquiring(feed)  # type: ignore[arg-type]


def run_feed(feed: Feed) -> None:
    """Show one sounding until the user leaves."""
    _run(screen_for(feed), lambda: feed if isinstance(feed, Acquisition) else None)


def run_home(database: Path) -> None:
    """Open the home screen."""
    from tui.screens.home import HomeScreen

    home = HomeScreen(database)
    try:
        _run(home, lambda: home.acquisition)
    finally:
        home.finish()


def _run(first: Screen, running: Callable[[], Acquisition | None]) -> None:
    """A fault of the screen does not stop a recording. A closed terminal does, and it can be resumed."""

    def finish() -> None:
        if acquisition := running():
            acquisition.stop()
            acquisition.wait()

    app = SdsApp(first)
    with _terminal.leaving_with_it(finish):
        try:
            app.run()
            failed = bool(app.return_code)
        except Exception:
            failed = True
            traceback.print_exc()
        if failed and (acquisition := running()) and not acquisition.wait(0):
            acquisition.listener = acquisition._gauge_listener = None
            printing.tell(_("The screen failed, but the recording goes on. Ctrl-C leaves it, to be resumed."))
            print("\a", end="", file=sys.stderr, flush=True)
            _progress.follow(acquisition)
