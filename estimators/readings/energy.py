"""Penetration energy of each 25 cm SDS segment."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, Ints, floats
from estimators.profile import Flag, flag_where
from estimators.readings.records import SEGMENT_M, Phase, Records

ROD_RADIUS_M = 0.0095
STUCK_STEPS = 7
_UNKNOWN: Any = None
_STUDENT_T = np.array([np.nan, 6.314, 2.920, 2.353, 2.132, 2.015])  # one-sided 95 %, by degrees of freedom


def turning_energy_j(torque_nm: ArrayLike, half_turns: ArrayLike) -> Floats:
    """ET = π·T·Δn in joules, for torque in N·m and Δn in half-turns. [source]"""
    return np.pi * floats(torque_nm) * floats(half_turns)


def load_energy_j(load_n: ArrayLike, penetration_m: ArrayLike) -> Floats:
    """EW = W·Δs in joules, for load in N and penetration in m. [source]"""
    return floats(load_n) * floats(penetration_m)


def delta_e_j(torque_nm: ArrayLike, half_turns: ArrayLike, load_n: ArrayLike, penetration_m: ArrayLike) -> Floats:
    """ΔE = π·T·Δn + W·Δs of a load step, in joules. [source]"""
    return turning_energy_j(torque_nm, half_turns) + load_energy_j(load_n, penetration_m)


def subtract_rod_friction(
    torque_nm: Floats, load_n: Floats, half_turns: Floats, penetration_m: Floats, friction_nm: Floats
) -> tuple[Floats, Floats]:
    """Return T′ = T − Tm·cos θ and W′ = W − (Tm/r)·sin θ, floored at 0, where θ = atan2(Δs, π·r·Δn). [unchecked]"""
    theta = np.arctan2(penetration_m, np.pi * ROD_RADIUS_M * half_turns)
    return (
        np.maximum(torque_nm - friction_nm * np.cos(theta), 0),
        np.maximum(load_n - friction_nm / ROD_RADIUS_M * np.sin(theta), 0),
    )


@dataclass(frozen=True, eq=False)
class Segments:
    """One entry for each segment that has a record. Energies cover its ``load`` records alone."""

    sounding: Ints
    """Which sounding of the batch, from 0."""
    segment: Ints
    steps: Ints
    st_m: Floats
    """Penetration under the load steps."""
    total_m: Floats
    """Penetration with the run-out."""
    et_kj: Floats
    ew_kj: Floats
    e025sl_kj: Floats
    """(ET + EW)·0.25/St. [source]"""
    e025_kj: Floats
    """The older extrapolation: the line of log ΣΔE on log ΣΔs, read at 0.25 m. [source]"""
    dt_dw: Floats
    """Slope of torque on load, in N·m/kN. [source]"""
    friction_nm: Floats
    flags: Ints
    load_share: Floats = _UNKNOWN
    """The share of the torque under 1 kN that grows with the load, net of rod friction. [ours]"""
    load_share_margin: Floats = _UNKNOWN
    """How far it may be off either way, at 95 % on one side, by the scatter of the steps."""

    def __post_init__(self) -> None:
        for name in ("load_share", "load_share_margin"):
            if getattr(self, name) is _UNKNOWN:
                object.__setattr__(self, name, np.full(np.shape(self.steps), np.nan))


@dataclass(frozen=True, eq=False)
class Steps:
    """One entry for each ``load`` record, with running sums that restart in each segment."""

    index: Ints
    """Its entry in :class:`Segments`."""
    delta_e_kj: Floats
    sum_e_kj: Floats
    sum_s_m: Floats


def segment_index(records: Records, sounding: Ints) -> tuple[Ints, Bools]:
    """Return each record's entry in :class:`Segments`, and which records begin a segment."""
    begins = np.ones(len(records), bool)
    begins[1:] = (records.segment[1:] != records.segment[:-1]) | (sounding[1:] != sounding[:-1])
    return np.cumsum(begins) - 1, begins


