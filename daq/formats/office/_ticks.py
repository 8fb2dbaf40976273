"""Ticks and tick boxes, as the words that they choose."""

import re
from collections.abc import Sequence
from itertools import takewhile

from daq.formats.office.header import Header, is_numeric
from daq.formats.sheets.table import BLANKS
from daq.words.quantities import plain, printable
from estimators.readings.remarks import meaning
from estimators.readings.soil import classify

_YES = {*"○〇●◯◎レ✓✔✅☑☒■√*vxy1", "有", "あり", "有り", "yes", "true"}
_NO = {*"×☐□0n", "無", "なし", "無し", "no", "false", *BLANKS}
_BOXED = re.compile(r"([☑☒■✓✔☐□])\s*([^☑☒■✓✔☐□]+)")
_SOUND = re.compile("(?:[ガジシ]ャ?リ)+")


def _mark(cell: str) -> str:
    return plain(cell).lower().rstrip("\ufe0e\ufe0f")


def chosen(cell: str) -> str:
    """``☐砂 ☑粘土`` is 粘土."""
    if not re.match(r"\s*[☑☒☐□]|\s*[■✓✔].*[☐□]", cell) or not (boxes := _BOXED.findall(cell)):
        return cell
    return " ".join(word.strip(" 　・/、") for box, word in boxes if box not in "☐□")


def is_ticks(cells: Sequence[str]) -> bool:
    """Whether a column has nothing but ticks and blanks."""
    return all(_mark(cell) in _YES | _NO for cell in cells)


def remarks(name: str, cells: Sequence[str]) -> list[str]:
    """Under a heading such as 打撃, a tick or a count says that it happened."""
    cells = ["" if plain(cell) in BLANKS else printable(cell) for cell in cells]
    *_group, own = re.sub("の?有無", "", name).split() or [""]
    if not (meaning(own) or _SOUND.fullmatch(own)):
        return cells
    return [
        "" if _mark(cell) in _NO else own if _mark(cell) in _YES else f"{own} {cell}" if is_numeric(cell) else cell
        for cell in cells
    ]


def soils(names: Sequence[str], cells: Sequence[Sequence[str]]) -> tuple[list[int], list[str]]:
    """The columns that are headed by a soil and hold ticks, and the soil that they give each row."""
    own = {place: name.split()[-1] for place, name in enumerate(names) if name}
    ticked = {at: name for at, name in own.items() if classify(name).kind != "unknown" and is_ticks(cells[at])}
    ticked = {at: name for at, name in ticked.items() if not meaning(name)}
    if len(ticked) < 2:
        return [], []
    rows = zip(*(cells[place] for place in ticked), strict=True)
    return list(ticked), [
        "・".join(name for name, cell in zip(ticked.values(), row, strict=True) if _mark(cell) in _YES) for row in rows
    ]


def fill_loads(rows: list[list[str]], head: Header) -> None:
    """Where a load is ticked under a scale of the steps, write the heaviest that is ticked in the load's own column."""
    scale, body = rows[head.end - 1], rows[head.end :]
    for first in head.places("load")[:1]:
        places = list(takewhile(lambda at: is_numeric(scale[at]), range(first, len(scale))))
        if any(_mark(cell) in _YES - {"1"} for row in body for cell in row[first : first + len(places)]):
            for row in body:
                if is_ticks(own := row[first : first + len(places)]) and not any(map(is_numeric, own)):
                    ticked = [step for step, cell in zip(scale[first:], own, strict=False) if _mark(cell) in _YES]
                    row[first : first + len(own)] = [*(ticked[-1:] or [""]), *[""] * len(own)][: len(own)]
