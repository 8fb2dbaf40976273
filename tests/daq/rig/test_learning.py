"""Learning unknown controllers. All are simulated, and the truth is each one's own map."""

import numpy as np
import pytest

from benchmarks import learning
from daq.errors import InputError
from daq.rig._learning import capture, inference, loads
from daq.rig._learning.capture import Capture, Place
from daq.rig._learning.survey import Survey
from daq.rig._learning.views import View
from daq.rig.link.modbus import Refused
from firmware_sim.machine._stranger import Map


@pytest.fixture(scope="module")
def watched():
    return learning.captured(0, Map(0))


@pytest.mark.every(3)
@pytest.mark.parametrize("seed", [2, 3085, 3178])
def test_the_profile_sounds_other_ground(seed):
    assert learning.score(seed) == ("right", "")


def test_each_channel_is_found_with_its_place_and_its_codes(watched):
    true, found = Map(0).profile, inference.learn(*watched).rig.profile
    assert found.channels.keys() == true.channels.keys()
    for name, channel in found.channels.items():
        own = true.channels[name]
        assert channel.table == own.table and channel.address in range(own.address, own.address + own.words)
        assert found.per_count(name) == pytest.approx(true.per_count(name), rel=0.03)
    assert found.state_codes().items() <= true.state_codes().items()


@pytest.mark.parametrize("name", ["torque", "turns"])
def test_a_missing_channel_is_named(watched, name):
    own = Map(0).profile.channels[name]
    lesson = inference.learn(
        *watched, lambda at: not (at.table == own.table and 0 <= at.address - own.address < own.words)
    )
    assert (lesson.rig, lesson.doubt.channel) == (None, name)


def test_two_torques_that_differ_are_both_named(watched):
    seen, answers = watched
    twice, low, rival = Capture(seen.link), Place(seen.link.modbus.device_id, "holding", 103), 0
    for time_s, news in seen.rows:
        if low in news:
            rival = 0 if news[low] > 30_000 else min(news[low], 7300) if news[low] > 6000 else news[low] * 3 // 4
        twice.add(time_s, news | {low._replace(address=500): rival})
    doubt = inference.learn(twice, answers).doubt
    assert (doubt.channel, list(map(str, doubt.rivals))) == ("torque", ["holding:102", "holding:500"])


def test_an_sws_needs_no_torque():
    drawn = Map(1, "sws")
    lesson = inference.learn(*learning.captured(1, drawn, "sws"))
    assert "torque" not in lesson.fits and "by_speed" in dict(lesson.notes)
    assert [row.depth_m for row in lesson.sounding.increments][:4] == [0.25, 0.5, 0.75, 1]


def test_a_capture_reads_back_and_a_damaged_one_names_its_line(watched, tmp_path):
    watched[0].write(path := tmp_path / "a.capture")
    assert capture.read(path).rows == watched[0].rows
    path.write_text("\n".join([*path.read_text().splitlines()[:3], '[9,{"1:input:2":70000}]']))
    with pytest.raises(InputError, match="line 4"):
        capture.read(path)


@pytest.mark.parametrize("whole_values", [False, True])
def test_islands_are_found_among_holes_and_nothing_outside_the_range_is_asked(whole_values):
    defined, asked = {*range(14, 18), 42, 43, *range(100, 260)}, []

    def read(address, count, table):
        asked.append(range(address, address + count))
        if (
            table == "input"
            or count > 50
            or not defined.issuperset(asked[-1])
            or (whole_values and (address | count) % 2)
        ):
            raise Refused("", 1 if table == "input" else 2)
        return [7] * count

    survey = Survey(read, seen := Capture(), range(10, 250), lambda: len(asked) / 80)
    while survey.scanned < 1:
        survey.sweep()
    assert {place.address for place in seen.latest} == {each for each in defined if each < 250}
    assert all(each.start >= 10 and each.stop <= 250 for each in asked)


def test_a_depth_that_rests_long_is_no_load():
    """At 0.5 N a millimetre it rests on two steps' levels, and the lift for a friction turn looks like a restart."""
    steps = np.repeat([*loads.STEPS_N["sds"] * 5, 0, 0, 0, 0], 100).astype(float)
    at = [0, 300, 305, 315, 325, 700, 1300, 1900, 2300, 2900, 3900]
    travel = np.interp(range(len(steps)), at, [0, 260, 240, 240, 260, 490, 750, 1000, 1000, 1250, 1250])
    views = [View(Place(1, "input", 2 * i), "f32", each) for i, each in enumerate((steps, travel))]
    assert [each.view.place.address for each in loads.candidates(views, "sds", 0.05)] == [0]
