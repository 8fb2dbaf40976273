"""A live result is drawn first, and judged when it is asked for its verdict."""

from dataclasses import replace

import pytest

from daq.assessment.analysis import evaluate
from daq.assessment.options import Options
from daq.store.sites import Particulars
from screening.verdict import _live, _reading
from tests.support import example

GROWING = replace(example(segments=14), status="open")
IN_LOT = _live.InLot([replace(example(), name="earlier")], Particulars())


def failing(*_arguments):
    raise ZeroDivisionError


def test_alone_it_has_the_verdict_and_the_steps_of_an_assessment():
    live, [assessed] = _live.alone(GROWING, Options()), _reading.each_alone([evaluate(GROWING)])
    assert (live.to_settle, live.verdict) == (assessed.to_settle, assessed.verdict)


def test_in_a_lot_the_ground_below_it_comes_from_the_deeper_point():
    assert IN_LOT(GROWING, Options()).verdict.worst.pl_10m < _live.alone(GROWING, Options()).verdict.worst.pl_10m


def test_the_figures_do_not_wait_for_the_verdict(monkeypatch):
    monkeypatch.setattr(_reading, "read", failing)
    result = _live.alone(GROWING, Options())
    assert result.assessment.pl_10m == evaluate(GROWING).assessment.pl_10m
    with pytest.raises(ZeroDivisionError):
        result.verdict  # noqa: B018


def test_a_lot_that_cannot_be_judged_leaves_the_point_its_own_judgement(monkeypatch):
    monkeypatch.setattr(_reading, "read", failing)
    assert (result := IN_LOT(GROWING, Options())).verdict == result.judgement
