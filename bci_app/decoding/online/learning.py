"""Learning in use: a confident selection labels its own flashes."""

import numpy as np

from acquisition.events import Decision, Flash, Trial
from bci_app.decoding.model import Model

SURE = 0.95  # whatever the stopping rule accepts, less than this teaches nothing


class Learner:
    """Holds one selection's epochs until it is known whether they can be trusted."""

    def __init__(self) -> None:
        self._seen: list[tuple[Flash, np.ndarray]] = []
        self._decision: Decision | None = None
        self._private = False

    def add(self, flash: Flash, epoch: np.ndarray) -> None:
        """`epoch` is (channels, bins) in µV."""
        if flash.selection is not None:
            self._seen.append((flash, epoch))

    def conclude(self, decision: Decision) -> None:
        self._decision = decision if decision.accepted and decision.confidence >= SURE else None

    def teach(self, model: Model, following: Trial | None = None) -> Model:
        seen, decision, private = self._seen, self._decision, self._private
        self._seen, self._decision, self._private = [], None, bool(following and following.private)
        if not decision or not seen or private:
            return model
        # The recording lacks the EEG of the last flashes before a private stretch, and skips its numbers.
        if following and (following.private or following.selection > decision.selection + 1):
            return model
        labels = np.array([decision.item in flash.items for flash, _ in seen])
        return model.learn(np.array([epoch for _, epoch in seen]), labels)
