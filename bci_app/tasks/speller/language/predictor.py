"""How likely each word is, given the one before it. All words here are in lower case."""

import re
from collections.abc import Collection, Iterator

from bci_app.tasks.speller.language.lexicon import Lexicon, language_lexicon
from bci_app.tasks.speller.language.own_words import OwnWords

# How many of the person's own words weigh as much as the language, and as much as those words' counts.
LANGUAGE_WEIGHT = 1000
WORD_WEIGHT = 4

_TOKEN = re.compile(r"(?:[^\s\d_!-&(-/:-@\[-`{-~¡¿«»“”…،؟。、]+)|[.?!\n؟。]")


def words_of(text: str) -> Iterator[tuple[str, str, int]]:
    """(the word before, the word, where it ends). Nothing comes before a sentence's first word."""
    previous = ""
    for match in _TOKEN.finditer(text):
        word = match[0].lower() if any(map(str.isalpha, match[0])) else ""
        if word:
            yield previous, word, match.end()
        previous = word


def context_of(text: str) -> tuple[str, str]:
    """The last whole word, and what there is so far of the next."""
    # A letter is added, so that there always is a last word.
    *_, (previous, word, _) = words_of(text[-100:] + "a")
    return previous, word[:-1]


class WordChances:
    """A mixture of lexicons: the chances of the word that is being typed."""

    def __init__(self, parts: list[tuple[float, Lexicon]]) -> None:
        self._parts = [(weight, lexicon) for weight, lexicon in parts if lexicon.total]

    def chance(self, word: str) -> float:
        return sum(weight * lexicon.share(word) for weight, lexicon in self._parts)

    def chance_starting(self, prefix: str) -> float:
        return sum(weight * lexicon.share_starting(prefix) for weight, lexicon in self._parts)

    def completions(self, prefix: str, count: int, excluded: Collection[str] = ()) -> list[str]:
        found = {
            word
            for _, lexicon in self._parts
            for word in lexicon.commonest(prefix, count + len(excluded) + 1)
        }
        return sorted(found - {prefix, *excluded}, key=lambda word: (-self.chance(word), word))[:count]


class Predictor:
    def __init__(self, language: str, own: OwnWords | None = None) -> None:
        self._language = Lexicon({}) if language == "none" else language_lexicon(language)
        self.own = own or OwnWords()

    def word_chances(self, previous: str) -> WordChances:
        own, after = self.own.lexicon, self.own.after(previous)
        by_pair, by_word = (
            after.total / (after.total + WORD_WEIGHT),
            own.total / (own.total + LANGUAGE_WEIGHT),
        )
        rest = 1 - by_pair
        return WordChances([(by_pair, after), (rest * by_word, own), (rest * (1 - by_word), self._language)])
