"""What the app remembers between runs: the lot, the port, the operator, the language and the theme."""

import json
from contextlib import suppress

from daq.disk import atomic, folders, patience
from daq.errors import SdsError

_WAIT_S = 0.3  # the screen waits too


def _all() -> dict[str, str]:
    with suppress(FileNotFoundError, ValueError):
        found = json.loads(patience.retry((folders.data_folder() / "remembered.json").read_bytes, _WAIT_S))
        if isinstance(found, dict):
            return {key: value for key, value in found.items() if isinstance(value, str)}
    return {}


def recall(key: str) -> str:
    """The last choice, or "" if there is none."""
    with suppress(OSError):
        return _all().get(key, "")
    return ""


def remember(**choices: str) -> None:
    """Keep choices for next time. They are a convenience, so a full disk is no error."""
    with suppress(OSError, SdsError):
        folders.data_folder().mkdir(parents=True, exist_ok=True)
        atomic.write_bytes(folders.data_folder() / "remembered.json", json.dumps(_all() | choices).encode(), _WAIT_S)
