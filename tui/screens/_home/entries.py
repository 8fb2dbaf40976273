"""What is entered on the list of points."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from daq.sounding import Entry
from daq.store import Store
from daq.transfer import _finding, site_entry
from daq.words.i18n import _
from estimators.verdict.study import Step
from screening import _visit
from tui.screens import dialogs, point_forms, site_form
from tui.screens._home import _undoing
from tui.screens._home.lot import LotScreen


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
                self.saved(_("Site"), _finding.words(getattr(add, "passed", ())))

        if not self.lot:
            return self.action_lot(lambda: self.action_site() if self.lot else None)
        with self._reporting(), self._store() as store:
            self.app.push_screen(site_form.form(store.site(self.lot), accept))
