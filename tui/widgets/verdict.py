"""The answer at a glance, and the figures behind it."""

from collections.abc import Iterator

from rich.style import Style

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.assessment.bands import chances_text, worse_share
from daq.live.alerts import grade_is_settled
from daq.words import verdict_words
from daq.words.i18n import _
from estimators.liquefaction import pl
from estimators.verdict.damage import Level
from estimators.verdict.study import Step
from screening.words import _visit_text
from tui.text import documents
from tui.text.align import pad
from tui.themes import Palette
from tui.widgets.depth_chart import earlier_points
from tui.widgets.drawing import Drawing, Line

_BAR_PL = 30.0
_CALM, _EARLIER = ("settled", "deep_enough", "firm", "done"), 8


def _runs_on(result: Result) -> bool:
    """Whether the ground still to be sounded could make the point's verdict worse."""
    return result.sounding.status == "open" and result.depth_m < 10 and result.judgement.measured.level < Level.LIKELY


def grade_style(result: Result, palette: Palette) -> Style:
    """Calm only when damage is unlikely, and the water table was measured."""
    verdict = result.verdict
    if verdict.best_level == Level.LIKELY and not _runs_on(result):
        return palette.bad
    return palette.warn if verdict.level or result.water_table_assumed or _runs_on(result) else palette.good


def _next_step(result: Result) -> Step | None:
    """While the rod turns, the ground below it needs no advice."""
    running = result.sounding.status == "open"
    return next((step for step in result.to_settle if not (running and step.kind == "sounding")), None)


def _verdict(result: Result, step: Step | None, worse_trials: bool) -> str:
    verdict = result.verdict
    if step is None and (_runs_on(result) or not verdict.confirmed):
        return _("So far: {level}", level=verdict_words.level(result.judgement.measured.level))
    if not verdict.confirmed:
        return _("IN DOUBT: {level} at worst", level=verdict_words.level(verdict.level))
    close = _(" (close)") * (verdict.close_call or worse_trials)
    return _("Damage: {level}", level=verdict_words.level(verdict.level)) + close


def _margin(result: Result) -> str:
    """Where a decided verdict changes."""
    if _runs_on(result) or not result.verdict.confirmed or (change := result.verdict.change) is None:
        return ""
    return f"{'>' if change.upward else '<'}{change.rounded_gal} gal: {verdict_words.level(change.level)}"


class Answer(Drawing):
    """What the ground is, and what to do now.

    Shows ``(result, the last result that was judged, the instruction or None, whether it has warnings)``.
    """

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        result, judged, instruction, warned = self.shown
        tone, bold = grade_style(judged, palette), Style(bold=True)
        yield []
        yield [(_("Liquefaction damage here"), palette.faint)]
        yield [(pad(f" {_brief(judged)}", width), palette.solid(tone) + bold)]
        yield [("PL(10m) ", palette.faint), (f"{result.assessment.pl_10m:.1f}", tone + bold)]
        assumed = result.water_table_assumed
        yield from _wrapped(
            f"{_('Water')} {tabulation.water_text(result)}", width, palette.warn if assumed else palette.water
        )
        yield []
        if instruction:
            style = (
                palette.text
                if instruction.code == "go_on"
                else palette.good
                if instruction.code in _CALM
                else palette.warn
            )
            yield from _wrapped(_visit_text.instruction(instruction), width, style + bold)
        yield []
        if earlier := [f"{each.sounding.name}({each.depth_m:.1f}m)" for each in earlier_points(result)]:
            yield from _wrapped(_("Earlier: {points}", points=", ".join(earlier[-_EARLIER:])), width, palette.faint)
        if warned:
            yield [(_("Warnings: press i"), palette.faint)]


def _wrapped(text: str, width: int, style: Style) -> Iterator[Line]:
    """Japanese keeps the two cells into which a closing stop may hang."""
    return ([(line, style)] for line in documents._wrapped(text, width + 2 * text.isascii()))


