"""Tells a press of the person's switch from a hold, and both from bounce and tremor. It is told the time."""

import math
from enum import Enum, auto

from bci_app.config.settings import SwitchSettings

GAP = 0.2  # seconds: an opening that is shorter is a bounce, or a shaking hand


class Gesture(Enum):
    PRESS = auto()
    HOLD = auto()


class Switch:
    """A press counts once it is over, since it may yet become a hold. A hold counts at once, and once only."""

    def __init__(self, settings: SwitchSettings) -> None:
        self._settings = settings
        self._began: float | None = None
        self._last_down = -math.inf
        self._held = False
        self._deaf_until = -math.inf

    def note(self, down: bool, now: float) -> Gesture | None:
        """To be called many times a second."""
        if down:
            self._last_down = now
            self._began = now if self._began is None else self._began
            if not self._held and now - self._began >= self._settings.hold_s:
                self._held = True
                return Gesture.HOLD
        elif self._began is not None and now - self._last_down >= GAP:
            return self._end(self._began)
        return None

    def _end(self, began: float) -> Gesture | None:
        long_enough = self._last_down - began >= self._settings.shortest_s
        counts = long_enough and not self._held and began >= self._deaf_until
        if long_enough:
            # A hand that goes on shaking keeps it deaf to presses. A hold always counts.
            self._deaf_until = self._last_down + self._settings.between_s
        self._began = None
        self._held = False
        return Gesture.PRESS if counts else None
