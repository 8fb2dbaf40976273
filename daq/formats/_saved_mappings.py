"""Mappings in the settings folder, each used by itself for the form that it describes."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from daq.disk import folders, opening
from daq.errors import InputError
from daq.formats.sheets import layout
from daq.formats.sheets.delimited import Grid
from daq.words.i18n import _

if TYPE_CHECKING:
    from daq.formats.sheets.mapping import Mapping


def folder() -> Path:
    return folders.config_folder() / "mappings"


def for_sheet(grid: Grid, source: object) -> "tuple[Path, Mapping] | None":
    """The saved mapping whose headings are this sheet's."""
    found = [(path, each) for path, stamp in _files() if (each := _load(path, stamp)) and _describes(each, grid)]
    if others := [path for path, each in found if each != found[0][1]]:
        text = _("the mappings {a} and {b} are both for this form; remove one", a=found[0][0], b=others[0])
        raise InputError(source, text)
    return found[0] if found else None


def _files() -> Iterator[tuple[Path, tuple[int, int]]]:
    for place in (folder(), folder().parent):
        with suppress(OSError), os.scandir(place) as entries:
            for entry in sorted(entries, key=lambda each: each.name):
                if entry.name.lower().endswith(".toml") and not entry.name.startswith(".") and entry.is_file():
                    yield Path(entry.path), (entry.stat().st_mtime_ns, entry.stat().st_size)


@lru_cache(maxsize=256)
def _load(path: Path, _stamp: tuple[int, int]) -> "Mapping | None":
    """A fault in one is an error, or its form would be read the old way in silence."""
    if path.parent != folder() and b"[columns" not in opening.read_bytes(path).replace(b"\0", b""):
        return None
    from daq.formats.sheets import mapping

    return mapping.load(path)


def _describes(mapping: "Mapping", grid: Grid) -> bool:
    """One with no ``form`` must name every column, unless we could read nothing without it."""
    from daq.formats.office import _mapped, header

    rows = [[cell.strip() for cell in row] for row in grid.rows[:400]]
    if mapping.form:
        return _mapped.find(rows, mapping) is not None
    at, found = layout.find(rows, mapping)
    if found.missing or mapping.header:
        return False
    return len(found.found) == sum(map(bool, rows[at])) or not (
        layout.find(rows, None)[1].score[0] or header.find(rows)
    )
