"""Verdicts for other programs: JSON, a flat table and GeoJSON."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from daq.assessment.result_json import tidy
from daq.transfer import exporting
from daq.words import verdict_words
from estimators.liquefaction import mlit
from estimators.verdict import montecarlo
from screening.lots import Verdict
from screening.points import CROSSINGS, MOTIONS_GAL, Point
from screening.words import (
    _choice_text,
    _condition_text,
    _ground_text,
    _measures,
    _review_text,
    _warnings,
    verdict_text,
)

SUFFIXES = (".csv", ".tsv", ".xlsx", ".json", ".geojson")


def _head(verdict: Verdict) -> dict[str, Any]:
    longitude, latitude = verdict.position or (None, None)
    method = verdict.governing.result.method
    codes = dict.fromkeys(notice.code for point in verdict.points for notice in point.notices)
    return {
        "lot": verdict.lot.name,
        **verdict_words.fields(verdict.judgement, next(iter(verdict.to_settle.values()), ()), verdict.reading),
        "basis": verdict.basis,
        "known_m": verdict._choice.ground.known_m,
        "rank": verdict.rank,
        "rank_by_pl": verdict.rank_by_pl,
        "rank_worst": verdict.rank_worst,
        "governing_point": verdict.governing.result.sounding.name,
        "point_count": len(verdict.points),
        "synthetic": verdict.synthetic,
        "latitude": latitude,
        "longitude": longitude,
        "depth_m": min(point.result.depth_m for point in verdict.points),
        "amax_gal": method.motion.amax_gal,
        "magnitude": method.motion.magnitude,
        "standard": method.standard,
        "coefficients": method.coefficients.name,
        **verdict.figures()._asdict(),
        "house_assumed": verdict.house.assumed,
        "warnings": verdict_text.warnings(verdict),
        "warning_codes": [
            *_warnings.of_the_lot(verdict),
            *_condition_text.warnings(verdict._choice, verdict._conditions),
            *codes,
        ],
    }


def _point(number: int, point: Point, verdict: Verdict) -> dict[str, Any]:
    result = point.result
    return {
        **{name: getattr(result.sounding, name) for name in ("name", "kind", "latitude", "longitude")},
        **{
            name: getattr(result, name)
            for name in ("status", "depth_m", "water_table_m", "water_table_assumed", "dry", "rank")
        },
        "rank_by_pl": mlit.rank_name(result.ranks.by_pl),
        "rank_worst": mlit.RANKS[point.worst_rank],
        "verdict": verdict._choice.reading.points[number].name,
        **_ground_text.point_fields(verdict._choice.ground, number),
        "pl_10m_worst": result.judgement.worst.pl_10m,
        **point.figures._asdict(),
        "h1_at_least": bool(result.indices.h1_at_least),
        "warning_codes": [notice.code for notice in point.notices],
        "band": verdict.uncertainty[point].as_dict() if verdict.trials else None,
    }


def as_dict(verdict: Verdict) -> dict[str, Any]:
    """The whole verdict."""
    crossings = zip(CROSSINGS, verdict.crossings_gal(), strict=True)
    return tidy(
        {
            **_head(verdict),
            "presumptions": [
                {"code": note.code, "text": _ground_text.presumption(verdict._choice.ground, note)}
                for note in verdict._presumptions
            ],
            "ground": _ground_text.fields(verdict),
            "spread": verdict.spread(),
            "motions": [{"amax_gal": gal, **verdict.figures(gal)._asdict()} for gal in MOTIONS_GAL],
            "crossings": [{"index": index, "above": limit, "amax_gal": gal} for (index, limit), gal in crossings],
            "rank_chances": montecarlo.chances(verdict.trial_ranks()) if verdict.trials else None,
            "recommended": _choice_text.fields(verdict._choice, verdict._conditions),
            "decision": _review_text.fields(verdict),
            "countermeasures": [each._asdict() for each in _measures.listed(verdict._choice)],
            "points": [_point(*each, verdict) for each in enumerate(verdict.points)],
        }
    )


def as_row(verdict: Verdict) -> dict[str, Any]:
    """The verdict with no nesting, for a spreadsheet or a map."""
    row = _head(verdict) | {"pl_10m_least": verdict.spread()["pl_10m"][0]}
    row["next_measurement"] = verdict_text.next_measurement(verdict) or None
    for gal in MOTIONS_GAL:
        figures = verdict.figures(gal)
        row |= {f"{name}_at_{gal:g}": getattr(figures, name) for name in ("pl_10m", "pl_20m", "dcy_cm")}
    for (index, limit), crossing in zip(CROSSINGS, verdict.crossings_gal(), strict=True):
        row[f"gal_{index}_over_{limit:g}"] = crossing
    row["presumptions"] = [note.code for note in verdict._presumptions]
    ours = verdict._choice.overrules or verdict._choice
    row["foundation"], row["design_qa_kpa"] = ours.kind, ours.design_qa_kpa
    row["conditions"] = [note.code for note in verdict._conditions]
    row["countermeasures"] = [each.measure for each in _measures.listed(ours) if each.status == "suits"]
    decision = _review_text.fields(verdict) or {}
    row |= {f"decision_{name}": decision.get(name) for name in ("kind", "by", "current")}
    if verdict.trials:
        trials = verdict.uncertainty[verdict.governing]
        row |= {
            "band": trials.as_dict()["kind"],
            "pl_10m_p10": trials.band.pl_10m[0],
            "pl_10m_p90": trials.band.pl_10m[2],
        }
        row |= {f"chance_{rank}": share for rank, share in montecarlo.chances(verdict.trial_ranks()).items()}
        row["next_measurement"] = row["next_measurement"] or trials.advice()
    return tidy(row)


def write(verdicts: Iterable[Verdict], path: Path) -> None:
    """Write a table, JSON or GeoJSON, by the extension. On a map, a lot with no position has no geometry."""
    if (suffix := exporting.suffix_of(path, SUFFIXES)) == ".json":
        return exporting.write_json(list(map(as_dict, verdicts)), path)
    rows = list(map(as_row, verdicts))
    if suffix != ".geojson":
        return exporting.write_tables({"lots": exporting.flat_table(rows)}, path)
    features = [
        {
            "type": "Feature",
            "geometry": None
            if row["latitude"] is None
            else {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]},
            "properties": row,
        }
        for row in rows
    ]
    exporting.write_json({"type": "FeatureCollection", "features": features}, path)
