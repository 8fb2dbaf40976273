"""The strata of neighbouring points, joined into shapes. x runs from 0 at the left point to 1 at the right."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple


class Band(NamedTuple):
    """A stratum at one point, by level."""

    stratum: int
    top: float
    bottom: float


Shape = tuple[int, list[tuple[float, float]]]


def between(left: Sequence[Band], right: Sequence[Band]) -> Iterator[Shape]:
    """One that both have runs across. One that only one has thins out, or meets the other's half way. One
    that lies below the end of the other hole runs level for half the way.
    """
    if not (left and right):
        return
    matcher = SequenceMatcher(None, [each.stratum for each in left], [each.stratum for each in right], autojunk=False)
    for how, a, b, c, d in matcher.get_opcodes():
        if how == "equal":
            for one, other in zip(left[a:b], right[c:d], strict=True):
                yield one.stratum, [(0, one.top), (1, other.top), (1, other.bottom), (0, one.bottom)]
            continue
        spans = _span(left, a, b), _span(right, c, d)
        middle = (spans[0][0] + spans[1][0]) / 2, (spans[0][1] + spans[1][1]) / 2
        for x, own, others in ((0, left[a:b], right[c:d]), (1, right[c:d], left[a:b])):
            if not others and (b, d) == (len(left), len(right)) and spans[x][0] <= spans[1 - x][0]:
                yield from _narrowed(own, x, 0.5, spans[x])
            else:
                yield from _narrowed(own, x, *((0.5, middle) if others else (1 - x, spans[1 - x])))


def _span(bands: Sequence[Band], first: int, stop: int) -> tuple[float, float]:
    if first < stop:
        return bands[first].top, bands[stop - 1].bottom
    level = bands[first - 1].bottom if first else bands[0].top
    return level, level


def _narrowed(bands: Sequence[Band], x: float, to_x: float, to: tuple[float, float]) -> Iterator[Shape]:
    for each in bands:
        shares = ((bands[0].top - level) / (bands[0].top - bands[-1].bottom) for level in (each.top, each.bottom))
        top, bottom = (to[0] + share * (to[1] - to[0]) for share in shares)
        yield each.stratum, [(x, each.top), (to_x, top), (to_x, bottom), (x, each.bottom)]
