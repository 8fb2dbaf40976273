"""Copying the day's work to a USB stick, and checking the copy."""

import itertools
import os
import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from daq.disk import atomic, folders, patience
from daq.errors import SdsError, os_cause
from daq.formats.reader import read
from daq.store import Store, location
from daq.transfer import exporting
from daq.words.i18n import _


class Copy(NamedTuple):
    folder: Path
    soundings: int
    logs: int

    @property
    def message(self) -> str:
        reports = len(list(self.folder.glob("reports/*.pdf")))
        return _(
            "Copied to {folder}, and checked. Soundings: {soundings}; today's, also as logs: {logs}.",
            **self._asdict(),
        ) + (" " + _("Reports copied: {count}.", count=reports)) * bool(reports)


def removable_drives() -> list[str]:
    """Where USB sticks and cards are mounted."""
    import psutil

    return [
        part.mountpoint
        for part in psutil.disk_partitions()
        if "removable" in part.opts or part.mountpoint.startswith(("/media/", "/run/media/", "/Volumes/"))
    ]


def file_name(label: str) -> str:
    """``label`` as a name that Windows and FAT accept."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", label)[:60].strip(". ") or "_"
    return f"_{name}" if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name) else name


def free_path(folder: Path, label: str, suffix: str = "") -> Path:
    """A path in ``folder`` that is not yet taken: the label, then the label with -2, and so on."""
    paths = (folder / (file_name(label) + f"-{i}" * (i > 1) + suffix) for i in itertools.count(1))
    return next(path for path in paths if not os.path.lexists(path))


def copy_to(database: Path, drive: Path, *, read_only: bool = False) -> Copy:
    """Write a new folder on ``drive`` with the whole database, its lots' reports, and a log of each sounding of today.

    It is safe during acquisition, overwrites nothing, and reads everything back before it returns. ``read_only`` is
    that of :class:`Store`.
    """
    if not drive.is_dir():
        raise SdsError(_("{folder} is not a folder; plug the stick in and choose it again.", folder=drive))
    with Store(database, create=False, read_only=read_only) as store:
        if not store.headers():
            raise SdsError(_("There are no soundings in {file}.", file=database))
        folder = free_path(drive, f"sds-{datetime.now():%Y%m%d-%H%M%S}")
        with atomic.replacing(folder / "soundings.db") as scratch:
            patience.retry(folder.mkdir)
            _copy_database(store, scratch)
        for report in _reports(store.lots()):
            patience.retry(lambda: (folder / "reports").mkdir(exist_ok=True))
            atomic.write_bytes(path := folder / "reports" / report.name, data := report.read_bytes())
            if path.read_bytes() != data:
                raise _not_read_back(folder)
    total = logs = 0
    with Store(folder / "soundings.db", read_only=True) as copy:
        for sounding in (sounding for batch in copy.batches() for sounding in batch):
            total += 1
            if any(
                stamp.startswith(date.today().isoformat())
                for stamp in (sounding.started_at, *(event.at for event in sounding.events))
            ):
                logs += 1
                path = folder / f"{logs:02}-{file_name(sounding.label)}.csv"
                exporting.write_raw(sounding, path)
                if read(path).digest() != sounding.digest():
                    raise _not_read_back(folder)
    return Copy(folder, total, logs)


def _not_read_back(folder: Path) -> SdsError:
    return SdsError(_("The copy in {folder} did not read back correctly; try another stick.", folder=folder))


def _report_path(lot: str) -> Path:
    """Where the app writes a lot's next report."""
    return free_path(folders.reports_folder(), f"{lot[:40]} {date.today()}", ".pdf")


def _reports(lots: Sequence[str]) -> list[Path]:
    """Those that the app wrote for these lots. The folder is the user's own, and holds much else."""
    stems = {file_name(f"{lot[:40]} 0")[:-1] for lot in lots}
    found = folders.reports_folder().glob("*.pdf")
    return sorted(path for path in found if re.sub(r"\d{4}-\d\d-\d\d(-\d+)?$", "", path.stem) in stems)


def _copy_database(store: Store, target: Path) -> None:
    try:
        with closing(location.connect(target)) as copy:
            copy.execute("PRAGMA locking_mode = EXCLUSIVE")  # needs no shared memory, which a share does not have
            store.copy_into(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, with nothing beside it
        with closing(location.connect(target, "mode=ro")) as copy:
            if (verdict := copy.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                raise OSError(verdict)
    except sqlite3.Error as error:
        raise OSError(os_cause(error)) from None
