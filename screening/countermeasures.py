"""Which countermeasures suit a lot on flat ground with no lateral spreading, and why. [source]"""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from daq.words.i18n import N_, _
from estimators.liquefaction.triggering import DEPTH_LIMIT_M
from screening.house import House
from screening.points import Case, Point

Status = Literal["suits", "unconfirmed", "no", "not_needed"]
NAMES = {
    "raft": N_("Raft in place of strips"),
    "shallow_mixing": N_("Shallow mixing"),
    "columns": N_("Soil-cement columns"),
    "steel_pipes": N_("Small steel pipes"),
    "piles": N_("Piles"),
    "grid_or_compaction": N_("Grid walls or compaction"),
}
STATUSES = {
    "suits": N_("suits"),
    "unconfirmed": N_("not confirmed"),
    "no": N_("does not suit"),
    "not_needed": N_("not needed"),
}
CRUST_M, COLUMN_LIMIT_M, SOUNDED_M = 2.0, 8.0, 9.0


class Countermeasure(NamedTuple):
    measure: str
    status: Status
    reason: str
    tip_m: float | None = None
    """Of columns or pipes: the shallowest that works at every point."""


class _Lot(NamedTuple):
    """The least favourable of the points' figures. A tip is infinite if some point has none."""

    pl: float
    dcy_cm: float
    from_m: float
    to_m: float
    crust_m: float
    column_tip_m: float
    pipe_tip_m: float

    @classmethod
    def of(cls, cases: Sequence[Case]) -> "_Lot":
        wet = [case for case in cases if case.liquefies_to_m > 0]
        return cls(
            pl=max(case.pl for case in cases),
            dcy_cm=max(case.dcy_cm for case in cases),
            from_m=min((case.liquefies_from_m for case in wet), default=0.0),
            to_m=max((case.liquefies_to_m for case in wet), default=0.0),
            crust_m=min((case.crust_m for case in wet), default=math.inf),
            column_tip_m=max(case.column_tip_m if case.column_tip_m > 0 else math.inf for case in cases),
            pipe_tip_m=max(case.pipe_tip_m if case.pipe_tip_m > 0 else math.inf for case in cases),
        )


def _how_deep(points: Sequence[Point]) -> str:
    """A sentence on ground above 20 m that no hole reached; "" if there is none."""
    known_m = min((point.result.depth_m for point in points if not point.result.profile.on_bedrock), default=math.inf)
    if known_m >= DEPTH_LIMIT_M:
        return ""
    return " " + _("The ground is known only to {depth:.2f} m, and may liquefy down to 20 m.", depth=known_m)


def choose(points: Sequence[Point], house: House, complete: bool = True) -> list[Countermeasure]:
    """Every measure with its status. One suits only if it does so at worst too, and the lot is ``complete``."""
    measured = _Lot.of([point.measured for point in points])
    worst = _Lot.of([case for point in points for case in (point.measured, point.worst)])

    def judge(
        measure: str, holds: Callable[[_Lot], bool], reason: str, tip_m: float = math.inf, known: bool = True
    ) -> Countermeasure:
        status: Status = (
            "no" if not holds(measured) else "suits" if complete and known and holds(worst) else "unconfirmed"
        )
        if status == "unconfirmed":
            reason += " " + _("What was assumed or not measured could change this.")
        return Countermeasure(measure, status, reason, tip_m if tip_m < math.inf and status != "no" else None)

    nothing = _("No measured ground liquefies at this motion.")
    figures = _(
        "It needs PL and Dcy of 5 or less and a crust of 2 m; here PL is "
        "{pl:.1f}, Dcy {dcy:.1f} cm and the crust {crust:.2f} m.",
        pl=measured.pl, dcy=measured.dcy_cm, crust=measured.crust_m,
    )  # fmt: skip
    raft = judge(
        "raft",
        lambda lot: lot.pl <= 5 and lot.dcy_cm <= 5 and lot.crust_m >= CRUST_M,
        figures if measured.to_m else nothing,
    )
    if not worst.to_m and raft.status == "suits":
        return [raft, *(Countermeasure(measure, "not_needed", nothing) for measure in list(NAMES)[1:])]

    extent = _(
        "It reaches 3 m down and treats at most 2 m; here the ground liquefies from {top:.2f} to {bottom:.2f} m.",
        top=measured.from_m, bottom=measured.to_m,
    )  # fmt: skip
    found = [
        raft,
        judge(
            "shallow_mixing",
            lambda lot: lot.to_m <= 3 and lot.to_m - lot.from_m <= 2,
            extent if measured.to_m else nothing,
        ),
    ]
    reached_m, spec, load = (
        min(point.result.depth_m for point in points),
        house.reinforcement,
        house.reinforcement_load_kn,
    )
    for measure, field, diameter, limit_m in (
        ("columns", "column_tip_m", spec.column_diameter_m, COLUMN_LIMIT_M),
        ("steel_pipes", "pipe_tip_m", spec.pipe_diameter_m, 200.0),
    ):
        tip, cautious = getattr(measured, field), getattr(worst, field)
        if tip <= limit_m:
            tip = cautious if cautious <= limit_m else tip
            reason = _(
                "One {diameter:g} m across carries its {load:.0f} kN with its tip at "
                "{tip:.2f} m, under all ground that is known to liquefy.",
                diameter=diameter, load=load, tip=tip,
            )  # fmt: skip
            reason += _how_deep(points)
            if measure == "steel_pipes":
                reason += " " + _(
                    "Length/diameter is {ratio:.0f}; check buckling and head movement, above all near 100.",
                    ratio=(tip - house.footing.depth_m) / diameter,
                )
            found.append(judge(measure, lambda lot, most=limit_m, name=field: getattr(lot, name) <= most, reason, tip))  # type: ignore[misc]
        elif measured.to_m > limit_m or reached_m >= limit_m + diameter or tip < math.inf:
            reason = _("No tip within 8 m is under all ground that liquefies and carries {load:.0f} kN.", load=load)
            found.append(Countermeasure(measure, "no", reason))
        else:
            reason = _("No tip in the ground sounded carries {load:.0f} kN; sound deeper to find one.", load=load)
            found.append(Countermeasure(measure, "unconfirmed", reason))

    served = any(each.status == "suits" for each in found)
    if house.heavy or house.storeys >= 3:
        reason = _("The house is heavy or has three storeys; design them down to a bearing stratum.")
        found.append(judge("piles", lambda _lot: True, reason, known=reached_m >= SOUNDED_M))
    elif served:
        found.append(Countermeasure("piles", "not_needed", _("They are for heavy or three-storey houses.")))
    else:
        found.append(
            Countermeasure(
                "piles",
                "unconfirmed",
                _("They are usual only for heavy houses; a deeper boring would show whether they could serve."),
            )
        )
    if any(each.status == "suits" for each in found):
        return [*found, Countermeasure("grid_or_compaction", "not_needed", _("A simpler measure suits."))]
    # A last resort is named only where liquefaction was measured, and rules out every shallow measure.
    shown = max(point.result.judgement.best_level for point in points) == max(point.measured.level for point in points)
    needed = measured.to_m > 0 and shown and all(each.status == "no" for each in found[:3])
    reason = (
        _("No other measure is confirmed to suit.")
        if needed
        else _("Settle what was assumed or not measured first: a simpler measure may do.")
    )
    return [*found, Countermeasure("grid_or_compaction", "suits" if needed else "unconfirmed", reason)]
