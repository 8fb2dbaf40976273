"""Single values of a delivery's XML, and the remarks on them."""

import math
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from daq.sounding import Event
from daq.words import quantities

_BLANK = re.compile(r"[-ー―‐*/]*|-?99+\.9+0*|-99+(?:\.0*)?|999+(?:\.0*)?")
_SHOWN = 8


class Fault(Exception):
    """What is wrong at an element, where no warning will do."""

    def __init__(self, cause: str, element: Element) -> None:
        self.cause, self.element = cause, element


class Remarks:
    """What had to be decided, by the codes of :mod:`daq.words.boring_remarks`."""

    def __init__(self) -> None:
        self._texts: dict[str, list[str]] = {}

    def add(self, code: str, text: object = "") -> None:
        """Note one more value or depth under a code."""
        shown = f"{text:g}" if isinstance(text, float) else quantities.printable(str(text).strip()[:200])
        self._texts.setdefault(code, []).append(shown)

    def _add_once(self, code: str, text: str) -> None:
        if text not in self._texts.get(code, ())[: _SHOWN + 1]:
            self.add(code, text)

    def events(self) -> tuple[Event, ...]:
        """One for each code."""
        return tuple(
            Event("remark", code, ", ".join(texts[:_SHOWN]) + " ..." * (len(texts) > _SHOWN))
            for code, texts in self._texts.items()
        )


def number(text: str | None) -> float | None:
    """None for a blank, a dash or a filler such as -99.99 or 999; NaN for other text that is no number."""
    if not text:
        return None
    return _number(text) if len(text) < 40 else _number.__wrapped__(text)


@lru_cache(maxsize=1 << 14)
def _number(text: str) -> float | None:
    if len(text := quantities.plain(text)) > 40:
        return math.nan
    if _BLANK.fullmatch(text):
        return None
    return float(text) if quantities.DECIMAL.fullmatch(text) else math.nan


def depth_m(text: str | None) -> float | None:
    """None for anything that cannot be a depth."""
    value = number(text)
    return value if value is not None and 0 <= value <= quantities.LIMITS["depth_m"][1] else None


def first(parent: Element, *tags: str) -> str:
    """The text of the first of these tags that is filled in, at any depth."""
    for tag in tags:
        if (element := next(parent.iter(tag), None)) is not None and (text := (element.text or "").strip()):
            return text
    return ""
