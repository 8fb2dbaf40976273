"""What becomes of a stored sounding when its file is imported again."""

from dataclasses import replace
from pathlib import Path

from daq.sounding import Remark, Sounding
from daq.store import Store
from daq.transfer import _earlier
from daq.transfer.merging import same_origin
from estimators.readings.remarks import WITHDRAWAL

EVENT = "reread"
_FROM_THE_TITLE = ("started_at", "ground_level_m", "level_datum", "latitude", "longitude", "x_m", "y_m")


def renewed(stored: Sounding, sounding: Sounding) -> Sounding:
    """``stored`` with today's reading of its file in use. The earlier rows stay, and so does what a user corrected."""
    if stored.sources and not {each.sha256 for each in stored.sources} & {each.sha256 for each in sounding.sources}:
        return stored
    corrected = {event.subject for event in stored.events if event.kind == "amended"}
    title = {name: value for name in _FROM_THE_TITLE if (value := getattr(sounding, name)) not in (None, "")}
    if stored.digest() != sounding.digest() and not same_origin(replace(stored, superseded=()), sounding):
        title["start_depth_m"] = sounding.start_depth_m
        rows = sounding.integrations[-1]._asdict()
        stored = replace(stored, **rows, superseded=stored.integrations, remarks=_remarks(stored, sounding))
        stored = stored.with_event(EVENT, text=sounding.sources[0].file)
    return stored.amended(**{name: value for name, value in title.items() if name not in corrected})


def _remarks(stored: Sounding, sounding: Sounding) -> tuple[Remark, ...]:
    """Those that only the earlier reading gave are withdrawn: a 打撃 from a hidden row would make the ground hard."""
    entered = {event.text for event in stored.events if event.kind == "remarked"}
    kept = [each for each in stored.remarks if each in sounding.remarks or each.text in entered]
    if len(kept) == len(stored.remarks):
        return stored.remarks
    return (*stored.remarks, Remark(0.0, max(each.bottom_m for each in stored.remarks), WITHDRAWAL), *kept)


def as_later_state(store: Store, stored: Sounding, sounding: Sounding) -> Sounding:
    """``sounding`` under the stored one's identity. One that was outside any lot moves into the sounding's."""
    later = replace(sounding, uid=stored.uid, lot=stored.lot, name=stored.name, layers=stored.layers)
    if stored.lot or not sounding.lot:
        return later
    stand_ins = {sounding.name, *(Path(each.file).stem for each in sounding.sources)}
    name = sounding.name if _earlier.unnumbered(stored.name) in stand_ins else stored.name
    return later.amended(lot=sounding.lot, name=store.free_name(sounding.lot, name))
