"""Reads a trigram in CMU Sphinx's binary format.

It is a tree that runs backwards: under each word lie those that came before it, and under each of those the ones
before that. A node has a chance, and a back-off weight for where it is itself the context. Both are logarithms.
"""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

SIGNATURE = b"Trie Language Model\x03"  # with the order
LOG_BASE = 1.0001
LEVEL_BITS = 16  # below the first row of the tree, a value is the number of a level in a table
WORD = np.dtype([("chance", "<f4"), ("back_off", "<f4"), ("first_pair", "<u4")])


class NGrams:
    """Raises `OSError`, or `ValueError` if the file is damaged."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            if file.read(len(SIGNATURE)) != SIGNATURE:
                raise ValueError(f"{path.name} is not a trigram")
            words, pairs, triples, _ = _read(file, "<u4", 4).tolist()
            levels = _read(file, "<f4", 3 << LEVEL_BITS).reshape(3, -1)
            self._pair_chances, self._pair_back_offs, self._triple_chances = levels
            # Each row ends with one more entry, which says where the last one's children end.
            self._singles = _read(file, WORD, words + 1)
            widths = (words.bit_length(), LEVEL_BITS, LEVEL_BITS, triples.bit_length())
            self._before, self._back_off, self._chance, self._first_triple = _fields(file, pairs + 1, widths)
            self._before_that, self._triple_chance = _fields(file, triples + 1, widths[:2])
            spelt = _read(file, "u1", int(_read(file, "<u4", 1)[0]))
        self.words = spelt.tobytes().decode().split("\0")[:words]
        self._numbers = {word: number for number, word in enumerate(self.words)}
        self._first_pair = self._singles["first_pair"].copy()  # Or every search of it would make this copy.
        # The rows may have room for more than they hold.
        pairs = self._first_pair[-1]
        self._before = self._before[:pairs]
        self._first_triple = self._first_triple[: pairs + 1]
        self._before_that = self._before_that[: self._first_triple[-1]]

    def number(self, word: str) -> int:
        return self._numbers[word]

    def chances(self, context: Sequence[str]) -> np.ndarray:
        """(words,): of each after the context's last two words. An unknown one hides those before it."""
        earlier, last = (self._numbers.get(word) for word in ("", "", *context)[-2:])
        logs = self._singles["chance"][:-1].astype(float)
        if last is not None:
            logs += self._singles["back_off"][last]
            pairs = np.flatnonzero(self._before == last)
            logs[self._word_of(pairs)] = self._pair_chances[self._chance[pairs]]
        if last is not None and earlier is not None:
            logs += self._back_off_of(earlier, last)
            triples = np.flatnonzero(self._before_that == earlier)
            pairs = _parents(self._first_triple, triples)
            fits = self._before[pairs] == last
            logs[self._word_of(pairs[fits])] = self._triple_chances[self._triple_chance[triples[fits]]]
        return np.exp(np.log(LOG_BASE) * logs)

    def _word_of(self, pairs: np.ndarray) -> np.ndarray:
        return _parents(self._first_pair, pairs)

    def _back_off_of(self, earlier: int, last: int) -> float:
        """0 for a pair that was never seen."""
        pairs = slice(*self._first_pair[last : last + 2])
        return float(self._pair_back_offs[self._back_off[pairs][self._before[pairs] == earlier]].sum())


def _parents(first_children: np.ndarray, children: np.ndarray) -> np.ndarray:
    return np.searchsorted(first_children, children.astype(first_children.dtype), side="right") - 1


def _read(file: io.BufferedReader, kind: np.dtype | str, count: int) -> np.ndarray:
    return np.frombuffer(file.read(count * np.dtype(kind).itemsize), kind, count)


def _fields(file: io.BufferedReader, count: int, widths: Sequence[int]) -> list[np.ndarray]:
    """An array for each field of entries that are packed bit by bit. Eight spare bytes follow them."""
    packed = _read(file, "u1", (count * sum(widths) + 7) // 8 + 8)
    from_each_byte = np.ndarray(len(packed) - 3, "<u4", packed, strides=(1,))
    bits = np.arange(count, dtype=np.uint32) * sum(widths)
    fields = []
    for width in widths:
        largest = (1 << width) - 1
        values = (from_each_byte[bits // 8] >> (bits % 8)) & largest
        fields.append(values.astype(np.min_scalar_type(largest)))
        bits += width
    return fields
