"""Microsoft's compound files, which hold old workbooks, old documents, and any Office file that has a password."""

import io
from struct import unpack_from
from typing import Any

from xlrd.compdoc import CompDoc, CompDocError

_ENTRY_BYTES, _MAX_ENTRIES = 128, 20_000


class _Chain(dict[int, int]):
    """Each sector's successor, which can be asked for once."""

    __getitem__ = dict.pop


class _Document(CompDoc):
    """xlrd's reader, which by itself would follow for ever a small stream or a directory that runs in a circle."""

    def __init__(self, data: bytes) -> None:
        if unpack_from("<H", data, 30)[0] not in (9, 12):
            raise CompDocError("sector size")
        super().__init__(data, logfile=io.StringIO())

    def _get_stream(self, mem: bytes, base: int, sat: list[int], *others: Any, **named: Any) -> bytes:
        short = sat is not self.SAT
        stream: bytes = super()._get_stream(mem, base, _Chain(enumerate(sat)) if short else sat, *others, **named)
        if named.get("name") == "directory":
            waiting, met = [0], set()
            while waiting:
                if (entry := waiting.pop()) in met or len(stream) > _ENTRY_BYTES * _MAX_ENTRIES:
                    raise CompDocError("directory")
                met.add(entry)
                waiting += [each for each in unpack_from("<3i", stream, entry * _ENTRY_BYTES + 68) if each > 0]
        return stream


def names(data: bytes) -> set[str]:
    """What the file holds at its top level, in lower case; nothing if it is damaged."""
    try:
        entries = _Document(data).dirlist
    except Exception:  # xlrd fails in many ways
        return set()
    return {entries[each].name.lower() for each in entries[0].children}


def workbook_stream(data: bytes) -> bytes:
    """The records of an xls workbook."""
    document = _Document(data)
    return bytes(document.get_named_stream("Workbook") or document.get_named_stream("Book"))
