"""Commands on the coefficients for N and Fc."""

import os
from pathlib import Path

import click

from daq.assessment import result_json
from daq.assessment.options import Options
from daq.errors import SdsError
from daq.formats.reader import Hints
from daq.words.i18n import N_, _
from tui.cli import params
from tui.cli.batch import tell_passed
from tui.text import printing


@params.command("calibrate", N_("Fit N, Fc and the dT/dW threshold to nearby borings. Each lot is a site."))
@click.argument("names", nargs=-1, metavar="[LOT|DIR|FILE]...")
@params.option("--all", "everything", is_flag=True, help=N_("Every stored lot (default, when none is named)."))
@params.option("--name", metavar="SET", help=N_("Save the set under this name, for --coefficients."))
@params.option("-o", "--output", type=params.FILE, help=N_("Save the set as this TOML file."))
@params.option("--replace", is_flag=True, help=N_("Replace a saved set of the same name."))
@params.option(
    "--max-distance", type=params.number("M", 0, 1000), default=10.0, help=N_("From a boring to its SDS (default: 10).")
)
@params.option(
    "--n-from",
    type=params.choice(["e025sl", "e025"]),
    default="e025sl",
    help=N_("What N is fitted on (default: e025sl)."),
)
@params.option(
    "--fc-from",
    type=params.choice(["et_ew", "dt_dw"]),
    default="et_ew",
    help=N_("What Fc is fitted on (default: et_ew)."),
)
@params.together(params.rod_friction, params.reading, params.database, params.as_json)
def calibrate(
    names: tuple[str, ...],
    everything: bool,
    name: str | None,
    output: Path | None,
    replace: bool,
    max_distance: float,
    n_from: str,
    fc_from: str,
    rod_friction: bool | None,
    hints: Hints,
    db: Path,
    as_json: bool,
) -> None:
    from daq import settings
    from daq.assessment import coefficient_sets
    from daq.transfer import exporting, lookup
    from screening.calibration import fit, pairing

    if everything and names:
        raise SdsError(_("Name lots or folders, or give --all; not both."))
    if output:
        exporting.suffix_of(output, [".toml"])
    targets = [*([output] if output else []), *([coefficient_sets.path_of(name)] if name else [])]
    for taken in (path for path in targets if os.path.lexists(path) and not replace):
        raise SdsError(
            _("{file} is already there, and reports may cite it; choose another name, or give --replace.", file=taken)
        )
    lots = lookup.lots(names, db, hints, photos=False, on_passed=tell_passed) if names else lookup.all_lots(db)
    pairs, remarks = pairing.pairs(lots, settings.options(rod_friction=rod_friction), max_distance)
    found = fit.calibrate(pairs, name or (output.stem if output else "fitted"), n_from, fc_from, remarks)
    for path in targets:
        coefficient_sets.save(found.toml(), path)
    if as_json:
        printing.say_json(found.as_dict() | {"files": list(map(str, targets))})
    else:
        printing.document(found.blocks())
    printing.tell(
        _("Wrote {file}.", file=", ".join(map(str, targets)))
        if targets
        else _("Nothing was saved; give --name SET to keep the set.")
    )


@params.command("compare", N_("Assess a sounding under the four combinations of two N and two Fc estimators."))
@click.argument("name", metavar="FILE|NAME")
@params.option(
    "--against", metavar="SET", default="published", help=N_("The second coefficient set (default: published).")
)
@params.together(params.lot, params.calculation, params.reading, params.database, params.as_json)
def compare(name: str, against: str, lot: str | None, options: Options, hints: Hints, db: Path, as_json: bool) -> None:
    from daq.assessment import coefficient_sets
    from daq.transfer import lookup
    from screening.calibration import comparison

    found = comparison.compare(lookup.one(name, db, hints, lot), coefficient_sets.load(against), options)
    if as_json:
        printing.say_json(
            [{"n_set": n.name, "fc_set": fc.name, **result_json.as_dict(result)} for n, fc, result in found]
        )
    else:
        printing.document(comparison.blocks(found))
