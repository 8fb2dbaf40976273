"""Parsing XML from outside: no DTD is fetched and no entity is expanded."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from daq.disk import opening
from daq.errors import InputError
from daq.words.i18n import _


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
        parser.feed(re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", text))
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
