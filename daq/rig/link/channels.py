"""Getting raw channel values from registers or from lines of text."""

import math
import re
import struct
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol

from daq.rig.description import FORMATS, Channel, ChannelName, RigProfile
from daq.rig.link import lines
from daq.rig.link.modbus import ILLEGAL_ADDRESS, ILLEGAL_VALUE, ModbusLink, NoReply, Refused
from daq.rig.link.transport import LinkError, Transport
from daq.rig.reference_map import to_bytes
from daq.status import _OFF_SCALE
from daq.words.i18n import _

Raw = dict[ChannelName, float]
_BRIDGE = 16  # unused registers to read across, in order to have one request and so one moment
# Values that are multiplied together are read side by side. The id comes after the state, so that a sounding
# that is seen to have started never has the id of the one before.
_ORDER = ("segment", "state", "load_step", "load", "depth", "turns", "torque", "clock", "sounding_id", "fault")
_SHOWN_EVERY = 8  # samples between reads of a block that is only shown, and not integrated
_SMEARED_S = 0.2
_UNREADABLE = (ILLEGAL_ADDRESS, ILLEGAL_VALUE)  # an undefined register, or too many at once
_LINE_BREAK_S = 0.25  # no controller pauses for this long within a line
_SENSORS = {"depth", "load", "torque", "turns"}
_Block = tuple[ChannelName, ...]


class Source(Protocol):
    def read(self) -> list[Raw]:
        """One or more sets of values. Raises :class:`LinkError`."""


def decode(channel: Channel, words: list[int], swapped: bool = False) -> float:
    """A channel's value from its registers."""
    low_first = (channel.word_order == "low_first") != swapped
    return float(struct.unpack(f">{FORMATS[channel.type]}", to_bytes(words[::-1] if low_first else words))[0])


def _numbers(values: Raw) -> Raw | None:
    """A sensor that gives no number has failed, and reads far off its scale. None if another channel gives none."""
    wild = {name for name, value in values.items() if not abs(value) < _OFF_SCALE}
    return values | dict.fromkeys(wild, _OFF_SCALE) if wild <= _SENSORS else None


class Registers:
    """Polls a PLC, with as few requests as its addresses allow. A block that it refuses is split between channels."""

    def __init__(self, link: ModbusLink, profile: RigProfile) -> None:
        self._link, self._channels = link, profile.channels
        self._only_shown = {"fault", "load_step"} if "load" in profile.channels else {"fault"}
        by_place = sorted(self._channels, key=lambda name: (self._channels[name].table, self._span((name,))))
        self._blocks = self._unsplit = _in_order(_gather(by_place, self._is_compact))
        self._words: dict[ChannelName, list[int]] = {}
        self._samples, self._quickest_s = 0, math.inf

    @property
    def requests(self) -> int:
        """How many requests it takes to read every channel."""
        return len(self._blocks)

    def words(self) -> dict[ChannelName, list[int]]:
        """Each channel's registers."""
        took_s = self._sweep()
        if len(self._blocks) > 1 and took_s > 2 * self._quickest_s + _SMEARED_S:  # too far apart for one moment
            self._sweep()
        self._samples, self._quickest_s = self._samples + 1, min(self._quickest_s, took_s)
        return {name: self._words[name] for name in self._channels}

    def _sweep(self) -> float:
        """Read the blocks that are due, and return how long that took."""
        for _attempt in self._channels:
            began = time.monotonic()
            try:
                for block in self._blocks:
                    if self._samples % _SHOWN_EVERY == 0 or not self._only_shown.issuperset(block):
                        self._words |= self._fetch(block)
                return time.monotonic() - began
            except Refused as error:
                refusal = error
            if refusal.code not in _UNREADABLE:
                break
            if len(block) == 1:  # the fault is in the channel, or the PLC is restarting: keep no split for that
                self._blocks, self._quickest_s = self._unsplit, math.inf
                break
            parts = self._split(block)
            self._blocks = _in_order([*(other for other in self._blocks if other != block), *parts])
            self._quickest_s = math.inf
        raise refusal

    def _split(self, block: _Block) -> list[_Block]:
        """A PLC that is starting may refuse everything, so the block is tried again once a part has been served."""
        parts = _gather(block, self._is_served)
        self._fetch(parts[0])
        return [block] if self._is_served(block) else parts

    def _span(self, block: _Block) -> tuple[int, int]:
        """The first address, and the number of registers."""
        start, last = self._channels[block[0]].address or 0, self._channels[block[-1]]
        return start, (last.address or 0) + last.words - start

    def _fetch(self, block: _Block) -> dict[ChannelName, list[int]]:
        start, count = self._span(block)
        found = self._link.read(start, count, self._channels[block[0]].table)
        return {name: found[self._span((name,))[0] - start :][: self._channels[name].words] for name in block}

    def _is_compact(self, block: _Block) -> bool:
        before, last = (self._channels[name] for name in block[-2:])
        unused = self._span(block[-2:])[1] - before.words - last.words
        return before.table == last.table and unused <= _BRIDGE and self._span(block)[1] <= 125

    def _is_served(self, block: _Block) -> bool:
        try:
            self._fetch(block)
        except Refused as error:
            if error.code not in _UNREADABLE:
                raise
            return False
        return True

    def read(self) -> list[Raw]:
        values = _numbers({name: decode(self._channels[name], words) for name, words in self.words().items()})
        if values is None:
            raise LinkError(
                _("The controller sent a value that is not a number. Check the rig profile with sds probe.")
            )
        return [values]


