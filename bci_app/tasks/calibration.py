"""Cues known items, so that a decoder can be trained."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from acquisition.events import Decision, Event
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller.items import CALL, with_call
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import Group, Schedule

TAIL = 2.0  # seconds recorded after the last flash, so that its epoch is whole
FEWEST_WORDS = 2
FIRST_STRETCH = 65.0  # seconds of a short calibration, rounded to whole cues
FURTHER_STRETCH = 32.0  # seconds that are added each time that it has not been enough
PATIENCE = 30.0  # seconds that a rest may be drawn out for the advisor's answer


class Advisor(Protocol):
    """Judges, while the person rests, whether there is enough data. For a `short` one, a response is enough."""

    short: bool

    def ask(self) -> None: ...

    def enough(self) -> bool | None:
        """None until it knows."""


class Calibration(FlashingTask):
    """Cues the items of each of `words`, `pause` seconds apart, with `rest` seconds between words.

    Once the person `can_call`, one of the other items is Call.
    """

    INSTRUCTION = "intro"  # the key, in the language files, of what a newcomer is told first

    def __init__(
        self,
        layout: Layout,
        words: Sequence[Sequence[str]],
        repetitions: int,
        pause: float,
        timing: Timing,
        schedule: Schedule,
        seed: int | None = None,
        rest: float = TAIL,
        advisor: Advisor | None = None,
        can_call: Callable[[], bool] = lambda: False,
        language: Language | None = None,
    ) -> None:
        super().__init__(timing, schedule, seed, language=language)
        self._advisor = advisor
        self._can_call = can_call
        self._shown = layout
        self._layout = layout
        self._words = words
        self._repetitions = repetitions
        self._pause = pause
        self._rest = max(rest, TAIL)
        self._flashes = repetitions * self._cycle(layout)
        self._word = 0
        self._letter = 0
        self._resting_since: float | None = None
        self._short = advisor is not None and advisor.short
        if self._short:
            self._shorten()

    @property
    def goal(self) -> str:
        return " ".join("".join(word) for word in self._words)

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Decision) and news.accepted and news.item == CALL:
            self._note_selected(CALL, now)

    def _with_call(self, cue: str) -> Layout:
        return with_call(self._layout, [each for word in self._words for each in word], self.language)

    def _flashes_around(self, cue: str) -> tuple[Layout, Iterator[Group]]:
        """With the cells that take part."""
        return self._shown, self._scheduled(self._shown, self._repetitions)

    def _cue_hint(self, label: str) -> str:
        return self.language.say("cue", item=label)

    def _shorten(self) -> None:
        """Ask the advisor after about a minute, and then twice a minute, whatever the words were."""
        cues = [cue for word in self._words for cue in word]
        seconds = self._pause + self._flashes * self.timing.interval
        first, further = (max(round(stretch / seconds), 2) for stretch in (FIRST_STRETCH, FURTHER_STRETCH))
        self._words = [cues[:first], *(cues[at : at + further] for at in range(first, len(cues), further))]
        self._rest = TAIL

    def _advance(self, now: float) -> Scene:
        if self._current:
            self._current.advance(now)
            if self._current.over:
                # A cue that the loss of the signal cut short is given again.
                if self._current.flashes == self._flashes:
                    self._letter += 1
                self._current = None
        if self._letter == len(self._words[self._word]):
            self._between_words(now)
        elif not self._current and not self._alert:
            cue = self._words[self._word][self._letter]
            self._shown = self._with_call(cue) if self._can_call() else self._layout
            cells, flashes = self._flashes_around(cue)
            self._present(self._new_trial(now, cells), flashes, self._pause, cue)
        return self._scene()

    def _between_words(self, now: float) -> None:
        last = self._word + 1 == len(self._words)
        advisor = self._advisor if (self._short or self._word + 1 >= FEWEST_WORDS) and not last else None
        if self._resting_since is None:
            self._resting_since = now
            if advisor:
                advisor.ask()
        rested = now - self._resting_since
        if rested < (TAIL if last else self._rest):
            return
        enough = advisor.enough() if advisor else last
        if enough:
            self.done = True
        elif enough is not None or rested > self._rest + PATIENCE:
            self._word = self._word + 1
            self._letter = 0
            self._resting_since = None

    def _scene(self) -> Scene:
        current = self._current
        word = self._words[self._word]
        say = self.language.say
        before = sum(map(len, self._words[: self._word])) + self._letter
        more = self._resting_since is not None and self._word + 1 < len(self._words)
        place = say(
            "word_at_most" if self._advisor else "word", number=self._word + 1, count=len(self._words)
        )
        if self._short:
            place = say("no_response_yet" if self._word else "about_a_minute")
        labels = dict(zip(self._layout.items, self._layout.labels or self._layout.items, strict=True))
        return Scene(
            self._shown,
            lit=current.lit if current else (),
            cue=current.target if current else None,
            text="".join(word),
            mark=self._letter,
            progress=before / sum(map(len, self._words[: self._word + 1] if self._short else self._words)),
            hint=f"{place} {self._cue_hint(labels[current.target])}" if current and current.target else place,
            alert=say("blink") if more else "",
        )
