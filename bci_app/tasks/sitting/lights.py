"""The few slow lights with which a person wakes, calls, or ends a call."""

from dataclasses import replace

from acquisition.events import Event, Kind
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller.items import CALL, WAKE, labelled, named
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import shuffled

# One small light at a time, and fewer than the three flashes a second at which the risk of a seizure begins.
TIMING = Timing(flash=0.12, interval=0.35)
PAUSE_BEFORE = 2.0  # seconds, to find a light
# A light is chosen twice: at the side whenever the person likes, and then in the middle, so that a gaze that
# merely rests somewhere can't do both.
ONSET = 0.01
FIRST_CONFIDENCE = 0.9
FIRST_REPETITIONS = 500
CONFIRMING = {WAKE: 0.95, CALL: 0.995}
CONFIRMING_REPETITIONS = 40
# A weak response takes minutes to reach those. It wakes at lower ones, since waking by mistake costs little.
WEAK = 1.2  # the separation d′² below which it counts as that
WEAK_FIRST_CONFIDENCE = 0.8
WEAK_WAKING = 0.9
BLANKS = named("blank", 0), named("blank", 1)


class Lights(FlashingTask):
    """They take turns with the `activity` in one run. What is chosen twice counts as selected."""

    def __init__(self, activity: FlashingTask, seed: int | None = None) -> None:
        super().__init__(TIMING, shuffled, seed, beside=activity)
        self._activity = activity
        self.weak = False
        self._calling = False
        self._chosen: str | None = None
        self._layout = Layout((), 1)

    @property
    def private(self) -> bool:
        return self._activity.private

    def begin(self, now: float, calling: bool = False) -> None:
        """Drop whatever was under way."""
        self._interrupt(now)
        self._calling = calling
        self._current = None
        self._chosen = None

    def handle(self, news: Event | Scored, now: float) -> None:
        if isinstance(news, Scored) and news.response:
            self.weak = news.response.separation < WEAK
        if not self._current or not (decision := self._decided(news)):
            return
        self._current.end(now)
        self._current = None
        item = decision.item if decision.accepted else None
        if self._chosen and item == self._chosen:
            self._note_selected(self._chosen, now)
        self._chosen = item if item in CONFIRMING and not self._chosen else None

    def _advance(self, now: float) -> Scene:
        if not self._current:
            self._offer(now)
        assert self._current
        self._current.advance(now)
        hint = self.language.say("confirm" if self._chosen else "rest")
        return Scene(self._layout, "rest", self._current.lit, hint=hint)

    @property
    def confirming(self) -> bool:
        return self._chosen is not None

    def _offer(self, now: float) -> None:
        if self._chosen:
            cells = (BLANKS[0], self._chosen, BLANKS[1])
        else:
            cells = (WAKE, BLANKS[0], BLANKS[1] if self._calling else CALL)
        layout = labelled(cells, 3, self.language)
        own = {WAKE: self.language.labels["end-call"]} if self._calling else {}
        labels = tuple(own.get(cell, label) for cell, label in zip(cells, layout.labels, strict=True))
        self._layout = replace(layout, labels=labels)
        prior = tuple(0.01 if cell in BLANKS else 1.0 for cell in cells)
        trial = replace(self._new_trial(now, self._layout), kind=Kind.RESTING, prior=prior)
        lenient = self.weak and not self._calling
        if self._chosen:
            confidence = WEAK_WAKING if lenient and self._chosen == WAKE else CONFIRMING[self._chosen]
            trial = replace(trial, confidence=confidence)
            flashes = self._scheduled(self._layout, CONFIRMING_REPETITIONS)
        else:
            trial = replace(
                trial, confidence=WEAK_FIRST_CONFIDENCE if lenient else FIRST_CONFIDENCE, onset=ONSET
            )
            flashes = self._scheduled(self._layout, FIRST_REPETITIONS)
        # An exercise goes on as soon as it can, so there the wanted light is known.
        wanted = WAKE if WAKE in cells else BLANKS[0]
        self._present(trial, flashes, PAUSE_BEFORE, wanted if self._activity.exercise else None)
