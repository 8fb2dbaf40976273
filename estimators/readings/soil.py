"""Soil names, in Japanese or English, read by their grammar."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from estimators.profile import FINES_LIMIT_PCT
from estimators.readings import _spelling

Group = Literal["sand", "clay", "rock", "unknown"]
Kind = Literal[
    "sand",
    "intermediate",
    "clay",
    "organic",
    "loam",
    "fill",
    "weathered_rock",
    "rock",
    "not_soil",
    "deposit",
    "volcanic",
    "unknown",
]


@dataclass(frozen=True)
class Soil:
    """What a name says of the ground."""

    group: Group
    """Gravel counts as sand; silt, loam, peat and topsoil as clay; concrete and the like as rock."""
    fc_pct: float | None
    """The fines content to assume where none was measured; None for rock."""
    fill: bool = False
    gravel: bool = False
    kind: Kind = "unknown"
    """Finer than the group. ``fill`` and ``deposit`` are names that say where ground came from, but not what it is.

    ``volcanic`` is ash, which may be a sand or a clay.
    """
    plastic: bool = False
    """The name alone shows plasticity, as clay, loam and peat do. Silt and topsoil may have none."""
    hard: bool = False
    """A class of rock that no SPT can enter."""
    topsoil: bool = False
    """It is stripped before building. 黒ボク, the black top of volcanic ash, is such a soil and no peat."""


def _sand(fc_pct: float) -> Soil:
    return Soil("sand", min(fc_pct, FINES_LIMIT_PCT), kind="sand")


_CLAY, _SILT = Soil("clay", 90.0, kind="clay", plastic=True), Soil("clay", 75.0, kind="clay")
_ORGANIC, _LOAM = replace(_CLAY, kind="organic"), replace(_CLAY, kind="loam")
_GRAVEL, _ROCK = Soil("sand", 0.0, gravel=True, kind="sand"), Soil("rock", None, kind="rock")
_TOPSOIL, _NOT_SOIL = Soil("clay", 80.0, kind="clay", topsoil=True), Soil("rock", None, kind="not_soil")
_PEAT = r"腐植土|有機質土|泥炭土?|草炭|ピート|黒泥土?|(?<![a-z])(?:peat|muck|organic soil)s?(?![a-z])"
# Japanese is written here as `_spelling.of_soil` leaves it.
# Each soil, its nouns, and its symbols. Fc is from the Shimizu report's table 5.5 [source], or ours: docs/methods.md.
_NOUNS: tuple[tuple[Soil, str, str], ...] = (
    (_TOPSOIL, r"表土|耕作?土|top ?soil", ""),
    (_SILT, r"シルト|シルト質土|(?<!砂)(?:泥(?:質?土)?|ドロ)|silt", "m[lh]?"),
    (replace(_SILT, fc_pct=65.0), r"砂質シルト|sandy silt", "m[lh]?-?[sg]"),
    (_CLAY, r"粘土|粘性土|粘質土|ヘドロ|[浮軟底]泥|clay|mud", r"c[lhs]?|[ad]c\d?"),
    (_LOAM, r"ローム(?:質?土)?|火山灰質粘(?:性?土)|凝灰質粘土|赤土|(?:赤|アカ)ボク土?|loam", r"v[lh]?\d?|lm"),
    (replace(_LOAM, topsoil=True), r"(?:黒|クロ)ボク土?|黒色?土|kuroboku|andosol", ""),
    (_ORGANIC, _PEAT, r"pt|mk|o[lhv]?|ap\d?"),
    (_sand(50), r"シルト質微?細砂|silty (?:very )?fine sand", ""),
    (_sand(40), r"微細砂|微砂|very fine sand", ""),
    (
        _sand(10),
        r"細粒?砂|砂質土|砂|マサ[土ド]?|真砂土?|シラス(?:質?土)?|白砂|shirasu|sand|sandy soil",
        r"s-?[pwmcfg]{0,2}|[ad]s\d?",
    ),
    (_sand(5), r"中粒?砂|medium sand", ""),
    (_sand(0), r"粗粒?砂|coarse sand", ""),
    # Light grains that crush and can liquefy, whatever their size: never taken for a gravel.
    (_sand(0), r"(?:軽石|浮石|スコリア|パミス|ボラ)(?:質?土)?|鹿沼土|pumice|scoria|lapilli", ""),
    (
        _GRAVEL,
        r"砂?礫(?:質土)?|砂利|[玉砕転巨栗捨]石|岩[塊屑砕片]|ズリ|gravel|cobble|boulder",
        r"g-?[pwmcfs]{0,2}|[ad]g\d?",
    ),
    (replace(_ROCK, hard=True), r"硬岩|hard rock", ""),
    (
        _ROCK,
        r"岩盤?|土丹|チャート|メランジ[ェュ]|ホルンフェルス|[ァ-ー]{2,}[ラサタ]イト|(?:bed)?rock|(?:sand|mud|silt|lime|clay)stone"
        r"|shale|granite|tuff|andesite|basalt|slate|schist|gneiss|conglomerate",
        "",
    ),
    (_NOT_SOIL, r"コンクリート|アスファルト|アスコン|モルタル|舗装|人工材料|concrete|asphalt|pavement", "co"),
)
_ENDINGS = [(soil, rf"(?<![a-z])(?:{nouns})s?$") for soil, nouns, _symbols in _NOUNS]
_SYMBOLS = [(soil, symbols) for soil, _nouns, symbols in _NOUNS if symbols]
_FILL = re.compile(
    r"盛リ?土|埋メ?(?:立テ?|戻シ?)?(?:土砂?|材)|埋メ?(?:立テ?|戻シ?)|客土"
    r"|(?:浚渫|シュンセツ|シュン渫|造成|搬入|置キ?換エ?)(?:土砂?|地盤)?"
    r"|(?:建設)?(?:残土|発生土)|捨テ?土|築堤土?|堤体土?|路[体床盤]材?|人工地盤|廃棄物|吹キ?込ミ?土?|サンドポンプ"
    r"|\b(?:back|land)?fill(?:ed)?\b|\b(?:man-?)?made[ -]ground\b|\breclaimed\b|\bdredge[ds]?\b|\bspoil\b"
    r"|\bembankment\b|\btailings\b|\bhydraulic(?= (?:fill|sand|silt|clay))"
)
_DEPOSIT = re.compile(
    r"(?:[古新]期)?(?:(?:崖[錐錘]|段丘|河[床川]|土石流|氾濫原|谷底平野|扇状地|地スベリ|火砕流|沖積|洪積)性?(?:堆積[物層]|層)?"
    r"|崩積?土|改良土|(?:風化)?残積土|堆積物)|\b(?:talus|colluvium|alluvium|(?:terrace|river)? ?deposits?)\b"
)
_VOLCANIC = re.compile(r"火山[灰性](?!質[^土])|火山(?:噴出|砕屑)物|灰土|アカホヤ|テフラ|volcanic (?:ash|soil)|tephra")
_AND = re.compile(rf"(?<!しる)(?<!ふぁる)(?<![ぴりゃ]{_spelling.DASH})と")
_BRACKETED = re.compile(r"[(\[【](.*?)[)\]】]")
_ALTERNATIVES = re.compile(
    r"[/~〜;:()\[\]【】]|\band\b|\bto\b|及ビ|オヨビ|(?<=互層)|(?<=[砂礫土石ト])[-‐-―−─ー](?=[ァ-ヶ一-龥])"
)
_LIST = re.compile("[・,、]")
_ADMIXED = re.compile("混|マジリ|質(?!土)")
_WITH = re.compile(r"\bwith\b.*")
_SUFFIX = re.compile(r"(?:ノ?互層|優勢|主体|層|(?<=岩)(?:類|脈|(?:風化|破砕)?[帯部]|i+)|\blayers?|[\d.\s-])+$")
_WEATHERED = re.compile("(?<!弱)(?<!微)(?<!未)風化|破砕|変質|weathered|decomposed")
_ORGANIC_ADJECTIVE = re.compile("(?:有機|腐植|泥炭|ピート)質|organic|peaty")
_COARSE_ADJECTIVE, _FINE_ADJECTIVE = re.compile("[砂礫]質|sandy|gravelly"), re.compile("(?:シルト|粘土)質|silty|clayey")


@lru_cache(maxsize=4096)
def classify(name: str) -> Soil:
    """Read a name such as ``シルト混じり細砂``, ``崩積土(礫混り粘土)``, ``silty sand`` or ``SM``.

    The main noun is the last one, and what stands before 混り or 質 is admixture. Of several soils in one name, the one
    with the least fines governs. A sand is assumed to have at most 35 % fines, so that it is always assessed, and an
    unknown soil to have none. [ours]
    """
    text = _spelling.of_soil(_AND.sub("/", unicodedata.normalize("NFKC", name[:200]))).replace("_", " ")
    fill, deposit = bool(_FILL.search(text)), bool(_DEPOSIT.search(text))
    text = re.sub("風化[~〜]", "風化", _DEPOSIT.sub("/", _FILL.sub("/", text)))
    outside = [_main_noun(part) for part in _parts(_BRACKETED.sub("/", text))]
    inside = [part for bracket in _BRACKETED.findall(text) for part in _parts(bracket)]
    found = [soil for soil in (*outside, *map(_main_noun, inside)) if soil]
    # A bracket may hold a remark, but an unknown soil beside a clay must not pass as clay.
    if not found or (None in outside and all(soil.group != "sand" for soil in found)):
        symbols = _parts(text) if len(outside) + len(inside) == 1 else inside * (not found)
        found = [soil for part in symbols for soil, symbol in _SYMBOLS if re.fullmatch(symbol, part)]
    if not found:
        origin: Kind = "deposit" if deposit else "volcanic" if _VOLCANIC.search(text) else "unknown"
        return Soil("unknown", 0.0, fill, kind="fill" if fill else origin)
    soil = min(found, key=_caution)
    if soil.group == "rock" and (fill or deposit):  # there it is rubble, unless it is the paving on top
        soil = Soil("unknown", 0.0, kind="fill" if fill else "deposit") if soil is _NOT_SOIL else _GRAVEL
    elif soil.kind == "rock" and _WEATHERED.search(text):
        soil = replace(soil, kind="weathered_rock", hard=False)
    elif soil.group == "clay" and any(each.kind == "organic" for each in found):
        soil = replace(soil, kind="organic")
    return replace(soil, fill=fill)


def _caution(soil: Soil) -> tuple[bool, float, bool]:
    """Topsoil says less than a soil named beside it."""
    return soil is _TOPSOIL, 101 if soil.fc_pct is None else soil.fc_pct, soil.hard


def _parts(text: str) -> list[str]:
    return [word for part in _soils(text) if (word := _SUFFIX.sub("", _WITH.sub("", part)).strip())]


def _soils(text: str) -> Iterator[str]:
    """Each soil of a name. In ``砂利・礫混り粘土`` there is one, and in ``砂・粘土互層`` two."""
    for alternative in _ALTERNATIVES.split(text):
        if "互層" in alternative:  # alternating layers are often written with nothing between the names
            yield from _LIST.split(re.sub("砂(?![質混礫岩利])", "砂・", alternative))
            continue
        waiting: list[str] = []
        for item in _LIST.split(alternative):
            waiting.append(item)
            if _ADMIXED.search(item):
                yield "".join(waiting)
                waiting = []
        yield from waiting


def _main_noun(part: str) -> Soil | None:
    if not part.isascii():
        part = "".join(part.split())
    matches = [(match.start(), soil) for soil, ending in _ENDINGS if (match := re.search(ending, part))]
    if not matches:
        return None
    soil = min(matches, key=lambda found: found[0])[1]
    if soil.group == "clay" and _ORGANIC_ADJECTIVE.search(part):
        return replace(soil, kind="organic")
    if soil.kind == "clay" and _COARSE_ADJECTIVE.search(part):
        return replace(soil, kind="intermediate")
    if soil.kind == "sand" and not soil.gravel:
        if _FINE_ADJECTIVE.search(part):
            return replace(soil, kind="intermediate")
        if re.search("礫|gravel", part) and not re.search("シルト|粘土", part):
            return _sand(min(soil.fc_pct or 0, 5))
    return soil
