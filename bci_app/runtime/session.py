"""One run: a source, a decoder, a task, and whatever keeps or publishes the data."""

import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from threadpoolctl import threadpool_limits

from acquisition.clock import VirtualClock, WallClock
from acquisition.errors import UserError
from acquisition.event_checks import checked
from acquisition.events import Arrival, Decision, Ending, Event, Flash, Notice, Start, Stop
from acquisition.quality import Flatline
from acquisition.signal import Chunk
from acquisition.sources.base import Message, Source
from acquisition.thread import AcquisitionThread
from bci_app.decoding.online.decoder import Decoder, Result, Scored
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.workers import Worker
from bci_app.tasks.base import Task
from stimulus.scene import Scene

LONGEST_STEP = 0.1  # seconds by which a virtual clock moves at a time
POLL = 0.01  # seconds
STUCK = 2.0  # seconds; the decoder needs milliseconds for a message
BEHIND = 2.0  # seconds that a researcher's own estimator may lag behind the EEG
CAUGHT_UP = 0.2  # seconds
LAST_WAIT = 10.0  # seconds that it gets once the run is over
TOO_SLOW = "The classifier is too slow to keep up with the flashes. Use a quicker one, or a longer gap_ms."
SHORTFALLS = {
    Ending.OUT_OF_TIME: "The time ran out before the exercise was done.",
    Ending.GAVE_UP: "The exercise was given up, since it took too many selections.",
}


class Sink(Protocol):
    def write(self, message: Message) -> None: ...

    def close(self) -> None: ...


Listener = Callable[[Event | Scored], None]


