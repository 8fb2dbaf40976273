"""``sds inspect``. The forms are synthetic, and their answers model-labelled."""

from dataclasses import replace

import pytest

from daq.formats.reader import Hints, read_all
from daq.formats.sheets import mapping
from tests.support import EXAMPLES, ROOT

FORM = "測点,A\n孔内水位,GL-0.5m\n深度,荷重(kN),半回転数(累計),含水比,換算N値\n0.25,1,4,30,3.8\n0.5,1,9,31,4\n"
UNKNOWN = "フカサ,オモサ,マワシ\n0.25,1,4\n0.5,1,5\n"
SHEETS = [*sorted((ROOT / "tests" / "daq" / "formats" / "sheets").iterdir()), *sorted(EXAMPLES.glob("template-*.csv"))]


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "in.csv").write_text(FORM, encoding="utf-8")
    return tmp_path / "in.csv"


def test_each_column_the_title_and_what_was_left_out(sds, sheet):
    lines = [" ".join(line.split()) for line in sds("inspect", sheet).out.splitlines()]
    assert {
        "1 深度 depth (m) 0.25 0.5",
        "3 半回転数(累計) turns, as a running total (half-turns) 4 9",
        "4 含水比 NOT USED 30 31",
        "5 換算N値 checks our reading 3.8 4",
        "Water GL-0.50 m",
        "0.50 1.00 5",
    } <= set(lines)
    (table,) = sds("inspect", sheet, "--json").json["tables"]
    assert [each["meaning"] for each in table["columns"]] == ["depth", "load", "half_turns", None, "check"]
    assert (table["title"]["name"], table["lines"], table["warnings"][0]["code"]) == ("A", [4, 5], "column_unused")


@pytest.mark.parametrize("path", SHEETS, ids=lambda path: path.stem[:12])
def test_the_mapping_that_it_writes_reads_the_same(sds, tmp_path, path):
    assert sds("inspect", path, "-o", tmp_path / "m.toml").status == 0
    mapped, plain = read_all(path, Hints(mapping.load(tmp_path / "m.toml"))), read_all(path)
    assert [replace(each, events=()) for each in mapped] == [replace(each, events=()) for each in plain]


def test_a_form_that_is_refused_is_shown_corrected_saved_and_then_read(sds, sheet, home):
    sheet.write_text(UNKNOWN, encoding="utf-8")
    run = sds("inspect", sheet, "-o", saved := home / "mappings" / "office.toml")
    assert run.status == 2 and "マワシ" in run.out and "no header row" in run.err
    assert sds("inspect", sheet, "-o", saved).refused("exists")
    text = saved.read_text(encoding="utf-8")
    for field in ("depth", "load", "half_turns"):
        text = text.replace("# ?", field, 1)
    saved.write_text(text, encoding="utf-8")
    assert [row[:3] for row in read_all(sheet)[0].increments] == [(0.25, 1, 4), (0.5, 1, 5)]


def test_xml_has_a_title_and_nothing_to_map(sds, tmp_path):
    path = ROOT / "tests" / "daq" / "formats" / "data" / "x01-gravelly-clay.xml"
    assert "Water" in sds("inspect", path).out
    assert "nothing to map" in sds("inspect", path, "-o", tmp_path / "m.toml").err
