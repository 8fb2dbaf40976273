"""Ground levels, water levels and positions as a title block words them. Each raises ValueError if it is unreadable."""

import re
from typing import NamedTuple

from daq.words import quantities
from daq.words.quantities import DRY, plain

_DATUM = (
    r"kbm[0-9]?(?=[-+±=])|kbm|仮bm|tbm|bm|t\.?p\.?|a\.?p\.?|o\.?p\.?|y\.?p\.?|e\.?l\.?|d\.?l\.?"
    r"|設計gl|g\.?l\.?|標高|海抜"
)
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?|\.[0-9]+"
_LEVEL = re.compile(
    rf"(?:h=|wl=?)?(?P<datum>{_DATUM})?(?:より|から)?[=:]?(?P<sign>[-+±下▲△]?)(?P<number>{_NUMBER})(?P<unit>[cm]?m)?"
    rf"(?:[~〜-]-?(?P<other>{_NUMBER})(?P<last>[cm]?m)?)?(?P<bound>以深|以浅|以下|以上)?"
)
_ROUGHLY = re.compile(
    r"約|およそ|付近|附近|程度|前後|くらい|位$|推定|想定|≒|▽|▼|approx\.?|about|ca\.|[にで]て?確認|あり|有り?"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NONE = re.compile(
    r"(?:孔内|地下)?(?:水位?)?は?(?:[-/×?*]*|none|n/?a|unknown|notmeasured|不明|未(?:測定|確認|計測|記入|実施|検出)|不検出"
    r"|(?:測定|確認|計測|検出|観測)(?:不[可能]|でき(?:ず|ない|ません)|出来(?:ず|ない)|され(?:ず|ない)|せず|なし)|[認見]め?られ(?:ず|ない))"
)
_DRY = re.compile(r"(?:孔内|地下)?(?:水位?)?は?(?:なし|ナシ|無し?)|無水|dry|nowater")
_PER_METRE = {"": 1, "m": 1, "cm": 100, "mm": 1000}
_USUAL_WATER_M = 3.0
"""A bare number up to this is likelier a depth than an elevation. [ours]"""


class Level(NamedTuple):
    """A height over a datum, which is "" if it was not said."""

    metres: float
    datum: str


class Water(NamedTuple):
    """A depth to water, and the code of the remark that says why it is in doubt, if it is."""

    depth_m: float | None
    doubt: str = ""


class _Written(NamedTuple):
    metres: float
    datum: str
    sign: str
    unit: str
    loose: bool
    """A range or a bound."""


def _tight(text: str) -> str:
    return re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", plain(text[:200]).lower())


def is_blank(text: str) -> bool:
    """Whether a value is a word for "not measured", or only what the form had printed, as ``GL-  m``."""
    bare = _BRACKETS.sub("", _tight(text))
    printed = rf"(?:{_DATUM})?[-+±]*(?:[cm]?m)?|(?:令和|平成)?年月日"
    return bool((_NONE.fullmatch(bare) or re.fullmatch(printed, bare)) and not re.search("[0-9]", text * (not bare)))


def _written(label: str, text: str) -> _Written:
    tight, label = _ROUGHLY.sub("", _tight(text)), _tight(label)
    match = _LEVEL.fullmatch(_BRACKETS.sub("", tight) or tight.strip("()[]"))
    if not match or (match["other"] and "-" in match[0][match.end("number") :] and not float(match["number"])):
        raise ValueError(text)
    if re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", match["number"]):
        raise ValueError(text)
    around = " ".join([*_BRACKETS.findall(tight), re.sub("[a-z_ ]{6,}", "", label)])
    named = re.search(rf"(?<![a-z])(?:{_DATUM.removesuffix('|標高|海抜')})", around)
    stated = re.search(r"([cm]?m)\)?(?: |$)", re.sub("k?bm", "", around))
    unit = match["unit"] or match["last"] or ("cm" if label.endswith("cm") else stated[1] if stated else "")
    numbers = [float(number.replace(",", ".")) for number in (match["number"], match["other"]) if number]
    datum = (match["datum"] or (named[0] if named else "")).upper().replace(".", "")
    datum = {"TP": "T.P.", "AP": "A.P.", "OP": "O.P.", "YP": "Y.P.", "仮BM": "KBM"}.get(datum, datum)
    sign = "-" if match["sign"] and match["sign"] in "-下▲△" else match["sign"]
    metres = min(numbers) / _PER_METRE[unit] * (-1 if sign == "-" else 1) + 0.0
    return _Written(metres, datum, sign, unit, bool(match["other"] or match["bound"]))


def ground(label: str, text: str) -> Level:
    """Read ``10.12``, ``KBM+0.12m`` or ``T.P.+3.25``. ``KBM+120`` with no unit is unreadable: it may be millimetres."""
    found = _written(label, text)
    if found.loose or ("BM" in found.datum and not found.unit and abs(found.metres) >= 20):
        raise ValueError(text)
    datum = "" if found.datum in ("標高", "海抜") else found.datum
    return Level(quantities.check("ground_level_m", found.metres), datum)


def water(label: str, text: str, level: Level | None, hole_m: float) -> Water:
    """The depth to water in a hole ``hole_m`` deep, whose mouth is at ``level``."""
    if _DRY.fullmatch(_BRACKETS.sub("", _tight(text))):
        # なし(孔壁崩壊) is not a hole that was seen to be dry.
        return Water(None, "title_unread") if _BRACKETS.search(_tight(text)) else Water(DRY)
    found = _written(label, text)
    if found.datum != "GL" and (found.datum or re.search("標高|elev", label.lower())):
        return _from_elevation(found, level)
    depth = abs(found.metres)
    if found.datum and found.sign == "+" and depth:
        return Water(0.0, "water_above")
    is_depth, too_deep = bool(found.datum or re.search("深|depth", label.lower())), depth > hole_m + 1e-6
    if not is_depth and level and -0.005 < (under := round(level.metres - found.metres, 6)) < min(depth - 0.05, hole_m):
        likelier = depth if depth <= _USUAL_WATER_M and not too_deep and found.sign != "+" else max(under, 0.0)
        return Water(likelier, "water_datum")
    if (too_deep or depth >= 50) and not found.unit and depth >= 20 and depth.is_integer() and depth / 100 <= hole_m:
        return Water(depth / 100, "water_unit")
    if too_deep and ("孔内" in label or not is_depth):
        return Water(hole_m, "water_too_deep")
    return Water(quantities.check("water_table_m", depth), "water_range" * found.loose)


def _from_elevation(found: _Written, level: Level | None) -> Water:
    own, other = (
        "" if datum in ("標高", "海抜", "EL") else datum for datum in (found.datum, level.datum if level else "")
    )
    if level is None or (own != other and own and other) or (not own and "BM" in other and abs(found.metres) > 5):
        return Water(None, "water_no_level")
    depth = round(level.metres - found.metres, 6)
    if depth < 0:
        return Water(0.0, "water_above")
    same = own == other or {own, other} == {"", "T.P."}
    return Water(quantities.check("water_table_m", depth), "water_range" if found.loose else "water_datum" * (not same))


def degrees(field: str, text: str) -> float:
    """Read ``35.6534``, ``35°39′12.3″``, ``北緯35度39分12.3秒`` or ``35 39 12.3 N``."""
    bare = re.sub("北緯|東経|^[ne]|[ne]$", "", plain(text[:100]).lower()).strip()
    match = re.fullmatch(r"([0-9]{1,3})[°度º゜: -]+([0-9.]+)(?:['′’分: -]+([0-9.]+)?)?[\"″”′'’秒 ]*", bare)
    if not match:
        return quantities.parse(field, bare.removesuffix("度"))
    minutes, seconds = float(match[2]), float(match[3] or 0)
    if max(minutes, seconds) >= 60:
        raise ValueError(text)
    return quantities.check(field, round(int(match[1]) + minutes / 60 + seconds / 3600, 6))
