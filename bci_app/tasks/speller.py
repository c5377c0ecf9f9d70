"""Types what the decoder selects."""

from collections.abc import Sequence

from acquisition.events import Decision, Event
from bci_app.decoding.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.editor import Editor
from bci_app.tasks.presentation import Timing
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import Schedule

ATTEMPTS = 4  # selections allowed for each letter of a given text, before the run gives up


class Speller(FlashingTask):
    """Runs until it is stopped or, given a `goal` to copy, until that has been spelt."""

    def __init__(
        self,
        layout: Layout,
        repetitions: int,
        rest: float,
        timing: Timing,
        schedule: Schedule,
        goal: Sequence[str] = (),
        seed: int | None = None,
    ) -> None:
        super().__init__(timing, schedule, seed)
        self._layout, self._repetitions, self._rest, self._goal = layout, repetitions, rest, goal
        self._editor = Editor()
        self._last: Decision | None = None
        self._typed = 0

    @property
    def text(self) -> str:
        return self._editor.text

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Decision) and self._current:
            self._current.end(now)
            self._current, self._last = None, news
            if news.accepted:
                self._editor.apply(news.item)
                self._typed += 1
            if self._goal:
                self.done = self._typed == len(self._goal) or news.selection + 1 >= ATTEMPTS * len(self._goal)

    def _advance(self, now: float) -> Scene:
        if not self._current and not self._alert and not self.done:
            target = self._goal[self._typed] if self._goal else None
            self._present(now, self._layout, self._repetitions, self._rest, target)
        if self._current:
            self._current.advance(now)
        just = None if self._current and self._current.started else self._last
        hint = (
            f"Spell {''.join(self._goal)}."
            if self._goal
            else "Watch the cell you want and count its flashes."
        )
        return Scene(
            self._layout,
            lit=self._current.lit if self._current else (),
            chosen=just.item if just and just.accepted else None,
            text=self.text,
            hint="Not sure, so nothing was typed." if just and not just.accepted else f"{hint} Esc stops.",
        )
