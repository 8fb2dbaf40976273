"""Release 1.1's table of every kind at every point, read from the lot's choice."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from daq.assessment.analysis import Result
from estimators.arrays import Bools, Floats, Ints
from estimators.foundation import subsoil
from estimators.foundation.members import Member
from estimators.foundation.settlement import BELOW_FOOTING_M
from estimators.foundation.subsoil import Subsoil
from screening import points
from screening.foundation import _choice, _footings, _settling, _sizes, _trial, _weak_ground
from screening.foundation._choice import Choice
from screening.foundation._sizes import Candidate
from screening.site.house import House, Reinforcement

SHALLOW, DEEP = _trial.SHALLOW, _trial.DEEP
MIXED_M, MIXING_LIMIT_M, CRUST_M = _footings.MIXED_M, _footings.MIXING_LIMIT_M, _choice.CRUST_M
COLUMN_LIMIT_M, COLUMN_SLENDERNESS = _sizes.COLUMN_LIMIT_M, _sizes.COLUMN_SLENDERNESS
PIPE_SLENDERNESS, PILE_SLENDERNESS = _sizes.PIPE_SLENDERNESS, _sizes.PILE_SLENDERNESS
NEGLIGIBLE_PL, tolerable = points.NEGLIGIBLE_PL, _choice.tolerable


class Stage(IntEnum):
    """The first test that a tip fails."""

    REACH = 0
    DEPTH = 1
    MEMBER = 2
    CAPACITY = 3
    UNDER_TIPS = 4
    SETTLEMENT = 5
    PASSES = 6


def _candidates(house: House) -> list[Candidate]:
    """The plain member of each kind, in the house's own size or the default."""
    fixed = house.model_copy(update={"reinforcement": Reinforcement(**house.reinforcement.model_dump())})
    return [_sizes.candidates(fixed, kind)[0] for kind in DEEP]


def members_of(house: House) -> list[Member]:
    """In the order of :data:`DEEP`, each with the load of its square at the closest spacing."""
    return [each.shaft._replace(load_kn=house.pressure_kpa * min(each.spacings_m) ** 2) for each in _candidates(house)]


@dataclass(frozen=True, eq=False)
class Tried:
    """One row for each point. The first four have a column for each of :data:`SHALLOW`; ``stage`` and ``allowable_kn``
    have one for each of :data:`DEEP`; and they and all that follow have one for each depth of tip.
    """

    qa_kpa: Floats
    weakest_kpa: Floats
    settlement_m: Floats
    highest_m: Floats
    gapped: Bools
    sinking_m: Floats
    new_fill_m: Floats
    must_pass_m: Floats
    stage: Ints
    allowable_kn: Floats
    under_tips_kpa: Floats
    has_room: Bools
    deep_settlement_m: Floats
    deep_highest_m: Floats


def _tried(choice: Choice, protecting: bool) -> Tried:
    job, supports, cells = choice.job, choice._supports[protecting], choice.bed.cells
    footing_m = job.house.footing.depth_m
    bases_m, plans = (
        (footing_m, footing_m, footing_m + MIXED_M),
        ("strip" if job.house.strips_fit else "raft", "raft", "raft"),
    )
    settles_m = np.array([_settling.on_footing(job, *each) for each in zip(plans, bases_m, strict=True)])
    allowable_kn = supports.allowable_kn(list(_candidates(job.house))).swapaxes(0, 1)
    carries = allowable_kn >= np.array([[member.load_kn] for member in members_of(job.house)])
    settles = supports.tips.settles_m[0] <= job.house.limits.settlement_mm / 1000
    stage = np.where(carries, np.where(settles[:, np.newaxis], Stage.PASSES, Stage.SETTLEMENT), Stage.CAPACITY)
    return Tried(
        qa_kpa=np.column_stack([_footings.design_qa_kpa(job, each) for each in bases_m]),
        weakest_kpa=np.column_stack([_weak_ground.weakest_kpa(job, each) for each in bases_m]),
        settlement_m=settles_m[:, 0].T,
        highest_m=settles_m[:, 1].T,
        gapped=np.asarray((~cells.tested & choice.bed.between(footing_m, footing_m + BELOW_FOOTING_M)).any(axis=-1)),
        sinking_m=subsoil.sinking_m(cells, footing_m),
        new_fill_m=cells.new_fill_m,
        must_pass_m=supports.must_pass_m,
        stage=np.where(supports.allowed(True)[:, np.newaxis], stage, Stage.REACH),
        allowable_kn=allowable_kn,
        under_tips_kpa=subsoil.allowable_kpa(cells, supports.tips.depths_m),
        has_room=supports.allowed(True),
        deep_settlement_m=supports.tips.settles_m[0],
        deep_highest_m=supports.tips.settles_m[1],
    )


class Batch(NamedTuple):
    house: House
    members: list[Member]
    measured: Tried
    worst: Tried
    ground: Subsoil
    organic_m: list[float]
    unsound_m: list[float]
    any_untested: list[bool]


def of_choice(choice: Choice) -> Batch:
    cells = choice.bed.cells
    return Batch(
        choice.house,
        members_of(choice.house),
        _tried(choice, any(each.measured.level for each in choice.reading.points)),
        _tried(choice, choice.at_risk),
        cells,
        subsoil.deepest_m(cells.organic).tolist(),
        subsoil.deepest_m(cells.unsound).tolist(),
        np.asarray((~cells.tested).any(axis=-1)).tolist(),
    )


def try_all(results: Sequence[Result], house: House) -> Batch:
    """For the points of one lot: at least one."""
    return of_choice(_choice.of_results(results, house))


def shallowest_tips_m(tried: Tried) -> Floats:
    """For each point and each of :data:`DEEP`; NaN where no tip passes."""
    passes = tried.stage == Stage.PASSES.value
    return np.where(passes.any(axis=-1), passes.argmax(axis=-1) * subsoil.CELL_M, np.nan)
