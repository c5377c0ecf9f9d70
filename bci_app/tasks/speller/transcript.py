"""Works out the text from a run's events."""

from collections import deque
from dataclasses import replace

from acquisition.events import RECORDING_FORMAT, Decision, Event, Start, Text
from bci_app.tasks.speller import items
from bci_app.tasks.speller.edit import Edit
from bci_app.tasks.speller.editor import Draft


class Transcript:
    """A `Text` may come before or after the decisions around it, since a replay makes its own.

    `typed` leaves out what stood there before the run, which recordings up to format 2 hold as well.
    """

    def __init__(self, start: Start | None = None) -> None:
        self.draft = Draft(start.text if start else "")
        self._types_phrases = (start.format if start else RECORDING_FORMAT) == 1
        self._has_earlier = start is not None and start.format < 3
        self._fresh = Draft()
        self._waiting: deque[Text] = deque()
        self._last = Decision(0.0, -1, "", 0, 0.0, accepted=False)

    @property
    def typed(self) -> str:
        return self._fresh.text if self._has_earlier else self.draft.text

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
            if not only_style:
                self._fresh = Draft(self._fresh.text if draft.text.endswith(self._fresh.text) else "")
            self.draft = restyled if only_style else draft
        return text is not None

    def _apply(self, decision: Decision) -> None:
        self._last = decision
        kind, value = items.parse(decision.item)
        if decision.accepted and kind == "phrase" and self._types_phrases:
            space = " " if self.draft.text[-1:].strip() else ""
            edit: Edit | None = Edit(added=space + value, owed=True)
        else:
            edit = self.draft.edit_for(decision.item) if decision.accepted else None
        if edit:
            undoing = decision.item == items.UNDO
            self.draft = self.draft.after(edit, undoing)
            self._fresh = self._fresh.following(edit, undoing)
