"""Unpacking one ZIP from outside, within limits, and only into the folder that is given."""

import io
import re
import shutil
import stat
import unicodedata
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from daq.disk import opening
from daq.errors import InputError, os_cause
from daq.words.i18n import _

MAX_ENTRIES = 20_000
"""Files and folders."""
MAX_BYTES = 500 << 20
MAX_RATIO = 200
"""Of the unpacked size to the ZIP's, once the former is over the limit for one file."""
MAX_NESTING = 2
MAX_FOLDER_DEPTH = 32
_MAX_LIST_BYTES = 4 << 20
_ENCRYPTED, _UTF_8 = 0x1, 0x800
_NOT_ON_WINDOWS = re.compile(
    r'(?is).*[<>:"|?*\x00-\x1f].*|.*[. ]|(?:con(?:in\$|out\$)?|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\..*)?'
)


class TooMuch(InputError):
    """A limit is passed, by a ZIP together with those inside it."""

    def __init__(self, source: object) -> None:
        cause = _(
            "this ZIP is past a limit: {entries:,} entries, {mb} MB or {ratio} times its own size unpacked, or a ZIP "
            "in a ZIP in a ZIP; if you trust it, unpack it and give the folder",
            entries=MAX_ENTRIES,
            mb=MAX_BYTES >> 20,
            ratio=MAX_RATIO,
        )
        super().__init__(source, cause)


class Allowance:
    """What a ZIP and those inside it may still unpack."""

    def __init__(self, path: Path) -> None:
        self._path, self._entries = path, MAX_ENTRIES
        self._bytes = self._over_ratio = opening.MAX_FILE_BYTES
        with suppress(OSError, ValueError):
            self._bytes = min(MAX_BYTES, max(self._bytes, MAX_RATIO * path.stat().st_size))

    def take(self, entries: int, members: Sequence[zipfile.ZipInfo] = ()) -> None:
        """The ratio holds for the members too, so that a photograph beside a bomb does not excuse it."""
        self._entries -= entries
        self._bytes -= sum(each.file_size for each in members)
        self._over_ratio -= sum(max(each.file_size - MAX_RATIO * each.compress_size, 0) for each in members)
        if min(self._entries, self._bytes, self._over_ratio) < 0:
            raise TooMuch(self._path)


class Refused(NamedTuple):
    """A member that was not unpacked."""

    name: str
    cause: str


class _Guarded(io.BufferedReader):
    """zipfile takes in the whole list of members with one read, before they can be counted."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > _MAX_LIST_BYTES:
            raise TooMuch(self.name)
        return super().read(size)


def unpack(
    path: Path,
    folder: Path,
    allowance: Allowance,
    is_litter: Callable[[str], bool],
    needed: Callable[[Sequence[str]], tuple[str, ...]],
) -> list[Refused]:
    """``needed`` gives, for the members' names, the extensions to unpack. Other members become empty files."""
    try:
        with _Guarded(io.FileIO(path)) as file, zipfile.ZipFile(file) as archive:
            allowance.take(len(archive.infolist()))
            members, refused = _members(archive, allowance, is_litter)
            suffixes = needed([parts[-1] for parts in members])
            wanted = {parts: info for parts, info in members.items() if parts[-1].lower().endswith(suffixes)}
            _check(list(wanted.values()), path)
            allowance.take(0, list(wanted.values()))
            for parts in members:
                if cause := _write(archive, wanted.get(parts), folder.joinpath(*parts)):
                    refused.append(Refused("/".join(parts), cause))
            return refused
    except OSError as error:
        raise opening.unreadable(path, error) from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise InputError(path, _("this ZIP is damaged, cut short, or one part of several; get it again")) from None


def _name(info: zipfile.ZipInfo) -> str:
    """Windows writes cp932 and does not say so. A second byte may be a backslash's, so decoding comes first."""
    name = info.orig_filename
    for encoding in () if info.flag_bits & _UTF_8 else ("cp932", "utf-8"):  # the later is the surer
        with suppress(UnicodeError):
            name = info.orig_filename.encode("cp437").decode(encoding)
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def _members(
    archive: zipfile.ZipFile, allowance: Allowance, is_litter: Callable[[str], bool]
) -> tuple[dict[tuple[str, ...], zipfile.ZipInfo], list[Refused]]:
    """The files that are safe to write, by their paths. Folders that differ only in case are one, as on Windows."""
    members: dict[tuple[str, ...], zipfile.ZipInfo] = {}
    spelt: dict[tuple[str, ...], tuple[str, ...]] = {(): ()}
    refused = []
    for info in archive.infolist():
        name = _name(info)
        parts = [part for part in name.split("/") if part not in ("", ".")]
        if name.endswith("/") or not parts or (".." not in parts and any(map(is_litter, parts))):
            continue
        key = tuple(part.casefold() for part in parts)
        if name.startswith("/") or ".." in parts or re.match("[A-Za-z]:", name):
            cause = _("its path leads out of the ZIP, so it is not unpacked; have the ZIP made again")
        elif stat.S_ISLNK(info.external_attr >> 16):
            cause = _("it is a link, so it is not unpacked; put the file itself in the ZIP")
        elif len(parts) > MAX_FOLDER_DEPTH or any(map(_NOT_ON_WINDOWS.fullmatch, parts)):
            cause = _("Windows does not allow its name, so it is not unpacked; rename it")
        elif key in spelt:
            cause = _("another member has the same name but for case, so it is not unpacked; rename one")
        else:
            for depth, part in enumerate(parts, 1):
                if key[:depth] not in spelt:
                    spelt[key[:depth]] = (*spelt[key[: depth - 1]], part)
                    allowance.take(depth < len(parts))
            members[spelt[key]] = info
            continue
        refused.append(Refused(name[:300], cause))
    return members, refused


def _check(members: Sequence[zipfile.ZipInfo], path: Path) -> None:
    if any(info.flag_bits & _ENCRYPTED for info in members):
        raise InputError(path, _("this ZIP is encrypted; unpack it with its password and give the folder"))
    # The other methods' decoders cannot be held to the size that a member states.
    if any(info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for info in members):
        raise InputError(path, _("this ZIP is packed by another method than Deflate; unpack it and give the folder"))


def _write(archive: zipfile.ZipFile, info: zipfile.ZipInfo | None, target: Path) -> str:
    """Returns the cause, if it fails. zipfile gives no more than the size that the member states."""
    is_ours = False
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            is_ours = True
            if info:
                with archive.open(info) as member:
                    shutil.copyfileobj(member, file, 1 << 16)
    except Exception as error:  # a damaged stream fails in many ways
        if is_ours:
            target.unlink(missing_ok=True)
        return cannot_unpack(error)
    return ""


def cannot_unpack(error: Exception) -> str:
    return _("it cannot be unpacked: {cause}; check the disk, or get the ZIP again", cause=os_cause(error))
