"""Whether a controller with no sounding id has begun another sounding. A rise in depth alone may be a lift."""

from collections.abc import Sequence

from daq.rig.description import RigProfile
from daq.rig.integrator.conditioning import middle
from daq.status import Sample, State

HIGHER_M, SURFACE_M = 0.3, 0.1
NEW_GROUND_HALF_TURNS, NEW_GROUND_M = 12.0, 0.02
"""From the surface, a rod that takes so many half-turns under load and advances is not in its old hole."""
AWAY_S = 120.0
"""In so long a silence the rig may have been moved."""
_RESET_HALF_TURNS, _RESET_S = 2.5, 2.0


class Succession:
    """The rig drives far above the bottom, and something else has begun again too."""

    def __init__(self, profile: RigProfile) -> None:
        self._follows_head, self._clocked = bool(profile.rod_length_m), "clock" in profile.channels
        self._tells_idle = {State.IDLE, State.PAUSED} <= set(profile.state_codes().values())
        self._turns = self._time_s = 0.0
        self._segment = 0
        self._at_surface, self._idled, self._driven = False, False, 0.0

    def is_new(self, sample: Sample, recent: Sequence[Sample], depths_m: tuple[float, float], driving: bool) -> bool:
        """``recent`` are the last of ours, and ``depths_m`` the readings at the surface and the bottom."""
        surface_m, bottom_m = depths_m
        turns, time_s = middle([each.half_turns for each in recent]), middle([each.time_s for each in recent])
        self._segment = max(self._segment, sorted([each.segment or 0 for each in recent])[len(recent) // 2])
        # Each is followed while it runs on smoothly, and so is left behind by a reset.
        self._turns = turns if abs(turns - self._turns) < _RESET_HALF_TURNS or not self._time_s else self._turns
        self._time_s = time_s if 0 < time_s - self._time_s < AWAY_S or not self._time_s else self._time_s
        recounts = sample.half_turns < self._turns - 2 * _RESET_HALF_TURNS
        restarted = self._clocked and sample.time_s < self._time_s - _RESET_S

        higher = (sample.segment or self._segment) < self._segment - 1
        higher |= recounts and restarted if self._follows_head else sample.depth_m < bottom_m - HIGHER_M
        if not higher:
            self._turns, self._time_s, self._at_surface, self._idled, self._driven = turns, time_s, False, False, 0.0
            return False
        if abs(sample.depth_m - surface_m) < SURFACE_M:
            self._at_surface = True
            self._idled |= self._tells_idle and sample.state in (State.IDLE, State.FINISHED)
        if self._at_surface and driving:
            self._driven += min(max(sample.half_turns - recent[-1].half_turns, 0), 0.2 * _RESET_HALF_TURNS)
        advanced = self._at_surface and sample.depth_m > surface_m + NEW_GROUND_M
        worked = advanced and (self._idled or self._driven >= NEW_GROUND_HALF_TURNS)
        return driving and (recounts or restarted or worked or sample.time_s > self._time_s + AWAY_S)
