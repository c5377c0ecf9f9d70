"""What is known of how long a person's gaze trails the pointer."""

from collections.abc import Sequence

import numpy as np

LAGS = np.array([0.15, 0.25, 0.35, 0.47, 0.6, 0.75, 0.92, 1.12, 1.35, 1.65, 2.0])  # seconds
USUAL = 0.65  # seconds: the median over people
BETWEEN_PEOPLE = 0.65  # the standard deviation of its logarithm, from person to person
BETWEEN_MOVES = 0.2  # the same from one of a person's moves to the next
FORGETTING = 0.01  # for each move, as people tire and recover


def _around(seconds: np.ndarray, deviation: float) -> np.ndarray:
    density = np.exp(-0.5 * (np.log(LAGS / seconds) / deviation) ** 2) * np.gradient(np.log(LAGS))
    return density / density.sum(axis=-1, keepdims=True)


ANYBODY = _around(np.array(USUAL), BETWEEN_PEOPLE)
MOVES = _around(LAGS[:, None], BETWEEN_MOVES)


class Reaction:
    """`typical` (lags,) is the chance that each of `LAGS` is the person's usual one."""

    def __init__(self, typical: np.ndarray = ANYBODY) -> None:
        self.typical = typical

    @property
    def seconds(self) -> float:
        """The usual reaction time: the geometric mean of `LAGS`, weighted by `typical`."""
        return float(np.exp(self.typical @ np.log(LAGS)))

    @property
    def next_move(self) -> np.ndarray:
        """(lags,): the chance of each in a move of which nothing is known yet."""
        return self.typical @ MOVES

    def learn(self, fit: np.ndarray) -> None:
        """`fit` (lags,) is the log likelihood of one move under each."""
        likelihood = np.exp(fit - fit.max()) + 0.02  # no one move is trusted fully
        typical = self.typical * (MOVES @ likelihood)
        self.typical = (1 - FORGETTING) * typical / typical.sum() + FORGETTING * ANYBODY


def reaction_from(chances: Sequence[float] | None) -> Reaction:
    """From a file or a marker. What is no chance for each of `LAGS` says nothing of the person."""
    typical = np.array(chances or (), float)
    sound = typical.shape == LAGS.shape and ((typical > 0) & (typical <= 1)).all()
    return Reaction(typical / typical.sum()) if sound else Reaction()
