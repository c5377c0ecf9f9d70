"""A simulated person at the ring. Its figures are guesses: nobody has been measured."""

import math
from collections import deque
from random import Random

from bci_app.tasks.mouse.pointer import BACK, CLICK
from stimulus.ring import DIRECTIONS, GOAL_SIZE, Point, place_towards

MOVE_TO_MOVE = 0.25  # the standard deviation of the reaction time's logarithm, from goal to goal
GLANCE_TO_GLANCE = 0.1  # the same, within one move
GLANCE = (1.0, 3.0)  # seconds for which one judgement lasts
AIM = math.radians(8)  # the standard deviation of the direction that they see
NEAR_ENOUGH = (0.7, 1.2)  # of the goal's radius


class RingGaze:
    """Which circle the simulated person watches. They act on what was on the screen about `reaction` seconds ago.

    That time changes from goal to goal, and a little with each glance. So does how well they judge the direction,
    and how near is near enough. Only with the pointer at rest in the menu do they see exactly whether it is there.
    """

    def __init__(self, reaction: float, goal_size: float = GOAL_SIZE, seed: int = 0) -> None:
        self._reaction = reaction
        self._radius = goal_size / 2
        self._random = Random(f"gaze {seed}")
        self._plans: deque[tuple[float, int | None]] = deque()
        self._place: int | None = None
        self._goal: Point | None = None
        self._start: Point | None = None
        self._this_move = reaction
        self._lag = reaction
        self._next_glance = -math.inf
        self._skew = 0.0
        self._near_enough = self._radius

    def watched(self, now: float, items: tuple[str, ...], pointer: Point, goal: Point | None) -> str | None:
        if goal != self._goal:
            self._start = pointer
        self._glance(now, goal)
        if not goal:
            plan = None
        elif items == DIRECTIONS:
            # The menu opens only after a move, so they make one even for a goal that is under the pointer.
            there = math.dist(pointer, goal) <= self._near_enough and pointer != self._start
            plan = None if there else place_towards(pointer, goal, self._skew)
        else:
            plan = items.index(self._in_menu(items, pointer, goal))
        self._plans.append((now, plan))
        while self._plans and self._plans[0][0] <= now - self._lag:
            self._place = self._plans.popleft()[1]
        return None if self._place is None else items[self._place]

    def _in_menu(self, items: tuple[str, ...], pointer: Point, goal: Point) -> str:
        return CLICK if CLICK in items and math.dist(pointer, goal) <= self._radius else BACK

    def _glance(self, now: float, goal: Point | None) -> None:
        random = self._random
        if goal != self._goal:
            self._goal = goal
            self._next_glance = now
            self._this_move = self._reaction * random.lognormvariate(0, MOVE_TO_MOVE)
        if now >= self._next_glance:
            self._next_glance = now + random.uniform(*GLANCE)
            self._lag = self._this_move * random.lognormvariate(0, GLANCE_TO_GLANCE)
            self._skew = random.gauss(0, AIM)
            self._near_enough = self._radius * random.uniform(*NEAR_ENOUGH)
