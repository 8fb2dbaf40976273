"""The warnings of a lot, and of its points."""

from collections.abc import Sequence
from pathlib import Path

from daq.assessment import bands
from daq.transfer import _finding
from daq.words import verdict_words
from daq.words.i18n import _
from screening.lots import Verdict
from screening.site._landform import Grade
from screening.verdict import _nearby

OF_THE_WORST_CASE = (
    "short",
    "fc_assumed",
    "self_sinking",
    "fill_unchecked",
    "water_table_assumed",
    "unproven_rock",
    "fc_estimated",
    "plasticity_unknown",
    "beyond_sws",
    "may_be_clay",
    "soil_carried",
)
"""Warnings that a verdict has among its presumptions or its next measurement, or does not rest on."""


def of_the_lot(verdict: Verdict) -> dict[str, list[str]]:
    """By code, the warnings that are of no one point."""
    site, ground = verdict.house.site, verdict._choice.ground
    worse = _nearby.warning(verdict._nearby, verdict.reading)
    found = {
        "unread": [
            _("{file} could not be read, and may be a point of this lot.", file=file) for file in verdict.lot.unread
        ],
        "passed_over": [
            _(
                "Not read: {files}. If that is the sheet of a point, this verdict leaves it out.",
                files=_finding.some([Path(file).name for file in files]),
            )
            for files in filter(None, [verdict.lot.passed])
        ],
        "uneven_water": [
            _(
                "{shallow} has water at {shallow_m:.2f} m, but {deep} was dry to {deep_m:.2f} m. Check them; the "
                "shallower governs.",
                **query._asdict(),
            )
            if query.dry
            else _(
                "{shallow} has water at {shallow_m:.2f} m, but {deep} at {deep_m:.2f} m. Check them; the shallower "
                "governs.",
                **query._asdict(),
            )
            for query in ground.water_queries
        ],
        "band_disagrees": [],
        "nearby_boring": [
            _(
                "At the boring {name}, {distance:.0f} m away, liquefaction damage is {level}. Compare its ground with "
                "this lot's, above all under the depth sounded here.",
                name=each.boring.label,
                distance=each.distance_m,
                level=verdict_words.level(each.verdict.best_level),
            )
            for each in worse[:1]
        ],
        "landform_unknown": [],
        "prone_site": [],
    }
    if verdict.trials and bands.worse_share(verdict.reading, verdict.trial_levels):
        found["band_disagrees"].append(bands.disagreement(verdict.reading, verdict.trial_levels))
    if site.landform and ground.desk.landform.grade is None:
        found["landform_unknown"].append(
            _(
                "The landform is not one of the usual names, so it is not graded. Give one such as "
                "台地, 自然堤防 or 埋立地."
            )
        )
    if verdict.name == "unlikely" and ground.desk.grade == Grade.VERY_HIGH:
        found["prone_site"].append(
            _(
                "The desk study grades this site very high, though the soundings clear it. A boring "
                "would show the ground under them."
            )
        )
    return {code: texts for code, texts in found.items() if texts}


def of_the_points(verdict: Verdict, left_out: Sequence[str] = ()) -> list[str]:
    shared: dict[str, list[str]] = {}
    for point in verdict.points:
        for notice in point.notices:
            if notice.code not in left_out:
                shared.setdefault(notice.text, []).append(point.result.sounding.name)
    return [f"{_('Point')} {', '.join(names)}: {text}" for text, names in shared.items()]
