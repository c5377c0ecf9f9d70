"""The text, and the edit that selecting an item makes to it."""

import re
from dataclasses import dataclass, replace

from bci_app.tasks.speller import items
from bci_app.tasks.speller.language.predictor import context_of

CLOSING = frozenset(".,?!:;)'")
UNDO_STEPS = 30


@dataclass(frozen=True)
class Edit:
    """Takes `erased` off the end of the text, and puts `added` there. A space may be `owed` afterwards.

    Clearing the text, and undoing that, are `local`: they concern our own line and no other application.
    """

    erased: str = ""
    added: str = ""
    owed: bool = False
    local: bool = False


@dataclass(frozen=True)
class Draft:
    """After a whole word a space is `owed`: it is typed with what follows, unless that is punctuation.

    The first `fixed` characters can't be erased. `history` holds the edits that undo the latest ones.
    """

    text: str = ""
    owed: bool = False
    fixed: int = 0
    history: tuple[Edit, ...] = ()

    @property
    def shown(self) -> str:
        return self.text + " " * self.owed

    def edit_for(self, item: str) -> Edit | None:
        """None if the item changes nothing."""
        if item == items.UNDO:
            return self.history[-1] if self.history else None
        edit = self._edit(item)
        return edit if edit and (edit.erased or edit.added or edit.owed != self.owed) else None

    def apply(self, item: str) -> "Draft":
        edit = self.edit_for(item)
        return self.after(edit, undoing=item == items.UNDO) if edit else self

    def after(self, edit: Edit, undoing: bool = False) -> "Draft":
        inverse = Edit(edit.added, edit.erased, self.owed, edit.local)
        return replace(
            self,
            text=self.text.removesuffix(edit.erased) + edit.added,
            owed=edit.owed,
            history=self.history[:-1] if undoing else (*self.history[-UNDO_STEPS:], inverse),
        )

    def sealed(self) -> "Draft":
        """What stands is beyond reach from now on, and what follows starts a line of its own."""
        text = self.text + "\n" * (self.text[-1:] not in ("", "\n"))
        return Draft(text, fixed=len(text))

    def _edit(self, item: str) -> Edit | None:
        kind, value = items.parse(item)
        own, space = self.text[self.fixed :], " " * self.owed
        if kind == "word":
            begun = own[len(own) - len(context_of(own + space)[1]) :]
            kept = next(count for count in range(len(begun), -1, -1) if value.startswith(begun[:count]))
            return Edit(begun[kept:], space + value[kept:], owed=True)
        if kind == "text":
            if value in CLOSING or value == " ":
                return Edit(added=value, owed=self.owed and value not in " '")
            return Edit(added=space + value)
        if item == items.DELETE_WORD:
            return Edit(own[len(re.sub(r"\S+\Z", "", own.rstrip())) :])
        return {
            items.BACKSPACE: Edit("" if self.owed else own[-1:]),
            items.CLEAR: Edit(own, local=True),
            items.ENTER: Edit(added="\n"),
        }.get(item)
