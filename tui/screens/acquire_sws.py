"""The sounding screen, on a rig that is doing an SWS."""

import time
from typing import ClassVar

from textual.app import ComposeResult

from daq.errors import SdsError
from daq.live.acquisition import Acquisition
from daq.sounding import Remark, SoilSeen
from daq.status import State
from daq.words import phrases
from daq.words.i18n import N_, _
from tui.screens import dialogs, point_forms
from tui.screens.acquire import _ENTRY_KEYS, _RIG_KEYS, AcquireScreen
from tui.screens.base import COMMON
from tui.screens.sounding import VIEW_KEYS, SoundingScreen
from tui.widgets.bars import Badge, Key, KeyGroups
from tui.widgets.sws_table import row_spans

_GRACE_S, _GRACE_M = 3.0, 0.05  # a key this soon, and this little below an increment's end, was meant for it
_AT_END_M = 0.01
_CHOSEN_S = 10.0


def _words(keys: str, words: str) -> tuple[Key, ...]:
    pairs = zip(keys, words.split(), strict=True)
    return tuple(Key(key, f"remark({word!r})", phrases.SWS_WORDS[word]) for key, word in pairs)


_SOILS = tuple(Key(str(i), f"seen({soil!r})", phrases.SOILS[soil]) for i, soil in enumerate(point_forms.SOILS, 1))
_GROUPS = (
    ((N_("Soil"), _SOILS),),
    ((N_("Sound"), _words("789", "シャリ ジャリ ガリ")), (N_("Rod"), _words("dhr", "掘削 打撃 空転"))),
    ((N_("Sinking"), _words("zxvb", "ストン スルスル ユックリ ジンワリ")),),
)


class SwsScreen(AcquireScreen):
    """Each key writes on the marked row of the sheet."""

    KEYS: ClassVar = (
        Key("Up", "rows(-1)", N_("Row above")),
        *_ENTRY_KEYS,
        VIEW_KEYS[0],
        Key("e", "end", N_("End")),
        *VIEW_KEYS[2:],
        VIEW_KEYS[1],
        Key("n", "write_note", N_("Note")),
        *COMMON,
        Key("q", "leave", N_("Close")),
    )
    UNLISTED: ClassVar = (
        Key("Down", "rows(1)", N_("Row below")),
        SoundingScreen.UNLISTED[0],
        *_RIG_KEYS,
        *(key for row in _GROUPS for _title, keys in row for key in keys),
    )
    EXPLANATIONS: ClassVar = (
        N_(
            "Keys write on the row marked >. It stays on an increment for a moment after its end. Up and Down choose "
            "another row for ten seconds, and u undoes the last entry."
        ),
        N_(
            "A soil holds until you note another, and is in brackets where it is assumed. A dug increment is not "
            "measured. A hammered or spinning one counts as hard."
        ),
        N_(
            "Wsw is the load in kN, and Nsw the half-turns per metre. qa = 30 Wsw + 0.64 Nsw in kPa, with Nsw held at "
            "150."
        ),
        *SoundingScreen.EXPLANATIONS[1:4],
    )

    def __init__(self, feed: Acquisition) -> None:
        super().__init__(feed)
        self._rows, self._grew_at = len(feed.snapshot.result.profile), -_GRACE_S
        self._chosen, self._chosen_until = 0, 0.0

    def compose(self) -> ComposeResult:
        yield from super().compose()
        groups = KeyGroups()
        groups.shown = _GROUPS
        yield groups

    def marked_row(self) -> int | None:
        snapshot, now = self.feed.snapshot, time.monotonic()
        result, rig = snapshot.result, snapshot.rig
        last, closed = len(row_spans(result)) - 1, len(result.profile)
        if closed != self._rows:
            self._rows, self._grew_at = closed, now
        if now < self._chosen_until and last >= 0:
            return min(self._chosen, last)
        if rig and closed:
            room_m = _GRACE_M if now < self._grew_at + _GRACE_S else _AT_END_M * (rig.state == State.PAUSED)
            if room_m and result.sounding.start_depth_m + rig.depth_m < result.depth_m + room_m:
                return closed - 1
        return last if last >= 0 else None

    def action_rows(self, rows: int) -> None:
        if self.has_class("table"):
            super().action_rows(rows)
        elif (marked := self.marked_row()) is not None:
            self._chosen = max(marked + rows, 0)
            following = self._chosen >= len(row_spans(self.feed.snapshot.result))
            self._chosen_until = 0.0 if following else time.monotonic() + _CHOSEN_S
            self.update()

    def _marked_span(self) -> tuple[float, float] | None:
        marked, spans = self.marked_row(), row_spans(self.feed.snapshot.result)
        return spans[min(marked, len(spans) - 1)] if marked is not None and spans else None

    def action_seen(self, soil: str) -> None:
        if span := self._marked_span():
            self._enter(SoilSeen(*span, soil), phrases.say(phrases.SOILS, soil))

    def action_remark(self, text: str) -> None:
        if span := self._marked_span():
            self._enter(Remark(*span, text), phrases.say(phrases.SWS_WORDS, text))

    def action_write_note(self) -> None:
        """The row is the one that was marked before the typing began."""
        if span := self._marked_span():
            title, field = (
                f"{_('Remark')} {phrases.depth_ranges([span])}",
                dialogs.Field("text", _("Note"), required=True),
            )
            self.app.push_screen(
                dialogs.Form(title, [field], lambda values: self.feed.enter(Remark(*span, values["text"])))
            )

    def _enter(self, entry: Remark | SoilSeen, words: str) -> None:
        if time.monotonic() < self._chosen_until:
            self._chosen_until = time.monotonic() + _CHOSEN_S
        try:
            self.feed.enter(entry)
        except SdsError as error:
            return self.flash(Badge(str(error), "bad!"))
        self.flash(Badge(_("Noted: {note}", note=f"{phrases.depth_ranges([entry[:2]])} {words}"), "good"))


def acquiring(feed: Acquisition) -> AcquireScreen:
    """The screen for the kind of test that is being acquired."""
    return SwsScreen(feed) if feed.snapshot.result.sounding.kind == "sws" else AcquireScreen(feed)
