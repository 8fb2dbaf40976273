from dataclasses import replace
from xml.etree import ElementTree

import pytest

from daq.formats.reader import read
from daq.sounding import Gap, Remark, SoilSeen, Sounding
from daq.transfer import exporting
from estimators.readings.sws import Increment
from tests.support import EXAMPLES, LOG, save

ROWS = (Increment(0.75, 0.5, 0, "粘土", 72.5), Increment(1.0, 1, 7.5, "砂"), Increment(1.07, 1, 50))
POINT = Sounding(
    "髙①<1>",
    "sws",
    "山田邸 & 〜～",
    synthetic=True,
    started_at="2026-04-01",
    operator="𠮷田",
    start_depth_m=0.5,
    ground_level_m=3.25,
    latitude=35.6543219,
    longitude=139.9999999,
    increments=ROWS,
    remarks=(Remark(0.5, 0.75, "ストン、ユックリ"), Remark(1.0, 1.07, "ガリ"), Remark(1.0, 1.07, "打撃")),
    gaps=(Gap(2, 2),),
)


def test_it_reads_back(tmp_path):
    exporting.write_raw(POINT, path := tmp_path / "a.XML")
    assert read(path) == POINT
    root = ElementTree.fromstring(path.read_bytes().decode("shift_jis"))
    assert [each.text for each in root.findall("試験情報/測定")[1]][:5] == ["1", "7.5", "1", "25", "30"]


def test_the_template_reads_back(sds, tmp_path):
    assert sds("export", EXAMPLES / "template-sws.csv", "-o", tmp_path / "a.xml").status == 0
    assert read(tmp_path / "a.xml").increments == read(EXAMPLES / "template-sws.csv").increments


def test_what_the_format_cannot_hold_is_said(sds, db, tmp_path):
    save(db, replace(POINT, name="a"))
    save(db, replace(POINT, name="b", water_table_m=0.8, level_datum="KBM", soils_seen=(SoilSeen(0, 1, "peat"),)))
    assert "Warning" not in sds("export", "a", "-o", tmp_path / "a.xml").err
    said = sds("export", "b", "-o", tmp_path / "b.xml").err
    assert all(words in said for words in ("water table", "soils seen", "ground level on KBM"))
    back = read(tmp_path / "b.xml")
    assert (back.water_table_m, back.water_table_assumed, back.ground_level_m) == (0.8, True, None)


@pytest.mark.parametrize(("what", "words"), [("raw", "only an SWS"), ("results", "extension")])
def test_nothing_else_is_written_as_xml(sds, tmp_path, what, words):
    assert sds("export", LOG, "--what", what, "-o", tmp_path / "a.xml").refused(words)
    assert not (tmp_path / "a.xml").exists()
