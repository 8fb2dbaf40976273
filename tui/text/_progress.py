"""An acquisition as lines of progress: with no screen, or after the screen has failed."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from daq.assessment import tabulation
from daq.live import alerts
from daq.live.acquisition import Acquisition
from daq.live.feed import Snapshot
from daq.words.i18n import _
from daq.words.phrases import figure, fl_figure
from estimators.profile import Flag
from tui.text import printing


def follow(acquisition: Acquisition) -> None:
    """Until it ends, or a signal stops it."""
    with stopping_on_signals(acquisition):
        _report_progress(acquisition)


@contextmanager
def stopping_on_signals(acquisition: Acquisition) -> Iterator[None]:
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if threading.current_thread() is threading.main_thread() else ()
    numbers = [number for name in names if (number := getattr(signal, name, None))]
    # nohup ignores SIGHUP on purpose; leave that be.
    before = {
        n: signal.signal(n, lambda *_ignored: acquisition.stop())
        for n in numbers
        if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _report_progress(acquisition: Acquisition) -> None:
    before: Snapshot | None = None
    told, ended = 0, False
    while not ended:
        ended = acquisition.wait(0.2)
        now = acquisition.snapshot
        result = now.result
        closed = len(result.profile) - int(result.flagged(Flag.PROVISIONAL).sum())
        for i in range(told, closed):
            n, fc = figure(result.profile.n[i], 1), figure(result.profile.fc_pct[i], 0)
            fl = fl_figure(result.assessment.fl[i])
            sws = tabulation.columns(result, ("wsw", "nsw", "qa"))
            read = "".join(f"{tabulation.TITLES[name]} {cells[i]:>4}  " for name, cells in sws.items())
            printing.tell(f"{result.profile.bottom_m[i]:6.2f} m  {read}N {n:>4}  Fc {fc:>3} %  FL {fl:>4}")
        for alert in now.alerts[len(before.alerts) if before else 0 :]:
            printing.tell(f"{alert.depth_m:6.2f} m  {alert.message}")
            if alert.code in alerts._MOVES or alert.code.endswith("_sensor"):
                print("\a", end="", file=sys.stderr, flush=True)
        if now.alarm and not (before and before.alarm):
            printing.tell(now.alarm)
        if now.link.name == "WAITING" and not (before and before.link == now.link):
            printing.tell(now.detail or _("Connected. Waiting for the rig to start."))
        before, told = now, max(told, closed)
