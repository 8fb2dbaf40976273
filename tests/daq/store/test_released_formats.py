"""Files of each released format version, with synthetic data. They are never rewritten."""

import hashlib
import os
import shutil
from pathlib import Path

import pytest

from daq.errors import StoreError
from daq.formats.reader import read
from daq.sounding import DRY, LabTest, SoilSeen
from daq.store import Store, schema
from daq.transfer import site_entry
from tests.support import photograph

DATA = Path(__file__).parent / "data"


def test_every_version_has_its_file():
    assert {path.name for path in DATA.glob("*.db")} >= {f"version-{i}.db" for i in range(1, len(schema.STEPS) + 1)}


@pytest.mark.parametrize("read_only", [False, True])
def test_version_1_opens_whole(tmp_path, read_only):
    path = Path(shutil.copy(DATA / "version-1.db", tmp_path))
    with Store(path, read_only=read_only) as store:
        soundings = store.soundings()
        assert store.samples(soundings[0]) == [(0.0, 0.1, 250.0, 3.0, 2.0, 1, 1)]
    assert (path.read_bytes() == (DATA / "version-1.db").read_bytes()) == read_only
    assert soundings == [read(DATA / f"version-1-{kind}.csv") for kind in ("sds", "sws", "boring")]
    assert [sounding.digest()[:12] for sounding in soundings] == ["f0ca26127364", "6461b20c48d0", "2e3104102a2e"]
    first = soundings[0]
    assert (first.label, first.water_table_m, first.lab_fines, len(first.events)) == (
        "宅地 A/P1",
        1.5,
        ((0, 0.25, 20),),
        3,
    )


def test_version_1_takes_the_entries_of_version_2(tmp_path):
    path = shutil.copy(DATA / "version-1.db", tmp_path)
    with Store(path) as store:
        store.amend(store.soundings()[0], SoilSeen(0, 1, "peat"), LabTest(0, 1, 20), water_table_m=DRY)
    with Store(path, read_only=True) as store:
        first = store.soundings()[0]
    assert (first.soils_seen, first.lab_tests, first.water_table_m) == (((0, 1, "peat"),), (LabTest(0, 1, 20),), DRY)
    assert first.digest()[:12] == "f0ca26127364"


def test_version_1_takes_a_site(tmp_path):
    path, image = shutil.copy(DATA / "version-1.db", tmp_path), photograph(tmp_path / "a.png")
    with Store(path) as store:
        site_entry.change(store, "宅地 A", {"fill_age_years": 12}, [image])
    with Store(path, read_only=True) as store:
        site = store.site("宅地 A")
        assert (site.fill_age_years, store.image(site.photos[0].digest)) == (12, image.read_bytes())


@pytest.mark.parametrize("read_only", [False, True])
def test_version_2_opens_whole(tmp_path, read_only):
    with Store(shutil.copy(DATA / "version-2.db", tmp_path), read_only=read_only) as store:
        sds, sws, boring = soundings = store.soundings(lot="模擬宅地", synthetic=True)
        site, history = store.site("模擬宅地"), store.site_history("模擬宅地")
        (photo,) = site.photos
        assert (photo.name, hashlib.sha256(store.image(photo.digest)).hexdigest()) == ("synthetic.png", photo.digest)
    assert [sounding.digest()[:12] for sounding in soundings] == ["f0ca26127364", "43699d20349e", "2e3104102a2e"]
    assert (len(sds.records), sds.soils_seen, sws.water_table_m) == (27, ((0, 0.25, "sand"),), DRY)
    assert sws.remarks == ((0, 0.25, "ジャリ"), (0.5, 0.75, "ユックリ"), (0.75, 1, "打撃"))
    assert (boring.lab_fines, boring.lab_tests) == (
        ((3.8, 5, 85),),
        (LabTest(3.8, 5, 35, 40, 70, 15.5, 1.9, 38, 0.7, 65),),
    )
    assert site[:5] == ("模擬市 1-1 (synthetic)", "後背湿地", "水田に盛土", 15, "北側に RC 1.2 m")
    assert [entry.value for entry in history if entry.subject == "fill_age_years"] == [5, 15]


@pytest.mark.parametrize("read_only", [False, True])
def test_a_write_protected_version_1_is_read_and_refuses_changes(tmp_path, read_only):
    path = Path(shutil.copy(DATA / "version-1.db", tmp_path))
    path.chmod(0o444)
    if os.access(path, os.W_OK) and not read_only:
        pytest.skip("this user can write to any file")
    with Store(path, read_only=read_only) as store:
        soundings = store.soundings()
        assert len(soundings) == 3
        with pytest.raises(StoreError, match="readonly"):
            store.amend(soundings[0], SoilSeen(0, 1, "peat"))
    assert path.read_bytes() == (DATA / "version-1.db").read_bytes()


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_version_takes_a_grain_size_and_keeps_the_rest(tmp_path, version):
    source = DATA / f"version-{version}.db"
    path = Path(shutil.copy(source, tmp_path))
    with Store(path, read_only=True) as store:
        *others, before = store.soundings()
    assert path.read_bytes() == source.read_bytes()
    with Store(path) as store:
        store.amend(before, LabTest(0, 1, d50_mm=4.5))
    with Store(path, read_only=True) as store:
        *same, after = store.soundings()
    assert (same, after.digest()) == (others, before.digest())
    assert after.lab_tests == (*before.lab_tests, LabTest(0, 1, d50_mm=4.5))


def test_version_3_opens_whole_and_gives_its_issued_report_again(sds, tmp_path):
    path = shutil.copy(DATA / "version-3.db", tmp_path)
    with Store(path, read_only=True) as store:
        sws, boring = store.soundings(lot="example-lot", synthetic=True)
        site = store.site("example-lot")
    assert [each.digest()[:12] for each in (sws, boring)] == ["7b136e852bb2", "2e3104102a2e"]
    assert (sws.sources[0].file, boring.lab_tests[-1]) == ("P4.csv", LabTest(2, 3, d50_mm=0.25))
    assert (site.hazard_map, site.apparatus, site.planned_fill_m, "width_m" in site.house) == (
        "high",
        "模擬試験機",
        0.2,
        True,
    )
    found = sds("decide", "example-lot", "--db", path, "--json").json
    assert [each["what"] for each in found["history"]] == ["discussion", "decision", "issued"]
    assert (found["decision"]["kind"], found["decision"]["tip_m"], found["discussion"]) == ("pipes", 9, "模擬の考察。")
    assert sds("report", "example-lot", "--db", path, "--issued", 1, "-o", tmp_path / "r.pdf").status == 0
    assert hashlib.sha256((tmp_path / "r.pdf").read_bytes()).hexdigest().startswith("3a58df5f818b8a53")
