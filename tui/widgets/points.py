"""A lot's points: as a list to choose from, and side by side."""

from collections.abc import Iterator

from rich.cells import set_cell_size
from rich.style import Style

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.assessment.notices import notices
from daq.words import phrases, verdict_words
from daq.words.i18n import _
from screening.words import _choice_text, _condition_text, verdict_text
from tui.text import align, documents
from tui.themes import Palette
from tui.widgets.depth_chart import Axis, Tracks, n_span
from tui.widgets.drawing import Drawing, Line
from tui.widgets.verdict import grade_style

_POINT_WIDTH = 15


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
        title, *lines = align.table(
            [titles, *(_row(result, worst[result], max(width - 68, 8)) for result in shown)], (0, 1, 2, 7)
        )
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
    """Shows ``(verdict,)``, where a lot with no points has None."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        if verdict := self.shown[0]:
            tone = (
                (palette.good, palette.warn, palette.bad)[verdict.reading.level]
                if verdict.reading.confirmed
                else palette.warn
            )
            governing = f"{_('Governing point')} {verdict.governing.result.sounding.name}"
            choice = verdict._choice
            parts = (
                (verdict_words.sentence(verdict.reading), tone + Style(bold=True)),
                (verdict_words.closeness(verdict.reading), palette.text),
                (f"{_('Rank')} {verdict_text.rank_text(verdict)}   {governing}", palette.text),
                (_choice_text.conclusion(choice), (palette.text if choice.chosen else palette.warn) + Style(bold=True)),
                (
                    verdict_text.next_measurement(verdict) or _condition_text.to_measure(choice, verdict._conditions),
                    palette.warn,
                ),
                (_choice_text.on_liquefaction(choice), palette.text),
            )
            lines = [[(line, style)] for text, style in parts if text for line in documents.lines([text], width)]
            if len(lines) > height:
                lines[height - 1 :] = [[(_("... Press d to read the rest."), palette.faint)]]
            yield from lines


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
                last = (text if figures else text[-1]).ljust(each - 5 - n_width - fl_width)
                line += [track.margin(row), track.soil(row, 2), *n.line(row), *fl.line(row), (last, style)]
            yield line
