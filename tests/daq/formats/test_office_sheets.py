"""SWS sheets and typed borings as offices keep them. All are synthetic, and their answers are model-labelled."""

import io
import zipfile

import pytest

from daq.assessment import result_json
from daq.assessment.analysis import evaluate
from daq.errors import InputError
from daq.formats.reader import Hints, read, read_all
from daq.sounding import DRY
from estimators.readings.remarks import Meaning, meaning
from tests.daq.formats.forms import book, codes
from tests.support import EXAMPLES, ROOT

SHEETS = ROOT / "tests" / "daq" / "formats" / "sheets"
HEAD = "貫入深さ(m),Wsw(kN),Na,土質\n"
ROWS = "0.25,1,6,砂\n0.50,0.75,0,粘土\n0.75,1,10,粘土\n"
INCREMENTS = [(0.25, 1, 6, "砂"), (0.5, 0.75, 0, "粘土"), (0.75, 1, 10, "粘土")]
BORING = "上端深度,下端深度,土質名,N値\n0,10,砂,5\n"


def case(number):
    return read(next(SHEETS.glob(f"{number}-*")))


def figures(sounding):
    return result_json.as_dict(evaluate(sounding))


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "in.csv"

    return save


@pytest.mark.parametrize("number", ["s01", "s02", "s04", "s05", "s06", "s07", "s09", "s10", "s11", "s17", "s18", "s19"])
def test_each_sheet_reads_as_the_reference(number):
    found, reference = case(number), case("s00")
    assert (found.increments, found.remarks) == (reference.increments, reference.remarks)
    assert (found.water_table_m, found.water_table_assumed, found.name, codes(found)) == (1.8, False, "1", [])


def test_the_reference_and_the_title_blocks():
    reference = case("s00")
    assert (len(reference.increments), reference.increments[4][:4]) == (26, (1.25, 0.75, 0, "粘性土"))
    assert reference.remarks[-2:] == ((6.25, 6.35, "ガリ"), (6.25, 6.35, "打撃"))
    assert (reference.lot, reference.started_at, reference.operator) == ("見本邸新築工事", "2024-05-10", "担当A")
    assert (case("s07").ground_level_m, case("s07").level_datum) == (0.12, "KBM")
    assert (case("s08").water_table_m, codes(case("s08")), case("s09").lot) == (None, [], "")
    assert case("s11").extra["備考"] == "6.35mで貫入不能のため終了"


def test_dug_and_hammered_rows():
    dug, hammered = evaluate(case("s14")).profile, evaluate(case("s15")).profile
    assert [n != n for n in dug.n[:3]] == [True, True, False]
    assert min(hammered.n[2:4]) > hammered.n[0]
    assert meaning("貫入不能") == Meaning.SPINNING and not meaning("以深貫入不能")


def test_a_sheet_for_each_point():
    path = SHEETS / "s13-five-points.xlsx"
    assert [each.label for each in read_all(path)] == [f"見本邸新築工事/{i}" for i in range(1, 6)]
    assert read(path, Hints(sheet="測点3")).name == "3"
    with pytest.raises(InputError, match="--sheet"):
        read(path)


def test_the_typed_borings():
    assert (case("t01").water_table_m, case("t01").water_table_assumed) == (0.8, False)
    assert ([layer.fc_pct for layer in case("t03").layers], codes(case("t03"))) == ([3, 3], [])
    assert figures(case("t03"))["pl_20m"] == pytest.approx(18.0, abs=0.05)
    assert [layer.n for layer in case("t04").layers] == [20, 25, 100]
    assert [layer[:4] for layer in case("t05").layers[:2]] == [(0, 1.8, 4, 1.3), (1.8, 2.8, 5, 2.3)]
    assert [layer[:5] for layer in case("t06").layers] == [layer[:5] for layer in case("t09").layers]
    assert case("t08").layers[-1].n == 50
    assert (case("t09").latitude, case("t09").longitude) == (35.653417, 139.901389)
    assert [layer.bottom_m for layer in case("t10").layers[:4]] == [1.8, 2.8, 3.8, 4.8]
    assert ([layer.n for layer in case("t11").layers], codes(case("t11"))) == ([None, None], ["filler"])


