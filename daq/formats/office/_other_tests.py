"""Tests whose sheets look like an SPT's. Their blows are no N."""

import re
from collections.abc import Iterable

from daq.formats.office._qualifiers import folded
from daq.formats.sheets.table import _NotOurTest
from daq.words.i18n import _

_NAMES = re.compile(
    r"(?:オートマチック|ミニ|大型)?ラム(?:・?サウンディング|試験)|ミニラム|(?:簡易|大型|中型|小型)?動的(?:コーン|円錐)?貫入(?:試験)?"
    r"|(?:簡易)?動的コーン|簡易貫入(?:試験)?|土研式|sh型|土層強度検査棒|土検棒|鉄研式|大型貫入試験|ピエゾドライブコーン"
    r"|(?:ポータブル|オランダ式(?:二重管)?|ダッチ|三成分|電気式(?:静的)?|機械式|静的)コーン(?:貫入試験)?"
    r"|コーン貫入試験|コーンペネトロメータ"
    r"|ベーン(?:せん断)?試験|平板載荷試験|(?:mini[- ]?)?ram sounding"
    r"|(?:dynamic|portable|dutch) (?:cone|prob\w+)|cone penetr\w+"
    r"|jgs[ -]?143[1357]|jis ?a ?1220"
    r"|(?<![a-z])(?:cptu?|dcpt?|dpsh|dp[hlm]|pdc|m?srs|mrs)(?![a-z])"
)
_COLUMNS = re.compile(r"(?<![a-z])(?:ndm?|nd′|n10|n20|q[ct]d?)(?![a-z0-9])|コーン(?:指数|貫入抵抗|支持力)|先端抵抗")
_SPT = re.compile(r"標準貫入|ボーリング|(?<![a-z])spt(?![a-z])|standard penetration|boring|borehole")
_COMPARED = re.compile("換算|相当|相関|同等|みなす|≒|equivalent|correl")


def check(header: Iterable[str], around: Iterable[str], source: object) -> str:
    """Refuse a table that its header or the text ``around`` it says is of another test.

    If the SPT is named too, that is only in doubt, and the other's name is returned.
    """
    names, around = list(map(folded, header)), list(map(folded, around))
    found = next(filter(None, (*map(_NAMES.search, (*names, *around)), *map(_COLUMNS.search, names))), None)
    if not found:
        return ""
    if any(_SPT.search(text) and not _COMPARED.search(text) for text in (*names, *around)):
        return found[0]
    text = _(
        "{name} marks another kind of test, whose numbers are not an SPT's N; only an SPT, an SWS or an SDS is read",
        name=found[0],
    )
    raise _NotOurTest(source, text)
