import pytest
from rich.cells import cell_len

from daq.assessment.analysis import evaluate
from tests.support import example
from tui.text import documents
from tui.text.align import fit
from tui.themes import NAMES, palette
from tui.widgets import verdict
from tui.widgets.points import PointList


@pytest.mark.parametrize(
    ("text", "width", "kept"),
    [
        ("dT/dW disagrees here", 17, "dT/dW..."),
        ("dT/dW disagrees here", 18, "dT/dW disagrees..."),
        ("dT/dW disagrees    ", 15, "dT/dW disagrees"),
        ("通信が切れました。ケーブルを確認", 24, "通信が切れました。..."),
        ("averyverylongname", 8, "avery..."),
    ],
)
def test_words_go_whole(text, width, kept):
    assert fit(text, width) == kept


@pytest.mark.parametrize("before", range(9, 14))
def test_japanese_is_not_wrapped_within_a_number(before):
    lines = list(documents.lines(["あ" * before + "No.5で10.25mです。"], 26))
    assert len(lines) == 2 and all(any(part in line for line in lines) for part in ("No.5", "10.25m"))


@pytest.mark.parametrize("width", range(26, 44))
def test_a_closing_stop_does_not_push_an_instruction_over_the_edge(width):
    lines = [text for [(text, _style)] in verdict._wrapped("この点は完了です。q で一覧に戻ります。", width, None)]
    assert max(map(cell_len, lines)) <= width and "".join(lines).endswith("戻ります。")


@pytest.mark.parametrize(
    "text", ["Take a sample at 2.25-3.25 m, and press y.", "この測点の深さ 2.25-3.25 mで試料を採ります。"]
)
@pytest.mark.parametrize("width", range(26, 32))
def test_a_number_is_not_parted_from_its_unit(text, width):
    assert any("3.25 m" in line for line in documents.lines([text], width))


@pytest.mark.parametrize("width", [50, 60, 70, 80])
def test_a_narrow_list_of_points_keeps_the_rank_and_the_warning(width):
    points = PointList()
    points.shown = [result := evaluate(example("soft-clay"))], 0, {result: result.judgement.worst.rank}
    title, row, _marks = ("".join(text for text, _ in line) for line in points.draw(width, 5, palette(NAMES[0])))
    assert title.split()[-1] == "Rank" and row.split()[-1] == "!" and cell_len(row.rstrip()) <= width
    assert ("at worst" in title) == (width >= 80)
