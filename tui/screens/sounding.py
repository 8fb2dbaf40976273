"""The screen that shows a sounding grow, for acquisition and replay alike."""

import gc
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message

from daq.assessment.analysis import Result
from daq.assessment.bands import Uncertainty
from daq.assessment.notices import notices
from daq.live import alerts
from daq.live.feed import Feed, Link, Snapshot
from daq.status import State
from daq.words import phrases
from daq.words.i18n import N_, _, language
from estimators.liquefaction.standards import STANDARDS
from tui.screens import dialogs, point_forms
from tui.screens._guidance import Guidance
from tui.screens.base import KeyedScreen
from tui.text import history
from tui.widgets.bars import Badge, Banner, Key, TitleBar
from tui.widgets.depth_chart import DepthChart
from tui.widgets.energy_chart import EnergyChart
from tui.widgets.gauges import Gauges, Readings
from tui.widgets.slice_table import SliceTable
from tui.widgets.sws_table import SwsTable
from tui.widgets.verdict import Answer, Verdict

STATES = {
    State.IDLE: N_("IDLE"),
    State.LOAD: N_("LOADING"),
    State.RUNOUT: N_("RUN-OUT"),
    State.FRICTION: N_("FRICTION"),
    State.PAUSED: N_("ROD CHANGE"),
    State.FINISHED: N_("FINISHED"),
    State.FAULT: N_("FAULT"),
}
VIEW_KEYS = (
    Key("w", "water", N_("Water")),
    Key("m", "motion", N_("Motion")),
    Key("t", "table", N_("Figures")),
    Key("i", "details", N_("Details")),
)
_TICK_S, _AFTER_PAINT_S = 0.2, 0.02
_VIEWS = ("answer", "figures", "table")
_EXPECTED = ("water_table_assumed",)  # the screen says these already
_STILL_TO_COME = ("interrupted", "short", "fc_estimated")


