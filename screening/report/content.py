"""What a report says, apart from the verdict and the foundation checks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from importlib import metadata

from daq.assessment import bands, tabulation
from daq.assessment.analysis import Result
from daq.live.alerts import Alert
from daq.words import phrases
from daq.words.i18n import N_, _
from daq.words.phrases import figure, say
from screening import _deciding
from screening.calibration.fit import laws
from screening.document import Block, Caution, Heading, Table, _filled, facts
from screening.foundation import checks
from screening.lots import Verdict
from screening.report import digests
from screening.words import foundation_text

_SYMBOLS = {
    "sigma": "σ kPa",
    "sigma_eff": "σ' kPa",
    "beta": "β",
    "strain": "γcy %",
    "e025sl": "E0.25SL",
    "e025": "E0.25",
    "pl_10m": "ΔPL10",
    "pl_20m": "ΔPL20",
}
_SDS = N_(
    "SDS: each load step uses ΔE = π·T·Δn + W·Δs. ET and EW are the sums of "
    "the two terms over a 25 cm segment, and St its "
    "penetration. E0.25SL = (ET + EW)·0.25/St, in kJ. N is held at 50 and Fc at 100; soil is sand below Fc 50."
)
_AIJ = N_(
    "AIJ: L = 0.1 (M - 1)·(α/980)·(σ/σ')·(1 - 0.015 z). Na = N·√(p/σ') + ΔNf, "
    "with p = 100 kPa (2019) or 98 kPa (2001) and ΔNf linear "
    "through Fc 5: 0, 10: 6, 20: 8, 50: 11. R = 0.45·0.57·[0.16 √Na + (16 √Na/80.7)^14]. FL = R/L."
)
_JRA = N_(
    "JRA 2017: L = (1 - 0.015 z)·(α/980)·σ/σ'. Na = cFC·(170 N/(σ' + 70) + 2.47) - "
    "2.47, with cFC = 1 below Fc 10, (Fc + 20)/30 below 40, "
    "else (Fc - 16)/12. RL = 0.0882 √((0.85 Na + 2.1)/1.7) below Na 14, else 0.0882 "
    "√(Na/1.7) + 1.6e-6 (Na - 14)^4.5. R = cw·RL; cw = 1, or "
    "3.3 RL + 0.67 held from 1 to 2 for type II motion. FL = R/L."
)
_BI = N_(
    "Boulanger and Idriss (2014): L = 0.65 (α/980)·(σ/σ')·rd. Na is (N1)60cs = CN·CR·N·ER/60 + Δ(N1)60, where ER is "
    "the hammer's energy in %. R = CRR·MSF·Kσ, with CRR = exp(Na/14.1 + (Na/126)^2 - (Na/23.6)^3 + (Na/25.4)^4 - "
    "2.8). FL = R/L. Fine soil is assessed unless it is shown to be plastic."
)
_BY_STANDARD = {"aij2019": _AIJ, "aij2001": _AIJ, "jra2017": _JRA, "bi2014": _BI}
_INDICES = (
    N_(
        "Saturated ground above 20 m is assessed where Fc is 35 % or less, and so is "
        "fill of low plasticity. σ' = σ - 9.8 (z - water table). "
        "PL = Σ (1 - FL)·w·h over FL < 1, where h is saturated thickness and w = 20 - 2 "
        "z to 10 m, or 10 - 0.5 z to 20 m. PL of 0 is very low, "
        "to 5 low, to 15 high, and above that very high."
    ),
    N_(
        "Dcy = Σ γcy·h, with γcy read from the AIJ chart. H1 is the crust above the "
        "first ground that liquefies or is clay with N of 2 or less; "
        "H2 is the thickness with FL of 1 or less. The rank follows MLIT's 2013 "
        "guideline for housing lots, at 200 gal and M 7.5."
    ),
    N_(
        "Damage is called likely at rank C, PL(20m) over 15 or PL(10m) over 20; possible where ground liquefies "
        "within 5 m, at rank B with ground that liquefies, or with either PL over 5; and otherwise unlikely. It is a "
        "close call if 20 % more or less shaking would change it. A lot takes the worst of its points. These rules "
        "are the program's own."
    ),
    N_(
        "The verdict is read on one ground model: the highest water level serves the lot, a sample stands for its "
        "stratum, and a deeper point for the ground under shorter ones. It is not determined where a measurement could "
        "well change it: loose wet ground whose fines are in doubt, no water level over loose sand, a gap, or an "
        "unexplained stop."
    ),
    N_(
        "The worst case is a bound, and is given as detail. Each slice takes the lowest FL that the data allow. An "
        "assumed water table may be at any level. Sand with no measured Fc, rock with no N of 50, and SDS ground not "
        "shown to be clay are clean sand. Fine soil not shown to be plastic is assessed. Unmeasured saturated ground "
        "above 10 m has FL 0."
    ),
)
_LIMITS = (
    N_(
        "This is a screening from a few points. Ground between and below them may "
        "differ, and the water table moves with the seasons."
    ),
    N_("Lateral spreading, slopes and retaining walls are not assessed."),
    N_(
        "These rules follow common practice and have not been confirmed against their texts: the weight of PL to 10 "
        "m, the definition of H1, the rank's threshold of Dcy, the grades of Dcy, the rod-friction correction, qu "
        "from Wsw and Nsw, the figures for soil-cement columns and for steel pipes, the drag from fill, and the "
        "default limit of 100 mm on settlement."
    ),
)


@dataclass(frozen=True, eq=False)
class Report:
    verdict: Verdict
    company: str = ""
    client: str = ""
    made: date = field(default_factory=date.today)
    appendix: bool = True
    """Whether the calculations follow the body."""

    def __post_init__(self) -> None:
        vars(self)["verdict"] = _deciding.standing(self.verdict).final

    @property
    def title(self) -> str:
        return _("Ground survey report") + f" ({_('DRAFT')})" * self._is_draft

    @property
    def _is_draft(self) -> bool:
        return not _deciding.standing(self.verdict).current

    @cached_property
    def software(self) -> str:
        return f"sds-daq {metadata.version('sds-daq')}"

    @cached_property
    def results(self) -> list[Result]:
        return [point.result for point in self.verdict.points]

    @cached_property
    def digest(self) -> str:
        return digests.of_lot(result.sounding.digest() for result in self.results)

    @cached_property
    def foundations(self) -> list[checks.Foundation]:
        return checks._of_lot(self.verdict._choice)

    def particulars(self) -> Iterator[Block]:
        """Who, where and when."""
        days = sorted({result.sounding.started_at[:10] for result in self.results} - {""})
        rows = [
            (_("Lot"), self.verdict.lot.name),
            (_("Address"), " ".join(self.verdict.house.site.address.split())),
            (_("For"), self.client),
            (_("Surveyed by"), self.company),
            (_("Surveyed on"), " / ".join(dict.fromkeys(days[:1] + days[-1:]))),
            (_("Report made on"), self.made.isoformat()),
        ]
        yield facts(*(row for row in rows if row[1]))
        if self.verdict.synthetic:
            yield Caution(_("SYNTHETIC: this report holds simulated data, and describes no real ground."))

    def methods(self) -> Iterator[Block]:
        """Methods and assumptions, and the digests."""
        kinds, methods = (
            {result.sounding.kind for result in self.results},
            dict.fromkeys(result.method for result in self.results),
        )
        yield Heading(_("Methods"))
        if "sds" in kinds:
            yield _(_SDS)
        if "sws" in kinds:
            yield _("SWS: N = 2 Wsw + 0.067 Nsw in sand, and 3 Wsw + 0.050 Nsw in clay.")
        yield from map(_, dict.fromkeys(_BY_STANDARD[method.standard] for method in methods))
        yield from map(_, _INDICES)
        yield Heading(_("Assumptions"))
        fit, friction = self.results[0].method.coefficients, self.results[0].method.rod_friction
        if "sds" in kinds:
            yield (
                _("Coefficient set {name}: {laws}.", name=fit.name, laws=laws(fit))
                + " "
                + (_("Rod friction is subtracted.") if friction else _("Rod friction is not subtracted."))
            )
        weights = ", ".join(dict.fromkeys(f"{method.unit_weight_kn_m3:g}" for method in methods))
        yield _("Where none was given, the unit weight is assumed to be {weight} kN/m3.", weight=weights)
        if self.verdict.trials:
            yield _(
                "The band is from {trials} trials (seed {seed}), with errors correlated "
                "over {length:g} m of depth. Standard deviations are "
                "below. None is published: unless calibrated they are assumptions, "
                "and the band shows sensitivity, not probability.",
                trials=self.verdict.trials, seed=self.verdict.seed, length=bands.CORRELATION_M,
            )  # fmt: skip
            rows = [[_("Point"), "ln N", "ln Fc", _("Water m"), ""]]
            for trials in self.verdict.uncertainty.values():
                errors = bands.errors(trials.result)
                most_fc = max(errors.fc_ln.tolist(), default=0)  # type: ignore[union-attr]
                rows.append(
                    [
                        trials.result.sounding.name,
                        figure(errors.n_ln),
                        figure(most_fc),
                        figure(errors.water_m),
                        trials.name,
                    ]
                )
            yield Table(rows, (0, 4))
        yield Heading(_("Software and raw records"))
        yield _(
            "Made by {software}. These are SHA-256 digests of the raw records; sds "
            "verify checks them against the stored data or the files.",
            software=self.software,
        )
        yield facts(
            (_("Whole lot"), self.digest),
            *((result.sounding.name, result.sounding.digest()) for result in self.results),
            *dict.fromkeys(
                (_("File {name}", name=each.file), each.sha256)
                for result in self.results
                for each in digests._sources(result.sounding)
            ),
        )


def _limits(verdict: Verdict) -> Iterator[str]:
    if any(point.result.sounding.kind == "sds" for point in verdict.points):
        yield _(
            "N and Fc from an SDS are estimates. The published formulas were fitted on "
            "reclaimed land in Urayasu, and overstated PL where damage was slight."
        )
    yield from map(_, _LIMITS)


def point_facts(result: Result) -> str:
    """When, by whom and where a point was sounded."""
    sounding = result.sounding
    known = [
        tabulation.conditions(result),
        sounding.started_at[:10],
        sounding.operator,
        say(phrases.END_REASONS, result.end_reason),
        "" if sounding.ground_level_m is None else f"{_('Ground level, m')}: {sounding.ground_level_m:g}",
        ""
        if sounding.latitude is None or sounding.longitude is None
        else f"{sounding.latitude:.6f}, {sounding.longitude:.6f}",
    ]
    return "; ".join(filter(None, known))


def site_notes(result: Result) -> list[str]:
    """The operator's notes and the rig's alerts about the ground, each with its depth."""
    notes = []
    for event in result.sounding.events:
        if event.kind == "note":
            notes.append((event.depth_m, event.text or say(phrases.NOTES, event.subject)))
        elif event.kind == "alert" and event.subject in ("refusal", "free_fall", "torque_limit"):
            notes.append((event.depth_m, Alert(event.subject, 0, event.text).message))
    return [f"{figure(depth)} m {words}" for depth, words in notes]


def foundation_checks(point: checks.Foundation) -> list[Block]:
    """Every check at one point, less the table of an SWS, which has a sheet of its own."""
    blocks = list(foundation_text.of_point(point))
    if point.result.sounding.kind == "sws":
        del blocks[blocks.index(Heading(_("SWS sheet"))) :]
    return blocks


def calculation(result: Result) -> Iterator[Block]:
    """Tables from which each FL and PL can be worked by hand."""

    def table(*names: str) -> Table:
        columns = tabulation.columns(result, names)
        titles = [_SYMBOLS.get(name) or _(tabulation.TITLES[name]) for name in columns]
        left = [i for i, name in enumerate(columns) if name in ("range", *tabulation.TEXT_COLUMNS)]
        return _filled(Table([titles, *zip(*columns.values(), strict=True)], left))

    yield table(
        "range",
        "z",
        "soil",
        "n",
        "fc",
        "sigma",
        "sigma_eff",
        "na",
        "csr",
        "crr",
        "fl",
        "fl_worst",
        "beta",
        "strain",
        "pl_10m",
        "pl_20m",
        "notes",
    )
    yield _("* marks an Fc assumed from the soil name. PL is the sum of its ΔPL column.")
    if result.segments is not None:
        yield Heading(_("N and Fc from the penetration energy"))
        yield table("range", *tabulation.ENERGY_COLUMNS, "n", "fc")
