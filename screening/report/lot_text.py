"""What a report says of the site, the layout, and each kind of foundation that was tried."""

from collections.abc import Iterator

from daq.words.i18n import _
from daq.words.phrases import say
from screening import _visit
from screening.document import Block, Heading, Table, facts
from screening.foundation._trial import KINDS
from screening.lots import Verdict
from screening.site.house import Site
from screening.words import _brief, _choice_text, _measures, verdict_text

INSURED_POINTS = _visit.LEAST_POINTS
too_few_points, chief_warnings = _brief.too_few_points, _brief.conditions


def site(known: Site) -> Table:
    """What is known of the lot besides its soundings."""
    age = known.fill_age_years
    planned = (
        (_("Planned ground level, m"), known.planned_level_m),
        (_("Fill still to be placed, m"), known.planned_fill_m),
        (_("Wall height, m"), known.wall_height_m),
        (_("House to wall foot, m"), known.wall_distance_m),
    )
    rows = [
        (_("Address"), known.address),
        (_("Landform"), known.landform),
        (_("Fill history"), known.fill_history),
        (_("Age of the fill, years"), "" if age is None else f"{age:g}"),
        (_("Retaining walls"), known.retaining_walls),
        *((name, f"{value:g}") for name, value in planned if value is not None),
    ]
    return facts(*((name, " ".join(value.split())) for name, value in rows if value.strip()))


def layout(verdict: Verdict) -> str:
    """The words under the drawing of the house."""
    chosen, house = verdict._choice.chosen, verdict.house
    words = [_("House: {house}. Dimensions are in mm.", house=verdict_text.house_text(house))]
    if chosen and chosen.size:
        words.append(
            _(
                "{kind}: {count}, each {size}. They stand under the corners and the edge beams; the designer moves the "
                "inner ones under the walls.",
                kind=_choice_text.name(chosen.kind),
                count=chosen.number,
                size=_choice_text.size_text(chosen.size),
            )
        )
    elif chosen is None or chosen.in_place_of:
        words.append(_("No layout is drawn, because the survey does not yet fix one."))
    elif chosen.kind == "strips":
        words.append(_("The strips are {width:.0f} mm wide.", width=1000 * house.footing.strip_width_m))
    return " ".join(words)


def choice(verdict: Verdict) -> Iterator[Block]:
    """The recommendation, and each kind from the lightest with why it fails or passes."""
    found, rows = verdict._choice.overrules or verdict._choice, [[_("From the simplest"), _("Finding"), _("Why")]]
    for kind in KINDS[: KINDS.index(found.kind) + 1 if found.chosen else None]:
        trial = found.deciding(kind)
        finding = _("RECOMMENDED") if kind == found.kind else say(_measures.STATUSES, _measures.status(found, trial))
        rows.append([_choice_text.name(kind), finding, _choice_text.reason(found, trial)])
    yield Table(rows, (0, 1, 2))
    if found.at_risk and found.chosen:
        yield Heading(_("Measures against liquefaction"))
        yield from verdict_text.measures(verdict)
    limits = verdict.house.limits
    yield (
        _(
            "Each kind is tried at every point for weak ground, bearing, settlement (limit {settlement:g} mm) and tilt "
            "(limit {tilt:g}/1000).",
            settlement=limits.settlement_mm,
            tilt=limits.tilt_per_1000,
        )
        + " "
        + _("For flat ground with no lateral spreading. House: {house}.", house=verdict_text.house_text(verdict.house))
    )
    if verdict.house.piles:
        yield _("The piles in the house file are not part of this choice. They are checked below, at each point.")


def one_point_alone() -> str:
    """Why the calculations' figures may differ from the recommendation's."""
    return _(
        "The figures below are for each point, under the footing and any piles as given for the house. What one "
        "check allows is not a recommendation: that must pass every check at every point."
    )
