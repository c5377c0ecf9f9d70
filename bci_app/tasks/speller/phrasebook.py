"""The phrases that one selection speaks: the carer's, those that the person saved, and what they last said."""

from collections.abc import Mapping, Sequence

from bci_app.config.languages import LONGEST_PHRASE, MOST_PHRASES, Language
from bci_app.tasks.speller import items
from stimulus.layout import Layout

MESSAGES_KEPT = 8


class Phrasebook:
    """`saved` and `messages` have the latest first."""

    def __init__(
        self,
        language: Language,
        first: Sequence[str] = (),
        groups: Mapping[str, Sequence[str]] | None = None,
        saved: Sequence[str] = (),
    ) -> None:
        self.saved = tuple(saved)
        self.messages = tuple[str, ...]()
        self._language = language
        self._first = first
        self._groups = {f"{items.PHRASES}/{name}": phrases for name, phrases in (groups or {}).items()}

    def save(self, sentence: str) -> bool:
        """False if there is no room for it. Nothing that was saved earlier gives way."""
        saved = tuple(dict.fromkeys((sentence, *self.saved)))
        if fits := 0 < len(sentence) <= LONGEST_PHRASE and len(saved) <= MOST_PHRASES:
            self.saved = saved
        return fits

    def note_said(self, message: str) -> None:
        self.messages = tuple(dict.fromkeys((message, *self.messages)))[:MESSAGES_KEPT]

    def page(self, name: str) -> Layout:
        """Every page starts with Yes and No, and its last row runs from Call to Back."""
        lists = {
            items.PHRASES: self._first,
            items.SAVED: self.saved,
            items.MESSAGES: self.messages,
            **self._groups,
        }
        phrases = dict.fromkeys((self._language.yes, self._language.no, *lists[name]))
        pages = (*self._groups, items.SAVED, items.MESSAGES) if name == items.PHRASES else ()
        first = [items.named("phrase", phrase) for phrase in phrases]
        last = [items.named("page", page) for page in pages]
        if name == items.SAVED:
            last.append(items.SAVE_PHRASE)
        last.append(items.named("page", items.MAIN))
        count = len(first) + len(last) + 1
        columns = 3 if count <= 15 else 4 if count <= 28 else 6
        # Padded to at least 3×4: a cell must flash rarely to evoke a P300.
        blanks = (items.named("blank", n) for n in range(max(12 - count, -count % columns)))
        cells = [*first, *blanks, *last]
        cells.insert(1 - columns, items.CALL)
        return items.labelled(tuple(cells), columns, self._language)
