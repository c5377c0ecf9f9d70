"""Goals to reach and click."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Protocol

from bci_app.tasks.mouse.pointer import CLICK, DOUBLE, DRAG, RIGHT
from stimulus.ring import GOAL_RADIUS, GOAL_SIZE, Point
from stimulus.zoom import Zoom

TIME_LIMIT = 300.0  # seconds for one goal; a weak response needs its time
PRACTICE_GOALS = 5
PRESSES = (CLICK, DOUBLE, RIGHT, DRAG)


@dataclass
class Attempt:
    goal: Point
    start: Point
    began: float
    path: float = 0.0
    wrong_clicks: int = 0
    seconds: float | None = None


def random_goals(count: int, seed: int | None) -> list[Point]:
    random = Random(seed)
    return [
        (random.uniform(GOAL_RADIUS, 1920 - GOAL_RADIUS), random.uniform(GOAL_RADIUS, 1080 - GOAL_RADIUS))
        for _ in range(count)
    ]


class Course:
    """Goals, one after another, each `size` pixels across. An attempt that reached its goal has `seconds`."""

    def __init__(self, goals: Sequence[Point], size: float = GOAL_SIZE) -> None:
        self.size = size
        self.attempts: list[Attempt] = []
        self.goal: Point | None = None
        self.total = len(goals)
        self._left = deque(goals)
        self._pointer: Point = (0, 0)

    @property
    def finished(self) -> bool:
        return not self.goal and not self._left

    @property
    def reached(self) -> int:
        return sum(attempt.seconds is not None for attempt in self.attempts)

    def follow(self, now: float, pointer: Point) -> None:
        if self.goal:
            self.attempts[-1].path += math.dist(pointer, self._pointer)
            if now > self.attempts[-1].began + TIME_LIMIT:
                self.goal = None
        if not self.goal and self._left:
            self.goal = self._left.popleft()
            self.attempts.append(Attempt(self.goal, pointer, now))
        self._pointer = pointer

    def hits(self, place: Point) -> bool:
        return self.goal is not None and math.dist(place, self.goal) <= self.size / 2

    def acted(self, now: float, item: str) -> None:
        if self.goal and item == CLICK and self.hits(self._pointer):
            self.attempts[-1].seconds = now - self.attempts[-1].began
            self.goal = None
        elif self.goal and item in PRESSES:
            self.attempts[-1].wrong_clicks += 1


class RingWatcher(Protocol):
    def watched(
        self, now: float, items: tuple[str, ...], pointer: Point, goal: Point | None
    ) -> str | None: ...


class GridWatcher(Protocol):
    def look(self, now: float, zoom: Zoom, items: tuple[str, ...]) -> str | None:
        """A selection opens. Gives the item that will be watched."""

    def watched(self, now: float) -> str | None: ...


@dataclass(frozen=True)
class Watchers:
    """Where it is known which item the person watches, these say so. That labels the flashes, and decides nothing."""

    ring: RingWatcher | None = None
    grid: GridWatcher | None = None
