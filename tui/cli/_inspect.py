"""The command that shows how a file is read."""

from pathlib import Path

import click

from daq.disk import atomic
from daq.errors import InputError, SdsError
from daq.formats.reader import Hints
from daq.words.i18n import N_, _
from tui.cli import params
from tui.text import printing


@params.command("inspect", N_("Show how a file is read: its columns, its title and what is left out."))
@click.argument("file", type=params.FILE, metavar="FILE")
@params.option("-o", "--output", type=params.FILE, help=N_("Write the reading as a mapping to correct: .toml."))
@params.together(params.reading, params.as_json)
def inspect(file: Path, output: Path | None, hints: Hints, as_json: bool) -> None:
    from daq.formats import _inspection, _saved_mappings
    from daq.transfer import exporting
    from tui.text import _reading

    if output:
        exporting.suffix_of(output, (".toml",))
        if output.exists():
            raise SdsError(_("{file} exists, and may hold your corrections; give another name.", file=output))
    found = _inspection.inspect(file, hints)
    if as_json:
        printing.say_json(_reading.as_dict(found))
    elif found.tables or found.soundings:
        printing.document(_reading.blocks(found))
    if output and found.tables:
        if output.parent == _saved_mappings.folder():
            output.parent.mkdir(parents=True, exist_ok=True)
        atomic.write_bytes(output, _inspection.mapping_text(found.tables[-1 if found.error else 0]).encode())
        text = _(
            "Wrote {file}. Give it with --mapping, or save it in {folder} to have it used for this form from now on.",
            file=output,
            folder=_saved_mappings.folder(),
        )
        printing.tell(text)
    if found.error:
        raise found.error
    if output and not found.tables:
        raise InputError(file, _("it holds no table of columns, so there is nothing to map"))
