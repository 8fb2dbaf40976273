"""N as it is typed: a number, blows over a penetration, 10 cm counts, or a word."""

import re

import numpy as np

from daq.formats.sds_log import self_sinking
from daq.formats.sheets.table import BLANKS, Columns
from daq.words.i18n import N_, _
from daq.words.quantities import plain
from estimators.arrays import Floats

DRIVE_CM = 30.0
MOST_N = 3000.0
_REFUSAL_N = 50.0
_OVER = re.compile(r"([0-9]{1,3}) ?回? ?/ ?([0-9]{1,4}(?:\.[0-9]+)?) ?([cm]m)?")
_COUNT = re.compile("[0-9]{1,3}")
_AT_LEAST = re.compile(r"(?:N ?)?[>≧≥]=? ?([0-9]{1,3})|([0-9]{1,3}) ?(?:<|≦|\+|以上|超|回)|N ?= ?([0-9]{1,3})")
_REFUSAL = re.compile("貫入不[能可]|打撃不能|反発|リバウンド|refusal", re.IGNORECASE)


def n_from_blows(blows: float, penetration_cm: float) -> float:
    """Blows per 30 cm. With no penetration N has no upper bound, and the blow count stands as its lower bound."""
    return blows * DRIVE_CM / penetration_cm if penetration_cm > 0 else blows


def read(table: Columns) -> tuple[Floats, Floats]:
    """Each row's N, NaN if it has none, and the length of its drive in metres."""
    n, length = _column(table, "n")
    if "blows" in table:
        counted, driven = _column(table, "blows")
        _check(table, n, counted, driven)
        # N may have been left blank, or at 50, where the drive fell short.
        n, length = np.where(np.isnan(n), counted, n), np.where(np.isnan(counted), length, driven)
    summed, summed_m = np.full((2, len(n)), np.nan)
    for row in range(len(n)) if len(table.partials) == 3 else ():
        if any(cells := [plain(column[row]) for column in table.partials if plain(column[row]) not in BLANKS]):
            if total := _sum(cells, table._partials_in_mm):
                if table._roles.get("partial") == "cumulative":
                    total = (_sum(cells[-1:]) or total)[0], total[1]
                summed[row], summed_m[row] = min(n_from_blows(*total), MOST_N), total[1] / 100
            elif np.isnan(n[row]):
                raise table.error(row, "n", _("{text!r} is not a number; write it like 1.5", text=" ".join(cells)[:40]))
    _check(table, n, summed, summed_m)
    if np.isnan(n).all() and _always_rise(table.partials) and table._roles.get("partial") != "cumulative":
        raise table._error_in(
            0, "10 cm", _("the blows rise through every drive, so they look cumulative; head them 累計")
        )
    n, length = np.where(np.isnan(n), summed, n), np.where(np.isnan(n) & ~np.isnan(summed), summed_m, length)
    table.refuse((n < 0) | (n > MOST_N), "n", N_("{value} is not an N value; correct it or leave it blank"))
    return n, length


def _always_rise(partials: list[list[str]]) -> bool:
    drives = [list(map(int, row)) for row in zip(*partials, strict=True) if all(map(_COUNT.fullmatch, row))]
    return len(partials) == 3 and len(drives) >= 6 and all(a < b < c for a, b, c in drives)


def _check(table: Columns, n: Floats, counted: Floats, length_m: Floats) -> None:
    """An N must be its drive's blows: for 30 cm, as they were counted, or held at 50 or more."""
    agrees = (np.abs(n - counted) <= 1) | (np.abs(n - counted * length_m * 100 / DRIVE_CM) <= 1)
    if (differs := ~(agrees | (np.minimum(n, counted) >= _REFUSAL_N) | np.isnan(n + counted))).any():
        table.remark("blows_differ", table._lines_of(differs))


def _column(table: Columns, field: str) -> tuple[Floats, Floats]:
    texts = [plain(text) for text in table.texts(field)]
    # A penetration of its own column belongs to the blows, or to an N of 50 that is the blows of a short drive.
    apart = [plain(text) for text in table.texts("penetration")]
    for row, (text, sunk) in enumerate(zip(texts, apart, strict=True)):
        counted = field == "blows" or (text == "50" and "blows" not in table)
        if counted and _OVER.fullmatch(f"{text}/{sunk}"):
            texts[row] = f"{text}/{sunk}"
    drives = {row: match for row, text in enumerate(texts) if (match := _OVER.fullmatch(text))}
    pairs = [(float(match[1]), float(match[2])) for match in drives.values() if not match[3]]
    unit = next((unit for unit in ("mm", "cm") if (table.unit("penetration") or table.unit(field)).endswith(unit)), "")
    if not unit and any(_is_mm(*pair) for pair in pairs) and not any(b < _REFUSAL_N and d == 30 for b, d in pairs):
        unit = "mm"
    n = table.numbers(field, optional=True, special=_worded)
    length = np.full(len(texts), DRIVE_CM / 100)
    for row, match in drives.items():
        blows, over = float(match[1]), float(match[2])
        cm = over / 10 if (match[3] or unit) == "mm" or (not match[3] and _is_mm(blows, over)) else over
        n[row], length[row] = min(n_from_blows(blows, cm), MOST_N), cm / 100
    return n, length


def _is_mm(blows: float, over: float) -> bool:
    """Only a blow or two sinks the sampler a metre, and a drive of 50 blows stops at 30 cm. [ours]"""
    return over >= 200 or (over >= 100 and blows > 3) or (over > 45 and blows >= _REFUSAL_N)


def _worded(text: str) -> float | None:
    if _OVER.fullmatch(text):
        return 0.0  # worked out with the rest of its column
    if match := _AT_LEAST.fullmatch(text):
        return float(match[1] or match[2] or match[3])
    if match := re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]+)?) ?\(.*\)", text):
        return float(match[1])
    if match := re.fullmatch("([0-9]{1,3}) ?[~〜] ?([0-9]{1,3})", text):
        return min(float(match[1]), float(match[2]))
    if len(parts := re.split("[-+,、・ ]+", text)) == 3 and len(text) < 20 and (total := _sum(parts)):
        return n_from_blows(*total) if max(map(len, parts)) < 4 or "/" in text else None
    return _REFUSAL_N if _REFUSAL.search(text) else self_sinking(text)


def _sum(cells: list[str], in_mm: bool = False) -> tuple[float, float] | None:
    """The blows and centimetres of a drive's 10 cm parts."""
    blows = cm = 0.0
    for cell in cells:
        if match := _OVER.fullmatch(cell):
            unit = match[3] or ("mm" if in_mm or _is_mm(float(match[1]), float(match[2])) else "cm")
            blows, cm = blows + float(match[1]), cm + float(match[2]) / (10 if unit == "mm" else 1)
        elif re.fullmatch("[0-9]{1,2}", cell) or self_sinking(cell) == 0:
            blows, cm = blows + (float(cell) if cell.isdecimal() else 0), cm + 10
        else:
            return None
    return blows, cm
