"""A rig's own panel as master of the line, as a tap behind a USB adapter hears it."""

import random
import struct
from collections.abc import Callable, Iterator

from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU

from daq.rig.description import RigProfile

ROUND_S = 0.04
_OTHER_DEVICE = 17
_frame = FramerRTU(DecodePDU(False)).encode


class Panel:
    """It asks for the profile's channels. It also reads an inverter, writes, and asks for what is not there."""

    def __init__(self, profile: RigProfile, seed: int) -> None:
        self._chance, self._device, self._held = random.Random(seed), profile.modbus.device_id, b""
        blocks: list[list[int]] = []
        for function, first, words in sorted(
            (3 + (c.table == "input"), c.address or 0, c.words) for c in profile.channels.values()
        ):
            if blocks and blocks[-1][0] == function and first == sum(blocks[-1][1:]):
                blocks[-1][2] += words
            else:
                blocks.append([function, first, words])
        self._requests = [_frame(struct.pack(">BHH", *each), self._device, 0) for each in blocks]

    def _frames(self, answer: Callable[[bytes], bytes]) -> Iterator[bytes]:
        chance, others = self._chance, [struct.pack(">BHH", 6, 900, 25), struct.pack(">BHH", 3, 60_000, 2)]
        for request in [*self._requests, *[_frame(chance.choice(others), self._device, 0)] * (chance.random() < 0.2)]:
            yield from (request, answer(request))
        if chance.random() < 0.3:
            yield _frame(struct.pack(">BHH", 3, 0, 2), _OTHER_DEVICE, 0)
            yield _frame(struct.pack(">BBHH", 3, 4, 5000, chance.randrange(200, 220)), _OTHER_DEVICE, 0)

    def round(self, answer: Callable[[bytes], bytes]) -> bytes:
        """The frames with no gaps between them. Some bytes are held over to the next round."""
        heard = self._held + b"".join(self._frames(answer))
        cut = len(heard) - self._chance.choice([0, 0, 1, 3])
        heard, self._held = heard[:cut], heard[cut:]
        return heard
