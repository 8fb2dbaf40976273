"""No word that could change a number is dropped. The forms are synthetic, and their answers model-labelled."""

import pytest

from daq.errors import InputError
from tests.daq.formats.forms import codes, point, rows, table

DEPTHS, LOADS = (0.25, 0.5, 0.75), (1, 1, 1)
SWS = [(0.25, 1, 4), (0.5, 1, 6), (0.75, 1, 2)]
TESTS = [(1.3, 4), (2.3, 6)]


@pytest.mark.parametrize(
    ("heading", "counts"),
    [
        *[(name, (16, 24, 8)) for name in ("半回転数(1mあたり)", "半回転数(回/m)", "半回転数[per m]", "Na(100cm当り)")],
        *[(name, (4, 10, 12)) for name in ("半回転数(累計)", "累積半回転数", "半回転数 積算", "cumulative half turns")],
        *[(name, (2, 3, 1)) for name in ("回転数(全回転)", "全回転数", "回転数(360°)")],
        *[(name, (4, 6, 2)) for name in ("半回転数(25cmあたり)", "半回転数※1", "Na(実測値)", "半回転数(Na)(回)")],
        ("半回転数\n,,(1mあたり)", (16, 24, 8)),
        ("累計\n,,半回転数", (4, 10, 12)),
    ],
)
def test_half_turns(tmp_path, heading, counts):
    found = point(tmp_path, table(f"深度(m),荷重(kN),{heading}", DEPTHS, LOADS, counts))
    assert (rows(found), codes(found)) == (SWS, [])


@pytest.mark.parametrize(
    ("heading", "depths", "said"),
    [
        ("depth_m,wsw_kn,half_turns\nm,-,-", DEPTHS, []),
        ("貫入量(累計)(cm),荷重,Na", (25, 50, 75), []),
        ("深度(上端),荷重,Na", (0, 0.25, 0.5), []),
        ("貫入開始深度,荷重,Na", (0, 0.25, 0.5), []),
        ("孔口標高,T.P.+3.25m\n深度(T.P.m),荷重,Na", (3, 2.75, 2.5), ["from_elevations"]),
        ("孔口標高,3.25\n先端標高,荷重,Na", (3, 2.75, 2.5), ["from_elevations"]),
        ("深度(午前の部),荷重,Na", DEPTHS, ["heading_unread"]),
        ("ロッド先の深さ,荷重,Na", DEPTHS, ["heading_unread"]),
    ],
)
def test_depths(tmp_path, heading, depths, said):
    found = point(tmp_path, table(heading, depths, LOADS, (4, 6, 2)))
    assert (rows(found), codes(found)) == (SWS, said)


@pytest.mark.parametrize(
    "text",
    [
        "計算深度(m),N値(補正後),N値(実測)\n1.3,14,4\n2.3,16,6\n",
        "計算深度(m),補正N値,N値\n1.3,14,4\n2.3,16,6\n",
        ",補正後,実測\n計算深度(m),N値,N値\n1.3,14,4\n2.3,16,6\n",
        "計算深度(m),設計N値,実測N値\n1.3,5,4\n2.3,5,6\n",
        "計算深度(m),N値,Fc(%),Na\n1.3,4,10,14\n2.3,6,10,16\n",
        "深度(m),打撃回数/貫入量(cm)\n1.15,4/30\n2.15,6/30\n",
    ],
)
def test_the_measured_n_is_taken(tmp_path, text):
    assert rows(point(tmp_path, text)) == TESTS


def test_the_parts_of_a_drive_are_in_the_unit_of_their_headings(tmp_path):
    found = point(tmp_path, "試験深度(m),0~100,100~200,200~300\n1.15,3,3,4\n2.15,20,30/40,\n")
    assert [n for _depth, n in rows(found)] == [10, round(50 * 300 / 140, 1)]


@pytest.mark.parametrize(
    ("heading", "says"),
    [
        ("深度,荷重,半回転数(10cmあたり)", "10cmあたり.*changes what the numbers mean"),
        ("深度,荷重(×10N),Na", "changes what the numbers mean"),
        ("深度(m),荷重,Na\ncm,,", "unknown unit"),
        ("深度(T.P.),荷重,Na", "elevations.*no ground level"),
        ("深度,Fc,補正N値", "corrected or converted N"),
        ("深度,N値,N値", "columns 2 .N値. and 3 .N値. both hold"),
    ],
)
def test_a_refusal_names_the_words(tmp_path, heading, says):
    with pytest.raises(InputError, match=says):
        point(tmp_path, table(heading, DEPTHS, LOADS, (4, 6, 2)))


