"""N and fines content from SDS penetration energy, by the regressions fitted on reclaimed land in Urayasu."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Floats, floats
from estimators.profile import CLAY_FC_PCT, FINES_LIMIT_PCT, Flag, Profile, Trait, flag_where
from estimators.readings import boring, torque
from estimators.readings.boring import Layer
from estimators.readings.energy import Segments
from estimators.readings.records import SEGMENT_M
from estimators.readings.soil import classify

N_CAP = 50.0
_ROUNDING_M = 1e-4  # increments are logged to 0.01 mm, so a full segment can sum to a hair under 25 cm


@dataclass(frozen=True)
class Coefficients:
    """N = n_a·E^n_b with E in kJ, and Fc = fc_a·x^fc_b. The defaults are the published ones. [source]"""

    name: str = "published"
    n_a: float = 3.01
    n_b: float = 0.65
    n_from: Literal["e025sl", "e025"] = "e025sl"
    fc_a: float = 86.13
    fc_b: float = -0.60
    fc_from: Literal["et_ew", "dt_dw"] = "et_ew"
    dt_dw_threshold: float = 10.0
    """Sand at or above this slope, in N·m/kN. None is published, so the default is provisional. [ours]"""
    n_sigma_ln: float | None = None
    """Scatter of ln N about the fit, where it has been measured."""
    fc_sigma_ln: float | None = None
    fitted: bool = False
    """The scatter comes from a calibration, and is no guess."""
    synthetic: bool = False
    """Fitted on made-up data."""


PUBLISHED = Coefficients()


def n_value(energy_kj: ArrayLike, coefficients: Coefficients = PUBLISHED) -> Floats:
    """N = 3.01·E0.25SL^0.65, for E ≥ 0 in kJ, before the cap of 50. [source]"""
    with np.errstate(invalid="ignore", divide="ignore"):
        return coefficients.n_a * floats(energy_kj) ** coefficients.n_b


def fines_pct(predictor: ArrayLike, coefficients: Coefficients = PUBLISHED) -> Floats:
    """Fc = 86.13·(ET/EW)^−0.60 in %, for ET/EW ≥ 0 [source], held at 100 [ours]."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.minimum(coefficients.fc_a * floats(predictor) ** coefficients.fc_b, 100.0)


def n_predictor(segments: Segments, n_from: str) -> Floats:
    """The energy, in kJ, that an N formula takes."""
    return segments.e025sl_kj if n_from == "e025sl" else segments.e025_kj


def fc_predictor(segments: Segments, fc_from: str) -> Floats:
    """The ET/EW, or the dT/dW floored at 0, that an Fc formula takes."""
    if fc_from == "dt_dw":
        return np.maximum(segments.dt_dw, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return segments.et_kj / segments.ew_kj


def slices(segments: Segments, start_depth_m: ArrayLike = 0.0, coefficients: Coefficients = PUBLISHED) -> Profile:
    """Make one slice of each segment, with every edge case flagged.

    For a batch, ``start_depth_m`` has one value for each sounding, and the slices come end to end as the segments
    do: cut them at ``segments.sounding`` and :func:`~estimators.profile.stack` them before assessing.
    """
    start = floats(start_depth_m)
    top = (start[segments.sounding] if start.ndim else start) + (segments.segment - 1) * SEGMENT_M
    last = np.diff(segments.sounding, append=-1) != 0
    short = last & (segments.total_m < SEGMENT_M - _ROUNDING_M)
    bottom = top + np.where(short, np.maximum(segments.total_m, 0), SEGMENT_M)

    unusable = (segments.flags & Flag.IMPLAUSIBLE) != 0
    blocked = (segments.st_m == 0) & ~unusable
    sinking = (segments.et_kj == 0) & ~blocked & ~unusable
    uncapped = n_value(n_predictor(segments, coefficients.n_from), coefficients)
    n = np.where(blocked, N_CAP, np.minimum(uncapped, N_CAP))
    fc = np.where(
        blocked, 0.0, np.where(sinking, 100.0, fines_pct(fc_predictor(segments, coefficients.fc_from), coefficients))
    )
    n[unusable] = fc[unusable] = np.nan

    clay = fc >= CLAY_FC_PCT
    second_opinion = ~np.isnan(segments.dt_dw) & ~np.isnan(fc)
    flags = (
        segments.flags
        | flag_where((uncapped > N_CAP) & ~unusable, Flag.N_CAPPED)
        | flag_where(blocked, Flag.NO_PENETRATION)
        | flag_where(sinking, Flag.SELF_SINKING)
        | flag_where(second_opinion & (clay == (segments.dt_dw >= coefficients.dt_dw_threshold)), Flag.SOIL_DISAGREES)
    )
    return Profile(
        top_m=top,
        bottom_m=bottom,
        depth_m=(top + bottom) / 2,
        n=n,
        fc_pct=fc,
        unit_weight_kn_m3=np.full(top.shape, np.nan),
        clay=clay,
        use=np.zeros_like(flags),
        flags=flags,
        traits=Trait.FC_ESTIMATED.value | torque.traits(segments, clay, coefficients.dt_dw_threshold),
    )


def with_log(profile: Profile, logged: Sequence[Layer]) -> Profile:
    """Add what was seen or tested. ``logged`` has one layer for each slice, blank where nothing was.

    A laboratory Fc replaces the estimate. So does the Fc of a soil that was seen, where the estimate contradicts it.
    """
    soils = [classify(layer.soil) for layer in logged]
    tested = np.array([layer.fc_pct is not None for layer in logged])
    sand, clay = (np.array([soil.group == group for soil in soils]) for group in ("sand", "clay"))
    agrees = (sand & (profile.fc_pct <= FINES_LIMIT_PCT)) | (clay & (profile.fc_pct >= CLAY_FC_PCT))
    named = (sand | clay) & ~agrees & ~tested
    estimated = ~tested & ~named
    log = boring.slices(
        [
            layer._replace(fc_pct=fc) if kept else layer
            for layer, fc, kept in zip(logged, profile.fc_pct.tolist(), estimated, strict=True)
        ]
    )
    flags = np.where(estimated, profile.flags, profile.flags & ~Flag.SOIL_DISAGREES.value)
    traits = np.where(estimated, profile.traits, profile.traits & ~Trait.FC_ESTIMATED.value)
    return replace(
        profile,
        fc_pct=log.fc_pct,
        clay=log.clay,
        use=log.use,
        flags=flags | log.flags | flag_where(tested, Flag.FC_LAB),
        traits=traits | log.traits | flag_where(sand | clay, Trait.SEEN),
    )
