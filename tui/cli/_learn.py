"""The command that writes a rig profile for an unknown controller."""

import os
import re
import shutil
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from daq.errors import SdsError
from daq.words import quantities
from daq.words.i18n import N_, _
from tui.cli import params
from tui.text import printing

if TYPE_CHECKING:
    from collections.abc import Callable

    from daq.rig._learning.capture import Answers, Capture, Place
    from daq.rig._learning.inference import Lesson

_LONGEST_S, _LOOK_EVERY_S, _FINISHED_S = 900.0, 10.0, 12.0
_DEPTH, _TORQUE = params.number("M", 0.25, 30), params.number("NM", 0.1, 1000)
_HALF_TURNS = params.number("N", 1, 100_000)


def _range(text: str) -> range:
    found = re.fullmatch("([0-9]{1,5}):([0-9]{1,5})", quantities.plain(text))
    if not found or not int(found[1]) <= int(found[2]) < 65536:
        raise ValueError(_("give the first and the last address, from 0 to 65535, like 100:299"))
    return range(int(found[1]), int(found[2]) + 1)


def _place(text: str) -> str:
    if not re.fullmatch("(input|holding|column):[0-9]{1,5}", text):
        raise ValueError(_("give it as sds learn prints it, like input:12"))
    return text


@params.command("learn", N_("Watch an unknown controller sound a metre, and write its rig profile. It only reads."))
@click.argument("source", metavar="PORT|CAPTURE")
@params.option(
    "-o", "--output", type=params.FILE, required=True, help=N_("The profile to write. The capture is kept beside it.")
)
@params.gathered(
    "given",
    params.only_given,
    test=params.option("--test", type=params.choice(("sds", "sws")), help=N_("The kind of test (default: sds).")),
    depth_m=params.option("--depth", "depth_m", type=_DEPTH, help=N_("The depth reached.")),
    peak_torque_nm=params.option(
        "--peak-torque", "peak_torque_nm", type=_TORQUE, help=N_("The highest torque on the rig's own display.")
    ),
    half_turns=params.option(
        "--half-turns",
        "half_turns",
        type=_HALF_TURNS,
        help=N_("An SWS's half-turns in all, if their unit is in doubt."),
    ),
)
@params.option(
    "--seconds", type=params.number("S", 1, 3600), help=N_("The longest to watch, once the registers are found.")
)
@params.option(
    "--range",
    "addresses",
    type=params.Parsed("FIRST:LAST", _range),
    help=N_("The registers to look at (default: 0:999, and a few usual places)."),
)
@params.option(
    "--skip", multiple=True, type=params.Parsed("PLACE", _place), help=N_("A value to pass over. May be repeated.")
)
@params.together(params.headless, params.as_json)
def learn(
    source: str,
    output: Path,
    given: dict[str, Any],
    seconds: float | None,
    addresses: range | None,
    skip: tuple[str, ...],
    headless: bool,
    as_json: bool,
) -> int:
    from daq.rig._learning import capture, inference, saving

    def wanted(place: "Place") -> bool:
        return str(place) not in skip and (not addresses or place.table == "column" or place.address in addresses)

    headless, kept = headless or not params.has_terminal(), Path(source)
    saving.check_free(output)
    if offline := os.path.isfile(source) or source.endswith(capture.SUFFIX):  # noqa: PTH113 (pathlib raises for long names)
        seen = capture.read(kept)
    else:
        unattended = (
            partial(inference.learn, answers=_answered(capture.Answers(**given), False), wanted=wanted)
            if headless
            else None
        )
        seen = _watched(source, addresses, seconds, unattended, kept := saving.capture_beside(output), given)
    seen.answers = _answered(seen.answers.model_copy(update=given), not headless)
    if not offline:
        seen.write(kept)
    lesson = inference.learn(seen, seen.answers, wanted)
    if lesson.doubt and lesson.doubt.code == "turn_unit" and not headless and not seen.answers.half_turns:
        count = click.prompt(_("Half-turns in all"), type=_HALF_TURNS, err=True)
        lesson = inference.learn(seen, seen.answers.model_copy(update={"half_turns": count}), wanted)
    return _concluded(lesson, output, kept, headless, as_json)


