"""From a capture to a profile, which is then tried on that capture. In doubt there is no profile."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from daq.errors import InputError
from daq.rig import description
from daq.rig._learning import counters, loads, states, torques, views, writing
from daq.rig._learning.capture import Answers, Capture, Place
from daq.rig._learning.loads import Load
from daq.rig._learning.views import Fit, Unsure, View
from daq.rig.description import Channel, ChannelName, Rig
from daq.rig.driver import Progress
from daq.rig.link.channels import Raw
from daq.rig.sampled import SampledDriver
from daq.sounding import Sounding
from daq.status import State
from estimators.arrays import Floats
from estimators.readings import energy
from estimators.readings.records import Records

_FEWEST_ROWS, _DEPTH_SPARE_M, _LEAST_HZ = 100, 0.06, 9.0


@dataclass
class Lesson:
    rig: Rig | None = None
    """None if there is a ``doubt``."""
    doubt: Unsure | None = None
    fits: dict[ChannelName, Fit] = field(default_factory=dict)
    """As far as they were found."""
    sounding: Sounding = field(default_factory=lambda: Sounding(""))
    """What the profile makes of the capture."""
    notes: list[tuple[str, str]] = field(default_factory=list)
    """What was presumed, as codes with their texts."""
    rested_s: float = 0.0
    """How long the rig had stood when the capture ended."""


class _Seen(NamedTuple):
    capture: Capture
    times_s: Floats
    views: list[View]


def learn(capture: Capture, answers: Answers, wanted: Callable[[Place], bool] = bool) -> Lesson:
    """Of several devices, the one that comes furthest is the rig."""
    times_s, columns = capture.columns()
    columns = {place: each for place, each in columns.items() if wanted(place) and not np.isnan(each[-1])}
    lessons = [Lesson(doubt=Unsure("", code="still"))]
    for device in sorted({place.device for place in columns}):
        own = {place: each for place, each in columns.items() if place.device == device}
        known_from = {place: int(np.isnan(each).sum()) for place, each in own.items()}
        # A rig that was started early has sounded some way before its last register is found.
        starts = sorted({at for at in known_from.values() if at < len(times_s) - _FEWEST_ROWS}, reverse=True)
        for start in dict.fromkeys(starts[:: max(len(starts) // 3, 1)]):
            known = {place: each[start:] for place, each in own.items() if known_from[place] <= start}
            constants = {place: value for place, value in dict(capture.latest).items() if place not in own}
            seen = _Seen(capture, times_s[start:], views.views(known, constants))
            lessons.append(lesson := Lesson())
            try:
                with np.errstate(all="ignore"):
                    _infer(lesson, seen, answers)
            except Unsure as doubt:
                lesson.doubt = doubt
            if not lesson.doubt or lesson.doubt.rivals:
                break
    return max(lessons[1:] or lessons, key=lambda each: (not each.doubt, len(each.fits)))


def _load_and_turns(seen: _Seen, answers: Answers, found: list[Load]) -> tuple[Load, Fit, Fit | None, Floats]:
    """With the clock, and each sample's time. An SWS has few steps, so a load must have turns that go with it."""
    doubts = []
    for load in found[: 1 if answers.test == "sds" else 6]:
        growing = list(counters.growing(seen.views, load.work))
        real, fast = counters.clocks(growing, seen.times_s, load.work)
        try:
            if answers.test == "sds":
                turns = counters.sds_turns(growing, load, seen.times_s)
                return load, turns, *counters.rigs_time(turns, seen.times_s, real, fast)
            clock = real or _fast_clock(fast, seen.times_s, load.work, answers)
            times_s = clock.values if clock else seen.times_s
            others = [each for each in growing if not clock or each.view.place != clock.view.place]
            return load, counters.sws_turns(others, load, times_s, answers.half_turns), clock, times_s
        except Unsure as doubt:
            doubts.append(doubt)
    raise doubts[0] if doubts else Unsure("load")


