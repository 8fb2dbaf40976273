"""Joining what a replay of the samples gives to the records that are already stored."""

from collections.abc import Iterable, Iterator, Sequence

from daq.rig.integrator.segments import Piece
from daq.sounding import Gap, Sounding
from daq.status import Sample
from estimators.readings.records import Record

_SAME_S = 0.45  # two integrators may put the same boundary this far apart


class Seam:
    """Passes on only what lies after the last stored record.

    It goes by that record's place among the samples. Counting records would not do: the operator may have closed one
    early, and another release may have cut the same samples differently.
    """

    def __init__(self, history: Sequence[Sample] = (), stored: Sounding | None = None) -> None:
        self.shift = 0
        """How many segments further down the stored records lie. Records cannot go back up."""
        self._gaps = stored.gaps if stored else ()
        self._last: Record | None = list(stored.records)[-1] if stored and len(stored.records) and history else None
        self._floor = self._last.segment if self._last else 0
        self._index, self._segment = len(history) - 1, 0
        if self._last and (end_s := self._last.time_s) is not None:
            self._index = min(reversed(range(len(history))), key=lambda i: round(abs(history[i].time_s - end_s), 3))

    def new(self, found: Iterable[Piece | Gap]) -> Iterator[Piece | Gap]:
        for each in found:
            if isinstance(each, Gap):
                yield from self._gap(each)
            elif self._last is None:
                yield each._replace(segment=each.segment + self.shift)
            else:
                yield from self._across(each, self._last)

    def _gap(self, gap: Gap) -> Iterator[Gap]:
        first, last = gap.first_segment + self.shift, gap.last_segment + self.shift
        if last >= self._floor and not any(g.first_segment <= first and last <= g.last_segment for g in self._gaps):
            yield gap._replace(first_segment=first, last_segment=last)

    def _across(self, piece: Piece, last: Record) -> Iterator[Piece | Gap]:
        points = piece.points
        start, end = points[0], points[-1]
        seam = next((point for point in reversed(points) if point.index <= self._index), start)
        before_s, after_s = seam.t - start.t, end.t - seam.t
        alike = piece.phase == last.phase and abs(piece.load_n - last.load_n) < 60
        if end.index <= self._index or (after_s < _SAME_S and before_s > 0 and (alike or before_s > after_s)):
            self._segment = piece.segment
            return
        if before_s > _SAME_S:  # its first part is stored
            self._segment = piece.segment
            turns = (end.half_turns - seam.half_turns) / max(end.half_turns - start.half_turns, 1e-9)
            sink_m = min(max(end.depth_m - seam.depth_m, 0), piece.sink_m)
            piece = piece._replace(half_turns=piece.half_turns * turns, sink_m=sink_m)
        self._last, self.shift = None, max(last.segment - (self._segment or piece.segment), 0)
        if self.shift:
            yield from self._gap(Gap(last.segment - self.shift, last.segment - self.shift, "unresolved"))
        yield piece._replace(segment=piece.segment + self.shift)
