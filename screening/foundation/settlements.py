"""How far a house settles: on its footing alone, and as a piled raft."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from daq.assessment.analysis import Result
from daq.words.i18n import _
from estimators.arrays import Bools, Floats, floats
from estimators.foundation import settlement
from estimators.foundation.elastic import Layers
from estimators.foundation.footprint import middles, subdivided
from estimators.liquefaction import stress
from screening import strata as ground_model
from screening.house import House, Piles
from screening.strata import Stratum

if TYPE_CHECKING:
    from estimators.foundation.raft import Solution

MESH_M = 0.375
STRESS_SHARE = 0.2
BELOW_FOOTING_M, BELOW_TIPS_M, FIRM_M = 5.0, 2.0, 2.0
"""A sounding must reach this far, and to where Δσ is STRESS_SHARE of σ′, unless it ends in firm ground. [ours]"""


class NotAssessable(Exception):
    """The data cannot support a check. The message says why, and what would."""


@dataclass(frozen=True, eq=False)
class Column:
    """The measured ground under the footing, in sublayers of at most 1 m."""

    edges_m: Floats
    strata: list[Stratum]
    sigma_eff_kpa: Floats
    """At each sublayer's middle, and last at the column's foot."""
    qu_kpa: Floats
    """NaN in sand."""
    modulus_kpa: Floats
    ends_firm: bool
    """The sounding ends in 2 m or more of firm ground."""
    more_below: bool
    """The column ends at a gap, with more measured ground under it."""

    def added_kpa(self, house: House, plane_m: float) -> Floats:
        """Δσ at the depths of ``sigma_eff_kpa`` (rows) and the plan's probes, from the house set on ``plane_m``."""
        below = np.append(middles(self.edges_m), self.edges_m[-1]) - plane_m
        return (
            settlement.added_stress_kpa(house.plan, house.load_kn, np.maximum(below, 1e-6)) * (below > 0)[:, np.newaxis]
        )

    def consolidates(self, added_kpa: Floats) -> Bools:
        return settlement.consolidates(self.qu_kpa, self.sigma_eff_kpa[:-1], added_kpa.max(axis=1)[:-1])

    def require(self, depth_m: float, added_kpa: Floats, firm_from_m: float) -> None:
        """Raise unless the column is deep enough.

        Firm ground at its foot will do, once that is past ``firm_from_m``.
        """
        foot = float(self.edges_m[-1])
        if self.ends_firm and foot > firm_from_m:
            return
        if foot < depth_m - 1e-6:
            raise too_short(foot, depth_m)
        if (share := added_kpa[-1].max() / self.sigma_eff_kpa[-1]) > STRESS_SHARE:
            raise NotAssessable(
                _(
                    "At {depth:.2f} m, where the measured ground ends, the house still adds "
                    "{share:.0%} to the stress; sound on to where it adds under 20%.",
                    depth=foot,
                    share=share,
                )
            )

    def layers(self, modulus_kpa: Floats) -> Layers:
        """From the surface.

        The lowest layer is taken to go on below the sounding, with its immediate modulus. [ours]
        """
        return Layers(self.edges_m, np.append(modulus_kpa, self.modulus_kpa[-1]))


def too_short(reached_m: float, needed_m: float) -> NotAssessable:
    """For a check that runs into unmeasured ground at ``reached_m``."""
    return NotAssessable(
        _(
            "This check needs the ground down to {needed:.2f} m, and that just "
            "below {reached:.2f} m was not measured; sound it.",
            reached=reached_m,
            needed=needed_m,
        )
    )


def measured_to_m(strata: Sequence[Stratum], from_m: float) -> float:
    """Where the first unmeasured ground under ``from_m`` begins."""
    holes = [each.top_m for each in strata if each.soil == "unmeasured" and each.bottom_m > from_m + 1e-6]
    return min(holes, default=strata[-1].bottom_m if strata else 0.0)


