"""The desk study: a landform read from its usual names, and how prone to liquefaction it is.

The grades are those of the National Land Agency's zoning manual of 1999 [public]. Names that its table lacks, and all
the English ones, are placed by us.
"""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple


class Grade(IntEnum):
    NONE = 0
    LOW = 1
    HIGH = 2
    VERY_HIGH = 3


_FILLED = "盛り?土|谷埋め?|(?<![a-z])(?:fill(?:ed)?|embankment)(?![a-z])"
_STONY = "扇状地|砂礫|alluvial fan|(?<![a-z])fan(?![a-z])|gravel"
# A name is taken out of the text once it is read, so a longer one must come before any that it contains.
_NAMES = (
    (
        Grade.LOW,
        r"(?:低位|沖積)段丘|(?:low|alluvial) (?:river )?terrace"
        r"|扇状地型谷底(?:平野|低地)|fan-type valley(?: (?:bottom|floor|plain))*",
    ),
    (Grade.HIGH, r"緩扇状地|gentle (?:alluvial )?fan"),
    (Grade.LOW, r"砂礫質の?河原|砂礫[州洲]|gravel(?:ly)? (?:bar|river ?bed)"),
    (
        Grade.VERY_HIGH,
        r"埋め?立て?|旧河道|旧流路|河道跡|旧池沼|旧水[部域]|[池沼]跡|蛇行[州洲]|ポイントバー|河原|河川敷|人工海浜"
        r"|(?:砂丘|砂[州洲]|堤)間低地|湧水|reclaimed|reclamation|landfill|point ?bar|river ?bed|artificial beach"
        r"|(?:former|old|abandoned|filled) (?:river(?: channel| course)?|channel|pond|lake|swamp)|oxbow|spring"
        r"|inter-?(?:dune|dunal|ridge|levee)(?: lowland)?|swale",
    ),
    (
        Grade.HIGH,
        r"自然堤防|湿地|砂[州洲嘴]|浜堤|三角[州洲]|デルタ|干拓|谷底|谷[地津戸]|氾濫|低地|沖積|海岸平野|水田"
        r"|levee|marsh|swamp|wetland|sand ?(?:bar|spit)|beach ridge|delta|polder|valley(?! fill)|flood ?plain|lowland"
        r"|(?:alluvial|coastal) plain|paddy",
    ),
    (Grade.LOW, r"扇状地|砂丘|海浜|砂浜|[凹窪]地|浅い谷|(?:alluvial )?(?<![a-z])fan(?![a-z])|dune|beach|hollow"),
    (
        Grade.NONE,
        r"台地|段丘|丘陵|山地|山麓|高台|plateau|upland|tableland|terrace|(?<![a-z])(?:foot)?hill|mountain",
    ),
)


class Landform(NamedTuple):
    grade: Grade | None = None
    """None if no name was recognised."""
    filled: bool = False
    """Its name says that the ground was made up."""
    stony: bool = False
    """Rock or gravel near the surface is to be expected, and may stop a rod."""


@lru_cache(maxsize=256)
def landform(text: str) -> Landform:
    """Read a name such as ``ローム台地``, ``氾濫平野(旧水田)`` or ``former river channel``.

    Of several, the worst governs. Filled land is graded very high, unless it is fill on a plateau or a hill.
    """
    whole = rest = " ".join(unicodedata.normalize("NFKC", text).lower().replace("_", " ").split())
    grades = []
    for grade, names in _NAMES:
        rest, found = re.subn(names, "/", rest)
        grades += [grade] * found
    filled = bool(re.search(_FILLED, whole))
    if (re.search("盛り?土地|filled land", whole) and Grade.NONE not in grades) or (filled and not grades):
        grades.append(Grade.VERY_HIGH)
    worst = max(grades, default=None)
    stony = worst == Grade.NONE or (worst == Grade.LOW and bool(re.search(_STONY, whole)))
    return Landform(worst, filled, stony and not filled)


class Desk(NamedTuple):
    """All that the desk study tells the ground model."""

    landform: Landform = Landform()
    hazard_map: Grade | None = None
    liquefied_before: bool = False
    made_up: bool = False
    """The site's particulars speak of fill."""
    fill_unplaced: bool = False
    """They do, and no log shows where it ends, so no ground can be presumed natural."""
    rejected: frozenset[str] = frozenset()
    """The codes of the presumptions that the engineer does not allow."""

    @property
    def grade(self) -> Grade | None:
        """The worst of the three. A hazard map may raise the grade, but it alone does not clear a lot."""
        if self.liquefied_before:
            return Grade.VERY_HIGH
        grades = (self.landform.grade, self.hazard_map or None)
        return max((grade for grade in grades if grade is not None), default=None)

    @property
    def upland(self) -> bool:
        """Whether its natural ground is presumed not to liquefy."""
        natural = not self.fill_unplaced and "landform" not in self.rejected
        return self.landform.grade == Grade.NONE and (self.grade or 0) <= Grade.LOW and natural
