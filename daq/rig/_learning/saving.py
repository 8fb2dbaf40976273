"""Where a learned profile and its capture go. Nothing that a person wrote is written over."""

import itertools
import re
from pathlib import Path

from daq.disk import atomic, folders, opening
from daq.errors import SdsError
from daq.rig._learning import capture, writing
from daq.rig.description import Rig
from daq.words.i18n import _


def in_settings(name: str) -> Path:
    (folder := folders.config_folder() / "profiles").mkdir(parents=True, exist_ok=True)
    return folder / f"{name}.toml"


def check_free(path: Path) -> None:
    if not path.absolute().parent.is_dir():
        raise SdsError(_("{folder} is not a folder; make it, or give another name.", folder=path.parent))
    if path.exists() and (held := opening.read_bytes(path)) and not held.startswith(writing.MARK.encode()):
        raise SdsError(_("{file} exists, and may hold your corrections; give another name.", file=path))


def capture_beside(profile: Path) -> Path:
    paths = (profile.with_name(f"{profile.stem}{f'-{i}' * (i > 1)}{capture.SUFFIX}") for i in itertools.count(1))
    return next(path for path in paths if not path.exists())


def save(rig: Rig, path: Path) -> None:
    atomic.write_bytes(path, rig.text.encode())


def as_listener(rig: Rig) -> str:
    """The profile's text with ``listen = true``."""
    if rig.profile.kind == "text":
        raise SdsError(_("A controller that prints lines is only listened to as it is; choose its profile."))
    text = re.sub(r"(?m)^[ \t]*listen[ \t]*=.*\n?", "", rig.text)
    text, found = re.subn(r"(?m)^[ \t]*\[modbus\].*$", r"\g<0>\nlisten = true", text)
    return text if found else f"{text}\n[modbus]\nlisten = true\n"
