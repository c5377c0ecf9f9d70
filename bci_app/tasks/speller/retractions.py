"""Which selections the person has taken back, so that the decoder can unlearn them."""

from bci_app.tasks.cells import cell_of
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.edit import Edit
from bci_app.tasks.speller.editor import UNDO_STEPS


class Retractions:
    """A selection is taken back once all that it typed is deleted. A word that is only trimmed was wanted."""

    def __init__(self) -> None:
        self._document: Document | None = None
        self._starts: list[tuple[int, int]] = []
        self._taken_back: list[int] = []

    def note(self, selection: int, item: str, edit: Edit, document: Document) -> None:
        """The item has just made this edit to the document."""
        if document is not self._document:
            self._document = document
            self._starts = []
        if edit.moves:
            self._starts = []
            return
        kept = len(document.draft.text) - len(edit.added)
        if cell_of(item).corrects:
            self._taken_back += [number for number, start in self._starts if start >= kept]
        self._starts = [(number, start) for number, start in self._starts[-UNDO_STEPS:] if start < kept]
        if edit.added and not cell_of(item).corrects:
            self._starts.append((selection, kept))

    def take(self) -> tuple[int, ...]:
        taken = tuple(self._taken_back)
        self._taken_back = []
        return taken
