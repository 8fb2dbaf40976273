"""Results as text on standard output, and warnings on standard error."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from daq.assessment import result_json, tabulation
from daq.assessment.analysis import Result
from daq.assessment.notices import notices
from daq.words import verdict_words
from daq.words.i18n import N_, _
from daq.words.quantities import _for_terminal
from estimators.arrays import T
from tui.text import align

if TYPE_CHECKING:
    from daq.rig.probe import Report
    from screening.document import Block

_BRIEF = ("range", "soil", "e025sl", "wsw", "nsw", "n", "qa", "fc", "na", "csr", "crr", "fl", "fl_worst", "notes")
_FULL = tuple(name for name in tabulation.TITLES if name != "bottom")
_MOTIONS = {
    "right": N_("right way"),
    "backward": N_("backward"),
    "dead": N_("dead"),
    "off_pace": N_("off pace"),
    "absent": N_("reads nothing"),
    "unchecked": N_("not checked"),
}


def say(*lines: str) -> None:
    """Print results."""
    click.echo("\n".join(map(_for_terminal, lines)))


def tell(text: object) -> None:
    """Print one line of progress, a warning or an error."""
    click.echo(_for_terminal(str(text)), file=sys.stderr)  # looked up now, since a progress bar replaces it


def say_json(value: object) -> None:
    """Print plain values as JSON. An iterator makes an array, of which only the text is kept."""
    if isinstance(value, Iterator):
        click.echo(f"[{', '.join(map(result_json.dumps, value))}]")
    else:
        click.echo(result_json.dumps(value))


def slice_lines(result: Result, wanted: Sequence[str], gap: str = "  ") -> list[str]:
    """A title line and one line for each slice."""
    columns = tabulation.columns(result, wanted)
    rows = [[_(tabulation.TITLES[name]) for name in columns], *zip(*columns.values(), strict=True)]
    return align.table(rows, [i for i, name in enumerate(columns) if name in tabulation.TEXT_COLUMNS], gap)


def document(blocks: Iterable["Block"]) -> None:
    """Print text and tables, wrapped to the terminal."""
    from tui.text import documents

    say(*documents.lines(blocks, min(shutil.get_terminal_size((100, 24)).columns, 120)))


def results(found: Sequence[Result], as_json: bool, full: bool = False) -> None:
    """Print results as JSON or as tables, and their warnings."""
    if as_json:
        say_json([result_json.as_dict(result) for result in found])
    for position, result in enumerate(found):
        if not as_json:
            say(
                *[""] * (position > 0),
                tabulation.title(result),
                tabulation.conditions(result),
                "",
                *slice_lines(result, _FULL if full else _BRIEF),
                "",
                *align.table(tabulation.totals(result), (0, 1)),
                "",
                verdict_words.sentence(result.verdict),
                *filter(None, [verdict_words.closeness(result.verdict), verdict_words.steps(result.to_settle)]),
            )
        for notice in notices(result):
            tell(_("Warning: {name}: {text}", name=result.sounding.label, text=notice.text))


@contextmanager
def spinner() -> Iterator[Callable[[str], None]]:
    """Show what is being tried, on a terminal only."""
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True, quiet=not sys.stderr.isatty()).status("", spinner="line") as status:
        yield lambda text: status.update(Text(_for_terminal(text)))


def probe_lines(port: str, report: "Report") -> list[str]:
    """The verdict and the findings come first, to be seen on a small screen; then the figures and the channels."""
    from daq.rig.probe import settings_text

    rows = [
        (
            v.channel,
            " ".join(f"{word:04X}" for word in v.registers),
            f"{v.raw:.8g}",
            f"{v.scaled:.6g}",
            v.unit,
            "" if v.noise is None else f"{v.noise:.3g}",
            "" if v.refresh_hz is None else f"{v.refresh_hz:.1f}",
            _(_MOTIONS[v.motion]) if v.motion else _("changing") * v.changing,
        )
        for v in report.values
    ]
    settings = settings_text(port, report.profile)
    titles = (_("Channel"), _("Registers"), _("Raw"), _("Scaled"), "", _("Noise"), "Hz", "")
    return [
        port if settings == port else f"{port}: {settings}",
        "",
        _probe_verdict(report),
        *([f"! {text}" for text in report.findings] or [_("Nothing looks wrong.")]),
        *_probe_limits(report),
        *(["", *_probe_figures(report), "", *align.table([titles, *rows], (0, 1, 4, 7))] if rows else []),
    ]


def _probe_verdict(report: "Report") -> str:
    if not report.fit:
        return _("The rig is NOT fit to sound with.")
    if report.unchecked:
        return _("The link works, but the rig is not fully checked.")
    if any(value.motion == "absent" for value in report.values):
        return _("The rig is fit for an SWS. It showed no torque: for an SDS, check that sensor and its cable.")
    return _("The rig is fit to sound with.")


def _probe_limits(report: "Report") -> Iterator[str]:
    if not report.unchecked:
        return
    if not report.moved:
        yield _("The rig did not move, so direction and sign were not checked.")
    else:
        yield _("Direction and sign were not checked for: {channels}.", channels=", ".join(report.unchecked))
        for value in report.values:
            if value.motion == "unchecked" and value.channel in ("depth", "turns") and not value.changing:
                yield _("{name} never changed. If it should have, check the sensor and its cable.", name=value.channel)
    yield _("Check again while the rod turns and sinks under load. sds probe --wait 60 waits for that.")


def _probe_figures(report: "Report") -> Iterator[str]:
    yield _("Sample rate: {rate:.1f} a second.", rate=report.sample_rate_hz)
    if report.depth_at_rest_m is None:
        yield _("Depth at rest: not measured, since the rod is moving.")
    else:
        yield _("Depth at rest: {depth:.3f} m.", depth=round(report.depth_at_rest_m, 3) + 0.0)


def progress(items: Iterable[T], total: int) -> Iterable[T]:
    """``items``, with a progress bar on a terminal."""
    if not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        yield from bar.track(items, total)
