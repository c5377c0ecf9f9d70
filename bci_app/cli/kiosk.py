"""`bci start --kiosk`."""

import sys
import time
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from bci_app.cli.output import report, say
from bci_app.cli.terminal import TerminalOutputs
from bci_app.config.settings import Settings
from bci_app.workflows.kiosk.supervisor import START, Supervisor
from bci_app.workflows.live.sessions import Setup

if TYPE_CHECKING:
    from bci_app.ui.kiosk import KioskWindow


class KioskTerminal:
    """A supervisor's `Screen`."""

    def __init__(self, settings: Settings) -> None:
        self.outputs = TerminalOutputs(settings)
        self._said = ""

    def show(self, cause: str, ringing: bool, held: bool) -> None:
        if held:
            step = "Press Ctrl-C, and start it again."
        else:
            step = "Starting again…" if cause else "Starting…"
        line = " ".join(filter(None, ["Calling for help." if ringing else "", cause, step]))
        if line != self._said:
            self._said = line
            say(line)

    def hide(self) -> None:
        self._said = ""

    def run(self, step: Callable[[], bool], acknowledge: Callable[[], None]) -> None:
        while not step():
            time.sleep(0.1)

    def take_call(self) -> bool:
        return False

    def close(self) -> None:
        self.outputs.close()


def supervise(setup: Setup, window: bool, as_json: bool) -> None:
    """The program gets this command's own words, and knows by its `pulse` that it is not the supervisor."""
    screen: KioskWindow | KioskTerminal
    if window:
        from bci_app.ui import kiosk

        screen = kiosk.KioskWindow(setup.settings)
    else:
        screen = KioskTerminal(setup.settings)
    with closing(screen):
        words = sys.argv[sys.argv.index("start") + 1 :]
        supervisor = Supervisor([*START, *words], setup.settings, setup.profile, screen)
        supervisor.run()
    report(as_json, {"restarts": supervisor.restarts, "calls": supervisor.calls}, [supervisor.summary()])