class Session:
    """On a wall clock, acquisition, decoding and each sink get a thread. On a virtual one, `step` does it all.

    The task and the `listeners` are only ever called from the thread that calls `scene`. A session is the
    `Show` that a presenter follows. It closes its sinks, but leaves the source open for the next session.
    A sink that fails ends the run, or if it `outlasts_sinks`, costs a warning.
    """

    def __init__(
        self,
        source: Source,
        clock: WallClock | VirtualClock,
        task: Task,
        decoder: Decoder | None,
        sinks: Sequence[Sink] = (),
        opening: Start | None = None,
    ) -> None:
        self.source = source
        self.clock = clock
        self.task = task
        self.decoder = decoder
        self.sinks = list(sinks)
        self.listeners: list[Listener] = []
        self.on_scene: list[Callable[[], None]] = []
        self.outcome = Outcome(source.info.simulated)
        self._opening = opening
        self._inbox: deque[Event] = deque()
        self._untold: deque[Notice] = deque()
        self._results: deque[Result] = deque()
        self._sink_workers: list[Worker] = []
        self._decoding: list[Worker] = []
        self._acquisition: AcquisitionThread | None = None
        self._began = clock.now()
        self._ran_out = False
        self._behind = False
        self._flatline = Flatline()
        self._routing = threading.Lock()
        self._given_up: set[Worker] = set()
        self.time_limit: float | None = None
        self.outlasts_sinks = False

    @property
    def done(self) -> bool:
        return self.task.done or self._ran_out or self._overdue or self._failure() is not None

    @property
    def decoder_stuck(self) -> bool:
        """The flashes then go on, but select nothing."""
        return any(worker.busy_for > STUCK for worker in self._decoding)

    @property
    def _overdue(self) -> bool:
        return self.time_limit is not None and self.clock.now() >= self._began + self.time_limit

    @property
    def _ending(self) -> Ending:
        if self.task.gave_up:
            return Ending.GAVE_UP
        if self.task.falls_short:
            return Ending.OUT_OF_TIME if self._overdue else Ending.STOPPED
        return Ending.DONE if self.task.done or self._ran_out or self._overdue else Ending.STOPPED

    @property
    def _runs_estimator_live(self) -> bool:
        model = self.decoder.model if self.decoder else None
        return bool(model and model.estimator and self._opening and self._acquisition)

    @property
    def next_step(self) -> float:
        return min(self.task.due, self.clock.now() + LONGEST_STEP)

    def start(self) -> None:
        threaded = isinstance(self.clock, WallClock)
        self._sink_workers = [Worker("recorder", sink.write, threaded) for sink in self.sinks]
        self._decoding = [Worker("decoder", self._decode, threaded)] if self.decoder else []
        self._began = self.clock.now()
        if self._opening:
            self._write_to_sinks(self._opening)
        if threaded:
            # Left at 5 ms, a thread that loops over small numpy calls holds up the flashes for far longer.
            sys.setswitchinterval(0.001)
            # A BLAS pool spins on every core after each product, and these products are tiny.
            threadpool_limits(1)
            self._acquisition = AcquisitionThread(self.source, self.clock, self._admit)
            self._acquisition.start()

    def warn(self, message: str) -> None:
        """Shown to the user, but neither recorded nor published: it may name their files or quote their settings."""
        notice = Notice(self.clock.now(), "warning", message)
        self._untold.append(notice)
        self.task.handle(notice, notice.time)

    def report(self, decision: Decision) -> None:
        """Take a decision that was reached beside the session as the decoder's own."""
        self._results.append(decision)

    def hold(self, reason: str) -> None:
        """Pause the task and show why, or with an empty reason go on."""
        self.task.hold(reason, self.clock.now())

    def acknowledge(self) -> None:
        """The carer has pressed a key or clicked, which ends a call."""
        self.task.acknowledge(self.clock.now())

    def press(self) -> None:
        """The person has pressed their switch."""
        self.task.press(self.clock.now())

    def scene(self, ahead: float = 0.0) -> Scene:
        for call in self.on_scene:
            call()
        if self._runs_estimator_live:
            self._pause_while_behind()
        self._dispatch_news()
        scene = self.task.advance(self.clock.now() + ahead * self._speed)
        self._drain_outbox()
        return scene

    def shown(self) -> None:
        self.task.shown(self.clock.now())
        self._drain_outbox()

    def wait(self) -> float:
        return max(self.task.due - self.clock.now(), 0) / self._speed if self._speed else float("inf")

    def step(self) -> Scene:
        """Without a screen: let time pass until something is due, and take the scene as shown."""
        if isinstance(self.clock, VirtualClock):
            self.clock.advance_to(self.next_step)
            for message in self.source.read(0):
                self._admit(message)
        else:
            time.sleep(min(self.wait(), POLL))
        scene = self.scene()
        self.shown()
        return scene

    def run(self) -> Outcome:
        """Start, run to the end without a screen, and close. Ctrl-C stops the run and keeps its outcome."""
        try:
            self.start()
            while not self.done:
                self.step()
        except KeyboardInterrupt:
            pass
        finally:
            self.close()
        return self.outcome

    def close(self) -> None:
        """End the threads, with every sample decoded and kept. Raises `UserError` if a part had failed."""
        self.outcome.ending = self._ending
        if shortfall := SHORTFALLS.get(self.outcome.ending):
            self.outcome.warnings.append(shortfall)
        self.outcome.seconds = self.clock.now() - self._began
        try:
            if self._acquisition:
                self._acquisition.stop()
            for worker in self._decoding:
                ended = worker.finish(LAST_WAIT if self._runs_estimator_live else None)
                if self.decoder and ended and not worker.error:
                    self._results.extend(self.decoder.finish())
            self._dispatch_news()
            self._drain_outbox()
            self.outcome.text = self.task.text
            self.outcome.ends_private = self.task.private
            if self._speed == 1 and (lateness := self.outcome.lateness()):
                self.outcome.warnings.append(lateness)
        finally:
            self._close_sinks()
        if failure := self._failure():
            raise self._explain(*failure) from failure[1]

    def _close_sinks(self) -> None:
        self._write_to_sinks(Stop(self.clock.now(), self.outcome.ending))
        for worker in self._sink_workers:
            worker.finish()
        errors = []
        for sink in self.sinks:
            try:
                sink.close()
            except UserError as error:
                errors.append(error)
        if self.outlasts_sinks:
            self.outcome.warnings += map(str, errors)
        elif errors and not self._failure():
            raise errors[0]

    @property
    def _speed(self) -> float:
        return self.clock.speed if isinstance(self.clock, WallClock) else 1.0

    def _pause_while_behind(self) -> None:
        behind = self._decoding[0].behind
        if behind > BEHIND and not self._behind:
            self._behind = True
            self._receive(Notice(self.clock.now(), "lost", TOO_SLOW, "slow"))
        elif behind < CAUGHT_UP and self._behind:
            self._behind = False
            self._receive(Notice(self.clock.now(), "restored", "The classifier has caught up.", "slow"))

    def _admit(self, message: Message) -> None:
        """Whatever the source gave. On a wall clock this runs on the acquisition thread."""
        if isinstance(message, Decision | Arrival) and self.decoder and self.decoder.model:
            return  # Another program's conclusion would be typed beside our own.
        if isinstance(message, Chunk):
            self._receive(message)
            return
        for event in checked(message):
            self._receive(event)

    def _receive(self, message: Message) -> None:
        # Into the inbox before the decoder sees it, or its result could be heard first.
        if not isinstance(message, Chunk):
            self._inbox.append(message)
        if not isinstance(message, Start | Stop):
            self._route(message)
        if isinstance(message, Chunk) and self.decoder and (notice := self._flatline.note(message)):
            self._receive(notice)

    def _route(self, message: Message) -> None:
        # The decoder and the recording must agree on which samples came before a private trial, and after.
        with self._routing:
            for worker in self._decoding:
                worker.put(message)
            self._write_to_sinks(message)

    def _write_to_sinks(self, message: Message) -> None:
        for worker in self._sink_workers:
            worker.put(message)

    def _decode(self, message: Message) -> None:
        assert self.decoder
        for result in self.decoder.results_of(message):
            self._results.append(result)

    def _dispatch_news(self) -> None:
        # Counted first, so that the events that led to a result are always heard before it.
        results = len(self._results)
        for _ in range(len(self._inbox)):
            event = self._inbox.popleft()
            if isinstance(event, Stop):
                self._ran_out = True
            self._dispatch(event)
        for _ in range(results):
            result = self._results.popleft()
            if not isinstance(result, Scored):
                self._write_to_sinks(result)
            self._dispatch(result)
        if self.outlasts_sinks:
            self._warn_of_failed_sinks()

    def _warn_of_failed_sinks(self) -> None:
        for worker in self._sink_workers:
            if worker.error and worker not in self._given_up:
                self._given_up.add(worker)
                self.warn(_cause(worker.name, worker.error))

    def _dispatch(self, news: Event | Scored) -> None:
        self.task.handle(news, self.clock.now())
        self._notify_listeners(news)

    def _drain_outbox(self) -> None:
        while self._untold:
            self._notify_listeners(self._untold.popleft())
        while self.task.outbox:
            event = self.task.outbox.pop(0)
            if isinstance(event, Flash) and self._opening:
                event = replace(event, time=event.time + self._opening.display_delay)
            self._route(event)
            self._notify_listeners(event)

    def _notify_listeners(self, news: Event | Scored) -> None:
        if not isinstance(news, Scored):
            self.outcome.note(news)
        for listener in self.listeners:
            listener(news)

    def _failure(self) -> tuple[str, BaseException] | None:
        if self._acquisition and self._acquisition.error:
            return "acquisition", self._acquisition.error
        vital = self._decoding if self.outlasts_sinks else (*self._sink_workers, *self._decoding)
        return next(((worker.name, worker.error) for worker in vital if worker.error), None)

    def _explain(self, part: str, error: BaseException) -> UserError:
        cause = _cause(part, error)
        kept = self.outcome.recording
        if kept and str(kept) not in cause:
            return UserError(f"{cause} What was recorded is in {kept}.")
        return UserError(cause)


def _cause(part: str, error: BaseException) -> str:
    return str(error) if isinstance(error, UserError) else f"The {part} thread failed: {error!r}."
