"""Choosing a lot, a port, a rig profile or a folder: from a list, or by typing."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from textual.app import App

from daq.errors import SdsError
from daq.rig import description
from daq.rig.link import ports, transport
from daq.transfer import backup
from daq.words import quantities
from daq.words.i18n import N_, _
from tui import memory
from tui.screens import dialogs

Then = Callable[[str], Any]


class _Typed(str):
    """Not one of the choices."""


def _pick_or_type(
    app: App,
    title: str,
    choices: Sequence[tuple[str, str]],
    other: str,
    field: dialogs.Field,
    check: Then,
    then: Then,
    hint: str = "",
    how: str = "",
) -> None:
    """``hint`` is for the form, and ``how`` for the list."""

    def ask(value: object) -> None:
        typed = field._replace(required=True, value=value)
        form = dialogs.Form(title, [typed], lambda values: check(values[field.name]), hint)
        app.push_screen(form, lambda values: then(values[field.name]) if values else None)

    def picked(value: str | None) -> None:
        if isinstance(value, _Typed):
            try:
                check(text := field.parse(str(value)))
            except (ValueError, SdsError):
                return ask(str(value))  # which says why
            then(text)
        elif value:
            then(value)
        elif value == "":
            ask(field.value)

    if choices:
        app.push_screen(dialogs.Menu(title, [*choices[:8], (other, ""), *choices[8:]], how, typed=_Typed), picked)
    else:
        picked("")


def lot(app: App, lots: Sequence[str], then: Then) -> None:
    """The newest lots come first. "" in ``lots`` stands for the soundings outside any lot, and is given as "/"."""
    choices = [(name or _("(no lot)"), name or "/") for name in reversed(lots)]
    _pick_or_type(
        app, _("Lot"), choices, _("New lot..."), dialogs.Field("lot", _("Lot"), parse=quantities.clean_name), str, then
    )


def _port_name(text: str) -> str:
    return f"tcp://{text}" if re.fullmatch(r"[A-Za-z0-9.-]+:[0-9]+", text) else text


def port(app: App, then: Then) -> None:
    """The adapters present, and the port used last."""
    found = {each.port: f"{each.port}  {each.description}" for each in ports.find()}
    last = memory.recall("port")
    choices = [(label, name) for name, label in (({last: last} if last else {}) | found).items()]
    field = dialogs.Field("port", _("Port"), last, _port_name)
    _pick_or_type(
        app,
        _("Port"),
        choices,
        _("Type a port..."),
        field,
        transport.tcp_address,
        then,
        _("COM3, a device path or tcp://HOST:PORT."),
        _("To type an address here, begin with tcp://"),
    )


_LEARN, _LISTEN = "\0learn", "\0listen"
_BUILT_IN = {
    "reference": N_("the rig keeps its own records"),
    "live": N_("present values over Modbus"),
    "text": N_("lines of text"),
}


def rig_profile(app: App, then: Then, on_port: str = "") -> None:
    """The profiles by name, and the file used last. For a port, also learning its controller or listening to it."""

    def chosen(name: str) -> None:
        if name == _LEARN:
            from tui.screens import _learning

            _learning.start(app, on_port, then)
        elif name == _LISTEN:
            rig_profile(app, listen_with)
        else:
            then(name)

    def listen_with(name: str) -> None:
        from daq.rig._learning import saving

        try:
            path = saving.in_settings(Path(name).stem.removesuffix("-listen") + "-listen")
            if not path.exists():
                saving.save(description.parse(saving.as_listener(description.load(name)), name), path)
        except SdsError as error:
            app.push_screen(dialogs.Page(_("That did not work"), [str(error)]))
        else:
            then(path.stem)

    names = dict.fromkeys(filter(None, [memory.recall("profile"), *description.names()]))
    choices = [(f"{name}: {_(_BUILT_IN[name])}" if name in _BUILT_IN else name, name) for name in names]
    if on_port:
        choices[3:3] = [
            (_("Unknown: learn this controller..."), _LEARN),
            (_("The rig's panel is master: only listen..."), _LISTEN),
        ]
    _pick_or_type(
        app, _("Rig profile"), choices, _("A TOML file..."), dialogs.Field("file", _("File")), description.load, chosen
    )


def folder(app: App, then: Then) -> None:
    """The removable drives present."""
    field = dialogs.Field("folder", _("Folder"), memory.recall("folder"))
    choices = [(drive, drive) for drive in backup.removable_drives()]
    _pick_or_type(
        app,
        _("Copy to"),
        choices,
        _("Another folder..."),
        field,
        str,
        then,
        _("If the USB stick is not listed, type its folder, such as E:\\"),
    )
