"""Claims on a port or a sounding, shared between processes. The system drops a claim when its process dies."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from daq.disk import patience
from daq.errors import SdsError


def _user() -> str:
    if sys.platform == "win32":
        return hashlib.sha256(os.fsencode(Path.home())).hexdigest()[:8]
    return str(os.getuid())


@contextmanager
def claim(key: str, refusal: SdsError, wait_s: float = 0.5) -> Iterator[None]:
    """Hold ``key``, or raise ``refusal`` if someone else does for ``wait_s``, which outlasts a virus scanner's look."""
    name = hashlib.sha256(os.fsencode(key)).hexdigest()[:24]
    lock = None
    # A full disk may refuse the lock file. Acquiring unguarded is then better than not acquiring.
    with suppress(OSError):
        candidate = FileLock(Path(tempfile.gettempdir(), f"sds-daq-{_user()}", f"{name}.lock"), thread_local=False)
        try:
            patience.retry(lambda: candidate.acquire(timeout=wait_s), wait_s)
        except Timeout:
            raise refusal from None
        lock = candidate
    try:
        yield
    finally:
        if lock:
            lock.release()


def is_claimed(key: str) -> bool:
    """Whether someone holds ``key`` now."""
    try:
        with claim(key, SdsError(), 0.1):
            return False
    except SdsError:
        return True
