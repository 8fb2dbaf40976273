"""The ground that a house must not stand over, whatever a mean of its bearing says."""

from collections.abc import Iterator

import numpy as np

from estimators.arrays import Bools, Floats, per_profile
from estimators.foundation import bearing, subsoil
from estimators.foundation.settlement import BELOW_FOOTING_M
from estimators.foundation.subsoil import CELL_M
from screening.foundation._bed import LOOSE_NSW
from screening.foundation._trial import Check, Job

SINKING = ((5.0, 0.5, 0.5), (2.0, 0.75, 0.5), (5.0, 0.75, 1.0), (2.0, 1.0, 1.0))
"""Within so many metres under the footing, ground that sinks under this many kN is too much from this thickness.

The depths and the outer loads are those at which Notification 1113 asks for a check [public]; the rest is ours.
"""
LOOSE_M = 1.0
"""Loose new fill is too much from this thickness. [ours]"""
PRESSING_KPA = 18.0
"""About a metre of new fill: ground that sinks goes on settling under it. [ours]"""
UNEVEN_FILL_M = 2.0
"""New fill that differs by this between points settles unevenly, however firm it is. [ours]"""
UNEVEN_RATIO, AMPLE_KPA = 2.0, 50.0
"""Points differ much where one bears this many times another, unless even that one bears this. [ours]"""


def _under(job: Job, name: str, where: Bools, thickness_m: float, source: str = "ours", limit: float = np.nan) -> Check:
    """Fails where the chosen cells add up to ``thickness_m`` at any point. ``limit`` is reported in its place."""
    if not np.count_nonzero(where):
        return Check(name, True, 0.0, limit, int(job.by_name[0]), source)
    counts = where.sum(axis=-1)
    point = job.greatest(counts)
    check = Check(name, bool(counts[point] * CELL_M < thickness_m), float(counts[point]) * CELL_M, limit, point, source)
    if check.passes:
        return check
    cells, rise_m = np.flatnonzero(where[point]), float(job.bed.rise_m[point])
    return check._replace(top_m=max(cells[0] * CELL_M - rise_m, 0), bottom_m=max((cells[-1] + 1) * CELL_M - rise_m, 0))


def loose_new_fill(job: Job) -> Bools:
    cells = job.bed.cells
    return (cells.edges_m[1:] - CELL_M / 2 < per_profile(cells.new_fill_m)) & (cells.nsw < LOOSE_NSW) & job.bed.stays


def pressed(job: Job, by_kpa: float) -> Bools:
    """Ground that sinks, and that so much new fill has loaded beyond its yield stress."""
    cells = job.bed.cells
    return (cells.yield_kpa < cells.sigma_eff_kpa) & job.bed.sinks() & (cells.fill_kpa >= by_kpa)


def checks(job: Job, base_m: float) -> Iterator[Check]:
    """Of the ground under ``base_m``, which is the footing or the bottom of what is mixed."""
    bed, footing_m = job.bed, job.house.footing.depth_m
    zone = bed.between(base_m, footing_m + BELOW_FOOTING_M)
    yield _under(job, "unsound", bed.cells.unsound & bed.between(0, footing_m + BELOW_FOOTING_M), CELL_M)
    yield _under(job, "peat", bed.cells.organic & zone, CELL_M)
    yield _under(job, "gap", ~bed.cells.tested & zone, 2 * CELL_M)
    yield _under(job, "loose_fill", loose_new_fill(job) & zone, LOOSE_M if base_m <= footing_m else 2 * CELL_M)
    yield _under(
        job, "pressed", pressed(job, PRESSING_KPA) & bed.between(base_m, float(bed.cells.reached_m.max())), LOOSE_M
    )
    for depth_m, load_kn, thickness_m in SINKING:
        yield _under(
            job, "sinking", bed.sinks(load_kn) & zone & bed.between(0, base_m + depth_m), thickness_m, limit=load_kn
        )


def any_sinking(job: Job, base_m: float) -> Check:
    """Half a metre that sinks within the 2 m under a base, or under half the load from there to 5 m."""
    near, far = (job.bed.between(base_m, base_m + depth_m) for depth_m in (bearing.ZONE_M, BELOW_FOOTING_M))
    return _under(job, "sinking", (job.bed.sinks() & near) | (job.bed.sinks(0.5) & far), 2 * CELL_M, "public", 1.0)


def weakest_kpa(job: Job, base_m: float) -> Floats:
    """The qa of the weakest half metre that stays, in the 2 m under a base."""
    cells, zone = job.bed.cells, job.bed.between(base_m, base_m + bearing.ZONE_M) & job.bed.stays
    each = np.where(zone, bearing.aij_kpa(cells.wsw_kn, cells.nsw), np.inf)
    return ((each[:, 1:] + each[:, :-1]) / 2).min(axis=-1).round(6)


def uneven_fill(job: Job, base_m: float) -> Check:
    fills_m = np.maximum(job.bed.cells.new_fill_m, base_m * (base_m > job.house.footing.depth_m))
    least_m = min(fills_m[np.array(job.logged) | (job.bed.cells.fill_m > 0)], default=fills_m.max())
    return Check(
        "uneven_fill",
        bool(fills_m.max() - least_m < UNEVEN_FILL_M - 1e-6),
        float(least_m),
        float(fills_m.max()),
        job.greatest(fills_m),
    )


def uneven_bearing(job: Job, qa_kpa: Floats) -> Check:
    least, most = float(qa_kpa.min()), float(qa_kpa.max())
    return Check(
        "uneven_bearing", least >= AMPLE_KPA or most < UNEVEN_RATIO * least, least, most, job.greatest(-qa_kpa)
    )


def must_pass_m(job: Job) -> Floats:
    """At each point, the bottom of the ground that reinforcement is to pass through."""
    bed = job.bed
    zone = bed.between(0, job.house.footing.depth_m + BELOW_FOOTING_M)
    weak = (bed.sinks(0.75) | bed.cells.organic) & zone
    return np.maximum(subsoil.deepest_m(weak | bed.cells.unsound | loose_new_fill(job)), 0)
