"""The files under a folder: those to read, and those that are passed over and deserve a word."""

import os
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from daq.disk import opening
from daq.errors import InputError
from daq.formats.delivery import _memory, _sheet_kinds, folders, summary
from daq.transfer import _house_file
from daq.words.i18n import N_, _

REPORT_MARK = "sds-daq-records:"
_LITTER = re.compile(
    r"(?is)\..*|~\$.*|(?:eh)?thumbs\.db|desktop\.ini|autorun\.inf|__MACOSX|\$RECYCLE\.BIN|System Volume Information"
    r"|.*\.(?:db|sqlite3?)-(?:wal|shm|journal)|.*:Zone\.Identifier"
)
_SCHEMAS = (".dtd", ".xsl")
_PICTURES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".gif", ".heic")
_DRAWINGS = (".p21", ".p2z", ".sfc", ".sfz", ".saf", ".dwg", ".dxf", ".jww")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".zip", ".lzh")
_INDEX = re.compile(r"(?i)(?:INDEX(?:_\w+)?|BORING|GRNDTST|COREPIC|TESTPIC|OTHRFLS|OTHRS)\.XML")
_NOT_OF_THE_GROUND = re.compile(r"(?i)LOG|DRA|PIC|REPORT|DRAWINGF?|PHOTO|SURVEY|REGISTER|ICON")
_NAMED = 8


class Passed(NamedTuple):
    """A file that may hold ground data and is not read."""

    path: Path
    cause: str
    may_be_a_point: bool = True


class Found(list[Path]):
    """Files to read, which remember what lay beside them."""

    def __init__(self, files: Iterable[Path] = (), passed: Iterable[Passed] = ()) -> None:
        super().__init__(files)
        self.passed = list(passed)

    def join(self, files: Sequence[Path]) -> None:
        self.extend(files)
        self.passed += files.passed if isinstance(files, Found) else ()


def is_litter(name: str) -> bool:
    """Whether a file or a folder is hidden, or the system's own."""
    return bool(_LITTER.fullmatch(name))


def under(top: Path, suffixes: Sequence[str], deep: bool = True) -> Found:
    """What is in a folder, and with ``deep`` in its folders."""
    every: list[Path] = []
    found = Found()
    # A folder that cannot be listed is passed on, so that reading it fails in the open.
    for folder, inner, names in os.walk(top, onerror=lambda error: found.append(Path(error.filename))):
        inner[:] = sorted(name for name in inner if deep and not is_litter(name))
        links = filter(os.path.islink, (Path(folder, name) for name in inner))
        found.passed += [Passed(path, _("a link to a folder is not followed")) for path in links]
        every += [Path(folder, name) for name in sorted(names) if not is_litter(name)]
    with _memory.keeping():
        others, stems = folders._others(every), {path.with_suffix("") for path in every if _is_xml(path)}
        housed = set(_with_houses(every))
        for path in every:
            if path in others:
                found.passed += _of_a_delivery(path, others[path], stems) if path not in housed else ()
            elif _is_our_report(path):
                continue
            elif path.name.lower().endswith(tuple(suffixes)):
                found.append(path)
            elif path not in housed and path.suffix.lower() not in _SCHEMAS:
                cause = (
                    N_("not JPEG or PNG; save it as one")
                    if ".png" in suffixes
                    else N_("not a kind of file that is read")
                )
                found.passed.append(Passed(path, _(cause)))
    found.passed.sort(key=lambda each: each.path.suffix.lower() in _PICTURES)
    return found


def nothing_in(folder: object, found: Found, suffixes: Sequence[str]) -> InputError:
    """The error for a folder with no file to read."""
    cause = _("there is no {types} file in this folder; check the name", types=", ".join(suffixes))
    return InputError(folder, " ".join([cause + "." * bool(found.passed), *words(found.passed)]))


def words(passed: Iterable[Passed]) -> list[str]:
    """One line for each cause."""
    by_cause: dict[str, list[object]] = {}
    for each in passed:
        by_cause.setdefault(each.cause, []).append(each.path)
    return [_("Passed over ({cause}): {files}", cause=cause, files=some(paths)) for cause, paths in by_cause.items()]


def some(names: Sequence[object]) -> str:
    """The first few, and how many more there are."""
    first = ", ".join(map(str, names[:_NAMED]))
    return first if len(names) <= _NAMED else _("{names} and {count} more", names=first, count=len(names) - _NAMED)


def _is_xml(path: Path) -> bool:
    return path.suffix.lower() == ".xml"


def _with_houses(files: Sequence[Path]) -> Iterator[Path]:
    """The house files and their photographs."""
    photos: set[Path] = set()
    for path in files:
        if path.name == _house_file.NAME:
            yield path
            photos.update(map(_house_file.absolute, _house_file.photographs(path)))
    yield from (path for path in files if photos and _house_file.absolute(path) in photos)


def _of_a_delivery(path: Path, inside: Sequence[str], xml_stems: set[Path]) -> Iterator[Passed]:
    """Nothing, where the format says that a file holds no ground data, or only a picture of what its XML holds."""
    suffix = path.suffix.lower()
    if suffix in _SCHEMAS + _PICTURES + _DRAWINGS or _INDEX.fullmatch(path.name) or _is_our_report(path):
        return
    if folders._is("STB", path.name):
        if not summary._is_of_a_boring(path):
            yield Passed(path, _("a laboratory summary with no boring"), False)
    elif _sheet_kinds.is_of_the_laboratory(test := _sheet_kinds.test_in(path)):
        yield Passed(path, _("a laboratory data sheet; only the summaries are read"), False)
    elif test:
        yield Passed(path, _("the data sheet of another test, {test}", test=test))
    elif suffix in _TABLES or not (
        any(map(_NOT_OF_THE_GROUND.fullmatch, inside)) or (suffix == ".pdf" and path.with_suffix("") in xml_stems)
    ):
        yield Passed(path, _("in a delivery, but no boring or SWS data sheet; to read one, name it"))


def _is_our_report(path: Path) -> bool:
    with suppress(Exception):  # whatever is wrong with it, it is then no report of ours
        if path.suffix.lower() == ".xlsx" and path.is_file():
            with zipfile.ZipFile(path) as book:
                if book.getinfo("xl/workbook.xml").compress_type == zipfile.ZIP_DEFLATED:
                    with book.open("xl/workbook.xml") as part:
                        sheets = part.read(1 << 14)
                    return all(b'name="%s"' % name in sheets for name in (b"lot", b"points", b"digests"))
        if path.suffix.lower() == ".pdf" and path.is_file():
            with path.open("rb") as file:
                return b"ReportLab" in file.read(200) and REPORT_MARK.encode() in opening.read_bytes(path, 200 << 20)
    return False