def test_an_sds_heading_drops_no_bracket_either(tmp_path):
    with pytest.raises(InputError, match="累計"):
        point(tmp_path, "segment,phase,load_n,torque_nm,半回転数(累計)(回),penetration_mm\n1,load,250,5,2,250\n")


@pytest.mark.parametrize(
    ("note", "depths", "counts"),
    [
        ("※半回転数は累計値を記入する。", DEPTHS, (4, 10, 12)),
        ("注1) 半回転数の欄は貫入量1m当たりの値", DEPTHS, (16, 24, 8)),
        ("備考：半回転数は半回転ではなく全回転で数えた", DEPTHS, (2, 3, 1)),
        ("(単位:mm)", (250, 500, 750), (4, 6, 2)),
        ("※深度の単位はcm、荷重はkN", (25, 50, 75), (4, 6, 2)),
        ("※半回転数は25cm毎に記録。Nsw:貫入量1m当たりの半回転数", DEPTHS, (4, 6, 2)),
        ("※深度0.75mで終了。荷重は1kNまで", DEPTHS, (4, 6, 2)),
    ],
)
@pytest.mark.parametrize("above", [False, True])
def test_a_note_about_a_column_counts_as_its_heading(tmp_path, note, depths, counts, above):
    body = table("深度,荷重,半回転数", depths, LOADS, counts)
    found = point(tmp_path, f"{note}\n{body}" if above else f"{body}{note}\n")
    assert (rows(found), codes(found)) == (SWS, [])


def test_a_note_that_n_is_corrected_is_a_refusal(tmp_path):
    with pytest.raises(InputError, match="corrected"):
        point(tmp_path, "深度,N値\n1.15,4\n2.15,6\n※N値は有効上載圧で補正した値\n")


def test_blows_that_add_up_through_the_drive(tmp_path):
    text = "深度,累計打撃回数,,\n,10cm,20cm,30cm\n" + "".join(f"{i}.15,1,3,{i + 3}\n" for i in range(1, 7))
    assert [n for _depth, n in rows(point(tmp_path, text))] == [4, 5, 6, 7, 8, 9]
    with pytest.raises(InputError, match="look cumulative"):
        point(tmp_path, text.replace("累計", ""))


@pytest.mark.parametrize(
    "text",
    [
        "水位,GL-1m\n打込み終了深度(m),貫入量(cm),打撃回数\n1.45,30,4\n2.45,30,6\n平均N値,5\n",
        "孔口標高,8.65,水位,GL-1m\n試験開始標高(T.P.m),N値\n7.5,4\n6.5,6\n",
        "Groundwater depth (m),1\nFrom (m),To (m),Blows,Pen. (mm)\n1.15,1.45,4,300\n2.15,2.45,6,300\n",
    ],
)
def test_drives_by_their_ends_by_elevation_and_in_english(tmp_path, text):
    found = point(tmp_path, text)
    assert (rows(found), found.water_table_m) == (TESTS, 1)


@pytest.mark.parametrize("heading", ["深度,荷重,回転\n,,半回転数", "深度,荷重,半回転数(回転)", "区間(m),荷重,Na"])
def test_half_turns_stay_half_turns_under_the_word_for_turning(tmp_path, heading):
    assert rows(point(tmp_path, f"{heading}\n0.25,1,3\n0.5,1,5\n")) == [(0.25, 1, 3), (0.5, 1, 5)]


def test_a_level_in_a_sentence_is_used_or_named(tmp_path):
    text = "柱状図 No.5 H=T.P.+1.92m\n深度,N値\n1.15,4\n2.15,6\n注)地下水は地表面下160cmで確認。\n"
    found = point(tmp_path, text)
    assert (found.water_table_m, found.water_table_assumed) == (1.6, True)
    assert codes(found) == ["water_in_remark", "title_unread"]


def test_a_column_that_is_lacking_is_looked_for_among_the_headings_not_understood(tmp_path):
    with pytest.raises(InputError, match=r"lacks the column half_turns.*not understood: Counter"):
        point(tmp_path, "segment,phase,load,torque,Counter,penetration\n1,load,250,3,2,10\n")
