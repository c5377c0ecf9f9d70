"""One run of the program, as the supervisor sees it."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress

from acquisition.shell import NO_WINDOW
from bci_app.workflows.kiosk.pulse import CARER, MARK, PATIENCE, VARIABLE

LINGER = 1.0  # seconds that its helpers get to end by themselves, and to let go of a mouse button


class Child:
    """`state` is the last that it told of, and `heard` is when.

    `calling` is whether the person was when it last flashed, and None before that. `answers` counts the carer's
    keys and clicks in its windows.
    """

    def __init__(self, command: Sequence[str]) -> None:
        self.state = "waiting"
        self.heard = time.monotonic()
        self.calling: bool | None = None
        self.answers = 0
        self._lines: deque[str] = deque(maxlen=8)
        self._hung = False
        self._process = subprocess.Popen(
            command,
            env=os.environ | {VARIABLE: "1", "PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            start_new_session=True,
            creationflags=NO_WINDOW,
        )
        self._reader = threading.Thread(target=self._read, name="kiosk", daemon=True)
        self._reader.start()

    def ended(self) -> bool:
        """If it hangs, this ends it."""
        if self._process.poll() is None and time.monotonic() - self.heard > PATIENCE[self.state]:
            self._hung = True
            self._process.kill()
        return self._process.poll() is not None

    def close(self) -> None:
        """Asks it to end, which closes its recording, and then ends whatever is left of it."""
        assert self._process.stdin
        self._process.stdin.close()
        try:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(PATIENCE["stopping"])
        finally:
            self._process.kill()
            self._process.wait()
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                deadline = time.monotonic() + LINGER
                while time.monotonic() < deadline:
                    os.killpg(self._process.pid, 0)
                    time.sleep(0.02)
                os.killpg(self._process.pid, signal.SIGKILL)
        self._reader.join(LINGER)

    def cause(self) -> str:
        """Why it ended, once it is closed."""
        _, found, error = "\n".join(["", *self._lines]).rpartition("\nError: ")
        if self._hung:
            return "The program stopped answering."
        if found:
            return error
        return "The program was closed." if self._process.returncode in (0, 130) else "The program crashed."

    def _read(self) -> None:
        assert self._process.stderr
        with self._process.stderr as lines:
            for line in lines:
                text, _, state = line.decode(errors="replace").rstrip().partition(MARK)
                if state in PATIENCE:
                    self.heard = time.monotonic()
                    self.state = state
                if state in ("running", "calling"):
                    self.calling = state == "calling"
                if state == CARER:
                    self.answers += 1
                if text:
                    self._lines.append(text)
                    with suppress(OSError, ValueError):
                        print(text, file=sys.stderr, flush=True)
