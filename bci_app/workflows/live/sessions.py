"""Builds the session for each kind of run."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from importlib import metadata
from pathlib import Path

from acquisition.errors import UserError
from acquisition.events import Start, Study
from acquisition.files.storage import is_full
from acquisition.publisher import Publisher
from acquisition.recording import Recording
from acquisition.simulator.source import SimulatedSource
from acquisition.sources.playback import PlaybackSource, Playhead
from bci_app.config.profiles import Profile
from bci_app.config.recordings import room_left
from bci_app.config.settings import BESIDE_PLOTS, Settings, Tables, load_settings
from bci_app.decoding.model import Model, model_from_bytes
from bci_app.decoding.online.decoder import Decoder
from bci_app.decoding.online.sign_watch import SignWatch
from bci_app.decoding.online.tuning import CURRENT, tuning_of
from bci_app.runtime.recorder import RESERVE, Recorder
from bci_app.runtime.session import Session, Sink
from bci_app.tasks.base import Task
from bci_app.tasks.follower import Follower
from bci_app.tasks.paradigm import Paradigm
from bci_app.tasks.paradigms import find, known
from bci_app.workflows.display_delay import delay_to_apply
from bci_app.workflows.live.connection import Connection, SourceRequest

PUBLISHED_NAME = "bci-app"


@dataclass(frozen=True)
class Setup:
    """All that a live run needs but its task. The `warnings` are about the settings."""

    source: SourceRequest
    settings: Settings
    profile: Profile
    record: Path | None = None
    publish: bool = False
    today: Callable[[], date] = date.today
    warnings: tuple[str, ...] = ()
    study: Study | None = None

    @property
    def seed(self) -> int | None:
        """Only a simulation and a study repeat their flashes."""
        return self.source.seed if self.source.simulated or self.study else None


def live_session(
    setup: Setup,
    connection: Connection,
    name: str,
    task: Task,
    model: Model | None = None,
    paradigm: str = "speller",
    on_screen: bool = True,
    keep_private: bool = False,
    markers: Sink | None = None,
) -> Session:
    """Opens the recording; `name` says what kind of run it is.

    A calibration or a test is worth nothing without its recording. With a `model` the person is
    communicating, and that goes on without one. `markers` is a publisher that is open already.
    """
    settings = setup.settings
    info = connection.source.info
    record = find(paradigm, Paradigm)
    learns = model is not None and settings.learning.applies(model.can_learn)
    decoder = Decoder(info, model, settings.stopping.rule, learns)
    delay = 0.0
    warnings = []
    try:
        if on_screen and not setup.source.markers:
            delay = delay_to_apply(info.name, model)
    except UserError as error:
        if not model:
            raise
        delay = model.header.display_delay or 0.0
        warnings = [f"Using the calibration's display delay. {error}"]
    recorded = settings.for_recording() | {"learning": {"enabled": learns}}
    if model:
        recorded["decoder"] = model.header.recipe | {"method": Path(model.header.method).name}
    opening = Start(
        connection.clock.now(),
        name,
        paradigm,
        settings=recorded,
        model=base64.b64encode(model.to_bytes()).decode() if model else None,
        display_delay=delay,
        design=record.design,
        tuning=CURRENT.name,
        version=metadata.version("bci-app"),
        seed=setup.seed,
        goal=None if task.private and not keep_private else task.goal,
        goals=task.goals,
        study=setup.study,
    )
    sinks: list[Sink] = [markers or open_publisher(setup)] if setup.publish else []
    session = Session(connection.source, connection.clock, task, decoder, sinks, opening)
    if isinstance(connection.source, SimulatedSource):
        connection.source.watch(opening)
        session.listeners.append(connection.source.watch)
    _watch_sign(session)
    session.outlasts_sinks = model is not None
    path = setup.record or setup.profile.new_recording(name)
    room = room_left(setup.profile, settings.recordings.limit_mb if model and not setup.record else None)
    try:
        session.sinks.insert(0, Recorder(path, info, keep_private, RESERVE if model else 0, room))
        session.outcome.recording = path
    except UserError as error:
        if not model or (setup.record and not is_full(error.__cause__)):
            raise
        warnings.append(f"Going on without a recording. {error}")
    for warning in (*setup.warnings, *warnings):
        session.warn(warning)
    return session


def _watch_sign(session: Session) -> None:
    watch = SignWatch()

    def listen(news: object) -> None:
        if warning := watch.note(news):
            session.warn(warning)

    if session.decoder and session.decoder.model:
        session.listeners.append(listen)


def open_publisher(setup: Setup) -> Publisher:
    return Publisher(PUBLISHED_NAME, None, network=setup.source.network)


def replay_settings(
    recording: Recording, config: Path | None = None, flags: Tables | None = None
) -> Settings:
    """What decided the live run's selections, unless the user asks for something else."""
    recorded = recording.start.settings if recording.start else {}
    # Left to the default and not asked for, so that a model that can't learn may still be tried on the recording.
    learning = {} if recorded.get("learning") == {"enabled": True} else {"enabled": False}
    return load_settings(
        [config], flags, BESIDE_PLOTS | {"stopping": recorded.get("stopping", {}), "learning": learning}
    )


def replay_session(
    recording: Recording,
    model: Model | None,
    settings: Settings,
    speed: float,
    chunk: int | None = None,
    playhead: Playhead | None = None,
) -> Session:
    span = float(recording.times[0]), float(recording.times[-1])
    playhead = playhead or Playhead(*span, speed)
    clock = playhead.new_clock()
    learns = model is not None and settings.learning.applies(model.can_learn)
    start = recording.start or Start(span[0], "replay")
    decoder = Decoder(
        recording.info, model, settings.stopping.rule, learns, tuning=tuning_of(recording.start)
    )
    record = known(start.paradigm)
    follower = (record.follower if record else Follower)(span=span, start=start)
    session = Session(PlaybackSource(recording, clock, chunk, playhead), clock, follower, decoder)
    _watch_sign(session)
    return session


def recorded_model(recording: Recording) -> Model | None:
    """The model with which the run was decoded live, if it was."""
    if not recording.start or not recording.start.model:
        return None
    return model_in(recording.start, recording.path)


def model_in(start: Start, path: Path) -> Model:
    try:
        content = base64.b64decode(start.model or "")
    except ValueError:
        content = b""
    return model_from_bytes(content, f"The model inside {path}")


def check_unused(path: Path | None) -> None:
    if path and path.exists():
        raise UserError(f"{path} already exists, and a recording is never overwritten. Choose another name.")
