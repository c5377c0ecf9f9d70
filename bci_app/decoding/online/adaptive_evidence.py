"""Evidence from flashes that were chosen by the evidence so far.

A likely cell then flashes far more often than the others, and often beside its rivals. So the response's
slow recovery, the response to a neighbour, and an offset in the scores no longer cancel, and are allowed for.
"""

from dataclasses import dataclass

import numpy as np

from acquisition.events import Flash, Trial
from bci_app.decoding.online.evidence import Evidence, Response, StoppingRule

RECOVERY, NEIGHBOUR = (
    0.15,
    0.15,
)  # the time constant in seconds; the share of a response that a neighbour evokes
FIRST_OFFSET, DRIFT = 0.6, 0.08  # in the scores' standard deviations: at the start, and for each selection
CHANGE = 1e-3  # the chance, at each flash, that the person begins to attend, or turns to another cell
OUTLYING = 2.5  # standard deviations beyond a class's mean score


@dataclass(frozen=True)
class Offset:
    """By how much all scores are off, as a share of the separation. Its `doubt` is in scores' variances."""

    value: float = 0.0
    doubt: float = FIRST_OFFSET**2


class AdaptiveEvidence(Evidence):
    """A Kalman filter follows the offset. Each item has its own estimate: the common one, less its `_explained`."""

    def __init__(self, trial: Trial, rule: StoppingRule, response: Response, offset: Offset) -> None:
        self._idle = self._idle_explained = 0.0
        super().__init__(trial, rule, response)
        count = len(trial.items)
        self._beside = np.zeros((count, count), bool)
        for place in range(count):
            self._beside[place, trial.beside(place)] = True
        self._lit_at, self._explained = np.full(count, -np.inf), np.zeros(count)
        self._attending = max(np.logaddexp.reduce(self._log_prior), 0.0)
        self._offset, self._doubt = offset.value, min(offset.doubt + DRIFT**2, FIRST_OFFSET**2)

    @property
    def offset(self) -> Offset:
        return Offset(self._offset - float(self.posterior @ self._explained), self._doubt)

    def _other_odds(self) -> list[float]:
        """No response at all is an explanation of its own. A cell that seldom flashes would otherwise be the best."""
        return [odds + np.log(2 / 3) for odds in (0.0, self._stray, self._idle)]

    def _weigh(self, flash: Flash, lit: np.ndarray, score: float) -> None:
        recovered = 1 - np.exp((self._lit_at - flash.time) / RECOVERY)
        sizes = np.where(lit, recovered, NEIGHBOUR * (self._beside @ lit))
        self._lit_at[lit] = flash.time
        separation, share = self._separation, sizes.mean()
        reach = separation / 2 + OUTLYING * np.sqrt(separation)
        score = float(np.clip(score - separation * self._offset, -reach, reach))
        step = self._likelihood.of(flash.time, sizes - self._explained, score) / (1 + self._doubt)
        residual, absent = score + separation * (0.5 - share), -share - self._idle_explained
        self._idle += absent * (residual - absent * separation / 2) / (1 + self._doubt)
        self._doubt /= 1 + self._doubt
        self._offset += self._doubt * residual / separation
        self._idle_explained += self._doubt * absent
        self._explained += self._doubt * (sizes - share - self._explained)
        anything = np.logaddexp.reduce([*self._item_odds(), 0.0, self._idle])
        self._by_gain = np.logaddexp(self._by_gain, np.log(CHANGE) + anything - self._attending) + step
        self._weigh_stray(share, score)
