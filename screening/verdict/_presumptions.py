"""What a verdict takes for granted. docs/validation.md gives how often each is wrong in real borings."""

from collections.abc import Iterator

import numpy as np

from estimators.arrays import Bools
from estimators.liquefaction.triggering import DEPTH_LIMIT_M, Reason
from estimators.profile import NO_MATERIAL, Flag, Trait
from estimators.verdict.damage import Level
from screening._notes import Note, note, where
from screening.ground import _columns, _water
from screening.ground._model import Ground
from screening.ground._stops import End
from screening.verdict._reading import Reading


def presumptions(reading: Reading) -> list[Note]:
    return [each for each in _bearing(reading) if each.code not in reading.ground.desk.rejected]


def _bearing(reading: Reading) -> list[Note]:
    """Those that bear on the verdict. One that could only have cleared the lot does not bear on a likely one."""
    ground, lot = reading.ground, reading.lot
    if lot.best_level < Level.LIKELY:
        return [*_shared(ground), *_desk(reading), *_soils(reading), *_below(ground)]
    shown = (
        point.best_level == reading.as_measured(i)[0] == Level.LIKELY
        and not (result._log.lent or result._log.water.found_at)
        for i, (point, result) in enumerate(zip(reading.points, ground.results, strict=True))
    )
    return [*([] if any(shown) else _shared(ground)), *_hard(ground)]


def _shared(ground: Ground) -> Iterator[Note]:
    """What one point takes from another. A hole's own water level that a higher one governs is no presumption."""
    lent = [
        result._log.water.found_at if own.water.assumed else ""
        for result, own in zip(ground.results, ground.alone, strict=True)
    ]
    for name in sorted(set(lent) - {""}):
        water = ground.alone[ground.names.index(name)].water
        code = "dry_shared" if water.dry else "water_shared"
        yield from where(code, (each == name for each in lent), source=name, depth=water.depth_m)
    for code, soil in (("sample_shared", False), ("soil_shared", True)):
        loans = [each for each in ground.loans if (each.quantity == "soil") == soil and each.source is not None]
        if loans:
            sources = sorted({ground.names[each.source or 0] for each in loans})
            yield note(code, sorted({i for each in loans for i in each.points}), sources=sources)
    borrowed = [
        {ground.names[point] for _top, _bottom, point in _columns.borrowed(column, i) if point >= 0}
        for i, column in enumerate(ground.columns)
    ]
    yield from where("deeper_point", borrowed, sources=sorted(set().union(*borrowed)))


def _desk(reading: Reading) -> Iterator[Note]:
    ground = reading.ground
    if ground.desk.liquefied_before and max(r.judgement.measured.level for r in ground.results) == Level.UNLIKELY:
        yield note("past_liquefaction")
    worse = (each.judgement.worst.level > reading.lot.level for each in ground.results)
    assumed = [result._log.water for result in ground.results if result.water_table_assumed]
    if ground.desk.upland and (assumed or any(each.source is None for each in ground.loans) or any(worse)):
        yield note("landform")
    if assumed and not ground.desk.upland:
        yield note("water_not_measured", depth=max(min(each.highest_m for each in assumed), _water.PRESUMED_M))


def _soils(reading: Reading) -> Iterator[Note]:
    results = reading.ground.results
    owner = np.repeat(np.arange(len(results)), [len(each.profile) for each in results])
    reason, doubted, flags, traits = map(
        np.concatenate,
        zip(
            *(
                (
                    r.assessment.reason,
                    r.place[0]._assessed_at_worst[r.place[1], : len(r.profile)],
                    r.profile.flags,
                    r.profile.traits,
                )
                for r in results
            ),
            strict=True,
        ),
    )

    def has(mark: Flag | Trait) -> Bools:
        return (flags if isinstance(mark, Flag) else traits) & mark.value != 0

    assessed, estimated = reason == Reason.ASSESSED.value, has(Trait.FC_ESTIMATED)
    named = has(Flag.FC_ASSUMED) & ~has(NO_MATERIAL)
    cleared = (reason == Reason.FINES.value) & ~doubted & ~has(Trait.PLASTIC)
    rules = {
        "fines_by_name": assessed & named,
        "fines_estimated": (assessed | cleared) & estimated,
        "clay_by_name": cleared & named,
        "plasticity": cleared & ~has(Trait.NAMED_CLAY) & ~estimated,
        "rock": (reason == Reason.ROCK.value) & ~has(Trait.PROVEN_ROCK),
    }
    for code, slices in rules.items():
        if points := sorted(set(owner[slices].tolist())):
            yield note(code, points)
    yield from _hard(reading.ground) if reading.lot.level else ()


def _hard(ground: Ground) -> Iterator[Note]:
    yield from where(
        "sws_in_gravel", ((r.profile.has(Trait.BEYOND_SWS) & (r.assessment.fl <= 1)).any() for r in ground.results)
    )


def _below(ground: Ground) -> Iterator[Note]:
    for code, end in (("firm_below_refusal", End.FIRM), ("ground_below", End.GOES_ON)):
        if depths := [
            each.known_m for each in ground.columns if each.end == end and each.known_m < DEPTH_LIMIT_M - 1e-6
        ]:
            yield note(code, depths=depths)
