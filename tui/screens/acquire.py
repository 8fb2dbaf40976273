"""The sounding screen, on a rig."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from daq.errors import SdsError
from daq.live import alerts
from daq.live.acquisition import Acquisition
from daq.live.feed import Link, Snapshot
from daq.sounding import SoilSeen
from daq.words import phrases
from daq.words.i18n import N_, _
from tui.screens import dialogs, point_forms
from tui.screens.base import COMMON
from tui.screens.sounding import VIEW_KEYS, SoundingScreen
from tui.text import history
from tui.widgets.bars import Badge, Key

_RING_AGAIN_S = 5.0
_CHECK_STORED_S = 0.5
_PASSING = ("link_lost", "storage")  # shown for as long as they last, and no longer
_QUIET = ("grade_settled",)  # the instruction says when to stop, and this would seem to contradict it
_ENTRY_KEYS = (Key("y", "soil", N_("Sample")), Key("u", "undo", N_("Undo")))
_RIG_KEYS = (
    Key("0", "note('obstacle')", N_("Obstacle")),
    Key("l", "rise('lift')", phrases._RISES["lift"]),
    Key("p", "rise('rod')", phrases._RISES["rod"]),
    Key("Space", "acknowledge", N_("Clear alert")),
)


class AcquireScreen(SoundingScreen):
    """Leaving waits for the loop to store what it has."""

    KEYS: ClassVar[Sequence[Key]] = (
        Key("7", "note('sandy')", phrases.SWS_WORDS["シャリ"]),
        Key("8", "note('gravel')", phrases.SWS_WORDS["ジャリ"]),
        Key("9", "note('grinding')", phrases.SWS_WORDS["ガリ"]),
        *_ENTRY_KEYS,
        VIEW_KEYS[0],
        Key("e", "end", N_("End")),
        *VIEW_KEYS[1:],
        Key("n", "write_note", N_("Note")),
        *COMMON,
        Key("q", "leave", N_("Close")),
    )
    UNLISTED: ClassVar = (*SoundingScreen.UNLISTED, *_RIG_KEYS)
    feed: Acquisition

    def __init__(self, feed: Acquisition) -> None:
        super().__init__(feed)
        self._rung = self._cleared = 0
        self._rung_at, self._leaving, self._ended = 0.0, False, False
        self._flash = (0.0, Badge(""))

    def on_mount(self) -> None:
        self.set_interval(_CHECK_STORED_S, self.feed._check_stored)

    def update(self) -> None:
        snapshot, now = self.feed.snapshot, time.monotonic()
        ended = snapshot.link == Link.ENDED
        fresh = any(alert.code not in _QUIET for alert in snapshot.alerts[self._rung :]) or (
            ended and not self._ended and not self._leaving
        )
        lasting = snapshot.alarm or (
            snapshot.is_stale(now) and any(alert.code == "link_lost" for alert in snapshot.alerts[self._cleared :])
        )
        if fresh or (lasting and now - self._rung_at > _RING_AGAIN_S):
            self.app.bell()
            self._rung_at = now
        self._rung, self._ended = len(snapshot.alerts), ended
        super().update()
        if ended and self._leaving and self.is_active:
            self._leaving = False
            if self.feed.error is None or len(self.app.screen_stack) <= 2:  # an error must be read before it is left
                super().action_leave()

    def link_badge(self, snapshot: Snapshot, stale: bool) -> Badge:
        if stale:
            return Badge(_("NO SIGNAL {seconds:.0f} s", seconds=time.monotonic() - (snapshot.heard_at or 0)), "bad")
        if snapshot.link == Link.ENDED:
            done = snapshot.result.status == "complete"
            return Badge(_("SAVED") if done else _("STOPPED"), "good" if done else "bad")
        return Badge(_("CONNECTING"), "warn") if snapshot.link == Link.CONNECTING else Badge(_("LINK OK"), "good")

    def urgent(self, snapshot: Snapshot, stale: bool) -> Badge | None:
        if snapshot.link == Link.ENDED and snapshot.detail:
            return Badge(snapshot.detail, "bad!")
        if snapshot.alarm:
            return Badge(f"{_('Records cannot be saved. Do not close the app.')} {snapshot.alarm}", "bad!")
        if time.monotonic() < self._flash[0]:
            return self._flash[1]
        if stale:
            return Badge(_("Link lost. Check the cable; reconnecting by itself."), "bad!")
        news = snapshot.alerts[self._cleared :]
        moves = [alert for alert in news if alert.code in alerts._MOVES]
        if moves and (moves[-1] is news[-1] or snapshot.link == Link.ENDED):  # a later alert may call for a stop
            short = moves[-1]._replace(text=Path(moves[-1].text).name)  # the details have the whole path
            return Badge(f"{short.message} [Space]", "bad!")
        if snapshot.link == Link.ENDED:
            return None
        if self._leaving:
            return Badge(_("Saving the last records..."), "warn")
        if waiting := [alert for alert in news if alert.code not in _PASSING + _QUIET]:
            alert = waiting[-1]
            more = f" (+{len(waiting) - 1})" if len(waiting) > 1 else ""
            return Badge(f"{alert.depth_m:.2f} m {alert.message}{more} [Space]", "warn!")
        if snapshot.link != Link.LIVE:
            usual = (
                _("Connected. Waiting for the rig to start.")
                if snapshot.link == Link.WAITING
                else _("Connecting to {port}...", port=self.feed.port)
            )
            return Badge(snapshot.detail or usual, "warn")
        return None

    def action_acknowledge(self) -> None:
        self._cleared = len(self.feed.snapshot.alerts)
        self.update()

    def action_note(self, subject: str, text: str = "") -> None:
        try:
            self.feed.note(subject, text)
            badge = Badge(_("Noted: {note}", note=text or phrases.say(phrases.NOTES, subject)), "good")
        except SdsError as error:
            badge = Badge(str(error), "bad!")
        self.flash(badge)

    def action_undo(self) -> None:
        try:
            events = self.feed._undo()
        except SdsError as error:
            return self.flash(Badge(str(error), "bad!"))
        words = _("Undone: {entry}", entry=history.entry(events)) if events else _("There is nothing to undo.")
        self.flash(Badge(words, "good" if events else "warn"))

    def action_rise(self, word: str) -> None:
        try:
            self.feed._say_of_rise(word)
        except SdsError as error:
            return self.flash(Badge(str(error), "bad!"))
        self.flash(Badge(_("Noted: {note}", note=phrases.say(phrases._RISES, word)), "good"))

    def flash(self, badge: Badge) -> None:
        """Answer a key in the banner, for a moment."""
        self._flash = (time.monotonic() + 2, badge)
        self.update()

    def action_write_note(self) -> None:
        field = dialogs.Field("text", _("Note"), required=True)
        self.app.push_screen(
            dialogs.Form(
                _("Note at the present depth"), [field], lambda values: self.action_note("text", values["text"])
            )
        )

    def action_soil(self) -> None:
        point_forms.ask_soil(self.app, self.feed.snapshot.result, self._enter_soil, self._guidance.sample)

    def _enter_soil(self, seen: SoilSeen) -> None:
        self.feed.enter(seen)  # if this fails, the form stays open and says why
        words = f"{phrases.depth_ranges([seen[:2]])} {phrases.say(phrases.SOILS, seen.soil)}"
        self._flash = (time.monotonic() + 2, Badge(_("Noted: {note}", note=words), "good"))

    def action_end(self) -> None:
        if self.feed.snapshot.link != Link.ENDED:
            reasons = [(_(label), code) for code, label in phrases.END_REASONS.items() if code != "new_sounding"]
            menu = dialogs.Menu(
                _("End the sounding: why?"), reasons, _("This does not stop the rig. Stop it at its own controls.")
            )
            self.app.push_screen(menu, self._end)

    def _end(self, reason: str | None) -> None:
        depth, target = self.feed.snapshot.result.depth_m, self.feed.limits.target_depth_m
        if reason == "target_depth" and depth < target - 0.5 and not self._guidance.may_stop:
            title = _("The rod is at {depth:.2f} m, and the target is {target:g} m", depth=depth, target=target)
            menu = dialogs.Menu(title, [(_("Keep recording"), False), (_("End it here"), True)])
            self.app.push_screen(menu, lambda sure: self.feed.end(reason) if sure else None)
        elif reason:
            self.feed.end(reason)

    def action_leave(self) -> None:
        snapshot = self.feed.snapshot
        if snapshot.link == Link.ENDED:
            super().action_leave()
        elif snapshot.link != Link.LIVE:
            self._leave(True)
        else:
            choices = [(_("Keep recording"), False), (_("Leave; it can be resumed"), True)]
            self.app.push_screen(dialogs.Menu(_("The sounding has not finished"), choices), self._leave)

    def _leave(self, confirmed: bool | None) -> None:
        if confirmed:
            self._leaving = True
            self.feed.stop()
