"""One sounding under the four combinations of two N and two Fc estimators."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from daq.assessment import tabulation
from daq.assessment.analysis import Result, evaluate
from daq.assessment.notices import notices
from daq.assessment.options import Options
from daq.errors import SdsError
from daq.sounding import Sounding
from daq.words.i18n import _
from daq.words.phrases import figure
from estimators.readings.sds import Coefficients
from screening.calibration.fit import laws
from screening.document import Block, Caution, Heading, Table


class Combination(NamedTuple):
    n_set: Coefficients
    fc_set: Coefficients
    result: Result


def compare(sounding: Sounding, other: Coefficients, options: Options | None = None) -> list[Combination]:
    """N and Fc each from the set in use (A) or from ``other`` (B), in the order AA, AB, BA, BB."""
    options = options or Options()
    if sounding.kind != "sds":
        raise SdsError(_("{name} is not an SDS, so it has no estimators to compare.", name=sounding.label))
    if laws(own := options.method(sounding).coefficients) == laws(other):
        raise SdsError(
            _(
                "Name a second set with --against SET. The earlier formulas are not published: "
                "enter yours in a TOML file, or fit them with sds calibrate."
            )
        )
    found = []
    for n_set, fc_set in product((own, other), repeat=2):
        n_part = {name: value for name, value in vars(n_set).items() if name.startswith("n_")}
        name = n_set.name if n_set is fc_set else f"{n_set.name}+{fc_set.name}"
        mixed = replace(fc_set, name=name, synthetic=n_set.synthetic or fc_set.synthetic, **n_part)
        found.append(Combination(n_set, fc_set, evaluate(sounding, replace(options, coefficients=mixed))))
    return found


def blocks(found: list[Combination]) -> Iterator[Block]:
    """The four results side by side."""
    first, last, letters = found[0].result, found[-1].result, ("AA", "AB", "BA", "BB")
    yield Heading(first.sounding.label + f" ({_('SYNTHETIC')})" * first.sounding.synthetic)
    for letter, each in (("A", found[0].n_set), ("B", found[-1].n_set)):
        yield f"{letter} = {each.name}: {laws(each)}"
    columns = {_("Depth m"): tabulation.columns(first, ["range"])["range"]}
    for name, title in (("n", "N"), ("fc", "Fc")):
        columns |= {
            f"{title} {letter}": tabulation.columns(each, [name])[name] for letter, each in (("A", first), ("B", last))
        }
    columns |= {
        f"FL {pair}": tabulation.columns(each.result, ["fl"])["fl"] for pair, each in zip(letters, found, strict=True)
    }
    yield Table([list(columns), *zip(*columns.values(), strict=True)])
    rows = [["N", "Fc", "PL(10m)", _("at worst"), "PL(20m)", "Dcy cm", _("Rank")]]
    for pair, (_n, _fc, result) in zip(letters, found, strict=True):
        totals = (
            result.assessment.pl_10m,
            result.judgement.worst.pl_10m,
            result.assessment.pl_20m,
            result.indices.dcy_cm,
        )
        rows.append([*pair, *(figure(value, 1) for value in totals), tabulation.rank_range(result)])
    yield Table(rows, (0, 1, 6))
    yield from map(Caution, dict.fromkeys(notice.text for each in found for notice in notices(each.result)))
