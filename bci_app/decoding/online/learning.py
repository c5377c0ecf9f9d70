"""Learning in use: a confident selection labels its own flashes."""

import numpy as np

from acquisition.events import Decision, Flash, Trial
from bci_app.decoding.model import Model

SURE = 0.95  # whatever the stopping rule accepts, less than this teaches nothing
ASKED, OFFERED = 1.0, 3.0  # standard errors of response that a lesson must show


class Learner:
    """Holds one selection's epochs until it is known whether they can be trusted.

    It always learns from a lesson, and from the decoder's own selections only if it is to learn `in_use`.
    """

    def __init__(self, in_use: bool = True) -> None:
        self._in_use = in_use
        self._seen: list[tuple[Flash, np.ndarray]] = []
        self._decision: Decision | None = None
        self._trial: Trial | None = None

    def add(self, flash: Flash, epoch: np.ndarray) -> None:
        """`epoch` is (channels, bins) in µV."""
        if flash.selection is not None and (self._in_use or (self._trial and self._trial.lesson)):
            self._seen.append((flash, epoch))

    def conclude(self, decision: Decision) -> None:
        self._decision = decision

    def teach(self, model: Model, following: Trial | None = None) -> Model:
        seen, decision, trial = self._seen, self._decision, self._trial
        self._seen, self._decision, self._trial = [], None, following
        if not decision or not seen or (trial and (trial.private or trial.resting)):
            return model
        # The recording lacks the EEG of the last flashes before a private stretch, and skips its numbers.
        if following and (following.private or following.selection > decision.selection + 1):
            return model
        if following and decision.selection in following.retracts:
            return model
        lesson = trial.lesson if trial else None
        epochs = np.array([epoch for _, epoch in seen])
        labels = np.array([(lesson or decision.item) in flash.items for flash, _ in seen])
        if lesson:
            enough = OFFERED if trial and trial.offered else ASKED
            return model.learn(epochs, labels) if _responds(model.score(epochs), labels, enough) else model
        return model.learn(epochs, labels) if decision.accepted and decision.confidence >= SURE else model


def _responds(scores: np.ndarray, labels: np.ndarray, enough: float) -> bool:
    """Whether the person watched the cue at all: they may have asked for the lesson by mistake."""
    if min(labels.sum(), (~labels).sum()) < 2:
        return False
    error = scores.std() * np.sqrt(1 / labels.sum() + 1 / (~labels).sum())
    return bool(scores[labels].mean() - scores[~labels].mean() > enough * error)
