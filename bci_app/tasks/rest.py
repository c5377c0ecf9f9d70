"""Rest and the call for help, around the speller or the mouse."""

import math
from dataclasses import replace
from typing import Literal

from acquisition.events import Call, Event, Notice
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller.items import CALL, PAUSE, WAKE, labelled, named
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import shuffled

State = Literal["awake", "resting", "calling"]

# One small light at a time, and fewer than the three flashes a second at which the risk of a seizure begins.
TIMING = Timing(flash=0.12, interval=0.4)
PAUSE_BEFORE = 2.0  # seconds, to find a light
# A light is chosen twice: at the side whenever the person likes, and then in the middle, so that a gaze that
# merely rests somewhere can't do both.
ONSET, FIRST_CONFIDENCE, FIRST_REPETITIONS = 0.01, 0.9, 500
CONFIRMING, CONFIRMING_REPETITIONS = {WAKE: 0.95, CALL: 0.995}, 40
NEARLY = 0.6  # the confidence of a second choice that was probably meant
RECOVERED = 5.0  # seconds without a fault, before it counts as over
SNOOZE = 240.0  # seconds that a carer who has come gets to mend a fault, before the bell sounds again
BLANKS = named("blank", 0), named("blank", 1)


class WithRest(FlashingTask):
    """Holds the `task` while the person rests or calls, and sounds the bell when a fault has lasted.

    It also calls for a person whom the decoder has lost, and who therefore can't.
    """

    def __init__(
        self,
        task: FlashingTask,
        rest_after: float,
        bell_after: float,
        state: State = "awake",
        seed: int | None = None,
    ) -> None:
        super().__init__(TIMING, shuffled, seed)
        self.task, self.language = task, task.language
        self.share_events(task)
        self.state, self._begun = state, False
        self._rest_after, self._bell_after = math.inf if task.exercise else rest_after, bell_after
        self._chosen: str | None = None
        self._layout = Layout((), 1)
        self._alarm = self._stuck = ""
        self._bell_at, self._faulty_at = math.inf, -math.inf

    @property
    def text(self) -> str:
        return self.task.text

    @property
    def private(self) -> bool:
        return self.task.private

    @property
    def due(self) -> float:
        return min(self.task.due, super().due)

    @property
    def way_back(self) -> bool:
        return self.task.way_back

    def go_back(self) -> None:
        self.task.go_back()
        self.done = self.task.done

    def shown(self, now: float) -> None:
        self.task.shown(now)
        super().shown(now)

    def hold(self, reason: str, now: float) -> None:
        super().hold(reason, now)
        self._hold_task(now)

    def acknowledge(self, now: float) -> None:
        if self._alarm:
            self._bell_at = now + SNOOZE
            self._sound_alarm("", now)
        if self.state == "calling":
            self._enter("awake", now)

    def handle(self, news: Event | Scored, now: float) -> None:
        if decision := self._decided(news):
            assert self._current
            self._current.end(now)
            self._current = None
            nearly = decision.item == self._chosen and decision.confidence >= NEARLY
            if self.task.watch and nearly and not decision.accepted:
                self.task.watch.nearly_woke(now)
            self._choose(decision.item if decision.accepted else None, now)
            return
        if not (isinstance(news, Notice) and news.kind == "warning"):
            super().handle(news, now)
        self.task.handle(news, now)
        self.done = self.task.done
        if self.task.watch and self.state == "resting" and isinstance(news, Scored):
            self.task.watch.see(news)
        if self.task.request in (CALL, PAUSE):
            request, self.task.request = self.task.request, None
            self._enter("calling" if request == CALL else "resting", now)

    def advance(self, now: float) -> Scene:
        if not self._begun:
            self._begun = True
            self._enter(self.state, now)
        self._watch_faults(now)
        self._watch_for_loss(now)
        if self.state == "awake" and not self._alarm:
            if self._alert:
                self.task.attended = now
            if now < self.task.attended + self._rest_after:
                scene, self.done = self.task.advance(now), self.task.done
                return replace(scene, place=self.task.place)
            self._enter("resting", now)
        return self._advance(now)

    def _advance(self, now: float) -> Scene:
        say, calling = self.language.say, self.state == "calling"
        scene = Scene(kind="rest", place=self.task.place, alert=self._alert or self._alarm)
        if calling or self._alarm:
            # Over another application the window takes no focus, and so gets no keys.
            hint = say("end_call" if scene.place == "own" else "click_ends_call")
            scene = replace(scene, notice=say("calling" if calling else "alarm"), hint=hint)
        if self._alert or self._alarm:
            return scene
        if not self._current:
            self._offer(now)
        assert self._current
        self._current.advance(now)
        hint = say("confirm") if self._chosen else scene.hint or say("rest")
        cause = self.task.watch.cause(self.language) if self.task.watch and self.state == "resting" else ""
        return replace(
            scene, layout=self._layout, lit=self._current.lit, hint=hint, alert=self._stuck or cause
        )

    def _offer(self, now: float) -> None:
        calling = self.state == "calling"
        cells = (
            (BLANKS[0], self._chosen, BLANKS[1])
            if self._chosen
            else (WAKE, BLANKS[0], BLANKS[1] if calling else CALL)
        )
        layout = labelled(cells, 3, self.language)
        own = dict.fromkeys(BLANKS, "") | ({WAKE: self.language.labels["end-call"]} if calling else {})
        self._layout = replace(
            layout, labels=tuple(own.get(*each) for each in zip(cells, layout.labels, strict=True))
        )
        self._present(
            now,
            self._layout,
            CONFIRMING_REPETITIONS if self._chosen else FIRST_REPETITIONS,
            PAUSE_BEFORE,
            (WAKE if WAKE in cells else BLANKS[0]) if self.task.exercise else None,
            prior=tuple(0.01 if cell in BLANKS else 1.0 for cell in cells),
            confidence=CONFIRMING[self._chosen] if self._chosen else FIRST_CONFIDENCE,
            onset=0.0 if self._chosen else ONSET,
            resting=True,
        )

    def _choose(self, item: str | None, now: float) -> None:
        if self._chosen and item == self._chosen:
            if self.task.watch:
                self.task.watch.selected(False, now)
            self._enter("awake" if item == WAKE else "calling", now)
        else:
            self._chosen = item if item in CONFIRMING and not self._chosen else None

    def _enter(self, state: State, now: float, stuck: str = "") -> None:
        self._stuck = stuck
        if self.task.watch:
            self.task.watch.forget()
        if state == "calling":
            self.outbox.append(Call(now, "fault" if stuck else "person", stuck))
        elif self.state == "calling":
            self.outbox.append(Call(now, "over"))
        self._interrupt(now)
        self.state, self._current, self._chosen, self.task.attended = state, None, None, now
        self._hold_task(now)

    def _hold_task(self, now: float) -> None:
        self.task.hold(self._held or self._alarm or self.state * (self.state != "awake"), now)

    def _watch_for_loss(self, now: float) -> None:
        watch, resting = self.task.watch, self.state == "resting"
        if not watch or self.state == "calling" or self._alert or self._alarm:
            return
        stirs = resting and watch.stirs(now)
        if stirs and self.task.can_teach:
            self._enter("awake", now)
            self.task.offer_lessons(now)
        elif stirs or watch.needs_carer(resting):
            # As a call and not an alarm, so that a person who can select after all may end it.
            self._enter("calling", now, f"{self.language.say('stuck')}\n\n{watch.cause(self.language)}")

    def _watch_faults(self, now: float) -> None:
        if self._alert:
            self._faulty_at = now
            if self._bell_at == math.inf:
                self._bell_at = now + self._bell_after
            if now >= self._bell_at and not self._alarm and self.state != "calling":
                self._sound_alarm(self._alert, now)
        elif now >= self._faulty_at + RECOVERED:
            self._bell_at = math.inf
            if self._alarm:
                self._sound_alarm("", now)

    def _sound_alarm(self, cause: str, now: float) -> None:
        self._alarm, self.task.attended = cause, now
        self.outbox.append(Call(now, "fault" if cause else "over", cause))
        self._hold_task(now)
