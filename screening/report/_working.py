"""The working of each figure on page 1 that the findings do not already show."""

import math
from collections.abc import Iterator

import numpy as np

from daq.words.i18n import N_, _
from daq.words.phrases import figure
from estimators.foundation import bearing, members, settlement
from estimators.foundation.subsoil import _LEAST_QU_SHARE, CELL_M
from screening.document import Block, Heading, Table, _filled
from screening.foundation import _workings
from screening.foundation._choice import Choice
from screening.foundation._trial import Size, Trial
from screening.words import _brief, _choice_text

_MODEL = N_(
    "These tables read the lot's ground model in cells of 25 cm. It differs from a log in that a row stronger than "
    "both its neighbours takes the stronger of them, Nsw is held at 150, and a point takes ground "
    "that it did not reach "
    "from the others. qu = 45 Wsw + 0.75 Nsw, or 12.5 N in a boring. ? marks presumed ground; under "
    "refusal its N is 20."
)


def blocks(choice: Choice) -> Iterator[Block]:
    """For the foundation on page 1, and for the figures by which a lighter one fails."""
    chosen, lighter = choice.chosen, _brief.lighter(choice)
    if not (chosen and (chosen.settlements_m or (lighter and lighter.settlements_m))):
        return
    yield _(_MODEL)
    if np.any(choice.bed.rise_m):
        rises = "; ".join(
            f"{name} {rise_m:+.2f} m" for name, rise_m in zip(choice.ground.called, choice.bed.rise_m, strict=True)
        )
        yield _("Their depths are from the planned surface, which is this far above each point: {rises}.", rises=rises)
    if chosen.size:
        yield from _members(choice, chosen, chosen.size)
    elif chosen.settlements_m:
        yield from _bearing(choice, chosen)
    yield from _settlement(choice, chosen) if chosen.settlements_m else ()
    if lighter and lighter.failure and lighter.failure.name in ("bearing", "soft_layer", "uneven_bearing"):
        yield from _bearing(choice, lighter) if lighter.base_m != chosen.base_m else ()
    elif lighter and lighter.failure and lighter.failure.name in ("settlement", "tilt"):
        yield from _settlement(choice, lighter)
    if "strips" in (chosen.kind, lighter and lighter.kind):
        house = choice.house
        yield _(
            "Strips {width:g} m wide cover {area:.2f} m², so the house's {load:.0f} kN press "
            "{pressure:.1f} kPa on them.",
            width=house.footing.strip_width_m,
            area=house.load_kn / house.strip_pressure_kpa,
            load=house.load_kn,
            pressure=house.strip_pressure_kpa,
        )


def _depths(choice: Choice, point: int, cell: int) -> str:
    presumed = cell * CELL_M >= choice.bed.cells.reached_m[point] - 1e-6
    return f"{cell * CELL_M:.2f}-{(cell + 1) * CELL_M:.2f}" + "?" * bool(presumed)


def _bearing(choice: Choice, trial: Trial) -> Iterator[Block]:
    cells, shares = choice.bed.cells, _workings.under_base(choice, trial, bearing.ZONE_M)
    wsw, nsw = (
        (each * shares).sum(axis=-1) / np.maximum(shares.sum(axis=-1), 1e-9) for each in (cells.wsw_kn, cells.nsw)
    )
    by_rule = bearing.notification_1113_kpa(nsw), bearing.aij_kpa(wsw, nsw)
    within = np.flatnonzero(shares.any(axis=0)).tolist()
    yield Heading(_("Bearing: {kind}", kind=_choice_text.name(trial.kind)))
    rows = [[_("Point"), *(f"{(i + 1) * CELL_M:.2f}" for i in within), "Wsw", "Nsw", _("qa 1113"), _("qa AIJ")]]
    for point, name in enumerate(choice.ground.names):
        read = (f"{cells.wsw_kn[point, i]:.2f}/{cells.nsw[point, i]:.3g}" for i in within)
        rows.append(
            [name, *read, figure(wsw[point], 3), figure(nsw[point]), *(figure(each[point], 1) for each in by_rule)]
        )
    yield Table(rows)
    yield _(
        "Each cell shows Wsw/Nsw under its bottom depth; then come their means from {top:.2f} to {bottom:.2f} m. qa = "
        "30 + 0.6 Nsw by Notification 1113, and 30 Wsw + 0.64 Nsw by the AIJ formula. The lowest of "
        "them all is {qa:.1f} "
        "kPa, and a design value is rounded down.",
        top=trial.base_m,
        bottom=trial.base_m + bearing.ZONE_M,
        qa=trial.qa_kpa,
    )


