import pytest

from estimators.readings import sws
from estimators.readings.records import Records
from estimators.readings.soil import classify
from estimators.readings.sws import Increment


@pytest.mark.parametrize(
    ("names", "group", "fc"),
    [
        ("表土|topsoil", "clay", 80),
        ("シルト|砂混りシルト|粘土質シルト|ｼﾙﾄ|Silt|clayey silt", "clay", 75),
        ("砂質シルト|貝殻混じり砂質シルト|sandy silt", "clay", 65),
        ("粘土|砂質粘土|礫混り粘土|粘性土|ローム|腐植土|clay with sand|固結粘土(Dc)", "clay", 90),
        ("シルト質細砂|微細砂|silty fine sand|very fine sand", "sand", 35),
        ("細砂|粘土混じり細砂|fine_sand|砂|シルト質砂|礫混じり粘土質砂|砂質土|砂・シルト互層|砂シルト互層", "sand", 10),
        ("盛土（砂質土）|silty sand|SAND|SM|崖錐(SC)|As1|砂/礫混り粘土|表土・シルト質砂", "sand", 10),
        ("中砂|細～中砂|礫混じり砂|礫質砂|gravelly sand", "sand", 5),
        (
            "砂利・礫混り粘性土|崩積土（礫混り粘土）|礫混じり粘土崖錐堆積物|砂、玉石まじり粘土|CH|沖積層(Ac2)",
            "clay",
            90,
        ),
        ("粗砂|砂礫|粘土混り砂礫|玉石|gravel|sandy gravel|盛土・泥岩", "sand", 0),
        ("砂岩|シルト岩|風化花崗岩|sandstone", "rock", None),
        ("|盛土|fill|崖錐堆積物|空洞|埋土・Co|火山灰|thousand|粘土・火山灰互層|粘土・火山灰", "unknown", 0),
    ],
)
def test_soil_names(names, group, fc):
    assert {name: (classify(name).group, classify(name).fc_pct) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), (group, fc)
    )


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("sand", "細砂|シルト混じり砂|粘土質砂礫|巨石|強風化岩（砂礫）|崖錐堆積物・転石"),
        ("intermediate", "シルト質砂|粘土質細砂|砂質シルト|礫質粘土|sandy clay"),
        ("clay", "粘土|シルト|砂混じり粘土|腐植物混じり粘土"),
        ("organic", "腐植土|有機質シルト|高有機質土|泥炭|粘土・ピート互層|organic clay|Pt"),
        ("loam", "ローム|関東ローム層|火山灰質粘性土"),
        ("fill", "盛土|埋戻し土|盛土(コンクリート)"),
        ("weathered_rock", "強風化花崗岩|風化～弱風化頁岩|凝灰角礫岩風化帯|頁岩破砕帯|weathered granite"),
        ("rock", "軟岩Ⅱ|安山岩類|ドレライト|弱風化砂岩|砂岩・頁岩互層　砂岩優勢層|メランジュ|砂質泥岩"),
        ("not_soil", "コンクリート|アスファルト舗装|既設吹付モルタル|CO"),
        ("deposit", "崖錐堆積物|段丘堆積物|崩積土|崖錐・崩積土|talus"),
    ],
)
def test_kinds_of_ground(kind, names):
    assert {name: classify(name).kind for name in names.split("|")} == dict.fromkeys(names.split("|"), kind)


def test_sws_n():
    rows = [
        Increment(0.25, 1, 10, "砂"),
        Increment(0.5, 1, 10, "粘土"),
        Increment(0.75, 0.5, 0),
        Increment(0.85, 1, 20),
        Increment(1.1, 1, 10, "砂", 60),
    ]
    assert [layer.n for layer in sws.layers(rows)] == pytest.approx([2 + 2.68, 3 + 2, 1, 3 + 10, 5])
    assert sws.unconfined_strength_kpa(1, 40) == 75


def test_the_sws_equivalent_of_an_sds():
    rows = [
        (1, 1, 250, 1, 2, 100),
        (1, 1, 500, 1, 2, 150),
        (1, 3, 0, 1, 2, 0),
        (2, 1, 880, 1, 2, 50),
        (2, 1, 1000, 1, 2, 40),
        (2, 2, 1000, 1, 10, 160),
    ]
    wsw, nsw = sws.equivalent(Records.of((k, *row, None) for k, row in enumerate(rows, 1)))
    assert (list(wsw), list(nsw)) == ([0.5, 1], [0, 60])


@pytest.mark.parametrize(
    "name",
    [
        "浚渫土(シルト)",
        "浚渫シルト",
        "しゅんせつ土・シルト",
        "埋戻土(シルト)",
        "埋立土砂(シルト)",
        "造成土(シルト)",
        "建設残土(シルト)",
        "dredged silt",
        "hydraulic fill (silt)",
        "made ground (silt)",
        "embankment, silt",
    ],
)
def test_made_ground_is_fill_under_any_name(name):
    assert (classify(name).fill, classify(name).fc_pct) == (True, 75)


@pytest.mark.parametrize("name", ["黒ボク", "黒ぼく土", "クロボク", "表土(黒ボク)", "耕作土"])
def test_topsoil_is_no_peat(name):
    assert (classify(name).topsoil, classify(name).group, classify(name).kind == "organic") == (True, "clay", False)
