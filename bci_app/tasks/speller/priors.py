"""How likely each cell is before it flashes."""

from collections.abc import Collection, Sequence

import numpy as np

from bci_app.tasks.speller import items
from bci_app.tasks.speller.language.lexicon import plain
from bci_app.tasks.speller.language.predictor import WordChances

FLOOR = 0.12  # shared equally by all cells, so that names and rare words stay within reach
NEW_WORD = 1e-6  # the chance left for words that no lexicon knows
TAKEN = 0.9  # how often a person takes the wanted word when it is on offer
CONTROL = 0.02
DELETED = 0.1


def cell_prior(
    cells: Sequence[str],
    word_chances: WordChances | None,
    prefix: str,
    doubt: float,
    deleted: Collection[str],
) -> tuple[float, ...]:
    """`doubt` is the chance that the last selection was wrong; `deleted` were tried at this place and removed.

    Without an `word_chances` all cells that type are alike.
    """
    parsed = [items.parse(cell) for cell in cells]
    chances = _predicted(parsed, word_chances, prefix) if word_chances else np.ones(len(cells))
    chances = (1 - FLOOR) * chances / chances.sum() + FLOOR / len(cells)
    chances *= [
        DELETED if cell in deleted else 0.01 if kind == "blank" else 1
        for cell, (kind, _) in zip(cells, parsed, strict=True)
    ]
    chances /= chances.sum()
    if eraser := next((cell for cell in (items.BACKSPACE, items.UNDO) if cell in cells), None):
        chances *= 1 - doubt
        chances[cells.index(eraser)] += doubt
    return tuple(float(f"{chance:.3g}") for chance in chances)


def _predicted(parsed: list[tuple[str, str]], word_chances: WordChances, prefix: str) -> np.ndarray:
    offered = {
        text.lower(): TAKEN * word_chances.chance(text.lower()) for kind, text in parsed if kind == "word"
    }
    total = word_chances.chance_starting(prefix) + NEW_WORD

    def chance(kind: str, text: str) -> float:
        text = text.lower()
        if kind == "word":
            return offered[text]
        if kind != "text":
            return CONTROL * total * (kind != "blank")
        if text == " ":
            return word_chances.chance(prefix) + NEW_WORD / 5 * bool(prefix)
        length = len(prefix + text)
        elsewhere = sum(
            share for word, share in offered.items() if prefix + text in (word[:length], plain(word)[:length])
        )
        return max(word_chances.chance_starting(prefix + text) - elsewhere, 0) + NEW_WORD / len(parsed)

    return np.array([chance(*each) for each in parsed])
