"""Starts the program again whenever it ends without the carer's say, and rings while that doesn't help."""

import logging
import math
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from typing import Protocol

from acquisition.clock import Clock
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.tasks.sitting.alarm import Alarm, By, Cause
from bci_app.workflows.kiosk.child import Child
from bci_app.workflows.live.bell import Bell
from bci_app.workflows.live.interfaces import Outputs

START = (sys.executable, "-P", "-m", "bci_app.cli", "start")
PAUSES = (1.0, 2.0, 4.0, 8.0, 15.0)  # seconds before each further attempt
# A run that flashes for less than so many seconds may not give the person time to call. Several of those ring.
STEADY = 180.0
BRIEF_RUNS = 3
FRESH = 3.0  # seconds within which a running program is heard from

DOWN = "down"  # the program has been of no use for a while
CRASHING = "crashing"  # it comes back, but never for long
GAVE_UP = "gave up"  # starting it again is of no use until the carer has come
CUT_OFF = "cut off"  # it ended during the person's call, and has not taken that up again
HELD = "held"  # the person has held their switch, and the program was not there to hear it


class Screen(Protocol):
    """What the supervisor has in place of the program's window."""

    @property
    def outputs(self) -> Outputs: ...

    def show(self, cause: str, ringing: bool, held: bool) -> None:
        """Called again and again, until `hide` is. While it is `held`, nothing starts without the carer."""

    def hide(self) -> None: ...

    def take_call(self) -> bool:
        """Whether the person has held their switch since the last time."""

    def run(self, step: Callable[[], bool], acknowledge: Callable[[], None]) -> None:
        """Take steps until one gives True or Esc is pressed.

        Any other key is to `acknowledge`, and so is Esc while the bell rings.
        """


class _Monotonic:
    def now(self) -> float:
        return time.monotonic()


class Supervisor:
    """`restarts` and `calls` count how often it has started the program again, and rung."""

    def __init__(
        self,
        command: Sequence[str],
        settings: Settings,
        profile: Profile,
        screen: Screen,
        clock: Clock | None = None,
        spawn: Callable[[Sequence[str]], Child] = Child,
    ) -> None:
        self._command = command
        self._profile = profile
        self._screen = screen
        self._clock = clock or _Monotonic()
        self._spawn = spawn
        self._bell = Bell(screen.outputs, settings, profile.name)
        after = settings.call.after_s
        causes = (
            Cause(HELD, 0.0, By.CARER, reason="person"),
            Cause(GAVE_UP, 0.0, By.CARER),
            Cause(CUT_OFF, 0.0, By.CARER | By.MENDING),
            Cause(CRASHING, 0.0, By.CARER | By.MENDING),
            Cause(DOWN, after, By.MENDING),
        )
        self._alarm = Alarm(self._clock, causes, after, self._bell.sound)
        self._child: Child | None = None
        self._cause = ""
        self._attempts = 0
        self._failures = 0
        self._brief_runs = 0
        self._answers = 0
        self.calls = 0
        self._due = self._clock.now()
        self._usable_since: float | None = None
        self._absent = True
        self._carer_there = True

    @property
    def restarts(self) -> int:
        return max(self._attempts - 1, 0)

    def summary(self) -> str:
        return f"The kiosk has stopped. Restarts: {self.restarts}. Calls because of them: {self.calls}."

    def run(self) -> None:
        """Until the carer's Esc, Ctrl-C or SIGTERM."""
        with ExitStack() as stack, suppress(KeyboardInterrupt):
            refusal = "The kiosk is already running for this person. Esc stops it."
            stack.enter_context(self._profile.store().alone_with(self._profile.folder / "kiosk", 0, refusal))
            stack.callback(lambda: self._child.close() if self._child else None)
            stack.callback(self._report)
            stack.enter_context(closing(self._bell))
            self._screen.run(self._step, self._hear_the_carer)

    def _step(self) -> bool:
        if (child := self._child) and child.ended():
            child.close()
            self._child = None
            # An Esc while the bell rings is meant for the bell.
            if child.state == "stopping" and not self._alarm.answer():
                return True
            self._note_end(child)
        if not self._child and self._clock.now() >= self._due:
            self._start()
        if self._child:
            self._listen_to(self._child)
        if self._screen.take_call() and not self._program_hears():
            self._alarm.raise_cause(HELD)
        self._watch(self._clock.now())
        self._report()
        return False

    def _program_hears(self) -> bool:
        child = self._child
        if child and child.state in ("running", "calling"):
            return self._clock.now() - child.heard < FRESH
        return child is not None and child.state in ("checking", "busy")

    def _report(self) -> None:
        self.calls += sum(call.reason != "over" for call in self._alarm.take_calls())
        for warning in self._bell.take_warnings():
            logging.getLogger(__name__).warning(warning)

    def _start(self) -> None:
        self._attempts += 1
        self._answers = 0
        words = [] if self._carer_there else ["--resume"]
        self._carer_there = False
        try:
            self._child = self._spawn([*self._command, *words])
        except OSError as error:
            self._back_off(f"The program could not be started: {error.strerror}.")

    def _note_end(self, child: Child) -> None:
        self._back_off(child.cause())
        if child.state == "stopping":
            return
        if child.calling:
            self._alarm.raise_cause(CUT_OFF, "The person was calling.")
        if child.state == "giving up":
            self._due = math.inf
            self._alarm.raise_cause(GAVE_UP, self._cause)
        elif child.calling is not None:
            self._brief_runs += 1
            if self._brief_runs >= BRIEF_RUNS:
                self._alarm.raise_cause(CRASHING, self._cause)

    def _back_off(self, cause: str) -> None:
        self._cause = cause
        self._absent = True
        self._usable_since = None
        self._due = self._clock.now() + PAUSES[min(self._failures, len(PAUSES) - 1)]
        self._failures += 1

    def _listen_to(self, child: Child) -> None:
        if child.calling:
            self._alarm.clear(CUT_OFF, By.MENDING)
        if child.answers > self._answers:
            self._answers = child.answers
            self._alarm.answer()

    def _watch(self, now: float) -> None:
        child = self._child
        flashing = child and child.state in ("running", "calling")
        if child and child.state != "waiting" and (not flashing or now - child.heard < FRESH):
            self._note_usable(now)
            self._screen.hide()
            return
        cause = self._cause if self._absent else "The program doesn't answer."
        self._alarm.raise_cause(DOWN, cause or "The program doesn't start.")
        ringing = self._alarm.ringing is not None
        if self._absent or ringing:
            self._screen.show(cause, ringing, self._due == math.inf)

    def _note_usable(self, now: float) -> None:
        self._absent = False
        self._alarm.clear(DOWN, By.MENDING)
        if self._usable_since is None:
            self._usable_since = now
        if now - self._usable_since >= STEADY:
            self._failures = 0
            self._brief_runs = 0
            self._alarm.clear(CRASHING, By.MENDING)

    def _hear_the_carer(self) -> None:
        """The key that stops the bell starts nothing, so that there is time to read why it rang."""
        if not self._alarm.answer() and self._due == math.inf:
            self._due = self._clock.now()
            self._cause = ""
            self._carer_there = True
            self._alarm.postpone(DOWN)