def _rule(size: Size) -> str:
    rule = members.FORMULAS[size.formula]
    words = [_("A cell's tip pressure is {factor:g} N kPa, at most {cap:g}.", factor=rule.tip_per_n, cap=rule.tip_cap)]
    if rule.clay_tip_per_cu:
        words.append(_("In clay it is {factor:g} qu.", factor=rule.clay_tip_per_cu / 2))
    if not rule.sand_per_n:
        words.append(_("No friction counts."))
    else:
        words.append(
            _(
                "Its friction is {sand:.3g} N kPa in sand, with N at most {n:g}, and {clay:g} qu in "
                "clay, with qu at most {qu:g}. "
                "None counts in or above new fill, organic soil, ground that drags, or liquefying ground "
                "that the tips are to pass.",
                sand=rule.sand_per_n,
                n=rule.sand_n_cap,
                clay=rule.clay_per_cu / 2,
                qu=2 * rule.cu_cap,
            )
        )
    words.append(
        _(
            "The tip takes the least pressure within a diameter D above and below it, and that of any "
            "cell z further down to 2 m "
            "times (1 + z/D)². On refusal the cells above do not count."
        )
    )
    return _brief.joined(words)


def _own_strength(choice: Choice, size: Size) -> str:
    spec = choice.house.reinforcement
    if size.formula in ("driven", "winged"):
        return _(
            "The pipe's own limit is its section, with a wall of {wall:g} mm less 1 mm, at 235/1.5 "
            "MPa, times 0.8 + 2.5 t/r "
            "up to 1, less 1 % for each L/D over 100; or its Euler load over 2.17 where the ground gives no support.",
            wall=1000 * spec.pipe_wall_m,
        )
    shaft = next(each.shaft for own in choice._supports[False].candidates.values() for each in own if each.size == size)
    return _(
        "The member's own limit is its strength of {strength:g} kPa times its area, over 3.",
        strength=shaft.strength_kpa,
    )


def _members(choice: Choice, trial: Trial, size: Size) -> Iterator[Block]:
    found, house, cells, names = _workings.carried(choice, trial), choice.house, choice.bed.cells, choice.ground.names
    diameter_m, weakest = size.wing_m or size.diameter_m, int(np.argmin(trial.allowable_kn))
    yield Heading(_("Bearing: {kind}", kind=_choice_text.name(trial.kind)))
    rows = [
        [_("Point"), _("Tip m"), "qp kPa", "Σf·h kN/m", _("Drag kN/m"), _("Ground kN"), _("Member kN"), _("Allowed kN")]
    ]
    for i, name in enumerate(names):
        values = (
            found.tip_kpa[i],
            found.friction_kn_m[i] or None,
            found.drag_kn_m[i] or None,
            found.ground_kn[i],
            found.member_kn[i],
        )
        rows.append(
            [name, figure(trial.edges[i] * CELL_M), *(figure(each, 1) for each in (*values, trial.allowable_kn[i]))]
        )
    yield _filled(Table(rows))
    yield _brief.joined(
        [
            _("The ground allows Ru/3, where Ru = qp·πD²/4 + Σf·h·πD and D = {diameter:g} m.", diameter=diameter_m),
            _(
                "With drag, 0.3 σ' summed over the ground that settles, it allows at most Ru/1.2 "
                "less the drag times πD, and the "
                "member 1.5 times its own limit less the same."
            )
            * bool(found.drag_kn_m.any()),
            _own_strength(choice, size),
            _(
                "The design bearing is {allowable:.1f} kN x {count} / ({width:g} x {length:g} m) = "
                "{qa:.1f} kPa, rounded down. The "
                "house needs {pressure:g} kPa, or {load:.1f} kN on each.",
                allowable=trial.allowable_kn[weakest],
                count=trial.number,
                width=house.width_m,
                length=house.length_m,
                qa=trial.qa_kpa,
                pressure=house.pressure_kpa,
                load=house.load_kn / (trial.number or 1),
            ),
        ]
    )
    yield Heading(_("The weakest point: {name}", name=names[weakest]))
    rows, tip = [[_("Depth m"), "N", "qu kPa", _("Tip pressure kPa"), "f·h kN/m"]], trial.edges[weakest]
    near = range(tip - math.ceil(diameter_m / CELL_M - 1e-9), min(tip + round(2 / CELL_M), cells.n.shape[-1]))
    for i in sorted({*np.flatnonzero(found.cell_friction_kn_m[weakest]).tolist(), *near} & {*range(cells.n.shape[-1])}):
        pressure = found.cell_tip_kpa[weakest, i] if i in near else None
        rows.append(
            [
                _depths(choice, weakest, i),
                figure(cells.n[weakest, i]),
                figure(cells.qu_kpa[weakest, i], 1),
                figure(pressure, 1),
                figure(found.cell_friction_kn_m[weakest, i] or None),
            ]
        )
    yield _filled(Table(rows))
    yield _rule(size)


