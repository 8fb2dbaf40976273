"""The conditions of a foundation, in words."""

from collections.abc import Sequence

from daq.words.i18n import N_, _
from daq.words.phrases import depth_ranges, listed
from screening._notes import Note
from screening.foundation._choice import Choice

_TO_MEASURE = {
    "unread_file": N_("Correct the file that could not be read, and check the foundation again."),
    "refusal_unexplained": N_(
        "The rod stopped at {points} on what may be rubble or a stone. Dig or bore through it, and sound below."
    ),
    "sound_deeper": N_("Sound {points} on to {depth:.2f} m or more, or to refusal."),
    "bore": N_("Bore deeper, with SPTs, until a bearing stratum is proven for 2 m or more."),
    "obstruction": N_(
        "The rod met an obstruction at {points}. Sound again 1 m inward; until then the other points stand for it."
    ),
    "tips_not_found": N_(
        "No ground that will carry the tips was found down to {depth:.2f} m. Sound or bore deeper to fix their length "
        "and number before they are ordered."
    ),
    "to_be_sized": N_("No size or depth of this kind passes the checks, so they must be designed separately."),
    "untested": N_(
        "The ground at {ranges} was not tested at {points}, and is taken to be weak. Test it, or check it when the "
        "footing is dug."
    ),
    "fill_not_logged": N_(
        "The site has new fill, but no log shows it, so the loose ground down to {depth:.2f} m is "
        "taken to be that fill. Find how deep it goes: thin fill may allow a lighter foundation."
    ),
    "fill_age_matters": N_(
        "Find out the age of the fill ({most:.2f} m). It is taken to be new, and old fill "
        "may allow a lighter foundation."
    ),
}
_WARNINGS = {
    "organic": N_(
        "There is organic soil (peat) at {points}, down to {depth:.2f} m. It settles for years, carries no column "
        "or pile, and cement may not set in it."
    ),
    "waste_or_void": N_(
        "Waste or a void was noted at {points}, down to {depth:.2f} m. No test tells how it will settle: remove "
        "it, or pass it."
    ),
    "sinking_under_raft": N_(
        "At {points} the raft stands over ground soft enough for a rod to sink without turning, from {depth:.2f} "
        "m. It passes by an estimate of settlement, which the designer must confirm."
    ),
    "uneven_ground": N_(
        "The points' levels differ by {step:.2f} m. The checks are for flat ground: the slope and any retaining "
        "wall need a check of their own."
    ),
    "cut_and_fill": N_(
        "The fill runs from {least:.2f} to {most:.2f} m thick: a boundary between cut and fill may lie under the house."
    ),
    "fill_age_assumed": N_(
        "The age of the fill ({most:.2f} m) is not known, so it is taken to be new: it loads the clay under it "
        "and drags on piles."
    ),
    "hard_above_tips": N_(
        "At {points} there is hard ground above the tips. Ask the contractor whether the rig can pass it."
    ),
    "settlement_range": N_(
        "The settlement is an estimate, and could reach {most:.0f} mm. A consolidation test would narrow it."
    ),
    "levels_unused": N_(
        "The points' levels are incomplete, on different datums or over 3 m apart, so the tips are given by depth "
        "alone."
    ),
}
_OTHERS = {
    "friction": N_(
        "The tips do not reach firm ground, so they hold by friction, and the house is expected to "
        "settle {most:.0f} mm. "
        "Tell the owner, and give the service pipes flexible joints."
    ),
    "tilt": N_(
        "The points would settle unevenly, by up to {tilt:.1f}/1000 against the usual limit of {limit:g}. Stiffen the "
        "raft, or sound deeper for firm ground on which pipes could stand."
    ),
    "on_refusal": N_("At {points} the tips stand where the rod met refusal, on ground that is presumed to stay firm."),
    "confirm_tips": N_("Confirm the ground at each tip by the rig's torque as it is installed."),
    "tips_differ": N_(
        "The tips differ from point to point. Between points take the deeper, and confirm each by the rig's torque."
    ),
    "wing_approval": N_("Confirm the winged pipe's capacity against its maker's approved figures."),
    "strip_topsoil": N_(
        "Strip the topsoil or loosened ground down to {depth:.2f} m, or compact it, and make it up in rolled layers."
    ),
    "thick_topsoil": N_(
        "Topsoil goes down to {depth:.2f} m at {points}. Roll the bottom of the excavation, and replace what is soft."
    ),
    "firm_at_footing": N_(
        "The rods stopped from {depth:.2f} m, and the ground below is presumed to stay firm. When the footing is dug, "
        "check that it is natural ground and not rubble."
    ),
    "water_in_mixing": N_("The water stands above the bottom of the mixing at {points}. Drain the excavation."),
    "mix_test": N_("Cement may set poorly in topsoil or organic soil. Choose the binder by a mix test."),
    "lot_settles": N_(
        "The new fill is still pressing the soft ground down. The lot may sink around the house: give the service "
        "pipes flexible joints."
    ),
    "planned_fill": N_(
        "Up to {most:.2f} m of fill is still to be placed, and is counted as loose and new. Roll it in layers of 30 cm "
        "or less. Depths are from the ground as it was sounded."
    ),
    "planned_cut": N_(
        "Up to {most:.2f} m is to be cut away. Depths and the liquefaction verdict are for the ground as it was "
        "sounded, and the cut leaves a thinner crust."
    ),
    "planned_level_unused": N_(
        "The planned level is not used at {points}, which have no level within 10 m of it. Give both on one datum."
    ),
    "retaining_wall": N_(
        "The house is {distance:g} m from the foot of a {height:g} m retaining wall, within its angle of repose of 30 "
        "degrees. On that side, take the footing or the tips below {depth:.2f} m, or have the wall "
        "checked for the load."
    ),
    "retaining_wall_unplaced": N_(
        "There is a retaining wall. Check that the house lies outside its angle of repose of 30 degrees."
    ),
}
_TEXTS = _TO_MEASURE | _WARNINGS | _OTHERS


def text(choice: Choice, note: Note) -> str:
    values = note.values | ({"ranges": depth_ranges(note.values["ranges"])} if "ranges" in note.values else {})
    return _(_TEXTS[note.code], points=listed([choice.ground.called[i] for i in note.points]), **values)


def to_measure(choice: Choice, notes: Sequence[Note]) -> str:
    """The conditions that ask more of the survey; "" if none does."""
    return " ".join(text(choice, note) for note in notes if note.code in _TO_MEASURE)


def warnings(choice: Choice, notes: Sequence[Note]) -> dict[str, str]:
    """By code, the conditions that are also among a lot's warnings for other programs."""
    coded = ((note.code.replace("fill_age_matters", "fill_age_assumed"), note) for note in notes)
    return {code: text(choice, note) for code, note in coded if code in _WARNINGS}
