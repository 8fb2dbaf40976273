"""The forms that clear a lot's checklist: its house, its landform, and the positions and levels of its points."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from daq.errors import SdsError
from daq.sounding import Sounding
from daq.words import quantities
from daq.words.i18n import N_, _
from screening.site.house import ASSUMED, House
from tui.screens import dialogs

LANDFORMS = (
    N_("Plateau or terrace"),
    N_("Hill or mountain"),
    N_("Alluvial fan"),
    N_("Natural levee"),
    N_("Flood plain or back marsh"),
    N_("Valley bottom"),
    N_("Delta or coastal plain"),
    N_("Former river channel"),
    N_("Reclaimed land"),
    N_("Polder"),
    N_("Sand dune"),
    N_("Sand bar"),
    N_("Valley fill in hills"),
)
_PLACES = {"1": (0.0, 0.0), "2": (1.0, 0.0), "3": (1.0, 1.0), "4": (0.0, 1.0), "5": (0.5, 0.5)}
_STAFF_M, _INWARD_M = 7.0, 1.0
Changes = dict[str, dict[str, Any]]
"""By the uid of each point."""


def _number(low: float, high: float, text: str) -> float:
    digits = quantities.plain(text).removesuffix("m").strip()
    if not (quantities.DECIMAL.fullmatch(digits) and low <= float(digits) <= high):
        raise ValueError(_("give a number from {low:g} to {high:g}", low=low, high=high))
    return float(digits)


def _one_of(words: str, text: str) -> int:
    if quantities.plain(text) not in words.split():
        raise ValueError(_("give one of {choices}", choices=", ".join(words.split())))
    return int(quantities.plain(text))


def house(now: House, accept: Callable[[dict[str, object]], object]) -> dialogs.Form:
    """Gives the keys of a house file."""

    def take(values: dict[str, Any]) -> None:
        heavy = values.pop("kind") == 2
        if values["pressure_kpa"] is None and (heavy or values["storeys"] > ASSUMED.storeys):
            raise SdsError(_("Ask the designer for the weight of such a house, and fill it in."))
        accept(
            values | {"pressure_kpa": values["pressure_kpa"] or ASSUMED.pressure_kpa, "heavy": heavy, "assumed": False}
        )

    given = {} if now.assumed else {name: f"{getattr(now, name):g}" for name in ("width_m", "length_m", "pressure_kpa")}
    weight = given.get("pressure_kpa") if now.heavy or now.pressure_kpa != ASSUMED.pressure_kpa else None
    fields = [
        dialogs.Field("width_m", _("West to east, m"), given.get("width_m"), partial(_number, 1, 50), True),
        dialogs.Field("length_m", _("South to north, m"), given.get("length_m"), partial(_number, 1, 50), True),
        dialogs.Field("storeys", _("Storeys"), now.storeys, partial(_one_of, "1 2 3 4 5 6 7 8 9 10"), True),
        dialogs.Field("kind", _("Kind"), 1 + now.heavy, partial(_one_of, "1 2"), True),
        dialogs.Field("pressure_kpa", _("Weight, kPa"), weight, partial(_number, 1, 500)),
    ]
    hints = (
        _("Kind: 1 wood or light steel, 2 concrete or heavy steel."),
        _("A blank weight is {kpa:g} kPa, for kind 1 up to two storeys.", kpa=ASSUMED.pressure_kpa),
    )
    return dialogs.Form(_("The house"), fields, take, "\n".join(hints))


def _position(now: House, text: str) -> tuple[float, float]:
    words = re.split(r"[\s,、]+", quantities.plain(text))
    if len(words) == 2:
        return quantities.parse("x_m", words[0]), quantities.parse("y_m", words[1])
    if len(words) > 1 or words[0] not in _PLACES:
        raise ValueError(_("give 1 to 5, or metres east and north, like 2.5 4"))
    return _PLACES[words[0]][0] * now.width_m, _PLACES[words[0]][1] * now.length_m


def _each(points: Sequence[Sounding], values: dict[str, Any]) -> list[tuple[Sounding, Any]]:
    return [(point, values[f"p{i}"]) for i, point in enumerate(points) if values[f"p{i}"] is not None]


def positions(points: Sequence[Sounding], now: House, accept: Callable[[Changes], object]) -> dialogs.Form:
    def shown(point: Sounding) -> str | None:
        return None if point.x_m is None or point.y_m is None else f"{point.x_m:g} {point.y_m:g}"

    def take(values: dict[str, Any]) -> None:
        taken: dict[tuple[float, float], str] = {}
        for point, place in _each(points, values):
            if taken.setdefault(place, point.name) != point.name:
                raise SdsError(_("{a} and {b} have one position; correct one.", a=taken[place], b=point.name))
        accept({point.uid: {"x_m": x, "y_m": y} for point, (x, y) in _each(points, values)})

    fields = [dialogs.Field(f"p{i}", each.name, shown(each), partial(_position, now)) for i, each in enumerate(points)]
    plan = (
        f"4---3  {_('North is up. The house is {width:g} by {length:g} m.', width=now.width_m, length=now.length_m)}",
        f"| 5 |  {_('Type the number of a corner or the centre,')}",
        f"1---2  {_('or metres east and north of 1, like 2.5 4.')}",
    )
    lacking = next((each.name for each in fields if each.value is None), "")
    return dialogs.Form(_("Positions"), fields, take, "\n".join(plan), scrolls=True, first=lacking)


def levels(points: Sequence[Sounding], accept: Callable[[Changes, dict[str, str]], object]) -> dialogs.Form:
    """Gives the changes, and each point's two readings as a note."""

    def take(values: dict[str, Any]) -> None:
        read, back_m = _each(points, values), values["kbm"]
        accept(
            {
                point.uid: {"ground_level_m": round(back_m - staff_m, 3), "level_datum": "KBM"}
                for point, staff_m in read
            },
            {point.uid: f"{back_m:.3f} - {staff_m:.3f}" for point, staff_m in read},
        )

    staff = partial(_number, 0, _STAFF_M)
    fields = [dialogs.Field("kbm", "KBM", None, staff, True)]
    for i, each in enumerate(points):
        level = "" if each.ground_level_m is None else f" ({each.level_datum}{each.ground_level_m:+.2f})"
        fields.append(dialogs.Field(f"p{i}", each.name + level, None, staff))
    hints = _("Read the staff, in metres, from one setting of the level."), _("A blank leaves that point as it is.")
    return dialogs.Form(_("Levels"), fields, take, "\n".join(hints), scrolls=True)


def inward(point: Sounding, now: House) -> dict[str, float]:
    """1 m toward the centre of the house; from the centre itself, east."""
    if point.x_m is None or point.y_m is None:
        return {}
    way = complex(now.width_m / 2 - point.x_m, now.length_m / 2 - point.y_m)
    way = way / abs(way) * _INWARD_M if abs(way) > _INWARD_M else complex(_INWARD_M)
    return {"x_m": round(point.x_m + way.real, 1), "y_m": round(point.y_m + way.imag, 1)}
