"""A text that is being written, with how much of it has been spoken and how much learnt."""

from dataclasses import dataclass

from bci_app.tasks.speller import items
from bci_app.tasks.speller.edit import Edit
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.language.tokens import words_of
from bci_app.tasks.speller.language.writing import in_word

UNSETTLED_WORDS = 2  # the last words may yet be corrected, so they wait to be learnt


@dataclass(frozen=True)
class Marks:
    """Places in a text. The last thing said ran from `utterance` to `spoken`; words are `learnt` up to there."""

    utterance: int = 0
    spoken: int = 0
    learnt: int = 0


class Document:
    """Each edit moves the marks, so nothing has to be worked out from the text afterwards.

    `fresh` is the end of the text that has been typed since `begin_run`, which is all that a recording may hold.
    """

    def __init__(self, draft: Draft | None = None, marks: Marks | None = None) -> None:
        """Of a text from an earlier run, only a last sentence that is unfinished can still be waiting to be
        spoken. Without `marks`, a text that has no sentences at all counts as past."""
        self.draft = draft or Draft()
        text = self.draft.whole
        start = self.draft.rules.last_sentence(text)
        finished = self.draft.rules.ends_sentence(text)
        marks = marks or Marks(start, start or len(text), len(text))
        self._spoken = len(text) if finished else max(marks.spoken, start)
        self._utterance = max(marks.utterance, start)
        self._learnt = marks.learnt
        self._before_clearing: list[Marks] = []
        self.fresh = Draft()

    def begin_run(self) -> None:
        self.fresh = Draft()

    @property
    def marks(self) -> Marks:
        return Marks(self._utterance, self._spoken, self._learnt)

    def apply(self, item: str) -> Edit | None:
        if not (edit := self.draft.edit_for(item)):
            return None
        kept = len(self.draft.text) - len(edit.erased)
        if edit.local and item == items.UNDO:
            # What was cleared in an earlier run counts as past.
            restored = len(self.draft.whole + edit.added + edit.added_behind)
            marks = (
                self._before_clearing.pop() if self._before_clearing else Marks(restored, restored, restored)
            )
            self._utterance = marks.utterance
            self._spoken = marks.spoken
            self._learnt = marks.learnt
        elif edit.local:
            self._before_clearing.append(self.marks)
            self._utterance = kept
            self._spoken = kept
            self._learnt = kept
        elif not edit.moves:
            # What stands behind the caret is not learnt a second time.
            grown = len(edit.added) - len(edit.erased)
            behind = self._learnt > len(self.draft.text)
            self._learnt = self._learnt + grown if behind else min(self._learnt, kept)
            if kept < self._spoken:
                # What was said wrongly is said again as a whole.
                self._utterance = min(max(self._utterance, self._sentence_at(kept)), kept)
                self._spoken = self._utterance
        self.fresh = self.fresh.following(edit, item == items.UNDO, self.draft)
        self.draft = self.draft.after(edit, undoing=item == items.UNDO)
        return edit

    def seal(self) -> None:
        self.draft = self.draft.sealed()
        self.fresh = self.fresh.sealed()

    @property
    def has_unspoken(self) -> bool:
        return any(map(str.isalnum, self.draft.whole[self._spoken :]))

    def take_speech(self, end: int | None = None) -> str:
        """What is new since the last time, from the start of its first word; or else the last again."""
        text = self.draft.whole[:end]
        if any(map(str.isalnum, text[self._spoken :])):
            self._utterance = self._spoken
            while self._utterance and all(map(in_word, text[self._utterance - 1 : self._utterance + 1])):
                self._utterance -= 1
        self._spoken = len(text)
        return text[self._utterance :].strip()

    @property
    def sentence(self) -> str:
        """The last one, or as much of it as has been or would be spoken."""
        text = self.draft.whole
        start = self._spoken if self.has_unspoken else self._utterance
        return text[max(self.draft.rules.last_sentence(text), start) :].strip()

    def take_words(self, all_of_them: bool = False) -> list[tuple[str, str]]:
        """(the context, the word) for each that is ready to be learnt, and has not been."""
        start = self._sentence_at(self._learnt)
        words = list(words_of(self.draft.whole[start:], self.draft.rules))[
            : None if all_of_them else -UNSETTLED_WORDS
        ]
        fresh = [(previous, word, start + end) for previous, word, end in words if start + end > self._learnt]
        self._learnt = fresh[-1][2] if fresh else self._learnt
        return [(previous, word) for previous, word, _ in fresh]

    def _sentence_at(self, place: int) -> int:
        return self.draft.rules.last_sentence(self.draft.whole[:place] + "a")
