"""Each way of saving a table gives the clean file's result, and each fault names its line."""

import io
import re
import unicodedata
import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.assessment import result_json
from daq.assessment.analysis import evaluate
from daq.disk import opening as source
from daq.errors import InputError, SdsError
from daq.formats.reader import Hints, read
from daq.formats.sheets import mapping, metadata
from tests.support import EXAMPLES, LOG

TEMPLATES = {kind: (EXAMPLES / f"template-{kind}.csv").read_text() for kind in ("sds", "sws", "profile")}
JAPANESE = {
    "segment": "区間",
    "phase": "工程",
    "load_n": "荷重(N)",
    "torque_nm": "トルク（N・m）",
    "half_turns": "半回転数",
    "penetration_mm": "貫入量[mm]",
    "depth_m": "深度",
    "wsw_kn": "Wsw",
    "soil": "土質",
    "fc_pct": "細粒分含有率(%)",
    "top_m": "上端深度",
    "bottom_m": "下端深度(m)",
    "n": "N値",
    "load": "載荷",
    "runout": "回転貫入",
    "friction": "摩擦",
    "water_table_m": "地下水位",
}


def split(text):
    lines = text.splitlines()
    return [line for line in lines if line[0] == "#"], [line.split(",") for line in lines if line[0] != "#"]


def rebuilt(change, delimiter=","):
    def make(text):
        notes, rows = split(text)
        return "\n".join(notes + [delimiter.join(row) for row in change(rows)]) + "\n"

    return make


def japanese(text):
    return re.sub(r"(?<![a-z -])[a-z_]+(?=[,\n:])|water_table_m", lambda word: JAPANESE.get(word[0], word[0]), text)


def workbook(text, *others):
    book = openpyxl.Workbook()
    book.active.append(["cover page"])
    for i, each in enumerate((text, *others)):
        page, (notes, rows) = book.create_sheet(f"S{i}"), split(each)
        for row in [[note] for note in notes] + rows:
            page.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


FORMS = {
    **{
        name: lambda text, name=name: japanese(text).encode(name)
        for name in ("utf-8", "utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-le", "utf-16-be")
    },
    "tabs": rebuilt(list, "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "spaces": rebuilt(list, " , "),
    "quoted": rebuilt(lambda rows: [[f'"{cell}"' for cell in row] for row in rows]),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "titles": lambda text: "地盤調査結果,,\n\nPage 1 of 1\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "saved by Excel": lambda text: re.sub(r"(?m)^(#.*)$", r"\1,,,,", text),
    "extra columns": rebuilt(
        lambda rows: [["#1" if i else "No.", *row, "" if i else "memo"] for i, row in enumerate(rows)]
    ),
    "reversed": rebuilt(lambda rows: [row[::-1] for row in rows]),
    "upper case": rebuilt(lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]]),
    "header again": rebuilt(lambda rows: [*rows[:3], rows[0], *rows[3:]]),
    "full width": lambda text: re.sub(r"[0-9.]", lambda digit: chr(ord(digit[0]) + 0xFEE0), text),
    "GL": lambda text: re.sub(r"water_table_m: (.*)", r"地下水位：GL-\1m", text),
    "water in a title row": lambda text: re.sub(r"# water_table_m: (.*)", r"地下水位(m),GL−\1", text),
    "xlsx": workbook,
}


@pytest.fixture
def reading(tmp_path):
    def run(content, hints=None):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(tmp_path / "in.csv", hints)

    return run


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TEMPLATES)
def test_each_form_reads_as_the_clean_file(reading, kind, form):
    assert reading(FORMS[form](TEMPLATES[kind])) == reading(TEMPLATES[kind])


def test_the_templates_hold_what_they_say(reading):
    assert list(reading(TEMPLATES["sds"]).records)[-2] == (12, 2, 2, 1000, 32.5, 8, 120, None)
    assert reading(TEMPLATES["sws"]).increments[4] == (1.25, 0.75, 0, "clay", None)
    assert reading(TEMPLATES["profile"]).layers[0] == (0, 1.8, 4, 1.3, "silt", 55, 17, 8, 12, True, None)