SWS_FORMS = {
    "three header rows": "貫入,荷重,半回,推定\n深さ,Wsw,転数,土質\nm,kN,回,\n" + ROWS,
    "spaces and full width": "深　度（ｍ）,荷　重 Ｗｓｗ（ｋＮ）,半 回 転 数,土　質\n" + ROWS,
    "symbols": "D,Wsw,Na,土質名\n(m),(kN),(回),\n" + ROWS,
    "a group over all": "測定値,,,観察\n深度,荷重,半回転数,土質\n" + ROWS,
    "a scale row": "深度,荷重,Na,土質,荷重Wsw(kN),,,Nsw,,\n,,,,0.25,0.5,0.75,50,100,150\n" + ROWS,
    "a scale in a cell": "深度,荷重,Na,土質,Nsw\nm,kN,,,0 50 100 150\n" + ROWS.replace("\n", ",■■\n"),
    "preprinted": HEAD + "0.00,,,\n" + ROWS + "1.00,,,\n1.25,,,\n",
    "totals and a legend": HEAD + ROWS + "合計,,16,\n凡例,,,\n1,ストン,,\n※1 自沈は0とする\n",
    "a second page": HEAD + ROWS.replace("0.75,1,", "調査名,A\n" + HEAD + "0.75,1,"),
    "ditto": HEAD + "0.25,1,6,砂\n0.50,0.75,自沈,粘土\n0.75,1.00,10,同上\n",
    "newtons": "深度(cm),荷重(N),Nsw,土質\n25,1000,24,砂\n50,750,-,粘土\n75,1000,40,〃\n",
    "ranges": HEAD + "0.00～0.25,1,6,砂\n0.25～0.50,0.75,,粘土\n0.50～0.75,,10,粘土\n",
    "from and to": "深度(m),,荷重,Na,土質\n自,至,,,\n0,0.25,1,6,砂\n0.25,0.5,0.75,0,粘土\n0.5,0.75,1,10,粘土\n",
    "below GL": "深度(GL-m),Wsw,Na,土質\n-" + ROWS.replace("\n0", "\n-0"),
    "units in cells": HEAD + "0.25m,1kN,6回,砂\n0.50m,750N,0,粘土\n0.75m,1.00kN,10,粘土\n",
    "penetration only": "貫入量(mm),Wsw,Na,土質\n250,1,6,砂\n250,0.75,0,粘土\n250,1,10,粘土\n",
    "semicolons": ("貫入;荷重;半回;推定\n深さ;Wsw;転数;土質\n" + ROWS.replace(",", ";").replace(".", ",")),
    "two panels": "深度,Wsw,Na,土質,深度,Wsw,Na,土質\n0.25,1,6,砂,0.75,1,10,粘土\n0.5,0.75,0,粘土,1.0,,,\n",
    "soil in the drawing": HEAD.replace("土質", "推定柱状図") + ROWS,
    "a depth scale": "深度," + HEAD + "".join(f",{row}\n" for row in ROWS.splitlines()) + "1,,,,\n2,,,,\n",
    "no advance at the end": HEAD + ROWS + "0.75,1,貫入不能,\n",
    "never reached": HEAD.replace("\n", ",記事\n") + ROWS + "1.00,,,,貫入不能\n",
    "a margin": "".join(f",{line}\n" for line in (HEAD + ROWS).splitlines()),
    "derived": "深度,Wsw,Na,土質,換算,qa\n,,,,N値,(kN/m2)\n"
    + "0.25,1,6,砂,3.6,44\n0.50,0.75,0,粘土,2.3,22\n0.75,1,10,粘土,5,54\n",
}


@pytest.mark.parametrize("form", SWS_FORMS)
def test_other_sws_forms(saved, form):
    found = read(saved("孔内水位：GL-0.5m\n" + SWS_FORMS[form]))
    assert ([row[:4] for row in found.increments], found.water_table_m, codes(found)) == (INCREMENTS, 0.5, [])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (HEAD.replace("\n", ",含水比\n") + ROWS.replace("\n", ",30\n"), "column_unused"),
        (HEAD + ROWS.replace("1,10,粘土", "1,10,"), "soil_carried_down"),
        ("深度,荷重,Na,土質\n0.25,1000,6,砂\n0.5,750,0,粘土\n0.75,1000,10,粘土\n", "unit_taken"),
        (
            HEAD.replace("\n", ",貫入量\n") + ROWS.replace("砂", "砂,25").replace("粘土", "粘土,20"),
            "penetration_differs",
        ),
        ("標高,道路より少し上\n" + HEAD + ROWS, "title_unread"),
    ],
)
def test_what_was_decided_is_said(saved, text, code):
    found = read(saved(text))
    assert ([row[:4] for row in found.increments], codes(found)) == (INCREMENTS, [code])


