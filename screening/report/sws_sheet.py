"""The trade's own sheet for an SWS point: its rows, and its page."""

import math
from collections.abc import Iterator

from reportlab import platypus
from reportlab.lib import colors

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.assessment.sws_sheet import readings, spans
from daq.words import phrases
from daq.words.i18n import _
from daq.words.phrases import figure, say
from estimators.foundation import bearing
from estimators.readings.remarks import Meaning, meaning
from screening.document import Table
from screening.report import _findings, content
from screening.report.content import Report
from screening.report.typography import (
    BLUE,
    FAINT,
    FONT,
    HEIGHT,
    INK,
    NAVY,
    RULE,
    TINT,
    WIDTH,
    paragraph,
    showable,
    width_of,
)

_WIDTHS = (25, 26, 29, 27, 26, 92, 59, 134, 26, 28, 28)
_WORDS, _GRAPH = (5, 6), 7
_ROW, _SIZE, _ONE_PAGE_ROWS = 12.6, 6.8, 48
_WSW_WIDE, _NSW_WIDE = 52.0, 78.0
_PALE = colors.HexColor("#8fa9c7")


def table(result: Result) -> Table:
    """One row for each increment. Wsw, Na and Nsw are as logged, and N and qa as the calculation reads them."""
    rows = [
        [
            "Wsw kN",
            _("Half turns Na"),
            _("Depth D m"),
            _("Step L cm"),
            "Nsw",
            _("Sound, feel and sinking"),
            _("Estimated soil"),
            _("Conv. N"),
            _("qa 1113"),
            _("qa AIJ"),
        ]
    ]
    wsw, nsw = readings(result.sounding, result.profile.flags)
    held, soils = bearing.held(wsw, nsw), tabulation.columns(result, ["soil"])["soil"]
    by_1113, by_aij = bearing.notification_1113_kpa(held[1]), bearing.aij_kpa(*held)
    for i, (row, (top, bottom)) in enumerate(zip(result.sounding.increments, spans(result.sounding), strict=True)):
        remarks, measured = result.remarks[i], not math.isnan(nsw[i])
        words = [tabulation.remark_words(remarks)]
        if not measured:
            words.append(_("not measured"))
        elif nsw[i] == 0 and not any(meaning(text) & Meaning.SINKING for text in remarks):
            words.append(_("sank without turning"))
        logged = row.half_turns / (bottom - top)
        if hard := measured and nsw[i] > logged + 1e-6:
            words.append(_("taken as Nsw 150"))
        turned = measured and (row.half_turns or not hard)
        rows.append(
            [
                figure(row.wsw_kn if measured else None),
                f"{round(row.half_turns, 2):g}" if turned else "-",
                figure(bottom),
                f"{round(100 * (bottom - top), 1):g}",
                figure(logged if turned else None, 0),
                phrases.listed(list(filter(None, words))),
                soils[i],
                *(
                    figure(values[i] if measured else math.nan, digits)
                    for values, digits in ((result.profile.n, 1), (by_1113, 0), (by_aij, 0))
                ),
            ]
        )
    return Table(rows, _WORDS)


class _Graph(platypus.Flowable):
    """One row of the bar graph, or with no ``bars`` its scale. ``water`` is the level's share of the way down."""

    def __init__(self, bars: tuple[float, float] | None, water: float = -1, assumed: bool = False) -> None:
        super().__init__()
        self.bars, self.water, self.assumed = bars, water, assumed
        self.width, self.height = _WSW_WIDE + _NSW_WIDE, _ROW if bars else 20

    def draw(self) -> None:
        canvas = self.canv
        marks = {_WSW_WIDE * step / 4: f"{step / 4:g}".lstrip("0") for step in range(1, 5)}
        marks |= {_WSW_WIDE + _NSW_WIDE * nsw / bearing.NSW_HELD: str(nsw) for nsw in (50, 100, 150)}
        if self.bars is None:
            canvas.setFillColor(INK)
            canvas.setFont(FONT, _SIZE)
            canvas.drawCentredString(_WSW_WIDE / 2, 11, "Wsw kN")
            canvas.drawCentredString(_WSW_WIDE + _NSW_WIDE / 2, 11, "Nsw")
            canvas.setFont(FONT, 5.5)
            for x, words in marks.items():
                canvas.drawRightString(x + 1.5, 1.5, words)
            return
        canvas.setLineWidth(0.25)
        for x in marks:
            canvas.setStrokeColor(FAINT if x == _WSW_WIDE else RULE)
            canvas.line(x, 0, x, _ROW)
        for left, wide, share, colour in zip(
            (0, _WSW_WIDE), (_WSW_WIDE, _NSW_WIDE), self.bars, (_PALE, NAVY), strict=True
        ):
            if share > 0:
                canvas.setFillColor(colour)
                canvas.rect(left, 2, wide * min(share, 1), _ROW - 4, stroke=0, fill=1)
        if 0 <= self.water < 1:
            canvas.setStrokeColor(BLUE)
            canvas.setLineWidth(1.2)
            canvas.setDash([3, 2] if self.assumed else [])
            canvas.line(0, y := _ROW * (1 - self.water), self.width, y)