@pytest.mark.parametrize(
    "header",
    [
        "区間,工程,荷重(kN),トルク(kgf·m),半回転数,貫入量(cm)\n",
        "segment,phase,load,torque,half_turns,penetration\n-,,kN,kgf·m,回,(cm)\n",
        "Segment,Phase,load_kn,Torque [kgfm],Half turns,penetration_cm\n",
    ],
)
def test_units_are_honoured(reading, header):
    assert list(reading(header + "1,load,0.38,2,自沈,1.15\n").records) == [(1, 1, 1, 380, 19.6133, 0, 11.5, None)]


def test_sws_sheets(reading):
    sheet = reading(
        "貫入深さD(m),荷重Wsw(kgf),半回転数Na,1m当たりの半回転数Nsw,土質\n0.25,50,,,粘性土\n0.50,100,自沈,0,〃\n0.75,100,10,40,砂質土\n"
    )
    assert sheet.increments == (
        (0.25, 0.4903325, 0, "粘性土", None),
        (0.5, 0.980665, 0, "粘性土", None),
        (0.75, 0.980665, 10, "砂質土", None),
    )
    assert reading("深度,Wsw,Nsw\n0.25,1,40\n").increments[0].half_turns == 10
    assert [event[1:3] for event in reading("depth_m,wsw_kn,half_turns\n0.25,1,4\n0.5,1,4\n1,1,4\n").events] == [
        ("long_increment", "4")
    ]


@pytest.mark.parametrize(
    ("written", "n"),
    [
        ("50/15", 100),
        ("５０／１５", 100),
        ("1/45", 2 / 3),
        ("50/0", 50),
        (">50", 50),
        ("50以上", 50),
        ("モンケン自沈", 0),
        ("-", None),
    ],
)
def test_n_as_it_is_written(reading, written, n):
    assert reading(f"top_m,bottom_m,n\n0,1,{written}\n").layers[0].n == n


@pytest.mark.parametrize(
    ("written", "iso"),
    [
        ("令和6年3月1日", "2024-03-01"),
        ("令和元年５月１日", "2019-05-01"),
        ("H23.3.11", "2011-03-11"),
        ("2024/3/1", "2024-03-01"),
        ("01/02/2024", None),
        ("R6.2.30", None),
    ],
)
def test_dates(reading, written, iso):
    sounding = reading(f"# 調査日: {written}\n" + TEMPLATES["sds"])
    assert metadata.parse_date(written) == iso == (sounding.started_at or None) and (
        iso or sounding.extra == {"調査日": written}
    )


