"""The data sheet XML of an SWS, in made-up files."""

import pytest

from daq.errors import InputError
from daq.formats.reader import read
from tests.daq.formats.test_boring_xml import codes, element

TAGS = ("荷重", "半回転数", "貫入深さ", "貫入量", "貫入量1m当たりの半回転数", "記事", "トルク")
ROWS = ((1, 6, 0.25, 25, 24), (1, 4, 0.5, 25, 16), (0.75, 0, 0.75, 25, 0))
INCREMENTS = [(0.25, 1, 6), (0.5, 1, 4), (0.75, 0.75, 0)]


def data_sheet(rows=ROWS, test="スウェーデン式サウンディング試験", code="A1221", name="S-1", title="", comment=""):
    """The first row is on line 3."""
    body = "".join(
        "<測定>" + "".join(f"<{tag}>{value}</{tag}>" for tag, value in zip(TAGS, row, strict=False)) + "</測定>\n"
        for row in rows
    )
    return (
        f'<?xml version="1.0" encoding="Shift_JIS"?>\n<{test}データシート情報 DTD_version="03"><標題情報>'
        f"<試験コード>{code}</試験コード><調査件名>見本</調査件名><位置情報><地点名>{name}</地点名>{title}</位置情報>"
        f"</標題情報><試験情報>\n{body}</試験情報><コメント>{comment}</コメント></{test}データシート情報>"
    ).encode("cp932")


@pytest.fixture
def sheet(tmp_path):
    def run(*arguments, **keywords):
        (tmp_path / "TS001001.XML").write_bytes(data_sheet(*arguments, **keywords))
        return read(tmp_path / "TS001001.XML")

    return run


@pytest.mark.parametrize("test", ["スウェーデン式サウンディング試験", "スクリューウエイト貫入試験"])
def test_rows_position_level_and_date(sheet, test):
    title = element("緯度", 度=35, 分=21, 秒=0) + element("経度", 度=139, 分=30, 秒=36)
    found = sheet(
        test=test, title=title + "<測地系>1</測地系><標高>3.25</標高><試験開始年月日>2026-04-01</試験開始年月日>"
    )
    assert (found.kind, found.label, [row[:3] for row in found.increments]) == ("sws", "見本/S-1", INCREMENTS)
    assert (found.latitude, found.longitude, found.ground_level_m) == (35.35, 139.51, 3.25)
    assert (found.started_at, found.events) == ("2026-04-01", ())


def test_remarks_and_the_comment_count(sheet):
    rows = (("", "", 0.5, 50, "", "掘削"), (0.5, "", 0.75, 25, "", "ストン\n腐植土"), (1, "打撃", 0.8, 5, ""))
    found = sheet(rows, comment="地下水位 GL-0.6m")
    assert found.remarks == ((0, 0.5, "掘削"), (0.5, 0.75, "ストン"), (0.5, 0.75, "腐植土"), (0.75, 0.8, "打撃"))
    assert (found.water_table_m, found.water_table_assumed) == (0.6, True)
    assert {"dug", "sheet_comment", "water_in_remark"} <= codes(found)


def test_a_start_below_the_surface_and_a_row_that_marks_it(sheet):
    assert sheet(((1, 4, 0.75, 25, 16),)).start_depth_m == 0.5
    assert sheet(((1, 4, 0.75),), title="<上端深度>0.5</上端深度>").start_depth_m == 0.5
    assert len(sheet(((0, 0, 0), *ROWS, ("", "", ""))).increments) == 3


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([(w, na, d * 100, cm, nsw) for w, na, d, cm, nsw in ROWS], "unit_proved"),
        ([(w, na, d, cm / 100, nsw) for w, na, d, cm, nsw in ROWS], "unit_proved"),
        ([(w * 1000, *rest) for w, *rest in ROWS], "unit_proved"),
        ([*ROWS[:2], (0.75, 0, 0.75, 10, 0)], "penetration_differs"),
        ([(*row, "", 12) for row in ROWS], "tag_unused"),
    ],
)
def test_what_is_odd_is_said(sheet, rows, code):
    found = sheet(rows)
    assert [row[:3] for row in found.increments] == INCREMENTS and [each.subject for each in found.events] == [code]


def test_rows_missing_at_the_end(sheet):
    assert [each.subject for each in sheet(title="<下端深度>5</下端深度>").events] == ["bottom_differs"]


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ((1, 16, 0.5, 25, 16), "does not agree"),
        ((1, 4, 0.75, 25, 16), "missing row"),
        ((1, 4, 0.25, 25, 16), "backward"),
        ((1, 4, 50), "far below"),
        ((12, 4, 0.5), "over the 1 kN"),
        ((1, "", 0.5), "半回転数: the value is missing"),
        ((1, 4, ""), "貫入深さ: the value is missing"),
        ((1, "4O", 0.5), "not a number"),
        ((1, -4, 0.5), "not a number"),
    ],
)
def test_a_wrong_row_is_refused_with_its_line(sheet, second, words):
    with pytest.raises(InputError, match=f"line 4: .*{words}"):
        sheet((ROWS[0], second))


def test_another_test_is_refused_by_its_name(sheet):
    with pytest.raises(InputError, match=r"another test \(簡易動的コーン貫入試験\)"):
        sheet(test="簡易動的コーン貫入試験", code="B1433")
    with pytest.raises(InputError, match=r"another test \(A1220\)"):
        sheet(code="A1220")
