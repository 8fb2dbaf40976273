"""Synthetic sites whose borings follow known laws."""

import math
from dataclasses import replace

import numpy as np

from daq.sounding import Sounding
from daq.transfer.lookup import Lot
from estimators.readings.boring import Layer
from estimators.readings.records import Phase
from firmware_sim.machine import ground

N_LAW, FC_LAW = (4.2, 0.55), (70.0, -0.45)


def site(number, noise=0.0, depth_m=10):
    """An SDS through layers 1 m thick, and a boring 2 m away with a test in the middle of each."""
    random = np.random.default_rng(number)
    layers = []
    for bottom, torque in enumerate(np.exp(random.uniform(math.log(6), math.log(70), depth_m)).tolist(), 1):
        layers.append(
            ground.GroundLayer(bottom_m=bottom, torque_nm=torque, dt_dw=0.7 * torque, mm_per_turn=750 / torque)
        )
    sds = ground.sound(ground.Ground(name="sds", layers=layers), number)
    tests = []
    for metre in range(depth_m):
        energies, ratios = [], []
        for segment in (4 * metre + 2, 4 * metre + 3):
            steps = [r for r in sds.records if r.segment == segment and r.phase == Phase.LOAD]
            et = sum(math.pi * r.torque_nm * r.half_turns for r in steps)
            ew = sum(r.load_n * r.penetration_mm / 1000 for r in steps)
            energies.append((et + ew) / 1000 * 250 / sum(r.penetration_mm for r in steps))
            ratios.append(et / ew)
        n, fc = (
            a * np.mean(x) ** b * math.exp(random.normal(0, noise))
            for (a, b), x in ((N_LAW, energies), (FC_LAW, ratios))
        )
        tests.append(Layer(float(metre), metre + 1.0, float(n), fc_pct=min(float(fc), 100.0)))
    place = {"lot": f"site-{number}", "y_m": 0.0}
    boring = Sounding("boring", "boring", synthetic=True, water_table_m=1.0, layers=tuple(tests), x_m=2.0, **place)
    return Lot(place["lot"], [replace(sds, x_m=0.0, **place), boring])
