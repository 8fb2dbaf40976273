"""Checking a report's points against files and stored soundings.

The digest of a point's rows depends on how its file was read, which later releases may do better. So only the file's
own digest can show that a file has changed.
"""

import hashlib
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from daq.sounding import Sounding
from daq.transfer._fingerprints import Fingerprint
from daq.transfer.lookup import Lot
from daq.words.i18n import _
from screening.report import digests

_MARK, _RIG = "sds-daq-origin:", "rig"
_MARKED = re.compile(re.escape(_MARK).encode() + rb"([0-9a-f]{64}):(rig|(?:[0-9a-f]{64}-[0-9a-f]{16}:?)+)")
State = Literal["unchanged", "file_changed", "not_found", "database_only"]


class Point(NamedTuple):
    """What a report holds of one."""

    digest: str
    files: dict[str, str] | None
    """The digests of its files, each with the :func:`_tag` of its name. None if the report does not say."""


class Finding(NamedTuple):
    digest: str
    found: str | None
    state: State
    text: str


def _tag(name: str) -> str:
    """A file's name in characters that a PDF's keywords keep as they are."""
    return hashlib.sha256(name.casefold().encode()).hexdigest()[:16]


def origin(sounding: Sounding) -> str:
    """Where a point's rows came from, as a report holds it; "" if that is not known."""
    files = ":".join(f"{each.sha256}-{_tag(each.file)}" for each in digests._sources(sounding))
    known = files or _RIG * (sounding.controller_id is not None)
    return f"{_MARK}{sounding.digest()}:{known}" if known else ""


def points_in(path: Path) -> list[Point]:
    """Those of a PDF or a workbook of ours."""
    data = digests._contents(path)
    origins: dict[str, list[Point]] = {}
    for digest, files in dict.fromkeys(_MARKED.findall(data)):
        pairs = dict(re.findall(r"(\w+)-(\w+)", files.decode()))
        origins.setdefault(digest.decode(), []).append(Point(digest.decode(), pairs))
    return [point for digest in digests._in(data, path) for point in origins.get(digest, [Point(digest, None)])]


def of_points(points: Sequence[Point], soundings: Iterable[Sounding], files: Sequence[Fingerprint]) -> list[Finding]:
    """``files`` are all those named, whether or not they can be read."""
    by_bytes, by_name = {each.sha256: each for each in files}, {_tag(each.name): each for each in files}
    found = []
    for point, check in zip(points, digests.check([point.digest for point in points], soundings), strict=True):
        same = next((by_bytes[each] for each in point.files or () if each in by_bytes), None)
        other = next((by_name[each] for each in (point.files or {}).values() if each in by_name), None)
        if same:
            found.append(_unchanged(point.digest, check.found or same.path))
        elif other and check.found:
            text = _("CHANGED: {file} has been edited or saved again, though not its raw rows", file=other.path)
            found.append(Finding(point.digest, None, "file_changed", text))
        elif check.found:
            found.append(_unchanged(point.digest, check.found))
        elif files and point.files is None:
            text = _(
                "CANNOT BE CHECKED against files, only against its database: the report holds no digest of this "
                "point's file, which an earlier release may have read otherwise. Run sds verify REPORT --db FILE"
            )
            found.append(Finding(point.digest, None, "database_only", text))
        else:
            found.append(_not_found(point.digest, "file_changed" if other else "not_found"))
    return found


def of_printed(digest: str, lots: Iterable[Lot], files: Sequence[Fingerprint]) -> Finding:
    """A digest from paper may be a lot's, a point's or a file's, and of any release."""
    if name := digests.check_printed(digest, lots).found or next((f.path for f in files if f.sha256 == digest), None):
        return _unchanged(digest, name)
    if not files:
        return _not_found(digest, "not_found")
    text = _(
        "NOT FOUND in these files. If it is the digest of a file, that file is not among them as it was. A lot's or a "
        "point's depends on the release that read it, and can be checked only against its database"
    )
    return Finding(digest, None, "not_found", text)


def _unchanged(digest: str, name: str) -> Finding:
    return Finding(digest, name, "unchanged", _("unchanged: {name}", name=name))


def _not_found(digest: str, state: State) -> Finding:
    return Finding(digest, None, state, _("NOT FOUND: these records are missing or have changed"))
