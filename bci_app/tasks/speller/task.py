"""Types what the decoder selects."""

from collections.abc import Callable, Hashable

from acquisition.events import Decision, Event, Text
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.items import MOUSE, PRIVATE
from bci_app.tasks.speller.keyboard import Effect, Keyboard
from stimulus.scene import Scene
from stimulus.schedule import Schedule

ATTEMPTS = 6  # selections allowed for each character of a given text, before the run gives up


class Speller(FlashingTask):
    """Runs until it is stopped or, given a `goal` to copy, until that has been spelt.

    Each selection's effect goes to `act`. While typing elsewhere, `focus` tells which window gets the keys.
    """

    def __init__(
        self,
        keyboard: Keyboard,
        repetitions: int,
        rest: float,
        timing: Timing,
        schedule: Schedule,
        goal: str | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(timing, schedule, seed)
        self.keyboard = keyboard
        self._repetitions, self._rest = repetitions, rest
        self._copyist = None if goal is None else Copyist(goal, keyboard)
        self._last: Decision | None = None
        self._said = ""
        self.act: Callable[[Effect], None] = lambda effect: None
        self.focus: Callable[[], Hashable] = lambda: None
        self._focused: Hashable = None
        # The text as a replay will have worked it out from the events so far.
        self._replayed = Draft(self.text)

    @property
    def text(self) -> str:
        return self.keyboard.draft.text

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Decision) and self._current:
            self._current.end(now)
            self._current, self._last = None, news
            self._select(news, now)
            self.done = news.accepted and news.item == MOUSE
            if self._copyist:
                self.done = self._copyist.finished or news.selection + 1 >= ATTEMPTS * len(self._copyist.text)

    def _select(self, decision: Decision, now: float) -> None:
        keyboard, item = self.keyboard, decision.item if decision.accepted else None
        if keyboard.elsewhere and (focused := self.focus()) != self._focused:
            self._focused = focused
            if not self._copyist:
                keyboard.document.seal()
                self._record_text(now, decision.selection)
        if item and not keyboard.private:
            self._replayed = self._replayed.apply(item)
        effect = keyboard.select(item, decision.confidence)
        self._said = effect.speech or self._said * (not effect.edit and item != PRIVATE)
        self.act(effect)

    def _record_text(self, now: float, selection: int) -> None:
        """Where the text has changed by anything but an item's edit."""
        draft = self.keyboard.draft
        if draft != self._replayed and not self.keyboard.private:
            self.outbox.append(Text(now, selection, draft.text, draft.owed, draft.fixed))
            self._replayed = draft

    def _advance(self, now: float) -> Scene:
        keyboard = self.keyboard
        if not self._current and not self._alert and not self.done:
            target = self._copyist.wanted() if self._copyist else None
            opened = self._present(
                now,
                keyboard.layout,
                self._repetitions,
                self._rest,
                target,
                keyboard.prior(),
                private=keyboard.private,
            )
            self._record_text(now, opened.selection)
        if self._current:
            self._current.advance(now)
        just = None if self._current and self._current.started else self._last
        return Scene(
            keyboard.layout,
            lit=self._current.lit if self._current else (),
            chosen=just.item if just and just.accepted and not keyboard.asleep else None,
            text=keyboard.draft.shown,
            hint=self._hint(just),
        )

    def _hint(self, just: Decision | None) -> str:
        if self.keyboard.asleep:
            return "Paused. To go on, watch Wake, and then watch it again in its new place."
        if just and not just.accepted:
            return "Not sure, so nothing was typed."
        if self._said:
            return f"Said: {self._said}"
        if self._copyist:
            return f"Spell {self._copyist.text}"
        if self.keyboard.private:
            return "Private: nothing is saved, recorded or learnt."
        return "Watch the cell you want and count its flashes."
