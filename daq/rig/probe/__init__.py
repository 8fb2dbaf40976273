"""Commissioning: what is on a port, and what looks wrong with it. Only the port named is touched, and only read."""

import math
import struct
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from statistics import median
from typing import Any, NamedTuple

from daq.rig import description, reference_map
from daq.rig.description import CHANNEL_UNITS, FORMATS, Channel, ChannelName, RigProfile
from daq.rig.link import _traffic, modbus, transport
from daq.rig.link.modbus import ModbusLink, Refused
from daq.rig.link.transport import LinkError, PortError
from daq.rig.probe import fitness, search
from daq.rig.probe._movement import Movement
from daq.rig.probe.search import BAUD_RATES as BAUD_RATES
from daq.rig.probe.search import DEVICE_IDS as DEVICE_IDS
from daq.rig.probe.search import settings_text as settings_text
from daq.rig.probe.trace import Trace, watch
from daq.words.i18n import _

WATCH_S = 3.0
_SETTLING_S = 12.0
_MOST_LOST = 0.2
_PLAUSIBLE = {"torque": (-300, 300), "load": (-200, 3000), "depth": (-3, 60), "turns": (-1e7, 1e7)}
_UNIT_NAMES = {"nm": "Nm", "n": "N", "halfturns": "half-turns"}


class Value(NamedTuple):
    channel: str
    registers: list[int]
    raw: float
    scaled: float
    unit: str
    changing: bool
    noise: float | None = None
    """Its standard deviation in ``unit``, for a measured quantity."""
    motion: str | None = None
    """``right``, ``backward``, ``dead``, ``off_pace``, ``absent`` or ``unchecked``, for a channel that should move."""
    refresh_hz: float | None = None
    """How often it gets a new value; None if the watch does not tell."""


@dataclass
class Report:
    """``profile`` has the settings that worked; ``values`` is empty if nothing could be read."""

    profile: RigProfile
    values: list[Value] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    fit: bool = False
    """Whether nothing was found that makes the rig unfit to sound with, by ``profile``. See :attr:`unchecked`."""
    sample_rate_hz: float | None = None
    depth_at_rest_m: float | None = None
    """None if the rod was moving."""
    echo: bool = False
    moved: bool = False
    """Whether the rig moved or bore a load while it was watched."""

    @property
    def unchecked(self) -> list[str]:
        """The channels whose direction and sign the watch did not show."""
        return [value.channel for value in self.values if value.motion == "unchecked"]

    def as_dict(self) -> dict[str, Any]:
        """The fields of ``sds probe --json``, other than the port."""
        return {
            "baudrate": self.profile.serial.baudrate,
            "parity": self.profile.serial.parity,
            "device_id": self.profile.modbus.device_id,
            "channels": [value._asdict() for value in self.values],
            "findings": self.findings,
            "fit": self.fit,
            "sample_rate_hz": self.sample_rate_hz,
            "depth_at_rest_m": self.depth_at_rest_m,
            "echo": self.echo,
            "listen": self.profile.modbus.listen,
            "moved": self.moved,
            "unchecked": self.unchecked,
        }


def probe(
    port: str,
    wanted: RigProfile,
    seconds: float = WATCH_S,
    trying: Callable[[str], object] = str,
    wait_s: float = 0.0,
) -> Report:
    """Read ``port`` by the profile, or else by the usual other settings. ``trying`` hears of each new attempt.

    The watch lasts ``seconds``. Until every channel is checked it goes on: up to ``wait_s`` in all, and for a while
    if the rig is moving and ``seconds`` is no less than the default.
    """
    modbus.check_device_id(port, wanted)
    report = Report(wanted)
    with transport.claim(port), ExitStack() as resources:
        try:
            found = _overheard(port, wanted, trying, resources) or search.Search(port, wanted, trying).run(resources)
            report.profile = found.profile
            if found.profile.modbus.listen and not wanted.modbus.listen:
                report.findings.append(
                    _("Another master is on this line, so nothing was sent. Set listen = true under [modbus].")
                )
            if (settings := settings_text(port, found.profile)) != settings_text(port, wanted):
                report.findings.append(
                    _(
                        "The controller answers at {settings}, not as the profile says. Change the profile.",
                        settings=settings,
                    )
                )
            _examine(report, found, seconds, wait_s, trying)
        except PortError:
            raise
        except LinkError as error:
            report.findings.append(str(error))
    return report


