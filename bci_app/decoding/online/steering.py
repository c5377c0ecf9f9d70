"""Works out where the person wants the pointer, from which of eight directions they watch.

It keeps a probability for every place on the screen, and one for looking away. A person is taken to watch
the direction from the pointer to their goal, and none once the pointer is on it. So each flash's score
reweighs the places, and the pointer heads for their median. Evidence for two neighbours favours the places
between them, and as the likely region shrinks, the pointer slows. A person may change their mind at any
time, so old evidence fades.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_app.decoding.online.evidence import Likelihood, Response

Point = tuple[float, float]
Area = tuple[float, float, float, float]

DIRECTIONS = 8
CELLS = 15_000
ANGLES = 64
BLUR = 0.1  # of a direction: near the border between two, either may be watched
ARRIVED = np.array(
    [0.98, 0.9, 0.65, 0.07, 0.0]
)  # the chance of watching no circle, by distance from the goal
DISTANCES = np.array([14, 22, 30, 42])  # pixels, between those
ON_GOAL = 30.0
LAPSE = 0.02
GAIN = 2  # the row of the likelihoods for a response of the calibrated size
NEARBY, NEARBY_SHARE = 90.0, 0.15  # a new goal is more likely than most to be a small correction

# Chances for each flash.
NEW_GOAL = 1e-3
LEAVING = 1e-4


@dataclass(frozen=True)
class Aim:
    """`engaged` is the log odds that there is a goal at all, and `settled` the chance of no wish to move."""

    goal: Point
    engaged: float
    settled: float


class Steering:
    def __init__(self, screens: Sequence[Area], response: Response) -> None:
        corners = np.array(screens, float)
        self._origin, size = (
            corners[:, :2].min(axis=0),
            corners[:, 2:].max(axis=0) - corners[:, :2].min(axis=0),
        )
        self._step = min(float(np.sqrt(size.prod() / CELLS)), 20.0)
        self._shape = np.ceil(size / self._step).astype(int) + 1
        self._axes = [
            start + self._step * np.arange(count)
            for start, count in zip(self._origin, self._shape, strict=True)
        ]
        x, y = np.meshgrid(*self._axes, indexing="ij")
        margin = self._step
        inside = np.any(
            [(x >= a) & (x < c + margin) & (y >= b) & (y < d + margin) for a, b, c, d in screens], axis=0
        )
        self._anywhere = inside / inside.sum()
        # Tables over the offset from the pointer to a place.
        x, y = np.meshgrid(
            *(self._step * np.arange(1 - count, count) for count in self._shape), indexing="ij"
        )
        distance, angle = (
            np.hypot(x, y),
            np.round(np.arctan2(y, x) / (2 * np.pi) * ANGLES).astype(int) % ANGLES,
        )
        self._kinds = np.digitize(distance, DISTANCES) * ANGLES + angle
        self._on_goal = (distance <= ON_GOAL).astype(float)
        self._nearby = np.exp(-distance / NEARBY)
        self._nearby /= self._nearby.sum()
        self._watching = _watching()
        self._response = response
        self.reset(0.0)

    def reset(self, engaged: float) -> None:
        """Forget all evidence. `engaged` is the chance that the person has a goal."""
        self._likelihood = Likelihood(self._response)
        self._places, self._away, self._unplaced = np.zeros_like(self._anywhere), 1 - engaged, engaged

    def not_here(self, pointer: Point) -> None:
        """The person has said that they want to move on."""
        self._places *= 1 - 0.9 * self._around(self._on_goal, pointer)
        self._places *= 0.8 / (self._places.sum() or 1)
        self._away, self._unplaced = 0.1, 0.1

    def add(
        self, time: float, direction: int, score: float, seen: Point, pointer: Point, starting: float
    ) -> Aim:
        """`seen` is where the pointer was when the person chose what to watch.

        `starting` is the chance, for each flash, that somebody who is looking away takes up a goal.
        """
        having = 1 - self._away - self._unplaced
        fresh = self._unplaced + starting * self._away + NEW_GOAL * having
        self._away, self._unplaced = (1 - starting) * self._away + LEAVING * having, 0.0
        self._places *= 1 - NEW_GOAL - LEAVING
        self._places += fresh * (
            (1 - NEARBY_SHARE) * self._anywhere + NEARBY_SHARE * self._around(self._nearby, seen)
        )
        ratios = np.exp(
            self._likelihood.of(time, np.arange(DIRECTIONS) == direction, score)[GAIN].clip(-8, 8)
        )
        self._places *= (self._watching @ np.append(ratios, 1)).take(self._around(self._kinds, seen))
        total = self._places.sum() + self._away
        self._places /= total
        self._away /= total
        return self._aim(pointer)

    def _aim(self, pointer: Point) -> Aim:
        sums = [np.cumsum(self._places.sum(axis=1 - axis)) for axis in (0, 1)]
        x, y = (
            float(np.interp(each[-1] / 2, each, axis + self._step / 2))
            for each, axis in zip(sums, self._axes, strict=True)
        )
        here = float((self._places * self._around(self._on_goal, pointer)).sum())
        return Aim(
            (x, y), float(np.log(sums[0][-1] + 1e-300) - np.log(self._away + 1e-300)), here + self._away
        )

    def _around(self, table: np.ndarray, point: Point) -> np.ndarray:
        cell = np.clip(
            np.round((np.array(point) - self._origin) / self._step).astype(int), 0, self._shape - 1
        )
        (x, y), (width, height) = self._shape - 1 - cell, self._shape
        return table[x : x + width, y : y + height]


def _watching() -> np.ndarray:
    """For each distance and angle to the goal, the chance of watching each direction, and then none."""
    apart = (np.arange(ANGLES)[:, None] * DIRECTIONS / ANGLES - np.arange(DIRECTIONS) + 4) % DIRECTIONS - 4
    chosen = 1 / (1 + np.exp((np.abs(apart) - 0.5) / BLUR))
    chosen /= chosen.sum(axis=1, keepdims=True)
    watched = (1 - LAPSE) * np.concatenate([(1 - arrived) * chosen for arrived in ARRIVED])
    return np.column_stack([watched, 1 - watched.sum(axis=1)])
