"""From the list of points to files, and back."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from daq.formats.reader import Hints
from daq.formats.sheets import mapping
from daq.store import Store
from daq.transfer import backup, exporting, importing
from daq.words import quantities
from daq.words.i18n import _
from tui import memory
from tui.screens import choosers, dialogs
from tui.screens._home import _importing
from tui.screens._home.lot import LotScreen


class FileActions(LotScreen):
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
