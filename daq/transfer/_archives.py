"""Taking the ZIPs among some files for folders, which are temporary, and speaking of their members by the ZIP."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from filecmp import cmp
from pathlib import Path
from typing import NamedTuple, Self

from daq.disk import images
from daq.errors import InputError, SdsError
from daq.formats.delivery import folders
from daq.transfer import _finding, _house_file, _zip
from daq.transfer._finding import Found, Passed
from daq.transfer.backup import file_name
from daq.words.i18n import _


class Failure(NamedTuple):
    """A ZIP or a member that could not be unpacked."""

    path: Path
    error: InputError
    within: Path | None = None
    """For a member, the folder that its ZIP became."""


def is_zip(path: Path | str) -> bool:
    return str(path).lower().endswith(".zip") and not os.path.isdir(path)  # noqa: PTH112 (pathlib raises for long names)


class Unpacked:
    """``files`` has each ZIP's members in its place. They are there until this is left."""

    def __init__(self, suffixes: Sequence[str]) -> None:
        self._suffixes, self._stack = suffixes, ExitStack()
        self._scratch = ""
        self._places: list[tuple[Path, str]] = []
        self.files: list[Path] = []
        self.passed: list[Passed] = []
        self.failures: list[Failure] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def add(self, files: Sequence[Path]) -> None:
        """Take in what :func:`daq.transfer.importing.discover` gave, or any files."""
        self.passed += files.passed if isinstance(files, Found) else ()
        plain: dict[str, list[Path]] = {}
        for path in files:
            plain.setdefault(path.name, []).append(path)
        for path in files:
            if not is_zip(path):
                self.files.append(path)
                continue
            try:
                found, failures = self._open(path, _zip.Allowance(path), 1)
            except InputError as error:
                error = _zip.TooMuch(path) if isinstance(error, _zip.TooMuch) else error
                self.failures.append(Failure(path, error))
                continue
            if not (found or failures) and len(files) == 1:
                self.failures.append(Failure(path, _finding.nothing_in(path, found, self._suffixes)))
            elif not (found or failures):
                self.passed.append(Passed(path, _("it holds no file that is read")))
            elif not failures and all(_has_twin(each, plain.get(each.name, ()), path.parent) for each in found):
                self.passed.append(Passed(path, _("its files are here already, unpacked"), False))
            else:
                self.files += found
                self.passed += found.passed
                self.failures += failures

    def _open(self, path: Path, allowance: _zip.Allowance, level: int) -> tuple[Found, list[Failure]]:
        if level > _zip.MAX_NESTING:
            raise _zip.TooMuch(path)
        refused = _zip.unpack(path, folder := self._folder_for(path), allowance, _finding.is_litter, self._needed)
        listed, found, failures = _finding.under(folder, self._suffixes), Found(), []
        found.passed += listed.passed
        for name, cause in refused:
            member = Path(f"{folder}{os.sep}{name}")  # only to be shown
            if name.lower().endswith((*self._suffixes, _house_file.NAME)):
                failures.append(Failure(member, InputError(member, cause), folder))
            else:
                found.passed.append(Passed(member, cause))
        for member in listed:
            if not is_zip(member):
                found.append(member)
                continue
            try:
                inner, failed = self._open(member, allowance, level + 1)
            except _zip.TooMuch:
                raise
            except InputError as error:
                inner, failed = Found(), [Failure(member, error)]
            found.join(inner)
            failures += failed
        return found, failures

    def _needed(self, names: Sequence[str]) -> tuple[str, ...]:
        """A delivery's photographs and PDFs are most of its size. Elsewhere a PDF may be a report of ours."""
        pictures = images.SUFFIXES if _house_file.NAME in names else ()
        is_delivery = any(folders._is("BED", name) for name in names)
        return (*self._suffixes, _house_file.NAME, *pictures, *[".pdf"] * (not is_delivery))

    def _folder_for(self, path: Path) -> Path:
        """It has the ZIP's name, which a lot may take. So has the one above it, which a ``DATA.zip`` makes a lot."""
        try:
            if not self._scratch:
                scratch = tempfile.TemporaryDirectory(prefix="sds-zip-", ignore_cleanup_errors=True)
                self._scratch = os.path.realpath(self._stack.enter_context(scratch))
            folder = Path(self._scratch, str(len(self._places)), name := file_name(path.stem), name)
            self._places.append((folder, self.shown(path)))
            folder.mkdir(parents=True)
        except OSError as error:
            raise InputError(path, _zip.cannot_unpack(error)) from None
        return folder

    def shown(self, words: object) -> str:
        """A path or a message, with each ZIP in place of its temporary folder."""
        text = str(words)
        for number in set(re.findall(re.escape(self._scratch + os.sep) + r"(\d+)", text)) if self._scratch else ():
            folder, archive = self._places[int(number)]
            text = text.replace(str(folder), archive).replace(str(folder.parent), archive)
        return text

    def holds(self, path: Path) -> bool:
        """Whether a file is temporary."""
        return bool(self._scratch) and path.is_relative_to(self._scratch)

    def shown_error(self, error: SdsError) -> SdsError:
        if isinstance(error, InputError) and self.shown(error) != str(error):
            return InputError(self.shown(error.source), self.shown(error.cause), error.line)
        return error

    def not_read(self) -> list[Passed]:
        """Those passed over, less those that were also named and so are read."""
        read = set(map(_house_file.absolute, self.files)) if self.passed else set()
        return [each for each in dict.fromkeys(self.passed) if _house_file.absolute(each.path) not in read]

    def shown_passed(self) -> list[Passed]:
        return [each._replace(path=Path(self.shown(each.path))) for each in self.not_read()]


def _has_twin(member: Path, namesakes: Iterable[Path], folder: Path) -> bool:
    with suppress(OSError):
        return any(each.is_relative_to(folder) and cmp(member, each, shallow=False) for each in namesakes)
    return False
