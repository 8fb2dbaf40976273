"""The columns, pipes and piles that are tried, and their grids. A size that the house file gives is tried alone."""

import math
from typing import NamedTuple

from estimators.foundation.members import Member
from screening.foundation._trial import Size
from screening.site.house import House

COLUMN_LIMIT_M = 8.0
"""Columns reach this deep. [source]"""
COLUMN_SLENDERNESS, PIPE_SLENDERNESS, PILE_SLENDERNESS = 15.0, 130.0, 110.0
"""The greatest length over diameter. The first is [ours], and the others [unchecked]."""
COLUMNS_M, PIPES_M = (0.5, 0.6, 0.8), (0.1143, 0.1398, 0.1652)
"""The usual diameters. [unchecked]"""
WING_SHARE = 2.5
"""A wing is this many times its pipe, to the nearest 50 mm, as 350 mm is on a pipe of 139.8. [ours]"""
SPACINGS_M, PILE_SPACINGS_M = (2.0, 1.5, 1.2, 1.0), (3.0, 2.5, 2.0, 1.5, 1.0)
"""The widest that each grid may be. [ours]"""
_PILE_KPA = 18_000.0


class Candidate(NamedTuple):
    size: Size
    shaft: Member
    spacings_m: tuple[float, ...]

    @property
    def tip(self) -> Member:
        """What the ground meets."""
        return self.shaft._replace(formula="winged", diameter_m=self.size.wing_m) if self.size.wing_m else self.shaft

    @property
    def section_m2(self) -> float:
        """Of its material, by which the lightest is chosen."""
        diameter_m, wall_m = self.shaft.diameter_m, self.shaft.wall_m
        return math.pi * (wall_m * (diameter_m - wall_m) if wall_m else diameter_m**2 / 4)


def candidates(house: House, kind: str) -> list[Candidate]:
    spec, footing_m = house.reinforcement, house.footing.depth_m

    def tried(key: str, usual: tuple[float, ...]) -> tuple[float, ...]:
        return (getattr(spec, key),) if key in spec.model_fields_set else usual

    spacings_m = tried("spacing_m", SPACINGS_M)
    if kind == "piles":
        d = spec.pile_diameter_m
        pile = Member("bored", d, PILE_SLENDERNESS * d, 0.0, strength_kpa=_PILE_KPA, end_bearing=True)
        return [Candidate(Size("bored", d), pile, tuple(max(each, 2.5 * d) for each in PILE_SPACINGS_M))]
    if kind == "columns":
        return [
            Candidate(
                Size("soil-cement", d),
                Member(
                    "soil-cement",
                    d,
                    min(COLUMN_LIMIT_M - footing_m, COLUMN_SLENDERNESS * d),
                    0.0,
                    spec.column_strength_kpa,
                ),
                tuple(each for each in spacings_m if each >= 1.5 * d) or spacings_m[:1],
            )
            for d in tried("column_diameter_m", COLUMNS_M)
        ]
    pipes = [
        Member("driven", d, PIPE_SLENDERNESS * d, 0.0, wall_m=spec.pipe_wall_m)
        for d in tried("pipe_diameter_m", PIPES_M)
    ]
    return [
        Candidate(Size(formula, pipe.diameter_m, wing_m), pipe, spacings_m)
        for pipe in pipes
        for formula, wing_m in (("driven", None), ("winged", round(20 * WING_SHARE * pipe.diameter_m) / 20))
    ]


def grid(house: House, spacing_m: float) -> tuple[int, int]:
    """How many lines stand across the house and along it. The outer ones are under its edge beams and corners."""
    width_m, length_m = house.sides_m
    return math.ceil(width_m / spacing_m - 1e-9) + 1, math.ceil(length_m / spacing_m - 1e-9) + 1
