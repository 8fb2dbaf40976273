"""A text of several paragraphs, with its writer's name."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import Input, Static, TextArea

from daq.errors import SdsError
from daq.words import quantities
from daq.words.i18n import _
from tui.screens import dialogs


class Editor(dialogs.Dialog[bool]):
    """If ``accept`` raises, it stays open and shows why. Changes are given up only by a second Escape."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f10,ctrl+s", "submit", priority=True),
        Binding("escape", "leave", priority=True),
    ]

    def __init__(self, title: str, name: str, text: str, accept: Callable[[str, str], object]) -> None:
        super().__init__()
        self._title, self._by, self._kept, self._accept = title, name, text, accept

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog wide"):
            yield dialogs.plain(self._title, "title")
            with Horizontal(classes="field"):
                yield dialogs.plain(_("Engineer's name"), "label")
                yield Input(self._by, compact=True)
            yield TextArea(self._kept, compact=True)
            yield dialogs.plain("", "error")
            yield dialogs.plain(_("Tab: name or text   F10: done   Esc: cancel"), "hint")

    def on_mount(self) -> None:
        if self._by:
            self.query_one(TextArea).focus()

    def on_input_submitted(self) -> None:
        self.query_one(TextArea).focus()

    def action_submit(self) -> None:
        self.call_after_refresh(self._submit)  # once the text has taken the keys that are on their way

    def _submit(self) -> None:
        try:
            self._accept(quantities.clean_name(self.query_one(Input).value), self.query_one(TextArea).text)
        except (ValueError, SdsError) as error:
            return self._complain(str(error))
        self.action_answer(True)

    def action_leave(self) -> None:
        if (text := self.query_one(TextArea).text) == self._kept:
            return self.action_answer()
        self._kept = text
        self._complain(_("This is not saved. F10 saves it, and Esc again gives it up."))

    def _complain(self, text: str) -> None:
        self.query_one(".error", Static).update(Content(f"! {quantities.printable(text)}"))
