import pytest

from tui.text.align import fit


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
