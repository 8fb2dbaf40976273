"""The labels of a title block, and the value that belongs to each."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from daq.formats.sheets import metadata
from daq.formats.sheets.columns import split_unit
from daq.words.quantities import LIMITS, plain

_DATUM = "(?:tp|kbm|bm|gl|el)?(?:c?m)?"
_FIELDS = {
    "name": "(?:調査|試験|測定)?(?:測点|地点|ボーリング|孔|ポイント)(?:名称?|番号|no)?"
    "|(?:試験|調査)(?:番号|no)|(?:borehole|boring|point|hole|test)no|borehole",
    "lot": "(?:調査|工事|業務|物件|現場)(?:件名|名称?)|件名|邸名|project(?:name)?",
    "water_table_m": f"(?:推定|測定|自然|初期|平衡|安定|無水)?(?:孔内|地下)*水位(?:標高|深度|深さ|高さ?)?{_DATUM}"
    "|地下水|(?:ground)?water(?:level|table|depth)?(?:depth)?|depthto(?:ground)?water|g?wl",
    "ground_level_m": f"(?:試験|調査|現況)?(?:孔口|地盤|測点|地表面?|地点)?(?:標高|高さ?|レベル){_DATUM}|高低差",
    "operator": "(?:試験|調査|測定|現場)(?:担当者?|実施者|員)|担当",
    "started_at": "(?:調査|試験|測定|実施)?(?:実施)?(?:年月日|日付|日時)|実施日",
    "": "(?:調査|試験|工事)?(?:場所|位置|方法|期間|会社名?|機関名?|業者名?|目的|機器?|装置|機種)"
    "|住所|所在地|天候|天気|気温|(?:使用)?機[種械器]名?"
    "|(?:最終|総|最大)(?:貫入|掘進|調査)?(?:深さ|深度|長)|掘進長|(?:発注|依頼|責任|記録|作成|確認|承認|鑑定)者"
    "|施主名?|主任技師|会社名"
    "|備考|特記事項|終了(?:理由|状況)|基準点|(?:物件|整理|管理|受付)(?:番号|no)|ページ|縮尺"
    "|weather|location|client|remarks?|notes?",
}
# A cell like this, some way from a label that was left blank, is a label that we do not know.
_LABEL_LIKE = re.compile("[^0-9０-９]{0,8}(?:名|者|番号|日|場所|方法|種類|区分|深さ|深度|時間|時刻|状況|[:：])")
_PAIR = re.compile(r"([^(（]+)[(（]([^()（）]+)[)）]")
_FRAGMENT = re.compile(
    r"(?:[-+±=0-9., ()°度分秒'′\"″~〜]|[cm]?m|g\.?l|t\.?p|k?bm|e\.?l|約|付近|程度|推定|令和|平成|[年月日])+",
    re.IGNORECASE,
)


class Entry(NamedTuple):
    """A label with its value. ``field`` is "" for a label that we know but have no field for."""

    line: int
    field: str
    label: str
    text: str


@lru_cache(maxsize=4096)
def field_of(label: str) -> str | None:
    """The sounding's field that a label names; None if it is no label."""
    name = split_unit(label)[0].rstrip(":")
    return metadata.KEYS.get(name) or next((key for key, words in _FIELDS.items() if re.fullmatch(words, name)), None)


def is_label(cell: str) -> bool:
    """Whether a cell is a label, with or without its value."""
    return _split(cell, {}) is not None


def entries(notes: Sequence[tuple[int, list[str]]], aliases: dict[str, str]) -> Iterator[Entry]:
    """Each label with the value in its cell, beside it or under it. ``aliases`` are a mapping's labels, by field."""
    own = {split_unit(label)[0]: field for field, label in aliases.items()}
    rows = {line: [cell.strip() for cell in row] for line, row in notes}
    for line, row in rows.items():
        found = {place: split for place, cell in enumerate(row) if (split := _split(cell, own))}
        below = rows.get(line + 1, [])
        for place, (field, label, text) in found.items():
            end = min((other for other in found if other > place), default=len(row))
            text = text or _beside(field, row[place + 1 : end])
            if not text and place < len(below) and not any(_split(cell, own) for cell in below):
                text = _beside(field, below[place : end if end < len(row) else None]) if below[place] else ""
            if text:
                yield from _paired(Entry(line, field, label, text))


def _paired(entry: Entry) -> list[Entry]:
    """``地点番号(地盤高)`` with ``No.1(T.P.+3.25m)`` is two entries."""
    label, text = (_PAIR.fullmatch(each) for each in (entry.label, entry.text))
    if label and text and entry.field in ("name", "lot") and (field := field_of(label[2])):
        return [entry._replace(label=label[1], text=text[1].strip()), Entry(entry.line, field, label[2], text[2])]
    return [entry]


def _split(cell: str, own: dict[str, str]) -> tuple[str, str, str] | None:
    """A cell's field, its label, and any value after the label."""
    if not cell:
        return None
    cell = cell.lstrip("※*・■□●○ 　")
    cuts = [re.split("[:：=＝]", cell, maxsplit=1), re.split(r"\s+(?=\S*[0-9０-９]|なし|無し|不明)", cell, maxsplit=1)]
    if match := re.fullmatch(r"(測点)([-0-9０-９]+)|(.{0,4}水位)は?((?:GL|G\.L|約|[-0-9]|なし|無し).*)", cell):
        cuts.append([part for part in match.groups() if part])
    for label, *text in cuts:
        bare = label.strip().strip("【】[]")
        field = own.get(split_unit(label)[0]) or field_of(label if split_unit(label)[0] else bare)
        if field is not None:
            return field, label.strip(), "".join(text).strip()
    return None


def _beside(field: str, cells: list[str]) -> str:
    """The value in the cells after a label. A number may be spread over several, as ``GL-``, ``1.8`` and ``m``."""
    filled = [cell for cell in cells if cell.strip(":：")]
    if not filled or (not cells[0] and _LABEL_LIKE.fullmatch("".join(filled[0].split()))):
        return ""
    count = 1
    if field in LIMITS or field == "started_at":
        while count < len(filled) and _FRAGMENT.fullmatch(plain(filled[count][:100])):
            count += 1
    elif plain(filled[0]).lower() in ("no", "no."):
        return "".join(filled[:2])
    return " ".join(filled[:count])
