"""The English word trigram of CMU Sphinx."""

import re
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from bci_app.tasks.speller.language.lexicon import Lexicon
from bci_app.tasks.speller.language.ngrams import NGrams

STYLE = 0.8  # how far each word's chance moves towards its share in everyday sentences
WORD = re.compile("[a-z][a-z']*")


def model_path() -> Path:
    """`hatch_build.py` puts it there."""
    package = find_spec("bci_trigram")
    if not package or not package.submodule_search_locations:
        raise ImportError("its file is missing")
    return Path(next(iter(package.submodule_search_locations))) / "en-us.lm.bin"


class Trigram:
    """It was trained on general speech. The `everyday` word counts draw it towards talk at home."""

    def __init__(self, everyday: Lexicon) -> None:
        self._model = NGrams(model_path())
        self.words = sorted(filter(WORD.fullmatch, self._model.words))
        self._numbers = np.array([self._model.number(word) for word in self.words])
        alone = self._model.chances(())[self._numbers]
        self._lexicon = Lexicon(dict(zip(self.words, alone, strict=True)))
        shares = dict(zip(everyday.words, everyday.shares, strict=True))
        at_home = np.array([shares.get(word, 0.0) for word in self.words])
        self._style = (1 + at_home / (alone + 2 / (everyday.total or 1))) ** STYLE
        self._in_context = lru_cache(8)(self._look_up)

    def after(self, context: str) -> Lexicon:
        return self._in_context(context)[0]

    def chance_of_end(self, context: str) -> float:
        return self._in_context(context)[1]

    def _look_up(self, context: str) -> tuple[Lexicon, float]:
        chances = self._model.chances([word or "<s>" for word in context.split(" ")])
        following = self._lexicon.reweighted(chances[self._numbers] * self._style)
        return following, float(chances[self._model.number("</s>")])
