"""Writing a file so that a failure never damages the one that was there."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from daq.disk import patience
from daq.errors import SdsError, os_cause
from daq.words.i18n import _


@contextmanager
def replacing(path: Path, wait_s: float = patience.WAIT_S) -> Iterator[Path]:
    """Give a scratch path beside ``path``. Once it is written and on disk, it takes the place of ``path``.

    Each step waits up to ``wait_s`` for a program that holds either file.
    """
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{secrets.token_hex(6)}.part"
    try:
        if target.exists() and not target.is_file():
            raise OSError(_("it is not an ordinary file"))
        yield scratch
        with patience.retry(lambda: scratch.open("r+b"), wait_s) as file:
            os.fsync(file.fileno())
        patience.retry(lambda: scratch.replace(target), wait_s)
        _sync_folder(target.parent)
    except OSError as error:
        raise SdsError(
            _(
                "{file} cannot be written: {cause}. Check the folder and the "
                "free space, and close the file if it is open.",
                file=path,
                cause=os_cause(error),
            )
        ) from None
    finally:
        with suppress(OSError):
            patience.retry(scratch.unlink, wait_s)


def write_bytes(path: Path, data: bytes, wait_s: float = patience.WAIT_S) -> None:
    """Write a whole file, or leave the old one as it was."""
    with replacing(path, wait_s) as scratch:
        patience.retry(lambda: scratch.write_bytes(data), wait_s)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder, and has no need to
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
