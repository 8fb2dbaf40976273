"""An engineer's own choice of foundation, put through the same checks as ours. It stands whatever they say."""

import math
from dataclasses import replace

from screening.foundation import _footings, _settling
from screening.foundation._choice import Choice
from screening.foundation._trial import DEEP, Trial


def overruled(ours: Choice, kind: str, tip_m: float | None) -> Choice:
    """As ``ours``, with that kind chosen. With no ``tip_m`` the tips are the shortest that pass."""
    static, against = (_tried(ours, kind, tip_m, protecting) for protecting in (False, True))
    barred = ours._liquefaction(kind) if ours.at_risk else None
    protects = ours.at_risk and not (barred or against.failure)
    must_protect = ours.protects or (kind == "strips" and ours.at_risk)
    trial = against if protects and (must_protect or tip_m is not None) else static
    failed = [ours._survey, trial.failure]
    if must_protect and not protects:
        failed.append(barred or (None if trial.failure else against.failure))
    found = replace(ours, overrules=ours, failures=list(dict.fromkeys(filter(None, failed))))
    vars(found).update(chosen=trial, against_liquefaction=against if protects else ours.against_liquefaction)
    return found


def _tried(ours: Choice, kind: str, tip_m: float | None, protecting: bool) -> Trial:
    protecting, job = protecting and ours.at_risk, ours.job
    if tip_m is not None and kind in DEEP:
        return ours._supports[protecting].at_depth(kind, tip_m)
    trial = ours._tried(kind, protecting and kind not in ("strips", "raft"))
    if tip_m is not None:
        base_m = tip_m + float(job.bed.rise_m.max())
        trial = _footings.mixed_to(job, base_m)
        if protecting and not trial.failure and base_m < ours._mixed_to_m - 1e-6:
            short = job.at_least("too_short", job.bed.rise_m * 0 + tip_m, tip_m + ours._mixed_to_m - base_m)
            trial = trial._replace(checks=[*trial.checks, short])
    if kind in DEEP or not math.isnan(trial.qa_kpa):
        return trial
    settles_m, highest_m = _settling.on_footing(job, "strip" if kind == "strips" else "raft", trial.base_m)
    qa_kpa = float(_footings.design_qa_kpa(job, trial.base_m).min())
    return trial._replace(qa_kpa=qa_kpa, settlements_m=settles_m.tolist(), highest_m=float(highest_m.max()))