def column(result: Result, strata: Sequence[Stratum], footing_m: float) -> Column:
    """Raises :class:`NotAssessable` if there is no such ground, or a layer has no stiffness."""
    if (foot := measured_to_m(strata, footing_m)) < footing_m + 0.01:
        raise too_short(foot, footing_m + BELOW_FOOTING_M)
    edges = subdivided(
        floats([footing_m, *(each.top_m for each in strata if footing_m + 1e-3 < each.top_m < foot), foot]), 1.0
    )
    own, z = ground_model.at(strata, middles(edges)), np.append(middles(edges), foot)
    bottoms = floats([0.0, *(each.bottom_m for each in strata)])
    weights = np.nan_to_num([each.unit_weight_kn_m3 for each in strata], nan=result.method.unit_weight_kn_m3)
    sigma = np.interp(z, bottoms, np.append(0, (weights * np.diff(bottoms)).cumsum()))
    qu = floats([each.qu_kpa if each.soil in ("clay", "unknown") else np.nan for each in own])
    estimate = settlement.modulus_kpa([each.n for each in own], qu)
    modulus = np.where(["e_kpa" in each.measured for each in own], [each.e_kpa for each in own], estimate)
    for i in np.flatnonzero((modulus < 10) | (qu < 0.1)):
        raise NotAssessable(
            _(
                "N is 0 at {top:.2f}-{bottom:.2f} m, which gives no stiffness; enter a "
                "measured qu (clay) or E (sand) in the house file.",
                top=own[i].top_m,
                bottom=own[i].bottom_m,
            )
        )
    more_below = any(each.top_m > foot and each.soil != "unmeasured" for each in strata)
    firm_from_m = max((bottom for each, bottom in zip(own, edges[1:], strict=True) if not each.firm), default=footing_m)
    ends_firm = foot - firm_from_m >= FIRM_M - 1e-6 and not more_below
    return Column(
        edges_m=edges,
        strata=own,
        sigma_eff_kpa=stress.effective_kpa(sigma, z, result.water_table_m),
        qu_kpa=qu,
        modulus_kpa=modulus,
        ends_firm=ends_firm,
        more_below=more_below,
    )


@dataclass(frozen=True, eq=False)
class Settlement:
    """Of a flexible footing. Arrays have one value for each sublayer, under the point that settles most."""

    column: Column
    added_kpa: Floats
    consolidates: Bools
    immediate_m: Floats
    """With one more value, for the ground below the sounding."""
    consolidation_m: Floats
    least_m: float

    @property
    def most_m(self) -> float:
        return float(self.immediate_m.sum() + self.consolidation_m.sum())


def of_footing(ground: Column, house: House) -> Settlement:
    """Immediate settlement by Steinbrenner, and consolidation as Σ mv·Δσ·h over the layers that fail the check."""
    depth = house.footing.depth_m
    added = ground.added_kpa(house, depth)
    ground.require(depth + BELOW_FOOTING_M, added, depth)
    fails, layers = ground.consolidates(added), ground.layers(ground.modulus_kpa)
    immediate = settlement.elastic_m(house.plan, house.load_kn, layers._replace(top_m=layers.top_m - depth))
    per_kpa = np.where(fails, settlement.compressibility(ground.qu_kpa) * np.diff(ground.edges_m), 0.0)
    slow = per_kpa[:, np.newaxis] * added[:-1]
    totals = immediate.sum(axis=0) + slow.sum(axis=0)
    most = totals.argmax()
    return Settlement(ground, added[:-1, most], fails, immediate[:, most], slow[:, most], float(totals.min()))


@dataclass(frozen=True, eq=False)
class PiledRaft:
    ground: Layers
    """As analysed, from the footing down: Ec where a layer consolidates, else E."""
    plane_m: float
    plane_most_m: float
    plane_differential_m: float
    solution: "Solution"

    @property
    def differential_m(self) -> float:
        return self.solution.most_m - self.solution.least_m

    @property
    def omega(self) -> tuple[float, float]:
        """Interaction analysis over load plane: of the maximum settlement, and of the differential."""
        return self.solution.most_m / self.plane_most_m, self.differential_m / (self.plane_differential_m or np.nan)


def of_piled_raft(ground: Column, house: House, piles: Piles, size_m: float = MESH_M) -> PiledRaft:
    """Both methods on the same ground. A layer takes Ec if it consolidates under the footing or under the plane."""
    from estimators.foundation import raft

    footing, plane = house.footing, settlement.load_plane_m(house.footing.depth_m, piles.tip_m)
    from_plane = ground.added_kpa(house, plane)
    ground.require(piles.tip_m + BELOW_TIPS_M, from_plane, piles.tip_m + piles.diameter_m - 1e-6)
    fails = ground.consolidates(from_plane) | ground.consolidates(ground.added_kpa(house, footing.depth_m))
    layers = ground.layers(np.where(fails, settlement.consolidation_modulus_kpa(ground.qu_kpa), ground.modulus_kpa))
    by_plane = settlement.elastic_m(house.plan, house.load_kn, layers.below(plane)).sum(axis=0)
    solution = raft.solve(
        house.plan,
        house.load_kn,
        below := layers.below(footing.depth_m),
        raft.PileGroup(house.pile_positions(), piles.diameter_m, piles.tip_m - footing.depth_m, piles.axial_kn),
        thickness_m=footing.thickness_m,
        modulus_kpa=footing.modulus_kpa,
        size_m=size_m * max((house.width_m * house.length_m / 60) ** 0.5, 1),
    )
    return PiledRaft(below, plane, float(by_plane.max()), float(np.ptp(by_plane)), solution)
