"""The short answer for a lot. Page 1, the terminal and the app all begin with it."""

import math
from collections.abc import Iterable, Iterator

from daq.words import verdict_words
from daq.words.i18n import _, language
from daq.words.phrases import listed
from estimators.liquefaction import mlit
from screening import _deciding, _visit
from screening.document import Block, Caution, Heading
from screening.foundation._choice import Choice
from screening.foundation._trial import Trial
from screening.lots import Verdict
from screening.words import _choice_text, _condition_text, _ground_text, _review_text, _strata_text, _warnings


def joined(sentences: Iterable[str]) -> str:
    """As a paragraph. Japanese has no space after a stop."""
    if language() != "ja":
        return " ".join(filter(None, sentences))
    return "".join(each.replace("。 ", "。").removesuffix("。") + "。" for each in sentences if each)


def reinforcing(choice: Choice) -> str:
    if not choice.chosen:
        return _("The survey cannot yet tell whether the ground needs reinforcing.")
    if choice.overrules and choice.reinforce != choice.overrules.reinforce:
        return (
            _("The ground is to be reinforced, by the engineer's decision.")
            if choice.reinforce
            else _("The ground is not to be reinforced, by the engineer's decision.")
        )
    if choice.likely and not choice.protects:
        return (
            _("The ground needs reinforcing, and liquefaction needs a measure of its own.")
            if choice.reinforce
            else _("The house's weight needs no reinforcing, but liquefaction needs a measure.")
        )
    if choice.reinforce:
        return _("The ground needs reinforcing.")
    return (
        _("The ground needs no reinforcing for the house's weight.")
        if choice.at_risk
        else _("The ground needs no reinforcing.")
    )


def answer(choice: Choice) -> list[tuple[str, str]]:
    """Whether to reinforce, the foundation and the design bearing value, each beside its name."""
    rows = [(_("Reinforcement"), reinforcing(choice))]
    if choice.chosen:
        words = _choice_text.described(choice.chosen)
        rows.append((_("Type of foundation"), words[0].upper() + words[1:]))
    if choice.design_qa_kpa is not None:
        rows.append(
            (
                _("Design bearing"),
                _("{qa:.0f} kPa, long term, as reinforced", qa=choice.design_qa_kpa)
                if choice.reinforce
                else _("{qa:.0f} kPa, long term", qa=choice.design_qa_kpa),
            )
        )
    return rows


def lighter(choice: Choice) -> Trial | None:
    """The plain footing that our choice passes over: a raft, or strips where a raft will do."""
    if choice.overrules or choice.kind == "strips":
        return None
    return choice.deciding("strips" if choice.kind == "raft" else "raft")


def passed_over(choice: Choice) -> str:
    if not ((trial := lighter(choice)) and trial.failure):
        return ""
    cause = _choice_text.within_a_sentence(choice, trial.failure)
    if not choice.chosen:
        return _("No foundation can be shown to work: {cause}", cause=cause)
    return (
        _("Strip footings will not do: {cause}", cause=cause)
        if trial.kind == "strips"
        else _("A raft alone will not do: {cause}", cause=cause)
    )


def _carried(choice: Choice) -> str:
    chosen, limit = choice.chosen, choice.house.limits.settlement_mm
    if chosen and chosen.in_place_of:
        return _(
            "No ground that was sounded will carry the tips, so they must go below {depth:.2f} m.",
            depth=choice.ground.known_m,
        )
    if not (chosen and chosen.settlements_m and math.isfinite(most := 1000 * max(chosen.settlements_m))):
        return ""
    if chosen.kind == "shallow_mixing":
        return _(
            "Under the mixing the ground allows {qa:.1f} kPa, which the mixed soil must be made to "
            "carry too, and the house is expected to settle {most:.0f} mm, against a limit of {limit:g}.",
            qa=chosen.qa_kpa,
            most=most,
            limit=limit,
        )
    if not chosen.size:
        return _(
            "On this foundation the ground allows {qa:.1f} kPa at its weakest, and the house is "
            "expected to settle {most:.0f} mm, against a limit of {limit:g}.",
            qa=chosen.qa_kpa,
            most=most,
            limit=limit,
        )
    values = {"load": min(chosen.allowable_kn), "most": most, "limit": limit}
    if chosen.on_friction:
        return _(
            "Short of firm ground, each member carries {load:.1f} kN or more, and the house is "
            "expected to settle {most:.0f} mm, against a limit of {limit:g}.",
            **values,
        )
    return _(
        "With its tip in firm ground, each member carries {load:.1f} kN or more, and the house is "
        "expected to settle {most:.0f} mm, against a limit of {limit:g}.",
        **values,
    )


def why(choice: Choice) -> str:
    """Up to four sentences about this ground."""
    return joined(
        [
            _strata_text.sequence(choice.ground),
            _strata_text.softness(choice.ground),
            passed_over(choice),
            _carried(choice),
        ]
    )