def _brief(result: Result) -> str:
    if _runs_on(result) or (result.sounding.status == "open" and not result.verdict.confirmed):
        return _("{level} so far", level=verdict_words.level(result.judgement.measured.level))
    return verdict_words.brief(result.verdict)


class Verdict(Drawing):
    """Shows ``(result, its uncertainty or None)``."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        result, trials = self.shown
        band = trials and trials.band
        so_far, most = float(result.assessment.pl_10m), result.judgement.worst.pl_10m
        tone, bold, wide = grade_style(result, palette), Style(bold=True), width >= 60
        running = result.sounding.status == "open" and len(result.profile) > 0
        settled = running and pl.grade(so_far) == pl.grade(most) and grade_is_settled(result)
        grade = [
            (tabulation.pl_10m_grades(result), tone),
            (f" {_('settled')}" * settled, palette.faint),
        ]
        figures = [
            ("PL(10m) ", palette.faint),
            (f"{so_far:.1f}", tone + bold),
            (f"  {_('at worst')} ", palette.faint),
            (f"{most:.1f}", palette.text + bold),
        ]
        step, worse = _next_step(result), bool(band and worse_share(result.verdict, band.levels))
        yield [(f" {_verdict(result, step, worse)} ", palette.solid(tone) + bold)]
        yield [(verdict_words.brief_step(step), palette.warn + bold)] if step else [(_margin(result), palette.text)]
        if wide:
            yield [*figures, ("  ", palette.text), *grade]
            yield from self._bar(so_far, most, width, tone, palette)
        else:
            yield figures
            yield grade
        found, ranks = result.indices, result.ranks
        rank = tabulation.rank_range(result)
        if wide:
            crust = f"H1 {tabulation.h1_text(result)}   H2 {found.h2_m:.2f} m"
            yield [
                (f"PL(20m) {result.assessment.pl_20m:.1f}   Dcy {tabulation.dcy_text(result)}   {crust}", palette.text)
            ]
            ways = _(
                "{dcy} by Dcy, {pl} by PL, {worst} at worst",
                dcy=tabulation.rank_text(ranks.by_dcy),
                pl=tabulation.rank_text(ranks.by_pl),
                worst=tabulation.rank_text(ranks.worst),
            )
            yield [(f"{_('Rank')} {ways}", palette.text)]
        else:
            crust = f"H1{'>' if found.h1_at_least else ' '}{found.h1_m:.1f} H2 {found.h2_m:.1f}"
            yield [(f"Dcy {found.dcy_cm:.1f} {crust} [{rank}]", palette.text)]
        spread = f"{trials.name} {band.pl_10m[0]:.1f}-{band.pl_10m[2]:.1f}" if band else ""
        chances = chances_text(band.ranks) if band else ""
        for text in [f"10-90 % {spread}   {chances}" * bool(band)] if wide else [spread, chances.replace(",", "")]:
            yield [(text, palette.faint)]
        water = [
            (
                f"{_('Water')} {tabulation.water_text(result)}",
                palette.warn + bold if result.water_table_assumed else palette.water,
            )
        ]
        motion = [(tabulation.motion_text(result), palette.faint)]
        yield from [[*water, ("   ", palette.text), *motion]] if wide else [water, motion]

    def _bar(self, so_far: float, most: float, width: int, tone: Style, palette: Palette) -> Iterator[Line]:
        """Solid up to PL so far, and dotted on to PL at worst."""
        filled, open_to = (round(min(value / _BAR_PL, 1) * width) for value in (so_far, most))
        yield [("⣿" * filled, tone), ("⠪" * (open_to - filled), palette.warn), ("⣀" * (width - open_to), palette.grid)]
        scale = "0"
        for mark in (*pl.GRADE_LIMITS[1:], pl.HEAVY_DAMAGE_PL_10M):
            scale = pad(scale, round(mark / _BAR_PL * width)) + f"{mark:g}"
        yield [(pad(scale, width - 3) + f"{_BAR_PL:g}+", palette.faint)]
