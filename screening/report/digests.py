"""The digest of a report's raw records, and checking it again later."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from daq.disk.opening import read_bytes
from daq.errors import InputError
from daq.sounding import Sounding
from daq.transfer.lookup import Lot
from daq.words.i18n import _

_MARK = "sds-daq-records:"
_MARKED = re.compile(re.escape(_MARK).encode() + rb"([0-9a-f]{64})")


def of_lot(digests: Iterable[str]) -> str:
    """SHA-256 of the points' digests, sorted and joined by line feeds."""
    return hashlib.sha256("\n".join(sorted(digests)).encode()).hexdigest()


def marked(sounding: Sounding) -> str:
    """A point's digest as a report holds it, for :func:`in_report` to find."""
    return _MARK + sounding.digest()


def in_report(path: Path) -> list[str]:
    """The points' digests in a PDF or a workbook of ours."""
    data = read_bytes(path, 200 << 20)
    if data.startswith(b"PK"):
        from daq.formats.sheets.workbook import unpacked

        data = unpacked(data, path)
    if not (found := _MARKED.findall(data)):
        raise InputError(
            path, _("it holds no digest; give the file as sds report wrote it, or the digest printed in it")
        )
    return [digest.decode() for digest in dict.fromkeys(found)]


class Check(NamedTuple):
    digest: str
    found: str | None
    """The sounding or the lot whose raw records have that digest."""


def check(digests: Sequence[str], soundings: Iterable[Sounding]) -> list[Check]:
    """Look for the records behind each digest."""
    labels = {}
    for sounding in soundings:
        for index in range(len(sounding.superseded)):
            label = _("{name}, before it was integrated again", name=sounding.label)
            labels[sounding.as_integrated(index).digest()] = label
        labels[sounding.digest()] = sounding.label
    return [Check(digest, labels.get(digest)) for digest in digests]


def check_printed(digest: str, lots: Iterable[Lot]) -> Check:
    """Look for the lot or the point behind a digest that was copied from paper."""
    for lot in lots:
        own = [sounding.digest() for sounding in lot.soundings]
        if digest == of_lot(own):
            return Check(digest, lot.name)
        if digest in own:
            return Check(digest, lot.soundings[own.index(digest)].label)
    return Check(digest, None)
