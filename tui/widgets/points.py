"""A lot's points: as a list to choose from, and side by side."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len, set_cell_size
from rich.style import Style

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.assessment.notices import notices
from daq.words import phrases, verdict_words
from daq.words.i18n import _
from screening import _deciding
from screening.words import _choice_text
from tui import themes
from tui.text import align, documents
from tui.themes import Palette
from tui.widgets.drawing import Drawing, Line
from tui.widgets.tracks import Axis, Tracks, n_span
from tui.widgets.verdict import grade_style

_POINT_WIDTH = 15
_LEFT, _LESSER = (0, 1, 2, 7), (6, 3, 5, 1)  # columns of the list: PL at worst, the depth, PL and the kind go first
_ROWS_KEPT = 10  # for the title, the banner, three points and the keys


def _row(result: Result, worst_rank: int, name_width: int) -> list[str]:
    sounding = result.sounding
    return [
        align.fit(sounding.name, name_width),
        phrases.say(phrases.KINDS, sounding.kind) + "~" * sounding.synthetic,
        phrases.say(phrases.STATUSES, sounding.status),
        f"{result.depth_m:.2f}",
        f"{'>' * result.dry}{result.water_table_m:.2f}{'?' if result.water_table_assumed else ' '}",
        f"{result.assessment.pl_10m:.1f}",
        f"{result.judgement.worst.pl_10m:.1f}",
        tabulation.rank_range(result, worst_rank),
        "!" * bool(notices(result)),
    ]


def _narrowed(rows: list[list[str]], width: int) -> list[str]:
    """The table, without as many of its lesser columns as it takes to fit."""
    for count in range(len(_LESSER) + 1):
        kept = [i for i in range(len(rows[0])) if i not in _LESSER[:count]]
        lines = align.table([[row[i] for i in kept] for row in rows], [k for k, i in enumerate(kept) if i in _LEFT])
        if max(cell_len(line.rstrip()) for line in lines) <= width:
            break
    return lines


class PointList(Drawing):
    """Shows ``(results, cursor, each result's worst rank)``."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        results, cursor, worst = self.shown
        if not results:
            yield []
            yield [("  " + _("No points yet. Press n to start the first."), palette.faint)]
            return
        room = max(height - 2, 1)
        first = max(min(cursor - room // 2, len(results) - room), 0)
        shown = results[first : first + room]
        titles = [
            _("Point"),
            _("Kind"),
            _("Status"),
            _("Depth m"),
            _("Water m"),
            "PL(10m)",
            _("at worst"),
            _("Rank"),
            "",
        ]
        rows = [titles, *(_row(result, worst[result], max(width - 68, 8)) for result in shown)]
        title, *lines = _narrowed(rows, width - 2)
        yield [("  ", palette.text), (title, palette.text + Style(bold=True, underline=True))]
        for i, (line, result) in enumerate(zip(lines, shown, strict=True), first):
            tap = Style.from_meta({"@click": f"screen.choose({i})"})
            style = palette.solid(palette.accent) if i == cursor else grade_style(result, palette)
            yield [(align.pad(("> " if i == cursor else "  ") + line, width), style + tap)]
        marks = [
            f"? {_('water assumed')}",
            f"! {_('warnings (press i)')}",
            *[f"~ {_('SYNTHETIC')}"] * any(r.sounding.synthetic for r in shown),
        ]
        yield [(f"  {cursor + 1}/{len(results)}   " + "   ".join(marks), palette.faint)]


class LotVerdict(Drawing):
    """Shows ``(verdict, checklist)``, where a lot with no points has no verdict. Its height is what these need."""

    def show(self, shown: Any) -> None:
        super().show(shown)
        self.on_resize()

    def on_resize(self) -> None:
        if self.size.width and self.shown:
            lines = sum(1 for _line in self._lines(self.size.width, themes.palette(self.app.theme)))
            self.styles.height = max(min(lines, self.screen.size.height - _ROWS_KEPT), 1)

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        lines = list(self._lines(width, palette))
        if len(lines) > height:
            lines[height - 1 :] = [[(_("... Clear these to see the rest."), palette.faint)]]
        yield from lines

    def _lines(self, width: int, palette: Palette) -> Iterator[Line]:
        (verdict, items), bold = self.shown, Style(bold=True)
        if verdict:
            reading, choice = verdict.reading, _deciding.standing(verdict).final._choice
            tone = (palette.good, palette.warn, palette.bad)[reading.level] if reading.confirmed else palette.warn
            parts = [(verdict_words.sentence(reading), tone), (_choice_text.conclusion(choice), palette.text)]
            if choice.chosen and choice.likely and not choice.protects and not choice.overrules:
                parts.append((_("Liquefaction needs a measure of its own: press d."), palette.warn))
            yield from ([(line, style + bold)] for text, style in parts for line in documents.lines([text], width))
        if items and all(each.done for each in items):
            yield [(_("Nothing is open. The rig may leave."), palette.good + bold)]
        elif items:
            yield [(_("Before the rig leaves (press the number):"), palette.faint)]
        ticks: list[Line] = [[]]
        for item in items:
            tap = Style.from_meta({"@click": f"screen.item({item.code!r})"})
            if not item.done or "step" in item.note.values:
                lead = f"{item.number} [{'x' if item.done else ' '}] "
                yield from ([(line, palette.warn + tap)] for line in documents._wrapped(item.text, width + 1, lead))
                continue
            text = f"{item.number} [x] {item.label}  "
            if sum(cell_len(each) for each, _style in ticks[-1]) + cell_len(text) > width + 2:
                ticks.append([])
            ticks[-1].append((text, palette.faint + tap))
        yield from filter(None, ticks)


class SideBySide(Drawing):
    """Shows ``(results, first)``: soil and FL of each point on one depth axis, and N too where there is room."""

    def fitting(self) -> int:
        """How many points fit."""
        return max((self.size.width - 4) // _POINT_WIDTH, 1)

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        everything, first = self.shown
        results = everything[first : first + self.fitting()]
        each = min((width - 4) // len(results), 44)
        axis = Axis.fit(max(result.depth_m for result in everything), height - 2)
        n_width, figures = (each - 16) // 2 * (each >= 28), each >= 21
        fl_width = (each - 7 - n_width - 5 * figures) // 2 * 2
        tracks = [Tracks(result, axis, palette) for result in results]
        ns = [
            track.bars(result.profile.n, n_span(everything), n_width, palette.accent)
            for track, result in zip(tracks, results, strict=True)
        ]
        fls = [track.fl(fl_width) for track in tracks]
        more = "<" * (first > 0) + ">" * (first + len(results) < len(everything))
        yield [(f"{more:4}", palette.warn)] + [
            (
                align.pad(
                    align.fit(f"{'~' * r.sounding.synthetic}{r.sounding.name}", each - 7)
                    + f" {tabulation.rank_range(r)}",
                    each,
                ),
                palette.text + Style(bold=True),
            )
            for r in results
        ]
        yield [("  m ", palette.faint)] + [
            (
                set_cell_size(
                    f"PL {r.assessment.pl_10m:.1f}"
                    + f"-{r.judgement.worst.pl_10m:.1f}" * bool(r.judgement.worst.pl_10m > r.assessment.pl_10m + 0.05),
                    each,
                ),
                grade_style(r, palette),
            )
            for r in results
        ]
        labels = axis.labels()
        for row in range(axis.rows):
            line: Line = [(f"{labels.get(row, ''):>3} ", palette.faint)]
            for track, n, fl in zip(tracks, ns, fls, strict=True):
                text, style = track.lowest_fl(row)
                last = (text if figures else text[-1].strip(")")).ljust(each - 5 - n_width - fl_width)
                line += [track.margin(row), track.soil(row, 2), *n.line(row), *fl.line(row), (last, style)]
            yield line
