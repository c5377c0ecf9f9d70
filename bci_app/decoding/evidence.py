"""Adds up the scores of one selection's flashes, and says when to stop."""

from dataclasses import dataclass

import numpy as np

from acquisition.events import Decision, Trial


@dataclass(frozen=True)
class StoppingRule:
    """Stop after exactly `repetitions`, if given; otherwise once the best item reaches `confidence`."""

    confidence: float = 0.95
    repetitions: int | None = None


class Evidence:
    def __init__(self, trial: Trial, rule: StoppingRule) -> None:
        self.trial = trial
        self._rule = rule
        self._place = {item: place for place, item in enumerate(trial.items)}
        self._log = np.log(trial.prior) if trial.prior else np.zeros(len(trial.items))
        self._flashes = self._judged = 0

    def add(self, items: tuple[str, ...], score: float | None) -> None:
        """`score` is the flash's log-likelihood ratio, or None if it could not be judged."""
        self._flashes += 1
        if score is not None:
            self._judged += 1
            self._log[[self._place[item] for item in items if item in self._place]] += score

    def posterior(self) -> np.ndarray:
        odds = np.exp(self._log - self._log.max())
        return odds / odds.sum()

    @property
    def enough(self) -> bool:
        if self._rule.repetitions:
            return self._flashes >= self._rule.repetitions * self.trial.cycle
        return self._judged >= self.trial.cycle and self.posterior().max() >= self._rule.confidence

    def decision(self, time: float, aborted: bool = False) -> Decision:
        posterior = self.posterior()
        best = int(posterior.argmax())
        sound = 2 * self._judged > self._flashes and (bool(self._rule.repetitions) or posterior[best] >= 0.5)
        return Decision(
            time,
            self.trial.selection,
            self.trial.items[best],
            self._flashes,
            float(posterior[best]),
            accepted=bool(sound and not aborted),
        )
