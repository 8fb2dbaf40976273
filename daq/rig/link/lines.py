"""The lines of a text controller: ``PREFIX value,value,…*HH``, where HH is an optional checksum in hexadecimal."""

from collections.abc import Sequence
from functools import reduce
from operator import xor

from daq.rig.description import Text


def _checksum(body: bytes, kind: str) -> bytes:
    """Of everything before the ``*``, leaving out a leading ``$``."""
    body = body.removeprefix(b"$")
    return b"%02X" % (reduce(xor, body, 0) if kind == "xor" else sum(body) % 256)


def compose(cells: Sequence[str], settings: Text) -> bytes:
    """One whole line."""
    body = (settings.prefix + settings.delimiter.join(cells)).encode()
    return body + (b"" if settings.checksum == "none" else b"*" + _checksum(body, settings.checksum)) + b"\r\n"


def split(line: bytes, settings: Text) -> list[bytes] | None:
    """The cells of a line; None if its prefix or its checksum is wrong."""
    prefix = settings.prefix.encode()
    if (start := line.find(prefix)) < 0:
        return None
    body = line[start:].strip(b"\r\n ")
    if settings.checksum != "none":
        body, _star, given = body.rpartition(b"*")
        if given.upper() != _checksum(body, settings.checksum):
            return None
    return body[len(prefix) :].split(None if settings.delimiter == " " else settings.delimiter.encode())