class SoundingScreen(KeyedScreen):
    """Reads the feed's latest snapshot and never waits for it, so a slow screen cannot slow the rig."""

    UNLISTED: ClassVar[Sequence[Key]] = (
        Key("c", "standard", N_("Standard")),
        Key("Up", "rows(-1)", N_("Scroll up")),
        Key("Down", "rows(1)", N_("Scroll down")),
    )
    EXPLANATIONS: ClassVar[Sequence[str]] = (
        N_(
            "Soil: ::: is sand, === clay and ??? unknown; xxx was not measured. WL is the water table, "
            "and WL? an assumed one. > is the tip of the rod and * a note."
        ),
        N_(
            "FL is the safety factor against liquefaction. A bar to the left of 1, marked !, "
            "liquefies. A value in brackets is FL at worst, of ground in doubt. A value marked ? is provisional until "
            "its segment closes."
        ),
        N_(
            "PL adds up the liquefying ground to 10 m: 0 is very low, to 5 low, to 15 high, and above that "
            "very high. 'At worst' adds the ground in doubt, and all that is not yet measured."
        ),
        N_(
            "The 10-90 % band shows how far errors in N, Fc and the water table could move FL and PL, and the "
            "percentages are the chance of each rank. It covers the measured ground only, and is a sensitivity "
            "band, from assumed errors, unless the coefficients are calibrated."
        ),
        N_(
            "The energy chart adds up the load steps of the last segment. The dotted line "
            "carries it on to 25 cm, which gives E0.25SL, and from that N."
        ),
    )

    class Changed(Message):
        """The feed has news."""

    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self.feed = feed
        self._title, self._banner, self._chart, self._gauges = TitleBar(), Banner(), DepthChart(), Gauges()
        self._verdict, self._energy, self._table = Verdict(), EnergyChart(), SliceTable()
        self._sheet = SwsTable() if feed.snapshot.result.sounding.kind == "sws" else None
        self.set_class(self._sheet is not None, "sws")
        self._shown: tuple[Result, str, str] | None = None
        self._answer, self._guidance, self._view = Answer(), Guidance(feed), _VIEWS[0]
        self._judged, self._warned, self._catching_up = feed.snapshot.result, False, False
        self._trials: Uncertainty | None = None
        self._told_at = 0.0
        self.add_class(self._view)

    def compose(self) -> ComposeResult:
        yield self._title
        yield self._banner
        with Horizontal(id="body"):
            if self._sheet is not None:
                yield self._sheet
            yield self._chart
            with Vertical(id="side"):
                yield from (self._gauges, self._answer, self._verdict, self._energy, self._table)
        yield self.key_bar()

    def on_mount(self) -> None:
        self.feed.listener = self.feed._gauge_listener = lambda: self.post_message(self.Changed())
        self.set_interval(_TICK_S, self.tick)
        self.update()

    def on_unmount(self) -> None:
        self.feed.listener = self.feed._gauge_listener = None

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width >= 140 and event.size.height >= 38, "large")

    def on_sounding_screen_changed(self) -> None:
        self._told_at = time.monotonic()
        self.update()

    def tick(self) -> None:
        """For a feed that is held up, and so does not say when to draw."""
        if time.monotonic() > self._told_at + 1.5 * _TICK_S:
            self.update()

    def redraw(self) -> None:
        self.update()
        super().redraw()

    def update(self) -> None:
        """Hand each widget its part of the snapshot. Only those whose part has changed draw again."""
        snapshot = self.feed.snapshot
        result, rig, stale = snapshot.result, snapshot.rig, snapshot.is_stale(time.monotonic())
        if (result, language(), self._view) != self._shown:
            self._shown = result, language(), self._view
            if snapshot.link != Link.LIVE or len(result.sounding.records) == len(self._judged.sounding.records):
                self._judged = result
            self._show(result)
        if not self._catching_up and (result is not self._judged or self._guidance.stale):
            self._catching_up = True
            self.set_timer(_AFTER_PAINT_S, self._catch_up)
            if result is not self._judged:
                return
        depth = result.sounding.start_depth_m + rig.depth_m if rig else result.depth_m
        readings = Readings(f"{depth:.2f}")
        if rig:
            readings = Readings(readings.depth, f"{rig.load_n:.0f}", rig.load_step, f"{rig.torque_nm:.1f}", stale)
        badges = [Badge(_("SYNTHETIC"), "fines")] * result.sounding.synthetic
        states = STATES
        if self._sheet is not None:
            self._sheet.show((result, self.marked_row()))
            readings = readings._replace(torque="", half_turns=f"{rig.half_turns:.0f}" if rig else "-")
            badges, states = [Badge("SWS", "accent"), *badges], STATES | {State.RUNOUT: N_("TURNING")}
        self._gauges.show(readings)
        if rig and not stale:
            badges.append(Badge(_(states[rig.state]), "bad" if rig.state == State.FAULT else "text"))
        self._title.show((result.sounding.label, (*badges, self.link_badge(snapshot, stale))))
        self._banner.show(self.urgent(snapshot, stale) or Badge(""))

    def _show(self, result: Result) -> None:
        """What is not in view is not drawn."""
        self._chart.show((result, self._trials and self._trials.band))
        if self._view == "answer":
            self._answer.show((result, self._judged, self._guidance.note, self._warned))
        else:
            self._verdict.show((result, self._trials))
            self._energy.show(result)
            self._table.follow(result)

    def _catch_up(self) -> None:
        """A record's FL and PL are painted first. Its verdict and the gauges take as long again, and follow."""
        self._catching_up, self._judged = False, self.feed.snapshot.result
        if self._guidance.stale:
            self._renew()
        else:
            self._show(self._judged)
            gc.collect(0)
        self.update()

    def _renew(self) -> None:
        """These take longer than all else, so they are done once a segment."""
        self._judged = result = self.feed.snapshot.result
        self._guidance.renew()
        self._trials = Uncertainty(result) if len(result.profile) and self._view != "answer" else None
        expected = _EXPECTED + _STILL_TO_COME * (result.sounding.status == "open")
        self._warned = any(notice.code not in expected for notice in notices(result))
        self._show(result)
        gc.collect(1)

    def marked_row(self) -> int | None:
        """The row of an SWS sheet that keys would write on."""
        return None

    def link_badge(self, snapshot: Snapshot, stale: bool) -> Badge:
        """Where the data is coming from."""
        raise NotImplementedError

    def urgent(self, snapshot: Snapshot, stale: bool) -> Badge | None:
        """What should take the banner from the result's warnings."""
        return None

    def action_water(self) -> None:
        self.app.push_screen(point_forms.water(self.feed.snapshot.result, self.feed.set_water_table))

    def action_motion(self) -> None:
        motion = self.feed.snapshot.result.method.motion
        fields = [
            dialogs.quantity("amax_gal", _("Acceleration, gal"), motion.amax_gal, True),
            dialogs.quantity("magnitude", _("Magnitude"), motion.magnitude, True),
        ]
        hint = _("150 to 200 gal for the damage limit; 350 gal for the ultimate limit.")
        self.app.push_screen(dialogs.Form(_("Design motion"), fields, self._change_options, hint))

    def action_standard(self) -> None:
        choices = [(phrases.say(phrases.STANDARDS, name), {"standard": name, "motion_type": 1}) for name in STANDARDS]
        label, jra = choices[place := list(STANDARDS).index("jra2017")]
        choices.insert(place + 1, (f"{label}, {_('type {number}', number='II')}", {**jra, "motion_type": 2}))
        self.app.push_screen(dialogs.Menu(_("Standard"), choices), self._change_options)

    def _change_options(self, changes: dict[str, Any] | None) -> None:
        self.feed.set_options(replace(self.feed.options, **changes or {}))

    def action_table(self) -> None:
        self.remove_class(self._view)
        self._view = _VIEWS[(_VIEWS.index(self._view) + 1) % len(_VIEWS)]
        self.add_class(self._view)
        self._renew()

    def action_rows(self, rows: int) -> None:
        if self._view != "answer":
            self._table.move(rows)

    def action_details(self) -> None:
        snapshot = self.feed.snapshot
        moves = [alert.message for alert in snapshot.alerts if alert.code in alerts._MOVES]
        self.app.push_screen(
            dialogs.Page(
                snapshot.result.sounding.label,
                [*filter(None, [snapshot.alarm, snapshot.detail, *moves[-1:]]), *history.lines(snapshot.result)],
            )
        )
