"""A coefficient set fitted on local pairs, beside the published one."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from daq.assessment.result_json import tidy
from daq.errors import SdsError
from daq.words.i18n import _
from estimators.arrays import Bools, Floats, floats
from estimators.readings import fitting, sds
from estimators.readings.fitting import Estimate
from estimators.readings.sds import PUBLISHED, Coefficients
from screening.calibration.pairing import Pair
from screening.document import Block, Caution, Heading, Table

MIN_SITES, MIN_PAIRS, MIN_OF_CLASS = 3, 15, 5
MIN_RANGE = 2.0


class Fit(NamedTuple):
    """One fitted rule. Errors are the rms of ln(predicted/measured), or for the threshold the share put wrongly."""

    pairs: int
    sites: int
    values: dict[str, Estimate]
    left_out_error: float
    published_error: float
    published_ratio: float | None = None
    """The geometric mean of published/measured."""


@dataclass(frozen=True)
class Calibration:
    coefficients: Coefficients
    fits: dict[str, Fit]
    """Those of ``n``, ``fc`` and ``threshold`` that the data could support."""
    warnings: list[str]
    pairs: Sequence[Pair]

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        fits = {
            name: fit._asdict() | {"values": {key: each._asdict() for key, each in fit.values.items()}}
            for name, fit in self.fits.items()
        }
        pairs = [pair._asdict() for pair in self.pairs]
        return tidy(
            {
                **vars(self.coefficients),
                "fits": fits,
                "published": vars(PUBLISHED),
                "warnings": self.warnings,
                "pairs": pairs,
            }
        )

    def toml(self) -> str:
        """The text of the set's file."""
        made: dict[str, Any] = {}
        for name, fit in self.fits.items():
            made |= {
                f"{name}_{key}": getattr(fit, key) for key in ("pairs", "sites", "left_out_error", "published_error")
            }
            made |= {f"{key}_95": each[1:] for key, each in fit.values.items()}

        def lines(values: dict[str, Any]) -> list[str]:
            return [
                f"{key} = {json.dumps(value, ensure_ascii=False)}"
                for key, value in tidy(values).items()
                if value is not None
            ]

        return "\n".join([*lines(vars(self.coefficients)), "", "[fit]", *lines(made), ""])

    def blocks(self) -> Iterator[Block]:
        """The fit in words and tables."""
        fit = self.coefficients
        yield Heading(fit.name + f" ({_('SYNTHETIC')})" * fit.synthetic)
        yield laws(fit)
        rows = [["", _("Fitted"), _("95 % interval"), _("Published")]]
        for key, each in (item for found in self.fits.values() for item in found.values.items()):
            source = f"{key[:-2]}_from"
            comparable = getattr(fit, source, None) == getattr(PUBLISHED, source, None)
            published = f"{getattr(PUBLISHED, key):g}" + f" ({_('provisional')})" * (key == "dt_dw_threshold")
            rows.append(
                [
                    key,
                    f"{each.value:.4g}",
                    _("{least} to {most}", least=f"{each.low:.4g}", most=f"{each.high:.4g}"),
                    published if comparable else "-",
                ]
            )
        yield Table(rows)
        rows = [["", _("Pairs"), _("Sites"), _("Error, site left out"), _("Error, published"), _("Published/measured")]]
        for name, found in self.fits.items():
            errors = [
                format(error, ".0%" if name == "threshold" else ".3f")
                for error in (found.left_out_error, found.published_error)
            ]
            ratio = "-" if found.published_ratio is None else f"{found.published_ratio:.2f}"
            rows.append([_SYMBOLS[name], str(found.pairs), str(found.sites), *errors, ratio])
        yield Table(rows)
        yield _("Errors are the rms of ln(predicted/measured); for dT/dW, the share of soils put in the wrong class.")
        yield from map(Caution, self.warnings)


_SYMBOLS = {
    "n": "N",
    "fc": "Fc",
    "threshold": "dT/dW",
    "e025sl": "E0.25SL",
    "e025": "E0.25",
    "et_ew": "(ET/EW)",
    "dt_dw": "(dT/dW)",
}


def laws(fit: Coefficients) -> str:
    """Such as ``N = 3.01 E0.25SL^0.65; Fc = 86.13 (ET/EW)^-0.6``."""
    return (
        f"N = {fit.n_a:.4g} {_SYMBOLS[fit.n_from]}^{fit.n_b:.3g}; Fc = "
        f"{fit.fc_a:.4g} {_SYMBOLS[fit.fc_from]}^{fit.fc_b:.3g}"
    )


class _Refused(Exception):
    """The data cannot support one of the fits."""


