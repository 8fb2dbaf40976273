import pytest
from hypothesis import given

from daq.assessment.analysis import evaluate
from daq.assessment.notices import notices
from daq.errors import InputError, SdsError
from daq.formats import xml_tree
from daq.formats.reader import read
from estimators import datum
from estimators.readings.soil import classify
from tests.daq.formats.test_tables import MANGLING, mangled

LONG = "工学的地質区分名現場土質名"
EDITIONS = {
    "1.10": ("地質区分", "深度", "地質名称1", 1),
    "2.00": ("土質岩種区分", "下端深度", "土質岩種区分1", 1),
    "2.10": ("土質岩種区分", "下端深度", "土質岩種区分1", 1),
    "3.00": ("岩石土区分", "下端深度", "岩石土名", 1),
    "4.00": (LONG, "下端深度", LONG, 10),
    "5.00": (LONG, "下端深度", LONG, 10),
}
LAYERS = (("001.00", "盛土"), ("3.50", "シルト混じり細砂"), ("5.00", "砂質粘土"))
TESTS = (("001.15", "04", 30), ("2.15", "6", 30), ("3.15", "3", 45), ("4.15", "00", 50))


def element(tag, **children):
    return (
        f"<{tag}>"
        + "".join(f"<{tag}_{name}>{value}</{tag}_{name}>" for name, value in children.items())
        + f"</{tag}>\n"
    )


def document(version="3.00", layers=LAYERS, tests=TESTS, water=("1.20",), core="", title="", doctype=""):
    tag, depth, name, per_cm = EDITIONS[version]
    core += "".join(element(tag, **{depth: bottom, name: soil}) for bottom, soil in layers)
    core += "".join(
        element("標準貫入試験", 開始深度=start, 合計打撃回数=blows, 合計貫入量=cm * per_cm)
        for start, blows, cm in tests
    )
    core += "".join(element("孔内水位", 孔内水位=reading) for reading in water)
    return (
        f'<?xml version="1.0" encoding="Shift_JIS"?>\n<!DOCTYPE ボーリング情報 SYSTEM "absent.DTD"{doctype}>\n'
        "<ボーリング情報 "
        f'DTD_version="{version}"><標題情報>{title}</標題情報>\n<コア情報>\n{core}</コア情報></ボーリング情報>'
    ).encode("cp932")


@pytest.fixture
def boring(tmp_path):
    def run(*arguments, data=None, **keywords):
        (tmp_path / "BED0001.XML").write_bytes(data or document(*arguments, **keywords))
        return read(tmp_path / "BED0001.XML")

    return run


def codes(sounding):
    return {notice.code for notice in notices(evaluate(sounding))}


@pytest.mark.parametrize("version", EDITIONS)
def test_each_version(boring, version):
    sounding = boring(version, title="<調査基本情報><ボーリング名>№①</ボーリング名></調査基本情報>")
    assert (sounding.name, sounding.water_table_m) == ("№①", 1.2)
    assert [layer[:5] for layer in sounding.layers] == [
        (0, 1, None, None, "盛土"),
        (1, 1.8, 4, 1.3, "シルト混じり細砂"),
        (1.8, 2.8375, 6, 2.3, "シルト混じり細砂"),
        (2.8375, 3.5, 2, 3.375, "シルト混じり細砂"),
        (3.5, 5, 0, 4.4, "砂質粘土"),
    ]
    assert "fc_assumed" in codes(sounding)


def test_water_is_the_shallowest_real_reading(boring):
    sounding = boring(water=("5.3", "-99.99", "", "002.10", "9999.99", "8"))
    assert sounding.water_table_m == 2.1 and "2.1, 5.3, 8" in notices(evaluate(sounding))[-1].text
    assert boring(water=("-99.99",)).water_table_m is None
    assert boring(water=("-0.4",)).water_table_m == 0 and "water_above_ground" in codes(boring(water=("-0.4",)))


def test_refusal_empty_records_and_tests_below_the_last_layer(boring):
    sounding = boring(
        tests=(*TESTS, ("", "", 0), ("5.15", "", 0), ("6.15", "50", 10), ("7.00", "50", 0)),
        core=element("岩石土区分", 下端深度="", 岩石土名=""),
    )
    assert [layer[2:5] for layer in sounding.layers[-2:]] == [(150, 6.2, ""), (50, 7, "")]
    assert {"refusal", "spt_skipped", "soil_unknown"} <= codes(sounding) and sounding.name == "BED0001"


def test_a_hole_with_no_spt_is_unmeasured_not_safe(boring):
    result = evaluate(boring(tests=()))
    assert result.assessment.pl_10m_max == pytest.approx(8.8**2 - 6.5**2 + 25) and result.rank is None


def test_fill_with_its_soil_in_the_second_name(boring):
    first = element("土質岩種区分", 下端深度="2", 土質岩種区分1="盛土", 土質岩種区分2="礫混りシルト")
    soil = classify(boring("2.10", layers=LAYERS[1:], core=first).layers[0].soil)
    assert (soil.fill, soil.group, soil.fc_pct) == (True, "clay", 75)


