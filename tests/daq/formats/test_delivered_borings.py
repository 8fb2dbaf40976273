"""What real deliveries hold, in made-up files."""

import math
from pathlib import Path

import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.notices import notices
from daq.assessment.slicing import with_entries
from daq.formats.reader import read
from daq.sounding import LabFines, LabTest
from estimators.readings.soil import classify
from screening.foundation import checks
from screening.words import foundation_text as text
from tests.daq.formats import test_boring_xml
from tests.daq.formats.test_boring_xml import LAYERS, codes, document, element

CASES = Path(__file__).parent / "data"
boring = test_boring_xml.boring


def case(number):
    return read(next(CASES.glob(f"x{number:02}-*")))


def remarks(sounding):
    return {event.subject for event in sounding.events}


def spt(blows, drive, note="", **parts):
    return element("標準貫入試験", 開始深度=1.15, **parts, 合計打撃回数=blows, 合計貫入量=drive, 備考=note)


def test_a_zero_that_says_no_water_is_no_reading():
    assert (case(2).water_table_m, case(2).water_table_assumed) == (5.5, False)


def test_refusals_written_as_zeros():
    assert [layer.n for layer in case(3).layers[3:5]] == [50, 50] and "refusal_in_words" in codes(case(3))
    assert evaluate(case(3)).assessment.pl_20m == 0


def test_an_inclined_hole():
    sounding = case(5)
    assert min(layer.top_m for layer in sounding.layers if layer.soil == "砂") == 3.5
    assert (sounding.water_table_m, sounding.layers[0].depth_m, sounding.layers[0].n) == (0.5, 0.65, 6)
    assert "inclined" in codes(sounding)


def test_the_last_layer_goes_on_through_a_test_just_under_it():
    assert case(6).layers[-1][1:5] == (10.45, 3, 10.3, "粘土") and evaluate(case(6)).assessment.pl_20m == 0


def test_a_hole_that_ends_in_rock():
    assert evaluate(case(8)).judgement.name == "unlikely"


def test_water_as_an_elevation():
    assert (case(9).water_table_m, case(9).water_table_assumed) == (1.2, True)
    assert "water_as_elevation" in codes(case(9)) and evaluate(case(9)).judgement.name != "unlikely"


def test_odd_water_text():
    assert case(10).water_table_m is None and "water_unreadable" in remarks(case(10))


def test_totals_that_contradict_their_parts():
    assert {layer.n for layer in case(14).layers} == {3} and "spt_totals" in codes(case(14))


def test_layer_tags_of_another_version():
    assert {layer.soil for layer in case(15).layers} == {"粘土"} and evaluate(case(15)).assessment.pl_20m == 0


@pytest.mark.parametrize(
    ("version", "record", "n", "code"),
    [
        ("3.00", spt(0, 0, "反発"), 50, "refusal_in_words"),
        ("3.00", spt("", "", "ﾊﾞｳﾝﾄﾞ"), 50, "refusal_in_words"),
        ("3.00", spt("貫入不能", ""), 50, "refusal_in_words"),
        ("3.00", spt(60, ""), 60, "refusal"),
        ("3.00", spt(0, 0), 0, "spt_empty"),
        ("3.00", spt("自沈", 45), 0, None),
        ("3.00", spt(0, 0, "ハンマー自沈"), 0, None),
        ("3.00", spt(30, 30, **{"0_10打撃回数": 1, "10_20打撃回数": 2}), 3, "spt_totals"),
        ("3.00", spt("", "", **{"0_10打撃回数": 2, "0_10貫入量": 30}), 2, None),
        ("3.00", spt("1O", 30), None, "spt_unreadable"),
        ("3.00", spt(-5, 30), None, "spt_unreadable"),
        ("3.00", spt(8, 300), 8, "spt_in_mm"),
        ("4.00", spt(8, 30), 8, "spt_in_cm"),
    ],
    ids=range(13),
)
def test_one_odd_spt(boring, version, record, n, code):
    sounding = boring(version, tests=(("2.15", 6, 30),), core=record)
    assert [layer.n for layer in sounding.layers[1:3]] == [n, 6]
    assert remarks(sounding) == {code} - {None}


