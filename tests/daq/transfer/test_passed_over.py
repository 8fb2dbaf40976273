"""No file that may hold ground data is passed over without a word."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.daq.formats.test_data_sheet import data_sheet
from tests.daq.formats.test_delivered_borings import delivery, sample, summary
from tests.support import EXAMPLES, photograph


def put(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def skipped(run):
    return {Path(each["file"]).name for each in run.json if each["status"] == "skipped"}


@pytest.fixture
def lot(tmp_path):
    (folder := tmp_path / "lot").mkdir()
    shutil.copy(EXAMPLES / "template-profile.csv", folder / "b1.csv")
    return folder


def test_a_pdf_beside_the_sheets_gets_a_word_and_changes_nothing(sds, lot, tmp_path):
    (before,) = sds("screen", lot, "--no-bands", "--json").json
    put(lot, {"No2.pdf": b"%PDF-1.4", "scans/No3.jpg": b"", "Thumbs.db": b"x", "desktop.ini": b"", ".DS_Store": b""})
    run = sds("import", lot, "--json")
    assert (run.status, skipped(run), run.err.count("\n")) == (0, {"No2.pdf", "No3.jpg"}, 1) and "No2.pdf" in run.err
    run = sds("screen", lot, "--no-bands", "--json")
    (after,) = run.json
    assert (run.status, run.err, after["verdict"], after["rank"]) == (0, "", before["verdict"], before["rank"])
    assert "passed_over" in after["warning_codes"] and "No2.pdf, No3.jpg" in after["warnings"][0]
    assert "No2.pdf" in sds("report", lot, "--no-bands", "--no-appendix", "-o", tmp_path / "r.xlsx").err
    assert "No2.pdf" in str(list(openpyxl.load_workbook(tmp_path / "r.xlsx").active.values))


def test_a_file_above_the_lots_is_named_once(sds, lot):
    put(lot.parent, {"list.docx": b""})
    run = sds("screen", lot.parent, "--no-bands", "--json")
    assert run.err.count("list.docx") == 1 and "passed_over" not in run.json[0]["warning_codes"]


def test_the_house_its_photographs_and_our_reports_get_none(sds, lot):
    photograph(lot / "north.png")
    (lot / "house.toml").write_text((EXAMPLES / "lot/house.toml").read_text("utf-8").partition("[site]")[0], "utf-8")
    with (lot / "house.toml").open("a") as file:
        file.write('\n[site]\nphotos = ["north.png"]\n')
    for name in ("r.pdf", "r.xlsx"):
        assert sds("report", lot, "--no-bands", "--no-appendix", "-o", lot / name).status == 0
    run = sds("import", lot, "--json")
    assert [(each["status"], each["name"] is None) for each in run.json] == [("added", False), ("added", True)]


def test_a_delivery_gives_its_sws_and_names_what_else_may_hold_ground_data(sds, tmp_path):
    delivery(tmp_path / "job/BORING", [summary(sample(砂分=90))])
    quiet = ["INDEX_D.XML", "INDE_D04.DTD", "REPORT/REPORT01.PDF", "REPORT/REPORT.XML", "BORING/BORING.XML"]
    quiet += [
        f"BORING/{name}" for name in ("LOG/BRG0001.PDF", "DRA/DRA0001.P21", "PIC/C0001001.JPG", "DATA/BED0300.DTD")
    ]
    quiet += ["BORING/TEST/GRNDTST.XML", "BORING/TEST/STB0001.PDF", "BORING/TEST/BRG0002/TS001001.PDF"]
    named = {
        "BORING/TEST/BRG0001/TS002001.XML": data_sheet(test="土の粒度試験", code="A1204"),
        "BORING/TEST/BRG0003/TS003001.XML": data_sheet(test="簡易動的コーン貫入試験", code="B1433"),
        "BORING/TEST/BRG0004/TS004001.PDF": b"",
        "BORING/TEST/STB0009.XML": summary(sample(砂分=90)).replace(b"B-1", b"B-9"),
        "BORING/OTHRS/sws.xlsx": b"",
    }
    put(tmp_path / "job", dict.fromkeys(quiet, b"<a/>") | named | {"BORING/TEST/BRG0002/TS001001.XML": data_sheet()})
    run = sds("import", tmp_path / "job", "--json")
    assert [(each["lot"], each["name"]) for each in run.json if each["name"]] == [("調査", "B-1"), ("調査", "S-1")]
    assert (run.status, skipped(run)) == (0, {Path(name).name for name in named}) and "簡易動的コーン" in run.err
    (lot,) = sds("screen", tmp_path / "job", "--no-bands", "--json").json
    assert lot["point_count"] == 2 and "sws.xlsx, TS003001.XML, TS004001.PDF." in lot["warnings"][0]


def test_a_delivered_sws_that_cannot_be_read_may_be_the_worst_point(sds, tmp_path):
    delivery(tmp_path / "job")
    put(tmp_path / "job", {"TEST/BRG0002/TS001001.XML": data_sheet()[:-30]})
    run = sds("screen", tmp_path / "job", "--no-bands", "--json")
    assert run.status == 1 and "unread" in run.json[0]["warning_codes"]


def test_deliveries_of_data_sheets_alone_stay_apart(sds, tmp_path):
    for turns, name in enumerate("ab", 1):
        put(tmp_path / name, {"BORING/TEST/BRG0001/TS001001.XML": data_sheet([(1, turns, 0.25)]), "INDEX_D.XML": b""})
    first = [each["lot"] for name in "ab" for each in sds("import", tmp_path / name, "--json").json]
    again = sds("import", tmp_path / "b", tmp_path / "a", "--json").json
    assert first == ["見本", "見本 (b)"] and [each["status"] for each in again] == ["duplicate"] * 2
