import re

from pypdf import PdfReader

from tests.support import ROOT

LOT = "marsh-refusal-7m"


def pages(path):
    return [re.sub(r"\s+", "", page.extract_text()) for page in PdfReader(path).pages]


def test_a_draft_until_it_is_decided_and_then_kept_as_issued(sds, tmp_path):
    def report(name, *options):
        return sds("report", LOT, "-o", tmp_path / name, "--no-bands", "--no-appendix", "--lang", "ja", *options)

    sds("import", ROOT / "tests/screening/ordinary" / LOT)
    sds("site", LOT, "--apparatus", "全自動式", "--screw-point", "最大径 33.0 mm")
    assert report("a.pdf", "--issue").refused("sds decide") and not (tmp_path / "a.pdf").exists()
    report("draft.pdf")
    assert all("草案" in page for page in pages(tmp_path / "draft.pdf"))

    sds("decide", LOT, "--kind", "raft", "--by", "<i>山田", "--reason", "施主の意向 & 置換")
    assert report("a.pdf", "--issue").status == 0
    first, *_others = text = pages(tmp_path / "a.pdf")
    order = [
        "地盤補強は行いません",
        "べた基礎",
        "kPa",
        "自沈する軟弱層",
        "液状化被害",
        "確認できたのは",
        "<i>山田",
        "施主の意向&置換",
        "満たしていません",
    ]
    assert sorted(order, key=first.index) == order and len(text) <= 10 and "確認申請用" in text[-1]
    assert not re.search("草案|最悪|際どい|測ってください|SHA|記録なし", "".join(text))
    assert sum(all(each in page for each in ("JISA1221", "全自動式", "33.0mm", "SWS試験結果")) for page in text) == 5

    sds("edit", f"{LOT}/No1", "--water-table", 0.3)
    assert report("b.pdf", "--issue").refused("データが変わりました")
    assert report("b.pdf", "--issued", 1).status == 0
    assert (tmp_path / "b.pdf").read_bytes() == (tmp_path / "a.pdf").read_bytes()
    assert report("c.pdf", "--issued", 2).refused("2") and report("c.xlsx", "--issued", 1).refused(".pdf")
    assert "is issue 1 of" in sds("verify", tmp_path / "b.pdf").out
    assert "not among the issued" in sds("verify", tmp_path / "draft.pdf").out
