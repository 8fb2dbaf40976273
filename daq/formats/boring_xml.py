"""Japan's boring exchange XML (ボーリング交換用データ), DTD 1.10 to 5.00."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from daq.errors import InputError
from daq.formats import xml_tree
from daq.formats.delivery import _place, drives, samples, strata, summary, values, water
from daq.formats.delivery.values import Fault, Remarks, first
from daq.formats.sheets import metadata
from daq.sounding import Sounding
from daq.words import quantities
from daq.words.i18n import _
from estimators.readings import spt
from estimators.readings.boring import Layer

_THICK_M = 3.0
_NEAR_HORIZONTAL_DEG = 80.0
_LEAST_VERTICAL = 0.01  # keeps the slices of a level or rising hole in order


def read(text: str, path: Path) -> Sounding:
    """One boring, with its laboratory summary if that is in the usual place. What had to be decided is remarked."""
    root = xml_tree.parse_without_lines(text, path)
    if root.tag != "ボーリング情報":
        raise InputError(
            path,
            _(
                "the root is <{tag}>, not <ボーリング情報>; give the boring's own file, such as BED0001.XML",
                tag=root.tag[:40],
            ),
        )
    try:
        return _sounding(root, path)
    except Fault as fault:
        raise InputError(path, fault.cause, xml_tree.line_of(fault.element, root, text, path)) from None


def _sounding(root: Element, path: Path) -> Sounding:
    version = quantities.plain(root.get("DTD_version", ""))
    if (major := version.partition(".")[0].lstrip("0")) not in strata.TAGS:
        text = _("DTD_version {version!r} is not known; versions 1.10 to 5.00 can be read", version=version[:20])
        raise Fault(text, root)
    title, core, remarks = Element(""), Element(""), Remarks()
    for part in root:
        if part.tag == "コア情報":
            core.extend(part)
        else:
            title.append(part)

    logged, tests = strata.read(core, major, remarks), drives.read(core, 10 if major in "45" else 1, remarks)
    if not (layers := list(spt.slices(logged, tests))):
        text = _(
            "it has neither a <{tag}> layer nor a penetration test; check the file and its DTD_version",
            tag=strata.TAGS[major],
        )
        raise InputError(path, text)
    length_m = layers[-1].bottom_m
    vertical, is_sure = _vertical(title, remarks)
    if vertical < 1:
        layers = [_scaled(layer, vertical) for layer in layers]
    for layer in layers:
        if layer.n is not None and layer.bottom_m - layer.top_m > _THICK_M and layer.top_m < 20:
            remarks.add("sparse_spt", f"{layer.top_m:g}-{layer.bottom_m:g}")

    extra = {tag: value for tag in ("調査名", "ボーリング名") if (value := first(title, tag))}
    name = quantities.printable(extra.get("ボーリング名", ""))[:200].strip()
    fields: dict[str, Any] = {"started_at": _date(title), "ground_level_m": None}
    with suppress(ValueError):
        if values.number(level := first(title, "孔口標高")) is not None:
            fields["ground_level_m"] = quantities.parse("ground_level_m", level)
    water_m, in_doubt = water.read(core, water.Hole(length_m, fields["ground_level_m"], vertical), remarks)
    fields |= {"water_table_m": water_m, "water_table_assumed": water_m is not None and (in_doubt or not is_sure)}
    fields |= _place.position(title, remarks)

    own = samples.read(core.findall("土質試験結果"))
    for code, text in own.remarks:
        remarks.add(code, text)
    found = samples.into_layers(samples.scaled(own.found, vertical), layers) if own.found else []
    if found := found + samples.scaled(summary.samples_of(path, name, remarks), vertical):
        fields["lab_fines"], fields["lab_tests"] = samples.entries(found, layers)
    return Sounding(name, "boring", extra=extra, layers=tuple(layers), events=remarks.events(), **fields)


def _vertical(title: Element, remarks: Remarks) -> tuple[float, bool]:
    """Metres down for each metre along the hole, and whether that can be relied on. 0 degrees is straight down."""
    text = first(title, "掘進角度", "角度", "削孔角度", "掘削角度")
    angle = values.number(text.rstrip("°度゜"))
    if not angle or text in ("鉛直", "垂直"):
        return 1.0, True
    angle = 90.0 if text == "水平" else abs(angle)
    if not angle <= 180:
        remarks.add("angle_unreadable", text[:40])
        return 1.0, False
    remarks.add("inclined" if angle < _NEAR_HORIZONTAL_DEG else "near_horizontal", angle)
    return max(math.cos(math.radians(angle)), _LEAST_VERTICAL), angle < _NEAR_HORIZONTAL_DEG


def _scaled(layer: Layer, vertical: float) -> Layer:
    top, bottom = round(layer.top_m * vertical, 10), round(layer.bottom_m * vertical, 10)
    return layer._replace(top_m=top, bottom_m=bottom, depth_m=layer.depth_m and round(layer.depth_m * vertical, 10))


def _date(title: Element) -> str:
    """A partial date is left out."""
    text = first(title, "調査期間_開始年月日") or "-".join(first(title, f"調査期間_開始{unit}") for unit in "年月日")
    return metadata.parse_date(text) or ""
