"""One spelling for words that people type in several: half or full width, either kana, any dash for a long vowel."""

import re
import unicodedata

DASH = "[-‐-―−─━~〜一ー]"
_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
# Between two soils a dash is a range. No soil begins with these letters, so before them it is a long vowel.
_LONG_VOWEL = re.compile(rf"(?<=[ァ-ヶ]){DASH}{{1,3}}(?=[トムンリ])")
_UNTICKED = re.compile(r"[☐□]\s*[^\s☐□☑☒■✓✔,、/]*")
_KANJI = {
    "粘": "ネン(?=[ド土性質]|セイ|シツ)",
    "性": "(?<=粘)セイ",
    "砂": "スナ|サ(?=シツ|質|レキ|礫)",
    "礫": "レキ",
    "質": "シツ",
    "砂利": "ジャリ(?!ジャリ)(?<!ジャリジャリ)",
    "泥炭": "(?:デイ|泥)(?:タン|炭)",
    "浮泥": "(?:フ|浮)(?:デイ|泥)",
    "腐植": "(?:フ|腐)(?:ショク|[植食蝕])",
    "有機": "ユウキ(?=質)",
    "火山灰": "(?:カザン|火山)バイ",
    "軽石": "(?:カル|軽)(?:イシ|石)",
    "盛": "モリ(?=[ド土]|ツチ)",
    "埋": "ウメ(?=[ド土戻立]|ツチ)",
    "表": "ヒョウ(?=[ド土])",
    "土": "(?<=[粘性質植盛埋表])(?:ド|ツチ)",
}


def plain(text: str) -> str:
    """In lower case and katakana, without the choices whose box is not ticked."""
    folded = unicodedata.normalize("NFKC", text).lower().translate(_KATAKANA)
    return _UNTICKED.sub(" ", _LONG_VOWEL.sub("ー", folded)).strip()


def of_soil(text: str) -> str:
    """As :func:`plain`, with the soils' words in kanji."""
    text = plain(text)
    for kanji, kana in _KANJI.items() if not text.isascii() else ():
        text = re.sub(kana, kanji, text)
    return text
