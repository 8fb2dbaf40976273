"""The two looks: one for the office and the shade, and black on white for sunlight."""

from dataclasses import dataclass
from functools import cache

from rich.style import Style
from textual.theme import Theme

_COLOURS = {
    "field": {
        "ground": "#0f141b",
        "panel": "#1a222d",
        "bar": "#263241",
        "text": "#e8edf2",
        "faint": "#9aa8b8",
        "grid": "#3c4a5c",
        "accent": "#5cc8ff",
        "good": "#63d68f",
        "warn": "#ffc857",
        "bad": "#ff7070",
        "water": "#4aa8ff",
        "sand": "#e3bd6d",
        "clay": "#a9b8d4",
        "fines": "#c39bff",
    },
    "sun": {
        "ground": "#ffffff",
        "panel": "#ffffff",
        "bar": "#d7d7d7",
        "text": "#000000",
        "faint": "#262626",
        "grid": "#808080",
        "accent": "#00309c",
        "good": "#005a1e",
        "warn": "#6b3a00",
        "bad": "#a80000",
        "water": "#0030c0",
        "sand": "#5f4300",
        "clay": "#1c2b4a",
        "fines": "#55009c",
    },
}
NAMES = tuple(_COLOURS)


@dataclass(frozen=True)
class Palette:
    """Styles for drawing. Whatever a colour means is also said by a word or a mark."""

    text: Style
    faint: Style
    grid: Style
    accent: Style
    good: Style
    warn: Style
    bad: Style
    water: Style
    sand: Style
    clay: Style
    fines: Style
    ground: Style

    def solid(self, style: Style) -> Style:
        """Ground-coloured letters on a block of ``style``."""
        return _solid(self.ground, style)


@cache
def _solid(letters: Style, block: Style) -> Style:
    return Style(color=letters.color, bgcolor=block.color, bold=True)


@cache
def palette(name: str) -> Palette:
    """The palette of a theme."""
    colours = _COLOURS.get(name, _COLOURS["field"])
    return Palette(
        **{role: Style(color=colours[role], bold=name == "sun" or None) for role in Palette.__dataclass_fields__}
    )


def theme(name: str) -> Theme:
    """The Textual theme of that name."""
    colours = _COLOURS[name]
    cursor = {"block-cursor-background": colours["accent"], "block-cursor-foreground": colours["ground"]}
    return Theme(
        name,
        primary=colours["accent"],
        foreground=colours["text"],
        background=colours["ground"],
        surface=colours["panel"],
        panel=colours["bar"],
        error=colours["bad"],
        warning=colours["warn"],
        success=colours["good"],
        dark=name != "sun",
        variables=cursor | {"text-muted": colours["faint"]},
    )
