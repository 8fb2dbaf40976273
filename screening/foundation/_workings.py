"""The figures of a trial taken apart, so that each can be repeated by hand."""

from typing import NamedTuple

import numpy as np

from estimators.arrays import Floats, take
from estimators.foundation import settlement
from estimators.foundation.settlement import Compression
from estimators.foundation.subsoil import CELL_M
from screening.foundation import _settling
from screening.foundation._choice import Choice
from screening.foundation._trial import Trial


class Carried(NamedTuple):
    """By one member, at each point; the last two for each cell too."""

    tip_kpa: Floats
    friction_kn_m: Floats
    drag_kn_m: Floats
    ground_kn: Floats
    member_kn: Floats
    cell_tip_kpa: Floats
    cell_friction_kn_m: Floats


def carried(choice: Choice, trial: Trial) -> Carried:
    supports, at = choice._supports[trial.protecting], (np.arange(len(trial.edges)), np.array(trial.edges))
    candidate, ground = (
        next(each for each in supports.candidates[trial.kind] if each.size == trial.size),
        supports._carrying,
    )
    cell_kpa, shaft = ground._resistance(candidate.tip.formula)
    counted = np.diff(shaft, axis=-1).clip(0) * (np.arange(cell_kpa.shape[-1]) < at[1][:, np.newaxis])
    counted *= ~np.logical_or.accumulate(
        (ground.slips & (np.arange(cell_kpa.shape[-1]) < at[1][:, np.newaxis]))[:, ::-1], axis=-1
    )[:, ::-1]
    whole = (
        ground.tip_kpa(candidate.tip),
        shaft,
        ground.drag_kn_m,
        ground.ground_kn(candidate.tip),
        ground.member_kn(candidate.shaft),
    )
    return Carried._make([*(each[at] for each in whole), cell_kpa, counted])


class Settled(NamedTuple):
    """At one point, for each cell."""

    plane_m: float
    added_kpa: Floats
    elastic_kpa_m: Floats
    thickness_m: Floats
    parts: Compression


def settled(choice: Choice, trial: Trial, point: int) -> Settled:
    house, cells = choice.house, take(choice.bed.cells, slice(point, point + 1))
    count, footing_m, tips = cells.n.shape[-1], house.footing.depth_m, choice._supports[False].tips
    plan, base_m = house.plan_as("strip" if trial.kind == "strips" else "raft"), np.fmax(trial.base_m, footing_m)
    loadings = [_settling._on_footing(plan, house.load_kn, footing_m, float(base_m), count)]
    if trial.edges:
        plane = tips.planes[point, trial.edges[point]]
        loadings = [take(_settling._on_planes(plan, house.load_kn, count), slice(plane, plane + 1)), *loadings]
        del loadings[1 : 1 + bool(tips.on_firm[point, trial.edges[point]])]
    loading = min(loadings, key=lambda each: float(_settling._totals_m(cells, each)[0][0]))
    parts = Compression._make(each[0] for each in settlement.compression(cells, loading))
    return Settled(
        float(loading.plane_m[0]), loading.added_kpa[0], loading.elastic_kpa_m[0], loading.thickness_m[0], parts
    )


def under_base(choice: Choice, trial: Trial, zone_m: float) -> Floats:
    """For each point and cell, the thickness that counts in the mean under a footing."""
    edges = choice.bed.cells.edges_m
    return (np.minimum(edges[1:], trial.base_m + zone_m) - np.maximum(edges[:-1], trial.base_m)).clip(
        0, CELL_M
    ) * choice.bed.cells.known
