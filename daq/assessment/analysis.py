"""The one calculation that live acquisition, replay and batch work share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from daq.assessment import _logs, _refusal, slicing, sws_sheet
from daq.assessment._logs import Log, Water
from daq.assessment.options import Method, Options
from daq.sounding import Sounding
from estimators.arrays import Bools, Floats, Ints, T
from estimators.liquefaction import beta, indices, mlit
from estimators.liquefaction.indices import Indices, Ranks
from estimators.liquefaction.triggering import Assessment, Reason
from estimators.profile import Flag, Profile, stack
from estimators.readings import sws
from estimators.readings.boring import Layer
from estimators.readings.energy import Segments
from estimators.verdict.damage import Judgement
from estimators.verdict.doubts import Doubt
from estimators.verdict.study import Step, Study
from estimators.verdict.worst import Conditions

_UNUSABLE = Flag.GAP | Flag.IMPLAUSIBLE | Flag.DUG


@dataclass(frozen=True, eq=False)
class Result:
    """A sounding with everything computed from it. Arrays have one value for each slice."""

    sounding: Sounding
    method: Method
    water_table_m: float
    water_table_assumed: bool
    profile: Profile
    segments: Segments | None
    assessment: Assessment
    indices: Indices
    ranks: Ranks
    """At 200 gal and M 7.5, whatever the method's motion."""
    dry: bool = False
    """The hole had no water. The water table is then taken at its bottom."""

    @cached_property
    def _identity(self) -> object:
        """A lot's result stands for the one that it was made from, so that either finds the other in a dict."""
        return object()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._identity is other._identity

    def __hash__(self) -> int:
        return id(self._identity)

    @cached_property
    def place(self) -> tuple[Study, int]:
        """The batch in which it was computed, and its row there."""
        return _study([self._log]), 0

    @cached_property
    def _log(self) -> Log:
        """What it was computed from."""
        water = Water(self.water_table_m, self.water_table_assumed, self.dry)
        return Log(self.sounding, self.method, self.profile, self.segments, water)

    @cached_property
    def judgement(self) -> Judgement:
        """This point by the standard's own reading, and at worst."""
        study, row = self.place
        return study.judgements[row]

    @cached_property
    def verdict(self) -> Judgement:
        """What is shown for this point. In a result of :mod:`screening.lots` it is the engineer's reading on the lot's
        ground, and ``worst`` has only the doubts that count there. In any other it is :attr:`judgement`.
        """
        return self._judged.verdict if self._judged else self.judgement

    @cached_property
    def _judged(self) -> "Result | None":
        """A live result is drawn before it is judged. Its ``_judge`` then gives one that holds the verdict."""
        return judge() if (judge := vars(self).get("_judge")) else None

    @cached_property
    def _steps(self) -> Callable[[], list[Step]]:
        return self._judged._steps if self._judged else self.steps

    @cached_property
    def to_settle(self) -> list[Step]:
        """The measurements that would settle :attr:`verdict`."""
        return self._steps()

    @cached_property
    def fl_worst(self) -> Floats:
        """The lowest FL that the data allow: NaN where a slice cannot liquefy, and 0 where it was not measured."""
        study, row = self.place
        return study.fl_worst[row, : len(self.profile)]

    @cached_property
    def doubts(self) -> Ints:
        """Each slice's :class:`~estimators.verdict.doubts.Doubt`."""
        study, row = self.place
        return study.doubt[row, : len(self.profile)]

    @property
    def doubt_names(self) -> list[str | None]:
        """The same in lower case, with None for no doubt."""
        return [Doubt(code).name.lower() if code else None for code in self.doubts.tolist()]

    @cached_property
    def in_doubt(self) -> Bools:
        """The slices that liquefy by one reading of the data and not by another."""
        two_way = self.doubts >= Doubt.BEYOND_SWS.value
        return ((self.fl_worst <= 1) & ~(self.assessment.fl <= 1)) | two_way

    def steps(self, known_level: int = 0) -> list[Step]:
        """The measurements that would settle the verdict. See :meth:`estimators.verdict.study.Study.steps`."""
        study, row = self.place
        return study.steps(row, known_level)

    @cached_property
    def depth_m(self) -> float:
        """The depth reached."""
        return _logs.depth_m(self.sounding, self.profile)

    @property
    def status(self) -> str:
        """``complete``, or ``interrupted`` for any sounding that has not been seen to finish."""
        return "complete" if self.sounding.status == "complete" else "interrupted"

    @cached_property
    def end_reason(self) -> str:
        """The sounding's, or ``refusal`` where only its last remark or alert says so; blank if none is known."""
        return _refusal.end_reason(self.sounding, self.depth_m)

    @property
    def rank(self) -> str | None:
        """The MLIT rank by Dcy."""
        return mlit.rank_name(self.ranks.by_dcy)

    @cached_property
    def beta(self) -> Floats:
        """The factor on horizontal subgrade reaction."""
        na, _ = indices.chart_axes(self.profile, self.assessment, self.method.motion, self.method.standard)
        return beta.beta(na, self.assessment.depth_m, self.assessment.fl)

    @cached_property
    def soils(self) -> list[str | None]:
        """The soil as it was logged or seen, or ``sand`` or ``clay`` by Fc."""
        logged = self.sounding.layers or self.sounding.increments
        names = [row.soil for row in logged] or [""] * len(self.profile)
        if (entered := self._log.lent or self.sounding).soils_seen:
            spans = zip(self.profile.top_m.tolist(), self.profile.bottom_m.tolist(), names, strict=True)
            layers = [Layer(top, bottom, soil=name) for top, bottom, name in spans]
            names = [layer.soil for layer in slicing.with_entries(entered, layers)]
        unknown = np.isnan(self.profile.fc_pct) | self.flagged(Flag.FC_ASSUMED)
        return [
            name or (None if blank else "clay" if clay else "sand")
            for name, blank, clay in zip(names, unknown, self.profile.clay, strict=True)
        ]

    @cached_property
    def remarks(self) -> list[list[str]]:
        """What was noted of each slice, as written."""
        spans = zip(self.profile.top_m.tolist(), self.profile.bottom_m.tolist(), strict=True)
        return sws_sheet.remarks(self.sounding, list(spans))

    @cached_property
    def sws(self) -> tuple[Floats, Floats] | None:
        """Wsw in kN and Nsw: as logged and remarked for an SWS, the equivalent for an SDS, and None for a boring."""
        if self.sounding.kind == "sws":
            return sws_sheet.readings(self.sounding, self.profile.flags)
        if self.sounding.kind == "boring":
            return None
        wsw, nsw = sws.equivalent(self.sounding.records)
        missed = self.flagged(Flag.GAP)
        return np.where(missed, np.nan, wsw), np.where(missed, np.nan, nsw)

    @cached_property
    def unmeasured(self) -> list[tuple[float, float]]:
        """Depth ranges above the depth reached for which there is no usable measurement."""
        profile = self.profile
        known = ~(self.assessment.unmeasured | self.flagged(_UNUSABLE))
        tops, bottoms = [0.0, *profile.bottom_m[known].tolist()], [*profile.top_m[known].tolist(), self.depth_m]
        return [(top, bottom) for top, bottom in zip(tops, bottoms, strict=True) if bottom > top + 1e-6]

    def flagged(self, flags: Flag) -> Bools:
        """Which slices have any of ``flags``."""
        return self.profile.has(Flag(flags))

    def reason(self, index: int) -> str | None:
        """Why a slice has no FL, or None if it has one."""
        reason = Reason(int(self.assessment.reason[index]))
        return None if reason == Reason.ASSESSED else reason.name.lower()


