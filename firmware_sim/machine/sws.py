"""An SWS for the simulator: a made-up ground's sheet, and the records that a rig would make of a sheet."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from daq.live.alerts import REFUSAL_HALF_TURNS, REFUSAL_M
from daq.live.timeline import working_time_s
from daq.sounding import Sounding
from estimators.readings.records import SEGMENT_M, Phase, Records
from estimators.readings.sws import LOADS_KN, Increment, nominal_kn
from firmware_sim.machine.ground import ROD_CHANGE_S, Ground

_WATCHED_S = 1.5  # how long each load is left on to see whether the rod sinks


def sound(ground: Ground, seed: int = 0) -> Sounding:
    """The sheet, to the bottom of the last layer or to refusal. It is labelled synthetic."""
    random, rows = np.random.default_rng(seed), []
    for number in range(1, max(round(ground.layers[-1].bottom_m / SEGMENT_M), 1) + 1):
        bottom_m = number * SEGMENT_M
        layer = next((each for each in ground.layers if each.bottom_m > bottom_m - SEGMENT_M / 2), ground.layers[-1])
        half_turn_m = layer.mm_per_turn / 2000 / float(np.exp(random.normal(0, ground.noise)))
        if sinks := [load for load in LOADS_KN if layer.sinks_under_n and load * 1000 >= layer.sinks_under_n]:
            rows.append(Increment(bottom_m, sinks[0], 0.0))
        elif half_turn_m * REFUSAL_HALF_TURNS >= REFUSAL_M:
            rows.append(Increment(bottom_m, 1.0, float(max(round(SEGMENT_M / half_turn_m), 1))))
        else:
            turns = 1.2 * REFUSAL_HALF_TURNS
            rows.append(Increment(round(bottom_m - SEGMENT_M + max(half_turn_m * turns, 0.01), 2), 1.0, turns))
            break
    return Sounding(ground.name, "sws", synthetic=True, water_table_m=ground.water_table_m, increments=tuple(rows))


def records(sheet: Sounding) -> Records:
    """In each 25 cm: the load steps without turning, up to the one that sinks the rod, or else turning at 1 kN."""
    rows: list[tuple] = []
    time_s, before = 0.0, 0
    for segment, wsw_kn, half_turns, sink_mm in _pieces(sheet):
        time_s += ROD_CHANGE_S * (segment % 4 == 1 and segment > max(before, 1))
        load_kn, before = nominal_kn(wsw_kn * 1000), segment
        steps = [(Phase.LOAD, load, 0.0, 0.0) for load in LOADS_KN if load < load_kn or half_turns]
        steps.append((Phase.RUNOUT, 1.0, half_turns, sink_mm) if half_turns else (Phase.LOAD, load_kn, 0.0, sink_mm))
        for phase, load, turns, sink in steps:
            time_s = round(time_s + (working_time_s(turns, sink) if sink else _WATCHED_S), 3)
            rows.append((len(rows) + 1, segment, phase, round(load * 1000), 0.0, turns, sink, time_s))
    return Records.of(rows)


def _pieces(sheet: Sounding) -> Iterator[tuple[int, float, float, float]]:
    """(segment, Wsw, half-turns, penetration in mm) of each row, cut where it crosses into another segment."""
    top_mm, whole_mm = 0, round(SEGMENT_M * 1000)
    for row in sheet.increments:
        bottom_mm = round((row.depth_m - sheet.start_depth_m) * 1000)
        edges = [top_mm, *range((top_mm // whole_mm + 1) * whole_mm, bottom_mm, whole_mm), bottom_mm]
        for upper, lower in pairwise(edges) if bottom_mm > top_mm else ():
            turns = round(row.half_turns * (lower - upper) / (bottom_mm - top_mm), 2)
            yield upper // whole_mm + 1, row.wsw_kn, turns, float(lower - upper)
        top_mm = bottom_mm
