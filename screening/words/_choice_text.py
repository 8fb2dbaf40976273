"""The choice of foundation in words, and for other programs."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from daq.words.i18n import N_, _
from daq.words.phrases import listed
from estimators.verdict.damage import Level
from screening._notes import Note
from screening.document import Block, Caution, Table
from screening.foundation._choice import Choice
from screening.foundation._trial import DEEP, KINDS, Check, Size, Trial, tilt_level
from screening.words import _condition_text

NAMES = {
    "strips": N_("Strip footings"),
    "raft": N_("Raft"),
    "shallow_mixing": N_("Shallow mixing"),
    "columns": N_("Soil-cement columns"),
    "pipes": N_("Small steel pipes"),
    "piles": N_("Piles"),
    "undetermined": N_("Not determined"),
}
_FAILURES = {
    "plan": N_("Strips would cover this small a plan."),
    "unexplained": N_("{point} ends at {value:.2f} m, which is too shallow to show that it works."),
    "unread": N_("A file of this lot could not be read."),
    "liquefaction": N_("At {point} the ground liquefies from {value:.2f} to {limit:.2f} m, too much for this."),
    "may_liquefy": N_("At {point} the ground may liquefy from {value:.2f} to {limit:.2f} m, too much for this."),
    "liquefied_before": N_("The lot has liquefied before, at a depth that the soundings do not show."),
    "heavy": N_("A heavy or three-storey house on ground that liquefies needs piles."),
    "unsound": N_("There is waste or a void under the footing at {point}."),
    "peat": N_("At {point} there is peat between {top:.2f} and {bottom:.2f} m."),
    "organic": N_("The organic soil at {point} settles by an amount that only a consolidation test can tell."),
    "cement": N_("Cement may not set in the organic soil at {point}, unless a mix test shows that it does."),
    "gap": N_("At {point} ground between {top:.2f} and {bottom:.2f} m was not measured, and is taken to be soft."),
    "loose_fill": N_("At {point} there is {value:.2f} m of loose new fill under it, down to {bottom:.2f} m."),
    "pressed": N_("At {point} the soft ground between {top:.2f} and {bottom:.2f} m is still settling under new fill."),
    "new_fill": N_("At {point} they would stand on new fill."),
    "topsoil": N_("At {point} they would stand on topsoil or loosened ground."),
    "measured": N_("{point} ends at {value:.2f} m, and they need measured ground to {limit:.2f} m."),
    "sinking": N_(
        "At {point}, {value:.2f} m of the ground between {top:.2f} and {bottom:.2f} m is soft enough for a rod to sink "
        "under {limit:g} kN or less."
    ),
    "bearing": N_("At {point} the ground allows {value:.1f} kPa, and this needs {limit:.1f}."),
    "soft_layer": N_("At {point} a soft layer under it allows only {value:.1f} kPa, and the house needs {limit:.1f}."),
    "uneven_fill": N_(
        "New fill runs from {value:.2f} to {limit:.2f} m thick under the house, and may settle unevenly."
    ),
    "uneven_bearing": N_("The points differ much: {point} allows {value:.0f} kPa, and another {limit:.0f}."),
    "settlement": N_("At {point} the house settles about {value:.0f} mm, against a limit of {limit:.0f}."),
    "tilt": N_("The house tilts {value:.1f}/1000 toward {point}, against a limit of {limit:g}."),
    "reach": N_("At {point} a tip must be {value:.2f} m down or more, and these reach only {limit:.2f} m."),
    "depth": N_("At {point} no ground for the tips was found down to {value:.2f} m."),
    "capacity": N_("At {point} the best tip in the ground sounded carries {value:.1f} kN of the {limit:.1f} needed."),
    "no_stratum": N_("No bearing stratum that serves every point was found, as at {point}."),
    "beyond_reach": N_("The depth of {value:.2f} m is more than the {limit:.2f} m that this method reaches."),
    "past_hole": N_("At {point} the ground is known only to {limit:.2f} m, and the tips are at {value:.2f} m."),
    "too_short": N_("At {point} it ends at {value:.2f} m, and must go to {limit:.2f} m to pass the weak ground."),
    "soft_tip": N_("At {point} a tip at {value:.2f} m is not on firm ground, and is too short to hold by friction."),
}
_AGAINST = {
    "tips": N_(
        "The tips are under the ground that is known to liquefy, though the ground round the house may still sink."
    ),
    "mixing": N_("The mixing treats the ground that liquefies."),
    "raft": N_("The liquefaction is mild enough for this foundation, though the house may settle or tilt a little."),
}
_TILTS = (N_("level 1, low"), N_("level 2, some"), N_("level 3, high"))


def name(kind: str) -> str:
    return _(NAMES[kind])


def tilt_text(slope: float) -> str:
    """Such as ``4.2/1000 (level 2, some)``: the level is the chance of a structural defect by Notification 1653."""
    return f"{1000 * slope:.1f}/1000 ({_(_TILTS[tilt_level(slope) - 1])})"


def size_text(size: Size) -> str:
    """Such as ``139.8 mm across with a 350 mm wing``."""
    if size.wing_m:
        return _(
            "{diameter:g} mm across with a {wing:g} mm wing",
            diameter=round(1000 * size.diameter_m, 1),
            wing=round(1000 * size.wing_m),
        )
    return _("{diameter:g} mm across", diameter=round(1000 * size.diameter_m, 1))


def _failure(choice: Choice, check: Check) -> str:
    point = choice.reading.points[check.point]
    as_measured = point.confirmed and point.worst.liquefies_to_m == point.measured.liquefies_to_m
    doubted = check.name == "liquefaction" and not as_measured
    return _(
        _FAILURES["may_liquefy" if doubted else check.name],
        point=choice.ground.called[check.point],
        value=check.value,
        limit=check.limit,
        top=check.top_m,
        bottom=check.bottom_m,
    )


def within_a_sentence(choice: Choice, check: Check) -> str:
    """A failure, to follow a colon."""
    words = _failure(choice, check)
    return words if words.startswith(tuple(choice.ground.called)) else words[0].lower() + words[1:]


def _depths(trial: Trial) -> str:
    return "-".join(dict.fromkeys(f"{depth:.2f}" for depth in (min(trial.tips_m), max(trial.tips_m))))


def reason(choice: Choice, trial: Trial) -> str:
    """Why one kind passes or fails."""
    if trial.failure:
        return _failure(choice, trial.failure)
    if trial.in_place_of:
        return _("They must go below the ground that was sounded.") + " " + _failure(choice, trial.in_place_of)
    house, words = choice.house, []
    if trial.size and trial.number:
        words.append(
            _(
                "One {size} carries {allowable:.1f} kN or more with its tip at {tip} m, and {count} "
                "share {load:.0f} kN.",
                size=size_text(trial.size),
                allowable=min(trial.allowable_kn),
                tip=_depths(trial),
                count=trial.number,
                load=house.load_kn,
            )
        )
    else:
        bears = next(check for check in trial.checks if check.name == "bearing")
        words.append(
            _(
                "The ground under it allows {value:.1f} kPa at {point}, its weakest, and it needs {limit:.1f}.",
                point=choice.ground.called[bears.point],
                value=bears.value,
                limit=bears.limit,
            )
        )
    if trial.size and trial.kind == "pipes":
        words.append(
            _(
                "Length/diameter is {ratio:.0f}; it passes for buckling, but check the head's sideways movement.",
                ratio=(max(trial.tips_m) - house.footing.depth_m) / trial.size.diameter_m,
            )
        )
    words.append(
        _("The house is expected to settle {most:.0f} mm where it settles most.", most=1000 * max(trial.settlements_m))
    )
    if not math.isnan(trial.tilt):
        words.append(_("Tilt: {tilt}.", tilt=tilt_text(trial.tilt)))
    return " ".join(words)


def described(trial: Trial) -> str:
    """Such as ``a raft on shallow mixing, down to 2.25 m``."""
    kind = name(trial.kind).lower()
    if trial.kind == "shallow_mixing" and max(trial.tips_m) <= 0:
        return _("a raft on shallow mixing of the fill that is to be placed")
    if trial.kind == "shallow_mixing":
        return _("a raft on shallow mixing, down to {tip} m", tip=_depths(trial))
    if trial.in_place_of:
        return _("{kind} under a raft, down to firm ground that is still to be found", kind=kind)
    if not (trial.grid and trial.size):
        return kind
    return _(
        "{kind} under a raft, {count} of them ({across} x {along}), {size}, tips {depth} m down",
        kind=kind,
        count=trial.number,
        across=trial.grid[0],
        along=trial.grid[1],
        size=size_text(trial.size),
        depth=_depths(trial),
    )


def conclusion(choice: Choice) -> str:
    """The recommendation in one line."""
    if choice.chosen is None:
        return _("Foundation: not determined. The survey does not support any choice yet.")
    kind, qa = described(choice.chosen), choice.design_qa_kpa
    if choice.overrules:
        words = _("Foundation decided: {kind}.", kind=kind)
        return words if qa is None else f"{words} " + _("Design bearing: {qa:.0f} kPa.", qa=qa)
    return _("Recommended foundation: {kind}. Design bearing: {qa:.0f} kPa.", kind=kind, qa=qa)


def on_liquefaction(choice: Choice) -> str:
    """What the recommended foundation does about liquefaction, and does not; "" if nothing need be done."""
    chosen, against, static = choice.chosen, choice.against_liquefaction, choice.static
    if not (chosen and static and choice.at_risk):
        return ""
    if against and (against.kind, against.tips_m, against.grid, against.size) == (
        chosen.kind,
        chosen.tips_m,
        chosen.grid,
        chosen.size,
    ):
        words = _(
            _AGAINST["tips" if chosen.kind in DEEP else "mixing" if chosen.tips_m and choice._mixed_to_m else "raft"]
        )
        if choice.overrules or (static.kind, static.tips_m) == (chosen.kind, chosen.tips_m):
            return words
        return f"{words} " + _("For the house's weight alone, this would do: {kind}.", kind=described(static))
    words = _("This foundation will not stop the house from sinking or tilting if the ground liquefies.")
    if against:
        return f"{words} " + _("To deal with that too: {kind}.", kind=described(against))
    if hoped := choice.if_sound_below:
        return f"{words} " + _(
            "Sound one point on to {depth:g} m. If that ground does not liquefy, this deals with it: {kind}.",
            depth=math.ceil(max(each.worst.liquefies_to_m for each in choice.reading.points) - 1e-6),
            kind=described(hoped),
        )
    if choice.reading.lot.measured.level == Level.UNLIKELY:  # settling the doubt costs less than any measure
        return f"{words} " + _("As measured, damage is unlikely: settle what is in doubt before paying for a measure.")
    words += " " + _("No mixing, column or pile can be shown to prevent that on this survey.")
    if (failure := choice.trial("piles", True).failure) and failure.name == "depth":
        words += " " + _(
            "The ground may liquefy down to {depth:.2f} m, and no firm ground was found under that. A deeper "
            "sounding or a boring may find some for piles.",
            depth=max(each.worst.liquefies_to_m for each in choice.reading.points),
        )
    return f"{words} " + _("Consider grid walls or compaction, designed for the lot.") if choice.likely else words


def _passed_over(choice: Choice) -> list[Trial]:
    """Each kind up to the one chosen."""
    return [choice.deciding(kind) for kind in KINDS[: KINDS.index(choice.kind) + 1 if choice.chosen else None]]


def _reason_rows(choice: Choice) -> list[tuple[str, str]]:
    alike = groupby(_passed_over(choice), lambda trial: reason(choice, trial))
    return [(listed([name(trial.kind) for trial in trials]), words) for words, trials in alike]


def blocks(choice: Choice, notes: Sequence[Note]) -> Iterator[Block]:
    """The conclusion, its conditions, and why each lighter kind fails."""
    yield conclusion(choice)
    yield from filter(None, [on_liquefaction(choice)])
    yield from (Caution(_condition_text.text(choice, note)) for note in notes)
    yield Table([(name(each.kind), reason(choice, each)) for each in _passed_over(choice)], (0, 1), titled=False)


def _brief(trial: Trial | None, point: int | None) -> dict[str, Any]:
    tips_m = (trial.tips_m if point is None else trial.tips_m[point : point + 1]) if trial else ()
    return {"kind": trial.kind if trial else "undetermined", "tip_m": max(tips_m, default=None)}


def fields(choice: Choice, notes: Sequence[Note], point: int | None = None) -> dict[str, Any]:
    """For JSON: at one point, or with the deepest tip of the lot."""
    chosen = choice.chosen or Trial("", [])
    return {
        **_brief(choice.chosen, point),
        "tips_m": list(chosen.tips_m) or None,
        "tip_level_m": choice.tip_level_m,
        "count": chosen.number,
        "grid": chosen.grid,
        "diameter_m": chosen.size and chosen.size.diameter_m,
        "wing_m": chosen.size and chosen.size.wing_m,
        "allowable_kn": min(chosen.allowable_kn, default=None),
        "settlement_mm": max((1000 * each for each in chosen.settlements_m), default=None),
        "tilt_per_1000": 1000 * chosen.tilt,
        "static": _brief(choice.static, point),
        "against_liquefaction": choice.against_liquefaction and _brief(choice.against_liquefaction, point),
        "reinforce": bool(choice.reinforce),
        "design_qa_kpa": choice.design_qa_kpa,
        "conditions": [{"code": note.code, "text": _condition_text.text(choice, note)} for note in notes],
        "kind_as_measured": choice.kind_as_measured,
        "text": " ".join(filter(None, [conclusion(choice), on_liquefaction(choice)])),
        "reasons": [
            *(f"{kinds}: {words}" for kinds, words in _reason_rows(choice)),
            *filter(None, [_condition_text.to_measure(choice, notes)]),
        ],
    }
