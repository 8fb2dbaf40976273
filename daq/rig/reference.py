"""The driver for controllers that keep a ring of records in the reference map."""

from daq.rig import reference_map as layout
from daq.rig.description import RigProfile
from daq.rig.driver import Progress, Reading, Stored, ended_by_operator
from daq.rig.link.modbus import ModbusLink
from daq.rig.link.transport import LinkError
from daq.sounding import Gap, Sounding
from daq.status import RigStatus, State
from daq.words.i18n import _
from estimators.readings.records import Phase, Record

_WRAP_S = layout.CLOCK_WRAP_MS / 1000


class ReferenceDriver:
    """Hands over each record of one sounding once and in order.

    An RTU reply does not say which request it answers, and its CRC passes one wrecked frame in 65,536. So records
    are read twice, and whatever begins or ends a sounding or declares a gap must show in three statuses running.
    """

    def __init__(self, link: ModbusLink, profile: RigProfile, sounding: Sounding, stored: Stored) -> None:
        self.interval_s = 1 / profile.modbus.poll_hz
        self._link, self._profile, self._stored = link, profile, stored
        self._id = sounding.controller_id
        self._known = {record.k: record for record in sounding.records}
        self._last = next(reversed(self._known.values()), None)
        self._unchecked = bool(self._known)
        self._passed_over: tuple[tuple[int, bool], str] | None = None

    def poll(self) -> Reading:
        status = self._status()
        if self._id is None:
            if (waiting := self._wait_for_start(status)) is not None:
                return waiting
            reading = self._follow(status, status.sounding_id)
            self._id = status.sounding_id
            return reading
        return self._follow(status, self._id)

    def finish(self) -> Reading:
        return Reading(RigStatus(), Progress.FINISHED)  # only the controller makes records

    def _wait_for_start(self, status: RigStatus) -> Reading | None:
        if status.records == 0 and status.state in (State.IDLE, State.FINISHED, State.FAULT):
            return Reading(status, Progress.WAITING)
        seen = (status.sounding_id, status.state == State.FINISHED)
        if not self._passed_over or self._passed_over[0] != seen:
            self._confirm(status)
            twin = next(
                (other for other in self._stored(status.sounding_id) if self._is_done_with(other, status)), None
            )
            if twin is None:
                return None
            self._passed_over = seen, twin.label
        return Reading(status, Progress.WAITING, stored_as=self._passed_over[1])

    def _is_done_with(self, other: Sounding, status: RigStatus) -> bool:
        """Whether ``other`` is the controller's sounding, and either is whole or was ended by the operator."""
        records = list(other.records)
        whole = status.state == State.FINISHED and bool(records) and records[-1].k == status.records
        dismissed = ended_by_operator(other) is not None
        return (whole or dismissed) and bool(records) and self._agrees({record.k: record for record in records}, status)

    def _follow(self, status: RigStatus, number: int) -> Reading:
        have = self._last.k if self._last else 0
        if (
            status.sounding_id != number
            or status.records < have
            or (self._unchecked and not self._agrees(self._known, status))
        ):
            self._confirm(status, self._last.k if self._last else 0)
            return Reading(status, Progress.REPLACED)
        finished = status.state == State.FINISHED
        oldest = max(status.records - layout.RING_RECORDS + 1, 1)
        if finished or oldest > have + 1:
            self._confirm(status)
        self._unchecked = False
        if status.records == have and not (finished and have):
            return Reading(status, Progress.FINISHED if finished else Progress.RUNNING)

        # Begin at the last record we have: if that has changed, a restarted controller is using the same id again.
        first = max(have, oldest)
        records = self._read(first, min(status.records, first + 5 * layout.RECORDS_PER_READ - 1), number)
        if self._last and first == have and not _same(records.pop(0), self._last):
            return Reading(status, Progress.REPLACED)
        last, fresh = self._last, []
        for record in records:
            if last and record.segment < last.segment:
                raise LinkError(
                    _("The controller's record {k} goes back to an earlier segment. Check its program.", k=record.k)
                )
            fresh.append(last := _unwrapped(record, last))
        gaps = [_overrun(self._last, fresh[0])] if first > have + 1 else []
        self._last = last
        behind = last is not None and last.k < status.records
        return Reading(
            status, Progress.FINISHED if finished and not behind else Progress.RUNNING, fresh, gaps, behind=behind
        )

    def _status(self) -> RigStatus:
        try:
            status = layout.decode_status(self._link.read(0, layout.STATUS_REGISTERS))
        except ValueError as error:
            raise LinkError(
                _("The controller does not hold the reference map ({cause}). Choose its rig profile.", cause=error)
            ) from None
        if not self._profile.sensors:
            return status
        torque, load, depth = map(self._profile.sensor, ("torque", "load", "depth"))
        return status._replace(
            torque_nm=torque.apply(status.torque_nm),
            load_n=load.apply(status.load_n),
            depth_m=depth.apply(status.depth_m),
        )

    def _confirm(self, status: RigStatus, have: int = 0) -> None:
        """Raise unless two more statuses lead to the same decision."""

        def gist(other: RigStatus) -> tuple[int, bool, bool]:
            return other.sounding_id, other.state == State.FINISHED, other.records < have

        for again in (self._status(), self._status()):
            if (
                gist(again) != gist(status)
                or again.records < status.records
                or (gist(status)[1] and again.records != status.records)
            ):
                raise self._link.damaged()

    def _agrees(self, known: dict[int, Record], status: RigStatus) -> bool:
        """Whether the first and last few of ``known`` that the ring still holds are the same there."""
        held = [k for k in known if status.records - layout.RING_RECORDS < k]
        if held and held[-1] > status.records:
            return False
        spans = {(held[0], min(held[0] + 9, held[-1])), (max(held[-1] - 9, held[0]), held[-1])} if held else set()
        found = (record for first, last in spans for record in self._read(first, last, status.sounding_id))
        return all(_same(record, known.get(record.k, record)) for record in found)

    def _read(self, first: int, last: int, number: int) -> list[Record]:
        """Records ``first`` to ``last``; or the first of them, if the link fails part way."""
        records: list[Record] = []
        while (k := first + len(records)) <= last:
            count = min(last - k + 1, layout.RECORDS_PER_READ, layout.RING_RECORDS - (k - 1) % layout.RING_RECORDS)
            try:
                records += self._read_block(k, count, number)
            except LinkError:
                if len(records) <= layout.RECORDS_PER_READ - 1 or last - first < layout.RECORDS_PER_READ:
                    raise
                break
        return records

    def _read_block(self, first: int, count: int, number: int) -> list[Record]:
        where = layout.record_address(first), count * layout.RECORD_REGISTERS
        registers = self._link.read(*where)
        try:
            found = layout.decode_records(registers)
        except ValueError:
            raise self._link.damaged() from None
        asked = [(number, k) for k in range(first, first + count)]
        if [(n, r.k) for n, r in found if r.segment > 0] != asked or self._link.read(*where) != registers:
            raise self._link.damaged()
        torque, load, depth = map(self._profile.sensor, ("torque", "load", "depth"))
        return [
            record._replace(
                torque_nm=torque.apply(record.torque_nm),
                load_n=load.apply(record.load_n),
                penetration_mm=round(record.penetration_mm * depth.gain, 6),
            )
            for _number, record in found
        ]


def _same(fresh: Record, stored: Record) -> bool:
    return _unwrapped(fresh, stored) == stored


def _unwrapped(record: Record, before: Record | None) -> Record:
    """Carry the controller's clock past its wrap, so that times in a sounding keep rising."""
    wraps = round(((before.time_s or 0) - (record.time_s or 0)) / _WRAP_S) if before else 0
    return record._replace(time_s=round((record.time_s or 0) + wraps * _WRAP_S, 3)) if wraps > 0 else record


def _overrun(before: Record | None, after: Record) -> Gap:
    first = 1 if before is None else before.segment + (before.phase == Phase.FRICTION)
    return Gap(min(first, after.segment), after.segment, "ring_overrun", after.k - (before.k if before else 0) - 1)
