"""Which test a data sheet is of."""

import re
from contextlib import suppress
from pathlib import Path

from daq.formats import xml_tree

MARK = "データシート"
ROOT_END = MARK + "情報"
_SWS = re.compile("ス[ウゥ][ェエ]ーデン式|スクリュー?ウ[エェ]イト")
_IN_THE_GROUND = re.compile("貫入|サウンディング|コーン|載荷|ベーン")
_HEAD_BYTES = 1 << 14


def test_named(root_tag: str) -> str:
    """The test of a data sheet with this root; "" if it is no data sheet."""
    return (root_tag.partition(MARK)[0][:60] or MARK) if MARK in root_tag else ""


def test_in(path: Path) -> str:
    """The same, from the beginning of a file."""
    head = b""
    with suppress(OSError):
        if path.suffix.lower() == ".xml" and path.is_file():
            with path.open("rb") as file:
                head = file.read(_HEAD_BYTES)
    texts = (head.decode(name, "ignore") for name in ("cp932", "utf-8", "utf-16-le", "utf-16-be", "euc_jp"))
    return next(filter(None, (test_named(xml_tree._root_tag(text)) for text in texts)), "")


def is_sws(test: str) -> bool:
    return bool(_SWS.search(test))


def is_of_the_laboratory(test: str) -> bool:
    return bool(test) and not _IN_THE_GROUND.search(test)
