"""The state: a few codes, each of which goes with one thing that the rig does."""

from collections.abc import Sequence

import numpy as np

from daq.rig._learning.loads import STEPS_N, Load
from daq.rig._learning.torques import rate
from daq.rig._learning.views import Fit, View
from daq.status import State
from estimators.arrays import Floats, Ints

_MOST_CODES, _PURE = 12, 0.75
_WORKING = (State.LOAD, State.RUNOUT, State.FRICTION)


def _seen(load: Load, turns: Fit, depth: Fit, times_s: Floats, test: str) -> Ints:
    """What the rig did at each sample, from its load and its turns."""
    turning = rate(turns.values, times_s, 0.35 + 0.7 * (np.mean(np.diff(turns.values[load.work]) > 0) < 0.3)) > 0
    found = np.where(load.steps > 0, State.LOAD, np.where(turning, State.FRICTION, State.PAUSED))
    for run, after in zip(load.runs, [*load.runs[1:], None], strict=True):
        if run.step == len(STEPS_N[test]):
            stop = after.stop if after and load.by_number and not after.step else run.stop
            beyond = turns.values[run.start : stop] > turns.values[run.start] + (2 if test == "sds" else 0)
            found[run.start : stop][beyond & turning[run.start : stop]] = State.RUNOUT
    lifted = np.maximum.accumulate(depth.values * (load.steps > 0)) - depth.values > 0.005
    found[lifted & turning] = State.FRICTION
    found[: load.work.start] = State.IDLE
    found[max(load.work.stop, int(np.flatnonzero(turning)[-1]) + 1) :] = State.FINISHED
    return found


def _meanings(codes: Floats, seen: Ints, loaded: Ints) -> dict[int, State] | None:
    found = {}
    for code in np.unique(codes):
        shares = np.bincount(seen[own := codes == code], minlength=len(State)) / own.sum()
        work, rest = sum(shares[each] for each in _WORKING), shares[State.IDLE] + shares[State.FINISHED]
        if shares[State.FRICTION] > 0.5:
            found[int(code)] = State.FRICTION
        elif np.mean(loaded[own] > 0) + shares[State.RUNOUT] > _PURE and shares[State.PAUSED] + rest < 1 - _PURE:
            found[int(code)] = State.RUNOUT if shares[State.RUNOUT] > _PURE else State.LOAD
        elif work < 0.35:
            all_off = all(int(each) & int(code) == int(code) for each in np.unique(codes))  # as relays are at any rest
            ends = own[-1] and np.count_nonzero(np.diff(own)) == 1 and not all_off
            found[int(code)] = (
                State.FINISHED
                if ends
                else State.IDLE
                if shares[State.IDLE] > shares[State.PAUSED] or own[0]
                else State.PAUSED
            )
        elif own.sum() > 3:
            return None
    return found


def candidates(
    views: Sequence[View], load: Load, turns: Fit, depth: Fit, times_s: Floats, test: str
) -> list[tuple[View, dict[int, State]]]:
    """The one that tells the most apart comes first. Two codes may be only the motor's relay, and are not taken."""
    seen, found = _seen(load, turns, depth, times_s, test), []
    for view in views:
        if view.type in ("i16", "") and not view.unlikely and not np.any(view.raw % 1):
            if not 2 < len(np.unique(view.raw)) <= _MOST_CODES or not (codes := _meanings(view.raw, seen, load.steps)):
                continue
            kinds = list(codes.values())
            if (
                np.count_nonzero(np.diff(view.level)) > len(codes)
                and State.LOAD in kinds
                and kinds.count(State.LOAD) < 4
                and set(kinds) - set(_WORKING)
            ):
                found.append((view, codes))
    return sorted(found, key=lambda each: (-len(set(each[1].values())), len(each[1])))
