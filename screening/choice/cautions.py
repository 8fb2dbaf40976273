"""What the builder must know of the ground under a recommendation."""

import math

from daq.words.i18n import _
from daq.words.phrases import listed
from screening.choice.recommendation import BOUNDARY_M, Recommendation
from screening.choice.trying import DEEP


def warnings(advice: Recommendation) -> dict[str, str]:
    """By code."""
    found, names = {}, [result.sounding.name for result in advice.results]
    if organic := [each for each, depth in zip(names, advice.organic_m, strict=True) if depth]:
        found["organic"] = _(
            "There is organic soil (peat) at {points}, down to {depth:.2f} m. It settles for years, carries no column "
            "or pile, and cement may not set in it.",
            points=listed(organic),
            depth=max(advice.organic_m),
        )
    if unsound := [each for each, depth in zip(names, advice.unsound_m, strict=True) if depth]:
        found["waste_or_void"] = _(
            "Waste or a void was noted at {points}, down to {depth:.2f} m. No test tells how it will settle: remove "
            "it, or pass it.",
            points=listed(unsound),
            depth=max(advice.unsound_m),
        )
    sinking_m = advice.batch.measured.sinking_m[list(advice.rows)].tolist()
    if advice.kind == "raft" and (soft := [each for each, top in zip(names, sinking_m, strict=True) if top < math.inf]):
        found["sinking_under_raft"] = _(
            "At {points} the raft stands over ground soft enough for a rod to sink without turning, from {depth:.2f} "
            "m. It passes by an estimate of settlement, which the designer must confirm.",
            points=listed(soft),
            depth=min(sinking_m),
        )
    if (step_m := advice.step_m) >= BOUNDARY_M:
        found["uneven_ground"] = _(
            "The points' levels differ by {step:.2f} m. The checks are for flat ground: the slope and any retaining "
            "wall need a check of their own.",
            step=step_m,
        )
    if max(advice.fills_m) - min(advice.fills_m) >= BOUNDARY_M - 1e-6:
        found["cut_and_fill"] = _(
            "The fill runs from {least:.2f} to {most:.2f} m thick: a boundary between cut and fill may lie under the "
            "house.",
            least=min(advice.fills_m),
            most=max(advice.fills_m),
        )
    if max(advice.fills_m) >= BOUNDARY_M and advice.house.site.fill_age_years is None:
        found["fill_age_assumed"] = _(
            "The age of the fill ({most:.2f} m) is not known, so it is taken to be new: it loads the clay under it "
            "and drags on piles.",
            most=max(advice.fills_m),
        )
    if hard := [each for i, each in enumerate(names) if advice.meets_hard_ground(i)]:
        found["hard_above_tips"] = _(
            "At {points} there is ground with an N of 50 or more above the tips. Ask the contractor whether the rig "
            "can pass it.",
            points=listed(hard),
        )
    if advice.chosen and 1000 * advice.chosen.worst.highest_m > advice.house.limits.settlement_mm:
        found["settlement_range"] = _(
            "The settlement is an estimate, and could reach {most:.0f} mm. A consolidation test would narrow it.",
            most=1000 * advice.chosen.worst.highest_m,
        )
    if (
        advice.levels_m is None
        and len({result.sounding.ground_level_m for result in advice.results}) > 1
        and advice.kind in DEEP
    ):
        found["levels_unused"] = _(
            "The points' levels are incomplete, on different datums or over 3 m apart, so the tips are given by depth "
            "alone."
        )
    return found
