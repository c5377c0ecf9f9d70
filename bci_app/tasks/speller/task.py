"""Types what the decoder selects."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

from acquisition.events import Decision, Event, Kind, Lesson, Text, Trial
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.cells import cell_of
from bci_app.tasks.presentation import Timing
from bci_app.tasks.selecting import ENGAGED, SelectingTask
from bci_app.tasks.speller import items
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.keyboard import Effect, Keyboard
from bci_app.tasks.speller.pacing import LIKELY, Pacing
from bci_app.tasks.speller.retractions import Retractions
from bci_app.tasks.speller.taking_back import Steps
from stimulus.adaptive import FEWEST_CELLS
from stimulus.scene import Place, Scene
from stimulus.schedule import Schedule, checkerboard

ATTEMPTS = 6  # selections allowed for each character of a given text, before the run gives up
LESSONS = 4
OFFERED_LESSONS = 2
LESSON_REPETITIONS = 8
LAST_WORDS = 200  # characters


@dataclass(frozen=True)
class Surroundings:
    """Each selection's effect goes to `act`. While typing elsewhere, `focus` tells which window gets the keys.

    With `shared_switch`, that window gets the person's switch too.
    """

    act: Callable[[Effect], None] = lambda effect: None
    focus: Callable[[], Hashable] = lambda: None
    shared_switch: bool = False


class Speller(SelectingTask):
    """Runs until it is stopped or, given a `goal` to copy, that has been spelt.

    With `adaptive` flashes it learns the person's habits, and with `fit_timing` its pause and pace follow them.
    """

    USUAL_HINT = "watch"
    MOST_CARRIED = 0.95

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
        surroundings: Surroundings | None = None,
        fit_timing: bool = False,
    ) -> None:
        super().__init__(timing, schedule, repetitions, adaptive, seed, language=keyboard.language)
        self.keyboard = keyboard
        self.exercise = goal is not None
        self.usual_timing = timing
        self._pause = pause
        self._pacing = Pacing(keyboard, timing, pause, fit_timing) if adaptive else None
        self._trial: Trial | None = None
        self._opened = 0.0  # when the page last changed
        self._ran_out = False
        self._taken: tuple[int, str] | None = None
        self._surroundings = surroundings or Surroundings()
        if goal and goal.isupper():
            keyboard.keep_capitals()
        self._copyist = None if goal is None else Copyist(goal, keyboard)
        self._last: Decision | None = None
        self._lessons: list[str] = []
        self._cue: str | None = None
        self._offered = False
        self._why_offered = ""
        self._layout = keyboard.layout
        self._retractions = Retractions()
        self._steps = Steps(keyboard)
        self._next_selection = 0
        self._dropped: int | None = None
        self._said = ""
        self._note = ""
        self._focused: Hashable = None
        # The text as a replay will have worked it out from the events so far.
        self._replayed = Draft()
        keyboard.begin_run()

    @property
    def text(self) -> str:
        return self.keyboard.draft.whole

    @property
    def private(self) -> bool:
        return self.keyboard.private

    @property
    def goal(self) -> str | None:
        return self._copyist.text if self._copyist else None

    @property
    def falls_short(self) -> bool:
        return self._copyist is not None and not self._copyist.finished

    @property
    def place(self) -> Place:
        return "beside" if self.keyboard.elsewhere else "own"

    @property
    def last_words(self) -> str:
        return self.keyboard.last_words[-LAST_WORDS:]

    def offer_lessons(self, cause: str) -> None:
        """They begin once the open selection is over, unless that works after all."""
        self._note = cause
        self._why_offered = cause
        if self.keyboard.offers(items.RECALIBRATE) and not self.private and not self._lessons:
            self._plan_lessons(OFFERED_LESSONS, offered=True)

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if self._pacing and isinstance(news, Scored) and news.response:
            self._pacing.separation = news.response.separation
        if isinstance(news, Decision) and news.accepted and news.selection == self._dropped:
            # It was on its way when the switch was pressed. A replay will type it, and must be put right.
            self._replayed = self._replayed.apply(news.item)
            self._record_text(now, news.selection + 1)
        if not self._current or not (decision := self._decided(news)):
            return
        self._current.end(now)
        interrupted = self._current.aborted
        self._current = None
        self._last = decision if decision.accepted else None
        self._note = ""
        self._taken = None
        self._ran_out = not (decision.accepted or interrupted or self._cue)
        if decision.accepted or interrupted:
            self._posterior = None
        if decision.accepted:
            self._lessons = []
            if self._pacing and self._trial:
                self._pacing.learn(self._trial, decision)
            self._select(decision, now)
        elif self._cue:
            self._end_lesson(interrupted, now)
        elif not interrupted:
            self._note = self.language.say(self._why_nothing(decision))
        self._cue = None
        if self._copyist:
            self.gave_up = self.falls_short and decision.selection + 1 >= ATTEMPTS * len(self._copyist.text)
            self.done = self._copyist.finished or self.gave_up

    def press(self, now: float) -> None:
        """Takes back the last selection, and drops the one that is open."""
        keyboard = self.keyboard
        self._dropped = self._current.selection if self._current else self._dropped
        self._interrupt(now)
        self._current = None
        self._posterior = None
        self._last = None
        self._taken = None
        self._cue = None
        self._lessons = []
        self._said = ""
        self.attended = now
        self._follow_focus(now, self._next_selection)
        if keyboard.elsewhere and self._surroundings.shared_switch:
            # It has typed or clicked there, so a backspace would hit something else.
            keyboard.end_line()
        item, effect = self._steps.take_back() or (None, Effect())
        self._note = self.language.say("nothing_taken_back" if item is None else "taken_back")
        if item and effect.edit and not keyboard.private:
            self._retractions.note(self._next_selection, item, effect.edit, keyboard.document)
        if item and cell_of(item).request:
            self._note_selected(item, now)
        self._record_text(now, self._next_selection)
        self._surroundings.act(effect)

    def _why_nothing(self, decision: Decision) -> str:
        """Under adaptive flashes the selection simply goes on."""
        if not self._trial:
            return "not_sure"
        return "keep_watching" if decision.confidence >= LIKELY else "take_your_time"

    def _plan_lessons(self, count: int, offered: bool) -> None:
        cells = [cell for cell in self.keyboard.layout.items if items.parse(cell)[0] != "blank"]
        cells = [cell for cell in cells if cell != items.CALL]
        letters = [cell for cell in cells if cell.isalnum()] or cells
        self._lessons = self._random.sample(letters, min(count, len(letters)))
        self._offered = offered

    def _end_lesson(self, interrupted: bool, now: float) -> None:
        if not interrupted:
            self._lessons = self._lessons[1:]
        # An offer that is ignored must not put off the rest.
        if not self._offered:
            self.attended = now

    def _interrupt(self, now: float) -> None:
        super()._interrupt(now)
        if self._offered:
            self._lessons = []

    def _select(self, decision: Decision, now: float) -> None:
        keyboard = self.keyboard
        item = decision.item
        self._note_selected(item, now)
        self._follow_focus(now, decision.selection)
        if items.parse(item)[0] == "word" and item in keyboard.layout.items:
            place = keyboard.layout.items.index(item)
            self._taken = (place, keyboard.layout.labels[place])
        recorded = not keyboard.private
        if recorded:
            self._replayed = self._replayed.apply(item)
        effect = self._steps.select(item, decision.confidence)
        if recorded and effect.edit:
            self._record_text(now, decision.selection + 1)
        if effect.edit and not keyboard.private:
            self._retractions.note(decision.selection, item, effect.edit, keyboard.document)
        self._note = effect.note
        if effect.speech or effect.edit or item == items.PRIVATE:
            self._said = "" if effect.note else effect.speech
        if effect.lessons:
            self._plan_lessons(LESSONS, offered=False)
        self._surroundings.act(effect)

    def _follow_focus(self, now: float, selection: int) -> None:
        if self.keyboard.elsewhere and (focused := self._surroundings.focus()) != self._focused:
            self._focused = focused
            if not self._copyist:
                self.keyboard.document.seal()
                self._record_text(now, selection)

    def _record_text(self, now: float, selection: int) -> None:
        """Wherever a replay, with its simpler rules and no earlier text, would come to another."""
        whole = self.keyboard.draft
        fresh = self.keyboard.document.fresh
        draft = replace(
            fresh, text=fresh.whole, behind="", owed=whole.owed and not whole.behind, style=whole.style
        )
        bare = replace(draft, history=())
        replayed = replace(self._replayed, history=())
        if bare == replayed or self.keyboard.private:
            return
        self.outbox.append(Text(now, selection, draft.text, draft.owed, draft.fixed, draft.style))
        only_style = replace(replayed, style=draft.style) == bare
        self._replayed = replace(self._replayed, style=draft.style) if only_style else bare

    def _advance(self, now: float) -> Scene:
        keyboard = self.keyboard
        if not self._current and not self._alert and not self.done:
            self._open(now)
        if self._current:
            self._current.advance(now)
        countdown = self._countdown(now, self._opened)
        just = self._last if countdown or not self._current else None
        return Scene(
            self._layout if self._cue else keyboard.layout,
            lit=self._current.lit if self._current else (),
            cue=self._cue,
            chosen=just.item if just and not self._taken else None,
            taken=self._taken if just else None,
            countdown=countdown if self._current else None,
            text=keyboard.draft.shown,
            behind=keyboard.draft.behind,
            hint=self._hint(),
            place=self.place,
            reading=keyboard.pages_back if items.EARLIER in keyboard.layout.items else None,
            said=self._said,
            writing=self.last_words,
            to_copy=self.goal or "",
        )

    def _open(self, now: float) -> None:
        adjustments = self.keyboard.adjustments
        self.timing = adjustments.timing(self.usual_timing)
        pause = adjustments.pause(self._pause)
        self._flashes = None
        self._trial = None
        self._ran_out &= self._settled and not self._lessons
        if not (self._ran_out and self._pacing):
            self._opened = now
        retracts = self._retractions.take()
        if self._lessons:
            self._cue = self._lessons[0]
            self._layout = items.with_call(self.keyboard.layout, self._lessons, self.language)
            trial = self._teach(now, Lesson(self._cue, items.CALL, self._offered), pause, retracts)
        else:
            target = self._copyist.wanted() if self._copyist else None
            trial = self._offer(now, pause, target, retracts)
        self._next_selection = trial.selection + 1
        self._record_text(now, trial.selection)

    def _teach(self, now: float, lesson: Lesson, pause: float, retracts: tuple[int, ...]) -> Trial:
        trial = replace(
            self._new_trial(now, self._layout), kind=Kind.LESSON, lesson=lesson, retracts=retracts
        )
        return self._present(trial, self._scheduled(self._layout, LESSON_REPETITIONS), pause, lesson.item)

    def _offer(self, now: float, pause: float, target: str | None, retracts: tuple[int, ...]) -> Trial:
        layout = self.keyboard.layout
        prior = self.keyboard.prior()
        trial = replace(self._new_trial(now, layout), prior=prior, retracts=retracts)
        if not self._pacing or len(layout.items) < FEWEST_CELLS:
            return self._offer_cells(replace(trial, attention=self._attention), layout, pause, target)
        plan = self._pacing.plan(prior, self._last.item if self._last else None, now - self._opened)
        self.timing = plan.timing
        trial = replace(trial, readiness=plan.readiness)
        self._trial = self._offer_cells(
            trial, layout, plan.pause, target, checkerboard if plan.checkerboard else None
        )
        return self._trial

    @property
    def _attention(self) -> float | None:
        return ENGAGED if self._last else None

    def _hint(self) -> str:
        say = self.language.say
        if self._cue:
            cause = self._why_offered if self._offered else ""
            item = items.label_of(self._cue, self.language)
            return f"{cause} {say('offer' if self._offered else 'cue', item=item)}".strip()
        # A note stays to the end of the selection: a pause may be too short to read it, and a change would distract.
        if self._copyist:
            return f"{self._note} {say('spell', text=self._copyist.text)}".strip()
        return self._note or say("private" if self.private else self.USUAL_HINT)
