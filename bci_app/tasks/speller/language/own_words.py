"""The words that one person has written, and which followed which."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, PositiveInt, ValidationError

from acquisition.errors import UserError
from bci_app.tasks.speller.language.lexicon import Lexicon, plain
from bci_app.tasks.speller.language.tokens import ANY_LANGUAGE, last_word, words_of
from bci_app.tasks.speller.language.writing import Writing

MANY_FOLLOWERS = 200  # different words after a context, from which its lexicon is worth keeping
LARGE_TABLE = 1000  # different words, from which making its lexicon would hold up an offer
ANY_CONTEXT = "*"  # holds the counts of the pairs that were pruned
MOST_COUNTS = 400_000  # of pairs and triples; more would slow the start
MOST_WORDS = 100_000
PIECE = 1 << 20  # characters that are read between two reports of progress


class _File(BaseModel):
    """`follows[a][b]` counts b after a; a sentence's first word follows the empty string.

    `follows_two` counts words after two others. `capitals` gives a word as it is written. `names` come from
    the carer's lists, and `sources` are the checksums of the texts that have been counted. `forgotten` words are
    not to be offered, wherever else they are known from.
    """

    format: Literal[1] = 1
    follows: dict[str, dict[str, PositiveInt]]
    follows_two: dict[str, dict[str, PositiveInt]] = {}
    capitals: dict[str, str] = {}
    names: list[str] = []
    sources: list[str] = []
    forgotten: list[str] = []


class OwnWords:
    def __init__(self, file: _File | None = None) -> None:
        file = file or _File(follows={})
        self._follows = file.follows | file.follows_two
        self._counts: Counter[str] = Counter()
        for after in file.follows.values():
            self._counts.update(after)
        self.capitals = {
            word: form for word, form in file.capitals.items() if plain(form.lower()) == plain(word)
        }
        self.names = file.names
        self.sources = file.sources
        self.forgotten = set(file.forgotten)
        self._lexicon: Lexicon | None = None
        self._common_contexts: dict[str, Lexicon] = {}
        self._saving = threading.Lock()

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            return cls(_File.model_validate_json(path.read_bytes()))
        except FileNotFoundError:
            return cls()
        except (ValidationError, OSError):
            raise UserError(f"{path} is damaged, or from a newer bci-app.") from None

    def to_bytes(self) -> bytes:
        """Another thread may call this."""
        with self._saving:
            file = _File.model_construct(
                follows={key: after for key, after in self._follows.items() if " " not in key},
                follows_two={key: after for key, after in self._follows.items() if " " in key},
                capitals=self.capitals,
                names=self.names,
                sources=self.sources,
                forgotten=sorted(self.forgotten),
            )
            return file.model_dump_json().encode()

    def __contains__(self, word: str) -> bool:
        return word in self._counts

    @property
    def lexicon(self) -> Lexicon:
        self._lexicon = self._lexicon or Lexicon(self._counts)
        return self._lexicon

    def after(self, context: str) -> Lexicon:
        """The context is one word or two."""
        lexicon = self._common_contexts.get(context) or Lexicon(self._follows.get(context, {}))
        if len(lexicon.words) >= MANY_FOLLOWERS:
            self._common_contexts[context] = lexicon
        return lexicon

    def prepare(self) -> None:
        """Do now what would take too long between two selections."""
        for context, after in self._follows.items():
            if len(after) >= LARGE_TABLE and context != ANY_CONTEXT:
                self.after(context)

    def learn(self, context: str, word: str) -> None:
        with self._saving:
            self._count(context, word)
            self.forgotten.discard(word)
        for key in {context, last_word(context)} & self._common_contexts.keys():
            self._common_contexts[key].add(word)
        if self._lexicon:
            self._lexicon.add(word)

    def forget(self, word: str, hide: bool = False) -> None:
        """Leave no trace of it. With `hide` it is noted as `forgotten`, until it is learnt again."""
        with self._saving:
            for context, after in list(self._follows.items()):
                if word in context.split(" "):
                    self._drop(context, list(after))
                elif word in after:
                    del after[word]
                    self._common_contexts.pop(context, None)
            self._follows.get(ANY_CONTEXT, {}).pop(word, None)
            self._counts.pop(word, None)
            self.capitals.pop(word, None)
            self.names = [name for name in self.names if name != word]
            if hide:
                self.forgotten.add(word)
        self._lexicon = None

    def read(
        self,
        text: str,
        writing: Writing = ANY_LANGUAGE,
        progress: Callable[[float], None] = lambda share: None,
    ) -> int:
        """Learn its words, and say how many. One that mostly has capitals within a sentence keeps them."""
        before = self._counts.total()
        forms: Counter[str] = Counter()
        start = 0
        while start < len(text):
            end = _end_of_piece(text, start)
            self._read_piece(text[start:end], writing, forms)
            self._prune(3 * MOST_COUNTS)
            start = end
            progress(end / len(text))
        count = self._counts.total() - before
        usual = {writing.lower(form): form for form, _ in reversed(forms.most_common())}
        self._prune(MOST_COUNTS)
        self._keep_commonest_words()
        self.capitals = {
            word: form for word, form in usual.items() if form != word and word in self
        } | self.capitals
        self._lexicon = None
        self._common_contexts.clear()
        return count

    def add_names(self, names: Iterable[str], writing: Writing = ANY_LANGUAGE) -> None:
        """Each as it is written."""
        for name in names:
            word = writing.lower(name)
            self.names.append(word)
            if name != word:
                self.capitals[word] = name
        self.names = list(dict.fromkeys(self.names))

    def _count(self, context: str, word: str) -> None:
        for key in {context, last_word(context)}:
            after = self._follows.setdefault(key, {})
            after[word] = after.get(word, 0) + 1
        self._counts[word] += 1

    def _read_piece(self, text: str, writing: Writing, forms: Counter[str]) -> None:
        for line in text.split("\n"):
            shouted = line.isupper()
            for context, word, end in words_of(line, writing):
                self._count(context, word)
                if context and not shouted and len(word) > 1:
                    forms[line[end - len(word) : end]] += 1

    def _prune(self, most: int) -> None:
        """The rarest pairs and triples go, until only so many are left."""
        rarest = 0
        while sum(len(after) for key, after in self._follows.items() if key != ANY_CONTEXT) > most:
            rarest += 1
            for context, after in list(self._follows.items()):
                if context != ANY_CONTEXT:
                    self._drop(context, [word for word, count in after.items() if count <= rarest])

    def _keep_commonest_words(self) -> None:
        rare = {word for word, _ in self._counts.most_common()[MOST_WORDS:]}
        for context, after in self._follows.items() if rare else ():
            self._follows[context] = {word: count for word, count in after.items() if word not in rare}
        for word in rare:
            del self._counts[word]

    def _drop(self, context: str, words: list[str]) -> None:
        """The words still count by themselves."""
        after = self._follows[context]
        for word in words:
            count = after.pop(word)
            if " " not in context:
                anywhere = self._follows.setdefault(ANY_CONTEXT, {})
                anywhere[word] = anywhere.get(word, 0) + count
        if not after:
            del self._follows[context]
        self._common_contexts.pop(context, None)


def _end_of_piece(text: str, start: int) -> int:
    """After a line if there is one, or else after a word."""
    end = start + PIECE
    if end >= len(text):
        return len(text)
    return (text.rfind("\n", start, end) + 1) or (text.rfind(" ", start, end) + 1) or end
