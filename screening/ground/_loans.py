"""What is known of a stratum at one point counts for it at the others. The rules are [ours].

Each slice takes the nearest evidence in its stratum, by level, unless it has as good of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from daq.assessment import slicing, sws_sheet
from daq.assessment._logs import Log
from daq.sounding import Entry, LabFines, LabTest, SoilSeen
from estimators.arrays import Bools, Floats, Ints, concatenate, floats
from estimators.profile import CLAY_FC_PCT, FINES_LIMIT_PCT, Flag, Trait
from estimators.readings.soil import classify
from screening.ground import _strata
from screening.ground._strata import Logged, Stratum
from screening.site._landform import Desk, Grade

SPEAKS_M = 1.0
"""An entry speaks for a stratum that holds most of it, this much of it, or nothing else at that point."""
NEAR_M, TOPSOIL_M = 2.0, 1.0
"""Fine soil counts only so near if it was found within this of the surface, or tested in a stratum logged as sand."""
_RESULTS = ("fc_pct", *LabTest._fields[2:])


class Told(IntEnum):
    """How a slice's soil is known, from the weakest evidence."""

    NOT = 0
    BY_TORQUE = 1
    BY_EAR = 2
    SEEN = 3


class Loan(NamedTuple):
    """One piece of evidence, and the points at which it counts beyond the depths that it came from."""

    stratum: int
    quantity: str
    """``soil``, ``fc_pct``, or a field of :class:`~daq.sounding.LabTest`."""
    value: Any
    told: Told
    source: int | None
    """The point that it came from; None for the landform."""
    top_m: float
    bottom_m: float
    points: tuple[int, ...]


class Lent(NamedTuple):
    logs: list[Log]
    loans: list[Loan]
    by_ear: list[Bools]
    """For each point, the slices whose soil is known only from the sound of a rod."""


class _Fact(NamedTuple):
    value: Any
    told: Told
    top_m: float
    bottom_m: float
    speaks: bool = True


def has_any_to_lend(logs: Sequence[Log], desk: Desk) -> bool:
    """Most lots are all of one test and have no sample, and their strata need not be traced for this."""
    soundings = [log.sounding for log in logs]
    if any(s.lab_fines or s.lab_tests or s.soils_seen or (desk.upland and s.kind == "sds") for s in soundings):
        return True
    rows = [row for each in soundings for row in each.increments]
    mixed = len({each.kind for each in soundings}) > 1 or len({bool(row.soil) for row in rows}) > 1
    return mixed or any(row.fc_pct is not None for row in rows) or sum(bool(s.layers) for s in soundings) > 1


def _facts(log: Log, logged: Logged, stratum_of: Ints) -> dict[str, dict[int, _Fact]]:
    """What one point knows by itself: by quantity, and by slice."""
    sounding, profile, layers = log.sounding, logged.profile, _strata.blank_layers(log)
    found: dict[str, dict[int, _Fact]] = {name: {} for name in ("soil", *_RESULTS)}
    if sounding.kind == "sds":
        clay = profile.has(Trait.CLAY_LIKE) & (profile.fc_pct > CLAY_FC_PCT)
        sand = ~profile.has(Trait.CLAY_LIKE) & (profile.fc_pct <= FINES_LIMIT_PCT)
        for i, name in enumerate(np.where(clay, "clay", np.where(sand, "sand", "")).tolist()):
            found["soil"][i] = _Fact(name, Told.BY_TORQUE, *layers[i][:2], speaks=bool(name))
    for i, (layer, name) in enumerate(zip(layers, logged.names, strict=True)):
        if name and classify(name).group != "unknown":
            found["soil"][i] = _Fact(name, Told.SEEN if sounding.layers else Told.BY_EAR, *layer[:2])
        for quantity in ("fc_pct", "plasticity_index", "clay_pct"):
            if (value := getattr(layer, quantity)) is not None:
                found[quantity][i] = _Fact(value, Told.SEEN, *layer[:2])
    thickness = profile.bottom_m - profile.top_m
    seen = [each for each in sounding.soils_seen if not _strata.heard(sounding, each)]
    entries: tuple[Entry, ...] = (*seen, *sounding.lab_fines, *sounding.lab_tests)
    for entry in entries:
        covered = np.array([sws_sheet.covers(entry, *layer[:2]) for layer in layers], bool)
        for i in np.flatnonzero(covered).tolist():
            own = stratum_of == stratum_of[i]
            held_m = thickness[covered & own].sum()
            speaks = held_m > thickness[covered].sum() / 2 or held_m >= SPEAKS_M or covered[own].all()
            for quantity, value in list(entry._asdict().items())[2:]:
                if value is not None:
                    found[quantity][i] = _Fact(value, Told.SEEN, entry.top_m, entry.bottom_m, bool(speaks))
    return found


