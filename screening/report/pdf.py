"""The report's pages, on A4."""

import io
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, KeepInFrame, PageBreak, PageTemplate

from daq.assessment import tabulation
from daq.assessment.bands import chances_text
from daq.disk import atomic
from daq.words import verdict_words
from daq.words.i18n import _, language
from screening import verdict_text
from screening.document import Bars, Block, Caution, Heading, SettlementMap, Table, facts
from screening.foundation import text as foundation_text
from screening.points import Point
from screening.report import charts, content, digests, typography
from screening.report.content import Report
from screening.report.typography import FAINT, FONT, HEIGHT, NAVY, RULE, WIDTH, heading, paragraph, shortened

_LEFT, _FOOT = (A4[0] - WIDTH) / 2, 48
_SUMMARY_WARNINGS, _SUMMARY_POINTS = 5, 8
_BAR = 95


def _laid_out(blocks: Iterable[Block]) -> Iterator[Flowable]:
    blocks = list(blocks)
    for i, block in enumerate(blocks):
        if isinstance(block, Heading):  # a short table stays whole with its heading, and a long one begins with it
            tables = (each.table if isinstance(each, Bars) else each for each in blocks[i + 1 : i + 3])
            rows = next((len(each.rows) for each in tables if isinstance(each, Table)), 0)
            mapped = any(isinstance(each, SettlementMap) for each in blocks[i + 1 : i + 5])
            yield CondPageBreak(65 + 14 * (rows if rows <= 42 else 8) + 310 * mapped)
            yield paragraph(block.text, 10.5, NAVY, spaceBefore=8, spaceAfter=3)
        elif isinstance(block, Caution):
            yield typography.caution(block.text)
        elif isinstance(block, Table):
            yield typography.table(block)
        elif isinstance(block, Bars):
            drawn = [[charts.bar(share, _BAR - 8) for share in row] for row in block.lengths]
            yield typography.table(block.table, [block.titles, *drawn], _BAR)
        elif isinstance(block, SettlementMap):
            yield charts.settlement_map(block)
        else:
            yield paragraph(block)


def _chapter(words: str, level: int = 0) -> list[Flowable]:
    title = heading(words, 14 if len(words) < 70 else 10.5)
    title.outline = (words, level)
    return [PageBreak(), title]


def _summary(report: Report) -> list[Flowable]:
    """One page, however much there is to say: what does not fit is on the pages that follow."""
    verdict = report.verdict
    colour = (
        (typography.GREEN, typography.AMBER, typography.RED)[verdict.level] if verdict.confirmed else typography.AMBER
    )
    warnings, points = verdict_text.warnings(verdict), verdict_text.points_table(verdict)
    table: list[Block] = [points, verdict_text.points_key()]
    more = len(warnings) - _SUMMARY_WARNINGS
    blocks: list[Block] = [
        verdict_words.closeness(verdict.judgement),
        *filter(None, [verdict_text.explanation(verdict), verdict_text.crust_remark(verdict)]),
        verdict_text.key_facts(verdict),
        *table * (len(verdict.points) <= _SUMMARY_POINTS),
        Heading(_("How sure it is")),
        *verdict_text.how_sure(verdict),
        *map(Caution, warnings[:_SUMMARY_WARNINGS]),
        *[Caution(_("{count} more warnings are on the points' sheets.", count=more))] * (more > 0),
        _("This is a screening from the points sounded, and not a design."),
        Heading(_("What to do")),
        verdict_text.suitable(verdict),
        *foundation_text.in_brief(report.foundations),
    ]
    page = [
        paragraph(report.title, 18, NAVY),
        *_laid_out(report.particulars()),
        paragraph(
            verdict_words.sentence(verdict.judgement),
            14,
            colour,
            borderColor=colour,
            borderWidth=1.2,
            borderPadding=(6, 8, 7),
            leftIndent=9,
            rightIndent=9,
            spaceBefore=14,
            spaceAfter=16,
        ),
        *(each for each in _laid_out(blocks) if not isinstance(each, CondPageBreak)),
    ]
    return [KeepInFrame(WIDTH, HEIGHT, page, mode="shrink")]


def _lot(report: Report) -> Iterator[Flowable]:
    verdict = report.verdict
    yield from _chapter(_("Plan of the points"))
    drawing, unplaced = charts.plan(verdict, 300)
    if drawing:
        yield drawing
        yield paragraph(
            _("The filled point governs. Each has its kind and its rank by Dcy, then at worst if that differs."),
            colour=FAINT,
        )
    if unplaced:
        yield typography.caution(_("No position was recorded for {names}.", names=", ".join(unplaced)))
    yield heading(_("Rank: H1 against Dcy, at 200 gal and M 7.5"), 14)
    yield charts.rank_chart(verdict.points, 270)
    yield paragraph(
        _("A hollow point's crust was not seen to end, and may be thicker. H1 over 8 m is drawn at 8."), colour=FAINT
    )
    yield from _chapter(_("The lot in figures"))
    yield from _laid_out([
        verdict_text.points_table(verdict),
        verdict_text.points_key(),
        Heading(_("By strength of shaking")), *verdict_text.motions(verdict),
        _("Each figure is the least favourable among the points, on the measured ground."),
        Heading(_("Countermeasures")), *verdict_text.measures(verdict),
    ])  # fmt: skip


