import re
from dataclasses import replace

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from daq.formats.reader import read
from daq.sounding import Remark
from daq.transfer import lookup
from daq.transfer.lookup import Lot
from screening import lots, report
from screening.site import house
from screening.words import _choice_text
from tests.support import EXAMPLES, ROOT, boring

PEAT = boring((0, 1, 5, "clay", 90), (1, 4, 1, "peat", None), (4, 14, 50, "gravel", 0), name="P1")


def squeezed(text):
    return re.sub(r"\s+", "", text)


def judged(soundings, **site):
    home = house.House(width_m=6, length_m=9, pressure_kpa=20, site=house.Site(**site))
    return next(lots.screen([Lot("lot", soundings)], house=home, trials=0))


def written(verdict, path):
    warnings = report.write(verdict, path, appendix=False)
    return [squeezed(page.extract_text()) for page in PdfReader(path).pages], warnings


def test_page_one_is_for_the_builder_and_nothing_empty_is_printed(tmp_path):
    verdict = judged([replace(PEAT, water_table_m=None)])
    advice, (text, _warnings) = verdict.recommendation, written(verdict, tmp_path / "r.pdf")
    first = [
        "The ground needs reinforcing.",
        _choice_text.described(verdict._choice.chosen)[1:],
        "organic soil (peat) at P1",
        "this survey has 1",
        "assumed, not measured",
    ]
    assert advice.grid and all(squeezed(words) in text[0] for words in [*first, "Engineer's name", "Seal"])
    assert "Araftalonewillnotdo:atP1thereispeat" in text[0]
    assert not re.search("notrecorded|Planofthepoints|Siteandlandform", "".join(text))


def test_many_long_names_leave_page_one_whole(tmp_path):
    points = [replace(PEAT, name="長" * 150 + str(i), water_table_m=None) for i in range(4)]
    text, _warnings = written(judged(points, address="住" * 300, fill_history="史" * 2000), tmp_path / "r.pdf")
    assert (
        "Seal" in text[0]
        and "cementmaynotset" in text[0]
        and "insurers" not in text[0]
        and "Fillhistory" in "".join(text[1:3])
    )


def test_five_points_make_a_body_of_ten_pages(tmp_path):
    Image.new("RGB", (40, 30)).save(tmp_path / "north.png")
    sws = replace(
        read(EXAMPLES / "lot" / "P4.csv"), remarks=(Remark(0, 10, "<i>gritty</i>, and a long remark on every row"),)
    )
    points = [read(EXAMPLES / "lot" / "P1.csv"), *(replace(sws, name=f"S{i}") for i in range(4))]
    photos = [str(tmp_path / name) for name in ("north.png", "lost.jpg")]
    text, warnings = written(judged(points, retaining_walls="<b>2 m\n& cracked", photos=photos), tmp_path / "r.pdf")
    assert len(text) <= 11 and "<b>2m&cracked" in text[1] and "1.north.png" in "".join(text)
    assert [page.count("<i>gritty</i>") for page in text if "SWSsheet" in page] == [40] * 4
    assert len(warnings) == 1 and photos[1] in warnings[0] and "photographlost.jpgwasnotfound" in "".join(text)


@pytest.mark.parametrize("flags", [[], ["--no-appendix"]])
def test_the_appendix_can_be_left_out_and_repeats_no_table(sds, tmp_path, flags):
    assert sds("report", EXAMPLES / "lot" / "P4.csv", "-o", tmp_path / "r.pdf", "--no-bands", *flags).status == 0
    text = squeezed("".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages))
    assert all(
        (words in text) != bool(flags) for words in ("Calculation:P4", "Layersanddesignconstants", "CumulativePL")
    )
    assert text.count("SWSsheet") == 1 and text.count("PL(10m)atworstPL(20m)") == (not flags)
    assert "thedragfromfill" in text and "limitontilt" not in text


def test_the_workbook_gives_the_same_foundation_and_keeps_the_site_as_text(tmp_path):
    verdict = judged([PEAT, read(EXAMPLES / "lot" / "P4.csv")], address="=1+1")
    report.write(verdict, tmp_path / "r.xlsx", appendix=False)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    for sheet in ("Summary", "Foundation"):
        assert _choice_text.conclusion(verdict._choice) in str(list(book[sheet].values))
    assert (book["The site"]["B1"].value, book["The site"]["B1"].data_type) == ("=1+1", "s")
    assert list(book["SWS"].values)[3][:5] == (1, 8, 0.25, 25, 32) and "slices" not in book
    assert "this survey has 2" in str(list(book["Summary"].values))


@pytest.mark.parametrize(("soil", "warns"), [("", True), ("盛土", True), ("sand", False)])
def test_the_builder_is_told_when_the_verdict_rests_on_an_unknown_soil(soil, warns, tmp_path):
    text, _warnings = written(judged([boring((0, 12, 3, soil, None))]), tmp_path / "r.pdf")
    assert ("Takeasample" in text[0]) == ("Notdetermined" in text[0]) == warns


def ordinary(name, tmp_path):
    (verdict,) = lots.screen(
        lookup.lots([str(ROOT / "tests/screening/ordinary" / name)], tmp_path / "none.db"), trials=0
    )
    report.write(verdict, tmp_path / "r.pdf")
    return [squeezed(page.extract_text()) for page in PdfReader(tmp_path / "r.pdf").pages]


def test_untreated_liquefaction_names_what_is_left_and_doubted_clay_is_not_said_to_liquefy(tmp_path):
    pages = ordinary("reclaimed", tmp_path)
    assert "between1.25and8.00mdown" in pages[0] and "Considergridwallsorcompaction" in pages[0]
    assert "mayliquefyfrom1.25to10.00m" in "".join(pages) and "liquefiesfrom1.25to10.00m" not in "".join(pages)


def test_dry_hill_ground_gets_no_chapter_of_zeros(tmp_path):
    assert "Liquefactioninfigures" not in "".join(ordinary("wall-backfill", tmp_path))


def test_a_point_named_by_a_number_does_not_read_as_a_figure(tmp_path):
    assert "atNo.2thereispeat" in written(judged([replace(PEAT, name="2")]), tmp_path / "r.pdf")[0][0]