def _tilt(choice: Choice, trial: Trial) -> str:
    (one, other, spans_m), settles_mm = choice.job.spans, 1000 * np.array(trial.settlements_m)
    if not len(spans_m):
        return ""
    pair = int((slopes := np.abs(settles_mm[one] - settles_mm[other]) / spans_m).argmax())
    return _(
        "The steepest tilt is {tilt:.1f}/1000, between {one} and {other} over {span:.2f} m.",
        tilt=slopes[pair],
        one=choice.ground.called[one[pair]],
        other=choice.ground.called[other[pair]],
        span=spans_m[pair],
    )


def _settlement(choice: Choice, trial: Trial) -> Iterator[Block]:
    point, cells = int(np.argmax(trial.settlements_m)), choice.bed.cells
    if not math.isfinite(trial.settlements_m[point]):
        return
    found, factor = _workings.settled(choice, trial, point), settlement.MV_FACTORS[1]
    slow_m, last = factor * found.parts.estimated_m + found.parts.measured_m, cells.n.shape[-1] - 1
    yield Heading(_("Settlement: {kind}", kind=_choice_text.name(trial.kind)))
    each = "; ".join(
        f"{name} {1000 * value:.1f}" for name, value in zip(choice.ground.called, trial.settlements_m, strict=True)
    )
    yield _brief.joined(
        [
            _(
                "In mm: {each}. The table is for {name}, with the house's weight set {depth:.2f} m down.",
                each=each,
                name=choice.ground.called[point],
                depth=found.plane_m,
            ),
            _tilt(choice, trial),
        ]
    )
    rows = [
        [
            _("Depth m"),
            "I kN/m",
            "N",
            "qu kPa",
            "E kPa",
            _("Immediate mm"),
            "σ' kPa",
            "Δσ kPa",
            "pc kPa",
            "qu' kPa",
            _("Consolidation mm"),
        ]
    ]
    alike: list[list[int]] = []  # cells of one stiffness that do not consolidate share a row
    for i in np.flatnonzero(found.elastic_kpa_m > 0).tolist():
        joins = (
            alike
            and not (slow_m[i] or slow_m[i - 1])
            and cells.modulus_kpa[point, i] == cells.modulus_kpa[point, i - 1]
        )
        alike.append([*(alike.pop() if joins else ()), i])
    before = np.maximum(cells.sigma_eff_kpa - cells.fill_kpa, 0.1)[point]
    for run in alike:
        i, depths = run[0], f"{run[0] * CELL_M:.2f}-" + f"{(run[-1] + 1) * CELL_M:.2f}" * (run[-1] < last)
        yields = (
            cells.sigma_eff_kpa[point, i],
            found.added_kpa[i],
            max(cells.yield_kpa[point, i], before[i]),
            max(cells.qu_kpa[point, i], _LEAST_QU_SHARE * before[i]),
        )
        rows.append(
            [
                depths,
                figure(found.elastic_kpa_m[run].sum()),
                figure(cells.n[point, i]),
                figure(cells.qu_kpa[point, i], 1),
                figure(cells.modulus_kpa[point, i], 0),
                figure(1000 * found.parts.immediate_m[run].sum()),
                *(figure(each if slow_m[i] else None, 1) for each in yields),
                figure(1000 * slow_m[i] or None),
            ]
        )
    rows.append(
        [
            _("Total"),
            *"----",
            figure(1000 * found.parts.immediate_m.sum()),
            *"----",
            figure(1000 * slow_m.sum() or None),
        ]
    )
    yield _filled(Table(rows))
    yield _brief.joined(
        [
            _(
                "Immediate settlement is I/E, where I is Steinbrenner's influence of the house on "
                "that layer (ν = 1/3), and E is 100 qu or 1400 N."
            ),
            _(
                "Consolidation is 1.7·(σ' + Δσ - pc)·h/(40 qu'), where qu' is qu and at least 0.44 of σ' before "
                "any new fill; or by Cc where that was measured. 1.7 is "
                "the median of real "
                "samples against the formula; they range from 0.7 to 4.5."
            )
            * bool(slow_m.any()),
            _("With 4.5, the most that any point settles is {most:.0f} mm.", most=1000 * trial.highest_m)
            * bool(slow_m.any()),
        ]
    )
