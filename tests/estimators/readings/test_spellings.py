import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.notices import notices
from estimators.profile import Trait
from estimators.readings.remarks import Meaning, ground_named, meaning
from estimators.readings.soil import classify
from tests.support import boring


@pytest.mark.parametrize("dash", "-－‐‑–—―−─ｰ~～〜一")
def test_any_dash_serves_for_a_long_vowel(dash):
    names = [name.replace("ー", dash) for name in ("ピート", "ぴーと", "ﾋﾟーﾄ", "関東ローム", "コンクリート")]
    assert [classify(name).kind for name in names] == ["organic", "organic", "organic", "loam", "not_soil"]
    assert ground_named(f"ピ{dash}ト 付着") == Trait.ORGANIC and meaning(f"スト{dash}ン") == Meaning.SINKING


@pytest.mark.parametrize(
    ("usual", "others"),
    [
        ("粘土", "ねん土|ネンド|ねんど|ﾈﾝﾄﾞ|ねんせいど|浮泥|ふでい|へどろ|軟泥|☐砂 ☑粘土"),
        ("シルト", "しると|泥|泥土"),
        ("砂質シルト", "さしつしると"),
        ("シルト質砂", "しるとしつすな|シルト質スナ"),
        ("砂", "すな|さしつど|しらす|ｼﾗｽ|まさど|砂と粘土|まさと粘土|しるととすな|しると～すな|砂－粘土|砂ーシルト"),
        ("砂礫", "されき|砂レキ|じゃり"),
        ("粗砂", "軽石|かるいし|浮石|スコリア|すこりあ|軽石質土|ボラ|pumice|粘土・軽石互層"),
        ("ローム", "ろーむ|ローム質土|赤ぼく|軽石混じりローム|かざんばいしつねんせいど"),
        ("泥炭", "でいたん|泥たん|ふしょく土|ゆうきしつど|草炭"),
        ("盛土(砂)", "もり土(すな)|うめど(砂)|埋め戻し土(砂)"),
    ],
)
def test_names_that_mean_the_same(usual, others):
    assert [name for name in others.split("|") if classify(name) != classify(usual)] == []


def test_a_range_between_two_soils_is_no_long_vowel():
    assert (classify("シルト～ローム").fc_pct, classify("マサ～シルト").group) == (75, "sand")


def test_names_and_remarks_share_their_words():
    assert {ground_named(f"{name} 付着") for name in ("黒泥", "でいたん", "2mふしょく土", "muck")} == {Trait.ORGANIC}
    assert {ground_named(text) for text in ("客土", "もり土", "made ground")} == {Trait.FILL}
    assert not any(map(ground_named, ("ぴーと なし", "repeat", "hydraulic leak", "☐腐植土")))
    assert (meaning("☐打撃 ☑自沈"), meaning("□ 掘削")) == (Meaning.SINKING, Meaning(0))


def test_pumice_and_ash_are_assessed_and_loam_is_not():
    names = ["軽石", "スコリア", "しらす", "火山灰質土", "ローム質土", "浮泥"]
    result = evaluate(boring(*((i + 1, i + 2, 3, name, None) for i, name in enumerate(names))))
    assert (result.assessment.fl[-6:] < 1).tolist() == [True, True, True, True, False, False]
    (unknown,) = [notice.text for notice in notices(result) if notice.code == "soil_unknown"]
    assert "(火山灰質土) Volcanic ash may be a sand or a clay" in unknown
