"""What ``sds learn`` found, for the owner to confirm."""

from collections.abc import Iterator

import numpy as np

from daq.rig._learning import inference
from daq.rig._learning.inference import Lesson
from daq.rig._learning.views import Unsure
from daq.rig.link._tapped import SELDOM
from daq.words.i18n import N_, _
from estimators.arrays import Floats
from tui.text import align, documents

HOW = N_("Sound 1.25 m, through a rod change, in ground where the rod turns. End it at the rig's own controls.")
_CHANNELS = {
    "depth": (N_("Depth"), "m"),
    "load": (N_("Load"), "N"),
    "torque": (N_("Torque"), "Nm"),
    "turns": (N_("Half-turns"), ""),
    "load_step": (N_("Load step"), "N"),
    "state": (N_("State"), ""),
    "clock": (N_("Clock"), "s"),
}
_MISSING = {
    "load": N_(
        "No value climbs the test's load steps. Sound where the rod takes several steps, and check the kind of test."
    ),
    "turns": N_("No value counts the turns from the start of the sounding. Sound where the rod has to turn."),
    "depth": N_("No value fits the depth that you gave. Check that figure."),
    "torque": N_(
        "No value fits the torque that you gave. Check that figure, or sound firmer ground. An SWS needs none."
    ),
}
_DOUBTS = {
    "still": N_("Nothing changed for long enough. Start the rig when asked, and watch until it has finished."),
    "turn_unit": N_(
        "The turns' unit cannot be told from their speed. Give the half-turns on the rig's display, in all."
    ),
    "torque_unit": N_(
        "The torque is in no usual unit, and its peak was not seen sharply. Sound firmer ground, and "
        "start only when asked."
    ),
    "unsound": N_(
        "The values that were found do not make a sounding. Sound again, with the rig at rest before and after."
    ),
}
_NOTES = {
    "depth_differs": N_(
        "{text} m was watched, which is not the depth that you gave. The scale is from the 25 cm segments."
    ),
    "odd_torque": N_(
        "The torque is in no usual unit, so it rests on your figure. A motor's current would look the same."
    ),
    "by_speed": N_(
        "The turns' unit is presumed from a speed of {text} rpm. Compare the half-turns with the rig's own."
    ),
    "by_number": N_("Only the load step's number was found, so the test's usual loads are presumed."),
    "no_rod_change": N_("No rod change was seen. If the depth goes back at each, add rod_length_m to the profile."),
    "no_state": N_("No state was found, so the operator ends each sounding with e."),
    "no_pause": N_("The state's code for a rod change was not seen. Check that a sounding goes on past its first rod."),
    "seldom": SELDOM,
}
_DOTS = ((0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08))


def doubt(found: Unsure) -> str:
    if found.code:
        return _(_DOUBTS[found.code])
    name = _(_CHANNELS[found.channel][0])
    if found.rivals:
        return _(
            "{channel}: {places} all fit, and they differ. Learn the capture again with --skip for "
            "each that it is not.",
            channel=name,
            places=", ".join(map(str, found.rivals)),
        )
    return f"{name}: {_(_MISSING[found.channel])} {_('It may also lie outside the registers that were read.')}"


def notes(lesson: Lesson) -> list[str]:
    return [_(_NOTES[code], text=text) for code, text in lesson.notes]


def _trace(values: Floats, columns: int) -> list[str]:
    """Two rows of braille dots."""
    means = np.array([np.median(each) for each in np.array_split(values, 2 * min(columns, len(values) // 2))])
    heights = np.round((means - means.min()) / (np.ptp(means) or 1) * 7).astype(int).reshape(-1, 2).tolist()
    bits = [[sum(_DOTS[x][h % 4] for x, h in enumerate(pair) if h // 4 == row) for pair in heights] for row in (1, 0)]
    return ["".join(chr(0x2800 + each) if each else " " for each in row) for row in bits]


def lines(lesson: Lesson, width: int) -> Iterator[str]:
    """The outcome first, then each channel's trace and the segments."""
    verdict = _("Not sure, so there is no profile.") if lesson.doubt else _("Compare these with the rig's own display.")
    yield from documents._wrapped(verdict, width)
    for text in [doubt(lesson.doubt)] if lesson.doubt else notes(lesson):
        yield from documents._wrapped(text, width, "! ")
    for name, (label, unit) in _CHANNELS.items():
        if fit := lesson.fits.get(name):  # type: ignore[call-overload]
            low, high = np.percentile(fit.values, [0.5, 100]).round(2) + 0.0
            beside = f"{_(label)} {fit.view.place}", f"{low:.4g} .. {high:.4g} {unit}"
            yield from (
                "",
                *(align.pad(text, 26) + row for text, row in zip(beside, _trace(fit.values, width - 28), strict=True)),
            )
    if lesson.rig:
        titles = ("E0.25SL kJ", _("Load steps")) if lesson.sounding.kind == "sds" else ("Wsw kN", _("Half-turns"))
        rows = [
            (f"{bottom_m:.2f}", *((f"{value:.2f}", f"{count:.0f}") if value == value else (_("not measured"), "")))
            for bottom_m, value, count in inference.figures(lesson.sounding)
        ]
        yield from ("", *align.table([(_("Depth m"), *titles), *rows], ()))


def progress(doing: str, changing: int, seconds: float) -> str:
    text = _(
        "Start the rig if you have not. {seconds:.0f} s watched; {count} values change.",
        seconds=seconds,
        count=changing,
    )
    return f"{doing} {text}".strip() if seconds else doing
