"""Sheets as the person sees them. The forms are synthetic, and their answers model-labelled."""

import io

import openpyxl
import pytest

from daq.errors import InputError
from tests.daq.formats.forms import book, codes, point, points, rows, table

BLOWS = "深度(m),打撃回数\n1.15,4\n2.15,6\n"
TESTS = [(1.3, 4), (2.3, 6)]
SWS = "深度(m),荷重(kN),半回転数\n0.25,1,4\n0.5,1,5\n"


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("簡易動的コーン貫入試験\n" + BLOWS, "簡易動的コーン"),
        (BLOWS + "※オートマチックラムサウンディングによる。Nd値は標準貫入試験のN値に相当\n", "ラムサウンディング"),
        ("深度,打撃回数,Nd値\n1.15,4,3\n", "nd"),
        ("Dynamic probing\n" + BLOWS, "dynamic probing"),
        ("深度(m),qc(MPa),fs(kPa)\n0.1,2,20\n", "qc"),
        (book(ミニラム1=BLOWS), "ミニラム"),
        (book(表紙="土研式貫入試験 報告書", A=BLOWS), "土研式"),
    ],
    ids=range(7),
)
def test_another_test_is_refused_by_its_name(tmp_path, content, name):
    with pytest.raises(InputError, match=f"{name}.* another kind of test"):
        point(tmp_path, content)


def test_another_test_that_is_only_mentioned_or_on_its_own_sheet(tmp_path):
    assert codes(point(tmp_path, "ボーリング柱状図\n備考,ラムサウンディング地点の隣\n" + BLOWS)) == ["other_test"]
    assert codes(point(tmp_path, "備考,以深はラムサウンディング\n" + SWS)) == []
    found = point(tmp_path, book(SWS=SWS, ラムサウンディング=BLOWS))
    assert (found.kind, codes(found)) == ("sws", ["sheet_other_test"])


@pytest.mark.parametrize(
    "sample", [{"見本": SWS}, {"SWS(記入例)": SWS}, {"Sheet2": "【記入例】\n" + SWS}], ids=range(3)
)
def test_a_sample_sheet_is_left_out_and_said_to_be(tmp_path, sample):
    found = point(tmp_path, book(見本邸1="調査名,見本\n" + SWS.replace(",5", ",9"), **sample))
    assert (rows(found)[-1], codes(found)) == ((0.5, 1, 9), ["sheet_sample"])
    assert codes(point(tmp_path, book(**sample))) == ["is_sample"]


def test_a_sample_row(tmp_path):
    found = point(tmp_path, "No,深度,荷重,Na\n(例),0.25,1,30\n1,0.25,1,4\n")
    assert (rows(found), codes(found)) == ([(0.25, 1, 4)], ["row_sample"])


@pytest.mark.parametrize(("yes", "no"), [("☑", "☐"), ("✔", ""), ("■", "□"), ("TRUE", "FALSE"), ("有", "無")])
def test_a_tick_under_a_word_is_that_word(tmp_path, yes, no):
    found = point(tmp_path, f"深度,荷重,Na,掘削,ガリ\n0.25,1,6,{yes},{no}\n0.5,1,5,{no},{yes}\n0.75,,,{no},{no}\n")
    assert (found.remarks, codes(found)) == (((0, 0.25, "掘削"), (0.25, 0.5, "ガリ")), [])


@pytest.mark.parametrize(
    "text",
    [
        "荷重,半回転数,貫入深度,土質名,\nWsw,Na,m,砂質土,粘性土\n1,6,0.25,○,\n0.5,0,0.5,,○\n",
        "荷重,半回転数,貫入深度,粘性土,砂質土,礫質土\n1,6,0.25,☐,☑,☐\n0.5,0,0.5,☑,☐,☐\n",
        "荷重,半回転数,貫入深度,土質\n1,6,0.25,☑砂質土 ☐粘性土\n0.5,0,0.5,□砂質土 ■粘性土\n",
    ],
)
def test_ticked_soils(tmp_path, text):
    found = point(tmp_path, text)
    assert ([row.soil for row in found.increments], codes(found)) == (["砂質土", "粘性土"], [])


