"""Seeded soundings by awkward rigs with noisy sensors, in simulated time, against what each rig really did."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from daq.rig import description
from daq.rig.description import RigProfile
from daq.rig.driver import Progress, Reading
from daq.rig.link.channels import Raw
from daq.rig.sampled import SampledDriver
from daq.sounding import Gap, Sounding
from estimators.arrays import take
from estimators.readings.records import SEGMENT_M, Phase, Record, Records
from firmware_sim.machine import ground, logs
from firmware_sim.machine.conduct import Habits, HabitualController
from firmware_sim.machine.plc import Plc
from firmware_sim.machine.sensors import Sensors

SEGMENTS = 8
_BARE = ("torque", "load", "depth", "turns", "clock")
_CHANNELS = {
    "everything": (*_BARE, "state", "segment", "load_step", "sounding_id"),
    "state": (*_BARE, "state"),
    "running or stopped": (*_BARE, "state"),
    "no state": _BARE,
    "no state, head sensor": _BARE,
    "no state, step number": ("torque", "load_step", "depth", "turns", "clock"),
}
LAYOUTS = tuple(_CHANNELS)


@dataclass(frozen=True)
class Trial:
    """One sounding: the ground's records, the rig that works them, and how it is read."""

    records: Records
    layout: str = "no state"
    habits: Habits = field(default_factory=Habits)
    faults: Sequence[tuple[str, float | None]] = ()
    hz: float = 20.0
    hole_every_s: float = math.inf
    """The mean time between lost replies, each of which leaves a hole of 0.3 to 1 s."""
    seed: int = 0

    @property
    def profile(self) -> RigProfile:
        live = description.load("live").profile
        channels = {name: live.channels[name] for name in _CHANNELS[self.layout]}
        channels["depth"] = channels["depth"].model_copy(update={"type": "i32"})
        update: dict = {"channels": channels}
        if "head" in self.layout:
            update["rod_length_m"] = 1.0
        if "number" in self.layout:
            update["step_loads_n"] = [round(load * self.habits.load_gain) for load in ground.LOADS_N]
        if "running" in self.layout:
            update["states"] = {"idle": [0, 4, 5], "load": [1, 2, 3]}
        return live.model_copy(update=update)


class Outcome(NamedTuple):
    errors: list[float]
    """The relative error in E0.25SL of each segment that is not in a gap."""
    gaps: int
    right_depth: bool
    """The same segments, and the same depth to within 1 cm, which a sinking rod covers between samples at 10 Hz."""


def drawn(seed: int, worst: bool = False) -> Trial:
    """Two metres of an example ground, by a rig drawn at random. With ``worst``, every noise is at its limit."""
    chance = random.Random(seed)

    def sometimes(least: float, most: float, share: float = 0.5) -> float:
        return chance.uniform(least, most) * (chance.random() < share)

    whole = logs.load(chance.choice(ground.EXAMPLES[:3]), seed).records
    skipped = chance.randrange(int(whole.segment.max()) - SEGMENTS + 1)
    records = take(whole, (whole.segment > skipped) & (whole.segment <= skipped + SEGMENTS))
    habits = Habits(
        idle_s=sometimes(0.5, 3),
        rpm=chance.uniform(22, 30),
        pause_s=sometimes(0.1, 1),
        ramp_s=sometimes(0.1, 0.4, 0.25),
        load_gain=chance.choice([1, 0.981, chance.uniform(0.96, 1.04)]),
        overshoot_mm=sometimes(20, 20, 0.3),
        friction=chance.random() < 0.8,
        holds_load=chance.random() < 0.25,
        lifts_first=chance.random() < 0.5,
        bend=sometimes(0, 0.5, 0.3),
    )
    limits = {"load_noise": 25.0, "torque_noise": 1.0, "depth_jitter": 1.0}
    faults = {name: max(chance.uniform(0, most), most * worst) for name, most in limits.items()} | {
        "load_lag": sometimes(0.05, 0.3) * (not habits.ramp_s),
        "load_overshoot": sometimes(0.05, 0.2, 0.25),
        "load_dip": chance.uniform(80, 200),
        "depth_spike": 100.0,
        "spikes": 0.002,
        "depth_offset": sometimes(0.1, 2),
        "state_skew": chance.randrange(3),
    }
    return Trial(
        replace(records, segment=records.segment - skipped),
        LAYOUTS[seed % len(LAYOUTS)],
        habits,
        list(faults.items()),
        chance.choice([10, 20, 20, 30, 50]),
        seed=seed,
    )


class _Polled:
    """Stands in for the link: the values are rounded as in registers, and the time is ours."""

    def __init__(self, plc: Plc, layout: RigProfile) -> None:
        self._plc, self._unsigned = plc, {name for name, c in layout.channels.items() if c.type[0] == "u"}

    def read(self) -> list[Raw]:
        return [{name: round(max(v, 0) if name in self._unsigned else v) for name, v in self._plc.raw().items()}]


def play(trial: Trial, from_s: float = 0.0) -> tuple[list[Record], list[Reading]]:
    """What the rig did, and every reading of the driver that polled it from ``from_s`` on."""
    chance, layout = random.Random(trial.seed), trial.profile
    controller = HabitualController(trial.records, trial.habits, trial.seed)
    source = _Polled(Plc(controller, layout, Sensors(trial.faults, trial.seed)), layout)
    driver, readings = SampledDriver(source, layout, Sounding(""), [], lambda _id: []), []
    controller.time_s = from_s
    while controller.time_s < controller.duration_s + 2:
        readings.append(driver.poll())
        if readings[-1].progress in (Progress.FINISHED, Progress.REPLACED):
            return controller.records, readings
        lost = chance.random() < 1 / trial.hz / trial.hole_every_s
        controller.time_s += chance.uniform(0.3, 1) if lost else chance.uniform(0.7, 1.3) / trial.hz
    return controller.records, [*readings, driver.finish()]


def energies(records: Iterable[Record]) -> dict[int, float]:
    """Each segment's E0.25SL in joules, worked out apart from the product's own sums."""
    totals: dict[int, np.ndarray] = {}
    for r in records:
        step = np.array([math.pi * r.torque_nm * r.half_turns + r.load_n * r.penetration_mm / 1000, r.penetration_mm])
        totals[r.segment] = totals.get(r.segment, 0) + step * (r.phase == Phase.LOAD)
    return {k: float(work * 250 / sink) if sink else math.inf for k, (work, sink) in totals.items()}


def _depth_m(records: Sequence[Record]) -> float:
    last = records[-1].segment
    return (last - 1) * SEGMENT_M + min(sum(r.penetration_mm for r in records if r.segment == last) / 1000, SEGMENT_M)


def compare(truth: Sequence[Record], records: Sequence[Record], gaps: Iterable[Gap]) -> Outcome:
    """Hold records and gaps against the truth."""
    flagged = {k for gap in gaps for k in range(gap.first_segment, gap.last_segment + 1)}
    true, ours = energies(truth), energies(records)
    return Outcome(
        [abs(ours.get(k, math.inf) / energy - 1) for k, energy in true.items() if k not in flagged],
        len(flagged),
        true.keys() == ours.keys() | flagged and abs(_depth_m(truth) - _depth_m(records)) < 0.01,
    )


def score(trial: Trial) -> Outcome:
    """Play a trial, and compare it."""
    truth, readings = play(trial)
    return compare(truth, [r for each in readings for r in each.records], [g for each in readings for g in each.gaps])
