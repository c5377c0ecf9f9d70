"""Selections from a page of cells, on the speller's flash schedule."""

from dataclasses import replace
from random import Random

import numpy as np

from acquisition.events import Event, Kind, Trial
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.tuning import CURRENT
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from stimulus.adaptive import FEWEST_CELLS, AdaptiveFlashes, cycle
from stimulus.layout import Layout
from stimulus.scene import Place
from stimulus.schedule import Schedule, flash_order
from stimulus.serial import SerialFlashes

# The chance that the person attends: straight after a selection, and at least, after one that came to nothing.
ENGAGED = 0.6
IDLE = 0.15
SECOND_THOUGHTS = 0.2  # the least that is left open when evidence is carried on


class SelectingTask(FlashingTask):
    """With `adaptive`, the flashes are chosen by the evidence, and the `schedule` serves only for small pages."""

    MOST_CARRIED = ENGAGED  # the chance of attention that a selection which ran out can hand on

    def __init__(
        self,
        timing: Timing,
        schedule: Schedule,
        repetitions: int,
        adaptive: bool,
        seed: int | None,
        place: Place = "own",
        language: Language | None = None,
    ) -> None:
        super().__init__(timing, schedule, seed, place=place, language=language)
        self._repetitions = repetitions
        self._adaptive = adaptive
        self._flashes: AdaptiveFlashes | SerialFlashes | None = None
        self._posterior: np.ndarray | None = None

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if not (self._flashes and self._current and isinstance(news, Scored)):
            return
        if news.flash.selection == self._current.selection and news.posterior is not None:
            self._posterior = news.posterior
            self._flashes.note(news.posterior)

    def _offer_cells(
        self, trial: Trial, layout: Layout, pause: float, target: str | None, instead: Schedule | None = None
    ) -> Trial:
        """Open the selection, with adaptive flashes unless another schedule is wanted `instead`.

        It goes on from the last one's evidence, unless `_posterior` has been cleared.
        """
        self._flashes = None
        if instead or not self._adapts_to(layout):
            schedule = instead or self._schedule
            trial = replace(trial, cycle=len(schedule(layout, Random(0))), attention=None)
            return self._present(
                trial, flash_order(schedule, layout, self._repetitions, self._random), pause, target
            )
        prior, attention = self._carry_over(trial.prior, layout, trial.attention)
        self._flashes = AdaptiveFlashes(layout, prior, self.timing.interval, self._random, CURRENT.neighbour)
        flashes = self._flashes.flashes(self._repetitions * self._cycle(layout))
        trial = replace(trial, kind=Kind.ADAPTIVE, cycle=cycle(layout), prior=prior, attention=attention)
        return self._present(trial, flashes, pause, target)

    def _adapts_to(self, layout: Layout) -> bool:
        return self._adaptive and (layout.circular or len(layout.items) >= FEWEST_CELLS)

    def _carry_over(
        self, prior: tuple[float, ...] | None, layout: Layout, attention: float | None
    ) -> tuple[tuple[float, ...] | None, float | None]:
        """The prior, and the chance that the person attends, given how the last selection ended."""
        if self._posterior is not None:
            # The last selection ran out. What it had found is kept, for as much as it showed attention at all.
            chances = np.array(prior or np.ones(len(layout.items)))
            unexplained = max(1 - self._posterior.sum(), SECOND_THOUGHTS)
            chances = self._posterior + IDLE * unexplained * chances / chances.sum()
            prior = tuple(float(f"{chance:.3g}") for chance in chances / chances.sum())
            attention = round(min(float(chances.sum()), self.MOST_CARRIED), 3)
            self._posterior = None
        return prior, attention
