"""Strips, a raft, and a raft on shallow mixing."""

import math
from collections.abc import Iterator

import numpy as np

from estimators.arrays import Floats, floats, per_profile
from estimators.foundation import bearing, subsoil
from estimators.foundation.subsoil import CELL_M
from screening.foundation import _settling, _weak_ground
from screening.foundation._trial import Check, Job, Trial, tried

LEAST_QA_KPA = {"strips": 30.0, "raft": 20.0, "shallow_mixing": 20.0}
"""Notification 1347. [public]"""
MIXED_M, MIXING_LIMIT_M = 2.0, 3.0
"""Mixing treats up to 2 m, and reaches 3 m down. [source]"""
THINNEST_MIXED_M = 1.0
REPLACEABLE_M = 1.0
"""Peat no thicker can be dug out, so cement is still tried. [ours]"""


def design_qa_kpa(job: Job, base_m: float) -> Floats:
    """At each point: the lower of the two formulas, with no credit for a single stone."""
    return subsoil.allowable_kpa(job.bed.cells, floats([base_m]))[:, 0]


def cement_sets(job: Job, to_m: Floats | float) -> Check:
    """Cement is not trusted in thick peat."""
    cells = job.bed.cells
    mixed = cells.organic & (cells.edges_m[:-1] < per_profile(to_m))
    return job.at_most("cement", mixed.sum(axis=-1) * CELL_M, REPLACEABLE_M)


def _stands(job: Job, kind: str, base_m: float, first: Iterator[Check]) -> Trial:
    """The checks that all three share, after a kind's own."""
    house = job.house
    if (trial := tried(kind, first, base_m=base_m)).failure:
        return trial
    needed_kpa = max(LEAST_QA_KPA[kind], house.strip_pressure_kpa if kind == "strips" else house.pressure_kpa)
    qa_kpa = design_qa_kpa(job, base_m)
    settles_m, highest_m = _settling.on_footing(job, "strip" if kind == "strips" else "raft", base_m)

    def checks() -> Iterator[Check]:
        yield from trial.checks
        yield job.at_least("bearing", qa_kpa, needed_kpa, "public")
        yield job.at_least("soft_layer", _weak_ground.weakest_kpa(job, base_m), house.pressure_kpa)
        yield _weak_ground.uneven_fill(job, base_m)
        yield _weak_ground.uneven_bearing(job, qa_kpa)
        yield job.settlement(settles_m)
        yield job.tilt(settles_m)

    figures = {"settlements_m": settles_m.tolist(), "highest_m": float(highest_m.max())}
    return tried(kind, checks(), qa_kpa=float(qa_kpa.min()), base_m=base_m, **figures)


def strips(job: Job) -> Trial:
    """Narrow footings forgive little: they need 2 m of settled ground that was measured, and none of it sinking."""
    bed, footing_m = job.bed, job.house.footing.depth_m

    def checks() -> Iterator[Check]:
        yield Check("plan", job.house.strips_fit)
        yield from _weak_ground.checks(job, footing_m)
        yield _weak_ground.any_sinking(job, footing_m)
        yield job.at_most(
            "topsoil", np.maximum(bed.stripped_m, subsoil.deepest_m(bed.topsoil & bed.between(0, 2))), footing_m
        )
        yield job.at_most("new_fill", bed.cells.new_fill_m, footing_m + CELL_M)
        yield job.at_least(
            "measured", np.where(bed.cells.firm[:, -1], np.inf, bed.cells.reached_m), footing_m + bearing.ZONE_M
        )

    return _stands(job, "strips", footing_m, checks())


def raft(job: Job) -> Trial:
    return _stands(job, "raft", job.house.footing.depth_m, _weak_ground.checks(job, job.house.footing.depth_m))


def shallow_mixing(job: Job, to_m: float = 0.0) -> Trial:
    """It goes to the bottom of the ground that sinks or is loose, and at least ``to_m``; and must end on ground that
    does not sink. If that is not enough, it is tried at its thickest.
    """
    bed, footing_m = job.bed, job.house.footing.depth_m
    deepest_m = max(footing_m + MIXED_M, to_m)
    weak = (bed.sinks() | bed.cells.organic | _weak_ground.loose_new_fill(job)) & bed.between(0, deepest_m)
    least_m = max(float(subsoil.deepest_m(weak).max()), footing_m + THINNEST_MIXED_M, to_m)

    for base_m in dict.fromkeys((min(math.ceil(least_m / CELL_M - 1e-6) * CELL_M, deepest_m), deepest_m)):
        if not (trial := _mixed(job, base_m)).failure:
            break
    return trial


def mixed_to(job: Job, base_m: float) -> Trial:
    """To a depth that is given, which may be more than mixing reaches."""
    trial = _mixed(job, base_m)
    if base_m > MIXING_LIMIT_M + 1e-6:
        rise_m = float(job.bed.rise_m.max())
        return trial._replace(checks=[Check("beyond_reach", False, base_m - rise_m, MIXING_LIMIT_M - rise_m)])
    return trial


def _mixed(job: Job, base_m: float) -> Trial:
    def checks() -> Iterator[Check]:
        yield from _weak_ground.checks(job, base_m)
        yield _weak_ground.any_sinking(job, base_m)
        yield cement_sets(job, base_m)

    tips_m = job.sounded(np.full(len(job.bed.rise_m), base_m))
    return _stands(job, "shallow_mixing", base_m, checks())._replace(tips_m=tips_m)