class _InStudy(Result):
    """The ranks need the worst case, which a lot's verdict does not, so they wait until they are asked for."""

    @cached_property
    def ranks(self) -> Ranks:
        study, row = self.place
        return _row(study.ranks, row, 0)


def evaluate(sounding: Sounding, options: Options | None = None) -> Result:
    """Assess one sounding. Raises :class:`~daq.errors.SdsError` if no water table is known."""
    return evaluate_many([sounding], options)[0]


def evaluate_many(soundings: Sequence[Sounding], options: Options | None = None) -> list[Result]:
    """Assess soundings of any kinds in batches. Results come in the order given."""
    return _assessed(_logs.logs(soundings, options or Options()))


def _assessed(logs: Sequence[Log]) -> list[Result]:
    results: dict[int, Result] = {}
    for batch in _logs.batches([log.method for log in logs]):
        results.update(zip(batch, _batch([logs[i] for i in batch]), strict=True))
    return [results[i] for i in range(len(logs))]


def _study(logs: list[Log]) -> Study:
    """An assumed water table may be at any level, and one below a finished hole just under its bottom."""
    profile, method = stack([log.profile for log in logs]), logs[0].method
    water_m, assumed, least_m = np.array([(w.depth_m, w.assumed, w.highest_m) for w in (g.water for g in logs)]).T
    open_below = np.array([log.sounding.status != "open" and not log.water.found_at for log in logs])
    highest_m = np.where(open_below & (water_m > profile.reached_m), profile.reached_m, np.nan)
    conditions = Conditions(method.motion, method.standard, method.unit_weight_kn_m3)
    return Study(profile, water_m, np.where(assumed, least_m, highest_m), conditions)


def _batch(logs: list[Log]) -> list[Result]:
    study = _study(logs)
    results: list[Result] = []
    assessment, found = study.at(logs[0].method.motion)
    for i, log in enumerate(logs):
        vars(result := object.__new__(_InStudy)).update(
            sounding=log.sounding,
            method=log.method,
            water_table_m=log.water.depth_m,
            water_table_assumed=log.water.assumed,
            profile=log.profile,
            segments=log.segments,
            assessment=_row(assessment, i, len(log.profile)),
            indices=_row(found, i, len(log.profile)),
            dry=log.water.dry,
            place=(study, i),
            _log=log,
        )
        results.append(result)
    return results


def _row(table: T, index: int, slices: int) -> T:
    """One sounding's part of a batch's table, without the padding."""
    return type(table)(
        *[column[index, :slices] if column.ndim == 2 else column[index] for column in vars(table).values()]
    )
