"""Where a database is: its name for SQLite, and what the place allows."""

import os
import sqlite3
import sys
from contextlib import suppress
from pathlib import Path, PurePath
from urllib.parse import quote

_NETWORK_FILE_SYSTEMS = {"nfs", "nfs4", "cifs", "smb3", "smbfs", "afpfs", "webdav", "fuse.sshfs"}


def _resolved(path: Path) -> PurePath:
    """On Windows this turns a mapped drive into its share."""
    return Path(os.path.realpath(path))


def connect(path: Path, query: str = "", wait_s: float = 5.0) -> sqlite3.Connection:
    """Connect with the URI parameters in ``query``.

    The whole path is escaped, separators too, so SQLite hands the system the very name that we have. ``Path.as_uri``
    would make a share's server the URI's authority, which SQLite refuses.
    """
    uri = f"file:{quote(os.fsencode(_resolved(path)), safe='')}?{query}"
    return sqlite3.connect(uri, uri=True, timeout=wait_s, isolation_level=None)


def beside(path: Path, suffix: str) -> Path:
    """One of SQLite's side files: ``-wal``, ``-shm`` or ``-journal``."""
    return Path(os.path.realpath(path) + suffix)


def is_writable(path: Path) -> bool:
    """Whether the system says that the file and its folder can be changed. Windows may say so wrongly."""
    return os.access(path, os.W_OK) and os.access(beside(path, "").parent, os.W_OK)


def is_on_share(path: Path) -> bool:
    """Whether the file is on another machine, where the write-ahead log's shared memory cannot be shared."""
    real = _resolved(path)
    if real.drive or sys.platform == "win32":
        drive = real.drive.upper()
        return drive.startswith("\\\\?\\UNC") or (drive.startswith("\\\\") and drive[2:4] not in ("?\\", ".\\"))
    import psutil

    with suppress(OSError):
        holding = {part.mountpoint: part.fstype for part in psutil.disk_partitions(all=True)}
        return next((holding[str(up)] for up in real.parents if str(up) in holding), "") in _NETWORK_FILE_SYSTEMS
    return False
