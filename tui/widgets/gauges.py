"""The rig's present values."""

from collections.abc import Iterator
from typing import NamedTuple

from rich.style import Style

from daq.words.i18n import _
from tui.text.align import pad
from tui.themes import Palette
from tui.widgets.drawing import Drawing, Line

# Three by five, row by row.
_GLYPHS = {
    "0": "####.##.##.####",
    "1": ".#.##..#..#.###",
    "2": "###..#####..###",
    "3": "###..####..####",
    "4": "#.##.####..#..#",
    "5": "####..###..####",
    "6": "####..####.####",
    "7": "###..#..#..#..#",
    "8": "####.#####.####",
    "9": "####.####..####",
    "-": "......###......",
    ".": "....#",
}
_APART = 37  # cells, so that a depth of 10.00 does not run into the torque


def large(text: str, row: int, width: int, ink: Style) -> Line:
    """One of the five rows of ``text`` in figures that can be read from the rig."""
    line: Line = []
    for glyph in (_GLYPHS[character] for character in text):
        across = len(glyph) // 5
        line += [
            ("  ", ink if pixel == "#" else Style.null()) for pixel in glyph[row * across : (row + 1) * across]
        ] + [(" ", Style.null())]
    return [*line, (" " * (width - sum(len(cells) for cells, _style in line)), Style.null())]


class Readings(NamedTuple):
    """As text, so that a change too small to show causes no drawing."""

    depth: str = "-"
    load: str = "-"
    step: int = 0
    torque: str = "-"
    stale: bool = False
    half_turns: str | None = None
    """Of an SWS, in place of the torque."""


class Gauges(Drawing):
    """Shows :class:`Readings`. Stale values are struck through and say so."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        now: Readings = self.shown
        value = palette.faint + Style(strike=True) if now.stale else palette.text + Style(bold=True)
        stale = [("  ", palette.text), (f" {_('STALE')} ", palette.solid(palette.bad))] * now.stale
        steps: Line = [
            (str(i), palette.solid(palette.accent)) if i <= now.step and not now.stale else (".", palette.faint)
            for i in range(1, 8 if now.half_turns is None else 7)
        ]
        load = [(pad(_("Load"), 7), palette.faint), (f"{now.load:>6} N", value), ("   ", palette.text), *steps]
        if height < 7 or now.half_turns is not None:
            yield [(pad(_("Depth"), 7), palette.faint), (f"{now.depth:>6} m", value), *stale]
            yield load
            if now.half_turns is None:
                yield [(pad(_("Torque"), 7), palette.faint), (f"{now.torque:>6} Nm", value), *stale]
            else:
                yield [(_("Half-turns in all"), palette.faint), (f"{now.half_turns:>6}", value), *stale]
            return
        half = max(min(width - 7 * len(now.torque), _APART), width // 2)
        yield [
            (pad(f"{_('Depth')} {now.depth} m", half), palette.faint),
            (f"{_('Torque')} {now.torque} Nm", palette.faint),
            *stale,
        ]
        for row in range(5):
            depth, torque = (
                palette.solid(palette.grid if now.stale else ink) for ink in (palette.text, palette.accent)
            )
            yield large(now.depth, row, half, depth) + large(now.torque, row, half, torque)
        yield []
        yield load + stale
