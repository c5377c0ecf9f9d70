"""One sitting: the headset stays connected, and help can be called, while the person goes from task to task."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace

from acquisition.events import Call, Decision, Trial
from acquisition.publisher import Publisher
from acquisition.sources.base import Message
from bci_app.config.languages import load_language
from bci_app.decoding.model import Model
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Listener, Session
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.lost import LostWatch
from bci_app.tasks.rest import State, WithRest
from bci_app.tasks.serial.rest import SerialRest
from bci_app.workflows.live.bell import Bell
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display
from bci_app.workflows.live.keeper import Keeper
from bci_app.workflows.live.models import Chosen
from bci_app.workflows.live.sessions import Setup, live_session, open_publisher


class Sitting(ExitStack):
    """Each task has a session and a recording of its own, and `outcome` adds them up.

    `state` is whether the person is awake, rests or calls, and `changed` is called when that may have changed.
    The `warnings` are given when the next task begins, and `listeners` hear each session of their name.
    `models` holds each paradigm's, with what it has learnt.
    """

    def __init__(self, setup: Setup, display: Display, connection: Connection, seconds: float | None) -> None:
        super().__init__()
        self.setup, self.display, self.connection = setup, display, connection
        self.simulated = connection.source.info.simulated
        self.outcome = Outcome(self.simulated)
        self.state: State = "awake"
        self.changed: Callable[[], None] = lambda: None
        self.warnings: list[str] = []
        self.listeners: dict[str, Listener] = {}
        self.models: dict[str, Model] = {}
        self._keepers: dict[str, Keeper] = {}
        self._running = ""
        self._seconds = seconds
        self._markers = (
            _KeptOpen(self.enter_context(closing(open_publisher(setup)))) if setup.publish else None
        )
        # A simulation that outruns real time has nobody to call.
        self._audible = not self.simulated or setup.source.speed == 1
        if self._audible and (silence := display.outputs.prepare_sound()):
            self.warnings.append(silence)

    @property
    def over(self) -> bool:
        return not self.outcome.finished or (
            self._seconds is not None and self.outcome.seconds >= self._seconds
        )

    def adopt(self, paradigm: str, chosen: Chosen) -> None:
        """What the model learns from now on is kept, if it is the person's own."""
        self.models[paradigm] = chosen.model
        # A simulator may also come over LSL, as if it were the person's headset.
        if chosen.history and (self.setup.source.simulated or not self.simulated):
            keeper = self._keepers[paradigm] = Keeper(chosen.history, chosen.model, self.setup.today)
            self.callback(lambda: self.outcome.warnings.extend(keeper.take_warnings()))
            self.callback(keeper.close)

    def keeps(self, paradigm: str) -> bool:
        return paradigm in self._keepers

    def session(
        self,
        name: str,
        task: FlashingTask,
        model: Model,
        warnings: Iterable[str] = (),
        keep_private: bool = False,
        grid: bool = False,
    ) -> Session:
        """`name` is the speller or the mouse. The mouse's `grid` uses the speller's model."""
        settings, source = self.setup.settings, self.setup.source
        task.language = load_language(settings.language.name)
        seed = source.seed if source.simulated else None
        paradigm = settings.spelling if name == "speller" else name
        paradigm, owner = ("grid", "speller") if grid else (paradigm, name)
        rest = SerialRest if paradigm == "serial" else WithRest
        whole = rest(task, settings.rest.after_s, settings.call.after_s, self.state, seed)
        session = live_session(
            self.setup, self.connection, name, whole, model, paradigm, True, keep_private, self._markers
        )
        self.setup = replace(self.setup, record=None)
        session.time_limit = None if self._seconds is None else self._seconds - self.outcome.seconds
        for warning in (*self.warnings, *warnings):
            session.warn(warning)
        self.warnings, self._running = [], owner
        if not task.exercise:
            task.watch = LostWatch(lambda: _model_of(session))

        def follow(news: object) -> None:
            if isinstance(news, Decision) and not task.private:
                self._keep(session)
                for warning in self._keepers[owner].take_warnings() if owner in self._keepers else ():
                    session.warn(warning)
            if isinstance(news, Trial | Decision | Call):
                self.state = whole.state
                self.changed()

        session.listeners.append(follow)
        if name in self.listeners:
            session.listeners.append(self.listeners[name])
        return session

    def run(self, session: Session) -> None:
        with ExitStack() as stack:
            stack.callback(self._keep, session)
            if self._audible:
                bell = Bell(self.display.outputs, self.setup.settings, session.warn, self.setup.profile.name)
                session.listeners.append(stack.enter_context(closing(bell)))
            self.outcome.extend(self.display.run(session))

    def _keep(self, session: Session) -> None:
        model = self.models[self._running] = _model_of(session)
        if keeper := self._keepers.get(self._running):
            keeper.keep(model)


def _model_of(session: Session) -> Model:
    assert session.decoder and session.decoder.model
    return session.decoder.model


class _KeptOpen:
    """Whoever follows the markers need not find a new stream for each task."""

    def __init__(self, publisher: Publisher) -> None:
        self._publisher = publisher

    def write(self, message: Message) -> None:
        self._publisher.write(message)

    def close(self) -> None:
        """The sitting closes it."""
