"""Fits each selection's pause and flashes to the person's habits, and learns those from how it ends."""

from dataclasses import dataclass, replace

from acquisition.events import Decision, Trial
from acquisition.readiness import Readiness
from bci_app.tasks.cells import cell_of
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller.habits.rhythm import Situation, pause_for, situation_of
from bci_app.tasks.speller.keyboard import Keyboard

AFTER_A_BREAK = 0.8  # the least chance that they are not about to select, where no selection came just before
DRAGGED_ON = 20.0  # seconds that a selection counts for which ran out while the person was trying
LIKELY = 0.5  # a chance from which the person is taken to have been thinking, or to have been trying


@dataclass(frozen=True)
class Plan:
    """For one selection. With `checkerboard`, that takes the place of adaptive flashes."""

    timing: Timing
    pause: float
    readiness: Readiness
    checkerboard: bool


class Pacing:
    """Unless it is to `fit_timing`, the `usual` timing and `pause` hold.

    `separation` is the model's d′², once known.
    """

    def __init__(self, keyboard: Keyboard, usual: Timing, pause: float, fit_timing: bool) -> None:
        self.separation: float | None = None
        self._keyboard = keyboard
        self._usual = usual
        self._pause = pause
        self._fit_timing = fit_timing
        self._situation = Situation.SENTENCE

    def plan(self, prior: tuple[float, ...] | None, last_item: str | None, waited: float) -> Plan:
        """A page that has `waited` since a selection that ran out shows nothing new, so it needs no pause."""
        keyboard = self._keyboard
        checkerboard = keyboard.habits.fallback.in_use
        timing = keyboard.adjustments.timing(self._usual)
        if self._fit_timing and not checkerboard:
            timing = timing.quicker
        self._situation = situation_of(keyboard.draft.shown, keyboard.page, last_item)
        readiness = keyboard.habits.rhythm.readiness(self._situation, keyboard.layout.items)
        if waited:
            return Plan(timing, 0.0, replace(readiness, waited=round(waited, 2)), checkerboard)
        if last_item is None:
            readiness = replace(readiness, thinking=max(readiness.thinking, AFTER_A_BREAK))
        pause = pause_for(readiness, prior) if self._fit_timing else self._pause
        return Plan(timing, keyboard.adjustments.pause(pause), readiness, checkerboard)

    def learn(self, trial: Trial, decision: Decision) -> None:
        """From an accepted decision."""
        if trial.private:
            return
        habits = self._keyboard.habits
        seconds = None
        if onset := decision.onset:
            habits.rhythm.learn(self._situation, trial.items, decision.item, onset)
            if onset.thought < LIKELY:
                seconds = max(decision.time - trial.time - onset.seconds, 0)
        elif (trial.attention or 0) >= LIKELY:
            seconds = DRAGGED_ON
        else:
            habits.rhythm.note_thought(self._situation, 1.0)
        if seconds is not None and self.separation:
            corrects = cell_of(decision.item).corrects
            habits.fallback.learn(seconds, corrects, self.separation, self._usual.interval)
