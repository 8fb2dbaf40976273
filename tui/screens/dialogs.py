"""A form, a menu and a page of text: every question that the app asks is one of these."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from daq.errors import SdsError
from daq.words import quantities
from daq.words.i18n import N_, _

R = TypeVar("R")
_FRAME_ROWS = 7  # a form's border, title and keys, and two lines for an error
_HINTS = {
    "water_table_m": N_("If the hole has no water, type dry as the water table."),
    "plasticity_index": N_("For a non-plastic soil, type NP as the plasticity index."),
}


def plain(text: str, classes: str = "") -> Static:
    """A label whose text is never read as markup."""
    return Static(Content("\n".join(map(quantities.printable, text.split("\n")))), classes=classes)


class Dialog(ModalScreen[R | None]):
    """Escape gives None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "answer")]

    def action_answer(self, answer: R | None = None) -> None:
        if self.is_active:  # a second key press can arrive before the dialog has gone
            self.dismiss(answer)


class Field(NamedTuple):
    name: str
    label: str
    value: object = None
    parse: Callable[[str], Any] = str
    required: bool = False
    hint: str = ""
    """Shown under the form's own hint."""


def quantity(name: str, label: str, value: float | None, required: bool = False) -> Field:
    """A field for a number in the range of :mod:`daq.words.quantities`, or a word that stands for one."""
    text = quantities.written(value) if value in (None, quantities.DRY) else f"{value:.10g}"
    hint = _(_HINTS[name]) if name in _HINTS else ""
    return Field(name, label, text or None, partial(quantities.parse, name), required, hint)


def path(name: str, label: str, value: str, required: bool = False) -> Field:
    """A field for a path, which may be pasted with the quotes that Windows puts round it."""
    return Field(name, label, value, lambda text: Path(os.path.expanduser(text.strip("\"'"))), required)  # noqa: PTH111 (pathlib raises for ~nobody)


