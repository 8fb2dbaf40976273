"""Why each rod stopped, and so what may be presumed of the ground under it. The rules are [ours]."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from daq.assessment import _refusal
from daq.assessment._logs import Log
from estimators.profile import Flag, Trait, Use
from estimators.readings.soil import classify
from screening.site._landform import Desk, Grade

REFUSAL_N, STIFF_N, STIFF_CLAY_N = 20.0, 10.0, 8.0
"""A hole that ends in the first has met refusal, and one whose last metre has the others has met stiff ground."""
SHALLOW_M = 2.0
"""Refusal within this depth is as likely to be rubble as a stratum."""
LIKE_LEVEL_M = 2.0
"""Refusals that follow each other in steps no greater are on one stratum, which may slope."""
PASSED_M = 1.0
"""A point that goes this much deeper shows that a refusal was not the end of the soft ground."""
ENOUGH_M = 5.0
"""AIJ's simple method for small buildings looks this deep [public]. A hole that ends sooner must have a reason."""
OPEN_ENOUGH_M = 10.0
"""A sounding that has not finished is presumed of only from here."""
_RUBBLE = re.compile("(?<!ガラ)ガラ(?!ガラ)|瓦礫|がれき|コンクリ|rubble|debris|concrete", re.IGNORECASE)


class End(Enum):
    ROCK = "rock"
    """In proven rock."""
    FIRM = "firm_stratum"
    """At refusal, on ground that is presumed to stay firm."""
    GOES_ON = "depth_reached"
    """Deep enough, in ground that is presumed to go on like its last metre."""
    OBSTRUCTION = "obstruction"
    """At refusal that other points passed."""
    UNEXPLAINED = "unexplained"


class Stop(NamedTuple):
    end: End
    refused: bool
    stratum: frozenset[int] = frozenset()
    """The points that stopped on the same firm stratum."""


def last_metre(log: Log) -> np.ndarray:
    """The slices with an N that reach into it; failing any, the deepest that has one."""
    tested = np.flatnonzero(~np.isnan(log.profile.n))
    within = tested[log.profile.bottom_m[tested] > log.depth_m - 1 + 1e-6]
    return within if len(within) else tested[-1:]


def _refused(log: Log) -> bool:
    profile = log.profile
    if log.sounding.status == "open" or not len(profile):
        return False
    hard = profile.flags[-1] & (Flag.HAMMERED | Flag.NO_PENETRATION).value or profile.n[-1] >= REFUSAL_N
    return bool(hard or _in_rock(log)) or _refusal.end_reason(log.sounding, log.depth_m) in ("refusal", "obstacle")


def _in_rock(log: Log) -> bool:
    """Paving and concrete are logged as rock is, but prove nothing."""
    return bool(log.profile.use[-1] == Use.ROCK.value and not _paving(log))


def _paving(log: Log) -> bool:
    rows = log.sounding.layers or log.sounding.increments
    return bool(rows) and classify(rows[-1].soil).kind == "not_soil"


def _explained(log: Log, desk: Desk) -> bool:
    natural = not log.profile.traits[-1] & (Trait.FILL | Trait.UNSOUND).value and not _paving(log)
    suspect = log.depth_m < ENOUGH_M and _may_be_rubble(log, desk)
    return _in_rock(log) or (not suspect and ((natural and log.depth_m > SHALLOW_M + 1e-6) or desk.landform.stony))


def _may_be_rubble(log: Log, desk: Desk) -> bool:
    """The operator says so; or it is on land such as a reclamation, where only logged gravel is taken for a stratum."""
    sounding = log.sounding
    noted = any(_RUBBLE.search(each.text) for each in sounding.remarks if each.bottom_m > log.depth_m - PASSED_M)
    gravel = any(classify(row.soil).gravel for row in (sounding.layers or sounding.increments)[-1:])
    return noted or sounding.end_reason == "obstacle" or (desk.grade == Grade.VERY_HIGH and not gravel)


def _without_refusal(log: Log) -> End:
    if np.isnan(log.profile.n).all():
        return End.UNEXPLAINED
    if log.sounding.status == "open":
        return End.GOES_ON if log.depth_m >= OPEN_ENOUGH_M - 1e-6 else End.UNEXPLAINED
    if log.depth_m >= ENOUGH_M - 1e-6:
        return End.GOES_ON
    last = last_metre(log)
    natural = not log.profile.has(Trait.FILL)[last].any()
    least_n = np.where(log.profile.clay[last], STIFF_CLAY_N, STIFF_N)
    stiff = log.depth_m > SHALLOW_M + 1e-6 and natural and bool((log.profile.n[last] >= least_n).all())
    return End.GOES_ON if stiff else End.UNEXPLAINED


def stops(logs: Sequence[Log], drops_m: Sequence[float], desk: Desk) -> list[Stop]:
    """Refusal is a firm stratum where most points meet it at a like level, or where no point goes deeper."""
    ends_m = [log.depth_m + drop for log, drop in zip(logs, drops_m, strict=True)]
    refused = sorted((i for i, log in enumerate(logs) if _refused(log)), key=ends_m.__getitem__)
    chains: list[list[int]] = []
    for i in refused:  # one within 2 m of the surface is not carried along by deeper ones, unless it is close to them
        step_m = LIKE_LEVEL_M if chains and logs[chains[-1][-1]].depth_m > SHALLOW_M else PASSED_M
        if chains and ends_m[i] - ends_m[chains[-1][-1]] <= step_m + 1e-6:
            chains[-1].append(i)
        else:
            chains.append([i])

    found = {i: Stop(_without_refusal(log), False) for i, log in enumerate(logs) if i not in refused}
    for chain in chains:
        passed = max(ends_m) > ends_m[chain[-1]] + PASSED_M
        explained = 2 * sum(_explained(logs[i], desk) for i in chain) > len(chain)
        for i in chain:
            if logs[i].profile.on_bedrock:
                found[i] = Stop(End.ROCK, True, frozenset(chain))
            elif explained and (2 * len(chain) > len(logs) or not passed):
                found[i] = Stop(End.FIRM, True, frozenset(chain))
            elif passed:
                found[i] = Stop(End.OBSTRUCTION, True)
            else:
                found[i] = Stop(End.UNEXPLAINED, True)
    return [found[i] for i in range(len(logs))]
