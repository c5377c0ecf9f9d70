"""Adds up the scores of one selection's flashes, and says when to stop.

Three explanations compete: the person attends to one of the items; the scores
are noise; or responses do come, but at flashes that single out no item. An item's confidence is its share
of all three, so it stays low while nobody is attending. Likelihoods are relative to noise in which every
flash has its average share of a response, so that a constant offset in the scores cancels.

A score is a log-likelihood ratio. With the separation S = d′², it is normal with the variance S, and with the mean
S · (r − ½) for a flash that evokes a response of the size r: 1 for a target in calibration, and 0 for the others.
"""

from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from acquisition.events import Decision, Flash, Kind, Trial
from bci_app.decoding.online.response_sizes import ResponseSizes
from bci_app.decoding.online.tuning import CURRENT, Tuning


@dataclass(frozen=True)
class StoppingRule:
    """Stop after exactly `repetitions`, if given; otherwise once the best item reaches `confidence`."""

    confidence: float = 0.95
    repetitions: int | None = None


@dataclass(frozen=True)
class Response:
    """What a target does to the scores.

    Its own rises by `separation`, which is also the scores' variance. A flash 0, 1, 2, ... times `step`
    seconds away rises by the share `overlap` of that, and its noise is correlated to the same degree.
    """

    separation: float
    overlap: tuple[float, ...]
    step: float

    def overlap_at(self, lags: np.ndarray) -> np.ndarray:
        """The share at each of `lags`, in seconds and of any shape. It is linear between steps, and 0 beyond."""
        return np.interp(np.abs(lags) / self.step, np.arange(len(self.overlap)), self.overlap, right=0)


@dataclass(frozen=True)
class ResponsePrior:
    """What to expect of the next selection's scores.

    The response's size relative to calibration is log-normal: its median is `gain`, and its logarithm has the
    standard deviation `spread`. The scores' offset has `offset_variance` times their own variance. Each score counts
    as the share `trust` of one.
    """

    gain: float
    spread: float
    offset_variance: float
    trust: float = 1.0

    def quantiles(self, count: int) -> np.ndarray:
        """(count,): equally likely sizes, relative to `gain`."""
        return np.exp(self.spread * ndtri((np.arange(count) + 0.5) / count))


class Overlap:
    """What the flashes just before add to a score, since their responses reach into its epoch."""

    def __init__(self, response: Response) -> None:
        self._response = response
        self._recent: deque[tuple[float, np.ndarray]] = deque()

    def leak(self, time: float, sizes: np.ndarray) -> tuple[np.ndarray, float]:
        """Takes each flash's `sizes` in turn, of any shape. Gives the earlier ones, summed by their overlap with the
        flash at `time` seconds, and the sum of those overlaps."""
        response = self._response
        while self._recent and time - self._recent[0][0] > response.step * len(response.overlap):
            self._recent.popleft()
        shares = response.overlap_at(time - np.array([then for then, _ in self._recent]))
        earlier = np.array([each for _, each in self._recent]).reshape(len(shares), sizes.size)
        self._recent.append((time, sizes))
        return (shares @ earlier).reshape(sizes.shape), float(shares.sum())


class Likelihood:
    """What each flash says about each item, given the flashes just before it.

    `gains` (gains,) are the sizes of the response that are tried, relative to the one that `response` describes.
    """

    def __init__(self, response: Response, gains: np.ndarray) -> None:
        self._separation = response.separation
        self._gains = gains[:, None]
        self._overlap = Overlap(response)

    def of(self, time: float, sizes: np.ndarray, score: float) -> np.ndarray:
        """(gains, items): the log-likelihood ratio of attending to the item, against noise.

        `sizes` (items,) is the response that the flash at `time` seconds evokes if that item is watched, and the
        contrast c is that less its mean. For a gain g the ratio is g · c · x − g² · S · c · (c + 2 · leak) / 2,
        where x is the score less its mean in noise, and the leak is the earlier contrasts times their overlap.
        """
        mean_size = sizes.mean()
        contrast = sizes - mean_size
        centred_score = score + self._separation * (0.5 - mean_size)
        leak, _ = self._overlap.leak(time, contrast)
        match = contrast * centred_score
        energy = contrast * (contrast + 2 * leak) * self._separation
        return self._gains * match - self._gains**2 / 2 * energy


def clipped(score: float, separation: float, deviations: float) -> float:
    """No further out than so many standard deviations beyond either class's mean."""
    reach = separation / 2 + deviations * separation**0.5
    return float(min(max(score, -reach), reach))


def item_chances(trial: Trial) -> np.ndarray:
    """(items,): the prior chance of each, given that the person attends. They sum to 1."""
    prior = np.array(trial.prior) if trial.prior else np.ones(len(trial.items))
    return prior / prior.sum()


