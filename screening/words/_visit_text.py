"""The instruction at a point, and the checklist before the rig leaves, in words."""

from typing import Any, NamedTuple

from daq.store.sites import Particulars
from daq.words import verdict_words
from daq.words.i18n import N_, _
from screening import _visit
from screening._notes import Note
from screening.lots import Verdict

_INSTRUCTIONS = {
    "go_on": N_("Go on to {depth:g} m."),
    "to_firm_ground": N_("Go on to firm ground if the rods allow. The foundation needs it."),
    "settled": N_("You may stop. The lot's verdict and foundation are settled."),
    "deep_enough": N_("You may stop. The lot needs no more depth here."),
    "firm": N_("You may stop. This is firm ground."),
    "stone": N_("This looks like a stone. Sound again 1 m inward."),
    "water": N_("Measure the water level, and press w."),
    "too_shallow": N_("Too shallow. Sound again beside it, to {depth:g} m."),
    "sample": N_("Take a sample at {at}, and press y."),
    "send_sample": N_("Send the sample from {at} to the laboratory."),
    "done": N_("This point is done. Press q for the list."),
}
_LABELS = {
    "points": N_("points"),
    "water": N_("water"),
    "positions": N_("positions"),
    "levels": N_("levels"),
    "depth": N_("depth"),
    "obstruction": N_("stones"),
    "sample": N_("sample"),
    "site": N_("site"),
    "house": N_("house"),
}
# While open, and when done.
_ITEMS = {
    "points": (N_("Sound the four corners and the centre ({count} so far)."), N_("{count} points were sounded.")),
    "water": (N_("Measure the water level in one hole."), N_("The water level was measured.")),
    "positions": (N_("Enter the position of {names}."), N_("Each point has a position.")),
    "levels": (N_("Take the level of {names}."), N_("Each point has a level.")),
    "depth": (N_("Sound again beside {names}, to {depth:g} m."), N_("Each point is deep enough.")),
    "obstruction": (N_("{names} may have met a stone. Sound again 1 m inward."), N_("No stone is left unchecked.")),
    "sample": (N_("Take a sample at {at} beside {names}."), N_("No sample is needed.")),
    "site": (N_("Choose the landform."), N_("The landform is entered.")),
    "house": (N_("Enter the house's size and kind."), N_("The house is entered.")),
}
_NAMED = 3


class Item(NamedTuple):
    code: str
    done: bool
    text: str
    note: Note

    @property
    def number(self) -> int:
        """Its key."""
        return list(_LABELS).index(self.code) + 1

    @property
    def label(self) -> str:
        return _(_LABELS[self.code])


def _filled(text: str, found: Note, **more: Any) -> str:
    values: dict[str, Any] = found.values | more
    if step := values.get("step"):
        values["at"] = verdict_words._span(step.top_m, step.bottom_m)
    if "depth" in values and values["depth"] != _visit.FIRM_GROUND:
        values["depth"] = -(-round(values["depth"], 2) // 0.25) / 4
    return _(text, **values)


def instruction(found: Note) -> str:
    return _filled(_INSTRUCTIONS[found.code], found)


def checklist(verdict: Verdict | None, site: Particulars) -> list[Item]:
    items = []
    for found, done in _visit.checklist(verdict, site):
        names = [verdict._choice.ground.names[i] for i in found.points] if verdict else []
        listed = ", ".join(names[:_NAMED]) + f" (+{len(names) - _NAMED})" * (len(names) > _NAMED)
        items.append(Item(found.code, done, _filled(_text(found, done), found, names=listed), found))
    return items


def _text(found: Note, done: bool) -> str:
    if found.values.get("unfinished"):
        return N_("{names} is unfinished. Resume it or close it.")
    if found.values.get("depth") == _visit.FIRM_GROUND:
        return N_("Sound one point on to firm ground, or tell the office that you cannot.")
    if done and "step" in found.values:
        return _INSTRUCTIONS["send_sample"]
    return _ITEMS[found.code][done]
