"""Commands for decisions before design: lots, reports and foundations."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from daq import settings
from daq.assessment import tabulation
from daq.assessment.options import Options
from daq.errors import InputError, SdsError
from daq.formats.reader import Hints
from daq.words.i18n import N_, _
from estimators.foundation.piles import FORMULAS
from estimators.verdict.montecarlo import TRIALS
from tui.cli import params
from tui.cli.batch import Batch, collecting_seldom, tell_passed
from tui.text import align, printing

if TYPE_CHECKING:
    from daq.transfer._finding import Passed
    from daq.transfer.lookup import Lot
    from screening.site.house import House


def _trial_count(text: str) -> int:
    """0 for none. A handful of trials would pass for certainty."""
    return 0 if text == "0" else params.number("N", 100, 20_000, whole=True).convert(text, None, None)


_DETAILED_LOTS = 5
_house = params.option(
    "--house",
    "house_file",
    type=params.FILE,
    help=N_("The house, as a TOML file (default: the lot's house.toml, or 6 x 10 m and 20 kPa, assumed)."),
)
_trials = params.gathered(
    "trials",
    lambda count, no_bands: 0 if no_bands else count,
    count=params.option(
        "--trials",
        "count",
        type=params.Parsed("N", _trial_count),
        help=N_("Trials for the band (default: 2000; 0 with --all)."),
    ),
    no_bands=params.option("--no-bands", "--no-band", "no_bands", is_flag=True, help=N_("The same as --trials 0.")),
)
_seed = params.option("--seed", type=params.SEED, default=0, help=N_("Seed for the trials (default: 0)."))


def _load_house(path: Path | None) -> "House":
    from screening.site import house

    return house.load(path) if path else house.ASSUMED


def _housed(found: Iterable["Lot"], house: "House", batch: Batch) -> Iterator["Lot"]:
    """A lot whose own house file is wrong fails alone."""
    from screening.site.house import _of_lot

    for lot in found:
        try:
            if lot.house_file or lot.site.house:
                _of_lot(lot, house)
        except SdsError as error:
            batch.fail(error)
        else:
            yield lot


@params.command("screen", N_("Give each lot one verdict: will it liquefy, how sure is that, and what to do."))
@click.argument("names", nargs=-1, metavar="LOT|DIR|FILE...")
@params.option("--all", "everything", is_flag=True, help=N_("Every stored lot."))
@params.option("-o", "--output", type=params.FILE, help=N_("File to write: .csv, .tsv, .xlsx, .json or .geojson."))
@params.option("--full", is_flag=True, help=N_("Print all that lies behind each answer, even for more than five lots."))
@params.together(
    _house, _trials, _seed, params.lot, params.calculation, params.reading, params.database, params.as_json
)
def screen(
    names: tuple[str, ...],
    everything: bool,
    output: Path | None,
    full: bool,
    house_file: Path | None,
    trials: int | None,
    seed: int,
    lot: str | None,
    options: Options,
    hints: Hints,
    db: Path,
    as_json: bool,
) -> int:
    from daq.transfer import exporting, lookup
    from screening import lots
    from screening.words import _brief, verdict_data, verdict_text

    names = names or ((lot,) if lot else ())
    if everything == bool(names):
        raise SdsError(_("Name lots or folders, or give --all; not both."))
    if output:
        exporting.suffix_of(output, verdict_data.SUFFIXES)
        params.refuse_overwriting(output, names)
    click.get_current_context().with_resource(collecting_seldom())
    batch, passed = Batch(0), list["Passed"]()
    found = (
        lookup.all_lots(db)
        if everything
        else lookup.lots(
            names, db, hints, None if names == (lot,) else lot, batch.fail, photos=False, on_passed=passed.extend
        )
    )
    count = trials if trials is not None else 0 if everything else TRIALS
    house = _load_house(house_file)
    verdicts: Iterable[lots.Verdict] = lots.screen(_housed(found, house, batch), options, house, count, seed)
    first = list(islice(verdicts, _DETAILED_LOTS + 1))
    is_detailed = as_json or (not output and (full or len(first) <= _DETAILED_LOTS))
    in_verdicts = {file for each in found for file in each.passed} if passed and is_detailed else ()
    tell_passed(each for each in passed if str(each.path) not in in_verdicts)
    if not first:
        if batch.failed:
            return 2
        raise SdsError(_("There are no soundings in {file}.", file=db))
    verdicts = chain(first, verdicts)
    if output:
        verdict_data.write(verdicts := list(verdicts) if as_json else verdicts, output)
        printing.tell(_("Wrote {file}.", file=output))
    if as_json:
        printing.say_json(map(verdict_data.as_dict, verdicts))
    elif output:
        pass
    elif is_detailed:
        printing.document(
            block
            for verdict in verdicts
            for block in (verdict_text.blocks if full else _brief.with_presumptions)(verdict)
        )
    else:
        printing.say(
            *align.table([verdict_text.overview_titles(), *map(verdict_text.overview, verdicts)], (0, 1, 2, 7, 8, 9))
        )
    return int(batch.failed > 0)


@params.command("report", N_("Write a lot's report, as a PDF or a workbook."))
@click.argument("names", nargs=-1, required=True, metavar="LOT|NAME|FILE|DIR...")
@params.option("-o", "--output", type=params.FILE, required=True, help=N_("File to write: .pdf or .xlsx."))
@params.option("--company", type=params.NAME, help=N_("The survey firm, for the first page."))
@params.option("--client", type=params.NAME, help=N_("Who the report is for."))
@params.option("--no-appendix", is_flag=True, help=N_("Leave out the calculations."))
@params.option("--issue", is_flag=True, help=N_("Store this report with the lot, which needs a current decision."))
@params.option(
    "--issued",
    type=params.number("N", 1, 9999, whole=True),
    help=N_("Write the lot's Nth issued report again, unchanged."),
)
@params.together(_house, _trials, _seed, params.lot, params.calculation, params.reading, params.database)
def report(
    names: tuple[str, ...],
    output: Path,
    company: str | None,
    client: str | None,
    no_appendix: bool,
    issue: bool,
    issued: int | None,
    house_file: Path | None,
    trials: int | None,
    seed: int,
    lot: str | None,
    options: Options,
    hints: Hints,
    db: Path,
) -> None:
    from daq.store import Store
    from daq.transfer import exporting, lookup
    from screening import _deciding, lots
    from screening import report as reports
    from screening.report import _issuing

    exporting.suffix_of(output, reports.SUFFIXES)
    params.refuse_overwriting(output, names)
    if issued:
        with Store(db, read_only=True) as store:
            _issuing.write_again(store, lot or names[0], issued, output)
        return printing.tell(_("Wrote {file}.", file=output))
    found = lookup.lots(names, db, hints, lot, on_passed=tell_passed)
    if len(found) > 1:
        raise SdsError(
            _(
                "A report is of one lot, and these are of several ({names}); name one, or join files with --lot.",
                names=", ".join(each.name for each in found[:5]),
            )
        )
    (verdict,) = lots.screen(found, options, _load_house(house_file), TRIALS if trials is None else trials, seed)
    if issue:
        _issuing.decision(verdict)
    with printing.spinner() as show:
        show(_("Writing the report..."))
        company = company or settings.load().get("company", "")
        warnings = reports.write(verdict, output, company, client or "", not no_appendix)
    for warning in warnings:
        printing.tell(_("Warning: {name}: {text}", name=verdict.lot.name, text=warning))
    printing.tell(_("Wrote {file}.", file=output))
    if issue:
        with Store(db) as store:
            printing.tell(
                _("It is stored with the lot as issue {number}.", number=_issuing.keep(store, verdict, output))
            )
    elif _deciding.standing(verdict).current:
        printing.tell(_("It is not stored. Add --issue for the copy that goes to the client."))
    else:
        printing.tell(_("It is marked as a draft, since the lot has no current decision; see sds decide."))


@params.command("verify", N_("Check that the raw records behind a report are unchanged."))
@click.argument("source", metavar="REPORT|DIGEST")
@click.argument("names", nargs=-1, metavar="[LOT|NAME|FILE|DIR]...")
@params.together(params.lot, params.reading, params.database, params.as_json)
def verify(source: str, names: tuple[str, ...], lot: str | None, hints: Hints, db: Path, as_json: bool) -> int:
    from daq.store import Store
    from daq.transfer import _fingerprints, lookup
    from screening.report import _issuing, _verifying
    from screening.words import _review_text

    issue = None
    files, unread = _fingerprints.of(names), list[SdsError]()

    def failed(error: SdsError) -> None:
        """A file that is now refused may still be the one that the report was made from."""
        if not (files and isinstance(error, InputError)):
            raise error
        unread.append(error)

    found = lookup.lots(names, db, hints, lot, failed, photos=False) if names else lookup.all_lots(db)
    if re.fullmatch("[0-9a-f]{64}", source.lower()):
        findings = [_verifying.of_printed(source.lower(), found, files)]
    else:
        soundings = (each for one in found for each in one.soundings)
        findings = _verifying.of_points(_verifying.points_in(Path(source)), soundings, files)
        with suppress(SdsError), Store(db, read_only=True) as store:
            issue = _issuing.of_file(store, Path(source))
    for error in unread:
        printing.tell(f"sds: {error}")
    if as_json:
        printing.say_json(
            [each._asdict() | {"matches": each.found is not None, "issue": issue and issue[1]} for each in findings]
        )
    else:
        printing.say(*(f"{each.digest[:16]}  {each.text}" for each in findings))
        if issue:
            name, number, act = issue
            printing.say(
                _(
                    "This file is issue {number} of {lot}, of {day}, unchanged.",
                    number=number,
                    lot=name,
                    day=_review_text.day(act),
                )
            )
        elif lookup.is_file(source) and not files:
            printing.say(_("This file itself is not among the issued reports in this database."))
    return int(any(each.found is None for each in findings))


@params.command("foundation", N_("Check bearing, settlement, piles and a piled raft."))
@click.argument("names", nargs=-1, required=True, metavar="FILE|NAME|LOT|DIR...")
@_house
@params.gathered(
    "footing",
    params.only_given,
    depth_m=params.option(
        "--footing-depth",
        "depth_m",
        type=params.number("M", 0, 20),
        help=N_("Depth of the footing's underside (default: 0.25)."),
    ),
)
@params.gathered(
    "pile",
    params.only_given,
    kind=params.option("--pile", "kind", type=params.choice(list(FORMULAS)), help=N_("Kind of pile.")),
    diameter_m=params.option(
        "--pile-diameter", "diameter_m", type=params.number("M", 0.02, 3), help=N_("Its diameter.")
    ),
    tip_m=params.option("--pile-tip", "tip_m", type=params.number("M", 0.1, 100), help=N_("Depth of its tip.")),
)
@params.option(
    "--design-n",
    type=params.choice(["mean", "reduced"]),
    help=N_("A layer's N: the mean (default), or reduced by half a standard deviation."),
)
@params.together(params.lot, params.calculation, params.reading, params.database, params.as_json)
def foundation(
    names: tuple[str, ...],
    house_file: Path | None,
    footing: dict[str, Any],
    pile: dict[str, Any],
    design_n: str | None,
    lot: str | None,
    options: Options,
    hints: Hints,
    db: Path,
    as_json: bool,
) -> int:
    from daq.transfer import lookup
    from screening import lots
    from screening.document import Block, Heading
    from screening.foundation import checks
    from screening.site import house as houses
    from screening.words import foundation_data as data
    from screening.words import foundation_text as text

    given, batch, checked = _load_house(house_file), Batch(0), []
    for each in lookup.lots(names, db, hints, lot, batch.fail, photos=False, on_passed=tell_passed):
        with batch.item():
            own, file = houses._of_lot(each, given), house_file or each.house_file
            if 0 < len(pile) < 3 and not own.piles:
                raise SdsError(_("A pile needs all of --pile, --pile-diameter and --pile-tip."))
            house = houses.changed(own, str(file or "--pile"), footing, pile)
            (verdict,) = lots.screen([each._replace(house_file=None)], options, house, trials=0)
            head_m = None if file or footing or each.site.house else 0.0
            checked.append((each.name, checks._of_lot(verdict._choice, design_n == "reduced", head_m), each.unread))
    if not checked:
        return 2
    if as_json:
        printing.say_json(
            objects := [found for _name, points, failed in checked for found in data.of_lot(points, failed)]
        )
        for found in objects:
            for warning in found["warnings"] + found["foundation_warnings"]:
                printing.tell(_("Warning: {name}: {text}", name=found["name"], text=warning))
    for name, points, failed in checked if not as_json else ():
        for point in points:
            opening: list[Block] = [
                Heading(tabulation.title(point.result)),
                text.disclaimer(),
                text.house_line(point.house),
                tabulation.conditions(point.result),
            ]
            printing.document([*opening, *text.of_point(point)])
        together = [*text.of_lot(points, failed)] if len(points) > 1 else []
        advice = text.recommended(checks.recommendation(points, failed))
        printing.document([Heading(name), *together, *advice, text.disclaimer()])
    return int(batch.failed > 0)
