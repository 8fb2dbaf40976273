"""The command that lists what a lot's survey still lacks."""

from pathlib import Path

import click

from daq.assessment.options import Options
from daq.formats.reader import Hints
from daq.words.i18n import N_
from tui.cli import params
from tui.cli.batch import Batch, tell_passed
from tui.text import printing


@params.command("check", N_("List what a lot's survey still lacks, before the rig leaves."))
@click.argument("names", nargs=-1, required=True, metavar="LOT|DIR...")
@params.together(params.calculation, params.reading, params.database, params.as_json)
def check(names: tuple[str, ...], options: Options, hints: Hints, db: Path, as_json: bool) -> int:
    from daq.transfer import lookup
    from screening import _deciding, lots
    from screening.words import _choice_text, _visit_text

    batch = Batch(0)
    found = lookup.lots(names, db, hints, None, batch.fail, photos=False, on_passed=tell_passed)
    checked = [(each, _visit_text.checklist(each, each.lot.site)) for each in lots.screen(found, options, trials=0)]
    if as_json and checked:
        printing.say_json(
            {
                "lot": verdict.lot.name,
                "done": all(each.done for each in items),
                "verdict": verdict.name,
                "foundation": verdict._choice.kind,
                "items": [{"code": each.code, "done": each.done, "text": each.text} for each in items],
            }
            for verdict, items in checked
        )
    for verdict, items in () if as_json else checked:
        lines = (f"[{'x' if each.done else ' '}] {each.text}" for each in items)
        printing.say(
            f"{verdict.lot.name}: {_choice_text.conclusion(_deciding.standing(verdict).final._choice)}", *lines, ""
        )
    return int(batch.failed > 0) if checked else 2
