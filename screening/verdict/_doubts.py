"""The three readings of the ground behind a verdict. The rules are [ours].

The **taken** reading is the standard's, on the lot's ground. The **most** has each doubt that a measurement on the lot
could well confirm, and the **least** leaves out ground that only may be sand. Where they agree, the verdict is decided.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from estimators.arrays import Bools, Floats, Ints, floats
from estimators.profile import NO_MATERIAL, Flag, Profile, Trait, Use
from estimators.readings.soil import classify
from estimators.verdict import doubts
from estimators.verdict.doubts import Doubt
from screening.ground import _model, _water
from screening.ground._columns import FIRM, UNMEASURED, Stack
from screening.ground._model import Ground
from screening.site._landform import Grade

SAND_FC_PCT = classify("sand").fc_pct or 0.0
"""Ground that may be sand is read with the fines of one that is known only by name."""
PRESUMED_TO_M = 10.0
"""Under a hole that ends sooner, the presumed ground is assessed to here."""
CARRIED_M = 2.0
"""One press of a key must not clear a whole hole, so clay is taken on trust only this far below it."""


class Profiles(NamedTuple):
    """One row for each point."""

    stack: Stack
    taken: Profile
    most: Profile
    least: Profile
    doubt: Ints
    """Of each slice, why ``most`` or ``least`` differs from ``taken``."""
    water_m: Floats
    highest_water_m: Floats
    """For ``most``."""
    water_known: Bools


def _among(found: Ints, *kinds: Doubt) -> Bools:
    return np.logical_or.reduce([found == kind.value for kind in kinds])


def _without(profile: Profile, where: Bools) -> Profile:
    return replace(profile, use=np.where(where, Use.FORCED_OUT.value, profile.use))


def _natural(profile: Profile, unmeasured: Bools) -> Bools:
    """From the first slice that was measured under all fill."""
    fill_m = (profile.bottom_m * profile.has(Trait.FILL)).max(axis=-1, keepdims=True)
    return np.logical_or.accumulate(~unmeasured & (profile.top_m >= fill_m - 1e-6), axis=-1)


def _long_unheard(profile: Profile) -> Bools:
    """Where a soil keyed at the rig is only assumed to go on, and is far from the last row that was noted."""
    carried = profile.has(Flag.SOIL_CARRIED)
    noted_m = np.maximum.accumulate(profile.bottom_m * ~carried, axis=-1)
    return carried & (profile.bottom_m > noted_m + CARRIED_M + 1e-6)


class _Rejected(NamedTuple):
    codes: list[frozenset[str]]

    def __call__(self, code: str) -> Bools:
        """A column, of whether each point's engineer has rejected that presumption."""
        return np.array([[code in each] for each in self.codes])


def _reopened(profile: Profile, found: Ints, settled: Bools, rejected: _Rejected) -> tuple[Ints, Bools]:
    """A presumption about a soil that is rejected becomes a doubt."""
    has = profile.has
    untested = (found == Doubt.NONE.value) & profile.clay & ~has(Trait.PLASTIC)
    unproven = (rejected("clay_by_name") & has(Flag.FC_ASSUMED)) | (rejected("plasticity") & ~has(Trait.NAMED_CLAY))
    found = np.where(untested & unproven, Doubt.PLASTICITY_UNKNOWN.value, found)
    found = np.where(rejected("fines_estimated") & has(Trait.FC_ESTIMATED), Doubt.FC_ESTIMATED.value, found)
    reopened = rejected("fines_by_name") & (found == Doubt.FC_ASSUMED.value)
    return found, settled & ~(
        reopened | (untested & unproven) | (rejected("rock") & (found == Doubt.UNPROVEN_ROCK.value))
    )


def profiles(grounds: Sequence[Ground]) -> Profiles:
    stack = _model.stacked(grounds)
    profile, unmeasured = stack.profile, stack.source == UNMEASURED
    waters = [result._log.water for ground in grounds for result in ground.results]
    desks = [ground.desk for ground in grounds for _result in ground.results]
    water_m, known = floats([each.depth_m for each in waters]), np.array([not each.assumed for each in waters])
    highest_m = np.where(known, water_m, np.maximum([each.highest_m for each in waters], _water.PRESUMED_M))
    rejected = _Rejected([desk.rejected for desk in desks])
    highest_m = np.where(rejected("water_not_measured")[:, 0] & ~known, [each.highest_m for each in waters], highest_m)
    upland = np.array([[desk.upland] for desk in desks]) & _natural(profile, unmeasured)

    # Sand known by name keeps the fines of its name, and rock with no N is rock.
    found = doubts.of_soil(profile)
    settled = (found == Doubt.FC_ASSUMED.value) | ((found == Doubt.UNPROVEN_ROCK.value) & np.isnan(profile.n))
    settled |= upland & _among(found, Doubt.PLASTICITY_UNKNOWN, Doubt.UNPROVEN_ROCK)
    if any(rejected.codes):
        found, settled = _reopened(profile, found, settled, rejected)
    heard = stack.of([each for ground in grounds for each in ground.by_ear], False)
    prone = np.array([[desk.grade == Grade.VERY_HIGH] for desk in desks]) & ~profile.has(Trait.ORGANIC)
    heard &= (prone | _long_unheard(profile)) & profile.clay
    heard &= (found == Doubt.NONE.value) & ~profile.has(Trait.PLASTIC)
    found = np.where(heard, Doubt.PLASTICITY_UNKNOWN.value, np.where(settled | (stack.source < 0), 0, found))
    most = doubts.at_worst(profile, found)
    may_be_sand = _among(found, Doubt.FC_ESTIMATED, Doubt.SELF_SINKING) & ~rejected("fines_estimated")
    firm = stack.presumed & (stack.source == FIRM)
    unproven = (firm & rejected("firm_below_refusal")) | (stack.presumed & ~firm & rejected("ground_below"))
    lost = unmeasured | unproven
    most = replace(
        most,
        n=np.where(lost, 0.0, most.n),
        use=np.where(unproven, Use.BY_FINES.value, most.use),
        fc_pct=np.where(lost, 0.0, np.where(may_be_sand, np.minimum(profile.fc_pct, SAND_FC_PCT), most.fc_pct)),
    )
    cleared = upland & (~known[:, np.newaxis] | unmeasured | stack.presumed)
    most = _without(most, (cleared | (stack.presumed & (profile.top_m >= PRESUMED_TO_M - 1e-6))) & ~unproven)

    taken = _without(profile, unmeasured | stack.presumed)
    may_be_clay = profile.has(NO_MATERIAL) | (doubts.for_the_better(profile) == Doubt.MAY_BE_CLAY.value)
    may_be_clay |= rejected("sws_in_gravel") & profile.has(Trait.BEYOND_SWS)
    by_jra = np.array([[result.method.standard == "jra2017"] for ground in grounds for result in ground.results])
    found = np.where(by_jra & profile.ungraded_gravel, Doubt.D50_UNKNOWN.value, found)
    found = np.where(heard | profile.has(NO_MATERIAL), Doubt.FC_ASSUMED.value, found)
    found = np.where(unmeasured | stack.presumed, Doubt.UNMEASURED.value, found)
    return Profiles(stack, taken, most, _without(taken, may_be_clay), found, water_m, highest_m, known)
