"""Opens the player for a task that is heard."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from acquisition.errors import UserError
from bci_app.tasks.player import Player, SilentPlayer
from bci_app.workflows.live.interfaces import Display
from bci_app.workflows.live.sessions import Setup
from stimulus.stream import Sounds


@contextmanager
def open_player(
    setup: Setup, display: Display, sounds: Callable[[], Sounds], next_step: str
) -> Iterator[tuple[Player, str | None]]:
    """With what keeps it silent, if anything does. Only the simulator may go on without sound.

    `next_step` is for a person who has no sound device.
    """
    with ExitStack() as stack:
        made = None
        try:
            if setup.source.speed != 1:
                raise UserError("Sounds are played in real time only.")
            made = sounds()
            found: tuple[Player, str | None] = stack.enter_context(display.outputs.speaker(made)), None
        except UserError as error:
            if not setup.source.simulated:
                raise UserError(f"{error} {next_step}" if made else str(error)) from None
            found = SilentPlayer(), f"{error} The simulated participant goes on without sound."
        yield found
