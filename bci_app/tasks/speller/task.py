"""Types what the decoder selects."""

from collections.abc import Callable, Hashable

import numpy as np

from acquisition.events import Decision, Event, Notice, Text, Trial
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller import items
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.keyboard import Effect, Keyboard
from bci_app.tasks.speller.retractions import CORRECTIONS, Retractions
from stimulus.adaptive import FEWEST_CELLS, AdaptiveFlashes, cycle
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import Schedule
from stimulus.serial import SerialFlashes

ATTEMPTS = 6  # selections allowed for each character of a given text, before the run gives up
LESSONS, OFFERED_LESSONS, LESSON_REPETITIONS = 4, 2, 8
# The chance that the person attends: straight after a selection, and at least, after one that came to nothing.
TYPING, IDLE = 0.6, 0.15


class Speller(FlashingTask):
    """Runs until it is stopped, the person asks for the mouse or, given a `goal` to copy, that has been spelt.

    Each selection's effect goes to `act`. While typing elsewhere, `focus` tells which window gets the keys.
    With `adaptive`, the flashes are chosen by the evidence, and the `schedule` serves only for small pages.
    """

    def __init__(
        self,
        keyboard: Keyboard,
        repetitions: int,
        pause: float,
        timing: Timing,
        schedule: Schedule,
        goal: str | None = None,
        seed: int | None = None,
        adaptive: bool = False,
    ) -> None:
        super().__init__(timing, schedule, seed)
        self.keyboard, self.language, self.exercise = keyboard, keyboard.language, goal is not None
        self.usual_timing, self._repetitions, self._pause = timing, repetitions, pause
        self.place = "beside" if keyboard.elsewhere else "own"
        self.act: Callable[[Effect], None] = lambda effect: None
        self.focus: Callable[[], Hashable] = lambda: None
        if goal and goal.isupper():
            keyboard.keep_capitals()
        self._copyist = None if goal is None else Copyist(goal, keyboard)
        self._last: Decision | None = None
        self._lessons: list[str] = []
        self._offered = False
        self._retractions = Retractions()
        self._adaptive = adaptive
        self._flashes: AdaptiveFlashes | SerialFlashes | None = None
        self._posterior: np.ndarray | None = None
        self._said = self._note = ""
        self._focused: Hashable = None
        # The text as a replay will have worked it out from the events so far.
        self._replayed = Draft("" if self.private else self.text)

    @property
    def text(self) -> str:
        return self.keyboard.draft.text

    @property
    def private(self) -> bool:
        return self.keyboard.private

    @property
    def can_teach(self) -> bool:
        return items.RECALIBRATE not in self.keyboard.absent and not self.private

    def offer_lessons(self, now: float) -> None:
        if self.watch and (cause := self.watch.cause(self.language)):
            self._note = cause
            self.outbox.append(Notice(now, "warning", cause))
        if self.can_teach:
            self._plan_lessons(OFFERED_LESSONS, offered=True)

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Scored) and self._current and news.flash.selection == self._current.selection:
            self._note_score(news)
            if self.watch:
                self.watch.see(news, self._lessons[0] if self._lessons else None)
        if not self._current or not (decision := self._decided(news)):
            return
        self._current.end(now)
        interrupted, self._current = self._current.aborted, None
        self._last, self._note = decision if decision.accepted else None, ""
        if decision.accepted or interrupted:
            self._posterior = None
        if self._lessons:
            self._end_lesson(interrupted, now)
        elif decision.accepted:
            self._select(decision, now)
            if self.watch and self.watch.selected(decision.item in CORRECTIONS, now):
                self.offer_lessons(now)
        elif not interrupted:
            self._note = self.language.say("not_sure")
            if self.watch and self.watch.ran_out(now):
                self.offer_lessons(now)
        if self.watch and not (self._lessons and not interrupted):
            self.watch.forget()
        if self._copyist:
            self.done = self._copyist.finished or decision.selection + 1 >= ATTEMPTS * len(self._copyist.text)

    def _plan_lessons(self, count: int, offered: bool) -> None:
        cells = [cell for cell in self.keyboard.layout.items if items.parse(cell)[0] != "blank"]
        letters = [cell for cell in cells if cell.isalnum()] or cells
        self._lessons, self._offered = self._random.sample(letters, min(count, len(letters))), offered

    def _end_lesson(self, interrupted: bool, now: float) -> None:
        del self._lessons[: not interrupted]
        watched = not self._lessons and self.watch and self.watch.cued()
        # An offer that is ignored must not put off the rest.
        if watched or not self._offered:
            self.attended = now

    def _interrupt(self, now: float) -> None:
        super()._interrupt(now)
        if self._offered:
            self._lessons = []

    def _note_score(self, scored: Scored) -> None:
        if self._flashes and scored.posterior is not None:
            self._posterior = scored.posterior
            self._flashes.note(scored.posterior)

    def _select(self, decision: Decision, now: float) -> None:
        keyboard, item, self.attended = self.keyboard, decision.item, now
        if keyboard.elsewhere and (focused := self.focus()) != self._focused:
            self._focused = focused
            if not self._copyist:
                keyboard.document.seal()
                self._record_text(now, decision.selection)
        if not keyboard.private:
            self._replayed = self._replayed.apply(item)
        effect = keyboard.select(item, decision.confidence)
        if effect.edit and not keyboard.private:
            self._retractions.note(decision.selection, item, effect.edit, keyboard.document)
        self._note, self.place = effect.note, "beside" if keyboard.elsewhere else "own"
        if effect.speech or effect.edit or item == items.PRIVATE:
            self._said = "" if effect.note else effect.speech
        if item == items.RECALIBRATE:
            self._plan_lessons(LESSONS, offered=False)
        self.request = item if item in (items.CALL, items.PAUSE, items.MOUSE) else None
        self.done = item == items.MOUSE
        self.act(effect)

    def _record_text(self, now: float, selection: int) -> None:
        """Where the text has changed by anything but an item's edit."""
        draft = self.keyboard.draft
        if draft != self._replayed and not self.keyboard.private:
            self.outbox.append(Text(now, selection, draft.text, draft.owed, draft.fixed, draft.style))
            self._replayed = draft

    def _advance(self, now: float) -> Scene:
        keyboard = self.keyboard
        if not self._current and not self._alert and not self.done:
            self._open(now)
        if self._current:
            self._current.advance(now)
        just = None if self._current and self._current.started else self._last
        return Scene(
            keyboard.layout,
            lit=self._current.lit if self._current else (),
            cue=self._lessons[0] if self._lessons else None,
            chosen=just.item if just else None,
            text=keyboard.draft.shown,
            hint=self._hint(),
            place=self.place,
            reading=keyboard.pages_back if items.EARLIER in keyboard.layout.items else None,
            said=self._said,
        )

    def _open(self, now: float) -> None:
        adjustments = self.keyboard.adjustments
        self.timing, pause = adjustments.timing(self.usual_timing), adjustments.pause(self._pause)
        self._flashes, retracts = None, self._retractions.take()
        if self._lessons:
            trial = self._teach(now, pause, self._lessons[0], retracts)
        else:
            target = self._copyist.wanted() if self._copyist else None
            trial = self._offer(now, pause, target, retracts)
        self._record_text(now, trial.selection)

    def _teach(self, now: float, pause: float, cue: str, retracts: tuple[int, ...]) -> Trial:
        return self._present(
            now,
            self.keyboard.layout,
            LESSON_REPETITIONS,
            pause,
            cue,
            lesson=cue,
            offered=self._offered,
            retracts=retracts,
        )

    def _offer(self, now: float, pause: float, target: str | None, retracts: tuple[int, ...]) -> Trial:
        layout, prior = self.keyboard.layout, self.keyboard.prior()
        if not self._adaptive or len(layout.items) < FEWEST_CELLS:
            return self._present(
                now, layout, self._repetitions, pause, target, prior=prior, retracts=retracts
            )
        prior, attention = self._carry_over(prior, layout)
        self._flashes = AdaptiveFlashes(layout, prior, self.timing.interval, self._random)
        flashes = self._flashes.flashes(self._repetitions * self._cycle(layout))
        return self._present(
            now,
            layout,
            0,
            pause,
            target,
            flashes,
            cycle=cycle(layout),
            prior=prior,
            adaptive=True,
            attention=attention,
            retracts=retracts,
        )

    def _carry_over(
        self, prior: tuple[float, ...] | None, layout: Layout
    ) -> tuple[tuple[float, ...] | None, float | None]:
        """The prior, and the chance that the person attends, given how the last selection ended."""
        attention = TYPING if self._last else None
        if self._posterior is not None:
            # The last selection ran out. What it had found is kept, for as much as it showed attention at all.
            chances = np.array(prior or np.ones(len(layout.items)))
            chances = self._posterior + IDLE * chances / chances.sum()
            prior = tuple(float(f"{chance:.3g}") for chance in chances / chances.sum())
            attention, self._posterior = round(min(float(chances.sum()), TYPING), 3), None
        return prior, attention

    def _hint(self) -> str:
        say = self.language.say
        if self._lessons:
            cause = self.watch.cause(self.language) if self.watch and self._offered else ""
            item = items.label_of(self._lessons[0], self.language)
            return f"{cause} {say('offer' if self._offered else 'cue', item=item)}".strip()
        if self._note and not (self._current and self._current.started):
            return self._note
        if self._copyist:
            return say("spell", text=self._copyist.text)
        return say("private" if self.private else "watch")
