"""What an item types in a replay, which knows no language. These rules are part of the recording's format.

They must never change. Where the speller typed something else, it has recorded the text.
"""

import re
from typing import TYPE_CHECKING

from bci_app.tasks.speller import items
from bci_app.tasks.speller.edit import Edit, rewriting

if TYPE_CHECKING:
    from bci_app.tasks.speller.editor import Draft

_CLOSING = frozenset(".,?!:;)'")
_SPACED = frozenset(".,?!")
_SENTENCE_START = re.compile(r"(?:\A|\n|[.?!]\s)[\s¿¡(\"]*\Z")
_ENGLISH = re.compile(r"(?<!\S)(?:i(?=')|(?:i|tv|ok)(?!\S))")
_WORD = re.compile(r"[^\s\d_!-&(-/:-@\[-`{-~¡¿«»“”„…،؟。、]*\Z")


def edit_for(draft: "Draft", item: str) -> Edit | None:
    kind, value = items.parse(item)
    space = " " if draft.owed else ""
    if kind == "word":
        return rewriting(_begun(draft), space + _word(draft, value), owed=True)
    if kind != "text":
        return None
    if value in _CLOSING or value == " ":
        spaced = draft.style != "plain" and value in _SPACED and draft.erasable[-1:].isalpha()
        return _with_pronoun(draft, Edit(added=value, owed=spaced or (draft.owed and value not in " '")))
    if value == "\n":
        return _with_pronoun(draft, Edit(added=value))
    return _with_pronoun(
        draft, Edit(added=space + (_cased(value, draft.shown) if draft.sets_capitals else value))
    )


def _word(draft: "Draft", value: str) -> str:
    if not draft.sets_capitals:
        return value
    begun = _begun(draft)
    word = _cased(value, draft.shown.removesuffix(begun))
    if begun[:1].isupper() and begun != "I":
        word = _upper(word[:1]) + word[1:]
    return _ENGLISH.sub(lambda match: match[0].upper(), word) if draft.style == "english" else word


def _begun(draft: "Draft") -> str:
    match = _WORD.search(draft.erasable[-100:])
    return match[0] if match and not draft.owed else ""


def _with_pronoun(draft: "Draft", edit: Edit) -> Edit:
    if draft.style != "english" or _begun(draft) not in ("i", "I"):
        return edit
    letter = _cased("i", draft.text[:-1]) if edit.added[:1].isalpha() else "I"
    return edit if letter == draft.text[-1] else Edit(draft.text[-1], letter + edit.added, edit.owed)


def _upper(word: str) -> str:
    return "".join(letter.upper() if len(letter.upper()) == 1 else letter for letter in word)


def _cased(text: str, before: str) -> str:
    text = text.lower() if text == _upper(text) else text
    return _upper(text[:1]) + text[1:] if _SENTENCE_START.search(before[-100:]) else text
