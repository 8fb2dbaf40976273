"""The report's discussion (考察): the engineer's own, or the text that we prepare for them."""

import math

from daq.assessment import tabulation
from daq.words import verdict_words
from daq.words.i18n import N_, _
from daq.words.phrases import figure, listed
from screening import _deciding
from screening.foundation import shallow
from screening.foundation._choice import Choice
from screening.lots import Verdict
from screening.site._landform import Grade
from screening.words import _brief, _choice_text, _strata_text

OLD = N_("The discussion was written before the lot or its foundation changed. Read it, and save it again.")
_LANDFORMS = {
    Grade.NONE: N_("The landform is {name}, whose natural ground is usually firm and seldom liquefies."),
    Grade.LOW: N_("The landform is {name}, which is little prone to liquefaction."),
    Grade.HIGH: N_("The landform is {name}: low, young ground that may be soft or may liquefy."),
    Grade.VERY_HIGH: N_("The landform is {name}, which is among the most prone to liquefaction."),
}


def water(choice: Choice) -> str:
    """One sentence, on the holes that were measured."""
    own = [log.water for log in choice.ground.alone if not log.water.assumed]
    if wet := [each.depth_m for each in own if not each.dry]:
        return _("Water stood {depths} m down in the holes.", depths=_strata_text.span(*wet))
    if own:
        return _("No water was found, down to {depth:.2f} m.", depth=max(each.depth_m for each in own))
    return _("The water level was not measured.")


def _bearing(choice: Choice) -> list[str]:
    footing_m = choice.house.footing.depth_m
    own = {
        each.sounding.name: shallow.check(each, footing_m, False)
        for each in choice.results
        if each.sounding.kind == "sws"
    }
    words = []
    if known := [each.bearing.qa_long_kpa for each in own.values() if not math.isnan(each.bearing.qa_long_kpa)]:
        qa = "-".join(dict.fromkeys(figure(each, 1) for each in (min(known), max(known))))
        words.append(
            _(
                "By Notification 1113, the 2 m under the footing allow {qa} kPa in the long term, "
                "before any reinforcing.",
                qa=qa,
            )
        )
    if sinking := [name for name, each in own.items() if any(zone.sinks for zone in each.sinking)]:
        words.append(
            _(
                "At {points} the rod sank under 1 kN or less within those 2 m, or under 0.5 kN or "
                "less from there to 5 m. "
                "The Notification then asks that settlement be checked, since its formula does not allow for it.",
                points=listed(sinking),
            )
        )
    return words


def prepared(verdict: Verdict) -> list[str]:
    """Its paragraphs: the ground, its bearing, the foundation, and liquefaction."""
    final = (standing := _deciding.standing(verdict)).final
    choice, site = final._choice, final.house.site
    grade, ours = choice.ground.desk.landform.grade, choice.overrules or choice
    landform = "" if grade is None else _(_LANDFORMS[grade], name=" ".join(site.landform.split()))
    chosen = choice.chosen
    foundation = [
        _brief.passed_over(ours),
        _(
            "The foundation is therefore: {kind}, with a design bearing of {qa:.0f} kPa.",
            kind=_choice_text.described(chosen),
            qa=choice.design_qa_kpa,
        )
        if chosen and not choice.overrules
        else _choice_text.conclusion(choice),
        _("Reason: {reason}", reason=standing.decision.reason) if standing.decision and choice.overrules else "",
        _choice_text.reason(choice, chosen) if chosen and not (chosen.failure or choice.failures) else "",
    ]
    liquefaction = [
        _("Liquefaction was assessed for {motion}.", motion=tabulation.motion_text(final.governing.result)),
        _brief.explanation(final),
        verdict_words.sentence(final.reading),
        _choice_text.on_liquefaction(choice),
    ]
    ground = [landform, _strata_text.sequence(choice.ground), _strata_text.softness(choice.ground), water(choice)]
    return list(filter(None, map(_brief.joined, (ground, _bearing(choice), foundation, liquefaction))))


def text(verdict: Verdict) -> str:
    own = _deciding.discussion(verdict)
    return own.details["text"] if own else "\n\n".join(prepared(verdict))
