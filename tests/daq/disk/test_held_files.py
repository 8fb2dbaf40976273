"""A virus scanner or an indexer holds a file. Windows' refusals are stubbed."""

from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest

from daq.disk import atomic, locks, patience
from daq.errors import SdsError
from daq.formats.reader import read
from tests.support import LOG, example, save
from tui import memory


@pytest.fixture
def hold(monkeypatch):
    """Make a function refuse each file the first ``times`` times. Gives the count of tries."""
    monkeypatch.setattr(patience, "time", SimpleNamespace(sleep=lambda _seconds: None))

    def start(owner, name, times=3, winerror=None, only=""):
        real, tries = getattr(owner, name), Counter()

        def held(path, *arguments, **keywords):
            if only in str(path):
                tries[path] += 1
                if tries[path] <= times:
                    error = OSError("in use by another process") if winerror else PermissionError(13, "Access denied")
                    error.winerror = winerror
                    raise error
            return real(path, *arguments, **keywords)

        monkeypatch.setattr(owner, name, held)
        return tries

    return start


@pytest.mark.parametrize("winerror", [None, 5, 32, 33])
@pytest.mark.parametrize("step", ["open", "replace"])
def test_a_brief_hold_is_waited_out(hold, home, step, winerror):
    (target := home / "log.csv").write_bytes(b"old")
    tries = hold(Path, step, winerror=winerror, only=".part")
    atomic.write_bytes(target, b"new")
    assert tries and target.read_bytes() == b"new" and list(home.iterdir()) == [target]


@pytest.mark.parametrize("name", ["log.csv", "log.xlsx", "log.json"])
def test_every_format_is_written_and_read_through_holds(hold, sds, home, name):
    for owner, step in ((Path, "open"), (Path, "replace")):
        hold(owner, step, only=str(home))
    assert sds("export", LOG, "--what", "raw", "-o", home / name).status == 0
    assert read(home / name).digest() == read(LOG).digest()


def test_a_backup_is_made_through_holds(hold, sds, db, tmp_path):
    save(db, example(segments=2).with_event("start"))
    (stick := tmp_path / "stick").mkdir()
    for step in ("mkdir", "open", "replace"):
        hold(Path, step, only=str(stick))
    assert "Soundings: 1; today's, also as logs: 1." in sds("backup", stick).out


def test_a_lasting_hold_is_an_error_that_leaves_the_old_file_alone(hold, sds, home):
    (target := home / "log.csv").write_bytes(b"old")
    hold(Path, "replace", times=1000, winerror=32)
    hold(Path, "unlink", winerror=32)
    assert sds("export", LOG, "-o", target).refused(target, "in use", "close the file")
    assert target.read_bytes() == b"old" and list(home.iterdir()) == [target]
    hold(Path, "open", times=1000, only=LOG.name)
    assert sds("assess", LOG).refused(LOG, "close the program")


def test_other_failures_are_not_tried_again(hold, home):
    tries = hold(Path, "replace", winerror=112)  # the disk is full
    with pytest.raises(SdsError):
        atomic.write_bytes(home / "log.csv", b"new")
    assert list(tries.values()) == [1]


def test_choices_that_cannot_be_read_are_not_overwritten(hold, monkeypatch):
    memory.remember(lot="A")
    real = Path.read_bytes
    hold(Path, "read_bytes", times=1000)
    memory.remember(port="COM3")
    assert memory.recall("lot") == ""
    monkeypatch.setattr(Path, "read_bytes", real)
    hold(Path, "read_bytes")
    assert memory.recall("lot") == "A"


def test_a_claim_is_held_after_a_brief_refusal(hold, tmp_path):
    hold(locks.FileLock, "acquire", times=2)
    with locks.claim(str(tmp_path), SdsError()):
        assert locks.is_claimed(str(tmp_path))
