"""Getting an input method's text through Textual's Windows driver.

The driver drops a key that has no virtual key code if any of NumLock, CapsLock or Shift is set, and that is how such
text arrives. Its thread also dies if a read ends between the halves of a character such as 𠮷. Its code is left alone:
the console's records are put right before it sees them.
"""

from contextlib import suppress
from importlib import import_module
from typing import Any

_KEY_EVENT = 1


class _Kernel32:
    """The library that the driver calls, with one function wrapped."""

    def __init__(self, library: Any) -> None:
        self._library = library
        self._first_half: list[Any] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._library, name)

    def ReadConsoleInputW(self, console: Any, records: Any, room: int, count: Any) -> int:
        done = self._library.ReadConsoleInputW(console, records, room - len(self._first_half), count)
        if done:
            with suppress(AttributeError):  # a driver that is built differently gets the records as they are
                self._mend(records._obj, count._obj)
        return done

    def _mend(self, records: Any, count: Any) -> None:
        kept = []
        for record in records[: count.value]:
            record = type(record).from_buffer_copy(record)
            key = record.Event.KeyEvent
            if record.EventType == _KEY_EVENT and key.bKeyDown and (unit := key.uChar.UnicodeChar) != "\0":
                if not key.wVirtualKeyCode:
                    key.dwControlKeyState = 0
                waiting, self._first_half = self._first_half, []
                if "\ud800" <= unit <= "\udbff":
                    self._first_half = [record]
                    continue
                if "\udc00" <= unit <= "\udfff":
                    if not waiting:
                        continue
                    kept += waiting
            kept.append(record)
        records[: len(kept)], count.value = kept, len(kept)


def keep_ime_text() -> None:
    """Call on Windows, before the app starts."""
    with suppress(ImportError, AttributeError):  # the driver's insides are not public
        driver: Any = import_module("textual.drivers.win32")
        if not isinstance(driver.KERNEL32, _Kernel32):
            driver.KERNEL32 = _Kernel32(driver.KERNEL32)
