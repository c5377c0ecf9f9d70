"""Makes calls and selections heard."""

import math
import os
import shlex
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence

from acquisition.events import Call, Decision
from acquisition.shell import NO_WINDOW
from bci_app.config.settings import Settings
from bci_app.workflows.live.interfaces import Outputs

COMMAND_SECONDS = 30.0
SAME_FAULT = 30.0  # seconds: a link that keeps dropping must not send a message each time


class Bell:
    """What an alarm sounds with. `person` is the name that the carer's command is told."""

    def __init__(self, outputs: Outputs, settings: Settings, person: str = "") -> None:
        self._outputs = outputs
        self._settings = settings
        self._person = person
        self._reason = "over"
        self._fault_ended = -math.inf
        self._command: threading.Thread | None = None
        self._failures: deque[str] = deque()

    def sound(self, call: Call) -> None:
        """From any thread."""
        if self._reason == "fault":
            self._fault_ended = call.time
        self._reason = call.reason
        self._outputs.ring(call.reason != "over")
        relapse = call.reason == "fault" and call.time < self._fault_ended + SAME_FAULT
        if call.reason != "over" and not relapse and self._settings.call.command:
            # No daemon: a message that is on its way is still sent when the program ends.
            self._command = threading.Thread(
                target=self._run, args=(call,), name="call command", daemon=False
            )
            self._command.start()

    def click(self, news: object) -> None:
        """A session's listener."""
        if isinstance(news, Decision) and news.accepted and self._settings.output.selection_sound:
            self._outputs.click()

    def take_warnings(self) -> list[str]:
        return [self._failures.popleft() for _ in range(len(self._failures))]

    def close(self) -> None:
        if self._reason != "over":
            self._reason = "over"
            self._outputs.ring(False)
        if self._command:
            self._command.join(1)

    def _run(self, call: Call) -> None:
        told = {"BCI_CALL_REASON": call.reason, "BCI_CALL_MESSAGE": call.message, "BCI_PERSON": self._person}
        try:
            subprocess.run(
                command_words(self._settings.call.command),
                env=os.environ | told,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=COMMAND_SECONDS,
                check=True,
                creationflags=NO_WINDOW,
            )
        except subprocess.TimeoutExpired:
            self._failures.append(f"The bell's command was stopped after {COMMAND_SECONDS:.0f} s.")
        except subprocess.CalledProcessError as error:
            self._failures.append(f"The bell's command failed with exit code {error.returncode}.")
        except (OSError, ValueError) as error:
            self._failures.append(f"The bell's command could not start: {error}.")


def command_words(command: Sequence[str] | str) -> Sequence[str] | str:
    """A single line is a program's path, or else words with quotes. Windows splits it by its own rules.

    Raises `ValueError` if a quote is not closed.
    """
    if not isinstance(command, str) or sys.platform == "win32":
        return command
    return [command] if os.path.isfile(command) else shlex.split(command) or [command]  # noqa: PTH113 - never raises
