"""An engineer's decision on a lot, and whether it still holds for what the lot now is."""

import hashlib
import json
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from daq import _entries
from daq.assessment.options import Options
from daq.errors import SdsError
from daq.sounding import ENTRY_FIELDS, SoilSeen
from daq.store import Store
from daq.transfer import _nearby, _review
from daq.transfer._review import Act
from daq.transfer.lookup import Lot
from daq.words import quantities
from daq.words.i18n import _
from screening import lots
from screening.foundation import _overruling
from screening.foundation._trial import DEEP
from screening.ground import _outline, _strata
from screening.lots import Verdict
from screening.site.house import House

LONGEST_REASON, LONGEST_DISCUSSION = 600, 20_000
_OF_A_POINT = (
    "name", "status", "end_reason", "start_depth_m", "water_table_m", "water_table_assumed", "ground_level_m",
    "level_datum", "x_m", "y_m", "latitude", "longitude", *ENTRY_FIELDS,
)  # fmt: skip


def basis(verdict: Verdict) -> dict[str, str]:
    """A digest of each thing that a decision rests on."""
    ground, chosen = verdict._choice.ground, verdict._choice.chosen
    points = [_entries.standing(log.sounding) for log in ground.alone]
    parts = {
        "data": [
            sorted(
                json.dumps([each.digest(), *(_plain(getattr(each, name)) for name in _OF_A_POINT)]) for each in points
            ),
            verdict.house.site.model_dump(exclude={"photos"}, exclude_defaults=True),
            len(verdict.lot.unread),
        ],
        "house": verdict.house.model_dump(exclude={"site"}, exclude_defaults=True),
        "options": sorted({json.dumps(_plain([asdict(log.method), log.water[:3]])) for log in ground.alone}),
        "presumptions": sorted(ground.desk.rejected),
        "result": [verdict.name, chosen and [chosen.kind, sorted(chosen.tips_m), chosen.grid, chosen.size]],
    }
    return {
        name: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:20] for name, part in parts.items()
    }


def _plain(value: Any) -> Any:
    """1 and 1.0 are one value, however it was read."""
    if isinstance(value, list | tuple | dict):
        return (
            {key: _plain(each) for key, each in value.items()} if isinstance(value, dict) else list(map(_plain, value))
        )
    return float(value) if isinstance(value, int) else value


class Standing(NamedTuple):
    """Where a lot stands with its engineer."""

    decision: Act | None
    changed: str | None
    """The first part of the :func:`basis` that is not as it was decided on."""
    final: Verdict
    """With the engineer's foundation, if that is current and not ours."""

    @property
    def current(self) -> Act | None:
        return None if self.changed else self.decision


def _changed(act: Act, verdict: Verdict) -> str | None:
    return next((name for name, digest in basis(verdict).items() if act.details["basis"].get(name) != digest), None)


def standing(verdict: Verdict) -> Standing:
    """The same for a verdict and for its own ``final``."""
    if "_standing" not in vars(verdict):
        decision = _review.latest(verdict.lot.site, "decision")
        if not decision:
            return Standing(None, None, verdict)
        changed, final = _changed(decision, verdict), verdict
        if not changed and decision.details["overrules"]:
            final = replace(verdict)
            choice = _overruling.overruled(verdict._choice, decision.details["kind"], decision.details["tip_m"])
            vars(final).update(_choice=choice, _neighbours=verdict._neighbours)
        vars(final)["_standing"] = vars(verdict)["_standing"] = Standing(decision, changed, final)
    return vars(verdict)["_standing"]


def of_stored(store: Store, lot: str, options: Options, house: House) -> Verdict:
    if not (lot and (soundings := store.soundings(lot=lot))):
        raise SdsError(
            _("{name} is not a stored lot with soundings; import it first, or check it against sds list.", name=lot)
        )
    found = Lot(lot, soundings, site=store.site(lot), nearby=_nearby.borings(store, soundings))
    return next(lots.screen([found], options, house, trials=0))


