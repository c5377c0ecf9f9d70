"""Makes a session's calls and selections heard."""

import os
import shlex
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path

from acquisition.events import Call, Decision
from bci_app.config.settings import Settings
from bci_app.workflows.live.interfaces import Outputs

COMMAND_SECONDS = 30.0


class Bell:
    """A session's listener. `person` is the name that the carer's command is told.

    `warn` is called only from the caller's thread: with the next news, by `report`, or on closing.
    """

    def __init__(
        self, outputs: Outputs, settings: Settings, warn: Callable[[str], None], person: str = ""
    ) -> None:
        self._outputs, self._settings, self._warn, self._person = outputs, settings, warn, person
        self._reason = "over"
        self._command: threading.Thread | None = None
        self._failures: deque[str] = deque()

    def __call__(self, news: object) -> None:
        if isinstance(news, Call) and news.reason != self._reason:
            self._reason = news.reason
            self._outputs.ring(news.reason != "over")
            if news.reason != "over" and self._settings.call.command:
                # No daemon: a message that is on its way is still sent when the program ends.
                self._command = threading.Thread(target=self._run, args=(news,), name="call command")
                self._command.start()
        elif isinstance(news, Decision) and news.accepted and self._settings.output.selection_sound:
            self._outputs.click()
        self.report()

    def report(self) -> None:
        while self._failures:
            self._warn(self._failures.popleft())

    def close(self) -> None:
        if self._reason != "over":
            self._reason = "over"
            self._outputs.ring(False)
        if self._command:
            self._command.join(1)
        self.report()

    def _run(self, call: Call) -> None:
        told = {"BCI_CALL_REASON": call.reason, "BCI_CALL_MESSAGE": call.message, "BCI_PERSON": self._person}
        try:
            subprocess.run(
                _words(self._settings.call.command),
                env=os.environ | told,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=COMMAND_SECONDS,
                check=True,
            )
        except subprocess.TimeoutExpired:
            self._failures.append(f"The bell's command was stopped after {COMMAND_SECONDS:.0f} s.")
        except subprocess.CalledProcessError as error:
            self._failures.append(f"The bell's command failed with exit code {error.returncode}.")
        except (OSError, ValueError) as error:
            self._failures.append(f"The bell's command could not start: {error}.")


def _words(command: Sequence[str] | str) -> Sequence[str] | str:
    """A single line is a program's path, or else words with quotes. Windows splits it by its own rules."""
    if not isinstance(command, str) or sys.platform == "win32":
        return command
    return [command] if Path(command).is_file() else shlex.split(command) or [command]
