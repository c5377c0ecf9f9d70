"""Splits a text into words in lower case, each with its context.

A context is the two words before, with a space between. A sentence's start counts as an empty word, so its
first word has the context "" and its second " first". Hyphens and apostrophes join their parts into one word.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from icu4py.breakers import WordBreaker

from bci_app.tasks.speller.language.writing import NEARBY, Writing

ANY_LANGUAGE = Writing()
JOINERS = "'-"
_LETTER = re.compile(r"[^\W\d_]")
_HYPHEN = re.compile(r"(?<=[^\s-])-(?=\w)")


def ends_sentence(text: str) -> bool:
    return ANY_LANGUAGE.ends_sentence(text)


def last_word(context: str) -> str:
    return context.rpartition(" ")[2]


def followed(context: str, word: str) -> str:
    """The context after one more word."""
    return f"{last_word(context)} {word}"


def words_of(text: str, writing: Writing = ANY_LANGUAGE) -> Iterator[tuple[str, str, int]]:
    """(the context, the word, where it ends). Numbers are passed over."""
    end = 0
    for sentence in writing.sentences(text):
        context = ""
        # ICU splits at a hyphen, and not at a low line.
        for piece in WordBreaker(_HYPHEN.sub("_", sentence), writing.code):
            end += len(piece)
            if _LETTER.search(piece):
                word = writing.lower(text[end - len(piece) : end]).lstrip("-")
                yield context, word, end
                context = followed(context, word)


def names_in(text: str, writing: Writing = ANY_LANGUAGE) -> list[str]:
    """As they are written. Only in a list that is all in capitals do those mean nothing."""
    names = [text[end - len(word) : end] for _, word, end in words_of(text, writing) if len(word) > 1]
    if not text.isupper():
        return names
    parts = re.compile(r"[^'-]+")
    return [parts.sub(lambda part: writing.capitalised(writing.lower(part[0])), name) for name in names]


def context_of(text: str, writing: Writing = ANY_LANGUAGE) -> tuple[str, str]:
    """The context of the word that is being typed, and what there is of it so far."""
    return _context_of(text[-NEARBY:], writing)


@lru_cache(64)
def _context_of(text: str, writing: Writing) -> tuple[str, str]:
    # A letter is added, so that there always is a last word.
    *_, (context, word, _) = words_of(text + "a", writing)
    begun = writing.lower(text[len(text) - len(word) + 1 :])
    return context, begun if _LETTER.search(begun) else ""