class Form(Dialog[dict[str, Any]]):
    """Gives the values by name, with None for a blank. If ``accept`` raises, the form stays open and shows why.

    With ``scrolls``, fields that do not fit the screen scroll, and the hints and the error stay in sight. The cursor
    starts in the field named ``first``.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        # With priority, the focus moves before the next key is routed, however fast the keys come.
        Binding("down,tab", "app.focus_next", priority=True),
        Binding("up,shift+tab", "app.focus_previous", priority=True),
        Binding("enter", "advance", priority=True),
        Binding("f10,ctrl+s", "submit", priority=True),
    ]

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        accept: Callable[[dict[str, Any]], object] | None = None,
        hint: str = "",
        scrolls: bool = False,
        first: str = "",
    ) -> None:
        super().__init__()
        self._title, self._fields, self._accept, self._hint = title, fields, accept, hint
        self._scrolls = scrolls
        self.AUTO_FOCUS = f"#{first or fields[0].name}"  # type: ignore[misc]

    def compose(self) -> ComposeResult:
        hints = list(filter(None, (self._hint, *(field.hint for field in self._fields))))
        with Vertical(classes="dialog") as dialog:
            if self._scrolls:
                dialog.styles.height = _FRAME_ROWS + len("\n".join(hints).splitlines()) + len(self._fields)
            yield plain(self._title, "title")
            for hint in hints:
                yield plain(hint, "hint")
            with VerticalScroll(can_focus=False) if self._scrolls else nullcontext():
                for field in self._fields:
                    with Horizontal(classes="field"):
                        yield plain(field.label, "label")
                        yield Input("" if field.value is None else str(field.value), id=field.name, compact=True)
            yield plain("", "error")
            yield plain(
                _("Enter: next   F10: done   Esc: cancel") if len(self._fields) > 1 else _("Enter: done   Esc: cancel"),
                "hint",
            )

    def action_advance(self) -> None:
        if self.focused and self.focused.id == self._fields[-1].name:
            self.action_submit()
        else:
            self.focus_next()

    def action_submit(self) -> None:
        self.call_after_refresh(self._submit)  # once the fields have taken the keys that are on their way

    def _submit(self) -> None:
        values: dict[str, Any] = {}
        for field in self._fields:
            box = self.query_one(f"#{field.name}", Input)
            try:
                if field.required and not box.value.strip():
                    raise ValueError(_("the value is missing; fill it in"))
                values[field.name] = field.parse(box.value.strip()) if box.value.strip() else None
            except ValueError as error:
                box.focus()
                return self._complain(f"{field.label}: {error}")
        try:
            if self._accept and self.is_active:
                self._accept(values)
        except SdsError as error:
            return self._complain(str(error))
        self.action_answer(values)

    def _complain(self, text: str) -> None:
        self.query_one(".error", Static).update(Content(f"! {quantities.printable(text)}"))


class Menu(Dialog[R]):
    """Gives the value of the chosen (label, value). The first nine can be chosen by their number.

    Once anything else is typed, digits are part of that text. With ``typed``, Enter gives what that makes of it.
    """

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "take_text", priority=True)]

    def __init__(
        self, title: str, choices: Iterable[tuple[str, R]], hint: str = "", typed: Callable[[str], R] | None = None
    ) -> None:
        super().__init__()
        self._title, self._choices, self._hint = title, list(choices), hint
        self._typed, self._text = typed, ""

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield plain(self._title, "title")
            if self._hint:
                yield plain(self._hint, "hint")
            labels = (
                f"{i if i < 10 else ' '}  {quantities.printable(label)}"
                for i, (label, _value) in enumerate(self._choices, 1)
            )
            yield OptionList(*map(Content, labels), compact=True)
            yield plain(_("Number or Enter: choose   Esc: cancel"), "hint foot")

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.action_answer(self._choices[event.option_index][1])

    def on_key(self, event: events.Key) -> None:
        character = event.character if event.is_printable and event.character else ""
        if character and character in "123456789"[: len(self._choices)] and not self._text:
            event.stop()
            self.action_answer(self._choices[int(character) - 1][1])
        elif character or event.key == "backspace":
            self._show(self._text + character if character else self._text[:-1])

    def on_paste(self, event: events.Paste) -> None:
        self._show(self._text + event.text)

    def _show(self, text: str) -> None:
        self._text = text = text.lstrip()
        hint = _("Enter: use this") if self._typed else _("Choose by number. Enter clears this.")
        line = f"> {quantities.printable(text)}\n{hint}" if text else _("Number or Enter: choose   Esc: cancel")
        self.query_one(".foot", Static).update(Content(line))

    def action_take_text(self) -> None:
        self.call_after_refresh(self._take_text)  # once the keys that are on their way have come

    def _take_text(self) -> None:
        if not self._text:
            self.query_one(OptionList).action_select()
        elif self._typed:
            self.action_answer(self._typed(self._text.strip()))
        else:
            self._show("")


class Page(Dialog[None]):
    """Text to read and scroll."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,q,Q,f1,question_mark", "answer")]

    def __init__(self, title: str, lines: Iterable[str]) -> None:
        super().__init__()
        self._title, self._text = title, "\n".join(lines)

    def compose(self) -> ComposeResult:
        return _page(self._title, self._text, _("Up, Down: scroll   Esc: close"))


class _Asking(Dialog[bool]):
    """Text to read before going on. Enter gives True."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "answer(True)")]

    def __init__(self, title: str, lines: Iterable[str], keys: str) -> None:
        super().__init__()
        self._title, self._text, self._keys = title, "\n".join(lines), keys

    def compose(self) -> ComposeResult:
        return _page(self._title, self._text, self._keys)


def _page(title: str, text: str, keys: str) -> ComposeResult:
    with Vertical(classes="dialog wide" if text.count("\n") > 6 else "dialog short"):
        yield plain(title, "title")
        with VerticalScroll():
            yield plain(text)
        yield plain(keys, "hint foot")
