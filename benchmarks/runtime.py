"""Latency, processor time and memory of the real program, in a real pseudo-terminal. Linux only."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import SDS, scratch
from daq.live.replay import Replay
from estimators.readings.records import Phase
from firmware_sim.machine import logs
from firmware_sim.simulator import Simulator
from tui import memory

LOG = logs.load("reclaimed-sand")
SIZES = ((80, 24), (160, 48))


class Terminal:
    def __init__(self, master: int, pid: int) -> None:
        self.master, self.process = master, psutil.Process(pid)

    def wait_for(self, text: str | None, seconds: float = 30) -> float:
        """Read output until ``text`` is in it, and return that moment. With None, just read."""
        seen, deadline = b"", time.monotonic() + seconds
        while text is None or text.encode() not in seen:
            if time.monotonic() > deadline:
                if text is None:
                    break
                raise TimeoutError(text)
            if select.select([self.master], [], [], 0.05)[0]:
                seen = seen[-100:] + os.read(self.master, 1 << 16)
        return time.monotonic()

    def press(self, keys: str, then: str) -> None:
        os.write(self.master, keys.encode())
        self.wait_for(then)

    @property
    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6


@contextmanager
def running(size: tuple[int, int], *arguments: object) -> Iterator[Terminal]:
    master, slave = os.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
    environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": str(size[0]), "LINES": str(size[1])}
    with subprocess.Popen(
        [*SDS, *map(str, arguments), "--lang", "en"], stdin=slave, stdout=slave, stderr=slave, env=environment
    ) as process:
        try:
            yield Terminal(master, process.pid)
        finally:
            process.kill()
            os.close(master)
            os.close(slave)


def latency(folder: Path, size: tuple[int, int], speed: float = 8) -> None:
    """From a load step's end in the controller to its new E0.25SL arriving at the terminal."""
    replay, texts = Replay(LOG), []
    for position in range(1, len(LOG.records) + 1):
        replay.seek(position)
        texts.append(f"E{'0.25SL' * (size[0] >= 140)} {replay.snapshot.result.segments.e025sl_kj[-1]:.2f}  ")  # type: ignore[union-attr]
    delays = []
    with (
        Simulator(LOG, speed=speed) as sim,
        running(size, "acquire", "--port", sim.port, "--db", folder / f"latency-{size[0]}.db") as terminal,
    ):
        ends = sim.controller.timeline.ends
        for i, record in enumerate(LOG.records):
            lasts_s = (ends[min(i + 1, len(ends) - 1)] - ends[i]) / speed
            if record.phase == Phase.LOAD and i and texts[i] != texts[i - 1] and lasts_s > 0.15:
                delays.append(terminal.wait_for(texts[i]) - (sim.started_at or 0) - ends[i] / speed)
    p50, p99, worst = np.percentile(delays, [50, 99, 100]) * 1000
    print(
        f"Record to screen, {size[0]}x{size[1]}: {len(delays)} records, median "
        f"{p50:.0f} ms, p99 {p99:.0f} ms, worst {worst:.0f} ms",
        flush=True,
    )


def load(folder: Path, size: tuple[int, int], listen: str, *flags: str) -> None:
    """A minute at real pace, from about 8 m down, where there is the most to draw."""
    database = folder / f"load-{time.monotonic_ns()}.db"
    with (
        Simulator(LOG, listen) as sim,
        running(size, "acquire", "--port", sim.port, "--db", database, *flags) as terminal,
    ):
        sim.controller.time_s = sim.controller.timeline.ends[280]
        terminal.wait_for(None, 6)
        before, started = sum(terminal.process.cpu_times()[:2]), time.monotonic()
        elapsed = terminal.wait_for(None, 60) - started
        share = (sum(terminal.process.cpu_times()[:2]) - before) / elapsed
        print(
            f"Real pace, {' '.join(flags) or f'{size[0]}x{size[1]}'}, {listen[:3]}: "
            f"{share:.1%} of a core, {terminal.megabytes:.0f} MB",
            flush=True,
        )


def hundred_soundings(folder: Path) -> None:
    """One run of the app, by its keys: twenty lots of five points."""
    sizes = []
    with Simulator(LOG, speed=float("inf")) as sim:
        memory.remember(port=sim.port)
        with running(SIZES[1], "--db", folder / "day.db") as terminal:
            terminal.wait_for("Next point")
            for number in range(100):
                if number % 5 == 0:
                    terminal.press("l", "Esc: cancel")
                    if number:
                        terminal.press(str(min(number // 5, 8) + 1), "Enter: done")
                    terminal.press(f"lot {number}\r", "No points yet")
                terminal.press("n", "F10")
                terminal.press("\x13", "SAVED")
                sim.controller.restart()
                terminal.press("q", "Side by side")
                sizes.append(terminal.megabytes)
    print(
        "Memory after 1, 10, 25, 50, 75 and 100 soundings:",
        ", ".join(f"{sizes[i - 1]:.0f}" for i in (1, 10, 25, 50, 75, 100)),
        f"MB; highest {max(sizes):.0f}",
    )


def main() -> None:
    parts = sys.argv[1:] or ["latency", "load", "memory"]
    with scratch() as folder:
        for size in SIZES if "latency" in parts else ():
            latency(folder, size)
        if "load" in parts:
            load(folder, SIZES[0], "tcp://127.0.0.1:0")
            load(folder, SIZES[1], "pty")
            load(folder, SIZES[0], "tcp://127.0.0.1:0", "--headless")
            load(folder, SIZES[0], "pty", "--headless")
        if "memory" in parts:
            hundred_soundings(folder)


if __name__ == "__main__":
    main()
