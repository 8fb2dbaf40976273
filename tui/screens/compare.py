"""A lot's points side by side."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult

from daq.assessment import tabulation
from daq.assessment.analysis import Result
from daq.words.i18n import N_, _
from tui.screens.base import COMMON, KeyedScreen
from tui.screens.sounding import SoundingScreen
from tui.widgets.bars import Badge, Key, TitleBar
from tui.widgets.points import SideBySide


class CompareScreen(KeyedScreen):
    KEYS: ClassVar = (
        Key("Left", "shift(-1)", N_("Earlier")),
        Key("Right", "shift(1)", N_("Later")),
        *COMMON,
        Key("q", "leave", N_("Close")),
    )
    EXPLANATIONS: ClassVar = SoundingScreen.EXPLANATIONS[:3]

    def __init__(self, results: Sequence[Result]) -> None:
        super().__init__()
        self._results, self._first = tuple(results), 0
        self._title, self._chart = TitleBar(), SideBySide()

    def compose(self) -> ComposeResult:
        yield from (self._title, self._chart, self.key_bar())

    def redraw(self) -> None:
        motions = " / ".join(dict.fromkeys(map(tabulation.motion_text, self._results)))
        badges = [Badge(_("SYNTHETIC"), "fines")] * any(result.sounding.synthetic for result in self._results)
        self._title.show((f"{self._results[0].sounding.lot}  {_('soil and FL')}", (*badges, Badge(motions))))
        self._chart.show((self._results, self._first))
        super().redraw()

    def action_shift(self, direction: int) -> None:
        self._first = max(min(self._first + direction, len(self._results) - self._chart.fitting()), 0)
        self.redraw()
