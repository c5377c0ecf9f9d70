"""Chooses between a window and the terminal, and is the terminal."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext

import typer

from acquisition.errors import UserError
from acquisition.events import Call, Cue, Decision, Event, Notice, Trial
from bci_app.cli.asking import TerminalCarer
from bci_app.cli.output import progress_bar, say, selection_lines, warn
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.decoding.online.decoder import Scored
from bci_app.output.sound import SoundOutputs
from bci_app.runtime.background import Work
from bci_app.runtime.outcome import Outcome, selections_json
from bci_app.runtime.session import Session
from bci_app.tasks.mouse.pointer import Pointer
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.yes_no.questions import Questions
from bci_app.ui import platform as system
from bci_app.workflows.check import SECONDS, SignalReport, check_session
from bci_app.workflows.kiosk.pulse import WatchedDisplay, pulse
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import FLASHING_WARNING, Display, Result, Stopped
from stimulus.scene import Scene

TEXT_SHOWN = 500  # characters
CALLS = {"person": "Calling for help.", "fault": "Calling, because of a fault.", "over": "The call is over."}


def has_window(headless: bool) -> bool:
    if headless:
        return False
    if not system.platform():
        say("There is no display, so this runs in the terminal, and no flashes are shown.")
        return False
    system.check_libraries()
    return True


@contextmanager
def open_display(window: bool, settings: Settings, leisurely: bool = True) -> Iterator[Display]:
    try:
        if window:
            from bci_app.ui.windows import Windows

            with closing(Windows(settings, leisurely)) as display:
                if supervised := pulse():
                    display.escape_pressed.connect(supervised.stop)
                    display.carer_came.connect(supervised.note_carer)
                yield _watched(display)
        else:
            with closing(Terminal(settings)) as terminal:
                yield _watched(terminal)
    except Stopped:
        say("Stopped.")
        raise typer.Exit(130) from None


def _watched(display: Display) -> Display:
    return WatchedDisplay(display, supervised) if (supervised := pulse()) else display


class TerminalOutputs(SoundOutputs):
    """What is printed may end up in a log, so nothing that is typed in `private` is told."""

    private = False

    def pointer(self) -> AbstractContextManager[Pointer]:
        raise UserError("The real pointer is moved only with a window. Add --practice to move a drawn one.")

    def limits(self) -> list[str]:
        return []

    def obstruction(self) -> None:
        """Nobody could answer its bell here."""

    def prepare_speech(self) -> str | None:
        return "Without a window nothing is spoken or copied."

    def speak(self, text: str) -> None:
        say("Speak" if self.private else f"Speak: {text}")

    def copy(self, text: str) -> None:
        say("Copy" if self.private else f"Copy: {text}")


class Terminal:
    """A `Display`."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.outputs = TerminalOutputs(settings or Settings())

    def close(self) -> None:
        self.outputs.close()

    def wait_for(self, call: Callable[[], Result]) -> Result:
        return call()

    def attending(self, alarm: Alarm) -> AbstractContextManager[None]:
        return nullcontext()

    def summon_carer(self, message: str) -> None:
        """Nobody could stop the bell here."""

    def warn_of_flashing(self, profile: Profile) -> None:
        # Not noted as given: whoever first sees real flashes gets it on the screen.
        if not profile.warned_of_flashing:
            warn(FLASHING_WARNING)

    def instruct(self, scene: Scene) -> None:
        """Nobody watches a terminal's cues."""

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

        asking = isinstance(session.task, Questions) and TerminalCarer(session, session.task)

        def narrate(news: Event | Scored) -> None:
            if isinstance(news, Trial):
                self.outputs.private = news.private
            elif isinstance(news, Decision) and self.outputs.private:
                say("Selected in private" if news.accepted else "Not sure")
            elif isinstance(news, Cue) and calibrating:
                say(f"Cue: {news.item}")
            elif isinstance(news, Decision) and news.flashes and not asking:
                verb = "Selected" if news.accepted else "Not sure of"
                say(f"{verb} {news.item} after {news.flashes} flashes ({news.confidence:.0%})")
            elif isinstance(news, Call):
                say(f"{CALLS[news.reason]} {news.message}".strip())
            elif isinstance(news, Notice) and news.kind != "warning":
                say(f"Paused: {news.message}" if news.kind == "lost" else news.message)
            elif isinstance(news, Notice):
                warn(news.message)

        session.listeners.append(narrate)
        return session.run()

    def compute(self, title: str, work: Work[Result]) -> Result:
        with progress_bar(title) as advance:
            return work(advance)

    def tell(self, message: str) -> None:
        """The command's result says the same."""

    def take_break(self, seconds: float) -> None:
        say(f"A break of {seconds:g} s…")
        try:
            time.sleep(seconds)
        except KeyboardInterrupt:
            raise Stopped from None


def outcome_lines(outcome: Outcome) -> list[str]:
    """What is printed may end up in a log, so it holds nothing private, and only the end of the text."""
    simulated = " (simulated)" if outcome.simulated else ""
    shown = [each for each in outcome.decisions if each.accepted and each.selection not in outcome.private]
    if outcome.goals:
        result = f"Goals reached{simulated}: {outcome.reached} of {outcome.goals}"
    elif outcome.ends_private:
        result = "The text is private."
    else:
        result = f"Text{simulated}: {outcome.text[-TEXT_SHOWN:]}"
    hidden = len(shown) < sum(each.accepted for each in outcome.decisions)
    return [
        *(selection_lines(selections_json(shown, outcome.cues)) if shown or not hidden else []),
        *(["The selections in private are left out."] if hidden else []),
        result,
        f"Time: {outcome.seconds:.0f} s",
        *run_lines(outcome),
    ]


def run_lines(outcome: Outcome) -> list[str]:
    return [
        *(f"Warning: {warning}" for warning in outcome.warnings),
        *([f"Recording: {outcome.recording}"] if outcome.recording else []),
    ]