def integrate(records: Records, sounding: Ints | None = None, *, rod_friction: bool = False) -> tuple[Segments, Steps]:
    """Sum the energy of every segment.

    For many soundings in one call, join their records and give each record's sounding number in ``sounding``.
    ``rod_friction`` subtracts each segment's friction turn first.
    """
    sounding = np.zeros(len(records), np.int64) if sounding is None else sounding
    owner, begins = segment_index(records, sounding)
    count = int(begins.sum())
    is_load, is_friction = records.phase == Phase.LOAD, records.phase == Phase.FRICTION
    index = owner[is_load]
    torque, load, turns = records.torque_nm[is_load], records.load_n[is_load], records.half_turns[is_load]
    sink_m = records.penetration_mm[is_load] / 1000

    steps = np.bincount(index, minlength=count)
    friction = _mean(owner[is_friction], records.torque_nm[is_friction], count)
    flags = flag_where(friction > _mean(index, torque, count) / 2, Flag.HIGH_FRICTION)
    loads_differ = _varies(index, load, count)
    turned = np.bincount(index, turns > 0, count)
    flags |= flag_where((turned >= STUCK_STEPS) & ~(_varies(index, torque, count) & loads_differ), Flag.SENSOR_STUCK)
    flags |= flag_where(np.bincount(index, torque * turns, count) < 0, Flag.IMPLAUSIBLE)
    turning = turns > 0
    share, margin = _load_share(index[turning], load[turning] / 1000, torque[turning], np.nan_to_num(friction).clip(0))
    if rod_friction:
        flags |= flag_where(np.isnan(friction), Flag.NO_FRICTION)
        torque, load = subtract_rod_friction(torque, load, turns, sink_m, np.nan_to_num(friction)[index].clip(0))

    et_kj, ew_kj = turning_energy_j(torque, turns) / 1000, load_energy_j(load, sink_m) / 1000
    et, ew, st = (np.where(steps > 0, np.bincount(index, v, count), np.nan) for v in (et_kj, ew_kj, sink_m))
    flags |= flag_where((steps == 0) | (st < 0) | (ew < 0), Flag.IMPLAUSIBLE)
    e025sl = (et + ew) * SEGMENT_M / np.where(st > 0, st, np.nan)

    sum_e, sum_s = _running_sums(index, steps, et_kj + ew_kj, sink_m)
    usable = (sum_e > 0) & (sum_s > 0)
    slope, intercept = _lines(index[usable], np.log(sum_s[usable]), np.log(sum_e[usable]), count)
    with np.errstate(over="ignore"):
        e025 = np.exp(intercept + slope * np.log(SEGMENT_M))
    e025 = np.where(st >= SEGMENT_M - 1e-9, e025sl, np.where(np.isfinite(e025) & (st > 0), e025, np.nan))
    dt_dw = np.where(loads_differ, _lines(index, load / 1000, torque, count)[0], np.nan)

    total = floats(np.bincount(owner[~is_friction], records.penetration_mm[~is_friction], count)) / 1000
    segments = Segments(
        sounding=sounding[begins],
        segment=records.segment[begins],
        steps=steps,
        st_m=st,
        total_m=total,
        et_kj=et,
        ew_kj=ew,
        e025sl_kj=e025sl,
        e025_kj=e025,
        dt_dw=dt_dw,
        friction_nm=friction,
        flags=flags,
        load_share=share,
        load_share_margin=margin,
    )
    return segments, Steps(index, et_kj + ew_kj, sum_e, sum_s)


def _load_share(index: Ints, load_kn: Floats, torque_nm: Floats, friction_nm: Floats) -> tuple[Floats, Floats]:
    """With T = T0 + b·W fitted to the turning steps, b/(T0 + b − Tm), and its margin. NaN under three steps."""
    count = len(friction_nm)
    slope, intercept = _lines(index, load_kn, torque_nm, count)
    at_full_load = intercept + slope - friction_nm
    at_full_load[~(at_full_load > 0)] = np.nan
    steps = np.bincount(index, minlength=count)
    freedom = np.where(np.isnan(slope), 0, np.maximum(steps - 2, 0))
    misfit = np.bincount(index, (torque_nm - intercept[index] - slope[index] * load_kn) ** 2, count)
    spread = np.bincount(index, (load_kn - _mean(index, load_kn, count)[index]) ** 2, count)
    slope_error = np.sqrt(misfit / np.where(freedom > 0, freedom * spread, np.nan))
    margin = _STUDENT_T.take(freedom, mode="clip") * slope_error / at_full_load
    return np.where(np.isnan(margin), np.nan, slope / at_full_load), margin


def _mean(index: Ints, values: Floats, count: int) -> Floats:
    size = np.bincount(index, minlength=count)
    return np.bincount(index, values, count) / np.where(size > 0, size, np.nan)


def _varies(index: Ints, values: Floats, count: int) -> Bools:
    changed = (index[1:] == index[:-1]) & (np.abs(np.diff(values)) > 1e-9)
    return np.bincount(index[1:], changed, count) > 0


def _lines(index: Ints, x: Floats, y: Floats, count: int) -> tuple[Floats, Floats]:
    """Least-squares slope and intercept of each group; NaN with fewer than two distinct x."""
    mean_x, mean_y = _mean(index, x, count), _mean(index, y, count)
    dx = x - mean_x[index]
    sxx = np.where(_varies(index, x, count), np.bincount(index, dx * dx, count), np.nan)
    slope = np.bincount(index, dx * (y - mean_y[index]), count) / sxx
    return slope, mean_y - slope * mean_x


def _running_sums(index: Ints, sizes: Ints, *columns: Floats) -> list[Floats]:
    # A doubling scan, not one cumsum less offsets: a segment's figures must not depend on its place in a batch.
    position = np.arange(len(index)) - (np.cumsum(sizes) - sizes)[index]
    sums = [column.copy() for column in columns]
    shift = 1
    while shift < sizes.max(initial=0):
        inside = position[shift:] >= shift
        for total in sums:
            total[shift:] += total[:-shift] * inside
        shift *= 2
    return sums
