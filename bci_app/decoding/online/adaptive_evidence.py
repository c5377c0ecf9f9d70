"""Evidence from adaptive flashes, as tuning 0.2 weighs them. Its recordings replay by this.

A likely cell then flashes far more often than the others, and often beside its rivals. So an offset in
the scores no longer cancels, and is allowed for.
"""

import numpy as np

from acquisition.events import Flash, Trial
from bci_app.decoding.online.evidence import Evidence, Response, ResponsePrior, StoppingRule, clipped
from bci_app.decoding.online.tuning import CURRENT, Tuning


class AdaptiveEvidence(Evidence):
    """As `Evidence`, while a Kalman filter follows the scores' offset, and the person may change their mind.

    Watching an item has three rivals. In *noise*, every flash evokes the average response. With *strays*, whole
    responses come at flashes that single out no item. *Idle*, no flash evokes anything.

    The filter takes each score as noise. If an item is watched, a part of the offset found is really its responses,
    so each item has its own estimate: the common one, less that part. So has idling. Offsets are in separations, as
    the sizes of responses are.
    """

    def __init__(
        self,
        trial: Trial,
        rule: StoppingRule,
        response: Response,
        prior: ResponsePrior,
        tuning: Tuning = CURRENT,
    ) -> None:
        self._idle = 0.0  # its log-likelihood ratio against noise, which the base class asks for at once
        super().__init__(trial, rule, response, prior, tuning)
        self._offset = 0.0
        self._offset_variance = prior.offset_variance  # over the scores' variance
        self._offset_by_item = np.zeros(len(trial.items))  # the part of it that each item would explain
        self._offset_by_idling = 0.0
        # The prior log odds of all items together. A change of mind must not count them twice.
        self._log_attending = max(np.logaddexp.reduce(self._log_prior), 0.0)
        # Whoever is less likely to attend than one explanation in three is also less likely to begin.
        alertness = min(3 * (trial.attention or 1), 1)
        self._log_change = np.log(tuning.weighing.change * alertness)

    def _other_odds(self) -> list[float]:
        """No response at all is an explanation of its own. A cell that seldom flashes would otherwise be the best.

        The three rivals share the prior odds that the two have in `Evidence`.
        """
        return [odds + np.log(2 / 3) for odds in (0.0, self._stray, self._idle)]

    def _weigh(self, flash: Flash, sizes: np.ndarray, score: float) -> None:
        separation = self._separation
        mean_size = sizes.mean()
        score = clipped(score - separation * self._offset, separation, self._weighing.adaptive_clip)
        # What is unknown of the offset adds to a score's variance, by this factor.
        inflation = 1 + self._offset_variance
        item_ratios = self._likelihood.of(flash.time, sizes - self._offset_by_item, score) / inflation

        # The score less its mean in noise, which is separation · (mean size − ½).
        innovation = score + separation * (0.5 - mean_size)
        idle_contrast = -mean_size - self._offset_by_idling
        self._idle += idle_contrast * (innovation - idle_contrast * separation / 2) / inflation

        kalman_gain = self._offset_variance / inflation
        self._offset += kalman_gain * innovation / separation
        self._offset_by_idling += kalman_gain * idle_contrast
        self._offset_by_item += kalman_gain * (sizes - mean_size - self._offset_by_item)
        self._offset_variance = kalman_gain  # P · (1 − K), which for a noise variance of 1 is K

        # Whether they watched another item or none, they may turn to any item with this flash.
        # Strays are left out: that explanation only holds the confidence back, and must not lend any.
        log_total = np.logaddexp.reduce([*self._item_odds(), 0.0, self._idle])
        log_turning = self._log_change + log_total - self._log_attending
        self._by_gain = np.logaddexp(self._by_gain, log_turning) + item_ratios
        self._weigh_stray(mean_size, score)
