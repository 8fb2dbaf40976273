"""The table of segments. It follows the rod unless the user has scrolled back."""

from collections.abc import Iterator

from rich.style import Style

from daq.assessment.analysis import Result
from estimators.profile import Flag
from tui.text.printing import slice_lines
from tui.themes import Palette
from tui.widgets.drawing import Drawing, Line

_BY_WIDTH = (
    (
        150,
        (
            "range",
            "soil",
            "et",
            "ew",
            "e025sl",
            "e025",
            "dt_dw",
            "friction",
            "wsw",
            "nsw",
            "n",
            "qa",
            "fc",
            "sigma",
            "sigma_eff",
            "na",
            "csr",
            "crr",
            "fl",
            "fl_worst",
            "beta",
            "notes",
        ),
    ),
    (70, ("range", "soil", "e025sl", "wsw", "nsw", "n", "fc", "na", "fl", "fl_worst", "notes")),
    (0, ("bottom", "n", "fc", "fl", "notes")),
)


class SliceTable(Drawing):
    """Shows ``(result, last)``, where ``last`` is one past the lowest slice in view, or None to follow."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        result: Result = self.shown[0]
        count = len(result.profile)
        last = max(min(self.shown[1] or count, count), min(height - 1, count))
        title, *lines = slice_lines(
            result, next(columns for least, columns in _BY_WIDTH if width >= least), " " if width < 70 else "  "
        )
        yield [(" " + title, palette.text + Style(bold=True, underline=True))]
        is_open = result.flagged(Flag.PROVISIONAL)
        for i in range(max(last - height + 1, 0), last):
            liquefies = result.assessment.fl[i] <= 1
            yield [
                ("?" if is_open[i] else "!" if liquefies else " ", palette.warn),
                (lines[i], palette.warn if result.in_doubt[i] else palette.bad if liquefies else palette.text),
            ]

    def follow(self, result: Result) -> None:
        self.show((result, self.shown and self.shown[1]))

    def move(self, rows: int) -> None:
        """Scroll by ``rows``; reaching the end follows the rod again."""
        result, last = self.shown
        count = len(result.profile)
        last = max((last or count) + rows, self.size.height - 1, 1)
        self.show((result, last if last < count else None))
