"""Seeded SDS and SWS soundings with noise and one or two mishaps each, against what each rig really did."""

import argparse
import math
import random
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

from benchmarks import noisy_rigs
from benchmarks.common import scratch
from daq.assessment.analysis import evaluate
from daq.live.journal import Journal
from daq.rig import description
from daq.rig.description import RigProfile
from daq.rig.driver import Progress, Reading
from daq.rig.sampled import SampledDriver
from daq.sounding import Kind, Sounding
from daq.status import State
from estimators.readings.records import SEGMENT_M, Record, Records
from estimators.readings.sws import LOADS_KN, Increment
from firmware_sim.machine import ground, logs, sws
from firmware_sim.machine._mishaps import catalogue, failures
from firmware_sim.machine._mishaps.rig import Happening, UnluckyController
from firmware_sim.machine._moves import Move
from firmware_sim.machine.plc import Plc
from firmware_sim.machine.sensors import Sensors

_DEPTH_M, _SHARE = 0.02, 0.1  # the errors that are allowed
_LEAST_SINK_M = 0.002  # load steps that gain less than this in all are as hard as ground can be shown to be
_SHORT_ROW_M = 0.03
_MISCOUNTED = "the right load, but"


@dataclass(frozen=True)
class Trial(noisy_rigs.Trial):
    """A noisy rig's sounding, of either kind, with ``events`` that are named as for ``--fault``."""

    kind: Kind = "sds"
    events: Sequence[tuple[str, float | None]] = ()
    head_sensor: bool = False
    torque_sensor: bool = True

    @property
    def profile(self) -> RigProfile:
        profile = super().profile
        channels = {name: each for name, each in profile.channels.items() if self.torque_sensor or name != "torque"}
        channels["turns"] = description.load("live").profile.channels["turns"].model_copy(update={"type": "i32"})
        update = {"channels": channels, "rod_length_m": 1.0 if self.head_sensor else None}
        if self.kind == "sws" and profile.step_loads_n:
            update["step_loads_n"] = [round(1000 * load * self.habits.load_gain) for load in LOADS_KN]
        return profile.model_copy(update=update)


class Played(NamedTuple):
    rig: UnluckyController
    readings: list[Reading]
    sounding: Sounding


class Outcome(NamedTuple):
    happened: list[Happening]
    true_depth_m: float
    depth_m: float
    wrong: dict[int, str]
    """Each segment or row that is wrong and not in a gap, with how."""
    untouched: list[int]
    """The segments at which no event struck. A habit that the rig has throughout strikes at none."""
    lost: list[int]
    """Those of them that are in gaps."""
    untellable: bool
    """No channel could have shown what happened."""

    @property
    def right_depth(self) -> bool:
        return abs(self.depth_m - self.true_depth_m) <= _DEPTH_M + 1e-9

    @property
    def miscounted(self) -> list[int]:
        """The wrong rows in which only the half-turns are wrong."""
        return [k for k, how in self.wrong.items() if how.startswith(_MISCOUNTED)]

    @property
    def right(self) -> bool:
        return self.right_depth and not self.wrong


def drawn(seed: int, eventful: bool = True) -> Trial:
    """An SDS for an even seed and an SWS for an odd one, by the rig of ``noisy_rigs.drawn``."""
    chance = random.Random(f"mishaps {seed}")
    layout = chance.choice(noisy_rigs.LAYOUTS)
    trial = Trial(**vars(noisy_rigs.drawn(seed)) | {"layout": layout})
    trial = replace(trial, head_sensor="head" in layout or chance.random() < 0.3)
    if seed % 2:
        habits = replace(trial.habits, sinking_mm_s=chance.uniform(30, 150), watch_s=chance.uniform(1, 3))
        trial = replace(
            trial, kind="sws", records=_sws_records(chance, seed), habits=habits, torque_sensor=chance.random() < 0.5
        )
    names = _events(trial, chance) if eventful else []
    if {"refusal_on_line", "refusal_past_line"} & set(names):  # or the rod would already be well past the line
        trial = replace(trial, habits=replace(trial.habits, overshoot_mm=0.0))
    return replace(trial, events=[(name, None) for name in names])


