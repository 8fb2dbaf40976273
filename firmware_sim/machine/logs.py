"""What the simulator can play."""

from dataclasses import replace
from pathlib import Path

from daq.errors import SdsError
from daq.formats.reader import Hints, read
from daq.sounding import Sounding
from daq.words.i18n import _
from estimators.arrays import take
from estimators.readings.records import Records
from firmware_sim.machine import ground, sws


def load(name: str, seed: int = 0, hints: Hints | None = None, test: str | None = None) -> Sounding:
    """A built-in example, a ground model in TOML, or a log in any format that we read.

    ``test`` is ``sds`` or ``sws``. With none, a ground is sounded as an SDS, and a log is what it is.
    """
    if (name in ground.EXAMPLES and not Path(name).is_file()) or name.lower().endswith(".toml"):
        return (sws.sound if test == "sws" else ground.sound)(ground.load(name), seed)
    log = read(name, hints)
    if test and log.kind != test:
        raise SdsError(
            _(
                "{file} is not an {test} log; give one that is, or leave out --test.",
                file=name,
                test=test.upper(),
            )
        )
    return log


def records(sounding: Sounding) -> Records:
    """What a controller would record of it."""
    return sws.records(sounding) if sounding.kind == "sws" else sounding.records


def _down_to(sounding: Sounding, depth_m: float | None) -> Sounding:
    if depth_m is None:
        return sounding
    rows = tuple(row for row in sounding.increments if row.depth_m <= depth_m + 1e-6)
    return replace(
        sounding, increments=rows, records=take(sounding.records, sounding.records.segment <= round(depth_m * 4))
    )
