"""The house: its plan, load, footing and piles, from a small TOML file."""

import re
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, field_validator, model_validator

from daq.disk import images, toml_files
from daq.errors import InputError
from daq.store.sites import FIELDS, MAX_PHOTOS, TEXT_LIMITS, Particulars
from daq.transfer import _review, site_entry
from daq.transfer.lookup import Lot
from daq.words.i18n import _
from daq.words.quantities import LIMITS
from estimators.arrays import Floats, floats
from estimators.foundation.footprint import Footprint, subdivided
from screening.site._landform import Desk, Grade, landform

PileKind = Literal["driven", "bored", "cast", "cement-milk"]
MAX_PILES = 200
_Pair = Annotated[list[float], Field(min_length=2, max_length=2)]


class Footing(toml_files.Model):
    kind: Literal["raft", "strip"] = "raft"
    depth_m: float = Field(0.25, ge=0, le=20)
    thickness_m: float = Field(0.25, ge=0.05, le=3)
    """Of the slab, or of a strip as a solid beam of the same stiffness."""
    modulus_kpa: float = Field(2.1e7, ge=1e5, le=3e8)
    strip_width_m: float = Field(0.6, ge=0.2, le=3)
    bays: list[Annotated[int, Field(ge=1, le=8)]] = Field([2, 2], min_length=2, max_length=2)
    """Strips run round the edge and divide the plan into this many bays, across and along."""


class Piles(toml_files.Model):
    kind: PileKind
    diameter_m: float = Field(ge=0.02, le=3)
    tip_m: float = Field(gt=0, le=100)
    wall_m: float | None = Field(None, gt=0)
    """Of a pipe; a pile without one is solid."""
    modulus_kpa: float = Field(2.1e7, ge=1e5, le=3e8)
    grid: list[Annotated[int, Field(ge=1, le=50)]] | None = Field(None, min_length=2, max_length=2)
    """So many across and along, each in the middle of an equal share of the plan."""
    spacing_m: float | None = Field(None, ge=0.3, le=20)
    """Along the strips."""
    positions: list[_Pair] | None = Field(None, min_length=1, max_length=MAX_PILES)

    @property
    def axial_kn(self) -> float:
        """EA."""
        bore = self.diameter_m - 2 * self.wall_m if self.wall_m else 0
        return self.modulus_kpa * np.pi * (self.diameter_m**2 - bore**2) / 4


class Reinforcement(toml_files.Model):
    """The soil-cement columns, steel pipes and piles that are tried."""

    column_diameter_m: float = Field(0.6, ge=0.2, le=2)
    pipe_diameter_m: float = Field(0.14, ge=0.04, le=0.5)
    spacing_m: float = Field(1.5, ge=0.3, le=10)
    column_strength_kpa: float = Field(600.0, ge=100, le=10_000)
    pipe_wall_m: float = Field(0.0045, ge=0.002, le=0.02)
    pile_diameter_m: float = Field(0.3, ge=0.2, le=2)

    def kinds(self) -> list[tuple[str, str, float]]:
        """Each measure, the pile formula that stands for it [ours], and its diameter."""
        return [("columns", "soil-cement", self.column_diameter_m), ("steel_pipes", "driven", self.pipe_diameter_m)]


class Limits(toml_files.Model):
    settlement_mm: float = Field(100.0, ge=5, le=1000)
    """[unchecked]"""
    tilt_per_1000: float = Field(3.0, ge=0.5, le=50)


class Site(toml_files.Model):
    """What is known of the lot besides its soundings."""

    address: str = Field("", max_length=TEXT_LIMITS["address"])
    landform: str = Field("", max_length=TEXT_LIMITS["landform"])
    fill_history: str = Field("", max_length=TEXT_LIMITS["fill_history"])
    fill_age_years: float | None = Field(None, ge=0, le=1000)
    """Fill of unknown age is taken to be new."""
    retaining_walls: str = Field("", max_length=TEXT_LIMITS["retaining_walls"])
    photos: list[str] = Field(default_factory=list, max_length=MAX_PHOTOS)
    """Paths of image files. In a house file they start from its folder."""
    hazard_map: Literal["very_high", "high", "low", "none"] | None = None
    """The grade on the municipal liquefaction map."""
    past_liquefaction: bool | None = None
    planned_level_m: float | None = Field(None, ge=LIMITS["planned_level_m"][0], le=LIMITS["planned_level_m"][1])
    """The planned ground level, on the points' datum."""
    planned_fill_m: float | None = Field(None, ge=0, le=10)
    """Fill that is still to be placed. It counts where the planned level cannot be used."""
    wall_height_m: float | None = Field(None, ge=0, le=LIMITS["wall_height_m"][1])
    wall_distance_m: float | None = Field(None, ge=0, le=LIMITS["wall_distance_m"][1])
    """From the house to the foot of the nearest retaining wall."""
    apparatus: str = Field("", max_length=TEXT_LIMITS["apparatus"])
    screw_point: str = Field("", max_length=TEXT_LIMITS["screw_point"])
    """Its wear, as it was checked."""
    _rejected: frozenset[str] = PrivateAttr(frozenset())

    @field_validator("hazard_map", mode="before")
    @classmethod
    def _as_typed(cls, value: object) -> object:
        return site_entry.parse("hazard_map", value) if isinstance(value, str) else value

    @property
    def _desk(self) -> Desk:
        named = landform(self.landform)
        made_up = named.filled or self.fill_age_years is not None or _speaks_of_any(self.fill_history)
        grade = self.hazard_map and Grade[self.hazard_map.upper()]
        return Desk(named, grade, bool(self.past_liquefaction), made_up, rejected=self._rejected)


