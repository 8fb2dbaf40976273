"""What the benchmarks share. Run each from the project's root: ``python -m benchmarks.NAME``."""

import os
import platform
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

SDS = [sys.executable, "-m", "tui"]


@contextmanager
def scratch(data: str = "synthetic data") -> Iterator[Path]:
    """A folder that also stands in for the user's settings."""
    print(
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores; {data}"
    )
    with tempfile.TemporaryDirectory(prefix="sds-bench-") as folder:
        os.environ["SDS_HOME"] = folder
        yield Path(folder)


def median_s(work: Callable[[], object], repeats: int) -> float:
    """The median wall time of ``work``."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)
