"""One sitting, from Start until the carer ends it: one headset, one state machine and one alarm."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial

from acquisition.clock import WallClock
from acquisition.events import Decision
from acquisition.publisher import Publisher
from acquisition.sources.base import Message
from bci_app.config.recordings import make_room
from bci_app.config.settings import language_of
from bci_app.output.permission import Obstruction
from bci_app.output.repeater import Repeater
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Listener, Session
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.paradigm import FlashingParadigm
from bci_app.tasks.sitting.alarm import Alarm, By
from bci_app.tasks.sitting.causes import BLOCKED, SNOOZE, STALLED, WAITING, causes
from bci_app.tasks.sitting.lost import LostWatch
from bci_app.tasks.sitting.machine import OUTSIDE, Machine
from bci_app.tasks.sitting.stage import Stage
from bci_app.workflows.live.bell import Bell
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display
from bci_app.workflows.live.own_models import OwnModels
from bci_app.workflows.live.sessions import Setup, live_session, open_publisher

BEAT = 0.5  # seconds between looks at the alarm, and at what else may have gone wrong
LONGEST_TURN = 6 * 3600.0  # seconds, after which the next rest begins a new recording


@dataclass(frozen=True)
class Turn:
    """An activity's session, called `name`."""

    name: str
    task: FlashingTask
    paradigm: FlashingParadigm
    warnings: Sequence[str] = ()
    listeners: Sequence[Listener] = ()
    on_scene: Sequence[Callable[[], None]] = ()
    keep_private: bool = False


