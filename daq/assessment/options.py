"""What a calculation depends on besides the raw data. An option beats the file, which beats the settings file."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from daq.errors import SdsError
from daq.sounding import Sounding
from daq.words import quantities
from daq.words.i18n import _
from estimators.liquefaction.standards import DEFAULT_STANDARD, STANDARDS, Motion
from estimators.profile import DEFAULT_UNIT_WEIGHT_KN_M3
from estimators.readings.sds import PUBLISHED, Coefficients


@dataclass(frozen=True)
class Method:
    """The settled choices that soundings can share in one batch."""

    motion: Motion
    standard: str
    unit_weight_kn_m3: float
    rod_friction: bool
    coefficients: Coefficients
    hammer_energy_pct: float | None = None
    """As stated, under ``bi2014``. None takes a Japanese hammer's, and the Japanese standards need no other."""


@dataclass(frozen=True)
class Options:
    """The user's choices. None leaves a choice to the sounding's file, then to ``defaults``, then to the program."""

    water_table_m: float | None = None
    amax_gal: float | None = None
    magnitude: float | None = None
    standard: str | None = None
    unit_weight_kn_m3: float | None = None
    motion_type: int | None = None
    rod_friction: bool | None = None
    dt_dw_threshold: float | None = None
    coefficients: Coefficients | None = None
    defaults: "Options | None" = None
    hammer_energy_pct: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and name in quantities.LIMITS:
                try:
                    quantities.check(name, value)
                except ValueError as error:
                    raise SdsError(f"{name}: {error}") from None
        if self.standard not in (None, *STANDARDS):
            raise SdsError("standard: " + _("give one of {choices}", choices=", ".join(STANDARDS)))

    def water_table(self, sounding: Sounding) -> tuple[float, bool]:
        """The depth to use and whether it is assumed. One from the settings file was not measured here."""
        if self.water_table_m is not None:
            return self.water_table_m, False
        if sounding.water_table_m is not None:
            return sounding.water_table_m, sounding.water_table_assumed
        if self.defaults and self.defaults.water_table_m is not None:
            return self.defaults.water_table_m, True
        raise SdsError(_("{name} has no water table; give its depth with --water-table M", name=sounding.label))

    def assuming_water(self, depth_m: float) -> "Options":
        """Return options under which a sounding with no water table takes ``depth_m``, marked as assumed."""
        defaults = self.defaults or Options()
        return (
            self
            if defaults.water_table_m is not None
            else replace(self, defaults=replace(defaults, water_table_m=depth_m))
        )

    def method(self, sounding: Sounding) -> Method:
        """Settle every choice but the water table."""
        return _method(self, sounding.amax_gal, sounding.magnitude, sounding.standard, sounding.unit_weight_kn_m3)


@lru_cache(maxsize=64)
def _method(
    options: Options, amax_gal: float | None, magnitude: float | None, standard: str | None, weight: float | None
) -> Method:
    sources = (options, Options(None, amax_gal, magnitude, standard, weight), options.defaults or Options())

    def pick(name: str, otherwise: Any) -> Any:
        return next((value for source in sources if (value := getattr(source, name)) is not None), otherwise)

    coefficients = pick("coefficients", PUBLISHED)
    # A set named in an option carries its own threshold, which beats one in the settings file.
    threshold = options.dt_dw_threshold if options.coefficients else pick("dt_dw_threshold", None)
    standard = pick("standard", DEFAULT_STANDARD)
    return Method(
        motion=Motion(**{name: pick(name, value) for name, value in vars(Motion()).items()}),
        standard=str(standard),
        unit_weight_kn_m3=pick("unit_weight_kn_m3", DEFAULT_UNIT_WEIGHT_KN_M3),
        rod_friction=pick("rod_friction", False),
        coefficients=coefficients if threshold is None else replace(coefficients, dt_dw_threshold=threshold),
        hammer_energy_pct=pick("hammer_energy_pct", None) if standard == "bi2014" else None,
    )
