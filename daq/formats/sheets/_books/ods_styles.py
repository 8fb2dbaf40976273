"""The styles of an OpenDocument spreadsheet, as far as they change what is seen."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from daq.formats.sheets._books.page import Style

_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72.0, "pt": 1.0, "pc": 12.0, "px": 0.75}
_DATE_PARTS = ("year", "month", "day", "day-of-week", "hours", "minutes", "seconds")
_MAX_PARENTS = 20


def local(name: str) -> str:
    """A tag or an attribute without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their local names. Of two with one name the first counts, which is the standard's and not an extension's."""
    return {local(name): value for name, value in reversed(element.attrib.items())}


def points(length: str) -> float:
    """A length such as ``0.45cm``."""
    return float(length[:-2]) * _POINTS[length[-2:]]


class Styles:
    """Looked up by family and name."""

    def __init__(self) -> None:
        self._own: dict[tuple[str, str], dict[str, str]] = {}
        self._numbers: dict[str, Element] = {}
        self._cells: dict[str, Style] = {}

    def add(self, styles: Element) -> None:
        """Take in a list of styles."""
        for style in styles:
            found = attributes(style)
            if local(style.tag) == "style":
                properties = {name: value for each in style for name, value in attributes(each).items()}
                self._own[found.get("family", ""), found.get("name", "")] = properties | found
            elif "datastyle" in style.tag:
                self._numbers[found["name"]] = style

    def get(self, family: str, name: str, key: str) -> str:
        """A property of a style or of its nearest parent that has it; "" if none has."""
        for _parent in range(_MAX_PARENTS):
            own = self._own.get((family, name), {})
            if key in own or "parent-style-name" not in own:
                return own.get(key, "")
            name = own["parent-style-name"]
        return ""

    def struck(self, family: str, name: str) -> bool | None:
        """None if the style does not say."""
        line = self.get(family, name, "text-line-through-style") or self.get(family, name, "text-line-through-type")
        return line != "none" if line else None

    def cell(self, name: str) -> Style:
        """A cell's style, with its number format in Excel's notation."""
        if name not in self._cells:
            code = ";".join(self._sections(self.get("table-cell", name, "data-style-name")))
            self._cells[name] = Style(code, bool(self.struck("table-cell", name)))
        return self._cells[name]

    def _sections(self, name: str) -> Iterator[str]:
        if (style := self._numbers.get(name)) is None:
            return
        choices = [attributes(each) for each in style[-3:] if local(each.tag) == "map"]
        for choice in choices:
            if (other := self._numbers.get(choice["apply-style-name"])) is not None:
                yield f"[{choice['condition'].removeprefix('value()').replace('!=', '<>')}]{_section(other)}"
        if local(style.tag) == "text-style" and choices:  # the section for text is the fourth
            yield from ["General"] * (3 - len(choices))
        yield _section(style) or '""'


def _section(style: Element) -> str:
    return "".join(_token(each, local(style.tag) == "percentage-style") for each in style[:30])


def _token(element: Element, percent: bool) -> str:
    tag, found = local(element.tag), attributes(element)
    if tag in ("text", "currency-symbol"):
        return _quoted(element.text).replace("%", '"%"' if percent else "%")
    if tag in ("number", "scientific-number"):
        digits = list("0" * min(int(found.get("min-integer-digits", 1)), 20) or "#")
        for embedded in element[:10]:
            position = min(int(attributes(embedded)["position"]), 20)
            digits[:0] = "#" * (position + 1 - len(digits))
            digits[-1 - position] += _quoted(embedded.text)
        return "".join(digits) + "," * len(re.findall("000", found.get("display-factor", "")[:20]))
    if tag == "fraction":
        below = found.get("denominator-value") or "?" * min(int(found.get("min-denominator-digits", 1)), 9)
        return "# " * ("min-integer-digits" in found) + f"?/{below}"
    if tag == "text-properties":
        return "[Red]" * (found.get("color", "").lower() == "#ff0000")
    return "d" if tag in _DATE_PARTS else {"text-content": "@", "boolean": "General"}.get(tag, "")


def _quoted(text: str | None) -> str:
    return '"' + (text or "")[:100].replace('"', '"\\""') + '"'
