"""Which words are obscene or insulting."""

import re
from collections.abc import Callable
from functools import cache

from bci_app.config.toml import PRESETS, read_toml
from bci_app.tasks.speller.language.writing import without_final_sigma


@cache
def rude_words(code: str) -> Callable[[str], bool]:
    """Tells of a word in small letters whether any of its parts is one."""
    lists = read_toml(PRESETS / "rude.toml")
    words = without_final_sigma(f"{lists['any']} {lists.get(code, '')}").split()
    pattern = re.compile("|".join(re.escape(word).replace(r"\*", ".*") for word in words))
    return lambda word: any(map(pattern.fullmatch, re.split("['-]", without_final_sigma(word))))