class Tally(ABC):
    """Counts one selection's flashes, and says when they suffice. Each kind of evidence weighs them in its own way.

    What the `posterior` (items,) leaves of 1 is the chance that no item is watched.
    """

    posterior: np.ndarray

    def __init__(self, trial: Trial, rule: StoppingRule, tuning: Tuning) -> None:
        self.trial = trial
        self._weighing = tuning.weighing
        self._rule = StoppingRule(trial.confidence) if trial.confidence else rule
        self._flashes = 0
        self._judged = 0
        self._best = 0  # the likeliest item's place

    def add(self, flash: Flash, score: float | None) -> None:
        """`score` is the flash's log-likelihood ratio, or None if it could not be judged."""
        self._flashes += 1
        lit = np.array([item in flash.items for item in self.trial.items])
        if score is None or lit.all() or not lit.any():
            return
        self._judged += 1
        self._take(flash, lit, score)

    @abstractmethod
    def _take(self, flash: Flash, lit: np.ndarray, score: float) -> None:
        """Brings the posterior and the best item up to date. `lit` is (items,) of bool."""

    @property
    def enough(self) -> bool:
        """Whether to stop: by the stopping rule, or in a lesson once its way out is surely watched.

        No confidence suffices before one full repetition has been judged.
        """
        repeated = self._judged >= self.trial.cycle
        if self.trial.lesson:
            leaving = self.trial.items[self._best] == self.trial.lesson.way_out
            return leaving and repeated and self.posterior[self._best] >= self._weighing.way_out
        if self._rule.repetitions:
            return self._flashes >= self._rule.repetitions * self.trial.cycle
        needed = (self.trial.confidences or {}).get(self.trial.items[self._best], self._rule.confidence)
        return repeated and self.posterior[self._best] >= needed

    def decision(self, time: float, aborted: bool = False) -> Decision:
        """The best item at `time` seconds. A fixed number of repetitions selects unless most flashes were lost."""
        fixed = self._rule.repetitions and not self.trial.lesson
        sound = 2 * self._judged > self._flashes if fixed else self.enough
        item = self.trial.items[self._best]
        confidence = float(self.posterior[self._best])
        accepted = bool(sound and not aborted)
        return Decision(time, self.trial.selection, item, self._flashes, confidence, accepted)


class Evidence(Tally):
    """For flashes that follow a plan.

    Without a `prior`, every flash of the watched item evokes the same response, and no other flash any.
    """

    def __init__(
        self,
        trial: Trial,
        rule: StoppingRule,
        response: Response,
        prior: ResponsePrior | None = None,
        tuning: Tuning = CURRENT,
    ) -> None:
        super().__init__(trial, rule, tuning)
        self._sizes: ResponseSizes | None = None
        self._gain = 1.0
        self._trust = 1.0
        gains = np.array(self._weighing.gains)
        if prior:
            self._sizes = ResponseSizes(trial, tuning)
            self._gain = prior.gain
            self._trust = prior.trust
            gains = prior.quantiles(self._weighing.gain_quantiles)
        self._separation = self._trust * self._gain**2 * response.separation
        self._likelihood = Likelihood(replace(response, separation=self._separation), gains)
        self._log_prior = np.log(item_chances(trial) + 1e-300)
        if trial.attention:
            # The two other explanations each begin at odds of 1.
            self._log_prior += np.log(2 * trial.attention / (1 - trial.attention))
        # Log-likelihood ratios against noise: (gains, items) of attending, and that of responses to no one item.
        self._by_gain = np.zeros((len(gains), len(trial.items)))
        self._stray = 0.0
        if trial.onset:
            self._by_gain = self._by_gain + np.log(trial.onset)
            self._stray = -np.inf
        self._update()

    def _take(self, flash: Flash, lit: np.ndarray, score: float) -> None:
        sizes = self._sizes.to(flash.time, lit) if self._sizes else lit
        # The mean score doesn't depend on the gain, so it is about the mean that the ratio grows with it.
        score *= self._trust * self._gain
        score += self._separation * (sizes.mean() - 0.5 - (lit.mean() - 0.5) / self._gain)
        self._weigh(flash, sizes, score)
        self._update()

    def _weigh(self, flash: Flash, sizes: np.ndarray, score: float) -> None:
        if self.trial.kind is Kind.RESTING:
            # With so few items one artefact would otherwise single out the light that it fell on.
            score = clipped(score, self._separation, self._weighing.resting_clip)
        if self.trial.onset:
            self._by_gain = np.logaddexp(self._by_gain, np.log(self.trial.onset))
        self._by_gain += self._likelihood.of(flash.time, sizes, score)
        self._weigh_stray(sizes.mean(), score)

    def _weigh_stray(self, share: float, score: float) -> None:
        """A whole response with the chance `share`, against that share of a response for certain."""
        self._stray += np.logaddexp(np.log1p(-share), np.log(share) + score)
        self._stray -= share * (score + self._separation * (1 - share) / 2)

    def _item_odds(self) -> np.ndarray:
        """(items,): the log odds against noise, averaged over the gains."""
        return np.logaddexp.reduce(self._by_gain) - np.log(len(self._by_gain)) + self._log_prior

    def _other_odds(self) -> list[float]:
        """The log odds of noise, and of responses to no one item."""
        return [0.0, self._stray]

    def _update(self) -> None:
        items = self._item_odds()
        self._best = int(items.argmax())
        self.posterior = np.exp(items - np.logaddexp.reduce([*items, *self._other_odds()]))
