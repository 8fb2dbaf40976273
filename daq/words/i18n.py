"""The user's language. English text is the key into ``locale/ja.po``."""

import locale
import os
from functools import cache
from importlib import resources

LANGUAGES = ("en", "ja")
_language = "en"


def set_language(code: str) -> None:
    """Choose the language of all text made from now on."""
    global _language
    if code not in LANGUAGES:
        raise ValueError(f"language must be one of {LANGUAGES}")
    _language = code


def language() -> str:
    """The language in use."""
    return _language


def system_language() -> str:
    """Japanese if the locale is Japanese, else English."""
    names = [os.environ.get(variable) for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    # Windows sets none of these, and calls the locale "Japanese_Japan".
    name = next((name for name in names if name), None) or locale.setlocale(locale.LC_CTYPE)
    return "ja" if name.lower().startswith("ja") else "en"


@cache
def catalogue(code: str) -> dict[str, str]:
    """English text → translation."""
    import polib

    text = (resources.files("daq.words") / "locale" / f"{code}.po").read_text("utf-8")
    return {entry.msgid: entry.msgstr for entry in polib.pofile(text) if entry.msgstr}


def _(text: str, /, **values: object) -> str:
    """Translate ``text`` and fill in its ``{fields}``. The values are never themselves read as templates."""
    if _language != "en":
        text = catalogue(_language).get(text, text)
    return text.format(**values) if values else text


def N_(text: str) -> str:
    """Mark ``text`` for the catalogue, to be translated later with ``_``."""
    return text
