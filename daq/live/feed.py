"""What the live screen watches: a sounding that grows, from a rig or from a log."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from daq.assessment.analysis import Result, evaluate
from daq.assessment.options import Options
from daq.live.alerts import Alert
from daq.sounding import Sounding
from daq.status import RigStatus

STALE_S = 0.7


class Link(Enum):
    CONNECTING = auto()
    WAITING = auto()
    LIVE = auto()
    REPLAY = auto()
    ENDED = auto()


@dataclass(frozen=True)
class Snapshot:
    """Everything to show at one moment. It never changes, so any thread may read it."""

    result: Result
    """Computed only from records that are on disk."""
    link: Link
    rig: RigStatus | None = None
    heard_at: float | None = None
    """``time.monotonic()`` of the last good reply."""
    detail: str = ""
    """Why the link is down, or what it is waiting for."""
    alarm: str = ""
    """Why records cannot be stored at present."""
    alerts: tuple[Alert, ...] = ()

    def is_stale(self, now: float) -> bool:
        """Whether ``rig`` is too old to pass for the present."""
        return self.link in (Link.WAITING, Link.LIVE) and now - (self.heard_at or 0) > STALE_S


class Feed(ABC):
    """Publishes snapshots. ``listener`` hears of each change other than the present values, and must not block."""

    _evaluate: Callable[[Sounding, Options], Result] = staticmethod(evaluate)

    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        self.snapshot, self.options = snapshot, options
        self.listener: Callable[[], object] | None = None
        self._gauge_listener: Callable[[], object] | None = None

    @abstractmethod
    def set_options(self, options: Options) -> None:
        """Recompute everything with other options."""

    @abstractmethod
    def set_water_table(self, depth_m: float) -> None:
        """Recompute everything with a measured water table, which may be :data:`daq.sounding.DRY`."""

    def _evaluate_with(self, function: Callable[[Sounding, Options], Result]) -> None:
        """Compute every result by ``function``, which may know of the sounding's lot."""
        self._evaluate = function
        self._publish(result=function(self.snapshot.result.sounding, self.options))

    def _offer_present(self) -> None:
        """Now is a good moment to draw the present values."""
        if listener := self._gauge_listener:
            listener()

    def _publish(self, **changes: Any) -> None:
        before = self.snapshot
        self.snapshot = replace(before, **changes)
        news = any(getattr(before, name) != value for name, value in changes.items() if name not in ("rig", "heard_at"))
        if news and (listener := self.listener):
            listener()
