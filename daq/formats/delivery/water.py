"""The water table of a boring, from its readings."""

import math
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from daq.formats.delivery.values import Remarks, number
from daq.words import quantities

_NO_WATER_CODES, _ARTESIAN_CODES = ("11", "21", "91"), ("13", "15", "23", "25", "93", "95")
# 無水 alone is not among them: it says that the hole was drilled without water.
_NO_WATER = re.compile(
    r"水位?[はが]?(?:な[しく]|無)|認め(?:られ)?(?:ず|ない)|確認(?:され|でき)(?:ず|ない)|未確認|未測定|^(?:な|無)し"
)
_OVER_GROUND = re.compile("被圧|自噴|水深")
_ELEVATION = r"標高|T\.?P\.?|E\.?L\.?"
_WRITTEN = re.compile(
    rf"(?:(?P<gl>G\.?L\.?)|(?P<datum>{_ELEVATION}))?=?(?P<number>[+-]?\d{{1,4}}(?:\.\d{{1,6}})?)(?P<unit>C?M)?"
)
_SAYS_ELEVATION = re.compile(rf"(?<![A-Za-z])(?:{_ELEVATION})(?![A-Za-z])")
_SLACK_M = 0.5


class Hole(NamedTuple):
    """What a reading is checked against."""

    length_m: float
    level_m: float | None
    vertical: float
    """Metres down for each metre along it."""


class _Reading(NamedTuple):
    depth_m: float
    doubt: str = ""
    """The code of the remark that says why it is not sure."""
    written: str = ""


def read(core: Element, hole: Hole, remarks: Remarks) -> tuple[float | None, bool]:
    """The shallowest reading as a vertical depth, and whether it is in doubt.

    "No water" is no reading, even if every one says so: the file does not tell how deep the hole then was.
    """
    readings, said_dry, unreadable = [], False, False
    for element in core.findall("孔内水位"):
        cells = {child.tag.rpartition("_")[2]: (child.text or "").strip() for child in element}
        text, kind = cells.get("孔内水位", ""), cells.get("水位種別コード") or cells.get("水位種別", "")
        notes = [cells.get(name, "") for name in ("水位種別備考", "掘削状況", "削孔状況", "備考")]
        code, words = kind if kind.isascii() else quantities.plain(kind), " ".join([*notes, kind]).strip()
        no_water = code in _NO_WATER_CODES or bool(_NO_WATER.search(words) or _NO_WATER.search(text))
        value, is_elevation = _value(text)
        if no_water and not (value and 0 < value < hole.length_m):
            said_dry = True
        elif value is not None and math.isnan(value):
            remarks.add("water_unreadable", text[:40])
            unreadable = True
        elif no_water and value:
            readings.append(_Reading(value * hole.vertical, "water_contradicted", text))
        elif value is not None:
            is_elevation = is_elevation or bool(_SAYS_ELEVATION.search(words))
            readings.append(_reading(value, text, is_elevation, code, words, hole))
    if not readings:
        if said_dry:
            remarks.add("no_water_found")
        return None, False
    depths = sorted({round(reading.depth_m, 6) for reading in readings})
    for depth in depths if len(depths) > 1 else ():
        remarks.add("water_readings", depth)
    if depths[0] < 0:
        remarks.add("water_above_ground", depths[0])
    used = min(readings, key=lambda reading: (max(reading.depth_m, 0), reading.doubt))
    if used.doubt:
        remarks.add(used.doubt, used.written)
    deepest_m = min(round(hole.length_m * hole.vertical, 6), quantities.LIMITS["water_table_m"][1])
    return min(max(depths[0], 0.0), deepest_m), bool(used.doubt) or unreadable


def _value(text: str) -> tuple[float | None, bool]:
    """In metres, and whether the text calls it an elevation."""
    value = number(text)
    if value is None or not math.isnan(value):
        return (value if value is None or abs(value) < 1e4 else math.nan), False
    if not (match := _WRITTEN.fullmatch("".join(quantities.plain(text).upper().split()))):
        return math.nan, False
    value = float(match["number"]) / (100 if match["unit"] == "CM" else 1)
    return (-value if match["gl"] and match["number"][0] in "+-" else value) + 0.0, bool(match["datum"])


def _reading(value: float, text: str, is_elevation: bool, code: str, words: str, hole: Hole) -> _Reading:
    below_level = math.nan if hole.level_m is None else hole.level_m - value
    bottom_m, as_depth = hole.length_m * hole.vertical, value * hole.vertical
    fits_as_elevation = -_SLACK_M <= below_level <= bottom_m
    if is_elevation:
        cautious = min(below_level, as_depth) if number(text) == value and value >= 0 else below_level
        return _Reading(cautious if fits_as_elevation else 0.0, "water_as_elevation", text)
    if value < 0:
        return _Reading(as_depth, "" if code in _ARTESIAN_CODES or _OVER_GROUND.search(words) else "water_sign", text)
    if value == 0 and code in ("", "99"):
        return _Reading(0.0, "water_zero", text)
    if value <= hole.length_m:
        return _Reading(as_depth)
    if fits_as_elevation:
        return _Reading(below_level, "water_as_elevation", text)
    if value.is_integer() and value > 2 * hole.length_m >= value / 50:
        return _Reading(as_depth / 100, "water_in_cm", text)
    return _Reading(as_depth, "water_below_hole", text)
