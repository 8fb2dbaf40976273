"""The keys of settings.toml. Apart from :mod:`daq.settings`, so that a run without the file need not load pydantic."""

from typing import Literal

from pydantic import ValidationInfo, field_validator

from daq.disk import toml_files
from daq.words import quantities


class Settings(toml_files.Model):
    language: Literal["en", "ja"] | None = None
    database: str | None = None
    company: str | None = None
    water_table_m: float | None = None
    amax_gal: float | None = None
    magnitude: float | None = None
    motion_type: Literal[1, 2] | None = None
    standard: Literal["aij2019", "aij2001", "jra2017", "bi2014"] | None = None
    hammer_energy_pct: float | None = None
    unit_weight_kn_m3: float | None = None
    rod_friction: bool | None = None
    dt_dw_threshold: float | None = None
    coefficients: str | None = None
    target_depth_m: float | None = None
    torque_limit_nm: float | None = None

    @field_validator("*")
    @classmethod
    def _in_range(cls, value: float, info: ValidationInfo) -> float:
        return quantities.check(info.field_name, value) if info.field_name in quantities.LIMITS else value