class _Slices(NamedTuple):
    """Those of all the points, end to end. Depths are under the highest point."""

    point: Ints
    top_m: Floats
    bottom_m: Floats
    stratum: Ints
    in_boring: Bools
    in_coarse: Bools
    """Its stratum was logged as sand or gravel, or its torque behaves as sand's."""
    suspect: Bools
    """Fine soil found here may be no more than topsoil, or a seam in what was logged as sand."""


def _sources(
    slices: _Slices, facts: dict[int, _Fact], quantity: str, names: list[str], desk: Desk
) -> tuple[Ints, Floats]:
    """For each slice, the one whose fact it takes and how far off that is; infinite where it takes none."""
    told = np.zeros(len(slices.point), int)
    told[list(facts)] = [fact.told for fact in facts.values()]
    fines = {i: classify(f.value).fc_pct or 0 if quantity == "soil" else f.value for i, f in facts.items() if f.speaks}
    if not fines or ("soil_shared" if quantity == "soil" else "sample_shared") in desk.rejected:
        return told * 0, told + np.inf
    sources = np.array(sorted(fines, key=lambda i: (fines[i], names[slices.point[i]], i)))  # a tie takes the least
    middle_m = (slices.top_m + slices.bottom_m) / 2
    away = np.abs(middle_m[:, np.newaxis] - middle_m[sources]).round(6)
    allowed = (slices.stratum[:, np.newaxis] == slices.stratum[sources]) & (slices.stratum[sources] != _strata.NONE)
    allowed &= told[:, np.newaxis] < told[sources]
    allowed &= ~(slices.in_boring[:, np.newaxis] & (slices.point[:, np.newaxis] == slices.point[sources]))
    clay = (floats([fines[i] for i in sources.tolist()]) > FINES_LIMIT_PCT) & (quantity in ("soil", "fc_pct"))
    allowed &= (away <= NEAR_M) | ~(clay & slices.suspect[sources])
    if quantity == "soil":
        # Clay seen in sand may be a seam, or a smear on the rod, and counts only at its own level.
        level = (slices.top_m[sources] <= middle_m[:, np.newaxis]) & (
            middle_m[:, np.newaxis] <= slices.bottom_m[sources]
        )
        allowed &= level | ~(clay & slices.in_coarse[sources])
        allowed &= ~(clay & (told[sources] < Told.SEEN) & (desk.grade == Grade.VERY_HIGH))
    better_first = away + 1000 * (Told.SEEN - told[sources])
    best = np.where(allowed, better_first, np.inf).argmin(axis=1)
    return sources[best], np.where(allowed, away, np.inf)[np.arange(len(best)), best]


def lend(
    logs: Sequence[Log], logged: Sequence[Logged], strata: Sequence[Stratum], drops_m: Sequence[float], desk: Desk
) -> Lent:
    """The logs with all that holds at each of them."""
    member, whole = _strata.membership(strata, logs), concatenate([each.profile for each in logged])
    point, stratum = np.repeat(np.arange(len(logs)), [len(each) for each in member]), np.concatenate(member)
    firsts, drop_m = np.searchsorted(point, np.arange(len(logs))).tolist(), floats(drops_m)[point]
    coarse = np.array([*(each.soil.kind in ("sand", "gravel") for each in strata), False])
    in_boring = np.array([log.sounding.kind == "boring" for log in logs])[point]
    named = np.array([*(not each.soil.by_torque for each in strata), False])
    suspect = (coarse & named)[stratum] | (whole.bottom_m <= TOPSOIL_M + 1e-6)
    slices = _Slices(point, whole.top_m + drop_m, whole.bottom_m + drop_m, stratum, in_boring, coarse[stratum], suspect)
    own, names = list(map(_facts, logs, logged, member)), [log.sounding.name for log in logs]

    taken: dict[str, dict[int, tuple[int | None, _Fact]]] = {}
    sand_seen_m, by_ear = np.full(len(point), np.inf), np.zeros(len(point), bool)
    for quantity in ("soil", *_RESULTS):
        facts = {first + i: fact for first, each in zip(firsts, own, strict=True) for i, fact in each[quantity].items()}
        source, away_m = _sources(slices, facts, quantity, names, desk)
        found = taken[quantity] = {
            i: (int(point[source[i]]), facts[source[i]]) for i in np.flatnonzero(np.isfinite(away_m)).tolist()
        }
        if quantity == "soil":
            for i in np.flatnonzero(whole.has(Trait.CLAY_LIKE) & desk.upland).tolist():
                if i not in found and facts[i].told == Told.BY_TORQUE:
                    found[i] = None, _Fact("clay", Told.BY_TORQUE, 0.0, 0.0)
            for i, fact in (facts | {i: fact for i, (_source, fact) in found.items()}).items():
                by_ear[i] = fact.told == Told.BY_EAR
                if fact.told == Told.SEEN and classify(fact.value).group == "sand":
                    sand_seen_m[i] = away_m[i] if i in found else 0.0
        elif quantity == "fc_pct":  # a sample of fine soil does not clear sand that was seen nearer
            for i in [
                i for i, (_source, f) in found.items() if f.value > FINES_LIMIT_PCT and sand_seen_m[i] < away_m[i]
            ]:
                del found[i]

    lent = [
        _with(log, list(_entries(log, first, taken)), logged[k].names)
        for k, (log, first) in enumerate(zip(logs, firsts, strict=True))
    ]
    return Lent(lent, _loans(taken, slices), np.split(by_ear, firsts[1:]))