def _sws_records(chance: random.Random, seed: int) -> Records:
    """Two metres of an example ground, with some rows that sink under any of the loads, and with torque."""
    whole = logs.load(chance.choice(ground.EXAMPLES[:3]), seed, test="sws").increments
    skipped = chance.randrange(len(whole) - noisy_rigs.SEGMENTS)
    rows = [
        Increment(number * SEGMENT_M, *((chance.choice(LOADS_KN), 0.0) if chance.random() < 0.2 else row[1:3]))
        for number, row in enumerate(whole[skipped : skipped + noisy_rigs.SEGMENTS], 1)
    ]
    return Records.of(
        record._replace(torque_nm=min(4 + record.half_turns, 80) * chance.uniform(0.7, 1.3) * (record.half_turns > 0))
        for record in sws.records(Sounding("", "sws", increments=tuple(rows)))
    )


def _events(trial: Trial, chance: random.Random) -> list[str]:
    """One or two that this rig can show, and not two refusals."""
    channels = trial.profile.channels
    names = [
        name
        for name in catalogue.SIZES
        if failures.CHANNELS.get(name, "load" if name == "load_wobble" else "depth") in channels
        and (trial.head_sensor or name != "head_travel")
    ]
    first, second = chance.sample(names, 2)
    both_refuse = first.startswith("refusal") and second.startswith("refusal")
    return [first] if both_refuse or chance.random() < 0.5 else [first, second]


def play(trial: Trial) -> Played:
    """The rig, every reading of the driver that polled it, and the sounding that they make."""
    chance, layout = random.Random(trial.seed), trial.profile
    rig = UnluckyController(trial.records, trial.habits, trial.events, trial.kind, trial.seed)
    source = noisy_rigs._Polled(Plc(rig, layout, Sensors(trial.faults, trial.seed)), layout)
    journal = Journal(Sounding("", trial.kind, water_table_m=1.0))
    driver, readings = SampledDriver(source, layout, journal.sounding, [], lambda _id: []), []
    while rig.time_s < rig.duration_s + 2:
        readings.append(driver.poll())
        if readings[-1].progress in (Progress.FINISHED, Progress.REPLACED):
            break
        lost = chance.random() < 1 / trial.hz / trial.hole_every_s
        rig.time_s += chance.uniform(0.3, 1) if lost else chance.uniform(0.7, 1.3) / trial.hz
    else:
        readings.append(driver.finish())
    for reading in readings:
        journal.add(reading)
    return Played(rig, readings, journal.sounding)


def _wrong_segments(truth: dict[int, list[Move]], records: Iterable[Record]) -> dict[int, str]:
    ours = noisy_rigs.energies(records)
    wrong = dict.fromkeys(ours.keys() - truth.keys(), "invented")
    for k, moves in truth.items():
        steps = [move for move in moves if move.state == State.LOAD]
        work = sum(math.pi * move.torque_nm * move.half_turns + move.load_n * move.sink_m for move in steps)
        sink_m = sum(move.sink_m for move in steps)
        true = work * SEGMENT_M / max(sink_m, _LEAST_SINK_M)
        if k not in ours:
            wrong[k] = "missing"
        elif abs((min(ours[k], true) if sink_m < _LEAST_SINK_M else ours[k]) / true - 1) > _SHARE:
            wrong[k] = f"E {ours[k]:.0f} J for {true:.0f}"
    return wrong


def _wrong_rows(truth: dict[int, list[Move]], rows: Sequence[Increment]) -> dict[int, str]:
    """Rows that begin in the same 25 cm count as one. A short last row is a refusal's, on either side of the line."""
    last, top_m = max(truth), 0.0
    ours: dict[int, list[Increment]] = {}
    for row in rows:
        k = math.floor(top_m / SEGMENT_M + 0.02) + 1
        short = row is rows[-1] and row.depth_m - top_m <= _SHORT_ROW_M
        refused = truth[last][-1].mishap.startswith("refusal")
        ours.setdefault(last if short and refused and k == last - 1 else k, []).append(row)
        top_m = row.depth_m
    wrong = dict.fromkeys(ours.keys() - truth.keys(), "invented")
    for k, moves in truth.items():
        turns = sum(move.half_turns for move in moves)
        load_n = [move.load_n for move in moves if move.sink_m or move.half_turns][-1]
        load_kn = min(LOADS_KN, key=lambda step: abs(1000 * step - load_n))
        if k not in ours:
            wrong[k] = "missing"
            continue
        our_kn, our_turns = max(row.wsw_kn for row in ours[k]), sum(row.half_turns for row in ours[k])
        if not math.isclose(our_kn, load_kn):
            wrong[k] = f"{our_kn:g} kN and {our_turns:g} half-turns for {load_kn:g} and {turns:.1f}"
        elif abs(our_turns - turns) > max(_SHARE * turns, 1) + 1e-6:
            wrong[k] = f"{_MISCOUNTED} {our_turns:g} half-turns for {turns:.1f}"
    return wrong


