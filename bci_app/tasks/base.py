"""What all tasks share: an outbox of events, and pausing while the signal is lost."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from random import Random

from acquisition.events import Cue, Decision, Event, Notice, Trial
from bci_app.config.languages import Language, english
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.presentation import Presentation, Timing
from stimulus.layout import Layout
from stimulus.scene import Place, Scene
from stimulus.schedule import Group, Schedule, flash_order

SETTLE = 3.0  # seconds for the filters, and the person, before the first flash and after a pause
STILL = 0.15  # seconds before the first flash, from which nothing else on the screen changes
WARNING_SHOWN = 10.0  # seconds
ATTENDING = 0.9  # the chance, from the flashes so far, at which somebody is taken to watch one of the items


class Task(ABC):
    """A state machine that is told the time. It never reads a clock, sleeps or draws."""

    def __init__(self, language: Language | None = None) -> None:
        self.outbox: list[Event] = []
        self.done = False
        self.gave_up = False
        self.language = language or english()
        self._lost: dict[str, str] = {}
        self._held = ""
        self._warnings: deque[Notice] = deque(maxlen=6)
        self._warning_until: float | None = None
        self._warning = ""

    @property
    def text(self) -> str:
        """What has been typed."""
        return ""

    @property
    def private(self) -> bool:
        return False

    @property
    def goal(self) -> str | None:
        """The text to copy, if there is one."""
        return None

    @property
    def goals(self) -> int:
        """How many targets the pointer is to click."""
        return 0

    @property
    def falls_short(self) -> bool:
        """Whether it is an exercise that has not come to its end."""
        return False

    @property
    def way_back(self) -> bool:
        """Whether closing its window is to lead back to the mouse, and not to stop."""
        return False

    def go_back(self, now: float) -> None:  # noqa: B027 - most tasks have no way back
        """Its window has been closed, and there is a `way_back`."""

    @property
    def due(self) -> float:
        """When the scene next changes, unless news comes first."""
        return float("inf")

    @property
    def _alert(self) -> str:
        """Why it is paused, if it is."""
        return self._lost.get("") or next(iter(self._lost.values()), self._held)

    def hold(self, reason: str, now: float) -> None:
        """Pause for a reason that is not the signal's. An empty one ends that."""
        self._held = reason
        if reason:
            self._interrupt(now)

    def acknowledge(self, now: float) -> None:  # noqa: B027 - most tasks ask nothing of the carer
        """The carer has pressed a key or clicked."""

    def press(self, now: float) -> None:  # noqa: B027 - most tasks have nothing to take back
        """The person has pressed their switch."""

    def advance(self, now: float) -> Scene:
        scene = self._advance(now)
        if self._alert:
            return replace(scene, alert=f"{self.language.say('paused')}\n\n{self._alert}", hint="")
        # Any other change among the flashes would evoke a response of its own.
        if not self._flashing:
            self._warning = self._next_warning(now)
        return replace(scene, hint=self._warning) if self._warning else scene

    @property
    def _flashing(self) -> bool:
        return False

    def _next_warning(self, now: float) -> str:
        if self._warning_until is not None and now >= self._warning_until:
            self._warnings.popleft()
            self._warning_until = None
        if not self._warnings:
            return ""
        self._warning_until = self._warning_until or now + WARNING_SHOWN
        return self._warnings[0].message

    def shown(self, now: float) -> None:  # noqa: B027 - a task that presents nothing has nothing to stamp
        """The scene from `advance` reached the screen at `now`."""

    def handle(self, news: Event | Scored, now: float) -> None:
        """Take in what came from the source or the decoder."""
        if not isinstance(news, Notice):
            return
        if news.kind == "lost":
            self._lost[news.cause] = news.message
            self._interrupt(now)
        elif news.kind == "restored":
            self._lost.pop(news.cause, None)
            self._take_back_warnings(news.cause)
        elif all(news.message != each.message for each in self._warnings):
            self._warnings.append(news)

    def _take_back_warnings(self, cause: str) -> None:
        for warning in [each for each in self._warnings if cause and each.cause == cause]:
            if warning is self._warnings[0]:
                self._warning_until = None
            self._warnings.remove(warning)

    def _interrupt(self, now: float) -> None:  # noqa: B027 - a task that presents nothing has nothing to cut short
        """A pause has begun."""

    @abstractmethod
    def _advance(self, now: float) -> Scene: ...


