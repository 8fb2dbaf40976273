"""Parsing XML from outside: no DTD is fetched and no entity is expanded."""

import re
from itertools import chain
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from daq.disk import opening
from daq.errors import InputError
from daq.words.i18n import _

# A NUL would make the parser take the text for UTF-16, in which a declaration could hide.
_NEEDS_CARE = ("<!ENTITY", "<!ATTLIST", "xmlns", "\0")
# What DOS tools and block devices leave after the last tag. cp932 reads the byte FF as U+F8F3.
_PADDING = "\x1a\0\x03\x04\x0c\x7f\uf8f3\ufeff\u3000 \t\r\n"


class _Builder(TreeBuilder):
    """Keeps to the limits, drops namespaces, and notes each element's line as its attribute ``line``."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.expat: Any = None
        self._path, self._depth = path, 0

    def start(self, tag: Any, attributes: Any, /) -> Element:
        self._depth += 1
        if self._depth > opening.MAX_XML_DEPTH:
            raise opening.too_deep(self._path)
        return super().start(tag.rpartition("}")[2], attributes | {"line": str(self.expat.CurrentLineNumber)})

    def end(self, tag: Any, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])


def _root_tag(text: str) -> str:
    """The root's name, from as little as the beginning of the text; "" if there is none."""
    tags = re.finditer(r"(?s)<!--.*?(?:-->|\Z)|<(?:[\w.-]{1,80}:)?([^\W\d][\w.\u30fb-]*)", text)
    return next((match[1] for match in tags if match[1]), "")


def parse_without_lines(text: str, path: Path) -> Element:
    """As :func:`parse`, with the same limits and errors, but several times faster, and no line need be noted."""
    too_many = len(text) > opening.MAX_XML_ELEMENTS and text.count("<") > opening.MAX_XML_ELEMENTS
    if too_many or any(mark in text for mark in _NEEDS_CARE):
        return parse(text, path)
    parser = XMLParser()  # it declares no entity, and this parser never fetches a DTD
    try:
        parser.feed(text)
        root = parser.close()
    except ParseError:
        return parse(text, path)
    parents = [root]
    for _level in range(opening.MAX_XML_DEPTH - 1):
        if not (parents := list(filter(len, chain.from_iterable(parents)))):
            return root
    raise opening.too_deep(path)


def line_of(element: Element, root: Element, text: str, path: Path) -> int:
    """The line of an element under ``root``, which was parsed from ``text``."""
    twins = zip(root.iter(), parse(text, path).iter(), strict=True)
    return next(int(noted.attrib["line"]) for own, noted in twins if own is element)


def parse(text: str, path: Path) -> Element:
    """The root element of text that is already decoded."""
    if text.count("<") - text.count("</") > opening.MAX_XML_ELEMENTS:
        raise InputError(
            path,
            _(
                "it has more than the limit of {count:,} elements; keep one boring in a file",
                count=opening.MAX_XML_ELEMENTS,
            ),
        )
    builder = _Builder(path)
    parser = DefusedXMLParser(target=builder, forbid_dtd=False, forbid_entities=True, forbid_external=True)
    builder.expat = parser.parser
    try:
        parser.feed(re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", text.rstrip(_PADDING)))
        return parser.close()
    except DefusedXmlException:
        raise InputError(
            path,
            _("it declares an XML entity, which is never expanded; remove the declaration"),
            builder.expat.CurrentLineNumber,
        ) from None
    except ParseError as error:
        raise InputError(
            path,
            _("the XML is damaged ({cause}); get the file again", cause=str(error).partition(":")[0]),
            error.position[0],
        ) from None
