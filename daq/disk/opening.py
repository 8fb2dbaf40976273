"""Limits on what is read, and reading a file within them."""

import os
import stat
from pathlib import Path

from daq.disk import patience, wildcards
from daq.errors import InputError, os_cause
from daq.words.i18n import _

MAX_FILE_BYTES = 20 << 20
MAX_UNPACKED_BYTES = 60 << 20
MAX_ROWS = 100_000
MAX_COLUMNS = 256
MAX_CELLS = 3_000_000
MAX_XML_DEPTH = 32
MAX_XML_ELEMENTS = 500_000


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The whole of a file that is not over ``limit``."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(path, _("this is a folder; name a file"))

        def read() -> bytes:
            with path.open("rb") as file:
                return file.read(min(status.st_size or limit, limit) + 1)  # a pipe has no size

        data = patience.retry(read) if os.access(path, os.R_OK) else read()
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if len(data) > limit:
        raise InputError(
            path, _("it is larger than the limit of {mb} MB; split it into one file for each sounding", mb=limit >> 20)
        )
    return data


def unreadable(path: Path, error: Exception) -> InputError:
    """The error for a file that the system would not give us."""
    if wildcards.is_pattern(path) and not wildcards.matches(path):
        return wildcards.unmatched(path)
    if patience.is_held(error):
        return InputError(
            path,
            _(
                "it cannot be read: {cause}; close the program that has it open, or check its permissions",
                cause=os_cause(error),
            ),
        )
    return InputError(path, _("it cannot be read: {cause}; check the name", cause=os_cause(error)))


def too_large(path: Path) -> InputError:
    """The error for a table past the limits."""
    text = _(
        "it is past the limit of {rows:,} rows, {columns} columns or {cells:,} "
        "cells; split it into one file for each sounding",
        rows=MAX_ROWS,
        columns=MAX_COLUMNS,
        cells=MAX_CELLS,
    )
    return InputError(path, text)


def too_deep(path: Path) -> InputError:
    """The error for XML that no real file resembles."""
    return InputError(
        path,
        _("its XML declares a document type or nests over {levels} levels deep; save it again", levels=MAX_XML_DEPTH),
    )
