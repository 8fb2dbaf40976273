"""The depth chart draws only the rows that a record can change, and all of its legend."""

from dataclasses import replace

import pytest

from daq.live.replay import Replay
from daq.sounding import Gap
from daq.store.sites import Particulars
from screening.verdict._live import InLot
from tests.support import example
from tui import themes
from tui.widgets.depth_chart import DepthChart


@pytest.mark.parametrize(("size", "others"), [((51, 21), 0), ((92, 45), 0), ((60, 14), 1)])
def test_the_changed_rows_make_the_chart_that_a_whole_drawing_would(size, others):
    sounding = replace(example(segments=12), gaps=(Gap(5, 5),)).with_event("note", "grinding", depth_m=2.1)
    replay, chart, whole, palette = Replay(sounding), DepthChart(), DepthChart(), themes.palette(themes.NAMES[0])
    replay._evaluate_with(InLot([replace(example(segments=9), name="earlier")] * others, Particulars()))
    lines, drawn = [], []
    for position in (*range(1, replay.length + 1, 2), 40, 12, 11):
        replay.seek(position)
        chart.shown = whole.shown = replay.snapshot.result, None
        if (changes := chart.draw_changes(*size, palette)) is None:
            lines = list(chart.draw(*size, palette))
        else:
            lines = [changes.get(y, line) for y, line in enumerate(lines)]
            drawn.append(len(changes))
        assert lines == list(whole.draw(*size, palette))
    assert len(drawn) > replay.length / 3 and sorted(drawn)[len(drawn) // 2] <= 4


@pytest.mark.parametrize("width", [50, 58, 92])
def test_the_legend_is_wrapped_and_loses_nothing(width):
    chart = DepthChart()
    chart.shown = Replay(example(segments=2)).snapshot.result, None
    lines = ["".join(text for text, _style in line) for line in chart.draw(width, 45, themes.palette(themes.NAMES[0]))]
    assert len(lines) <= 45 and all(len(line.rstrip()) <= width for line in lines[-3:])
    assert "WL water table" in "".join(lines) and "FL at worst" in lines[-1]
