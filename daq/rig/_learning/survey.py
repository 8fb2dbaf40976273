"""Finding a controller's readable registers, while already watching those that are found."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from daq.rig._learning.capture import Capture, Place
from daq.rig.link.modbus import ILLEGAL_FUNCTION, Refused
from daq.rig.link.transport import LinkError, PortError

Read = Callable[[int, int, str], list[int]]
"""By address, count and table. Raises :class:`LinkError`."""
USUAL = (range(1000), *(range(base, base + 16) for base in (*range(1000, 10_001, 1000), 4096, 8192, 12_288, 40_000)))
"""Where makers' maps begin. What is found there is followed on."""
_LONGEST, _FOLLOWED, _NEAR, _BRIDGE = 120, 256, 24, 16
_FIRST = 128
_COLD_SHARE = 0.25


class Span(NamedTuple):
    table: str
    address: int
    size: int

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + self.size)


def _probes(ranges: tuple[range, ...]) -> Iterator[Span]:
    """Coarse before fine, and the low addresses first. Some controllers refuse half of a 32-bit value."""
    for part in ([ranges[0][:_FIRST]], [ranges[0][_FIRST:], *ranges[1:]]):
        for stride, size in ((8, 2), (4, 1), (2, 2), (1, 1)):
            for each in part:
                addresses = (address for address in each if address % stride == 0 and address + size - 1 in each)
                yield from (Span(table, address, size) for address in addresses for table in ("input", "holding"))


class Survey:
    """``ranges`` is where to look; None for :data:`USUAL`. ``now`` gives seconds."""

    def __init__(self, read: Read, capture: Capture, ranges: range | None, now: Callable[[], float]) -> None:
        self._read, self._capture, self._now, self._device = read, capture, now, capture.link.modbus.device_id
        wanted = USUAL if ranges is None else (ranges,)
        self._bounds = [range(each.start, each.stop + _FOLLOWED * (ranges is None)) for each in wanted]
        self._waiting = deque(_probes(wanted))
        self._total = len(self._waiting)
        self._spans: deque[Span] = deque()
        self._known: set[tuple[str, int]] = set()
        self._refused: set[Span] = set()
        self._absent: set[str] = set()
        self._values: dict[Place, float] = {}
        self._hot: list[Span] = []
        self._hot_for = -1
        self._scan: Iterator[None] | None = self._scanning()
        self._began, self._cold_s = now(), 0.0

    @property
    def scanned(self) -> float:
        """From 0 to 1."""
        return min(max(1 - len(self._waiting) / max(self._total, 1), 0), 0.99) if self._scan else 1.0

    def sweep(self) -> None:
        """Read all that changes into one row; and before it, a little of the rest. Raises :class:`LinkError`."""
        if self._hot_for != len(self._capture.changing):
            self._hot_for, self._hot = len(self._capture.changing), [*self._blocks()]
        for _each in range(max(len(self._hot), 4) if self._scan else 0):
            if self._scan and next(self._scan, True):
                self._scan = None
        if self._spans and (not self._hot or self._cold_s <= _COLD_SHARE * (self._now() - self._began)):
            began = self._now()
            self._spans.rotate()
            self._fetch(self._spans[0])
            self._cold_s += self._now() - began
        began = self._now()
        for block in self._hot:
            if not self._fetch(block):
                self._hot_for = -1
                return
        if self._values:
            self._capture.add((began + self._now()) / 2, self._values)
            self._values = {}

    def _blocks(self) -> Iterator[Span]:
        """What changes, with its neighbours, which may be the other half of it."""
        for span in sorted(self._spans):
            moving = [a for a in span.addresses if Place(self._device, span.table, a) in self._capture.changing]
            groups: list[list[int]] = []
            for address in moving:
                if not groups or address - groups[-1][-1] > _BRIDGE:
                    groups.append([])
                groups[-1].append(address)
            parts = [(max(each[0] - 1, span.address), min(each[-1] + 2, span.addresses.stop)) for each in groups]
            blocks = [Span(span.table, first, stop - first) for first, stop in parts]
            yield from [span] if self._refused.intersection(blocks) else blocks

    def _fetch(self, span: Span) -> bool:
        try:
            words = self._read(span.address, span.size, span.table)
        except Refused as error:
            if not error.lasting:
                raise
            self._refused.add(span)
            self._absent |= {span.table} if error.code == ILLEGAL_FUNCTION else set()
            return False
        self._values |= {
            Place(self._device, span.table, a): word for a, word in zip(span.addresses, words, strict=True)
        }
        return True

    def _serves(self, span: Span) -> bool:
        """Some controllers pass over a bad address in silence."""
        try:
            return self._fetch(span)
        except PortError:
            return False
        except LinkError:
            self._refused.add(span)
            return False

    def _is_new(self, span: Span) -> bool:
        within = any(span.address in each and span.addresses[-1] in each for each in self._bounds)
        seen = span in self._refused or any((span.table, address) in self._known for address in span.addresses)
        return within and span.addresses[-1] < 65536 and not seen and span.table not in self._absent

    def _scanning(self) -> Iterator[None]:
        """Pauses after each request."""
        singly = False
        while self._waiting:
            if not self._is_new(span := self._waiting.popleft()) or (span.size > 1 and span.address % 8 and singly):
                continue
            served = self._serves(span)
            singly = singly or (served and self._serves(span._replace(size=1)))
            yield
            for upward in (True, False) if served else ():
                sizes = [2, 1]
                while sizes:
                    more = sizes.pop(0)
                    added = Span(span.table, span.addresses.stop if upward else span.address - more, more)
                    wider = Span(span.table, min(span.address, added.address), span.size + more)
                    if wider.size <= _LONGEST and self._is_new(added):
                        if self._serves(wider):
                            span, sizes = (
                                wider,
                                [2 * more, *(each for each in (64, 32, 16, 8, 4, 2, 1) if each <= more)],
                            )
                        yield
            if served:
                self._spans.append(span)
                self._known |= {(span.table, address) for address in span.addresses}
                self._hot_for = -1
                near = (a for away in range(_NEAR) for a in (span.addresses.stop + away, span.address - 1 - away))
                self._waiting.extendleft(reversed([Span(span.table, address, 1) for address in near]))
