"""The layers of a boring, under the tags of any DTD version."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from daq.formats.delivery import values
from daq.formats.delivery.values import Fault, Remarks
from daq.words.i18n import _
from estimators.readings.boring import Layer
from estimators.readings.soil import classify


class _Tags(NamedTuple):
    depth: str
    names: tuple[str, ...]
    symbols: tuple[str, ...]


_FIELD_NAME = "工学的地質区分名現場土質名"
TAGS = {"1": "地質区分", "2": "土質岩種区分", "3": "岩石土区分", "4": _FIELD_NAME, "5": _FIELD_NAME}
"""A layer's element, by the DTD's major version."""
_CHILDREN = {
    "地質区分": _Tags("深度", ("地質名称1", "地質名称2"), ()),
    "土質岩種区分": _Tags("下端深度", ("土質岩種区分1", "土質岩種区分2"), ("土質岩種記号1", "土質岩種記号2")),
    "岩石土区分": _Tags("下端深度", ("岩石土名",), ("岩石土記号",)),
    _FIELD_NAME: _Tags("下端深度", (_FIELD_NAME,), (f"{_FIELD_NAME}記号",)),
}


def read(core: Element, major: str, remarks: Remarks) -> list[Layer]:
    """The layers by their lengths along the hole. The tags of the file's own version are tried first."""
    for tag in dict.fromkeys([TAGS[major], *_CHILDREN]):
        if layers := _stacked(core.findall(tag), remarks):
            if tag != TAGS[major]:
                remarks.add("other_layer_tags", tag)
            return layers
    return []


def _stacked(elements: list[Element], remarks: Remarks) -> list[Layer]:
    rows = [(values.depth_m(each.findtext(f"{each.tag}_{_CHILDREN[each.tag].depth}")), each) for each in elements]
    bottoms = [(i, bottom) for i, (bottom, _element) in enumerate(rows) if bottom]
    backward = [k for k in range(1, len(bottoms)) if bottoms[k][1] < bottoms[k - 1][1]]
    if len(backward) > 1:
        text = _("the depth goes backward here: this slice overlaps the one above; correct it")
        raise Fault(text, elements[bottoms[backward[0]][0]])
    suspects = set()
    for k in backward:  # each of the two depths without which the log would be in order
        if above := k < 2 or bottoms[k - 2][1] < bottoms[k][1]:
            suspects.add(bottoms[k - 1][0])
        if not above or (k + 1 < len(bottoms) and bottoms[k - 1][1] < bottoms[k + 1][1]):
            suspects.add(bottoms[k][0])

    layers, top, lost = [], 0.0, set[str]()
    for i, (bottom, element) in enumerate(rows):
        name = _name(element)
        if bottom and bottom > top and i not in suspects:  # where a boundary is lost, either soil may be at any depth
            layers.append(Layer(top, bottom, soil=name if lost <= {name} else ""))
            top, lost = bottom, set()
        elif name:
            remarks.add("layer_skipped", name)
            if bottom != top:
                lost.add(name)
    return layers


def _name(element: Element) -> str:
    """Both names, and the symbol in brackets where they tell nothing."""

    def joined(suffixes: tuple[str, ...]) -> str:
        texts = [(element.findtext(f"{element.tag}_{suffix}") or "").strip() for suffix in suffixes]
        return "/".join(dict.fromkeys(filter(None, texts)))

    tags = _CHILDREN[element.tag]
    name = joined(tags.names)
    if classify(name).group == "unknown" and (symbol := joined(tags.symbols)) and symbol != name:
        return f"{name}({symbol})"
    return name
