"""Soil names, in Japanese or English, read by their main noun."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from estimators.profile import FINES_LIMIT_PCT

Group = Literal["sand", "clay", "rock", "unknown"]


@dataclass(frozen=True)
class Soil:
    """What a name says of the ground."""

    group: Group
    """Gravel counts as sand; silt, loam, peat and topsoil count as clay."""
    fc_pct: float | None
    """The fines content to assume where none was measured; None for rock."""
    fill: bool = False
    gravel: bool = False

    @property
    def plastic(self) -> bool:
        """Whether the name alone shows plasticity, as clay, loam and peat do. Silt and topsoil may have none."""
        return self.group == "clay" and self.fc_pct == 90


# Typical fines from the Shimizu report's table 5.5 [source]; plain sand and clay are ours.
_NOUNS: tuple[tuple[Group, float | None, str], ...] = (
    ("clay", 80, r"表土|耕作?土|top ?soil"),
    ("clay", 75, r"シルト|シルト質土|silt"),
    ("clay", 65, r"砂質シルト|sandy silt"),
    (
        "clay",
        90,
        r"粘土|粘性土|粘質土|ローム|腐[植食]土|有機質土|泥炭|ピート|黒[ボぼ][クく]|[ヘへ][ドど][ロろ]|clay|loam|peat",
    ),
    ("sand", 50, r"シルト質微?細砂|silty (?:very )?fine sand"),
    ("sand", 40, r"微細砂|微砂|very fine sand"),
    ("sand", 30, r"細粒?砂|fine sand"),
    ("sand", 10, r"中粒?砂|砂質土|砂|まさ土?|マサ土?|真砂土?|しらす|シラス|medium sand|sand|sandy soil"),
    ("sand", 0, r"粗粒?砂|coarse sand"),
    ("sand", 0, r"(?P<gravel>砂?(?:礫|れき|レキ)(?:質土)?|砂利|玉石|砕石|転石|gravel|cobble|boulder)"),
    ("rock", None, r"岩盤?|土丹|チャート|rock|(?:sand|mud|silt|lime|clay)stone|shale|granite|tuff|andesite|basalt"),
)
_ENDINGS = [(group, fc, re.compile(rf"(?<![a-z])(?:{nouns})s?$")) for group, fc, nouns in _NOUNS]
_FILL = re.compile(
    r"盛り?土|埋め?(?:立て?|戻し?)?(?:土砂?|材)|埋め?(?:立て?|戻し?)|客土"
    r"|(?:浚渫|しゅんせつ|しゅん渫|造成|搬入|置き?換え?)(?:土砂?|地盤)?"
    r"|(?:建設)?(?:残土|発生土)|捨て?土|築堤土?|堤体土?|路[体床盤]材?|人工地盤|吹き?込み?土?|サンドポンプ"
    r"|\b(?:back|land)?fill(?:ed)?\b|\b(?:man-?)?made[ -]ground\b|\breclaimed\b|\bdredge[ds]?\b|\bspoil\b"
    r"|\bembankment\b|\btailings\b|\bhydraulic\b"
)
_PARTS = re.compile(r"[()\[\]【】・,、/~〜;:]|\band\b|\bto\b|と|及び|および")
_BRACKETED = re.compile(r"[(\[【].*?[)\]】]")
_ADMIXTURE = re.compile(r"\bwith\b.*")
_SUFFIX = re.compile(r"(?:の?互層|層|\blayers?|[\d.\s-])+$")


@lru_cache(maxsize=4096)
def classify(name: str) -> Soil:
    """Read a name such as ``シルト混じり細砂``, ``盛土(砂質土)`` or ``silty sand``.

    The main noun is the last one. Of several soils in one name, the one with the least fines governs. A sand is
    assumed to have at most 35 % fines, so that it is always assessed, and an unknown soil to have none. [ours]
    """
    text = unicodedata.normalize("NFKC", name).lower().replace("_", " ")
    fill = bool(_FILL.search(text))
    text = _FILL.sub("・", text[:200])
    if "互層" in text:  # alternating layers are often written with nothing between the names
        text = re.sub("砂(?![質混礫岩利])", "砂・", text)
    found = [soil for part in _parts(text) if (soil := _main_noun(part, fill))]
    # A bracket may hold a symbol or a remark, but an unknown soil beside a clay must not pass as clay.
    strangers = any(not _main_noun(part, fill) for part in _parts(_BRACKETED.sub("・", text)))
    if not found or (strangers and all(soil.group != "sand" for soil in found)):
        return Soil("unknown", 0.0, fill)
    return min(found, key=lambda soil: 101 if soil.fc_pct is None else soil.fc_pct)


def _parts(text: str) -> list[str]:
    return [word for part in _PARTS.split(text) if (word := _SUFFIX.sub("", _ADMIXTURE.sub("", part)).strip())]


def _main_noun(part: str, fill: bool) -> Soil | None:
    if not part.isascii():
        part = "".join(part.split())
    matches = [(match, group, fc) for group, fc, ending in _ENDINGS if (match := ending.search(part))]
    if not matches:
        return None
    match, group, fc = min(matches, key=lambda found: found[0].start())
    if group == "rock" and fill:  # crushed rock in a fill is gravel
        return Soil("sand", 0.0, fill, gravel=True)
    if group == "sand" and fc is not None:
        fc = min(fc, FINES_LIMIT_PCT)
    return Soil(group, None if fc is None else float(fc), fill, match.lastgroup == "gravel")
