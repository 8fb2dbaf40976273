"""What a column's heading says that it holds, in the many ways that offices word it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from daq.formats.office import _qualifiers
from daq.formats.office._qualifiers import Sense
from daq.formats.sheets import columns
from estimators.readings.remarks import meaning

_DEPTH = "(?:深度|深さ|深)"
_TEST = "(?:標準貫入試験|標準貫入|貫入試験|spt)"
_PER_METRE = "(?:貫入量)?(?:1(?:00c|0)?m|メートル|m)(?:当た?り?|あたり|毎)の?"
# For each field, its words and its symbols. A heading has either or both, and then perhaps a unit.
_WORDS = {
    "load": (
        "(?:載荷|鉛直|貫入|試験|自沈)?荷重量?|載荷重|おもりの?(?:荷重|重さ|質量|重量)?|重り|錘|load|weight",
        "wsw|w",
    ),
    "nsw": (f"(?:{_PER_METRE}|換算)半?回転数?|{_PER_METRE}|半回転数/1?m|halfturns(?:per|/)m(?:etre|eter)?", "nsw"),
    "half_turns": ("(?:測定|実測|25cm(?:当た?り|あたり|毎)の?)?半回転数?|回転数|(?:noof)?halfturns?", "na"),
    "top": (f"層?{_DEPTH}?の?(?:上端|上限|上面|開始|自|から|始){_DEPTH}?|(?:depth)?(?:top|from)(?:depth)?", "top"),
    "bottom": (
        f"層?{_DEPTH}?の?(?:下端|下限|下面|終了|至|まで|終){_DEPTH}?|(?:地?層|層?境界){_DEPTH}|(?:depth)?(?:bottom|to|base)(?:depth)?",
        "bottom",
    ),
    "depth": (
        f"(?:累計|累積|地表からの|glからの|{_TEST})?(?:貫入|試験|測定|調査|打撃|n値|中心|中央|計算|先端)?(?:開始)?{_DEPTH}"
        "|(?:累計|累積)貫入[量長]|(?:penetration|test)?depth",
        "d|z|h|gl|cl|x",
    ),
    "thickness": ("層厚さ?|厚さ|(?:layer)?thickness", "h"),
    "penetration": ("(?:区間|本打ちの?)?貫入(?:量|長さ?)|pen(?:etration)?", "l|s"),
    "n": (f"{_TEST}?(?:実測|測定|平均|代表|設計)?n値|{_TEST}(?:値|結果)?|(?:spt)?nvalue", "n|sptn"),
    "blows": ("(?:本打ちの?|合計|総)?打撃回?数(?:合計|計)?(?:/貫入量)?|blows(?:/penetration)?|blowcount", "n"),
    "soil": (
        "(?:推定|想定|判定|主な|現場|観察)?(?:土質|地質|土層|岩種)(?:・?岩種)?(?:名称?|区分名?|分類名?|判定|種別|推定)?"
        "|土の種類|土(?:種|名)|soil(?:name|type|description|class)?|description",
        "soil",
    ),
    "fc": ("細粒[分土]分?(?:含有[率量]|率|量|割合)?|fines(?:content)?", "fc"),
    "clay": ("粘土分(?:含有[率量]|率|量)?", "pc|cc"),
    "unit_weight": ("(?:湿潤)?単位(?:体積)?重量|湿潤密度", "γt?|ρt"),
    "plasticity_index": ("塑性指数", "ip|pi"),
    "d50": ("(?:平均|50%)粒径", "d50"),
    "point": ("(?:測点|調査地点|地点|孔|ボーリング)(?:名|番号|no)?|孔番|point|borehole|hole", "point"),
}
_NAMES = {
    field: re.compile(f"(?:(?:{words})(?:{symbols})?|(?:{symbols})(?:{words})?)")
    for field, (words, symbols) in _WORDS.items()
}
_OTHERS = {
    # Worked out from the other columns, drawn, or of no use to any calculation.
    "derived": "換算|推定n|一軸|支持力|許容|地耐力|柱状|グラフ|図|標尺|標高|色|記号|凡例"
    "|相対密度|相対稠度|コンシステンシ"
    "|締ま?り|硬さ|硬軟|月日|時刻"
    "|試料番号|採取|予備打|後打"
    "|^(?:q[au]|nc|n1|n['′]|no|step|計|合計|番号|行|層番号|層no|"
    "elevation|level|graph|colou?r|symbol)(?:kn/m2|kpa|m)?$",
    "partial": "(?:^|[^0-9])(?:0[~〜]?10|10[~〜]?20|20[~〜]?30|100[~〜]?200|200[~〜]?300)"
    "|10(?:cm|0mm)(?:ごと|毎)|^[123]0cm$",
    "remark": "音|感触|状況|状態|記事|備考|摘要|特記|所見|観察|コメント|メモ|自沈"
    "|^(?:打撃|空転|掘削|[ガジシ][ャ]?リ(?:[ガジシ][ャ]?リ)?)(?:の?有無)?$"
    "|^(?:remark|note|comment|memo|sound|observation)s?$",
}
_UNITS = {unit for units in columns.UNITS.values() for unit in units} | {"kn/m2", "kpa"}
# What a derived column was worked out as, if it can check the reading.
_WORKED = {
    "n": "(?:換算|推定|converted|equivalent|estimated)n(?!sw)|n値?(?:換算|推定)|^(?:nc|n['′])$",
    "qu": "一軸|^qu",
    "qa": "^(?!.*短期).*(?:支持力|許容|地耐力)|^qa",
}
# The word by which a name that we do not know may still be told.
_CORES = {
    "half_turns": "半?回転数?|(?:half ?)?turns",
    "load": "荷重|おもり|load",
    "n": "n値|n[- ]?value",
    "blows": "打撃回?数|blows",
    "depth": "深度|深さ|区間|depth",
}
_ALL_DEPTHS = ("depth", "top", "bottom")
_COUNTED = ("n", "blows")


class Heading(NamedTuple):
    """A field of :data:`columns.FIELDS`, or ``point``, ``remark``, ``partial`` or ``derived``; "" if it is unknown."""

    field: str = ""
    unit: str = ""
    role: str = ""
    """``cumulative``, ``measured``, ``top``, ``weights`` or ``elevation``; or a key of ``_WORKED``."""
    unread: str = ""
    """The words that were not understood."""
    guess: str = ""
    """The field that it stands for if no other column does."""


def read(cells: Sequence[str], parent: str = "") -> Heading:
    """Read a column's cells in the header rows, from the top. ``parent`` is a heading that it may stand under."""
    if not cells:
        return Heading()
    if len(cells) > 1 and _is_unit(cells[-1]):
        cells = [*cells[:-1], f"({cells[-1].strip('()（）[]')})"]
    whole = one(" ".join(cells))
    if whole.field in ("", "remark") and parent and (under := one(" ".join([parent, *cells]))).field in _NAMES:
        return under
    if whole.field in ("", "segment") and _sizes(one(parent).field) and not _qualifiers.read(" ".join(cells))[1]:
        return _qualified(one(parent), cells)
    if whole.field not in ("", "remark"):
        return _in_group(whole, parent, spans=True)
    # The lowest name is the column's own, as 土質名 is under 記事.
    for first in range(1, len(cells)):
        if not _is_unit(cells[first]) and (part := one(" ".join(cells[first:]))).field:
            return _in_group(part, " ".join(cells[:first]), spans=False)
    if not whole.field and (top := one(cells[0])).field:
        return _qualified(top, cells[1:])
    if not whole.field and (above := one(parent)).field in ("remark", "partial", "derived"):
        return Heading(above.field)
    return whole


