"""Commands get their arguments here as they do on Windows: with no shell to expand them."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from daq.transfer import exporting, importing
from tests.support import EXAMPLES, example, save

POINT = example(segments=2)


@pytest.fixture(autouse=True)
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in map(Path, ("P2.csv", "P1.csv", "~$P1.csv", ".P3.csv", "宅地[1]/[済]A.csv", "宅地[1]/deep/B.csv")):
        path.parent.mkdir(exist_ok=True)
        exporting.write_raw(replace(POINT, name=path.stem), path)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.csv", ["P1", "P2"]),
        ("P?.csv", ["P1", "P2"]),
        ("P[2-9].csv", ["P2"]),
        ("宅地[1]/*.csv", ["[済]A"]),
        ("*/[済]*.csv", ["[済]A"]),
        ("**/*.csv", ["P1", "P2", "[済]A", "B"]),
    ],
)
def test_patterns(sds, tmp_path, pattern, names):
    assert [each["name"] for each in sds("import", pattern, "--json").json] == names
    assert [each["name"] for each in sds("assess", tmp_path / pattern, "--json").json] == names
    assert [path.stem for path in importing.discover([Path(pattern)])] == names  # the app's way in


@pytest.mark.parametrize(
    "command",
    [
        "screen {many} --no-bands --json",
        "foundation {many} --json",
        "report {many} --no-bands -o r.xlsx",
        "export {one} -o r.json",
        "compare {one} --against set.toml --json",
        "replay {one} --json",
        "sim {one} -o r.tsv",
    ],
)
def test_every_command_does_as_if_the_shell_had(sds, command):
    shutil.copy(EXAMPLES / "coefficients-synthetic.toml", "set.toml")
    found = sds(*command.format(many="*.csv", one="*1.csv").split())
    assert found.status == 0 and found == sds(*command.format(many="P1.csv P2.csv", one="P1.csv").split())
    assert sds(*command.format(many="Q*.csv", one="Q*.csv").split()).refused("Q*.csv", "no file", "match")


def test_verify_and_calibrate(sds):
    assert sds("report", "P*.csv", "--no-bands", "-o", "r.xlsx").status == sds("verify", "*.xlsx", "P*.csv").status == 0
    shutil.copytree(EXAMPLES / "calibration", "sites")
    assert sds("calibrate", "sites/*.csv", "--json").json == sds("calibrate", "sites", "--json").json


def test_a_file_or_a_stored_name_means_itself(sds, db):
    exporting.write_raw(replace(POINT, name="bracketed"), Path("P[1].csv"))
    save(db, replace(POINT, name="P*", lot="*"))
    assert [each["name"] for each in sds("assess", "P[1].csv", "P*", "*/P*", "--json").json] == [
        "bracketed",
        "P*",
        "P*",
    ]
    assert [each["lot"] for each in sds("screen", "*", "--no-bands", "--json").json] == ["*"]
    assert sds("import", "P*").out.startswith("3 added")  # import takes no stored names


def test_no_match_fails_alone_and_too_many_are_refused(sds):
    done = sds("import", "*.xlsx", "*.db", "*.csv")
    assert (done.status, done.err.count("no file matches"), done.out[:7]) == (1, 2, "2 added")
    assert sds("export", "*.csv", "-o", "r.json").refused("matches 2 files")
    assert sds("screen", "*.csv", "-o", "P1.csv").refused("is the input")
