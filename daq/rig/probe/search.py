"""Finding the settings at which a controller answers. Only the port named is touched, and only read."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, NamedTuple

from daq.rig.description import RigProfile
from daq.rig.link import channels, transport
from daq.rig.link._traffic import BAUD_RATES as BAUD_RATES
from daq.rig.link.modbus import ModbusLink, NoReply, Refused
from daq.rig.link.transport import LinkError, PortError, Transport
from daq.words.i18n import _

DEVICE_IDS = (1, 2, 3, 4, 5, 10, 247)
_TCP_IDS = (255, 0)
PATIENT_S = 2.5
_QUICK_S, _LINGER_S = 0.08, 0.7
_SLOW_ROUNDS = 2  # a line full of noise would otherwise be searched slowly at every baud rate


class Found(NamedTuple):
    profile: RigProfile
    line: Transport
    """Still open, since a controller may not take a second connection at once."""
    took_s: float


def settings_text(port: str, candidate: RigProfile) -> str:
    """The keys that a search can change, as they would be written in the profile."""
    serial = (
        []
        if transport.tcp_address(port)
        else [f"baudrate = {candidate.serial.baudrate}", f'parity = "{candidate.serial.parity}"']
    )
    return ", ".join(serial + [f"device_id = {candidate.modbus.device_id}"] * (candidate.kind != "text")) or port


def varied(profile: RigProfile, **tables: dict[str, Any]) -> RigProfile:
    """``profile`` with some keys of its tables changed."""
    return profile.model_copy(
        update={table: getattr(profile, table).model_copy(update=keys) for table, keys in tables.items()}
    )


class Search:
    """Tries the profile's settings, then the usual others. ``trying`` hears of each attempt."""

    def __init__(self, port: str, wanted: RigProfile, trying: Callable[[str], object]) -> None:
        self._port, self._wanted, self._trying = port, wanted, trying
        self._tcp = transport.tcp_address(port) is not None
        self._errors: list[LinkError] = []
        self._refusing: Found | None = None
        self._slow_rounds = 0

    def run(self, resources: ExitStack) -> Found:
        """``resources`` closes the line. Raises :class:`PortError`, or a :class:`LinkError` with what was heard."""
        serial = self._wanted.serial
        settings = [(serial.parity, serial.baudrate)]
        if not self._tcp:
            settings += [(parity, baud) for parity in (serial.parity, "N", "E") for baud in BAUD_RATES]
        for attempt, (parity, baud) in enumerate(dict.fromkeys(settings)):
            candidate = varied(self._wanted, serial={"parity": parity, "baudrate": baud})
            line = transport.connect(self._port, candidate.serial)
            resources.callback(line.close)
            try:
                line.open_patiently(0 if attempt else PATIENT_S)
            except PortError:
                if not attempt:
                    raise
                continue  # an adapter need not support every setting
            if found := (self._listen if candidate.kind == "text" else self._call)(line, candidate, not attempt):
                return found
            if self._refusing and not self._gateway_error():
                return self._refusing
            line.close()
        raise self._verdict()

    def _listen(self, line: Transport, candidate: RigProfile, first: bool) -> Found | None:
        self._trying(settings_text(self._port, candidate))
        lines, began = channels.Lines(line, candidate), time.monotonic()
        while True:
            try:
                lines.read()
                return Found(candidate, line, 0.0)
            except LinkError as error:
                self._errors.append(error)
                time.sleep(0.1 * isinstance(error, PortError))
            if not first or time.monotonic() - began > PATIENT_S:
                break
        if lines.last_line and lines.last_line.isascii():
            raise LinkError(
                _(
                    "This line does not match the profile's prefix, delimiter, columns or checksum: {line!r}",
                    line=lines.last_line[:100].decode(),
                )
            )
        return None

    def _call(self, line: Transport, candidate: RigProfile, first: bool) -> Found | None:
        """Each id is given a moment. If something then comes late or damaged, each is given time."""
        own, before = candidate.modbus.device_id, len(self._errors)
        others = [device for device in (*_TCP_IDS * self._tcp, *DEVICE_IDS) if device != own]
        patient_s = max(PATIENT_S, candidate.modbus.timeout_s)
        if first and (found := self._greet(line, candidate, own, patient_s)):
            return found
        if not self._gateway_error():  # which queues what it is asked, so that haste would only clog it
            for device, wait_s in [
                *((device, _QUICK_S) for device in others),
                (own, PATIENT_S if first else _LINGER_S),
            ]:
                if found := self._greet(line, candidate, device, wait_s):
                    return found
        if self._slow_rounds < _SLOW_ROUNDS and not all(isinstance(error, NoReply) for error in self._errors[before:]):
            self._slow_rounds += 1
            for device in (own, *others):
                if found := self._greet(line, candidate, device, patient_s):
                    return found
        return None

    def _greet(self, line: Transport, candidate: RigProfile, device: int, wait_s: float) -> Found | None:
        candidate = varied(candidate, modbus={"device_id": device})
        self._trying(settings_text(self._port, candidate))
        link = ModbusLink(line, varied(candidate, modbus={"timeout_s": wait_s}, serial={"echo": None}), tries=1)
        channel = candidate.channels.get("depth")
        line.note_life()  # silence is to be expected here, and reopening would lose a slow reply
        began = time.monotonic()
        try:
            link.read(*((channel.address or 0, channel.words, channel.table) if channel else (0, 1, "input")))
        except LinkError as error:
            if not isinstance(error, Refused) or error.by_gateway:
                self._errors.append(error)
                time.sleep(0.15 * isinstance(error, PortError))
                return None
            if self._tcp and device != self._wanted.modbus.device_id:  # perhaps a gateway, speaking for itself
                self._refusing = self._refusing or Found(candidate, line, time.monotonic() - began)
                return None
        return Found(candidate, line, time.monotonic() - began)

    def _gateway_error(self) -> LinkError | None:
        return next((error for error in self._errors if isinstance(error, Refused)), None)

    def _verdict(self) -> LinkError:
        if all(isinstance(error, PortError) for error in self._errors):
            return self._errors[0]
        garbled = next((error for error in self._errors if not isinstance(error, NoReply | PortError)), None)
        silent = _(
            "No reply at any usual setting. Check the power, the cable (swap A "
            "and B on RS-485) and that this is the right port."
        )
        return self._gateway_error() or garbled or NoReply(silent)
