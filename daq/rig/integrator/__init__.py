"""Turning a stream of present values into the records that a reference controller would have made.

The samples pass through :mod:`_course`, :mod:`phases` and :mod:`segments`. The records depend on nothing else but the
operator's word on a rise, so what is stored always gives them again. docs/integration.md describes the stages.
"""

from collections.abc import Iterable, Sequence

from daq.rig.description import RigProfile
from daq.rig.integrator import _course
from daq.rig.integrator._course import Course
from daq.rig.integrator.conditioning import Point
from daq.rig.integrator.origin import Origin
from daq.rig.integrator.phases import UNLOADED_N, Phases, Stroke, working
from daq.rig.integrator.resuming import Seam
from daq.rig.integrator.segments import Piece, Segments
from daq.sounding import Gap, Sounding
from daq.status import Sample
from estimators.readings.records import Phase, Record

__all__ = ["UNLOADED_N", "Integrator", "integrate"]


class Integrator:
    """Feed it samples in order, and take what gathers in ``records`` and ``gaps``."""

    def __init__(self, profile: RigProfile) -> None:
        self.records: list[Record] = []
        self.gaps: list[Gap] = []
        self.k, self.segment, self.load_step = 0, 1, 0
        self.depth_m = self.half_turns = self.deepest_m = 0.0
        """``deepest_m`` is on the sensor's own scale."""
        self._course = Course(profile, working, sds=True)
        quality = self._course.quality
        self._travel, self._phases = self._course.travel, Phases(profile, quality)
        self._segments = Segments(quality)
        self._seam = Seam()

    @classmethod
    def resumed(cls, profile: RigProfile, history: Sequence[Sample], stored: Sounding) -> "Integrator":
        """One that has seen ``history``, and gives only what ``stored`` lacks, whichever release made that."""
        integrator = cls(profile)
        integrator.k, integrator._seam = int(stored.records.k.max(initial=0)), Seam(history, stored)
        integrator._course.rises.words = _course.words(stored)
        for sample in history:
            integrator.add(sample)
        return integrator

    @property
    def phase(self) -> Phase | None:
        return self._phases.phase

    @property
    def origin(self) -> Origin | None:
        """Where the surface is, once the work has begun."""
        return self._travel.origin

    def add(self, sample: Sample) -> None:
        """Take the next sample. A record follows its end by about a second."""
        for point in self._course.condition(sample):
            self._follow(self._course.add(point))

    def close(self) -> None:
        """Finish the record under way."""
        for point in self._course.flush():
            self._follow(self._course.add(point))
        self._follow(self._course.close())
        self._finish(self._phases.flush())
        self._keep(self._segments.judge())
        if last := self._course.last:
            self._keep(self._segments._reach(self._course.depth_m, last, self._course.pulling.refused(last)))
        self._show()

    def _follow(self, points: Iterable[Point]) -> None:
        for point in points:
            if point.late or point.falling:  # a fall is over before its load and torque can be read
                self._finish(self._phases.flush())
                self._keep(self._segments.skip(point))
            if not point.fault:
                self._finish(self._phases.add(point))
            self._show()

    def _finish(self, strokes: Iterable[Stroke]) -> None:
        for stroke in strokes:
            self._keep(self._segments.add(stroke))

    def _keep(self, found: Iterable[Piece | Gap]) -> None:
        for each in self._seam.new(found):
            if isinstance(each, Gap):
                self.gaps.append(each)
                continue
            self.k += 1
            values = (each.load_n, each.torque_nm, each.half_turns, each.sink_m * 1000, max(each.points[-1].time_s, 0))
            self.records.append(Record(self.k, each.segment, int(each.phase), *(round(v, 3) + 0.0 for v in values)))

    def _show(self) -> None:
        travel, segments = self._travel, self._segments
        self.depth_m, self.half_turns = max(self.depth_m, self._course.depth_m, segments.bottom_m), travel.half_turns
        self.deepest_m = travel.deepest_m + travel.zero_m
        segment, self.load_step = segments.place(self.phase == Phase.LOAD)
        self.segment = segment + self._seam.shift


def integrate(samples: Iterable[Sample], profile: RigProfile) -> tuple[list[Record], list[Gap]]:
    """The records and gaps of a whole sounding."""
    return _integrate(samples, profile, Sounding(""))


def _integrate(samples: Iterable[Sample], profile: RigProfile, sounding: Sounding) -> tuple[list[Record], list[Gap]]:
    """The same, with what the operator said of each rise."""
    integrator = Integrator(profile)
    integrator._course.rises.words = _course.words(sounding)
    for sample in samples:
        integrator.add(sample)
    integrator.close()
    return integrator.records, integrator.gaps