def _sheet(report: Report, point: Point) -> Iterator[Flowable]:
    result, trials = point.result, report.verdict.uncertainty.get(point)
    yield from _chapter(f"{_('Point')} {result.sounding.name} ({tabulation.particulars(result)})")
    rows = tabulation.totals(result, point.worst_rank)
    if trials:
        rows += [
            (_("How sure it is"), f"{trials.text()} {trials.advice()}"),
            (_("Chance of each rank"), chances_text(trials.band.ranks)),
        ]
    notes = content.site_notes(result)
    key = _(
        "A filled FL liquefies, and an amber one is FL at worst of ground in doubt. The shading is the 10-90 % band "
        "of the trials that assess the slice. A hollow Fc is assumed. PL is solid to 10 m and dashed to 20 m. Values "
        "off a scale are drawn at its end."
    )
    top = paragraph(content.point_facts(result))
    rest = [
        paragraph(key, 7, FAINT),
        *_laid_out([facts(*rows), *(Caution(notice.text) for notice in point.notices)]),
        *([paragraph(f"{_('Notes')}: {'; '.join(notes)}")] if notes else []),
    ]
    used = sum(each.wrap(WIDTH, HEIGHT)[1] + 7 for each in [top, *rest])
    yield from [top, charts.depth_sheet(result, trials.band if trials else None, max(HEIGHT - 75 - used, 330)), *rest]


def _story(report: Report) -> Iterator[Flowable]:
    yield from _summary(report)
    yield from _lot(report)
    for point in report.verdict.points:
        yield from _sheet(report, point)
    yield from _chapter(_("Foundation"))
    opening: list[Block] = [Caution(foundation_text.disclaimer()), foundation_text.house_line(report.verdict.house)]
    yield from _laid_out([*opening, *foundation_text.of_lot(report.foundations)])
    for i, found in enumerate(report.foundations):
        yield from _chapter(f"{_('Foundation')}: {found.result.sounding.name}", 1)[i == 0 :]
        yield from _laid_out(foundation_text.of_point(found))
    yield from _chapter(_("Methods, assumptions and limits"))
    yield from _laid_out(report.methods())
    for result in report.results:
        yield from _chapter(f"{_('Calculation')}: {result.sounding.name}")
        yield from _laid_out([tabulation.conditions(result), *content.calculation(result)])


class _Document(BaseDocTemplate):
    def afterFlowable(self, flowable: Flowable) -> None:
        if outline := getattr(flowable, "outline", None):
            self.canv.bookmarkPage(key := f"part{id(flowable)}-{self.page}")
            self.canv.addOutlineEntry(outline[0], key, outline[1])


def _margins(report: Report, canvas: Canvas, document: BaseDocTemplate) -> None:
    canvas.setFont(FONT, 7)
    canvas.setFillColor(FAINT)
    canvas.setStrokeColor(RULE)
    top, right = _FOOT + HEIGHT + 14, _LEFT + WIDTH
    canvas.drawString(_LEFT, top, shortened(report.verdict.lot.name, 7, 280))
    canvas.drawRightString(
        right, top, shortened(_("SYNTHETIC") if report.verdict.synthetic else report.company, 7, 200)
    )
    canvas.line(_LEFT, top - 5, right, top - 5)
    canvas.drawString(_LEFT, 30, f"{report.software}   SHA-256 {report.digest[:16]}…")
    canvas.drawRightString(right, 30, str(document.page))


def write(report: Report, path: Path) -> list[str]:
    """Write the PDF. Returns a warning if the font lacks a character of the user's text."""
    typography.glyphs()
    soundings, buffer = [result.sounding for result in report.results], io.BytesIO()
    frame = Frame(_LEFT, _FOOT, WIDTH, HEIGHT, 0, 0, 0, 0)
    _Document(
        buffer,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=partial(_margins, report))],
        title=typography.showable(f"{report.title}: {report.verdict.lot.name}"),
        author=typography.showable(report.company),
        subject="",
        creator=report.software,
        keywords=" ".join(map(digests.marked, soundings)),
        lang=language(),
        initialFontName=FONT,
    ).build(list(_story(report)))
    atomic.write_bytes(path, buffer.getvalue())
    texts = [report.company, report.client, report.verdict.lot.name, report.verdict.house.name]
    for result in report.results:
        texts += [
            result.sounding.name,
            result.sounding.operator,
            *filter(None, result.soils),
            *(event.text for event in result.sounding.events),
        ]
    lacking = "".join(sorted(typography.missing("".join(texts))))
    return [_("The font lacks {characters}, so the report shows a mark in their place.", characters=lacking)] * bool(
        lacking
    )
