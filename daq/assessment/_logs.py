"""A sounding cut into slices, with its water table: all that an assessment starts from."""

from collections.abc import Sequence
from typing import NamedTuple

from daq import _entries
from daq.assessment import slicing
from daq.assessment.options import Method, Options
from daq.sounding import DRY, Sounding
from estimators.profile import Profile
from estimators.readings.energy import Segments

CHUNK = 500
"""Soundings go through numpy this many at a time, each padded to the longest."""


class Water(NamedTuple):
    depth_m: float
    assumed: bool = False
    dry: bool = False
    """None was found down to ``depth_m``."""
    highest_m: float = 0.0
    """As high as an assumed one could stand."""
    found_at: str = ""
    """The point at which it was measured, if that is another."""


class Log(NamedTuple):
    sounding: Sounding
    method: Method
    profile: Profile
    segments: Segments | None
    water: Water
    lent: Sounding | None = None
    """The sounding with the entries that hold here from elsewhere in its lot, if ``profile`` was made with any."""

    @property
    def depth_m(self) -> float:
        return depth_m(self.sounding, self.profile)


def depth_m(sounding: Sounding, profile: Profile) -> float:
    return float(profile.bottom_m[-1]) if len(profile) else sounding.start_depth_m


def batches(methods: Sequence[Method]) -> list[list[int]]:
    """The positions that can go through numpy together."""
    groups: dict[Method, list[int]] = {}
    for position, method in enumerate(methods):
        groups.setdefault(method, []).append(position)
    return [group[start : start + CHUNK] for group in groups.values() for start in range(0, len(group), CHUNK)]


def logs(soundings: Sequence[Sounding], options: Options) -> list[Log]:
    """In the order given. Raises :class:`~daq.errors.SdsError` if a sounding has no water table."""
    soundings = list(map(_entries.standing, soundings))
    methods, found = list(map(options.method, soundings)), {}
    for batch in batches(methods):
        method = methods[batch[0]]
        waters = [options.water_table(soundings[i]) for i in batch]
        built = slicing.build([soundings[i] for i in batch], method)
        for i, (profile, segments), (water_m, assumed) in zip(batch, built, waters, strict=True):
            dry = water_m == DRY
            water = Water(depth_m(soundings[i], profile) if dry else water_m, assumed, dry)
            found[i] = Log(soundings[i], method, profile, segments, water)
    return [found[i] for i in range(len(soundings))]