@pytest.mark.parametrize(
    "text",
    [
        "深度(m),No.1,,No.2,\n,土質,N値,土質,N値\n1.15,砂,20,砂,3\n2.15,砂,25,砂,4\n",
        "深度(m),N値,\n,No.1,No.2\n1.15,20,3\n2.15,25,4\n",
        "No.1,,,,No.2\n深度,土質,N値,,深度,土質,N値\n1.15,砂,20,,1.15,砂,3\n2.15,砂,25,,2.15,砂,4\n",
    ],
)
def test_borings_side_by_side(tmp_path, text):
    found = [(each.name, rows(each)) for each in points(tmp_path, text)]
    assert found == [("No.1", [(1.3, 20), (2.3, 25)]), ("No.2", [(1.3, 3), (2.3, 4)])]


@pytest.mark.parametrize(
    "text",
    [
        "測点,A,,測点,B\n水位,1.0,,水位,0.4\n深度,Wsw,Na,深度,Wsw,Na\n0.25,1,4,0.25,1,9\n2,1,0,2,1,0\n",
        "測点,A,,B\n水位,1.0,,0.4\n深度,Wsw,Na,Wsw,Na\n0.25,1,4,1,9\n2,1,0,1,0\n",
    ],
)
def test_each_panel_has_its_own_title(tmp_path, text):
    found = [(each.name, each.water_table_m, codes(each)) for each in points(tmp_path, text)]
    assert found == [("A", 1.0, []), ("B", 0.4, [])]


@pytest.mark.parametrize("ends", [(1.45, 2.33), ("", "")])
def test_the_penetration_typed_under_the_blows(tmp_path, ends):
    found = point(tmp_path, table("試験深度(m),打撃回数/貫入量", (1.15, ends[0], 2.15, ends[1]), (4, 30, 50, 18)))
    assert rows(found) == [(1.3, 4), (2.24, 83.3)]


def test_a_date_after_a_blank_cell_and_a_level_in_the_name(tmp_path):
    found = point(tmp_path, "調査年月日,,2026年4月1日\n地点番号(地盤高),No.1(T.P.+3.25m)\n" + SWS)
    assert (found.started_at, found.name, found.ground_level_m, found.level_datum) == (
        "2026-04-01",
        "No.1",
        3.25,
        "T.P.",
    )
    assert point(tmp_path, "# ground_level_m: KBM-0.2\n" + SWS).ground_level_m == -0.2


LAYERS = "層下端深度(m),土質名称\n2,細砂\n4,シルト\n"


@pytest.mark.parametrize("text", [LAYERS + "\n" + BLOWS, BLOWS + "\n" + LAYERS])
def test_layers_above_or_below_the_tests(tmp_path, text):
    found = point(tmp_path, text)
    assert ([(each.bottom_m, each.n, each.soil) for each in found.layers], codes(found)) == (
        [(2, 4, "細砂"), (4, 6, "シルト")],
        [],
    )


def test_a_table_that_is_not_used_is_said_to_be(tmp_path):
    found = point(tmp_path, LAYERS + "\n地表からの計算深度CL(m),土質区分,N値(回)\n1.3,砂質土,4\n2.3,砂質土,6\n")
    assert (rows(found), [event[1:3] for event in found.events]) == (TESTS, [("table_unused", "2-3")])
    found = point(tmp_path, BLOWS + "\n深度(m),Fc(%)\n3.3,12\n4.3,15\n")
    assert (rows(found), codes(found)) == (TESTS, ["table_unused"])


