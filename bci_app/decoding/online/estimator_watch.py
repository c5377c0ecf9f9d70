"""Pauses the run while a researcher's own estimator raises."""

import math
from collections.abc import Iterator

from acquisition.events import Notice
from bci_app.decoding.epochs import Epocher
from bci_app.decoding.model import Model
from bci_app.decoding.stages.estimator import EstimatorError

CAUSE = "classifier"
RETRY = 5.0  # seconds of EEG between attempts
PATIENCE = 120.0  # seconds, after which the run ends. The bell has rung by then.


class EstimatorWatch:
    """Nothing flashes in a pause, so it tries the estimator on the latest EEG."""

    def __init__(self, epocher: Epocher) -> None:
        self._epocher = epocher
        self._error: EstimatorError | None = None
        self._since = math.inf
        self._next_try = math.inf

    def failed(self, error: EstimatorError) -> Iterator[Notice]:
        if not self._error:
            self._error = error
            self._since = self._epocher.latest
            self._next_try = self._since + RETRY
            yield Notice(self._since, "lost", str(error), CAUSE)

    def try_again(self, model: Model) -> Iterator[Notice]:
        """Raises the estimator's error once it has failed for too long."""
        now = self._epocher.latest
        if not self._error or now < self._next_try:
            return
        self._next_try = now + RETRY
        if self._works(model):
            self._error = None
            yield Notice(now, "restored", "The classifier works again.", CAUSE)
        elif now >= self._since + PATIENCE:
            raise self._error

    def _works(self, model: Model) -> bool:
        epoch = self._epocher.cut(self._epocher.latest - 2 * self._epocher.spec.stop)
        try:
            return epoch is not None and model.judge(epoch)[1] is not None
        except EstimatorError:
            return False
