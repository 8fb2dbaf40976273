"""Wildcards in file names, which the shells of Windows leave to the program."""

import glob
import os
from pathlib import Path

from daq.errors import InputError
from daq.words.i18n import _


def is_pattern(name: str | Path) -> bool:
    """Whether ``name`` has a wildcard, and is not the name of something that exists."""
    return any(mark in str(name).removeprefix("\\\\?\\") for mark in "*?[") and not os.path.lexists(name)


def matches(pattern: str | Path) -> list[Path]:
    """The files and folders that match, in order. Hidden and Office lock files are passed over."""
    whole = Path(pattern)
    found = [Path(whole.anchor)]
    for part in whole.parts[bool(whole.anchor) :]:
        found = [folder / name for folder in found for name in _in_folder(folder, part)]
    return list(dict.fromkeys(found))


def _in_folder(folder: Path, part: str) -> list[str]:
    """Brackets are common in names, so they stand for a choice of characters only if they match nothing as they are."""
    if os.path.lexists(folder / part):
        return [part]
    if part == "**":
        return ["", *sorted(glob.glob("**/", root_dir=folder, recursive=True))]  # noqa: PTH207 (pathlib lists hidden files)
    for pattern in (part.replace("[", "[[]"), part):
        if names := [name for name in glob.glob(pattern, root_dir=folder) if not name.startswith("~$")]:  # noqa: PTH207
            return sorted(names)
    return []


def unmatched(pattern: str | Path) -> InputError:
    """The error for a pattern that gives nothing."""
    return InputError(pattern, _("no file matches this pattern; check the folder and the name"))