@pytest.mark.parametrize(
    ("text", "kind", "note", "depth", "assumed", "code"),
    [
        ("0.00", "11", "", None, False, "no_water_found"),
        ("0", "", "水位なし", None, False, "no_water_found"),
        ("5.00", "91", "", None, False, "no_water_found"),
        ("99.99", "", "", None, False, None),
        ("2.0", "91", "", 2, True, "water_contradicted"),
        ("2.0", "92", "無水掘り", 2, False, None),
        ("0.00", "", "", 0, True, "water_zero"),
        ("0.00", "12", "", 0, False, None),
        ("GL-1.5m", "", "", 1.5, False, None),
        ("-1.5", "", "", 0, True, "water_sign"),
        ("T.P.+5.7", "", "", 0.8, True, "water_as_elevation"),
        ("4.5", "", "標高", 2, True, "water_as_elevation"),
        ("180", "", "", 1.8, True, "water_in_cm"),
        ("8.2", "", "", 5, True, "water_below_hole"),
    ],
    ids=range(14),
)
def test_water(boring, text, kind, note, depth, assumed, code):
    reading = element("孔内水位", 孔内水位=text, 水位種別コード=kind, 水位種別備考=note)
    sounding = boring(water=(), core=reading, title="<孔口標高>6.5</孔口標高>")
    assert (sounding.water_table_m, sounding.water_table_assumed) == (depth, assumed)
    assert remarks(sounding) - {"water_above_ground"} == {code} - {None}


@pytest.mark.parametrize(("version", "tag"), [("1.10", "掘進角度"), ("2.10", "掘進角度"), ("4.00", "角度")])
def test_the_angle_in_each_version(boring, version, tag):
    assert boring(version, title=f"<{tag}>45°</{tag}>").layers[-1].bottom_m == pytest.approx(5 / math.sqrt(2))


@pytest.mark.parametrize("angle", [86, 90, 180])
def test_a_near_horizontal_hole_says_so_and_clears_nothing(boring, angle):
    sounding = boring(layers=(("10", "粘土"),), title=f"<掘進角度>{angle}</掘進角度>")
    assert "near_horizontal" in codes(sounding) and evaluate(sounding).judgement.name == "undetermined"


@pytest.mark.parametrize("typed", ["35.0", "0.35", "3..5"])
def test_a_mistyped_boundary_leaves_its_soil_unknown(boring, typed):
    sounding = boring(layers=(LAYERS[0], (typed, "細砂"), LAYERS[2]))
    assert {layer.soil for layer in sounding.layers[1:]} == {""} and "layer_skipped" in codes(sounding)


@pytest.mark.parametrize(("name", "soil"), [("", "(CH)"), ("第三層", "第三層(CH)"), ("粘土", "粘土")])
def test_the_symbol_is_added_where_the_name_tells_nothing(boring, name, soil):
    layer = element("岩石土区分", 下端深度=5, 岩石土名=name, 岩石土記号="CH")
    assert boring(layers=(), core=layer).layers[0].soil == soil


def sample(top=1.15, bottom=1.45, more="", **cells):
    cells = {"上端深度": top, "下端深度": bottom} | cells
    return "<試験情報>" + "".join(f"<{tag}>{text}</{tag}>" for tag, text in cells.items()) + more + "</試験情報>"


def summary(*samples, point="B-1"):
    return f'<SOILTESTLIST DTD_version="3.00"><地点名>{point}</地点名>{"".join(samples)}</SOILTESTLIST>'.encode("cp932")


