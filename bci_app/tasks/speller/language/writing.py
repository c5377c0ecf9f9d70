"""How a language is written: its case, and where its sentences end. Unicode decides, through ICU."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import regex
from icu4py.breakers import SentenceBreaker

from bci_app.config.languages import Language

DOTLESS = ("tr", "az")  # where the small I has no dot, and the capital of i has one
LONGEST_SENTENCE = 2000  # characters
NEARBY = 100  # characters that decide whether a sentence ends
_OPENING = regex.compile(r"[\s¿¡\"\p{Ps}\p{Pi}]*\Z")
_CLOSING = regex.compile(r"[\p{Terminal_Punctuation}\p{Pe}']")
_ADDRESS = regex.compile(r"\S@\S|^www\b|://")


def is_letter(character: str) -> bool:
    """Vowel signs and accents count."""
    return bool(character) and unicodedata.category(character)[0] in "LM"


def in_word(character: str) -> bool:
    return is_letter(character) or character.isdecimal()


def closes(character: str) -> bool:
    """Whether it follows a word without a space."""
    return bool(_CLOSING.fullmatch(character))


def without_final_sigma(text: str) -> str:
    return text.replace("ς", "σ")  # noqa: RUF001


@dataclass(frozen=True)
class Writing:
    """`abbreviations` end in a point, and no sentence ends there. Words `in_capitals` are always so, like NHS.

    Both are given in small letters.
    """

    code: str = "en"
    abbreviations: frozenset[str] = frozenset()
    in_capitals: frozenset[str] = frozenset()

    @classmethod
    def of(cls, language: Language) -> "Writing":
        return cls(language.base_code, frozenset(language.abbreviations.lower().split()))

    def lower(self, text: str) -> str:
        if self.code in DOTLESS:
            text = text.replace("I", "ı")  # noqa: RUF001
        return text.replace("İ", "i").lower()

    def upper(self, text: str) -> str:
        """Letter for letter. ß stays, and so does Georgian, whose capitals are only for headings."""
        if self.code in DOTLESS:
            text = text.replace("i", "İ")
        if text.isascii():
            return text.upper()
        return "".join(each.title() if len(each.title()) == 1 else each for each in text)

    def capitalised(self, word: str) -> str:
        return self.upper(word[:1]) + word[1:]

    def folded(self, text: str) -> str:
        """The same for texts that differ only in case, and as long as the text."""
        return without_final_sigma(self.lower(text))

    def sentences(self, text: str) -> Iterator[str]:
        """They add up to the text."""
        start = 0
        end = 0
        # ICU ends none before a small letter, which is all that some people type.
        for piece in SentenceBreaker(_in_capitals(text), self.code):
            end += len(piece)
            abbreviated = piece[-1] != "\n" and self._last_chunk(text[start:end]) in self.abbreviations
            if end == len(text) or (piece[-1].isspace() and not abbreviated):
                yield text[start:end]
                start = end

    def last_sentence(self, text: str) -> int:
        """Where it starts. In a text without stops, that is at most `LONGEST_SENTENCE` before the end."""
        earliest = max(len(text) - LONGEST_SENTENCE, 0)
        *earlier, _ = [*self.sentences(text[earliest:].rstrip())] or [""]
        return earliest + sum(map(len, earlier))

    def starts_sentence(self, before: str) -> bool:
        return _starts_sentence(self, before[-NEARBY:])

    def ends_sentence(self, text: str) -> bool:
        """If a space were to follow."""
        return bool(text.strip(" ")) and self.starts_sentence(text + " ")

    def may_go_on(self, text: str) -> bool:
        """Whether the point or comma at its end may lie within a number, an address or an abbreviation."""
        following = (
            "0" + "".join(each[len(self._last_chunk(text)) :][:1] for each in self.abbreviations) + "a"
        )
        return any(self.joins(text, character) for character in following)

    def joins(self, text: str, character: str) -> bool:
        """Whether the character follows the point or comma at the end of the text without a space."""
        chunk = self._last_chunk(text)
        if chunk[-1:] not in (".", ",") or not in_word(character[:1]):
            return False
        if chunk[-1] == "." and _ADDRESS.search(chunk):
            return True
        if character.isdecimal():
            return bool(regex.fullmatch(r"\p{Sc}?-?\d[\d.,]*", chunk))
        return any(each.startswith(chunk + self.lower(character)) for each in self.abbreviations)

    def _last_chunk(self, text: str) -> str:
        """What follows the last space, in small letters."""
        chunks = text[-NEARBY:].split()
        return self.lower(chunks[-1]).lstrip('("¿¡') if chunks else ""


@lru_cache(64)
def _starts_sentence(writing: Writing, before: str) -> bool:
    opening = _OPENING.search(before)
    assert opening
    gap = opening[0]
    if not opening.start() or "\n" in gap:
        return True
    *_, last = writing.sentences(before + "A")
    return len(last) <= len(gap) + 1


def _in_capitals(text: str) -> str:
    """As long as the text."""
    capitals = text.upper()
    if len(capitals) == len(text):
        return capitals
    return "".join(each.upper()[0] for each in text)
