"""From the list of points to files, and back."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from daq import settings
from daq.formats.reader import Hints
from daq.formats.sheets import mapping
from daq.store import Store
from daq.transfer import backup, exporting, importing, site_entry
from daq.words import quantities
from daq.words.i18n import _
from screening import lots
from screening.words import verdict_text
from tui import memory
from tui.screens import choosers, dialogs
from tui.screens._home import _importing
from tui.screens._home.lot import LotScreen
from tui.text import documents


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
            path = backup._report_path(verdict.lot.name)
            warnings = report.write(verdict, path, settings.load().get("company", ""))
            return [_("Wrote {file}.", file=path), *(f"! {warning}" for warning in warnings)]

        if self.results:
            self.in_background(_("Report"), partial(work, self._chosen_verdict()))