def decide(store: Store, verdict: Verdict, by: str, reason: str, kind: str | None, tip_m: float | None) -> None:
    """With no ``kind``, ours is accepted."""
    ours = verdict._choice
    if not (kind := kind or (ours.chosen and ours.kind)):
        raise SdsError(
            _("The survey supports no foundation, so there is none to accept. Choose a kind, with a reason.")
        )
    if tip_m is not None and kind not in (*DEEP, "shallow_mixing"):
        raise SdsError(_("Strips and a raft have no tips; leave the depth out."))
    if tip_m is not None and tip_m <= (footing_m := verdict.house.footing.depth_m):
        raise SdsError(_("The tips must be under the footing, which is {depth:.2f} m down.", depth=footing_m))
    own_tips = ours.chosen.tips_m if ours.chosen else ()
    overrules = kind != ours.kind or (tip_m is not None and set(own_tips) != {tip_m})
    if overrules and not reason.strip():
        raise SdsError(_("This is not the recommended foundation, so give the reason."))
    tip_m = tip_m if overrules else max(own_tips, default=None)
    details = {"kind": kind, "tip_m": tip_m, "overrules": overrules, "basis": basis(verdict)}
    _review.record(store, verdict.lot.name, "decision", "", by, _line(reason), **details)


def _line(reason: str) -> str:
    return " ".join(_within(quantities.printable(reason), LONGEST_REASON).split())


def _within(text: str, limit: int) -> str:
    if len(text) > limit:
        raise SdsError(_("this is too long; keep it to {limit} characters", limit=limit))
    return text


def discuss(store: Store, verdict: Verdict, by: str, text: str) -> None:
    """No text goes back to our draft."""
    lines = [quantities.printable(line).rstrip() for line in _within(text, LONGEST_DISCUSSION).splitlines()]
    details = {
        "text": "\n".join(lines).strip("\n"),
        "basis": basis(verdict),
        "kind": standing(verdict).final._choice.kind,
    }
    _review.record(store, verdict.lot.name, "discussion", "", by, "", **details)


def discussion(verdict: Verdict) -> Act | None:
    """The engineer's own, if there is one."""
    act = _review.latest(verdict.lot.site, "discussion")
    return act if act and act.details["text"] else None


def discussion_is_old(verdict: Verdict) -> bool:
    """Whether it was written for other data, or another foundation."""
    act = discussion(verdict)
    return bool(act and (_changed(act, verdict) or act.details["kind"] != standing(verdict).final._choice.kind))


def presumptions(verdict: Verdict) -> list[str]:
    """The codes that can be accepted or rejected."""
    return [*(note.code for note in verdict._presumptions), *sorted(verdict._choice.ground.desk.rejected)]


def judge_presumption(store: Store, verdict: Verdict, by: str, reason: str, code: str, accepted: bool) -> None:
    if code not in (codes := presumptions(verdict)):
        raise SdsError(
            _("This lot does not presume {code}. It presumes: {codes}.", code=code[:40], codes=", ".join(codes) or "-")
        )
    _review.record(store, verdict.lot.name, "presumption", code, by, _line(reason), accepted=accepted)


def correct_stratum(store: Store, verdict: Verdict, by: str, reason: str, text: str) -> None:
    """``NUMBER:SOIL`` renames a stratum, and ``TOP:BOTTOM:SOIL`` sets those depths at every point that reaches them."""
    ground, parts = verdict._choice.ground, text.replace("：", ":").split(":")
    strata = _outline.outline(ground)
    try:
        if len(parts) == 3:
            given = SoilSeen.from_cells(parts)
            seen = [(i, given) for i, each in enumerate(ground.results) if each.depth_m > given.top_m]
        elif (
            len(parts) == 2
            and (number := quantities.plain(parts[0])).isdecimal()
            and 0 < int(number[:9]) <= len(strata)
        ):
            runs = strata[int(number) - 1].runs
            seen = [
                (run.point, SoilSeen.from_cells([f"{run.top_m:.4f}", f"{run.bottom_m:.4f}", parts[1]])) for run in runs
            ]
        else:
            raise ValueError(
                _(
                    "give a stratum from 1 to {count} and its soil, like 2:silt, or depths, like 1.5:3:peat",
                    count=len(strata),
                )
            )
        if not seen:
            raise ValueError(_("no point reaches that depth"))
    except ValueError as error:
        raise SdsError(f"{text[:60]}: {error}") from None
    span = f"{min(each.top_m for _i, each in seen):.2f}-{max(each.bottom_m for _i, each in seen):.2f} m"
    with store.transaction():
        for point, entry in seen:
            sounding = ground.alone[point].sounding
            longer = 0.01 * _strata.heard(sounding, entry)  # one increment would pass for a soil keyed at the rig
            store.amend(
                sounding, entry._replace(bottom_m=max(entry.bottom_m, (entry.top_m + 0.25 + longer) * bool(longer)))
            )
        _review.record(store, verdict.lot.name, "stratum", span, by, _line(reason), soil=seen[0][1].soil)
