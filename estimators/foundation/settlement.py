"""Settlement of a flexible footing, and the consolidation check."""

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, floats
from estimators.foundation import elastic
from estimators.foundation.elastic import Layers
from estimators.foundation.footprint import Footprint


def consolidates(qu_kpa: ArrayLike, sigma_eff_kpa: ArrayLike, added_kpa: ArrayLike) -> Bools:
    """Whether max(1.5·qu, γ′·z) < σ′ + Δσ, where γ′·z is σ′. False where qu is NaN. [source]"""
    return np.maximum(1.5 * floats(qu_kpa), sigma_eff_kpa) < floats(sigma_eff_kpa) + floats(added_kpa)


def modulus_kpa(n: ArrayLike, qu_kpa: ArrayLike) -> Floats:
    """E = 100·qu in clay, and 1400·N where qu is NaN. [source]"""
    return np.where(np.isnan(qu_kpa), 1400 * floats(n), 100 * floats(qu_kpa))


def compressibility(qu_kpa: ArrayLike) -> Floats:
    """mv = 1/(40·qu), per kPa. [source]"""
    return 1 / (40 * floats(qu_kpa))


def consolidation_modulus_kpa(qu_kpa: ArrayLike) -> Floats:
    """Ec = (2/3)/mv. [source]"""
    return 2 / 3 / compressibility(qu_kpa)


def added_stress_kpa(plan: Footprint, load_kn: float, below_m: ArrayLike) -> Floats:
    """Δσ at each depth below the footing (rows), under each of the plan's probes (columns)."""
    cells, probes = plan.cells(), plan.probes()
    shares = [
        elastic.cell_stress(probes, z, cells.xs, cells.ys)[:, cells.touching].sum(axis=1) for z in floats(below_m)
    ]
    return load_kn / cells.areas_m2.sum() * floats(shares).reshape(-1, len(probes))


def elastic_m(plan: Footprint, load_kn: float, ground: Layers) -> Floats:
    """How much each layer shortens (rows), under each probe (columns). ``ground`` begins at the footing."""
    cells, probes = plan.cells(), plan.probes()

    def uniform(z: float) -> Floats:
        return elastic.cell_settlement(probes, z, cells.xs, cells.ys, ground.poisson)[:, cells.touching].sum(axis=1)

    return load_kn / cells.areas_m2.sum() * ground.compression_m(uniform)


def load_plane_m(head_m: float, tip_m: float) -> float:
    """The depth of the equivalent load plane: a third of the piles' length above their tips. [source]"""
    return tip_m - (tip_m - head_m) / 3
