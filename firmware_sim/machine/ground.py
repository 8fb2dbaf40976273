"""Sounding a made-up layered ground. The model is a plausible source of records, not soil mechanics."""

from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from daq.disk import toml_files
from daq.live.alerts import REFUSAL_HALF_TURNS, REFUSAL_M
from daq.live.timeline import working_time_s
from daq.sounding import Sounding
from daq.words.i18n import _
from estimators.readings.records import SEGMENT_M, Phase, Records

LOADS_N = (250, 380, 500, 630, 750, 880, 1000)
ROD_CHANGE_S = 20.0
EXAMPLES = ("reclaimed-sand", "soft-clay", "dense-refusal", "deep")


class GroundLayer(toml_files.Model):
    bottom_m: float = Field(gt=0, le=100)
    torque_nm: float = Field(ge=0, le=200)
    """Under 1 kN."""
    dt_dw: float = Field(0.0, ge=0, le=200)
    mm_per_turn: float = Field(ge=0, le=1000)
    """Under 1 kN, and in proportion under lighter loads."""
    sinks_under_n: float | None = Field(None, gt=0)
    """From this load up, the rod sinks without turning."""


class Ground(toml_files.Model):
    name: str = "ground"
    water_table_m: float = Field(1.0, ge=0, le=200)
    noise: float = Field(0.08, ge=0, le=0.3)
    """The scatter of ln torque and ln penetration, from step to step and again from segment to segment."""
    layers: list[GroundLayer] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(lower.bottom_m <= upper.bottom_m for upper, lower in zip(self.layers, self.layers[1:], strict=False)):
            raise ValueError("layers.bottom_m: " + _("each must be below the one before"))
        return self


def load(name: str | Path) -> Ground:
    """One of :data:`EXAMPLES`, or a TOML file."""
    if name not in EXAMPLES:
        return toml_files.load(Ground, Path(name))
    text = (resources.files("firmware_sim") / "grounds" / f"{name}.toml").read_text("utf-8")
    return toml_files.validate(Ground, toml_files.parse_toml(text, name), name)


def sound(ground: Ground, seed: int = 0) -> Sounding:
    """Run the test to the bottom of the last layer, or to refusal. The result is labelled synthetic."""
    random = np.random.default_rng(seed)
    rows: list[tuple] = []
    time_s = 0.0
    for segment in range(1, max(round(ground.layers[-1].bottom_m / SEGMENT_M), 1) + 1):
        middle = (segment - 0.5) * SEGMENT_M
        layer = next((layer for layer in ground.layers if layer.bottom_m > middle), ground.layers[-1])
        time_s += ROD_CHANGE_S * (segment % 4 == 1 and segment > 1)
        steps = list(_segment(layer, middle, ground.noise, random))
        for phase, load_n, *values in steps:
            torque, turns, sink = (round(min(value, 320.0), 2) for value in values)
            time_s = round(time_s + working_time_s(turns, sink), 3)
            rows.append((len(rows) + 1, segment, phase, load_n, torque, turns, sink, time_s))
        if steps[-1][0] != Phase.FRICTION:
            break
    return Sounding(ground.name, synthetic=True, water_table_m=ground.water_table_m, records=Records.of(rows))


def _segment(
    layer: GroundLayer, depth_m: float, noise: float, random: np.random.Generator
) -> Iterator[tuple[int, int, float, float, float]]:
    """(phase, load, torque, half-turns, penetration) of each record. Refusal ends with no friction turn."""

    def scatter() -> float:
        return float(np.exp(random.normal(0, noise)))

    strength, left_mm = scatter(), SEGMENT_M * 1000
    for load_n in LOADS_N:
        if layer.sinks_under_n and load_n >= layer.sinks_under_n:
            yield Phase.LOAD, load_n, 0.0, 0.0, left_mm
            break
        torque = max(layer.torque_nm - layer.dt_dw * (1 - load_n / 1000), 0) * strength * scatter()
        per_turn = layer.mm_per_turn * load_n / 1000 / strength * scatter()
        sink = min(round(per_turn, 2), left_mm)
        yield Phase.LOAD, load_n, torque, 2 * min(left_mm / max(per_turn, 1e-9), 1), sink
        if (left_mm := round(left_mm - sink, 2)) <= 0:
            break
    else:
        per_half_turn, torque = layer.mm_per_turn / strength / 2, layer.torque_nm * strength * scatter()
        if per_half_turn * REFUSAL_HALF_TURNS < REFUSAL_M * 1000:
            turns = 1.2 * REFUSAL_HALF_TURNS
            yield Phase.RUNOUT, LOADS_N[-1], torque, turns, min(per_half_turn * turns, left_mm)
            return
        yield Phase.RUNOUT, LOADS_N[-1], torque, left_mm / per_half_turn, left_mm
    yield Phase.FRICTION, 0, (0.3 + 0.1 * depth_m) * scatter(), 2.0, 0.0
