"""Pressing keys and reading the screen."""

import asyncio
import os
import time
import unicodedata
from pathlib import Path

import textual._wait

# After a key, Textual's pilot waits up to a second for the process to rest. A rig's threads never let it.
textual._wait.process_time = time.thread_time


def text_of(app):
    """What the terminal shows. No character on it may be one whose width depends on the console."""
    text = "\n".join(strip.text.rstrip() for strip in app.screen._compositor.render_strips())
    assert not {character for character in text if unicodedata.east_asian_width(character) == "A"}
    return text


async def sees(pilot, *words):
    deadline = time.monotonic() + 30
    while not all(word in text_of(pilot.app) for word in words):
        assert time.monotonic() < deadline, f"{words} not in\n{text_of(pilot.app)}"
        await asyncio.sleep(0.03)
    await pilot.pause()
    return text_of(pilot.app)


async def fill(pilot, *values):
    """Type each value into a form's next field. None keeps what is there."""
    for value in values:
        await pilot.press(*([] if value is None else ["ctrl+shift+a", "backspace", *value]), "enter")


def matches_snapshot(app, name):
    """Set UPDATE_SNAPSHOTS=1 to write them afresh, and read the difference before committing it."""
    path, text = Path(__file__).parent / "snapshots" / f"{name}.txt", text_of(app) + "\n"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(text, "utf-8")
    assert text == path.read_text("utf-8")
    return True
