"""What real sensors do to the true values, from a seed."""

import math
import random
from collections import deque
from collections.abc import Iterable

FAULTS: dict[str, tuple[float, float]] = {
    "load_noise": (25.0, 500.0),
    "torque_noise": (1.0, 20.0),
    "depth_jitter": (1.0, 20.0),
    "load_lag": (0.2, 2.0),
    "load_overshoot": (0.2, 0.8),
    "load_dip": (80.0, 1000.0),
    "depth_spike": (100.0, 5000.0),
    "spikes": (0.002, 0.1),
    "depth_offset": (1.37, 50.0),
    "state_skew": (2.0, 10.0),
    "whole_turns": (1.0, 2.0),
}
"""Each fault's default amount and its largest. docs/integration.md gives the units."""

_DIP_EVERY_S, _DEPTH_SPIKE_EVERY_S = 10.0, 20.0
_LARGEST_SPIKE = {"depth": 0.5, "load": 1000.0, "torque": 150.0, "turns": 20.0}


class Sensors:
    """``faults`` are names with their amounts. Those that are not in :data:`FAULTS` are passed over."""

    def __init__(self, faults: Iterable[tuple[str, float | None]] = (), seed: int = 0) -> None:
        self._amounts = dict.fromkeys(FAULTS, 0.0) | {
            name: FAULTS[name][0] if amount is None else amount for name, amount in faults if name in FAULTS
        }
        self._random = random.Random(seed)
        self._noise = {
            "load": self._amounts["load_noise"],
            "torque": self._amounts["torque_noise"],
            "depth": self._amounts["depth_jitter"] / 1000,
        }
        self._clock_s: float | None = None
        self._asked_n = self._behind_n = self._swing_n = self._changed_s = self._dip_until_s = 0.0
        self._spikes: dict[str, tuple[int, float]] = {}
        self._states: deque[float] = deque(maxlen=round(self._amounts["state_skew"]) + 1)

    def read(self, true: dict[str, float]) -> dict[str, float]:
        """The channels as they are read. Lag, dips and depth spikes take their time from ``true["clock"]``."""
        amounts, now_s = self._amounts, true.get("clock", 0.0)
        elapsed_s = 0.0 if self._clock_s is None else max(now_s - self._clock_s, 0.0)
        self._clock_s = now_s
        seen = true | {"load": self._load(true["load"], now_s, elapsed_s)}
        if "depth" in seen:
            seen["depth"] += amounts["depth_offset"]
            if amounts["depth_spike"] and self._random.random() < elapsed_s / _DEPTH_SPIKE_EVERY_S:
                self._spike("depth", amounts["depth_spike"] / 1000)
        if (tick := amounts["whole_turns"]) and "turns" in seen:
            seen["turns"] = math.floor(seen["turns"] / tick + 1e-6) * tick
        if "state" in seen:
            self._states.append(seen["state"])
            seen["state"] = self._states[0]
        for name, sigma in self._noise.items():
            if sigma and name in seen:
                seen[name] += self._random.gauss(0, sigma)
        for name, largest in _LARGEST_SPIKE.items() if amounts["spikes"] else ():
            if self._random.random() < amounts["spikes"] and name in seen:
                self._spike(name, largest * 10 ** self._random.uniform(-2, 0))
        for name, (left, size) in list(self._spikes.items()):
            seen[name] += size * (left > 0)
            self._spikes[name] = left - 1, size
            if not left:  # one good reading follows each spike
                del self._spikes[name]
        return seen

    def _spike(self, name: str, size: float) -> None:
        self._spikes.setdefault(name, (self._random.randint(1, 2), self._random.choice((-size, size))))

    def _load(self, asked_n: float, now_s: float, elapsed_s: float) -> float:
        amounts, lag_s = self._amounts, self._amounts["load_lag"]
        fade = math.exp(-elapsed_s / 2 / lag_s) if lag_s else 0.0
        self._behind_n *= fade
        if asked_n != self._asked_n:  # taken to have changed halfway since the last reading
            self._behind_n += self._asked_n - asked_n
            self._swing_n, self._changed_s = (asked_n - self._asked_n) * amounts["load_overshoot"], now_s
            self._asked_n = asked_n
        self._behind_n *= fade
        swings = max(now_s - self._changed_s, 0) / 0.15
        load_n = asked_n + self._behind_n + self._swing_n * swings * math.exp(1 - swings)
        if amounts["load_dip"] and now_s > self._dip_until_s and self._random.random() < elapsed_s / _DIP_EVERY_S:
            self._dip_until_s = now_s + self._random.uniform(0.1, 0.3)
        dipped = 0 < self._dip_until_s - now_s <= 0.3
        return max(load_n - amounts["load_dip"] * dipped, 0.0)
