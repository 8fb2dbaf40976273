"""The sheet checks us, and so does common sense. The forms are synthetic, and their answers model-labelled."""

import random

import pytest

from daq.errors import InputError
from tests.daq.formats.forms import codes, point, rows, table

DEPTHS, LOADS, TURNS = (0.25, 0.5, 0.75, 1, 1.25), (1, 1, 0.75, 1, 1), (6, 14, 0, 10, 18)
OWN = {  # worked by hand: N of clay, qa of Notification 1113
    "Nsw": (24, 56, 0, 40, 72),
    "換算N値": (4.2, 5.8, 2.3, 5, 6.6),
    "qa(kN/m2)": (44, 63, "", 54, 73),
}


def sheet(turns=TURNS, own="換算N値", figures=None):
    return table(f"深度(m),荷重(kN),回転数,{own}", DEPTHS, LOADS, turns, figures or OWN[own])


@pytest.mark.parametrize("own", ["Nsw", "換算N値"])
@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (TURNS, []),
        ((24, 56, 0, 40, 72), ["turns_per_metre"]),
        ((3, 7, 0, 5, 9), ["turns_whole"]),
        ((6, 20, 20, 30, 48), ["turns_cumulative"]),
    ],
)
def test_its_own_figures_say_what_the_turns_are(tmp_path, own, typed, said):
    figures = {"換算N値": (3.6, 5.8, 1.5, 4.7, 6.8)}.get(own)  # of sand
    found = point(tmp_path, sheet(typed, own, figures))
    assert ([row[2] for row in rows(found)], codes(found)) == (list(TURNS), said)


def test_qa_alone_tells_turns_for_each_metre(tmp_path):
    assert codes(point(tmp_path, sheet((24, 56, 0, 40, 72), "qa(kN/m2)"))) == ["turns_per_metre"]


def test_what_no_reading_explains(tmp_path):
    with pytest.raises(InputError, match=r"line 2.*has 1 where its readings give 3\.6"):
        point(tmp_path, sheet(figures=(1, 1, 1, 1, 1)))
    assert codes(point(tmp_path, sheet(figures=(20, 30, 20, 30, 20)))) == ["figures_differ"]
    assert point(tmp_path, sheet((6, 14, 0, 100, 18))).events[0].text == "換算N値: 5"


@pytest.mark.parametrize("seed", range(20))
def test_the_usual_formulas_and_rounding_raise_no_doubt(tmp_path, seed):
    chance = random.Random(seed)
    turns = [chance.choice([0, chance.randrange(1, 25), chance.randrange(1, 70)]) for _ in range(20)]
    loads = [1 if each else chance.choice([0.25, 0.5, 0.75, 1]) for each in turns]
    nsw, cut = [min(4 * each, [150, 999][seed % 2]) for each in turns], [int, round, lambda n: round(n, 1)][seed % 3]
    per_kn, per_turn = chance.choice([(30, 0.6), (30, 0.64), (38, 0.64), (30, 0.8)])
    figures = {
        "換算N値": [cut(chance.choice([2 * w + 0.067 * n, 3 * w + 0.05 * n])) for w, n in zip(loads, nsw, strict=True)],
        "許容支持力": [cut(per_kn * w + per_turn * n) for w, n in zip(loads, nsw, strict=True)],
    }
    for name, own in figures.items():
        assert (
            codes(point(tmp_path, table(f"深度,荷重,Na,{name}", [i / 4 for i in range(1, 21)], loads, turns, own)))
            == []
        )


@pytest.mark.parametrize(
    ("above", "below", "said"),
    [
        ("最終貫入深さ,1.25m\n", "合計,,48\n", []),
        ("最終貫入深さ,6.5m\n", "", ["total_differs"]),
        ("", "合計,,58\n", ["total_differs"]),
    ],
)
def test_totals(tmp_path, above, below, said):
    assert codes(point(tmp_path, above + sheet() + below)) == said


QUARTERS = [i / 4 for i in range(1, 9)]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (table("深度(mm),荷重,Na", DEPTHS, LOADS, TURNS), "only millimetres"),
        ("上端深度(mm),下端深度(mm),N値\n0,3,4\n3,7,6\n", "only millimetres"),
        ("深度,打撃回数\n0.1,8\n0.2,8\n0.3,8\n", "line 3.*too close"),
        (table("深度,荷重,Na", DEPTHS, LOADS, (6, 20, 20, 30, 48)), "line 4.*cumulative"),
        (table("深度,荷重,Na", QUARTERS, [1] * 8, (3, 7, 12, 18, 21, 30, 33, 41)), "cumulative"),
    ],
)
def test_what_no_log_looks_like_is_refused(tmp_path, text, says):
    with pytest.raises(InputError, match=says):
        point(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (table("深度,荷重,Na", QUARTERS, [1] * 8, (24, 8, 40, 12, 16, 56, 4, 20)), "like_nsw"),
        (table("深度,荷重,Na", QUARTERS, [0.6] * 8, [0] * 8), "odd_loads"),
        (table("深度,荷重,Na", DEPTHS, LOADS, (6, 2, 3, 1, 5)), "turned_light"),
        ("深度,N値\n1.15,4\n1.45,30\n2.15,6\n3.15,7\n", "close_tests"),
        ("深度,打撃回数,貫入量(cm),N値\n1.15,4,30,14\n2.15,50,10,50\n", "blows_differ"),
        ("深度,0~10,10~20,20~30,N値\n1.15,1,1,2,14\n2.15,2,2,2,6\n", "blows_differ"),
    ],
)
def test_what_few_logs_look_like_is_said(tmp_path, text, code):
    assert codes(point(tmp_path, text)) == [code]


def test_weights_without_the_rod(tmp_path):
    found = point(tmp_path, table("深度,おもり(kg),Na", DEPTHS, (95, 45, 0, 70, 95), (4, 0, 0, 0, 2)))
    assert [row[1] for row in rows(found)] == pytest.approx([1, 0.5, 0.05, 0.75, 1], rel=0.02)
    assert codes(found) == ["clamp_added"]
