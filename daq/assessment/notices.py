"""What a reader must know before trusting a result: all that was not measured, or was assumed."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from daq.assessment.analysis import Result
from daq.words import _workbook_remarks, boring_remarks, sheet_remarks
from daq.words.i18n import N_, _
from daq.words.phrases import END_REASONS, depth_ranges, say
from estimators.arrays import Bools
from estimators.liquefaction.triggering import Reason
from estimators.profile import JAPANESE_HAMMER_PCT, Flag, Trait
from estimators.readings.records import SEGMENT_M
from estimators.readings.soil import classify
from estimators.verdict.doubts import Doubt


class Notice(NamedTuple):
    code: str
    text: str


# A flag that calls for a warning: whether it matters only below the water table, and the words.
_BY_FLAG = {
    Flag.SELF_SINKING: (
        True,
        N_("Self-sinking below the water table at {at} reads as clay, but very loose sand sinks the same way."),
    ),
    Flag.SENSOR_STUCK: (
        False,
        N_("Torque or load did not change through the load steps at {at}. A sensor may be stuck, and N and Fc wrong."),
    ),
    Flag.NO_PENETRATION: (False, N_("The rod did not advance under the load steps at {at}; N is taken as 50.")),
    Flag.IMPLAUSIBLE: (
        False,
        N_("The records at {at} have no load steps, or negative torque or penetration, and are not used."),
    ),
    Flag.DUG: (False, N_("The ground at {at} was dug or pre-bored, so it has no N and no bearing value.")),
    Flag.HAMMERED: (
        False,
        N_(
            "The rod was hammered or spun at {at}. That is taken as hard ground, with Nsw of 150 or more, but may be "
            "one stone."
        ),
    ),
    Flag.SOIL_CARRIED: (False, N_("The soil at {at} was not noted, and is assumed to be the one noted above.")),
    Flag.SOIL_UNKNOWN: (True, N_("The soil at {at} is not known, so it is assessed as clean sand.")),
    Flag.FILL_UNNAMED: (
        True,
        N_(
            "The log does not say what the fill at {at} is made of, so it is assessed as clean sand; enter the soil "
            "seen."
        ),
    ),
    Flag.FC_ASSUMED: (True, N_("Fc at {at} is assumed from the soil name, not measured.")),
    Flag.FILL_UNCHECKED: (
        True,
        N_("The fill at {at} is not assessed, but may liquefy if it has little clay or plasticity."),
    ),
}
# Doubts that no flag warns of. Each is named only where it bears on the verdict or the rank.
_BY_DOUBT = {
    Doubt.FC_ESTIMATED: N_("The ground at {at} may be loose sand, and liquefies if it is: its Fc is only an estimate."),
    Doubt.LOW_PLASTICITY: N_(
        "The silt at {at} has little plasticity or clay. The standard leaves it out, but it can liquefy."
    ),
    Doubt.PLASTICITY_UNKNOWN: N_("The fine soil at {at} liquefies if it has little plasticity, which was not tested."),
    Doubt.UNPROVEN_ROCK: N_("The rock at {at} has no N of 50 to prove it, and may liquefy as soil does."),
    Doubt.BEYOND_SWS: N_("An SWS does not give the N of the gravel or hard ground at {at}, so it may not liquefy."),
    Doubt.MAY_BE_CLAY: N_(
        "The ground at {at} is sand by its Fc, but its torque behaves as clay's does, so it may not liquefy."
    ),
}
_WHY_UNKNOWN = {
    "deposit": N_("Such a name says where the ground came from, not what it is; enter the soil seen."),
    "volcanic": N_("Volcanic ash may be a sand or a clay; enter the soil seen, such as loam or sand."),
}
_FAILED = {
    "depth_sensor": N_("The depth sensor failed at {at}, so that ground is unmeasured. Have it checked."),
    "load_sensor": N_("The load cell failed at {at}, so that ground is unmeasured. Have it checked."),
    "torque_sensor": N_("The torque sensor failed at {at}, so that ground is unmeasured. Have it checked."),
    "turns_sensor": N_("The turn counter failed at {at}, so that ground is unmeasured. Have it checked."),
}
_CREDITED_SILT = N_("The silt at {at} has little plasticity or clay. JRA credits its fines, but it can liquefy.")
_MATTERS = np.array([reason in (Reason.ASSESSED, Reason.FINES, Reason.UNMEASURED) for reason in Reason])
# What a file reader or a driver met and had to decide, kept with the sounding as events of the kind "remark".
REMARKS = {
    **sheet_remarks.TEXTS,
    **_workbook_remarks.TEXTS,
    **boring_remarks.TEXTS,
    "depth_zero": N_(
        "The depth read {text} m at the start, which was taken as the surface; check that the rod was there."
    ),
    "turned_lightly": N_(
        "The rod turned under less than 1 kN, so that ground is unmeasured. Check that the rig is set to SWS, and its "
        "load."
    ),
    "uncounted": N_(
        "From {text} m the rod advanced slowly under 1 kN with no turn counted, which is taken for sinking by itself. "
        "If it was turning, the counter failed, and the ground is firmer than is shown."
    ),
    "pulled": N_(
        "The last {text} m was taken for the head coming down empty to pull the rods, and is left "
        "out. If it was ground, the hole is that much deeper, and very soft there."
    ),
    "rods_unknown": N_(
        "The rig may have been joined under way. Rods added before then are not counted; check the depth."
    ),
}


def notices(result: Result) -> list[Notice]:
    """The warnings for a result, most serious first."""
    return [*_coverage(result), *_doubts(result), *_slices(result), *_remarks(result)]


def _at(result: Result, where: Bools) -> str:
    profile = result.profile
    return depth_ranges(list(zip(profile.top_m[where].tolist(), profile.bottom_m[where].tolist(), strict=True)))


def _doubts(result: Result) -> Iterator[Notice]:
    judgement, profile = result.judgement, result.profile
    for_worse = judgement.worst.level > judgement.measured.level or judgement.worst.rank > judgement.measured.rank
    for_better = judgement.best_level < judgement.measured.level
    for doubt in sorted(set(result.doubts[result.in_doubt].tolist())) if for_worse or for_better else ():
        if doubt in _BY_DOUBT and (for_better if doubt >= Doubt.BEYOND_SWS else for_worse):
            credited = doubt == Doubt.LOW_PLASTICITY and result.method.standard == "jra2017"
            text = _(
                _CREDITED_SILT if credited else _BY_DOUBT[doubt],
                at=_at(result, result.in_doubt & (result.doubts == doubt)),
            )
            yield Notice(Doubt(doubt).name.lower(), text)
    if result.sounding.soils_seen:
        cleared = profile.has(Trait.SEEN) & np.isnan(result.fl_worst) & _MATTERS[result.assessment.reason]
        if (where := cleared & profile.has(Trait.SAND_LIKE) & ~result.flagged(Flag.FC_LAB)).any():
            text = _(
                "Clay was seen at {at}, but the torque there behaves as sand's does. The rod may have picked it up "
                "higher.",
                at=_at(result, where),
            )
            yield Notice("seen_disagrees", text)


def _coverage(result: Result) -> Iterator[Notice]:
    sounding = result.sounding
    if result.water_table_assumed:
        yield Notice(
            "water_table_assumed",
            _("The water table at {depth:.2f} m is assumed, not measured.", depth=result.water_table_m),
        )
    elif result.water_table_m > result.depth_m + 1e-6 and sounding.status != "open" and not result._log.water.found_at:
        text = _(
            "The water table at {depth:.2f} m is below the bottom of this hole; check the figure.",
            depth=result.water_table_m,
        )
        yield Notice("water_below_hole", text)
    if result.method.coefficients.synthetic and sounding.kind == "sds":
        yield Notice("synthetic_coefficients", _("The coefficients for N and Fc were fitted on synthetic data."))
    if result.method.standard == "bi2014" and result.method.hammer_energy_pct is None:
        text = _(
            "The hammer's energy is assumed to be {energy:g} %, as in Japan; state yours with --hammer-energy.",
            energy=JAPANESE_HAMMER_PCT,
        )
        yield Notice("hammer_assumed", text)
    if result.status != "complete":
        why = f" ({say(END_REASONS, sounding.end_reason)})" if sounding.end_reason else ""
        yield Notice("interrupted", _("The sounding did not finish{why}.", why=why))
    if result.depth_m < 10 - 1e-6 and not result.profile.on_bedrock:
        text = _(
            "Ground below {depth:.2f} m was not measured; PL to 10 m could be as high as {most:.1f}.",
            depth=result.depth_m,
            most=result.judgement.worst.pl_10m,
        )
        yield Notice("short", text)
    spans: dict[str, list[tuple[float, float]]] = {}
    for gap in sorted(sounding.gaps):
        top_m, bottom_m = (sounding.start_depth_m + k * SEGMENT_M for k in (gap.first_segment - 1, gap.last_segment))
        spans.setdefault(gap.cause if gap.cause in _FAILED else "", []).append((top_m, bottom_m))
    for cause, each in spans.items():
        words = _FAILED.get(cause) or N_("There is a gap in the data at {at}; it has not been filled in.")
        yield Notice("gap", _(words, at=depth_ranges(each)))
    if result.unmeasured:
        yield Notice("unmeasured", _("Ground at {at} was not measured.", at=depth_ranges(result.unmeasured)))


def _flagged(result: Result, flag: Flag) -> Bools:
    """The row in which a rod met refusal is reported as that, and not as a stone that it passed."""
    where = result.flagged(flag)
    if flag == Flag.HAMMERED and result.end_reason == "refusal":
        where[-1] = False
    return where


def _slices(result: Result) -> Iterator[Notice]:
    profile, reason = result.profile, result.assessment.reason
    at = partial(_at, result)
    present = int(np.bitwise_or.reduce(profile.flags))
    for flag, (wet_only, text) in _BY_FLAG.items():
        if present & int(flag) and (where := _flagged(result, flag) & (_MATTERS[reason] | (not wet_only))).any():
            words = _(text, at=at(where))
            if flag == Flag.SOIL_UNKNOWN:
                names = dict.fromkeys(name for name, hit in zip(result.soils, where, strict=True) if hit and name)
                words += f" ({', '.join(names)})" if names else ""
                kinds = {classify(name).kind for name in names}
                words += "".join(f" {_(why)}" for kind, why in _WHY_UNKNOWN.items() if kind in kinds)
            yield Notice(str(flag.name).lower(), words)
    if result.method.standard == "jra2017" and (where := profile.ungraded_gravel & (reason == Reason.ASSESSED)).any():
        text = _(
            "The gravel at {at} has no D50, so it is assessed as sand and its FL may be too high. The worst case takes "
            "10 mm; test its grading.",
            at=at(where),
        )
        yield Notice("d50_unknown", text)
    if (
        present & Flag.FORCED.value
        and (where := (reason == Reason.EXCLUDED) & ~profile.clay & (profile.fc_pct <= 35)).any()
    ):
        yield Notice(
            "excluded", _("Saturated ground at {at} that could liquefy was left out by the user.", at=at(where))
        )
    if result.segments is None and (where := profile.clay & np.isnan(profile.n) & _MATTERS[reason]).any():
        yield Notice(
            "clay_without_n", _("The clay at {at} has no N, and may be too soft to count as crust.", at=at(where))
        )
    if result.segments is not None and (where := result.segments.total_m < 0.8 * SEGMENT_M)[:-1].any():
        where[-1] = False
        if (where := where & ~result.flagged(Flag.GAP)).any():
            yield Notice(
                "short_segment",
                _("The records at {at} add up to well under 25 cm a segment; check the depth.", at=at(where)),
            )


def _remarks(result: Result) -> Iterator[Notice]:
    for event in result.sounding.events:
        if event.kind == "remark" and event.subject in REMARKS:
            yield Notice(event.subject, _(REMARKS[event.subject], text=event.text))