def _speaks_of_any(text: str) -> bool:
    """Whether a free text says more than that there is none."""
    return not re.fullmatch(
        r"(?:[^、。,]{0,4}(?:なし|無し?|ない)|none|no(?: [a-z ]+)?|n/a|-)?[。.]?", text.strip().lower()
    )


class Measured(toml_files.Model):
    """Test results. They replace the estimates for the layer that holds ``depth_m``."""

    depth_m: float = Field(ge=0, le=200)
    point: str | None = None
    """The sounding's name; with none, the results hold at every point."""
    unit_weight_kn_m3: float | None = Field(None, ge=10, le=30)
    c_kpa: float | None = Field(None, ge=0, le=5000)
    phi_deg: float | None = Field(None, ge=0, le=55)
    qu_kpa: float | None = Field(None, ge=1, le=10_000)
    e_kpa: float | None = Field(None, ge=10, le=1e7)
    compression_index: float | None = Field(None, ge=0.001, le=30)
    void_ratio: float | None = Field(None, ge=0.05, le=40)
    yield_kpa: float | None = Field(None, ge=0.1, le=50_000)


@lru_cache(maxsize=8)
def _area_m2(plan: Footprint) -> float:
    return float(plan.cells().areas_m2.sum())


class House(toml_files.Model):
    """x runs across the width and y along the length, from the south-west corner."""

    name: str = Field("", max_length=200)
    width_m: float = Field(ge=1, le=50)
    length_m: float = Field(ge=1, le=50)
    pressure_kpa: float = Field(ge=1, le=500)
    """The long-term weight, footing included, over the whole plan."""
    storeys: int = Field(2, ge=1, le=10)
    heavy: bool = False
    footing: Footing = Footing()
    piles: Piles | None = None
    reinforcement: Reinforcement = Reinforcement()
    measured: list[Measured] = Field(default_factory=list, max_length=500)
    assumed: bool = False
    """Marks plan and load as guesses wherever they are shown."""
    limits: Limits = Limits()
    site: Site = Site()

    @property
    def load_kn(self) -> float:
        return self.pressure_kpa * self.width_m * self.length_m

    @property
    def reinforcement_load_kn(self) -> float:
        """What one column or pipe must carry."""
        return self.pressure_kpa * self.reinforcement.spacing_m**2

    @property
    def plan(self) -> Footprint:
        return self.plan_as(self.footing.kind)

    def plan_as(self, kind: str) -> Footprint:
        """The plan on a ``raft`` or on ``strip`` footings, whichever it has."""
        across, along = self.footing.bays
        return Footprint(*self.sides_m, self.footing.strip_width_m if kind == "strip" else None, (across, along))

    @property
    def strip_pressure_kpa(self) -> float:
        """Under strips, were it on them."""
        return self.load_kn / _area_m2(self.plan_as("strip"))

    @property
    def strips_fit(self) -> bool:
        """Whether strips would leave ground between them."""
        width = self.footing.strip_width_m
        return all(
            (side - width) / bays > width + 0.05 for side, bays in zip(self.sides_m, self.footing.bays, strict=True)
        )

    def tests_at(self, point: str) -> list[Measured]:
        return [test for test in self.measured if test.point in (None, point)]

    def pile_positions(self) -> Floats:
        """(x, y) of each pile; none if no layout is given."""
        piles, spots = self.piles, []
        if piles and piles.positions:
            spots = [(x, y) for x, y in piles.positions]
        elif piles and piles.grid:
            xs, ys = ((np.arange(n) + 0.5) * side / n for n, side in zip(piles.grid, self.sides_m, strict=True))
            spots = [(x, y) for x in xs for y in ys]
        elif piles and piles.spacing_m:
            xs, ys = self.plan.strip_lines()
            along_x, along_y = (subdivided(lines, piles.spacing_m) for lines in (xs, ys))
            spots = sorted({(x, y) for x in xs for y in along_y} | {(x, y) for x in along_x for y in ys})
        return floats(spots).reshape(-1, 2)

    @property
    def sides_m(self) -> tuple[float, float]:
        return self.width_m, self.length_m

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.footing.kind == "strip" and not self.strips_fit:
            raise ValueError("footing.bays: " + _("the strips would touch; give fewer bays, narrower strips or a raft"))
        if self.reinforcement.spacing_m < self.reinforcement.column_diameter_m:
            raise ValueError(
                "reinforcement.spacing_m: " + _("must be at least {ge}", ge=self.reinforcement.column_diameter_m)
            )
        if self.piles:
            self._check_piles(self.piles)
        return self

    def _check_piles(self, piles: Piles) -> None:
        def refuse(key: str, cause: str) -> ValueError:
            return ValueError(f"piles.{key}: {cause}")

        if piles.tip_m < self.footing.depth_m + 2 * piles.diameter_m:
            raise refuse("tip_m", _("the tip must be at least two diameters below the footing"))
        if piles.wall_m and piles.wall_m > piles.diameter_m / 2:
            raise refuse("wall_m", _("the wall is thicker than the radius; give it in metres"))
        given = [key for key in ("grid", "spacing_m", "positions") if getattr(piles, key)]
        if len(given) > 1 or (piles.spacing_m and self.footing.kind == "raft"):
            raise refuse(given[-1], _("give one layout: grid for a raft, spacing_m for strips, or positions"))
        if len(spots := self.pile_positions()) > MAX_PILES:
            raise refuse(given[0], _("may have at most {max_length} items", max_length=MAX_PILES))
        carried = ((spots >= 0) & (spots <= self.sides_m)).all(axis=1)
        if self.footing.kind == "strip":
            off = [np.abs(spots[:, [i]] - lines).min(axis=1) for i, lines in enumerate(self.plan.strip_lines())]
            carried &= np.minimum(*off) <= self.footing.strip_width_m / 2 + 1e-9
        for x, y in spots[~carried]:
            raise refuse(given[0], _("the pile at ({x:g}, {y:g}) is not under the footing; move it", x=x, y=y))
        apart = np.linalg.norm(spots[:, None] - spots, axis=-1) + np.diag(np.full(len(spots), np.inf))
        for x, y in spots[(apart < piles.diameter_m - 1e-9).any(axis=1)]:
            raise refuse(given[0], _("the pile at ({x:g}, {y:g}) overlaps another; space them out", x=x, y=y))


