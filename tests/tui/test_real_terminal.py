"""The real program in a pseudo-terminal that misbehaves."""

import os
import signal
import sys
from contextlib import suppress

import pytest

from tests.support import TCP, example, simulator, stored, until

runtime = pytest.importorskip("benchmarks.runtime", reason="needs a Unix pseudo-terminal")
LOG = example(segments=4)


def test_a_shift_jis_byte_is_no_fault_and_a_closed_terminal_ends_it_with_its_records(db):
    with (
        simulator(LOG, TCP, seconds=1000) as sim,
        runtime.running((80, 24), "acquire", "--port", sim.port, "--name", "p1", "--db", db) as terminal,
    ):
        terminal.wait_for("LINK OK")
        sim.controller.time_s = 50
        os.write(terminal.master, b"\x82")
        terminal.wait_for(None, 0.2)
        os.write(terminal.master, "テ".encode("cp932") + b"9")  # its second byte is an e
        terminal.wait_for("Noted: grating")
        done = sim.controller.completed
        os.dup2(os.open(os.devnull, os.O_RDONLY), terminal.master)
        assert terminal.process.wait(30) == 3
    assert (stored(db).status, len(stored(db).records)) == ("open", done)


def test_a_fault_of_the_screen_leaves_the_recording_running(db, monkeypatch):
    broken = "from tui.screens.sounding import SoundingScreen as S; S.action_table = lambda s: 1 / 0"
    monkeypatch.setattr(runtime, "SDS", [sys.executable, "-c", f"{broken}; from tui.cli import main; main()"])
    with (
        simulator(LOG, TCP, seconds=1000) as sim,
        runtime.running((80, 24), "acquire", "--port", sim.port, "--name", "p1", "--db", db) as terminal,
    ):
        terminal.wait_for("LINK OK")
        terminal.process.resume()  # as fg does
        terminal.press("t", "the recording goes on")
        terminal.process.send_signal(signal.SIGTSTP)
        terminal.process.resume()
        sim.speed = 1000
        terminal.wait_for("1.00 m")
        with suppress(OSError):
            terminal.wait_for(None, 0.2)
        until(lambda: stored(db).status == "complete")
    assert stored(db).records == LOG.records
