"""Ground that stops the rod, or lets it go. These change what a sounding should show."""

from collections.abc import Sequence

from daq.status import State
from estimators.readings.sws import LOADS_KN
from firmware_sim.machine._mishaps.catalogue import Mishap
from firmware_sim.machine._moves import Move
from firmware_sim.machine.conduct import Habits
from firmware_sim.machine.ground import LOADS_N


def refuse(moves: list[Move], mishap: Mishap, habits: Habits, kind: str) -> list[Move]:
    """End in the lower half of the hole: the remaining loads go on, and the rod turns with little or no advance."""
    chance, last = mishap.chance, moves[-1].segment
    segment = chance.choice(sorted({move.segment for move in moves if move.segment > last // 2}))
    turns = mishap.amount if mishap.name == "refusal_on_line" else chance.uniform(55, 80)
    advance_m = 0.0 if mishap.name == "refusal_on_line" else mishap.amount / 1000
    creep_m = min(advance_m, chance.uniform(0, 0.005)) if mishap.name == "refusal_between" else advance_m
    kept = _down_to(moves, segment, advance_m - creep_m)

    own = [move for move in kept if move.segment == segment and move.measures]
    reached_n = max((move.load_n for move in own), default=0.0)
    ladder = LOADS_N if kind == "sds" else [1000 * load for load in LOADS_KN]
    loads = [round(load * habits.load_gain) for load in ladder]
    torque_nm, half_turn_s = chance.uniform(50, 90), 30 / habits.rpm
    seconds, step_turns = (2 * half_turn_s, 2.0) if kind == "sds" else (habits.watch_s, 0.0)
    hard = [
        Move(State.LOAD, segment, seconds, load, torque_nm * (0.4 + 0.6 * load / loads[-1]), 0.0, step_turns, step)
        for step, load in enumerate(loads, 1)
        if load > reached_n
    ]
    if own and (cut := own[-1]).state == State.LOAD and 0 < cut.half_turns < step_turns:  # a step is one full turn
        left = step_turns - cut.half_turns
        against_nm = torque_nm * (0.4 + 0.6 * cut.load_n / loads[-1])
        hard.insert(0, cut._replace(seconds=left * half_turn_s, torque_nm=against_nm, sink_m=0.0, half_turns=left))
    hard.append(Move(State.RUNOUT, segment, turns * half_turn_s, loads[-1], torque_nm, creep_m, turns))
    return kept + [move._replace(measures=True, mishap=mishap.name) for move in hard]


def _down_to(moves: Sequence[Move], segment: int, left_m: float) -> list[Move]:
    """The moves until the rod is ``left_m`` into a segment."""
    kept: list[Move] = []
    for move in moves:
        if move.segment > segment or (move.segment == segment and move.state == State.FRICTION):
            break
        if move.segment == segment and move.state in (State.LOAD, State.RUNOUT):
            if move.sink_m >= left_m:
                return [*kept, move.part(left_m / move.sink_m)] if left_m else kept
            left_m -= move.sink_m
        kept.append(move)
    return kept


def fall(moves: list[Move], mishap: Mishap, habits: Habits, kind: str) -> list[Move]:
    """As a load comes on, the rod runs to the end of that segment (``drop``) or of a later one on the same rod."""
    chance = mishap.chance
    lengths = [1] if mishap.name == "drop" else [2, 3, 4]
    free = {move.segment for move in moves if move.measures} - {move.segment for move in moves if move.mishap}
    new_rods = {move.segment for move in moves if move.head_m}
    steps = [i for i, move in enumerate(moves) if move.measures and move.state == State.LOAD]
    runs = [
        run
        for first in sorted({moves[i].segment for i in steps})
        for run in (range(first, first + length) for length in lengths)
        if free.issuperset(run) and new_rods.isdisjoint(run[1:])
    ]
    if not runs:
        return moves
    run = chance.choice(runs)
    steps = [i for i in steps if moves[i].segment == run[0]]
    start = steps[0] if kind == "sds" and chance.random() < 0.5 else chance.choice(steps)
    step, rest, falling = moves[start], moves[start:], []
    for segment in run:
        sink_m = sum(move.sink_m for move in rest if move.segment == segment and move.measures)
        seconds = sink_m / mishap.amount
        turns = seconds * habits.rpm / 30 * (kind == "sds")
        falling.append(
            step._replace(
                segment=segment, seconds=seconds, torque_nm=1.0, sink_m=sink_m, half_turns=turns, mishap=mishap.name
            )
        )
    below = [move for move in rest if move.segment > run[-1] or (move.segment, move.state) == (run[-1], State.FRICTION)]
    if kind == "sws" and chance.random() < 0.5:
        below = _with_the_weights_left_on(below, step.load_n)
    if habits.holds_load:
        below = [move._replace(load_n=step.load_n) if move.segment == run[-1] else move for move in below]
    return moves[:start] + falling + below


def _with_the_weights_left_on(moves: list[Move], load_n: float) -> list[Move]:
    """Begin the first segment at the next heavier load, if none up to ``load_n`` would have moved the rod."""
    lighter = [move for move in moves if move.segment == moves[0].segment and move.load_n <= load_n]
    return moves if any(move.sink_m or move.half_turns or move.head_m for move in lighter) else moves[len(lighter) :]
