"""Where the tip of a column, a pipe or a pile may stand at each point, and how the house would then settle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.arrays import Bools, Floats, Ints, per_profile
from estimators.foundation import members
from estimators.foundation.settlement import BELOW_FOOTING_M, BELOW_TIPS_M
from estimators.foundation.subsoil import CELL_M
from screening.foundation import _settling
from screening.foundation._trial import Job

FIRM_N = 4.0
"""Firm ground has this mean N in the half metre over a tip and in the metre under it, and is out of the mud. [ours]"""
SHORTEST_M, EMBEDDED_M = 2.0, 0.5
"""The least length, and how far a tip goes into its ground, unless it meets refusal first. [ours]"""


@dataclass(frozen=True, eq=False)
class Tips:
    """Arrays have a row for each point, and a column for each edge of the grid down to which the ground is known."""

    job: Job

    @cached_property
    def depths_m(self) -> Floats:
        cells = self.job.bed.cells
        return cells.edges_m[: int(cells.reached_m.max() / CELL_M + 1e-6) + 1]

    @cached_property
    def on_refusal(self) -> Bools:
        return np.abs(self.depths_m - per_profile(self.job.bed.refusal_m)) < 1e-6

    def under(self, must_pass_m: Floats) -> Bools:
        """Long enough, under what must be passed, and in ground that was sounded."""
        bed, depths_m = self.job.bed, self.depths_m
        least_m = np.maximum(must_pass_m + EMBEDDED_M, self.job.house.footing.depth_m + SHORTEST_M)
        most_m = np.fmax(bed.cells.reached_m - EMBEDDED_M, bed.refusal_m)
        within = (depths_m >= per_profile(least_m) - 1e-6) & (depths_m <= per_profile(most_m) + 1e-6)
        return within | (self.on_refusal & (depths_m >= per_profile(must_pass_m) - CELL_M - 1e-6))

    def _sums(self, values: np.ndarray, *spans_m: tuple[float, float]) -> list[Floats]:
        """For each span, the sum of the cells from so far above each edge to so far below it."""
        edges, last = np.arange(len(self.depths_m)), values.shape[-1]
        total = np.zeros((len(values), last + 1))
        np.cumsum(values, axis=-1, out=total[:, 1:])
        return [
            total[:, np.minimum(edges + round(below_m / CELL_M), last)]
            - total[:, np.maximum(edges - round(above_m / CELL_M), 0)]
            for above_m, below_m in spans_m
        ]

    @cached_property
    def _mud(self) -> Bools:
        return self.job.bed.sinks() | self.job.bed.cells.organic

    @cached_property
    def out_of_mud(self) -> Bools:
        """Nothing sinks within half a metre of the tip, and at most one cell in the 2 m under it."""
        around, below = self._sums(self._mud, (EMBEDDED_M, EMBEDDED_M), (0, BELOW_TIPS_M))
        return ((around == 0) & (below <= 1)) | self.on_refusal

    @cached_property
    def on_firm(self) -> Bools:
        above, below = self._sums(self.job.bed.cells.n * CELL_M, (EMBEDDED_M, 0), (0, 1.0))
        return (self.out_of_mud & (above >= FIRM_N * EMBEDDED_M - 1e-6) & (below >= FIRM_N - 1e-6)) | self.on_refusal

    @cached_property
    def on_friction(self) -> Bools:
        """Any tip on firm ground, and any other that is 5 m under the footing."""
        return self.on_firm | (self.depths_m >= self.job.house.footing.depth_m + BELOW_FOOTING_M - 1e-6)

    @cached_property
    def planes(self) -> Ints:
        """The edge on which the house is taken to stand: a third of the length above its tips [source], but never in
        the mud that tips on firm ground have passed [ours].
        """
        edges = np.arange(len(self.depths_m))
        planes = members.load_planes(self.job.bed.cells, self.job.house.footing.depth_m)[:, edges]
        passed = np.maximum.accumulate(self._mud[:, edges - 1] * edges, axis=-1)
        return np.where(self.on_refusal, edges, np.maximum(planes, passed * self.on_firm))

    @cached_property
    def settles_m(self) -> tuple[Floats, Floats]:
        """As expected, and at the top of the range. On friction the raft bears too, and the house settles no more than
        on the raft alone [ours].
        """
        planes, footing_m = self.planes, self.job.house.footing.depth_m
        points = np.arange(len(planes))[:, np.newaxis]
        both = zip(
            _settling.on_planes(self.job, len(self.depths_m)),
            _settling.on_footing(self.job, "raft", footing_m),
            strict=True,
        )
        expected, highest = (
            np.minimum(on_plane[points, planes], np.where(self.on_firm, np.inf, per_profile(on_raft)))
            for on_plane, on_raft in both
        )
        return expected, highest
