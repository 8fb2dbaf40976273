"""The engineer's part, from the page of a lot's verdict: decide, discuss, correct, and issue."""

from collections.abc import Callable
from functools import partial
from typing import Any

from daq import settings
from daq.store import Store
from daq.transfer import _review, backup, site_entry
from daq.words import quantities
from daq.words.i18n import _
from screening import _deciding, lots
from screening.foundation._trial import KINDS
from screening.ground import _outline
from screening.words import _choice_text, _discussion, _review_text, _strata_text, verdict_text
from tui import memory
from tui.screens import dialogs
from tui.screens._editor import Editor
from tui.screens._home.lot import LotScreen
from tui.text import align, documents

_MENU_CELLS = 56


class EngineerActions(LotScreen):
    def _chosen_verdict(self) -> lots.Verdict:
        result = self.results[self.cursor]
        return self.verdict or lots.judge(result.sounding.name, [result])

    @property
    def _width(self) -> int:
        return min(self.size.width, 100) - 7

    def action_verdict(self) -> None:
        if not self.results:
            return
        text = documents.lines(verdict_text.blocks(self._chosen_verdict()), self._width)
        if verdict := self.verdict:
            keys = _("Enter: decide and issue   Up, Down: scroll   Esc: close")
            self.app.push_screen(
                dialogs._Asking(_("Verdict"), text, keys), lambda yes: self._offer(verdict) if yes else None
            )
        else:
            self.app.push_screen(dialogs.Page(_("Verdict"), text))

    def action_report(self, issuing: bool = False) -> None:
        """With no questions: in the user's documents, under a name not yet taken."""

        def work(verdict: lots.Verdict) -> list[str]:
            from screening import report
            from screening.report import _issuing

            if issuing:
                _issuing.decision(verdict)
            if verdict.lot.site.photos:
                with self._store() as store:
                    site = site_entry.written_out(store, verdict.lot.site)
                verdict = lots._judged(verdict.lot._replace(site=site), [point.result for point in verdict.points])
            path = backup._report_path(verdict.lot.name)
            warnings = report.write(verdict, path, settings.load().get("company", ""))
            said = [_("Wrote {file}.", file=path), *(f"! {warning}" for warning in warnings)]
            if issuing:
                with self._store() as store:
                    said.append(
                        _("It is stored with the lot as issue {number}.", number=_issuing.keep(store, verdict, path))
                    )
            return said

        if self.results:
            self.in_background(_("Report"), partial(work, self._chosen_verdict()))

    def _choose(self, title: str, choices: list[tuple[str, Callable[[], object]]], hint: str = "") -> None:
        self.app.push_screen(dialogs.Menu(title, choices, hint), lambda act: act() if act else None)

    def _offer(self, verdict: lots.Verdict) -> None:
        ours, issued = verdict._choice, _review.acts(verdict.lot.site, "issued")
        choices: list[tuple[str, Callable[[], object]]] = [
            (
                _("Accept the recommendation: {kind}", kind=_choice_text.name(ours.kind)),
                partial(self._decide, verdict, None),
            ),
            (
                _("Choose another foundation..."),
                partial(
                    self._choose,
                    _("Foundation"),
                    [(_choice_text.name(kind), partial(self._decide, verdict, kind)) for kind in KINDS],
                ),
            ),
            (_("Write the discussion..."), partial(self._discuss, verdict)),
            (_("Correct a stratum..."), partial(self._strata, verdict)),
            (_("Accept or reject a presumption..."), partial(self._presumptions, verdict)),
            (_("Issue the report"), partial(self.action_report, True)),
            (
                _("History"),
                lambda: self.app.push_screen(
                    dialogs.Page(_("History"), documents.lines(_review_text.history(verdict.lot.site), 63))
                ),
            ),
        ]
        again = [
            (f"#{i} {_review_text.day(act)} {act.by}", partial(self._again, i, act)) for i, act in enumerate(issued, 1)
        ]
        choices += [(_("Write an issued report again..."), partial(self._choose, _("Report"), again))] * bool(again)  # type: ignore[arg-type]
        standing = _deciding.standing(verdict)
        hint = _("The report is a draft until you decide.")
        if standing.decision and standing.current:
            hint = _(
                "Decided by {name}: {kind}.",
                name=standing.decision.by,
                kind=_choice_text.name(standing.final._choice.kind),
            )
        self._choose(_("Decide and issue"), choices, hint)

    def _signed(
        self,
        title: str,
        fields: list[dialogs.Field],
        record: Callable[[Store, dict[str, Any]], object],
        hint: str = "",
        changes: bool = True,
    ) -> None:
        """A form with the engineer's name, which comes first until it is known. If it ``changes`` the verdict's page,
        that is shown next, and otherwise the menu.
        """

        def then(values: object) -> None:
            if values and changes:
                self.action_verdict()
            elif values:
                self._offer(self._chosen_verdict())

        def accept(values: dict[str, Any]) -> None:
            with self._store() as store:
                record(store, values | {"reason": values.get("reason") or ""})
            memory.remember(engineer=values["by"])
            self.saved(title)

        name = dialogs.Field("by", _("Engineer's name"), memory.recall("engineer"), quantities.clean_name, True)
        self.app.push_screen(
            dialogs.Form(title, [*fields, name] if name.value else [name, *fields], accept, hint),
            then,
        )

    def _decide(self, verdict: lots.Verdict, kind: str | None) -> None:
        tip = dialogs.quantity("target_depth_m", _("Tip m"), None)._replace(
            name="tip_m", hint=_("With no depth, the shortest that passes is taken.")
        )
        self._signed(
            _("Decision"),
            [*[tip] * (kind in KINDS[2:]), dialogs.Field("reason", _("Reason"))],
            lambda store, values: _deciding.decide(
                store, verdict, values["by"], values["reason"], kind, values.get("tip_m")
            ),
            _choice_text.name(kind) if kind else _choice_text.conclusion(verdict._choice),
            changes=bool(kind),
        )

    def _discuss(self, verdict: lots.Verdict) -> None:
        def accept(by: str, text: str) -> None:
            with self._store() as store:
                _deciding.discuss(store, verdict, by, text)
            memory.remember(engineer=by)
            self.saved(_("Discussion"))

        self.app.push_screen(Editor(_("Discussion"), memory.recall("engineer"), _discussion.text(verdict), accept))

    def _strata(self, verdict: lots.Verdict) -> None:
        def ask(number: int, label: str) -> None:
            self._signed(
                _("Strata"),
                [dialogs.Field("soil", _("Soil"), required=True), dialogs.Field("reason", _("Reason"))],
                lambda store, values: _deciding.correct_stratum(
                    store, verdict, values["by"], values["reason"], f"{number}:{values['soil']}"
                ),
                label,
            )

        labels = [
            f"{_strata_text.span(*each.mean_span_m)} m {_strata_text.name(each)}, N {each.n:.1f}"
            for each in _outline.outline(verdict._choice.ground)
        ]
        self._choose(
            _("Strata"), [(align.fit(label, _MENU_CELLS), partial(ask, i, label)) for i, label in enumerate(labels, 1)]
        )

    def _presumptions(self, verdict: lots.Verdict) -> None:
        def ask(code: str, text: str, accepted: bool) -> None:
            self._signed(
                _("What is presumed"),
                [dialogs.Field("reason", _("Reason"))],
                lambda store, values: _deciding.judge_presumption(
                    store, verdict, values["by"], values["reason"], code, accepted
                ),
                f"{_('Accept it') if accepted else _('Reject it')}: {text}",
            )

        def chosen(code: str, text: str) -> None:
            self._choose(
                _("What is presumed"),
                [(_("Accept it"), partial(ask, code, text, True)), (_("Reject it"), partial(ask, code, text, False))],
                text,
            )

        if rows := _review_text.presumptions(verdict):
            self._choose(
                _("What is presumed"),
                [(_(_review_text.PRESUMED[code]), partial(chosen, code, text)) for code, text in rows],
            )
        else:
            self.app.push_screen(dialogs.Page(_("What is presumed"), [_("This verdict presumes nothing.")]))

    def _again(self, number: int, act: _review.Act) -> None:
        def work() -> list[str]:
            from screening.report import _issuing

            place = backup._report_path(self.lot)
            path = backup.free_path(place.parent, place.stem, "." + act.details["file"].rpartition(".")[-1])
            with self._store() as store:
                _issuing.write_again(store, self.lot, number, path)
            return [_("Wrote {file}.", file=path)]

        self.in_background(_("Report"), work)