def _overheard(
    port: str, wanted: RigProfile, trying: Callable[[str], object], resources: ExitStack
) -> search.Found | None:
    """The line as a tap, if it has a master already or the profile says so. Masters share a TCP device in peace."""
    if wanted.kind == "text" or (transport.tcp_address(port) and not wanted.modbus.listen):
        return None
    heard = _traffic.overhear(port, wanted.serial, trying)
    if heard and heard.lines:
        raise LinkError(_("This controller prints lines of text, so nothing was sent. Run sds learn on it."))
    if not (heard or wanted.modbus.listen):
        return None
    rig = description._listening(wanted).model_copy(update={"serial": heard.serial if heard else wanted.serial})
    if heard and len(heard.devices) == 1:
        rig = search.varied(rig, modbus={"device_id": heard.devices[0]})
    resources.callback((line := transport._tap(port, rig.serial)).close)
    line.open_patiently()
    return search.Found(rig, line, 0.0)


def _examine(
    report: Report, found: search.Found, seconds: float, wait_s: float, trying: Callable[[str], object]
) -> None:
    rig = found.profile
    layout = search.varied(
        rig, modbus={"timeout_s": max(rig.modbus.timeout_s, 3 * found.took_s)}, serial={"echo": None}
    )
    if rig.kind == "reference":
        layout = layout.model_copy(update={"channels": description.load("live").profile.channels})
    link = ModbusLink(found.line, layout, hasty=False)

    def longer(trace: Trace) -> bool:
        seen, watched_s = Movement(rig, layout, trace), trace.times_s[-1] - trace.times_s[0]
        unchecked = [name for name, motion in seen.motion.items() if motion == "unchecked"]
        if seen.settled or any(seen.wrong_ways()):
            return False
        if unchecked:
            trying(_("Watching for the rig to drive: {channels}", channels=", ".join(unchecked)))
        settling = seen.moved and seconds >= WATCH_S and watched_s < seconds + _SETTLING_S
        return settling or (bool(unchecked) and watched_s < wait_s)

    try:
        trace = watch(found.line, link, layout, seconds, longer)
    except Refused as error:
        report.findings += (error.lasting and list(_refused_channels(link, layout))) or [str(error)]
        return
    report.echo = link.echoed
    report.findings += _slowness(rig, link)
    faults = [*_link_faults(rig, link), *_measure(report, layout, trace)]
    report.findings += faults
    report.fit = not faults and (trace.bad < 3 or trace.bad <= _MOST_LOST * trace.total)
    if trace.bad:
        report.findings.append(
            _(
                "{bad} of {all} replies were lost or damaged. Check the cable, its shield and the termination.",
                bad=trace.bad,
                all=trace.total,
            )
        )
    if not rig.has_torque:
        report.findings.append(_("The profile has no torque channel, so it serves for an SWS only."))
    if link.echoed:
        report.findings.append(
            _("The adapter gives an echo of each request. It is recognised and dropped, so nothing need be changed.")
        )


def _refused_channels(link: ModbusLink, layout: RigProfile) -> Iterator[str]:
    """Ask for each channel by itself, to name all that are refused."""
    codes = set()
    for name, channel in layout.channels.items():
        try:
            link.read(channel.address or 0, channel.words, channel.table)
        except LinkError as error:
            if isinstance(error, Refused) and error.lasting:
                codes.add(error.code)
                yield _(
                    "{name}: {table} register {address} is refused (exception {code}).",
                    name=name,
                    table=channel.table,
                    address="-".join(str((channel.address or 0) + i) for i in range(channel.words)),
                    code=error.code,
                )
    if modbus.ILLEGAL_FUNCTION in codes:
        yield _('The controller has no such table; try the other of "input" and "holding".')
    elif codes:
        yield _(
            "Addresses count from 0 as on the wire: 40101 in a manual is holding "
            "register 100, and 30001 is input register 0."
        )


def _slowness(rig: RigProfile, link: ModbusLink) -> Iterator[str]:
    if link.delays_s and (delay_s := median(link.delays_s)) > 0.8 * rig.modbus.timeout_s:
        yield _(
            "The controller takes {delay:.2f} s to reply. Set timeout_s = {timeout:g} under [modbus].",
            delay=delay_s,
            timeout=min(math.ceil(20 * delay_s) / 10, 10),
        )


def _link_faults(rig: RigProfile, link: ModbusLink) -> Iterator[str]:
    if rig.serial.echo and link.asked and not link.echoed and not link.tcp:
        yield _("The adapter gives no echo. Remove echo = true from the profile.")
    if rig.kind == "reference" and (cause := _not_the_reference_map(link)):
        yield _("The controller does not hold the reference map ({cause}). Choose its rig profile.", cause=cause)


