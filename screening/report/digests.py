"""The digest of a report's raw records, and checking it again later."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from daq.disk.opening import read_bytes
from daq.errors import InputError
from daq.sounding import Sounding, Source
from daq.transfer._finding import REPORT_MARK
from daq.transfer.lookup import Lot
from daq.words.i18n import _

_MOST_MIXTURES = 10_000
_MARKED = re.compile(re.escape(REPORT_MARK).encode() + rb"([0-9a-f]{64})")


def of_lot(digests: Iterable[str]) -> str:
    """SHA-256 of the points' digests, sorted and joined by line feeds."""
    return hashlib.sha256("\n".join(sorted(digests)).encode()).hexdigest()


def marked(sounding: Sounding) -> str:
    """A point's digest as a report holds it, for :func:`in_report` to find."""
    return REPORT_MARK + sounding.digest()


def _sources(sounding: Sounding) -> list[Source]:
    """The files that gave a point's present rows."""
    digest = sounding.digest()
    return [each for each in sounding.sources if each.digest == digest]


def in_report(path: Path) -> list[str]:
    """The points' digests in a PDF or a workbook of ours."""
    return _in(_contents(path), path)


def _contents(path: Path) -> bytes:
    data = read_bytes(path, 200 << 20)
    if data.startswith(b"PK"):
        from daq.formats.sheets.workbook import unpacked

        data = unpacked(data, path)
    return data


def _in(data: bytes, path: Path) -> list[str]:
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
    labels: dict[str, str] = {}
    for sounding in soundings:
        labels |= _labels(sounding)
    return [Check(digest, labels.get(digest)) for digest in digests]


def _labels(sounding: Sounding) -> dict[str, str]:
    """By digest, each state that its rows have had."""
    *earlier, present = sounding._digests()
    if any(event.kind == "reread" for event in sounding.events):
        before = _("{name}, as its file was read before", name=sounding.label)
    else:
        before = _("{name}, before it was integrated again", name=sounding.label)
    return dict.fromkeys(earlier, before) | {present: sounding.label}


def check_printed(digest: str, lots: Iterable[Lot]) -> Check:
    """Look for the lot, the point or the point's file behind a digest that was copied from paper."""
    for lot in lots:
        states = [sounding._digests() for sounding in lot.soundings]
        mixtures = [[each[-1] for each in states], *islice(product(*states), _MOST_MIXTURES)]
        if digest in map(of_lot, mixtures):
            return Check(digest, lot.name)
        for sounding, own in zip(lot.soundings, states, strict=True):
            if digest in own:
                return Check(digest, _labels(sounding)[digest])
            if any(each.sha256 == digest and each.digest in own for each in sounding.sources):
                return Check(digest, sounding.label)
    return Check(digest, None)