def test_laboratory_fines(boring):
    doubled = element(
        "土質試験結果",
        上端深度="1.15",
        下端深度="1.45",
        粒度_礫="2.0",
        粒度_砂="70.0",
        粒度_シルト="28.0",
        粒度_粘土="28.0",
    )
    sound = element(
        "土質試験結果",
        上端深度="2.15",
        下端深度="2.45",
        粒度_礫="",
        粒度_砂="60",
        粒度_シルト="32",
        粒度_粘土="8",
        塑性指数="NP",
    )
    blank = element(
        "土質試験結果", 上端深度="3.15", 下端深度="3.45", 粒度_礫="0", 粒度_砂="0", 粒度_シルト="0", 粒度_粘土="0"
    )
    assert [(layer.fc_pct, layer.clay_pct) for layer in boring("1.10", core=doubled + sound + blank).layers[1:4]] == [
        (28, None),
        (40, 8),
        (None, None),
    ]


@pytest.mark.parametrize(("code", "moved"), [("0", True), ("00", True), ("1", False), ("02", False)])
def test_position_and_date(boring, code, moved):
    place = (
        element("緯度", 度=35, 分=39, 秒=17.5148)
        + element("経度", 度=139, 分=44, 秒="40.5020")
        + f"<測地系>{code}</測地系>"
    )
    sounding = boring(title=place + element("調査期間", 開始年月日="2011-03-00"))
    given = (35 + 39 / 60 + 17.5148 / 3600, 139 + 44 / 60 + 40.502 / 3600)
    assert (sounding.latitude, sounding.longitude) == pytest.approx(
        datum.tokyo_to_jgd(*given) if moved else given, abs=1e-7
    )
    assert sounding.started_at == "" and boring(title=element("緯度", 度="")).latitude is None


def test_the_origin_of_japans_datum_moves_to_its_published_place():
    moved = datum.tokyo_to_jgd(35 + 39 / 60 + 17.5148 / 3600, 139 + 44 / 60 + 40.502 / 3600)
    assert moved == pytest.approx((35 + 39 / 60 + 29.1572 / 3600, 139 + 44 / 60 + 28.8759 / 3600), abs=2e-5)  # 2 m


@pytest.mark.parametrize("doctype", [' [<!ENTITY a "aaaa">]', ' [<!ENTITY a SYSTEM "secret.txt">]', ""])
def test_no_entity_is_expanded(boring, tmp_path, doctype):
    for name in ("secret.txt", "absent.DTD"):
        (tmp_path / name).write_text('<!ENTITY a "leak">')
    with pytest.raises(InputError, match="entity"):
        boring(doctype=doctype, title="&a;")


def test_the_quick_parser_keeps_to_the_depth_limit_and_sees_through_utf_16(boring, tmp_path):
    assert boring(core="<a>" * 30 + "</a>" * 30).layers
    hidden = '<!DOCTYPE a [<!ENTITY e "leak">]><a>&e;</a>'.encode("utf-16-le").decode()
    with pytest.raises(InputError):
        xml_tree.parse_without_lines(hidden, tmp_path)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (document().replace(b"3.00", b"6.00"), "line 3.*DTD_version"),
        (document(layers=LAYERS[::-1]), "line 6.*backward"),
        (document(tests=(("1.15", "many", 30),)), "line 8.*not a number"),
        (document(core="<a>" * 31 + "</a>" * 31), "levels deep"),
        (document(layers=(), tests=()), "neither"),
        (document()[:-40], "damaged|encoding"),
        (b"<html></html>", "root"),
    ],
    ids=range(7),
)
def test_faults(boring, data, says):
    with pytest.raises(InputError, match=says):
        boring(data=data)


@given(MANGLING)
def test_mangled_xml(boring, edits):
    try:
        assert evaluate(boring(data=mangled(document(), edits))).assessment.pl_10m >= 0
    except SdsError as error:
        assert "BED0001" in str(error)


@pytest.mark.parametrize("padding", [b"\x1a", b"\r\n\x1a\r\n", b"\x1a" * 127, b"\0" * 512, b"\xff" * 9, b"\x81\x40"])
def test_padding_after_the_last_tag(boring, padding):
    assert [layer.n for layer in boring(data=document() + padding).layers if layer.n] == [4, 6, 2]


def test_a_second_document_after_ctrl_z_is_not_dropped(boring):
    with pytest.raises(InputError, match="damaged"):
        boring(data=document() + b"\x1a" + document())


def test_an_unknown_datum_is_named_and_not_called_missing(boring):
    sounding = boring(title=element("緯度", 度=35, 分=21) + element("経度", 度=139, 分=30) + "<測地系>03</測地系>")
    assert (sounding.latitude, sounding.longitude) == (35.35, 139.5)
    assert [(event.subject, event.text) for event in sounding.events] == [("unknown_datum", "03")]


def test_an_empty_xml_file_is_not_taken_for_a_table(boring):
    with pytest.raises(InputError, match="XML is damaged"):
        boring(data=b"\r\n")
