"""The flashes of one selection, in time."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from acquisition.events import End, Event, Flash
from stimulus.schedule import Group

CATCH_UP = 0.02  # seconds that a flash may be brought forward to make up for a late one before it
# Adaptive flashes take this share of the usual time. No cell flashes more often for it, so no response is smaller.
QUICKER = 2 / 3


@dataclass(frozen=True)
class Timing:
    """Seconds that a flash lasts, and from one flash's onset to the next."""

    flash: float
    interval: float

    @property
    def quicker(self) -> "Timing":
        """For adaptive flashes, where this is for rows and columns."""
        return Timing(QUICKER * self.flash, QUICKER * self.interval)


class Presentation:
    """Says what is lit. A flash counts, and is stamped, only once `shown` reports it on the screen.

    `tone` picks one of two colours at random, so that naming them holds the attention.
    """

    def __init__(
        self,
        selection: int | None,
        groups: Iterator[Group],
        timing: Timing,
        start: float,
        emit: Callable[[Event], None],
    ) -> None:
        self.selection = selection
        self.target: str | None = None
        self.lit: Group = ()
        self.flashes = 0
        self.tone = 0
        self.over = False
        self.aborted = False
        self._groups = groups
        self._timing = timing
        self._emit = emit
        self._next = start
        self._off = start
        self.start = start
        self._unstamped = False

    @property
    def started(self) -> bool:
        return bool(self.flashes or self.lit)

    @property
    def due(self) -> float:
        if self.over:
            return float("inf")
        return min(self._off, self._next) if self.lit else self._next

    def advance(self, now: float) -> None:
        if self.over or self._unstamped:
            return
        if now >= self._next:
            self.lit = next(self._groups, ())
            self._unstamped = bool(self.lit)
            self.tone = random.getrandbits(1)
            if not self.lit:
                self.end(now)
        elif now >= self._off:
            self.lit = ()

    def shown(self, now: float) -> None:
        if not self._unstamped:
            return
        target = None if self.target is None else self.target in self.lit
        self._emit(
            Flash(now, self.lit, self.selection, target, self._timing.flash, round(now - self._next, 5))
        )
        onset = max(self._next, now - CATCH_UP)
        self._off = onset + self._timing.flash
        self._next = onset + self._timing.interval
        self._unstamped = False
        self.flashes += 1

    def end(self, now: float, aborted: bool = False) -> None:
        self.aborted |= aborted and not self.over
        if not self.over and self.selection is not None:
            self._emit(End(now, self.selection, aborted))
        self.over = True
        self.lit = ()
        self._unstamped = False
