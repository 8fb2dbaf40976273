"""The PDF's font and colours, and text and tables as things to lay out."""

import unicodedata
from collections.abc import Sequence
from functools import cache
from importlib import resources
from xml.sax.saxutils import escape

from reportlab.graphics import shapes
from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph, Table, tables

from daq.words.quantities import printable
from screening import document

FONT = "IPAexGothic"
WIDTH, HEIGHT = 500.0, 735.0
"""Of the text area on A4, in points."""
INK, FAINT, RULE, TINT = map(colors.HexColor, ("#1c2430", "#5c6675", "#c5ccd6", "#eef2f7"))
NAVY, RED, AMBER, GREEN, BLUE = map(colors.HexColor, ("#1f3a5f", "#b3261e", "#9a5b00", "#1e6b3c", "#1769c4"))
_NO_GLYPH = "〓"


@cache
def glyphs() -> frozenset[str]:
    """Register the font, and return the characters that it has."""
    with (resources.files("screening.report") / "fonts" / "ipaexg.ttf").open("rb") as file:
        pdfmetrics.registerFont(font := TTFont(FONT, file))
    # Otherwise tables and drawings name fonts that are not embedded, though they print nothing in them.
    tables.CellStyle.fontname = shapes.STATE_DEFAULTS["fontName"] = FONT
    return frozenset(chr(code) for code in font.face.charToGlyph if code < 0x10000)


def missing(text: str) -> set[str]:
    """The characters that the font cannot show."""
    return set(unicodedata.normalize("NFC", printable(text))) - glyphs()


def showable(text: str) -> str:
    """``text`` with a visible mark, never a blank, for each character that the font lacks."""
    return "".join(each if each in glyphs() else _NO_GLYPH for each in unicodedata.normalize("NFC", printable(text)))


def width_of(text: str, size: float) -> float:
    return pdfmetrics.stringWidth(showable(text), FONT, size)


def shortened(text: str, size: float, width: float) -> str:
    """``text``, with its middle cut out if it is wider than ``width``: names often differ only at the end."""
    keep = len(whole := showable(text))
    while width_of(text, size) > width and keep > 2:
        keep -= 1
        text = f"{whole[: keep - keep // 2]}…{whole[-(keep // 2) :]}"
    return showable(text)


def paragraph(text: str, size: float = 8.5, colour: colors.Color = INK, **style: object) -> Paragraph:
    """Text that is never read as markup."""
    japanese = any(unicodedata.east_asian_width(each) == "W" for each in text)
    wrap = "CJK" if japanese and text.count(" ") * 5 < len(text) else None
    settings = {"leading": size * 1.45, "spaceAfter": size / 2, "wordWrap": wrap} | style
    return Paragraph(
        escape(showable(text)), ParagraphStyle("", fontName=FONT, fontSize=size, textColor=colour, **settings)
    )


def heading(text: str, size: float = 10.5) -> Paragraph:
    return paragraph(text, size, NAVY, spaceBefore=size * 0.8, spaceAfter=3, keepWithNext=True)


def caution(text: str) -> Paragraph:
    return paragraph(f"▲ {text}", colour=AMBER, leftIndent=11, firstLineIndent=-11, spaceAfter=2)


def table(block: document.Table, extra: Sequence[Sequence[Flowable | str]] = (), extra_width: float = 0.0) -> Table:
    """As wide as the page. Columns of numbers keep their width, and those of words share the rest and wrap.

    ``extra`` holds further cells for each row, each ``extra_width`` wide.
    """
    count, more = len(block.rows[0]), len(extra[0]) if extra else 0
    size, pad = (6.3, 2.0) if count > 12 else (7.5, 4.0) if block.titled else (8.3, 4.0)
    widths = [max(width_of(row[i], size) for row in block.rows) + 2 * pad + 1 for i in range(count)]
    room = WIDTH - more * extra_width
    for cap in range(int(WIDTH), 20, -4):  # narrow the widest columns of words until all fit
        if sum(min(width, cap) if i in block.left else width for i, width in enumerate(widths)) <= room:
            break
    wrapped = [i for i in block.left if widths[i] > cap]
    widths = [cap if i in wrapped else width for i, width in enumerate(widths)]
    spare = room - sum(widths)
    widths = [width + spare / count for width in widths] if block.titled else [*widths[:-1], widths[-1] + spare]

    def cell(text: str, column: int) -> Paragraph | str:
        wraps = column in wrapped and width_of(text, size) > widths[column] - 2 * pad
        return paragraph(text, size, leading=size * 1.25, spaceAfter=0) if wraps else showable(text)

    rows = [[*map(cell, row, range(count)), *(extra[i] if extra else ())] for i, row in enumerate(block.rows)]
    whole = ((0, 0), (-1, -1))
    style = [
        ("FONT", *whole, FONT, size, size * 1.25),
        ("TEXTCOLOR", *whole, INK),
        ("VALIGN", *whole, "TOP"),
        ("LINEBELOW", *whole, 0.3, RULE),
        *((side + "PADDING", *whole, pad) for side in ("LEFT", "RIGHT")),
        *((side + "PADDING", *whole, 1.6 if block.titled else 2.3) for side in ("TOP", "BOTTOM")),
        *(("ALIGN", (i, 0), (i, -1), "RIGHT") for i in range(count) if i not in block.left),
        ("BACKGROUND", (0, 0), (-1, 0) if block.titled else (0, -1), TINT),
    ]
    return Table(
        rows,
        widths + [extra_width] * more,
        style=style,
        repeatRows=int(block.titled),
        spaceBefore=2,
        spaceAfter=6,
        splitInRow=0,
    )
