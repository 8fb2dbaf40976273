"""The report's pages, on A4."""

import io
import json
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, KeepInFrame, PageBreak, PageTemplate

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.assessment.bands import chances_text
from daq.disk import atomic
from daq.transfer import _review
from daq.words.i18n import _, language
from screening.document import Bars, Block, Caution, Heading, SettlementMap, Table, _filled, facts
from screening.foundation.checks import Foundation
from screening.lots import Verdict
from screening.points import Point
from screening.report import (
    _findings,
    _verifying,
    _working,
    charts,
    content,
    digests,
    first_page,
    lot_text,
    photos,
    sws_sheet,
    typography,
)
from screening.report.content import Report
from screening.report.drawings import plans
from screening.report.typography import FAINT, FONT, HEIGHT, NAVY, RED, RULE, WIDTH, paragraph, shortened
from screening.words import ground_text, verdict_text

_LEFT, _FOOT = (A4[0] - WIDTH) / 2, 48
_BAR = 95


def _laid_out(blocks: Iterable[Block], size: float = 8.5) -> Iterator[Flowable]:
    blocks = list(blocks)
    for i, block in enumerate(blocks):
        if isinstance(block, Heading):  # a short table stays whole with its heading, and a long one begins with it
            tables = (each.table if isinstance(each, Bars) else each for each in blocks[i + 1 : i + 3])
            rows = next((len(each.rows) for each in tables if isinstance(each, Table)), 0)
            mapped = any(isinstance(each, SettlementMap) for each in blocks[i + 1 : i + 5])
            yield CondPageBreak(65 + 14 * (rows if rows <= 20 else 8) + 310 * mapped)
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
            yield paragraph(block, size)


def _chapter(words: str, level: int = 0, needs: float | None = None) -> list[Flowable]:
    """On a new page; or, if it ``needs`` only so much height, on this one where that is left."""
    title = paragraph(words, 14 if len(words) < 70 else 10.5, NAVY, spaceBefore=11, spaceAfter=3)
    title.outline = (words, level)
    return [PageBreak() if needs is None else CondPageBreak(needs), title]


def _plan(verdict: Verdict) -> list[Flowable]:
    drawing, unplaced = plans.plan(verdict, 215)
    if not drawing:
        return []
    placed = plans.house_is_placed(verdict)
    words = (
        _("The points' x and y are taken to be from the house's south-west corner.")
        if placed
        else _("The house's position among the points is not known.")
    )
    words += " " + _("The pale circles are the reinforcement.") if placed and verdict.recommendation.grid else ""
    lacking = [typography.caution(_("No position was recorded for {names}.", names=", ".join(unplaced)))]
    return [drawing, paragraph(words, 7, FAINT), *lacking * bool(unplaced)]


def _layout(verdict: Verdict) -> Iterator[Flowable]:
    """Only of columns, pipes or piles: a plain raft would be an empty box."""
    if verdict.recommendation.grid:
        yield from [CondPageBreak(240), typography.heading(_("The house and the layout"))]
        yield from [plans.layout(verdict.recommendation, 175), paragraph(lot_text.layout(verdict), spaceBefore=6)]


def _liquefaction(verdict: Verdict) -> Iterator[Flowable]:
    if not (verdict.reading.worst.liquefies_to_m or verdict.figures(350.0).h2_m):
        return
    yield from _chapter(_("Liquefaction in figures"), 1, 220)
    yield from _laid_out([
        verdict_text.key_facts(verdict),
        _filled(verdict_text.points_table(verdict)),
        verdict_text.points_key(),
        *filter(None, [verdict_text.crust_remark(verdict), *verdict_text._band(verdict)]),
    ])  # fmt: skip
    if verdict.figures(350.0).h2_m:
        yield from _laid_out([
            Heading(_("By strength of shaking")), *verdict_text.motions(verdict),
            _("Each figure is the least favourable among the points, on the measured ground."),
        ])  # fmt: skip
    if any(point.ranked.h2_m for point in verdict.points):
        key = _("A hollow point's crust was not seen to end, and may be thicker. H1 over 8 m is drawn at 8.")
        yield from [CondPageBreak(240), typography.heading(_("Rank: H1 against Dcy, at 200 gal and M 7.5"))]
        yield from [charts.rank_chart(verdict.points, 190), paragraph(key, 7, FAINT)]


def _point_title(result: Result) -> str:
    return f"{_('Point')} {result.sounding.name} ({tabulation.particulars(result)})"


def _sws_page(report: Report, result: Result) -> Iterator[Flowable]:
    page_break, title = _chapter(f"{_('SWS sheet')}: {result.sounding.name}")
    yield from [page_break, title, *sws_sheet.page(report, result, title.wrap(WIDTH, HEIGHT)[1] + 16)]


def _sheet(report: Report, point: Point, level: int = 0) -> Iterator[Flowable]:
    result, trials = point.result, report.verdict.uncertainty.get(point)
    yield from _chapter(_point_title(result), level)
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


def _has_sws_page(result: Result) -> bool:
    return bool(result.sounding.kind == "sws" and result.sounding.increments)


