"""Works out where the person wants the pointer, from which of eight directions they watch.

A particle filter. Each guess is a goal's place, its size, and the time by which the person's gaze trails the
pointer; one more probability is for looking away. A person is taken to watch the direction from where the pointer
was to their goal, and none once it was on it. So each flash reweighs the guesses. Evidence for two neighbours favours
the places between them. A person may change their mind at any time, so old evidence fades.

Places are complex numbers of pixels.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from bci_app.decoding.online.parameters import Aiming
from bci_app.decoding.online.reaction import LAGS, Reaction
from bci_app.decoding.online.watching import WATCHING, watching_rows

RADII = np.geomspace(9, 36, 7)  # pixels: from a link to a large button
ANY_SIZE = 0.1  # the share of guesses whose size is drawn as at first
FOLLOWING = 2000  # the first guesses, which follow the goal that the evidence has led to
WAITING = 1000  # the other guesses, which lie all over, for a new goal
JITTER = 0.12  # of the guesses' spread, when they are drawn anew
REMEMBERED = 600  # flashes of one move
TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Seen:
    """A flash, which `lit` (8,) some circles. `ratios` (9,) is its score's likelihood if each is watched, or none.

    `pointers` (lags,) is where the pointer was so long before it, and NaN if the ring wasn't up yet.
    """

    time: float
    lit: np.ndarray
    pointers: np.ndarray
    ratios: np.ndarray


class GoalFilter:
    """Call `reset` first. The `reaction` is updated after each move."""

    def __init__(self, reaction: Reaction, tuning: Aiming) -> None:
        self.reaction = reaction
        self._tuning = tuning
        self._screens = np.empty((0, 4))
        self._random = np.random.default_rng(0)
        self._flashes: deque[Seen] = deque(maxlen=REMEMBERED)
        count = FOLLOWING + WAITING
        self._places = np.zeros(count, np.complex64)
        self._radii = np.ones(count, np.float32)
        self._lags = np.zeros(count, int)
        self._weights = np.zeros(count)
        self._away = 1.0
        self._sizes = np.full(len(RADII), 1 / len(RADII))

    def reset(self, screens: np.ndarray, pointer: complex, attention: float) -> None:
        """Forget all evidence. `screens` is (screens, 4), and `attention` the chance that the person has a goal."""
        self._screens = screens
        self._flashes.clear()
        self._weights[:] = 0
        self._scatter(pointer)
        self._weights[FOLLOWING:] = attention / WAITING
        self._away = 1 - attention

    def not_here(self, pointer: complex) -> None:
        """The person wants to move on. A lapse of attention looks like arriving, so the goal may be some way off."""
        away, new, astray = self._tuning.after_back
        self._weights = self._weights * (1 - 0.9 * self._on_goal(pointer)) + TINY
        self._weights *= (1 - away - new) / self._weights.sum()
        self._weights[FOLLOWING:] += new / WAITING
        self._away = away
        self._resample(self._weights[:FOLLOWING])
        which = self._random.choice(FOLLOWING, round(astray * FOLLOWING), replace=False)
        reach, turn = self._random.random((2, len(which)))
        distances = self._radii[which] ** (1 - reach) * self._tuning.furthest_miss**reach
        self._move(which, pointer + distances * np.exp(2j * np.pi * turn))

    def add(self, flash: Seen, pointer: complex) -> None:
        """Reweighs the guesses."""
        tuning = self._tuning
        having = 1 - self._away
        weights = self._weights
        weights *= 1 - tuning.new_goal - tuning.leaving
        weights[FOLLOWING:] += (tuning.starting * self._away + tuning.new_goal * having) / WAITING
        self._away = (1 - tuning.starting) * self._away + tuning.leaving * having
        self._flashes.append(flash)
        rows = watching_rows(self._places - flash.pointers.take(self._lags), self._radii)
        weights *= (WATCHING @ flash.ratios).take(rows)
        total = weights.sum() + self._away
        weights /= total
        self._away /= total
        self._renew(pointer)

    @property
    def engaged(self) -> float:
        """The log odds that there is a goal at all."""
        return float(np.log(self._weights.sum() + TINY) - np.log(self._away + TINY))

    @property
    def away(self) -> float:
        """The chance that there is none."""
        return float(self._away)

    def on_goal(self, pointer: complex) -> float:
        """The chance that there is a goal, and that the pointer is on it."""
        return float(self._weights @ self._on_goal(pointer))

    def directions(self, pointer: complex) -> np.ndarray:
        """(8,): the chance that the person will watch each circle, with the pointer there."""
        rows = watching_rows(self._places - pointer, self._radii)
        return np.bincount(rows, self._weights, len(WATCHING)) @ WATCHING[:, :-1]

    def middle(self) -> tuple[complex, float]:
        """The guesses' median, and their median distance from it."""
        places = self._places[self._draw(self._weights, 400)]
        middle = _median(places)
        return middle, float(np.partition(np.abs(places - middle), 200)[200])

    def arrived(self, pointer: complex) -> dict[float, bool]:
        """The person has acted here, so this was their goal. That tells its size, and how they react.

        Gives, by the time of each flash of the move that leaves little doubt, whether it was watched.
        """
        weights = self._weights * self._on_goal(pointer)
        if not self._flashes or not weights.any():
            return {}
        nearest_radii = np.abs(self._radii[:, None] - RADII).argmin(axis=1)
        found = np.bincount(nearest_radii, weights, len(RADII))
        self._sizes += self._tuning.size_learning * (found / found.sum() - self._sizes)
        goals = self._draw(weights, 24)
        flashes = list(self._flashes)
        pointers = np.array([flash.pointers for flash in flashes])
        offsets = self._places[goals] - pointers[..., None]  # (flashes, lags, goals)
        rows = watching_rows(offsets, self._radii[goals])
        fits = np.log([(WATCHING @ flash.ratios)[each] for flash, each in zip(flashes, rows, strict=True)])
        # They may have had another goal at first, or none. The move began where the evidence for this one does.
        onwards = np.cumsum(fits[::-1], axis=0)[::-1]
        by_lag = np.logaddexp.reduce(onwards, axis=2)
        first = int(np.logaddexp.reduce(by_lag + np.log(self.reaction.next_move), axis=1).argmax())
        belief = np.exp(onwards[first] - onwards[first].max()) * self.reaction.next_move[:, None]
        self.reaction.learn(by_lag[first])
        watched = {
            flash.time: ((WATCHING[:, :-1] @ flash.lit)[each] * belief).sum() / belief.sum()
            for flash, each in zip(flashes[first:], rows[first:], strict=True)
        }
        return {time: bool(p > 0.5) for time, p in watched.items() if min(p, 1 - p) < self._tuning.clear}

    def _on_goal(self, pointer: complex) -> np.ndarray:
        return np.abs(self._places - pointer) <= self._radii

    def _draw(self, weights: np.ndarray, count: int) -> np.ndarray:
        """Systematic resampling."""
        sums = np.cumsum(weights)
        return np.searchsorted(sums, (np.arange(count) + 0.5) / count * sums[-1])

    def _renew(self, pointer: complex) -> None:
        """Move the guesses to where the weight is, once few of them hold it."""
        weights = self._weights
        new_goal = weights[FOLLOWING:].sum() > 0.5
        pool = weights if new_goal else weights[:FOLLOWING]
        total = pool.sum()
        # The effective sample size, total² / Σ weight², is still over half of the guesses.
        well_spread = total**2 > (pool @ pool) * FOLLOWING / 2
        if total < 0.2 or (well_spread and not new_goal):
            return
        self._resample(pool)
        if new_goal:
            weights[FOLLOWING:] = 0
            self._scatter(pointer)

    def _resample(self, pool: np.ndarray) -> None:
        """The following guesses are drawn anew by these weights, and take over their sum."""
        chosen = self._draw(pool, FOLLOWING)
        random = self._random
        everyone = np.arange(FOLLOWING)
        self._weights[everyone] = pool.sum() / FOLLOWING
        for traits in (self._places, self._radii, self._lags):
            traits[everyone] = traits[chosen]
        places = self._places[everyone]
        spread = np.median(np.abs(places - _median(places)))
        self._move(everyone, places + JITTER * spread * (random.normal(size=(FOLLOWING, 2)) @ [1, 1j]))
        # Or a few sizes and lags would soon be all that is left.
        self._guess_traits(random.choice(FOLLOWING, FOLLOWING // 10, replace=False))

    def _move(self, which: np.ndarray, places: np.ndarray) -> None:
        self._places[which] = np.where(self._on_screen(places), places, self._places[which])

    def _scatter(self, pointer: complex) -> None:
        random = self._random
        sizes = self._screens[:, 2:] - self._screens[:, :2]
        screens = random.choice(len(sizes), WAITING, p=sizes.prod(axis=1) / sizes.prod(axis=1).sum())
        anywhere = (self._screens[screens, :2] + random.random((WAITING, 2)) * sizes[screens]) @ [1, 1j]
        distances = random.gamma(2, self._tuning.nearby, WAITING)
        bearings = np.exp(2j * np.pi * random.random(WAITING))
        near = pointer + distances * bearings
        nearby = (random.random(WAITING) < self._tuning.nearby_share) & self._on_screen(near)
        self._places[FOLLOWING:] = np.where(nearby, near, anywhere)
        self._guess_traits(FOLLOWING + np.arange(WAITING))

    def _guess_traits(self, which: np.ndarray) -> None:
        sizes = (1 - ANY_SIZE) * self._sizes + ANY_SIZE / len(RADII)
        self._radii[which] = self._random.choice(RADII, len(which), p=sizes)
        self._lags[which] = self._random.choice(len(LAGS), len(which), p=self.reaction.next_move)

    def _on_screen(self, places: np.ndarray) -> np.ndarray:
        x = places.real
        y = places.imag
        return np.any([(x >= a) & (x <= c) & (y >= b) & (y <= d) for a, b, c, d in self._screens], axis=0)


def _median(places: np.ndarray) -> complex:
    middle = len(places) // 2
    return complex(*(np.partition(each, middle)[middle] for each in (places.real, places.imag)))