def test_words_in_place_of_counts_and_a_column_of_ticks(saved):
    found = read(saved("深度,荷重,Na,打撃\n0.5,掘削,,\n0.75,1,空転,\n1,1,,○\n1.25,1,5,\n"))
    assert (found.remarks, codes(found)) == (((0, 0.5, "掘削"), (0.5, 0.75, "空転"), (0.75, 1, "打撃")), [])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (HEAD + ROWS + ",1,5,砂\n", "line 5.*missing"),
        (HEAD + ROWS.replace("0.75,0,", ",,"), "line 3.*missing"),
        ("深度,Wsw,Na,Na\n0.25,1,4,9\n", "both hold"),
    ],
)
def test_a_reading_is_never_dropped(saved, text, says):
    with pytest.raises(InputError, match=says):
        read(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        f"測点,A\n孔内水位,GL-0.5\n{HEAD}{ROWS}\n測点,B\n孔内水位,GL-0.6\n{HEAD}{ROWS}",
        book(
            表紙="報告書", 一覧="測点,深度,N値\nA,1,3", A=f"水位,0.5\n{HEAD}{ROWS}", B=f"水位,0.6\n{HEAD}{ROWS}", C=HEAD
        ),
    ],
    ids=["stacked", "workbook"],
)
def test_several_points(saved, text):
    assert [(each.label, each.water_table_m) for each in read_all(saved(text))] == [("in/A", 0.5), ("in/B", 0.6)]


def test_points_side_by_side(saved):
    found = read_all(saved(",No.1,,No.2,\n深度,Wsw,Na,Wsw,Na\n0.25,1,4,1,9\n0.5,1,5,,\n"))
    assert [(each.name, [row.half_turns for row in each.increments]) for each in found] == [
        ("No.1", [4, 5]),
        ("No.2", [9]),
    ]


def test_a_log_that_begins_below_the_first_preprinted_depths(saved):
    assert read(saved(HEAD + "0.25,,,\n0.5,,,\n0.75,1,4,砂\n")).start_depth_m == 0.5


def test_a_column_of_points(saved):
    rows = "".join(f"{name},{row}\n" for name in "AB" for row in ROWS.splitlines())
    assert [(each.name, len(each.increments)) for each in read_all(saved(f"測点,{HEAD}{rows}"))] == [("A", 3), ("B", 3)]


@pytest.mark.parametrize(
    ("title", "depth", "assumed", "code"),
    [
        *[
            (f"孔内水位,{text}", 1.8, False, None)
            for text in ("約1.8m", "1.8m付近", "180cm", "GL-,1.8,m", "-1.80", "ＧＬ－１．８ｍ")
        ],
        *[
            (f"孔内水位,{text}", None, False, None)
            for text in ("未確認", "認められず", "測定不可", "―", "GL-,,m", ",天候,晴")
        ],
        ("孔内水位,水位なし", DRY, False, None),
        ("孔内水位(cm),180", 1.8, False, None),
        ("地下水位 GL-1.8m", 1.8, False, None),
        ("測点,孔内水位,天候\n1,GL-1.8m,晴", 1.8, False, None),
        ("標高,KBM+0.3,水位,KBM-1.5m", 1.8, False, None),
        ("標高,T.P.+6.5m,水位標高,4.7", 1.8, False, None),
        ("# 標高: 6.5\n# 地下水位(T.P.m): 4.7", 1.8, False, None),
        ("標高,6.5\n# water_table_m: 5.7", 5.7, False, None),
        ("標高,6.5,地下水位,5.7", 0.8, True, "water_datum"),
        ("標高,2.5,地下水位,1.8", 1.8, True, "water_datum"),
        ("標高,KBM+0.3,水位,T.P.+1.5", None, False, "water_no_level"),
        ("孔内水位,180", 1.8, True, "water_unit"),
        ("孔内水位,48.8", 10, True, "water_too_deep"),
        ("孔内水位,GL+0.2m", 0, True, "water_above"),
        ("孔内水位,1.5～1.8m", 1.5, True, "water_range"),
        ("孔内水位,0-1.50", None, False, "title_unread"),
        ("翌朝の水位,GL-1.8m", None, False, "title_unread"),
        ("初期水位,GL-2m,平衡水位,GL-1.8m", 1.8, False, "water_twice"),
        ("備考,降雨後の水位はGL-1.8m", 1.8, True, "water_in_remark"),
    ],
)
def test_water(saved, title, depth, assumed, code):
    found = read(saved(f"{title}\n{BORING}"))
    assert (found.water_table_m, found.water_table_assumed, codes(found)) == (depth, assumed, [code] * bool(code))


