"""The lot that the home screen shows, and how it is read again."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from daq import settings
from daq.assessment.analysis import Result, evaluate_many
from daq.errors import SdsError
from daq.sounding import ASSUMED_WATER_TABLE_M
from daq.store import Store
from daq.store.sites import Particulars
from daq.transfer import _nearby
from daq.transfer.lookup import Lot
from daq.words.i18n import _
from screening import lots
from screening.site import house
from screening.verdict import _reading
from screening.words import _visit_text
from tui import memory
from tui.screens import choosers, dialogs
from tui.screens._home import _importing
from tui.screens.base import KeyedScreen
from tui.widgets.bars import Badge, Banner, TitleBar
from tui.widgets.points import LotVerdict, PointList


class LotScreen(KeyedScreen):
    def __init__(self, database: Path) -> None:
        super().__init__()
        self.database, self.lot, self.cursor = database, memory.recall("lot"), 0
        self.port, self.profile = memory.recall("port"), memory.recall("profile") or "reference"
        self.options = settings.options().assuming_water(ASSUMED_WATER_TABLE_M)
        self.results: tuple[Result, ...] = ()
        self.site = Particulars()
        self._title, self._banner, self._points = TitleBar(), Banner(), PointList()
        self._news, self._summary = Badge(""), LotVerdict()
        self._said, self.house = Badge(""), house.ASSUMED
        self.verdict: lots.Verdict | None = None
        self.checklist: list[_visit_text.Item] = []
        self._worst: dict[Result, int] = {}
        with self._store() as store:  # a foreign or newer file is refused before the screen opens
            if self.lot not in (names := store.lots()):
                self.lot = names[-1] if names else ""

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

    def saved(self, what: str, doubts: Sequence[str] = ()) -> None:
        """Say so until the next key."""
        self._said = Badge(" ".join([_("Saved: {what}.", what=what), *doubts]), "warn!" if doubts else "good")
        self.reload()

    def on_key(self) -> None:
        self._said = Badge("")
        self._banner.show(self._news)

    def reload(self, select: str | None = None) -> None:
        """Read the lot again, and put the cursor on the sounding with the uid ``select``."""
        with self._reporting(), self._store() as store:
            soundings, self.site, self.verdict = store.soundings(lot=self.lot), store.site(self.lot), None
            self.results = tuple(_reading.each_alone(evaluate_many(soundings, self.options)))
            if self.lot and soundings:  # those outside any lot share no ground
                lot = Lot(self.lot, soundings, site=self.site, nearby=_nearby.borings(store, soundings))
                self.verdict = lots._judged(lot, self.results)
                self.results = tuple(point.result for point in self.verdict.points)
            self.house = house._of_lot(Lot(self.lot, [], site=self.site), house.ASSUMED)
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
        self._banner.show(self._news if self._news.text else self._said)
        self.checklist = _visit_text.checklist(self.verdict, self.site) if self.lot else []
        self._summary.show((self.verdict, self.checklist))
        self._points.show((self.results, self.cursor, self._worst))
        super().redraw()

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
