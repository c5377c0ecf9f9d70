"""The text, and the edit that selecting an item makes to it."""

import re
from dataclasses import dataclass, replace

from acquisition.events import TextStyle
from bci_app.tasks.cells import cell_of
from bci_app.tasks.speller import items, replayed_typing
from bci_app.tasks.speller.edit import Edit
from bci_app.tasks.speller.language.tokens import ANY_LANGUAGE, words_of
from bci_app.tasks.speller.language.writing import NEARBY, Writing, closes
from bci_app.tasks.speller.typing_rules import Typing

UNDO_STEPS = 30


@dataclass(frozen=True)
class Draft:
    """`text` stands before the caret, and `behind` after it.

    After a whole word a space is `owed`: it is typed with what follows, unless that is punctuation.
    The first `fixed` characters can't be erased. `history` holds the edits that undo the latest ones.
    The `style` says which spaces and capitals are set for the person. Without a `writing` it is a replay's, whose
    rules are simpler, and whose caret stays at the end.
    """

    text: str = ""
    owed: bool = False
    fixed: int = 0
    history: tuple[Edit, ...] = ()
    style: TextStyle = "plain"
    behind: str = ""
    writing: Writing | None = None

    @property
    def shown(self) -> str:
        """Up to the caret."""
        return self.text + " " if self.owed else self.text

    @property
    def whole(self) -> str:
        return self.text + self.behind

    @property
    def sets_capitals(self) -> bool:
        return self.style in ("capitals", "english")

    @property
    def erasable(self) -> str:
        return self.text[self.fixed :]

    @property
    def rules(self) -> Writing:
        return self.writing or ANY_LANGUAGE

    @property
    def typing(self) -> Typing:
        return Typing(self, self.rules)

    def edit_for(self, item: str) -> Edit | None:
        """None if the item changes nothing."""
        cell = cell_of(item)
        edit = cell.edit(self) if cell.edit else self._typing(item)
        changes = edit and edit != Edit(owed=self.owed, local=edit.local, moves=edit.moves)
        return edit if changes or item == items.UNDO else None

    def erasing(self, end: str) -> Edit:
        """Takes that off the end of the text, as far as it may be erased."""
        return Edit(end[max(len(end) - len(self.erasable), 0) :])

    def backspace(self) -> Edit:
        """A space that is owed goes first."""
        return self.erasing("" if self.owed else self.text[-1:])

    def delete_word(self) -> Edit:
        words = self.erasable.rstrip()
        last = words.rsplit(maxsplit=1)[-1] if words else ""
        return Edit(self.erasable[len(words) - len(last) :])

    def undo(self) -> Edit | None:
        return self.history[-1] if self.history else None

    def clear(self) -> Edit:
        return Edit(self.erasable, local=True, erased_behind=self.behind)

    def new_line(self) -> Edit | None:
        return self._typing("\n")

    def word_back(self) -> Edit | None:
        """To the end of the word before, where Delete and the offers mend it."""
        near = self.erasable[-NEARBY:]
        ends = [end for end in self._word_ends(near) if end < len(near)]
        return self._move(max(ends, default=0) - len(near))

    def word_forward(self) -> Edit | None:
        ends = self._word_ends(self.behind[:NEARBY])
        return self._move(ends[0] if ends else len(self.behind))

    def to_end(self) -> Edit | None:
        return self._move(len(self.behind))

    def apply(self, item: str) -> "Draft":
        edit = self.edit_for(item)
        return self.after(edit, undoing=item == items.UNDO) if edit else self

    def after(self, edit: Edit, undoing: bool = False) -> "Draft":
        return replace(
            self,
            text=self.text.removesuffix(edit.erased) + edit.added,
            behind=edit.added_behind + self.behind.removeprefix(edit.erased_behind),
            owed=edit.owed,
            history=self.history[:-1] if undoing else (*self.history[-UNDO_STEPS:], edit.inverse(self.owed)),
        )

    def following(self, edit: Edit, undoing: bool, longer: "Draft | None" = None) -> "Draft":
        """For a draft that holds only the end of a `longer` one: as far as that one's edit reaches into this."""
        if undoing and not self.history:
            return Draft(owed=edit.owed, style=self.style) if edit.erased else self
        if undoing:
            return self.after(self.history[-1], undoing)
        if longer and (longer.text, longer.behind) == (self.text, self.behind):
            return self.after(edit)
        erased = self.text[max(len(self.text) - len(edit.erased), 0) :]
        hidden = max(len(longer.behind) - len(self.behind), 0) if longer else 0
        erased_behind = self.behind[: max(len(edit.erased_behind) - hidden, 0)]
        edit = replace(edit, erased=erased, erased_behind=erased_behind)
        if edit.moves:
            # What is carried across the caret must not bring the earlier text in.
            edit = replace(edit, added=erased_behind, added_behind=erased if edit.added_behind else "")
        return self.after(edit)

    def sealed(self) -> "Draft":
        """What stands is beyond reach from now on, and what follows starts a line of its own."""
        text = self.whole if self.whole[-1:] in ("", "\n") else self.whole + "\n"
        return Draft(text, fixed=len(text), style=self.style, writing=self.writing)

    def _typing(self, item: str) -> Edit | None:
        return self.typing.edit_for(item) if self.writing else replayed_typing.edit_for(self, item)

    def _word_ends(self, text: str) -> list[int]:
        numbers = (match.end() for match in re.finditer(r"\d\b", text))
        return sorted({*numbers, *(end for _, _, end in words_of(text, self.rules))})

    def _move(self, steps: int) -> Edit | None:
        """The caret goes right by so many characters. It leaves one space where it was, if that is between words."""
        if not self.writing or not steps:
            return None
        following = self.behind[:1]
        gap = " " if self.owed and not following.isspace() and not closes(following) else ""
        if steps < 0:
            carried = self.text[steps:]
            doubled = carried.endswith(" ") and (following == " " or closes(following))
            return Edit(carried, added_behind=(carried[:-1] if doubled else carried) + gap, moves=True)
        carried = self.behind[:steps]
        doubled = self.erasable[-1:] in (" ", "") and (following == " " or closes(following))
        added = gap + carried
        if doubled and not self.erasable:
            added = added.removeprefix(" ")
        # Back at the end, a last space is owed again, so that a full stop can take its place.
        owed = carried == self.behind and added.endswith(" ")
        erased = self.erasable[-1:] if doubled else ""
        return Edit(erased, added[:-1] if owed else added, owed, erased_behind=carried, moves=True)
