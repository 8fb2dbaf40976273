"""The home screen: a lot, its points, and everything that a day on site needs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import ComposeResult

from daq import settings
from daq.disk import locks
from daq.errors import SdsError
from daq.live.acquisition import Acquisition
from daq.live.replay import Replay
from daq.rig import description, probe
from daq.sounding import Kind, Sounding
from daq.words.i18n import N_, _
from screening import _visit
from screening.verdict import _live
from screening.words import _visit_text
from tui import memory
from tui.screens import choosers, dialogs, point_forms
from tui.screens._home import _lot_forms
from tui.screens._home._engineer import EngineerActions
from tui.screens._home.entries import EntryActions
from tui.screens._home.files import FileActions
from tui.screens.acquire_sws import acquiring
from tui.screens.base import COMMON, forget_closed_screens
from tui.screens.compare import CompareScreen
from tui.screens.replay import ReplayScreen
from tui.text import history, printing
from tui.widgets.bars import Key


class HomeScreen(EntryActions, FileActions, EngineerActions):
    KEYS: ClassVar = (
        Key("n", "next_point", N_("Next point")),
        Key("w", "water", N_("Water")),
        Key("Enter", "replay", N_("Replay")),
        Key("v", "compare", N_("Side by side")),
        Key("e", "correct", N_("Correct")),
        Key("d", "verdict", N_("Verdict")),
        Key("r", "report", N_("Report")),
        Key("c", "copy", N_("USB copy")),
        Key("u", "undo", N_("Undo")),
        Key("l", "lot", N_("Lot")),
        Key("p", "port", N_("Port")),
        Key("k", "check_link", N_("Check link")),
        Key("g", "resume", N_("Resume")),
        Key("i", "details", N_("Details")),
        Key("o", "import", N_("Import")),
        Key("x", "export", N_("Export")),
        Key("y", "soil", N_("Sample")),
        Key("f", "lab_fines", N_("Lab")),
        Key("a", "site", N_("Site")),
        *COMMON,
        Key("q", "leave", N_("Quit")),
    )
    UNLISTED: ClassVar = (
        Key("Up", "move(-1)", N_("Point above")),
        Key("Down", "move(1)", N_("Point below")),
        *(Key(str(i), f"item({code!r})", label) for i, (code, label) in enumerate(_visit_text._LABELS.items(), 1)),
    )
    EXPLANATIONS: ClassVar = (
        N_(
            "Choose the lot (l) and the port (p) once. For each point press n, then "
            "start the rig. Every record is saved as it arrives."
        ),
        N_("When the rod is out, measure the water level and enter it with w. Until then it is assumed, and marked ?."),
        N_(
            "Ranks run from A (little damage likely) through B1, B2 and B3 to C (marked "
            "damage likely). B3-C means B3 as measured, and C at worst."
        ),
        N_("Before the rig leaves, clear the checklist: each item's number opens its form, also once it is done."),
        N_(
            "The lot's verdict is under its points. Press d to read it whole and decide, and r to "
            "write its report as a PDF."
        ),
        N_("Press a for the site: its address, landform, fill, retaining walls and photographs."),
        N_("At the end of the day press c to copy everything to a USB stick."),
    )

    def __init__(self, database: Path) -> None:
        super().__init__(database)
        self.acquisition: Acquisition | None = None
        self._whereabouts_told = ""

    def compose(self) -> ComposeResult:
        yield from (self._title, self._banner, self._points, self._summary, self.key_bar())

    def on_mount(self) -> None:
        self.reload()
        if self._unfinished():
            self.call_later(self.action_resume)
        self.set_interval(0.5, self._check_last_point)

    def _check_last_point(self) -> None:
        """Its water level is often entered here, so it is guarded until the next point begins."""
        if not (acquisition := self.acquisition) or not self.is_active:
            return
        acquisition._check_stored()
        news = acquisition._whereabouts() or acquisition.snapshot.alarm
        if news and news != self._whereabouts_told:
            self._whereabouts_told = news
            self.app.bell()
            self.reload()
            hint = _("Or press o on the list of points, and give that file.") if acquisition._whereabouts() else ""
            self.app.push_screen(dialogs.Page(_("The database was lost"), [news, hint]))

    def finish(self) -> None:
        """Once the app has closed: let any acquisition store what it has."""
        if self.acquisition and not self.acquisition.wait(0):
            self.acquisition.stop()
            self.acquisition.wait()
            if self.acquisition.error:
                raise self.acquisition.error
        if self.acquisition:
            self.acquisition._check_stored()
            if (where := self.acquisition._whereabouts()) and where != self._whereabouts_told:
                printing.tell(where)

    def action_move(self, rows: int) -> None:
        self.action_choose(self.cursor + rows)

    def action_choose(self, index: int) -> None:
        self.cursor = index
        self.redraw()

    def action_port(self, then: Callable[[], object] = str) -> None:
        def chosen(port: str, rig: str) -> None:
            self.port, self.profile = port, rig
            memory.remember(port=port, profile=rig)
            self.redraw()
            then()

        choosers.port(self.app, lambda port: choosers.rig_profile(self.app, partial(chosen, port), port))

    def action_check_link(self) -> None:
        if not self.port:
            return self.action_port(self.action_check_link)
        self.in_background(
            _("Check link"),
            lambda: printing.probe_lines(self.port, probe.probe(self.port, description.load(self.profile).profile)),
        )

    def action_item(self, code: str) -> None:
        """Go to the point that an item of the checklist names, and open its form."""
        note = next((each.note for each in self.checklist if each.code == code), None)
        if note and note.points and code != "water":
            self.action_choose(note.points[0])
        if note and note.values.get("unfinished"):
            self.action_resume()
        elif note and note.points and code in ("depth", "obstruction"):

            def again() -> None:
                place = _lot_forms.inward(self.results[self.cursor].sounding, self.house)
                self.action_next_point(place, note.values.get("depth"))

            # A second try is known by its distance from the first.
            if code == "obstruction" and self.results[self.cursor].sounding.x_m is None:
                self.action_positions(again)
            else:
                again()
        else:
            forms = {
                "water": self.action_water,
                "positions": self.action_positions,
                "levels": self.action_levels,
                "sample": self.action_soil,
                "site": self.action_landform,
                "house": self.action_house,
            }
            forms.get(code, self.action_next_point)()

    def action_next_point(self, place: Mapping[str, Any] | None = None, depth_m: float | None = None) -> None:
        if not self.lot:
            return self.action_lot(self.action_next_point)
        if not self.port:
            return self.action_port(lambda: self.action_next_point(place, depth_m))
        names = [result.sounding.name for result in self.results]

        def start(values: dict[str, Any]) -> None:
            limits, plan = (
                settings.limits(target_depth_m=values.pop("target_depth_m")),
                Sounding(**values, lot=self.lot),
            )
            with self._store() as store:
                if store.headers(lot=plan.lot, name=plan.name):
                    raise SdsError(_("There is already a sounding named {name}; choose another name.", name=plan.label))
            rig = description.load(self.profile)
            self._start(Acquisition(self.database, self.port, plan, settings.options(), rig=rig, limits=limits))
            memory.remember(operator=plan.operator, test=plan.kind)

        with self._reporting():
            kind: Kind = "sws" if memory.recall("test") == "sws" else "sds"
            plan = Sounding(point_forms.next_name(names), kind, operator=memory.recall("operator"), **place or {})
            target_m = (self.acquisition.limits if self.acquisition else settings.limits()).target_depth_m
            target_m = max(target_m, min(depth_m or 0.0, _visit._RODS_M))
            self.app.push_screen(
                point_forms.new_point(plan, target_m, start), lambda values: self._watch() if values else None
            )

    def _start(self, acquisition: Acquisition) -> None:
        _live.follow(acquisition, self.database)
        self.acquisition = acquisition.start()

    def _watch(self) -> None:
        forget_closed_screens()
        if acquisition := self.acquisition:
            self.app.push_screen(acquiring(acquisition), lambda _none: self._watched(acquisition))

    def _watched(self, acquisition: Acquisition) -> None:
        if any(alert.code == "port_moved" for alert in acquisition.snapshot.alerts):
            self.port = acquisition.port
            memory.remember(port=self.port)
        self.reload(acquisition.snapshot.result.sounding.uid)

    def _unfinished(self) -> list[Sounding]:
        with self._reporting(), self._store() as store:
            return [
                s
                for s in reversed(store.headers(status="open"))
                if s.controller_id is not None and not locks.is_claimed(store.key(s))
            ]
        return []

    def action_resume(self) -> None:
        choices: list[tuple[str, Callable[[], None]]] = []
        for sounding in self._unfinished():
            choices.append((_("Resume {name}", name=sounding.label), partial(self._resume, sounding)))
            choices.append((_("Close {name} as interrupted", name=sounding.label), partial(self._abandon, sounding)))
        if not choices:
            self.app.push_screen(dialogs.Page(_("Resume"), [_("There is no unfinished sounding.")]))
            return
        hint = _("Its records are safe. Resume it if the rig is still on that point.")
        self.app.push_screen(
            dialogs.Menu(_("A sounding was left unfinished"), choices, hint), lambda act: act() if act else None
        )

    def _resume(self, sounding: Sounding) -> None:
        with self._reporting():
            plan, self.lot = Sounding(sounding.name, sounding.kind, lot=sounding.lot), sounding.lot
            port = self.port or sounding.port
            self._start(Acquisition(self.database, port, plan, settings.options(), limits=settings.limits()))
            self._watch()

    def _abandon(self, sounding: Sounding) -> None:
        with self._reporting(), self._store() as store, store.claim(sounding):
            store.save(
                replace(store.reload(sounding), status="interrupted", end_reason="abandoned").with_event(
                    "end", "abandoned"
                )
            )
        self.reload()

    def action_replay(self) -> None:
        if self.results:
            feed = Replay(self.results[self.cursor].sounding, self.options, 16.0)
            with self._reporting():
                _live.follow(feed, self.database)
            feed.seek(feed.length)
            self.app.push_screen(ReplayScreen(feed))

    def action_compare(self) -> None:
        if self.results:
            self.app.push_screen(CompareScreen(self.results))

    def action_details(self) -> None:
        if self.results:
            result = self.results[self.cursor]
            self.app.push_screen(dialogs.Page(result.sounding.label, history.lines(result)))
