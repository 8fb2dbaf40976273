"""The driver for controllers that give only present values, in registers or in lines of text."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from daq.rig._succession import Succession
from daq.rig.description import ChannelName, RigProfile
from daq.rig.driver import Progress, Reading, Stored, ended_by_operator
from daq.rig.integrator import UNLOADED_N, Integrator, origin
from daq.rig.integrator.conditioning import middle
from daq.rig.link._tapped import Tapped
from daq.rig.link.channels import Raw, Source
from daq.rig.sws.sampled import LOADED_N, SwsIntegrator
from daq.sounding import Sounding
from daq.status import RigStatus, Sample, State
from estimators.readings.records import SEGMENT_M, Record
from estimators.readings.sws import Increment

_AGREEING = 3  # samples in a row that it takes to begin or end a sounding; a spike has at most two
_LEAD_IN = 60  # samples from before the start that are kept, to show the depth at rest
_NOTABLE_ZERO_M = 0.05
_JUST_ENDED_S = 600.0
_COUNTERS: dict[ChannelName, int] = {"clock": 0, "depth": 1, "turns": 4}  # with their places in a Sample


class SampledDriver:
    """Keeps the samples, and integrates them. ``history`` is the samples of a sounding being resumed."""

    def __init__(
        self, source: Source, profile: RigProfile, sounding: Sounding, history: Sequence[Sample], stored: Stored
    ) -> None:
        self._nominal_s = self.interval_s = (
            0.0 if profile.kind == "text" or profile.modbus.listen else 1 / profile.modbus.poll_hz
        )
        self._source, self._profile, self._stored, self._codes = source, profile, stored, profile.state_codes()
        self._id, sws = sounding.controller_id, sounding.kind == "sws"
        self._integrator = (
            SwsIntegrator(profile, sounding, history) if sws else Integrator.resumed(profile, history, sounding)
        )
        self._course, self._succession = self._integrator._course, Succession(profile)
        self._course.alerts.clear()  # those of the history have rung
        self._first_load_n = LOADED_N if sws else UNLOADED_N
        self._scales = {name: (profile.sensor(name), profile.per_count(name)) for name in profile.channels}
        self._laps = {name: lap for name in _COUNTERS if (lap := _lap(profile, name))}
        self._recent = deque(filter(self._course.ranges.holds, history), maxlen=5)
        self._lead_in: deque[Sample] = deque(maxlen=_LEAD_IN)
        self._long_lead_in: deque[Sample] = deque(maxlen=origin._UNLOADED_LEAD)
        self._strangers, self._finished, self._stored_as = 0, 0, ""
        self._ended: Sounding | None = None
        self._origin_told = bool(len(sounding.records) or sounding.increments)
        self._remarked = {event.subject for event in sounding.events if event.kind == "remark"}

    def poll(self) -> Reading:
        progress, taken = Progress.WAITING if self._id is None else Progress.RUNNING, []
        for raw in self._source.read():
            sample, number = self._sample(raw), int(raw.get("sounding_id", 0))
            self._pace(sample)
            if self._id is None:
                if not self._starts(sample, number):
                    continue
                progress, new = Progress.RUNNING, list(self._lead_in)
            elif self._is_stranger(sample, number):
                if self._strangers >= (_AGREEING if number != self._id else 2 * _AGREEING):
                    progress = Progress.REPLACED
                    break
                continue
            else:
                new = [sample]
            for each in new:
                self._integrator.add(each)
            self._recent.extend(filter(self._course.ranges.holds, new))
            taken += new
            self._finished = self._finished + 1 if sample.state == State.FINISHED else 0
            if self._finished >= _AGREEING:
                progress = Progress.FINISHED
                break
        if progress in (Progress.FINISHED, Progress.REPLACED):
            self._integrator.close()
        return self._reading(self._status(sample, raw), progress, taken)

    def finish(self) -> Reading:
        self._integrator.close()
        return self._reading(RigStatus(), Progress.FINISHED, [])

    def _reading(self, status: RigStatus, progress: Progress, samples: list[Sample]) -> Reading:
        integrator = self._integrator
        alerts, self._course.alerts = self._course.alerts, []
        if isinstance(self._source, Tapped):
            alerts, self._source.alerts = alerts + self._source.alerts, []
        remarks, records, increments = self._remarks(), list[Record](), list[Increment]()
        if isinstance(integrator, SwsIntegrator):
            increments, gaps, more = integrator.sheet.take()
            remarks += more
        else:
            records, gaps, integrator.records, integrator.gaps = integrator.records, integrator.gaps, [], []
        return Reading(
            status,
            progress,
            records=records,
            gaps=gaps,
            samples=samples,
            stored_as=self._stored_as,
            remarks=remarks,
            increments=increments,
            alerts=alerts,
        )

    def _remarks(self) -> list[tuple[str, str]]:
        if self._course.pulled_m >= _NOTABLE_ZERO_M:
            return [("pulled", f"{self._course.pulled_m:.2f}")]
        if self._origin_told or (found := self._integrator.origin) is None:
            return []
        self._origin_told = True
        remarks = [] if found.certain else [("rods_unknown", "")]
        if abs(found.zero_m) >= _NOTABLE_ZERO_M and not found.under_way:
            remarks.append(("depth_zero", f"{found.zero_m:.2f}"))
        return [remark for remark in remarks if remark[0] not in self._remarked]

    def _sample(self, raw: Raw) -> Sample:
        loads = self._profile.step_loads_n
        value = {name: sensor.apply(raw[name] * per_count) for name, (sensor, per_count) in self._scales.items()}
        for name, lap in self._laps.items() if self._recent else ():
            before = middle([each[_COUNTERS[name]] or 0.0 for each in self._recent])  # a spike must not add a lap
            value[name] += round((before - value[name]) / lap) * lap
        if not self._recent and self._lead_in and (lap := self._laps.get("clock", 0)):  # the others may yet be reset
            value["clock"] += round((self._lead_in[-1].time_s - value["clock"]) / lap) * lap
        step = round(value.get("load_step", 0))
        return Sample(
            time_s=value.get("clock", time.time()),  # not the monotonic clock, which may stop while the lid is closed
            depth_m=value["depth"],
            load_n=value.get("load", loads[step - 1] if 0 < step <= len(loads) else 0.0),
            torque_nm=value.get("torque", 0.0),
            half_turns=value["turns"],
            state=int(self._codes[int(raw["state"])]) if raw.get("state") in self._codes else None,
            segment=min(max(int(value["segment"]), 0), 65535) or None if "segment" in value else None,
        )

    def _starts(self, sample: Sample, number: int) -> bool:
        """Whether this is our sounding under way, and not the tail of one that the operator has just ended."""
        self._lead_in.append(sample)
        self._long_lead_in.append(sample)
        last = list(self._lead_in)[-_AGREEING:]
        by_load = sample.state is None and "load" in self._profile.channels
        unloaded = by_load and origin._screws_in(self._lead_in) and sum(map(self._drives, last)) <= _AGREEING // 2
        if len(last) < _AGREEING or not (unloaded or all(map(self._drives, last))):
            return False
        holds = self._course.ranges.holds
        depth_m = max((each.depth_m for each in last if holds(each, "depth")), default=0.0)
        if depth_m >= SEGMENT_M and not self._ended:
            self._ended = next((other for other in self._stored(number) if _just_ended(other)), None)
        if self._ended and depth_m - _zero_m(self._ended) >= SEGMENT_M:
            self._stored_as = self._ended.label
            self._lead_in.clear()
            self._long_lead_in.clear()
            return False
        self._id, self._stored_as = number, ""
        unloaded = unloaded or (by_load and origin._sank_unweighed(self._long_lead_in))
        if unloaded or sum(not holds(each, "load") for each in self._lead_in) >= _AGREEING:
            self._lead_in = self._long_lead_in  # the work may have begun long before the load showed it
        return True

    def _drives(self, sample: Sample) -> bool:
        believed = sample.state is not None or self._course.ranges.holds(sample, "load")
        return believed and _driving(sample, self._first_load_n)

    def _is_stranger(self, sample: Sample, number: int) -> bool:
        """Whether the sample belongs to another sounding."""
        integrator, strange = self._integrator, number != self._id
        if not strange and integrator.origin and self._recent and self._course.ranges.holds(sample):
            depths_m = self._course.rises.zero_m, integrator.deepest_m
            strange = self._succession.is_new(sample, self._recent, depths_m, _driving(sample, self._first_load_n))
        self._strangers = self._strangers + 1 if strange else 0
        return strange

    def _pace(self, sample: Sample) -> None:
        """Poll by the controller's clock, so that a simulator running fast is still seen often enough."""
        before = self._recent or self._lead_in
        if "clock" in self._profile.channels and before and (step_s := sample.time_s - before[-1].time_s) > 0:
            self.interval_s = min(self._nominal_s, max(self.interval_s, 1e-4) * self._nominal_s / step_s)

    def _status(self, sample: Sample, raw: Raw) -> RigStatus:
        """Alerts are raised from this, so no value in it comes from one sample alone."""
        integrator, begun = self._integrator, self._id is not None
        state = State(
            sample.state if sample.state is not None else integrator.phase or (State.PAUSED if begun else State.IDLE)
        )
        step = int(raw.get("load_step", min(integrator.load_step, 7) * (state == State.LOAD)))
        recent = self._recent or [sample]
        return RigStatus(
            state=state,
            fault_code=int(raw.get("fault", 0)),
            sounding_id=self._id or 0,
            records=integrator.k,
            depth_m=integrator.depth_m if begun else sample.depth_m,
            load_n=middle([each.load_n for each in recent]),
            load_step=step,
            torque_nm=sorted([each.torque_nm for each in recent], key=abs)[max(len(recent) - _AGREEING, 0)],
            half_turns=integrator.half_turns,
            segment=integrator.segment,
        )


def _lap(profile: RigProfile, name: ChannelName) -> float:
    """How far a counter runs before it returns to 0, or 0 if it never does."""
    if not (channel := profile.channels.get(name)):
        return 0.0
    counts = channel.wrap or (profile.kind == "live" and channel.type != "f32" and 65536**channel.words)
    return abs(counts * profile.per_count(name) * profile.sensor(name).gain)


def _zero_m(sounding: Sounding) -> float:
    """What the depth read at the surface in an earlier sounding."""
    with suppress(ValueError):
        return next((float(event.text) for event in sounding.events if event.subject == "depth_zero"), 0.0)
    return 0.0


def _driving(sample: Sample, least_n: float = UNLOADED_N) -> bool:
    return sample.load_n >= least_n if sample.state is None else sample.state in (State.LOAD, State.RUNOUT)


def _just_ended(sounding: Sounding) -> bool:
    with suppress(ValueError, TypeError):
        if end := ended_by_operator(sounding):
            return (datetime.now(UTC) - datetime.fromisoformat(end.at)).total_seconds() < _JUST_ENDED_S
    return False