def _entries(log: Log, first: int, taken: dict[str, dict[int, tuple[int | None, _Fact]]]) -> Iterator[Entry]:
    tops, bottoms = log.profile.top_m.tolist(), log.profile.bottom_m.tolist()
    for quantity, entry in (("soil", SoilSeen), ("fc_pct", LabFines)):
        values = [
            taken[quantity][first + i][1].value if first + i in taken[quantity] else None for i in range(len(tops))
        ]
        for value, run in groupby(range(len(tops)), values.__getitem__):
            if value is not None:
                rows = list(run)
                yield entry(tops[rows[0]], bottoms[rows[-1]], value)
    for i in range(len(tops)):
        if results := {name: taken[name][first + i][1].value for name in _RESULTS[1:] if first + i in taken[name]}:
            yield LabTest(tops[i], bottoms[i], **results)


def _with(log: Log, entries: list[Entry], names: list[str]) -> Log:
    """A soil keyed at the rig holds until the next. Those are written out first, so that no lent one does so."""
    if not entries:
        return log
    sounding, carried = log.sounding, log.profile.has(Flag.SOIL_CARRIED)
    spans = zip(log.profile.top_m.tolist(), log.profile.bottom_m.tolist(), names, carried.tolist(), strict=True)
    keyed = [SoilSeen(top, bottom, name) for top, bottom, name, held in spans if held]
    lent = replace(
        sounding,
        controller_id=None,
        soils_seen=(*keyed, *sounding.soils_seen, *(each for each in entries if isinstance(each, SoilSeen))),
        lab_fines=(*sounding.lab_fines, *(each for each in entries if isinstance(each, LabFines))),
        lab_tests=(*sounding.lab_tests, *(each for each in entries if isinstance(each, LabTest))),
    )
    profile = slicing.build([lent], log.method)[0][0]
    return log._replace(profile=replace(profile, flags=profile.flags | carried * Flag.SOIL_CARRIED.value), lent=lent)


def _loans(taken: dict[str, dict[int, tuple[int | None, _Fact]]], slices: _Slices) -> list[Loan]:
    """One for each value that a point gave to a stratum."""
    found: dict[tuple[Any, ...], Loan] = {}
    for quantity, each in taken.items():
        for i, (source, fact) in each.items():
            key = (int(slices.stratum[i]), quantity, fact.value, fact.told, source)
            loan = found.get(key) or Loan(*key, fact.top_m, fact.bottom_m, ())
            found[key] = loan._replace(
                top_m=min(loan.top_m, fact.top_m),
                bottom_m=max(loan.bottom_m, fact.bottom_m),
                points=tuple(sorted({*loan.points, int(slices.point[i])})),
            )
    return sorted(found.values(), key=lambda loan: (loan.stratum, loan.top_m, loan.quantity))


def by_ear_alone(log: Log) -> Bools:
    """:attr:`Lent.by_ear`, in a lot with nothing to lend."""
    return log.profile.has(Flag.FC_ASSUMED) & (log.sounding.kind == "sws")
