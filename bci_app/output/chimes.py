"""The click of a selection, and the bell."""

import subprocess
import sys
import threading
import time
from contextlib import suppress

PLAYER = (sys.executable, "-P", "-m", "bci_app.output.chime_player")
# Seconds between attempts to find a device. A click isn't worth starting a process after each selection.
RETRY_BELL, RETRY_CLICK = 2.0, 30.0
NO_ANSWER = "The sound device doesn't answer."


class Chimes:
    """Volumes run from 0 to 1. Only `problem` and `close` ever wait.

    Another process plays, so the sounds need no event loop here and hold up no flash. A thread replaces that
    process whenever it ends, since Qt never finds a sound server again once it has lost it.
    """

    def __init__(self, volume: float, bell_volume: float) -> None:
        self._volume, self._bell_volume = volume, bell_volume
        self._ringing = self._closed = False
        self._problem: str | None = NO_ANSWER
        self._player: subprocess.Popen[bytes] | None = None
        self._wake, self._tried, self._click = threading.Event(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._keep_playing, name="chimes", daemon=True)
        self._thread.start()

    def problem(self) -> str | None:
        """What kept the sounds from playing at the last attempt. Waits for the first."""
        self._tried.wait(30)
        return self._problem and f"The bell can't ring. {self._problem}"

    def click(self) -> None:
        self._click.set()
        self._wake.set()

    def ring(self, on: bool) -> None:
        self._ringing = on
        self._wake.set()

    def set_volume(self, volume: float) -> None:
        """Of the click alone."""
        self._volume = volume

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        if self._player:
            self._player.kill()
        self._thread.join(3)

    def _keep_playing(self) -> None:
        while not self._closed:
            began = time.monotonic()
            with suppress(OSError):  # the player has died, or couldn't start
                self._play()
            self._tried.set()
            while not self._closed and not self._worth_trying(time.monotonic() - began):
                self._click.clear()
                self._wake.wait(0.5)
                self._wake.clear()

    def _worth_trying(self, waited: float) -> bool:
        return (self._ringing and waited > RETRY_BELL) or (self._click.is_set() and waited > RETRY_CLICK)

    def _play(self) -> None:
        with subprocess.Popen(
            PLAYER,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as player:
            self._player = player
            assert player.stdin
            assert player.stdout
            answer = b"" if self._closed else player.stdout.readline()
            self._problem = (answer.decode(errors="replace").strip() or None) if answer else NO_ANSWER
            self._tried.set()
            rung = False
            while not self._closed and player.poll() is None:
                if self._ringing != rung:
                    rung = not rung
                    player.stdin.write(f"bell {self._bell_volume * rung}\n".encode())
                if self._click.is_set():
                    self._click.clear()
                    player.stdin.write(f"click {self._volume}\n".encode())
                self._wake.wait(0.5)
                self._wake.clear()
