"""A widget that draws lines of styled text, and a braille canvas to draw charts with."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import Any

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from daq.words.i18n import language
from daq.words.quantities import printable
from estimators.arrays import Floats, Ints
from tui import themes
from tui.text import align

Line = list[tuple[str, Style]]
_BRAILLE = [" ", *map(chr, range(0x2801, 0x2900))]
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


def strip(line: Line, width: int, base: Style) -> Strip:
    """A line that loses words, or is filled, to ``width``. Its text is never read as markup."""
    return _strip(tuple(line), width, base)


@lru_cache(maxsize=512)  # a new record changes few of a chart's lines
def _strip(line: tuple[tuple[str, Style], ...], width: int, base: Style) -> Strip:
    whole = Strip([Segment(printable(text), base + style) for text, style in line])
    if whole.cell_length > width and (kept := align.fit(whole.text, width)) != whole.text.rstrip():
        whole = Strip([*whole.crop(0, cell_len(kept) - 3), Segment("...", base)])
    return whole.adjust_cell_length(width, base)


class Drawing(Widget):
    """Draws again only when what it shows, its size, the theme or the language has changed."""

    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.auto_links = False
        self.shown: Any = None
        self._drawn_for: tuple[Any, ...] = ()
        self._strips: list[Strip] = []

    def draw(self, width: int, height: int, palette: themes.Palette) -> Iterable[Line]:
        """The lines for :attr:`shown`."""
        raise NotImplementedError

    def draw_changes(self, width: int, height: int, palette: themes.Palette) -> dict[int, Line] | None:
        """By number, the lines that may differ from those last drawn; or None to have all drawn."""
        return None

    def show(self, shown: Any) -> None:
        """Repaint only the lines that change: sending a whole chart to the terminal costs more than drawing it."""
        if shown == self.shown:
            return
        self.shown, before = shown, self._strips
        if not (before and self.size and self._drawn_for[1:] == self._conditions()):
            self.refresh()
            return
        width, height = self.size
        if (lines := self.draw_changes(width, height, themes.palette(self.app.theme))) is None:
            self.render_line(0)
        else:
            base, self._drawn_for = self.rich_style, (shown, *self._drawn_for[1:])
            self._strips = [strip(lines[y], width, base) if y in lines else each for y, each in enumerate(before)]
        old, new = ([lines[min(y, len(lines) - 1)] for y in range(height)] for lines in (before, self._strips))
        if changed := [Region(0, y, width, 1) for y in range(height) if new[y] is not old[y] and new[y] != old[y]]:
            self.refresh(*changed)

    def _conditions(self) -> tuple[Any, ...]:
        return (*self.size, self.app.theme, language())

    def render_line(self, y: int) -> Strip:
        width, height = self.size
        key = (self.shown, *self._conditions())
        if key != self._drawn_for:
            base = self.rich_style
            lines = () if self.shown is None else self.draw(width, height, themes.palette(self.app.theme))
            self._drawn_for, self._strips = key, [*(strip(line, width, base) for line in lines), strip([], width, base)]
        return self._strips[min(y, len(self._strips) - 1)]


class Canvas:
    """Two dots across and four down in each cell. A cell has one style: that of the last thing drawn in it.

    With ``only``, no other rows are kept.
    """

    def __init__(self, columns: int, rows: int, only: range | None = None) -> None:
        self.width, self.height = 2 * max(columns, 0), 4 * max(rows, 0)
        kept = range(rows) if only is None else only
        self.ys = range(4 * kept.start, 4 * kept.stop)
        self._bits = {row: [0] * columns for row in kept}
        self._styles = {row: [Style.null()] * columns for row in kept}

    def fill(self, xs: Iterable[int], ys: Iterable[int], style: Style, *, behind: bool = False) -> None:
        """Set every dot of ``xs`` × ``ys``. With ``behind``, cells that already hold something are left alone."""
        xs = [x for x in xs if 0 <= x < self.width]
        rows: dict[int, list[int]] = {}
        for y in ys:
            if y in self.ys:
                sides = rows.setdefault(y // 4, [0, 0])
                sides[0] |= _DOTS[y % 4][0]
                sides[1] |= _DOTS[y % 4][1]
        for row, sides in rows.items():
            bits, styles = self._bits[row], self._styles[row]
            for x in xs:
                if not behind or not bits[x // 2] or styles[x // 2] is style:
                    bits[x // 2] |= sides[x % 2]
                    styles[x // 2] = style

    def dot_behind(self, xs: Floats, ys: Ints, style: Style) -> None:
        """One dot at each place that is on the canvas, in a cell that holds nothing else."""
        within = (xs >= 0) & (xs < self.width) & (ys >= self.ys.start) & (ys < self.ys.stop)
        for x, y in zip(xs[within].astype(int).tolist(), ys[within].tolist(), strict=True):
            if not self._bits[y // 4][x // 2] or self._styles[y // 4][x // 2] is style:
                self._bits[y // 4][x // 2] |= _DOTS[y % 4][x % 2]
                self._styles[y // 4][x // 2] = style

    def stroke(self, start: tuple[float, float], end: tuple[float, float], style: Style, every: int = 1) -> None:
        """A line, dotted if ``every`` is above 1."""
        (x0, y0), (x1, y1) = start, end
        steps = min(max(round(max(abs(x1 - x0), abs(y1 - y0))), 1), 2000)
        for i in range(0, steps + 1, every):
            self.fill([round(x0 + (x1 - x0) * i / steps)], [round(y0 + (y1 - y0) * i / steps)], style)

    def line(self, row: int) -> Line:
        """One row of cells."""
        styles, bits = self._styles[row], self._bits[row]
        return [(text, styles[start]) for text, start in _runs(tuple(bits), tuple(map(id, styles)))]


@lru_cache(maxsize=512)
def _runs(bits: tuple[int, ...], styles: tuple[int, ...]) -> list[tuple[str, int]]:
    """Each stretch of one style, with where it starts."""
    text, found, start = "".join(map(_BRAILLE.__getitem__, bits)), [], 0
    for _style, run in groupby(styles):
        found.append((text[start : (end := start + len(list(run)))], start))
        start = end
    return found
