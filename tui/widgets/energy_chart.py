"""The last segment's running energy against penetration, and its extrapolation to 25 cm."""

from collections.abc import Iterator

from rich.style import Style

from daq.assessment.analysis import Result
from daq.words.i18n import _
from daq.words.phrases import figure, fl_figure
from estimators.arrays import take
from estimators.profile import Flag
from estimators.readings import energy
from estimators.readings.records import SEGMENT_M
from tui.text.align import pad
from tui.themes import Palette
from tui.widgets.drawing import Canvas, Drawing, Line


class EnergyChart(Drawing):
    """Shows a result."""

    def draw(self, width: int, height: int, palette: Palette) -> Iterator[Line]:
        result: Result = self.shown
        bold, segments = Style(bold=True), result.segments
        if segments is None or not len(result.profile):
            yield [(_("Energy kJ"), palette.text + bold)]
            yield [(_("No load steps yet.") if segments is not None else _("Only an SDS has energy."), palette.faint)]
            return
        state = _("provisional") if result.flagged(Flag.PROVISIONAL)[-1] else _("fixed")
        yield [
            (_("Energy kJ"), palette.text + bold),
            (f"  {_('segment {number}', number=segments.segment[-1])} {state}", palette.faint),
        ]
        missed = bool(result.flagged(Flag.GAP)[-1])
        total = float("nan") if missed else float(segments.e025sl_kj[-1])
        n, fc, fl = (
            figure(result.profile.n[-1], 1),
            figure(result.profile.fc_pct[-1], 0),
            fl_figure(float(result.assessment.fl[-1])),
        )
        yield [
            (f"E{'0.25SL' if width > 40 else ''} {figure(total)}  ", palette.warn + bold),
            (f"N {n}  Fc {fc}  FL {fl}", palette.text),
        ]

        records = result.sounding.records
        steps = energy.integrate(
            take(records, records.segment == segments.segment[-1]), rod_friction=result.method.rod_friction
        )[1]
        points = [] if missed else list(zip(steps.sum_s_m.tolist(), steps.sum_e_kj.tolist(), strict=True))
        highest = max([1e-3, *(e for _s, e in points), *([total] if total == total else [])])
        top = next((t for t in (0.2, 0.5, 1, 2, 3, 5, 10, 20, 50, 100) if t >= highest), highest)
        rows, canvas = height - 3, Canvas(width - 5, height - 3)
        far = max([SEGMENT_M, *(s for s, _e in points)])

        def at(sink_m: float, energy_kj: float) -> tuple[float, float]:
            return sink_m / far * (canvas.width - 1), (1 - energy_kj / top) * (canvas.height - 1)

        if points and total == total and points[-1][0] < SEGMENT_M:
            canvas.stroke(at(*points[-1]), at(SEGMENT_M, total), palette.warn, every=3)
        for before, point in zip([(0.0, 0.0), *points], points, strict=False):
            canvas.stroke(at(*before), at(*point), palette.accent)
            x, y = map(round, at(*point))
            canvas.fill([x - 1, x], [y - 1, y], palette.accent)
        canvas.fill([0], range(canvas.height), palette.grid, behind=True)
        canvas.fill(range(canvas.width), [canvas.height - 1], palette.grid, behind=True)
        for row in range(rows):
            yield [
                (f"{f'{top:.3g}'[:4] if row == 0 else '0' if row == rows - 1 else '':>4} ", palette.faint),
                *canvas.line(row),
            ]
        end = f"{far * 100:.0f} cm"
        yield [(pad("     0  " + _("penetration"), width - len(end)) + end, palette.faint)]
