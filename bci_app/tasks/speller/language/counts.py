"""How common each word of a language is, in its true spelling."""

import re

from bci_app.config.alphabets import frequencies

MOST_WORDS = 120_000
_NO_WORD = re.compile(r"[\d_.:,]|^\W")
_LAST_SIGMA = re.compile(r"(?<=\w)\u03c3\b")


def word_counts(code: str, elisions: tuple[str, ...] = ()) -> dict[str, float]:
    """Empty for a language that no library knows."""
    counts = {
        word: count for word, count in frequencies(code, MOST_WORDS).items() if not _NO_WORD.search(word)
    }
    if not counts:
        return _from_spelling_checker(code)
    # wordfreq folds ß to ss and the final sigma to the other, and counts an elision without its apostrophe.
    spelt = {elision[:-1]: elision for elision in elisions}
    if code == "de":
        known = _from_spelling_checker(code)
        for word in (each for each in known if "ß" in each):
            if known[word] > known.get(word.casefold(), 0):
                spelt[word.casefold()] = word
    elif code == "el":
        spelt = {word: _LAST_SIGMA.sub("ς", word) for word in counts}
    return {spelt.get(word, word): count for word, count in counts.items()}


def _from_spelling_checker(code: str) -> dict[str, float]:
    from spellchecker import SpellChecker

    return dict(SpellChecker(code).word_frequency.dictionary) if code in SpellChecker.languages() else {}
