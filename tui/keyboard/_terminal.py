"""A terminal that sends bytes which are not UTF-8, and one that suspends the app or is closed under it."""

import codecs
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

_LOOK_S, _UNFINISHED = 0.3, 3


class _Decoder:
    """UTF-8; or Shift-JIS where it is not, so that the second byte of a kanji is never taken for a key."""

    def __init__(self) -> None:
        self._utf8 = codecs.getincrementaldecoder("utf-8")()

    def decode(self, data: bytes, final: bool = False) -> str:
        waiting = self._utf8.getstate()[0]
        try:
            return self._utf8.decode(data, final)
        except UnicodeDecodeError:
            self._utf8.reset()
            return (waiting + data).decode("cp932", "ignore")


def take_any_bytes() -> None:
    """Call before the app starts, except on Windows, whose console gives characters."""
    with suppress(ImportError):  # the driver's insides are not public
        driver: Any = import_module("textual.drivers.linux_driver")
        driver.getincrementaldecoder = lambda _name: _Decoder


def never_suspend() -> None:
    """Call before the app starts, except on Windows. A suspended program records nothing, and Textual's way of
    resuming would start a second reader of the keys, or raise if the screen has since failed."""
    with suppress(ImportError):
        driver: Any = import_module("textual.drivers.linux_driver").LinuxDriver
        driver._sigtstp_application = driver._sigcont_application = lambda *_ignored: None


@contextmanager
def leaving_with_it(finish: Callable[[], object]) -> Iterator[None]:
    """If the terminal goes, ``finish`` and end the process.

    Textual would read the end of its input for ever, or wait to write, so this cannot be left to its loop.
    """
    told, over, had_one = threading.Event(), threading.Event(), os.isatty(0)

    def watch() -> None:
        while not over.is_set():
            if told.wait(_LOOK_S) or (had_one and not os.isatty(0)):
                with suppress(Exception):  # there is nobody to tell
                    finish()
                os._exit(_UNFINISHED)

    hangup = getattr(signal, "SIGHUP", None) if threading.current_thread() is threading.main_thread() else None
    before = hangup and signal.signal(hangup, lambda *_ignored: told.set())
    threading.Thread(target=watch, name="terminal", daemon=True).start()
    try:
        yield
    finally:
        over.set()
        if hangup:
            signal.signal(hangup, before)
