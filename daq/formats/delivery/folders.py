"""Where things are in a delivery. Names may be in either case, as a copy from a disc can change it."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

_NUMBERED = re.compile(r"(?i)(BED|STB)(\d{1,9})\.XML")
_INDEX = re.compile(r"(?i)INDEX(_\w+)?\.XML")
_NEVER_A_SOUNDING = re.compile(rf"{_INDEX.pattern}|(STB\d+|BORING|GRNDTST)\.XML")
_PARTS = re.compile(r"(?i)DATA|LOG|DRA|PIC|TEST|OTHE?RS|REPORT|DRAWINGF?|PHOTO|SURVEY|REGISTER|ICON")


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


def home(path: Path) -> Path | None:
    """The delivery's folder, if ``path`` is one of its borings: the one that holds ``DATA``, or ``BORING/DATA``."""
    if not _is("BED", path.name) or (data := _absolute(path).parent).name.upper() != "DATA":
        return None
    return data.parent.parent if data.parent.name.upper() == "BORING" else data.parent


def summaries(boring: Path) -> dict[int | None, Path]:
    """By number, those in the ``TEST`` folder beside the boring's own, and its own summary if that lies next to it."""
    if not _is("BED", boring.name):
        return {}
    found: dict[int | None, Path] = {}
    folder = _absolute(boring).parent
    if folder.name.upper() == "DATA":
        for tests in (folder.parent / name for name in _names(folder.parent) if name.upper() == "TEST"):
            found |= {number(tests / name): tests / name for name in _names(tests) if _is("STB", name)}
    if number(boring) not in found:
        beside = folder / (("STB" if boring.name[0] == "B" else "stb") + boring.name[3:])
        found |= {number(boring): beside} if os.path.lexists(beside) else {}
    return found


def without_other_files(files: Sequence[Path]) -> list[Path]:
    """The files found under a folder, less those of its deliveries that are not borings."""
    places = [_absolute(path) for path in files]
    homes = {found for place in places if (found := home(place))}
    data = {place.parent for place in places if home(place)}
    indexed = {place.parent for place in places if _INDEX.fullmatch(place.name)}
    whole = {folder.parent for folder in data if folder.parent.name.upper() == "BORING"} | (indexed & homes)
    tops = homes | (indexed & {above for folder in homes for above in folder.parents})

    def is_other(place: Path) -> bool:
        if _NEVER_A_SOUNDING.fullmatch(place.name):
            return True
        if not tops or (place.parent in data and place.suffix.lower() == ".xml"):
            return False
        return place.parent in tops or any(
            above in whole or (above.parent in tops and _PARTS.fullmatch(above.name)) for above in place.parents
        )

    return [path for path, place in zip(files, places, strict=True) if not is_other(place)]