def _answered(answers: "Answers", may_ask: bool) -> "Answers":
    needed = {"depth_m": ("--depth", _("Depth reached, m"), _DEPTH)}
    if answers.test == "sds":
        needed["peak_torque_nm"] = "--peak-torque", _("Highest torque, Nm"), _TORQUE
    for name, (option, label, kind) in needed.items():
        if not getattr(answers, name):
            if not may_ask:
                raise SdsError(_("{name} is required.", name=option))
            answers = answers.model_copy(update={name: click.prompt(label, type=kind, err=True)})
    return answers


def _watched(
    port: str,
    addresses: range | None,
    seconds: float | None,
    unattended: "Callable[[Capture], Lesson] | None",
    kept: Path,
    given: dict[str, Any],
) -> "Capture":
    """Until Enter or Ctrl-C, ``seconds``, or, ``unattended``, until it is sure and the rig has finished."""
    from daq.rig._learning.watching import Watch
    from tui.text import _lesson

    printing.tell(_("Wait until you are asked to start the rig.") + " " + _(_lesson.HOW))
    watch, told, looked_at = Watch(port, addresses), False, time.monotonic()
    waiting = threading.Thread(target=sys.stdin.readline, daemon=True)
    with suppress(KeyboardInterrupt), printing.spinner() as show:
        while not (watch.has_ended(0.2) or (waiting.ident and not waiting.is_alive())):
            watched_s = time.monotonic() - watch.ready_at if watch.ready_at else 0.0
            show(_lesson.progress(watch.doing, len(watch.capture.changing), watched_s))
            if watched_s and not told:
                told = True
                printing.tell(
                    _("Start the rig now.") + (" " + _("Press Enter when it has finished.")) * (not unattended)
                )
                if not (unattended or seconds):
                    waiting.start()
            if watched_s > (seconds or _LONGEST_S):
                break
            if unattended and time.monotonic() > looked_at + _LOOK_EVERY_S:
                lesson, looked_at = unattended(watch.capture), time.monotonic()
                if lesson.rig and lesson.rested_s > _FINISHED_S and "depth_differs" not in dict(lesson.notes):
                    break
    seen = watch.stop()
    if not seen.rows:
        raise watch.error or SdsError(_("Stopped."))
    if watch.error:
        printing.tell(watch.error)
    seen.answers = seen.answers.model_copy(update=given)
    seen.write(kept)  # before any question can be broken off
    return seen


def _concluded(lesson: "Lesson", output: Path, kept: Path, headless: bool, as_json: bool) -> int:
    from daq.rig._learning import saving
    from tui.text import _lesson

    shown = _lesson.lines(lesson, min(shutil.get_terminal_size((80, 24)).columns, 100))
    if not as_json:
        printing.say(*shown, "")
    rig = lesson.rig if lesson.rig and (headless or click.confirm(_("Write this profile?"), True, err=True)) else None
    if rig:
        saving.save(rig, output)
        printing.tell(_("Wrote {file}. Sound with: sds acquire --port PORT --profile {file}", file=output))
    elif lesson.doubt:
        printing.tell(f"sds: {_('Not sure, so there is no profile.')} {_lesson.doubt(lesson.doubt)}")
    printing.tell(
        _("The capture is {file}. Give it in place of the port to learn again, or send it for help.", file=kept)
    )
    if as_json:
        doubt = lesson.doubt
        printing.say_json(
            {
                "confident": lesson.rig is not None,
                "profile": str(output) if rig else None,
                "capture": str(kept),
                "channels": {name: str(fit.view.place) for name, fit in lesson.fits.items()},
                "doubt": doubt
                and {
                    "channel": doubt.channel or None,
                    "candidates": list(map(str, doubt.rivals)),
                    "text": _lesson.doubt(doubt),
                },
                "notes": [
                    {"code": code, "text": text}
                    for (code, _value), text in zip(lesson.notes, _lesson.notes(lesson), strict=True)
                ],
            }
        )
    return 0 if rig else 1
