"""Japan's boring exchange XML (ボーリング交換用データ), DTD 1.10 to 5.00."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from daq.errors import InputError
from daq.formats import xml_tree
from daq.formats.profile_table import n_from_blows
from daq.formats.sds_log import self_sinking
from daq.formats.sheets import metadata
from daq.sounding import Event, Sounding
from daq.words import quantities
from daq.words.i18n import _
from estimators import datum
from estimators.readings import spt
from estimators.readings.boring import Layer
from estimators.readings.spt import Drive


class _Edition(NamedTuple):
    layer: str
    depth: str
    names: tuple[str, ...]
    per_cm: float


_FIELD_NAME = "工学的地質区分名現場土質名"
_EDITIONS = {
    "1": _Edition("地質区分", "深度", ("地質名称1", "地質名称2"), 1),
    "2": _Edition("土質岩種区分", "下端深度", ("土質岩種区分1", "土質岩種区分2"), 1),
    "3": _Edition("岩石土区分", "下端深度", ("岩石土名",), 1),
    "4": _Edition(_FIELD_NAME, "下端深度", (_FIELD_NAME,), 10),
    "5": _Edition(_FIELD_NAME, "下端深度", (_FIELD_NAME,), 10),
}
_THICK_M = 3.0
_MAX_DRIVE_CM = 200.0


def read(text: str, path: Path) -> Sounding:
    """One boring. Whatever had to be decided on the way is kept as a remark."""
    return _Reader(xml_tree.parse(text, path), path).sounding()


class _Reader:
    def __init__(self, root: Element, path: Path) -> None:
        self._root, self._path = root, path
        self._remarks: dict[str, list[str]] = {}
        if root.tag != "ボーリング情報":
            raise InputError(
                path,
                _(
                    "the root is <{tag}>, not <ボーリング情報>; give the boring's own file, such as BED0001.XML",
                    tag=root.tag[:40],
                ),
            )
        version = quantities.plain(root.get("DTD_version", ""))
        if (major := version.partition(".")[0].lstrip("0")) not in _EDITIONS:
            raise InputError(
                path,
                _("DTD_version {version!r} is not known; versions 1.10 to 5.00 can be read", version=version[:20]),
                int(root.attrib["line"]),
            )
        self._edition = _EDITIONS[major]

    def sounding(self) -> Sounding:
        layers = self._with_laboratory(list(self._slices(list(self._strata()), self._tests())))
        if not layers:
            text = _(
                "it has neither a <{tag}> layer nor a penetration test; check the file and its DTD_version",
                tag=self._edition.layer,
            )
            raise InputError(self._path, text)
        fields: dict[str, Any] = {"water_table_m": self._water(), **self._position(), "started_at": self._date()}
        with suppress(ValueError):
            fields["ground_level_m"] = quantities.parse("ground_level_m", self._header("孔口標高"))
        extra = {tag: value for tag in ("調査名", "ボーリング名") if (value := self._header(tag))}
        events = tuple(
            Event("remark", code, ", ".join(texts[:8]) + " ..." * (len(texts) > 8))
            for code, texts in self._remarks.items()
        )
        name = quantities.printable(extra.get("ボーリング名", ""))[:200].strip()
        return Sounding(name, "boring", extra=extra, layers=tuple(layers), events=events, **fields)

    def _remark(self, code: str, text: object = "") -> None:
        self._remarks.setdefault(code, []).append(f"{text:g}" if isinstance(text, float) else str(text))

    def _header(self, tag: str) -> str:
        return (self._root.findtext(f".//{tag}") or "").strip()

    def _all(self, tag: str) -> list[Element]:
        return self._root.findall(f"コア情報/{tag}")

    def _number(self, parent: Element, *suffixes: str, low: float = 0, high: float = 2000) -> float | None:
        """The child whose name ends in one of ``suffixes``. Blanks and the fillers -1, -99.99 and 9999.99 are None."""
        child = next((each for each in parent if each.tag.rpartition("_")[2] in suffixes), None)
        text = quantities.plain(child.text or "") if child is not None else ""
        if child is None or text in ("", "-"):
            return None
        value = float(text) if quantities.DECIMAL.fullmatch(text) else self_sinking(text)
        if value is not None and low <= value <= high:
            return value
        if value == -1 or (abs(value or 0) >= 99 and set(text) <= set("-9.0")):
            return None
        raise InputError(
            self._path,
            f"{child.tag}: "
            + _("{text!r} is not a number from {low:g} to {high:g}; correct it", text=text[:40], low=low, high=high),
            int(child.attrib["line"]),
        )

    def _strata(self) -> Iterator[Layer]:
        edition, top = self._edition, 0.0
        for element in self._all(edition.layer):
            names = ((element.findtext(f"{edition.layer}_{suffix}") or "").strip() for suffix in edition.names)
            name, bottom = "・".join(dict.fromkeys(filter(None, names))), self._number(element, edition.depth)
            if bottom and bottom < top:
                raise InputError(
                    self._path,
                    _("the depth goes backward here: this slice overlaps the one above; correct it"),
                    int(element.attrib["line"]),
                )
            if bottom and bottom > top:
                yield Layer(top, bottom, soil=name)
                top = bottom
            elif name:
                self._remark("layer_skipped", name)

    def _tests(self) -> list[Drive]:
        tests: dict[float, Drive] = {}
        for element in self._all("標準貫入試験"):
            start, blows = self._number(element, "開始深度"), self._number(element, "合計打撃回数", high=1000)
            drive = self._number(element, "合計貫入量", high=_MAX_DRIVE_CM * self._edition.per_cm)
            if start is None and not blows:
                continue
            if start is None or blows is None or (drive is None and blows > 0):
                self._remark("spt_skipped", "?" if start is None else start)
                continue
            drive_cm = (drive or 0) / self._edition.per_cm
            if blows and not drive_cm:
                self._remark("refusal", start)
            if (
                0 < blows < 50 and 0 < drive_cm <= 5 and self._edition.per_cm > 1
            ):  # a test stops short only at 50 blows or more
                raise InputError(
                    self._path,
                    _(
                        "{blows:g} blows for {drive:g} mm looks like a length in cm; this DTD version takes mm",
                        blows=blows,
                        drive=drive,
                    ),
                    int(element.attrib["line"]),
                )
            test = Drive(
                round(start + drive_cm / 200, 6), round(start + drive_cm / 100, 6), n_from_blows(blows, drive_cm)
            )
            if test.depth_m in tests:
                self._remark("spt_skipped", start)
            tests[test.depth_m] = min(test, tests.get(test.depth_m, test), key=lambda each: each.n)
        if not tests:
            self._remark("no_spt")
        return sorted(tests.values())

    def _slices(self, strata: list[Layer], tests: list[Drive]) -> Iterator[Layer]:
        for layer in spt.slices(strata, tests):
            if layer.n is not None and layer.bottom_m - layer.top_m > _THICK_M and layer.top_m < 20:
                self._remark("sparse_spt", f"{layer.top_m:g}-{layer.bottom_m:g}")
            yield layer

    def _with_laboratory(self, layers: list[Layer]) -> list[Layer]:
        """Give each sample to the slice that holds its middle. Of several in one slice, the cleanest governs."""
        tops = [layer.top_m for layer in layers]
        for element in self._all("土質試験結果"):
            depths = [depth for suffix in ("上端深度", "下端深度") if (depth := self._number(element, suffix))]
            stone, gravel, sand, silt, clay = (
                self._number(element, part, f"{part}分", high=100) for part in ("石", "礫", "砂", "シルト", "粘土")
            )
            coarse = (stone or 0) + (gravel or 0) + (sand or 0)
            if (
                not depths
                or not layers
                or (middle := sum(depths) / len(depths)) > layers[-1].bottom_m
                or not (coarse or silt or clay)
            ):
                continue
            if sand is not None:  # the silt and clay fields sometimes both hold the total fines
                fines = round(max(100 - coarse, 0), 6)
            elif silt or clay:
                fines = min((silt or 0) + (clay or 0) * (clay != silt), 100)
            else:
                continue
            split_is_sound = clay is not None and silt is not None and abs(silt + clay - fines) <= 1 and clay != fines
            i = bisect_right(tops, middle) - 1
            if (known := layers[i].fc_pct) is None or fines < known:
                plasticity = None
                with suppress(InputError):  # NP, and other words
                    plasticity = self._number(element, "塑性指数")
                layers[i] = layers[i]._replace(
                    fc_pct=fines, clay_pct=clay if split_is_sound else None, plasticity_index=plasticity
                )
        return layers

    def _water(self) -> float | None:
        found = (self._number(element, "孔内水位", low=-20, high=200) for element in self._all("孔内水位"))
        readings = sorted({reading for reading in found if reading is not None})
        for reading in readings if len(readings) > 1 else ():
            self._remark("water_readings", reading)
        if readings and readings[0] < 0:
            self._remark("water_above_ground", readings[0])
        return max(readings[0], 0.0) if readings else None

    def _position(self) -> dict[str, float]:
        try:
            latitude, longitude = (
                sum(
                    float(quantities.plain(self._header(f"{axis}_{unit}")) or ("0" if unit == "秒" else "")) / 60**i
                    for i, unit in enumerate("度分秒")
                )
                for axis in ("緯度", "経度")
            )
        except ValueError:
            return {}
        if not (20 <= latitude <= 46 and 122 <= longitude <= 154):
            return {}
        code = quantities.plain(self._header("測地系"))
        if code in ("0", "00"):
            self._remark("tokyo_datum")
            latitude, longitude = datum.tokyo_to_jgd(latitude, longitude)
        elif code not in ("1", "01", "2", "02"):
            self._remark("no_datum")
        return {"latitude": round(latitude, 7), "longitude": round(longitude, 7)}

    def _date(self) -> str:
        """A partial date is left out."""
        parts = "-".join(self._header(f"調査期間_開始{unit}") for unit in "年月日")
        return metadata.parse_date(self._header("調査期間_開始年月日") or parts) or ""
