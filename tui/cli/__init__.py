"""The ``sds`` command. Each subcommand's module imports heavy libraries only when it runs."""

import io
import os
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NoReturn

import click

from daq import settings
from daq.errors import SdsError, os_cause
from daq.words import i18n
from daq.words.i18n import N_, _
from tui import memory
from tui.cli import _check, _decide, _inspect, _learn, coefficients, data, design, params, reintegrate, rig, usage
from tui.text.printing import tell


@click.group(
    cls=usage.Group,
    invoke_without_command=True,
    help=N_("Screw Driving Sounding: acquire, assess and screen. With no command, open the app."),
)
@params.option("--version", is_flag=True, help=N_("Show the version and exit."))
@params.database
@params.language
@click.pass_context
def sds(context: click.Context, version: bool, db: Path) -> None:
    context.obj = db
    if version:
        from importlib import metadata

        click.echo(f"sds-daq {metadata.version('sds-daq')}")
    elif context.invoked_subcommand is None:
        if not params.has_terminal():
            raise SdsError(_("The app needs a terminal; run sds --help for the commands."))
        from tui.app import run_home

        run_home(db)


for _module in (rig, _learn, data, _inspect, reintegrate, _check, design, _decide, coefficients):
    for _command in vars(_module).values():
        if isinstance(_command, click.Command):
            sds.add_command(_command)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        _choose_language(arguments)
        return sds.main(list(arguments), "sds", standalone_mode=False) or 0
    except click.UsageError as error:
        tell(f"sds: {usage.explain(error)}")
        return 2
    except SdsError as error:
        tell(f"sds: {error}")
        return error.exit_status
    except click.Abort:
        tell("sds: " + _("Stopped."))
        return 130
    except OSError as error:
        tell(f"sds: {error.filename or ''} {os_cause(error)}")
        return 2


def _choose_language(arguments: Sequence[str]) -> None:
    """Before parsing, since help and usage errors are translated too."""
    words = [
        part
        for argument in arguments
        for part in (argument.split("=", 1) if argument.startswith("--lang=") else [argument])
    ]
    asked = [value for flag, value in pairwise(words) if flag == "--lang" and value in i18n.LANGUAGES]
    i18n.set_language(asked[-1] if asked else i18n.system_language())
    if (
        not asked
        and (chosen := settings.load().get("language") or (not words and memory.recall("language"))) in i18n.LANGUAGES
    ):
        i18n.set_language(chosen)


def main() -> NoReturn:
    """The entry point."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console whose code page lacks a character must not stop a run
            stream.reconfigure(errors="replace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # the reader of a pipe has gone
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
