"""Tells what counting a word does to its scores from what its sound alone does."""

from collections.abc import Sequence

import numpy as np

from acquisition.recording import Recording
from bci_app.decoding.dataset import Dataset, running_onsets
from bci_app.decoding.online.answer_evidence import WordScores

FEWEST = 10  # of each word, both counted and not


def word_scores(recordings: Sequence[Recording], data: Dataset, scores: np.ndarray) -> WordScores | None:
    """From the held-out (flashes,) `scores` of questions. None unless each word was both counted and not."""
    items = {
        onsets[flash.time]: flash.items
        for recording, onsets in zip(recordings, running_onsets(recordings), strict=True)
        for flash in recording.flashes
    }
    heard = [items[onset] for onset in data.onsets]
    words = set(heard)
    if len(words) != 2 or any(len(word) != 1 for word in words):
        return None
    cells = {
        (word[0], counted): scores[np.array([each == word for each in heard]) & (data.labels == counted)]
        for word in sorted(words)
        for counted in (False, True)
    }
    if min(map(len, cells.values())) < FEWEST:
        return None
    ignored = {word: cell for (word, counted), cell in cells.items() if not counted}
    return WordScores(
        baseline={word: float(cell.mean()) for word, cell in ignored.items()},
        doubt=sum(1 / len(cell) for cell in ignored.values()),
        effect=float(np.mean([cells[word, True].mean() - cell.mean() for word, cell in ignored.items()])),
        variance=float(np.mean([cell.var(ddof=1) for cell in cells.values()])),
    )
