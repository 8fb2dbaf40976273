"""The project's own register map, version 1, in both directions. docs/controllers.md has it as a table."""

import struct
from collections.abc import Sequence

from daq.status import RigStatus, State
from estimators.readings.records import Phase, Record

VERSION = 1
STATUS_REGISTERS = 16
RING_ADDRESS = 1000
RING_RECORDS = 1024
RECORD_REGISTERS = 12
RECORDS_PER_READ = 10
CLOCK_WRAP_MS = 2**32

_STATUS = struct.Struct(">HHHHIIHHhIHI")
_RECORD = struct.Struct(">IHHHHhHiI")


def to_bytes(registers: Sequence[int]) -> bytes:
    """Registers as they go on the wire."""
    return struct.pack(f">{len(registers)}H", *registers)


def to_registers(data: bytes) -> list[int]:
    """The inverse of :func:`to_bytes`."""
    return list(struct.unpack(f">{len(data) // 2}H", data))


def record_address(k: int) -> int:
    """Where record ``k`` stands."""
    return RING_ADDRESS + RECORD_REGISTERS * ((k - 1) % RING_RECORDS)


def decode_status(registers: Sequence[int]) -> RigStatus:
    """Read the status block. Raises ValueError for another map version or an unknown state."""
    version, state, fault, number, count, depth, load, step, torque, turns, segment, clock = _STATUS.unpack(
        to_bytes(registers)
    )
    if version != VERSION:
        raise ValueError(f"map version {version}")
    return RigStatus(
        state=State(state),
        fault_code=fault,
        sounding_id=number,
        records=count,
        depth_m=depth / 100_000,
        load_n=load,
        load_step=step,
        torque_nm=torque / 100,
        half_turns=turns / 100,
        segment=segment,
        clock_ms=clock,
    )


def encode_status(status: RigStatus) -> list[int]:
    """Make the status block."""
    return to_registers(
        _STATUS.pack(
            VERSION,
            *status[:4],
            max(round(status.depth_m * 100_000), 0) % 2**32,
            round(status.load_n),
            status.load_step,
            max(-(2**15), min(round(status.torque_nm * 100), 2**15 - 1)),
            round(status.half_turns * 100) % 2**32,
            status.segment,
            status.clock_ms % CLOCK_WRAP_MS,
        )
    )


def decode_records(registers: Sequence[int]) -> list[tuple[int, Record]]:
    """Each record with its sounding id. Raises ValueError for an unknown phase."""
    return [
        (
            number,
            Record(
                k=k,
                segment=segment,
                phase=int(Phase(phase)),
                load_n=float(load),
                torque_nm=torque / 100,
                half_turns=turns / 100,
                penetration_mm=sink / 100,
                time_s=clock / 1000,
            ),
        )
        for k, number, segment, phase, load, torque, turns, sink, clock in _RECORD.iter_unpack(to_bytes(registers))
    ]


def encode_record(record: Record, sounding_id: int) -> list[int]:
    """Make one record's registers. Raises ValueError if a value does not fit."""
    hundredths = (round(value * 100) for value in (record.torque_nm, record.half_turns, record.penetration_mm))
    clock = round((record.time_s or 0) * 1000) % CLOCK_WRAP_MS
    try:
        return to_registers(
            _RECORD.pack(record.k, sounding_id, record.segment, record.phase, round(record.load_n), *hundredths, clock)
        )
    except struct.error as error:
        raise ValueError(str(error)) from None