def _gather(names: Sequence[ChannelName], fits: Callable[[_Block], bool]) -> list[_Block]:
    """The fewest blocks that fit, of channels in the order of their addresses."""
    blocks: list[_Block] = []
    for name in names:
        if blocks and fits((*blocks[-1], name)):
            blocks[-1] += (name,)
        else:
            blocks.append((name,))
    return blocks


def _in_order(blocks: list[_Block]) -> list[_Block]:
    rank = {name: place for place, name in enumerate(_ORDER)}
    return sorted(blocks, key=lambda block: min(rank.get(name, len(rank)) for name in block))


class Lines:
    """Listens to a controller that prints. It never sends anything."""

    def __init__(self, transport: Transport, profile: RigProfile) -> None:
        self._transport, self._profile = transport, profile
        self._rest, self._joining = b"", True
        self.last_line = b""
        self.dropped = 0

    def read(self) -> list[Raw]:
        began, heard, timeout_s = time.monotonic(), False, self._profile.text.timeout_s
        while time.monotonic() < began + timeout_s:
            try:
                data = self._transport.read()
            except LinkError:
                self._rest, self._joining = b"", True
                raise
            if not data:
                if self._joining and not (heard or self._rest) and time.monotonic() - began > _LINE_BREAK_S:
                    self._joining = False  # so the first line of a rig that was idle is known to be whole
                continue
            heard = True
            self._transport.note_life()
            *whole, rest = re.split(rb"[\r\n]+", self._rest + data)
            text = self._profile.text
            if self._joining and whole:  # the first line may have begun before we listened, which is no damage
                self._joining = False
                if (text.checksum == "none" and not text.prefix) or lines.split(whole[0], text) is None:
                    whole.pop(0)
            self._rest = rest[-4096:]
            if found := [values for line in whole if line and (values := self._parse(line))]:
                return found
        if heard:
            raise LinkError(
                _(
                    "The lines on {port} do not match the rig profile. Check it with sds probe.",
                    port=self._transport.port,
                )
            )
        if self._transport.drop_if_silent(timeout_s):
            self._rest, self._joining = b"", True
        raise NoReply.on(self._transport.port)

    def _parse(self, line: bytes) -> Raw | None:
        self.last_line = line
        with suppress(ValueError, IndexError):
            cells = lines.split(line, self._profile.text) or []
            values = {name: float(cells[(channel.column or 0) - 1]) for name, channel in self._profile.channels.items()}
            if numbers := _numbers(values):
                return numbers
        self.dropped += 1
        return None
