"""The one profile type in which SDS, SWS and borings meet."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, IntFlag, auto
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estimators.arrays import Bools, Floats, Ints, concatenate

DEFAULT_UNIT_WEIGHT_KN_M3 = 18.0
FINES_LIMIT_PCT = 35.0
"""Up to this, the Japanese standards assess a soil."""
CLAY_FC_PCT = 50.0
JAPANESE_HAMMER_PCT = 78.0
"""The share of its free-fall energy that a Japanese SPT hammer is usually taken to deliver. [unchecked]"""


class Flag(IntFlag):
    """What a reader should know about a slice. docs/methods.md gives the meaning of each."""

    N_CAPPED = auto()
    NO_PENETRATION = auto()
    SELF_SINKING = auto()
    SOIL_DISAGREES = auto()
    HIGH_FRICTION = auto()
    NO_FRICTION = auto()
    SENSOR_STUCK = auto()
    IMPLAUSIBLE = auto()
    GAP = auto()
    PROVISIONAL = auto()
    FC_ASSUMED = auto()
    FC_LAB = auto()
    SOIL_UNKNOWN = auto()
    FILL_UNCHECKED = auto()
    FORCED = auto()
    DUG = auto()
    HAMMERED = auto()
    SOIL_CARRIED = auto()
    FILL_UNNAMED = auto()


NO_MATERIAL = Flag.SOIL_UNKNOWN | Flag.FILL_UNNAMED
"""Nothing says whether such a slice is sand or clay."""


def flag_names(flags: int) -> list[str]:
    """Return the lower-case names of the flags that are set."""
    return [str(flag.name).lower() for flag in Flag(int(flags))]


class Trait(IntFlag):
    """Evidence about a slice's soil beyond its N and Fc."""

    LOW_PLASTICITY = auto()
    """A measured plasticity index of 15 or less."""
    NON_PLASTIC = auto()
    """One under 7."""
    PLASTIC = auto()
    """One over 15."""
    LITTLE_CLAY = auto()
    """A measured clay content of 10 % or less."""
    NAMED_CLAY = auto()
    """Logged as clay, loam or organic soil. Silt is not."""
    FILL = auto()
    FC_ESTIMATED = auto()
    """Fc comes from the SDS formula."""
    CLAY_LIKE = auto()
    """The SDS torque behaves as clay's does."""
    SAND_LIKE = auto()
    """It behaves as sand's does."""
    SEEN = auto()
    """The soil of an SDS slice was seen on the rod."""
    BEYOND_SWS = auto()
    """Gravel or hard ground, whose N an SWS does not give."""
    ORGANIC = auto()
    INTERMEDIATE = auto()
    """Logged as between sand and clay, such as silty sand or sandy silt."""
    PROVEN_ROCK = auto()
    BEDROCK = auto()
    """Part of the proven rock in which the hole ends."""
    UNSOUND = auto()
    """Waste, or a void."""
    FINES_IN_DOUBT = auto()
    """Set by the worst case on fine soil that may behave as sand. JRA's factor then counts no Fc over 35."""
    GRAVEL = auto()
    """Logged or seen as gravel."""


def flag_where(condition: ArrayLike, flag: Flag | Trait) -> Ints:
    """Return ``flag`` where ``condition`` holds, else 0."""
    return np.where(condition, int(flag), 0)


class Use(IntEnum):
    """Whether a slice follows the fines rule or is taken in or out whatever its fines."""

    BY_FINES = 0
    FORCED_IN = 1
    FORCED_OUT = 2
    LOW_PLASTICITY_FILL = 3
    ROCK = 4


_LATER: Any = None  # a default that needs the profile's shape
_DEFAULTS = {"traits": 0, "least_n": np.nan, "hammer_pct": JAPANESE_HAMMER_PCT, "d50_mm": np.nan}