class FlashingTask(Task):
    """A task that presents selections, one after another. It has no timer for the bell, and starts no other task.

    `attended` is when the person last showed attention. An `exercise` has a goal, and needs no rest. A task that
    takes turns with another, `beside` it in one run, uses that one's outbox and numbers of selections.
    """

    def __init__(
        self,
        timing: Timing,
        schedule: Schedule,
        seed: int | None,
        beside: "FlashingTask | None" = None,
        place: Place = "own",
        language: Language | None = None,
    ) -> None:
        super().__init__(beside.language if beside else language)
        self.timing = timing
        self._schedule = schedule
        self._random = Random(seed)
        self._numbers: Iterator[int] = beside._numbers if beside else count()
        if beside:
            self.outbox = beside.outbox
        self._current: Presentation | None = None
        self._settled = False
        self.attended = -float("inf")
        self.exercise = False
        self._place = place
        self.last_selected: str | None = None
        self._untaken: str | None = None

    @property
    def place(self) -> Place:
        return self._place

    @property
    def last_words(self) -> str:
        """What the person last said or wrote, for whoever answers their call."""
        return ""

    @property
    def _flashing(self) -> bool:
        return self._current is not None and self._current.started and not self._current.over

    def take_selected(self) -> str | None:
        """The item that the news just handled has selected, if it has."""
        item = self._untaken
        self._untaken = None
        return item

    def offer_lessons(self, cause: str) -> None:
        """Cue a few items next, if it has any to offer, for a person whose selections have stopped working."""

    def _note_selected(self, item: str, now: float) -> None:
        self.last_selected = item
        self._untaken = item
        self.attended = now

    @property
    def due(self) -> float:
        return self._current.due if self._current else super().due

    def shown(self, now: float) -> None:
        if self._current:
            self._current.shown(now)

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Scored) and news.posterior is not None and news.posterior.sum() >= ATTENDING:
            self.attended = now

    def _decided(self, news: Event | Scored) -> Decision | None:
        """The news, if it is the decision on the open selection."""
        open_selection = self._current.selection if self._current else None
        return news if isinstance(news, Decision) and news.selection == open_selection else None

    def _interrupt(self, now: float) -> None:
        self._settled = False
        if self._current:
            self._current.end(now, aborted=True)

    def _countdown(self, now: float, opened: float) -> float:
        """The share that is left of the pause which began then. It runs out a little before the first flash."""
        if not self._current or self._current.started or self._current.over:
            return 0.0
        end = self._current.start - STILL
        if now >= end:
            return 0.0
        return round(min((end - now) / (end - opened), 1), 2)

    def _cycle(self, layout: Layout) -> int:
        return len(self._schedule(layout, Random(0)))

    def _new_trial(self, now: float, layout: Layout) -> Trial:
        """The next selection, of the plainest kind. `replace` makes it another."""
        cycle = self._cycle(layout)
        trial = Trial(now, next(self._numbers), layout.items, cycle, layout.columns)
        return replace(trial, private=self.private, circular=layout.circular)

    def _scheduled(self, layout: Layout, repetitions: int) -> Iterator[Group]:
        return flash_order(self._schedule, layout, repetitions, self._random)

    def _present(
        self, trial: Trial, flashes: Iterator[Group], pause: float, target: str | None = None
    ) -> Trial:
        """Open the selection. Its flashes begin after `pause` seconds. `target` is the wanted item, if known."""
        self.outbox.append(trial)
        if target:
            self.outbox.append(Cue(trial.time, trial.selection, target))
        start = trial.time + (pause if self._settled else max(pause, SETTLE))
        self._current = Presentation(trial.selection, flashes, self.timing, start, self.outbox.append)
        self._current.target = target
        self._settled = True
        return trial