class Sitting(ExitStack):
    """Each turn has a session and a recording of its own. `outcome` adds them up, to `seconds` at most.

    The `warnings` are given as soon as a session can show them.
    """

    def __init__(
        self,
        setup: Setup,
        display: Display,
        connection: Connection,
        machine: Machine,
        seconds: float | None = None,
    ) -> None:
        super().__init__()
        self.setup = replace(setup, warnings=())
        self.display = display
        self.connection = connection
        self.machine = machine
        self.language = language_of(setup.settings)
        self.simulated = connection.source.info.simulated
        self.outcome = Outcome(self.simulated)
        self.warnings = list(setup.warnings)
        if not self.simulated:
            self.warnings += display.outputs.limits()
        self.has_begun = False
        self._seconds = seconds
        self._beaten = -math.inf
        self._problems: list[str] = []
        self._checks: list[Future[str | None]] = []
        self.callback(lambda: self.outcome.warnings.extend(self._take_warnings()))
        self.store = self.enter_context(setup.profile.store())
        self.models = OwnModels(setup, connection.source.info, self.store)
        self.markers = (
            _KeptOpen(self.enter_context(closing(open_publisher(setup)))) if setup.publish else None
        )
        self._executor: Executor | None = None
        if isinstance(connection.clock, WallClock):
            self._executor = self.enter_context(ThreadPoolExecutor(2, "sitting"))
        # A simulation that outruns real time has nobody to call.
        self._audible = not self.simulated or setup.source.speed == 1
        self._bell = self.enter_context(closing(Bell(display.outputs, setup.settings, setup.profile.name)))
        sound = self._bell.sound if self._audible else lambda call: None
        self.alarm = Alarm(connection.clock, causes(setup.settings.call.after_s), SNOOZE, sound)
        self.enter_context(display.attending(self.alarm))
        self._beat()
        if self._audible:
            self._prepare_bell()

    @property
    def over(self) -> bool:
        out_of_time = self._seconds is not None and self.outcome.seconds >= self._seconds
        return out_of_time or not self.outcome.finished

    @property
    def seed(self) -> int | None:
        return self.setup.seed

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Meanwhile nothing flashes, as in the electrode check and the training."""
        self.alarm.clear(STALLED, By.MENDING)
        self.alarm.raise_cause(WAITING, self.language.say("waiting"))
        yield
        self.alarm.clear(WAITING, By.MENDING)
        self._beat()

    def remember(self, table: str, key: str, value: object) -> None:
        """Keep a setting that the person has changed. A trial with the simulator changes none."""
        if not self.simulated:
            save = partial(self.setup.profile.remember, table, **{key: value})
            self.store.later((table, key), save, "A setting holds for now, but is not being saved.")

    def prepare(self, output: Callable[[], str | None]) -> None:
        """Opening a voice takes seconds, which the window can't spare. What `output` returns is a warning."""
        if self._executor:
            self._checks.append(self._executor.submit(output))
        elif problem := output():
            self.warnings.append(problem)

    def stage(self, task: FlashingTask, paradigm: FlashingParadigm, watch: LostWatch | None = None) -> Stage:
        return Stage(task, paradigm.lights(task, self.seed), self.machine, self.alarm, watch, self.language)

    def run(self, session: Session) -> Outcome:
        """Show a session of a `stage`, to its end."""
        self.has_begun = True
        self.store.mark_in_use()
        if keep_mb := self.setup.settings.recordings.keep_mb:
            self.store.later("recordings", partial(make_room, self.setup.profile, keep_mb))
        self._beat()
        self._look_after(session)
        session.on_scene.append(lambda: self._on_scene(session))
        if self._audible:
            session.listeners.append(self._bell.click)
        return self.display.run(session)

    def take(self, turn: Turn) -> bool:
        """True if the sitting goes on with another turn."""
        models = self.models
        owner = turn.paradigm.calibrated_as.name
        watch = None if turn.task.exercise else LostWatch(lambda: models.get(owner), self._executor)
        stage = self.stage(turn.task, turn.paradigm, watch)
        session = live_session(
            self.setup,
            self.connection,
            turn.name,
            stage,
            models.get(owner),
            turn.paradigm.name,
            keep_private=turn.keep_private,
            markers=self.markers,
        )
        if not self.setup.record and not turn.task.exercise:
            stage.hand_over_at = session.clock.now() + LONGEST_TURN
        self.setup = replace(self.setup, record=None)
        session.time_limit = None if self._seconds is None else self._seconds - self.outcome.seconds
        self.warnings += turn.warnings

        def keep_model() -> None:
            assert session.decoder and session.decoder.model
            models.keep(owner, session.decoder.model)

        def follow(news: object) -> None:
            if isinstance(news, Decision) and not stage.private:
                keep_model()

        session.listeners += [follow, *turn.listeners]
        session.on_scene += turn.on_scene
        try:
            self.outcome.extend(self.run(session))
        finally:
            keep_model()
        return stage.handed_over and not self.over

    def _prepare_bell(self) -> None:
        self.prepare(self.display.outputs.prepare_sound)
        if isinstance(self.connection.clock, WallClock):
            # On a thread of its own, so that it rings when the window has stalled too.
            self.enter_context(closing(Repeater("alarm", self._tick(), BEAT)))

    def _tick(self) -> Generator[None, None, None]:
        while True:
            self.alarm.tick()
            yield

    def _beat(self) -> None:
        self._beaten = self.connection.clock.now()
        self.alarm.postpone(STALLED, self.language.say("stalled"))

    def _on_scene(self, session: Session) -> None:
        if session.clock.now() >= self._beaten + BEAT and not session.decoder_stuck:
            self._beat()
            self._look_after(session)

    def _look_after(self, session: Session) -> None:
        problems = self.display.outputs.problems()
        self.warnings += [each for each in problems if each not in self._problems]
        self._problems = problems
        for warning in self._take_warnings():
            session.warn(warning)
        self._follow_obstruction()

    def _follow_obstruction(self) -> None:
        """The question of consent is there only because the person wanted out, wherever they are by now."""
        obstruction = self.display.outputs.obstruction()
        if obstruction is None:
            self.alarm.clear(BLOCKED, By.MENDING)
        elif obstruction is Obstruction.CONSENT or self.machine.state in OUTSIDE:
            self.alarm.raise_cause(BLOCKED, self.language.say(obstruction.value))

    def _take_warnings(self) -> list[str]:
        for check in [each for each in self._checks if each.done()]:
            self._checks.remove(check)
            if problem := check.result():
                self.warnings.append(problem)
        warnings = [*self.warnings, *self.store.take_warnings(), *self._bell.take_warnings()]
        self.warnings = []
        return warnings


class _KeptOpen:
    """Whoever follows the markers need not find a new stream for each task."""

    def __init__(self, publisher: Publisher) -> None:
        self._publisher = publisher

    def write(self, message: Message) -> None:
        self._publisher.write(message)

    def close(self) -> None:
        """The sitting closes it."""
