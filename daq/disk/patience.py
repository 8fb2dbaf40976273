"""Waiting out a virus scanner or an indexer, which on Windows holds a file for a moment after it is written."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
WAIT_S = 2.0
_HELD = (5, 32, 33)  # Windows: access denied, sharing violation, lock violation


def is_held(error: BaseException) -> bool:
    """Whether another program's hold on a file can cause this error. Windows gives the same for a lack of rights."""
    return isinstance(error, PermissionError) or getattr(error, "winerror", None) in _HELD


def retry(action: Callable[[], T], wait_s: float = WAIT_S) -> T:
    """Do ``action``, again and again for ``wait_s`` while its file is held. It must be safe to repeat."""
    pause_s = 0.01
    while True:
        try:
            return action()
        except OSError as error:
            if wait_s <= 0 or not is_held(error):
                raise
        time.sleep(pause_s)
        wait_s, pause_s = wait_s - pause_s, min(2 * pause_s, 0.2)