def _title_block(report: Report, result: Result) -> platypus.Table:
    sounding, level = result.sounding, result.sounding.ground_level_m
    place = ""
    if sounding.x_m is not None and sounding.y_m is not None:
        place = f"x {sounding.x_m:g} m, y {sounding.y_m:g} m"
    elif sounding.latitude is not None and sounding.longitude is not None:
        place = f"{sounding.latitude:.6f}, {sounding.longitude:.6f}"
    ending = say(phrases.END_REASONS, result.end_reason) or say(phrases.STATUSES, result.status)
    pairs = [
        (_("Lot"), report.verdict.lot.name),
        (_("Address"), " ".join(report.verdict.house.site.address.split())),
        (_("Surveyed on"), sounding.started_at[:10]),
        (_("Tested by"), " / ".join(filter(None, [report.company, sounding.operator]))),
        (_("Ground level, m"), "" if level is None else f"{sounding.level_datum} {level:+.2f}"),
        (_("Position"), place),
        (_("Depth reached"), f"{result.depth_m:.2f} m ({ending})"),
        (_("Water in the hole"), _findings.own_water(result)),
        (_("Test method"), _("Screw Weight Sounding (JIS A 1221)")),
        *_findings.equipment(report.verdict, [result]),
    ]
    pairs = [pair for pair in pairs if pair[1]]
    pairs += [("", "")] * (len(pairs) % 2)
    cells = [paragraph(text, 7.5, leading=9.5, spaceAfter=0) for pair in pairs for text in pair]
    return platypus.Table(
        [cells[i : i + 4] for i in range(0, len(cells), 4)],
        [84, WIDTH / 2 - 84] * 2,
        style=[
            ("GRID", (0, 0), (-1, -1), 0.4, FAINT),
            ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
            *((side + "PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
            *(("BACKGROUND", (i, 0), (i, -1), TINT) for i in (0, 2)),
        ],
        spaceAfter=5,
    )


def _grid(result: Result) -> platypus.Table:
    titles, *rows = table(result).rows
    cells: list[list[object]] = [[paragraph(each, 6, alignment=1, leading=7, wordWrap=None) for each in titles]]
    cells[0].insert(_GRAPH, _Graph(None))
    read = readings(result.sounding, result.profile.flags)
    for row, wsw, nsw, (top, bottom) in zip(rows, *read, spans(result.sounding), strict=True):
        cells.append(
            [
                paragraph(text, 5.8, leading=6.2)
                if i in _WORDS and width_of(text, _SIZE) > _WIDTHS[i] - 4
                else showable(text)
                for i, text in enumerate(row)
            ]
        )
        water = -1 if result.dry else (result.water_table_m - top) / (bottom - top)
        cells[-1].insert(_GRAPH, _Graph((wsw, nsw / bearing.NSW_HELD), water, result.water_table_assumed))
    whole = ((0, 0), (-1, -1))
    metres = [i for i, row in enumerate(result.sounding.increments, 1) if round(row.depth_m, 3) % 1 == 0]
    style = [
        ("FONT", *whole, FONT, _SIZE, _SIZE * 1.2),
        ("TEXTCOLOR", *whole, INK),
        ("VALIGN", *whole, "MIDDLE"),
        ("ALIGN", *whole, "RIGHT"),
        ("ALIGN", (_WORDS[0], 0), (_GRAPH, -1), "LEFT"),
        *((side + "PADDING", *whole, 2) for side in ("LEFT", "RIGHT")),
        *((side + "PADDING", *whole, 0) for side in ("TOP", "BOTTOM")),
        ("BOTTOMPADDING", (_WORDS[0], 1), (_WORDS[1], -1), 1.2),
        ("INNERGRID", *whole, 0.25, RULE),
        ("BOX", *whole, 0.6, FAINT),
        ("BACKGROUND", (0, 0), (-1, 0), TINT),
        *(("LINEBELOW", (0, i), (-1, i), 0.5, FAINT) for i in (0, *metres)),
    ]
    return platypus.Table(cells, _WIDTHS, style=style, repeatRows=1, spaceAfter=4)


def page(report: Report, result: Result, used: float) -> Iterator[platypus.Flowable]:
    """The sheet, under a title that has ``used`` so much height. A hole to 12 m keeps to the page."""
    key = _(
        "Nsw is half-turns per metre; hammered or spinning ground counts as 150 or more. qa is the long-term "
        "allowable bearing of that row alone, in kPa, by Notification 1113 and by the AIJ formula; it leaves out "
        "settlement and liquefaction. The blue line is the water level taken for the lot, dashed if "
        "assumed. A soil wholly in brackets "
        "is assumed from the row above."
    )
    parts = [_title_block(report, result), _grid(result), paragraph(key, 7, FAINT)]
    if notes := content.site_notes(result):
        parts.append(paragraph(f"{_('Notes')}: {'; '.join(notes)}", 7.5))
    if len(result.sounding.increments) <= _ONE_PAGE_ROWS and sum(map(len, notes)) < 600:
        yield platypus.KeepInFrame(WIDTH, HEIGHT - used, parts, mode="shrink")
    else:
        yield from parts
