"""The last stage: give each stroke its segment, by depth, and make its record. What stays in doubt is a gap."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from daq.rig.integrator import _course, boundaries, sums
from daq.rig.integrator._cross_checks import _GRINDING_NM
from daq.rig.integrator._unseen import Unseen
from daq.rig.integrator.conditioning import Point, Quality, middle
from daq.rig.integrator.phases import _GOING_ON, NEW_STEP_N, UNLOADED_N, Cue, Stroke, split, working
from daq.rig.integrator.sums import Estimate
from daq.sounding import Gap
from estimators.readings.records import SEGMENT_M, Phase

_SHORT_M, _OVERSHOOT_M = 0.015, 0.025  # how far from the 25 cm line a rig may end a segment
_DEPTH_OUT_M = 0.019  # the depth is to be right within 2 cm, and the deepest reading is known to about 1 mm
_TOLERANCE = 0.10  # of a segment's E0.25SL, at three standard deviations
_LIGHTER = 0.85  # of the last load: a short step may be misread by the rest
_SLOWEST_PACE_S, _RETURNING_S = 0.3, 0.3
_LATE_S = 0.2  # how far the end of a segment may be from where it is seen


class Piece(NamedTuple):
    """A record but for its number, with the points that it was made from."""

    segment: int
    phase: Phase
    load_n: float
    torque_nm: float
    half_turns: float
    sink_m: float
    points: Sequence[Point]


@dataclass
class _Segment:
    """The segment under way. The sums are over its load steps."""

    number: int
    top: Estimate
    steps: int = 0
    first_n: float = 0.0
    last_n: float = 0.0
    total_m: float = 0.0
    """With the run-out."""
    sink_m: float = 0.0
    end_variance: float = 0.0
    between_m: float = 0.0
    """Ground at its top that may belong to the segment above."""
    loose_m: float = 0.0
    """How far out its top may be, on a rig that does not stop on the line."""
    energy_j: float = 0.0
    variance_j: float = 0.0
    unseen: Unseen = field(default_factory=Unseen)
    last_nm: float = 0.0
    passed: Estimate | None = None
    """How deep the rod was seen to go, if that is beyond its records."""
    ran_out: bool = False
    has_friction: bool = False
    joined: bool = False
    """The samples took up again somewhere inside it."""
    in_gap: bool = False

    @property
    def lines_m(self) -> list[float]:
        """Where it should end, the shallower first: a rig counts 25 cm from the surface or from the segment's top."""
        return sorted((self.number * SEGMENT_M, self.top.value + SEGMENT_M))


