"""The letters of a language that has no file, worked out from its commonest words."""

import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import islice
from string import ascii_lowercase

NOT_ALPHABETIC = ("ja", "ko", "zh")
# wordfreq's names for what it counts together.
COUNTED_AS = {"bs": "sh", "hr": "sh", "sr": "sh", "no": "nb", "tl": "fil"}
WORDS = 20_000
RAREST = 1e-5  # of all letters that are written; rarer ones are other languages'
RARE = 5e-4  # below this, a letter goes among the signs
MOST_EXTRA = 12  # letters beyond A to Z on the main page
# By the first word of the letters' names in Unicode.
SIGNS = {"ARABIC": "؟ ،", "DEVANAGARI": "।", "BENGALI": "।", "GREEK": ";"}


@dataclass(frozen=True)
class Alphabet:
    """Cells, with spaces between. `own` takes the place of A to Z, and `extra` goes beside them."""

    own: str = ""
    extra: str = ""
    rare: str = ""


def counted_languages() -> list[str]:
    from wordfreq import available_languages

    return sorted({*available_languages(), *COUNTED_AS} - {*NOT_ALPHABETIC, "sh"})


def frequencies(code: str, most: int) -> dict[str, float]:
    """Of so many words, the commonest first. Empty where wordfreq doesn't know the language."""
    from wordfreq import available_languages, cB_to_freq, read_cBpack

    path = available_languages().get(COUNTED_AS.get(code, code))
    bands = enumerate(read_cBpack(path)) if path and code not in NOT_ALPHABETIC else ()
    return dict(islice(((word, cB_to_freq(-band)) for band, words in bands for word in words), most))


@cache
def alphabet(code: str) -> Alphabet:
    shares: Counter[str] = Counter()
    for word, frequency in frequencies(code, WORDS).items():
        for letter in word:
            if unicodedata.category(letter)[0] in "LM":
                shares[letter] += frequency  # type: ignore[assignment]
    if not shares:
        return Alphabet()
    script = _script(shares.most_common(1)[0][0])
    total = shares.total()
    letters = [
        each for each, share in shares.most_common() if share > RAREST * total and _script(each) == script
    ]
    letters = [each for each in letters if each not in ascii_lowercase]
    common = [each for each in letters if shares[each] > RARE * total]
    if script == "LATIN":
        common = common[:MOST_EXTRA]
    rare = _cells([each for each in letters if each not in common])
    if script == "LATIN":
        # Turkish has both kinds of i, and the cell I is then the one without a dot.
        return Alphabet("", _cells(common).replace("I", "İ"), rare)
    signs = SIGNS.get(script, "")
    if code == "ur":
        signs = "\N{ARABIC FULL STOP} " + signs
    return Alphabet(_cells(common), "", f"{rare} {signs}".strip())


def _script(letter: str) -> str:
    return unicodedata.name(letter, " ").split(" ")[0]


def _cells(letters: list[str]) -> str:
    """In capitals, with an accented letter after its plain one."""
    ordered = sorted(letters, key=lambda letter: unicodedata.normalize("NFD", letter))
    return " ".join(each.title() if len(each.title()) == 1 else each for each in ordered)