def test_a_table_on_its_side(tmp_path):
    found = point(tmp_path, "水位,GL-0.5m\n深度(m),0.25,0.5,0.75\n荷重(kN),1,0.5,1\n半回転数,4,0,7\n")
    assert (rows(found), found.water_table_m) == ([(0.25, 1, 4), (0.5, 0.5, 0), (0.75, 1, 7)], 0.5)


def test_the_penetration_of_each_part_in_a_row_of_its_own(tmp_path):
    text = "深度,区分,0～10,10～20,20～30,計\n1.15,打撃回数,1,1,2,4\n,貫入量(cm),10,10,10,30\n"
    assert rows(point(tmp_path, text + "2.15,打撃回数,27,23,,50\n,貫入量(cm),10,5,,15\n")) == [(1.3, 4), (2.225, 100)]


def test_a_load_ticked_under_its_step(tmp_path):
    found = point(tmp_path, "深度,荷重(kN),,,,,Na\n,0.15,0.25,0.5,0.75,1,\n0.25,,,,,●,6\n0.5,●,●,,,,0\n")
    assert (rows(found), codes(found)) == ([(0.25, 1, 6), (0.5, 0.25, 0)], [])


def hiding(content, sheet, rows=(), columns=""):
    made = openpyxl.load_workbook(io.BytesIO(content))
    for each in (
        *(made[sheet].row_dimensions[row] for row in rows),
        *map(made[sheet].column_dimensions.__getitem__, columns),
    ):
        each.hidden = True
    made.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_what_is_hidden_is_named_where_it_may_be_the_cause_or_a_whole_point(tmp_path):
    with pytest.raises(InputError, match=r"lacks the column half_turns.*Hidden"):
        point(tmp_path, hiding(book(A=SWS), "A", columns="C"))
    assert codes(point(tmp_path, hiding(book(A=SWS, B=SWS), "B", rows=(2, 3)))) == ["row_hidden"]


def test_water_on_a_summary_alone_is_said(tmp_path):
    assert codes(point(tmp_path, book(一覧="測点,孔内水位\nA,0.5", A=SWS))) == ["sheet_water"]


def test_a_form_with_no_rows_is_refused_as_that(tmp_path):
    with pytest.raises(InputError, match="no rows"):
        point(tmp_path, "孔口標高,KBM-0.35m\n深度,荷重,Na\n")


def test_a_refusal_names_the_heading_that_is_not_understood(tmp_path):
    with pytest.raises(InputError, match="line 1: the heading 荷重／半回転数 is not understood"):
        point(tmp_path, "深度(m),荷重／半回転数,換算N値\n0.25,0.50kN自沈,1.5\n0.5,7回,4.4\n")


@pytest.mark.parametrize(
    "text",
    [
        "予備打ち,,本打ち,\n深度(m),打撃回数,開始深度(m),打撃回数\n1,2,1.15,4\n2,3,2.15,6\n3,3,3.15,8\n",
        "深度,N値\nGL-3.15m,8\nGL-2.15m,6\nGL-1.15m,4\n",
    ],
)
def test_the_seating_drive_is_no_test_and_rows_may_run_upward(tmp_path, text):
    assert rows(point(tmp_path, text)) == [*TESTS, (3.3, 8)]


def test_a_long_table_has_each_points_title_in_its_columns(tmp_path):
    text = "測点,地盤高(m),水位(GL-m),測定区間(m),荷重,Na\nA,0.3,0.4,0～0.25,1,4\n,,,0.25～0.5,1,5\n"
    found = points(tmp_path, text + "B,0.1,0.2,0～0.25,1,4\n,,,0.25～0.5,1,5\n")
    assert [(each.ground_level_m, each.water_table_m, codes(each)) for each in found] == [
        (0.3, 0.4, []),
        (0.1, 0.2, []),
    ]


def test_a_test_that_is_not_ticked_is_not_named(tmp_path):
    with pytest.raises(InputError, match="大型貫入試験"):
        point(tmp_path, "試験方法,□標準貫入試験　■大型貫入試験\n" + BLOWS)
