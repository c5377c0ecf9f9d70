"""Cues known items, so that a decoder can be trained."""

from collections.abc import Sequence

from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import Schedule

TAIL = 2.0  # seconds recorded after the last flash, so that its epoch is whole


class Calibration(FlashingTask):
    def __init__(
        self,
        layout: Layout,
        cues: Sequence[str],
        repetitions: int,
        rest: float,
        timing: Timing,
        schedule: Schedule,
        seed: int | None = None,
    ) -> None:
        super().__init__(timing, schedule, seed)
        self._layout, self._cues, self._repetitions, self._rest = layout, cues, repetitions, rest
        self._flashes = repetitions * self._cycle(layout)
        self._ends: float | None = None
        self.completed = 0

    def _advance(self, now: float) -> Scene:
        if self._current:
            self._current.advance(now)
            if self._current.over:
                # A cue that the loss of the signal cut short is given again.
                self.completed += self._current.flashes == self._flashes
                self._current = None
        if self.completed == len(self._cues):
            self._ends = self._ends or now + TAIL
            self.done = now >= self._ends
        elif not self._current and not self._alert:
            self._present(now, self._layout, self._repetitions, self._rest, self._cues[self.completed])
        return self._scene()

    def _scene(self) -> Scene:
        current = self._current
        share = current.flashes / self._flashes if current else 0
        return Scene(
            self._layout,
            lit=current.lit if current else (),
            cue=current.target if current and not current.started else None,
            text="".join(self._cues),
            mark=self.completed,
            progress=(self.completed + share) / len(self._cues),
            hint=f"Watch {current.target} and count its flashes. Esc stops." if current else "",
        )