def _not_the_reference_map(link: ModbusLink) -> str:
    try:
        reference_map.decode_status(link.read(0, reference_map.STATUS_REGISTERS))
        link.read(reference_map.RING_ADDRESS, reference_map.RECORDS_PER_READ * reference_map.RECORD_REGISTERS)
    except ValueError as error:
        return str(error)
    except LinkError as error:
        if isinstance(error, Refused) and error.lasting:
            return f"exception {error.code}"
    return ""


def _measure(report: Report, layout: RigProfile, trace: Trace) -> list[str]:
    """Fill in the report's values and figures, and return what makes the rig unfit."""
    raws = {name: [sample[name] for sample in trace.samples] for name in trace.samples[-1]}
    scaled = {name: [_scaled(layout, name, raw) for raw in seen] for name, seen in raws.items()}
    fresh, everything = trace.fresh(), range(len(trace.samples))
    # Only a clock tells a repeated sample from a rig that is standing still.
    new_share = len(fresh) / len(everything) if len(set(raws.get("clock", ()))) > 1 else 1.0
    used = fresh if len(fresh) >= 8 else everything
    times_s = [scaled.get("clock", everything if layout.kind == "text" else trace.times_s)[i] for i in used]
    report.sample_rate_hz = round(trace.rate_hz * new_share, 1)
    report.depth_at_rest_m = fitness.depth_at_rest(scaled["depth"], scaled["turns"])
    movement = Movement(report.profile, layout, trace)
    report.moved = movement.moved
    faults: list[str] = []
    integrated = layout.kind != "reference"  # else the controller makes the records, and our samples are only shown
    for name, seen in raws.items():
        unit = CHANNEL_UNITS.get(name, ("", ""))[1]
        sigma = fitness.noise(times_s, [scaled[name][i] for i in used]) if name in _PLAUSIBLE else None
        value = Value(
            channel=name,
            registers=trace.words.get(name, []),
            raw=seen[-1],
            scaled=scaled[name][-1],
            unit=_UNIT_NAMES.get(unit, unit),
            changing=len(set(seen)) > 1,
            noise=None if sigma is None else float(f"{round(sigma, 6):.3g}"),
            motion=movement.motion.get(name),
            refresh_hz=movement.refresh[name].rate_hz if name in movement.refresh else None,
        )
        report.values.append(value)
        faults += list(_doubts(layout, name, value, seen)) or fitness.too_noisy(
            name, sigma if integrated else None, len(used)
        )
    faults += movement.wrong_ways()
    if integrated:
        slow = list(fitness.too_slow(report.sample_rate_hz, layout, trace.requests, new_share < 0.8))
        faults += slow or movement.stale()
    return faults


def _scaled(layout: RigProfile, name: ChannelName, raw: float) -> float:
    return layout.sensor(name).apply(raw * layout.per_count(name))


def _looks_swapped(channel: Channel, seen: list[float], plausible: Callable[[float], bool]) -> bool:
    """Swapping the words of a float gives it a random exponent, so one in ten is plausible by chance. Floats that
    are all of an everyday size are therefore taken to be in the right order."""
    if channel.type == "f32" and all(raw == 0 or 1e-3 < abs(raw) < 1e6 for raw in seen):
        return False
    packed = (struct.pack(f">{FORMATS[channel.type]}", raw if channel.type == "f32" else int(raw)) for raw in seen)
    swapped = (struct.unpack(f">{FORMATS[channel.type]}", each[2:] + each[:2])[0] for each in packed)
    return sum(map(plausible, swapped)) > len(seen) / 2


def _doubts(layout: RigProfile, name: ChannelName, value: Value, seen: list[float]) -> Iterator[str]:
    def plausible(raw: float) -> bool:
        low, high = _PLAUSIBLE[name]
        return low <= _scaled(layout, name, raw) <= high and (raw == 0 or abs(raw) > 1e-6)

    channel, usual = layout.channels[name], _scaled(layout, name, median(seen))
    if name == "state" and value.raw not in layout.state_codes():
        yield _("state: the code {code:g} is not in the profile's [states].", code=value.raw)
    if name not in _PLAUSIBLE:
        return
    if not all(map(plausible, seen)):
        if len(value.registers) == 2 and _looks_swapped(channel, seen, plausible):
            other = "low_first" if channel.word_order == "high_first" else "high_first"
            yield _('{name}: the word order looks wrong; try word_order = "{order}".', name=name, order=other)
        else:
            yield _(
                "{name}: {value:g} {unit} is not plausible; check its unit, scale, type and address.",
                name=name,
                value=value.scaled,
                unit=value.unit,
            )
    elif name == "load" and 0.2 <= usual <= 1.1 and (value.noise or 0) < 0.1:
        yield _('load: {value:g} N looks like kN; try unit = "kN".', value=value.scaled)
