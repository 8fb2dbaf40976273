"""Writing an SWS as the data sheet of an electronic delivery (A1221)."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from daq.assessment import sws_sheet
from daq.disk import atomic
from daq.errors import SdsError
from daq.formats.delivery import _data_sheet, _sheet_kinds
from daq.sounding import DRY, Sounding
from daq.words.i18n import N_, _
from daq.words.quantities import printable
from estimators.profile import Flag

SUFFIX = ".xml"
_TEST = "スウェーデン式サウンディング試験"
_ROOT = _TEST + _sheet_kinds.ROOT_END
_HEAD = f'<?xml version="1.0" encoding="Shift_JIS"?>\n<!DOCTYPE {_ROOT} SYSTEM "{_data_sheet.CODE}_03.DTD">\n'
_WORLD_DATUM = "1"
_NO_PLACE = {
    N_("the soils seen"): ("soils_seen",),
    N_("the laboratory results"): ("lab_fines", "lab_tests"),
    N_("the position on the lot"): ("x_m", "y_m"),
    N_("the settings for the calculation"): ("amax_gal", "magnitude", "standard", "unit_weight_kn_m3"),
    N_("the rig's records"): ("controller_id", "rig_profile"),
    N_("how it ended"): ("status", "end_reason"),
}


def write(sounding: Sounding, path: Path) -> None:
    """Write the sheet in Shift_JIS. It reads back to the same increments, with each one's remarks."""
    if sounding.kind != "sws" or not sounding.increments:
        raise SdsError(_("{file}: only an SWS with readings can be written as XML; use .csv or .xlsx.", file=path))
    equipment = map(_element, ("載荷装置の種類", "回転装置の種類", "天候"))
    tests = _parent("試験情報", *equipment, *_rows(sounding))
    root = _parent(_ROOT, _title(sounding), tests, _element("コメント", " ".join(_comment(sounding))))
    root.attrib["DTD_version"] = root[0].attrib["DTD_version"] = "03"
    ElementTree.indent(root, "")
    text = _HEAD + ElementTree.tostring(root, "unicode", short_empty_elements=False) + "\n"
    atomic.write_bytes(path, b"".join(map(_encoded, text.replace("\n", "\r\n"))))


def left_out(sounding: Sounding) -> list[str]:
    """In words, what the sounding has and the format has no place for."""
    blank = Sounding("")
    found = [
        _(what)
        for what, fields in _NO_PLACE.items()
        if any(getattr(sounding, field) != getattr(blank, field) for field in fields)
    ]
    if sounding.water_table_m is not None:
        found.insert(0, _("the water table (a measured one is only mentioned in コメント)"))
    if sounding.ground_level_m is not None and not _is_elevation(sounding):
        found.append(_("the ground level on {datum}", datum=sounding.level_datum))
    if sounding.events or sounding.extra.keys() - {"コメント"}:
        found.append(_("the notes, warnings and history"))
    return found


def _encoded(character: str) -> bytes:
    """A character that Shift_JIS lacks, or that Windows reads as another, is written by its number."""
    data = character.encode("shift_jis", "ignore")
    return data if data.decode("cp932") == character else b"&#%d;" % ord(character)


def _element(tag: str, *lines: str | float | None) -> Element:
    element = Element(tag)
    texts = (
        line if isinstance(line, str) else repr(float(line)).removesuffix(".0") for line in lines if line is not None
    )
    element.text = "\n".join(map(printable, texts))
    return element


def _parent(tag: str, *children: Element) -> Element:
    element = Element(tag)
    element.extend(children)
    return element


def _is_elevation(sounding: Sounding) -> bool:
    return sounding.level_datum in ("", "T.P.")


def _angle(tag: str, degrees: float | None) -> Element:
    parts: tuple[float | None, ...] = (None, None, None)
    if degrees is not None:
        minutes, seconds = divmod(round(degrees * 36_000_000), 600_000)
        parts = (*divmod(minutes, 60), seconds / 10_000)
    return _parent(tag, *(_element(f"{tag}_{unit}", part) for unit, part in zip("度分秒", parts, strict=True)))


def _title(sounding: Sounding) -> Element:
    place = _parent(
        "位置情報",
        _element("地点名", sounding.name),
        _element("フォルダ名"),
        _angle("経度", sounding.longitude),
        _angle("緯度", sounding.latitude),
        _parent("経緯度取得方法", _element("経緯度取得方法_コード"), _element("経緯度取得方法_説明")),
        _element("経緯度読取精度"),
        _element("測地系", None if sounding.latitude is None else _WORLD_DATUM),
        _element("標高", sounding.ground_level_m if _is_elevation(sounding) else None),
        _element("上端深度", sounding.start_depth_m),
        _element("下端深度", sounding.increments[-1].depth_m),
    )
    texts = {
        "試験コード": _data_sheet.CODE,
        "試験名称": _TEST,
        "規格番号": "JIS A 1221",
        "基準番号": "",
        "調査件名": sounding.lot,
        "試験開始年月日": sounding.started_at[:10],
        "試験終了年月日": sounding.started_at[:10],
        "試験者": sounding.operator,
        "調査業者名": "",
        "発注機関名称": "",
    }
    return _parent("標題情報", *map(_element, texts, texts.values()), place)


def _rows(sounding: Sounding) -> Iterator[Element]:
    spans = sws_sheet.spans(sounding)
    said, flags = sws_sheet.remarks(sounding, spans), sws_sheet.flags(sounding)
    for row, (top_m, bottom_m), remarks, flag in zip(sounding.increments, spans, said, flags, strict=True):
        notes = [
            *remarks,
            *[_data_sheet.MISSED] * bool(flag == Flag.GAP),
            *[_data_sheet.SOIL + row.soil] * bool(row.soil),
            *[f"{_data_sheet.FINES}{row.fc_pct}"] * (row.fc_pct is not None),
        ]
        yield _parent(
            "測定",
            _element("荷重", row.wsw_kn),
            _element("半回転数", row.half_turns),
            _element("貫入深さ", row.depth_m),
            _element("貫入量", round((bottom_m - top_m) * 100, 4)),
            _element("貫入量1m当たりの半回転数", round(row.half_turns / (bottom_m - top_m))),
            _element("記事", *notes),
        )


def _comment(sounding: Sounding) -> Iterator[str]:
    if sounding.water_table_m is not None and not sounding.water_table_assumed:
        yield "地下水位 なし。" if sounding.water_table_m == DRY else f"地下水位 GL-{sounding.water_table_m:.2f}m。"
    if "コメント" in sounding.extra:
        yield sounding.extra["コメント"]
    if sounding.synthetic:
        yield _data_sheet.SYNTHETIC