ASSUMED = House(width_m=6.0, length_m=10.0, pressure_kpa=20.0, assumed=True)
"""Stands in where no house is given, and is always shown as assumed. [ours]"""


def load(path: Path | str) -> House:
    """Read and check a house file, and the photographs that it names."""
    house = toml_files.load(House, Path(path))
    if not house.site.photos:
        return house
    photos = [Path(path).absolute().parent / name for name in house.site.photos]
    for photo in photos:
        try:
            images.read(photo)
        except InputError as error:
            raise InputError(path, f"site.photos: {error}") from None
    return house.model_copy(update={"site": house.site.model_copy(update={"photos": list(map(str, photos))})})


def on_site(house: House, stored: Particulars) -> House:
    """``house`` with a lot's stored particulars, for each key of its own site that was not given."""
    values = {name: value for name in FIELDS if (value := getattr(stored, name)) is not None}
    if paths := [photo.path for photo in stored.photos if photo.path]:
        values["photos"] = paths
    wanted = {name: value for name, value in values.items() if name not in house.site.model_fields_set}
    if not (wanted or stored.review):
        return house
    (site := house.site.model_copy(update=wanted))._rejected = _review.rejected(stored)
    return house.model_copy(update={"site": site})


def _of_lot(lot: Lot, given: House) -> House:
    """A lot's house: the one ``given``; else its folder's, or its stored one. Its site gets all that is known of it."""
    if lot.house_file:
        own = load(lot.house_file)
    elif lot.site.house and given is ASSUMED:
        own = _stored(lot.site.house, lot.name)
    else:
        return on_site(given, lot.site)
    if given is not ASSUMED:
        site = own.site.model_copy(update=given.site.model_dump(exclude_unset=True))
        own = given.model_copy(update={"site": site})
    return on_site(own, lot.site)


def _stored(text: str, lot: str) -> House:
    """Its site was stored as entries, which may since have been corrected."""
    source = f"{lot}/house.toml"
    data = toml_files.parse_toml(text, source)
    return toml_files.validate(House, {key: value for key, value in data.items() if key != "site"}, source)


def changed(house: House, source: str, footing: dict[str, Any], piles: dict[str, Any]) -> House:
    """``house`` with some keys of its footing and piles replaced, checked again. Errors name ``source``."""
    data = house.model_dump(exclude_unset=True)  # what was not given may yet come from the store, or be chosen
    data["footing"] = data.get("footing", {}) | footing
    data["piles"] = (data.get("piles") or {}) | piles or None
    return toml_files.validate(House, data, source)