def calibrate(
    pairs: Sequence[Pair], name: str, n_from: str = "e025sl", fc_from: str = "et_ew", remarks: Sequence[str] = ()
) -> Calibration:
    """Fit what the pairs can support, and keep the published rule for the rest.

    Raises :class:`~daq.errors.SdsError` if neither power law can be fitted.
    """
    site = np.unique([pair.site for pair in pairs], return_inverse=True)[1]

    def column(field: str) -> Floats:
        return floats([getattr(pair, field) for pair in pairs])

    def enough(use: Bools) -> tuple[int, int]:
        count, sites = int(use.sum()), len(set(site[use].tolist()))
        if count < MIN_PAIRS or sites < MIN_SITES:
            raise _Refused(
                _("too little data, with {pairs} pairs from {sites} sites where "
                "{least} pairs from {fewest} sites are needed",
                  pairs=count, sites=sites, least=MIN_PAIRS, fewest=MIN_SITES)
            )  # fmt: skip
        return count, sites

    def law(side: str, x: Floats, y: Floats, cap: float, published: Floats, sign: int) -> Fit:
        # The law is held at its cap, so pairs beyond it are left out. A first fit says which those are: choosing
        # them by the measured value would keep the errors of one sign only.
        y, positive = np.minimum(y, cap), (x > 0) & (y > 0)
        enough(use := positive & (y < cap))
        first = fitting.power_law(x[use], y[use], site[use])
        use[positive] = np.log(first.a.value) + first.b.value * np.log(x[positive]) < np.log(cap)
        counts = enough(use)
        if x[use].max() < MIN_RANGE * x[use].min():
            raise ValueError("the readings hardly vary")
        found = fitting.power_law(x[use], y[use], site[use])
        if min(sign * found.b.low, sign * found.b.high) <= 0 or abs(found.b.value) > 5:
            raise ValueError("the exponent's sign is not established")
        miss = np.log(published[use] / y[use])
        values = {f"{side}_a": found.a, f"{side}_b": found.b}
        return Fit(*counts, values, found.left_out_ln, float(np.sqrt(np.mean(miss**2))), float(np.exp(miss.mean())))

    def split() -> Fit:
        x, soil = column("dt_dw"), column("sand")
        counts = enough(use := ~np.isnan(x + soil))
        if min((soil[use] == kind).sum() for kind in (0, 1)) < MIN_OF_CLASS:
            raise _Refused(_("it needs {least} pairs each of sand and of clay", least=MIN_OF_CLASS))
        found = fitting.threshold(x[use], sand := soil[use] == 1, site[use])
        if not max(x[use].min(), 0) <= found.value.value <= x[use].max():
            raise ValueError("the threshold lies outside the readings")
        wrong = float(np.mean((x[use] >= PUBLISHED.dt_dw_threshold) != sand))
        return Fit(*counts, {"dt_dw_threshold": found.value}, found.left_out_wrong, wrong)

    n, fc = column("n"), column("fc_pct")
    attempts = {
        "n": lambda: law("n", column(n_from), n, sds.N_CAP, np.minimum(sds.n_value(column("e025sl")), sds.N_CAP), 1),
        "fc": lambda: law("fc", column(fc_from), fc, 100.0, sds.fines_pct(column("et_ew")), -1),
        "threshold": split,
    }
    fits, refusals = {}, {}
    for side, attempt in attempts.items():
        try:
            fits[side] = attempt()
        except _Refused as error:
            refusals[side] = str(error)
        except ValueError:
            refusals[side] = _("the pairs show no clear trend")
    if not fits.keys() & {"n", "fc"}:
        raise SdsError(
            _(
                "Nothing can be fitted. N: {n}. Fc: {fc}. Give more lots, each with a boring beside an SDS.",
                n=refusals["n"],
                fc=refusals["fc"],
            )
        )

    changes: dict[str, Any] = {key: each.value for fit in fits.values() for key, each in fit.values.items()}
    warnings = [
        _("{rule} is not fitted, and keeps its default: {cause}.", rule=_SYMBOLS[side], cause=cause)
        for side, cause in refusals.items()
    ]
    for side, source in (("n", n_from), ("fc", fc_from)):
        if side in fits:
            changes |= {f"{side}_from": source, f"{side}_sigma_ln": fits[side].left_out_error}
            if fits[side].left_out_error > fits[side].published_error:
                warnings.append(
                    _(
                        "On sites left out, the fitted {rule} does no better than the published one.",
                        rule=_SYMBOLS[side],
                    )
                )
    coefficients = replace(
        PUBLISHED, name=name, fitted=True, synthetic=any(pair.synthetic for pair in pairs), **changes
    )
    return Calibration(coefficients, fits, [*warnings, *remarks], pairs)
