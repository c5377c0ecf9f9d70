"""Notices a response that is upside down, from the scores. It stands beside the decoder, and may know the labels."""

import math
from collections import deque

import numpy as np

from acquisition.events import Flash, Kind, Trial
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.diagnosis import item_contrasts
from bci_app.decoding.online.labels import Labels
from bci_app.decoding.online.learning import shows_response

ERRORS = 4.5  # standard errors, by which the scores must be the wrong way round
REMEMBERED = 2000  # flashes
LOOK_EVERY = 24  # flashes
FEWEST_LIT = 2  # flashes of an item within a selection
LEAN_SPREAD = 0.7  # of one selection's lean, in noise
UPSIDE_DOWN = (
    "The response is upside down: the EEG seems to have the opposite sign to the calibration's. Check that the "
    "electrodes and the reference are on the same pins as then, or calibrate again."
)


class SignWatch:
    """With labels, targets score lower than the rest. Without, one item of each selection stands out downwards.

    Adaptive flashes soon leave such an item out, so without labels they are passed over.
    """

    def __init__(self) -> None:
        self._labels = Labels()
        self._labelled: deque[tuple[float, bool]] = deque(maxlen=REMEMBERED)
        self._scheduled: set[int] = set()
        self._selection: list[Scored] = []
        self._leans: deque[float] = deque(maxlen=REMEMBERED // LOOK_EVERY)
        self._seen = 0
        self._told = False

    def note(self, news: object) -> str | None:
        """Takes all that goes into a decoder and comes out of it. Gives a warning, just once."""
        if isinstance(news, Trial) and news.kind is Kind.SCHEDULED:
            self._scheduled.add(news.selection)
        pair = self._labels.pair(news)
        if self._told or not pair or pair[0].epoch is None:
            return None
        scored, label = pair
        if label is not None:
            self._labelled.append((scored.score, label))
        elif scored.flash.selection in self._scheduled:
            self._add_unlabelled(scored)
        self._seen += 1
        self._told = self._seen % LOOK_EVERY == 0 and (self._labels_show_it() or self._items_show_it())
        return UPSIDE_DOWN if self._told else None

    def _add_unlabelled(self, scored: Scored) -> None:
        if self._selection and self._selection[0].flash.selection != scored.flash.selection:
            flashes = [each.flash for each in self._selection]
            self._leans.append(_lean(flashes, np.array([each.score for each in self._selection])))
            self._selection = []
        self._selection.append(scored)

    def _labels_show_it(self) -> bool:
        scores, labels = np.reshape(self._labelled, (-1, 2)).T
        return shows_response(-scores, labels.astype(bool), ERRORS)

    def _items_show_it(self) -> bool:
        return sum(self._leans) < -ERRORS * LEAN_SPREAD * math.sqrt(len(self._leans))


def _lean(flashes: list[Flash], scores: np.ndarray) -> float:
    """The highest item's standard score plus the lowest one's. Noise is symmetric, and so gives 0 on average."""
    contrasts = item_contrasts([flash.items for flash in flashes], FEWEST_LIT)
    if not len(contrasts) or not scores.std():
        return 0.0
    by_item = contrasts @ np.clip((scores - scores.mean()) / scores.std(), -3, 3)
    return float(by_item.max() + by_item.min())
