"""The manual says what the program does."""

import re
import shlex
import shutil

import pytest

from daq.settings.keys import Settings
from estimators.profile import Flag
from tests.support import EXAMPLES, ROOT
from tui.cli import sds as group

PAGES = {path.name: path for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


def text(name):
    return PAGES[name].read_text("utf-8")


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_every_command_setting_and_flag_is_documented():
    assert [name for name in group.commands if f"`sds {name}" not in text("commands.md")] == []
    assert [key for key in Settings.model_fields if f"`{key}`" not in text("commands.md")] == []
    assert [flag for flag in Flag if f"`{flag.name.lower()}`" not in text("methods.md")] == []


@pytest.mark.parametrize("name", sorted(PAGES))
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(name)):
        path = PAGES[name].parent / (target or name)
        assert path.exists()
        if anchor:
            headings = re.findall("^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in headings]


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*", text("README.md"), re.MULTILINE)
    assert command in (ROOT / ".ci" / "run").read_text()


def test_the_library_examples_run(beside_the_examples, capsys):
    for code in re.findall(r"```python\n(.*?)```", text("library.md"), re.DOTALL):
        exec(code, {})
    assert "likely presumed C columns 22.0" in capsys.readouterr().out


def test_the_screening_examples_run(beside_the_examples, sds):
    assert sds("import", "examples/lot").status == 0
    commands = re.findall("^sds (?!inspect)(.*)", text("screening.md") + text("sheets.md"), re.MULTILINE)
    assert [sds(*shlex.split(command, comments=True)).status for command in commands] == [0] * 6


def test_the_engineers_page_ends_in_an_issued_report(beside_the_examples, sds):
    commands = [shlex.split(each, comments=True) for each in re.findall("^sds (.*)", text("engineer.md"), re.MULTILINE)]
    runs = [sds(*each, *["--no-bands", "--no-appendix"] * (each[0] == "report")) for each in commands]
    assert [run.status for run in runs] == [0] * 8 and "is issue 1 of example-lot" in runs[-1].out
