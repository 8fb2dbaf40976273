"""The command with which an engineer decides on a lot."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from daq.assessment.options import Options
from daq.errors import SdsError
from daq.words.i18n import N_, _
from tui.cli import design, params
from tui.text import printing

if TYPE_CHECKING:
    from screening.document import Block
    from screening.lots import Verdict

_KINDS = ("strips", "raft", "shallow_mixing", "columns", "pipes", "piles")


@params.command("decide", N_("Record an engineer's decision on a stored lot. With no --by, show where it stands."))
@click.argument("lot", metavar="LOT")
@params.option("--kind", type=params.choice(_KINDS), help=N_("The foundation (default: the recommended one)."))
@params.option(
    "--tip", "tip_m", type=params.quantity("target_depth_m"), help=N_("Depth of the tips, or of the mixing.")
)
@params.option("--by", type=params.NAME, help=N_("The engineer."))
@params.option("--reason", metavar="TEXT", default="", help=N_("Why. It is needed to overrule, and is printed."))
@params.gathered(
    "review",
    lambda **given: {name: value for name, value in given.items() if value},
    strata=params.option(
        "--stratum",
        "strata",
        metavar="N:SOIL",
        multiple=True,
        help=N_("Correct a stratum's soil; or give TOP:BOTTOM:SOIL."),
    ),
    accept=params.option("--accept", metavar="CODE", multiple=True, help=N_("Accept a presumption.")),
    reject=params.option(
        "--reject", metavar="CODE", multiple=True, help=N_("Reject one, so that the verdict does without it.")
    ),
    discussion=params.option(
        "--discussion", type=params.FILE, help=N_("A text file with your own discussion. An empty one clears it.")
    ),
)
@params.option(
    "--save-discussion", type=params.FILE, help=N_("Write the present discussion to this new file, to edit.")
)
@params.option("--history", is_flag=True, help=N_("Print every entry ever made."))
@params.together(design._house, params.calculation, params.database, params.as_json)
def decide(
    lot: str,
    kind: str | None,
    tip_m: float | None,
    by: str | None,
    reason: str,
    review: dict[str, Any],
    save_discussion: Path | None,
    history: bool,
    house_file: Path | None,
    options: Options,
    db: Path,
    as_json: bool,
) -> None:
    from daq.disk import atomic, toml_files
    from daq.store import Store
    from daq.transfer import _review
    from screening import _deciding
    from screening.words import _discussion, _review_text

    house, chooses = design._load_house(house_file), bool(kind or tip_m)
    if not by and (chooses or reason or review):
        raise SdsError(_("{name} is required.", name="--by"))
    if save_discussion and save_discussion.exists():
        raise SdsError(_("{file} exists, and may hold your corrections; give another name.", file=save_discussion))
    with Store(db, read_only=True) as store:
        verdict = _deciding.of_stored(store, lot, options, house)
    if by and (chooses or review or not (history or save_discussion)):
        with Store(db) as store, store.transaction():
            for text in review.get("strata", ()):
                _deciding.correct_stratum(store, verdict, by, reason, text)
            for accepted, word in ((True, "accept"), (False, "reject")):
                for code in review.get(word, ()):
                    _deciding.judge_presumption(store, verdict, by, reason, code, accepted)
            if chooses or not review:
                _deciding.decide(store, _deciding.of_stored(store, lot, options, house), by, reason, kind, tip_m)
            if file := review.get("discussion"):
                _deciding.discuss(
                    store, _deciding.of_stored(store, lot, options, house), by, toml_files.read_text(file)
                )
            verdict = _deciding.of_stored(store, lot, options, house)
    if save_discussion:
        atomic.write_bytes(save_discussion, f"{_discussion.text(verdict)}\n".encode("utf-8-sig"))
        printing.tell(_("Wrote {file}.", file=save_discussion))
    if as_json:
        acts = [
            {name: value for name, value in (act._asdict() | act.details).items() if name not in ("details", "basis")}
            for act in _review.acts(verdict.lot.site)
        ]
        printing.say_json(
            {
                "lot": lot,
                "decision": _review_text.fields(verdict),
                "discussion": _discussion.text(verdict),
                "history": acts,
            }
        )
    elif history:
        printing.document(_review_text.history(verdict.lot.site))
    elif not save_discussion:
        printing.document(_shown(verdict, not by or bool(review)))
    if _deciding.discussion_is_old(verdict):
        printing.tell(_(_discussion.OLD))


def _shown(verdict: "Verdict", to_review: bool) -> Iterator["Block"]:
    from screening.document import Heading, facts
    from screening.words import _brief, _review_text, _strata_text

    yield from _brief.blocks(verdict)
    if to_review:
        yield Heading(_("Strata"))
        yield from _strata_text.table(verdict._choice.ground)
        if rows := _review_text.presumptions(verdict):
            yield from (Heading(_("What is presumed")), facts(*rows))
