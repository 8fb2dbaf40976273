"""``sds verify`` tells a file that has changed from one that is now read otherwise."""

import hashlib
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from daq.formats.reader import read
from tests.daq.transfer.test_importing_again import SHEET, release_stored, sws

QUICK = ("--no-bands", "--no-appendix")
MISREAD = sws([(0.25, 1, 4), (0.5, 1, 9), (0.75, 1, 13)])


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "p1.csv").write_text(SHEET)
    return path


def states(run):
    return run.status, [each["state"] for each in run.json]


@pytest.mark.parametrize("name", ["r.pdf", "r.xlsx"])
def test_a_new_report_goes_by_the_files_own_digest(sds, sheet, tmp_path, name):
    (mapping := tmp_path / "m.toml").write_text(
        'table = "sws"\n[columns]\ndepth = "depth_m"\nload = "wsw_kn"\nhalf_turns = "total"\n'
    )
    sds("report", sheet, "--mapping", mapping, "-o", report := tmp_path / name, *QUICK)
    with zipfile.ZipFile(tmp_path / "job.zip", "w") as archive:
        archive.write(sheet, "renamed.csv")
    assert states(sds("verify", report, tmp_path / "job.zip", "--json")) == (0, ["unchanged"])
    assert states(sds("verify", report, sheet, "--encoding", "utf-32", "--json")) == (0, ["unchanged"])
    assert sds("verify", hashlib.sha256(sheet.read_bytes()).hexdigest(), sheet).status == 0
    sheet.write_text(SHEET.replace("-0.35", "0.35"))
    run = sds("verify", report, sheet, "--mapping", mapping)
    assert run.status == 1 and "CHANGED" in run.out and "p1.csv" in run.out
    sheet.write_text(SHEET.replace(",13", ",14"))
    assert states(sds("verify", report, sheet, "--mapping", mapping, "--json")) == (1, ["file_changed"])


def test_a_report_from_the_store_prints_the_files_digest_and_takes_an_export(sds, sheet, tmp_path):
    sds("import", sheet)
    sds("report", "p1", "-o", report := tmp_path / "r.xlsx", *QUICK)
    printed = str(list(openpyxl.load_workbook(report)["Methods"].values))
    assert hashlib.sha256(sheet.read_bytes()).hexdigest() in printed
    sds("export", "p1", "-o", tmp_path / "copy.csv")
    assert [sds("verify", report, *names).status for names in ((), (sheet,), (tmp_path / "copy.csv",))] == [0, 0, 0]


def test_an_older_report_never_says_that_a_file_changed_and_still_has_its_database(sds, db, sheet, tmp_path):
    (report := tmp_path / "old.pdf").write_text(f"%PDF-1.4 /Keywords (sds-daq-records:{MISREAD.digest()})")
    run = sds("verify", report, sheet)
    assert run.status == 1 and "only against its database" in run.out and "changed" not in run.out.lower()
    release_stored(db, MISREAD)
    assert "1 updated" in sds("import", sheet).out
    run = sds("verify", report)
    assert run.status == 0 and "as its file was read before" in run.out
    assert sds("verify", hashlib.sha256(MISREAD.digest().encode()).hexdigest()).status == 0


def test_an_older_report_still_matches_a_file_that_is_read_as_it_was(sds, sheet, tmp_path):
    digest = replace(read(sheet), sources=()).digest()
    (report := tmp_path / "old.pdf").write_text(f"%PDF-1.4 /Keywords (sds-daq-records:{digest})")
    assert states(sds("verify", report, sheet, "--json")) == (0, ["unchanged"])