def _fast_clock(fast: list[Fit], times_s: Floats, work: slice, answers: Answers) -> Fit | None:
    """An SWS's turns are told by their speed, so a count of ms at a whole multiple of real time must be explained."""
    took_s = float(np.ptp(times_s[work]))
    for fit in sorted(fast, key=lambda fit: -len(fit.view.places)):
        if abs((pace := np.ptp(fit.values[work]) / took_s) / round(pace) - 1) < 0.015:
            if took_s < 40 * (answers.depth_m or 1):  # no rig steps its loads and turns a metre so soon
                return fit
            if not answers.half_turns and counters.speed(fit.values, times_s)[1] < 0.1 and np.ptp(fit.values[-20:]):
                raise Unsure("turns", code="turn_unit")
    return None


def _infer(lesson: Lesson, seen: _Seen, answers: Answers) -> None:
    fits, sds, depth_m = lesson.fits, answers.test == "sds", answers.depth_m or 1.0
    found = loads.candidates(seen.views, answers.test, float(np.ptp(seen.times_s)) / len(seen.times_s) or 0.02)
    if found:
        fits["load_step" if found[0].by_number else "load"] = found[0]
    load, turns, clock, times_s = _load_and_turns(seen, answers, found)
    fits.clear()
    fits |= {"load_step" if load.by_number else "load": load, "turns": turns}
    moved = np.flatnonzero(np.diff(turns.values))
    lesson.rested_s = float(seen.times_s[-1] - seen.times_s[max(moved[-1], load.work.stop - 1)])
    if clock:
        fits["clock"] = clock
    fits["depth"] = depth = counters.depth(_free(seen, fits.values()), load, turns, times_s, depth_m, sds)
    if sds:
        try:
            fits["torque"] = _torque(seen, fits, found, load, times_s, answers)
        except Unsure as doubt:  # in even ground a sum of energy passes for the depth, and then hides the torque
            with suppress(Unsure):
                other = {
                    **fits,
                    "depth": counters.depth(_free(seen, fits.values()), load, turns, times_s, depth_m, sds),
                }
                fits |= {**other, "torque": _torque(seen, other, found, load, times_s, answers)}
            if doubt.rivals or "torque" not in fits:
                fits.pop("torque", None)
                raise
            depth = fits["depth"]
    numbers = (each for each in found if each.by_number and not load.by_number and each.view.level.max() < 8)
    if step := next((each for each in numbers if np.mean((each.steps == load.steps)[each.steps > 0]) > 0.8), None):
        fits["load_step"] = step
    lesson.rig, lesson.sounding = _tried(seen, fits, {}, times_s, answers.test)
    for view, codes in states.candidates(_free(seen, fits.values()), load, turns, depth, times_s, answers.test)[:2]:
        with_state: dict[ChannelName, Fit] = fits | {"state": Fit(view, 1.0, view.raw)}
        rig, sounding = _tried(seen, with_state, codes, times_s, answers.test)
        if _agree(sounding, lesson.sounding):
            lesson.rig, lesson.sounding, lesson.fits = rig, sounding, with_state
            break
    reached_m, travel_m = _depth_m(lesson.sounding), float(np.ptp(depth.values[load.work.start + 5 :]))
    if reached_m < travel_m - 0.25 - _DEPTH_SPARE_M:
        lesson.rig = None
        raise Unsure("", code="unsound", figure=reached_m)
    lesson.notes = list(_notes(lesson, seen, times_s, answers, max(reached_m, travel_m)))


def _torque(
    seen: _Seen, fits: dict[ChannelName, Fit], found: list[Load], load: Load, times_s: Floats, answers: Answers
) -> Fit:
    others: list[Load | counters.Counter] = [*found, *counters.growing(seen.views, load.work)]
    free = [view for view in _free(seen, fits.values()) if all(view is not each.view for each in others)]
    return torques.torque(free, load, fits["turns"], fits["depth"], times_s, answers.peak_torque_nm or 1.0)


def _free(seen: _Seen, fits: Collection[Fit]) -> list[View]:
    taken = {place for fit in fits for place in fit.view.places}
    return [view for view in seen.views if not taken.intersection(view.places)]