def _is_unit(cell: str) -> bool:
    return columns.squeeze(cell) in _UNITS - {"n", "na"}


def _in_group(heading: Heading, group: str, spans: bool) -> Heading:
    """A group that ``spans`` from a column to the left may end before this one, so only its known words count."""
    if re.match("予備打|後打|seating", columns.squeeze(group)):
        return Heading("derived")
    if columns.squeeze(group) == "回転":  # a subject here, and no unit
        return heading
    senses, rest = _qualifiers.read(group)
    if not (spans or one(group).field):
        return _qualified(heading, [group])
    if rest or (one(group).field and not senses.keys() & {Sense.ELEVATION, Sense.WORKED_OUT}):
        return heading
    return _qualified(heading, list(senses.values()))._replace(unread=heading.unread)


@lru_cache(maxsize=4096)
def one(text: str) -> Heading:
    """Read a heading that stands in one text."""
    if not text or len(text) > 100:
        return Heading()
    outside, brackets = columns._brackets(text)
    if not columns.squeeze(outside) and brackets:
        outside, *brackets = brackets
    outside, *marks = re.split("(?<=.)(?=[※*＊])", outside)
    name = columns.squeeze(outside)
    brackets = [each for each in (*brackets, *marks) if not (each == "回転" and "半回転" in name)]
    if name == "区間" and any(columns.squeeze(each) in _sizes("depth") for each in brackets):
        return _qualified(Heading("depth"), brackets)
    for stem, words in [(outside, ""), *_qualifiers.without(outside)]:
        if (found := _named(columns.squeeze(stem))).field:
            role = "measured" * ("実測" in name) or "top" * (found.field == "depth" and "開始" in name)
            return _qualified(found._replace(role=role), [words, *brackets])
    other = next((field for field, words in _OTHERS.items() if re.search(words, name)), "")
    if other == "derived":
        if (like := _named(re.sub("標高|elevation", "深度", name))).field in _ALL_DEPTHS:
            return Heading(other, role="elevation", guess=like.field)
        role = next((role for role, words in _WORKED.items() if re.search(words, name)), "")
        return Heading(
            other, columns.squeeze("".join(brackets)) * (role in ("qa", "qu")), role, guess="n" * (role == "n")
        )
    if other == "partial":
        return Heading(other, "mm" * bool(re.search("00(?![0-9])", name + "".join(brackets))))
    for field, core in _CORES.items() if not other else ():
        if len(parts := re.split(core, _qualifiers.folded(outside), maxsplit=1)) == 2:
            guessed = _qualified(Heading(field), [" ".join(parts), *brackets])
            return guessed._replace(field="", guess=guessed.guess or guessed.field)
    return Heading(other or "remark" * bool(meaning(text)))


