"""Keeps a process going that makes sound, or finds controls. `player_link` is that process's end.

Sound is made in another process because Qt never finds a sound or speech server again once it has lost it,
and may hang or abort over it. So the sounds also need no event loop here, and hold up no flash.
"""

import json
import queue
import subprocess
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from acquisition.shell import NO_WINDOW

PYTHON = (sys.executable, "-P", "-m")
# Each start costs the flashes some processor time, so only a sound hurries the next.
RETRY_URGENT = 2.0  # seconds from one start to the next, while a sound waits
RETRY_IDLE = 15.0  # seconds from one start to the next, while none does
PATIENCE = 30.0  # seconds that `check` waits
TICK = 0.2  # seconds

Message = dict[str, Any]


class Player(ABC):
    """A thread replaces the process whenever it ends. Any thread may call, and only `check` and `close` wait.

    `silent` is the problem when the process ends without naming one.
    """

    def __init__(self, silent: str, module: str, *arguments: str) -> None:
        self._command = (module, *arguments)
        self._silent = silent
        self._problem: str | None = None
        self._closed = False
        self._process: subprocess.Popen[bytes] | None = None
        self._answered = threading.Event()
        # What the process says, or None just to wake the thread.
        self._inbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._keep_going, name=module, daemon=True)
        self._thread.start()

    def problem(self) -> str | None:
        """What keeps it from sounding. None too while the first attempt is still under way."""
        return self._problem

    def check(self) -> str | None:
        """The problem, after waiting for the first attempt, or for a new one if the last has failed."""
        if self._problem:
            self._answered.clear()
            self._wake()
        if not self._closed and not self._answered.wait(PATIENCE):
            self._problem = self._silent
        return self.problem()

    def close(self) -> None:
        self._closed = True
        self._answered.set()
        self._wake()
        if self._process:
            self._process.kill()
        self._thread.join(3)

    @abstractmethod
    def _urgent(self) -> bool:
        """Whether a sound is waiting for a process."""

    @abstractmethod
    def _begin(self) -> None:
        """A new process has started, which knows nothing."""

    @abstractmethod
    def _orders(self) -> Iterator[Message]:
        """What the process has yet to be told."""

    def _hear(self, message: Message) -> None:
        if "problem" in message:
            self._problem = message["problem"]
            self._answered.set()

    def _note_crash(self) -> None:
        """The process has ended without a word."""
        self._hear({"problem": self._silent})

    def _wake(self) -> None:
        self._inbox.put(None)

    def _keep_going(self) -> None:
        while not self._closed:
            began = time.monotonic()
            explained = False
            with suppress(OSError):  # it couldn't start
                explained = self._run()
            if not explained and not self._closed:
                self._note_crash()
            while not self._closed and not self._worth_trying(time.monotonic() - began):
                with suppress(queue.Empty):
                    self._inbox.get(timeout=TICK)

    def _worth_trying(self, waited: float) -> bool:
        if not self._answered.is_set():
            return True
        # Without a problem the process has ended just to make way for a new one.
        hurry = self._urgent() or self._problem is None
        return waited > (RETRY_URGENT if hurry else RETRY_IDLE)

    def _run(self) -> bool:
        """One process's life, and whether it said why it ended."""
        with subprocess.Popen(
            (*PYTHON, *self._command),
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=NO_WINDOW,
        ) as process:
            self._process = process
            assert process.stdin
            if self._closed:  # too early for `close` to have seen the process
                process.kill()
            threading.Thread(target=self._read, args=(process.stdout,), daemon=True).start()
            self._begin()
            explained = self._converse(process.stdin)
            process.kill()
            return explained

    def _converse(self, pipe: IO[bytes]) -> bool:
        explained = False
        while True:
            with suppress(OSError):  # It has ended, and its last words are still to be read.
                for order in self._orders():
                    pipe.write(json.dumps(order).encode() + b"\n")
            message = self._inbox.get() or {}
            if "gone" in message:
                return explained
            if "ending" in message:
                explained = True
            self._hear(message)

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(OSError):
            for line in pipe:
                # Libraries print there too.
                with suppress(ValueError):
                    if isinstance(message := json.loads(line), dict):
                        self._inbox.put(message)
        self._inbox.put({"gone": True})