@dataclass(frozen=True, eq=False)
class Profile:
    """Slices from the top down along the last axis. Leading axes, if any, are soundings or trials.

    Fields broadcast against each other, so trials can vary ``n`` and share the depths. Ground that no slice
    covers is unmeasured, and so is a slice that needs an N or an Fc and has none.
    """

    top_m: Floats
    bottom_m: Floats
    depth_m: Floats
    """Evaluation depth z."""
    n: Floats
    fc_pct: Floats
    unit_weight_kn_m3: Floats
    """NaN takes the default that is given to the assessment."""
    clay: Bools
    use: Ints
    flags: Ints
    traits: Ints = _LATER
    least_n: Floats = _LATER
    """The lowest N that the reading allows, where N depends on a soil that is in doubt; else NaN."""
    hammer_pct: Floats = _LATER
    """The energy of the hammer that N stands for."""
    d50_mm: Floats = _LATER
    """The median grain size, where it was measured; else NaN. Only JRA uses it."""

    def __post_init__(self) -> None:
        if self.traits is _LATER or self.least_n is _LATER or self.hammer_pct is _LATER or self.d50_mm is _LATER:
            for name, default in _DEFAULTS.items():
                if getattr(self, name) is _LATER:
                    object.__setattr__(self, name, np.full(np.shape(self.top_m), default))

    @classmethod
    def of(
        cls,
        top_m: ArrayLike,
        bottom_m: ArrayLike,
        n: ArrayLike,
        fc_pct: ArrayLike,
        *,
        depth_m: ArrayLike = np.nan,
        unit_weight_kn_m3: ArrayLike = np.nan,
        clay: ArrayLike | None = None,
        use: ArrayLike = Use.BY_FINES,
        flags: ArrayLike = 0,
        traits: ArrayLike = 0,
        d50_mm: ArrayLike = np.nan,
    ) -> "Profile":
        """Build a profile. z defaults to the middle of each slice, and clay to Fc ≥ 50.

        Raises ValueError if slices overlap or are out of order, or if N or Fc is out of range.
        """
        given = [np.asarray(v, float) for v in (top_m, bottom_m, depth_m, n, fc_pct, unit_weight_kn_m3)]
        shape = np.broadcast(*given).shape or (1,)

        def whole(values: ArrayLike, dtype: type = float) -> np.ndarray:
            found: np.ndarray = np.empty(shape, dtype)
            found[...] = values
            return found

        top, bottom, depth, blows, fines, weight = map(whole, given)
        if not ((top >= 0) & (bottom >= top)).all() or (top[..., 1:] < bottom[..., :-1] - 1e-9).any():
            raise ValueError("slices must run downward from depth 0 without overlap")
        if ((blows < 0) | (fines < 0) | (fines > 100)).any():
            raise ValueError("n must not be negative, and fc_pct must be from 0 to 100")
        return cls(
            top_m=top,
            bottom_m=bottom,
            depth_m=np.where(np.isnan(depth), (top + bottom) / 2, depth),
            n=blows,
            fc_pct=fines,
            unit_weight_kn_m3=weight,
            clay=fines >= CLAY_FC_PCT if clay is None else whole(clay, bool),
            use=whole(use, np.int64),
            flags=whole(flags, np.int64),
            traits=whole(traits, np.int64),
            d50_mm=whole(d50_mm),
        )

    def __len__(self) -> int:
        return self.top_m.shape[-1]

    def has(self, mark: Flag | Trait) -> Bools:
        """Which slices have any of these flags, or any of these traits."""
        return ((self.flags if isinstance(mark, Flag) else self.traits) & mark._value_).astype(bool)

    @property
    def lowest_n(self) -> Floats:
        """``least_n`` where there is one, else N."""
        return np.where(self.least_n < self.n, self.least_n, self.n)

    @property
    def ungraded_gravel(self) -> Bools:
        """Gravel whose D50 was not measured. With half of it fines, its D50 is no gravel's."""
        return self.has(Trait.GRAVEL) & np.isnan(self.d50_mm) & (self.fc_pct < CLAY_FC_PCT)

    @property
    def japanese_n(self) -> Floats:
        """The N that a Japanese hammer would have given."""
        return self.n * (self.hammer_pct / JAPANESE_HAMMER_PCT)

    @property
    def above_m(self) -> Floats:
        """The bottom of the slice above each; 0 for the first. Ground from there to a slice's top is unmeasured."""
        above = np.zeros(self.bottom_m.shape)
        above[..., 1:] = self.bottom_m[..., :-1]
        return above

    @property
    def reached_m(self) -> Floats:
        """The bottom of the last slice; 0 with no slices."""
        return self.bottom_m.max(axis=-1, initial=0.0)

    @property
    def on_bedrock(self) -> Bools:
        """Whether the hole ends in proven rock, so that nothing under it can liquefy."""
        return np.asarray(np.logical_or.reduce(self.has(Trait.BEDROCK), axis=-1))

    @property
    def needed_m(self) -> Floats:
        """How deep the ground must be known for PL to 10 m: that far, or to the end of a hole on bedrock."""
        return np.where(self.on_bedrock, np.minimum(self.reached_m, 10.0), 10.0)


def stack(profiles: Sequence[Profile]) -> Profile:
    """Put single profiles into one of shape (profiles, slices). Short ones are padded with slices of no thickness."""
    counts = np.array([len(profile) for profile in profiles])
    flat = concatenate(list(profiles))
    real = np.arange(counts.max()) < counts[:, np.newaxis]

    def spread(column: np.ndarray, padding: ArrayLike) -> np.ndarray:
        padded = np.empty(real.shape, column.dtype)
        padded[...] = padding
        padded[real] = column
        return padded

    end = spread(flat.bottom_m, 0.0).max(axis=-1, initial=0.0, keepdims=True)
    paddings: dict[str, Any] = dict.fromkeys(("top_m", "bottom_m", "depth_m"), end)
    paddings |= {"clay": False, "use": Use.FORCED_OUT.value, "flags": 0, "traits": 0}
    return Profile(**{name: spread(column, paddings.get(name, np.nan)) for name, column in vars(flat).items()})