def delivery(folder, summaries=(), survey="調査", names=("B-1",), **keywords):
    for part in ("DATA", "TEST"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for i, name in enumerate(names, 1):
        title = f"<調査名>{survey}</調査名><ボーリング名>{name}</ボーリング名>" + keywords.get("title", "")
        (folder / f"DATA/BED{i:04}.XML").write_bytes(document(**keywords | {"title": title}))
    for i, data in enumerate(summaries, 1):
        (folder / f"TEST/STB{i:04}.XML").write_bytes(data)
    return folder / "DATA/BED0001.XML"


def test_every_laboratory_result(tmp_path):
    specimens = "".join(f"<一軸圧縮><一軸圧縮強さ>{qu}</一軸圧縮強さ></一軸圧縮>" for qu in (52, 48, -1))
    grading = {"礫分": 0, "砂分": 20, "シルト分": 50, "粘土分": 30}
    others = {"塑性指数": 22, "自然含水比": 45, "湿潤密度": 1.7, "間隙比": 1.2, "圧縮指数": 0.4, "圧密降伏応力": 110}
    data = summary(sample(4, 4.8, specimens, **grading, **others))
    sounding = read(delivery(tmp_path, [data], title="<掘進角度>60</掘進角度>"))
    assert sounding.lab_fines == (LabFines(2, 2.4, 80),)
    assert sounding.lab_tests == (LabTest(2, 2.4, 22, 30, 45, 16.671, 1.2, 48, 0.4, 110),)


@pytest.mark.parametrize(
    ("cells", "measured", "code"),
    [
        ({"塑性指数": "ＮＰ"}, {"plasticity_index": 0}, None),
        ({"液性限界": "NP"}, {"plasticity_index": 0}, None),
        ({"液性限界": -1, "塑性指数": -1}, {"plasticity_index": 0}, "lab_non_plastic"),
        ({"塑性指数": -1, "間隙比": -1, "圧密降伏応力": 0, "湿潤密度": "-99.99"}, {}, None),
        ({"液性限界": 50, "塑性限界": 28}, {"plasticity_index": 22}, None),
        ({"湿潤密度": 1700, "圧縮指数": 66.3}, {"unit_weight_kn_m3": 16.671}, "lab_value"),
        ({"top": "", "bottom": "", "間隙比": 1}, {}, "lab_depth"),
    ],
    ids=range(7),
)
def test_laboratory_words_fillers_and_units(tmp_path, cells, measured, code):
    sounding = read(delivery(tmp_path, [summary(sample(**cells))]))
    assert [test.measured for test in sounding.lab_tests] == [measured] * bool(measured)
    assert remarks(sounding) == {code} - {None}


def test_the_less_favourable_sample_governs_its_slice(tmp_path):
    first = sample(3.6, 3.9, 砂分=60, シルト分=35, 粘土分=5, 塑性指数=30)
    second = sample(4.1, 4.4, 砂分=20, シルト分=50, 粘土分=30, 塑性指数=12)
    for order in ((first, second), (second, first)):
        sounding = read(delivery(tmp_path, [summary(*order)]))
        layer = with_entries(sounding, sounding.layers)[-1]
        assert (layer.fc_pct, layer.clay_pct, layer.plasticity_index) == (40, 5, 12)


@pytest.mark.parametrize(
    ("points", "fines", "code"),
    [
        (["Ｂ－０１(左岸)"], [10], None),
        ([""], [10], None),
        (["B-11"], [], "lab_other_name"),
        (["B-1'"], [], "lab_other_name"),
        (["B-2", "B-1"], [20], "lab_by_name"),
    ],
    ids=range(5),
)
def test_a_summary_is_matched_by_number_and_checked_by_name(tmp_path, points, fines, code):
    summaries = [summary(sample(砂分=90 - 10 * i), point=point) for i, point in enumerate(points)]
    sounding = read(delivery(tmp_path, summaries, names=("B-1", "B-2")))
    assert [each.fc_pct for each in sounding.lab_fines] == fines and (code is None or code in codes(sounding))


@pytest.mark.parametrize("data", [b"<SOILTESTLIST>", b'<!DOCTYPE a [<!ENTITY e "1">]><a>&e;</a>'])
def test_a_bad_summary_does_not_lose_its_boring(tmp_path, data):
    assert "lab_unreadable" in codes(read(delivery(tmp_path, [data])))


def test_fill_of_no_stated_material_is_assessed_as_clean_sand(boring):
    result = evaluate(boring(layers=(("5.00", "盛土"),)))
    assert (result.profile.fc_pct == 0).all() and result.judgement.name == "likely"
    found = {notice.code for notice in notices(result)}
    assert "fill_unnamed" in found and "soil_unknown" not in found


def test_a_first_name_is_not_an_admixture_of_the_second(boring):
    first = element("土質岩種区分", 下端深度="2", 土質岩種区分1="砂", 土質岩種区分2="礫混り粘土")
    assert classify(boring("2.10", layers=LAYERS[1:], core=first).layers[0].soil).group == "sand"


def test_gravel_before_the_admixture_mark_does_not_make_clay_a_gravel():
    assert evaluate(case(1)).assessment.pl_20m == 0 and evaluate(case(1)).judgement.name == "unlikely"


def test_weathered_rock_with_a_soils_n_is_in_doubt():
    result = evaluate(case(11))
    assert result.judgement.name == "undetermined" and set(result.doubt_names) == {"unproven_rock"}


def test_names_of_deposits_rock_and_what_is_not_soil():
    kinds = [classify(name).kind for name in dict.fromkeys(layer.soil for layer in case(12).layers)]
    assert kinds == ["clay", "deposit", "deposit", "not_soil", "weathered_rock", *["rock"] * 4, "volcanic"]


def test_topsoil_above_the_first_test_leaves_a_bearing_value():
    point = checks.check(evaluate(case(7)))
    assert point.shallow.bearing.qa_aij_kpa == pytest.approx(30 * 1.0 + 0.64 * 150)
    assert any("0.00-0.40 m was not tested" in line for line in text.warnings(point))


def test_grain_sizes_are_entries_of_their_own_with_the_largest_last(tmp_path):
    data = summary(sample(1, 1.2, D50=6.2, 塑性指数=9), sample(1.2, 1.4, D50=0.3), sample(2, 3, D50=0))
    found = read(delivery(tmp_path, [data])).lab_tests
    assert found == (LabTest(1, 1.2, 9), LabTest(1.2, 1.4, d50_mm=0.3), LabTest(1, 1.2, d50_mm=6.2))
