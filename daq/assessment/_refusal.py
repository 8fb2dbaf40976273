"""Whether a rod stopped because the ground would not let it on."""

import re
import unicodedata

import numpy as np

from daq.assessment import sws_sheet
from daq.sounding import Sounding
from estimators.readings.records import SEGMENT_M, Phase

HALF_TURNS, ADVANCE_M = 50.0, 0.05
_WORDS = re.compile(r"貫入(?:不能|不可|困難)|\brefusal\b")


def end_reason(sounding: Sounding, depth_m: float) -> str:
    """The reason that was recorded; else ``refusal`` if the last row's remark, or its readings, say so."""
    if sounding.end_reason or sounding.status == "open":
        return sounding.end_reason
    near_m = depth_m - SEGMENT_M
    last = sws_sheet.spans(sounding)[-1] if sounding.increments else (near_m, depth_m)
    noted = sws_sheet.remarks(sounding, [last])[0]
    written = any(_WORDS.search(unicodedata.normalize("NFKC", text).lower()) for text in noted)
    return "refusal" if written or _stalled(sounding, last[1] - last[0]) else ""


def _stalled(sounding: Sounding, last_row_m: float) -> bool:
    """Whether the last drive took as many half-turns for its advance as a refusal does."""
    if sounding.increments:
        return is_refusal(sounding.increments[-1].half_turns, last_row_m)
    records = sounding.records
    last = np.flatnonzero(records.phase != Phase.FRICTION.value)[-1:]
    return any(map(is_refusal, records.half_turns[last].tolist(), (records.penetration_mm[last] / 1000).tolist()))


def is_refusal(half_turns: float, advance_m: float) -> bool:
    return half_turns >= HALF_TURNS * max(advance_m / ADVANCE_M, 1)
