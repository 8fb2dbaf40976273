"""The third stage: what the rig is doing, by a table of states. It cuts the points into strokes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice, pairwise
from statistics import fmean

from daq.rig.description import RigProfile
from daq.rig.integrator import boundaries, sums
from daq.rig.integrator._cross_checks import _GRINDING_NM
from daq.rig.integrator.boundaries import STEP_HALF_TURNS, Boundary
from daq.rig.integrator.conditioning import Point, Quality, middle
from daq.status import State
from estimators.readings.records import SEGMENT_M, Phase

UNLOADED_N = 100.0  # well under the lightest step
NEW_STEP_N = 60.0  # half the difference between two steps
_FULL_LOAD_N = 1000.0
_WOBBLE = 0.25  # of the load, from its least to its most within a turn
_WINDOW_S = 0.6  # twice the longest dip
_SURE_S = 1.0  # how long a change must last where the depth does not expect one
_SETTLING_S = 1.2
_DRIVING = (State.LOAD, State.RUNOUT)


class Cue(Enum):
    """What can end a stroke."""

    LOADED = auto()
    RELEASED = auto()
    """The rod was lifted or unloaded, or the controller says that it has stopped driving."""
    LIGHTER = auto()
    HEAVIER = auto()
    RUN_OUT = auto()
    """The rod turns on after its full turn under the last load."""
    TURNED = auto()
    """The same, under a lighter load."""
    SANK = auto()
    """It went far through a segment's end under one load."""
    TURNING = auto()
    STILL = auto()


# In each phase, the cues that count, in the order in which they are tried, and the phase that follows. None is rest.
TABLE: dict[Phase | None, dict[Cue, Phase | None]] = {
    None: {Cue.LOADED: Phase.LOAD, Cue.TURNING: Phase.FRICTION},
    Phase.LOAD: {
        Cue.RELEASED: None,
        Cue.LIGHTER: Phase.LOAD,
        Cue.HEAVIER: Phase.LOAD,
        Cue.RUN_OUT: Phase.RUNOUT,
        Cue.TURNED: Phase.LOAD,
        Cue.SANK: Phase.LOAD,
    },
    Phase.RUNOUT: {Cue.RELEASED: None, Cue.LIGHTER: Phase.LOAD, Cue.SANK: Phase.RUNOUT},
    Phase.FRICTION: {Cue.LOADED: Phase.LOAD, Cue.STILL: None},
}
_GOING_ON = (Cue.HEAVIER, Cue.RUN_OUT, Cue.TURNED, Cue.SANK)
_ALL_ALONG = Boundary(0, 0.0)  # the stroke was of the new phase from its start


@dataclass(frozen=True)
class Stroke:
    """A load step, run-out or friction turn. Its first and last points are its edges, which its neighbours share."""

    phase: Phase
    points: Sequence[Point]
    after: Sequence[Point] = ()
    """Those already seen beyond its end."""
    began_by: Cue | None = None
    ended_by: Cue | None = None
    load_before_n: float = 0.0


def working(point: Point) -> bool:
    """Whether one point looks as if the rod were being driven."""
    return point.load_n >= UNLOADED_N if point.state is None else point.state in _DRIVING


