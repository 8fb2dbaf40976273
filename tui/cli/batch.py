"""Going on past a bad item."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from daq.errors import SdsError
from tui.text.printing import tell

if TYPE_CHECKING:
    from daq.transfer._finding import Passed


class Batch:
    """Reports each failure as it comes. The exit status is 1 if some items failed, and 2 if all did."""

    def __init__(self, size: int) -> None:
        self.size, self.failed = size, 0

    def fail(self, error: object) -> None:
        self.failed += 1
        tell(f"sds: {error}")

    @contextmanager
    def item(self) -> Iterator[None]:
        try:
            yield
        except SdsError as error:
            self.fail(error)

    @property
    def status(self) -> int:
        return 0 if not self.failed else 1 if self.failed < self.size else 2


def tell_passed(passed: "Iterable[Passed]") -> None:
    """Name the files that were passed over. They are no failure."""
    from daq.transfer._finding import words

    for line in words(passed):
        tell(line)


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """A long batch makes many small objects and few cycles, so the usual rate of collection only costs time."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
