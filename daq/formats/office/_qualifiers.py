"""The words beside a column's name, and what they do to its numbers. What is left over was not understood."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

_EACH = "(?:の?貫入量?)?(?:当た?り?|あたり|毎|ごと)の?"


class Sense(Enum):
    """Each with its words. ``NONE`` has those that change nothing."""

    NONE = (
        rf"(?:貫入量? ?|per |/ ?)?(?:25 ?cm|0?\.25 ?m|250 ?mm)(?:{_EACH}|貫入|間隔)?"
        rf"|(?:/ ?|per )?(?:30 ?cm|300 ?mm)(?:{_EACH})?"
        r"|180 ?(?:°|度|deg)|[※*注] ?[0-9]?|[①-⑳]|(?:ロッド|クランプ|自重)[^、。]{0,12}(?:含む|込み?)"
        "|標準貫入試験|標準貫入|スクリューウ[エェ]イト貫入|ス[ウエ][ェエー]ー?デン式|サウンディング|試験|測定|計測|調査|現場|原位置"
        "|記録|記入|入力|結果|データ|項目|内容|観察|単位|本打ち?|区間|地表面?(?:から|より|下)|から|より|中[心央]|合計|数?値|欄"
        "|先端|打ち?込み?|貫入|半?回転数|半回転|回数|回|の|(?:blows?|counts?|field|test|data|results?|readings?|values?|below|ground|surface"
        r"|b?\.?g\.?l|s[wp][st]|no|of|in|mid|total|half[- ]?turns?)"
    )
    MEASURED = "実測|補正前|未補正|補正なし|無補正|生|(?:measured|raw|uncorrected|observed)"
    PER_METRE = (
        rf"(?:貫入量? ?)?(?<![0-9.a-z])(?:1(?:\.0+)? ?m|100 ?cm|m|1?メートル)(?:{_EACH}|換算)|(?:毎|per ?|/ ?)(?:1 ?)?"
        "(?:m(?:etre|eter)?|メートル|100 ?cm)|nsw|^1 ?m$"
    )
    CUMULATIVE = r"累[計積加]|積算|通算|(?:cumulative|cum\.?|accumulated|running total)"
    WHOLE_TURNS = (
        "全(?=回転数|$)|全回転|(?<![0-9])[1一]回転|360 ?(?:°|度|deg)(?:[でを]1回)?"
        "|(?:full|whole)[- ]?(?:turns?|rotations?)|revolutions?"
    )
    WORKED_OUT = "(?:補正|修正|換算|推定)(?:後|済み?)?|(?:corrected|converted|equivalent|estimated|n1|n60|n1 ?60)"
    ELEVATION = r"標高|(?:[tao]\.? ?p\.?|e\.?l\.?|k?bm|elevation|elev\.?)"
    TOP = "上端|上限|開始|始点|(?:top|start|from)"
    BOTTOM = "下端|下限|終了|終点|到達|(?:bottom|end|to)"
    WEIGHTS_ONLY = (
        "(?:おもり|重り|錘)(?:のみ|だけ)|(?:ロッド|載荷用クランプ|クランプ|自重)[^、。]{0,16}(?:除く|除い[たて]|含ま(?:ず|ない)|別)"
        r"|weights only|(?:without|excl\w*\.?) (?:the )?(?:rods?|clamp)"
    )


# A Latin word counts only whole.
_EDGE = "(?:(?<![a-z])|(?![a-z]))"
_WORD = re.compile(
    f"{_EDGE}(?:{'|'.join(f'(?P<{sense.name}>{sense.value})' for sense in (*list(Sense)[1:], Sense.NONE))}){_EDGE}"
)
ARITHMETIC = re.compile(
    r"[×÷] ?[0-9]|\bx ?[0-9]|[0-9] ?倍|1/[0-9]|除|含ま|抜き|のみ|追加|増分|差|当た?り|あたり|毎"
    r"|\b(?:excl\w*|without|only|net|added|increment\w*|per|times)\b"
)
"""Such words are sure to change a number."""


def folded(text: str) -> str:
    """Half width and lower case, with spaces only between Latin words and numbers."""
    text = unicodedata.normalize("NFKC", text[:300]).lower().replace("_", " ")
    return re.sub(r"(?<![ -~])\s+|\s+(?![ -~])", "", " ".join(text.split()))


@lru_cache(maxsize=4096)
def read(words: str) -> tuple[dict[Sense, str], str]:
    """Each sense with the word that gave it, and the rest."""
    words = folded(words)
    senses = {Sense[str(match.lastgroup)]: match[0] for match in _WORD.finditer(words)}
    senses.pop(Sense.NONE, None)
    rest = _WORD.sub(" ", words)
    return senses, " ".join(rest.split()).strip(" ,、。.:;/-+=・~") if re.search(r"\w", rest) else ""


def without(name: str) -> list[tuple[str, str]]:
    """A name less each word that has a sense, with that word."""
    name = folded(name)
    found = (match for match in _WORD.finditer(name) if match.lastgroup != Sense.NONE.name)
    return [(name[: match.start()] + name[match.end() :], match[0]) for match in found]
