"""Word counts that can be searched by prefix."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Mapping
from copy import copy

import numpy as np

from bci_app.tasks.speller.language.writing import without_final_sigma

LEFT_OUT = 0.3  # how much less likely a word is, if its accents or its apostrophe must have been left out
_LAST_CHARACTER = "\U0010ffff"
# Accents on Latin and Greek letters; the vowel points of Hebrew and Arabic; and what joins the parts of a word.
_OPTIONAL = re.compile("(?<=[a-z\u03b1-\u03c9])[\u0300-\u036f]+|[\u05b0-\u05c2\u064b-\u0655\u200c\u200d'-]")
_WITHOUT_STROKES = str.maketrans({"ß": "ss", "œ": "oe", "ł": "l", "ø": "o", "đ": "d", "\u0131": "i"})


def plain(text: str) -> str:
    """As somebody types it who leaves out the accents, apostrophes and hyphens."""
    if text.isascii():
        return text.replace("'", "").replace("-", "")
    apart = unicodedata.normalize("NFD", without_final_sigma(text).translate(_WITHOUT_STROKES))
    return unicodedata.normalize("NFC", _OPTIONAL.sub("", apart))


def fit(word: str, prefix: str) -> float:
    """1 if the word starts so, `LEFT_OUT` if it does once it is `plain`, and else 0."""
    prefix = without_final_sigma(prefix)
    if without_final_sigma(word).startswith(prefix):
        return 1.0
    return LEFT_OUT if plain(word).startswith(prefix) else 0.0


class _Index:
    """Words with their shares, in the order of their `keys`."""

    def __init__(self, words: list[str], shares: np.ndarray, keys: list[str]) -> None:
        order = sorted(range(len(keys)), key=keys.__getitem__)
        self.order = np.array(order, int)
        self.keys = [keys[n] for n in order]
        self.words = [words[n] for n in order]
        self.shares = shares[order]
        self.below = np.append(0, self.shares.cumsum())

    def place_for(self, word: str, key: str) -> int:
        """Where the word stands. A new one is put in, with no share."""
        place = bisect_left(self.keys, key)
        while self.keys[place : place + 1] == [key]:
            if self.words[place] == word:
                return place
            place += 1
        self.keys.insert(place, key)
        self.words.insert(place, word)
        self.shares = np.insert(self.shares, place, 0.0)
        return place

    def count_once_more(self, word: str, key: str, total: float) -> None:
        """The shares are of whole counts, which came to `total`."""
        place = self.place_for(word, key)
        counts = np.rint(self.shares * total)
        counts[place] += 1
        self.shares = counts / (total + 1)
        self.below = np.append(0, self.shares.cumsum())

    def with_shares(self, shares: np.ndarray) -> "_Index":
        """They are in the order in which the words were given."""
        other = copy(self)
        other.shares = shares[self.order]
        other.below = np.append(0, other.shares.cumsum())
        return other

    def share_starting(self, prefix: str) -> float:
        start, stop = self._span(prefix)
        return float(self.below[stop] - self.below[start])

    def commonest(self, prefix: str, count: int) -> list[str]:
        start, stop = self._span(prefix)
        if stop - start <= count:
            return self.words[start:stop]
        return [
            self.words[start + place] for place in np.argpartition(self.shares[start:stop], -count)[-count:]
        ]

    def _span(self, prefix: str) -> tuple[int, int]:
        return bisect_left(self.keys, prefix), bisect_left(self.keys, prefix + _LAST_CHARACTER)


class Lexicon:
    """Every share is of the total count. A prefix that is `plain` also finds the words that are not."""

    def __init__(self, counts: Mapping[str, float]) -> None:
        words = list(counts)
        shares = np.fromiter(counts.values(), float)
        self.total = float(shares.sum())
        shares /= self.total or 1
        self._exact = _Index(words, shares, list(map(without_final_sigma, words)))
        self._plain = _Index(words, shares, list(map(plain, words)))

    @property
    def words(self) -> list[str]:
        """In alphabetical order."""
        return self._exact.words

    @property
    def shares(self) -> np.ndarray:
        """One for each of `words`."""
        return self._exact.shares

    def add(self, word: str) -> None:
        """Count it once more, where all counts are whole. Far quicker than sorting the words again."""
        self._exact.count_once_more(word, without_final_sigma(word), self.total)
        self._plain.count_once_more(word, plain(word), self.total)
        self.total += 1

    def reweighted(self, counts: np.ndarray) -> "Lexicon":
        """With a new count for each word, in the order in which they were given. Saves sorting them again."""
        other = copy(self)
        shares = counts / counts.sum()
        other._exact = self._exact.with_shares(shares)
        other._plain = self._plain.with_shares(shares)
        return other

    def share(self, word: str) -> float:
        key = without_final_sigma(word)
        place = bisect_left(self._exact.keys, key)
        return float(self._exact.shares[place]) if self._exact.keys[place : place + 1] == [key] else 0.0

    def share_starting(self, prefix: str) -> float:
        """Each word counts by its `fit`."""
        prefix = without_final_sigma(prefix)
        exact = self._exact.share_starting(prefix)
        return exact + LEFT_OUT * max(self._plain.share_starting(prefix) - exact, 0)

    def commonest(self, prefix: str, count: int) -> list[str]:
        """In no particular order."""
        prefix = without_final_sigma(prefix)
        return (self._plain if plain(prefix) == prefix else self._exact).commonest(prefix, count)


class Headed:
    """A lexicon's words as the second part of one that begins with `head`, such as "l'" or "anne-"."""

    def __init__(self, head: str, rest: "Lexicon | Headed") -> None:
        self._head = head
        self._rest = rest
        self.total: float = rest.total

    def share(self, word: str) -> float:
        return self._rest.share(word[len(self._head) :]) if word.startswith(self._head) else 0.0

    def share_starting(self, prefix: str) -> float:
        return self._rest.share_starting(prefix[len(self._head) :]) if prefix.startswith(self._head) else 0.0

    def commonest(self, prefix: str, count: int) -> list[str]:
        return [self._head + word for word in self._rest.commonest(prefix[len(self._head) :], count)]
