"""Seeing an acquisition through, with the screen or with lines of progress."""

from contextlib import ExitStack

from daq.errors import RigError, SdsError, StoreError
from daq.live.acquisition import Acquisition
from daq.words.i18n import _
from screening.verdict import _live
from tui.text import _progress, printing


class _SavedElsewhere(SdsError):
    """The sounding is whole, but not in the database that was named."""

    exit_status = 1


def acquire(acquisition: Acquisition, headless: bool, as_json: bool) -> int:
    """Run ``acquisition`` to its end and print the result. Raises :class:`RigError` if it did not finish."""
    _live.follow(acquisition, acquisition.database)
    with ExitStack() as signals:
        signals.enter_context(_progress.stopping_on_signals(acquisition))  # Ctrl-C may come just as its thread starts
        acquisition.start()
        try:
            if headless:
                _progress.follow(acquisition)
            else:
                from tui.app import run_feed

                signals.close()
                run_feed(acquisition)
        finally:
            acquisition.stop()
            with _progress.stopping_on_signals(acquisition):  # a second Ctrl-C must not cut the last write short
                while not acquisition.wait(0.1):
                    pass
    acquisition._check_stored()
    result = acquisition.snapshot.result
    if (
        (headless or as_json)
        and result.sounding.uid
        and (acquisition.error is None or isinstance(acquisition.error, RigError))
    ):
        printing.results([result], as_json)
    _report_lost_database(acquisition)
    if acquisition.error:
        raise acquisition.error
    if result.sounding.status == "open" and result.sounding.uid:
        raise RigError(
            _(
                "{name} did not finish. Its records are stored; run the same command again to resume.",
                name=result.sounding.label,
            )
        )
    if result.status != "complete":
        raise RigError(_("The sounding did not finish{why}.", why=""))
    return 0


def _report_lost_database(acquisition: Acquisition) -> None:
    """Raise if the sounding is not, or not all, in the database that was named."""
    snapshot, error = acquisition.snapshot, acquisition.error
    if snapshot.alarm and not error and acquisition._journal.begun:
        raise StoreError(f"{snapshot.alarm} {acquisition._journal.rescue(acquisition.database)}")
    if not (where := acquisition._whereabouts()):
        return
    if error:
        if isinstance(error, RigError):
            raise RigError(f"{error} {where}")
        printing.tell(where)
    elif snapshot.result.sounding.status == "open":
        raise RigError(f"{_('The sounding did not finish. Import it before you resume it.')} {where}")
    elif snapshot.result.status != "complete":
        raise RigError(f"{_('The sounding did not finish{why}.', why='')} {where}")
    else:
        raise _SavedElsewhere(where)
