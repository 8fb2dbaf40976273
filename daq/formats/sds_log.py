"""The SDS log table."""

from collections.abc import Sequence

import numpy as np

from daq.formats.sheets.columns import squeeze
from daq.formats.sheets.table import Columns
from daq.sounding import Gap
from daq.words.i18n import N_
from estimators.arrays import Floats, Ints
from estimators.readings.records import Phase, Records

MAX_SEGMENT = 65535
PHASES: dict[str, int] = {phase.name.lower(): int(phase) for phase in Phase} | {
    word: int(phase)
    for phase, words in (
        (Phase.LOAD, "1 載荷 荷重 荷重段階 段階載荷 加重"),
        (Phase.RUNOUT, "2 回転貫入 回転 ランアウト 追い込み 追込み 追込"),
        (Phase.FRICTION, "3 摩擦 ロッド摩擦 周面摩擦 摩擦測定 摩擦計測 フリクション"),
    )
    for word in words.split()
}


def self_sinking(text: str) -> float | None:
    """0 for the words that stand in place of a count when the rod sank under its load."""
    return (
        0.0
        if "自沈" in text or squeeze(text) in ("selfsinking", "ストン", "スルスル", "ユックリ", "ジンワリ")
        else None
    )


def whole_numbers(table: Columns, field: str, most: int) -> Ints:
    """A column that counts from 1."""
    values = table.numbers(field)
    table.refuse(
        (values != np.floor(values)) | (values < 1) | (values > most),
        field,
        N_("{value} must be a whole number from 1"),
    )
    return values.astype(np.int64)


def read(table: Columns) -> Records:
    """The records of a log in our own layout."""
    return assemble(
        table,
        whole_numbers(table, "segment", MAX_SEGMENT),
        np.array(table.words("phase", PHASES)),
        table.numbers("half_turns", special=self_sinking),
        table.numbers("penetration"),
    )


def assemble(table: Columns, segment: Ints, phase: Ints, half_turns: Floats, penetration_mm: Floats) -> Records:
    """Add the remaining columns, and check what no calculation could do without."""
    k = whole_numbers(table, "record", 2**32) if "record" in table else np.arange(1, len(segment) + 1)
    time_s = table.numbers("time", optional=True)
    table.refuse(
        np.diff(k, prepend=0) <= 0, "record", N_("{value} is out of order; sort the rows, or remove the repeated ones")
    )
    table.refuse(
        np.diff(segment, prepend=0) < 0,
        "segment",
        N_("the depth goes backward here; sort the rows, and keep one sounding in a file"),
    )
    table.refuse(time_s < 0, "time", N_("{value} must not be negative; correct it"))
    return Records(
        k=k,
        segment=segment,
        phase=phase,
        load_n=table.numbers("load"),
        torque_nm=table.numbers("torque"),
        half_turns=half_turns,
        penetration_mm=penetration_mm,
        time_s=time_s,
    )


def check(table: Columns, records: Records, gaps: Sequence[Gap]) -> None:
    """Refuse a log that is implausible as it stands."""
    step = np.diff(records.segment, prepend=0)
    skipped = step > 1
    for gap in gaps:
        skipped &= (records.segment - step + 1 < gap.first_segment) | (records.segment - 1 > gap.last_segment)
    table.refuse(
        skipped,
        "segment",
        N_("a segment is missing before this row; restore it, or declare it with a line '# gap: FIRST | LAST'"),
    )

    loading, load, sink = records.phase == Phase.LOAD, records.load_n, records.penetration_mm
    heaviest = load[loading].max(initial=0)
    if heaviest <= 5:
        table.refuse(
            loading, "load", N_("loads such as {value} look like kN, not N; write the unit in the header, as load(kN)")
        )
    if heaviest <= 110:
        table.refuse(
            loading,
            "load",
            N_("loads such as {value} look like kgf, not N; write the unit in the header, as load(kgf)"),
        )
    table.refuse(
        (load < np.where(records.phase == Phase.FRICTION, -50, 0)) | (load > 5000),
        "load",
        N_("{value} is not a load of 0 to 5,000 N; check the value and the unit"),
    )
    table.refuse(
        (records.torque_nm < -0.5) | (records.torque_nm > 1000),
        "torque",
        N_("{value} is not a torque of 0 to 1,000 N·m; check the sign and the unit"),
    )
    table.refuse(records.half_turns < 0, "half_turns", N_("{value} must not be negative; correct it"))
    driving = records.phase != Phase.FRICTION
    table.refuse(
        driving & (sink < -0.5),
        "penetration",
        N_("the depth goes backward here; penetration is an increment and must not be negative"),
    )
    late = np.append(False, loading[1:] & (records.phase[:-1] == Phase.RUNOUT)) & (step == 0)
    table.refuse(
        late,
        "phase",
        N_("a load step follows the run-out of its segment; check the segment number and remove repeated rows"),
    )

    owner = np.cumsum(step > 0) - 1
    totals = np.bincount(owner, sink * driving)
    table.refuse(
        totals[owner] > 500,
        "penetration",
        N_("this segment adds up to over 50 cm; give increments in mm, or describe cumulative values with --mapping"),
    )
    if (
        len(totals) > 1
        and totals[:-1].max() <= 30
        and any(abs(np.median(totals[:-1]) / size - 1) < 0.2 for size in (25, 0.25))
    ):
        table.refuse(
            driving,
            "penetration",
            N_(
                "segments add up to 25 or 0.25, so this looks like cm or m; write "
                "the unit in the header, as penetration(cm)"
            ),
        )
    turns = records.half_turns[loading]
    follows = np.diff(owner[loading]) == 0
    if follows.sum() >= 6 and (np.diff(turns)[follows] >= 1.5).all():
        table.refuse(
            loading,
            "half_turns",
            N_("the values keep rising, so they look cumulative; give increments, or describe them with --mapping"),
        )