class Segments:
    """The rig's own cycle says when a segment begins, but only the depth says which one it is."""

    def __init__(self, quality: Quality) -> None:
        self._quality = quality
        self._bottom = Estimate(0.0, (0.3 * quality.depth_m) ** 2)
        self._now = _Segment(1, self._bottom)
        self._recorded = 1, 0.0  # the last segment with a record, and the penetration in those
        self._advanced, self._missed_t = Point(0, 0, 0, 0, 0), 0.0  # of the points that were missed
        self._loads, self._resting_nm = sums.LoadFit(quality), math.inf
        self._off_line_m = self._speed_m_s = 0.0  # the most that the rig has missed a line by; and its last stroke's
        self._first_loads: deque[float] = deque(maxlen=9)

    @property
    def number(self) -> int:
        return self._now.number

    @property
    def bottom_m(self) -> float:
        return self._bottom.value

    @property
    def _first_n(self) -> float:
        """The load with which this rig usually begins a segment, or 0 until it has."""
        return sorted(self._first_loads)[len(self._first_loads) // 3] if self._first_loads else 0.0

    def place(self, driving: bool) -> tuple[int, int]:
        """For display: the segment and the load step that a stroke beginning now would be."""
        now = self._now
        over = now.has_friction or self._bottom.value >= now.lines_m[0] - 0.001 - 2 * self._quality.depth_m
        return (now.number + 1, 1) if driving and over else (now.number, now.steps + driving)

    def add(self, stroke: Stroke) -> Iterator[Piece | Gap]:
        """The pieces of a finished stroke, and any gap that it brings to light."""
        self._resting_nm = min(self._resting_nm, middle([abs(point.torque_nm) for point in stroke.points]))
        if stroke.phase == Phase.FRICTION:
            yield from self._friction(stroke)
            return
        quality, points = self._quality, stroke.points
        made = sums.turned(points, quality)
        start = self._no_deeper(sums.depth_at(points[0], points[1:-1], quality), points[:7])
        end = sums.depth_at(points[-1], points[-2:0:-1], quality)
        if stroke.ended_by in (*_GOING_ON, Cue.LIGHTER):
            end = end.joined(sums.depth_at(points[-1], stroke.after, quality))
        if stroke.ended_by in _GOING_ON and len(stroke.after) >= 5:
            end = self._no_deeper(end, stroke.after[:5])
        first = max(int((made > 0).argmax()) - 1, 0)  # before it turns, the rod may only be coming back down
        turning = sums.depth_at(points[first], points[first + 1 : -1], quality) if first else start
        rested = self._now.has_friction or (stroke.began_by == Cue.LOADED and self._at_end())
        if rested and made[-1] > 0 and (due_m := self._now.lines_m[0]) > self._bottom.value + 0.003:
            start = max(start, turning._replace(value=min(turning.value, due_m)))
        if start.value > self._bottom.value + SEGMENT_M / 2:  # it fell too quickly for a stroke to be seen
            yield from self.judge()
            yield from self._miss(start.value, -_OVERSHOOT_M, "unresolved")
        gained_m = end.value - max(self._bottom.value, start.value - 0.01)
        least_m = 2e-4 + 4 * math.sqrt(end.variance + self._bottom.variance)
        if gained_m < least_m and (made[-1] < 0.02 or (self._now.has_friction and made[-1] < 0.5)):
            return  # it only stood under the load, or ran on for a moment
        load = self._loads.settled(points, stroke.load_before_n)
        under_n = max(self._first_n - load.value, 0)
        if under_n > NEW_STEP_N and points[-1].t - points[0].t < 1.5:  # a long dip, and no step
            load = load._replace(value=self._first_n if self._at_end() else self._now.last_n or self._first_n)
        else:
            load = load._replace(variance=load.variance + (under_n / 3) ** 2)
        torque = sums.torque_of(points, made, quality)
        rest_of_turn = self._now.has_friction and gained_m < least_m + 0.002 and made[-1] < 1.8
        whole_turn = self._now.joined and self._at_end() and gained_m < 0.005 and torque.value < _GRINDING_NM
        if (rest_of_turn or whole_turn) and self._held(load.value, stroke):
            return
        if (
            stroke.began_by == Cue.LIGHTER
            and stroke.ended_by in (Cue.RELEASED, None)
            and made[-1] < 0.75
            and gained_m < _SHORT_M
        ):
            # No new cycle, but the end of the last stroke, with the load already on its way down.
            if gained_m > least_m and not self._now.has_friction:
                stroke = replace(stroke, phase=Phase.RUNOUT if self._now.ran_out else Phase.LOAD)
                yield self._count(stroke, end, Estimate(self._now.last_n, 0.0), torque, float(made[-1]))
            return
        stroke = self._in_order(stroke, load.value)

        before = self._now
        yield from self._enter(stroke, start, end.value, load.value, lasting=made[-1] > 1.5 or gained_m > 0.05)
        if self._now is not before:
            # After a gap the old bottom is not known, and the rod may still be coming back from a lift.
            early = [point.depth_m for point in points if point.t < points[0].t + _RETURNING_S]
            seen = max(turning, Estimate(max(*early, (self._now.number - 1) * SEGMENT_M), quality.depth_m**2))
            steady = [point for point in points[first:-1] if point.t > points[first].t + _RETURNING_S]
            if made[-1] > 1 and len(steady) >= 5:  # its own pace, followed back to its start
                start = max(start, sums.depth_at(points[first], steady, quality))
            self._doubt_top(seen if before.joined else start)
        if (line_m := self._line_crossed(stroke, end.value, load.value)) is not None:
            for part in split(stroke, boundaries.crossing(points, line_m), Cue.SANK):
                yield from self.add(part)
            return
        yield self._count(stroke, end, load, torque, float(made[-1]))
        if stroke.phase == Phase.RUNOUT or quality.pace_s > _SLOWEST_PACE_S:
            yield from self.judge()

    def skip(self, point: Point) -> Iterator[Gap]:
        """The rig worked unseen until ``point``. Every segment that it may have touched is a gap."""
        now = self._now
        at_its_end = bool(now.steps) and not now.joined and self._bottom.value >= now.lines_m[0] - _SHORT_M / 3
        over = point.falling and (now.has_friction or at_its_end)  # the fall is the next segment's
        now.has_friction |= over
        if now.has_friction:
            yield from self.judge()
        if point.fault == "turns" and not point.half_turns and not now.joined and now.number > 1:
            yield Gap(1, now.number - 1, _course.cause(point))  # it has never counted, so it was dead from the start
        depth_m = max(point.depth_m, self._bottom.value)
        self._missed_t = point.t
        self._advanced = point if point.depth_m > self._advanced.depth_m + _SHORT_M else self._advanced
        ahead_m = -_SHORT_M / 3 if point.fault or over else 0.002 if working(point) and point.late else -_OVERSHOOT_M
        yield from self._miss(depth_m, ahead_m, _course.cause(point))

    def _miss(self, depth_m: float, ahead_m: float, cause: str) -> Iterator[Gap]:
        now = self._now
        last = max(
            int((depth_m + ahead_m) // SEGMENT_M) + 1, now.number + bool(now.has_friction and ahead_m > -_OVERSHOOT_M)
        )
        if (first := min(now.number + now.has_friction, last) + (now.joined and not now.has_friction)) <= last:
            yield Gap(first, last, cause)
        self._bottom = Estimate(depth_m, 0.01**2)
        self._now = _Segment(last, Estimate((last - 1) * SEGMENT_M, 0.0), total_m=math.inf, joined=True, in_gap=True)

    def _reach(self, deepest_m: float, last: Point, refused: bool) -> Iterator[Piece | Gap]:
        """At the end: an empty record, if the rod went deeper than the records show. Beyond an overshoot, in a gap."""
        number = max(math.ceil((deepest_m - _OVERSHOOT_M) / SEGMENT_M), self._recorded[0])
        left_m = min(deepest_m - (number - 1) * SEGMENT_M, SEGMENT_M) - self._recorded[1] * (
            number == self._recorded[0]
        )
        stuck = self._missed_t - self._advanced.t > _course.REFUSING_S
        refused = (refused and self._now.in_gap) or (stuck and bool(last.fault))
        if refused and number == self._now.number and deepest_m > number * SEGMENT_M - _SHORT_M / 3:
            yield Gap(number + 1, number + 1, _course.cause(last) if last.fault else "unresolved")  # it was on the line
        unseen = deepest_m > self._bottom.value + _SHORT_M
        # What the segment above overshot is in its own records, and needs no other until the depth is too far out.
        overshot_m = max(self._now.top.value - (number - 1) * SEGMENT_M, 0) * (number == self._now.number)
        if left_m - overshot_m <= (_SHORT_M / 2 if self._now.in_gap else _SHORT_M) and left_m <= _DEPTH_OUT_M:
            return
        if (unseen or left_m > _OVERSHOOT_M) and not (self._now.in_gap and self._now.number >= number):
            yield from self._miss(deepest_m, -_OVERSHOOT_M, "unresolved")
        self._recorded = number, SEGMENT_M
        yield Piece(number, Phase.RUNOUT, 0.0, 0.0, 0.0, left_m, [last])

    def judge(self) -> Iterator[Gap]:
        """A gap, if the load steps so far do not give the segment's energy to within the tolerance."""
        now, quality = self._now, self._quality
        if not now.steps:
            yield from self._give_up() if now.total_m else ()
            return
        energy_j = max(now.energy_j, 1.0)
        depth_variance = now.top.variance + now.end_variance if quality.depth_m > 5e-5 else (now.between_m / 2) ** 2
        refused = now.ran_out and now.total_m < 0.8 * SEGMENT_M  # all its advance may be just under its top
        if refused and now.loose_m > 0.003:  # a slower rod is seen to stop
            depth_variance += (now.loose_m / 3) ** 2
        variance = now.variance_j / energy_j**2 + depth_variance / max(now.sink_m, 1e-6) ** 2
        unseen_j = now.unseen.energy_j(self._resting_nm)
        if math.hypot(3 * math.sqrt(variance), unseen_j / energy_j) > _TOLERANCE or quality.pace_s > _SLOWEST_PACE_S:
            yield from self._give_up()

    def _give_up(self) -> Iterator[Gap]:
        if not self._now.in_gap:
            self._now.in_gap = True
            yield Gap(self._now.number, self._now.number, "unresolved")

    def _no_deeper(self, depth: Estimate, soon: Sequence[Point]) -> Estimate:
        """A driven rod does not rise, so a depth beyond that of the points just after it was a spike."""
        soon_m = middle([point.depth_m for point in soon]) + 2 * self._quality.depth_m
        return depth._replace(value=min(depth.value, soon_m))

    def _at_end(self) -> bool:
        return self._bottom.value >= self._now.lines_m[0] - _SHORT_M

    def _held(self, load_n: float, stroke: Stroke) -> bool:
        """Whether a stroke that gained nothing is a friction turn, or its end, under the segment's last load."""
        return load_n > self._now.last_n - NEW_STEP_N and stroke.ended_by in (Cue.LIGHTER, Cue.RELEASED, None)

    def _in_order(self, stroke: Stroke, load_n: float) -> Stroke:
        """A run-out is never lighter than the step before it, and no step as heavy follows one."""
        lighter = load_n < self._now.last_n - 2 * NEW_STEP_N
        dips = stroke.points[-1].t - stroke.points[0].t < 1 and 0 < self._first_n < load_n - 2 * NEW_STEP_N
        if stroke.phase == Phase.RUNOUT and lighter and load_n >= UNLOADED_N and self._at_end() and not dips:
            return replace(stroke, phase=Phase.LOAD)
        if self._now.ran_out and not lighter and not self._at_end():
            return replace(stroke, phase=Phase.RUNOUT)
        return stroke

    def _enter(self, stroke: Stroke, start: Estimate, end_m: float, load_n: float, lasting: bool) -> Iterator[Gap]:
        """Begin a new segment with this stroke, if the rig began one and the depth agrees."""
        if self._now.joined and start.value > self._bottom.value + _OVERSHOOT_M:
            self._bottom = start  # a run-out with no step number, joined halfway, passes for rest
        now, depth_m = self._now, self._bottom.value
        if now.has_friction or (stroke.began_by == Cue.LOADED and (not now.steps or self._at_end())):
            joined = self._bottom.joined(start)  # after a gap, a start that is still lifted must not raise it
            self._bottom = joined._replace(value=max(joined.value, depth_m)) if now.joined else joined
        if not now.steps and not now.total_m:
            now.top = self._bottom = Estimate(self._bottom.value, (0.4 * self._quality.depth_m) ** 2)
        afresh = stroke.phase == Phase.LOAD and load_n < (self._first_n or now.last_n or math.inf) + NEW_STEP_N
        lighter = stroke.phase == Phase.LOAD and load_n < min(now.last_n - NEW_STEP_N, _LIGHTER * now.last_n)
        if self._at_end():
            beyond = depth_m > now.lines_m[1] - 0.002 and end_m > now.lines_m[1] + _OVERSHOOT_M
            begins = lighter or afresh or now.has_friction or beyond
        else:
            begins = afresh and (now.has_friction or (lighter and lasting))
        if stroke.began_by == Cue.TURNED and not lighter:
            begins = begins and depth_m > now.lines_m[0]
        early = begins and not (self._at_end() or now.has_friction or stroke.began_by == Cue.SANK)
        if begins or stroke.began_by == Cue.SANK:
            if (number := round(depth_m / SEGMENT_M) + 1) > now.number:
                yield from self.judge()
                if early or (start.value > depth_m + _OVERSHOOT_M and not now.ran_out):
                    yield from self._give_up()  # its last step was not seen
                if start.value > self._bottom.value + 3.5 * math.sqrt(start.variance + self._bottom.variance) + 0.003:
                    self._bottom = start  # the last segment went deeper than was seen
                self._bottom = max(self._bottom, now.passed or self._bottom)
                if early or now.joined:  # what is left above the line is no part of the next
                    self._bottom = max(self._bottom, self._bottom._replace(value=(number - 1) * SEGMENT_M))
                if number > now.number + 1:
                    yield Gap(now.number + 1, number - 1, "skipped")
                if not now.in_gap:
                    off_m = abs(self._bottom.value - (number - 1) * SEGMENT_M) - 2 * self._quality.depth_m
                    self._off_line_m = max(self._off_line_m, off_m)
                self._now = _Segment(number, self._bottom, loose_m=min(self._off_line_m, _LATE_S * self._speed_m_s))
                from_its_top = afresh and start.value < (number - 1) * SEGMENT_M + _OVERSHOOT_M
                late = now.has_friction and UNLOADED_N <= self._first_n < load_n - 3 * NEW_STEP_N
                if early or late or (now.joined and not from_its_top):
                    yield from self._give_up()  # it may hold the other's last step, or lack its own first
            elif now.steps > 1 or now.has_friction or load_n < now.first_n - 3 * NEW_STEP_N:
                yield from self._give_up()  # the steps began again within one segment
        if start.value < depth_m - 2 * _OVERSHOOT_M:
            yield from self._give_up()  # the depth went back, and the rod is driven from there
        self._now.has_friction = False

    def _doubt_top(self, seen: Estimate) -> None:
        """Ground between the last segment's end and where the next is first seen at work may belong to either."""
        now = self._now
        now.between_m = min(max(seen.value - now.top.value - 2 * math.sqrt(seen.variance), 0), _SHORT_M)
        now.top = now.top._replace(variance=now.top.variance + (now.between_m / 2) ** 2)

    def _line_crossed(self, stroke: Stroke, end_m: float, load_n: float) -> float | None:
        """The segment's end, if the stroke went on through it into the next with nothing to mark the place."""
        now = self._now
        line_m, going_on = now.number * SEGMENT_M, stroke.ended_by in _GOING_ON
        if abs(now.top.value + SEGMENT_M - line_m) > _OVERSHOOT_M:
            line_m = now.top.value + SEGMENT_M
        if stroke.ended_by == Cue.SANK or stroke.points[0].depth_m >= line_m:
            return None
        at_line_m = line_m - 0.001 - 3 * self._quality.depth_m
        after = [point for point in stroke.points if point.depth_m > at_line_m] or stroke.points[-1:]
        sank = stroke.phase == Phase.LOAD and stroke.points[0].depth_m < line_m - SEGMENT_M / 2
        unturned = after[0].half_turns - stroke.points[0].half_turns < 0.1
        grinds = unturned and middle([point.torque_nm for point in after]) > _GRINDING_NM  # no friction turn does
        turns = after[-1].half_turns - after[0].half_turns > (0.1 if grinds else 1)
        if sank and turns and load_n < (now.first_n or load_n) + NEW_STEP_N:
            return at_line_m if end_m < line_m + _OVERSHOOT_M else line_m  # it sank there, and turns in other ground
        if going_on and load_n < (now.first_n or load_n) + NEW_STEP_N:  # the next segment began under the same load
            beyond_m = line_m + 0.003 + 2 * self._quality.depth_m
        else:
            beyond_m = now.lines_m[1] + (_OVERSHOOT_M if going_on else SEGMENT_M / 2)
        return line_m if end_m > beyond_m and stroke.points[-1].depth_m > line_m else None

    def _count(self, stroke: Stroke, end: Estimate, load: Estimate, torque: Estimate, turns: float) -> Piece:
        now, noise_m, points = self._now, self._quality.depth_m, stroke.points
        if stroke.ended_by == Cue.SANK:
            line_m = min(now.lines_m, key=lambda line_m: abs(line_m - points[-1].depth_m))
            end = Estimate(line_m if abs(line_m - points[-1].depth_m) < _SHORT_M else points[-1].depth_m, 0.0)
        elif stroke.ended_by not in _GOING_ON:  # most rigs stop on the line, which is sharper than a moving rod
            strides = [after.depth_m - before.depth_m for before, after in pairwise(points[-6:])]
            stride_m = max((end.value - self._bottom.value) / len(points), max(strides) - 4 * noise_m)
            if noise_m > 5e-5 and 0 < now.number * SEGMENT_M - end.value < min(4 * stride_m, _SHORT_M):
                end = Estimate(now.number * SEGMENT_M, end.variance)  # the lift hid the last few points of a fast rod
            missed_m = now.lines_m[1] - now.lines_m[0]  # by how much this rig missed the line before
            on_line = end.joined(Estimate(now.number * SEGMENT_M, (0.5 * noise_m) ** 2 + missed_m**2))
            end = Estimate(on_line.value, end.variance) if points[-1].filled else on_line
        seen_m = max(point.depth_m for point in (*points, *stroke.after)) + _OVERSHOOT_M  # whatever a fit says
        sink_m = max(min(end.value, seen_m) - self._bottom.value, 0.0)
        self._bottom = Estimate(self._bottom.value + sink_m, end.variance)
        doubt_m = min(3 * math.sqrt(end.variance + now.top.variance) + 1e-5, _OVERSHOOT_M)
        whole = abs(now.total_m + sink_m - SEGMENT_M) < doubt_m
        if whole and stroke.ended_by not in _GOING_ON:
            sink_m = max(SEGMENT_M - now.total_m, 0.0)
        self._speed_m_s = sink_m / max(points[-1].t - points[0].t, _LATE_S)
        now.total_m, now.last_n = now.total_m + sink_m, load.value
        self._recorded = now.number, sink_m + self._recorded[1] * (now.number == self._recorded[0])
        now.ran_out = stroke.phase == Phase.RUNOUT
        if stroke.phase == Phase.LOAD:
            if not now.steps and not now.in_gap:
                now.first_n = load.value
                self._first_loads.append(load.value)
            now.unseen.add(stroke, torque.value, self._quality)
            now.last_nm = torque.value
            now.steps, now.sink_m, now.end_variance = now.steps + 1, now.sink_m + sink_m, end.variance
            now.energy_j += math.pi * torque.value * turns + load.value * sink_m
            now.variance_j += (math.pi * turns) ** 2 * torque.variance + sink_m**2 * load.variance
        return Piece(
            segment=now.number,
            phase=stroke.phase,
            load_n=load.value,
            torque_nm=torque.value,
            half_turns=turns,
            sink_m=sink_m,
            points=points,
        )

    def _friction(self, stroke: Stroke) -> Iterator[Piece | Gap]:
        now, points = self._now, stroke.points
        made = sums.turned(points, self._quality)
        if made[-1] < 0.05 or now.has_friction or not (now.steps or now.total_m):
            return
        torque = sums.torque_of(points, made, self._quality)
        told = sum(point.state == Phase.FRICTION for point in points) >= 3
        grinds = torque.value > max(now.last_nm / 2, _GRINDING_NM) and not self._at_end()  # on, with no load to be seen
        if told or (made[-1] > 0.5 and not grinds and self._bottom.value - now.top.value > 0.8 * SEGMENT_M):
            now.has_friction = True
            self._passed(points[: len(points) // 2])
            if now.in_gap and now.number > self._recorded[0] and self._bottom.value < now.top.value + _OVERSHOOT_M:
                return  # it is the turn of the segment above, whose line the rod overshot
            yield Piece(
                segment=now.number,
                phase=Phase.FRICTION,
                load_n=0.0,
                torque_nm=torque.value,
                half_turns=float(made[-1]),
                sink_m=0.0,
                points=points,
            )
            yield from self.judge()

    def _passed(self, points: Sequence[Point]) -> None:
        """Ground that the rod was seen to pass as it was released is no part of the next segment."""
        noise_m, depths_m = self._quality.depth_m, sorted(point.depth_m for point in points)
        if len(depths_m) > 1 and 0.002 + 3 * noise_m < depths_m[-2] - self._bottom.value < _OVERSHOOT_M:
            self._now.passed = Estimate(depths_m[-2] - noise_m, noise_m**2 + 0.001**2)
