"""Learning an unknown controller in the app: a name, the watch, two figures, and the traces to confirm."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Static

from daq.errors import SdsError
from daq.rig._learning import inference, saving
from daq.rig._learning.capture import Answers, Capture
from daq.rig._learning.watching import Watch
from daq.transfer.backup import file_name
from daq.words import quantities
from daq.words.i18n import _
from tui.screens import dialogs, point_forms
from tui.text import _lesson


class Watching(dialogs.Dialog[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "finish")]

    def __init__(self, watch: Watch) -> None:
        super().__init__()
        self._watch = watch

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield dialogs.plain(_("Learn this controller"), "title")
            yield dialogs.plain(_("Wait until you are asked to start the rig.") + " " + _(_lesson.HOW), "hint")
            yield dialogs.plain("", "title foot progress")
            yield dialogs.plain(_("Enter: the rig has finished   Esc: cancel"), "hint")

    def on_mount(self) -> None:
        self.set_interval(0.2, self._tick)

    def _tick(self) -> None:
        watch = self._watch
        watched_s = time.monotonic() - watch.ready_at if watch.ready_at else 0.0
        text = _lesson.progress(watch.doing, len(watch.capture.changing), watched_s)
        self.query_one(".progress", Static).update(Content(quantities.printable(text)))
        if watch.has_ended():
            self.action_answer(True)

    def action_finish(self) -> None:
        if self._watch.ready_at:
            self.action_answer(True)


def start(app: App, port: str, then: Callable[[str], object]) -> None:
    """``then`` gets the name of the profile, once it is saved."""

    def check(values: dict[str, Any]) -> None:
        saving.check_free(saving.in_settings(values["name"]))

    def named(values: dict[str, Any] | None) -> None:
        if values:
            watch = Watch(port, None)
            app.push_screen(Watching(watch), partial(watched, watch, values))

    def watched(watch: Watch, values: dict[str, Any], finished: bool | None) -> None:
        capture, path = watch.stop(), saving.in_settings(values["name"])
        if finished and capture.rows:
            capture.answers = Answers(test=values["test"])
            _Questions(app, capture, path, then).ask()
        elif finished:
            app.push_screen(dialogs.Page(_("That did not work"), [str(watch.error)]))

    fields = [
        dialogs.Field("name", _("Name for the profile"), "my-rig", file_name, True),
        dialogs.Field("test", _("Test: 1 SDS, 2 SWS"), "SDS", point_forms._test, True),
    ]
    hint = _("It only reads, but on a few controllers a read has effects. Stay by the rig's stop button.")
    app.push_screen(dialogs.Form(_("Learn this controller"), fields, check, hint), named)


class _Questions:
    def __init__(self, app: App, capture: Capture, path: Path, then: Callable[[str], object]) -> None:
        self._app, self._capture, self._path, self._then = app, capture, path, then
        self._kept = saving.capture_beside(path)

    def ask(self) -> None:
        answers = self._capture.answers
        fields = [
            dialogs.quantity("target_depth_m", _("Depth reached, m"), answers.depth_m, True)._replace(name="depth_m")
        ]
        if answers.test == "sds":
            peak = dialogs.quantity("torque_limit_nm", _("Highest torque, Nm"), answers.peak_torque_nm, True)
            fields.append(peak._replace(name="peak_torque_nm"))
        else:
            count = dialogs.quantity("depth_m", _("Half-turns in all"), answers.half_turns)
            fields.append(count._replace(name="half_turns", hint=_("The half-turns may be left blank.")))
        self._app.push_screen(dialogs.Form(_("From the rig's own display"), fields), self._answered)

    def _answered(self, values: dict[str, Any] | None) -> None:
        capture = self._capture
        capture.answers = capture.answers.model_copy(update=values or {})
        try:
            capture.write(self._kept)
            kept = _(
                "The capture is {file}. Give it in place of the port to learn again, or send it for help.",
                file=self._kept,
            )
        except SdsError as error:
            kept = str(error)
        if not values:
            self._app.push_screen(dialogs.Page(_("Learn this controller"), [kept]))
            return
        lesson = inference.learn(capture, capture.answers)
        lines = [*_lesson.lines(lesson, min(self._app.size.width, 100) - 8), "", kept]
        keys = (
            _("Enter: use this profile   Esc: no   Up, Down: scroll")
            if lesson.rig
            else _("Enter: correct the figures   Esc: close")
        )
        self._app.push_screen(
            dialogs._Asking(_("Learn this controller"), lines, keys), partial(self._confirmed, lesson)
        )

    def _confirmed(self, lesson: inference.Lesson, yes: bool | None) -> None:
        if yes and lesson.rig:
            try:
                saving.save(lesson.rig, self._path)
            except SdsError as error:
                self._app.push_screen(dialogs.Page(_("That did not work"), [str(error)]))
            else:
                self._then(self._path.stem)
        elif yes:
            self.ask()
