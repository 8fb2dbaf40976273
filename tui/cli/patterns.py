"""Expanding the wildcards that the shell did not. An argument's metavar says whether it takes files or stored names."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from daq.disk import wildcards
from daq.errors import SdsError, StoreError
from daq.words.i18n import _

_FILES, _STORED = {"FILE", "DIR", "LOG", "REPORT"}, {"NAME", "LOT"}


def expand(context: click.Context) -> None:
    """Put each pattern's matches in its place. One with none stays, to fail as one item of its batch."""
    for parameter in context.command.params:
        kinds, name = set(re.findall("[A-Z]+", parameter.metavar or "")), parameter.name or ""
        if not kinds & _FILES or not (given := context.params.get(name)):
            continue
        database = context.params.get("db") if kinds & _STORED else None
        if isinstance(given, tuple):
            context.params[name] = tuple(found for each in given for found in _expanded(each, database))
        elif len(found := _expanded(given, database)) == 1:
            context.params[name] = found[0]
        else:
            raise SdsError(
                _(
                    "{pattern} matches {count} files, and this command takes one; name it in full.",
                    pattern=given,
                    count=len(found),
                )
            )


def _expanded(given: str | Path, database: Path | None) -> list[Any]:
    found = wildcards.matches(given) if wildcards.is_pattern(given) else []
    if not found or (database and _is_stored(str(given), database)):
        return [given]
    return list(map(type(given), found))


def _is_stored(name: str, database: Path) -> bool:
    from daq.store import Store

    with suppress(StoreError), Store(database, read_only=True) as store:  # files can be read without the database
        return bool(name in store.lots() or store.headers(name=name) or store.find(name))
    return False
