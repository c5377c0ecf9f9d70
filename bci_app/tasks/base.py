"""What all tasks share: an outbox of events, and pausing while the signal is lost."""

from abc import ABC, abstractmethod
from dataclasses import replace
from itertools import count
from random import Random

from acquisition.events import Cue, Event, Notice, Trial
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.presentation import Presentation, Timing
from stimulus.layout import Layout
from stimulus.scene import Scene
from stimulus.schedule import Schedule, flash_order

SETTLE = 3.0  # seconds for the filters, and the person, before the first flash and after a pause
WARNING_SHOWN = 12.0  # seconds


class Task(ABC):
    """A state machine that is told the time. It never reads a clock, sleeps or draws."""

    def __init__(self) -> None:
        self.outbox: list[Event] = []
        self.done = False
        self._lost = self._held = ""
        self._warning = Notice(-float("inf"), "warning", "")

    @property
    def text(self) -> str:
        """What has been typed."""
        return ""

    @property
    def due(self) -> float:
        """When the scene next changes, unless news comes first."""
        return float("inf")

    @property
    def _alert(self) -> str:
        """Why it is paused, if it is."""
        return self._lost or self._held

    def hold(self, reason: str, now: float) -> None:
        """Pause for a reason that is not the signal's. An empty one ends that."""
        self._held = reason
        if reason:
            self._interrupt(now)

    def acknowledge(self, now: float) -> None:  # noqa: B027 - most tasks ask nothing of the carer
        """The carer has pressed a key or clicked."""

    def advance(self, now: float) -> Scene:
        scene = self._advance(now)
        if self._alert:
            return replace(scene, alert=f"Paused\n\n{self._alert}")
        if now < self._warning.time + WARNING_SHOWN:
            return replace(scene, hint=self._warning.message)
        return scene

    def shown(self, now: float) -> None:  # noqa: B027 - a task that presents nothing has nothing to stamp
        """The scene from `advance` reached the screen at `now`."""

    def handle(self, news: Event | Scored, now: float) -> None:
        """Take in what came from the source or the decoder."""
        if isinstance(news, Notice):
            if news.kind == "warning":
                self._warning = replace(news, time=now)
            else:
                self._lost = news.message if news.kind == "lost" else ""
                if self._lost:
                    self._interrupt(now)

    def _interrupt(self, now: float) -> None:  # noqa: B027 - a task that presents nothing has nothing to cut short
        """A pause has begun."""

    @abstractmethod
    def _advance(self, now: float) -> Scene: ...


class FlashingTask(Task):
    """A task that presents selections, one after another."""

    def __init__(self, timing: Timing, schedule: Schedule, seed: int | None) -> None:
        super().__init__()
        self.timing, self._schedule, self._random = timing, schedule, Random(seed)
        self._numbers = count()
        self._current: Presentation | None = None
        self._settled = False

    @property
    def due(self) -> float:
        return self._current.due if self._current else super().due

    def shown(self, now: float) -> None:
        if self._current:
            self._current.shown(now)

    def _interrupt(self, now: float) -> None:
        self._settled = False
        if self._current:
            self._current.end(now, aborted=True)

    def _cycle(self, layout: Layout) -> int:
        return len(self._schedule(layout, Random(0)))

    def _present(
        self,
        now: float,
        layout: Layout,
        repetitions: int,
        rest: float,
        target: str | None,
        prior: tuple[float, ...] | None = None,
        confidence: float | None = None,
        private: bool = False,
    ) -> Trial:
        """Open the next selection. Its flashes begin after `rest` seconds."""
        number = next(self._numbers)
        trial = Trial(
            now, number, layout.items, self._cycle(layout), layout.columns, prior, confidence, private
        )
        self.outbox.append(trial)
        if target:
            self.outbox.append(Cue(now, number, target))
        groups = flash_order(self._schedule, layout, repetitions, self._random)
        start = now + (rest if self._settled else max(rest, SETTLE))
        self._current = Presentation(number, groups, self.timing, start, self.outbox.append)
        self._current.target = target
        self._settled = True
        return trial
