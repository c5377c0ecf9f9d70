"""Word counts that can be searched by prefix."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cache

import numpy as np

from acquisition.errors import UserError

_LAST_CHARACTER = "\U0010ffff"


class Lexicon:
    """Every share is of the total count."""

    def __init__(self, counts: Mapping[str, float]) -> None:
        self._words = sorted(counts)
        self._shares = np.array([counts[word] for word in self._words], float)
        self.total = float(self._shares.sum())
        self._shares /= self.total or 1
        self._below = np.append(0, self._shares.cumsum())

    def share(self, word: str) -> float:
        place = bisect_left(self._words, word)
        return float(self._shares[place]) if self._words[place : place + 1] == [word] else 0.0

    def share_starting(self, prefix: str) -> float:
        start, stop = self._span(prefix)
        return float(self._below[stop] - self._below[start])

    def commonest(self, prefix: str, count: int) -> list[str]:
        """In no particular order."""
        start, stop = self._span(prefix)
        if stop - start <= count:
            return self._words[start:stop]
        return [
            self._words[start + place] for place in np.argpartition(self._shares[start:stop], -count)[-count:]
        ]

    def _span(self, prefix: str) -> tuple[int, int]:
        return bisect_left(self._words, prefix), bisect_left(self._words, prefix + _LAST_CHARACTER)


@cache
def language_lexicon(language: str) -> Lexicon:
    """From pyspellchecker, whose counts come from film subtitles and so are close to speech."""
    from spellchecker import SpellChecker

    if language not in SpellChecker.languages():
        raise UserError(
            f"There are no word counts for the language '{language}'. Choose from "
            f"{', '.join(sorted(SpellChecker.languages()))}, or 'none' to predict from the person's own words only."
        )
    return Lexicon(SpellChecker(language).word_frequency.dictionary)
