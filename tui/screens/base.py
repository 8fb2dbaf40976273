"""What every full screen shares: keys that are bound, shown and explained from one list."""

import gc
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar

from textual.screen import Screen

from daq.words import i18n
from daq.words.i18n import N_, _
from tui import memory, themes
from tui.screens.dialogs import Page
from tui.text import align
from tui.widgets.bars import Key, KeyBar
from tui.widgets.drawing import Drawing

_KEY_NAMES = {
    "?": "question_mark,f1",
    "+": "plus,equals_sign",
    "-": "minus",
    "Space": "space",
    "Enter": "enter",
    "Left": "left",
    "Right": "right",
    "Up": "up",
    "Down": "down",
    "PgUp": "pageup",
    "PgDn": "pagedown",
    "Home": "home",
    "End": "end",
    "q": "q,Q,escape",
}
COMMON = (Key("s", "theme", N_("Sun")), Key("j", "language", N_("日本語")), Key("?", "help", N_("Help")))


def forget_closed_screens() -> None:
    """Textual keeps the drawn lines of closed screens in a cache, which would grow by 55 MB over twenty points."""
    with suppress(ImportError, AttributeError):  # the cache is not public
        from textual._styles_cache import StylesCache

        StylesCache.get_inner_outer.cache_clear()
    gc.collect()


class KeyedScreen(Screen[None]):
    """Subclasses list their ``KEYS``, most used first, with help and leaving last."""

    KEYS: ClassVar[Sequence[Key]] = ()
    UNLISTED: ClassVar[Sequence[Key]] = ()
    """Keys that only the help screen shows."""
    EXPLANATIONS: ClassVar[Sequence[str]] = ()

    def __init__(self) -> None:
        super().__init__()
        for key, action, _label in (*self.KEYS, *self.UNLISTED):
            spellings = _KEY_NAMES.get(key) or f"{key},{key.upper()}"  # a letter works with Caps Lock on too
            self._bindings.bind(spellings, action, show=False)

    def key_bar(self) -> KeyBar:
        bar = KeyBar()
        bar.shown = tuple(self.KEYS)
        return bar

    def redraw(self) -> None:
        """Show everything afresh, in the present language and theme."""
        for drawing in self.query(Drawing):
            drawing.refresh()

    def on_screen_resume(self) -> None:
        self.redraw()

    def action_theme(self) -> None:
        self.app.theme = themes.NAMES[self.app.theme == themes.NAMES[0]]
        memory.remember(theme=self.app.theme)
        self.redraw()

    def action_language(self) -> None:
        i18n.set_language(i18n.LANGUAGES[i18n.language() == i18n.LANGUAGES[0]])
        memory.remember(language=i18n.language())
        self.redraw()

    def action_help(self) -> None:
        cells = [(key, _(label)) for key, _action, label in (*self.KEYS, *self.UNLISTED)]
        rows = -(-len(cells) // 3)
        cells += [("", "")] * (3 * rows - len(cells))
        keys = align.table([cells[i] + cells[i + rows] + cells[i + 2 * rows] for i in range(rows)], (1, 3, 5))
        self.app.push_screen(Page(_("Help"), [*keys, *(f"\n{_(paragraph)}" for paragraph in self.EXPLANATIONS)]))

    def action_leave(self) -> None:
        """Go back, or quit if this is the first screen."""
        if len(self.app.screen_stack) > 2:
            self.dismiss()
        else:
            self.app.exit()
