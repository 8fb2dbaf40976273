"""Synthetic traces of rigs that fail or are mishandled, from a model that shares no code with the simulator."""

import csv
import io
import lzma
import tarfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from benchmarks.noisy_rigs import energies
from daq.assessment.analysis import evaluate
from daq.live.journal import Journal
from daq.rig import description
from daq.rig.driver import Progress
from daq.rig.sampled import SampledDriver
from daq.sounding import Sounding
from daq.status import Sample
from daq.store import Store
from estimators.readings.records import Record, Records
from estimators.readings.sws import Increment
from tests.support import stored

DATA = Path(__file__).parents[2] / "data"
COLUMNS = {"clock": "time_s", "depth": "depth_m", "load": "load_n", "torque": "torque_nm", "turns": "half_turns"}
UNITS = {"clock": "s", "depth": "m", "load": "N", "torque": "Nm", "turns": "half_turns", "state": ""}


@cache
def table(name):
    with tarfile.open(DATA / "rig-traces.tar.xz") as archive:
        return list(csv.DictReader(io.TextIOWrapper(archive.extractfile(f"traces/{name}.csv"))))


def rig(name, head=True):
    channels = [*COLUMNS, *["state"] * ("state" in table(name)[0])]
    lines = (f'{each} = {{ column = {i}, unit = "{UNITS[each]}" }}\n' for i, each in enumerate(channels, 1))
    rods = "rod_length_m = 1.0\n" * (head and name.endswith("head"))
    return description.parse(f'kind = "text"\n{rods}[channels]\n{"".join(lines)}')


class Lines:
    def __init__(self, name):
        self.left = [
            {key: float(row[COLUMNS.get(key, key)]) for key in UNITS if COLUMNS.get(key, key) in row}
            for row in reversed(table(name))
        ]

    def read(self):
        return [self.left.pop()]


def sounded(name):
    """The sounding, and the code of each alert."""
    lines, journal, alerts = Lines(name), Journal(Sounding("p1", name[:3], water_table_m=1.0)), []
    driver, progress = SampledDriver(lines, rig(name).profile, journal.sounding, [], lambda _id: []), None
    while progress not in (Progress.FINISHED, Progress.REPLACED):
        journal.add(reading := driver.poll() if lines.left else driver.finish())
        progress, alerts = reading.progress, [*alerts, *(code for code, _text in reading.alerts)]
    assert progress == Progress.FINISHED
    return journal.sounding, alerts


def assert_true(name, sounding, lost=()):
    truth = [row for row in table("truth") if row["trace"] == name and int(row["segment"]) not in lost]
    assert {k for gap in sounding.gaps for k in range(gap.first_segment, gap.last_segment + 1)} == set(lost)
    assert evaluate(sounding).depth_m == pytest.approx(0.5 if "refusal" in name else 2, abs=0.011)
    for row, ours in ((row, energies(sounding.records)) for row in truth):
        if sounding.kind == "sds":
            assert ours[int(row["segment"])] / 1000 == pytest.approx(float(row["e025sl_kj"]), rel=0.02)
        else:
            assert sounding.increments[int(row["segment"]) - 1][1:3] == (float(row["wsw_kn"]), float(row["half_turns"]))


@pytest.mark.parametrize(
    ("name", "lost", "alerts"),
    [
        ("sws-lift-head", [], []),
        ("sds-lift-head", [], ["lifted"]),
        ("sws-pull-head", [], ["pulling"]),
        ("sds-pull-head", [], ["pulling"]),
        ("sds-torque-full-scale", [2], ["torque_sensor"]),
        ("sds-load-full-scale", [2], ["load_sensor"]),
        ("sds-depth-full-scale", [], []),
        ("sds-counter-dies", range(2, 9), ["turns_sensor"]),
        ("sds-counter-backward", range(1, 9), ["turns_sensor"]),
        ("sws-counter-dies", range(3, 9), ["turns_sensor"]),
        ("sws-load-dies", range(3, 9), ["load_sensor"]),
        ("sws-refusal-on-line", [], []),
        ("sws-refusal-past-line", [], []),
        ("sws-drop", [], []),
        ("sws-rebound", [], []),
        ("sds-unloads", [], []),
        ("sds-load-wobble", [], []),
        ("sds-fall", [3, 4, 5], []),
    ],
)
def test_each_segment_is_true_or_unmeasured(name, lost, alerts):
    sounding, rung = sounded(name)
    assert_true(name, sounding, lost)
    assert rung == alerts and any(event.subject == "pulled" for event in sounding.events) == ("pull" in name)


@pytest.mark.parametrize(
    ("name", "wrong", "lost", "says"),
    [
        ("sws-pull-head", {"increments": tuple(Increment(i / 4, 0.05, 0) for i in range(1, 17))}, [], "2.00"),
        (
            "sds-counter-dies",
            {"records": Records.of(Record(k, k, 1, 250, 9, 0, 250) for k in range(1, 9))},
            range(2, 9),
            "The turn counter failed at 0.25-2.00 m",
        ),
    ],
)
def test_reintegrate_mends_what_was_stored_wrongly(sds, db, name, wrong, lost, says):
    samples = [
        Sample(*(float(row[each]) for each in COLUMNS.values()), row.get("state") and int(row["state"]))
        for row in table(name)
    ]
    with Store(db) as store:
        store.save(replace(Sounding("p1", name[:3], water_table_m=1.0, rig_profile=rig(name).text), **wrong), samples)
    assert sds("reintegrate", "p1").status == 0
    assert_true(name, stored(db), lost)
    printed = sds("assess", "p1")
    assert says in printed.out + printed.err and len(stored(db).superseded) == 1


def test_reintegrate_mends_a_lift_in_a_database_that_release_1_1_wrote(sds, db):
    db.parent.mkdir(exist_ok=True)
    db.write_bytes(lzma.decompress((DATA / "lift-by-1.1.db.xz").read_bytes()))
    wrong = stored(db, "p").increments
    assert wrong[-1].depth_m == pytest.approx(2.1) and all(row.half_turns for row in wrong[4:])
    assert sds("reintegrate", "p").status == 0
    assert_true("sws-lift-head", mended := stored(db, "p"))
    assert mended.superseded[0].increments == wrong
