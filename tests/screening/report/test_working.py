"""A checker with a calculator: page 1's figures, from nothing but what the appendix prints."""

import math

import pytest

from daq.transfer import lookup
from screening import lots
from screening.document import Table
from screening.foundation import _overruling
from screening.report import _working
from tests.support import ROOT

FOLDERS = [each for each in sorted((ROOT / "tests/screening/ordinary").iterdir()) if each.is_dir()]


def columns(table):
    return {title: [0.0 if cell == "-" else cell for cell in cells] for title, *cells in zip(*table.rows, strict=True)}


def numbers(table, title):
    return [float(cell) for cell in table.get(title, [0] * len(next(iter(table.values()))))]


def check(choice):
    chosen, house = choice.chosen, choice.house
    tables = [columns(each) for each in _working.blocks(choice) if isinstance(each, Table)]
    if chosen.size:
        points, cells, settled = tables[:3]
        d = chosen.size.wing_m or chosen.size.diameter_m
        allowed = []
        for qp, friction, drag, own in zip(
            *(numbers(points, each) for each in ("qp kPa", "Σf·h kN/m", "Drag kN/m", "Member kN")), strict=True
        ):
            ultimate = qp * math.pi * d**2 / 4 + friction * math.pi * d
            allowed.append(max(min(ultimate / 3, ultimate / 1.2 - drag * math.pi * d, own), 0))
        assert min(allowed) * chosen.number / house.width_m / house.length_m == pytest.approx(chosen.qa_kpa, abs=0.15)
        assert any(
            sum(numbers(cells, "f·h kN/m")) == pytest.approx(each, abs=0.2) for each in numbers(points, "Σf·h kN/m")
        )
    else:
        points, settled = tables[:2]
        read = [
            [list(map(float, cell.split("/"))) for cell in cells]
            for title, cells in points.items()
            if title[0].isdigit()
        ]
        means = [[sum(each) / len(each) for each in zip(*point, strict=True)] for point in zip(*read, strict=True)]
        assert min(min(30 + 0.6 * nsw, 30 * wsw + 0.64 * nsw) for wsw, nsw in means) == pytest.approx(
            chosen.qa_kpa, abs=0.2
        )
    titles = ("I kN/m", "E kPa", "σ' kPa", "Δσ kPa", "pc kPa", "qu' kPa")
    rows = list(zip(*(numbers(settled, each)[:-1] for each in titles), strict=True))
    total_mm = sum(
        1000 * i / e + (1.7 * 250 * (s + more - pc) / (40 * qu) if pc else 0) for i, e, s, more, pc, qu in rows
    )
    assert total_mm == pytest.approx(1000 * max(chosen.settlements_m), rel=0.02, abs=0.3)
    assert float(settled["Immediate mm"][-1]) + numbers(settled, "Consolidation mm")[-1] == pytest.approx(
        1000 * max(chosen.settlements_m), abs=0.02
    )


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda each: each.name)
def test_the_design_bearing_and_the_settlement_can_be_repeated(folder):
    (verdict,) = lots.screen(lookup.lots([str(folder)], ROOT / "none.db"), trials=0)
    others = (
        _overruling.overruled(verdict._choice, *each) for each in (("columns", 4.0), ("pipes", 6.0), ("raft", None))
    )
    for choice in (verdict._choice, *others):
        if choice.chosen.settlements_m and math.isfinite(max(choice.chosen.settlements_m)):
            check(choice)
