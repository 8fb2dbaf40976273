"""The sounding screen, playing a log."""

import math
from typing import ClassVar

from daq.live.feed import Snapshot
from daq.live.replay import Replay
from daq.words.i18n import N_, _
from tui.screens.base import COMMON
from tui.screens.sounding import VIEW_KEYS, SoundingScreen
from tui.widgets.bars import Badge, Key

_SPEEDS = (0.5, 1, 2, 4, 8, 16, 32, 64, 128, math.inf)


class ReplayScreen(SoundingScreen):
    KEYS: ClassVar = (
        Key("Space", "pause", N_("Pause")),
        Key("Left", "step(-1)", N_("Back")),
        Key("Right", "step(1)", N_("Step")),
        Key("+", "speed(1)", N_("Faster")),
        *VIEW_KEYS,
        Key("-", "speed(-1)", N_("Slower")),
        *COMMON,
        Key("q", "leave", N_("Close")),
    )
    UNLISTED: ClassVar = (
        *SoundingScreen.UNLISTED,
        Key("PgUp", "segment(-1)", N_("Segment back")),
        Key("PgDn", "segment(1)", N_("Segment on")),
        Key("Home", "seek(0)", N_("To the start")),
        Key("End", "seek(1)", N_("To the end")),
    )
    feed: Replay

    def tick(self) -> None:
        self.feed.tick()
        self.update()

    def link_badge(self, snapshot: Snapshot, stale: bool) -> Badge:
        feed = self.feed
        pace = (
            _("END")
            if feed.position == feed.length
            else _("PAUSED")
            if feed.paused
            else "max"
            if math.isinf(feed.speed)
            else f"x{feed.speed:g}"
        )
        return Badge(f"{_('REPLAY')} {pace} {feed.position}/{feed.length}", "accent")

    def action_pause(self) -> None:
        feed = self.feed
        feed.tick()
        if feed.position == feed.length:
            feed.seek(0)
        feed.paused = not feed.paused
        self.update()

    def action_step(self, direction: int) -> None:
        self.feed.seek(self.feed.position + direction)
        self.update()

    def action_segment(self, direction: int) -> None:
        self.feed.step_segment(direction)
        self.update()

    def action_seek(self, share: int) -> None:
        self.feed.seek(share * self.feed.length)
        self.update()

    def action_speed(self, direction: int) -> None:
        now = self.feed.speed
        self.feed.speed = next(
            (speed for speed in _SPEEDS[::direction] if (speed > now if direction > 0 else speed < now)), now
        )
        self.update()
