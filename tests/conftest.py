import gc
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from daq.words import i18n
from tui import cli

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_collection_finish():
    """Thousands of collected tests live to the end, and need not be scanned again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has its own settings and default database, in English.

    It has its own claims too, since a pty's name is given to another test as soon as it is closed.
    """
    folder = tmp_path / "home"
    folder.mkdir()
    monkeypatch.setenv("SDS_HOME", str(folder))
    (temporary := tmp_path.with_name(f"{tmp_path.name}-temp")).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.setenv("TMPDIR", tempfile.tempdir)
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.delenv("NO_COLOR", raising=False)
    i18n.set_language("en")
    return folder


@pytest.fixture
def db(home):
    return home / "soundings.db"


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words, status=2):
        """It failed with one line that holds all the words."""
        assert (self.status, self.out, self.err.count("\n")) == (status, "", 1), self.err
        assert all(str(word) in self.err for word in words), self.err
        return True


@pytest.fixture
def sds(capsys):
    """Run a command in this process."""

    def run(*arguments):
        capsys.readouterr()
        status = cli.run([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def spawn():
    """Run a command as a process of its own."""
    started = []

    def start(*arguments, **keywords):
        command = [sys.executable, "-m", "tui", *map(str, arguments)]
        environment = os.environ | {"PYTHONUTF8": "1"}
        started.append(
            subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", env=environment, **keywords
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()
        process.stderr.close()
