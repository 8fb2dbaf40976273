"""Watching a controller's channels for a few seconds, at the pace of an acquisition."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from daq.rig.description import ChannelName, RigProfile
from daq.rig.link import channels
from daq.rig.link._tapped import Tapped
from daq.rig.link.modbus import ModbusLink, Refused
from daq.rig.link.transport import LinkError, Transport

_ENOUGH, _OVERTIME_S = 10, 3.0  # with fewer samples than this, the watch goes on for a little longer
_TRIES = 3
_LONGER_S = 1.0


@dataclass
class Trace:
    samples: list[channels.Raw] = field(default_factory=list)
    times_s: list[float] = field(default_factory=list)
    words: dict[ChannelName, list[int]] = field(default_factory=dict)
    """The registers of the last sample."""
    rate_hz: float = 0.0
    """Samples a second, leaving out the time that lost replies took."""
    requests: int = 0
    """For each sample."""
    bad: int = 0
    """Replies or lines that were lost or damaged, out of ``total``."""
    total: int = 0

    def fresh(self) -> list[int]:
        """Which samples differ from the one before. A PLC may be polled faster than it measures."""
        return [0, *(i for i, (before, after) in enumerate(pairwise(self.samples), 1) if before != after)]


def watch(
    line: Transport,
    link: ModbusLink,
    layout: RigProfile,
    seconds: float,
    longer: Callable[[Trace], bool] | None = None,
) -> Trace:
    """At least one sample. Raises :class:`LinkError` if there is none.

    After ``seconds``, the watch goes on a second at a time while ``longer`` says so of the trace so far.
    """
    trace, text = Trace(), layout.kind == "text"
    registers, lines = channels.Registers(link, layout), channels.Lines(line, layout)
    tapped = Tapped(line, layout) if layout.modbus.listen and not text else None
    failures, deadline, timed, timed_s, missed = 0, math.inf, 0, 0.0, 0
    while True:
        if (began := time.perf_counter()) >= deadline + _OVERTIME_S * (len(trace.samples) < _ENOUGH):
            trace.rate_hz = timed / timed_s if timed else len(trace.samples) / (began - trace.times_s[0])
            if not longer or began - trace.times_s[-1] > _OVERTIME_S or not longer(trace):
                break
            deadline = began + _LONGER_S
        try:
            if text:
                found = lines.read()
            elif tapped:
                found, trace.words = tapped.read(), tapped.words
            else:
                trace.words = registers.words()
                found = [{name: channels.decode(layout.channels[name], each) for name, each in trace.words.items()}]
        except LinkError as error:
            failures += 1
            if not trace.samples and (failures >= _TRIES + 2 * text or (isinstance(error, Refused) and error.lasting)):
                raise
            time.sleep(0.05)
            continue
        now = time.perf_counter()
        if trace.samples and link.missed == missed:
            timed, timed_s = timed + len(found), timed_s + now - trace.times_s[-1]
        trace.samples += found
        trace.times_s += [now] * len(found)
        deadline, missed = deadline if len(trace.samples) > len(found) else now + seconds, link.missed
        if not (text or tapped):
            time.sleep(max(began + 1 / layout.modbus.poll_hz - time.perf_counter(), 0))
    trace.requests = registers.requests
    trace.bad, trace.total = (lines.dropped, lines.dropped + len(trace.samples)) if text else (link.missed, link.asked)
    if tapped:
        trace.bad, trace.total = tapped.talk.damaged, tapped.talk.requests
    return trace
