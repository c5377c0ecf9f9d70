"""Starts the program again whenever it ends without the carer's say, and rings while that doesn't help."""

import logging
import math
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from typing import Protocol

from filelock import FileLock, Timeout

from acquisition.errors import UserError
from acquisition.events import Call
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.workflows.kiosk.child import Child
from bci_app.workflows.live.bell import Bell
from bci_app.workflows.live.interfaces import Outputs

START = (sys.executable, "-P", "-m", "bci_app.cli", "start")
PAUSES = (1.0, 2.0, 4.0, 8.0, 15.0)  # seconds before each further attempt
# Seconds that it must work to count as back. A program that crashes at each first flash is of no use.
STEADY = 10.0
FRESH = 3.0  # seconds within which a running program is heard from


class Screen(Protocol):
    """What the supervisor has in place of the program's window."""

    @property
    def outputs(self) -> Outputs: ...

    def show(self, cause: str, ringing: bool, held: bool) -> None:
        """Called again and again, until `hide` is. While it is `held`, nothing starts without the carer."""

    def hide(self) -> None: ...

    def run(self, step: Callable[[], bool], acknowledge: Callable[[], None]) -> None:
        """Take steps until one gives True or Esc is pressed. Any other key is to `acknowledge`."""


class Supervisor:
    """`restarts` and `calls` count how often it has started the program again, and rung."""

    def __init__(self, command: Sequence[str], settings: Settings, profile: Profile, screen: Screen) -> None:
        self._command, self._profile, self._screen = command, profile, screen
        self._after = settings.call.after_s
        self._bell = Bell(screen.outputs, settings, logging.getLogger(__name__).warning, profile.name)
        self._child: Child | None = None
        self._cause = ""
        self._attempts = self._failures = self.calls = 0
        self._due = self._last_good = time.monotonic()
        self._usable_since: float | None = None
        self._ringing, self._absent = False, True
        self._carer_there = True

    @property
    def restarts(self) -> int:
        return max(self._attempts - 1, 0)

    def summary(self) -> str:
        return f"The kiosk has stopped. Restarts: {self.restarts}. Calls because of them: {self.calls}."

    def run(self) -> None:
        """Until the carer's Esc, Ctrl-C or SIGTERM."""
        with ExitStack() as stack, suppress(KeyboardInterrupt):
            try:
                stack.enter_context(FileLock(self._profile.make_private() / ".kiosk.lock", timeout=0))
            except Timeout:
                raise UserError("The kiosk is already running for this person. Esc stops it.") from None
            except OSError:
                pass  # A full disk is no reason to leave the person without it.
            stack.callback(lambda: self._child.close() if self._child else None)
            stack.enter_context(closing(self._bell))
            self._screen.run(self._step, self._hear_the_carer)

    def _step(self) -> bool:
        if (child := self._child) and child.ended():
            child.close()
            self._child = None
            if child.state == "stopping":
                return True
            self._back_off(child.cause())
            if child.state == "giving up":
                self._due, self._last_good = math.inf, -math.inf
        if not self._child and time.monotonic() >= self._due:
            self._start()
        self._watch(time.monotonic())
        self._bell.report()
        return False

    def _start(self) -> None:
        self._attempts += 1
        resume, self._carer_there = not self._carer_there, False
        try:
            self._child = Child([*self._command, *["--resume"] * resume])
        except OSError as error:
            self._back_off(f"The program could not be started: {error.strerror}.")

    def _back_off(self, cause: str) -> None:
        self._cause, self._absent = cause, True
        self._due = time.monotonic() + PAUSES[min(self._failures, len(PAUSES) - 1)]
        self._failures += 1

    def _watch(self, now: float) -> None:
        state, heard = (self._child.state, self._child.heard) if self._child else ("waiting", now)
        if state not in ("waiting", "running") or (state == "running" and now - heard < FRESH):
            self._absent, self._usable_since = False, self._usable_since or now
            if now - self._usable_since >= STEADY or state in ("checking", "stopping"):
                self._failures, self._cause = 0, ""
                self._acknowledge()
            self._screen.hide()
            return
        self._usable_since = None
        cause = self._cause or ("" if self._absent else "The program doesn't answer.")
        if not self._ringing and now - self._last_good >= self._after:
            self._ringing = True
            self.calls += 1
            self._bell(Call(now, "fault", cause or "The program doesn't start."))
        if self._absent or self._ringing:
            self._screen.show(cause, self._ringing, self._due == math.inf)

    def _hear_the_carer(self) -> None:
        """The key that stops the bell starts nothing, so that there is time to read why it rang."""
        if self._due == math.inf and not self._ringing:
            self._due, self._cause, self._carer_there = time.monotonic(), "", True
        self._acknowledge()

    def _acknowledge(self) -> None:
        """The bell stops, and its wait begins anew."""
        self._ringing, self._last_good = False, time.monotonic()
        self._bell(Call(self._last_good, "over"))
