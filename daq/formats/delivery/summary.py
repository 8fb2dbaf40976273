"""Finding a boring's laboratory summary (土質試験結果一覧表データ, ``TEST/STB*.XML``)."""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from daq.disk import encodings, opening
from daq.errors import InputError
from daq.formats import xml_tree
from daq.formats.delivery import _memory, folders, samples, values
from daq.formats.delivery.values import Remarks
from daq.words import quantities


class _Summary(NamedTuple):
    point: str
    samples: samples.Samples


@_memory.keeping()
def samples_of(boring: Path, name: str, remarks: Remarks) -> tuple[samples.Sample, ...]:
    """The samples of the summary with the boring's number, if the names agree; else of the only one with its name."""
    if not folders._is("BED", boring.name):
        return ()
    summary, data = None, folders._absolute(boring).parent
    if own := folders._own_summary(boring):
        try:
            summary = _read(opening.read_bytes(own), own)
        except InputError as error:
            remarks.add("lab_unreadable", f"{own.name}: {error.cause}")
        if summary and not _agree(summary.point, name):
            remarks.add("lab_other_name", f"{own.name} ({summary.point[:40]})")
            summary = None
    if summary is None and _key(name):
        namesakes = [each for each in _untaken((data, _key(name)))[:3] if each[0] != own]
        if len(namesakes) == 1:
            path, summary = namesakes[0]
            remarks.add("lab_by_name", path.name)
    if summary is None:
        return ()
    for code, text in summary.samples.remarks:
        remarks.add(code, text)
    return summary.samples.found


def _is_of_a_boring(summary: Path) -> bool:
    """Whether a boring has the summary's number, and so uses it or says why not; or else takes it by its name."""
    place = folders._absolute(summary)
    data = folders._folders_in(place.parent.parent).get("DATA") if place.parent.name.upper() == "TEST" else None
    if any(folders.number(place) in folders._numbered_borings(folder) for folder in (place.parent, data) if folder):
        return True
    return data is not None and place in _matched_by_name(data)


@_memory.once
def _matched_by_name(data: Path) -> set[Path]:
    names = {_key(_name_in(boring)) for boring in folders.borings(data) if not folders._own_summary(boring)}
    return {own[0][0] for name, own in _by_name(data).items() if name and name in names and len(own) == 1}


def _root(data: bytes, path: Path) -> Element:
    return xml_tree.parse_without_lines(encodings.decode(data, path).text, path)


@lru_cache(maxsize=64)  # each boring that has no summary of its own looks through all the delivery's
def _read(data: bytes, path: Path) -> _Summary:
    root = _root(data, path)
    found = samples.read(root.iter("試験情報"))
    if next(root.iter("試験情報"), None) is None:
        found = found._replace(remarks=(("lab_empty", path.name),))
    return _Summary(values.first(root, "地点名", "ボーリング名"), found)


@_memory.once
def _by_name(data: Path) -> dict[str, list[tuple[Path, _Summary]]]:
    """The summaries for a folder of borings."""
    found: dict[str, list[tuple[Path, _Summary]]] = {}
    for path in folders._summaries_for(data).values():
        with suppress(InputError):  # its own boring tells of it
            summary = _read(opening.read_bytes(path), path)
            found.setdefault(_key(summary.point), []).append((path, summary))
    return found


@_memory.once
def _untaken(asked: tuple[Path, str]) -> list[tuple[Path, _Summary]]:
    """For a folder of borings and a name's key, the summaries of that name that are no boring's own."""
    data, key = asked
    return [(path, each) for path, each in _by_name(data).get(key, ()) if not _is_taken(path, each.point, data)]


def _is_taken(summary: Path, point: str, data: Path) -> bool:
    """Whether the boring with the summary's number has its name too, or cannot be read."""
    boring = folders._numbered_borings(data).get(folders.number(summary))
    return boring is not None and _agree(point, _name_in(boring))


@_memory.once
def _name_in(boring: Path) -> str:
    with suppress(InputError):
        return values.first(_root(opening.read_bytes(boring), boring), "ボーリング名")
    return ""


def _key(name: str) -> str:
    """A name without the ways in which typists differ: width, case, punctuation, leading zeros, and O for 0."""
    text = quantities.plain(name[:200]).lower().replace("’", "'").replace("′", "'")
    words = re.findall(r"\d+|[^\W\d_]|'", re.sub(r"(?<!n)o(?=[.\d])", "0", text))
    return " ".join(word.lstrip("0") or "0" for word in words)


def _agree(one: str, other: str) -> bool:
    """Either may be blank, or have a note in brackets that the other lacks."""
    keys = _key(one), _key(other)
    bare = [_key(re.split("[(（]", name)[0]) for name in (one, other)]
    return not all(keys) or keys[0] in (keys[1], bare[1]) or keys[1] == bare[0]
