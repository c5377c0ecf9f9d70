"""How each of the pointer's goals went, worked out from a recording's events."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from acquisition.events import Decision, Position
from acquisition.recording import Recording
from bci_app.tasks.mouse.pointer import CLICK
from bci_app.tasks.mouse.practice import PRESSES
from stimulus.ring import Point

ROUNDING = 1.0  # pixels by which a recorded position may be off
PROMPTLY = 3.0  # seconds from the selection of a click that hits to the end of its goal


@dataclass
class GoalResult:
    """`path` is where the pointer went, or with the grid its cross, on a screen of that `area`. All in pixels."""

    goal: Point
    size: float
    area: Point
    began: float
    seconds: float = 0.0
    reached: bool = False
    wrong_clicks: int = 0
    path: list[Point] = field(default_factory=list)

    @property
    def distance(self) -> float:
        return math.dist(self.path[0], self.goal)

    @property
    def length(self) -> float:
        return sum(math.dist(*step) for step in pairwise(self.path))


def goal_results(recording: Recording) -> list[GoalResult]:
    results: list[GoalResult] = []
    presses: list[list[Decision]] = []
    for event in recording.events:
        if isinstance(event, Position) and event.goal:
            if not results or event.goal != results[-1].goal:
                results.append(GoalResult(event.goal, event.goal_size, event.size, event.time))
                presses.append([])
            results[-1].path.append(event.pointer)
        elif isinstance(event, Decision) and event.accepted and event.item in PRESSES and results:
            presses[-1].append(event)
    ends = [*(each.began for each in results[1:]), *(event.time for event in recording.events[-1:])]
    for result, own, end in zip(results, presses, ends, strict=False):
        result.seconds = end - result.began
        result.reached = _hit(result, own, end)
        result.wrong_clicks = len(own) - result.reached
    return results


def _hit(result: GoalResult, presses: Sequence[Decision], end: float) -> bool:
    if not presses or presses[-1].item != CLICK or end - presses[-1].time > PROMPTLY:
        return False
    return math.dist(result.path[-1], result.goal) <= result.size / 2 + ROUNDING