def _named(name: str) -> Heading:
    """By a name alone, which may end in a unit."""
    for cut in range(len(name), max(len(name) - 10, 0), -1):
        stem, unit = name[:cut].rstrip("/,:"), name[cut:]
        if unit and unit not in _UNITS:
            continue
        field = next((field for field, names in _NAMES.items() if names.fullmatch(stem)), "")
        if field == "half_turns" and unit in ("回/m", "/m"):
            field = "nsw"
        if field and (not unit or unit in _sizes(field)):
            return Heading(field, unit)
    return Heading(*(columns.recognise(name) or ()))


def _sizes(field: str) -> dict[str, float]:
    return columns.UNITS.get(columns.FIELDS.get(field, (None, ""))[0] or "", {})


def _qualified(heading: Heading, words: Sequence[str]) -> Heading:
    """A heading with the words of its brackets, of the cells over and under it, or of a note."""
    if not _sizes(heading.field):
        return heading
    unread = [heading.unread]
    for part in (each.strip(" ()（）[]") for text in words for each in re.split("[,、，;:：]|[)）] *[(（]", text)):
        squeezed, sizes = columns.squeeze(part), _sizes(heading.field)
        if squeezed in sizes and squeezed != "na":
            clash = heading.unit in sizes and sizes[heading.unit] != sizes[squeezed]
            heading = heading._replace(unit=f"{heading.unit}, {squeezed}" if clash else squeezed)
        elif squeezed and _named(squeezed).field != heading.field and not _is_symbol(squeezed, heading.field):
            senses, rest = _qualifiers.read(part)
            for sense, word in senses.items():
                if (changed := _in_sense(heading, sense)) is None:
                    unread.append(word)
                heading = changed or heading
            if columns.squeeze(rest) in _sizes(heading.guess or heading.field) or re.fullmatch(
                "[a-z/]{1,4}[23]?", rest
            ):
                heading = heading._replace(unit=columns.squeeze(rest))  # one that we do not know is refused
            else:
                unread.append(rest)
    return heading._replace(unread=" ".join(filter(None, unread)))


def _is_symbol(text: str, field: str) -> bool:
    return field in _WORDS and bool(re.fullmatch(_WORDS[field][1], text))


def _in_sense(heading: Heading, sense: Sense) -> Heading | None:
    """None if that sense is none that this column can have."""
    field = heading.field
    match sense:
        case Sense.MEASURED:
            return heading._replace(role=heading.role or "measured")
        case Sense.PER_METRE if field in ("half_turns", "nsw") and _sizes("half_turns").get(heading.unit, 1) == 1:
            return heading._replace(field="nsw", unit="")
        case Sense.CUMULATIVE if field == "half_turns":
            return heading._replace(role="cumulative")
        case Sense.CUMULATIVE if field in (*_ALL_DEPTHS, "penetration", "load"):
            return heading._replace(field="depth" if field == "penetration" else field)
        case Sense.WHOLE_TURNS if field == "half_turns":
            return heading._replace(unit="turns")
        case Sense.WORKED_OUT if field in _COUNTED:
            return Heading("derived", role="n", guess="n")
        case Sense.WORKED_OUT if field == "nsw":
            return heading
        case Sense.ELEVATION if field in _ALL_DEPTHS:
            return heading._replace(field="derived", role="elevation", guess=field)
        case Sense.TOP if field in ("depth", "top"):
            return heading._replace(role="top")
        case Sense.BOTTOM if field in ("depth", "bottom"):
            return heading._replace(field="bottom")
        case Sense.WEIGHTS_ONLY if field == "load":
            return heading._replace(role="weights")
    return heading if field == "derived" else None
