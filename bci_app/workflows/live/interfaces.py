"""What a live job needs around it: a window or the terminal, and the computer's outputs."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Protocol, TypeVar

from bci_app.config.profiles import Profile
from bci_app.output.permission import Obstruction
from bci_app.runtime.background import Work
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.tasks.mouse.pointer import Pointer
from bci_app.tasks.player import Player
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.workflows.check import SignalReport
from bci_app.workflows.live.connection import Connection, SourceRequest, open_connection
from stimulus.scene import Scene
from stimulus.stream import Sounds

Result = TypeVar("Result")

FLASHING_WARNING = (
    "This program shows flashing lights. They can set off a seizure in people with photosensitive epilepsy, "
    "even in those who have never had one. If the person has had seizures, ask their doctor first. "
    "Stop at once if they feel unwell."
)


class Stopped(Exception):
    """The person stopped between two runs."""


class Outputs(Protocol):
    def pointer(self) -> AbstractContextManager[Pointer]:
        """The desktop's own."""

    def limits(self) -> list[str]:
        """What this desktop doesn't allow, with advice."""

    def obstruction(self) -> Obstruction | None:
        """What keeps keys and clicks from other applications at this moment. It is quick."""

    def speaker(self, sounds: Sounds) -> AbstractContextManager[Player]: ...

    def prepare_speech(self) -> str | None:
        """What keeps it from speaking, if anything does."""

    def speak(self, text: str) -> None: ...

    def copy(self, text: str) -> None: ...

    def prepare_sound(self) -> str | None:
        """What keeps the bell from sounding, if anything does. It may take a second, on any thread."""

    def problems(self) -> list[str]:
        """What keeps the bell or the voice from sounding at this moment. It is quick."""

    def click(self) -> None:
        """The sound of a selection."""

    def ring(self, on: bool) -> None:
        """The bell repeats until it is turned off, or the display closes. Any thread may call this."""

    def set_volume(self, volume: float) -> None:
        """Of the voice and the click, from 0 to 1. The bell has its own."""


class Display(Protocol):
    """Shows a job to the people at the computer. Which `outputs` there are depends on its kind."""

    @property
    def outputs(self) -> Outputs: ...

    def attending(self, alarm: Alarm) -> AbstractContextManager[None]:
        """Meanwhile it shows why the bell rings, and the carer's key or click answers it."""

    def summon_carer(self, message: str) -> None:
        """While `attending`, ring until the carer has come, if they can answer here and have not just stopped it."""

    def warn_of_flashing(self, profile: Profile) -> None:
        """On a person's first use only."""

    def instruct(self, scene: Scene) -> None:
        """Show the scene, and speak its instruction, for long enough to take that in."""

    def check(self, connection: Connection, seconds: float | None = None, before: str = "") -> SignalReport:
        """Without `seconds`, a window stays until it is dismissed. `before` names the task that will follow."""

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        """Start, show and close the session.

        Of a session on a virtual clock, the first `watch` seconds are shown in real time.
        """

    def wait_for(self, call: Callable[[], Result]) -> Result:
        """For a call that may block for seconds: the windows stay alive meanwhile."""

    def compute(self, title: str, work: Work[Result]) -> Result:
        """Show the work's progress. A window has another process do it."""

    def tell(self, message: str) -> None:
        """Show the message for long enough to read it."""

    def take_break(self, seconds: float) -> None:
        """It ends by itself, and says when."""


@contextmanager
def connect(display: Display, request: SourceRequest) -> Iterator[Connection]:
    with ExitStack() as stack:
        yield display.wait_for(lambda: stack.enter_context(open_connection(request)))
