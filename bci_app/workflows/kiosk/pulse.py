"""The program's side of the kiosk: it says on stderr what it is doing, and ends when its stdin does."""

import _thread
import faulthandler
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from bci_app.config.profiles import Profile
from bci_app.runtime.background import Work
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.sitting.causes import CALLED
from bci_app.workflows.check import SignalReport
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display, Result, Stopped
from stimulus.scene import Scene

VARIABLE = "BCI_APP_SUPERVISED"
MARK = "\x1ekiosk "
# For each state, the seconds of silence after which the program counts as hung.
PATIENCE = {
    "waiting": 90.0,
    "running": 15.0,
    "calling": 15.0,
    "busy": 300.0,
    "checking": 900.0,
    "stopping": 10.0,
    "giving up": 30.0,
}
CARER = "carer"  # no state: they have pressed a key or clicked
BEAT = 0.5  # seconds


class Pulse:
    def __init__(self) -> None:
        self._state = ""
        self._said = 0.0
        # Taken off stdin, or on Windows the waiting read would block whatever else touches it.
        lifeline = os.dup(0)
        with Path(os.devnull).open() as nothing:
            os.dup2(nothing.fileno(), 0)
        threading.Thread(target=self._follow, args=(lifeline,), name="kiosk", daemon=True).start()
        self.say("waiting")

    def say(self, state: str) -> None:
        now = time.monotonic()
        if self._state == "stopping" or (state == self._state and now - self._said < BEAT):
            return
        self._state = state
        self._said = now
        # Should the supervisor be gone as well, a hung program must still not keep the headset for ever.
        faulthandler.dump_traceback_later(2 * PATIENCE[state], exit=True, file=2)
        with suppress(OSError):
            os.write(2, f"{MARK}{state}\n".encode())

    def note_carer(self) -> None:
        with suppress(OSError):
            os.write(2, f"{MARK}{CARER}\n".encode())

    def stop(self) -> None:
        """The carer has ended it, so it is not to come back."""
        self.say("stopping")

    def give_up(self) -> None:
        """It is about to end, and starting it again is of no use until the carer has come."""
        self.say("giving up")

    def _follow(self, lifeline: int) -> None:
        os.read(lifeline, 1)
        if self._state != "stopping":
            self.stop()
            _thread.interrupt_main(signal.SIGTERM)


@cache
def pulse() -> Pulse | None:
    """None unless a supervisor started this very process."""
    return Pulse() if os.environ.pop(VARIABLE, None) else None


class WatchedDisplay:
    """A `Display` that passes everything on to another, and tells the supervisor of it."""

    def __init__(self, display: Display, pulse: Pulse) -> None:
        self._display = display
        self._pulse = pulse
        self._alarm: Alarm | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._display, name)

    def attending(self, alarm: Alarm) -> AbstractContextManager[None]:
        self._alarm = alarm
        return self._display.attending(alarm)

    def summon_carer(self, message: str) -> None:
        """The supervisor does that, once this program has ended."""

    def warn_of_flashing(self, profile: Profile) -> None:
        with self._doing("waiting" if profile.warned_of_flashing else "running"):
            self._display.warn_of_flashing(profile)

    def instruct(self, scene: Scene) -> None:
        with self._doing("busy"):
            self._display.instruct(scene)

    def check(self, connection: Connection, seconds: float | None = None, before: str = "") -> SignalReport:
        with self._doing("checking"):
            try:
                return self._display.check(connection, seconds, before)
            except Stopped:  # only the carer can dismiss the check
                self._pulse.stop()
                raise

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        # From the thread that draws, so that it falls silent when the flashes freeze.
        session.on_scene.append(lambda: self._beat(session))
        with self._doing("waiting"):
            return self._display.run(session, watch)

    def compute(self, title: str, work: Work[Result]) -> Result:
        with self._doing("busy"):
            return self._display.compute(title, work)

    def _beat(self, session: Session) -> None:
        ringing = self._alarm and self._alarm.ringing
        if not session.decoder_stuck:
            self._pulse.say("calling" if ringing and ringing.name == CALLED else "running")

    @contextmanager
    def _doing(self, state: str) -> Iterator[None]:
        self._pulse.say(state)
        try:
            yield
        finally:
            self._pulse.say("waiting")
