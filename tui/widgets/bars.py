"""The one-line bars at the top and the bottom of a screen."""

from collections.abc import Iterator
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.style import Style

from daq.words.i18n import _
from tui.themes import Palette
from tui.widgets.drawing import Drawing, Line


class Badge(NamedTuple):
    text: str
    tone: str = "text"
    """A field of the palette."""


class TitleBar(Drawing):
    """Shows ``(title, badges)``. A long title gives way to the badges."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        title, badges = self.shown
        room = max(width - sum(cell_len(badge.text) + 3 for badge in badges), 0)
        line: Line = [(set_cell_size(f" {title}", room), palette.text + Style(bold=True))]
        for text, tone in badges:
            line += [(" ", palette.text), (f" {text} ", palette.solid(getattr(palette, tone)))]
        yield line


class Banner(Drawing):
    """Shows a :class:`Badge`: the one thing that the operator most needs to read. Alerts fill the line."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        text, tone = self.shown
        loud = tone.endswith("!")
        style = getattr(palette, tone.rstrip("!"))
        text = f" ! {text}" if loud else f" {text}"
        yield [
            (
                set_cell_size(text, width - 3) + "..." if cell_len(text) > width else set_cell_size(text, width),
                palette.solid(style) if loud else style,
            )
        ]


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
