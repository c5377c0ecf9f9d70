"""The text, and what selecting an item does to it."""

import re
from dataclasses import dataclass, replace

from bci_app.tasks import items
from bci_app.tasks.language.predictor import context_of

CLOSING = frozenset(".,?!:;)'")
UNDO_STEPS = 30


@dataclass(frozen=True)
class Draft:
    """After a whole word or phrase a space is `owed`: it is typed with what follows, unless that is punctuation."""

    text: str = ""
    owed: bool = False
    history: tuple[tuple[str, bool], ...] = ()

    @property
    def shown(self) -> str:
        return self.text + " " * self.owed

    def apply(self, item: str) -> "Draft":
        if item == items.UNDO:
            return Draft(*self.history[-1], self.history[:-1]) if self.history else self
        text, owed = self._edit(item)
        if (text, owed) == (self.text, self.owed):
            return self
        return replace(
            self, text=text, owed=owed, history=(*self.history[-UNDO_STEPS:], (self.text, self.owed))
        )

    def _edit(self, item: str) -> tuple[str, bool]:
        kind, value = items.parse(item)
        if kind == "word":
            begun = len(context_of(self.shown)[1])
            return self.shown[: len(self.shown) - begun] + value, True
        if kind == "phrase":
            return self.text + " " * bool(self.text[-1:].strip()) + value, True
        if kind == "text":
            if value in CLOSING or value == " ":
                return self.text + value, self.owed and value not in " '"
            return self.shown + value, False
        edits = {
            items.BACKSPACE: self.shown[:-1],
            items.DELETE_WORD: re.sub(r"\S+\Z", "", self.text.rstrip()),
            items.CLEAR: "",
            items.ENTER: self.text + "\n",
        }
        return (edits[item], False) if item in edits else (self.text, self.owed)
