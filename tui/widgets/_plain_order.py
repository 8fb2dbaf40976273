"""Keeps control characters off the screen, whichever widget holds them."""

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from daq.words.quantities import _for_terminal


class PlainOrder(LineFilter):
    """The line is already laid out, so each character leaves as many spaces as it was given room."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [each if each.text.isprintable() else each._replace(text=_blanked(each.text)) for each in segments]


def _blanked(text: str) -> str:
    return "".join(each if _for_terminal(each) == each else " " * cell_len(each) for each in text)


FILTER = PlainOrder()
