"""What to tell the operator to do now, worked out once for each segment."""

from dataclasses import replace

from daq.errors import SdsError
from daq.live.feed import Feed
from daq.sounding import ENTRY_FIELDS
from daq.store.sites import Particulars
from estimators.profile import Flag
from estimators.verdict.study import Step
from screening import _visit
from screening._notes import Note
from screening.verdict._live import InLot

_STILL_REFUSED_M = 0.05


class Guidance:
    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._made_from: tuple[object, ...] = ()
        self.note: Note | None = None

    @property
    def sample(self) -> Step | None:
        """The one that is asked for."""
        return self.note.values["step"] if self.note and self.note.code == "sample" else None

    @property
    def may_stop(self) -> bool:
        return self.note is not None and self.note.code in ("settled", "deep_enough", "firm")

    def _refused(self) -> bool:
        """The bell rings before the record that shows it is finished."""
        snapshot = self._feed.snapshot
        rung = [alert.depth_m for alert in snapshot.alerts if alert.code == "refusal"]
        depth_m = snapshot.result.sounding.start_depth_m + snapshot.rig.depth_m if snapshot.rig else 0.0
        return bool(rung) and snapshot.result.sounding.status == "open" and depth_m < rung[-1] + _STILL_REFUSED_M

    def inputs(self) -> tuple[object, ...]:
        result = self._feed.snapshot.result
        sounding, closed = result.sounding, int((~result.flagged(Flag.PROVISIONAL)).sum())
        entries = (getattr(sounding, name) for name in ENTRY_FIELDS)
        water = result.water_table_m, result.water_table_assumed
        return (closed, result.method, *water, sounding.gaps, sounding.status, self._refused(), *entries)

    @property
    def stale(self) -> bool:
        return self.inputs() != self._made_from

    def renew(self) -> None:
        self._made_from, result, lot = self.inputs(), self._feed.snapshot.result, self._feed._evaluate
        sounding = replace(result.sounding, end_reason="refusal") if self._refused() else result.sounding
        others, site = (lot.others, lot.site) if isinstance(lot, InLot) else ((), Particulars())
        try:
            verdict = _visit.as_if_ended(sounding, others, site, self._feed.options)
        except SdsError:  # such as a stored house file that is at fault, of which the list of points tells
            self.note = None
        else:
            self.note = _visit.instruction(verdict, 0, sounding.status == "open")
