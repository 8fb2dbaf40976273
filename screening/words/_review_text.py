"""An engineer's decision and other acts, in words and for other programs."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from daq.store.sites import Particulars
from daq.transfer import _review
from daq.transfer._review import Act
from daq.words import phrases
from daq.words.i18n import N_, _
from daq.words.phrases import say
from screening import _deciding
from screening.document import Block, Caution, Table
from screening.lots import Verdict
from screening.words import _choice_text, _ground_text

_CHANGED = {
    "data": N_("the lot's data has changed"),
    "house": N_("the house is not the same"),
    "options": N_("the calculation's options are not the same"),
    "presumptions": N_("a presumption has been reviewed"),
    "result": N_("the calculation gives another result"),
}
PRESUMED = {
    "water_shared": N_("One hole's water level holds at the others"),
    "dry_shared": N_("One dry hole speaks for the others"),
    "water_not_measured": N_("The water is no higher than assumed"),
    "sample_shared": N_("A sample stands for its stratum"),
    "soil_shared": N_("A soil noted at one point stands for its stratum"),
    "deeper_point": N_("A deeper point speaks for shorter ones"),
    "past_liquefaction": N_("Ground that has liquefied may do so again"),
    "landform": N_("The natural ground of a plateau does not liquefy"),
    "fines_by_name": N_("Sand has the fines of its name"),
    "fines_estimated": N_("The fines are as the SDS estimates them"),
    "clay_by_name": N_("What was logged as clay is clay"),
    "plasticity": N_("Fine silt is plastic"),
    "rock": N_("What was logged as rock is rock"),
    "sws_in_gravel": N_("The formula for sand holds in gravel"),
    "firm_below_refusal": N_("The ground stays firm under refusal"),
    "ground_below": N_("The ground goes on as it ends"),
}


def day(act: Act) -> str:
    return f"{datetime.fromisoformat(act.at).astimezone():%Y-%m-%d}"


def decided(verdict: Verdict) -> Iterator[Block]:
    """Who decided, why if it is not our choice, and the checks that it fails."""
    act, changed, final = _deciding.standing(verdict)
    if not act:
        yield _("No engineer has decided on this lot yet.")
    elif changed:
        yield Caution(
            _(
                "The decision of {name} on {day} no longer holds: {cause}.",
                name=act.by,
                day=day(act),
                cause=say(_CHANGED, changed),
            )
        )
    else:
        choice, ours = final._choice, final._choice.overrules
        words = _("Decided by {name} on {day}, as recommended.", name=act.by, day=day(act))
        if ours:
            other = _choice_text.described(ours.chosen) if ours.chosen else _choice_text.name(ours.kind)
            words = _(
                "Decided by {name} on {day}. The calculation recommends: {kind}.", name=act.by, day=day(act), kind=other
            )
        yield " ".join([words, *[_("Reason: {reason}", reason=act.reason)] * bool(act.reason)])
        for check in choice.failures:
            yield Caution(
                _("This foundation fails a check: {check}", check=_choice_text.within_a_sentence(choice, check))
            )


def fields(verdict: Verdict) -> dict[str, Any] | None:
    """The latest decision, for JSON."""
    act, changed, final = _deciding.standing(verdict)
    if not act:
        return None
    choice = final._choice
    tips_m = choice.chosen.tips_m if choice.chosen and not changed else ()
    return {
        "kind": act.details["kind"],
        "tip_m": max(tips_m, default=act.details["tip_m"]),
        "by": act.by,
        "reason": act.reason or None,
        "at": act.at,
        "overrules": act.details["overrules"],
        "current": not changed,
        "changed": changed,
        "design_qa_kpa": None if changed else choice.design_qa_kpa,
        "fails": [{"code": each.name, "text": _choice_text._failure(choice, each)} for each in choice.failures],
    }


def _word_on(act: Act) -> str:
    words = _("accepted by {name}", name=act.by) if act.details["accepted"] else _("rejected by {name}", name=act.by)
    return f"{words}: {act.reason}" if act.reason else words


def presumptions(verdict: Verdict) -> list[tuple[str, str]]:
    """Each by its code, with the engineer's word on it. Those that were rejected come last."""
    ground, acts = verdict._choice.ground, _review.presumptions(verdict.lot.site)
    texts = {note.code: _ground_text.presumption(ground, note) for note in verdict._presumptions}
    texts |= {code: _("Not presumed: {text}.", text=say(PRESUMED, code)) for code in sorted(ground.desk.rejected)}
    return [(code, f"{text} ({_word_on(acts[code])})" if code in acts else text) for code, text in texts.items()]


def _what(act: Act) -> str:
    details = act.details
    if act.what == "presumption":
        return f"{say(PRESUMED, act.subject)}: {_('accepted') if details['accepted'] else _('rejected')}"
    if act.what == "stratum":
        return _(
            "The soil at {depths} is corrected to {soil}", depths=act.subject, soil=say(phrases.SOILS, details["soil"])
        )
    if act.what == "discussion":
        return f"{_('Discussion')}: {' '.join(details['text'].split()) or _('back to the prepared text')}"
    if act.what == "issued":
        return _("Issued {file}", file=details["file"])
    tip = "" if details["tip_m"] is None else f", {details['tip_m']:.2f} m"
    how = _("overrules the recommendation") if details["overrules"] else _("as recommended")
    return f"{_choice_text.name(details['kind'])}{tip} ({how})"


def corrections(site: Particulars) -> list[str]:
    return [
        f"{_what(act)} ({'; '.join(filter(None, [act.by, day(act), act.reason]))})"
        for act in _review.acts(site, "stratum")
    ]


def history(site: Particulars) -> Iterator[Block]:
    """Every act, at its local time. Issued reports have their numbers."""
    issued, rows = _review.acts(site, "issued"), []
    for act in _review.acts(site):
        number = f"#{issued.index(act) + 1} " if act in issued else ""
        words = "; ".join(filter(None, [f"{act.by}: {number}{_what(act)}", act.reason]))
        rows.append((f"{datetime.fromisoformat(act.at).astimezone():%Y-%m-%d %H:%M}", words))
    yield Table(rows, (0, 1), titled=False) if rows else _("No engineer has decided on this lot yet.")
