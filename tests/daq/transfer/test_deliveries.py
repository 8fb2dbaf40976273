"""Whole deliveries, made up."""

import shutil
from dataclasses import replace

import pytest

from benchmarks import deliveries as benchmark
from benchmarks import one_delivery
from daq.assessment.analysis import evaluate
from daq.disk import opening
from daq.formats.reader import read
from daq.store import Store
from daq.transfer import importing, lookup
from estimators.readings.boring import Layer
from tests.daq.formats.test_delivered_borings import CASES, delivery, sample, summary

SAMPLE = CASES / "x13-delivery"


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "office.db") as opened:
        yield opened


def bring(store, *paths, **keywords):
    done = importing.import_files(store, importing.discover(paths), **keywords)
    return [(outcome.status, outcome.lot, outcome.name) for each in done for outcome in each]


@pytest.mark.parametrize("part", ["", "DATA", "DATA/BED0001.XML"])
def test_the_lot_takes_the_surveys_name_and_its_laboratory_results(store, part):
    (lot,) = lookup.lots([str(SAMPLE / part)], store.path)
    assert lot.name == "見本調査" and evaluate(lot.soundings[0]).assessment.pl_20m == pytest.approx(17.5, abs=0.05)
    assert bring(store, SAMPLE / part) == [("added", "見本調査", "B-1")]
    assert bring(store, SAMPLE) == [("duplicate", "見本調査", "B-1")]
    assert store.soundings()[0].lab_fines == lot.soundings[0].lab_fines


def test_only_the_other_files_of_a_delivery_are_passed_over(tmp_path):
    wanted = [delivery(tmp_path / "job/BORING", [summary()]), tmp_path / "lot/P1.csv"]
    others = ["INDEX_D.XML", "readme.txt", "REPORT/REPORT.XML", "BORING/BORING.XML", "BORING/PIC/COREPIC.XML"]
    others += ["BORING/TEST/BRG0001/TS001001.XML", "BORING/OTHRS/table.xlsx", "../lot/P1.csv"]
    for path in (tmp_path / "job" / name for name in others):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("<a/>")
    assert importing.discover([tmp_path]) == wanted


def test_names_in_lower_case(tmp_path):
    for path in SAMPLE.rglob("*.XML"):
        (copy := tmp_path / str(path.relative_to(SAMPLE)).lower()).parent.mkdir()
        shutil.copy(path, copy)
    (path,) = importing.discover([tmp_path])
    assert len(read(path).lab_fines) == 10


@pytest.mark.parametrize(("survey", "lots"), [("調査", ["調査", "調査 (b)"]), ("", ["a", "b"])])
def test_deliveries_with_one_survey_name_stay_apart(store, tmp_path, survey, lots):
    for blows, name in enumerate("ab", 1):
        delivery(tmp_path / "all" / name, survey=survey, tests=(("1.15", blows, 30),))
    assert [lot.name for lot in lookup.lots([str(tmp_path / "all")], store.path)] == lots
    assert bring(store, tmp_path / "all/a") + bring(store, tmp_path / "all/b") == [("added", x, "B-1") for x in lots]
    assert bring(store, tmp_path / "all/b", tmp_path / "all/a") == [("duplicate", x, "B-1") for x in lots[::-1]]


def test_borings_imported_one_by_one_share_their_lot(store, tmp_path):
    first = delivery(tmp_path / "job", names=("B-1", "B-2"))
    assert bring(store, first) + bring(store, first.with_name("BED0002.XML")) == [
        ("added", "調査", "B-1"),
        ("added", "調査", "B-2"),
    ]
    assert bring(store, first, lot_from_folder=True) == [("added", "job", "B-1")]


@pytest.mark.parametrize(("before", "after"), [("", "調査"), ("DATA", "DATA"), ("調査", "調査")])
def test_laboratory_results_are_added_to_a_boring_as_release_1_0_stored_it(store, tmp_path, before, after):
    path = delivery(tmp_path / "job", layers=(("2", "砂"),), tests=(("1.15", 4, 30), ("2.15", 5, 30)))
    layers = (Layer(0, 2, 4, 1.3, "砂"), Layer(2, 2.45, 5, 2.3))
    importing.add(store, replace(read(path), name="B-1" if before else "B-1 (2)", lot=before, layers=layers))
    delivery(tmp_path / "job", [summary(sample(砂分=90, 間隙比=0.8))], names=())
    assert bring(store, tmp_path / "job") == [("updated", after, "B-1")]
    assert bring(store, tmp_path / "job") == [("duplicate", after, "B-1")]
    (stored,) = store.soundings()
    assert (stored.lab_fines[0].fc_pct, stored.lab_tests[0].void_ratio) == (10, 0.8)


def test_the_benchmark_runs(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("SDS_HOME", str(tmp_path))
    benchmark.main(str(SAMPLE))
    out = capsys.readouterr().out
    assert "Borings read: 1 of 1" in out and "Verdict likely: 1 of 1" in out
    assert "Foundation undetermined: 0 of 1" in out


def test_the_files_opened_grow_in_step_with_a_delivery(store, tmp_path, monkeypatch):
    opened, read_bytes = [], opening.read_bytes
    monkeypatch.setattr(opening, "read_bytes", lambda path: opened.append(path) or read_bytes(path))
    one_delivery.write(tmp_path / "job", 20)
    assert (
        len(bring(store, tmp_path / "job")) == len(lookup.lots([str(tmp_path / "job")], store.path)[0].soundings) == 20
    )
    assert max(map(opened.count, opened)) <= 4
