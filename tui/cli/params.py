"""Options that several commands share."""

import functools
import math
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from daq import settings
from daq.disk import folders
from daq.errors import SdsError
from daq.formats.reader import Hints
from daq.words import i18n, quantities
from daq.words.i18n import N_, _
from estimators.liquefaction.standards import STANDARDS
from tui.cli import usage

Decorator = Callable[[Callable[..., Any]], Any]


class Parsed(click.ParamType):
    """A value read by a function that raises ValueError with words for the user."""

    def __init__(self, metavar: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = metavar, parse

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(str(error), param, ctx)


def quantity(name: str, metavar: str = "M") -> Parsed:
    """A number with the range that :mod:`daq.words.quantities` gives ``name``."""
    return Parsed(metavar, functools.partial(quantities.parse, name))


def number(metavar: str, low: float, high: float, whole: bool = False) -> Parsed:
    """A number in a range of its own."""

    def parse(text: str) -> float:
        digits = quantities.plain(text)
        if (
            not quantities.DECIMAL.fullmatch(digits)
            or not low <= float(digits) <= high
            or (whole and not digits.isdigit())
        ):
            raise ValueError(
                _("give a whole number from {low} to {high}", low=low, high=high)
                if whole
                else _("give a number from {low} to {high}", low=low, high=high)
            )
        return int(digits) if whole else float(digits)

    return Parsed(metavar, parse)


def choice(choices: Sequence[str]) -> Parsed:
    """One of a few words."""

    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(_("give one of {choices}", choices=", ".join(choices)))
        return text.lower()

    return Parsed("|".join(choices), parse)


def option(*names: str, **attributes: Any) -> Decorator:
    """An option whose help is translated."""
    return click.option(*names, cls=usage.Option, **attributes)


def together(*decorators: Decorator) -> Decorator:
    """Several decorators as one, in the order of the help."""
    return lambda function: functools.reduce(lambda inner, decorator: decorator(inner), reversed(decorators), function)


def command(name: str, help: str) -> Decorator:
    """A subcommand. All of them take ``--lang``."""
    return lambda function: language(click.command(name, cls=usage.Command, help=help)(function))


def gathered(argument: str, build: Callable[..., Any], **options: Decorator) -> Decorator:
    """Options, keyed by their parameter names, that reach the command as one ``argument`` made by ``build``."""

    def gather(function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def wrapper(*args: Any, **given: Any) -> Any:
            built = build(**{name: given.pop(name) for name in options})
            return function(*args, **{argument: built}, **given)

        return wrapper

    return together(*options.values(), gather)


def only_given(**values: Any) -> dict[str, Any]:
    """The options that the user gave."""
    return {name: value for name, value in values.items() if value is not None}


def refuse_overwriting(output: Path, inputs: Sequence[str]) -> None:
    """Stop if ``output`` is one of the files named."""
    if any(os.path.exists(name) and os.path.exists(output) and output.samefile(name) for name in inputs):  # noqa: PTH110 (pathlib raises for over-long names)
        raise SdsError(_("{file} is the input; choose another name to write to.", file=output))


def has_terminal() -> bool:
    """Whether a full-screen app can run."""
    return sys.stdin.isatty() and sys.stdout.isatty()


def _database(context: click.Context, _parameter: click.Parameter, given: Path | None) -> Path:
    return given or context.obj or Path(settings.load().get("database") or folders.default_database()).expanduser()


def _hints(mapping: Path | None, encoding: str | None, sheet: str | None) -> Hints:
    if mapping is None:
        return Hints(None, encoding, sheet)
    from daq.formats.sheets.mapping import load

    return Hints(load(mapping), encoding, sheet)


NAME = Parsed("NAME", quantities.clean_name)
FILE = Parsed("FILE", Path)
SEED = number("N", 0, 2**32 - 1, whole=True)
_FINITE_SPEED = number("X", 0.01, 100_000)
SPEED = Parsed("X|max", lambda text: math.inf if text.lower() == "max" else _FINITE_SPEED.convert(text, None, None))

language = option(
    "--lang", type=choice(i18n.LANGUAGES), expose_value=False, help=N_("Language (default: the locale's).")
)
database = option("--db", type=FILE, callback=_database, help=N_("Database (default: in the user's data folder)."))
as_json = option("--json", "as_json", is_flag=True, help=N_("Print JSON."))
headless = option("--headless", is_flag=True, help=N_("No screen: print the result at the end."))
lot = option("--lot", type=NAME, metavar="LOT", help=N_("The lot."))
rig_profile = option("--profile", metavar="P", help=N_("Rig profile: a name or a TOML file (default: reference)."))
water_table = option(
    "--water-table",
    "water_table_m",
    type=quantity("water_table_m"),
    help=N_("Measured depth of the water table, or dry."),
)
rod_friction = option("--rod-friction/--no-rod-friction", default=None, help=N_("Subtract rod friction (default: no)."))
reading = gathered(
    "hints",
    _hints,
    mapping=option("--mapping", type=FILE, help=N_("TOML file that describes a rig maker's own table.")),
    encoding=option("--encoding", metavar="NAME", help=N_("Text encoding, where it cannot be detected.")),
    sheet=option("--sheet", metavar="NAME", help=N_("The sheet to read, in a workbook with several tables.")),
)
calculation = gathered(
    "options",
    settings.options,
    water_table_m=water_table,
    amax_gal=option(
        "--amax", "amax_gal", type=quantity("amax_gal", "GAL"), help=N_("Peak ground acceleration (default: 200).")
    ),
    magnitude=option("--magnitude", type=quantity("magnitude"), help=N_("Magnitude (default: 7.5).")),
    standard=option("--standard", type=choice(list(STANDARDS)), help=N_("Standard (default: aij2019).")),
    motion_type=option("--motion-type", type=number("1|2", 1, 2, whole=True), help=N_("JRA motion type (default: 1).")),
    hammer_energy_pct=option(
        "--hammer-energy",
        "hammer_energy_pct",
        type=quantity("hammer_energy_pct", "PCT"),
        help=N_("Energy of the SPT hammer in %, for bi2014 (default: 78)."),
    ),
    unit_weight_kn_m3=option(
        "--unit-weight",
        "unit_weight_kn_m3",
        type=quantity("unit_weight_kn_m3", "KN_M3"),
        help=N_("Unit weight where none is given (default: 18)."),
    ),
    rod_friction=rod_friction,
    dt_dw_threshold=option(
        "--dt-dw-threshold",
        type=quantity("dt_dw_threshold", "X"),
        help=N_("dT/dW from which soil reads as sand (default: 10)."),
    ),
    coefficients=option("--coefficients", metavar="SET", help=N_("Coefficient set for N and Fc (default: published).")),
)
header = gathered(
    "header",
    only_given,
    operator=option("--operator", type=NAME, help=N_("Who runs the rig.")),
    start_depth_m=option(
        "--start-depth",
        "start_depth_m",
        type=quantity("start_depth_m"),
        help=N_("Depth at which the test begins."),
    ),
    ground_level_m=option(
        "--ground-level",
        "ground_level_m",
        type=quantity("ground_level_m"),
        help=N_("Height of the ground at the point."),
    ),
    latitude=option("--latitude", type=quantity("latitude", "DEG"), help=N_("Latitude, in degrees north.")),
    longitude=option("--longitude", type=quantity("longitude", "DEG"), help=N_("Longitude, in degrees east.")),
    x_m=option("--x", "x_m", type=quantity("x_m"), help=N_("Metres east of the house's south-west corner.")),
    y_m=option("--y", "y_m", type=quantity("y_m"), help=N_("Metres north of that corner.")),
)
