"""Keys from a Japanese input method: shortcuts as if it were off, and text as it was typed."""

import unicodedata

from textual import events
from textual.keys import KEY_NAME_REPLACEMENTS, key_to_character
from textual.widget import Widget

# What the input method gives, and the key that was pressed for it.
_PRESSED = {
    **{chr(code + 0xFEE0): chr(code) for code in range(ord("!"), ord("~") + 1)},
    **dict(zip("あいうえおんアイウエオンｱｲｳｴｵﾝ", "aiueon" * 3, strict=True)),
    **dict(zip("ー、。・「」ｰ､｡･｢｣", "-,./[]" * 2, strict=True)),
    **{"\u3000": " ", "−": "-", "〜": "~", "￥": "\\", "’": "'", "”": '"', "‘": "`"},
}


def as_meant(key: events.Key, focused: Widget | None) -> events.Event:
    """The event to handle in place of ``key``, which is on its way to ``focused``."""
    character = key.character or key_to_character(key.key) or ""
    if focused is not None and focused.check_consume_key("a", "a"):  # it takes text
        # A field ignores keys that Python calls unprintable: the wide space, and the private characters of some names.
        ignored = len(character) == 1 and character != " " and unicodedata.category(character) in ("Zs", "Co")
        return events.Paste(character) if ignored else key
    if (pressed := _PRESSED.get(character)) is None:
        return key
    name = pressed if pressed.isalnum() else unicodedata.name(pressed).lower().replace("-", "_").replace(" ", "_")
    return events.Key(KEY_NAME_REPLACEMENTS.get(name, name), pressed)
