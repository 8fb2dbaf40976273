from dataclasses import replace

import pytest

from benchmarks.noisy_rigs import Trial, play
from daq.formats.reader import read
from daq.rig import description as profile
from daq.sounding import Sounding
from daq.store import Store
from estimators.readings.records import Records
from tests.support import example, save, stored

TRUE = example(segments=3).records


@pytest.fixture
def acquired(db):
    """Acquired with a torque gain of 2 that should have been 1."""
    readings = play(Trial(TRUE, "everything"))[1]
    samples = [each._replace(torque_nm=2 * each.torque_nm) for reading in readings for each in reading.samples]
    records = [each._replace(torque_nm=2 * each.torque_nm) for reading in readings for each in reading.records]
    text = profile.load("live").text + "[sensors]\ntorque = { gain = 2.0 }\n"
    with Store(db) as store:
        return store.save(Sounding("p1", water_table_m=0, records=Records.of(records), rig_profile=text), samples)


def energy(sds, name="p1"):
    return [each["et_kj"] for each in sds("assess", name, "--json").json[0]["slices"]]


def test_a_corrected_gain_gives_the_true_energy_and_keeps_the_original(sds, db, acquired, tmp_path):
    save(db, example(segments=3))
    true = energy(sds, "reclaimed-sand")
    assert "Before" in sds("reintegrate", "p1", "--gain", "torque=1", "--dry-run").out and stored(db) == acquired
    assert sds("reintegrate", "p1", "--gain", "torque=1").status == 0 and energy(sds) == pytest.approx(true, 0.02)
    assert "Integrated again (torque: gain 1, zero 0)" in sds("edit", "p1").out
    sds("export", "p1", "--what", "original", "-o", tmp_path / "first.csv")
    assert read(tmp_path / "first.csv").records == acquired.records

    assert "come out the same" in sds("reintegrate", "p1").err  # the correction holds
    sds("reintegrate", "p1", "--gain", "torque=3")  # and a second one does not add to it
    assert energy(sds) == pytest.approx([3 * each for each in true], 0.02) and len(stored(db).superseded) == 2
    sds("reintegrate", "p1", "--profile", "live")
    assert energy(sds) == pytest.approx(true, 0.02)


def test_what_cannot_be_integrated_is_left_alone(sds, db, acquired):
    save(db, example(segments=3))
    assert sds("reintegrate", "reclaimed-sand").refused("no stored samples")
    assert sds("reintegrate", "p1", "--gain", "torque=0").refused("must not be 0")
    assert sds("reintegrate", "p1", "--zero", "speed=1").refused("torque=")
    save(db, replace(acquired, status="open"))
    assert sds("reintegrate", "p1").refused("unfinished", "press g") and not stored(db).superseded
