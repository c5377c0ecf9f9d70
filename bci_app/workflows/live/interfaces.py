"""What runs a session for a person to see: a window, or the terminal."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.decoding.model import Model
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import train
from bci_app.runtime.background import Work
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.tasks.mouse.pointer import Pointer
from bci_app.tasks.oddball import Player
from bci_app.workflows.check import SignalReport
from bci_app.workflows.live.connection import Connection, SourceRequest

FLASHING_WARNING = (
    "This program shows flashing lights. They can set off a seizure in people with photosensitive epilepsy, "
    "even in those who have never had one. If the person has had seizures, ask their doctor first. "
    "Stop at once if they feel unwell."
)


class Stopped(Exception):
    """The person stopped between two runs."""


class Front(Protocol):
    def connect(self, request: SourceRequest) -> AbstractContextManager[Connection]: ...

    def restage(self, settings: Settings, overlay: bool = False) -> None:
        """Show what follows in another window: with `overlay`, as a ring over the desktop."""

    def pointer(self) -> AbstractContextManager[Pointer]:
        """The desktop's own."""

    def speaker(self, volume: float) -> AbstractContextManager[Player]: ...

    def prepare_speech(self) -> str | None:
        """What keeps it from speaking, if anything does."""

    def speak(self, text: str) -> None: ...

    def copy(self, text: str) -> None: ...

    def warn_of_flashing(self, profile: Profile) -> None:
        """On a person's first use only."""

    def check(self, connection: Connection, seconds: float | None = None, before: str = "") -> SignalReport:
        """Without `seconds`, a window stays until it is dismissed. `before` names the task that will follow."""

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        """Start, show and close the session.

        Of a session on a virtual clock, the first `watch` seconds are shown in real time.
        """

    def train(self, recordings: Sequence[Path], recipe: Recipe, work: Work[Model] = train) -> Model:
        """Do the `work` and show its progress. A window has another process do it."""

    def tell(self, message: str) -> None:
        """Show the message for long enough to read it."""
