"""Another master's RTU requests and their replies, picked out of a stream of bytes.

A USB adapter joins and splits frames at will, so the gaps between them are not used: a frame is known by its length
and its CRC. pymodbus's framer checks the CRC, but can read only one side of a conversation.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from pymodbus.framer import FramerRTU

_TABLES = {3: "holding", 4: "input", 23: "holding"}
_READS, _FIXED = (1, 2, 3, 4), {5: 8, 6: 8, 8: 8, 22: 10}
_SHORTEST = 4
_WRITES = {15: (6, lambda count: -(-count // 8)), 16: (6, lambda count: 2 * count), 23: (10, lambda count: 2 * count)}
"""Where each says how many bytes follow, and how many that must be for its count."""


class Heard(NamedTuple):
    """A read of registers. ``words`` is empty if it was refused."""

    device: int
    table: str
    address: int
    words: tuple[int, ...]


def _is_whole(frame: bytes) -> bool:
    return FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:]))


def _request_size(data: bytes) -> int:
    """0 if no request begins so. If too little has come to tell, more than there is."""
    if data[1] not in _WRITES:
        return _FIXED.get(data[1], 8 * (data[1] in _READS))
    at, bytes_for = _WRITES[data[1]]
    if len(data) <= at:
        return at + 1
    return (at + 3 + data[at]) * (data[at] == bytes_for(int.from_bytes(data[at - 2 : at])))


def _reply_size(data: bytes, request: bytes) -> int:
    """0 if no reply to ``request`` begins so."""
    if not request or data[0] != request[0] or data[1] & 0x7F != request[1]:
        return 0
    if data[1] & 0x80:
        return 5
    if data[1] in _TABLES:
        return (5 + data[2]) * (data[2] == 2 * int.from_bytes(request[4:6]))
    return 5 + data[2] if data[1] in _READS else _FIXED.get(data[1], 8)


class Conversation:
    """A reply counts only straight after its request, since it does not say what it answers."""

    def __init__(self) -> None:
        self.requests = self.damaged = 0
        self._data = self._request = b""
        self._skipped = 0
        self._unanswered: dict[int, bytes] = {}

    def hear(self, data: bytes) -> Iterator[Heard]:
        self._data += data
        while len(self._data) >= _SHORTEST:
            data = self._data
            reply, request = _reply_size(data, self._request), _request_size(data)
            if 0 < reply <= len(data) and _is_whole(data[:reply]):
                self._data, self._skipped = data[reply:], 0
                yield from self._answered(data[:reply])
            elif 0 < request <= len(data) and _is_whole(data[:request]):
                self._data, self._skipped = data[request:], 0
                self._give_up()
                self._request, self.requests = data[:request], self.requests + 1
            elif max(reply, request) > len(data):
                return
            else:
                self._data, self._skipped = data[1:], self._skipped + 1
                if self._skipped == _SHORTEST:  # fewer are the noise of a line that changes hands
                    self.damaged += 1
                    self._request = b""

    def _give_up(self) -> None:
        if self._request:
            self._unanswered[self._request[0]] = self._request

    def _answered(self, reply: bytes) -> Iterator[Heard]:
        request, self._request = self._request, b""
        owed = self._unanswered.pop(request[0], request)
        late = owed != request and (owed[1], owed[4:6]) == (request[1], request[4:6])  # it may answer that one
        if request[1] in _TABLES and not late:
            words = () if reply[1] & 0x80 else struct.unpack(f">{reply[2] // 2}H", reply[3:-2])
            yield Heard(request[0], _TABLES[request[1]], int.from_bytes(request[2:4]), words)
