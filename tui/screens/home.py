"""The home screen: a lot, its points, and everything that a day on site needs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import ComposeResult

from daq import settings
from daq.assessment.analysis import Result, evaluate_many
from daq.disk import folders, locks
from daq.errors import SdsError
from daq.formats.reader import Hints
from daq.formats.sheets import mapping
from daq.live.acquisition import Acquisition
from daq.live.replay import Replay
from daq.rig import description, probe
from daq.sounding import ASSUMED_WATER_TABLE_M, Entry, Kind, Sounding
from daq.store import Store
from daq.store.sites import Particulars
from daq.transfer import _nearby, backup, exporting, importing, site_entry
from daq.transfer.lookup import Lot
from daq.words import quantities
from daq.words.i18n import N_, _
from estimators.verdict.study import Step
from screening import _visit, lots
from screening.verdict import _live, _reading
from screening.words import verdict_text
from tui import memory
from tui.screens import _importing, _undoing, choosers, dialogs, point_forms, site_form
from tui.screens.acquire_sws import acquiring
from tui.screens.base import COMMON, KeyedScreen, forget_closed_screens
from tui.screens.compare import CompareScreen
from tui.screens.replay import ReplayScreen
from tui.text import documents, history, printing
from tui.widgets.bars import Badge, Banner, Key, TitleBar
from tui.widgets.points import LotVerdict, PointList


class HomeScreen(KeyedScreen):
    KEYS: ClassVar = (
        Key("n", "next_point", N_("Next point")),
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
    UNLISTED: ClassVar = (Key("Up", "move(-1)", N_("Point above")), Key("Down", "move(1)", N_("Point below")))
    EXPLANATIONS: ClassVar = (
        N_(
            "Choose the lot (l) and the port (p) once. For each point press n, then "
            "start the rig. Every record is saved as it arrives."
        ),
        N_("When the rod is out, measure the water level and enter it with e. Until then it is assumed, and marked ?."),
        N_(
            "Ranks run from A (little damage likely) through B1, B2 and B3 to C (marked "
            "damage likely). B3-C means B3 as measured, and C at worst."
        ),
        N_("The lot's verdict is under its points. Press d to read it whole, and r to write its report as a PDF."),
        N_("Press a for the site: its address, landform, fill, retaining walls and photographs."),
        N_("At the end of the day press c to copy everything to a USB stick."),
    )

    def __init__(self, database: Path) -> None:
        super().__init__()
        self.database, self.lot, self.cursor = database, memory.recall("lot"), 0
        self.port, self.profile = memory.recall("port"), memory.recall("profile") or "reference"
        self.options = settings.options().assuming_water(ASSUMED_WATER_TABLE_M)
        self.results: tuple[Result, ...] = ()
        self.site = Particulars()
        self.acquisition: Acquisition | None = None
        self._whereabouts_told = ""
        self._title, self._banner, self._points = TitleBar(), Banner(), PointList()
        self._news, self._summary = Badge(""), LotVerdict()
        self.verdict: lots.Verdict | None = None
        self._worst: dict[Result, int] = {}
        with self._store() as store:  # a foreign or newer file is refused before the screen opens
            if self.lot not in (names := store.lots()):
                self.lot = names[-1] if names else ""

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

    def _store(self) -> Store:
        return Store(self.database, create=False, wait_s=1)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except SdsError as error:
            self.app.push_screen(dialogs.Page(_("That did not work"), [str(error)]))

    def in_background(self, title: str, work: Callable[[], Sequence[str] | _importing.Question]) -> None:
        """Do slow work off the screen's thread, then show the lines that it returns, or ask whether to go on."""

        def run() -> None:
            try:
                self.app.call_from_thread(finished, title, work())
            except SdsError as error:
                self.app.call_from_thread(finished, _("That did not work"), [str(error)])

        def finished(heading: str, found: Sequence[str] | _importing.Question) -> None:
            self._news = Badge("")
            self.reload()
            if isinstance(found, _importing.Question):
                self.app.push_screen(found.dialog(), lambda yes: self.in_background(title, found.then) if yes else None)
            else:
                self.app.push_screen(dialogs.Page(heading, found))

        if not self._news.text:
            self._news = Badge(f"{title}...", "accent!")
            self.redraw()
            self.run_worker(run, thread=True)

    def reload(self, select: str | None = None) -> None:
        """Read the lot again, and put the cursor on the sounding with the uid ``select``."""
        with self._reporting(), self._store() as store:
            soundings, self.site, self.verdict = store.soundings(lot=self.lot), store.site(self.lot), None
            self.results = tuple(_reading.each_alone(evaluate_many(soundings, self.options)))
            if self.lot and soundings:  # those outside any lot share no ground
                lot = Lot(self.lot, soundings, site=self.site, nearby=_nearby.borings(store, soundings))
                self.verdict = lots._judged(lot, self.results)
                self.results = tuple(point.result for point in self.verdict.points)
        self._worst = {result: result.judgement.worst.rank for result in self.results}
        uids = [result.sounding.uid for result in self.results]
        self.cursor = uids.index(select) if select in uids else self.cursor
        self.redraw()

    def redraw(self) -> None:
        self.cursor = max(min(self.cursor, len(self.results) - 1), 0)
        port = (
            Badge(f"{self.port[-28:]} {Path(self.profile).stem[:14]}", "accent")
            if self.port
            else Badge(_("no port"), "warn")
        )
        self._title.show((f"sds-daq  {_('Lot')}: {self.lot or '-'}", (port,)))
        self._banner.show(self._news)
        self._summary.show((self.verdict,))
        self._points.show((self.results, self.cursor, self._worst))
        super().redraw()

    def action_move(self, rows: int) -> None:
        self.action_choose(self.cursor + rows)

    def action_choose(self, index: int) -> None:
        self.cursor = index
        self.redraw()

    def action_lot(self, then: Callable[[], object] = str) -> None:
        def chosen(name: str) -> None:
            with self._reporting():
                if name != "/":
                    with Store(self.database, wait_s=1) as store:
                        store.add_lot(name)
                self.lot, self.cursor = "" if name == "/" else name, 0
                memory.remember(lot=self.lot)
                self.reload()
                then()

        with self._reporting(), self._store() as store:
            choosers.lot(self.app, [""] * bool(store.headers(lot="")) + store.lots(), chosen)

    def action_port(self, then: Callable[[], object] = str) -> None:
        def chosen(port: str, rig: str) -> None:
            self.port, self.profile = port, rig
            memory.remember(port=port, profile=rig)
            self.redraw()
            then()

        choosers.port(self.app, lambda port: choosers.rig_profile(self.app, partial(chosen, port)))

    def action_check_link(self) -> None:
        if not self.port:
            return self.action_port(self.action_check_link)
        self.in_background(
            _("Check link"),
            lambda: printing.probe_lines(self.port, probe.probe(self.port, description.load(self.profile).profile)),
        )

    def action_next_point(self) -> None:
        if not self.lot:
            return self.action_lot(self.action_next_point)
        if not self.port:
            return self.action_port(self.action_next_point)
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
            plan = Sounding(point_forms.next_name(names), kind, operator=memory.recall("operator"))
            target_m = (self.acquisition.limits if self.acquisition else settings.limits()).target_depth_m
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

    def _amend(self, *tests: Entry, **changes: Any) -> None:
        with self._store() as store:
            store.amend(self.results[self.cursor].sounding, *tests, **changes)
        self.reload()

    def action_correct(self) -> None:
        if self.results:
            self.app.push_screen(
                point_forms.correction(self.results[self.cursor].sounding, lambda changes: self._amend(**changes))
            )

    def _sample(self) -> Step | None:
        """The one that the lot's verdict asks for, at this point if it does."""
        asked = (
            sorted(_visit.samples(self.verdict._choice), key=lambda each: each[0] != self.cursor)
            if self.verdict
            else []
        )
        return asked[0][1] if asked else None

    def action_undo(self) -> None:
        def chosen(undo: Callable[[Store], object] | None) -> None:
            if undo:
                with self._reporting(), self._store() as store:
                    undo(store)
                self.reload()

        with self._reporting(), self._store() as store:
            choices = _undoing.choices(store, self.lot)
            self.app.push_screen(
                dialogs.Menu(_("Undo which entry?"), choices)
                if choices
                else dialogs.Page(_("Undo"), [_("There is nothing to undo.")]),
                chosen,
            )

    def action_lab_fines(self) -> None:
        if self.results:
            self.app.push_screen(point_forms.lab_fines(self._amend, self._sample()))

    def action_soil(self) -> None:
        if self.results:
            point_forms.ask_soil(self.app, self.results[self.cursor], self._amend, self._sample())

    def action_site(self) -> None:
        def accept(values: Mapping[str, Any], add: Sequence[Path], remove: Sequence[int]) -> None:
            if values or add or remove:
                with self._store() as store:
                    site_entry.change(store, self.lot, values, add, remove)
                self.reload()

        if not self.lot:
            return self.action_lot(lambda: self.action_site() if self.lot else None)
        with self._reporting(), self._store() as store:
            self.app.push_screen(site_form.form(store.site(self.lot), accept))

    def action_copy(self) -> None:
        def chosen(folder: str) -> None:
            memory.remember(folder=folder)
            self.in_background(
                _("USB copy"),
                lambda: [
                    backup.copy_to(self.database, Path(folder)).message,
                    _("Eject the stick before you pull it out."),
                ],
            )

        choosers.folder(self.app, chosen)

    def action_import(self) -> None:
        def look(values: dict[str, Any]) -> list[str] | _importing.Question:
            hints = Hints(mapping.load(values["mapping"]) if values["mapping"] else None)
            lines = _importing.doubts(values["path"], hints, min(self.size.width, 100) - 7)
            return _importing.Question(lines, partial(work, values, hints)) if lines else work(values, hints)

        def work(values: dict[str, Any], hints: Hints) -> list[str]:
            with Store(self.database) as store:
                done = importing.import_files(store, importing.discover([values["path"]]), hints, values["lot"])
                outcomes = [outcome for each in done for outcome in each]
            self.lot = next((outcome.lot or "" for outcome in outcomes if outcome.name), self.lot)
            said = [each.message for each in outcomes if each.message and each.status != "skipped"]
            return [importing.tally(outcomes), *(f"! {text}" for text in (*said, *importing._passed_over(outcomes)))]

        fields = [
            dialogs.path("path", _("File or folder"), "", True),
            dialogs.Field("lot", _("Lot"), self.lot, quantities.clean_name),
            dialogs.path("mapping", _("Mapping file"), ""),
        ]
        form = dialogs.Form(
            _("Import"), fields, hint=_("A sheet, XML, a ZIP or a database. With no lot, each file keeps its own.")
        )
        self.app.push_screen(
            form, lambda values: self.in_background(_("Import"), partial(look, values)) if values else None
        )

    def _write_file(self, title: str, name: str, hint: str, write: Callable[[Path], object]) -> None:
        def work(path: Path) -> list[str]:
            write(path)
            memory.remember(output=str(path.absolute().parent))
            return [_("Wrote {file}.", file=path.absolute())]

        folder = Path(memory.recall("output") or Path.cwd())
        form = dialogs.Form(
            title, [dialogs.path("path", _("File"), str(folder / backup.file_name(name)), True)], hint=hint
        )
        self.app.push_screen(
            form, lambda values: self.in_background(title, partial(work, values["path"])) if values else None
        )

    def action_export(self) -> None:
        if self.results:
            sounding = self.results[self.cursor].sounding
            hint = _("File to write: .csv, .tsv, .xlsx or .json.")
            self._write_file(_("Export"), f"{sounding.label[:50]}.csv", hint, partial(exporting.write_raw, sounding))

    def _chosen_verdict(self) -> lots.Verdict:
        result = self.results[self.cursor]
        return self.verdict or lots.judge(result.sounding.name, [result])

    def action_verdict(self) -> None:
        if self.results:
            text = documents.lines(verdict_text.blocks(self._chosen_verdict()), min(self.size.width, 100) - 7)
            self.app.push_screen(dialogs.Page(_("Verdict"), text))

    def action_report(self) -> None:
        """With no questions: in the user's documents, under a name not yet taken."""

        def work(verdict: lots.Verdict) -> list[str]:
            from screening import report

            if verdict.lot.site.photos:
                with self._store() as store:
                    site = site_entry.written_out(store, verdict.lot.site)
                verdict = lots._judged(verdict.lot._replace(site=site), [point.result for point in verdict.points])
            path = backup.free_path(folders.reports_folder(), f"{verdict.lot.name[:40]} {date.today()}", ".pdf")
            warnings = report.write(verdict, path, settings.load().get("company", ""))
            return [_("Wrote {file}.", file=path), *(f"! {warning}" for warning in warnings)]

        if self.results:
            self.in_background(_("Report"), partial(work, self._chosen_verdict()))
