"""Works out the text from a run's events."""

from collections import deque
from dataclasses import replace

from acquisition.events import RECORDING_FORMAT, Decision, Event, Start, Text
from bci_app.tasks.speller import items
from bci_app.tasks.speller.editor import Draft, Edit


class Transcript:
    """A `Text` may come before or after the decisions around it, since a replay makes its own."""

    def __init__(self, start: Start | None = None) -> None:
        self.draft = Draft(start.text if start else "")
        self._types_phrases = (start.format if start else RECORDING_FORMAT) == 1
        self._waiting: deque[Text] = deque()
        self._last = Decision(0.0, -1, "", 0, 0.0, accepted=False)

    def note(self, event: Event) -> None:
        if isinstance(event, Text):
            self._waiting.append(event)
            if self._catch_up(self._last.selection):
                self._apply(self._last)
        elif isinstance(event, Decision):
            self._catch_up(event.selection)
            self._apply(event)
        self._catch_up(self._last.selection + 1)

    def _catch_up(self, selection: int) -> bool:
        text = None
        while self._waiting and self._waiting[0].selection <= selection:
            text = self._waiting.popleft()
            draft = Draft(text.text, text.owed, text.fixed, style=text.style)
            # A change of case alone leaves what can be undone.
            restyled = replace(self.draft, style=text.style)
            only_style = restyled != self.draft and replace(restyled, history=()) == draft
            self.draft = restyled if only_style else draft
        return text is not None

    def _apply(self, decision: Decision) -> None:
        self._last = decision
        kind, value = items.parse(decision.item)
        if decision.accepted and kind == "phrase" and self._types_phrases:
            space = " " * bool(self.draft.text[-1:].strip())
            self.draft = self.draft.after(Edit(added=space + value, owed=True))
        elif decision.accepted:
            self.draft = self.draft.apply(decision.item)
