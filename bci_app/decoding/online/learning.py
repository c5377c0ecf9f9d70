"""Learning in use: a confident selection labels its own flashes."""

import numpy as np

from acquisition.events import Decision, Flash
from bci_app.decoding.model import Model

SURE = 0.95  # whatever the stopping rule accepts, less than this teaches nothing


class Learner:
    """Holds one selection's epochs until it is known whether they can be trusted."""

    def __init__(self) -> None:
        self._seen: list[tuple[Flash, np.ndarray]] = []
        self._decision: Decision | None = None

    def add(self, flash: Flash, epoch: np.ndarray) -> None:
        if flash.selection is not None:
            self._seen.append((flash, epoch))

    def conclude(self, decision: Decision) -> None:
        self._decision = decision if decision.accepted and decision.confidence >= SURE else None

    def teach(self, model: Model) -> Model:
        seen, decision = self._seen, self._decision
        self._seen, self._decision = [], None
        if not decision or not seen:
            return model
        labels = np.array([decision.item in flash.items for flash, _ in seen])
        return model.learn(np.array([epoch for _, epoch in seen]), labels)
