"""``sds screen --all`` against a bare sqlite3 read of the same records. Unix only."""

import os
import sqlite3
import subprocess
import sys
import time
from collections import deque
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.common import SDS, median_s, scratch
from daq.store import Store
from firmware_sim.machine import logs as sources


def fill(database: Path, count: int) -> None:
    """Lots of five ten-metre soundings. One lot in five has an assumed water table, which costs a second assessment."""
    logs = [sources.load("soft-clay" if seed % 4 == 0 else "reclaimed-sand", seed) for seed in range(50)]
    with Store(database) as store, store.transaction():
        for i in range(count):
            store.save(replace(logs[i % 50], name=f"P{i % 5}", lot=f"lot-{i // 5}", water_table_assumed=i % 25 < 5))


def bare(database: Path) -> None:
    """Every row through Python, and none kept."""
    with closing(sqlite3.connect(database)) as connection:
        deque(connection.execute("SELECT * FROM records"), maxlen=0)


def screen(database: Path, *flags: str) -> tuple[float, float]:
    """Seconds with start-up, and peak MB."""
    started = time.perf_counter()
    command = [*SDS, "screen", "--all", "--db", str(database), *flags]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - started, usage.ru_maxrss / 1000


def main() -> None:
    with scratch() as folder:
        forms = {"table": (), "csv": ("-o", str(folder / "lots.csv")), "json": ("--json",)}
        before: dict[str, float] = {}
        for count in map(int, sys.argv[1:] or (1000, 10_000)):
            fill(database := folder / f"{count}.db", count)
            for form, flags in forms.items():  # in turn, so that both meet the same load on the machine
                runs = [(median_s(partial(bare, database), 1), *screen(database, *flags)) for _ in range(3)]
                floor, seconds, megabytes = map(median, zip(*runs, strict=True))
                growth = f", {seconds / before[form]:.1f} times the size before" if form in before else ""
                print(
                    f"{count} soundings, {form}: {seconds:.2f} s, bare {floor:.2f} s, ratio "
                    f"{seconds / floor:.2f}, {megabytes:.0f} MB{growth}"
                )
                before[form] = seconds


if __name__ == "__main__":
    main()
