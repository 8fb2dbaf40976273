"""The lightest foundation that passes at every point: for the house's weight alone, and against liquefaction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from daq.assessment.analysis import Result
from estimators.arrays import Floats, per_profile
from estimators.foundation.footprint import grid_points
from estimators.foundation.settlement import BELOW_TIPS_M
from estimators.verdict.damage import Level, Outlook
from screening.foundation import _bed, _footings, _sizes
from screening.foundation._bed import Bed
from screening.foundation._supports import Supports
from screening.foundation._tips import Tips
from screening.foundation._trial import DEEP, KINDS, SHALLOW, Check, Job, Trial
from screening.ground import _model
from screening.ground._model import Ground
from screening.ground._stops import End
from screening.site.house import House
from screening.verdict import _reading
from screening.verdict._reading import Reading

CRUST_M = 2.0


def tolerable(outlook: Outlook) -> bool:
    """Whether a raft can stand the liquefaction: PL and Dcy of 5 or less under 2 m of crust [source], or no damage."""
    mild = max(outlook.pl_10m, outlook.pl_20m) <= 5 and outlook.dcy_cm <= 5 and outlook.liquefies_from_m >= CRUST_M
    return outlook.level == Level.UNLIKELY or (mild and outlook.level == Level.POSSIBLE)


@dataclass(frozen=True, eq=False)
class Choice:
    """Each kind is tried when it is first asked for."""

    reading: Reading
    house: House
    bed: Bed
    _trials: dict[tuple[str, bool], Trial] = field(default_factory=dict)
    overrules: "Choice | None" = None
    """Ours, where this is an engineer's own."""
    failures: Sequence[Check] = ()
    """The checks that theirs fails."""

    @property
    def ground(self) -> Ground:
        return self.reading.ground

    @property
    def results(self) -> Sequence[Result]:
        return self.ground.results

    @cached_property
    def job(self) -> Job:
        return Job.of(self.results, self.house, self.bed)

    @cached_property
    def at_risk(self) -> bool:
        """Whether liquefaction may do damage, by the most reading of any point."""
        return any(point.level > Level.UNLIKELY for point in self.reading.points)

    @cached_property
    def _supports(self) -> dict[bool, Supports]:
        tips, candidates = Tips(self.job), {kind: _sizes.candidates(self.house, kind) for kind in DEEP}
        return {protecting: Supports(self.job, tips, candidates, protecting) for protecting in (False, True)}

    def trial(self, kind: str, protecting: bool = False) -> Trial:
        """One kind under the house's weight; if ``protecting``, against liquefaction too."""
        key = kind, protecting and self.at_risk
        if key not in self._trials:
            stopped = self._survey or (self._liquefaction(kind) if key[1] else None)
            self._trials[key] = Trial(kind, [stopped]) if stopped else self._tried(*key)
        return self._trials[key]

    @cached_property
    def _survey(self) -> Check | None:
        """A hole that stops short for no known reason supports no choice."""
        columns = self.ground.columns
        short = [
            (each.known_m, self.ground.names[each.deepest], each.deepest)
            for each in columns
            if each.end == End.UNEXPLAINED
        ]
        return Check("unexplained", False, self.results[min(short)[2]].depth_m, point=min(short)[2]) if short else None

    def _tried(self, kind: str, protecting: bool) -> Trial:
        if kind == "shallow_mixing":
            return _footings.shallow_mixing(self.job, self._mixed_to_m if protecting else 0.0)
        if kind in SHALLOW:
            return (
                self.trial(kind) if protecting else {"strips": _footings.strips, "raft": _footings.raft}[kind](self.job)
            )
        supports = self._supports[protecting]
        found = supports.trial(kind)
        if found.failure and (kind == "pipes" or (kind == "columns" and supports.trial("pipes").failure)):
            found = supports.trial(kind, friction=True)  # only where no tip can reach firm ground
        if found.failure and not protecting and kind == self._to_firm_ground:
            return self._open_ended(found) if kind == "piles" or supports.trial("piles").failure else found
        return found

    @cached_property
    def _to_firm_ground(self) -> str | None:
        """The kind that could reach firm ground under holes that end in soft; None if they all met refusal."""
        soft_m = [each.known_m for each in self.ground.columns if each.end == End.GOES_ON]
        reach_m = max(each.shaft.longest_m for each in self._supports[False].candidates["pipes"])
        return None if not soft_m else "pipes" if max(soft_m) + BELOW_TIPS_M < reach_m else "piles"

    def _open_ended(self, within: Trial) -> Trial:
        """No tip in the ground that was sounded will do, so the tips go below it, to a depth that is still to be
        found.
        """
        check = Check("open_ended", True, self.ground.known_m)
        return Trial(within.kind, [check], self.house.pressure_kpa, in_place_of=within.failure)

    @cached_property
    def _mixed_to_m(self) -> float:
        outlooks = zip(self.reading.points, self.bed.rise_m.tolist(), strict=True)
        return max((p.worst.liquefies_to_m + rise_m for p, rise_m in outlooks if not tolerable(p.worst)), default=0.0)

    def _liquefaction(self, kind: str) -> Check | None:
        """What rules a kind out. Strips need damage to be unlikely, and a heavy house that a raft cannot save needs
        piles. [source]
        """
        if not any(point.worst.liquefies_to_m for point in self.reading.points) and self.ground.desk.liquefied_before:
            return Check("liquefied_before", False, point=self.reading.order[0])  # at a depth that no sounding shows
        for point in self.reading.order:
            each = self.reading.points[point].worst
            stands = each.level == Level.UNLIKELY if kind == "strips" else tolerable(each)
            if not stands and kind not in ("strips", "raft", "piles") and (self.house.heavy or self.house.storeys >= 3):
                return Check("heavy", False, point=point, source="source")
            limit_m = _footings.MIXING_LIMIT_M - self.bed.rise_m[point]
            treated = 0 < each.liquefies_to_m <= min(limit_m, each.liquefies_from_m + _footings.MIXED_M) + 1e-6
            if not each.liquefies_to_m and not stands:
                return Check("liquefied_before", False, point=point)
            if not (stands or kind in DEEP or (kind == "shallow_mixing" and treated)):
                return Check("liquefaction", False, each.liquefies_from_m, each.liquefies_to_m, point, "source")
        return None

    def _lightest(self, kinds: Sequence[str], protecting: bool = False) -> Trial | None:
        return next((trial for kind in kinds if not (trial := self.trial(kind, protecting)).failure), None)

    @cached_property
    def static(self) -> Trial | None:
        """For the house's weight alone; None if the survey supports no choice."""
        return self._lightest(KINDS)

    @cached_property
    def against_liquefaction(self) -> Trial | None:
        """The lightest that also deals with liquefaction; None if none is needed, or none can be shown."""
        return self._lightest(KINDS[KINDS.index(self.static.kind) :], True) if self.at_risk and self.static else None

    @cached_property
    def if_sound_below(self) -> Trial | None:
        """Where no measure can be shown: the one that would do if the ground under the holes does not liquefy."""
        cells = self.bed.cells
        sounded = self.bed.liquefies & (cells.edges_m[1:] <= per_profile(cells.reached_m) + 1e-6)
        if self.against_liquefaction or not self.at_risk or np.array_equal(sounded, self.bed.liquefies):
            return None
        return Choice(self.reading, self.house, replace(self.bed, liquefies=sounded))._lightest(DEEP, True)

    @cached_property
    def likely(self) -> bool:
        """Whether damage is likely as measured."""
        return self.reading.lot.best_level == Level.LIKELY

    @cached_property
    def chosen(self) -> Trial | None:
        """The measure, where damage is likely and one can be shown. Else the static one, and at least a raft where
        damage is possible.
        """
        if self.likely and self.against_liquefaction:
            return self.against_liquefaction
        return self._lightest(KINDS[1:]) if self.at_risk or not self.reading.complete else self.static

    @property
    def kind(self) -> str:
        """One of :data:`KINDS`, or ``undetermined``."""
        return self.chosen.kind if self.chosen else "undetermined"

    @property
    def kind_as_measured(self) -> str:
        """What it would be if an open verdict were settled for the better."""
        return self.static.kind if self.static and self.reading.lot.best_level == Level.UNLIKELY else self.kind

    @property
    def protects(self) -> bool:
        """Whether what is chosen was tried against liquefaction."""
        return self.chosen is not None and self.chosen is self.against_liquefaction and self.likely

    def deciding(self, kind: str) -> Trial:
        """The trial by which a kind was chosen or passed over."""
        if kind == "strips" and not self.reading.complete and not self.trial(kind, True).failure:
            return Trial(kind, [Check("unread", False)])
        return self.trial(kind, self.protects or (kind == "strips" and not self.trial(kind).failure))

    @property
    def reinforce(self) -> bool | None:
        return self.chosen and self.kind not in ("strips", "raft")

    @property
    def design_qa_kpa(self) -> float | None:
        """The one value to design the footing with, in whole kPa."""
        known = self.chosen and math.isfinite(self.chosen.qa_kpa)
        return float(math.floor(self.chosen.qa_kpa + 1e-6)) if self.chosen and known else None

    def tip_m(self, point: int) -> float | None:
        """The depth of the tips or of the mixing at one point."""
        return self.chosen.tips_m[point] if self.chosen and self.chosen.tips_m else None

    @property
    def tip_level_m(self) -> float | None:
        """The level of the lowest tips, where the points have levels."""
        if self.ground.levels_m is None or self.chosen is None or not self.chosen.grid:
            return None
        return round(min(level - tip for level, tip in zip(self.ground.levels_m, self.chosen.tips_m, strict=True)), 6)

    def layout(self) -> Floats:
        """The (x, y) of each column, pipe or pile."""
        grid = (self.chosen and self.chosen.grid) or (0, 0)
        return grid_points(*(np.linspace(0, side, count) for side, count in zip(self.house.sides_m, grid, strict=True)))


def choose(readings: Sequence[Reading], houses: Sequence[House]) -> list[Choice]:
    """For each lot and its house. Those whose footings are at one depth go onto the grid together."""
    found: dict[int, Choice] = {}
    for depth_m in {house.footing.depth_m for house in houses}:
        lots = [i for i, house in enumerate(houses) if house.footing.depth_m == depth_m]
        beds = _bed.beds([readings[i] for i in lots], [houses[i] for i in lots])
        found |= {i: Choice(readings[i], houses[i], bed) for i, bed in zip(lots, beds, strict=True)}
    return [found[i] for i in range(len(houses))]


def of_results(results: Sequence[Result], house: House, complete: bool = True) -> Choice:
    """For the points of one lot: at least one."""
    readings = _reading.read([_model.of_results(results, house.site._desk)], [complete])
    return choose(readings, [house])[0]
