"""The strata, and the soft ground in them, for a reader."""

from collections.abc import Iterator
from itertools import groupby

from daq.words import phrases
from daq.words.i18n import _, language
from daq.words.phrases import depth_ranges, figure, listed, say
from estimators.readings.soil import classify
from screening.document import Block, Table
from screening.ground import _outline
from screening.ground._model import Ground
from screening.ground._outline import Shown

SOFT_N = 3.0
"""What an SWS that sinks under its full load converts to in clay."""
_MOST_NAMED, _MOST_COLUMNS = 5, 6


def name(stratum: Shown) -> str:
    """A Japanese name is given in English by its kind."""
    words, soil = stratum.name, classify(stratum.name)
    if language() != "ja" and not words.isascii() and soil.group != "unknown":
        kinds = {"organic": "peat", "loam": "loam"}
        words = (
            "fill"
            if soil.fill
            else "topsoil"
            if soil.topsoil
            else "gravel"
            if soil.gravel
            else kinds.get(soil.kind, soil.group)
        )
    return say(phrases.SOILS, words) or _("soil unknown")


def span(*depths_m: float) -> str:
    return "-".join(dict.fromkeys(map(figure, (min(depths_m), max(depths_m)))))


def table(ground: Ground) -> Iterator[Block]:
    """Each stratum's number, soil, mean N and depths."""
    few, strata = len(ground.names) <= _MOST_COLUMNS, _outline.outline(ground)
    rows = [["", _("Soil"), _("Mean N"), _("Mean depths m"), *(ground.names if few else [_("Met at")])]]
    for number, each in enumerate(strata, 1):
        own = [[run[1:3] for run in each.runs if run.point == i] for i in range(len(ground.names))]
        depths = [depth_ranges(runs).removesuffix(" m") if runs else "-" for runs in own]
        at = depths if few else [listed([ground.names[i] for i in each.points])]
        rows.append([str(number), name(each), figure(each.n, 1), span(*each.mean_span_m), *at])
    yield from [Table(rows, (1, *range(3, len(rows[0]))))] * bool(strata)


def _bottom(strata: list[Shown]) -> str:
    """The mean; or the range, where the points differ by over a metre."""
    last = max(strata, key=lambda each: each.mean_span_m[1])
    depths = [last.span_m(point)[1] for point in last.points]
    return span(*depths) if max(depths) - min(depths) > 1 else figure(last.mean_span_m[1])


def sequence(ground: Ground) -> str:
    """One sentence. Strata of one soil go together, and of many only the thickest are named."""
    everyone = len(ground.names)
    strata = _outline.outline(ground)
    usual = [each for each in strata if 2 * len(each.points) >= everyone] or strata
    groups = [list(alike) for _name, alike in groupby(usual, name)]
    thickest = sorted(groups, key=lambda each: each[0].mean_span_m[0] - each[-1].mean_span_m[1])[:_MOST_NAMED]
    parts = [
        _(
            "{soil} (N {n}) to about {depth} m",
            soil=name(group[0]),
            n="-".join(dict.fromkeys(figure(each, 1) for each in (min(s.n for s in group), max(s.n for s in group)))),
            depth=_bottom(group),
        )
        for group in groups
        if any(group is each for each in thickest)
    ]
    if not parts:
        return _("No ground was measured.")
    if len(parts) < len(groups) or usual != strata:
        return _("From the top, the ground is chiefly {strata}.", strata=listed(parts))
    return _("From the top, the ground is {strata}.", strata=listed(parts))


def softness(ground: Ground) -> str:
    """One sentence on the ground in which an SWS sank; or in a lot with none, on ground as weak."""
    sounded = [i for i, each in enumerate(ground.results) if each.sounding.kind == "sws"]
    if sounded:
        rows = [_outline.self_sinking(ground, i) for i in sounded]
    else:
        profiles = [each.profile for each in ground.results]
        rows = [
            [row for row in zip(p.top_m.tolist(), p.bottom_m.tolist(), p.n.tolist(), strict=True) if row[2] <= SOFT_N]
            for p in profiles
        ]
    if not any(rows):
        return (
            _("No SWS met soft ground in which the rod sank without turning.")
            if sounded
            else _("No soft ground, with an N of 3 or less, was met.")
        )
    tops, bottoms, values = zip(*(row for own in rows for row in own), strict=True)
    figures = {
        "top": min(tops),
        "bottom": max(bottoms),
        "count": sum(map(bool, rows)),
        "total": len(rows),
        "thickness": max(sum(row[1] - row[0] for row in own) for own in rows),
    }
    if not sounded:
        return _(
            "Soft ground, with an N of 3 or less, lies between {top:.2f} and {bottom:.2f} m at {count} of {total} "
            "points, up to {thickness:.2f} m in all.",
            **figures,
        )
    return _(
        "Soft, self-sinking ground, in which the rod sank under {loads} kN without turning, lies between {top:.2f} and "
        "{bottom:.2f} m at {count} of {total} SWS points, up to {thickness:.2f} m in all.",
        loads=span(*values),
        **figures,
    )
