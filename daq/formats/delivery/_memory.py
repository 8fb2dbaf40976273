"""Doing once, in one pass over many files, what each boring of a delivery would do again."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")
_KEPT: ContextVar[dict[object, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def keeping(kept: dict[object, Any] | None = None) -> Iterator[None]:
    """Within this, folders are taken not to change. A pass that is under way goes on, as does that of ``kept``."""
    token = _KEPT.set(next(each for each in (kept, _KEPT.get(), {}) if each is not None))
    try:
        yield
    finally:
        _KEPT.reset(token)


def once(function: Callable[[_Key], _Value]) -> Callable[[_Key], _Value]:
    """Within :func:`keeping`, answer each question once. The answer must not be changed."""

    @wraps(function)
    def recalled(key: _Key) -> _Value:
        if (kept := _KEPT.get()) is None:
            return function(key)
        if (function, key) not in kept:
            kept[function, key] = function(key)
        return kept[function, key]

    return recalled
