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
        ("細砂|粘土混じり細砂|fine_sand", "sand", 30),
        (
            "砂|中砂|シルト質砂|礫混じり粘土質砂|砂質土|砂・シルト互層|砂シルト互層|盛土（砂質土）|細～中砂|silty "
            "sand|SAND",
            "sand",
            10,
        ),
        ("粗砂|砂礫|粘土混り砂礫|玉石|gravel|sandy gravel|盛土・泥岩", "sand", 0),
        ("砂岩|シルト岩|風化花崗岩|sandstone", "rock", None),
        ("|盛土|fill|コンクリート|火山灰|thousand|粘土・軽石互層|粘土・軽石", "unknown", 0),
    ],
)
def test_soil_names(names, group, fc):
    assert {name: (classify(name).group, classify(name).fc_pct) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), (group, fc)
    )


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
