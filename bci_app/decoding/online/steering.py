"""Turns the scores of the ring's flashes into the pointer's path.

The path depends on the scores and the events alone, so a replay computes it again. The task only follows it.
Places are complex numbers of pixels inside, and pairs outside.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from acquisition.events import Arrival, Click, Flash, Steer, Watched
from bci_app.decoding.online.evidence import Likelihood, Response, clipped
from bci_app.decoding.online.goals import GoalFilter, Seen
from bci_app.decoding.online.reaction import LAGS, reaction_from
from bci_app.decoding.online.tuning import Tuning

Point = tuple[float, float]

LONGEST_STEP = 0.25  # seconds of movement that one flash makes up for
LOUDEST = 9.0  # the most that one score adds to the variance, so that a blink counts little
TRAIL = 150  # places that are remembered


@dataclass(frozen=True, eq=False)
class Aim:
    """Where the `pointer` is to be after a flash, and what is known of the person's `reaction`, (lags,)."""

    pointer: Point
    reaction: np.ndarray


class _Loudness:
    """The scores' variance over that in calibration. Louder noise, as with closed eyes, would pass for evidence.

    It is taken from each circle's change since its last flash, in which a response cancels.
    """

    def __init__(self, first_flashes: int, most_flashes: int) -> None:
        self.ratio = 1.0
        self._flashes = first_flashes
        self._most_flashes = most_flashes
        self._last: dict[tuple[str, ...], float] = {}

    def add(self, circles: tuple[str, ...], deviations: float) -> None:
        if circles in self._last:
            variance = min((deviations - self._last[circles]) ** 2 / 2, LOUDEST)
            self._flashes = min(self._flashes + 1, self._most_flashes)
            self.ratio += (variance - self.ratio) / self._flashes
        self._last[circles] = deviations


class Steering:
    """For each move: `open` it, `add` its flashes, and `close` it once it has `arrived`, or is cut short.

    The pointer stands still until the person surely has a goal. It then heads for the median of the guesses, so it
    slows as they draw together.
    """

    def __init__(self, first: Steer, tuning: Tuning) -> None:
        self._tuning = tuning
        self._goals = GoalFilter(reaction_from(first.reaction), tuning.aiming)
        self._loudness = _Loudness(*tuning.aiming.noise_flashes)
        self._goals.reset(np.array(first.screens), complex(*first.pointer), 0.0)
        self.open(first)

    def open(self, steer: Steer) -> None:
        self.is_open = True
        self._steer = steer
        self._screens = np.array(steer.screens)
        self._place = complex(*steer.pointer)
        self._trail = deque([(steer.time, self._place)], maxlen=TRAIL)
        self._moving = steer.goes_on
        self._last: float | None = None  # when the last flash's score was known
        self._likelihood: Likelihood | None = None
        if steer.goes_on:
            self._goals.not_here(self._place)
        else:
            self._goals.reset(self._screens, self._place, steer.attention)

    def add(
        self, flash: Flash, score: float | None, response: Response, now: float
    ) -> tuple[Aim, np.ndarray]:
        """`score` is the flash's log-likelihood ratio, known at `now` seconds, or None if it could not be judged.

        Also gives the chance that the goal lies in each direction, (8,).
        """
        seconds = min(now - (self._last or now), LONGEST_STEP)
        self._last = now
        if score is not None:
            self._weigh(flash, score, response)
            self._step(seconds)
        pointer = self._pointer
        # The task takes about as long as a flash to get there.
        self._trail.append((max(now + seconds, self._trail[-1][0]), pointer))
        return Aim(_pair(pointer), self._goals.reaction.typical), self._goals.directions(pointer)

    @property
    def arrived(self) -> bool:
        """Whether the pointer has moved, and the person wants no more of that."""
        settled = self._goals.on_goal(self._pointer) + self._goals.away
        return self._moving and settled >= self._tuning.aiming.settled

    def close(self) -> list[Arrival]:
        """Nothing, if it is closed already, or the pointer never moved."""
        was_open = self.is_open
        self.is_open = False
        if not (was_open and self._moving and self._last):
            return []
        pointer = self._pointer
        _, spread = self._goals.middle()
        on_goal = round(self._goals.on_goal(pointer), 3)
        return [
            Arrival(self._last, self._steer.time, _pair(pointer), on_goal, round(spread, 1), self.arrived)
        ]

    def labels(self, click: Click) -> Watched:
        """Which flashes of the last move were watched, as the click shows."""
        watched = self._goals.arrived(complex(*click.pointer))
        targets = tuple(click.time - time for time, label in watched.items() if label)
        others = tuple(click.time - time for time, label in watched.items() if not label)
        return Watched(click.time, targets, others)

    def _weigh(self, flash: Flash, score: float, response: Response) -> None:
        tuning = self._tuning.aiming
        lit = np.array([item in flash.items for item in self._steer.items])
        # The model learns between moves, not in one.
        self._likelihood = self._likelihood or Likelihood(response, np.array([tuning.gain]))
        sizes = np.where(lit, 1, self._tuning.neighbour * (np.roll(lit, 1) | np.roll(lit, -1)))
        self._loudness.add(flash.items, score / response.separation**0.5)
        trust = tuning.trust / max(self._loudness.ratio, 1)
        score = clipped(score, response.separation, tuning.clip)
        ratios = np.exp(trust * self._likelihood.of(flash.time, sizes, score)[0].clip(-8, 8))

        times, places = zip(*self._trail, strict=True)
        then = flash.time - LAGS
        # Until the person reacts to the ring, they still watch what was there before.
        pointers = np.where(then < self._steer.time, np.nan, np.interp(then, times, places))
        seen = Seen(flash.time, lit, pointers.astype(np.complex64), np.append(ratios, 1))
        self._goals.add(seen, self._pointer)

    def _step(self, seconds: float) -> None:
        tuning = self._tuning.aiming
        engaged = self._goals.engaged
        self._moving |= engaged >= tuning.odds_to_move
        if not self._moving or engaged < 0:
            return
        way = self._goals.middle()[0] - self._place
        if way:
            speed = min(self._steer.speed, abs(way) / tuning.approach)
            self._place += way * min(speed * seconds / abs(way), 1)

    @property
    def _pointer(self) -> complex:
        """The nearest place on a screen, since the way from one to another may lead over neither."""
        left, top, right, bottom = self._screens.T
        nearest = np.clip(self._place.real, left, right) + 1j * np.clip(self._place.imag, top, bottom)
        return complex(nearest[np.abs(nearest - self._place).argmin()])


def _pair(place: complex) -> Point:
    return round(place.real, 1), round(place.imag, 1)
