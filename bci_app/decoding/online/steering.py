"""Works out where the person wants the pointer, from which of eight directions they watch.

A particle filter. Each guess is a goal's place, its size, and the time by which the person's gaze trails the
pointer; one more probability is for looking away. A person is taken to watch the direction from where the pointer
was to their goal, and none once it was on it. So each flash's score reweighs the guesses, and the pointer heads for
their median. Evidence for two neighbours favours the places between them, and as the likely region shrinks, the
pointer slows. A person may change their mind at any time, so old evidence fades.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_app.decoding.online.evidence import Likelihood, Response
from bci_app.decoding.online.reaction import LAGS, Reaction

Point = tuple[float, float]
Area = tuple[float, float, float, float]

DIRECTIONS = 8
ANGLES = 64
BLUR = 0.1  # of a direction: near the border between two, either may be watched
EDGES = np.array([0.7, 0.9, 1.1, 1.4])  # distances from a goal's middle, in its radii
ARRIVED = np.array([0.98, 0.85, 0.5, 0.12, 0.0])  # the chance of watching no circle, between those
RADII = (9.0, 36.0)  # pixels: from a link to a large button
LAPSE = 0.02
GAIN = 2  # the row of the likelihoods for a response of the calibrated size
NEIGHBOUR = 0.15  # of a response, when a circle beside the watched one lights up
NEARBY, NEARBY_SHARE = 90.0, 0.15  # a new goal is more likely than most to be a small correction

# The first guesses follow the goal that the evidence has led to. The rest lie all over, for a new one.
FOLLOWING, WAITING = 2000, 1000
JITTER = 0.12  # of the guesses' spread, when they are drawn anew

# Chances for each flash.
NEW_GOAL = 5e-4
LEAVING = 1e-4

REMEMBERED = 600  # flashes of one move
CLEAR = 0.25  # in hindsight, the most doubt about a flash that is still labelled


@dataclass(frozen=True)
class Aim:
    """`engaged` is the log odds that there is a goal at all, and `settled` the chance of no wish to move."""

    goal: Point
    engaged: float
    settled: float


@dataclass(frozen=True, eq=False)
class _Seen:
    """A flash. `pointers` (lags,) is where the pointer was so long before it, and NaN if the ring wasn't up yet.
    `ratios` is the likelihood for each row of `WATCHING`."""

    time: float
    direction: int
    pointers: np.ndarray
    ratios: np.ndarray


class Steering:
    """Places are complex numbers of pixels inside, and pairs outside. `reaction` is updated after each move."""

    def __init__(self, screens: Sequence[Area], response: Response, reaction: Reaction | None = None) -> None:
        self._response, self.reaction = response, reaction or Reaction()
        self._screens, self._random = np.array(screens, float), np.random.default_rng(0)
        self._trail: deque[tuple[float, float, float]] = deque(maxlen=150)
        self._flashes: deque[_Seen] = deque(maxlen=REMEMBERED)
        count = FOLLOWING + WAITING
        self._places, self._radii = np.zeros(count, np.complex64), np.ones(count, np.float32)
        self._lags, self._weights = np.zeros(count, int), np.zeros(count)
        self._since = -np.inf
        self.reset(0.0, (0, 0))

    def reset(self, engaged: float, pointer: Point) -> None:
        """Forget all evidence. `engaged` is the chance that the person has a goal."""
        self._likelihood = Likelihood(self._response)
        self._flashes.clear()
        self._weights[:] = 0
        self._scatter(pointer)
        self._weights[FOLLOWING:], self._away = engaged / WAITING, 1 - engaged

    def expect(self, response: Response) -> None:
        if response != self._response:
            self._response, self._likelihood = response, Likelihood(response)

    def begin(self, now: float) -> None:
        """The directions have just come up. Until the person reacts, they still watch what was there before."""
        self._since = now

    def follow(self, now: float, pointer: Point) -> None:
        self._trail.append((now, *pointer))

    def not_here(self, pointer: Point) -> None:
        """The person has said that they want to move on."""
        self._weights *= 1 - 0.9 * self._on_goal(pointer)
        self._weights *= 0.85 / (self._weights.sum() or 1)
        self._weights[FOLLOWING:] += 0.05 / WAITING
        self._away = 0.1

    def add(self, time: float, direction: int, score: float, pointer: Point, starting: float) -> Aim:
        """`starting` is the chance, for each flash, that somebody who is looking away takes up a goal."""
        having, weights = 1 - self._away, self._weights
        weights *= 1 - NEW_GOAL - LEAVING
        weights[FOLLOWING:] += (starting * self._away + NEW_GOAL * having) / WAITING
        self._away = (1 - starting) * self._away + LEAVING * having
        flash = self._seen(time, direction, score)
        self._flashes.append(flash)
        weights *= flash.ratios.take(_rows(self._places - flash.pointers.take(self._lags), self._radii))
        total = weights.sum() + self._away
        weights /= total
        self._away /= total
        self._renew(pointer)
        return self._aim(pointer)

    def arrived(self, pointer: Point) -> dict[float, bool]:
        """The person has acted here, so this was their goal. That tells how they react, and what they watched.

        Gives, by the time of each flash of the move that leaves little doubt, whether it was watched.
        """
        weights = self._weights * self._on_goal(pointer)
        if not self._flashes or not weights.any():
            return {}
        goals, flashes = self._draw(weights, 24), list(self._flashes)
        pointers = np.array([flash.pointers for flash in flashes])
        rows = _rows(self._places[goals] - pointers[..., None], self._radii[goals])  # (flashes, lags, goals)
        fits = np.log([flash.ratios[each] for flash, each in zip(flashes, rows, strict=True)])
        # They may have had another goal at first, or none. The move began where the evidence for this one does.
        onwards = np.cumsum(fits[::-1], axis=0)[::-1]
        by_lag = np.logaddexp.reduce(onwards, axis=2)
        first = int(np.logaddexp.reduce(by_lag + np.log(self.reaction.next_move), axis=1).argmax())
        belief = np.exp(onwards[first] - onwards[first].max()) * self.reaction.next_move[:, None]
        self.reaction.learn(by_lag[first])
        watched = {
            flash.time: (WATCHING[each, flash.direction] * belief).sum() / belief.sum()
            for flash, each in zip(flashes[first:], rows[first:], strict=True)
        }
        return {time: bool(p > 0.5) for time, p in watched.items() if min(p, 1 - p) < CLEAR}

    def _seen(self, time: float, direction: int, score: float) -> _Seen:
        times, x, y = np.array(self._trail).T
        then = time - LAGS
        pointers = np.where(then < self._since, np.nan, np.interp(then, times, x + 1j * y))
        lit = np.roll([1, NEIGHBOUR, 0, 0, 0, 0, 0, NEIGHBOUR], direction)
        ratios = np.exp(self._likelihood.of(time, lit, score)[GAIN].clip(-8, 8))
        return _Seen(time, direction, pointers.astype(np.complex64), WATCHING @ np.append(ratios, 1))

    def _on_goal(self, pointer: Point) -> np.ndarray:
        return np.abs(self._places - complex(*pointer)) <= self._radii

    def _aim(self, pointer: Point) -> Aim:
        having = self._weights.sum()
        middle = _median(self._places[self._draw(self._weights, 400)]) if having else complex(*pointer)
        engaged = float(np.log(having + 1e-300) - np.log(self._away + 1e-300))
        return Aim(
            (middle.real, middle.imag), engaged, float(self._weights @ self._on_goal(pointer) + self._away)
        )

    def _draw(self, weights: np.ndarray, count: int) -> np.ndarray:
        """Systematic resampling."""
        sums = np.cumsum(weights)
        return np.searchsorted(sums, (np.arange(count) + 0.5) / count * sums[-1])

    def _renew(self, pointer: Point) -> None:
        """Move the guesses to where the weight is, once few of them hold it."""
        weights = self._weights
        new_goal = weights[FOLLOWING:].sum() > 0.5
        pool = weights if new_goal else weights[:FOLLOWING]
        total = pool.sum()
        if total < 0.2 or (not new_goal and total**2 > (pool @ pool) * FOLLOWING / 2):
            return
        chosen, random = self._draw(pool, FOLLOWING), self._random
        places = self._places[chosen]
        spread = np.median(np.abs(places - _median(places)))
        moved = places + JITTER * spread * (random.normal(size=(FOLLOWING, 2)) @ [1, 1j])
        self._places[:FOLLOWING] = np.where(self._on_screen(moved), moved, places)
        self._radii[:FOLLOWING], self._lags[:FOLLOWING] = self._radii[chosen], self._lags[chosen]
        # Or a few sizes and lags would soon be all that is left.
        self._guess_traits(random.choice(FOLLOWING, FOLLOWING // 10, replace=False))
        weights[:FOLLOWING] = total / FOLLOWING
        if new_goal:
            weights[FOLLOWING:] = 0
            self._scatter(pointer)

    def _scatter(self, pointer: Point) -> None:
        random, sizes = self._random, self._screens[:, 2:] - self._screens[:, :2]
        screens = random.choice(len(sizes), WAITING, p=sizes.prod(axis=1) / sizes.prod(axis=1).sum())
        anywhere = (self._screens[screens, :2] + random.random((WAITING, 2)) * sizes[screens]) @ [1, 1j]
        near = complex(*pointer) + random.gamma(2, NEARBY, WAITING) * np.exp(
            2j * np.pi * random.random(WAITING)
        )
        nearby = (random.random(WAITING) < NEARBY_SHARE) & self._on_screen(near)
        self._places[FOLLOWING:] = np.where(nearby, near, anywhere)
        self._guess_traits(FOLLOWING + np.arange(WAITING))

    def _guess_traits(self, which: np.ndarray) -> None:
        self._radii[which] = RADII[0] * (RADII[1] / RADII[0]) ** self._random.random(len(which))
        self._lags[which] = self._random.choice(len(LAGS), len(which), p=self.reaction.next_move)

    def _on_screen(self, places: np.ndarray) -> np.ndarray:
        x, y = places.real, places.imag
        return np.any([(x >= a) & (x <= c) & (y >= b) & (y <= d) for a, b, c, d in self._screens], axis=0)


def _median(places: np.ndarray) -> complex:
    middle = len(places) // 2
    return complex(*(np.partition(each, middle)[middle] for each in (places.real, places.imag)))


def _rows(offsets: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The row of `WATCHING` for each offset from the pointer to a goal. For NaN it is the last."""
    unknown = np.isnan(offsets.real)
    offsets = np.where(unknown, 0, offsets)
    angles = (np.angle(offsets) * (ANGLES / (2 * np.pi)) + (ANGLES + 0.5)).astype(np.int32) % ANGLES
    distances = np.abs(offsets) / radii
    for edge in EDGES.tolist():
        angles += (distances > edge) * np.int32(ANGLES)
    return np.where(unknown, len(WATCHING) - 1, angles)


def _watching() -> np.ndarray:
    """For each distance and angle to the goal, the chance of watching each direction, and then none.

    A last row, for a person who has yet to react to the ring, is no evidence either way.
    """
    apart = (np.arange(ANGLES)[:, None] * DIRECTIONS / ANGLES - np.arange(DIRECTIONS) + 4) % DIRECTIONS - 4
    chosen = 1 / (1 + np.exp((np.abs(apart) - 0.5) / BLUR))
    chosen /= chosen.sum(axis=1, keepdims=True)
    watched = (1 - LAPSE) * np.concatenate([*((1 - arrived) * chosen for arrived in ARRIVED), 0 * chosen[:1]])
    return np.column_stack([watched, 1 - watched.sum(axis=1)])


WATCHING = _watching()
