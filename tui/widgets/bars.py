"""The one-line bars at the top and the bottom of a screen."""

from collections.abc import Iterator
from typing import NamedTuple

from rich.cells import cell_len
from rich.style import Style

from daq.words.i18n import _
from tui.text import align, documents
from tui.themes import Palette
from tui.widgets.drawing import Drawing, Line

_BANNER_LINES = 5


class Badge(NamedTuple):
    text: str
    tone: str = "text"
    """A field of the palette."""


class TitleBar(Drawing):
    """Shows ``(title, badges)``. A long title gives way to the badges."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        title, badges = self.shown
        room = max(width - sum(cell_len(badge.text) + 3 for badge in badges), 0)
        line: Line = [(align.pad(align.fit(f" {title}", room), room), palette.text + Style(bold=True))]
        for text, tone in badges:
            line += [(" ", palette.text), (f" {text} ", palette.solid(getattr(palette, tone)))]
        yield line


class Banner(Drawing):
    """Shows a :class:`Badge`: what the operator most needs to read, on as many lines as it takes. Alerts fill them."""

    def _lines(self, width: int) -> list[str]:
        text, tone = self.shown or Badge("")
        return documents._wrapped(text, width + 1, " ! " if tone.endswith("!") else " ")[:_BANNER_LINES]

    def show(self, shown: Badge) -> None:
        if shown != self.shown:
            super().show(shown)
            self.on_resize()

    def on_resize(self) -> None:
        if self.size.width and (count := len(self._lines(self.size.width))) != self.size.height:
            self.styles.height = count

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        style = getattr(palette, self.shown.tone.rstrip("!"))
        for line in self._lines(width):
            yield [(align.pad(line, width), palette.solid(style) if self.shown.tone.endswith("!") else style)]


class Key(NamedTuple):
    key: str
    action: str
    label: str
    """Untranslated."""


class KeyBar(Drawing):
    """Shows a tuple of :class:`Key`, each of which can be tapped. If not all fit, the last two still show."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        keys = list(self.shown)
        while len(lines := self._flow(keys, width, palette)) > height and len(keys) > 2:
            del keys[-3]
        yield from lines

    def _flow(self, keys: list[Key], width: int, palette: Palette) -> list[Line]:
        lines: list[Line] = [[]]
        used = 0
        for key, action, label in keys:
            size = len(key) + cell_len(_(label)) + 3
            if used + size - 1 > width:
                lines.append([])
                used = 0
            tap = Style.from_meta({"@click": f"screen.{action}"})
            lines[-1] += [(f" {key}", palette.accent + Style(bold=True) + tap), (f" {_(label)} ", palette.text + tap)]
            used += size
        return lines


class KeyGroups(KeyBar):
    """Shows rows of ``(untranslated title, keys)`` groups."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        for groups in self.shown:
            line: Line = []
            for title, keys in groups:
                line += [(f" {_(title)}:", palette.faint), *self._flow(list(keys), width, palette)[0]]
            yield line
