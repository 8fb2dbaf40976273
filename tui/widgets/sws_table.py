"""The SWS sheet as it is filled in."""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.style import Style

from daq.assessment import slicing, sws_sheet, tabulation
from daq.assessment.analysis import Result
from daq.words.i18n import _
from estimators.readings.boring import Layer
from estimators.readings.records import SEGMENT_M
from tui.text.align import fit, pad
from tui.themes import Palette
from tui.widgets.drawing import Drawing, Line
from tui.widgets.tracks import Axis, Tracks

_WIDTHS = {"bottom": 5, "wsw": 5, "nsw": 5, "n": 6, "qa": 4}
_SOIL, _WITH_FL = 8, 50


def row_spans(result: Result) -> list[tuple[float, float]]:
    """The depths of each increment, and then of the one under way."""
    sounding = result.sounding
    spans = sws_sheet.spans(sounding)
    if sounding.status != "open":
        return spans
    number = int((result.depth_m - sounding.start_depth_m) / SEGMENT_M + 1e-6) + 1
    return [*spans, (result.depth_m, round(sounding.start_depth_m + number * SEGMENT_M, 6))]


class SwsTable(Drawing):
    """Shows ``(result, the marked row or None)``. It keeps that row in view, or else the last."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        result, marked = self.shown
        sounding, spans = result.sounding, row_spans(result)
        titles = (_("To m"), "Wsw", "Nsw", _("N val"), "qa")
        heading = "".join(pad(title, size, True) for title, size in zip(titles, _WIDTHS.values(), strict=True))
        heading += "    FL " * (with_fl := width >= _WITH_FL)
        yield [(f" {heading} {pad(_('Soil'), _SOIL)} {_('Remark')}", palette.text + Style(bold=True, underline=True))]

        columns = tabulation.columns(result, tuple(_WIDTHS))
        rows = [
            "".join(columns[name][i].rjust(size) for name, size in _WIDTHS.items()) for i in range(len(result.profile))
        ]
        noted = (
            bool(row.soil) or any(sws_sheet.covers(seen, *span) for seen in sounding.soils_seen)
            for row, span in zip(sounding.increments, spans, strict=False)
        )
        soils = [
            tabulation.soil_words(soil, bool(soil) and not own) for soil, own in zip(result.soils, noted, strict=True)
        ]
        if len(spans) > len(rows):
            rows.append(f"{spans[-1][1]:5.2f}  ...".ljust(sum(_WIDTHS.values())))
            soil = slicing.with_entries(sounding, [Layer(*span) for span in spans])[-1].soil
            soils.append(tabulation.soil_words(soil, bool(sws_sheet.carried_soils(sounding, spans)[-1])))
        remarks, unmeasured = sws_sheet.remarks(sounding, spans), [*result.flagged(sws_sheet.UNMEASURED), False]
        first = max(len(rows) - height + 1, 0)
        first = first if marked is None else min(first, marked)
        room = width - sum(_WIDTHS.values()) - _SOIL - 3 - 7 * with_fl
        tracks = Tracks(result, Axis(1, 1), palette)
        for i in range(first, min(first + height - 1, len(rows))):
            words = tabulation.remark_words(remarks[i]) or _("data missed") * bool(unmeasured[i])
            if cell_len(words) > room:  # the newest is the one to check
                words = "+" + tabulation.remark_words(remarks[i][-1:]) if len(remarks[i]) > 1 else words
            style = (palette.warn if unmeasured[i] else palette.text) + Style(bold=i == marked)
            yield [
                (">" if i == marked else " ", palette.solid(palette.accent) if i == marked else style),
                (f"{rows[i]} ", style),
                *[tracks.fl_of([i] * (i < len(result.profile))), (" ", style)] * with_fl,
                (pad(fit(soils[i], _SOIL), _SOIL), palette.faint if soils[i].startswith("(") else style),
                (f" {words}", style),
            ]
