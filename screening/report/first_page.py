"""The page for the builder. It is one page however much there is to say: the rest is on those that follow."""

from reportlab.lib import colors
from reportlab.platypus import Flowable, KeepInFrame, Table

from daq.words import verdict_words
from daq.words.i18n import _
from screening import _deciding, document
from screening.foundation._choice import Choice
from screening.lots import Verdict
from screening.report import typography
from screening.report.content import Report
from screening.report.drawings import section
from screening.report.typography import AMBER, FAINT, GREEN, HEIGHT, NAVY, RED, RULE, TINT, WIDTH, paragraph
from screening.words import _brief, _review_text

_SECTION_HEIGHTS = (190.0, 380.0)
_SIGNATURE_HEIGHT = 50.0


def _cut(text: str, most: int) -> str:
    """Long names and lists of them lie in the middle of a sentence, so that is what goes."""
    return text if len(text) <= most else f"{text[: most // 2]} … {text[-(most // 2) :]}"


def _answer(choice: Choice) -> Flowable:
    colour = AMBER if not choice.chosen or choice.failures else NAVY
    rows = [
        [paragraph(name, 8.5, FAINT, spaceAfter=0), paragraph(words, 10.5 if i else 13, colour, spaceAfter=0)]
        for i, (name, words) in enumerate(_brief.answer(choice))
    ]
    whole = (0, 0), (-1, -1)
    style = [
        ("BOX", *whole, 1.2, colour),
        ("INNERGRID", *whole, 0.3, RULE),
        ("VALIGN", *whole, "MIDDLE"),
        ("BACKGROUND", (0, 0), (0, -1), TINT),
    ]
    return Table(rows, [100, WIDTH - 100], style=style, spaceBefore=2, spaceAfter=2)


def _title(words: str, colour: colors.Color = NAVY) -> Flowable:
    return paragraph(words, 10, colour, spaceBefore=5, spaceAfter=1)


def _signature(verdict: Verdict) -> Flowable:
    """The qualification and the seal are left for the engineer."""
    titles, act = (
        [_("Engineer's name"), _("Qualification and number"), _("Date decided"), _("Seal")],
        _deciding.standing(verdict).current,
    )
    name = paragraph(typography.shortened(act.by, 9, 2 * 150), 9, spaceAfter=0) if act else ""
    return Table(
        [
            [paragraph(title, 7, FAINT) for title in titles],
            [name, "", paragraph(_review_text.day(act), 9) if act else "", ""],
        ],
        [175, 175, 95, WIDTH - 445],
        [14, _SIGNATURE_HEIGHT - 14],
        style=[
            ("GRID", (0, 0), (-1, -1), 0.5, FAINT),
            ("BACKGROUND", (0, 0), (-1, 0), TINT),
            ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ],
    )


def _particulars(report: Report) -> list[Flowable]:
    found: list[Flowable] = []
    for block in report.particulars():
        if isinstance(block, document.Table):  # two to a row, to leave room for the section
            cells = [_cut(cell, 90) for row in block.rows for cell in row] + ["", ""]
            rows = [cells[i : i + 4] for i in range(0, len(cells) - 2, 4)]
            found.append(table := typography.table(document.Table(rows, range(4), titled=False)))
            table.setStyle([("BACKGROUND", (2, 0), (2, -1), TINT)])
        elif isinstance(block, document.Caution):
            found.append(typography.caution(block.text))
    return found


def flowables(report: Report) -> list[Flowable]:
    """The answer, why, liquefaction, the conditions, the section, and who decided."""
    verdict, advice = report.verdict, report.verdict.recommendation
    reading, choice, conditions = verdict.reading, verdict._choice, _brief.conditions(verdict)
    above = [
        paragraph(report.title, 17, NAVY, spaceAfter=3),
        *_particulars(report),
        _answer(choice),
        *(_title(_("Why")), paragraph(_cut(_brief.why(choice), 1200), spaceAfter=0)),
        _title(verdict_words.sentence(reading), (GREEN, AMBER, RED)[reading.level] if reading.confirmed else AMBER),
        paragraph(_brief.joined(_cut(words, 420) for words in _brief.liquefaction(verdict)), spaceAfter=0),
        *[_title(_("Conditions"))] * bool(conditions),
        *(typography.caution(_cut(words, 260)) for words in conditions),
        _title(_("Section through the points")),
    ]
    below = [
        paragraph(section.caption(advice), 7, FAINT, spaceAfter=0),
        _title(_("Decision")),
        *(
            typography.caution(each.text) if isinstance(each, document.Caution) else paragraph(str(each))
            for each in _review_text.decided(verdict)
        ),
    ]
    room = HEIGHT - _SIGNATURE_HEIGHT - 2
    used = sum(each.wrap(WIDTH, HEIGHT)[1] + each.getSpaceBefore() + each.getSpaceAfter() for each in [*above, *below])
    drawing = section.section(advice, min(max(room - used, _SECTION_HEIGHTS[0]), _SECTION_HEIGHTS[1]))
    return [KeepInFrame(WIDTH, room, [*above, drawing, *below], mode="shrink"), _signature(verdict)]