def _untellable(trial: Trial, happened: Iterable[Happening]) -> bool:
    """A dead counter looks like a rod that sinks by itself, unless the torque or the state shows the turning."""
    found = {each.name: each for each in happened}
    if not (counter := found.get("counter_dies")):
        return False
    torque = found.get("torque_dies")
    no_torque = not trial.torque_sensor or bool(
        torque and torque.from_s < counter.to_s and counter.from_s < torque.to_s
    )
    return no_torque and (trial.kind == "sds" or trial.layout not in ("everything", "state"))


def score(trial: Trial) -> Outcome:
    """Play a trial, and hold its sounding against what the rig did."""
    rig, _readings, sounding = play(trial)
    truth: dict[int, list[Move]] = {}
    for move in rig.measured:
        truth.setdefault(move.segment, []).append(move)
    wrong = _wrong_rows(truth, sounding.increments) if trial.kind == "sws" else _wrong_segments(truth, sounding.records)
    flagged = {k for gap in sounding.gaps for k in range(gap.first_segment, gap.last_segment + 1)}
    untouched = sorted(truth.keys() - {k for each in rig.happened for k in each.segments})
    return Outcome(
        rig.happened,
        min(sum(move.sink_m for move in rig.measured), max(truth) * SEGMENT_M),  # overshooting the end gains nothing
        evaluate(sounding).depth_m,
        {k: wrong[k] for k in sorted(wrong.keys() - flagged)},
        untouched,
        [k for k in untouched if k in flagged],
        _untellable(trial, rig.happened),
    )


def _scored(seed: int, eventful: bool) -> Outcome:
    try:
        return score(drawn(seed, eventful))
    except Exception as error:
        error.add_note(f"in drawn({seed}, eventful={eventful})")
        raise


def _line(title: str, outcomes: dict[int, Outcome]) -> str:
    sds, rows = (sum(len(each.wrong) for seed, each in outcomes.items() if seed % 2 == odd) for odd in (0, 1))
    turns = sum(len(each.miscounted) for each in outcomes.values())
    depths = sum(not each.right_depth for each in outcomes.values())
    lost, untouched = (sum(len(getattr(each, name)) for each in outcomes.values()) for name in ("lost", "untouched"))
    share = f"{lost / max(untouched, 1):.2%} of {untouched}"
    return f"{title:<24}{len(outcomes):>10}{depths:>13}{sds:>16}{rows - turns:>13}{turns:>18}{share:>18}"


def _print_failures(title: str, outcomes: dict[int, Outcome]) -> None:
    if failed := {seed: each for seed, each in outcomes.items() if not each.right}:
        print(f"\n{title}:")
    for seed, each in failed.items():
        errors = [] if each.right_depth else [f"{each.depth_m:.3f} m for {each.true_depth_m:.3f}"]
        errors += [f"{k}: {how}" for k, how in each.wrong.items()]
        events = ", ".join(map(str, each.happened))
        print(f"{seed} {'SWS' if seed % 2 else 'SDS'} [{events}] {'; '.join(errors[:3])}{'; …' * (len(errors) > 3)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000, help="how many soundings with events")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    odd = [seed for seed in seeds if seed % 2][: max(arguments.count // 5, 1)]
    with scratch(), ProcessPoolExecutor() as pool:
        outcomes = dict(zip(seeds, pool.map(_scored, seeds, [True] * len(seeds)), strict=True))
        quiet = dict(zip(odd, pool.map(_scored, odd, [False] * len(odd)), strict=True))
    untold = {seed: each for seed, each in outcomes.items() if each.untellable}
    print(f"{'':<24} soundings  wrong depth  wrong segments  wrong loads  wrong half-turns    untouched lost")
    print(f"{'target':<24}{'':>10}{0:>13}{0:>16}{0:>13}{'':>18}{'under 2%':>18}")
    print(_line("with events", outcomes))
    print(_line("  no channel could tell", untold))
    print(_line("SWS with no events", quiet), end="\n\n")
    for name in catalogue.SIZES:
        print(_line(name, {seed: each for seed, each in outcomes.items() if name in [e.name for e in each.happened]}))
    _print_failures("Wrong with events", {seed: each for seed, each in outcomes.items() if seed not in untold})
    _print_failures("Wrong where no channel could tell", untold)
    _print_failures("Wrong with no events", quiet)


if __name__ == "__main__":
    main()
