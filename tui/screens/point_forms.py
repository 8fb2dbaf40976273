"""The forms in which a point's particulars are entered and corrected."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from textual.app import App

from daq.assessment.analysis import Result
from daq.errors import SdsError
from daq.sounding import DRY, Entry, LabFines, LabTest, SoilSeen, Sounding
from daq.words import phrases, quantities
from daq.words.i18n import _
from estimators.verdict.study import Step
from tui.screens import dialogs
from tui.text.history import FIELD_LABELS, LAB_LABELS

_NUMBERS = ("water_table_m", "start_depth_m", "ground_level_m", "x_m", "y_m", "latitude", "longitude")
_USUAL_DEPTH_M = 10.0
SOILS = ("sand", "silt", "clay", "gravel", "loam", "peat")
Accept = Callable[[dict[str, Any]], object]


def next_name(names: Sequence[str]) -> str:
    """``P-08`` after ``P-07``; ``1`` for the first."""
    match = re.fullmatch(r"(.*?)([0-9]{1,6})", names[-1]) if names else None
    stem, digits = match.groups() if match else ("", str(len(names)))
    return next(
        name for step in range(1, len(names) + 2) if (name := f"{stem}{int(digits) + step:0{len(digits)}}") not in names
    )


def _fields(sounding: Sounding, names: Sequence[str]) -> list[dialogs.Field]:
    values = vars(sounding) | ({"water_table_m": None} if sounding.water_table_assumed else {})
    return [
        dialogs.quantity(name, _(FIELD_LABELS[name]), values[name], name == "start_depth_m")
        if name in _NUMBERS
        else dialogs.Field(name, _(FIELD_LABELS[name]), values[name], quantities.clean_name, name == "name")
        for name in names
    ]


def _tidied(values: dict[str, Any]) -> dict[str, Any]:
    return {name: "" if value is None and name in ("operator", "lot") else value for name, value in values.items()}


def _test(text: str) -> str:
    word = quantities.plain(text).lower()
    if (kind := {"1": "sds", "2": "sws"}.get(word, word)) not in ("sds", "sws"):
        raise ValueError(_("give one of {choices}", choices="1 (SDS), 2 (SWS)"))
    return kind


def new_point(plan: Sounding, target_depth_m: float, accept: Accept) -> dialogs.Form:
    """Gives header fields, the kind among them, and ``target_depth_m``."""
    fields = [
        *_fields(plan, ("name", "operator", *_NUMBERS)),
        dialogs.quantity("target_depth_m", _("Target depth, m"), target_depth_m, True),
        dialogs.Field("kind", _("Test: 1 SDS, 2 SWS"), plan.kind.upper(), _test, True),
    ]
    hint = _("Leave the water table blank until it is measured.")
    return dialogs.Form(_("Next point"), fields, lambda values: accept(_tidied(values)), hint)


def correction(sounding: Sounding, accept: Accept) -> dialogs.Form:
    """Gives header fields. A water table left blank stays as it was."""
    names = [
        name for name in ("name", "lot", "operator", *_NUMBERS) if name != "start_depth_m" or sounding.kind == "sds"
    ]

    def take(values: dict[str, Any]) -> None:
        accept({name: value for name, value in _tidied(values).items() if name != "water_table_m" or value is not None})

    return dialogs.Form(_("Correct this point"), _fields(sounding, names), take, _("Each change is recorded."))


def water(result: Result, accept: Callable[[float], object]) -> dialogs.Form:
    now = None if result.water_table_assumed else DRY if result.dry else result.water_table_m
    field = dialogs.quantity("water_table_m", _("Water table, m down"), now, True)
    deepest_m = max(result.depth_m, _USUAL_DEPTH_M * (result.sounding.status == "open"))
    accepted = {DRY}

    def take(values: dict[str, Any]) -> None:
        depth_m = values["water_table_m"]
        if depth_m not in accepted and depth_m > deepest_m + 0.005:  # 15 for 1.5 would clear the whole lot
            accepted.add(depth_m)
            raise SdsError(
                _(
                    "The hole is only {depth:.2f} m deep. Correct the figure, or press Enter again.",
                    depth=result.depth_m,
                )
            )
        accept(depth_m)

    return dialogs.Form(f"{_('Measured water table')}: {result.sounding.name}", [field], take)


def _depth_fields(top_m: float | None = None, bottom_m: float | None = None) -> list[dialogs.Field]:
    return [
        dialogs.quantity("depth_m", _("From depth, m"), top_m, True)._replace(name="top_m"),
        dialogs.quantity("depth_m", _("To depth, m"), bottom_m, True)._replace(name="bottom_m"),
    ]


def _depths(values: dict[str, Any]) -> tuple[float, float]:
    if values["top_m"] >= values["bottom_m"]:
        raise SdsError(_("the bottom must be below the top"))
    return values["top_m"], values["bottom_m"]


def lab_fines(accept: Callable[..., object], asked: Step | None = None) -> dialogs.Form:
    """Asks for one sample's results, and gives ``accept`` a :class:`LabFines`, a :class:`LabTest` or both."""
    labels = {"fc_pct": "Fc, %"} | {name: _(label) for name, label in LAB_LABELS.items()}

    def take(values: dict[str, Any]) -> None:
        depths = _depths(values)
        entries: list[Entry] = [] if values["fc_pct"] is None else [LabFines(*depths, values["fc_pct"])]
        if (test := LabTest(*depths, **{name: values[name] for name in LAB_LABELS})).measured:
            entries.append(test)
        if not entries:
            raise SdsError(_("Fill in at least one result."))
        accept(*entries)

    fields = [
        *_depth_fields(*asked[1:3] if asked else ()),
        *(dialogs.quantity(name, label, None) for name, label in labels.items()),
    ]
    return dialogs.Form(_("Laboratory test"), fields, take, _("Leave blank what was not tested."))


def ask_soil(app: App[Any], result: Result, accept: Callable[[SoilSeen], object], asked: Step | None = None) -> None:
    """Asks for the soil seen on the rod from a menu, then for its depths.

    They are those of the sample that was ``asked`` for. With none, the top follows on from the last entry, and the
    bottom must be typed, so that stray keys cannot rename the whole hole.
    """
    sounding = result.sounding
    top_m = sounding.soils_seen[-1].bottom_m if sounding.soils_seen else sounding.start_depth_m

    def chosen(soil: str | None) -> None:
        if soil:
            form = dialogs.Form(
                f"{_('Soil seen')}: {phrases.say(phrases.SOILS, soil)}",
                _depth_fields(*(asked[1:3] if asked else (top_m, None))),
                lambda values: accept(SoilSeen(*_depths(values), soil)),
                _("Depth reached: {depth:.2f} m.", depth=result.depth_m),
            )
            app.push_screen(form)

    choices = [(phrases.say(phrases.SOILS, soil), soil) for soil in SOILS]
    app.push_screen(dialogs.Menu(_("What soil is on the rod?"), choices), chosen)
