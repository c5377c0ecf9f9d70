"""The words that one person has typed, and which followed which."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, PositiveInt, ValidationError

from acquisition.errors import UserError
from bci_app.tasks.speller.language.lexicon import Lexicon


class _File(BaseModel):
    """`follows[a][b]` counts b after a; a sentence's first word follows the empty string."""

    format: Literal[1] = 1
    follows: dict[str, dict[str, PositiveInt]]


class OwnWords:
    def __init__(self, follows: dict[str, dict[str, int]] | None = None) -> None:
        self._follows = defaultdict(
            Counter, {word: Counter(after) for word, after in (follows or {}).items()}
        )
        self._counts: Counter[str] = Counter()
        for after in self._follows.values():
            self._counts.update(after)
        self.lexicon = Lexicon(self._counts)

    @classmethod
    def load(cls, path: Path) -> "OwnWords":
        try:
            return cls(_File.model_validate_json(path.read_bytes()).follows)
        except FileNotFoundError:
            return cls()
        except (ValidationError, OSError):
            raise UserError(f"{path} is damaged, or from a newer bci-app.") from None

    def to_bytes(self) -> bytes:
        return _File.model_construct(follows=self._follows).model_dump_json().encode()

    def after(self, word: str) -> Lexicon:
        return Lexicon(self._follows.get(word, {}))

    def learn(self, previous: str, word: str) -> None:
        self._follows[previous][word] += 1
        self._counts[word] += 1
        self.lexicon = Lexicon(self._counts)
