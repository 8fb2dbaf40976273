"""Sheets and rows that only show how a form is filled in."""

import re
from collections.abc import Sequence

from daq.formats.sheets.columns import squeeze

_WORDS = (
    "(?:記入|入力|記載|作成)?(?:例|見本|サンプル)|ひな[形型]|雛[形型]|テンプレート|原紙|samples?|examples?|template"
)
_ALONE = re.compile(rf"[【<※★■]*(?:{_WORDS})(?:シート|データ|sheet|data)?[0-9]*[】>★■:]*")
_IN_A_NAME = re.compile(rf"(?:記入|入力|記載)(?:例|見本)|(?:^|[\W_])(?:{_WORDS})(?:$|[\W_0-9])", re.IGNORECASE)


def says_so(cell: str) -> bool:
    return len(cell) < 30 and bool(_ALONE.fullmatch(squeeze(cell)))


def is_sample(name: str, rows: Sequence[list[str]]) -> bool:
    """By its name, or by a stamp over its title. A site that is called 見本 is no stamp."""
    stamps = (cell for row in rows[:3] for before, cell in zip(["", *row], row, strict=False) if cell and not before)
    return says_so(name) or bool(_IN_A_NAME.search(name)) or any(map(says_so, stamps))
