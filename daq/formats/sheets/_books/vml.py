"""The tick boxes and option buttons of an xlsx sheet. Excel keeps them in VML, which is often not well-formed XML."""

import html
import re

from daq.formats.sheets._books.limits import CHARACTERS, ITEMS, Budget
from daq.formats.sheets._books.page import Page

_PIXEL_PT = 0.75
_SHAPE = re.compile(r"<(?:\w{1,20}:)?shape\s")
_BOX = re.compile(r"""ObjectType=["'](?:Checkbox|Radio)["']""")
_TAG = re.compile("<[^<>]*>")


def add_boxes(part: bytes, states: list[bool], page: Page, budget: Budget) -> None:
    """Put each box that is shown on the page. LibreOffice leaves their ``states`` out of the VML."""
    budget.spend(CHARACTERS, len(part))
    budget.spend(ITEMS, part.count(b"shape"))
    try:
        text = part.decode()
    except UnicodeDecodeError:  # older versions wrote it in the system's code page
        text = part.decode("cp932", "replace")
    shapes = list(filter(_BOX.search, _SHAPE.split(text)[1:]))
    own = [_inside("Checked", shape).strip() == "1" for shape in shapes]
    for shape, ticked in zip(shapes, states if len(states) == len(own) and not any(own) else own, strict=True):
        if not re.search(r"visibility:\s*hidden", shape.partition(">")[0]):
            if len(anchor := _inside("Anchor", shape).split(",", 8)) != 8:
                page.notes["control_unread"] = "VML"
                continue
            column, across, row, down, _right, _right_pixels, last, last_down = map(int, anchor)
            middle_pt = (page.span(row, last) + (down + last_down) * _PIXEL_PT) / 2
            page.box(row, middle_pt, column, across * _PIXEL_PT, ticked, html.unescape(_inside("textbox", shape)))


def _inside(tag: str, shape: str) -> str:
    """The text of an element, whatever its prefix."""
    pieces = re.split(rf"</?(?:\w{{1,20}}:)?{tag}\b[^<>]*>", shape, maxsplit=2)
    return _TAG.sub("", pieces[1]) if len(pieces) == 3 else ""
