import hashlib
import re
import shutil
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from daq.assessment.analysis import evaluate
from daq.formats.reader import read
from daq.sounding import Sounding
from tests.support import EXAMPLES, LOG, example, save


def pages(path):
    return [re.sub(r"\s+", "", page.extract_text()) for page in PdfReader(path).pages]


@pytest.mark.parametrize(
    ("language", "first", "later"),
    [
        (
            "en",
            ["Liquefactiondamageislikely", "SYNTHETIC", "soil-cementcolumns", "knownto14.00m", "Acme"],
            [
                "Planofthepoints",
                "H1againstDcy",
                "CumulativePL",
                "Urayasu",
                "Notification1113",
                "sensitivityband",
                "Whatispresumed",
            ],
        ),
        (
            "ja",
            ["液状化被害の可能性：高い", "模擬データ", "地盤補強が必要です", "柱状改良", "Acme"],
            ["調査位置図", "ランク判定図", "計算表", "基礎形式の比較", "感度幅"],
        ),
    ],
)
def test_the_pdf(sds, tmp_path, language, first, later):
    run = sds("report", EXAMPLES / "lot", "-o", (path := tmp_path / "r.pdf"), "--lang", language, "--company", "Acme")
    text = pages(path)
    assert run.status == 0 and all(words in text[0] for words in first) and later[0] in text[1]
    assert all(words in "".join(text) for words in [*later, "sds-daq1.", read(EXAMPLES / "lot" / "P1.csv").digest()])
    assert "〓" not in "".join(text)
    slices = sds("foundation", EXAMPLES / "lot", "--json").json[0]["slices"]
    assert all(f"{each['fl']:.2f}" in "".join(text) for each in slices if (each["fl"] or 1) < 0.99)
    for page in PdfReader(path).pages:
        assert [round(side) for side in page.mediabox[2:]] == [595, 842]
        assert all(
            "/FontFile2" in font.get_object()["/FontDescriptor"] for font in page["/Resources"]["/Font"].values()
        )


def test_long_and_hostile_names_a_deep_sounding_and_an_empty_one(sds, db, tmp_path):
    lot = "<b>宅地</b> & " * 16 + "x"
    points = [replace(example("deep", 100), name="=1+1 <font>" + "長" * 180), Sounding("𠮷" + "W" * 199, status="open")]
    save(db, *(replace(each, lot=lot, x_m=0.0, y_m=0.0) for each in points))
    run = sds("report", lot, "-o", tmp_path / "r.pdf", "--trials", 100, "--house", EXAMPLES / "house.toml")
    text = pages(tmp_path / "r.pdf")
    assert run.status == 0 and "lacks 𠮷" in run.err and "<b>宅地</b>&" in text[0] and "Planofthepoints" in text[1]
    assert "24.75-25.00" in "".join(text) and "Settlementmm" in "".join(text)
    assert sds("report", lot, "-o", tmp_path / "r.xlsx", "--no-bands").status == 0
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx") for row in sheet for cell in row]
    assert any(cell.value == points[0].name for cell in cells) and all(cell.data_type != "f" for cell in cells)


def test_the_workbook_holds_numbers(sds, tmp_path):
    assert sds("report", LOG, "-o", tmp_path / "r.xlsx").status == 0
    header, *rows = openpyxl.load_workbook(tmp_path / "r.xlsx")["slices"].values
    assert [row[header.index("n")] for row in rows] == pytest.approx(evaluate(read(LOG)).profile.n.tolist())


@pytest.mark.parametrize("name", ["r.pdf", "r.xlsx"])
def test_the_digest_can_be_checked_later(sds, tmp_path, name):
    (lot := tmp_path / "lot").mkdir()
    log = shutil.copy(LOG, lot / "a.csv")
    sds("report", lot, "-o", report := tmp_path / name, "--no-bands")
    assert sds("verify", report).status == 1
    assert sds("import", lot).status == sds("verify", report).status == sds("verify", report, lot).status == 0
    printed = hashlib.sha256(read(LOG).digest().encode()).hexdigest()
    assert sds("verify", printed, lot).status == 0
    log.write_text(LOG.read_text("utf-8").replace("1,load,250,", "1,load,251,", 1), "utf-8")
    run = sds("verify", report, lot)
    assert run.status == sds("verify", printed, lot).status == 1 and "NOT FOUND" in run.out
    assert sds("verify", LOG).refused("no digest")


def test_mistakes_leave_no_file(sds, tmp_path):
    assert sds("report", LOG, "-o", tmp_path / "r.doc").refused(".pdf")
    assert sds("report", EXAMPLES / "calibration", "-o", tmp_path / "r.pdf").refused("one lot", "site-1")
    assert sds("report", LOG, "-o", tmp_path / "no" / "r.pdf").refused("cannot be written")
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
