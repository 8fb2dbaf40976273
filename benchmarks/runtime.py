"""Latency, processor time and memory of the real program, in a real pseudo-terminal. Linux only."""

import fcntl
import os
import random
import select
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import SDS, scratch
from daq.live.replay import Replay
from firmware_sim.machine import logs
from firmware_sim.simulator import Simulator
from screening.verdict import _live
from tui import memory, themes
from tui.widgets.depth_chart import DepthChart

LOG = logs.load("reclaimed-sand")
CHARTS = {(80, 24): (51, 21), (160, 48): (92, 45)}
"""The depth chart's size in each terminal."""
SIZES = tuple(CHARTS)
_SETTLING_S, _APART_S = 1.0, (0.08, 0.12)


class Terminal:
    def __init__(self, master: int, pid: int) -> None:
        self.master, self.process = master, psutil.Process(pid)

    def wait_for(self, text: str | list[str] | None, seconds: float = 30) -> float:
        """Read output until each text has been in it, and return that moment. With None, just read."""
        seen, deadline = b"", time.monotonic() + seconds
        wanted = [text] if isinstance(text, str) else text or []
        while text is None or (wanted := [each for each in wanted if each.encode() not in seen]):
            if (left := deadline - time.monotonic()) <= 0:
                if text is None:
                    break
                raise TimeoutError(text)
            if select.select([self.master], [], [], left)[0] and time.monotonic() < deadline:
                seen = seen[-200:] + os.read(self.master, 1 << 16)
        return time.monotonic()

    def press(self, keys: str, then: str) -> None:
        os.write(self.master, keys.encode())
        self.wait_for(then)

    @property
    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6


def running(size: tuple[int, int], *arguments: object) -> AbstractContextManager[Terminal]:
    return _started(size, [*SDS, *arguments, "--lang", "en"])


@contextmanager
def _started(size: tuple[int, int], command: list[object]) -> Iterator[Terminal]:
    master, slave = os.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
    environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": str(size[0]), "LINES": str(size[1])}
    with subprocess.Popen(list(map(str, command)), stdin=slave, stdout=slave, stderr=slave, env=environment) as process:
        try:
            yield Terminal(master, process.pid)
        finally:
            process.kill()
            os.close(master)
            os.close(slave)


def _news(size: tuple[int, int]) -> list[list[str]]:
    """For each record, a piece of the depth chart that it changes, and PL if it changes that."""
    replay, chart, found = Replay(LOG), DepthChart(), []
    _live.follow(replay)
    rows: list[list[str]] = []
    pl = ""
    for position in range(1, len(LOG.records) + 1):
        replay.seek(position)
        chart.shown, before, pl_before = (result := replay.snapshot.result, None), rows, pl
        rows = [
            [text.strip() for text, _style in line]
            for line in chart.draw(*CHARTS[size], themes.palette(themes.NAMES[0]))
        ]
        new = [text for old, row in zip(before, rows, strict=False) for text in row if text and text not in old]
        pl = f"{result.assessment.pl_10m:.1f}"
        found.append([max(reversed(new), key=len), *[pl] * (pl != pl_before)] if new else [])
    return found


def _delays(size: tuple[int, int], news: list[list[str]], command: Callable[[str], list[object]]) -> Iterator[float]:
    """In ms, from each record's end in the controller until all its news has reached the terminal; NaN with none."""
    chance = random.Random(0)
    with Simulator(LOG) as sim, _started(size, command(sim.port)) as terminal:
        while sim.started_at is None:
            terminal.wait_for(None, 0.01)
        terminal.wait_for(None, _SETTLING_S)
        for end_s, texts in zip(sim.controller.timeline.ends, news, strict=True):
            terminal.wait_for(None, chance.uniform(*_APART_S))
            due = end_s > sim.controller.time_s
            sim.controller.time_s, ended = max(end_s, sim.controller.time_s), time.monotonic()
            yield 1000 * (terminal.wait_for(texts) - ended) if due and texts else np.nan


def latency(folder: Path, size: tuple[int, int]) -> None:
    """Beside ``benchmarks.bare_app``. The two take each record in turn, so that a slow minute of the machine falls on
    both. The rig moves at its real pace, but each record is cut short.
    """
    lasts_s = np.diff(Simulator(LOG).controller.timeline.ends, append=np.inf)
    news = [texts if seconds > 0.5 else [] for texts, seconds in zip(_news(size), lasts_s, strict=True)]
    flags = ["--water-table", LOG.water_table_m, "--lang", "en", "--db", folder / f"{time.monotonic_ns()}.db"]
    ours = _delays(size, news, lambda port: [*SDS, "acquire", "--port", port, *flags])
    counts = [[f"record {k}."] * bool(texts) for k, texts in enumerate(news, 1)]
    bare = _delays(size, counts, lambda port: [sys.executable, "-m", "benchmarks.bare_app", port])
    both = np.array(list(zip(ours, bare, strict=True)))
    both = both[~np.isnan(both).any(axis=1)]
    (p50, bare_p50), (p99, bare_p99) = np.percentile(both, [50, 99], axis=0)
    print(
        f"Record to chart, {size[0]}x{size[1]}, {len(both)} records: median {p50:.0f} ms, p99 {p99:.0f} ms; "
        f"bare {bare_p50:.0f} and {bare_p99:.0f} ms; ratio {p99 / bare_p99:.2f}",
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
                    terminal.wait_for(None, _SETTLING_S)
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
