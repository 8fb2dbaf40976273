"""Synthetic samples of an SWS, written out move by move."""

from daq.rig import description
from daq.status import Sample

_CHANNELS = {"clock": "s", "depth": "m", "load": "N", "torque": "Nm", "turns": "half_turns"}
REST = (2, 0, 0, 0, 0)


def profile(keys="", without=""):
    channels = [each for each in _CHANNELS.items() if each[0] != without]
    lines = (f'{name} = {{ column = {i}, unit = "{unit}" }}\n' for i, (name, unit) in enumerate(channels, 1))
    return description.parse(f'kind = "text"\n{keys}\n[channels]\n{"".join(lines)}').profile


def turning(mm, half_turns):
    return 1.2 * half_turns, 1000, 20, half_turns, mm


def moving(mm, load_n=0):
    return max(abs(mm) / 200, 1), load_n, 0, 0, mm


def samples(*moves):
    """At 20 Hz, from (seconds, load, torque, half-turns, mm) of each move."""
    found, depth_m, turns = [], 0.0, 0.0
    for seconds, load_n, torque_nm, half_turns, mm in (REST, *moves):
        for _ in range(count := round(seconds * 20)):
            depth_m, turns = depth_m + mm / 1000 / count, turns + half_turns / count
            found.append(Sample(len(found) / 20, depth_m, load_n, torque_nm, turns))
    return found


def spoilt(found, from_s, to_s, **values):
    return [each._replace(**values) if from_s <= each.time_s < to_s else each for each in found]
