"""The scoring of the mishaps benchmark."""

from dataclasses import replace

import pytest

from benchmarks import mishaps
from daq.sounding import Gap
from estimators.readings.records import Phase, Records
from estimators.readings.sws import Increment


@pytest.mark.parametrize("seed", [0, 1])
def test_a_sounding_with_no_events_is_right(seed):
    outcome = mishaps.score(mishaps.drawn(seed, eventful=False))
    assert outcome.right
    assert outcome.untouched == list(range(1, 9))


def scored(monkeypatch, trial, played, **changes):
    monkeypatch.setattr(mishaps, "play", lambda _: played._replace(sounding=replace(played.sounding, **changes)))
    return mishaps.score(trial)


def test_a_wrong_segment_counts_unless_it_is_in_a_gap(monkeypatch):
    played = mishaps.play(trial := mishaps.drawn(0, eventful=False))
    records = Records.of(
        r._replace(torque_nm=r.torque_nm * (2 if (r.segment, r.phase) == (3, Phase.LOAD) else 1))
        for r in played.sounding.records
    )
    assert list(scored(monkeypatch, trial, played, records=records, gaps=()).wrong) == [3]
    outcome = scored(monkeypatch, trial, played, records=records, gaps=(Gap(3, 3),))
    assert (outcome.wrong, outcome.lost) == ({}, [3])


def test_a_refusal_must_have_its_own_row(monkeypatch):
    played = mishaps.play(trial := replace(mishaps.drawn(1, eventful=False), events=[("refusal_on_line", 60)]))
    [last] = played.rig.happened[0].segments
    *above, row = mishaps.play(replace(trial, events=[])).sounding.increments[: last - 1]
    own = (*above, row, Increment(row.depth_m + 0.01, 1.0, 60.0))
    swollen = (*above, row._replace(wsw_kn=1.0, half_turns=row.half_turns + 60))
    assert scored(monkeypatch, trial, played, increments=own, gaps=()).right
    assert list(scored(monkeypatch, trial, played, increments=swollen, gaps=()).wrong) == [last - 1, last]


def test_a_wrong_load_is_told_from_wrong_half_turns(monkeypatch):
    played = mishaps.play(trial := mishaps.drawn(1, eventful=False))
    first, second, *rest = played.sounding.increments
    rows = (first._replace(half_turns=first.half_turns + 30), second._replace(wsw_kn=second.wsw_kn / 2), *rest)
    outcome = scored(monkeypatch, trial, played, increments=rows)
    assert (list(outcome.wrong), outcome.miscounted) == ([1, 2], [1])
