"""The XML parts of an xlsx or an ods file, unpacked and parsed within the limits."""

import codecs
import io
import re
import zipfile
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

import numpy as np

from daq.disk import opening
from daq.errors import InputError
from daq.formats.sheets._books.limits import ELEMENTS, ITEMS, Budget
from daq.words.i18n import _

_MAX_PARTS = 10_000  # each tick box has one
_MAX_RATIO, _ANY_RATIO_BYTES = 100, 2 << 20
"""A real sheet packs to between a fifth and a fortieth of its size."""
_CHUNK, _MAX_TOKEN_BYTES = 1 << 16, 1 << 20
_MAX_IN_ROW = 20_000
_ITEM_BYTES = 40
"""Long elements count as several."""


def unpack(data: bytes, budget: Budget) -> dict[str, bytes]:
    """The XML parts in UTF-8, by their names in lower case."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > opening.MAX_UNPACKED_BYTES:
            text = _(
                "it unpacks to more than the limit of {mb} MB; save the one sheet as CSV",
                mb=opening.MAX_UNPACKED_BYTES >> 20,
            )
            raise InputError(budget.path, text)
        parts = [part for part in parts if part.filename.lower().endswith((".xml", ".rels", ".vml"))]
        if sum(part.file_size - _MAX_RATIO * part.compress_size for part in parts) > _ANY_RATIO_BYTES:
            text = _(
                "it unpacks to more than the limit of {times} times its size; copy the table to a new workbook",
                times=_MAX_RATIO,
            )
            raise InputError(budget.path, text)
        found = {part.filename.replace("\\", "/").lower(): _read(archive, part) for part in parts}
    budget.check(ELEMENTS, sum(map(elements, found.values())))
    for name, xml in found.items():
        if xml.count(b"<row ") + xml.count(b"<row>") > opening.MAX_ROWS:
            raise opening.too_large(budget.path)
        if name.endswith(".xml") and _depth(xml) > opening.MAX_XML_DEPTH:
            raise opening.too_deep(budget.path)
    return found


def _read(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    # zipfile keeps to the size that a part declares only if it is asked for that size, and only for these methods.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(part.filename)
    with archive.open(part) as file:
        xml = file.read(part.file_size)
    if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return re.sub(r"\A<\?xml[^>]*>", "", xml.decode("utf-16")).encode()
    return xml


def elements(xml: bytes) -> int:
    """How many there are, without parsing."""
    return xml.count(b"<") - xml.count(b"</")


def _depth(xml: bytes) -> int:
    codes, level, deepest = np.frombuffer(xml, np.uint8), 0, 0
    for start in range(0, len(codes) - 1, _CHUNK):
        piece = codes[start : start + _CHUNK + 1]
        opens, following = piece[:-1] == ord("<"), piece[1:]
        ends = (opens & (following == ord("/"))) | ((piece[:-1] == ord("/")) & (following == ord(">")))
        starts = opens & (following != ord("/")) & (following != ord("?")) & (following != ord("!"))
        if (steps := starts[np.flatnonzero(starts | ends)]).size:
            levels = np.cumsum(2 * steps.view(np.int8) - 1, dtype=np.int32)
            level, deepest = level + int(levels[-1]), max(deepest, level + int(levels.max()))
    return deepest


def tree(xml: bytes, budget: Budget) -> Element:
    """The root of a part that is kept whole. A part that is absent is an empty one."""
    budget.spend(ITEMS, max(elements(xml), len(xml) // _ITEM_BYTES))
    root = Element("")
    for batch in _parsed(xml, budget) if xml else ():
        root = batch[-1][1]
    return root


def stream(xml: bytes, tags: Collection[str], row: str, budget: Budget) -> Iterator[Element]:
    """Each element with one of the tags, as it ends. A ``row`` is emptied once it has been given."""
    budget.spend(ELEMENTS, max(elements(xml), len(xml) // _ITEM_BYTES))  # many sheets may name one part
    held = 0
    for batch in _parsed(xml, budget):
        held += len(batch)
        for _event, element in batch:
            if element.tag == row:
                if (count := len(list(element.iter()))) > _MAX_IN_ROW:
                    raise opening.too_large(budget.path)
                yield element
                held -= count
                element.clear()
            elif element.tag in tags:
                yield element
        budget.check(ITEMS, held)


def _parsed(xml: bytes, budget: Budget) -> Iterator[list[Any]]:
    """The elements as they end, some at a time. With no document type there is no entity to expand."""
    if b"<!DOCTYPE" in xml or b"\0" in xml[:4]:  # in UTF-16 a declaration could hide
        raise opening.too_deep(budget.path)
    parser: Any = XMLPullParser()
    last = 0
    for start in range(0, len(xml), _CHUNK):
        parser.feed(xml[start : start + _CHUNK])
        if start + _CHUNK >= len(xml):
            parser.close()
        if batch := list(parser.read_events()):
            last = start
            yield batch
        elif start - last > _MAX_TOKEN_BYTES:
            text = _("one item in it is past the limit of 1 MB; copy the table to a new workbook")
            raise InputError(budget.path, text)
