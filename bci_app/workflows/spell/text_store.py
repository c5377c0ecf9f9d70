"""The person's text and words on disk. No fault of these files may keep the person from typing."""

import time
import zlib
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from acquisition.files.text.encoding import read_text
from bci_app.config.contents import HABITS, IMPORTED, WORDS
from bci_app.config.store import Store
from bci_app.tasks.speller.document import Document, Marks
from bci_app.tasks.speller.edit import Edit
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.habits import Habits
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.writing import Writing

NOT_SAVED = "Typing goes on, but is not being saved."
# The words are saved whole, so the more there are, the less often: after one new word for each so many known.
KNOWN_PER_NEW = 1000
EXPIRY = 1800.0  # seconds without the program, after which the person no longer expects to be where they were

Mode = Literal["talk", "elsewhere", "mouse"]
Pause = Literal["awake", "resting", "calling"]


class _Place(BaseModel):
    """Where the person was in the text, and what Undo would do. It holds only for the text with this `checksum`."""

    checksum: int
    owed: bool
    marks: Marks
    history: tuple[Edit, ...] = ()
    caret: int | None = None


class Whereabouts(BaseModel):
    """What the person was doing, for after a crash, and what they last said."""

    mode: Mode = "talk"
    state: Pause = "awake"
    private: bool = False
    messages: tuple[str, ...] = ()


class TextStore:
    """The speller's files in `folder`, which is the store's or lies in it.

    A second speller of the same person gets a text file of its own, and saves no words or habits.
    """

    def __init__(self, store: Store, folder: Path) -> None:
        self._store = store
        self._folder = folder
        self._text_file = store.claim_first_free(folder / "text.txt")
        self._place_file = self._text_file.with_suffix(".json")
        self._whereabouts_file = self._text_file.with_suffix(".state.json")
        self._is_first = self._text_file.name == "text.txt"
        self._unsaved_words = 0
        if not self._is_first:
            store.warn(f"This person's speller is open twice. This one's text is kept in {self._text_file}.")

    def load_document(self, writing: Writing | None = None) -> Document:
        text = self._store.load(self._text_file, self._read_text) or ""
        place = self._store.load(self._place_file, lambda path: _Place.model_validate_json(path.read_bytes()))
        if place and place.checksum == zlib.crc32(text.encode()):
            before = text[: place.caret]
            draft = Draft(
                before, place.owed, history=place.history, behind=text[len(before) :], writing=writing
            )
            return Document(draft, place.marks)
        return Document(Draft(text, writing=writing))

    def load_words(self) -> OwnWords:
        return self._store.load(self._folder / WORDS.pattern, OwnWords.load) or OwnWords()

    def load_imported(self) -> OwnWords:
        """The speller never adds to this file, so the carer can at any time."""
        return self._store.load(self._folder / IMPORTED.pattern, OwnWords.load) or OwnWords()

    def load_habits(self) -> Habits:
        path = self._folder / HABITS.pattern
        return self._store.load(path, lambda path: Habits.model_validate_json(path.read_bytes())) or Habits()

    def save_habits(self, habits: Habits) -> None:
        if self._is_first:
            path = self._folder / HABITS.pattern
            content = habits.model_dump_json().encode()
            self._store.later(path, lambda: self._store.save(path, content), NOT_SAVED)

    def load_whereabouts(self) -> Whereabouts:
        return self._store.load(self._whereabouts_file, _read_whereabouts) or Whereabouts()

    def save_whereabouts(self, whereabouts: Whereabouts) -> None:
        path = self._whereabouts_file
        self._store.later(
            path, lambda: self._store.save(path, whereabouts.model_dump_json().encode()), NOT_SAVED
        )

    def save_document(self, document: Document) -> None:
        draft = document.draft
        marks = document.marks

        def save() -> None:
            text = draft.whole.encode()
            place = _Place(
                checksum=zlib.crc32(text),
                owed=draft.owed,
                marks=marks,
                history=draft.history,
                caret=len(draft.text),
            )
            # What would undo a Clear is on the disk before the text is gone from it.
            self._store.save(self._place_file, place.model_dump_json().encode())
            self._store.save(self._text_file, text)

        self._store.later(self._text_file, save, NOT_SAVED)

    def save_words(self, words: OwnWords, new: int, at_once: bool = False) -> None:
        """So many have just been learnt."""
        self._unsaved_words += new
        due = at_once or self._unsaved_words * KNOWN_PER_NEW >= len(words.lexicon.words)
        if self._is_first and self._unsaved_words and due:
            self._unsaved_words = 0
            path = self._folder / WORDS.pattern
            self._store.later(path, lambda: self._store.save(path, words.to_bytes()), NOT_SAVED)

    def _read_text(self, path: Path) -> str:
        text, warnings = read_text(path)
        for warning in warnings:
            self._store.warn(warning)
        return text


def _read_whereabouts(path: Path) -> Whereabouts:
    saved = Whereabouts.model_validate_json(path.read_bytes())
    age = abs(time.time() - path.stat().st_mtime)
    return saved if age < EXPIRY else Whereabouts(messages=saved.messages)
