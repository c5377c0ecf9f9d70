"""A simulated person at the grid. Its figures are guesses: nobody has been measured."""

import math
from random import Random

from bci_app.tasks.mouse.pointer import BACK, CLICK, SCREEN
from stimulus.ring import clamp
from stimulus.zoom import Zoom

GLANCES = 2  # reaction times after each change: one to find the goal again, and one to find its cell's light
SLOWNESS = 0.25  # the standard deviation of that time's logarithm
MISJUDGED = 0.07  # of a cell: the standard deviation of where they take the goal to be


class GridGaze:
    def __init__(self, reaction: float, seed: int = 0) -> None:
        self._reaction = reaction
        self._random = Random(f"grid gaze {seed}")
        self._seen: tuple[Zoom, tuple[str, ...]] | None = None
        self._wanted: str | None = None
        self._found = math.inf

    def look(self, now: float, zoom: Zoom, items: tuple[str, ...]) -> str | None:
        """A selection opens. Gives the item that they will watch."""
        if (zoom, items) != self._seen:
            self._seen = (zoom, items)
            self._wanted = self._plan(zoom, items)
            self._found = now + GLANCES * self._reaction * self._random.lognormvariate(0, SLOWNESS)
        return self._wanted

    def watched(self, now: float) -> str | None:
        return self._wanted if now >= self._found else None

    def _plan(self, zoom: Zoom, items: tuple[str, ...]) -> str | None:
        if not zoom.goal:
            return None
        if zoom.cells[0] not in items:
            return BACK
        x, y = (
            true + self._random.gauss(0, MISJUDGED * size)
            for true, size in zip(zoom.goal, zoom.cell_size, strict=True)
        )
        radius = zoom.goal_size / 2
        # The mark is drawn on the magnified goal, so there is little to misjudge.
        if CLICK in items and self._on_goal(zoom):
            return CLICK
        if math.dist(zoom.goal, clamp(zoom.goal, zoom.area)) > radius:
            return next((item for item in (BACK, SCREEN) if item in items), None)
        return zoom.cell_at((x, y))

    def _on_goal(self, zoom: Zoom) -> bool:
        return zoom.goal is not None and math.dist(zoom.mark, zoom.goal) <= zoom.goal_size / 2