def _notes(lesson: Lesson, seen: _Seen, times_s: Floats, answers: Answers, reached_m: float) -> list[tuple[str, str]]:
    fits, reads, took_s = lesson.fits, seen.capture.reads, seen.capture.rows[-1][0] - seen.capture.rows[0][0]
    load = fits.get("load") or fits["load_step"]
    paused = lesson.rig is not None and "paused" in lesson.rig.profile.states
    slow = [name for name, fit in fits.items() if name != "state" and reads[fit.view.place] < _LEAST_HZ * took_s]
    notes = {
        "depth_differs": f"{reached_m:.2f}" if abs(reached_m - (answers.depth_m or 1.0)) > _DEPTH_SPARE_M else None,
        "odd_torque": "" if "torque" in fits and not fits["torque"].usual else None,
        "by_speed": f"{counters.rpm(fits['turns'], times_s):.0f}"
        if answers.test == "sws" and not answers.half_turns
        else None,
        "by_number": "" if isinstance(load, Load) and load.by_number else None,
        "no_rod_change": "" if not fits["depth"].rod_m and reached_m < 1.1 else None,
        "no_state": "" if "state" not in fits else None,
        "no_pause": "" if "state" in fits and not paused else None,
        "seldom": ", ".join(slow) if slow and seen.capture.link.modbus.listen else None,
    }
    return [(code, text) for code, text in notes.items() if text is not None]


class _Replayed:
    def __init__(self, columns: dict[ChannelName, Floats]) -> None:
        self.rows = iter([dict(zip(columns, row, strict=True)) for row in np.array([*columns.values()]).T.tolist()])

    def read(self) -> list[Raw]:
        return [next(self.rows)]


def _tried(
    seen: _Seen, fits: dict[ChannelName, Fit], codes: dict[int, State], times_s: Floats, test: str
) -> tuple[Rig, Sounding]:
    try:
        rig = description.parse(writing.profile(seen.capture, fits, codes, test))
    except InputError:  # two channels share a register
        raise Unsure("", code="unsound") from None
    timed = rig.profile.model_copy(update={"channels": rig.profile.channels | {"clock": Channel(type="f32", unit="s")}})
    columns = {name: writing.as_read(fit, rig.profile.channels[name]) for name, fit in fits.items()}
    sounding = Sounding("", "sds" if test == "sds" else "sws")
    driver, readings = SampledDriver(_Replayed(columns | {"clock": times_s}), timed, sounding, [], lambda _id: []), []
    for _row in times_s:
        readings.append(driver.poll())
        if readings[-1].progress in (Progress.FINISHED, Progress.REPLACED):
            break
    else:
        readings.append(driver.finish())
    return rig, replace(
        sounding,
        records=Records.of([record for each in readings for record in each.records]),
        increments=tuple(row for each in readings for row in each.increments),
        gaps=tuple(gap for each in readings for gap in each.gaps),
    )


def figures(sounding: Sounding) -> list[tuple[float, float, float]]:
    """For each 25 cm its bottom; then E0.25SL in kJ and the steps, or Wsw and the half-turns. NaN in a gap."""
    missed = {k for gap in sounding.gaps for k in range(gap.first_segment, gap.last_segment + 1)}
    rows = {k: (row.depth_m, row.wsw_kn, row.half_turns) for k, row in enumerate(sounding.increments, 1)}
    if len(records := sounding.records):
        own = energy.integrate(records, np.zeros(len(records), int))[0]
        for k, total_m, kj in zip(own.segment.tolist(), own.total_m.tolist(), own.e025sl_kj.tolist(), strict=True):
            rows[k] = (k - 1) / 4 + min(total_m, 0.25), kj, float(np.sum((records.segment == k) & (records.phase == 1)))
    return [(row[0], np.nan, np.nan) if k in missed else row for k, row in rows.items()]


def _depth_m(sounding: Sounding) -> float:
    return max([0.0, *(row[0] for row in figures(sounding)), *(gap.last_segment / 4 for gap in sounding.gaps)])


def _agree(with_state: Sounding, without: Sounding) -> bool:
    """The state's codes are taken only if they lose nothing, and leave the segments as they were."""
    a, b = (np.array(figures(each)).reshape(-1, 3) for each in (with_state, without))
    if a.shape != b.shape or np.isnan(a).sum() > np.isnan(b).sum():
        return False
    return not np.any(np.abs(a - b) > 0.04 * np.abs(b) + [0.01, 0, 1])
