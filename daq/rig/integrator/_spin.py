"""How fast the rod turns, and how coarsely that is counted."""

from collections import deque
from statistics import fmean, median_high


class Spin:
    def __init__(self) -> None:
        self.tick = 0.0
        self._turns: float | None = None
        self._mark: tuple[float, float] | None = None
        self._periods: deque[float] = deque(maxlen=31)
        self._ticks: deque[float] = deque(maxlen=5)
        self._still = 0

    def add(self, time_s: float, turns: float, late: bool) -> None:
        before, self._turns = self._turns, turns
        if before is None or late or turns < before:
            self._mark = None
        elif turns == before:
            self._still += 1
        else:
            self._ticks.append(turns - before if self._still and turns - before > 0.2 else 0.0)
            self.tick, self._still = median_high(self._ticks), 0
            if self._mark and turns - self._mark[1] < 0.4:
                return
            if self._mark and time_s > self._mark[0]:
                self._periods.append((time_s - self._mark[0]) / (turns - self._mark[1]))
            self._mark = time_s, turns

    def half_turn_s(self) -> float | None:
        """Pauses only ever lengthen a period, so it is found among the shorter ones."""
        if not self._periods:
            return None
        usual = sorted(self._periods)[len(self._periods) // 3]
        return fmean([period for period in self._periods if abs(period / usual - 1) < 0.15])