TESTS = [(0, 1.8, 4, "砂"), (1.8, 2.45, 9, "粘土")]
LAYERS = [(0, 2, 4, "砂"), (2, 5, 9, "粘土")]


@pytest.mark.parametrize(
    ("text", "slices"),
    [
        ("試験深度,土質,N値\n1.15～1.45,砂,4\n2.15～2.45,粘土,9\n", TESTS),
        ("深度,,,土質,N値\n1.15,～,1.45,砂,4\n2.15,～,2.45,粘土,9\n", TESTS),
        ("深度,土質,打撃回数,貫入量(cm)\n1.15,砂,4,30\n2.15,粘土,9,30\n", TESTS),
        ("深度,土質,10cmごとの打撃回数,,\n,,0～10,10～20,20～30\n1.15,砂,1,1,2\n2.15,粘土,2,3,4\n", TESTS),
        ("深度,土質,10cm毎の打撃回数,,,N値\n1.15,砂,1,1,2,4\n2.15,粘土,2,3,4,9\n", TESTS),
        ("深度,土質,N値\n1.15,砂,4\n2.15,粘土,9\n3.15,,\n", TESTS),
        ("層厚,土質,N値\n2,砂,4\n3,粘土,9\n", LAYERS),
        ("標高,層厚,深度,土質,色調,N値\n3,2,2,砂,灰,4\n0,3,5,粘土,灰,9\n", LAYERS),
        ("深度(m),土質,N値\n0-2,砂,4/300\n2-5,粘土,9/300\n", LAYERS),
        (
            "深度,土質,標準貫入試験,\n,,深度,N値\n3,砂,1.15,4\n,,2.15,5\n5,粘土,3.15,9\n",
            [(0, 1.8, 4, "砂"), (1.8, 3, 5, "砂"), (3, 5, 9, "粘土")],
        ),
    ],
)
def test_other_boring_forms(saved, text, slices):
    found = read(saved(text))
    assert ([(*layer[:3], layer.soil) for layer in found.layers], codes(found)) == (slices, [])


@pytest.mark.parametrize(
    ("typed", "n"), [("50/12", 125), ("3/45", 2), ("1/100", 0.3), ("50/60", 250), ("2+3+4", 9), ("3～5", 3)]
)
def test_n(saved, typed, n):
    assert read(saved(BORING.replace(",5", f",{typed}"))).layers[0].n == n


def test_a_format_that_we_do_not_read_is_named(saved):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("DATA/BED0001.XML", "<a/>")
    for name, content in {
        "AGS4": '"GROUP","PROJ"\n',
        "GEF": "#GEFID= 1, 1, 0\n",
        "PDF": "%PDF-1.7",
        "DXF": "  0\r\nSECTION\r\n",
        "SXF": "ISO-10303-21;",
        "xls": b"\xd0\xcf\x11\xe0",
        "ZIP": buffer.getvalue(),
    }.items():
        with pytest.raises(InputError, match=name):
            read(saved(content))


def test_the_examples_have_no_warnings():
    assert not [
        path
        for path in EXAMPLES.rglob("*.csv")
        if path.parent.name != "calibration"
        and path.stem != "maker-export"
        and "remark" in [event.kind for event in read(path).events]
    ]