def explanation(verdict: Verdict) -> str:
    """What the ground does, for a reader who is no engineer."""
    words = [_what_liquefies(verdict), _ground_text.how_deep(verdict._choice.ground)]
    if verdict.governing.result.method.motion.amax_gal != mlit.AMAX_GAL:
        words.append(_("The verdict also counts the rank, which is always judged at 200 gal."))
    return joined(words)


def _what_liquefies(verdict: Verdict) -> str:
    gal, reading = verdict.reading.amax_gal, verdict.reading
    if not reading.confirmed and reading.worst.liquefies_to_m:
        return _(
            "In an earthquake that shakes the surface at {gal:g} gal, ground between {top:.2f} and {bottom:.2f} m down "
            "may liquefy (lose its strength for a time). What was measured does not settle it.",
            gal=gal, top=reading.worst.liquefies_from_m, bottom=reading.worst.liquefies_to_m,
        )  # fmt: skip
    wet = [point for point in verdict._choice.reading.points if point.measured.liquefies_to_m > 0]
    if not wet:
        return _(
            "In an earthquake that shakes the surface at {gal:g} gal, none of the ground that was measured liquefies "
            "by the standard's formulas.",
            gal=gal,
        )
    words = _(
        "In an earthquake that shakes the surface at {gal:g} gal, wet ground between {top:.2f} and {bottom:.2f} m down "
        "is expected to liquefy (to lose its strength for a time) at {count} of {total} points.",
        gal=gal, top=reading.measured.liquefies_from_m, bottom=reading.measured.liquefies_to_m,
        count=len(wet), total=len(verdict.points),
    )  # fmt: skip
    effect = (
        _("That can make a house sink or tilt.")
        if reading.level
        else _("It is too deep and too slight to harm a house.")
    )
    return joined([words, effect])


def next_measurement(verdict: Verdict) -> str:
    """What would settle the verdict; "" if nothing need. Points that need the same are named together."""
    shared: dict[str, list[str]] = {}
    for point, steps in verdict.to_settle.items():
        shared.setdefault(verdict_words.steps(steps), []).append(point.result.sounding.name)
    each = [f"{_('Point')} {', '.join(names)}: {text}" for text, names in shared.items()]
    return " ".join([_("To settle the verdict:"), *each]) if each else ""


def liquefaction(verdict: Verdict) -> list[str]:
    """What follows the verdict itself."""
    close = verdict.reading.confirmed and verdict.reading.close_call
    said = (
        explanation(verdict),
        verdict_words.closeness(verdict.reading) * close,
        _choice_text.on_liquefaction(verdict._choice),
        next_measurement(verdict),
    )
    return list(filter(None, said))


def too_few_points(verdict: Verdict) -> list[str]:
    """A warning, if the lot has fewer points than housing insurers ask for."""
    words = _(
        "Housing insurers ask for at least four points, near the corners of the house; this survey has {count}.",
        count=len(verdict.points),
    )
    return [words] * (len(verdict.points) < _visit.LEAST_POINTS)


def conditions(verdict: Verdict) -> list[str]:
    """With the warnings that could change what is built. The others are about one point's data."""
    found = [_condition_text.text(verdict._choice, note) for note in verdict._conditions]
    by_code = _warnings.of_the_lot(verdict)
    if verdict.name != "unlikely":  # the reader is warned already, and the findings give it
        by_code.pop("band_disagrees", None)
    found += [text for texts in by_code.values() for text in texts]
    if assumed := [point.result.sounding.name for point in verdict.points if point.result.water_table_assumed]:
        found.append(_("The water level was assumed, not measured, at {points}.", points=listed(assumed)))
    found += too_few_points(verdict)
    if verdict.house.assumed:
        found.append(_("The house's size and weight are assumed. Check the foundation again for the real house."))
    return found


def blocks(given: Verdict) -> Iterator[Block]:
    """In the order of page 1, for the engineer's foundation if there is a current one."""
    verdict = _deciding.standing(given).final
    choice = verdict._choice
    label = f" ({_('SYNTHETIC')})" * verdict.synthetic
    yield Heading(f"{verdict.lot.name}{label}: {reinforcing(choice)}")
    yield from (_choice_text.conclusion(choice), why(choice))
    yield joined([verdict_words.sentence(verdict.reading), *liquefaction(verdict)])
    yield from map(Caution, [*conditions(verdict), *_warnings.of_the_points(verdict, _warnings.OF_THE_WORST_CASE)])
    yield from _review_text.decided(verdict)


def with_presumptions(verdict: Verdict) -> Iterator[Block]:
    """For a terminal, where the rest is not on the next page."""
    yield from blocks(verdict)
    if names := [_(_review_text.PRESUMED[note.code]) for note in verdict._presumptions]:
        yield _("Presumed: {presumptions}.", presumptions="; ".join(names))
    yield _("--full shows all that lies behind this.")
