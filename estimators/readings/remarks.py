"""What the words in the remarks column of an SWS sheet say of the ground."""

import re
from enum import IntFlag, auto
from functools import lru_cache

from estimators.profile import Trait
from estimators.readings import _spelling, soil


class Meaning(IntFlag):
    """A text may have several, or none."""

    DUG = auto()
    """The rod went through a hole that was made for it, so nothing was measured."""
    HAMMERED = auto()
    SPINNING = auto()
    """The rod turned without advancing."""
    SINKING = auto()
    """It sank without turning."""
    WITHDRAWN = auto()
    """The earlier remarks on this depth were a mistake."""


HARD = Meaning.HAMMERED | Meaning.SPINNING
WITHDRAWAL = "取消"

_WORDS = {
    Meaning.DUG: r"掘削|掘サク|[手試素]掘リ?|先行掘リ?|削孔|プレ・?ボーリング"
    r"|\b(?:dug|excavated|pre-?(?:bor|drill)(?:ed|ing))\b",
    Meaning.HAMMERED: r"打撃|打チ?込ミ?|\b(?:hammer(?:ed|ing)?|struck)\b",
    Meaning.SPINNING: r"空転|空回リ?|(?<!以深)(?<!以深、)貫入不[能可]|\b(?:spinning|spun)\b",
    Meaning.SINKING: r"自沈|ストン|スルスル|ユックリ|ジンワリ|ストーン|ジワジワ|[急緩]速(?![ニナ]?回転)|無回転"
    r"|\b(?:self[- ]?)?(?:sinking|sank)\b",
}
_GROUND = {
    Trait.ORGANIC: soil._PEAT,
    Trait.FILL: soil._FILL.pattern,
    Trait.UNSOUND: r"廃棄物|産廃|ゴミ|空洞|\b(?:waste|refuse|landfill|void|cavity)\b",
}
_DENIED_BEFORE = re.compile(r"(?:\b(?:no|not|without|never)\s+|[無非未])$")
_DENIED_AFTER = re.compile(r"\s*[:(]?\s*[ハモ]?(?:ナシ|無|ナイ|セズ|シナイ|シテイナイ|不要|不可|\bnone\b|\bno\b\)?$)")


@lru_cache(maxsize=1024)
def meaning(text: str) -> Meaning:
    """Read a remark such as ``ガリガリ 打撃``, ``ｽﾄﾝ`` or ``pre-bored``.

    A word that is denied, as in 打撃なし, is not read. Sounds and all other words mean nothing to the calculation.
    """
    plain = _spelling.plain(text)
    if plain in (WITHDRAWAL, "取消シ", "取リ消シ", "withdrawn"):
        return Meaning.WITHDRAWN
    return Meaning(sum(meant for meant, words in _WORDS.items() if _says(plain, words)))


@lru_cache(maxsize=1024)
def ground_named(text: str) -> Trait:
    """Peat, fill, waste or a void, where a remark or a soil's name speaks of one, as ``腐植土 付着`` does."""
    return Trait(sum(trait for trait, words in _GROUND.items() if _says(_spelling.of_soil(text), words)))


def _says(plain: str, words: str) -> bool:
    return any(
        not (_DENIED_BEFORE.search(plain[: match.start()]) or _DENIED_AFTER.match(plain, match.end()))
        for match in re.finditer(words, plain, re.ASCII)
    )
