"""What is entered on the list of points."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from daq.sounding import Entry
from daq.store import Store, sites
from daq.transfer import _finding, _house_file, site_entry
from daq.words.i18n import _
from estimators.verdict.study import Step
from screening import _visit
from screening.site import house
from tui.screens import dialogs, point_forms, site_form
from tui.screens._home import _lot_forms, _undoing
from tui.screens._home.lot import LotScreen
from tui.widgets.bars import Badge


class EntryActions(LotScreen):
    def _amend(self, *tests: Entry, **changes: Any) -> None:
        with self._store() as store:
            store.amend(self.results[self.cursor].sounding, *tests, **changes)
        self.saved(self.results[self.cursor].sounding.name)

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
        def chosen(choice: tuple[str, Callable[[Store], object]] | None) -> None:
            if choice:
                with self._reporting(), self._store() as store:
                    choice[1](store)
                    self._said = Badge(_("Undone: {entry}", entry=choice[0]), "good")
                self.reload()

        with self._reporting(), self._store() as store:
            choices = [(each[0], each) for each in _undoing.choices(store, self.lot)]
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

    def action_water(self) -> None:
        if self.results:
            self.app.push_screen(point_forms.water(self.results[self.cursor], lambda m: self._amend(water_table_m=m)))

    def _amend_each(self, what: str, changes: _lot_forms.Changes, readings: Mapping[str, str] | None = None) -> None:
        with self._store() as store, ExitStack() as claims:
            points = [each.sounding for each in self.results if each.sounding.uid in changes]
            for point in points:
                claims.enter_context(store.claim(point))
            with store.transaction():
                for point in map(store.reload, points):
                    point = point.with_event("levelled", text=readings[point.uid]) if readings else point
                    store.save(point.amended(**changes[point.uid]))
        self.saved(what)

    def action_positions(self, then: Callable[[], None] = lambda: None) -> None:
        """The corners are the house's, so its size comes first."""
        if self.results and self.house.assumed:
            self.action_house(partial(self.action_positions, then))
        elif self.results:
            points = [each.sounding for each in self.results]
            form = _lot_forms.positions(points, self.house, partial(self._amend_each, _("Positions")))
            self.app.push_screen(form, lambda values: then() if values else None)

    def action_levels(self) -> None:
        if points := [each.sounding for each in self.results]:
            self.app.push_screen(_lot_forms.levels(points, partial(self._amend_each, _("Levels"))))

    def action_house(self, then: Callable[[], None] = lambda: None) -> None:
        def accept(values: Mapping[str, object]) -> None:
            with self._store() as store, store.transaction():
                house._stored(text := _house_file.with_keys(store.site(self.lot).house or "", values), self.lot)
                store.add_site_entries(self.lot, sites.following(store.site_history(self.lot), {"house": text}))
            self.saved(_("The house"))

        if not self.lot:
            return self.action_lot(lambda: self.action_house(then) if self.lot else None)
        self.app.push_screen(_lot_forms.house(self.house, accept), lambda values: then() if values else None)

    def action_landform(self) -> None:
        def chosen(name: str | None) -> None:
            if name:
                with self._reporting():
                    with self._store() as store:
                        site_entry.change(store, self.lot, {"landform": name})
                    self.saved(name)

        if not self.lot:
            return self.action_lot(lambda: self.action_landform() if self.lot else None)
        hint = _("As on the landform map. Press a on the list for the rest of the site.")
        self.app.push_screen(
            dialogs.Menu(_("Landform"), [(_(each), _(each)) for each in _lot_forms.LANDFORMS], hint), chosen
        )

    def action_site(self) -> None:
        def accept(values: Mapping[str, Any], add: Sequence[Path], remove: Sequence[int]) -> None:
            if values or add or remove:
                with self._store() as store:
                    site_entry.change(store, self.lot, values, add, remove)
                self.saved(_("Site"), _finding.words(getattr(add, "passed", ())))

        if not self.lot:
            return self.action_lot(lambda: self.action_site() if self.lot else None)
        with self._reporting(), self._store() as store:
            self.app.push_screen(site_form.form(store.site(self.lot), accept))
