"""What a letter, sign or word types, with the spaces and capitals that are set for the person."""

import re
from typing import TYPE_CHECKING

from bci_app.tasks.speller import items
from bci_app.tasks.speller.edit import Edit, rewriting
from bci_app.tasks.speller.language.tokens import context_of
from bci_app.tasks.speller.language.writing import Writing, closes, in_word, is_letter, without_final_sigma

if TYPE_CHECKING:
    from bci_app.tasks.speller.editor import Draft

UNSPACED = ":;)'"  # no space follows by itself, as in 10:30
SIGMA = "\N{GREEK SMALL LETTER SIGMA}"
FINAL_SIGMA = "\N{GREEK SMALL LETTER FINAL SIGMA}"
_PRONOUN = re.compile(r"(?<!\S)i(?![^\s'])")


class Typing:
    def __init__(self, draft: "Draft", writing: Writing) -> None:
        self._draft = draft
        self._writing = writing

    def edit_for(self, item: str) -> Edit | None:
        kind, value = items.parse(item)
        if kind == "word":
            word = self.written(item)
            # An elision, like l', is only the start of its word.
            return rewriting(self._begun, self._space + word, owed=not word.endswith("'"))
        if kind == "form":
            return rewriting(self._last_word, self.written(item), owed=True)
        if kind != "text":
            return None
        if value.isspace():
            return self._mended(Edit(added=value))
        if closes(value):
            return self._mended(Edit(added=value, owed=self._owes_space_after(value)))
        space = "" if self.joins(value) else self._space
        return self._mended(Edit(added=space + self.written(item)))

    def written(self, item: str) -> str:
        """The word or character of the item, in the case in which it would be typed here."""
        draft = self._draft
        kind, value = items.parse(item)
        if kind == "text":
            return self._letter(value)
        if not draft.sets_capitals:
            return value
        old = self._last_word if kind == "form" else self._begun
        before = draft.text.removesuffix(old) if old else draft.shown
        word = value if kind == "form" else self._usual_form(value)
        if self._writing.starts_sentence(before) or (old[:1].isupper() and old != "I"):
            word = self._writing.capitalised(word)
        return _PRONOUN.sub("I", word) if draft.style == "english" else word

    def joins(self, character: str) -> bool:
        """Whether it drops the space that is owed, as the 5 of 2.5 does."""
        return self._draft.owed and self._writing.joins(self._draft.text, character)

    @property
    def _space(self) -> str:
        return " " if self._draft.owed else ""

    @property
    def _begun(self) -> str:
        """As much as there is of the word that is being typed."""
        return "" if self._draft.owed else self._last_word

    @property
    def _last_word(self) -> str:
        own = self._draft.erasable
        return own[len(own) - len(context_of(own, self._writing)[1]) :]

    def _usual_form(self, value: str) -> str:
        """An item in capitals says nothing of its case. One in mixed case, like McKay, stays so."""
        writing = self._writing
        if value != writing.upper(value):
            return value
        words = writing.lower(value).split(" ")
        return " ".join(writing.upper(word) if word in writing.in_capitals else word for word in words)

    def _letter(self, value: str) -> str:
        draft = self._draft
        before = draft.text if self.joins(value) else draft.shown
        if draft.sets_capitals:
            value = self._usual_form(value) if len(value) > 1 else self._writing.lower(value)
            if self._writing.starts_sentence(before):
                value = self._writing.capitalised(value)
        # It is the word's last letter until another follows.
        return FINAL_SIGMA if value == SIGMA and draft.style != "plain" and is_letter(before[-1:]) else value

    def _owes_space_after(self, sign: str) -> bool:
        draft = self._draft
        if draft.owed:
            return sign != "'"
        if draft.style == "plain":
            return False
        last = draft.erasable[-1:]
        after_word = in_word(last) or last in (")", "%", '"')
        return (after_word and sign not in UNSPACED) or self._writing.ends_sentence(
            last and draft.text + sign
        )

    def _mended(self, edit: Edit) -> Edit:
        """Only what follows a letter shows whether it is the English I, or a final sigma."""
        draft = self._draft
        goes_on = is_letter(edit.added[:1])
        old = self._last_word if goes_on else self._begun
        if draft.style == "english" and old in ("i", "I", "I.") and not (draft.owed and old != "I."):
            small = goes_on and not self._writing.starts_sentence(draft.text.removesuffix(old))
            return rewriting(old, (old.lower() if small else old.upper()) + edit.added, edit.owed)
        if draft.style != "plain" and goes_on and old.endswith(FINAL_SIGMA):
            return rewriting(old, without_final_sigma(old) + edit.added, edit.owed)
        return edit
