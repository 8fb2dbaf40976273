"""``sds learn`` on random controllers with noise, in simulated time. Each learned profile then sounds other ground."""

import argparse
import math
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from benchmarks import noisy_rigs
from benchmarks.common import scratch
from daq.rig._learning import inference, watching
from daq.rig._learning.capture import Answers, Capture, Link
from daq.rig._learning.survey import Survey
from daq.rig.description import Channel, Modbus, RigProfile
from daq.rig.driver import Progress
from daq.rig.link.channels import Raw, Registers
from daq.rig.link.modbus import ILLEGAL_ADDRESS, Refused
from daq.rig.sampled import SampledDriver
from daq.sounding import Sounding
from estimators.arrays import take
from estimators.readings.records import Phase, Records
from firmware_sim.machine import ground, logs
from firmware_sim.machine._stranger import Map, Stranger
from firmware_sim.machine.conduct import HabitualController
from firmware_sim.machine.sensors import Sensors

_SECONDS = Channel(type="f32", unit="s")


class Wire:
    """Stands in for the link and the clock. The rig waits until ``started_s``."""

    def __init__(self, drawn: Map, trial: noisy_rigs.Trial, records: Records, request_s: float) -> None:
        self.rig = HabitualController(records, trial.habits, trial.seed)
        self._plc = Stranger(self.rig, drawn, Sensors(trial.faults, trial.seed), trial.seed)
        self._chance, self._request_s = random.Random(trial.seed), request_s
        self.now_s = 0.0

    def wait(self, seconds: float) -> None:
        self.now_s += seconds
        self.rig.time_s = self.now_s

    def read(self, address: int, count: int, table: str = "input") -> list[int]:
        self.wait(self._request_s * self._chance.uniform(1, 1.2))
        if (words := self._plc.read(table, address, count)) is None:
            raise Refused("", ILLEGAL_ADDRESS)
        return words


def _stretch(chance: random.Random, segments: int, test: str) -> Records:
    whole = logs.records(logs.load(chance.choice(ground.EXAMPLES[:3]), chance.randrange(2**31), test=test))
    skipped = chance.randrange(int(whole.segment.max()) - segments)
    records = take(whole, (whole.segment > skipped) & (whole.segment <= skipped + segments))
    return replace(records, segment=records.segment - skipped)


def captured(seed: int, drawn: Map, test: str = "sds") -> tuple[Capture, Answers]:
    """1 m, or as the manual asks, 1.25 m. A third of the rigs start before the registers are all found, and the
    owner takes up to 90 s to say that it has finished.
    """
    chance, trial = random.Random(f"learn {seed}"), noisy_rigs.drawn(seed)
    records = _stretch(chance, 5 if drawn.profile.rod_length_m or chance.random() < 0.5 else 4, test)
    habits = replace(trial.habits, idle_s=chance.choice([5, 70, 70]), friction=trial.habits.friction and test == "sds")
    wire = Wire(drawn, replace(trial, habits=habits), records, 1 / watching.REQUESTS_HZ)
    capture = Capture(Link(modbus=Modbus(device_id=drawn.profile.modbus.device_id)))
    survey = Survey(wire.read, capture, range(600), lambda: wire.now_s)
    ends_s = wire.rig.duration_s + chance.choice([5, 20, 90])
    while (began := wire.now_s) < ends_s:
        survey.sweep()
        wire.wait(max(began + 1 / watching.SWEEPS_HZ - wire.now_s, 0))
    driven = [each for each in wire.rig.records if each.phase != Phase.FRICTION]
    depth_m, peak_nm = sum(each.penetration_mm for each in driven) / 1000, max(each.torque_nm for each in driven)
    return capture, Answers(test=test, depth_m=round(depth_m, 2), peak_torque_nm=round(peak_nm, 1))


def sounded(seed: int, drawn: Map, profile: RigProfile) -> noisy_rigs.Outcome:
    """Other ground, through a rod change."""
    trial = noisy_rigs.drawn(seed)
    wire = Wire(drawn, replace(trial, seed=seed + 1), _stretch(random.Random(f"sound {seed}"), 6, "sds"), 0.005)
    timed, source = profile, Registers(wire, profile)  # type: ignore[arg-type]
    if "clock" not in profile.channels:  # the laptop's own would be used
        timed = profile.model_copy(update={"channels": profile.channels | {"clock": _SECONDS}})
    driver, readings = SampledDriver(_Timed(source, wire), timed, Sounding(""), [], lambda _id: []), []
    while (began := wire.now_s) < wire.rig.duration_s + 2:
        readings.append(driver.poll())
        if readings[-1].progress in (Progress.FINISHED, Progress.REPLACED):
            break
        wire.wait(max(began + 1 / 30 - wire.now_s, 0))
    else:
        readings.append(driver.finish())
    records = [record for each in readings for record in each.records]
    gaps = [gap for each in readings for gap in each.gaps]
    return noisy_rigs.compare(wire.rig.records, records, gaps) if records else noisy_rigs.Outcome([math.inf], 0, False)


class _Timed(NamedTuple):
    source: Registers
    wire: Wire

    def read(self) -> list[Raw]:
        return [{"clock": self.wire.now_s, **each} for each in self.source.read()]


def _is_right(outcome: noisy_rigs.Outcome) -> bool:
    return max(outcome.errors, default=math.inf) <= 0.05 and outcome.gaps <= 1


def score(seed: int, lacking: tuple[str, ...] = ()) -> tuple[str, str]:
    """``right``, ``unsure`` or ``wrong``, and why."""
    drawn = Map(seed, lacking=lacking)
    lesson = inference.learn(*captured(seed, drawn))
    if lesson.doubt or not lesson.rig:
        return "unsure", str(vars(lesson.doubt))
    if _is_right(outcome := sounded(seed, drawn, lesson.rig.profile)):
        return "right", ""
    true = sounded(seed, drawn, drawn.profile)
    return "wrong", "; with the true profile: ".join(
        f"{max(each.errors, default=0):.1%} out, {each.gaps} in gaps" for each in (outcome, true)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    with scratch(), ProcessPoolExecutor() as pool:
        seeds = range(given.first_seed, given.first_seed + given.count)
        scores = list(pool.map(score, seeds))
    print(dict(Counter(word for word, _why in scores)))
    for seed, (word, why) in zip(seeds, scores, strict=True):
        if word != "right":
            print(seed, word, why)


if __name__ == "__main__":
    main()
