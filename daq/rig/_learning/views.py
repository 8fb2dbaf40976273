"""Every way to read the changing registers as numbers, and the choice between those that suit one channel."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from daq.rig._learning.capture import Place
from estimators.arrays import Floats

WORD = 65536
_EVERYDAY = 1e-7, 1e7  # the bits of anything else give a float of any size


def despiked(values: Floats, width: int = 5) -> Floats:
    return np.median(sliding_window_view(np.pad(values, width // 2, "edge"), width), axis=1)


def roughness(values: Floats) -> float:
    """Noise and coarse steps, without the few true jumps."""
    bends = np.abs(np.diff(values, 2))
    return float(np.sqrt(np.mean(np.minimum(bends, np.percentile(bends, 99.7)) ** 2)))


@dataclass(frozen=True, eq=False)
class View:
    place: Place
    """Its first register, or its column."""
    type: str
    """As in a profile; "" for a column."""
    raw: Floats
    low_first: bool = False
    unlikely: bool = False
    """Half of a wider value, or two words with no carry between them."""

    @cached_property
    def level(self) -> Floats:
        return despiked(self.raw)

    @cached_property
    def count(self) -> Floats:
        """As a counter, which goes on past the end of a register."""
        return despiked(np.unwrap(self.raw, period=WORD)) if self.type.endswith("16") else self.level

    @cached_property
    def liveliness(self) -> float:
        return float(np.mean(np.diff(self.raw) != 0))

    @cached_property
    def is_small(self) -> bool:
        """A code or a step's number."""
        return self.type != "f32" and bool((self.raw == self.raw.round()).all()) and np.abs(self.level).max() <= 10

    @property
    def places(self) -> list[Place]:
        return [self.place, self.place.beside(1)] if self.type.endswith("32") else [self.place]


@dataclass(frozen=True, eq=False)
class Fit:
    """A view as a channel: ``values`` is (its reading - ``zero``) * ``scale``, in our unit."""

    view: View
    scale: float
    values: Floats
    usual: bool = True
    """Whether the scale is a usual unit."""
    zero: float = 0.0
    wrap: float | None = None
    rod_m: float | None = None


class Unsure(Exception):
    """No view suits ``channel``, or several ``rivals`` do and differ. ``code`` says more, with its ``figure``."""

    def __init__(self, channel: str, rivals: Sequence[Place] = (), code: str = "", figure: float = 0.0) -> None:
        self.channel, self.rivals, self.code, self.figure = channel, sorted(set(rivals)), code, figure


F = TypeVar("F", bound=Fit)


def the_one(channel: str, fits: Sequence[F], rank: Callable[[F], float], apart: Callable[[F, F], bool]) -> F:
    """The first of the highest rank. A copy in another unit is not ``apart`` from it, and so is no rival."""
    if not (fits := [each for each in fits if each.usual or not each.view.unlikely]):
        raise Unsure(channel)
    fits = [each for each in fits if not each.view.unlikely] or fits
    first, *others = (each for each in fits if rank(each) == max(map(rank, fits)))
    if rivals := [each.view.place for each in others if apart(first, each) and each.view.place != first.view.place]:
        raise Unsure(channel, [first.view.place, *rivals])
    return first


class Scale(NamedTuple):
    value: float
    usual: bool


def snapped(scale: float, units: Sequence[float], below: float, above: float | None = None) -> Scale:
    """The nearest of ``units`` times a power of ten, if it is within those shares of ``scale``."""
    if not 0 < (size := abs(scale)) < math.inf:
        return Scale(1.0, False)
    near = [unit * 10.0 ** round(math.log10(size / unit)) for unit in units]
    near = [each for each in near if -below <= each / size - 1 <= (below if above is None else above)]
    best = min(near, key=lambda each: abs(each / size - 1), default=size)
    return Scale(math.copysign(float(f"{best:.6g}" if near else f"{best:.4g}"), scale), bool(near))


def views(columns: dict[Place, Floats], constants: dict[Place, float]) -> list[View]:
    places = sorted(columns)
    if places and places[0].table == "column":
        return [View(place, "", columns[place]) for place in places]
    floats = list(_floats(columns, constants)) if columns else []
    in_floats = {place for each in floats if np.ptp(each.level) for place in each.places}
    wide = []
    for place in (each for each in places if each.beside(1) in columns):
        for low_first in (False, True):
            high, low = (columns[place], columns[place.beside(1)])[:: -1 if low_first else 1]
            whole, steps = _signed(high) * WORD + low, np.diff(_signed(high))
            ones = np.abs(steps) == 1
            carries = ones.any() and np.median(np.abs(np.diff(whole)[ones])) < WORD / 2
            wide.append(View(place, "i32", whole, low_first, not carries or {place, place.beside(1)} <= in_floats))
    halves, narrow = in_floats | {place for each in wide if not each.unlikely for place in each.places}, []
    for place in places:
        narrow.append(View(place, "i16", _signed(words := columns[place]), unlikely=place in halves))
        narrow += [View(place, "u16", words, unlikely=place in halves)] * bool(np.percentile(words, 90) >= WORD / 2)
    return [*floats, *wide, *narrow]


def _signed(words: Floats) -> Floats:
    return (words + WORD / 2) % WORD - WORD / 2


def _floats(columns: dict[Place, Floats], constants: dict[Place, float]) -> Iterator[View]:
    """A float's high word is nearly its whole value, so the low word is the neighbour that makes it smoother. Where
    noise hides that, it is on the side that the controller's other floats have it.
    """
    size = len(next(iter(columns.values())))

    def words(place: Place) -> Floats:
        return columns[place] if place in columns else np.full(size, constants[place])

    def decoded(high: Floats, low: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num((high * WORD + low).astype(np.uint32).view(np.float32).astype(float), nan=1e30)

    def is_high(place: Place) -> bool:
        sizes = np.abs(decoded(words(place), np.zeros(size)))
        sizes = sizes[sizes > 0]
        return bool(len(sizes) > size / 50 and np.mean((sizes > _EVERYDAY[0]) & (sizes < _EVERYDAY[1])) > 0.99)

    options = []
    for high in filter(is_high, sorted(columns)):
        sides = [side for side in (1, -1) if high.beside(side) in columns or high.beside(side) in constants]
        own = [
            View(min(high, low), "f32", decoded(words(high), words(low)).clip(-1e12, 1e12), side < 0)
            for side in sides
            if not ((low := high.beside(side)) in columns and is_high(low) and len(sides) > 1)
        ]
        steps = np.diff(despiked(columns[high]))
        if abs(np.sum(steps == 1) - np.sum(steps == -1)) > 0.6 * np.count_nonzero(steps):  # a plain counter does so too
            own = [
                view
                for view in own
                if roughness(view.level) < 0.8 * roughness(despiked(decoded(columns[high], np.zeros(size))))
            ]
        own.sort(key=lambda view: roughness(view.level))
        options.append(own[:1] if len(own) > 1 and roughness(own[0].level) < 0.8 * roughness(own[1].level) else own)
    votes = [own[0].low_first for own in options if len(own) == 1 and set(own[0].places) <= columns.keys()]
    low_first = 2 * sum(votes) > len(votes)
    yield from (min(own, key=lambda view: view.low_first != low_first) for own in options if own)
