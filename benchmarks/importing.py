"""``sds import`` of ten-metre logs, against csv.reader and executemany on the same rows."""

import csv
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.common import SDS, median_s, scratch
from daq.formats import raw_log
from daq.formats.sheets import spreadsheet
from firmware_sim.machine import logs as sources


def write_logs(folder: Path, count: int) -> None:
    """Plain logs with no digest, so that every check runs. No two have the same records."""
    folder.mkdir()
    grounds = [sources.load("reclaimed-sand", seed) for seed in range(50)]
    for i in range(count):
        log = grounds[i % 50]
        log = replace(log, records=replace(log.records, time_s=(log.records.time_s + i).round(3)))
        header = [f"# lot: lot-{i // 5}", "# water_table_m: 1.2", "# synthetic: yes"]
        (folder / f"p{i:05}.csv").write_bytes(spreadsheet.csv_bytes(raw_log.table(log), header))


def bare(folder: Path, database: Path) -> None:
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("CREATE TABLE records (segment INTEGER, phase TEXT, a REAL, b REAL, c REAL, d REAL, e REAL)")
        for path in sorted(folder.iterdir()):
            with path.open(newline="", encoding="utf-8-sig") as file:
                connection.executemany("INSERT INTO records VALUES (?,?,?,?,?,?,?)", list(csv.reader(file))[4:])


def main() -> None:
    with scratch() as folder:
        for count in map(int, sys.argv[1:] or (1000, 10_000)):
            write_logs(logs := folder / str(count), count)
            floor = median_s(partial(bare, logs, folder / f"bare-{count}.db"), 1)
            command = [*SDS, "import", str(logs), "--db", str(folder / f"ours-{count}.db")]
            ours = median_s(partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL), 1)
            print(f"{count} logs: sds import {ours:.2f} s with start-up, bare {floor:.2f} s, ratio {ours / floor:.2f}")


if __name__ == "__main__":
    main()
