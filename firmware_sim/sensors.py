"""What real sensors do to the true values, from a seed."""

import random
from collections.abc import Iterable

FAULTS: dict[str, tuple[float, float]] = {"load_noise": (25.0, 500.0)}
"""Each fault's default amount and its largest. ``load_noise`` is a standard deviation in N."""


class Sensors:
    """``faults`` are names with their amounts. Those that are not in :data:`FAULTS` are passed over."""

    def __init__(self, faults: Iterable[tuple[str, float | None]] = (), seed: int = 0) -> None:
        self._amounts = {
            name: FAULTS[name][0] if amount is None else amount for name, amount in faults if name in FAULTS
        }
        self._random = random.Random(seed)

    def read(self, true: dict[str, float]) -> dict[str, float]:
        """The channels as they are read."""
        return true | {"load": true["load"] + self._random.gauss(0, self._amounts.get("load_noise", 0))}
