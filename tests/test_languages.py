import ast
import string

import pytest

from daq.words import i18n
from tests.support import LOG, ROOT
from tui.cli import sds as group

PACKAGES = ("daq", "firmware_sim", "screening", "tui")


def texts():
    """The literals given to _() and N_(), also inside f-strings."""
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if (
                isinstance(node, ast.Call)
                and getattr(node.func, "id", "") in ("_", "N_")
                and isinstance(node.args[0], ast.Constant)
            ):
                yield node.args[0].value


def fields(text):
    return {part[1:] for part in string.Formatter().parse(text) if part[1]}


def test_every_text_has_its_japanese_with_the_same_fields():
    used = set(texts())
    japanese = i18n.catalogue("ja")
    assert used == japanese.keys()
    assert [text for text in used if fields(text) != fields(japanese[text])] == []


@pytest.mark.parametrize("command", ["", *group.commands])
def test_help_is_translated(sds, command):
    text = sds(*command.split(), "--help", "--lang", "ja").out
    assert "使い方" in text and not {"the", "and", "Options:", "(default:"} & set(text.split())


def test_the_locale_then_the_settings_then_the_option(sds, home, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "ja_JP.UTF-8")
    assert "地下水位" in sds("assess", LOG).out and sds("assess", "nothing").refused("ファイル")
    (home / "settings.toml").write_text('language = "en"')
    assert "Water table" in sds("assess", LOG).out and "地下水位" in sds("assess", LOG, "--lang=ja").out