class Phases:
    """A cue is a majority of the last 0.6 s. Once it holds, the boundary is looked for further back."""

    def __init__(self, profile: RigProfile, quality: Quality) -> None:
        self.phase: Phase | None = None
        self._quality, self._numbered = quality, "load" not in profile.channels
        self._full_n = max(profile.step_loads_n, default=_FULL_LOAD_N)
        self._points: list[Point] = []
        self._loads: list[float] = []  # of the window, sorted
        self._told: set[int | None] = set()  # the states that this controller has been seen to report
        self._began_by: Cue | None = None
        self._bottom_m = self._cycle_m = self._load_before_n = self._last_step_n = self._spent = 0.0
        self._broken_off = 0.0  # the half-turns of a step that was released, and may be taken up again
        self._ending, self._unlooked = False, 0
        self._tests: dict[Cue, Callable[[], Boundary | None]] = {
            cue: getattr(self, f"_{cue.name.lower()}") for cue in Cue
        }

    def add(self, point: Point) -> list[Stroke]:
        """Take a point, and return the strokes that are now known to be over."""
        points = self._points
        if not points:
            self._bottom_m, self._load_before_n = point.depth_m, point.load_n
            points.append(replace(point, t=point.t - 1e-9))
        if self._numbered and not point.load_n and self._runs_out_unnumbered():
            point.load_n = self._full_n
        points.append(point)
        if self.phase in _DRIVING and not point.filled:
            self._deepen(point.depth_m - 2.5 * self._quality.depth_m)
        self._unlooked += 1
        if point.filled or self._unlooked < self._quality.count(0.08):
            return []
        self._unlooked = 0
        return self._look()

    def flush(self) -> list[Stroke]:
        """End the stroke under way, and begin afresh with the next point."""
        self._ending = True
        strokes = self._look() if len(self._points) > 2 else []
        if len(self._points) > 1:
            self._points.append(replace(self._points[-1], t=self._points[-1].t + 1e-9))
            strokes += self._cut(Boundary(len(self._points) - 2, 1.0), None)
        self.phase, self._points, self._began_by, self._spent, self._ending = None, [], None, 0.0, False
        return strokes

    def _deepen(self, depth_m: float) -> None:
        """The bottom follows the newest point, so as to catch a peak, but no faster than the rod has been going."""
        if depth_m > self._bottom_m + 0.001 and len(self._points) >= 7:
            recent = [point.depth_m for point in self._points[-7:]]
            rise_m = middle([after - before for before, after in pairwise(recent)])
            depth_m = min(depth_m, middle(recent) + 4 * max(rise_m, 0))
        self._bottom_m = max(self._bottom_m, depth_m)

    def _look(self) -> list[Stroke]:
        measured = (point.load_n for point in reversed(self._points) if not point.filled)
        self._loads = sorted(islice(measured, self._window))
        self._told.add(self._state(3))
        for cue, phase in TABLE[self.phase].items() if len(self._loads) >= 3 else ():
            if boundary := self._tests[cue]():
                strokes = self._cut(boundary, cue)
                self.phase = phase
                return strokes
        if self.phase is None:
            del self._points[: -self._quality.count(3.0, 20)]
        return []

    def _cut(self, boundary: Boundary, cue: Cue | None) -> list[Stroke]:
        if boundary == _ALL_ALONG:
            return []
        points, phase, (i, share) = self._points, self.phase, boundary
        edge = points[i].towards(points[i + 1], share)
        own, self._points = [*points[: i + 1], edge], [edge, *points[i + 1 :]]
        stroke = Stroke(phase, own, points[i + 1 :], self._began_by, cue, self._load_before_n) if phase else None
        self._began_by, self._load_before_n = cue, middle([point.load_n for point in own[-4:-1]])
        if phase == Phase.FRICTION and edge.half_turns > own[0].half_turns + 1:
            self._spent = 0.0
        if cue == Cue.LIGHTER or phase == Phase.FRICTION:
            self._cycle_m = edge.depth_m
        if stroke is None or phase == Phase.FRICTION:
            return [stroke] if stroke else []

        if cue == Cue.RELEASED:
            seen_m = max(point.depth_m for point in points) + 0.002  # a line fitted to a fall runs on past its end
            self._bottom_m = min(sums.depth_at(edge, own[-2:0:-1], self._quality).value, seen_m)
        self._last_step_n = middle([point.load_n for point in own[len(own) // 3 :]])
        at_full_load = self._last_step_n >= 0.94 * self._full_n and cue not in (Cue.LIGHTER, Cue.HEAVIER)
        ends = phase == Phase.LOAD and cue in (Cue.RELEASED, Cue.LIGHTER, None)
        strokes = self._with_tail(stroke) if ends else [stroke]
        turns = edge.half_turns - own[0].half_turns
        self._spent = (self._spent + turns) * at_full_load
        if turns > 0.1:
            self._broken_off = turns * (cue in (Cue.RELEASED, Cue.LIGHTER))
        return strokes

    def _with_tail(self, stroke: Stroke) -> list[Stroke]:
        """The segment may have ended so soon after a full turn that the next step, or the run-out, was not noticed."""
        made = sums.turned(stroke.points, self._quality)
        beyond = made[-1] + self._spent - STEP_HALF_TURNS
        if beyond < -0.1:
            return [stroke]
        step, tail = split(stroke, boundaries.reaching(made, made[-1] - max(beyond, 1e-6)), Cue.HEAVIER)
        sank_m = tail.points[-1].depth_m - tail.points[0].depth_m
        if beyond < 0.1 and sank_m < 0.005 + 4 * self._quality.depth_m:
            return [stroke]
        if middle([point.load_n for point in tail.points]) > self._last_step_n + 25 + self._quality.load_n:
            return [step, replace(tail, load_before_n=self._last_step_n)]
        told = State.RUNOUT not in self._told or any(point.state == State.RUNOUT for point in tail.points)
        if told and beyond >= 0.1 and self._last_step_n >= 0.94 * self._full_n:
            return [step, replace(tail, phase=Phase.RUNOUT)]
        return [stroke]

    # What the recent points show.

    @property
    def _window(self) -> int:
        return self._quality.count(_WINDOW_S, 7)

    def _state(self, count: int) -> int | None:
        """The controller's state, if it has been the same for so many points."""
        state = self._points[-1].state
        if state is None or len(self._points) < count:
            return None
        return state if all(point.state == state for point in self._points[-count:]) else None

    def _depth_m(self) -> float:
        return middle([point.depth_m for point in self._points[-5:]])

    def _lifted(self) -> bool:
        """A rod that grinds on must show twice the lift, since a small spike may have set the bottom."""
        points, grinds = self._points, middle([point.torque_nm for point in self._points[-3:]]) > _GRINDING_NM
        under_m = self._bottom_m - (0.0025 + self._quality.depth_m) * (2 if grinds and self.phase in _DRIVING else 1)
        return points[-1].depth_m < under_m and self._depth_m() < under_m

    def _level_n(self) -> float | None:
        """The stroke's load before the window."""
        end = len(self._points) - self._window
        if end < 4:
            return None
        loads = [p.load_n for p in self._points[max(end // 2, end - 3 * self._window) : end] if not p.filled]
        loads = loads if len(loads) > 1 else [point.load_n for point in self._points[:end]]
        return middle(loads)

    def _settling(self) -> bool:
        first, last = self._points[0], self._points[max(len(self._points) - self._window, 0)]
        return last.t - first.t < _SETTLING_S and last.half_turns - first.half_turns < 1.5

    def _just_taken_up(self) -> bool:
        """Whether the stroke goes on, for only a moment so far, with work that was broken off."""
        from_rest = self._began_by == Cue.LOADED and self._load_before_n < self._last_step_n / 2
        return bool(self._broken_off) and (from_rest or self._began_by == Cue.RUN_OUT) and self._settling()

    def _believed(self, boundary: Boundary) -> Boundary | None:
        """A lighter load is believed at once at a segment's end or with the rod still; elsewhere it must last."""
        then, now = self._points[boundary.after + 1], self._points[-1]
        at_end = any((then.depth_m - top + 0.015) % SEGMENT_M < 0.045 for top in (0.0, self._cycle_m))
        at_end = at_end and then.depth_m > self._cycle_m + SEGMENT_M / 5
        moved = now.half_turns > then.half_turns or now.depth_m > then.depth_m + 0.005
        return boundary if at_end or not moved or self._ending or now.t - then.t > _SURE_S else None

    def _runs_out_unnumbered(self) -> bool:
        """A step number may be 0 in the run-out."""
        points = self._points
        if self.phase != Phase.LOAD:
            return self.phase == Phase.RUNOUT or points[-1].state == State.RUNOUT
        at_full_load = max(point.load_n for point in points[-3:]) == self._full_n
        return at_full_load and sums.turned(points, self._quality)[-1] > STEP_HALF_TURNS - 0.2

    # The cues. Each gives the boundary, if it holds.

    def _loaded(self) -> Boundary | None:
        points, quality = self._points, self._quality
        if State.FRICTION in self._told:
            if self._state(3) not in _DRIVING:
                return None
        else:
            if self._loads[len(self._loads) // 3] < UNLOADED_N or points[-1].state not in (None, *_DRIVING):
                return None
            if len(points) < self._window and not self._ending:
                return None
            if self._lifted() and points[-1].half_turns - points[0].half_turns < 2 * STEP_HALF_TURNS:
                return None
        if self._began_by is None and all(map(working, points[:3])):
            return _ALL_ALONG
        if earlier := points[-quality.count(2.2) : -quality.count(1.2)]:  # the rod may have gone on down unseen
            self._bottom_m = max(self._bottom_m, middle([point.depth_m for point in earlier]))
        loads = sorted(point.load_n for point in points[-quality.count(2.0) :])
        # From no load it can only rise, although it may lag the state, and the last load may still be ebbing.
        rose = loads[len(loads) // 10] < max(middle(self._loads) - 2 * NEW_STEP_N, UNLOADED_N)
        boundary = boundaries.locate(points, quality, int(rose), from_m=self._bottom_m)
        self._bottom_m = min(self._bottom_m, self._depth_m() + 0.002) if self._lifted() else self._bottom_m
        return boundary

    def _released(self) -> Boundary | None:
        points, quality = self._points, self._quality
        told = self._state(3) == State.FRICTION or self._state(self._window) not in (None, *_DRIVING)
        if not told:
            if State.FRICTION in self._told:
                return None
            unloaded = len(points) > self._window and self._loads[-2] < UNLOADED_N
            if not (unloaded or self._lifted()):
                return None
        if (
            self._began_by == Cue.LIGHTER
            and points[-1].t - points[0].t < 2.0
            and self._depth_m() < points[0].depth_m + 0.004 + 4 * quality.depth_m
        ):
            return _ALL_ALONG  # the load was only on its way down
        boundary = boundaries.locate(points, quality, -1, peak=True)
        return boundary if told else self._believed(boundary)

    def _lighter(self) -> Boundary | None:
        level_n, now_n = self._level_n(), self._loads[-2]
        if level_n is None or now_n > max(level_n, self._last_step_n) - NEW_STEP_N:
            return None
        if self._just_taken_up() and UNLOADED_N < self._loads[1] <= now_n < min(level_n, self._last_step_n) / 2:
            return boundaries.locate(self._points, self._quality, -1)  # the last moment of a segment, after a lift
        if self._settling():  # an overshoot dies away, but not back to the step before
            if self._began_by in (Cue.HEAVIER, Cue.RUN_OUT, Cue.TURNED):
                level_n = min(max(level_n, self._last_step_n), self._last_step_n + 2 * NEW_STEP_N)
            elif self._began_by != Cue.SANK:
                return None
        if now_n > level_n - max(NEW_STEP_N, _WOBBLE * level_n) or (
            self._state(3) == State.RUNOUT and now_n < UNLOADED_N
        ):
            return None
        stopped = max(point.depth_m for point in self._points[-3:]) < self._bottom_m
        return self._believed(boundaries.locate(self._points, self._quality, -1, peak=stopped))

    def _heavier(self) -> Boundary | None:
        level_n, points = self._level_n(), self._points
        if level_n is None or self._loads[len(self._loads) // 3] < level_n + NEW_STEP_N:
            return None
        boundary = boundaries.locate(points, self._quality, 1)
        own = points[: boundary.after + 1]
        turns = own[-1].half_turns - own[0].half_turns
        small = middle(self._loads) < (1 + _WOBBLE) * level_n and not self._numbered
        if small and turns > 0.3 and not self._quality.tick:
            # So small a rise may only go with the turning, unless a step is due.
            due = any(abs(turns + before - STEP_HALF_TURNS) < 0.3 for before in (self._spent, self._broken_off))
            if not due or fmean(point.load_n for point in own) >= 0.94 * self._full_n:
                return None
        if own[-1].t - own[0].t < _SETTLING_S and turns < 1.5 and self._began_by not in (Cue.SANK, Cue.TURNED):
            # So short a step is real only under a steady load, and one as short as a dip only if it did not turn.
            loads, sank = [point.load_n for point in own[1:]], turns <= 0.1 and not self._quality.tick
            if len(loads) < 4 or middle(loads) < 2 * UNLOADED_N or not (sank or own[-1].t - own[0].t > _WINDOW_S):
                return None
            if abs(middle(loads[: len(loads) // 2]) - middle(loads[len(loads) // 2 :])) > 10 + self._quality.load_n:
                return None
        return boundary

    def _run_out(self) -> Boundary | None:
        points = self._points
        if self._state(3) == State.RUNOUT:
            told = next(i for i in range(len(points) - 1, -1, -1) if not i or points[i].state != State.RUNOUT)
            whole = boundaries.reaching(sums.turned(points, self._quality), STEP_HALF_TURNS - self._spent)
            if abs(points[whole.after].t - points[told].t) > 0.35:
                return Boundary(told, 0.5 * bool(told))
            return whole if whole.after < len(points) - self._window or self._ending else None
        turns = points[-1].half_turns - points[0].half_turns + self._spent
        if State.RUNOUT in self._told or turns < STEP_HALF_TURNS + 0.6:
            return None
        # Under a load that might be the last but one, wait until a heavier one would have shown.
        least = 0.94 if turns < STEP_HALF_TURNS + 1.2 + self._quality.tick else 0.85
        step_n = middle([point.load_n for point in points])
        if min(step_n, self._loads[-2]) < least * self._full_n or middle(self._loads) > step_n + NEW_STEP_N:
            return None
        made = sums.turned(points, self._quality)
        if made[-1] + self._spent < STEP_HALF_TURNS + 0.6:
            return None
        whole = boundaries.reaching(made, STEP_HALF_TURNS - self._spent)
        before, after = ([p.load_n for p in part] for part in (points[: whole.after + 1], points[whole.after + 1 :]))
        return None if middle(after) > middle(before) + NEW_STEP_N and len(before) > self._window else whole

    def _turned(self) -> Boundary | None:
        points = self._points
        if points[-1].half_turns - points[0].half_turns < STEP_HALF_TURNS + 1.5 + self._quality.tick:
            return None
        return boundaries.reaching(sums.turned(points, self._quality), STEP_HALF_TURNS)

    def _sank(self) -> Boundary | None:
        start_m = self._points[0].depth_m
        line_m = ((start_m + 0.015) // SEGMENT_M + 1) * SEGMENT_M
        due_m = max(line_m + SEGMENT_M / 2, start_m + SEGMENT_M + 0.04)
        if self._points[-1].depth_m < due_m or self._depth_m() < due_m:
            return None
        return boundaries.crossing(self._points, line_m)

    def _turning(self) -> Boundary | None:
        return _ALL_ALONG if self._points[-1].half_turns > self._points[0].half_turns + 0.15 else None

    def _still(self) -> Boundary | None:
        points, quality = self._points, self._quality
        count = quality.count(_WINDOW_S + 1.2 * quality.tick * quality.half_turn_s, 5)
        if len(points) <= count or points[-1].half_turns > points[-count].half_turns:
            return None
        return Boundary(len(points) - count + quality.count(quality.tick * quality.half_turn_s, 0), 0.0)


def split(stroke: Stroke, boundary: Boundary, cue: Cue) -> tuple[Stroke, Stroke]:
    """A stroke in two."""
    points, i = stroke.points, boundary.after
    edge = points[i].towards(points[i + 1], boundary.share)
    return (
        replace(stroke, points=[*points[: i + 1], edge], after=points[i + 1 : -1], ended_by=cue),
        replace(stroke, points=[edge, *points[i + 1 :]], began_by=cue, load_before_n=edge.load_n),
    )