def _body(report: Report, pictures: list[photos.Photo], unread: list[photos.LeftOut]) -> Iterator[Flowable]:
    verdict = report.verdict
    yield from first_page.flowables(report)
    chapters = [  # each with the height that it needs to begin on a page; one with nothing in it is left out
        (_("Outline and method"), None, _laid_out(_findings.outline(report))),
        (_("Site and landform"), 90, _laid_out(_findings.site(verdict))),
        (_("Plan of the points"), 275, _plan(verdict)),
        (_("Findings"), 200, _laid_out(_findings.findings(verdict))),
        (
            _("Discussion"),
            200,
            chain(
                _laid_out(_findings.discussion(verdict), 9),
                _layout(verdict),
                _laid_out(_findings.presumed_and_limits(verdict), 7.8),
            ),
        ),
        (
            _("Photographs"),
            250 if pictures else 70,
            chain((typography.caution(each.warning(whole_path=False)) for each in unread), photos.laid_out(pictures)),
        ),
    ]
    filled = [(title, needs, parts) for title, needs, given in chapters if (parts := list(given))]
    for number, (title, needs, parts) in enumerate(filled, 1):
        yield from [*_chapter(f"{number}. {title}", needs=needs), *parts]
    for point in verdict.points:
        yield from _sws_page(report, point.result) if _has_sws_page(point.result) else _sheet(report, point)
    yield from _chapter(_("Summary of ground and foundation, for the building application"))
    summary = [each for each in _laid_out(_findings.application(report)) if not isinstance(each, CondPageBreak)]
    yield from [KeepInFrame(WIDTH, HEIGHT - 110, summary, mode="shrink"), first_page._signature(verdict)]


def _constants(found: Foundation) -> list[Block]:
    """Less the bearing stratum, which is a pile's, and says nothing of columns or pipes."""
    return [
        *list(ground_text.ground_model(found))[:-1],
        _("These constants are for the designer. The figures on page 1 do not use them."),
    ]


def _appendix(report: Report) -> Iterator[Flowable]:
    verdict = report.verdict
    yield from _chapter(_("Appendix: calculations"))
    yield from _laid_out(_working.blocks(verdict._choice), 7.8)
    yield from _chapter(_("The foundations that were tried"), 1, 160)
    yield from _laid_out(lot_text.choice(verdict))
    yield from _liquefaction(verdict)
    for point, found in zip(verdict.points, report.foundations, strict=True):
        result, piled = point.result, found.pile is not None
        assessed = _findings.is_assessed(result)
        yield from _chapter(f"{_('Calculation')}: {result.sounding.name}", 1, HEIGHT / 3)
        yield from _laid_out(
            [lot_text.one_point_alone(), *content.foundation_checks(found)] if piled else _constants(found)
        )
        if assessed or result.segments is not None:
            yield from _laid_out(
                [Heading(_("Liquefaction")), tabulation.conditions(result), *content.calculation(result)]
            )
        if assessed and _has_sws_page(result) and point is verdict.governing:
            yield from _sheet(report, point, 1)
    yield from _chapter(_("Methods and assumptions"), 1, 200)
    yield from _laid_out(report.methods(), 7.3)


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
    canvas.drawString(_LEFT, top, shortened(report.verdict.lot.name, 7, 215))
    canvas.drawRightString(
        right, top, shortened(_("SYNTHETIC") if report.verdict.synthetic else report.company, 7, 200)
    )
    canvas.line(_LEFT, top - 5, right, top - 5)
    canvas.drawString(_LEFT, 30, report.software)
    canvas.drawRightString(right, 30, str(document.page))
    if report._is_draft:
        canvas.setFont(FONT, 11)
        canvas.setFillColor(RED)
        canvas.drawCentredString(_LEFT + WIDTH / 2, top, _("DRAFT"))


def write(report: Report, path: Path) -> list[str]:
    """Write the PDF. Returns warnings: of photographs left out, and of characters that the font lacks."""
    typography.glyphs()
    site = report.verdict.house.site
    pictures, unread = photos.load(site.photos)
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
        keywords=" ".join([*map(digests.marked, soundings), *filter(None, map(_verifying.origin, soundings))]),
        lang=language(),
        initialFontName=FONT,
    ).build([*_body(report, pictures, unread), *(_appendix(report) if report.appendix else ())])
    atomic.write_bytes(path, buffer.getvalue())
    texts = [report.company, report.client, report.verdict.lot.name, report.verdict.house.name]
    texts += [*(value for _name, value in lot_text.site(site).rows), *(photo.name for photo in pictures)]
    texts += [
        site.apparatus,
        site.screw_point,
        *(json.dumps(act, ensure_ascii=False) for act in _review.acts(report.verdict.lot.site)),
    ]
    for result in report.results:
        texts += [
            *(remark.text for remark in result.sounding.remarks),
            result.sounding.name,
            result.sounding.operator,
            *filter(None, result.soils),
            *(event.text for event in result.sounding.events),
        ]
    lacking = "".join(sorted(typography.missing("".join(texts))))
    marked = _("The font lacks {characters}, so the report shows a mark in their place.", characters=lacking)
    return [each.warning(whole_path=True) for each in unread] + [marked] * bool(lacking)
