"""The sheet that is being filled in, 25 cm at a time."""

from daq.sounding import Gap, Sounding
from estimators.readings.records import SEGMENT_M
from estimators.readings.sws import LOADS_KN, Increment, nominal_kn

FULL_N = 875.0  # halfway between the last two steps
UNLOADED_N = 100.0  # turns under less are the handling of rods
_STRAY_HALF_TURNS = 2.0
_STALLED_HALF_TURNS, _STALLED_PER_M = 10.0, 800.0
_SHORTEST_M = 0.01


def _stalled(half_turns: float, advance_m: float) -> bool:
    """Whether the rod turned against refusal: nearly as slowly as 5 cm in 50 half-turns."""
    return half_turns >= max(_STALLED_HALF_TURNS, _STALLED_PER_M * advance_m)


class Sheet:
    """Gathers ``increments``, ``gaps`` and ``remarks``, leaving out what ``stored`` has already.

    An increment that was missed still has a row, of zeros, since each row begins where the one before ends.
    """

    def __init__(self, stored: Sounding) -> None:
        self.increments: list[Increment] = []
        self.gaps: list[Gap] = []
        self.remarks: list[tuple[str, str]] = []
        self.closed = 0
        """How many increments are finished, whether stored before or not."""
        self._start_m, self._stored = stored.start_depth_m, stored.increments
        self._remarked = {event.subject for event in stored.events if event.kind == "remark"}

    def write(self, load_n: float, half_turns: float, light_half_turns: float, length_m: float = SEGMENT_M) -> None:
        """Close an increment by its last load, its half-turns at 1 kN, and those under lighter loads."""
        if light_half_turns <= _STRAY_HALF_TURNS:
            self._add(length_m, LOADS_KN[-1] if half_turns else nominal_kn(load_n), half_turns)
            return
        self.miss("unresolved", length_m)
        self._remark("turned_lightly")

    def _remark(self, code: str, below_m: float | None = None) -> None:
        """Each is made once in a sounding."""
        if code not in self._remarked:
            self._remarked.add(code)
            self.remarks.append((code, "" if below_m is None else f"{self._start_m + below_m:.2f}"))

    def miss(self, cause: str, length_m: float = SEGMENT_M, lost_records: int = 0) -> None:
        """Close an increment as unmeasured."""
        if not self._add(length_m, 0.0, 0.0):
            return
        if self.gaps and (last := self.gaps[-1]).last_segment == self.closed - 1 and last.cause == cause:
            self.gaps[-1] = last._replace(last_segment=self.closed, lost_records=last.lost_records + lost_records)
        else:
            self.gaps.append(Gap(self.closed, self.closed, cause, lost_records))

    def _refuse(self, top_m: float, advance_m: float, half_turns: float, cause: str = "") -> None:
        """End with a refusal's row, of 1 cm at least, from so far below the start. A ``cause`` makes it a gap."""
        length_m = max(round(advance_m, 2), _SHORTEST_M)
        if self._row(top_m, length_m, 0.0 if cause else LOADS_KN[-1], 0.0 if cause else half_turns) and cause:
            first, last = (int(each // SEGMENT_M) + 1 for each in (top_m + 1e-6, top_m + length_m - 1e-6))
            self.gaps.append(Gap(first, last, cause))

    def take(self) -> tuple[list[Increment], list[Gap], list[tuple[str, str]]]:
        """Hand over what has gathered."""
        found, (self.increments, self.gaps, self.remarks) = (self.increments, self.gaps, self.remarks), ([], [], [])
        return found

    def _add(self, length_m: float, wsw_kn: float, half_turns: float) -> bool:
        self.closed += 1
        return self._row((self.closed - 1) * SEGMENT_M, length_m, wsw_kn, half_turns)

    def _row(self, below_m: float, length_m: float, wsw_kn: float, half_turns: float) -> bool:
        top_m = self._start_m + below_m
        bottom_m = round(top_m + length_m, 6)
        if self._stored and bottom_m <= self._stored[-1].depth_m + 1e-6:
            return False
        # The operator may have ended the sounding part way through this increment, and then resumed it.
        half_turns -= sum(row.half_turns for row in self._stored if row.depth_m > top_m + 1e-6)
        self.increments.append(Increment(bottom_m, wsw_kn, float(max(round(half_turns, 2), 0))))
        return True
