"""Numbers as people type them, and the range that each may take. One check for options, files and forms."""

import math
import re
import unicodedata

from daq.words.i18n import _

DRY = math.inf
"""The water table of a hole with no water down to its bottom."""
LIMITS: dict[str, tuple[float, float]] = {
    "water_table_m": (0, 200),
    "amax_gal": (10, 3000),
    "magnitude": (4, 10),
    "unit_weight_kn_m3": (10, 30),
    "hammer_energy_pct": (30, 100),
    "dt_dw_threshold": (0, 1000),
    "start_depth_m": (0, 100),
    "depth_m": (0, 2000),
    "target_depth_m": (0.25, 100),
    "torque_limit_nm": (1, 1000),
    "fc_pct": (0, 100),
    "clay_pct": (0, 100),
    "plasticity_index": (0, 1000),
    "water_content_pct": (0, 3000),
    "void_ratio": (0.05, 40),
    "qu_kpa": (0.1, 500_000),
    "compression_index": (0.001, 30),
    "yield_kpa": (0.1, 50_000),
    "d50_mm": (0.0001, 300),
    "fill_age_years": (0, 1000),
    "planned_level_m": (-500, 9000),
    "planned_fill_m": (0, 10),
    "wall_height_m": (0, 30),
    "wall_distance_m": (0, 1000),
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "ground_level_m": (-500, 9000),
    "x_m": (-1e6, 1e6),
    "y_m": (-1e6, 1e6),
}
_DEPTHS = ("water_table_m", "start_depth_m", "depth_m", "target_depth_m")
_WORDS = {
    "water_table_m": dict.fromkeys(("dry", "なし", "無し", "無", "水位なし", "水位無し"), DRY),
    "plasticity_index": dict.fromkeys(("np", "n.p.", "n.p", "非塑性"), 0.0),
}
_MINUS = str.maketrans(dict.fromkeys("−‐‑–—―ー", "-"))
DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_WITH_UNIT = re.compile(r"(?P<gl>g\.?l\.?(?:-|±)?)?(?P<number>[^a-z%°]+(?:e[+-]?\d+)?)(?P<unit>mm|cm|m|gal|%|°)?")
_PER_METRE = {"m": 1, "cm": 100, "mm": 1000}
# Unicode's Bidi_Control characters and its retired shaping controls; then its separators of lines and paragraphs.
_REORDERING: dict[int, str] = dict.fromkeys((0x61C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x2070)), "")
_REORDERING |= {0x2028: " ", 0x2029: " "}


def plain(text: str) -> str:
    """Turn full-width digits, letters and minus signs into their ASCII forms."""
    return unicodedata.normalize("NFKC", text).translate(_MINUS).strip()


def check(name: str, value: float) -> float:
    """Return ``value`` if it is in the range of the quantity ``name``, or is a dry hole; else raise ValueError."""
    return value if name == "water_table_m" and value == DRY else _in_range(name, value)


def _in_range(name: str, value: float) -> float:
    low, high = LIMITS[name]
    if not (math.isfinite(value) and low <= value <= high):
        raise ValueError(_("{value:g} is out of range; give {low:g} to {high:g}", value=value, low=low, high=high))
    return value


def from_word(name: str, text: str) -> float | None:
    """The value that a word stands for: ``dry`` for a water table, ``NP`` for a plasticity index. Else None."""
    return _WORDS[name].get("".join(plain(text[:100]).lower().split())) if name in _WORDS else None


def written(value: object) -> str:
    """A field's value as files and events hold it: blank for None, and ``dry`` for :data:`DRY`."""
    return "" if value is None else "dry" if value == DRY else str(value)


def parse(name: str, text: str, unit: str = "") -> float:
    """Read ``1.2``, ``１．２``, ``1,2``, ``120 cm`` or ``GL-1.2m``. Raises ValueError with cause and remedy.

    ``unit`` is the unit of length to take if the text has none. The words of :func:`from_word` are read too.
    """
    if (meant := from_word(name, text)) is not None:
        return meant
    match = _WITH_UNIT.fullmatch(re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", plain(text[:100]).lower()))
    number = match["number"] if match else ""
    if name in ("latitude", "longitude") or not re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", number):
        number = number.replace(",", ".")
    if not match or not DECIMAL.fullmatch(number) or (match["gl"] and name not in _DEPTHS):
        if name == "water_table_m":
            raise ValueError(_("{text!r} is not a number; write it like 1.5, or dry for no water", text=text[:40]))
        raise ValueError(_("{text!r} is not a number; write it like 1.5", text=text[:40]))
    unit = match["unit"] or unit
    if unit and unit not in (_PER_METRE if name.endswith("_m") else (name.rpartition("_")[2].replace("pct", "%"), "°")):
        raise ValueError(_("{text!r} has the wrong unit; write the number alone", text=text[:40]))
    value = float(number) / (_PER_METRE.get(unit, 1) if name.endswith("_m") else 1) + 0.0
    if name in _DEPTHS and (value < 0 or (match["gl"] and number.startswith("+") and value > 0)):
        raise ValueError(
            _("{text!r} is above the ground; give the depth below it, like 1.2 or GL-1.2m", text=text[:40])
        )
    return _in_range(name, value)  # a number too large for a float is no dry hole


def clean_name(text: str) -> str:
    """Return a name for a lot or a point without outer spaces. Raises ValueError if it cannot serve as one."""
    name = text.strip()
    if not name or len(name) > 200 or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise ValueError(_("a name needs 1 to 200 characters on one line"))
    return name


def printable(text: str) -> str:
    """Replace control characters, so that text from a file cannot steer a terminal or break a document."""
    return text if text.isprintable() else re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def _for_terminal(text: str) -> str:
    """As :func:`printable`, and without the characters that reorder a line. What is stored or exported keeps those."""
    return text if text.isprintable() else printable(text).translate(_REORDERING)
