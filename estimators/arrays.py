"""Array types, and indexing of dataclasses whose fields are parallel arrays."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
T = TypeVar("T")


def floats(values: ArrayLike) -> Floats:
    """Return ``values`` as a float array, with NaN for None."""
    return np.asarray(values, dtype=np.float64)


def take(table: T, index: Any) -> T:
    """Apply one numpy index to every field of a dataclass of parallel arrays."""
    return type(table)(*[column[index] for column in vars(table).values()])


def concatenate(tables: list[T]) -> T:
    """Join dataclasses of parallel arrays end to end."""
    columns = zip(*[vars(table).values() for table in tables], strict=True)
    return type(tables[0])(*[np.concatenate(column) for column in columns])


def per_profile(values: ArrayLike) -> Floats:
    """Shape one value for each profile so that it broadcasts over that profile's slices."""
    return floats(values)[..., np.newaxis]


def _flat_order(values: Floats) -> Ints:
    """What sorts each row, as indexes for ``take``."""
    order = values.argsort(axis=-1)
    return order + np.arange(order.size).reshape(order.shape)[..., :1]
