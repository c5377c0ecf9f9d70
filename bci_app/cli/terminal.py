"""Chooses between a window and the terminal, and is the terminal."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

import typer

from acquisition.errors import UserError
from acquisition.events import Cue, Decision, Event, Notice, Trial
from bci_app.cli.common import read_all
from bci_app.cli.output import progress_bar, say, selection_lines, warn
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import train
from bci_app.output.sound import open_speaker
from bci_app.runtime.background import Work
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.tasks.mouse.pointer import Pointer
from bci_app.tasks.oddball import Player
from bci_app.ui import platform as system
from bci_app.workflows.check import SECONDS, SignalReport, check_session
from bci_app.workflows.live.connection import Connection, SourceRequest, open_connection
from bci_app.workflows.live.interfaces import FLASHING_WARNING, Front, Stopped


def has_window(headless: bool) -> bool:
    if headless:
        return False
    if not system.platform():
        say("There is no display, so this runs in the terminal, and no flashes are shown.")
        return False
    system.check_libraries()
    return True


@contextmanager
def open_front(window: bool, settings: Settings, leisurely: bool = True) -> Iterator[Front]:
    try:
        if window:
            from bci_app.ui.windows import Windows

            with closing(Windows(settings, leisurely)) as front:
                yield front
        else:
            yield Terminal()
    except Stopped:
        say("Stopped.")
        raise typer.Exit(130) from None


class Terminal:
    """A `Front`. What it prints may end up in a log, so it tells nothing that is typed in private."""

    _private = False

    def connect(self, request: SourceRequest) -> AbstractContextManager[Connection]:
        return open_connection(request)

    def restage(self, settings: Settings, overlay: bool = False) -> None:
        """The terminal shows no flashes."""

    def pointer(self) -> AbstractContextManager[Pointer]:
        raise UserError("The real pointer is moved only with a window. Add --practice to move a drawn one.")

    def speaker(self, volume: float) -> AbstractContextManager[Player]:
        return open_speaker(volume)

    def prepare_speech(self) -> str | None:
        return "Without a window nothing is spoken or copied."

    def speak(self, text: str) -> None:
        say("Speak" if self._private else f"Speak: {text}")

    def copy(self, text: str) -> None:
        say("Copy" if self._private else f"Copy: {text}")

    def warn_of_flashing(self, profile: Profile) -> None:
        # Not noted as given: whoever first sees real flashes gets it on the screen.
        if not profile.warned_of_flashing:
            warn(FLASHING_WARNING)

    def check(self, connection: Connection, seconds: float | None = None, before: str = "") -> SignalReport:
        say("Checking the electrodes…")
        session, check = check_session(connection, seconds or SECONDS)
        if not self.run(session).finished and before:
            raise Stopped
        found = check.conclusion()
        if before:
            say("\n".join([found.summary, *found.advice]))
        return found

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        calibrating = not (session.decoder and session.decoder.model)

        def narrate(news: Event | Scored) -> None:
            if isinstance(news, Trial):
                self._private = news.private
            elif isinstance(news, Decision) and self._private:
                say("Selected in private" if news.accepted else "Not sure")
            elif isinstance(news, Cue) and calibrating:
                say(f"Cue: {news.item}")
            elif isinstance(news, Decision) and news.flashes:
                verb = "Selected" if news.accepted else "Not sure of"
                say(f"{verb} {news.item} after {news.flashes} flashes ({news.confidence:.0%})")
            elif isinstance(news, Notice) and news.kind != "warning":
                say(f"Paused: {news.message}" if news.kind == "lost" else news.message)
            elif isinstance(news, Notice):
                warn(news.message)

        session.listeners.append(narrate)
        return session.run()

    def train(self, recordings: Sequence[Path], recipe: Recipe, work: Work[Model] = train) -> Model:
        with progress_bar("Training") as advance:
            return work(read_all(recordings), recipe, advance)

    def tell(self, message: str) -> None:
        """The command's result says the same."""


def outcome_lines(outcome: Outcome) -> list[str]:
    simulated = " (simulated)" * outcome.simulated
    return [
        *selection_lines(outcome.as_json()["selections"]),
        f"Goals reached{simulated}: {outcome.reached} of {outcome.goals}"
        if outcome.goals
        else f"Text{simulated}: {outcome.text}",
        f"Time: {outcome.seconds:.0f} s",
        *run_lines(outcome),
    ]


def run_lines(outcome: Outcome) -> list[str]:
    return [
        *(f"Warning: {warning}" for warning in outcome.warnings),
        *([f"Recording: {outcome.recording}"] if outcome.recording else []),
    ]
