"""Types what the decoder selects."""

from acquisition.events import Decision, Event
from bci_app.decoding.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.copying import Copyist
from bci_app.tasks.items import MOUSE
from bci_app.tasks.keyboard import Keyboard
from bci_app.tasks.presentation import Timing
from stimulus.scene import Scene
from stimulus.schedule import Schedule

ATTEMPTS = 6  # selections allowed for each character of a given text, before the run gives up


class Speller(FlashingTask):
    """Runs until it is stopped or, given a `goal` to copy, until that has been spelt."""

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

    @property
    def text(self) -> str:
        return self.keyboard.draft.text

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Decision) and self._current:
            self._current.end(now)
            self._current, self._last = None, news
            self.keyboard.select(news.item if news.accepted else None, news.confidence)
            self.done = news.accepted and news.item == MOUSE
            if self._copyist:
                self.done = self._copyist.finished or news.selection + 1 >= ATTEMPTS * len(self._copyist.text)

    def _advance(self, now: float) -> Scene:
        keyboard = self.keyboard
        if not self._current and not self._alert and not self.done:
            target = self._copyist.wanted() if self._copyist else None
            self._present(now, keyboard.layout, self._repetitions, self._rest, target, keyboard.prior())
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
        if self._copyist:
            return f"Spell {self._copyist.text}"
        if self.keyboard.private:
            return "Private: nothing is predicted or learnt."
        return "Watch the cell you want and count its flashes."
