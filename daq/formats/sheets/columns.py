"""The columns of the three tables: their names in English and Japanese, and their units."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

KGF_N = 9.80665
# For each dimension, the size of each unit. Spellings are as `squeeze` leaves them.
UNITS: dict[str, dict[str, float]] = {
    "length": {"m": 1000, "cm": 10, "mm": 1, "glm": 1000, "glcm": 10},
    "force": {"n": 1, "kn": 1000, "kgf": KGF_N, "kg": KGF_N, "tf": 1000 * KGF_N},
    "torque": {"nm": 1, "knm": 1000, "ncm": 0.01, "kgfm": KGF_N, "kgm": KGF_N, "kgfcm": KGF_N / 100},
    "turns": {
        **dict.fromkeys(("halfturns", "halfturn", "回", "半回転", "na"), 1),
        **dict.fromkeys(("turns", "turn", "rev", "回転"), 2),
        "deg": 1 / 180,
        "rad": 1 / math.pi,
    },
    "time": {"s": 1000, "sec": 1000, "秒": 1000, "ms": 1, "min": 60_000},
    "weight": {"kn/m3": 1, "knm3": 1, "tf/m3": KGF_N, "t/m3": KGF_N, "g/cm3": KGF_N, "gf/cm3": KGF_N},
    "percent": {"%": 1, "pct": 1, "percent": 1},
    "per_metre": {"/m": 1, "回/m": 1, "1/m": 1, "回": 1, "halfturns/m": 1},
    "blows": dict.fromkeys(("回", "blows", "回/30cm", "blows/30cm", "回/300mm", "回/cm", "回/mm", "cm", "mm"), 1),
}

# Each field's dimension and names.
FIELDS: dict[str, tuple[str | None, str]] = {
    "record": (None, "record"),
    "segment": (None, "segment seg segmentno 区間 区間番号 区間no 試験区間 セグメント"),
    "phase": (None, "phase 工程 フェーズ 工程区分"),
    "load": ("force", "load w wsw 荷重 載荷荷重 鉛直荷重 荷重wsw 荷重w"),
    "torque": ("torque", "torque トルク 回転トルク 平均トルク トルクt"),
    "half_turns": ("turns", "halfturns halfturn na 半回転数 半回転 半回転数na"),
    "penetration": ("length", "penetration 貫入量 貫入長 貫入量l"),
    "time": ("time", "time elapsed 時間 経過時間"),
    "depth": ("length", "depth 深度 深さ 貫入深さ 貫入深度 貫入深さd 計算深度 試験深度 検討深度 評価深度"),
    "nsw": (
        "per_metre",
        "nsw 1m当たりの半回転数 1mあたりの半回転数 1m当りの半回転数 1m当たり半回転数 1m当たりの半回転数nsw",
    ),
    "top": ("length", "top topdepth from 上端 上端深度 上限深度 上面深度 深度上端 上端深さ"),
    "bottom": ("length", "bottom bottomdepth to 下端 下端深度 下限深度 下面深度 深度下端 下端深さ"),
    "n": ("blows", "n nvalue sptn n値 実測n値"),
    "blows": ("blows", "blows 打撃回数"),
    "thickness": ("length", "thickness 層厚"),
    "soil": (None, "soil soilname soiltype 土質 土質名 土質区分 推定土質 土質名称 地質"),
    "fc": ("percent", "fc fines finescontent 細粒分含有率 細粒分 細粒分含有率fc 細粒土含有率"),
    "unit_weight": ("weight", "unitweight γ γt 単位体積重量 単位重量 湿潤単位体積重量 単位体積重量γt"),
    "clay": ("percent", "clay claycontent 粘土分 粘土分含有率"),
    "plasticity_index": ("percent", "plasticityindex ip pi 塑性指数 塑性指数ip"),
    "d50": ("length", "d50 平均粒径 平均粒径d50 50%粒径 50%粒径d50"),
    "fill": (None, "fill 盛土 埋土 埋立"),
    "assess": (None, "assess 判定対象 液状化判定対象 対象"),
}
_BY_NAME = {name: field for field, (_dimension, names) in FIELDS.items() for name in names.split()}


class Table(NamedTuple):
    """Which fields a kind of table needs and which it may have, each with the unit that we keep it in."""

    required: dict[str, str]
    optional: dict[str, str]

    @property
    def units(self) -> dict[str, str]:
        return self.required | self.optional


TABLES = {
    "sds": Table(
        {"segment": "", "phase": "", "load": "n", "torque": "nm", "half_turns": "halfturns", "penetration": "mm"},
        {"time": "s", "record": ""},
    ),
    "boring": Table(
        {"top": "m", "bottom": "m", "n": "blows"},
        {
            "depth": "m",
            "soil": "",
            "fc": "%",
            "unit_weight": "kn/m3",
            "clay": "%",
            "plasticity_index": "%",
            "d50": "mm",
            "fill": "",
            "assess": "",
        },
    ),
    "sws": Table({"depth": "m", "load": "kn", "half_turns": "halfturns"}, {"nsw": "/m", "soil": "", "fc": "%"}),
}
_IN_A_FORM = {
    "sws": {"top": "m", "bottom": "m", "penetration": "m"},
    "boring": {"thickness": "m", "blows": "blows", "penetration": "m"},
}
"""The further fields that an office's form may have."""
_BRACKET = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]")


@lru_cache(maxsize=2048)
def squeeze(text: str) -> str:
    """Lower case, half width, and without spaces or punctuation, for comparing names."""
    return re.sub(r"[\s_\-−–.·・⋅∙*^#\u200b\ufeff()\[\]]", "", unicodedata.normalize("NFKC", text).lower())


def split_unit(text: str) -> tuple[str, list[str]]:
    """A name without its brackets, and what stood in each of them; all squeezed."""
    name, brackets = _split(text[:200])
    return name, list(brackets)


@lru_cache(maxsize=2048)
def _split(text: str) -> tuple[str, tuple[str, ...]]:
    outside, brackets = _brackets(text)
    return squeeze(outside), tuple(filter(None, map(squeeze, brackets)))


def _brackets(text: str) -> tuple[str, list[str]]:
    """What stands outside the brackets, and in each."""
    text = unicodedata.normalize("NFKC", text)
    return _BRACKET.sub(" ", text), _BRACKET.findall(text)


@lru_cache(maxsize=2048)
def recognise(header: str) -> tuple[str, str] | None:
    """The field that a header names, and its unit ("" for none): ``荷重(kN)`` and ``load_kn`` give ("load", "kn")."""
    name, brackets = split_unit(header)
    if field := _BY_NAME.get(name):
        # 半回転数(Na) holds a symbol, not a unit; but in 荷重(N) the N is one.
        units = [inside for inside in brackets if _BY_NAME.get(inside) != field]
        sizes = UNITS.get(FIELDS[field][0] or "", {})
        units.sort(key=lambda unit: unit not in sizes)  # so that no word is dropped
        return field, units[-1] if units and FIELDS[field][0] else ""
    for cut in range(len(name) - 1, 0, -1):
        field = _BY_NAME.get(name[:cut].rstrip("/"))
        if field and cut > 1 and name[cut:] in UNITS.get(FIELDS[field][0] or "", ()):
            return field, name[cut:]
    return None


def factor(field: str, unit: str, wanted: str) -> float | None:
    """What to multiply by to turn ``unit`` into ``wanted``; None if it is no unit of this field."""
    sizes = UNITS.get(FIELDS[field][0] or "")
    if not sizes or not unit:
        return 1.0
    return sizes[unit] / sizes[wanted] if unit in sizes else None
