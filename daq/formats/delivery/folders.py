"""Where things are in a delivery. Names may be in either case, as a copy from a disc can change it."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from daq.formats.delivery import _memory, _sheet_kinds

_NUMBERED = re.compile(r"(?i)(BED|STB)(\d{1,9})\.XML")
_INDEX = re.compile(r"(?i)INDEX(_\w+)?\.XML")
_NEVER_A_SOUNDING = re.compile(rf"{_INDEX.pattern}|(STB\d+|BORING|GRNDTST)\.XML")
_OF_TESTS = re.compile(r"(?i)GRNDTST\.XML|BRG\d{4}")
_PARTS = re.compile(r"(?i)DATA|LOG|DRA|PIC|TEST|OTHE?RS|REPORT|DRAWINGF?|PHOTO|SURVEY|REGISTER|ICON")


@_memory.once
def _names(folder: Path | str) -> list[str]:
    try:
        return sorted(os.listdir(folder))  # noqa: PTH208 (several times faster, and it is called for each boring)
    except (OSError, ValueError):
        return []


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (a link stays in the folder that holds it)


def number(path: Path) -> int | None:
    """The number in a name such as ``BED0001.XML`` or ``STB0001.XML``."""
    return int(match[2]) if (match := _NUMBERED.fullmatch(path.name)) else None


def _is(kind: str, name: str) -> bool:
    return bool((match := _NUMBERED.fullmatch(name)) and match[1].upper() == kind)


def borings(folder: Path) -> list[Path]:
    """The ``BED*.XML`` files in a folder."""
    return [folder / name for name in _names(folder) if _is("BED", name)]


@_memory.once
def _numbered_borings(folder: Path) -> dict[int | None, Path]:
    return {number(path): path for path in borings(folder)}


@_memory.once
def _folders_in(folder: Path) -> dict[str, Path]:
    """The parts that hold ground data, by their names in upper case."""
    return {name.upper(): folder / name for name in _names(folder) if name.upper() in ("BORING", "DATA", "TEST")}


def _part(delivery: Path, name: str) -> Path | None:
    """``DATA`` or ``TEST``, with or without the level ``BORING``."""
    parts = _folders_in(delivery)
    return (_folders_in(parts["BORING"]) if "BORING" in parts else parts).get(name) or parts.get(name)


def _borings_with(path: Path) -> list[Path]:
    """Those beside a boring, or in the delivery of a data sheet."""
    delivery = None if _is("BED", path.name) else home(path)
    return borings((delivery and _part(delivery, "DATA")) or path.parent)


@_memory.once
def _is_home(folder: Path) -> bool:
    """Whether it has borings in ``DATA``, or is laid out for data sheets alone."""
    if (data := _part(folder, "DATA")) and _numbered_borings(data):
        return True
    tests = _part(folder, "TEST")
    return tests is not None and (tests.parent != folder or any(map(_OF_TESTS.fullmatch, _names(tests))))


def home(path: Path) -> Path | None:
    """The delivery's folder, which holds ``DATA`` or ``BORING/DATA``, if ``path`` is a boring or a data sheet."""
    if _is("BED", path.name):
        data = _absolute(path).parent
        return _above_boring(data.parent) if data.name.upper() == "DATA" else None
    if path.suffix.lower() != ".xml":
        return None
    below = _absolute(path)
    for depth, folder in enumerate(below.parents[:4]):
        if (not depth or _PARTS.fullmatch(below.name)) and _is_home(_above_boring(folder)):
            return _above_boring(folder)
        below = folder
    return None


def _above_boring(folder: Path) -> Path:
    return folder.parent if folder.name.upper() == "BORING" else folder


@_memory.once
def _summaries_for(data: Path) -> dict[int | None, Path]:
    """By number, those in the ``TEST`` folder beside ``data``."""
    if data.name.upper() != "DATA" or not (tests := _folders_in(data.parent).get("TEST")):
        return {}
    return {number(tests / name): tests / name for name in _names(tests) if _is("STB", name)}


def _own_summary(boring: Path) -> Path | None:
    """The one with its number: in the ``TEST`` folder, or else next to it."""
    folder = _absolute(boring).parent
    beside = folder / (("STB" if boring.name[0] == "B" else "stb") + boring.name[3:])
    return _summaries_for(folder).get(number(boring)) or (beside if os.path.lexists(beside) else None)


def summaries(boring: Path) -> dict[int | None, Path]:
    """By number, those in the ``TEST`` folder beside the boring's own, and its own summary if that lies next to it."""
    if not _is("BED", boring.name):
        return {}
    own = _own_summary(boring)
    return _summaries_for(_absolute(boring).parent) | ({number(boring): own} if own else {})


def without_other_files(files: Sequence[Path]) -> list[Path]:
    """The files found under a folder, less those of its deliveries that are neither borings nor SWS data sheets."""
    others = _others(files)
    return [path for path in files if path not in others]


def _others(files: Sequence[Path]) -> dict[Path, tuple[str, ...]]:
    """Those other files, each with the folders that it is in within its delivery."""
    places = [_absolute(path) for path in files]
    delivered = {place: found for place in places if (found := home(place))}
    homes = set(delivered.values())
    data = {place.parent for place in delivered if _is("BED", place.name)}
    indexed = {place.parent for place in places if _INDEX.fullmatch(place.name)}
    whole = {part for folder in homes if (part := _folders_in(folder).get("BORING"))} | (indexed & homes)
    tops = homes | (indexed & {above for folder in homes for above in folder.parents})

    def is_other(place: Path) -> bool:
        if _NEVER_A_SOUNDING.fullmatch(place.name):
            return True
        if not tops or (place.parent in data and place.suffix.lower() == ".xml"):
            return False
        is_inside = place.parent in tops or any(
            above in whole or (above.parent in tops and _PARTS.fullmatch(above.name)) for above in place.parents
        )
        return is_inside and not _sheet_kinds.is_sws(_sheet_kinds.test_in(place))

    def inside(place: Path) -> tuple[str, ...]:
        return place.parent.relative_to(next((above for above in place.parents if above in tops), place.parent)).parts

    return {path: inside(place) for path, place in zip(files, places, strict=True) if is_other(place)}
