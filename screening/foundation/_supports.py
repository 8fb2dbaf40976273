"""Columns, pipes and piles: the lightest size and grid that carry the house, with a tip at every point."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, floats
from estimators.foundation import members, subsoil
from estimators.foundation.subsoil import CELL_M
from screening.foundation import _footings, _sizes, _weak_ground
from screening.foundation._sizes import Candidate
from screening.foundation._tips import EMBEDDED_M, SHORTEST_M, Tips
from screening.foundation._trial import Check, Job, Trial, tried


class _Design(NamedTuple):
    material_m3: float
    candidate: Candidate
    grid: tuple[int, int]
    allowable_kn: Floats
    passes: Bools


@dataclass(frozen=True, eq=False)
class Supports:
    """If ``protecting``, the tips must also be under all ground that may liquefy, and no friction counts above it."""

    job: Job
    tips: Tips
    candidates: dict[str, list[Candidate]]
    protecting: bool = False
    _allowable: dict[str, Floats] = field(default_factory=dict)
    _trials: dict[tuple[str, bool], Trial] = field(default_factory=dict)

    @cached_property
    def must_pass_m(self) -> Floats:
        weak_m = _weak_ground.must_pass_m(self.job)
        return np.maximum(weak_m, subsoil.deepest_m(self.job.bed.liquefies)) if self.protecting else weak_m

    @cached_property
    def _under(self) -> Bools:
        return self.tips.under(self.must_pass_m)

    def allowed(self, friction: bool) -> Bools:
        """Where a tip of any length may stand."""
        return self._under & (self.tips.on_friction if friction else self.tips.on_firm)

    @cached_property
    def _cells(self) -> subsoil.Subsoil:
        bed = self.job.bed
        return (
            replace(bed.cells, unsafe=bed.liquefies, firm=bed.cells.firm & ~bed.liquefies)
            if self.protecting
            else bed.cells
        )

    @cached_property
    def _carrying(self) -> members._Carrying:
        return members._Carrying(self._cells, self.job.house.footing.depth_m, self.job.bed.refusal_m)

    def allowable_kn(self, candidates: list[Candidate]) -> Floats:
        """For each size, the lower of what the ground and the member allow; 0 beyond its reach."""
        own = {shaft: self._carrying.member_kn(shaft) for shaft in {each.shaft for each in candidates}}
        found = floats([np.minimum(self._carrying.ground_kn(each.tip), own[each.shaft]) for each in candidates])
        reach_m = floats([[[self.job.house.footing.depth_m + each.shaft.longest_m]] for each in candidates])
        return found[..., : len(self.tips.depths_m)] * (self.tips.depths_m <= reach_m + 1e-6)

    def _allowable_kn(self, kind: str) -> Floats:
        if kind not in self._allowable:
            self._allowable[kind] = self.allowable_kn(self.candidates[kind])
        return self._allowable[kind]

    def trial(self, kind: str, friction: bool = False) -> Trial:
        """With every tip on firm ground; or with ``friction``, out of the mud if it can be, and else wherever."""
        if (kind, friction) not in self._trials:
            self._trials[kind, friction] = self._trial(kind, friction)
        return self._trials[kind, friction]

    def _trial(self, kind: str, friction: bool) -> Trial:
        job, house = self.job, self.job.house
        reach_m = house.footing.depth_m + max(each.shaft.longest_m for each in self.candidates[kind])
        allowed = self.allowed(friction) & (self.tips.depths_m <= reach_m + 1e-6)
        if not (reached := allowed.any(axis=-1)).all():
            return Trial(kind, [self._out_of_reach(job.greatest(np.asarray(~reached)), reach_m, friction)])
        if kind == "columns" and not (cement := _footings.cement_sets(job, reach_m)).passes:
            return Trial(kind, [cement])
        if (
            kind == "piles"
            and not (stratum := job.at_least("no_stratum", self._cells.firm.sum(axis=-1) * CELL_M, CELL_M)).passes
        ):
            return Trial(kind, [stratum])
        expected_m = self.tips.settles_m[0]
        if not (settlement := job.settlement(np.where(allowed, expected_m, np.inf).min(axis=-1))).passes:
            return Trial(kind, [settlement])
        allowed &= expected_m <= house.limits.settlement_mm / 1000
        clear = allowed & self.tips.out_of_mud
        designs = self._designs(kind, np.where(clear.any(axis=-1, keepdims=True), clear, allowed))
        if not (designs := designs or self._designs(kind, allowed)):
            return Trial(kind, [self._best_capacity(kind, allowed)])
        trials = (self._checked(kind, each) for each in sorted(designs, key=lambda each: round(each.material_m3, 9)))
        lightest = next(trials)
        return next((each for each in trials if not each.failure), lightest) if lightest.failure else lightest

    def at_depth(self, kind: str, tip_m: float) -> Trial:
        """With every tip that far under its point. Past the ground that is known, it carries what it would there."""
        job, house, depths_m = self.job, self.job.house, self.tips.depths_m
        wanted_m, points = tip_m + job.bed.rise_m, np.arange(len(job.bed.rise_m))
        known_m = np.fmin(job.bed.cells.reached_m, job.bed.refusal_m)
        edges = (np.minimum(wanted_m, known_m) / CELL_M + 1e-6).astype(int).clip(0, len(depths_m) - 1)
        allowed, at = np.arange(len(depths_m)) == edges[:, np.newaxis], (points, edges)
        reach_m = house.footing.depth_m + max(each.shaft.longest_m for each in self.candidates[kind])
        designs = [
            each
            for each in self._designs(kind, allowed)
            if wanted_m.max() <= house.footing.depth_m + each.candidate.shaft.longest_m
        ]
        if not designs:  # the one that comes nearest, on its closest grid
            for candidate, allowable_kn in zip(self.candidates[kind], self._allowable_kn(kind), strict=True):
                across, along = grid = _sizes.grid(house, min(candidate.spacings_m))
                designs.append(
                    _Design(-across * along * allowable_kn[at].min(), candidate, grid, allowable_kn, allowed)
                )
        trial = self._checked(kind, min(designs, key=lambda each: round(each.material_m3, 9)))
        least_m = np.maximum(self.must_pass_m + EMBEDDED_M, house.footing.depth_m + SHORTEST_M)
        short, soft = (job.greatest(~each[at] * least_m) for each in (self._under, self.tips.on_friction))
        past = job.greatest(wanted_m - known_m)
        rise_m = job.bed.rise_m.tolist()
        checks = (
            Check("beyond_reach", bool(wanted_m.max() <= reach_m + 1e-6), tip_m, reach_m - max(rise_m)),
            Check(
                "past_hole",
                bool((wanted_m <= known_m + 2 * CELL_M).all()),
                tip_m,
                self.job.bed.cells.reached_m[past] - rise_m[past],
                past,
            ),
            Check(
                "too_short",
                bool((self._under[at] | (wanted_m >= least_m)).all()),
                tip_m,
                least_m[short] - rise_m[short],
                short,
            ),
            Check("soft_tip", bool(self.tips.on_friction[at].all()), tip_m, point=soft),
            *([_footings.cement_sets(job, wanted_m)] if kind == "columns" else []),
            *trial.checks,
        )
        return trial._replace(checks=tried(kind, checks).checks, tips_m=[tip_m] * len(points))

    def _out_of_reach(self, point: int, reach_m: float, friction: bool) -> Check:
        """Either such ground lies too deep, or the hole shows none."""
        anywhere, rise_m = self.allowed(friction)[point], float(self.job.bed.rise_m[point])
        least_m = float(
            self.tips.depths_m[anywhere.argmax()] if anywhere.any() else self.must_pass_m[point] + EMBEDDED_M
        )
        if least_m > reach_m:
            return Check("reach", False, least_m - rise_m, reach_m - rise_m, point, "source")
        return Check("depth", False, float(self.job.bed.cells.reached_m[point]) - rise_m, point=point)

    def _designs(self, kind: str, allowed: Bools) -> list[_Design]:
        """Each size on each grid that has a tip at every point. The members share the house's weight equally."""
        house, candidates, allowable_kn = self.job.house, self.candidates[kind], self._allowable_kn(kind)
        plans = [
            (i, _sizes.grid(house, spacing_m)) for i, size in enumerate(candidates) for spacing_m in size.spacings_m
        ]
        counts = floats([across * along for _i, (across, along) in plans])
        passes = allowed & (
            allowable_kn[[i for i, _grid in plans]] >= house.load_kn / counts[:, np.newaxis, np.newaxis]
        )
        lengths_m = np.maximum(self.tips.depths_m[passes.argmax(axis=-1)] - house.footing.depth_m, CELL_M).mean(axis=-1)
        each = zip(
            plans, (counts * lengths_m).tolist(), passes, np.ravel(passes.any(axis=-1).all(axis=-1)), strict=True
        )
        return [
            _Design(total_m * candidates[i].section_m2, candidates[i], grid, allowable_kn[i], tips)
            for (i, grid), total_m, tips, everywhere in each
            if everywhere
        ]

    def _best_capacity(self, kind: str, allowed: Bools) -> Check:
        """Of the size that comes nearest, on its closest grid."""
        job, house, found = self.job, self.job.house, []
        most = (self._allowable_kn(kind) * allowed).max(axis=-1)
        for candidate, most_kn in zip(self.candidates[kind], most, strict=True):
            across, along = _sizes.grid(house, min(candidate.spacings_m))
            found.append(
                job.at_least("no_stratum" if kind == "piles" else "capacity", most_kn, house.load_kn / across / along)
            )
        return max(found, key=lambda check: check.value / check.limit)._replace(passes=False)

    def _checked(self, kind: str, design: _Design) -> Trial:
        """Each point takes its shallowest tip. If that tilts, those that settle more go deeper."""
        job, house, (expected_m, highest_m) = self.job, self.job.house, self.tips.settles_m
        points = np.arange(len(design.passes))
        tips: Ints = design.passes.argmax(axis=-1)
        if not job.tilt(expected_m[points, tips]).passes:
            slack_m = 0.99 * house.limits.tilt_per_1000 / 1000 * float(job.spans[-1].min())
            level = design.passes & (expected_m <= expected_m[points, tips].min() + slack_m)
            tips = np.where(
                level.any(axis=-1), level.argmax(axis=-1), np.where(design.passes, expected_m, np.inf).argmin(axis=-1)
            )
        at, count = (points, tips), design.grid[0] * design.grid[1]
        on_friction = not self.tips.on_firm[at].all()
        checks = (
            job.at_least("capacity", design.allowable_kn[at], house.load_kn / count, "unchecked"),
            job.settlement(expected_m[at]),
            job.tilt(expected_m[at], on_friction),
        )
        return tried(
            kind,
            checks,
            qa_kpa=float(design.allowable_kn[at].min()) * count / house.width_m / house.length_m,
            settlements_m=expected_m[at].tolist(),
            highest_m=float(highest_m[at].max()),
            tips_m=job.sounded(self.tips.depths_m[tips]),
            size=design.candidate.size,
            grid=design.grid,
            allowable_kn=design.allowable_kn[at].tolist(),
            on_friction=on_friction,
            edges=tips.tolist(),
            protecting=self.protecting,
        )
