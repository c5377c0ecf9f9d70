"""The last selections, each with the cell that reverses it, for a press of the person's switch."""

from collections import deque
from dataclasses import dataclass

from bci_app.tasks.speller import items
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.keyboard import Effect, Keyboard

MOST = 10  # So a switch that is pressed again and again by mistake can't eat a whole text.
PAIRS = (
    (items.PRIVATE, items.PRIVATE),
    (items.ELSEWHERE, items.TALK),
    ("<slower>", "<faster>"),
    ("<quieter>", "<louder>"),
    (items.EARLIER, "<later>"),
)
OPPOSITES = dict(PAIRS) | {second: first for first, second in PAIRS}


@dataclass(frozen=True)
class Step:
    """What has been spoken or sent has no `opposite`. The `page` that it was selected from still comes back."""

    opposite: str | None
    page: str


class Steps:
    """They hold for one text only."""

    def __init__(self, keyboard: Keyboard) -> None:
        self._keyboard = keyboard
        self._steps: deque[Step] = deque(maxlen=MOST)
        self._document: Document | None = None

    def select(self, item: str, confidence: float) -> Effect:
        keyboard = self._keyboard
        page = keyboard.page
        undone = keyboard.latest_edit
        effect = keyboard.select(item, confidence)
        opposite = OPPOSITES.get(item)
        if effect.edit:
            opposite = undone if item == items.UNDO else items.UNDO
        self._follow_document()
        if effect.edit and not opposite:
            self._steps.clear()
        else:
            self._steps.append(Step(opposite, page))
        return effect

    def take_back(self) -> tuple[str, Effect] | None:
        """The cell that did it, if one did, and its effect. None if there is nothing to take back."""
        self._follow_document()
        if not self._steps:
            return None
        step = self._steps.pop()
        effect = self._keyboard.select(step.opposite)
        self._keyboard.turn_to(step.page)
        return step.opposite or "", effect

    def _follow_document(self) -> None:
        if self._keyboard.document is not self._document:
            self._document = self._keyboard.document
            self._steps.clear()
