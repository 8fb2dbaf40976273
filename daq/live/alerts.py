"""Things that should make the operator look up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from daq.assessment import _refusal
from daq.assessment.analysis import Result
from daq.rig.link._tapped import SELDOM
from daq.status import RigStatus, State
from daq.words.i18n import N_, _
from estimators.liquefaction import pl
from estimators.profile import Flag
from estimators.readings.records import SEGMENT_M, Phase, Record

REFUSAL_HALF_TURNS, REFUSAL_M = _refusal.HALF_TURNS, _refusal.ADVANCE_M
FALL_MM, FALL_HALF_TURNS = 100.0, 1.0
LINK_LOST_S = 2.0
TEXTS = {
    "target_depth": N_("Target depth reached."),
    "refusal": N_("Refusal: 50 half-turns without 5 cm of advance."),
    "torque_limit": N_("Torque limit reached ({text} Nm)."),
    "free_fall": N_("Sudden free fall: a cavity or very soft ground."),
    "controller_fault": N_("Controller fault, code {text}."),
    "link_lost": N_("Link lost. Check the cable; reconnecting by itself."),
    "port_moved": N_("The adapter came back as {text}, and is read there."),
    "sensor_stuck": N_("Torque or load is not changing. Check the sensor."),
    "depth_sensor": N_("Depth sensor fault. Stop the rig and check it."),
    "load_sensor": N_("Load cell fault. Stop the rig and check it."),
    "torque_sensor": N_("Torque sensor fault. Stop the rig and check it."),
    "turns_sensor": N_("Turn counter fault. Stop the rig and check it."),
    "uncounted": N_("No turns counted. If the rod turns, check the counter."),
    "lifted": N_("Taken as a lift of {text} cm. If a rod was added: p."),
    "pulling": N_("Taken as pulling the rods. If this is ground: p."),
    "asked_seldom": SELDOM,
    "said_late": N_("Too late here. Run sds reintegrate afterwards."),
    "gap": N_("Data was missed; that stretch counts as not measured."),
    "storage": N_("Records cannot be saved. Do not close the app."),
    "database_gone": N_("Database deleted or moved. Now saved in {text}"),
    "database_replaced": N_("Database replaced. Now saved in {text}"),
    "grade_settled": N_("Going deeper cannot change the PL (10 m) grade."),
}
_MOVES = ("database_gone", "database_replaced")


@dataclass(frozen=True)
class Limits:
    """When to alert. The torque limit is a starting value: set it to the rig's own."""

    target_depth_m: float = 10.0
    torque_limit_nm: float = 100.0


class Alert(NamedTuple):
    code: str
    depth_m: float
    text: str = ""

    @property
    def message(self) -> str:
        return _(TEXTS[self.code], text=self.text)


def grade_is_settled(result: Result) -> bool:
    """Whether PL to 10 m keeps its grade as measured and at worst, whatever going deeper finds."""
    assessment, open_now = result.assessment, result.flagged(Flag.PROVISIONAL) & ~result.assessment.unmeasured
    weights = pl.weight_integral(assessment.wet_top_m, result.profile.bottom_m, 10.0)[open_now]
    reach = float(assessment.pl_10m_max - assessment.pl_10m + weights.sum())
    least = float(assessment.pl_10m - assessment.pl_10m_terms[open_now].sum())
    most = result.judgement.worst.pl_10m + float(weights @ np.fmin(result.fl_worst[open_now], 1))
    return pl.grade(least) == pl.grade(least + reach) and pl.grade(max(round(most - reach, 9), 0)) == pl.grade(most)


class Watch:
    """Raises each alert when its condition begins, and again only after it has cleared."""

    def __init__(self, limits: Limits, start_depth_m: float = 0.0, kind: str = "sds") -> None:
        self._falls_matter = kind == "sds"  # in an SWS, sinking without turning is an ordinary reading
        self._limits, self._start_m = limits, start_depth_m
        self._active: set[str] = set()
        self._advanced: RigStatus | None = None
        self._fell_in: int | None = None
        self.depth_m = start_depth_m

    def condition(self, code: str, holds: bool, text: str = "") -> Iterator[Alert]:
        """The alert, if ``holds`` has just become true."""
        if not holds:
            self._active.discard(code)
        elif code not in self._active:
            self._active.add(code)
            yield Alert(code, round(self.depth_m, 3), text)

    def rig(self, status: RigStatus, records: Sequence[Record]) -> Iterator[Alert]:
        """Alerts from present values, and from new records in case the moment fell between two polls."""
        self.depth_m = max(self.depth_m, self._start_m + status.depth_m)
        yield from self.condition("target_depth", self.depth_m >= self._limits.target_depth_m - 1e-3)
        yield from self.condition(
            "controller_fault", status.state == State.FAULT or status.fault_code != 0, str(status.fault_code)
        )

        limit = self._limits.torque_limit_nm
        torque = max([abs(status.torque_nm), *(abs(record.torque_nm) for record in records)])
        if not 0.8 * limit < torque < limit:  # it must fall well back before it can ring again
            yield from self.condition("torque_limit", torque >= limit, f"{torque:.0f}")

        if self._advanced is None or status.depth_m - self._advanced.depth_m >= REFUSAL_M:
            self._advanced = status
        stalled = any(_refusal.is_refusal(r.half_turns, r.penetration_mm / 1000) for r in records)
        yield from self.condition(
            "refusal", stalled or status.half_turns - self._advanced.half_turns >= REFUSAL_HALF_TURNS
        )

        for record in records if self._falls_matter else ():
            if record.phase != Phase.FRICTION and record.penetration_mm >= FALL_MM * max(
                record.half_turns / FALL_HALF_TURNS, 1
            ):
                if self._fell_in is None or record.segment > self._fell_in + 1:  # a soft layer rings once, at its top
                    yield Alert("free_fall", self._start_m + (record.segment - 1) * SEGMENT_M)
                self._fell_in = record.segment

    def result(self, result: Result) -> Iterator[Alert]:
        """Alerts from the computed profile."""
        running = result.sounding.status == "open"
        yield from self.condition("sensor_stuck", bool(result.flagged(Flag.SENSOR_STUCK)[-2:].any()))
        yield from self.condition(
            "grade_settled", running and 0 < result.depth_m < 10 - SEGMENT_M and grade_is_settled(result)
        )
