"""The digests of the files that some names stand for, whether or not we can read them as soundings."""

import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from daq.disk import opening
from daq.errors import SdsError
from daq.formats.reader import SUFFIXES
from daq.transfer import _archives
from daq.transfer.importing import discover
from daq.words.quantities import printable


class Fingerprint(NamedTuple):
    path: str
    name: str
    sha256: str


def of(names: Sequence[str]) -> list[Fingerprint]:
    """A file that cannot be opened is left out."""
    found = []
    with _archives.Unpacked(SUFFIXES) as opened:
        for name in filter(os.path.exists, names):
            with suppress(SdsError):
                opened.add(discover([Path(name)], SUFFIXES))
        for path in opened.files:
            with suppress(SdsError):
                sha256 = hashlib.sha256(opening.read_bytes(path)).hexdigest()
                found.append(Fingerprint(opened.shown(path), printable(path.name), sha256))
    return found
