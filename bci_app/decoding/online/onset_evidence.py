"""Evidence for a person who begins to count flashes at a time of their own.

A hidden Markov model. The person *waits*, with their eyes on no cell or on one that they only read, and then *counts*
one item. Each state explains a flash's score by the size of a response: none with the eyes on no cell, a part of one
for a cell that is only looked at, and a whole one times a gain for the item that is counted.

Under adaptive flashes a likely cell flashes far more often than the others, so an offset in the scores doesn't cancel.
Each state has its own estimate of that offset, since each leaves another part of the scores unexplained.
"""

from dataclasses import replace

import numpy as np

from acquisition.events import Decision, Flash, Trial
from bci_app.decoding.online.evidence import (
    Overlap,
    Response,
    ResponsePrior,
    StoppingRule,
    Tally,
    clipped,
    item_chances,
)
from bci_app.decoding.online.onset import OnsetPrior
from bci_app.decoding.online.response_sizes import ResponseSizes
from bci_app.decoding.online.tuning import CURRENT, Tuning

# The rows of the states: one for counting at each gain, two for looking at an item, and one for looking at none.
COUNTING = slice(None, -3)
WAITING = slice(-3, None)
LOOKING = slice(-3, -1)
AWAY = -1
TINY = 1e-300


class OnsetEvidence(Tally):
    """Flashes that came before the person was ready count neither for an item nor against it.

    The states are (gains + 3, items). Looking at no item is spread evenly over its row.
    """

    def __init__(
        self,
        trial: Trial,
        rule: StoppingRule,
        response: Response,
        prior: ResponsePrior,
        tuning: Tuning = CURRENT,
    ) -> None:
        assert tuning.waiting
        super().__init__(trial, rule, tuning)
        self._waiting = tuning.waiting
        self._response = response
        self._scale = prior.trust * prior.gain  # of the scores
        self._separation = prior.trust * prior.gain**2 * response.separation
        self._sizes = ResponseSizes(trial, tuning)
        self._overlap = Overlap(response)
        self._wanted = item_chances(trial)
        self._onset = OnsetPrior(trial, tuning)
        self._looked_at = _chances_of_a_look(trial, tuning)
        gains = prior.quantiles(tuning.weighing.gain_quantiles)
        self._gains = gains[:, None]
        # A look's response doesn't shrink with the counted one when the person tires, or the flashes are quick.
        self._looks = np.array(self._waiting.looking)[:, None] / min(prior.gain, 1)
        # Each state's chance. Those of waiting are still to be multiplied by the prior chance of not being ready.
        self._states = np.zeros((len(gains) + 3, len(trial.items)))
        self._states[AWAY] = 1 / len(trial.items)
        self._unready = np.ones(len(trial.items))  # that prior chance, if the item is wanted
        self._offsets = np.zeros_like(self._states)  # in units of a response
        self._offset_variance = prior.offset_variance + self._waiting.offset**2  # over the scores' variance
        self._mean_size = 0.0
        self._mean_lit = 0.0
        # For each flash judged: its time, the chance of beginning just then, and the likelihoods of counting.
        self._times: list[float] = []
        self._entered: list[np.ndarray] = []
        self._likelihoods: list[np.ndarray] = []
        self._update()

    def _take(self, flash: Flash, lit: np.ndarray, score: float) -> None:
        self._move_on(flash.time)
        likelihoods = self._likelihoods_of(flash.time, lit, score)
        if self._times and self._onset.overdue(flash.time):
            # A weak response needs its time, so its evidence fades more slowly.
            fading = self._waiting.fading * min(self._separation / self._waiting.weak, 1)
            likelihoods[COUNTING] *= np.exp(-fading * (flash.time - self._times[-1]))
        self._states *= likelihoods
        total = self._states[COUNTING].sum() + self._still_waiting() + TINY
        self._states /= total
        self._times.append(flash.time)
        self._likelihoods.append(likelihoods[COUNTING] / total)
        self._update()

    @property
    def enough(self) -> bool:
        """With a readiness, the best item must also lead without the help of its prior."""
        if not super().enough:
            return False
        likelihoods = self.posterior / (self._wanted + TINY)
        runner_up = np.delete(likelihoods, self._best).max(initial=0)
        return not self.trial.readiness or bool(likelihoods[self._best] >= self._waiting.lead * runner_up)

    def decision(self, time: float, aborted: bool = False) -> Decision:
        """With its `onset`, if it is accepted and the trial had a readiness of its own."""
        decision = super().decision(time, aborted)
        readiness = self.trial.readiness
        if decision.accepted and readiness and not readiness.waited and self._times:
            return replace(decision, onset=self._onset.posterior(self._best, self._times, self._beginnings()))
        return decision

    @property
    def counted_from(self) -> float:
        """The time of the first flash that was more likely counted than not, if the best item was."""
        if not self._times:
            return -np.inf
        begun = np.cumsum(self._beginnings())
        return self._times[int(np.searchsorted(begun, 0.5))]

    def _move_on(self, time: float) -> None:
        """From the last flash to this one, the eyes wander, and the person may begin to count or change their mind."""
        last_time = self._times[-1] if self._times else None
        seconds = np.inf if last_time is None else time - last_time
        unready = self._onset.unready(time, last_time, self._unready)
        starting = self._wanted * (self._unready - unready)
        self._unready = unready
        self._entered.append(self._entering(self._states, starting))
        # Where states merge, so do their offsets, each weighted by its chance.
        weighted_offsets = self._moved(self._states * self._offsets, seconds, starting)
        self._states = self._moved(self._states, seconds, starting)
        self._offsets = weighted_offsets / (self._states + TINY)

    def _moved(self, amounts: np.ndarray, seconds: float, starting: np.ndarray) -> np.ndarray:
        """Carries (gains + 3, items) of anything along the transitions of so many seconds."""
        moved = np.empty_like(amounts)
        counting = amounts[COUNTING]
        moved[COUNTING] = counting + self._entering(amounts, starting) / len(counting)
        staying = np.exp(-seconds / self._waiting.dwelling)
        moving = (1 - staying) * amounts[WAITING].sum()
        moved[LOOKING] = staying * amounts[LOOKING] + moving * self._looked_at / len(self._looks)
        moved[AWAY] = staying * amounts[AWAY] + moving * (1 - self._looked_at.sum()) / len(self._looked_at)
        return moved

    def _entering(self, amounts: np.ndarray, starting: np.ndarray) -> np.ndarray:
        """(items,): what comes to counting each, from waiting and from another item."""
        changing = amounts[COUNTING].sum() * self._weighing.change * self._wanted
        return amounts[WAITING].sum() * starting + changing

    def _likelihoods_of(self, time: float, lit: np.ndarray, score: float) -> np.ndarray:
        """(gains + 3, items), up to a common factor. It also moves each state's offset by a Kalman step.

        With the separation S, a score u above that of no response, and a state's response r, the logarithm is
        r · u − S · r · (r + 2 · leak) / 2 without an offset. An offset adds to every response, and is integrated out.
        """
        separation = self._separation
        sizes = self._sizes.to(time, lit)
        (leak, look_leak), overlaps = self._overlap.leak(time, np.array([sizes, lit]))
        overlap = max(
            1 + 2 * overlaps, self._waiting.least_overlap
        )  # what a response to every flash would give
        # The scores' scale is kept such that, over all items that might be counted, their mean is that of calibration.
        self._mean_size += (np.mean(sizes + 2 * leak) - self._mean_size) / self._judged
        self._mean_lit += (lit.mean() - self._mean_lit) / self._judged
        usual_score = self._response.separation * (self._mean_lit - 0.5)
        clip = self._waiting.clip if self.trial.readiness else self._weighing.adaptive_clip
        above_none = self._scale * (score - usual_score) + separation * self._mean_size
        above_none = clipped(above_none - separation / 2, separation, clip) + separation / 2

        # A look evokes the early waves, which need no time to recover.
        none = np.zeros(len(lit))
        responses = np.vstack([self._gains * sizes, self._looks * lit, none])
        leaks = np.vstack([self._gains * leak, self._looks * look_leak, none])
        log_likelihoods = responses * above_none - separation * responses * (responses + 2 * leaks) / 2

        # The offset's posterior is normal. With the precision P and the mean m, it adds P · m² / 2.
        precision = separation / self._offset_variance
        new_precision = precision + separation * overlap
        unexplained = above_none - separation * overlap * responses
        offsets = (precision * self._offsets + unexplained) / new_precision
        log_likelihoods += (new_precision * offsets**2 - precision * self._offsets**2) / 2
        self._offsets = offsets
        self._offset_variance = separation / new_precision
        return np.exp(log_likelihoods - log_likelihoods.max())

    def _still_waiting(self) -> float:
        return float(self._states[WAITING].sum() * (self._wanted @ self._unready))

    def _update(self) -> None:
        counting = self._states[COUNTING].sum(axis=0)
        self._best = int((counting if self._times else self._wanted).argmax())
        caution = self._waiting.caution if self.trial.readiness else 1
        self.posterior = counting / (counting.sum() + caution * self._still_waiting() + TINY)

    def _beginnings(self) -> np.ndarray:
        """(flashes,): the chance that counting began with each, if the best item is counted."""
        log_likelihoods = np.log(np.array([each[:, self._best] for each in self._likelihoods]) + TINY)
        from_then_on = np.cumsum(log_likelihoods[::-1], axis=0)[::-1]
        entered = np.array([each[self._best] for each in self._entered])
        log_chances = np.log(entered + TINY) + np.logaddexp.reduce(from_then_on, axis=1)
        return np.exp(log_chances - np.logaddexp.reduce(log_chances))


def _chances_of_a_look(trial: Trial, tuning: Tuning) -> np.ndarray:
    """(items,): that the eyes of a person who waits are on each. It takes a readiness to allow for that."""
    assert tuning.waiting
    count = len(trial.items)
    if not trial.readiness:
        return np.zeros(count)
    chances = np.full(count, 1 / count)
    if trial.readiness.read and not trial.readiness.waited:
        chances *= 1 - tuning.waiting.reading
        np.add.at(chances, list(trial.readiness.read), tuning.waiting.reading / len(trial.readiness.read))
    return tuning.waiting.on_a_cell * chances
