"""Puts what the carer reads into the person's language, by the table `[carer]` of its file.

Messages are written in English where they arise, and recordings and the terminal keep them so. A window looks each
sentence up. One that the table lacks stays as it is.
"""

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from bci_app.config.languages import Language, english

NAME = re.compile(r"\{(\w+)\}")
GAP = re.compile(r"((?<=[.?…])[ ]+|\s*\n\s*)")
OURS = ("device", "title", "status", "advice")  # What these names stand for is our wording too.


class Phrasing:
    def __init__(self, table: Mapping[str, str]) -> None:
        self._table = table
        longest_first = sorted(filter(NAME.search, table), key=lambda key: -len(NAME.sub("", key)))
        self._patterns = [(_pattern(key), table[key]) for key in longest_first]
        self.text = lru_cache(256)(self._text)

    def _text(self, text: str) -> str:
        return "".join(map(self._sentence, GAP.split(text)))

    def _sentence(self, sentence: str) -> str:
        if sentence in self._table:
            return self._table[sentence]
        for pattern, wording in self._patterns:
            if match := pattern.fullmatch(sentence):
                values = match.groupdict()
                return _fill(
                    wording, values | {name: self._sentence(values[name]) for name in OURS if name in values}
                )
        return sentence


@cache
def _pattern(key: str) -> re.Pattern[str]:
    """A label such as "Rename {name}" must not take a sentence that merely begins so."""
    parts = NAME.split(key)
    ending = "" if key.endswith((".", "{advice}")) else r"(?<!\.)"
    return re.compile(
        "".join(f"(?P<{part}>.+?)" if n % 2 else re.escape(part) for n, part in enumerate(parts)) + ending
    )


def _fill(wording: str, values: Mapping[str, object]) -> str:
    return NAME.sub(lambda name: str(values.get(name[1], name[0])), wording)


_in_use: list[Phrasing] = []


def use_language(language: Language) -> None:
    """For every window of this program, from now on."""
    _in_use[:] = [Phrasing(language.carer)]


def tr(text: str, /, **values: object) -> str:
    """Each {name} is filled in afterwards, so that what somebody else wrote stays as they wrote it."""
    if not _in_use:
        use_language(english())
    translated = _in_use[0].text(text)
    return _fill(translated, values) if values else translated