@pytest.mark.parametrize(
    ("kind", "old", "new", "line", "says"),
    [
        ("sds", "6.6", "NaN", 7, "not a number"),
        ("sds", "6.6", "inf", 7, "not a number"),
        ("sds", "6.6", "6_6", 7, "not a number"),
        ("sds", "6.6", "", 7, "missing"),
        ("sds", "6.6", "6,6", 7, "more cells"),
        ("sds", "6.6", '"6.6', 7, "quotation"),
        ("sds", "6.6", "-6.6", 7, "sign"),
        ("sds", ",85", ",-85", 7, "backward"),
        ("sds", ",85", ",850", 6, "over 50 cm"),
        ("sds", "1,load,380", "1,lode,380", 7, "load, runout, friction"),
        ("sds", "1,load,380", "1.5,load,380", 7, "whole number"),
        ("sds", "1,load,380", "#N/A,load,380", 7, "not a number"),
        ("sds", "\n2,", "\n3,", 10, "segment is missing"),
        ("sds", "2,load,500", "1,load,500", 12, "backward"),
        ("sds", "2,friction,0", "2,load,250", 18, "follows the run-out"),
        ("sds", "load_n", "load(kN)", 6, "0 to 5,000 N"),
        ("sds", "load_n", "load(lbf)", 5, "unknown unit"),
        ("sds", "load_n", "weight", 5, "lacks the column load_n"),
        ("sds", "phase,", "phase,荷重,", 5, "both hold"),
        ("sds", "0.2\n", "-0.2\n", 4, "above the ground"),
        ("sds", "0.2\n", "GL+0.2\n", 4, "above the ground"),
        ("sds", "0.2\n", "0.2\n# 地下水位: 3\n", 5, "twice"),
        ("sws", "0.75,1,8", "0.50,1,8", 8, "backward"),
        ("sws", "0.75,1,8", "0.75,100,8", 8, "kgf"),
        ("sws", "0.75,1,8", "0.75,1,", 8, "自沈"),
        ("sws", "half_turns,soil", "half_turns(kN),soil", 5, "unknown unit"),
        ("profile", "2.8,3.8", "2.5,3.8", 8, "overlaps"),
        ("profile", "2.3", "3.3", 7, "outside its slice"),
        ("profile", "24,18", "124,18", 7, "percentage"),
        ("profile", "24,18", "24,1.8", 7, "unit weight"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(reading, kind, old, new, line, says):
    with pytest.raises(InputError, match=f"in.csv, line {line}: .*{says}"):
        reading(TEMPLATES[kind].replace(old, new))


@pytest.mark.parametrize(
    ("column", "scale", "says"),
    [(2, 0.001, "look like kN"), (2, 0.1, "look like kgf"), (5, 0.1, "looks like cm"), (5, 0.001, "looks like cm")],
)
def test_an_unstated_unit_is_never_guessed(reading, column, scale, says):
    change = rebuilt(
        lambda rows: [
            rows[0],
            *[[*row[:column], f"{float(row[column]) * scale:g}", *row[column + 1 :]] for row in rows[1:]],
        ]
    )
    with pytest.raises(InputError, match=says):
        reading(change(TEMPLATES["sds"]))


def test_ambiguity_is_refused_or_reported(reading):
    with pytest.raises(InputError, match="decimal comma"):
        reading("depth_m;wsw_kn;half_turns\n1;1,000;4\n")
    assert list(reading(TEMPLATES["sds"].replace("1000", '"1,000"')).records)[-2].load_n == 1000
    named = reading(TEMPLATES["sds"].replace("template-sds", "山田邸").encode("euc_jp"))
    assert named.name == "山田邸" and named.events[0][1:3] == ("encoding", "euc_jp")
    assert reading("# start_dpth_m: 1\n" + TEMPLATES["sds"]).events[0].subject == "unknown_key"
    assert (
        reading(TEMPLATES["sws"].replace("clay", unicodedata.normalize("NFC", "ｼﾙﾄ")).encode("cp932"))
        .increments[4]
        .soil
        == "ｼﾙﾄ"
    )


def test_workbooks(reading):
    both = workbook(TEMPLATES["sds"], TEMPLATES["sws"])
    with pytest.raises(InputError, match="S0, S1 with --sheet"):
        reading(both)
    assert reading(both, Hints(sheet="S1")).kind == "sws"
    book = openpyxl.Workbook()
    for row in (["調査日", datetime(2024, 3, 1)], ["top_m", "bottom_m", "n", "fc"], [0, 1, 3, 0.29]):
        book.active.append(row)
    book.active["D3"].number_format = "0%"
    book.save(buffer := io.BytesIO())
    assert (reading(buffer.getvalue()).layers[0].fc_pct, reading(buffer.getvalue()).started_at) == (29, "2024-03-01")
    book.active["C3"] = datetime(2024, 1, 30)  # what Excel makes of 1/30
    book.save(buffer := io.BytesIO())
    with pytest.raises(InputError, match="line 3"):
        reading(buffer.getvalue())


def test_a_makers_export_through_a_mapping(reading):
    ours = read(EXAMPLES / "maker-export.csv", Hints(mapping.load(EXAMPLES / "maker-mapping.toml")))
    assert ours.records == reading(TEMPLATES["sds"]).records and (ours.name, ours.water_table_m) == (
        "maker-export",
        0.2,
    )


def by_depth(skip=None):
    depth, lines = 0, []
    for record in read(LOG).records:
        depth += record.penetration_mm / 1000
        lines += [f"{depth:.5f},{record.load_n},{record.torque_nm},{record.half_turns}"] * (record.segment != skip)
    return "\n".join(lines)


def test_a_long_headerless_log_by_depth(reading, tmp_path):
    (tmp_path / "m.toml").write_text(
        'header = ["z", "w", "t", "n"]\n[columns]\ndepth = "z"\nload = "w"\ntorque = "t"\nhalf_turns = "n"\n'
    )
    hints = Hints(mapping.load(tmp_path / "m.toml"))
    assert reading(by_depth(), hints).records == read(LOG).records
    with pytest.raises(InputError, match="missing rows"):
        reading(by_depth(skip=3), hints)


def test_totals_by_segment_and_a_makers_own_phase_words(reading, tmp_path):
    (tmp_path / "m.toml").write_text(
        '[columns]\nsegment = "S"\nphase = "P"\nload = "W"\ntorque = '
        '"T"\nhalf_turns = { name = "H", cumulative = "segment" }\n'
        'penetration = { name = "D", cumulative = "segment" }\n[phases]\nA = "load"\nB = "runout"\n'
    )
    found = reading(
        "S,P,W,T,H,D(cm)\n1,A,250,5,2,10\n1,B,1000,6,7,25\n2,A,250,5,2,9\n", Hints(mapping.load(tmp_path / "m.toml"))
    )
    assert [record[1:7] for record in found.records] == [
        (1, 1, 250, 5, 2, 100),
        (1, 2, 1000, 6, 5, 150),
        (2, 1, 250, 5, 2, 90),
    ]


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("depth =", "deep =", "columns.deep"),
        ('"cm"', '"kN"', "columns.depth.unit"),
        ("torque =", "#", "columns.torque"),
        ('name = "Hole"', 'nom = "Hole"', "metadata.nom"),
    ],
)
def test_a_wrong_mapping_names_the_key(tmp_path, old, new, key):
    (tmp_path / "m.toml").write_text((EXAMPLES / "maker-mapping.toml").read_text().replace(old, new))
    with pytest.raises(InputError, match=key):
        mapping.load(tmp_path / "m.toml")


def packed(part):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", part)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        lambda: b"x" * (source.MAX_FILE_BYTES + 1),
        lambda: b"\n" * (source.MAX_ROWS + 1),
        lambda: b"," * 300,
        lambda: packed(b" " * (source.MAX_UNPACKED_BYTES + 1)),
        lambda: packed(b"<row>" * (source.MAX_ROWS + 1)),
        lambda: packed(b"<a>" * 40),
        lambda: b"<a>" * 40,
        lambda: b"<a/>" * (source.MAX_XML_ELEMENTS + 1),
    ],
)
def test_limits(reading, content):
    with pytest.raises(InputError, match=r"limit|levels deep"):
        reading(content())


JUNK = st.one_of(
    st.binary(max_size=4),
    st.sampled_from(
        [b",", b"\n", b'"', b"-", b"#", b"1e308", b"1e-300", b"0", b"99999999999", b"nan", b";", b"\0", b"|"]
    ),
)
MANGLING = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), JUNK), min_size=1, max_size=4)


def mangled(data, edits):
    for share, cut, junk in edits:
        at = int(share * len(data))
        data = data[:at] + junk + data[at + cut :]
    return data


@pytest.mark.parametrize(
    "original",
    [
        *(text.encode() for text in TEMPLATES.values()),
        japanese(TEMPLATES["sws"]).encode("cp932"),
        workbook(TEMPLATES["sds"]),
    ],
    ids=[*TEMPLATES, "cp932", "xlsx"],
)
@given(edits=MANGLING)
def test_a_mangled_file_gives_a_result_or_our_own_error(reading, original, edits):
    try:
        result = evaluate(replace(reading(mangled(original, edits)), water_table_m=0.1))
    except SdsError as error:
        assert "in.csv" in str(error)
    else:
        assert 0 <= result_json.as_dict(result)["pl_10m"] <= result.assessment.pl_10m_max + 1e-6
