"""Live-register mode at real rig pace, in simulated time: clean signals with outages, then noisy and awkward rigs."""

import argparse
import math
import random
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks import noisy_rigs
from benchmarks.common import scratch
from daq.assessment.analysis import evaluate
from daq.live.journal import Journal
from daq.rig import description
from daq.rig.description import RigProfile
from daq.rig.driver import Progress
from daq.rig.integrator import integrate
from daq.rig.link.channels import Registers
from daq.rig.sampled import SampledDriver
from daq.sounding import Sounding
from estimators.profile import Flag
from estimators.readings.records import Phase
from firmware_sim.machine import logs
from firmware_sim.machine.controller import Controller
from firmware_sim.machine.plc import Plc


def layouts() -> dict[str, RigProfile]:
    """From a PLC that tells everything to one that tells the least."""
    live = description.load("live").profile
    bare = {name: live.channels[name] for name in ("torque", "load", "depth", "turns", "clock")}
    steps = {name: live.channels[name] for name in ("torque", "load_step", "depth", "turns", "clock")}
    return {
        "live": live,
        "float32 PLC": description.load(Path(__file__).parent.parent / "examples" / "plc-float32.toml").profile,
        "no state": live.model_copy(update={"channels": bare}),
        "no state, head sensor": live.model_copy(update={"channels": bare, "rod_length_m": 1.0}),
        "no state, step number": live.model_copy(
            update={"channels": steps, "step_loads_n": [250, 380, 500, 630, 750, 880, 1000]}
        ),
    }


class _Wire:
    """Stands in for the Modbus link: the registers are real, and the time is ours."""

    def __init__(self, plc: Plc) -> None:
        self._plc = plc

    def read(self, address: int, count: int, table: str) -> list[int] | None:
        return self._plc.read(table, address, count)


def run(log: Sounding, layout: RigProfile, seed: int, outages: int = 0) -> tuple[np.ndarray, Counter]:
    """Each segment's relative error in E0.25SL, other than those flagged as gaps; and a tally of the outages."""
    chance, controller = random.Random(seed), Controller(log.records)
    timeline, journal = controller.timeline, Journal(replace(log, records=Sounding("").records))
    driver = SampledDriver(Registers(_Wire(Plc(controller, layout)), layout), layout, Sounding(""), [], lambda _id: [])  # type: ignore[arg-type]
    starts = sorted(chance.uniform(1, timeline.duration_s - 30) for _ in range(outages))
    missed: list[set[int]] = []
    while controller.time_s < timeline.duration_s + 1:
        reading = driver.poll()
        journal.add(reading)
        if reading.progress == Progress.FINISHED:
            break
        step = chance.uniform(0.04, 0.06)
        if starts and starts[0] < controller.time_s:
            starts.pop(0)
            step = math.exp(chance.uniform(math.log(1.3), math.log(25)))
            unseen = [
                timeline.status(t) for t in np.arange(controller.time_s + 0.1, controller.time_s + step - 0.1, 0.05)
            ]
            missed.append({status.segment for status in unseen if status.state in (Phase.LOAD, Phase.RUNOUT)})
        controller.time_s += step
    journal.add(driver.finish())

    truth, ours = evaluate(log).segments, evaluate(journal.sounding)
    assert truth is not None and ours.segments is not None
    flagged = {k for gap in journal.sounding.gaps for k in range(gap.first_segment, gap.last_segment + 1)}
    found = dict(
        zip(
            ours.segments.segment[~ours.flagged(Flag.GAP)],
            ours.segments.e025sl_kj[~ours.flagged(Flag.GAP)],
            strict=True,
        )
    )
    errors = [
        abs(found.get(k, np.inf) / e - 1)
        for k, e in zip(truth.segment, truth.e025sl_kj, strict=True)
        if k not in flagged
    ]
    return np.array(errors), Counter(
        stretches=sum(map(bool, missed)), unflagged=sum(not each <= flagged for each in missed), gaps=len(flagged)
    )


def _outages() -> None:
    for outages in (0, 5):
        print(f"Clean signals, {outages} outages of 1.3 to 25 s in each sounding")
        for name, layout in layouts().items():
            runs = [
                run(logs.load(ground, 0), layout, 0, outages)
                for ground in ("reclaimed-sand", "soft-clay", "dense-refusal")
            ]
            errors, tally = np.concatenate([errors for errors, _ in runs]), sum((tally for _, tally in runs), Counter())
            print(
                f"  {name:24} {len(errors)} segments, {np.mean(errors <= 0.02):.1%} within 2 %, "
                f"worst {errors.max():.1%}; {tally['stretches']} missed stretches, {tally['unflagged']} not flagged; "
                f"{tally['gaps']} segments in gaps"
            )


_SERIES = {
    "noisy rigs": noisy_rigs.drawn,
    "every noise at its limit": lambda seed: noisy_rigs.drawn(seed, worst=True),
    "a lost reply every 20 s": lambda seed: replace(noisy_rigs.drawn(seed), hole_every_s=20),
    "whole half-turns": lambda seed: replace(
        trial := noisy_rigs.drawn(seed), faults=[*trial.faults, ("whole_turns", 1)]
    ),
}


def _score(series: str, seed: int) -> noisy_rigs.Outcome:
    return noisy_rigs.score(_SERIES[series](seed))


def _noisy(count: int, first_seed: int) -> None:
    with ProcessPoolExecutor() as pool:
        for place, series in enumerate(_SERIES):
            seeds = range(first_seed, first_seed + (max(count // 10, 1) if place else count))
            outcomes = list(pool.map(_score, [series] * len(seeds), seeds))
            errors, gaps = np.concatenate([each.errors for each in outcomes]), sum(each.gaps for each in outcomes)
            wrong = [seed for seed, each in zip(seeds, outcomes, strict=True) if not each.right_depth]
            far = [seed for seed, each in zip(seeds, outcomes, strict=True) if max(each.errors, default=0) > 0.1]
            total = len(errors) + gaps
            print(
                f"{series}: {len(seeds)} soundings, {total} segments; wrong depth or count in {len(wrong)} {wrong}; "
                f"{np.sum(errors <= 0.03) / total:.2%} within 3 %, worst {errors.max():.1%}, "
                f"{np.sum(errors > 0.1)} over 10 % {far}; {gaps} in gaps ({gaps / total:.2%})",
                flush=True,
            )


def _cost() -> None:
    trial = replace(noisy_rigs.drawn(3, worst=True), hz=50)
    samples = [sample for reading in noisy_rigs.play(trial)[1] for sample in reading.samples]
    started = time.process_time()
    integrate(samples, trial.profile)
    print(f"Integrating takes {(time.process_time() - started) / len(samples) * 1e6:.0f} µs of processor time a sample")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000, help="how many noisy soundings")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    with scratch():
        _cost()
        _noisy(arguments.count, arguments.first_seed)
        _outages()


if __name__ == "__main__":
    main()
